//! Turns a paragraph into glyphs, with its bidi levels and the places where it may break.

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

use super::font::{Font, Instance};
use super::style::TextStyle;

/// Stands in the text for an atomic inline.
pub(crate) const OBJECT: char = '\u{fffc}';

/// A paragraph to be shaped.
#[derive(Clone, Debug, Default)]
pub(crate) struct StyledText {
    pub(crate) text: String,
    /// These cover the text, and none is empty. Kerning and ligatures stop at the end of each.
    pub(crate) spans: Vec<Span>,
    /// `None` takes the direction from the first strong character.
    pub(crate) right_to_left: Option<bool>,
}

#[derive(Clone, Debug)]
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
        match self.spans.last_mut() {
            Some(last) if last.end == end => {}
            Some(last) if last.style == *style && last.breaking == breaking => last.end = end,
            _ if end == 0 => {}
            _ => self.spans.push(Span {
                end,
                style: style.clone(),
                breaking,
            }),
        }
    }

    fn span_ranges(&self) -> impl Iterator<Item = (Range<usize>, &Span)> {
        let starts = std::iter::once(0).chain(self.spans.iter().map(|span| span.end));
        starts
            .zip(&self.spans)
            .map(|(start, span)| (start..span.end, span))
    }
}

/// A shaped paragraph, in logical order.
#[derive(Debug, Default)]
pub(crate) struct Shaped {
    pub(crate) clusters: Vec<Cluster>,
    pub(crate) glyphs: Vec<ShapedGlyph>,
    pub(crate) fonts: Vec<Font>,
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
        let mut characters = 0;
        let items = input.span_ranges().map(|(range, span)| {
            characters += input.text[range].chars().count() as u32;
            Item {
                char_end: characters,
                options: span.style.shape_options(),
            }
        });
        let style_indices = vec![0; self.analysis.char_info().len()];
        let mut chosen = Vec::new();
        let selector = Selector {
            input,
            chosen: &mut chosen,
            span: 0,
            current: None,
        };
        let (analysis, output) = (&self.analysis, &mut self.output);
        self.shaper.shape_text(
            &input.text,
            analysis,
            &style_indices,
            items,
            selector,
            false,
            output,
        );
        self.collect(input, &chosen)
    }

    fn analyze(&mut self, input: &StyledText) {
        let configure = |(range, span): (_, &Span)| {
            let word_break = match span.breaking {
                Breaking::Normal => return None,
                Breaking::BreakAll => WordBreak::BreakAll,
                Breaking::KeepAll => WordBreak::KeepAll,
            };
            Some((
                range,
                LineBreakConfig {
                    word_break,
                    ..LineBreakConfig::default()
                },
            ))
        };
        let line_break: Vec<_> = input.span_ranges().filter_map(configure).collect();
        let object = |(text_byte_start, _)| InlineObject {
            text_byte_start,
            break_before: Some(true),
            break_after: Some(true),
        };
        let inline_objects: Vec<_> = input.text.match_indices(OBJECT).map(object).collect();
        let options = AnalysisOptions {
            base_direction: match input.right_to_left {
                Some(true) => BaseDirection::Rtl,
                Some(false) => BaseDirection::Ltr,
                None => BaseDirection::Auto,
            },
            line_break: &line_break,
            break_spaces: &[],
            line_break_override: line_break
                .is_empty()
                .then_some(CHROMIUM_LINE_BREAK_OVERRIDE),
            inline_objects: &inline_objects,
        };
        let sources = AnalysisDataSources::default();
        self.analyzer
            .analyze(&input.text, &options, &mut self.analysis, &sources);
    }

    fn collect(&mut self, input: &StyledText, chosen: &[(usize, Arc<Instance>)]) -> Shaped {
        let mut shaped = Shaped {
            clusters: Vec::with_capacity(self.output.shaped_clusters().len()),
            glyphs: Vec::with_capacity(self.output.shaped_clusters().len()),
            fonts: Vec::new(),
            paragraph_level: self.analysis.paragraph_level().to_u8(),
        };
        for (index, run) in self.output.runs().iter().enumerate() {
            let run_start = run.range.byte_range.start;
            let style = &input.spans[input.spans.partition_point(|s| s.end <= run_start)].style;
            let choice = chosen
                .partition_point(|(start, _)| *start <= run_start)
                .saturating_sub(1);
            shaped.fonts.push(Font {
                instance: chosen[choice].1.clone(),
                size: run.font_size,
            });

            let slice = self.output.run_slice(index as u32);
            for (cluster, index) in slice
                .shaped_clusters()
                .iter()
                .zip(slice.shaped_clusters_range())
            {
                let start = slice.text_byte_at(cluster.chars_range().start);
                let first_character = input.text[start..].chars().next().unwrap_or_default();
                let is_invisible = first_character.is_control() || cluster.is_default_ignorable();
                let first_glyph = shaped.glyphs.len();
                for glyph in slice.shaped_cluster_glyphs(index).filter(|_| !is_invisible) {
                    if glyph.id == 0 {
                        self.missing.insert(first_character);
                    }
                    let parley_engine::Glyph { id, x, y, advance } = glyph;
                    shaped.glyphs.push(ShapedGlyph { id, advance, x, y });
                }
                let glyphs = &mut shaped.glyphs[first_glyph..];
                if let Some(last) = glyphs.last_mut().filter(|_| cluster.is_grapheme_start()) {
                    last.advance += style.spacing_after(first_character);
                }
                shaped.clusters.push(Cluster {
                    start: start as u32,
                    first_character,
                    advance: glyphs.iter().map(|glyph| glyph.advance).sum(),
                    glyphs: first_glyph as u32..shaped.glyphs.len() as u32,
                    font: shaped.fonts.len() as u32 - 1,
                    level: run.bidi_level.to_u8(),
                    starts_grapheme: cluster.is_grapheme_start(),
                    can_break_before: cluster.is_soft_wrap_opportunity_before(),
                });
            }
        }
        shaped
    }
}

/// Chooses a font for each grapheme.
struct Selector<'a> {
    input: &'a StyledText,
    /// Each change of font, with its byte offset.
    chosen: &'a mut Vec<(usize, Arc<Instance>)>,
    span: usize,
    current: Option<FontInstance>,
}

impl FontSelector for Selector<'_> {
    fn begin_segment(&mut self, segment: &Segment, _: &ShapeOptions<'_>) {
        let start = segment.range.byte_range.start;
        self.span = self.input.spans.partition_point(|span| span.end <= start);
    }

    fn select_font(
        &mut self,
        _: &Segment,
        _: &ShapeOptions<'_>,
        cluster: &mut CharCluster,
    ) -> Option<FontInstanceRef<'_>> {
        let stack = self.input.spans[self.span].style.stack();
        let base = cluster.chars().first()?.ch;
        let instance = if base.is_control() || base == OBJECT {
            None
        } else if cluster.chars().len() == 1 && base.is_ascii() {
            stack.find(|face| face.covers(base))
        } else {
            (stack.find(|face| cluster.calculate_coverage(|c| face.covers(c)).is_complete()))
                .or_else(|| stack.find(|face| face.covers(base)))
        };
        let instance = instance.unwrap_or_else(|| stack.primary());
        if self
            .chosen
            .last()
            .is_none_or(|(_, last)| !Arc::ptr_eq(last, instance))
        {
            self.chosen
                .push((cluster.range().start as usize, instance.clone()));
            self.current = Some(FontInstance {
                font: instance.data.clone(),
                synthesis: Default::default(),
            });
        }
        self.current.as_ref().map(FontInstance::as_ref)
    }
}

/// Puts `items` of one line, given in logical order, in left-to-right order (UAX #9, rule L2).
pub(crate) fn reorder_visually<T>(items: &mut [T], level: impl Fn(&T) -> u8) {
    let highest = items.iter().map(&level).max().unwrap_or(0);
    for floor in (1..=highest).rev() {
        items
            .split_mut(|item| level(item) < floor)
            .for_each(<[T]>::reverse);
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
