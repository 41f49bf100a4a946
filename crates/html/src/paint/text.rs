//! Text, with its decorations and shadows.

use kurbo::{Affine, BezPath, Cap, Line, Point, Rect, Shape as _, Stroke, Vec2};
use multiplane_css::values::{DecorationLine, DecorationStyle};
use multiplane_raster::{Color, Effects, Filter, GlyphRun, Picture, PictureBuilder, Shape};

use super::{Canvas, Painter};
use crate::boxes::{BoxId, Kind};
use crate::layout::{BoxFragment, snap};
use crate::style::used_color;

impl Painter<'_> {
    /// Each run of a text in the current layer, with the left end of its baseline and its width.
    fn runs(&self, id: BoxId) -> impl Iterator<Item = (GlyphRun, Point, f64)> {
        let own = &self.tree[id];
        let corner = own.lines_origin - self.space.origin;
        own.line_fragments.iter().filter_map(move |fragment| {
            let (mut run, start) = (
                fragment.glyphs.clone()?,
                Point::new(
                    corner.x + fragment.rect.x0,
                    snap(corner.y + fragment.baseline, self.context.scale),
                ),
            );
            run.glyphs
                .iter_mut()
                .for_each(|glyph| glyph.1 += start.to_vec2());
            Some((run, start, fragment.rect.width()))
        })
    }

    pub(super) fn text(&self, id: BoxId, canvas: &mut Canvas) {
        if !self.is_visible(id) {
            return;
        }
        let style = &*self.tree[id].style;
        for shadow in style.text.shadow.iter().rev() {
            let (mut shape, mut effects) = (PictureBuilder::new(), Effects::default());
            self.ink(id, Some(used_color(shadow.color, style)), &mut shape);
            effects
                .filters
                .extend((shadow.blur > 0.0).then(|| Filter::Blur(f64::from(shadow.blur) / 2.0)));
            canvas.picture.group(
                shape.finish(),
                Affine::translate(Vec2::new(shadow.x.into(), shadow.y.into())),
                effects,
            );
        }
        self.ink(id, None, &mut canvas.picture);
    }

    /// All the text inside a box, for `background-clip: text`.
    pub(super) fn text_mask(&self, id: BoxId) -> Picture {
        let (mut builder, mut waiting) = (PictureBuilder::new(), vec![id]);
        while let Some(id) = waiting.pop() {
            waiting.extend(&self.tree[id].children);
            if matches!(self.tree[id].kind, Kind::Text(_)) && self.is_visible(id) {
                self.ink(id, Some(Color::BLACK), &mut builder);
            }
        }
        builder.finish()
    }

    /// Draws a text in its own colours, or all in one.
    fn ink(&self, id: BoxId, one_color: Option<Color>, builder: &mut PictureBuilder) {
        let style = &*self.tree[id].style;
        // Decorations reach down through boxes in the flow, and stop at an atomic one.
        let passes = |&id: &BoxId| {
            self.tree[id].is_in_flow()
                && (matches!(self.tree[id].kind, Kind::Inline) || !self.tree[id].is_inline_level())
        };
        let boxes = std::iter::successors(self.tree[id].parent, |id| {
            self.tree[*id].parent.filter(|_| passes(id))
        });
        let decorators: Vec<_> = boxes
            .map(|id| &self.tree[id])
            .filter(|own| own.style.decoration.line != DecorationLine::default())
            .collect();
        for (run, start, width) in self.runs(id) {
            let decorate = |is_over: bool, builder: &mut PictureBuilder| {
                for decorator in decorators.iter().rev() {
                    let paint = one_color.unwrap_or(used_color(
                        decorator.style.decoration.color,
                        &decorator.style,
                    ));
                    self.decoration_lines(decorator, start, width, is_over)
                        .into_iter()
                        .for_each(|shape| builder.fill(shape, paint));
                }
            };
            decorate(false, builder);
            builder.glyphs(
                &run,
                one_color.unwrap_or(used_color(style.text.fill_color, style)),
            );
            if style.text.stroke_width > 0.0 {
                builder.fill(
                    Shape::stroke(
                        &run.to_path(),
                        &Stroke::new(style.text.stroke_width.into()).with_join(kurbo::Join::Miter),
                    ),
                    one_color.unwrap_or(used_color(style.text.stroke_color, style)),
                );
            }
            decorate(true, builder);
        }
    }

    /// The lines that go over the glyphs, or those that go under them.
    fn decoration_lines(
        &self,
        decorator: &BoxFragment,
        start: Point,
        width: f64,
        is_over: bool,
    ) -> Vec<Shape> {
        let style = &*decorator.style;
        let own = &style.decoration;
        let em = f64::from(style.font.size);
        let pixel = 1.0 / self.context.scale;
        let thickness = own
            .thickness
            .as_ref()
            .map_or((em / 10.0 / pixel).floor() * pixel, |value| {
                snap(value.resolve_f64(em), self.context.scale)
            })
            .max(pixel);
        let below = style
            .text
            .underline_offset
            .as_ref()
            .map_or((em / 20.0).ceil().max(1.0), |offset| offset.resolve_f64(em));
        let lines = [
            (own.line.underline && !is_over, below),
            (
                own.line.overline && !is_over,
                -f64::from(decorator.font_ascent) - thickness,
            ),
            (
                own.line.line_through && is_over,
                -f64::from(decorator.font_ascent) / 3.0 - thickness / 2.0,
            ),
        ];
        let shapes = |top: f64| {
            let (bar, y) = (
                |top: f64| Shape::from(Rect::new(start.x, top, start.x + width, top + thickness)),
                top + thickness / 2.0,
            );
            let broken = |on: f64, off: f64| {
                Shape::stroke(
                    &Line::new((start.x, y), (start.x + width, y)).to_path(0.1),
                    &Stroke::new(thickness)
                        .with_caps(Cap::Butt)
                        .with_dashes(0.0, [on * thickness, off * thickness]),
                )
            };
            match own.style {
                DecorationStyle::Solid => vec![bar(top)],
                DecorationStyle::Double => vec![bar(top), bar(top + thickness + pixel)],
                DecorationStyle::Dotted => vec![broken(1.0, 1.0)],
                DecorationStyle::Dashed => vec![broken(3.0, 2.0)],
                DecorationStyle::Wavy => vec![Shape::stroke(
                    &wave(
                        Point::new(start.x, y + thickness),
                        width,
                        2.0 * thickness + 1.0,
                    ),
                    &Stroke::new(thickness),
                )],
            }
        };
        lines
            .into_iter()
            .filter(|line| line.0)
            .flat_map(|line| shapes(snap(start.y + line.1, self.context.scale)))
            .collect()
    }
}

/// Arches of about `step` that go up and down in turn.
fn wave(start: Point, width: f64, step: f64) -> BezPath {
    let count = (width / step).round().clamp(1.0, 10_000.0);
    let mut path = BezPath::new();
    path.move_to(start);
    for arch in 0..count as u32 {
        let at = |share: f64| start.x + width * (f64::from(arch) + share) / count;
        path.quad_to(
            (at(0.5), start.y + if arch % 2 == 0 { step } else { -step }),
            (at(1.0), start.y),
        );
    }
    path
}
