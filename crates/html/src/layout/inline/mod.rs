//! Inline layout: from text and inline boxes to line boxes (CSS 2 §9.4.2 and §10.8).
//!
//! The tree of inline boxes is first flattened into a [`Paragraph`]: one list of items, shaped once,
//! in which a box is just a start and an end. A line box is then a range of that list, and a box
//! gets a fragment on each line that it touches.
//!
//! ```text
//!   markup   to <b>be or</b> <img>
//!
//!   items    t  o  ␣  [  b  e  ␣  o  r  ]  ␣  ▣        [ ] the start and end of <b>
//!                    ↑           ↑           ↑         ↑   a line may break here
//!
//!   lines    ┌───────┬──────────┐
//!            │ float │ to [be   │     the first fragment of <b>, with its left edge
//!            ├───────┴──────────┤
//!            │ or] ▣            │     the second, with its right edge
//!            └──────────────────┘
//! ```
//!
//! Once for each paragraph:
//!
//! 1. [`collect`] gathers the text and processes its white space.
//! 2. [`paragraph`] shapes it, and makes the items.
//!
//! Then, at each width that it is laid out in:
//!
//! 3. [`measure`] gives each item its width.
//! 4. [`stack`] finds the space between the floats for one line box after another, and
//!    [`breaking`] says how many items fit there, unless [`balance`] has chosen the breaks.
//! 5. [`vertical_align`] finds the line's height, and each box's baseline on it.
//! 6. [`text_align`] puts the items in visual order, and gives each its place along the line.
//! 7. [`mod@line`] makes the fragments, and [`inline_boxes`] those of the boxes that it cuts.

mod balance;
mod block;
mod breaking;
mod collect;
mod ellipsis;
mod inline_boxes;
mod inserted;
mod line;
mod measure;
mod paragraph;
mod stack;
mod text_align;
mod vertical_align;
mod writing_mode;

use std::ops::Range;
use std::sync::Arc;

use taffy::{BlockContext, BlockFormattingContext, LayoutInput, LayoutOutput, Size};

pub(super) use collect::{BidiControls, push_transformed};
pub(super) use paragraph::Paragraph;

use super::flow::{Flow, asks_only_for_width};
use crate::boxes::{BoxId, Kind};
use inline_boxes::ClonedEdges;

/// Widths are rounded to this fraction of a pixel, as in browsers.
const LAYOUT_UNIT: f32 = 1.0 / 64.0;

/// Text that is this much too wide still fits, since its width was once measured and handed back.
const FIT_TOLERANCE: f32 = LAYOUT_UNIT;

/// A paragraph that is being laid out at one width.
struct Lines<'a> {
    /// The anonymous box that holds them.
    id: BoxId,
    paragraph: &'a Paragraph,
    /// How far each item moves the pen.
    item_widths: Vec<f32>,
    cloned_edges: ClonedEdges,
    width: f32,
    /// That of the first line.
    indent: f32,
    /// The containing block of the boxes on them.
    parent_size: Size<Option<f32>>,
}

impl Lines<'_> {
    /// Whether a line that ends before this item is the last, or ends in a forced break.
    fn ends_paragraph(&self, end: usize) -> bool {
        match self.paragraph.items.get(end) {
            Some(next) => next.must_break_before,
            None => true,
        }
    }
}

/// The items of one line, and the space that they have.
struct LineBox {
    items: Range<usize>,
    x: f32,
    y: f32,
    /// What the floats and the indent leave.
    width: f32,
    /// What the floats alone leave.
    width_between_floats: f32,
    /// The width of the items, without the spaces that hang.
    content_width: f32,
}

impl Flow<'_> {
    pub(super) fn lay_out_lines(
        &mut self,
        id: BoxId,
        inputs: LayoutInput,
        floats: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        let paragraph = self.paragraph(id);
        let width = match inputs.known_dimensions.width {
            Some(width) => width,
            None => self.fit_content_width(id, &paragraph, &inputs),
        };
        if asks_only_for_width(&inputs) {
            return LayoutOutput::from_outer_size(Size { width, height: 0.0 });
        }

        let parent_size = Size {
            width: Some(width),
            height: inputs.parent_size.height,
        };
        let mut item_widths = Vec::with_capacity(paragraph.items.len());
        for item in &paragraph.items {
            item_widths.push(self.lay_out_item(item, parent_size, width.into()));
            // An earlier layout, at another width, may have left some.
            self.tree.edit(item.owner).line_fragments.clear();
        }
        let lines = Lines {
            id,
            paragraph: &paragraph,
            item_widths,
            cloned_edges: self.cloned_edges(&paragraph),
            width,
            indent: self.text_indent(id, width),
            parent_size,
        };
        self.tree.edit(id).line_fragments.clear();

        let is_in_parents_context = floats.is_some();
        let stack = match floats {
            Some(floats) => self.stack_lines(&lines, floats),
            None => {
                let mut formatting_context = BlockFormattingContext::new();
                let mut floats = formatting_context.root_block_context();
                floats.set_width(width);
                self.stack_lines(&lines, &mut floats)
            }
        };
        self[id].baselines = stack.baselines;

        let height = inputs.known_dimensions.height.unwrap_or(stack.height);
        let mut output = LayoutOutput::from_outer_size(Size { width, height });
        output.baselines.first = stack.baselines.map(|baselines| baselines.first);
        output.top_margin = stack.top_margin;
        output.bottom_margin = stack.bottom_margin;
        output.margins_can_collapse_through = is_in_parents_context && !stack.has_content;
        output
    }

    /// The content of a box of lines, which is shaped when it is first needed.
    fn paragraph(&mut self, id: BoxId) -> Arc<Paragraph> {
        if let Some(paragraph) = &self[id].paragraph {
            return paragraph.clone();
        }
        let paragraph = Arc::new(Paragraph::new(self.context, self.tree, id));
        self[id].paragraph = Some(paragraph.clone());
        paragraph
    }

    /// The indent of the first of these lines, if that is the first line of their block.
    fn text_indent(&self, id: BoxId, width: f32) -> f32 {
        let indent = self.tree[id].style.text.indent.resolve(width);
        if indent == 0.0 {
            return 0.0;
        }

        let Some(block) = self.tree[id].parent else {
            return 0.0;
        };
        let mut siblings = self.tree[block].children.iter();
        let first_in_flow = siblings.find(|&&sibling| self.tree[sibling].is_in_flow());
        if first_in_flow != Some(&id) {
            return 0.0;
        }
        indent
    }

    /// Whether it is a list item's marker that hangs beside the first line, and takes no space.
    pub(super) fn is_outside_marker(&self, id: BoxId) -> bool {
        self.tree[id].is_marker() && matches!(self.tree[id].kind, Kind::Container)
    }
}
