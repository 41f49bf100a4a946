//! Places the items of a line along it: bidi reordering, alignment and justification (CSS Text 3).

use std::borrow::Cow;

use multiplane_css::values::{Direction, TextAlign};
use rustc_hash::FxHashMap;

use super::paragraph::{Item, ItemKind, SOFT_HYPHEN};
use super::{LineBox, Lines};
use crate::layout::FragmentTree;
use crate::text::reorder_visually;

/// An item at its place on a line.
#[derive(Clone, Copy)]
pub(super) struct PlacedItem {
    /// Its index in the paragraph.
    pub index: usize,
    pub left: f32,
    pub right: f32,
}

/// The items of a line from left to right, without the spaces that hang.
pub(super) fn align_horizontally(
    lines: &Lines<'_>,
    line: &LineBox,
    tree: &FragmentTree,
) -> Vec<PlacedItem> {
    let style = &tree[lines.id].style;
    let items = &lines.paragraph.items;
    let mut order = without_trailing_spaces(items, line);
    reorder_visually(&mut order, |&index| items[index].bidi_level);
    if order.iter().any(|&index| items[index].bidi_level > 0) {
        turn_edges(&mut order, items, tree);
    }

    // The last line, and one before a forced break, are justified only if that is asked for.
    let align = match style.text.align_last {
        _ if !lines.ends_paragraph(line.items.end) => style.text.align,
        Some(align) => align,
        None if style.text.align == TextAlign::Justify => TextAlign::Start,
        None => style.text.align,
    };
    let free_width = line.width - line.content_width;
    let mut separators = 0;
    if align == TextAlign::Justify && free_width > 0.0 {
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
        left += free_width * left_share(align, style.text.direction, free_width);
    }

    let widths = widths_on_line(lines, line);
    let mut placed = Vec::with_capacity(order.len());
    for index in order {
        let mut width = widths[index - line.items.start];
        if is_justified && is_word_separator(&items[index]) {
            width += free_width / separators as f32;
        }
        let right = left + width;
        placed.push(PlacedItem { index, left, right });
        left = right;
    }
    placed
}

/// The edges of a box have been reordered with its text. Where that runs against the box's own
/// direction, they change places (CSS 2 §8.6).
fn turn_edges(order: &mut [usize], items: &[Item], tree: &FragmentTree) {
    let mut left_edges = FxHashMap::default();
    for rank in 0..order.len() {
        let item = &items[order[rank]];
        if !matches!(item.kind, ItemKind::BoxStart | ItemKind::BoxEnd) {
            continue;
        }
        let Some(left) = left_edges.insert(item.owner, rank) else {
            continue;
        };

        let belongs_on_right = match tree[item.owner].style.text.direction {
            Direction::Ltr => ItemKind::BoxEnd,
            Direction::Rtl => ItemKind::BoxStart,
        };
        if item.kind != belongs_on_right {
            order.swap(left, rank);
        }
    }
}

/// The widths of a line's items. Those of tabs and of soft hyphens depend on their places.
fn widths_on_line<'a>(lines: &'a Lines<'_>, line: &LineBox) -> Cow<'a, [f32]> {
    let items = &lines.paragraph.items[line.items.clone()];
    let mut widths = Cow::Borrowed(&lines.item_widths[line.items.clone()]);

    if lines.paragraph.least_tab.is_some() {
        let mut pen = lines.start_line(line.items.start);
        for (item, width) in items.iter().zip(widths.to_mut()) {
            *width = pen.add(item, *width);
        }
    }

    if let Some(next) = lines.paragraph.items.get(line.items.end)
        && next.hyphen_width > 0.0
        && let Some(hyphen) = items
            .iter()
            .rposition(|item| item.is_character(SOFT_HYPHEN))
    {
        widths.to_mut()[hyphen] = next.hyphen_width;
    }
    widths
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
fn left_share(align: TextAlign, direction: Direction, free_width: f32) -> f32 {
    let at_start = match direction {
        Direction::Ltr => 0.0,
        Direction::Rtl => 1.0,
    };

    // Content that is too long overflows at the end, however it is aligned.
    if free_width < 0.0 {
        return at_start;
    }
    match align {
        TextAlign::Left | TextAlign::WebkitLeft => 0.0,
        TextAlign::Center | TextAlign::WebkitCenter => 0.5,
        TextAlign::Right | TextAlign::WebkitRight => 1.0,
        TextAlign::End => 1.0 - at_start,
        _ => at_start,
    }
}
