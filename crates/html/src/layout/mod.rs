//! The layout stage: from a box tree to a [`FragmentTree`].
//!
//! `flow` sizes the boxes through taffy, which calls back for lines, tables and replaced elements.
//! `place` then gives each its rectangle on the canvas. Last, `svg` lays out whatever takes a box's
//! size as its viewport: the drawing in an `<svg>` element, and the content of clip paths and masks.

mod box_model;
mod clamp;
mod context;
mod convert;
pub(crate) mod decoration;
mod fieldset;
mod flow;
mod fragments;
mod ink;
mod inline;
mod matrices;
mod place;
mod replaced;
mod snap;
pub(crate) mod svg;
mod table;

use kurbo::Size;
use multiplane_css::values::DecorationLine;

pub(crate) use context::Context;
pub(crate) use fragments::{BoxFragment, CollapsedEdge, FragmentTree, LineFragment, inset};
pub(crate) use ink::decorated_bounds;
pub(crate) use snap::{snap, snap_rect};

use crate::boxes::svg::{Nesting, Svg};
use crate::boxes::{BoxId, BoxTree, Replaced};

/// Lays out a document's boxes in a viewport of this size.
pub(crate) fn lay_out(boxes: BoxTree, viewport: Size, context: &Context<'_>) -> FragmentTree {
    lay_out_nested(boxes, viewport, Nesting::default(), context)
}

/// The same for boxes that SVG references may have led to, as in a `<foreignObject>`.
fn lay_out_nested(
    boxes: BoxTree,
    viewport: Size,
    nesting: Nesting,
    context: &Context<'_>,
) -> FragmentTree {
    let mut tree = FragmentTree::new(boxes);
    flow::Flow::new(context, &mut tree, viewport).run();
    for id in tree.ids() {
        finish(&mut tree, id, nesting, context);
    }
    tree
}

/// Lays out the descendants of `boundaries` again, after their styles have changed.
///
/// Each must be out of flow, contain its fixed descendants, and keep its style and its size.
/// Nothing may be scrolled, and nothing inside them may be sticky.
pub(crate) fn lay_out_again(tree: &mut FragmentTree, boundaries: &[BoxId], context: &Context<'_>) {
    let viewport = tree[BoxId::VIEWPORT].rect.size();
    let mut flow = flow::Flow::new(context, tree, viewport);
    let mut changed = Vec::new();
    for &boundary in boundaries {
        changed.extend(flow.run_inside(boundary));
    }

    for id in changed {
        finish(tree, id, Nesting::default(), context);
    }
}

/// Lays out what depends on a box's size and has no say in it.
fn finish(tree: &mut FragmentTree, id: BoxId, nesting: Nesting, context: &Context<'_>) {
    let own = tree.edit(id);
    if own.style.decoration.line != DecorationLine::default() {
        let metrics = context.metrics(&own.style);
        own.font_ascent = metrics.ascent;
        own.font_descent = metrics.descent;
    }

    lay_out_drawing(own, nesting, context);

    let size = snap_rect(own.rect, context.scale).size();
    own.masking = svg::masking_of_box(&own.references, size, nesting, context);
}

/// Gives the box of an `<svg>` element other content, which has no say in its size.
pub(crate) fn redraw(tree: &mut FragmentTree, id: BoxId, content: Svg, context: &Context<'_>) {
    tree.replace_svg(id, content);
    lay_out_drawing(tree.edit(id), Nesting::default(), context);
}

fn lay_out_drawing(own: &mut BoxFragment, nesting: Nesting, context: &Context<'_>) {
    let Some(Replaced::Svg(svg, _)) = own.replaced() else {
        return;
    };

    // What is inside has no zoom of its own, and takes its viewport's.
    let zoom = own.style.zoom();
    let mut drawing = svg::lay_out(svg, own.content_box().size() / zoom, nesting, context);
    drawing.transform = drawing.transform.then_scale(zoom);
    own.drawing = Some(Box::new(drawing));
}
