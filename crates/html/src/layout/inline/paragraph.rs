//! The content of a box of lines as one shaped list of items, which is the same at every width.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{DecorationBreak, TabSize, TextWrapMode, WhiteSpaceCollapse};

use super::collect::{Collected, MarkContent, collect};
use super::inserted::{HYPHEN, Inserted};
use crate::boxes::BoxId;
use crate::layout::{Context, FragmentTree};
use crate::text::{OBJECT, Shaped};

/// Shows as a hyphen where a line breaks after it, and as nothing elsewhere.
pub(super) const SOFT_HYPHEN: char = '\u{ad}';

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ItemKind {
    Cluster {
        /// Its place in [`Shaped::clusters`].
        index: usize,
        /// The first of its characters.
        character: char,
    },
    /// The start of an inline box, with the margin, border and padding of that side.
    BoxStart,
    BoxEnd,
    /// An atomic inline, such as an image or an inline block.
    Atomic,
    /// A block inside an inline box.
    Block,
    Float,
    /// An absolutely positioned box, which takes its static position from the line.
    Positioned,
}

/// The smallest thing that a line is made of.
#[derive(Debug)]
pub(super) struct Item {
    pub kind: ItemKind,
    /// The text or the box that it comes from.
    pub owner: BoxId,
    /// A cluster's advance. That of a tab is the distance between its stops.
    pub advance: f32,
    /// What a break before it adds to the line that ends there.
    pub hyphen_width: f32,
    pub bidi_level: u8,
    /// Whether there is a soft wrap opportunity before it.
    pub can_break_before: bool,
    pub must_break_before: bool,
    /// Whether `overflow-wrap` could break a word before it: it starts a grapheme, in text that wraps.
    pub can_split_word_before: bool,
    /// Whether it takes no space at the end of a line.
    pub hangs: bool,
}

impl Item {
    fn new(kind: ItemKind, owner: BoxId, bidi_level: u8) -> Self {
        Self {
            kind,
            owner,
            advance: 0.0,
            hyphen_width: 0.0,
            bidi_level,
            can_break_before: false,
            must_break_before: false,
            can_split_word_before: false,
            hangs: false,
        }
    }

    pub(super) fn is_character(&self, wanted: char) -> bool {
        matches!(self.kind, ItemKind::Cluster { character, .. } if character == wanted)
    }

    /// Whether it is text or a box in flow, as against an edge or a control character.
    pub(super) fn is_content(&self) -> bool {
        match self.kind {
            ItemKind::Cluster { character, .. } => character != '\n' && !is_bidi_control(character),
            ItemKind::Atomic | ItemKind::Block => true,
            ItemKind::BoxStart | ItemKind::BoxEnd | ItemKind::Float | ItemKind::Positioned => false,
        }
    }
}

fn is_bidi_control(character: char) -> bool {
    matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[derive(Debug)]
pub(in crate::layout) struct Paragraph {
    /// In logical order.
    pub(super) items: Vec<Item>,
    pub(super) shaped: Arc<Shaped>,
    /// Whether an inline box in it has `box-decoration-break: clone`.
    pub(super) clones_edges: bool,
    /// If it has tabs, the least that one advances: half a space.
    pub(super) least_tab: Option<f32>,
}

impl Paragraph {
    pub(super) fn new(context: &Context<'_>, tree: &FragmentTree, lines: BoxId) -> Self {
        let Collected { text, marks } = collect(context, tree, lines);

        let source_line = match tree.parent_element(lines) {
            Some(parent) => tree[parent].markup.line,
            None => 1,
        };
        let shaped = if text.text.is_empty() {
            Arc::new(Shaped {
                paragraph_level: u8::from(text.right_to_left == Some(true)),
                ..Shaped::default()
            })
        } else {
            context.shape(&text, source_line)
        };

        // Marks and clusters are both in the order of the text, so one pass merges them.
        let mut builder = ItemBuilder::new(&shaped);
        for (index, mark) in marks.iter().enumerate() {
            let owner = mark.owner;
            let end = match marks.get(index + 1) {
                Some(next) => next.offset,
                None => usize::MAX,
            };
            match mark.content {
                MarkContent::Empty(kind) => builder.add_empty(owner, kind),
                MarkContent::Text => builder.add_clusters(owner, None, &tree[owner].style, end),
                MarkContent::Object(kind) => {
                    // An object's own `white-space` is for the lines inside it.
                    let parent = tree[owner].parent.unwrap_or(lines);
                    builder.add_clusters(owner, Some(kind), &tree[parent].style, end);
                }
            }
        }

        let mut items = builder.items;
        measure_hyphens(&mut items, context, tree);
        let least_tab = measure_tabs(&mut items, context, tree, lines);

        let is_cloned = |id: BoxId| tree[id].style.flow.decoration_break == DecorationBreak::Clone;
        Self {
            items,
            shaped,
            least_tab,
            clones_edges: marks.iter().any(|mark| is_cloned(mark.owner)),
        }
    }
}

/// CSS Text 3 §4.2: tab stops are measured in the block's font. Returns [`Paragraph::least_tab`].
fn measure_tabs(
    items: &mut [Item],
    context: &Context<'_>,
    tree: &FragmentTree,
    lines: BoxId,
) -> Option<f32> {
    let first = items.iter().position(|item| item.is_character('\t'))?;
    let space = Inserted::new(" ", context, &tree[lines]).width();

    for item in &mut items[first..] {
        if item.is_character('\t') {
            item.advance = match tree[item.owner].style.text.tab_size {
                TabSize::Spaces(count) => count * space,
                TabSize::Length(length) => length,
            };
        }
    }
    Some(space / 2.0)
}

/// Gives the first item after each soft hyphen the width of that hyphen.
fn measure_hyphens(items: &mut [Item], context: &Context<'_>, tree: &FragmentTree) {
    let mut measured_for = None;
    let mut width = 0.0;
    let mut follows_hyphen = false;
    for item in items {
        if follows_hyphen && item.can_break_before {
            item.hyphen_width = width;
        }
        if item.kind == ItemKind::BoxEnd {
            continue;
        }

        follows_hyphen = item.is_character(SOFT_HYPHEN);
        if follows_hyphen && measured_for != Some(item.owner) {
            measured_for = Some(item.owner);
            width = Inserted::new(HYPHEN, context, &tree[item.owner]).width();
        }
    }
}

struct ItemBuilder<'a> {
    shaped: &'a Shaped,
    items: Vec<Item>,
    next_cluster: usize,
    /// Whether the last cluster is in text that wraps, which a soft wrap after it needs.
    last_wraps: bool,
    /// Whether a newline waits for an item to start the next line with.
    has_pending_break: bool,
}

impl<'a> ItemBuilder<'a> {
    fn new(shaped: &'a Shaped) -> Self {
        Self {
            shaped,
            items: Vec::with_capacity(shaped.clusters.len()),
            next_cluster: 0,
            last_wraps: false,
            has_pending_break: false,
        }
    }

    /// Adds an item that has no character.
    fn add_empty(&mut self, owner: BoxId, kind: ItemKind) {
        // It takes the level of its neighbour, to stay beside that when the line is reordered.
        let neighbour_level = if kind == ItemKind::BoxStart {
            let next = self.shaped.clusters.get(self.next_cluster);
            next.map(|cluster| cluster.level)
        } else {
            self.items.last().map(|item| item.bidi_level)
        };
        let bidi_level = neighbour_level.unwrap_or(self.shaped.paragraph_level);
        let mut item = Item::new(kind, owner, bidi_level);

        // A box that ends just after a newline ends on the newline's line.
        if kind != ItemKind::BoxEnd {
            item.must_break_before = self.has_pending_break;
            self.has_pending_break = false;
        }
        self.items.push(item);
    }

    /// Adds an item for each cluster that starts before the byte `end`. They are text, unless they
    /// stand for an `object`.
    fn add_clusters(&mut self, owner: BoxId, object: Option<ItemKind>, style: &Style, end: usize) {
        let wraps = style.text.wrap_mode == TextWrapMode::Wrap;
        let spaces_hang = trailing_spaces_hang(style);

        while let Some(cluster) = self.shaped.clusters.get(self.next_cluster)
            && (cluster.start as usize) < end
        {
            let index = self.next_cluster;
            let character = cluster.first_character;
            let kind = object.unwrap_or(ItemKind::Cluster { index, character });

            let mut item = Item::new(kind, owner, cluster.level);
            if character != OBJECT {
                item.advance = cluster.advance;
            }
            item.must_break_before = self.has_pending_break || kind == ItemKind::Block;
            item.can_split_word_before = cluster.starts_grapheme && wraps;
            item.hangs = matches!(character, ' ' | '\t') && spaces_hang;
            self.items.push(item);

            if cluster.can_break_before && self.last_wraps && character != '\n' {
                self.allow_break_before_last();
            }

            self.next_cluster += 1;
            self.last_wraps = wraps;
            self.has_pending_break = character == '\n';
        }
    }

    /// The break goes before any boxes that start with the last item (CSS Text 3 §5.1).
    fn allow_break_before_last(&mut self) {
        let mut index = self.items.len() - 1;
        while index > 0 && self.items[index - 1].kind == ItemKind::BoxStart {
            index -= 1;
        }
        self.items[index].can_break_before = true;
    }
}

/// CSS Text 3 §4.1.2. A space that would be removed there is treated as one that hangs.
fn trailing_spaces_hang(style: &Style) -> bool {
    match style.text.white_space_collapse {
        WhiteSpaceCollapse::BreakSpaces => false,
        WhiteSpaceCollapse::Preserve => style.text.wrap_mode != TextWrapMode::NoWrap,
        _ => true,
    }
}
