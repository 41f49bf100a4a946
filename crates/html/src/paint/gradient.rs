//! CSS gradients as the rasterizer takes them (CSS Images 3 §3).

use kurbo::{Affine, Point, Rect};
use multiplane_css::{Style, values as css};
use multiplane_geometry::sin_cos_degrees;
use multiplane_raster::{Brush, Color, Extend, Gradient, GradientKind};

/// It keeps the ratio of the radii finite.
const SMALLEST_RADIUS: f64 = 1e-4;

/// A gradient without its colours.
struct Geometry {
    kind: GradientKind,
    /// From the coordinates of `kind` to those of the gradient box.
    transform: Affine,
    /// The length of the gradient line, which the positions of stops are measured along.
    line_length: f64,
}

/// The gradient whose gradient box is `rect`.
pub(super) fn gradient(own: &css::Gradient, rect: Rect, style: &Style) -> Brush {
    let geometry = geometry(&own.kind, rect);

    let used_stops = own.stops(geometry.line_length as f32, style.text.color);
    let mut stops = Vec::with_capacity(used_stops.len());
    for stop in used_stops {
        stops.push((f64::from(stop.offset), Color(stop.color.to_array())));
    }

    // Browsers draw the last colour here, and not the mean that §3.3 asks for.
    if let [(start, _), .., (end, last_color)] = stops[..]
        && (geometry.line_length == 0.0 || (own.repeating && start == end))
    {
        return last_color.into();
    }

    let mut gradient = Gradient::new(geometry.kind, stops);
    gradient.transform = geometry.transform;
    gradient.extend = if own.repeating {
        Extend::Repeat
    } else {
        Extend::Pad
    };
    gradient.into()
}

fn geometry(kind: &css::GradientKind, rect: Rect) -> Geometry {
    match kind {
        css::GradientKind::Linear(direction) => {
            let line = direction.line(rect);
            Geometry {
                kind: GradientKind::Linear(line.p0, line.p1),
                transform: Affine::IDENTITY,
                // `hypot` rounds differently from one platform to another.
                line_length: (line.p1 - line.p0).hypot2().sqrt(),
            }
        }
        css::GradientKind::Radial { size, center } => {
            let center = center.resolve(rect);
            let radii = size.radii(center, rect);
            let radius_x = radii.x.max(SMALLEST_RADIUS);
            let radius_y = radii.y.max(SMALLEST_RADIUS);

            // Browsers do not draw a shape with no area as the very thin one of §3.2.3.
            let has_area = radii.x > 0.0 && radii.y > 0.0;

            // An ellipse is a circle, scaled vertically.
            Geometry {
                kind: GradientKind::Radial((Point::ZERO, 0.0), (Point::ZERO, radius_x)),
                transform: Affine::new([1.0, 0.0, 0.0, radius_y / radius_x, center.x, center.y]),
                line_length: if has_area { radius_x } else { 0.0 },
            }
        }
        css::GradientKind::TwoCircles(from, to) => {
            let circle = |own: &css::GradientCircle| (own.center.resolve(rect), own.radius.into());
            Geometry {
                kind: GradientKind::Radial(circle(from), circle(to)),
                transform: Affine::IDENTITY,
                // Its stops are fractions of the way.
                line_length: 1.0,
            }
        }
        css::GradientKind::Conic { from, center } => {
            let center = center.resolve(rect);
            let (sin, cos) = sin_cos_degrees((*from).into());
            Geometry {
                kind: GradientKind::Conic(Point::ZERO),
                transform: Affine::new([cos, sin, -sin, cos, center.x, center.y]),
                // Its stops are fractions of one turn.
                line_length: 1.0,
            }
        }
    }
}
