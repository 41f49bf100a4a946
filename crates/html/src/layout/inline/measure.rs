//! The widths of items, and the intrinsic widths of a paragraph (CSS Sizing 3 §5).

use multiplane_css::values::{OverflowWrap, WhiteSpaceCollapse, WordBreak};
use taffy::{AvailableSpace, LayoutInput, Point, Size};

use super::LAYOUT_UNIT;
use super::breaking::LineWidth;
use super::paragraph::{Item, ItemKind, Paragraph};
use crate::boxes::BoxId;
use crate::layout::flow::{Flow, full_layout};

impl Flow<'_> {
    /// The width of lines that are sized by their content.
    pub(super) fn fit_content_width(
        &mut self,
        id: BoxId,
        paragraph: &Paragraph,
        inputs: &LayoutInput,
    ) -> f32 {
        // A percentage height can give an image its width.
        let parent_size = Size {
            width: None,
            height: inputs.parent_size.height,
        };
        let mut widest = |constraint| self.widest_line(id, paragraph, parent_size, constraint);

        let AvailableSpace::Definite(available) = inputs.available_space.width else {
            return widest(inputs.available_space.width);
        };
        let max_content = widest(AvailableSpace::MaxContent);
        let min_content = widest(AvailableSpace::MinContent);
        max_content.min(available).max(min_content)
    }

    /// Under a min-content constraint lines break wherever they may, and under a max-content one
    /// only where they must.
    fn widest_line(
        &mut self,
        id: BoxId,
        paragraph: &Paragraph,
        parent_size: Size<Option<f32>>,
        constraint: AvailableSpace,
    ) -> f32 {
        let is_min_content = constraint == AvailableSpace::MinContent;

        let mut item_widths = Vec::with_capacity(paragraph.items.len());
        for item in &paragraph.items {
            item_widths.push(self.item_contribution(item, parent_size, constraint));
        }
        let cloned_edges = self.cloned_edges(paragraph);

        let mut widest = 0.0_f32;
        let indent = self.text_indent(id, 0.0);
        let mut line = LineWidth::new(paragraph, 0.0, indent);
        for (index, item) in paragraph.items.iter().enumerate() {
            // At its narrowest, a float has no text beside it, and does not part the word it is in.
            if is_min_content && item.kind == ItemKind::Float {
                widest = widest.max(item_widths[index]);
                continue;
            }

            let follows_block = index > 0 && paragraph.items[index - 1].kind == ItemKind::Block;
            let must_break = item.must_break_before || follows_block;
            if must_break || (is_min_content && self.breaks_for_min_content(item)) {
                widest = widest.max(line.without_hanging() + item.hyphen_width);
                line = LineWidth::new(paragraph, 0.0, cloned_edges.before(index).start);
            }
            line.add(item, item_widths[index]);

            // CSS Text 3 §4.1.2: before a forced break, preserved spaces hang only if they must.
            if item.hangs && !is_min_content && self.preserves_spaces(item) {
                widest = widest.max(line.total());
            }
            widest = widest.max(line.without_hanging() + cloned_edges.before(index + 1).end);
        }
        (widest / LAYOUT_UNIT).ceil() * LAYOUT_UNIT
    }

    pub(super) fn preserves_spaces(&self, item: &Item) -> bool {
        self.tree[item.owner].style.text.white_space_collapse == WhiteSpaceCollapse::Preserve
    }

    fn breaks_for_min_content(&self, item: &Item) -> bool {
        if item.can_break_before {
            return true;
        }

        // CSS Text 3 §5.5: the breaks of `overflow-wrap: break-word` do not count here.
        let text = &self.tree[item.owner].style.text;
        item.can_split_word_before
            && (text.overflow_wrap == OverflowWrap::Anywhere
                || text.word_break == WordBreak::BreakWord)
    }

    /// What an item adds to the min-content or the max-content width of its line.
    fn item_contribution(
        &mut self,
        item: &Item,
        parent_size: Size<Option<f32>>,
        constraint: AvailableSpace,
    ) -> f32 {
        let id = item.owner;
        match item.kind {
            ItemKind::Cluster { .. } | ItemKind::Positioned => item.advance,
            ItemKind::BoxStart | ItemKind::BoxEnd => self.lay_out_box_edge(item, None),
            ItemKind::Atomic if self.is_on_vertical_lines(id) => {
                self.lay_out_item(item, Size::NONE, constraint)
            }
            ItemKind::Atomic | ItemKind::Float | ItemKind::Block => {
                let width = self.width_on_line(id, parent_size, constraint);
                if self.is_outside_marker(id) {
                    return 0.0;
                }
                let outer = width + self.edges(id, None).margin.horizontal_axis_sum();

                // A float that its margins pull out of the line gives the line no room.
                if item.kind == ItemKind::Float {
                    return outer.max(0.0);
                }
                outer
            }
        }
    }

    /// Sizes an item's box, if it has one, and returns how far the item moves the pen.
    pub(super) fn lay_out_item(
        &mut self,
        item: &Item,
        parent_size: Size<Option<f32>>,
        available: AvailableSpace,
    ) -> f32 {
        let id = item.owner;
        match item.kind {
            ItemKind::Cluster { .. } | ItemKind::Positioned => item.advance,
            ItemKind::BoxStart | ItemKind::BoxEnd => self.lay_out_box_edge(item, parent_size.width),
            // It is laid out between the lines, when the floats before it are known.
            ItemKind::Block => 0.0,
            ItemKind::Atomic | ItemKind::Float => {
                let edges = self.edges(id, parent_size.width);
                let width = self.width_on_line(id, parent_size, available);
                let inputs = full_layout(Some(width), parent_size, available);
                let size = self.compute(id, inputs, None).size;
                self.set_layout(id, Point::ZERO, size, edges);
                if self.is_on_vertical_lines(id) {
                    self.lay_on_its_side(id);
                }

                if item.kind == ItemKind::Float || self.is_outside_marker(id) {
                    return 0.0;
                }
                self.margin_box_size(id).width
            }
        }
    }

    /// Records the margins, borders and padding of an inline box, and returns their width at the
    /// side that `item` stands for.
    fn lay_out_box_edge(&mut self, item: &Item, parent_width: Option<f32>) -> f32 {
        let edges = self.edges(item.owner, parent_width);
        self.set_layout(item.owner, Point::ZERO, Size::ZERO, edges);

        let widths = self.edge_widths(item.owner);
        if item.kind == ItemKind::BoxStart {
            widths.start
        } else {
            widths.end
        }
    }

    /// The width of the border box of an atomic inline or a float.
    fn width_on_line(
        &mut self,
        id: BoxId,
        parent_size: Size<Option<f32>>,
        available: AvailableSpace,
    ) -> f32 {
        // A marker lies outside the line, whose width is no reason for it to wrap.
        if self.is_outside_marker(id) {
            return self.shrink_to_fit_width(id, parent_size, AvailableSpace::MaxContent);
        }
        self.shrink_to_fit_width(id, parent_size, available)
    }
}
