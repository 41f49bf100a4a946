//! Text, in the order of CSS Text Decoration 3 §5.1: shadows, underlines and overlines, glyphs,
//! and then lines through them.

use kurbo::{Affine, Join, Point, Stroke, Vec2};
use multiplane_css::Style;
use multiplane_css::values::DecorationLine;
use multiplane_raster::{Color, Effects, Filter, GlyphRun, Picture, PictureBuilder, Shape};

use super::{Canvas, Painter, work};
use crate::boxes::{BoxId, Kind};
use crate::layout::decoration::{Baseline, DecorationLines};
use crate::layout::snap;
use crate::style::used_color;

struct TextDecoration {
    lines: DecorationLines,
    color: Color,
}

impl Painter<'_> {
    pub(super) fn text(&self, id: BoxId, canvas: &mut Canvas) {
        if !self.is_visible(id) {
            return;
        }
        let style = &*self.tree[id].style;

        // The first shadow is on top.
        for shadow in style.text.shadow.iter().rev() {
            let mut silhouette = PictureBuilder::new();
            self.decorated_text(id, Some(used_color(&shadow.color, style)), &mut silhouette);

            let mut effects = Effects::default();
            if shadow.blur > 0.0 {
                let deviation = f64::from(shadow.blur) / 2.0;
                effects.filters.push(Filter::Blur(deviation));
            }
            let offset = Affine::translate(Vec2::new(shadow.x.into(), shadow.y.into()));
            canvas.picture.group(silhouette.finish(), offset, effects);
        }

        self.decorated_text(id, None, &mut canvas.picture);
    }

    /// All the text inside a box, for `background-clip: text`.
    pub(super) fn text_mask(&self, id: BoxId) -> Picture {
        let mut builder = PictureBuilder::new();
        let mut waiting = vec![id];
        while let Some(id) = waiting.pop() {
            waiting.extend(&self.tree[id].children);
            if matches!(self.tree[id].kind, Kind::Text(_) | Kind::Lines)
                && self.is_visible(id)
                && self.context.meter.charge(work::of_copy(&self.tree[id]))
            {
                self.decorated_text(id, Some(Color::BLACK), &mut builder);
            }
        }
        builder.finish()
    }

    /// Draws a text and its decorations, in their own colours or all in one.
    fn decorated_text(&self, id: BoxId, one_color: Option<Color>, builder: &mut PictureBuilder) {
        let own = &self.tree[id];
        let corner = own.lines_origin - self.space.origin;
        let decorations = self.text_decorations(id, one_color);

        for fragment in &own.line_fragments {
            let Some(mut run) = fragment.glyphs.clone() else {
                continue;
            };
            let start = Point::new(
                corner.x + fragment.rect.x0,
                snap(corner.y + fragment.baseline, self.context.scale),
            );
            for (_, origin) in &mut run.glyphs {
                *origin += start.to_vec2();
            }
            let baseline = Baseline {
                start,
                width: fragment.rect.width(),
            };

            for decoration in &decorations {
                let work = work::of_decoration_lines(&decoration.lines, baseline);
                if !self.context.meter.charge(work) {
                    return;
                }
                for shape in decoration.lines.behind_glyphs(baseline) {
                    builder.fill(shape, decoration.color);
                }
            }
            let work = paint_glyphs(&run, &own.style, one_color, builder);
            if work > 0 && !self.context.meter.charge(work) {
                return;
            }
            for decoration in &decorations {
                for shape in decoration.lines.over_glyphs(baseline) {
                    builder.fill(shape, decoration.color);
                }
            }
        }
    }

    /// The decorations that reach a text from the boxes around it, outermost first (§2.1).
    fn text_decorations(&self, id: BoxId, one_color: Option<Color>) -> Vec<TextDecoration> {
        let mut decorations = Vec::new();
        for ancestor in self.tree.ancestors(id) {
            let own = &self.tree[ancestor];
            if own.style.decoration.line != DecorationLine::default() {
                let style = &*own.style;
                decorations.push(TextDecoration {
                    lines: DecorationLines::new(
                        style,
                        own.font_ascent.into(),
                        self.context.scale,
                        1.0,
                    )
                    .with_descent(&own.style, own.font_descent.into()),
                    color: one_color.unwrap_or(used_color(&style.decoration.color, style)),
                });
            }

            // None from further out enters a box that is out of the flow, or an atomic inline.
            let is_atomic = own.is_inline_level() && !matches!(own.kind, Kind::Inline);
            if is_atomic || !own.is_in_flow() {
                break;
            }
        }
        decorations.reverse();
        decorations
    }
}

/// Returns the price of their stroke.
fn paint_glyphs(
    run: &GlyphRun,
    style: &Style,
    one_color: Option<Color>,
    builder: &mut PictureBuilder,
) -> u64 {
    let fill_color = one_color.unwrap_or(used_color(&style.text.fill_color, style));
    builder.glyphs(run, fill_color);
    if style.text.stroke_width <= 0.0 {
        return 0;
    }

    let pen = Stroke::new(style.text.stroke_width.into()).with_join(Join::Miter);
    let covered = Shape::stroke(&run.to_path(), &pen);
    let work = work::of_outline(&covered);

    let stroke_color = one_color.unwrap_or(used_color(&style.text.stroke_color, style));
    builder.fill(covered, stroke_color);
    work
}
