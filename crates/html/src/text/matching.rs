//! Choosing among the faces of a family (CSS Fonts 4 §5.2).

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::face::{Face, NORMAL_WEIGHT, NORMAL_WIDTH, Traits};

/// A weight from normal to this looks at the heavier faces up to this before any lighter one.
const MEDIUM_WEIGHT: f32 = 500.0;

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
    let best = faces
        .iter()
        .map(|face| Mismatch::new(&face.traits, wanted))
        .reduce(|best, next| if next < best { next } else { best });

    faces
        .iter()
        .rev()
        .filter(move |face| Some(Mismatch::new(&face.traits, wanted)) == best)
}

/// The value in `range` that is nearest to `value`.
pub(super) fn nearest(range: &RangeInclusive<f32>, value: f32) -> f32 {
    value.max(*range.start()).min(*range.end())
}

/// How badly a face suits a style. The fields compare in the order in which the specification
/// narrows its choice.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Mismatch {
    width: SearchOrder,
    has_wrong_slant: bool,
    weight: SearchOrder,
}

impl Mismatch {
    fn new(traits: &Traits, wanted: Wanted) -> Self {
        Self {
            width: SearchOrder::of_width(nearest(&traits.width, wanted.width), wanted.width),
            has_wrong_slant: traits.slanted != wanted.slanted,
            weight: SearchOrder::of_weight(nearest(&traits.weight, wanted.weight), wanted.weight),
        }
    }
}

/// When a search comes to a value. It goes one way from the wanted value, and then turns round.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct SearchOrder {
    turns: u8,
    distance: f32,
}

impl SearchOrder {
    /// A narrow style looks at narrower faces first, and a wide one at wider faces.
    fn of_width(width: f32, wanted: f32) -> Self {
        let has_turned = if wanted <= NORMAL_WIDTH {
            width > wanted
        } else {
            width < wanted
        };
        Self {
            turns: has_turned.into(),
            distance: (width - wanted).abs(),
        }
    }

    /// A light style looks at lighter faces first, and a bold one at bolder faces. One between
    /// them goes up to medium, then down, and only then above medium.
    fn of_weight(weight: f32, wanted: f32) -> Self {
        let turns = if wanted < NORMAL_WEIGHT {
            u8::from(weight > wanted)
        } else if wanted <= MEDIUM_WEIGHT && weight > MEDIUM_WEIGHT {
            2
        } else {
            u8::from(weight < wanted)
        };
        Self {
            turns,
            distance: (weight - wanted).abs(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::face::Origin;
    use super::*;

    fn choose(available: &[(f32, bool)], weight: f32, slanted: bool) -> (f32, bool) {
        let face = |&(weight, slanted): &(f32, bool)| {
            Face::new(Origin::Bundled(&[]), Traits::fixed(weight, slanted), None)
        };
        let faces: Vec<_> = available.iter().map(face).collect();
        let wanted = Wanted {
            weight,
            width: NORMAL_WIDTH,
            slanted,
        };
        let best = best_faces(&faces, wanted).next().unwrap();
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
