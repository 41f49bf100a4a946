//! The price of recording a step.
//!
//! One rule can give every box a list of thousands of shadows or colour stops, and each box records
//! its own, whether it is in the viewport or not. The rasterizer prices only what shows.

use kurbo::{BezPath, Stroke};
use multiplane_css::values::Image;
use multiplane_raster::Shape;

use crate::layout::decoration::{Baseline, DecorationLines};
use crate::layout::{BoxFragment, FragmentTree};
use crate::limits::price;
use crate::measure::path_length;
use crate::stacking::Step;

pub(super) fn of_step(step: &Step, tree: &FragmentTree) -> u64 {
    match step {
        Step::Decoration(id) => of_decoration(&tree[*id]),
        Step::Text(id) => of_text_shadows(&tree[*id]),
        Step::Group(group) => of_mask(&tree[group.id]),
        Step::Layer(layer) => of_mask(&tree[layer.group.id]),
        Step::Outline(id) => of_further_fragments(&tree[*id]),
        _ => 0,
    }
}

fn of_decoration(own: &BoxFragment) -> u64 {
    let shadows = own.style.effects.box_shadow.len() as u64 * price::RECORDED_ITEM;
    let each = shadows + of_images(&own.style.background.image);
    each * fragment_count(own) + of_further_fragments(own)
}

fn of_mask(own: &BoxFragment) -> u64 {
    of_images(&own.style.mask.image) * fragment_count(own)
}

fn fragment_count(own: &BoxFragment) -> u64 {
    own.line_fragments.len().max(1) as u64
}

/// The price of a box covers the colour, border or outline of only one of its fragments.
fn of_further_fragments(own: &BoxFragment) -> u64 {
    (fragment_count(own) - 1) * price::RECORDED_ITEM
}

pub(super) fn of_images(layers: &[Option<Image>]) -> u64 {
    let mut work = 0;
    for image in layers.iter().flatten() {
        work += price::RECORDED_ITEM;
        if let Image::Gradient(gradient) = image {
            work += gradient.stop_count() as u64 * price::COLOR_STOP;
        }
    }
    work
}

fn of_text_shadows(own: &BoxFragment) -> u64 {
    let shadows = own.style.text.shadow.len() as u64;
    if shadows == 0 {
        return 0;
    }

    // Each is a group with a picture of its own.
    shadows * (3 * price::RECORDED_ITEM + of_copy(own))
}

/// The price of recording a text once more, for a shadow or a mask.
pub(super) fn of_copy(own: &BoxFragment) -> u64 {
    let mut work = 0;
    for fragment in &own.line_fragments {
        if let Some(run) = &fragment.glyphs {
            work += price::RECORDED_ITEM + run.glyphs.len() as u64 * price::RECORDED_GLYPH;
        }
    }
    work
}

/// Every box around a text may draw lines of its own on each run.
pub(super) fn of_decoration_lines(lines: &DecorationLines, baseline: Baseline) -> u64 {
    price::RECORDED_ITEM + lines.arch_count(baseline) * price::ARCH
}

/// The price of cutting a stroke into dashes and finding their outlines.
pub(super) fn of_dashes(path: &BezPath, pen: &Stroke) -> u64 {
    /// With half this many, the rasterizer already strokes it solid.
    const MOST_INTERVALS: f64 = 200_000.0;

    let period: f64 = pen.dash_pattern.iter().sum();
    let intervals = path_length(path, period) / period * pen.dash_pattern.len() as f64;
    if !(0.0..=MOST_INTERVALS).contains(&intervals) {
        return 0;
    }
    intervals as u64 * price::DASH
}

/// The price of having found what a stroke covers. How much that takes is known only afterwards.
pub(super) fn of_outline(covered: &Shape) -> u64 {
    match covered {
        Shape::Path(path, _) => path.elements().len() as u64 * price::OUTLINE_SEGMENT,
        _ => 0,
    }
}
