//! From placed letters to what is painted: runs of glyphs, their decorations and their shadows.

use kurbo::{Affine, BezPath, Point, Rect, Vec2};
use multiplane_css::values::Visibility;
use multiplane_geometry::sin_cos_degrees;
use multiplane_raster::{self as raster, Color, GlyphRun};

use super::{Letter, Line};
use crate::boxes::svg::{Paint, Painting, Paints, Span};
use crate::layout::decoration::{Baseline, DecorationLines};
use crate::layout::svg::element::Inside;
use crate::layout::svg::{Content, Shape, TextGroup, TextRun, outline};
use crate::limits::price;
use crate::style::{faded, used_color};

/// Letters that are no further apart than this, squared, follow each other with no gap.
const NO_GAP: f64 = 1e-12;

/// Letters of one span and font, side by side on one baseline.
struct Run {
    span: usize,
    /// From the run's own coordinates to user space. It turns and stretches, and does not move.
    frame: Affine,
    glyphs: GlyphRun,
    baseline: Baseline,
}

/// What a run is painted with.
#[derive(Clone, Copy)]
enum Ink {
    /// The paints of its spans, which refer to this bounding box.
    Own(Rect),
    Shadow(Color),
}

fn frame_of(letter: &Letter) -> Affine {
    let (sin, cos) = sin_cos_degrees(letter.degrees);
    let along = Vec2::new(cos, sin) * letter.stretch;
    Affine::new([along.x, along.y, -sin, cos, 0.0, 0.0])
}

fn continues(last: &Letter, next: &Letter) -> bool {
    let end = last.origin + (frame_of(last) * Point::new(last.advance, 0.0)).to_vec2();
    last.span == next.span
        && last.font == next.font
        && last.degrees == next.degrees
        && last.stretch == next.stretch
        && end.distance_squared(next.origin) < NO_GAP
}

impl Line<'_> {
    pub(super) fn into_content(mut self) -> Inside {
        self.letters.retain(|letter| !letter.is_hidden);
        let runs = self.letters.chunk_by(continues);
        let runs = Vec::from_iter(runs.map(|letters| self.run(letters)));

        let cells = runs.iter().map(|run| self.cell(run));
        let bounds = cells.reduce(|all, cell| all.union(cell));

        let mut painted = Vec::new();
        for in_one_span in runs.chunk_by(|a, b| a.span == b.span) {
            self.paint_span(in_one_span, bounds.unwrap_or_default(), &mut painted);
        }
        Inside {
            content: Content::Text(painted),
            bounds,
        }
    }

    fn run(&self, letters: &[Letter]) -> Run {
        let first = &letters[0];
        let frame = frame_of(first);
        let start = frame.inverse() * first.origin;

        let mut pen = start;
        let mut glyphs = Vec::new();
        for letter in letters {
            for glyph in &self.glyphs[letter.glyphs.clone()] {
                glyphs.push((glyph.id, pen + glyph.offset));
            }
            pen.x += letter.advance;
        }

        Run {
            span: first.span,
            frame,
            glyphs: first.font.run(glyphs),
            baseline: Baseline {
                start,
                width: pen.x - start.x,
            },
        }
    }

    /// The bounds of a run's glyph cells, in user space.
    fn cell(&self, run: &Run) -> Rect {
        let metrics = self.styles[run.span].metrics;
        let Baseline { start, width } = run.baseline;
        let cell = Rect::new(0.0, -metrics.ascent, width, metrics.descent) + start.to_vec2();
        run.frame.transform_rect_bbox(cell)
    }

    fn paint_span(&self, runs: &[Run], bounds: Rect, painted: &mut Vec<TextRun>) {
        let span = runs[0].span;
        let style = &*self.text.spans[span].style;
        if style.inherited.visibility != Visibility::Visible {
            return;
        }
        if self.scope.is_clip {
            painted.extend(runs.iter().map(|run| self.glyphs(run, Ink::Own(bounds))));
            return;
        }

        // The first shadow is on top.
        let mut layers = Vec::new();
        for shadow in style.text.shadow.iter().rev() {
            let color = used_color(&shadow.color, style);
            layers.push(TextRun::Group(Box::new(TextGroup {
                transform: Affine::translate(Vec2::new(shadow.x.into(), shadow.y.into())),
                deviation: f64::from(shadow.blur) / 2.0,
                ..TextGroup::of(self.decorated(runs, Ink::Shadow(color)))
            })));
        }
        layers.append(&mut self.decorated(runs, Ink::Own(bounds)));

        let opacity = self.styles[span].opacity;
        if opacity < 1.0 {
            let group = TextGroup::of(layers);
            painted.push(TextRun::Group(Box::new(TextGroup { opacity, ..group })));
        } else {
            painted.append(&mut layers);
        }
    }

    /// Runs of one span, between their underlines and the lines through them.
    fn decorated(&self, runs: &[Run], ink: Ink) -> Vec<TextRun> {
        let outer = |&inner: &usize| match self.text.spans[inner].parent {
            Some(parent) => self.styles[parent].decorator,
            None => self.text.outer_decorator.filter(|&outer| outer != inner),
        };
        let nearest = self.styles[runs[0].span].decorator;
        let decorators = Vec::from_iter(std::iter::successors(nearest, outer));

        let mut painted = Vec::new();
        let mut over = Vec::new();
        for &decorator in decorators.iter().rev() {
            let span = &self.text.spans[decorator];
            let ascent = self.styles[decorator].metrics.ascent;
            let scope = self.scope;
            let lines = DecorationLines::new(
                &span.style,
                ascent,
                scope.context.scale,
                scope.magnification,
            );

            for run in runs {
                if !scope.context.allowance.copies.spend(1) {
                    break;
                }
                let paint = |shape| self.outlines(shape, run.frame, span, ink);
                painted.extend(lines.behind_glyphs(run.baseline).into_iter().map(paint));
                over.extend(lines.over_glyphs(run.baseline).into_iter().map(paint));
            }
        }

        painted.extend(runs.iter().map(|run| self.glyphs(run, ink)));
        painted.append(&mut over);
        painted
    }

    fn glyphs(&self, run: &Run, ink: Ink) -> TextRun {
        let span = &self.text.spans[run.span];
        let paints = self.scope.with_context_colors(span.paints);
        let color = match (ink, paints.fill, paints.stroke) {
            (Ink::Own(_), Paint::Color(own), Paint::None) => {
                faded(own, span.style.painting.fill_opacity)
            }
            (Ink::Shadow(color), Paint::Color(_), Paint::None) => color,
            _ => return self.outlines(self.glyph_outlines(run).into(), run.frame, span, ink),
        };

        let glyphs = TextRun::Glyphs(run.glyphs.clone(), color);
        if run.frame == Affine::IDENTITY {
            return glyphs;
        }
        TextRun::Group(Box::new(TextGroup {
            transform: run.frame,
            ..TextGroup::of(vec![glyphs])
        }))
    }

    /// The outlines of a run's glyphs, which hold far more memory than the glyphs do.
    fn glyph_outlines(&self, run: &Run) -> BezPath {
        let meter = &self.scope.context.allowance.meter;
        if meter.is_stopped() {
            return BezPath::new();
        }

        let path = run.glyphs.to_path();
        meter.charge(path.elements().len() as u64 * price::OUTLINE_SEGMENT);
        path
    }

    /// A shape in a run's coordinates, filled and stroked as `span` says.
    fn outlines(&self, mut shape: raster::Shape, frame: Affine, span: &Span, ink: Ink) -> TextRun {
        if frame != Affine::IDENTITY {
            shape = (frame * outline(&shape)).into();
        }

        let (paints, bounds) = match ink {
            Ink::Own(bounds) => (span.paints, bounds),
            Ink::Shadow(color) => (silhouette(span.paints, color), Rect::ZERO),
        };
        let painting = Painting {
            paints,
            ..Painting::default()
        };
        TextRun::Outlines(Shape {
            parts: self.scope.parts(&shape, bounds, &span.style, &painting),
            outline: shape,
        })
    }
}

fn silhouette(paints: Paints, color: Color) -> Paints {
    let recolor = |paint| match paint {
        Paint::None => Paint::None,
        _ => Paint::Color(color),
    };
    Paints {
        fill: recolor(paints.fill),
        stroke: recolor(paints.stroke),
    }
}
