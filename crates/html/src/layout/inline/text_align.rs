//! Places the items of a line along it: bidi reordering, alignment and justification (CSS Text 3).

use multiplane_css::Style;
use multiplane_css::values::{Direction, TextAlign};

use super::paragraph::{Item, ItemKind};
use super::{LineBox, Lines};
use crate::text::reorder_visually;

/// An item at its place on a line.
#[derive(Clone, Copy)]
pub(super) struct PlacedItem {
    /// Its index in the paragraph.
    pub index: usize,
    pub left: f32,
    pub right: f32,
}

/// The items of a line from left to right, without the spaces that hang. `style` is the block's.
pub(super) fn align_horizontally(
    lines: &Lines<'_>,
    line: &LineBox,
    style: &Style,
) -> Vec<PlacedItem> {
    let items = &lines.paragraph.items;
    let mut order = without_trailing_spaces(items, line);
    reorder_visually(&mut order, |&index| items[index].bidi_level);

    // The last line, and one before a forced break, are not justified.
    let free_width = line.width - line.content_width;
    let ends_in_soft_wrap =
        matches!(items.get(line.items.end), Some(next) if !next.must_break_before);
    let mut separators = 0;
    if style.text.align == TextAlign::Justify && ends_in_soft_wrap && free_width > 0.0 {
        let is_separator = |&&index: &&usize| is_word_separator(&items[index]);
        separators = order.iter().filter(is_separator).count();
    }
    let is_justified = separators > 0;

    let mut left = line.x;
    left += match style.text.direction {
        Direction::Ltr => lines.cloned_edges.before(line.items.start).start,
        Direction::Rtl => lines.cloned_edges.before(line.items.end).end,
    };
    if !is_justified {
        left += free_width * left_share(style, free_width);
    }

    let mut placed = Vec::with_capacity(order.len());
    for index in order {
        let mut width = lines.item_widths[index];
        if is_justified && is_word_separator(&items[index]) {
            width += free_width / separators as f32;
        }
        let right = left + width;
        placed.push(PlacedItem { index, left, right });
        left = right;
    }
    placed
}

/// The indices of a line's items, but for the spaces that hang after the last of its content.
fn without_trailing_spaces(items: &[Item], line: &LineBox) -> Vec<usize> {
    let is_visible = |&index: &usize| items[index].is_content() && !items[index].hangs;
    let content_end = match line.items.clone().rfind(is_visible) {
        Some(last) => last + 1,
        None => line.items.start,
    };

    let mut indices = Vec::with_capacity(line.items.len());
    for index in line.items.clone() {
        if index < content_end || !items[index].hangs {
            indices.push(index);
        }
    }
    indices
}

fn is_word_separator(item: &Item) -> bool {
    match item.kind {
        ItemKind::Cluster { character, .. } => matches!(character, ' ' | '\u{a0}'),
        _ => false,
    }
}

/// The fraction of a line's free width that goes to the left of its content.
fn left_share(style: &Style, free_width: f32) -> f32 {
    let at_start = match style.text.direction {
        Direction::Ltr => 0.0,
        Direction::Rtl => 1.0,
    };

    // Content that is too long overflows at the end, however it is aligned.
    if free_width < 0.0 {
        return at_start;
    }
    match style.text.align {
        TextAlign::Left | TextAlign::WebkitLeft => 0.0,
        TextAlign::Center | TextAlign::WebkitCenter => 0.5,
        TextAlign::Right | TextAlign::WebkitRight => 1.0,
        TextAlign::End => 1.0 - at_start,
        _ => at_start,
    }
}
