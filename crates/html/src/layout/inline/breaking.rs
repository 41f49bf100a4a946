//! Line breaking: each line takes as many items as fit (CSS Text 3 §5).

use multiplane_css::values::{OverflowWrap, WordBreak};

use super::paragraph::{Item, Paragraph};
use super::{FIT_TOLERANCE, Lines};
use crate::layout::flow::Flow;

/// The width of a line as items are added to it.
pub(super) struct LineWidth {
    total: f32,
    /// The part of that which is spaces at the end, and would hang if the line ended here.
    hanging: f32,
    /// How far its start is from that of the block, where tab stops are measured from.
    indent: f32,
    least_tab: f32,
}

impl LineWidth {
    pub(super) fn new(paragraph: &Paragraph, indent: f32, cloned_edges: f32) -> Self {
        Self {
            total: cloned_edges,
            hanging: 0.0,
            indent,
            least_tab: paragraph.least_tab.unwrap_or(0.0),
        }
    }

    /// Returns the width that the item takes here.
    pub(super) fn add(&mut self, item: &Item, mut width: f32) -> f32 {
        if item.is_character('\t') && width > 0.0 {
            let interval = width;
            width = interval - (self.indent + self.total).rem_euclid(interval);
            if width < self.least_tab {
                width += interval;
            }
        }

        self.total += width;
        if item.hangs {
            self.hanging += width;
        } else if item.is_content() {
            self.hanging = 0.0;
        }
        width
    }

    pub(super) fn total(&self) -> f32 {
        self.total
    }

    pub(super) fn without_hanging(&self) -> f32 {
        self.total - self.hanging
    }
}

/// A place where a line ends.
#[derive(Clone, Copy)]
pub(super) struct LineBreak {
    /// The first item of the next line.
    pub end: usize,
    /// The width of the line, without the spaces that hang.
    pub content_width: f32,
}

impl Lines<'_> {
    pub(super) fn indent_at(&self, start: usize) -> f32 {
        if start == 0 { self.indent } else { 0.0 }
    }

    /// A line that starts with this item, and is still empty.
    pub(super) fn start_line(&self, start: usize) -> LineWidth {
        let cloned_edges = self.cloned_edges.before(start).start;
        LineWidth::new(self.paragraph, self.indent_at(start), cloned_edges)
    }
}

impl Flow<'_> {
    /// Finds the end of the line that starts with the item `start`. The line overflows if it has no
    /// place to break in time.
    pub(super) fn break_line(&self, lines: &Lines<'_>, start: usize, available: f32) -> LineBreak {
        self.scan_line(lines, start, available, |_| {})
    }

    /// The same, and tells `visit` of each soft wrap opportunity on the way.
    pub(super) fn scan_line(
        &self,
        lines: &Lines<'_>,
        start: usize,
        available: f32,
        mut visit: impl FnMut(LineBreak),
    ) -> LineBreak {
        let items = &lines.paragraph.items;
        let mut width = lines.start_line(start);
        let mut last_opportunity = None;
        // Until it has some, a break would only leave the line empty.
        let mut has_content = false;

        for (index, item) in items.iter().enumerate().skip(start) {
            let added_by_break = item.hyphen_width + lines.cloned_edges.before(index).end;
            let before_item = LineBreak {
                end: index,
                content_width: width.without_hanging() + added_by_break,
            };
            if index > start && item.must_break_before {
                return before_item;
            }
            if item.can_break_before && has_content {
                if let Some(earlier) = last_opportunity
                    && before_item.content_width > available + FIT_TOLERANCE
                {
                    // The word fits, but its hyphen does not.
                    return earlier;
                }
                last_opportunity = Some(before_item);
                visit(before_item);
            }

            width.add(item, lines.item_widths[index]);
            let closing = lines.cloned_edges.before(index + 1).end;
            if width.without_hanging() + closing > available + FIT_TOLERANCE {
                if let Some(opportunity) = last_opportunity {
                    return opportunity;
                }
                if has_content && self.splits_overflowing_word(item) {
                    return before_item;
                }
            }

            if item.is_content() && !self.is_outside_marker(item.owner) {
                has_content = true;
            }
        }

        LineBreak {
            end: items.len(),
            content_width: width.without_hanging(),
        }
    }

    /// Whether a word that is too long for a line of its own breaks before this item (§5.5).
    fn splits_overflowing_word(&self, item: &Item) -> bool {
        let text = &self.tree[item.owner].style.text;
        item.can_split_word_before
            && (text.overflow_wrap != OverflowWrap::Normal
                || text.word_break == WordBreak::BreakWord)
    }
}
