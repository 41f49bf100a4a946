//! How an object's own size decides the size that it is drawn at (CSS Images 3 §4).

use kurbo::Size;
use multiplane_css::values::MAX_LENGTH;

/// What is known of an object's size from the object alone (§4.1).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NaturalSize {
    pub width: Option<f64>,
    pub height: Option<f64>,
    /// Width over height.
    pub ratio: Option<f64>,
}

impl NaturalSize {
    pub(crate) fn fixed(width: f64, height: f64) -> Self {
        Self {
            width: Some(width),
            height: Some(height),
            ratio: Self::ratio_of(Size::new(width, height)),
        }
    }

    pub(super) fn divided_by(self, density: f64) -> Self {
        let divide = |side: f64| (side / density).min(MAX_LENGTH.into());
        Self {
            width: self.width.map(divide),
            height: self.height.map(divide),
            ratio: self.ratio,
        }
    }

    pub(crate) fn zoomed(self, zoom: f64) -> Self {
        self.divided_by(zoom.recip())
    }

    /// A size with a side of zero has no ratio.
    pub(crate) fn ratio_of(size: Size) -> Option<f64> {
        let ratio = size.width / size.height;
        if ratio.is_normal() { Some(ratio) } else { None }
    }

    /// The largest size of this ratio within `area`, or with `cover`, the smallest around it.
    pub(crate) fn fitted(self, area: Size, cover: bool) -> Size {
        let Some(ratio) = self.ratio else {
            return area;
        };
        let is_area_wider = area.width > area.height * ratio;
        if is_area_wider == cover {
            Size::new(area.width, area.width / ratio)
        } else {
            Size::new(area.height * ratio, area.height)
        }
    }

    /// The default sizing algorithm (§4.3.1), given the specified sides and the default size.
    pub(crate) fn concrete(self, width: Option<f64>, height: Option<f64>, default: Size) -> Size {
        match (width, height, self.ratio) {
            (Some(width), Some(height), _) => Size::new(width, height),
            (Some(width), None, Some(ratio)) => Size::new(width, width / ratio),
            (None, Some(height), Some(ratio)) => Size::new(height * ratio, height),
            (Some(width), None, None) => Size::new(width, self.height.unwrap_or(default.height)),
            (None, Some(height), None) => Size::new(self.width.unwrap_or(default.width), height),
            (None, None, _) if self.width.is_some() || self.height.is_some() => {
                self.concrete(self.width, self.height, default)
            }
            (None, None, _) => self.fitted(default, false),
        }
    }
}
