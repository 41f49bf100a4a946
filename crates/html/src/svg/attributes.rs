//! SVG attributes that are not properties: lengths, view boxes and links.

use kurbo::{Affine, Rect, Size};
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use super::Scope;
use crate::dom::{Document, NodeId};
use crate::image::NaturalSize;

/// A length in user units, where 100% is `whole`.
pub(super) fn length(text: &str, whole: f64, em: f64) -> Option<f64> {
    let Length { number, unit } = text.trim().parse().ok()?;
    let worth = match unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::Em => em,
        LengthUnit::Ex => em / 2.0,
        LengthUnit::In => 96.0,
        LengthUnit::Cm => 96.0 / 2.54,
        LengthUnit::Mm => 96.0 / 25.4,
        LengthUnit::Pt => 4.0 / 3.0,
        LengthUnit::Pc => 16.0,
        LengthUnit::Percent => whole / 100.0,
    };
    Some(number * worth).filter(|length| length.is_finite())
}

pub(super) fn view_box(text: &str) -> Option<Rect> {
    text.parse()
        .ok()
        .map(|ViewBox { x, y, w, h }| Rect::from_origin_size((x, y), (w, h)))
}

pub(crate) fn natural_size(document: &Document, node: NodeId) -> NaturalSize {
    let side = |name| {
        length(document.attribute(node, name)?, f64::NAN, 16.0).map(|side| side.clamp(0.0, 1e7))
    };
    let (width, height) = (side("width"), side("height"));
    let size = width
        .zip(height)
        .map(Size::from)
        .or_else(|| Some(view_box(document.attribute(node, "viewBox")?)?.size()));
    NaturalSize {
        width,
        height,
        ratio: size
            .map(|size| size.width / size.height)
            .filter(|ratio| ratio.is_normal()),
    }
}

/// The map from `from` into `to` that a `preserveAspectRatio` attribute asks for.
pub(super) fn fit(aspect: Option<&str>, from: Rect, to: Rect) -> Affine {
    let AspectRatio { align, slice, .. } = aspect
        .and_then(|text| text.trim().parse().ok())
        .unwrap_or_default();
    let (mut x, mut y) = (to.width() / from.width(), to.height() / from.height());
    let (across, down) = match align {
        Align::None | Align::XMinYMin => (0.0, 0.0),
        Align::XMidYMin => (0.5, 0.0),
        Align::XMaxYMin => (1.0, 0.0),
        Align::XMinYMid => (0.0, 0.5),
        Align::XMidYMid => (0.5, 0.5),
        Align::XMaxYMid => (1.0, 0.5),
        Align::XMinYMax => (0.0, 1.0),
        Align::XMidYMax => (0.5, 1.0),
        Align::XMaxYMax => (1.0, 1.0),
    };
    if align != Align::None {
        x = if slice { x.max(y) } else { x.min(y) };
        y = x;
    }
    Affine::new([
        x,
        0.0,
        0.0,
        y,
        to.x0 - from.x0 * x + (to.width() - from.width() * x) * across,
        to.y0 - from.y0 * y + (to.height() - from.height() * y) * down,
    ])
}

impl Scope<'_> {
    pub(super) fn attribute(&self, node: NodeId, name: &str) -> Option<&str> {
        self.view.document.attribute(node, name)
    }

    pub(super) fn fit(&self, node: NodeId, from: Rect, to: Rect) -> Affine {
        fit(self.attribute(node, "preserveAspectRatio"), from, to)
    }

    /// Makes `rect` the viewport, and returns the map from the user space that `node` sets up in it.
    pub(super) fn enter_viewport(&mut self, node: NodeId, rect: Rect) -> Affine {
        let view_box = self.attribute(node, "viewBox").and_then(view_box);
        let map = view_box.map_or(Affine::translate(rect.origin().to_vec2()), |view_box| {
            self.fit(node, view_box, rect)
        });
        (self.viewport, self.to_root) = (view_box.unwrap_or(rect).size(), self.to_root * map);
        map
    }

    /// What a percentage refers to when it runs in no one direction.
    pub(super) fn diagonal(&self) -> f64 {
        (self.viewport.to_vec2().hypot2() / 2.0).sqrt()
    }
}
