//! Scrolls boxes as the visitor asks, and moves their content.

use kurbo::{Insets, Rect, Vec2};
use multiplane_css::values::{Attachment, Position};

use crate::boxes::BoxId;
use crate::layout::FragmentTree;

impl FragmentTree {
    pub(super) fn apply_scrolling(&mut self) {
        if self.is_scrolled() || self.has_snap_areas() {
            let ranges = self.scroll_ranges();
            if let Some(target) = self.target {
                self.scroll_into_view(target, &ranges);
            }
            for scroll in self.scrolls.clone() {
                if self.can_scroll(scroll.id) {
                    self.set_scroll(scroll.id, scroll.offset, &ranges);
                }
            }
            self.snap_scroll_containers(&ranges);
        }

        // A sticky box can be displaced when nothing is scrolled.
        let is_sticky = |id| self[id].position() == Position::Sticky;
        if self.is_scrolled() || self.ids().any(is_sticky) {
            let mut content_offsets = vec![Vec2::ZERO; self.len()];
            self.move_with_containing_block(BoxId::VIEWPORT, &mut content_offsets);
        }
        self.place_scrolling_backgrounds();
    }

    /// Finds the areas that `background-attachment: local` refers to.
    fn place_scrolling_backgrounds(&mut self) {
        let is_local = |&id: &BoxId| {
            let own = &self[id];
            own.is_scroll_container()
                && own.style.background.attachment.contains(&Attachment::Local)
        };
        let scrollers: Vec<BoxId> = self.ids().filter(is_local).collect();
        if scrollers.is_empty() {
            return;
        }

        let ranges = self.scroll_ranges();
        for id in scrollers {
            let range = ranges[id.0];
            let overflow = Insets::new(-range.x0, -range.y0, range.x1, range.y1);
            let area = self[id].padding_box() - self[id].scroll + overflow;
            self.scrolling_backgrounds.insert(id, area);
        }
    }

    /// Whether it is the viewport or a scroll container.
    pub(super) fn can_scroll(&self, id: BoxId) -> bool {
        id == BoxId::VIEWPORT || self[id].is_scroll_container()
    }

    /// Brings a box to the top of each scroller around it, and no further across than it must, as
    /// a browser does on following a link to it.
    fn scroll_into_view(&mut self, id: BoxId, ranges: &[Rect]) {
        let mut rect = self[id].rect + self.scroll_margin(id);
        let blocks: Vec<BoxId> = self.containing_blocks(id).collect();
        for block in blocks {
            if !self.can_scroll(block) {
                continue;
            }

            let scrollport = self.snapport(block);
            let to_left_edge = rect.x0 - scrollport.x0;
            let to_right_edge = rect.x1 - scrollport.x1;
            let x = 0.0_f64.clamp(
                to_left_edge.min(to_right_edge),
                to_left_edge.max(to_right_edge),
            );
            let y = rect.y0 - scrollport.y0;
            self.set_scroll(block, Vec2::new(x, y), ranges);
            rect = rect - self[block].scroll;
        }
    }

    /// Scrolls a box toward `wanted`, as far as its content allows.
    fn set_scroll(&mut self, id: BoxId, wanted: Vec2, ranges: &[Rect]) {
        let range = ranges[id.0];
        let x = wanted.x.min(range.x1).max(range.x0);
        let y = wanted.y.min(range.y1).max(range.y0);
        self.edit(id).scroll = Vec2::new(x, y);
    }

    /// Moves a box and its descendants. `content_offsets` has how far the content of each box that
    /// was visited has moved.
    fn move_with_containing_block(&mut self, id: BoxId, content_offsets: &mut [Vec2]) {
        let mut offset = match self[id].containing_block {
            Some(container) => content_offsets[container.0],
            None => Vec2::ZERO,
        };
        if self[id].position() == Position::Sticky {
            offset += self.sticky_offset(id, self[id].rect + offset);
        }

        let own = self.edit(id);
        own.rect = own.rect + offset;
        own.lines_origin += offset;
        content_offsets[id.0] = offset - own.scroll;

        for index in 0..own.children.len() {
            let child = self[id].children[index];
            self.move_with_containing_block(child, content_offsets);
        }
    }
}
