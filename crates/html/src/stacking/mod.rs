//! The stacking order: a fragment tree as a list of [`Step`]s, from back to front.
//!
//! This is where it is decided what comes above what (CSS 2 Appendix E), what clips it, which
//! boxes are groups, and which have a layer. Paint turns the steps into pictures, and inspection
//! turns the same steps into regions that can be hit, so the two cannot disagree.

mod effects;
mod filters;
mod layer;
mod order;
mod slices;
mod space;

use kurbo::Affine;
use multiplane_raster::RoundedBox;

pub(crate) use effects::{blend_mode, unmasked_effects};
pub(crate) use filters::Filtered;
pub(crate) use layer::{Anchor, BoxLayer};
pub(crate) use space::{Boxes, Space, shrunk, spread_corner};

use crate::boxes::BoxId;
use crate::layout::FragmentTree;

/// One thing to draw. It is in the [`Space`] of the nearest layer or turn around it.
pub(crate) enum Step {
    /// The shadows, background and border of an element's box.
    Decoration(BoxId),
    /// The borders that the cells of a table share.
    CollapsedBorders(BoxId),
    Text(BoxId),
    /// What a replaced box shows.
    Replaced(BoxId),
    Outline(BoxId),
    Clip(Box<Clip>),
    Turn(Box<Turn>),
    Group(Box<Group>),
    Layer(Box<BoxLayer>),
}

pub(crate) struct Clip {
    pub shape: RoundedBox,
    /// Whether it leaves the layers in it alone, so that they keep their depth.
    pub is_in_plane: bool,
    pub steps: Vec<Step>,
}

/// Vertical lines, which were laid out as horizontal ones.
pub(crate) struct Turn {
    pub space: Space,
    /// From that space to the one around it.
    pub transform: Affine,
    pub steps: Vec<Step>,
}

/// A box and what is in it, drawn as one with the box's effects.
pub(crate) struct Group {
    pub id: BoxId,
    /// Whether a blend mode inside it stops at its edge.
    pub isolates_blending: bool,
    pub steps: Vec<Step>,
}

/// All that is in a viewport, in the space of its canvas.
pub(crate) fn stack(tree: &FragmentTree, scale: f64) -> Vec<Step> {
    let stacker = Stacker {
        tree,
        space: Space::of_canvas(scale),
        in_context: false,
        is_turned: false,
    };
    let mut steps = Vec::new();
    stacker.stacking_context(BoxId::VIEWPORT, &mut steps);
    steps
}

#[derive(Clone, Copy)]
struct Stacker<'a> {
    tree: &'a FragmentTree,
    space: Space,
    /// Whether the current layer keeps the depth of its children.
    in_context: bool,
    /// Whether it is among vertical lines, whose atomic boxes are drawn after the turn.
    is_turned: bool,
}
