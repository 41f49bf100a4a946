//! The names that properties go by, and what is known of names that are not supported.
//!
//! Beside its own name, a property may have an old one, a logical one, and any of these with
//! `-webkit-` in front. Lines are taken to be horizontal, so a logical name stands for a fixed
//! property, except that left and right change places in right-to-left text.

use super::{Longhand, Shorthand};
use crate::values::Direction;

/// The longhands that change places in right-to-left text, when they are named logically.
const LEFT_AND_RIGHT: &[[Longhand; 2]] = {
    use Longhand::*;

    &[
        [Left, Right],
        [MarginLeft, MarginRight],
        [PaddingLeft, PaddingRight],
        [ScrollMarginLeft, ScrollMarginRight],
        [ScrollPaddingLeft, ScrollPaddingRight],
        [BorderLeftWidth, BorderRightWidth],
        [BorderLeftStyle, BorderRightStyle],
        [BorderLeftColor, BorderRightColor],
        [BorderTopLeftRadius, BorderTopRightRadius],
        [BorderBottomLeftRadius, BorderBottomRightRadius],
    ]
};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Referent {
    Long(Longhand),
    Short(Shorthand),
}

use Referent::{Long, Short};

/// What a declaration's name refers to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PropertyName {
    referent: Referent,
    /// Whether its longhands are those of left-to-right text, and are otherwise
    /// [mirrored](Longhand::mirrored).
    pub is_logical: bool,
}

impl PropertyName {
    /// Looks up a name in lower case.
    pub(crate) fn find(name: &str) -> Option<Self> {
        if let Some(found) = Self::find_exactly(name) {
            return Some(found);
        }
        Self::find_exactly(name.strip_prefix("-webkit-")?)
    }

    fn find_exactly(name: &str) -> Option<Self> {
        if let Some(longhand) = Longhand::named(name) {
            return Some(Self {
                referent: Long(longhand),
                is_logical: false,
            });
        }
        if let Some(shorthand) = Shorthand::named(name) {
            return Some(Self {
                referent: Short(shorthand),
                is_logical: spans_an_axis(shorthand),
            });
        }
        if let Some(referent) = logical(name) {
            return Some(Self {
                referent,
                is_logical: true,
            });
        }
        Some(Self {
            referent: legacy(name)?,
            is_logical: false,
        })
    }

    pub(crate) fn shorthand(self) -> Option<Shorthand> {
        match self.referent {
            Long(_) => None,
            Short(shorthand) => Some(shorthand),
        }
    }

    pub(crate) fn longhands(&self) -> &[Longhand] {
        match &self.referent {
            Long(longhand) => std::slice::from_ref(longhand),
            Short(shorthand) => shorthand.longhands(),
        }
    }
}

/// What a name of CSS Logical Properties stands for in left-to-right text. The shorthands for both
/// ends of an axis have no physical twin, and are in the table of shorthands.
fn logical(name: &str) -> Option<Referent> {
    Some(match name {
        "inline-size" => Long(Longhand::Width),
        "block-size" => Long(Longhand::Height),
        "min-inline-size" => Long(Longhand::MinWidth),
        "min-block-size" => Long(Longhand::MinHeight),
        "max-inline-size" => Long(Longhand::MaxWidth),
        "max-block-size" => Long(Longhand::MaxHeight),
        "contain-intrinsic-inline-size" => Long(Longhand::ContainIntrinsicWidth),
        "contain-intrinsic-block-size" => Long(Longhand::ContainIntrinsicHeight),
        "overflow-inline" => Long(Longhand::OverflowX),
        "overflow-block" => Long(Longhand::OverflowY),

        "-webkit-margin-before" => Long(Longhand::MarginTop),
        "-webkit-margin-after" => Long(Longhand::MarginBottom),
        "-webkit-margin-start" => Long(Longhand::MarginLeft),
        "-webkit-margin-end" => Long(Longhand::MarginRight),
        "-webkit-padding-before" => Long(Longhand::PaddingTop),
        "-webkit-padding-after" => Long(Longhand::PaddingBottom),
        "-webkit-padding-start" => Long(Longhand::PaddingLeft),
        "-webkit-padding-end" => Long(Longhand::PaddingRight),

        "-webkit-border-before" => Short(Shorthand::BorderTop),
        "-webkit-border-before-width" => Long(Longhand::BorderTopWidth),
        "-webkit-border-before-style" => Long(Longhand::BorderTopStyle),
        "-webkit-border-before-color" => Long(Longhand::BorderTopColor),

        "-webkit-border-after" => Short(Shorthand::BorderBottom),
        "-webkit-border-after-width" => Long(Longhand::BorderBottomWidth),
        "-webkit-border-after-style" => Long(Longhand::BorderBottomStyle),
        "-webkit-border-after-color" => Long(Longhand::BorderBottomColor),

        "-webkit-border-start" => Short(Shorthand::BorderLeft),
        "-webkit-border-start-width" => Long(Longhand::BorderLeftWidth),
        "-webkit-border-start-style" => Long(Longhand::BorderLeftStyle),
        "-webkit-border-start-color" => Long(Longhand::BorderLeftColor),

        "-webkit-border-end" => Short(Shorthand::BorderRight),
        "-webkit-border-end-width" => Long(Longhand::BorderRightWidth),
        "-webkit-border-end-style" => Long(Longhand::BorderRightStyle),
        "-webkit-border-end-color" => Long(Longhand::BorderRightColor),

        "inset-block-start" => Long(Longhand::Top),
        "inset-block-end" => Long(Longhand::Bottom),
        "inset-inline-start" => Long(Longhand::Left),
        "inset-inline-end" => Long(Longhand::Right),

        "margin-block-start" => Long(Longhand::MarginTop),
        "margin-block-end" => Long(Longhand::MarginBottom),
        "margin-inline-start" => Long(Longhand::MarginLeft),
        "margin-inline-end" => Long(Longhand::MarginRight),

        "padding-block-start" => Long(Longhand::PaddingTop),
        "padding-block-end" => Long(Longhand::PaddingBottom),
        "padding-inline-start" => Long(Longhand::PaddingLeft),
        "padding-inline-end" => Long(Longhand::PaddingRight),

        "scroll-margin-block-start" => Long(Longhand::ScrollMarginTop),
        "scroll-margin-block-end" => Long(Longhand::ScrollMarginBottom),
        "scroll-margin-inline-start" => Long(Longhand::ScrollMarginLeft),
        "scroll-margin-inline-end" => Long(Longhand::ScrollMarginRight),

        "scroll-padding-block-start" => Long(Longhand::ScrollPaddingTop),
        "scroll-padding-block-end" => Long(Longhand::ScrollPaddingBottom),
        "scroll-padding-inline-start" => Long(Longhand::ScrollPaddingLeft),
        "scroll-padding-inline-end" => Long(Longhand::ScrollPaddingRight),

        "border-block-start" => Short(Shorthand::BorderTop),
        "border-block-start-width" => Long(Longhand::BorderTopWidth),
        "border-block-start-style" => Long(Longhand::BorderTopStyle),
        "border-block-start-color" => Long(Longhand::BorderTopColor),

        "border-block-end" => Short(Shorthand::BorderBottom),
        "border-block-end-width" => Long(Longhand::BorderBottomWidth),
        "border-block-end-style" => Long(Longhand::BorderBottomStyle),
        "border-block-end-color" => Long(Longhand::BorderBottomColor),

        "border-inline-start" => Short(Shorthand::BorderLeft),
        "border-inline-start-width" => Long(Longhand::BorderLeftWidth),
        "border-inline-start-style" => Long(Longhand::BorderLeftStyle),
        "border-inline-start-color" => Long(Longhand::BorderLeftColor),

        "border-inline-end" => Short(Shorthand::BorderRight),
        "border-inline-end-width" => Long(Longhand::BorderRightWidth),
        "border-inline-end-style" => Long(Longhand::BorderRightStyle),
        "border-inline-end-color" => Long(Longhand::BorderRightColor),

        "border-start-start-radius" => Long(Longhand::BorderTopLeftRadius),
        "border-start-end-radius" => Long(Longhand::BorderTopRightRadius),
        "border-end-start-radius" => Long(Longhand::BorderBottomLeftRadius),
        "border-end-end-radius" => Long(Longhand::BorderBottomRightRadius),

        _ => return None,
    })
}

/// Whether it sets the start and the end of the inline axis, or of the block axis.
fn spans_an_axis(shorthand: Shorthand) -> bool {
    let mut words = shorthand.name().split('-');
    words.any(|word| matches!(word, "inline" | "block"))
}

/// What a name from before the standard stands for.
fn legacy(name: &str) -> Option<Referent> {
    Some(match name {
        "word-wrap" => Long(Longhand::OverflowWrap),

        "grid-gap" => Short(Shorthand::Gap),
        "grid-row-gap" => Long(Longhand::RowGap),
        "grid-column-gap" => Long(Longhand::ColumnGap),

        "-webkit-mask-box-image" => Short(Shorthand::MaskBorder),
        "-webkit-mask-box-image-source" => Long(Longhand::MaskBorderSource),
        "-webkit-mask-box-image-slice" => Long(Longhand::MaskBorderSlice),
        "-webkit-mask-box-image-width" => Long(Longhand::MaskBorderWidth),
        "-webkit-mask-box-image-outset" => Long(Longhand::MaskBorderOutset),
        "-webkit-mask-box-image-repeat" => Long(Longhand::MaskBorderRepeat),
        "-webkit-mask-box-image-mode" => Long(Longhand::MaskBorderMode),

        _ => return None,
    })
}

impl Longhand {
    /// What it stands for in text of this direction, if it was named logically.
    pub(crate) fn physical(self, is_logical: bool, direction: Direction) -> Self {
        if is_logical && direction == Direction::Rtl {
            return self.mirrored();
        }
        self
    }

    /// What a logical name stands for in right-to-left text, given this in left-to-right.
    pub(crate) fn mirrored(self) -> Self {
        for &[left, right] in LEFT_AND_RIGHT {
            if self == left {
                return right;
            }
            if self == right {
                return left;
            }
        }
        self
    }
}

/// The name of every supported longhand and shorthand, in no particular order. Logical and
/// `-webkit-` aliases are left out.
pub fn property_names() -> impl Iterator<Item = &'static str> {
    let longhands = Longhand::ALL.iter().map(|longhand| longhand.name());
    longhands.chain(Shorthand::NAMES.iter().copied())
}

/// Whether quirks mode lets lengths go without units under this name. The quirk goes by the name as
/// it is written: `width` has it, and `inline-size` does not.
pub(crate) fn has_unitless_quirk(name: &str) -> bool {
    const FAMILIES: &[&str] = &["margin", "padding", "min-", "max-"];
    const OTHERS: &[&str] = &[
        "width",
        "height",
        "top",
        "right",
        "bottom",
        "left",
        "clip",
        "font-size",
        "text-indent",
        "vertical-align",
        "letter-spacing",
        "word-spacing",
        "background-position",
        "border-spacing",
    ];

    let is_border_width = name.starts_with("border-") && name.ends_with("-width");
    is_border_width
        || OTHERS.contains(&name)
        || FAMILIES.iter().any(|start| name.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names of the longhands that `name` sets in left-to-right text, and in right-to-left.
    fn in_both_directions(name: &str) -> [String; 2] {
        let property = PropertyName::find(name).unwrap();
        [false, true].map(|is_rtl| {
            let mut names = Vec::new();
            for &longhand in property.longhands() {
                let mirrors = is_rtl && property.is_logical;
                names.push(
                    if mirrors {
                        longhand.mirrored()
                    } else {
                        longhand
                    }
                    .name(),
                );
            }
            names.join(" ")
        })
    }

    #[test]
    fn logical_names_follow_the_direction_and_physical_ones_do_not() {
        for (name, ltr, rtl) in [
            ("inset-inline-start", "left", "right"),
            (
                "margin-inline",
                "margin-left margin-right",
                "margin-right margin-left",
            ),
            (
                "-webkit-padding-inline-end",
                "padding-right",
                "padding-left",
            ),
            (
                "border-end-start-radius",
                "border-bottom-left-radius",
                "border-bottom-right-radius",
            ),
            (
                "border-block-end-color",
                "border-bottom-color",
                "border-bottom-color",
            ),
            ("max-inline-size", "max-width", "max-width"),
            ("margin-left", "margin-left", "margin-left"),
        ] {
            assert_eq!(in_both_directions(name), [ltr, rtl], "{name}");
        }
    }

    #[test]
    fn every_longhand_with_a_side_has_a_mirror_image() {
        for &longhand in Longhand::ALL {
            let words = longhand.name().split('-').map(|word| match word {
                "left" => "right",
                "right" => "left",
                other => other,
            });
            assert_eq!(longhand.mirrored().name(), Vec::from_iter(words).join("-"));
        }
    }

    #[test]
    fn pieces_of_names_make_no_others() {
        for name in [
            "inline-start",
            "inset-width",
            "border-block-start-left-radius",
            "margin--webkit-top",
        ] {
            assert_eq!(PropertyName::find(name), None, "{name}");
        }
    }
}
