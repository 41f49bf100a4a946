//! Flattens inline boxes into one text, and processes its white space (CSS Text 3 §4.1).

use multiplane_css::Style;
use multiplane_css::values::{
    Direction, Hyphens, TextTransform, UnicodeBidi, WhiteSpaceCollapse, WordBreak,
};

use super::paragraph::{ItemKind, SOFT_HYPHEN};
use crate::boxes::{BoxId, Kind};
use crate::layout::{Context, FragmentTree};
use crate::text::{Breaking, OBJECT, StyledText};

/// Where a box comes in the text. Its part of that runs up to the next mark.
pub(super) struct Mark {
    /// In bytes.
    pub offset: usize,
    pub owner: BoxId,
    pub content: MarkContent,
}

#[derive(Clone, Copy)]
pub(super) enum MarkContent {
    /// A text, or the bidi controls around an inline box.
    Text,
    /// A box that stands in the text as one object replacement character.
    Object(ItemKind),
    /// An item that has no character, so that the text is shaped and broken as if it were not there.
    Empty(ItemKind),
}

pub(super) struct Collected {
    pub text: StyledText,
    pub marks: Vec<Mark>,
}

/// The content of a box of lines.
pub(super) fn collect(context: &Context<'_>, tree: &FragmentTree, lines: BoxId) -> Collected {
    let mut collector = Collector {
        context,
        tree,
        styled: StyledText {
            right_to_left: Some(tree[lines].style.text.direction == Direction::Rtl),
            ..StyledText::default()
        },
        marks: Vec::new(),
        drops_next_space: true,
    };
    collector.add_children(lines);

    Collected {
        text: collector.styled,
        marks: collector.marks,
    }
}

struct Collector<'a> {
    context: &'a Context<'a>,
    tree: &'a FragmentTree,
    styled: StyledText,
    marks: Vec<Mark>,
    /// A collapsible space is dropped after another one, and at the start of a line.
    drops_next_space: bool,
}

impl Collector<'_> {
    fn add_children(&mut self, parent: BoxId) {
        for &id in &self.tree[parent].children {
            let own = &self.tree[id];
            match &own.kind {
                Kind::Text(text) => self.add_text(id, text),
                Kind::Inline => self.add_inline_box(id),
                _ if own.position().is_out_of_flow() => {
                    self.mark(id, MarkContent::Empty(ItemKind::Positioned));
                }
                _ if own.is_floated() => self.mark(id, MarkContent::Empty(ItemKind::Float)),
                _ => self.add_object(id),
            }
        }
    }

    fn add_inline_box(&mut self, id: BoxId) {
        let controls = BidiControls::of(&self.tree[id].style);

        self.mark(id, MarkContent::Empty(ItemKind::BoxStart));
        self.add_controls(id, controls.opening);
        self.add_children(id);
        self.add_controls(id, controls.closing);
        self.mark(id, MarkContent::Empty(ItemKind::BoxEnd));

        // A marker ends in a space of its own, which a symbol's box holds.
        if self.tree[id].is_marker() && self.styled.text.ends_with([' ', OBJECT]) {
            self.drops_next_space = true;
        }
    }

    fn add_controls(&mut self, id: BoxId, controls: &str) {
        self.mark(id, MarkContent::Text);
        if !controls.is_empty() {
            self.styled.text.push_str(controls);
            self.end_span(id);
        }
    }

    fn add_object(&mut self, id: BoxId) {
        let own = &self.tree[id];
        let kind = if own.is_inline_level() {
            ItemKind::Atomic
        } else {
            ItemKind::Block
        };

        self.mark(id, MarkContent::Object(kind));
        self.styled.text.push(OBJECT);
        self.end_span(id);

        // What follows a block or a marker is at the start of a line.
        self.drops_next_space = kind == ItemKind::Block || own.is_marker();
    }

    fn add_text(&mut self, id: BoxId, source: &str) {
        let style = &self.tree[id].style.text;
        let keeps_newlines = style.white_space_collapse != WhiteSpaceCollapse::Collapse;
        let keeps_spaces = matches!(
            style.white_space_collapse,
            WhiteSpaceCollapse::Preserve | WhiteSpaceCollapse::BreakSpaces
        );

        self.mark(id, MarkContent::Text);
        let text = &mut self.styled.text;
        for character in source.chars() {
            let is_forced_break = character == '\n' && keeps_newlines;
            let is_collapsible = matches!(character, ' ' | '\t' | '\n' | '\r') && !keeps_spaces;

            if is_forced_break {
                text.push('\n');
            } else if is_collapsible {
                if !self.drops_next_space {
                    text.push(' ');
                }
            } else if character != SOFT_HYPHEN || style.hyphens != Hyphens::None {
                push_transformed(text, character, style.transform);
            }
            self.drops_next_space = is_collapsible || is_forced_break;
        }
        self.end_span(id);
    }

    fn mark(&mut self, owner: BoxId, content: MarkContent) {
        self.marks.push(Mark {
            offset: self.styled.text.len(),
            owner,
            content,
        });
    }

    /// Gives a box's style to the text that has none yet.
    fn end_span(&mut self, id: BoxId) {
        let style = &self.tree[id].style;
        let breaking = match style.text.word_break {
            WordBreak::BreakAll => Breaking::BreakAll,
            WordBreak::KeepAll => Breaking::KeepAll,
            _ => Breaking::Normal,
        };
        let text_style = self.context.text_style(style);
        self.styled.end_span(&text_style, breaking);
    }
}

pub(in crate::layout) fn push_transformed(
    text: &mut String,
    character: char,
    transform: TextTransform,
) {
    match transform {
        TextTransform::Uppercase => text.extend(character.to_uppercase()),
        TextTransform::Capitalize if !ends_in_word(text) => text.extend(character.to_uppercase()),
        TextTransform::Lowercase => text.extend(character.to_lowercase()),
        _ => text.push(character),
    }
}

fn ends_in_word(text: &str) -> bool {
    text.ends_with(|last: char| last.is_alphanumeric() || matches!(last, '\'' | '’'))
}

/// The characters around a box's text that have the effect of its `unicode-bidi` (the table in CSS
/// Writing Modes 3 §2.4.2).
pub(in crate::layout) struct BidiControls {
    pub opening: &'static str,
    pub closing: &'static str,
}

impl BidiControls {
    pub(in crate::layout) fn of(style: &Style) -> Self {
        let unicode_bidi = style.flow.unicode_bidi;
        let is_rtl = style.text.direction == Direction::Rtl;

        let opening = match unicode_bidi {
            UnicodeBidi::Normal => "",
            UnicodeBidi::Embed if is_rtl => "\u{202b}", // RLE
            UnicodeBidi::Embed => "\u{202a}",           // LRE
            UnicodeBidi::Isolate if is_rtl => "\u{2067}", // RLI
            UnicodeBidi::Isolate => "\u{2066}",         // LRI
            UnicodeBidi::BidiOverride if is_rtl => "\u{202e}", // RLO
            UnicodeBidi::BidiOverride => "\u{202d}",    // LRO
            UnicodeBidi::IsolateOverride if is_rtl => "\u{2068}\u{202e}", // FSI, RLO
            UnicodeBidi::IsolateOverride => "\u{2068}\u{202d}", // FSI, LRO
            UnicodeBidi::Plaintext => "\u{2068}",       // FSI
        };
        let closing = match unicode_bidi {
            UnicodeBidi::Normal => "",
            UnicodeBidi::Embed | UnicodeBidi::BidiOverride => "\u{202c}", // PDF
            UnicodeBidi::Isolate | UnicodeBidi::Plaintext => "\u{2069}",  // PDI
            UnicodeBidi::IsolateOverride => "\u{202c}\u{2069}",           // PDF, PDI
        };
        Self { opening, closing }
    }
}
