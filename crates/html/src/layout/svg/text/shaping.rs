//! From characters to letters, one chunk at a time.

use std::ops::Range;

use kurbo::{Point, Vec2};
use multiplane_css::values::Direction;

use super::{Chunk, Glyph, Letter, Line};
use crate::layout::inline::{BidiControls, push_transformed};
use crate::text::{Breaking, Cluster, Shaped, StyledText, reorder_visually};

/// A chunk as the shaper takes it.
struct Source {
    styled: StyledText,
    /// The byte offset of each character. Bidi controls and changes of case lie between them.
    offsets: Vec<usize>,
    /// The spans whose `unicode-bidi` is in force, outermost first.
    embeddings: Vec<usize>,
}

/// The clusters that make one letter.
struct Grapheme<'a> {
    clusters: &'a [Cluster],
    characters: Range<usize>,
}

impl Line<'_> {
    pub(super) fn shape(&mut self) {
        let count = self.text.characters.len();
        let mut start = 0;
        for end in 1..=count {
            if end == count || self.starts_chunk(end) {
                self.shape_chunk(start..end);
                start = end;
            }
        }
    }

    fn starts_chunk(&self, index: usize) -> bool {
        let character = &self.text.characters[index];
        let previous = &self.text.characters[index - 1];
        let is_placed = match &character.position {
            Some(position) => position.x.is_some() || position.y.is_some(),
            None => false,
        };
        is_placed || self.styles[character.span].path != self.styles[previous.span].path
    }

    fn shape_chunk(&mut self, characters: Range<usize>) {
        let source = self.source(characters.clone());
        let first_span = &self.text.spans[self.text.characters[characters.start].span];
        let shaped = self.scope.context.shape(&source.styled, first_span.line);

        let mut graphemes = Vec::<Grapheme<'_>>::new();
        let is_same_letter =
            |last: &Cluster, next: &Cluster| !next.starts_grapheme && next.font == last.font;
        for clusters in shaped.clusters.chunk_by(is_same_letter) {
            let offset = clusters[0].start as usize;
            let begun = source.offsets.partition_point(|&start| start <= offset);
            let first = characters.start + begun.saturating_sub(1);

            // Where one character has become several letters, the last of them stands for it.
            if let Some(last) = graphemes.last_mut() {
                last.characters.end = first;
            }
            graphemes.push(Grapheme {
                clusters,
                characters: first..characters.end,
            });
        }
        reorder_visually(&mut graphemes, |grapheme| grapheme.clusters[0].level);

        let first_letter = self.letters.len();
        for grapheme in graphemes {
            self.add_letter(grapheme, &shaped);
        }
        if self.letters.len() > first_letter {
            self.chunks.push(Chunk {
                first_character: characters.start,
                letters: first_letter..self.letters.len(),
            });
        }
    }

    fn source(&self, characters: Range<usize>) -> Source {
        let direction = self.text.spans[0].style.text.direction;
        let mut source = Source {
            styled: StyledText {
                right_to_left: Some(direction == Direction::Rtl),
                ..StyledText::default()
            },
            offsets: Vec::with_capacity(characters.len()),
            embeddings: Vec::new(),
        };

        for in_one_span in self.text.characters[characters].chunk_by(|a, b| a.span == b.span) {
            let span = in_one_span[0].span;
            let style = &self.text.spans[span].style;
            self.embed(span, &mut source);

            for character in in_one_span {
                source.offsets.push(source.styled.text.len());
                push_transformed(
                    &mut source.styled.text,
                    character.code,
                    style.text.transform,
                );
            }
            let text_style = self.scope.context.text_style(style);
            source.styled.end_span(&text_style, Breaking::Normal);
        }
        source
    }

    /// Closes the embeddings that `span` is outside, and opens those that it is inside.
    fn embed(&self, span: usize, source: &mut Source) {
        let outer = |&inner: &usize| self.styles[self.text.spans[inner].parent?].embedding;
        let mut wanted = Vec::from_iter(std::iter::successors(self.styles[span].embedding, outer));
        wanted.reverse();

        let pairs = source.embeddings.iter().zip(&wanted);
        let kept = pairs.take_while(|(open, wanted)| open == wanted).count();
        let controls = |&span: &usize| BidiControls::of(&self.text.spans[span].style);

        let text = &mut source.styled.text;
        for open in source.embeddings[kept..].iter().rev() {
            text.push_str(controls(open).closing);
        }
        for entered in &wanted[kept..] {
            text.push_str(controls(entered).opening);
        }
        source.embeddings = wanted;
    }

    fn add_letter(&mut self, grapheme: Grapheme<'_>, shaped: &Shaped) {
        let mut clusters = Vec::from_iter(grapheme.clusters);
        reorder_visually(&mut clusters, |cluster| cluster.level);

        let first_glyph = self.glyphs.len();
        let mut advance = 0.0;
        for glyph in clusters.iter().flat_map(|one| shaped.glyphs_of(one)) {
            let offset = Vec2::new(advance + f64::from(glyph.x), glyph.y.into());
            self.glyphs.push(Glyph {
                id: glyph.id,
                offset,
            });
            advance += f64::from(glyph.advance);
        }

        self.letters.push(Letter {
            span: self.text.characters[grapheme.characters.start].span,
            characters: grapheme.characters,
            font: shaped.fonts[clusters[0].font as usize].clone(),
            glyphs: first_glyph..self.glyphs.len(),
            origin: Point::ZERO,
            advance,
            stretch: 1.0,
            degrees: 0.0,
            is_hidden: false,
        });
    }
}
