//! SVG text: runs on a straight baseline.

use std::collections::VecDeque;
use std::sync::Arc;

use kurbo::{Point, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{Baseline, Direction, Paint, TextAnchor, Visibility};
use multiplane_raster::GlyphRun;

use super::server::faded;
use super::{Mode, Scope, attributes};
use crate::WarningKind;
use crate::dom::NodeId;
use crate::paint::{Canvas, color};
use crate::resource::lock;
use crate::text::{Breaking, StyledText, reorder_visually};

/// Glyphs in one style and font, and the cell that they take.
struct Run {
    style: Arc<Style>,
    glyphs: GlyphRun,
    cell: Rect,
}

/// A piece of text, and what the attributes before it asked for.
struct Span {
    node: NodeId,
    style: Arc<Style>,
    text: String,
    /// `x`, `y`, `dx` and `dy`.
    position: [Option<f64>; 4],
}

impl Scope<'_> {
    fn spans(
        &self,
        node: NodeId,
        style: &Arc<Style>,
        positions: &mut [VecDeque<f64>; 4],
        spans: &mut Vec<Span>,
    ) {
        let document = self.view.document;
        for (index, (name, queue)) in ["x", "y", "dx", "dy"]
            .into_iter()
            .zip(&mut *positions)
            .enumerate()
        {
            let whole = [self.viewport.width, self.viewport.height][index % 2];
            let items = self.attribute(node, name).unwrap_or("").split([' ', ',']);
            // An element's own numbers come before what is left of its parent's.
            let own: Vec<_> = items
                .filter_map(|text| attributes::length(text, whole, style.font.size.into()))
                .collect();
            queue.drain(..own.len().min(queue.len()));
            own.into_iter()
                .rev()
                .for_each(|value| queue.push_front(value));
        }
        for name in [
            "rotate",
            "textLength",
            "alignment-baseline",
            "baseline-shift",
            "text-decoration",
        ]
        .into_iter()
        .filter(|name| self.attribute(node, name).is_some())
        {
            self.view.warn(
                WarningKind::Unsupported,
                node,
                format!("`{name}` on text is not supported and was ignored (see docs/support.md)"),
            );
        }
        for child in document.children(node) {
            if let Some(source) = document.text(child) {
                let mut after_space = spans.last().is_none_or(|last| last.text.ends_with(' '));
                let spaces = source.chars().map(|character| {
                    if character.is_ascii_whitespace() {
                        ' '
                    } else {
                        character
                    }
                });
                let text: String = spaces
                    .filter(|&character| {
                        !(std::mem::replace(&mut after_space, character == ' ') && character == ' ')
                    })
                    .collect();
                let mut rest = &text[..];
                while let Some(first) = rest.chars().next() {
                    let position = positions.each_mut().map(VecDeque::pop_front);
                    let is_last = positions.iter().all(VecDeque::is_empty);
                    let piece;
                    (piece, rest) = rest.split_at(if is_last {
                        rest.len()
                    } else {
                        first.len_utf8()
                    });
                    spans.push(Span {
                        node,
                        style: style.clone(),
                        text: piece.into(),
                        position,
                    });
                }
            } else if matches!(document.svg_name(child), Some("tspan" | "a"))
                && let Some(own) = self.style(child)
            {
                self.inside(&own).spans(child, &own, positions, spans);
            }
        }
    }

    fn runs(&self, node: NodeId, style: &Style) -> Vec<Run> {
        let (mut spans, mut runs, mut pen) = (Vec::new(), Vec::new(), Point::ZERO);
        self.spans(
            node,
            &Arc::new(style.clone()),
            &mut Default::default(),
            &mut spans,
        );
        spans
            .last_mut()
            .into_iter()
            .for_each(|last| last.text.truncate(last.text.trim_end_matches(' ').len()));
        // Each absolute position starts a chunk, which is anchored as a whole.
        for chunk in spans.chunk_by(|_, next| next.position[0].or(next.position[1]).is_none()) {
            pen = Point::new(
                chunk[0].position[0].unwrap_or(pen.x),
                chunk[0].position[1].unwrap_or(pen.y),
            );
            let (first, start) = (runs.len(), pen.x + chunk[0].position[2].unwrap_or(0.0));
            for span in chunk.iter().filter(|span| !span.text.is_empty()) {
                pen += Vec2::new(
                    span.position[2].unwrap_or(0.0),
                    span.position[3].unwrap_or(0.0),
                );
                self.shape_span(span, &mut pen, &mut runs);
            }
            let share = match (
                chunk[0].style.painting.text_anchor,
                chunk[0].style.text.direction,
            ) {
                (TextAnchor::Middle, _) => 0.5,
                (TextAnchor::Start, Direction::Ltr) | (TextAnchor::End, Direction::Rtl) => 0.0,
                _ => 1.0,
            };
            let shift = Vec2::new((start - pen.x) * share, 0.0);
            for run in &mut runs[first..] {
                run.cell = run.cell + shift;
                run.glyphs
                    .glyphs
                    .iter_mut()
                    .for_each(|glyph| glyph.1 += shift);
            }
        }
        runs
    }

    fn shape_span(&self, span: &Span, pen: &mut Point, runs: &mut Vec<Run>) {
        let text_style = lock(&self.view.frame.fonts).style(&span.style);
        let mut text = StyledText {
            text: span.text.clone(),
            spans: Vec::new(),
            right_to_left: Some(span.style.text.direction == Direction::Rtl),
        };
        text.end_span(&text_style, Breaking::Normal);
        let (shaped, metrics) = (self.view.shape(&text, span.node), text_style.metrics());
        let drop = match span.style.painting.dominant_baseline {
            Baseline::Auto | Baseline::Alphabetic => 0.0,
            Baseline::Middle => metrics.x_height / 2.0,
            Baseline::Central => (metrics.ascent - metrics.descent) / 2.0,
            Baseline::Mathematical => metrics.ascent / 2.0,
            Baseline::Hanging => metrics.ascent * 0.8,
            Baseline::TextTop => metrics.ascent,
            Baseline::TextBottom | Baseline::Ideographic => -metrics.descent,
        };
        let (mut clusters, baseline) = (shaped.clusters.clone(), pen.y + f64::from(drop));
        reorder_visually(&mut clusters, |cluster| cluster.level);
        for clusters in clusters.chunk_by(|a, b| a.font == b.font) {
            let (start, mut glyphs) = (pen.x, Vec::new());
            for glyph in clusters
                .iter()
                .flat_map(|cluster| shaped.glyphs_of(cluster))
            {
                glyphs.push((
                    glyph.id,
                    Point::new(pen.x + f64::from(glyph.x), baseline + f64::from(glyph.y)),
                ));
                pen.x += f64::from(glyph.advance);
            }
            let cell = Rect::new(
                start,
                baseline - f64::from(metrics.ascent),
                pen.x,
                baseline + f64::from(metrics.descent),
            );
            runs.push(Run {
                style: span.style.clone(),
                glyphs: shaped.fonts[clusters[0].font as usize].run(glyphs),
                cell,
            });
        }
    }

    pub(super) fn text_bounds(&self, node: NodeId, style: &Style) -> Option<Rect> {
        bounds(&self.runs(node, style))
    }

    pub(super) fn text(&self, node: NodeId, style: &Style, canvas: &mut Canvas) {
        let runs = self.runs(node, style);
        let bounds = bounds(&runs).unwrap_or_default();
        for Run { style, glyphs, .. } in runs
            .iter()
            .filter(|run| run.style.inherited.visibility == Visibility::Visible)
        {
            match (&style.painting.fill, &style.painting.stroke, self.mode) {
                (Paint::Color(own), Paint::None, Mode::Paint) => canvas.picture.glyphs(
                    glyphs,
                    faded(color(*own, style), style.painting.fill_opacity),
                ),
                _ => self.fill_and_stroke(
                    node,
                    &glyphs.to_path().into(),
                    bounds,
                    style,
                    self.to_root,
                    canvas,
                ),
            }
        }
    }
}

fn bounds(runs: &[Run]) -> Option<Rect> {
    runs.iter().map(|run| run.cell).reduce(|a, b| a.union(b))
}
