//! kurbo's shapes, as the rasterizer's.

use kurbo::{Affine, BezPath, PathEl, Point, Rect};
use multiplane_raster::{FillRule, Shape};
use peniko::Fill;

/// How far the path of an arc may stray from it, in pixels.
const TOLERANCE: f64 = 0.02;

/// The inside of a shape.
pub(crate) fn filled(shape: &impl kurbo::Shape, fill: Fill) -> Shape {
    // Hosts send most rectangles as paths. As boxes they are quicker, and hide what is behind them.
    if let Some(elements) = shape.as_path_slice()
        && let Some(rect) = as_rect(elements)
    {
        return rect.into();
    }
    Shape::from_kurbo(shape, fill_rule(fill))
}

pub(crate) fn fill_rule(fill: Fill) -> FillRule {
    match fill {
        Fill::NonZero => FillRule::NonZero,
        Fill::EvenOdd => FillRule::EvenOdd,
    }
}

/// The line that a pen follows round a shape that is drawn under `transform`.
pub(crate) fn outline(shape: &impl kurbo::Shape, transform: Affine) -> BezPath {
    // The floor keeps the count of an arc's curves small under any transform.
    let tolerance = (TOLERANCE / transform.spectral_norm()).max(1e-6);
    shape.to_path(tolerance)
}

/// The rectangle that a path goes round once, if it does.
fn as_rect(mut elements: &[PathEl]) -> Option<Rect> {
    use PathEl::{ClosePath, LineTo, MoveTo};

    // Filling closes a path in any case.
    if let [open @ .., ClosePath] = elements {
        elements = open;
    }
    let (&[MoveTo(a), LineTo(b), LineTo(c), LineTo(d)], rest) = elements.split_first_chunk()?
    else {
        return None;
    };
    if !rest.is_empty() && rest != [LineTo(a)] {
        return None;
    }

    let across = Point::new(c.x, a.y);
    let down = Point::new(a.x, c.y);
    if [b, d] != [across, down] && [b, d] != [down, across] {
        return None;
    }
    Some(Rect::from_points(a, c))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rect_of(path: &str) -> Option<Rect> {
        as_rect(BezPath::from_svg(path).unwrap().elements())
    }

    #[test]
    fn a_rectangle_is_found_however_it_is_wound_or_closed() {
        for path in ["M1 2H5V9H1Z", "M1 2H5V9H1", "M5 9V2H1V9H5Z", "M1 9H5V2H1V9"] {
            assert_eq!(rect_of(path), Some(Rect::new(1.0, 2.0, 5.0, 9.0)), "{path}");
        }
    }

    #[test]
    fn nothing_else_is_a_rectangle() {
        for path in [
            "M1 2H5V9Z",
            "M1 2H5L1 9H5Z",
            "M1 2H5V9H2Z",
            "M1 2H5V9H1L0 0Z",
            "M1 2H5V9H1ZM2 3H4V4H2Z",
        ] {
            assert_eq!(rect_of(path), None, "{path}");
        }
    }
}
