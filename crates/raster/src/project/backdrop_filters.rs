//! Brings a layer's backdrop filters to the screen, in whose pixels the backdrop is drawn.

use kurbo::{Affine, Rect, Vec2};
use multiplane_geometry::Projection;
use multiplane_geometry::glam::DVec2;

use super::filtered::magnification;
use super::snap;
use crate::affine::axis_lengths;
use crate::filter::{EdgeMode, Graph, Input, Node, Primitive};
use crate::{Backdrop, Effects, Filter};

/// A stretch of less than this share moves a blur by less than its own rounding.
const UNEVENNESS: f64 = 0.01;

/// The filters for a layer's backdrop, with their lengths in pixels of the screen.
pub(super) fn on_screen(backdrop: &Backdrop, effects: &Effects, plane: &Projection) -> Vec<Filter> {
    let bounds = backdrop.shape.bounds();
    let affine = snap::affine(plane, bounds);

    // The backdrop is part of what the layer's own filters apply to. It is cut to its shape
    // afterwards, so those that draw beside their input are left out.
    let draws_beside =
        |filter: &&Filter| matches!(filter, Filter::DropShadow(..) | Filter::Graph(_));
    let own = effects
        .filters
        .iter()
        .filter(|filter| !draws_beside(filter));

    let mut filters = Vec::new();
    for filter in backdrop.filters.iter().chain(own) {
        filters.push(match (filter, affine) {
            (Filter::Graph(graph), _) => {
                let map = affine.unwrap_or_else(|| tangent(plane, bounds));
                Filter::Graph(graph.clone().transformed(map))
            }
            (_, Some(map)) if is_uneven(map) => stretched(filter, map),
            _ => scaled(filter, magnification(plane, bounds), affine),
        });
    }
    filters
}

/// Whether a map makes an ellipse of a circle.
fn is_uneven(map: Affine) -> bool {
    let lengths = axis_lengths(map);
    let longest = lengths.x.max(lengths.y);
    let [a, b, c, d, ..] = map.as_coeffs();
    let skew = a * c + b * d;

    (lengths.x - lengths.y).abs() > UNEVENNESS * longest
        || skew.abs() > UNEVENNESS * longest * longest
}

/// The affine map that agrees with a plane's at the centre of `bounds`.
fn tangent(plane: &Projection, bounds: Rect) -> Affine {
    let center = DVec2::new(bounds.center().x, bounds.center().y);
    let places = [center, center + DVec2::X, center + DVec2::Y].map(|place| plane.to_screen(place));
    let [Some(origin), Some(right), Some(below)] = places else {
        return Affine::IDENTITY;
    };

    let x = right - origin;
    let y = below - origin;
    Affine::new([x.x, x.y, y.x, y.y, origin.x, origin.y]).pre_translate(-bounds.center().to_vec2())
}

/// A filter function under a plane that keeps circles, or is taken to.
fn scaled(filter: &Filter, scale: f64, map: Option<Affine>) -> Filter {
    match *filter {
        Filter::Blur(deviation) => Filter::Blur(deviation * scale),
        Filter::DropShadow(offset, deviation, color) => {
            let map = map
                .unwrap_or(Affine::scale(scale))
                .with_translation(Vec2::ZERO);
            Filter::DropShadow(
                (map * offset.to_point()).to_vec2(),
                deviation * scale,
                color,
            )
        }
        _ => filter.clone(),
    }
}

/// A filter function under any map. Only a graph has coordinates of its own.
fn stretched(filter: &Filter, map: Affine) -> Filter {
    let primitive = match *filter {
        Filter::Blur(deviation) => Primitive::Blur {
            deviation: Vec2::splat(deviation),
            edges: EdgeMode::Transparent,
        },
        Filter::DropShadow(offset, deviation, color) => Primitive::DropShadow {
            offset,
            deviation: Vec2::splat(deviation),
            color,
        },
        _ => return filter.clone(),
    };

    let nodes = vec![Node::new(primitive, [Input::Source])];
    Filter::Graph(Graph::new(Graph::UNBOUNDED, nodes).transformed(map))
}
