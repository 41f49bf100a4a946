//! Choosing among the faces of a family (CSS Fonts 4 §5.2).

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::face::{Face, Traits};

/// The traits that a style asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Wanted {
    pub(super) weight: f32,
    pub(super) width: f32,
    pub(super) slanted: bool,
}

/// The best of `faces`. There are several when `unicode-range` splits one face into parts, and then
/// the one defined last comes first.
pub(super) fn best_faces(faces: &[Arc<Face>], wanted: Wanted) -> impl Iterator<Item = &Arc<Face>> {
    let distances = faces.iter().map(|face| distance(&face.traits, wanted));
    let best = distances.reduce(|best, next| if next < best { next } else { best });
    faces
        .iter()
        .rev()
        .filter(move |face| Some(distance(&face.traits, wanted)) == best)
}

/// The value in `range` that is nearest to `value`.
pub(super) fn nearest(range: &RangeInclusive<f32>, value: f32) -> f32 {
    value.max(*range.start()).min(*range.end())
}

/// How many times the search has turned round, and how far it has gone since.
type Distance = (u8, f32);

/// Sorts as the specification narrows: by width, then style, then weight.
fn distance(traits: &Traits, wanted: Wanted) -> (Distance, bool, Distance) {
    let width = nearest(&traits.width, wanted.width) - wanted.width;
    let wrong_width = if wanted.width <= 100.0 {
        width > 0.0
    } else {
        width < 0.0
    };

    let weight = nearest(&traits.weight, wanted.weight);
    let turns = match wanted.weight {
        ..400.0 => u8::from(weight > wanted.weight),
        400.0..=500.0 if weight > 500.0 => 2,
        _ => u8::from(weight < wanted.weight),
    };
    (
        (u8::from(wrong_width), width.abs()),
        traits.slanted != wanted.slanted,
        (turns, (weight - wanted.weight).abs()),
    )
}

#[cfg(test)]
mod tests {
    use super::super::face::Origin;
    use super::*;

    fn choose(available: &[(f32, bool)], weight: f32, slanted: bool) -> (f32, bool) {
        let face = |&(weight, slanted): &(f32, bool)| {
            let traits = Traits {
                weight: weight..=weight,
                width: 100.0..=100.0,
                slanted,
            };
            Face::new(Origin::Bundled(&[]), traits, None)
        };
        let faces: Vec<_> = available.iter().map(face).collect();
        let best = best_faces(
            &faces,
            Wanted {
                weight,
                width: 100.0,
                slanted,
            },
        )
        .next()
        .unwrap();
        (*best.traits.weight.start(), best.traits.slanted)
    }

    #[test]
    fn weights_are_searched_in_the_specified_order() {
        for (available, wanted, chosen) in [
            ([300.0, 500.0], 400.0, 500.0),
            ([100.0, 510.0], 500.0, 100.0),
            ([100.0, 400.0], 350.0, 100.0),
            ([500.0, 900.0], 550.0, 900.0),
            ([400.0, 700.0], 900.0, 700.0),
        ] {
            assert_eq!(
                choose(&available.map(|weight| (weight, false)), wanted, false).0,
                chosen
            );
        }
    }

    #[test]
    fn style_matters_more_than_weight() {
        assert_eq!(
            choose(&[(700.0, false), (400.0, true)], 700.0, true),
            (400.0, true)
        );
    }
}
