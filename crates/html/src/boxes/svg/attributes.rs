//! SVG attributes that are not properties: lengths, units and view boxes.

use kurbo::{Rect, Size};
use multiplane_css::Style;
use svgtypes::{AspectRatio, LengthUnit};

use super::view;
use crate::boxes::Resolver;
use crate::dom::{Document, NodeId};
use crate::image::NaturalSize;

/// What `em` is worth in an attribute that is read with no style at hand.
pub(super) const DEFAULT_EM: f64 = 16.0;

/// No `width` or `height` makes an image larger than this.
const LONGEST_SIDE: f64 = 1e7;

/// A length whose units are resolved, unless it is a percentage.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Length {
    UserUnits(f64),
    Percent(f64),
    /// One of each, as `calc()` can give.
    Sum(f64, f64),
}

impl Length {
    pub(super) const ZERO: Self = Self::UserUnits(0.0);

    pub(super) fn parse(text: &str, em: f64) -> Option<Self> {
        let svgtypes::Length { number, unit } = text.trim().parse().ok()?;
        let worth = match unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::Em => em,
            LengthUnit::Ex => em / 2.0,
            LengthUnit::In => 96.0,
            LengthUnit::Cm => 96.0 / 2.54,
            LengthUnit::Mm => 96.0 / 25.4,
            LengthUnit::Pt => 4.0 / 3.0,
            LengthUnit::Pc => 16.0,
            LengthUnit::Percent => return Some(Self::Percent(number)),
        };
        let length = number * worth;
        if !length.is_finite() {
            return None;
        }
        Some(Self::UserUnits(length))
    }

    /// In user units, where 100% is `whole`. What overflows is zero.
    pub(crate) fn resolve(self, whole: f64) -> f64 {
        let length = match self {
            Self::UserUnits(length) => length,
            Self::Percent(percent) => percent * (whole / 100.0),
            Self::Sum(length, percent) => length + percent * (whole / 100.0),
        };
        if length.is_finite() { length } else { 0.0 }
    }
}

/// What the coordinates of a definition refer to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Units {
    UserSpaceOnUse,
    /// Fractions of the bounding box of the element that it applies to.
    ObjectBoundingBox,
}

impl Units {
    pub(super) fn parse(text: Option<&str>, default: Self) -> Self {
        match text {
            Some("userSpaceOnUse") => Self::UserSpaceOnUse,
            Some("objectBoundingBox") => Self::ObjectBoundingBox,
            _ => default,
        }
    }
}

/// The `x`, `y`, `width` and `height` of a mask or a pattern.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub x: Length,
    pub y: Length,
    pub width: Length,
    pub height: Length,
    pub units: Units,
}

impl Region {
    /// Reads the four attributes. Each that is absent is `corner` or `side`.
    pub(super) fn parse<'a>(
        attribute: impl Fn(&str) -> Option<&'a str>,
        corner: Length,
        side: Length,
        units: Units,
    ) -> Self {
        let length = |name, default| match attribute(name) {
            Some(text) => Length::parse(text, DEFAULT_EM).unwrap_or(Length::ZERO),
            None => default,
        };
        Self {
            x: length("x", corner),
            y: length("y", corner),
            width: length("width", side),
            height: length("height", side),
            units,
        }
    }
}

/// `viewBox`, with its `preserveAspectRatio`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ViewBox {
    pub rect: Rect,
    pub aspect: AspectRatio,
}

impl ViewBox {
    pub(super) fn parse<'a>(attribute: impl Fn(&str) -> Option<&'a str>) -> Option<Self> {
        let svgtypes::ViewBox { x, y, w, h } = attribute("viewBox")?.parse().ok()?;
        Some(Self {
            rect: Rect::from_origin_size((x, y), (w, h)),
            aspect: aspect_ratio(attribute("preserveAspectRatio")),
        })
    }

    /// That of an element in the document's view, with no animation.
    pub(in crate::boxes) fn at_rest(document: &Document, node: NodeId) -> Option<Self> {
        Self::in_view(document, node, |name| document.attribute(node, name))
    }

    fn in_view<'a>(
        document: &'a Document,
        node: NodeId,
        own: impl Fn(&str) -> Option<&'a str>,
    ) -> Option<Self> {
        let in_view = |name: &str| view::attribute(document, node, name);
        let view_box = Self::parse(in_view).or_else(|| Self::parse(&own))?;
        let aspect = in_view("preserveAspectRatio").or(own("preserveAspectRatio"));
        Some(Self {
            aspect: aspect_ratio(aspect),
            ..view_box
        })
    }
}

impl<'a> Resolver<'a> {
    /// An attribute as the animations have left it.
    pub(super) fn attribute(&self, node: NodeId, name: &str) -> Option<&'a str> {
        self.styles.attribute(node, name)
    }

    pub(super) fn href(&self, node: NodeId) -> Option<&'a str> {
        let animated = self.styles.animated_attribute(node, "href");
        animated.or(self.document.element(node)?.href())
    }

    pub(super) fn view_box(&self, node: NodeId) -> Option<ViewBox> {
        ViewBox::in_view(self.document, node, |name| self.attribute(node, name))
    }

    pub(super) fn length(&self, node: NodeId, name: &str, style: &Style) -> Option<Length> {
        self.length_in(self.attribute(node, name)?, node, style)
    }

    /// The units of SVG 1.1 are read here, and the others, such as `rem`, by the cascade.
    pub(super) fn length_in(&self, text: &str, node: NodeId, style: &Style) -> Option<Length> {
        if !text.ends_with("ex")
            && let Some(length) = Length::parse(text, style.font.size.into())
        {
            return Some(length);
        }

        let computed = self.styles.length(text, node, style)?;
        let user_units = computed.resolve_f64(0.0);
        let percent = computed.resolve_f64(100.0) - user_units;
        Some(Length::Sum(user_units, percent))
    }

    pub(super) fn path_length(&self, node: NodeId) -> Option<f64> {
        let length = self.attribute(node, "pathLength")?.trim().parse().ok();
        length.filter(|&length| length >= 0.0)
    }
}

pub(super) fn aspect_ratio(text: Option<&str>) -> AspectRatio {
    text.unwrap_or("").trim().parse().unwrap_or_default()
}

/// Whether an element's `viewBox` has a side of zero, which turns its drawing off (SVG 2 §8.6).
pub(crate) fn has_empty_view_box(document: &Document, node: NodeId) -> bool {
    let text = document.attribute(node, "viewBox").unwrap_or("");
    let numbers: Result<Vec<f64>, _> = svgtypes::NumberListParser::from(text).collect();
    match numbers.as_deref() {
        Ok([_, _, width, height]) => width.min(*height) == 0.0,
        _ => false,
    }
}

/// The natural size of an outermost `<svg>` element.
pub(crate) fn natural_size(document: &Document, node: NodeId) -> NaturalSize {
    let side = |name| match Length::parse(document.attribute(node, name)?, DEFAULT_EM)? {
        Length::UserUnits(side) => Some(side.clamp(0.0, LONGEST_SIDE)),
        Length::Percent(_) | Length::Sum(..) => None,
    };
    let width = side("width");
    let height = side("height");

    // The view box gives the ratio where the sides give none (SVG 2 §8.12).
    let mut ratio = None;
    if let (Some(width), Some(height)) = (width, height) {
        ratio = NaturalSize::ratio_of(Size::new(width, height));
    }
    if ratio.is_none()
        && let Some(view_box) = ViewBox::at_rest(document, node)
    {
        ratio = NaturalSize::ratio_of(view_box.rect.size());
    }
    NaturalSize {
        width,
        height,
        ratio,
    }
}
