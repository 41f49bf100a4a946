//! Choosing among the faces of a family (CSS Fonts 4 §5.2).

use std::ops::RangeInclusive;
use std::sync::Arc;

use multiplane_css::values::FontStyle;

use super::face::{Face, NORMAL_WEIGHT, NORMAL_WIDTH, Traits};

/// A weight from normal to this looks at the heavier faces up to this before any lighter one.
const MEDIUM_WEIGHT: f32 = 500.0;

/// A style that leans this many degrees looks at faces that lean more before those that lean less.
const STEEP_ANGLE: f32 = 11.0;

/// The traits that a style asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Wanted {
    pub(super) weight: f32,
    pub(super) width: f32,
    pub(super) style: FontStyle,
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
    angle: SearchOrder,
    /// Whether it is italic where an oblique is wanted, or the reverse.
    has_wrong_forms: bool,
    weight: SearchOrder,
}

impl Mismatch {
    fn new(traits: &Traits, wanted: Wanted) -> Self {
        let angle = wanted.style.angle();
        let wants_italic = wanted.style == FontStyle::Italic;
        Self {
            width: SearchOrder::of_width(nearest(&traits.width, wanted.width), wanted.width),
            angle: SearchOrder::of_angle(nearest(&traits.angle, angle), angle),
            has_wrong_forms: angle != 0.0 && traits.is_italic != wants_italic,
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

    /// Faces that lean the wanted way come first, and then upright ones and those that lean against it.
    fn of_angle(angle: f32, wanted: f32) -> Self {
        if wanted < 0.0 {
            return Self::of_angle(-angle, -wanted);
        }

        let turns = if angle == wanted {
            0
        } else if angle <= 0.0 {
            2
        } else if wanted >= STEEP_ANGLE {
            u8::from(angle < wanted)
        } else {
            u8::from(angle > wanted)
        };
        Self {
            turns,
            distance: (angle - wanted).abs(),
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
        let style = |slanted| {
            if slanted {
                FontStyle::Italic
            } else {
                FontStyle::Normal
            }
        };
        let face = |&(weight, slanted): &(f32, bool)| {
            Arc::new(Face::new(
                Origin::Bundled(&[]),
                Traits::fixed(weight, style(slanted)),
                None,
            ))
        };
        let faces: Vec<_> = available.iter().map(face).collect();
        let wanted = Wanted {
            weight,
            width: NORMAL_WIDTH,
            style: style(slanted),
        };
        let best = best_faces(&faces, wanted).next().unwrap();
        (*best.traits.weight.start(), best.traits.is_italic)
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
