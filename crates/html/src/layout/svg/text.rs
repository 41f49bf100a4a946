//! SVG text: runs of glyphs on a straight baseline.

use kurbo::{Point, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{Baseline, Direction, TextAnchor, Visibility};
use multiplane_raster::GlyphRun;

use super::element::Inside;
use super::{Content, Scope, Shape, TextRun};
use crate::boxes::svg::{Paint, Painting, Span};
use crate::style::faded;
use crate::text::{Breaking, FontMetrics, StyledText, reorder_visually};

/// Glyphs of one span in one font, and the cell that they take.
struct Run<'a> {
    span: &'a Span,
    glyphs: GlyphRun,
    cell: Rect,
}

impl Scope<'_> {
    pub(super) fn text(&self, spans: &[Span]) -> Inside {
        // Each absolute position starts a chunk, which is anchored as a whole.
        let mut runs = Vec::new();
        let mut pen = Point::ZERO;
        for chunk in spans.chunk_by(|_, next| next.x.is_none() && next.y.is_none()) {
            self.add_chunk(chunk, &mut pen, &mut runs);
        }

        let cells = runs.iter().map(|run| run.cell);
        let bounds = cells.reduce(|all, cell| all.union(cell));
        let mut painted = Vec::new();
        for run in runs {
            if run.span.style.inherited.visibility == Visibility::Visible {
                painted.push(self.painted(run, bounds.unwrap_or_default()));
            }
        }
        Inside {
            content: Content::Text(painted),
            bounds,
        }
    }

    fn add_chunk<'s>(&self, chunk: &'s [Span], pen: &mut Point, runs: &mut Vec<Run<'s>>) {
        let first = &chunk[0];
        if let Some(x) = first.x {
            pen.x = x.resolve(self.viewport.width);
        }
        if let Some(y) = first.y {
            pen.y = y.resolve(self.viewport.height);
        }

        let first_run = runs.len();
        let start = pen.x + self.nudge(first).x;
        for span in chunk {
            if !span.text.is_empty() {
                *pen += self.nudge(span);
                self.add_span(span, pen, runs);
            }
        }

        let share_before_anchor =
            match (first.style.painting.text_anchor, first.style.text.direction) {
                (TextAnchor::Middle, _) => 0.5,
                (TextAnchor::Start, Direction::Ltr) | (TextAnchor::End, Direction::Rtl) => 0.0,
                _ => 1.0,
            };
        let shift = Vec2::new((start - pen.x) * share_before_anchor, 0.0);
        for run in &mut runs[first_run..] {
            run.cell = run.cell + shift;
            for (_, position) in &mut run.glyphs.glyphs {
                *position += shift;
            }
        }
    }

    /// `dx` and `dy`.
    fn nudge(&self, span: &Span) -> Vec2 {
        let mut nudge = Vec2::ZERO;
        if let Some(dx) = span.dx {
            nudge.x = dx.resolve(self.viewport.width);
        }
        if let Some(dy) = span.dy {
            nudge.y = dy.resolve(self.viewport.height);
        }
        nudge
    }

    fn add_span<'s>(&self, span: &'s Span, pen: &mut Point, runs: &mut Vec<Run<'s>>) {
        let text_style = self.context.text_style(&span.style);
        let mut text = StyledText {
            text: span.text.clone(),
            spans: Vec::new(),
            right_to_left: Some(span.style.text.direction == Direction::Rtl),
        };
        text.end_span(&text_style, Breaking::Normal);
        let shaped = self.context.shape(&text, span.line);

        let metrics = text_style.metrics();
        let baseline = pen.y + f64::from(baseline_drop(&span.style, &metrics));
        let top = baseline - f64::from(metrics.ascent);
        let bottom = baseline + f64::from(metrics.descent);

        let mut clusters = shaped.clusters.clone();
        reorder_visually(&mut clusters, |cluster| cluster.level);
        for in_one_font in clusters.chunk_by(|a, b| a.font == b.font) {
            let left = pen.x;
            let mut glyphs = Vec::new();
            for cluster in in_one_font {
                for glyph in shaped.glyphs_of(cluster) {
                    let x = pen.x + f64::from(glyph.x);
                    let y = baseline + f64::from(glyph.y);
                    glyphs.push((glyph.id, Point::new(x, y)));
                    pen.x += f64::from(glyph.advance);
                }
            }
            runs.push(Run {
                span,
                glyphs: shaped.fonts[in_one_font[0].font as usize].run(glyphs),
                cell: Rect::new(left, top, pen.x, bottom),
            });
        }
    }

    /// `bounds` is the bounding box of the whole `<text>`, which paint servers refer to.
    fn painted(&self, run: Run<'_>, bounds: Rect) -> TextRun {
        let Span { style, paints, .. } = run.span;
        if let (Paint::Color(color), Paint::None) = (paints.fill, paints.stroke) {
            return TextRun::Glyphs(run.glyphs, faded(color, style.painting.fill_opacity));
        }

        let outline = run.glyphs.to_path().into();
        let painting = Painting {
            paints: *paints,
            ..Painting::default()
        };
        let parts = self.parts(&outline, bounds, style, painting);
        TextRun::Outlines(Shape { outline, parts })
    }
}

/// How far the alphabetic baseline lies below the dominant one.
fn baseline_drop(style: &Style, metrics: &FontMetrics) -> f32 {
    match style.painting.dominant_baseline {
        Baseline::Auto | Baseline::Alphabetic => 0.0,
        Baseline::Middle => metrics.x_height / 2.0,
        Baseline::Central => (metrics.ascent - metrics.descent) / 2.0,
        Baseline::Mathematical => metrics.ascent / 2.0,
        Baseline::Hanging => metrics.ascent * 0.8,
        Baseline::TextTop => metrics.ascent,
        Baseline::TextBottom | Baseline::Ideographic => -metrics.descent,
    }
}
