//! Viewports, and the maps into them.

use kurbo::{Affine, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::Overflow;
use svgtypes::{Align, AspectRatio};

use super::Scope;
use crate::boxes::svg::{Region, Units, ViewBox};

/// The map from `from` into `to` that a `preserveAspectRatio` attribute asks for.
pub(super) fn fit(aspect: AspectRatio, from: Rect, to: Rect) -> Affine {
    let mut x = to.width() / from.width();
    let mut y = to.height() / from.height();
    if aspect.align != Align::None {
        x = if aspect.slice { x.max(y) } else { x.min(y) };
        y = x;
    }

    let (across, down) = match aspect.align {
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
    let left = to.x0 - from.x0 * x + (to.width() - from.width() * x) * across;
    let top = to.y0 - from.y0 * y + (to.height() - from.height() * y) * down;
    Affine::new([x, 0.0, 0.0, y, left, top])
}

/// The map from these units to the user space of an element with this bounding box.
pub(crate) fn unit_map(units: Units, bounds: Rect) -> Affine {
    match units {
        Units::UserSpaceOnUse => Affine::IDENTITY,
        Units::ObjectBoundingBox => {
            let Size { width, height } = bounds.size();
            Affine::new([width, 0.0, 0.0, height, bounds.x0, bounds.y0])
        }
    }
}

/// What a percentage refers to when it runs in no one direction.
pub(super) fn diagonal(viewport: Size) -> f64 {
    (viewport.to_vec2().hypot2() / 2.0).sqrt()
}

/// How much a map enlarges things, as the root mean square of what it does to the two axes.
pub(crate) fn mean_scale(transform: Affine) -> f64 {
    let [a, b, c, d, ..] = transform.as_coeffs();
    ((a * a + b * b + c * c + d * d) / 2.0).sqrt()
}

/// What an element with this style and this viewport clips its content to.
pub(super) fn overflow_clip(style: &Style, viewport: Rect) -> Option<Rect> {
    match style.flow.overflow_x {
        Overflow::Visible | Overflow::Auto => None,
        _ => Some(viewport),
    }
}

impl Scope<'_> {
    /// Makes `rect` the viewport, and returns the map from the user space that is set up in it.
    pub(super) fn enter_viewport(&mut self, view_box: Option<ViewBox>, rect: Rect) -> Affine {
        match view_box {
            Some(view_box) => {
                self.viewport = view_box.rect.size();
                let transform = fit(view_box.aspect, view_box.rect, rect);
                self.magnify(transform);
                transform
            }
            None => {
                self.viewport = rect.size();
                Affine::translate(rect.origin().to_vec2())
            }
        }
    }

    /// What 100% is in these units.
    pub(super) fn whole(&self, units: Units) -> Size {
        match units {
            Units::UserSpaceOnUse => self.viewport,
            Units::ObjectBoundingBox => Size::new(1.0, 1.0),
        }
    }

    /// A region's rectangle, in its own units.
    pub(super) fn region(&self, region: &Region) -> Rect {
        let whole = self.whole(region.units);
        let x = region.x.resolve(whole.width);
        let y = region.y.resolve(whole.height);
        let width = region.width.resolve(whole.width).max(0.0);
        let height = region.height.resolve(whole.height).max(0.0);
        Rect::new(x, y, x + width, y + height)
    }
}
