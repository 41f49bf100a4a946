//! The content of some lines as one shaped sequence, with its white space processed.

use multiplane_css::Style;
use multiplane_css::values::{
    Direction, TextTransform, TextWrapMode, UnicodeBidi, WhiteSpaceCollapse, WordBreak,
};

use crate::boxes::{BoxId, Kind};
use crate::layout::{Context, FragmentTree};
use crate::text::{Breaking, OBJECT, Shaped, StyledText};

/// The columns from one tab stop to the next.
const TAB: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Piece {
    /// The index of a cluster, and its first character.
    Cluster(usize, char),
    /// The start or the end of an inline box.
    Edge(bool),
    Atomic,
    /// A block inside an inline box.
    Block,
    Float,
    Positioned,
}

/// The least thing that a line is made of.
#[derive(Debug)]
pub(super) struct Unit {
    pub piece: Piece,
    pub owner: BoxId,
    /// A cluster's advance.
    pub advance: f32,
    pub level: u8,
    pub can_break_before: bool,
    pub must_break_before: bool,
    pub starts_grapheme: bool,
    /// Whether it takes no room at the end of a line.
    pub hangs: bool,
}

impl Unit {
    pub(super) fn is_content(&self) -> bool {
        match self.piece {
            Piece::Cluster(_, character) => character != '\n' && !is_bidi_control(character),
            piece => matches!(piece, Piece::Atomic | Piece::Block),
        }
    }
}

fn is_bidi_control(character: char) -> bool {
    matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[derive(Debug)]
pub(in crate::layout) struct Paragraph {
    pub(super) units: Vec<Unit>,
    pub(super) shaped: Shaped,
}

struct Collector<'a> {
    context: &'a Context<'a>,
    tree: &'a FragmentTree,
    text: StyledText,
    /// Where in the text each box comes. `None` is a text, or the marks around an inline box, and runs up to the next.
    marks: Vec<(usize, BoxId, Option<Piece>)>,
    /// Whether a collapsible space would be dropped here.
    after_space: bool,
}

impl Collector<'_> {
    fn end_span(&mut self, style: &Style) {
        let breaking = match style.text.word_break {
            WordBreak::BreakAll => Breaking::BreakAll,
            WordBreak::KeepAll => Breaking::KeepAll,
            _ => Breaking::Normal,
        };
        self.text
            .end_span(&self.context.text_style(style), breaking);
    }

    fn add(&mut self, id: BoxId, piece: Option<Piece>, text: &str) {
        self.marks.push((self.text.text.len(), id, piece));
        if !text.is_empty() {
            self.text.text.push_str(text);
            self.end_span(&self.tree[id].style);
        }
    }

    fn collect(&mut self, id: BoxId) {
        let own = &self.tree[id];
        match &own.kind {
            Kind::Text(text) => self.add_text(id, text),
            Kind::Inline => {
                let [before, after] = bidi_controls(&own.style);
                self.add(id, Some(Piece::Edge(true)), "");
                self.add(id, None, before);
                own.children.iter().for_each(|&child| self.collect(child));
                self.add(id, None, after);
                self.add(id, Some(Piece::Edge(false)), "");
            }
            _ if own.position().is_out_of_flow() => self.add(id, Some(Piece::Positioned), ""),
            _ if own.is_floated() => self.add(id, Some(Piece::Float), ""),
            _ => {
                self.after_space = !own.is_inline_level() || own.is_marker();
                self.add(
                    id,
                    Some(if own.is_inline_level() {
                        Piece::Atomic
                    } else {
                        Piece::Block
                    }),
                    OBJECT.encode_utf8(&mut [0; 4]),
                );
            }
        }
    }

    fn add_text(&mut self, id: BoxId, source: &str) {
        let style = &self.tree[id].style;
        let collapse = style.text.white_space_collapse;
        let keeps_spaces = matches!(
            collapse,
            WhiteSpaceCollapse::Preserve | WhiteSpaceCollapse::BreakSpaces
        );
        self.marks.push((self.text.text.len(), id, None));
        let text = &mut self.text.text;
        for character in source.chars() {
            let is_break = character == '\n' && collapse != WhiteSpaceCollapse::Collapse;
            let collapses = matches!(character, ' ' | '\t' | '\n' | '\r') && !keeps_spaces;
            let starts_word = || {
                text.chars()
                    .next_back()
                    .is_none_or(|last| !last.is_alphanumeric() && !matches!(last, '\'' | '’'))
            };
            match style.text.transform {
                _ if is_break => text.push('\n'),
                _ if collapses => text.extend((!self.after_space).then_some(' ')),
                _ if character == '\t' => {
                    let column = text
                        .chars()
                        .rev()
                        .take(1024)
                        .take_while(|&last| last != '\n')
                        .count();
                    text.extend(std::iter::repeat_n(' ', TAB - column % TAB));
                }
                TextTransform::Uppercase => text.extend(character.to_uppercase()),
                TextTransform::Capitalize if starts_word() => text.extend(character.to_uppercase()),
                TextTransform::Lowercase => text.extend(character.to_lowercase()),
                _ => text.push(character),
            }
            self.after_space = collapses || is_break;
        }
        self.end_span(style);
    }
}

/// The characters that have the effect of `unicode-bidi`, before and after a box's text.
fn bidi_controls(style: &Style) -> [&'static str; 2] {
    let (starts, end) = match style.flow.unicode_bidi {
        UnicodeBidi::Normal => ([""; 2], ""),
        UnicodeBidi::Embed => (["\u{202a}", "\u{202b}"], "\u{202c}"),
        UnicodeBidi::Isolate => (["\u{2066}", "\u{2067}"], "\u{2069}"),
        UnicodeBidi::BidiOverride => (["\u{202d}", "\u{202e}"], "\u{202c}"),
        UnicodeBidi::IsolateOverride => {
            (["\u{2068}\u{202d}", "\u{2068}\u{202e}"], "\u{202c}\u{2069}")
        }
        UnicodeBidi::Plaintext => (["\u{2068}"; 2], "\u{2069}"),
    };
    [
        starts[usize::from(style.text.direction == Direction::Rtl)],
        end,
    ]
}

impl Paragraph {
    pub(super) fn new(context: &Context<'_>, tree: &FragmentTree, lines: BoxId) -> Self {
        let text = StyledText {
            right_to_left: Some(tree[lines].style.text.direction == Direction::Rtl),
            ..StyledText::default()
        };
        let mut collector = Collector {
            context,
            tree,
            text,
            marks: Vec::new(),
            after_space: true,
        };
        tree[lines]
            .children
            .iter()
            .for_each(|&child| collector.collect(child));
        let line = match tree.parent_element(lines) {
            Some(parent) => tree[parent].markup.line,
            None => 1,
        };
        let shaped = if collector.text.text.is_empty() {
            Shaped::default()
        } else {
            context.shape(&collector.text, line)
        };

        let (mut units, mut clusters) = (
            Vec::<Unit>::with_capacity(shaped.clusters.len()),
            shaped.clusters.iter().enumerate().peekable(),
        );
        // Whether what came last allows a soft wrap after it, and whether it forces one.
        let (mut wraps, mut is_forced) = (false, false);
        for (index, &(_, owner, piece)) in collector.marks.iter().enumerate() {
            let end = collector
                .marks
                .get(index + 1)
                .map_or(usize::MAX, |mark| mark.0);
            let unit = |piece, level| Unit {
                piece,
                owner,
                advance: 0.0,
                level,
                can_break_before: false,
                must_break_before: false,
                starts_grapheme: false,
                hangs: false,
            };
            if let Some(piece @ (Piece::Edge(_) | Piece::Float | Piece::Positioned)) = piece {
                let level = if piece == Piece::Edge(true) {
                    clusters.peek().map(|next| next.1.level)
                } else {
                    units.last().map(|last| last.level)
                };
                let must_break_before =
                    piece != Piece::Edge(false) && std::mem::take(&mut is_forced);
                units.push(Unit {
                    must_break_before,
                    ..unit(piece, level.unwrap_or(shaped.paragraph_level))
                });
                continue;
            }
            let text = &tree[if piece.is_some() {
                tree[owner].parent.unwrap_or(lines)
            } else {
                owner
            }]
            .style
            .text;
            let keeps_spaces = text.white_space_collapse == WhiteSpaceCollapse::BreakSpaces
                || (text.white_space_collapse == WhiteSpaceCollapse::Preserve
                    && text.wrap_mode == TextWrapMode::NoWrap);
            while let Some((place, cluster)) =
                clusters.next_if(|next| (next.1.start as usize) < end)
            {
                let (piece, character) = (
                    piece.unwrap_or(Piece::Cluster(place, cluster.first_character)),
                    cluster.first_character,
                );
                let first = units.len()
                    - units
                        .iter()
                        .rev()
                        .take_while(|last| last.piece == Piece::Edge(true))
                        .count();
                units.push(Unit {
                    advance: if character == OBJECT {
                        0.0
                    } else {
                        cluster.advance
                    },
                    starts_grapheme: cluster.starts_grapheme
                        && text.wrap_mode == TextWrapMode::Wrap,
                    hangs: character == ' ' && !keeps_spaces,
                    must_break_before: is_forced || piece == Piece::Block,
                    ..unit(piece, cluster.level)
                });
                // A break goes before the boxes that start here.
                units[first].can_break_before =
                    cluster.can_break_before && wraps && character != '\n';
                (wraps, is_forced) = (text.wrap_mode == TextWrapMode::Wrap, character == '\n');
            }
        }
        Self { units, shaped }
    }
}
