//! Turns a paragraph into glyphs, with its bidi levels and the places where it may break.
//!
//! A paragraph is shaped once, whole and in logical order, before any line is known:
//!
//! 1. parley analyses the text for bidi levels, scripts, graphemes and break opportunities.
//! 2. It cuts the text into runs wherever the span, level, script or font changes, asking
//!    [`FontChooser`] for each grapheme's font, and shapes each run.
//!    Sizes and variations are fixed before fonts are chosen. So where a fallback font turns out to
//!    need others than the first font, the text is cut there and shaped once more.
//! 3. The runs are copied into a [`Shaped`], a flat list of clusters with spacing added, and with
//!    a [`HexBox`] for each character that its font lacks.
//!
//! Line layout then only adds up advances, and puts each line in order with [`reorder_visually`].

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use parlance::{BaseDirection, WordBreak};
use parley_engine::break_overrides::CHROMIUM_LINE_BREAK_OVERRIDE;
use parley_engine::itemize::{Item, Segment};
use parley_engine::shape::CharCluster;
use parley_engine::{
    Analysis, AnalysisDataSources, AnalysisOptions, Analyzer, FontInstance, FontInstanceRef,
    FontSelector, InlineObject, LineBreakConfig, ShapeOptions, ShapedText, Shaper,
};

use super::catalog::FontStack;
use super::font::{Font, FontMetrics, Instance};
use super::hex_box::HexBox;
use super::style::{Shaping, TextStyle};

/// Stands in the text for an atomic inline.
pub(crate) const OBJECT: char = '\u{fffc}';

/// The glyph that every font gives for a character that it lacks.
const NOTDEF: u32 = 0;

/// A paragraph to be shaped.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct StyledText {
    pub(crate) text: String,
    /// These cover the text, and none is empty. Kerning and ligatures stop at the end of each.
    pub(crate) spans: Vec<Span>,
    /// `None` takes the direction from the first strong character.
    pub(crate) right_to_left: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    /// A byte offset.
    pub(crate) end: usize,
    pub(crate) style: TextStyle,
    pub(crate) breaking: Breaking,
}

/// Where words may break: `word-break`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Breaking {
    #[default]
    Normal,
    BreakAll,
    KeepAll,
}

impl StyledText {
    /// Gives a style to the text that has been added since the last call. It is
    /// shaped together with the text before it if their styles are the same.
    pub(crate) fn end_span(&mut self, style: &TextStyle, breaking: Breaking) {
        let end = self.text.len();
        let start = match self.spans.last() {
            Some(last) => last.end,
            None => 0,
        };
        if start == end {
            return;
        }

        if let Some(last) = self.spans.last_mut()
            && last.style == *style
            && last.breaking == breaking
        {
            last.end = end;
        } else {
            self.spans.push(Span {
                end,
                style: style.clone(),
                breaking,
            });
        }
    }

    fn span_ranges(&self) -> impl Iterator<Item = (Range<usize>, &Span)> {
        let mut start = 0;
        self.spans.iter().map(move |span| {
            let range = start..span.end;
            start = span.end;
            (range, span)
        })
    }

    /// The style of the character at a byte offset.
    fn style_at(&self, offset: usize) -> &TextStyle {
        let index = self.spans.partition_point(|span| span.end <= offset);
        &self.spans[index].style
    }
}

/// A shaped paragraph, in logical order.
#[derive(Debug, Default)]
pub(crate) struct Shaped {
    pub(crate) clusters: Vec<Cluster>,
    pub(crate) glyphs: Vec<ShapedGlyph>,
    pub(crate) fonts: Vec<Font>,
    /// For each of `fonts`, its measurements, unless it is the first font of its text.
    pub(crate) fallback_metrics: Vec<Option<FontMetrics>>,
    pub(crate) paragraph_level: u8,
}

/// The least text that has glyphs of its own.
#[derive(Clone, Debug)]
pub(crate) struct Cluster {
    /// The byte offset of the first character.
    pub(crate) start: u32,
    pub(crate) first_character: char,
    /// Left to right.
    pub(crate) glyphs: Range<u32>,
    /// An index into [`Shaped::fonts`].
    pub(crate) font: u32,
    /// With letter and word spacing.
    pub(crate) advance: f32,
    /// The bidi embedding level: odd runs from right to left.
    pub(crate) level: u8,
    pub(crate) starts_grapheme: bool,
    pub(crate) can_break_before: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ShapedGlyph {
    pub(crate) id: u32,
    pub(crate) advance: f32,
    /// The offset from the pen, with y pointing down.
    pub(crate) x: f32,
    pub(crate) y: f32,
}

impl ShapedGlyph {
    fn hex_box(character: char, font: &Font) -> Self {
        let hex_box = HexBox(character);
        Self {
            id: hex_box.glyph(),
            advance: font.instance.advance_of(hex_box) * font.size,
            x: 0.0,
            y: 0.0,
        }
    }
}

impl Shaped {
    pub(crate) fn glyphs_of(&self, cluster: &Cluster) -> &[ShapedGlyph] {
        &self.glyphs[cluster.glyphs.start as usize..cluster.glyphs.end as usize]
    }
}

/// The shaping engine, with the buffers and plans that it keeps between paragraphs.
#[derive(Default)]
pub(super) struct TextShaper {
    analyzer: Analyzer,
    analysis: Analysis,
    shaper: Shaper,
    output: ShapedText,
    /// The characters for which no font had a glyph.
    pub(super) missing: BTreeSet<char>,
}

impl TextShaper {
    pub(super) fn shape(&mut self, input: &StyledText) -> Shaped {
        self.analyze(input);
        let assumed = stretches(input, &[]);
        let mut font_changes = self.shape_runs(input, &assumed);

        let actual = stretches(input, &font_changes);
        if actual != assumed {
            font_changes = self.shape_runs(input, &actual);
        }

        let cluster_count = self.output.shaped_clusters().len();
        let mut shaped = Shaped {
            clusters: Vec::with_capacity(cluster_count),
            glyphs: Vec::with_capacity(cluster_count),
            fonts: Vec::new(),
            fallback_metrics: Vec::new(),
            paragraph_level: self.analysis.paragraph_level().to_u8(),
        };
        for run_index in 0..self.output.runs().len() {
            self.copy_run(run_index, input, &font_changes, &mut shaped);
        }
        shaped
    }

    fn analyze(&mut self, input: &StyledText) {
        let mut line_break = Vec::new();
        for (range, span) in input.span_ranges() {
            let word_break = match span.breaking {
                Breaking::Normal => continue,
                Breaking::BreakAll => WordBreak::BreakAll,
                Breaking::KeepAll => WordBreak::KeepAll,
            };
            let config = LineBreakConfig {
                word_break,
                ..LineBreakConfig::default()
            };
            line_break.push((range, config));
        }

        // Chromium's table for pairs of ASCII characters would overrule `word-break`.
        let line_break_override = if line_break.is_empty() {
            Some(CHROMIUM_LINE_BREAK_OVERRIDE)
        } else {
            None
        };

        let mut inline_objects = Vec::new();
        for (text_byte_start, _) in input.text.match_indices(OBJECT) {
            inline_objects.push(InlineObject {
                text_byte_start,
                break_before: Some(true),
                break_after: Some(true),
            });
        }

        let base_direction = match input.right_to_left {
            Some(true) => BaseDirection::Rtl,
            Some(false) => BaseDirection::Ltr,
            None => BaseDirection::Auto,
        };
        let options = AnalysisOptions {
            base_direction,
            line_break: &line_break,
            break_spaces: &[],
            line_break_override,
            inline_objects: &inline_objects,
        };
        let sources = AnalysisDataSources::default();
        self.analyzer
            .analyze(&input.text, &options, &mut self.analysis, &sources);
    }

    /// Fills `self.output`, and returns the fonts that were chosen for it.
    fn shape_runs(&mut self, input: &StyledText, stretches: &[Stretch<'_>]) -> Vec<FontChange> {
        // parley counts characters where a span counts bytes.
        let mut char_end = 0;
        let items = stretches.iter().map(|stretch| {
            char_end += input.text[stretch.range.clone()].chars().count() as u32;
            Item {
                char_end,
                options: stretch.shaping.options(),
            }
        });

        // The items carry the styles, so parley's own index of them is not used.
        let style_indices = vec![0; self.analysis.char_info().len()];

        let mut font_changes = Vec::new();
        let chooser = FontChooser {
            input,
            changes: &mut font_changes,
            stack: None,
            current: None,
        };
        self.shaper.shape_text(
            &input.text,
            &self.analysis,
            &style_indices,
            items,
            chooser,
            false,
            &mut self.output,
        );
        font_changes
    }

    /// Appends one run of `self.output` to `shaped`.
    fn copy_run(
        &mut self,
        run_index: usize,
        input: &StyledText,
        font_changes: &[FontChange],
        shaped: &mut Shaped,
    ) {
        let run = &self.output.runs()[run_index];
        let run_start = run.range.byte_range.start;
        let style = input.style_at(run_start);

        let changes_so_far = font_changes.partition_point(|change| change.start <= run_start);
        let change = &font_changes[changes_so_far.saturating_sub(1)];
        let font = Font {
            instance: change.instance.clone(),
            size: run.font_size,
        };
        let font_index = shaped.fonts.len() as u32;

        let slice = self.output.run_slice(run_index as u32);
        for (cluster_index, cluster) in slice.shaped_clusters_range().zip(slice.shaped_clusters()) {
            let start = slice.text_byte_at(cluster.chars_range().start);
            let first_character = input.text[start..].chars().next().unwrap_or_default();
            let first_glyph = shaped.glyphs.len();

            let is_invisible = first_character.is_control() || cluster.is_default_ignorable();
            let mut lacks_glyphs = false;
            if !is_invisible {
                for glyph in slice.shaped_cluster_glyphs(cluster_index) {
                    let parley_engine::Glyph { id, x, y, advance } = glyph;
                    if id == NOTDEF {
                        lacks_glyphs = true;
                    } else {
                        shaped.glyphs.push(ShapedGlyph { id, advance, x, y });
                    }
                }
            }

            // Where shaping reorders marks, one cluster has several characters.
            if lacks_glyphs {
                for character in slice.characters_in(cluster.chars_range()) {
                    let offset = character.text_byte_start as usize;
                    let code = input.text[offset..].chars().next().unwrap_or_default();
                    if !character.flags.is_default_ignorable() && !font.instance.has_glyph(code) {
                        self.missing.insert(code);
                        shaped.glyphs.push(ShapedGlyph::hex_box(code, &font));
                    }
                }
            }

            // Spacing is added once for each grapheme, however many clusters it has.
            let glyphs = &mut shaped.glyphs[first_glyph..];
            if cluster.is_grapheme_start()
                && let Some(last) = glyphs.last_mut()
            {
                last.advance += style.spacing_after(first_character);
            }

            shaped.clusters.push(Cluster {
                start: start as u32,
                first_character,
                advance: glyphs.iter().map(|glyph| glyph.advance).sum(),
                glyphs: first_glyph as u32..shaped.glyphs.len() as u32,
                font: font_index,
                level: run.bidi_level.to_u8(),
                starts_grapheme: cluster.is_grapheme_start(),
                can_break_before: cluster.is_soft_wrap_opportunity_before(),
            });
        }

        let mut fallback_metrics = None;
        if !Arc::ptr_eq(&font.instance, style.stack().primary()) {
            fallback_metrics = Some(font.metrics());
        }
        shaped.fallback_metrics.push(fallback_metrics);
        shaped.fonts.push(font);
    }
}

/// Some of a span's text, all of which is shaped alike.
#[derive(PartialEq)]
struct Stretch<'a> {
    range: Range<usize>,
    shaping: Shaping<'a>,
}

/// Cuts the spans wherever a change of font needs another shaping. With no changes, each span is
/// taken to be in its first font.
fn stretches<'a>(input: &'a StyledText, changes: &'a [FontChange]) -> Vec<Stretch<'a>> {
    let mut stretches = Vec::with_capacity(input.spans.len());
    let mut changes = changes.iter().peekable();
    let mut current = None;

    for (mut range, Span { style, .. }) in input.span_ranges() {
        while let Some(change) = changes.next_if(|change| change.start <= range.start) {
            current = Some(&change.instance);
        }
        let mut shaping = style.shaping(current.unwrap_or_else(|| style.stack().primary()));

        while let Some(change) = changes.next_if(|change| change.start < range.end) {
            current = Some(&change.instance);
            let next = style.shaping(&change.instance);
            if next != shaping {
                stretches.push(Stretch {
                    range: range.start..change.start,
                    shaping: std::mem::replace(&mut shaping, next),
                });
                range.start = change.start;
            }
        }
        stretches.push(Stretch { range, shaping });
    }
    stretches
}

/// The font of the text from a byte offset on.
struct FontChange {
    start: usize,
    instance: Arc<Instance>,
}

/// Chooses a font for each grapheme, and records its choices, since parley's runs know only a
/// font's bytes.
struct FontChooser<'a> {
    input: &'a StyledText,
    changes: &'a mut Vec<FontChange>,
    /// The faces of the segment that is being shaped.
    stack: Option<&'a FontStack>,
    /// The last choice, as parley wants it.
    current: Option<FontInstance>,
}

impl FontSelector for FontChooser<'_> {
    fn begin_segment(&mut self, segment: &Segment, _: &ShapeOptions<'_>) {
        let style = self.input.style_at(segment.range.byte_range.start);
        self.stack = Some(style.stack());
    }

    fn select_font(
        &mut self,
        _: &Segment,
        _: &ShapeOptions<'_>,
        grapheme: &mut CharCluster,
    ) -> Option<FontInstanceRef<'_>> {
        let stack = self.stack?;
        let instance = font_with_glyphs(stack, grapheme).unwrap_or_else(|| stack.primary());

        let is_unchanged = match self.changes.last() {
            Some(last) => Arc::ptr_eq(&last.instance, instance),
            None => false,
        };
        if !is_unchanged {
            self.changes.push(FontChange {
                start: grapheme.range().start as usize,
                instance: instance.clone(),
            });
            self.current = Some(FontInstance {
                font: instance.data.clone(),
                synthesis: Default::default(),
            });
        }
        self.current.as_ref().map(FontInstance::as_ref)
    }
}

/// The first font that has a whole grapheme, or else the first that has its base character
/// (CSS Fonts 4 §5.3).
fn font_with_glyphs<'a>(
    stack: &'a FontStack,
    grapheme: &mut CharCluster,
) -> Option<&'a Arc<Instance>> {
    let base = grapheme.chars().first()?.ch;

    // These draw nothing, and a search for their glyphs would load every face.
    if base.is_control() || base == OBJECT {
        return None;
    }

    // Any other grapheme may have marks, or a composed or decomposed form that a font does have.
    let is_plain_ascii = grapheme.chars().len() == 1 && base.is_ascii();
    if !is_plain_ascii {
        let whole = stack.find(|face| {
            let coverage = grapheme.calculate_coverage(|character| face.covers(character));
            coverage.is_complete()
        });
        if whole.is_some() {
            return whole;
        }
    }

    stack.find(|face| face.covers(base))
}

/// Puts `items` of one line, given in logical order, in left-to-right order (UAX #9, rule L2).
pub(crate) fn reorder_visually<T>(items: &mut [T], level: impl Fn(&T) -> u8) {
    let highest = items.iter().map(&level).max().unwrap_or(0);
    for floor in (1..=highest).rev() {
        for run in items.split_mut(|item| level(item) < floor) {
            run.reverse();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_right_to_left_text_keep_their_order() {
        let mut line = [('a', 0), ('B', 1), ('1', 2), ('2', 2), ('C', 1), ('d', 0)];
        reorder_visually(&mut line, |&(_, level)| level);
        assert_eq!(
            String::from_iter(line.map(|(character, _)| character)),
            "aC12Bd"
        );
    }
}
