//! The stroke bounding box (SVG 2 §8.10).
//!
//! Finding it means stroking every path inside an element, so that is done only for the elements
//! whose style refers to it.

use kurbo::{Affine, Rect};
use multiplane_css::Style;
use multiplane_css::values::{ClipPath, TransformBox};
use multiplane_raster as raster;

use super::{Content, Node, Part, Shape, TextRun};
use crate::transform::to_affine;

/// The stroke box of an element that needs one, given its object bounding box.
pub(super) fn stroke_box(style: &Style, content: &Content, object: Option<Rect>) -> Option<Rect> {
    let is_needed = matches!(
        style.transform.reference_box,
        TransformBox::StrokeBox | TransformBox::BorderBox
    ) || matches!(
        style.effects.clip_path,
        Some(ClipPath::Shape(..) | ClipPath::Box(_))
    ) || style.mask.image.iter().any(Option::is_some)
        || style.mask.border_source.is_some()
        || style.outline.style.is_drawn();
    if !is_needed {
        return None;
    }
    of_content(content, object?)
}

fn of_content(content: &Content, object: Rect) -> Option<Rect> {
    match content {
        Content::Nothing => None,
        Content::Group(children) => of_children(children, Affine::IDENTITY),
        Content::Viewport { drawing, .. } => of_children(&drawing.children, drawing.transform),
        Content::Use { shift, copy, .. } => of_children(std::slice::from_ref(copy), *shift),
        Content::Shape(shape) => Some(of_shape(shape, object)),
        Content::Text(runs) => {
            let mut widest = 0.0_f64;
            for run in runs {
                if let TextRun::Outlines(shape) = run
                    && let Some(pen) = pen_of(shape)
                {
                    widest = widest.max(pen.width);
                }
            }
            Some(object.inflate(widest / 2.0, widest / 2.0))
        }
        _ => Some(object),
    }
}

fn of_children(children: &[Node], transform: Affine) -> Option<Rect> {
    let mut union: Option<Rect> = None;
    for child in children {
        let known = child.boxes.stroke;
        let Some(own) = known.or_else(|| of_content(&child.content, child.boxes.object)) else {
            continue;
        };

        let placed = (transform * to_affine(&child.matrix)).transform_rect_bbox(own);
        if placed.is_finite() {
            union = Some(union.unwrap_or(placed).union(placed));
        }
    }
    union
}

fn of_shape(shape: &Shape, object: Rect) -> Rect {
    let Some(pen) = pen_of(shape) else {
        return object;
    };
    let raster::Shape::Path(path, _) = &shape.outline else {
        return object.inflate(pen.width / 2.0, pen.width / 2.0);
    };

    let mut undashed = pen.clone();
    undashed.dash_pattern.clear();
    let covered = raster::Shape::stroke(path, &undashed).bounds();
    if covered.is_zero_area() {
        return object;
    }
    object.union(covered)
}

fn pen_of(shape: &Shape) -> Option<&kurbo::Stroke> {
    for part in &shape.parts {
        if let Part::Stroke(stroke) = part {
            return Some(&stroke.pen);
        }
    }
    None
}
