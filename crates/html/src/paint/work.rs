//! The price of recording a step.
//!
//! One rule can give every box a list of thousands of shadows or colour stops, and each box records
//! its own, whether it is in the viewport or not. The rasterizer prices only what shows.

use multiplane_css::values::Image;

use crate::layout::{BoxFragment, FragmentTree};
use crate::limits::price;
use crate::stacking::Step;

pub(super) fn of_step(step: &Step, tree: &FragmentTree) -> u64 {
    match step {
        Step::Decoration(id) => of_decoration(&tree[*id]),
        Step::Text(id) => of_text_shadows(&tree[*id]),
        Step::Group(group) => of_images(&tree[group.id].style.mask.image),
        _ => 0,
    }
}

fn of_decoration(own: &BoxFragment) -> u64 {
    let shadows = own.style.effects.box_shadow.len() as u64 * price::RECORDED_ITEM;
    let fragments = own.line_fragments.len().max(1) as u64;
    (shadows + of_images(&own.style.background.image)) * fragments
}

fn of_images(layers: &[Option<Image>]) -> u64 {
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
    let mut each = 3 * price::RECORDED_ITEM;
    for fragment in &own.line_fragments {
        if let Some(run) = &fragment.glyphs {
            each += price::RECORDED_ITEM + run.glyphs.len() as u64 * price::RECORDED_GLYPH;
        }
    }
    shadows * each
}
