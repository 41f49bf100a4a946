//! Random pictures, about a hundred units across, around the origin.

use multiplane_raster::kurbo::{
    Affine, BezPath, Cap, Circle, Join, Point, Rect, Shape as _, Stroke, Vec2,
};
use multiplane_raster::*;

use super::Random;
use super::modes::{BLEND_MODES, OPERATORS};

pub(crate) const JOINS: [Join; 3] = [Join::Miter, Join::Round, Join::Bevel];
pub(crate) const CAPS: [Cap; 3] = [Cap::Butt, Cap::Round, Cap::Square];
pub(crate) const EXTENDS: [Extend; 3] = [Extend::Pad, Extend::Repeat, Extend::Reflect];

const FILL_RULES: [FillRule; 2] = [FillRule::NonZero, FillRule::EvenOdd];
const SMOOTHINGS: [Smoothing; 2] = [Smoothing::Smooth, Smoothing::Pixelated];

/// A font of rings, of which the later are wider.
pub(crate) struct Rings;

impl GlyphSource for Rings {
    fn glyph(&self, id: u32) -> Option<Glyph> {
        let center = Point::new(0.4, -0.4);
        let hole = Circle::new(center, 0.2).to_path(0.01);

        let mut path = Circle::new(center, 0.3 + f64::from(id) / 40.0).to_path(0.01);
        path.extend(hole.reverse_subpaths());
        Some(Glyph::Outline(path))
    }
}

impl Random {
    fn point(&mut self) -> Point {
        self.point_in(Rect::new(-45.0, -35.0, 45.0, 35.0))
    }

    /// A move by whole pixels, an upright scale, a skew or a turn.
    pub(crate) fn affine(&mut self) -> Affine {
        let shift = self.point().to_vec2() / 2.0;
        let linear = match self.rng.u8(..4) {
            0 => return Affine::translate(shift.round()),
            1 => Affine::scale_non_uniform(self.number(0.2..1.5), self.number(-1.5..1.5)),
            2 => Affine::skew(self.number(-0.5..0.5), 0.0),
            _ => Affine::rotate(self.number(-3.0..3.0)).then_scale(self.number(0.2..1.5)),
        };
        linear.then_translate(shift)
    }

    pub(crate) fn color(&mut self) -> Color {
        let [red, green, blue] = std::array::from_fn(|_| self.number(0.0..1.0) as f32);
        Color([red, green, blue, self.pick(&[1.0, 1.0, 0.5])])
    }

    pub(crate) fn bytes(&mut self, count: u32) -> Vec<u8> {
        let mut bytes = vec![0; count as usize];
        self.rng.fill(&mut bytes);
        bytes
    }

    pub(crate) fn image(&mut self, width: u32, height: u32) -> Image {
        let bytes = self.bytes(width * height * 4);
        let format = self.pick(&[PixelFormat::Rgba, PixelFormat::Bgr0]);
        Image::new(&bytes, width, height, format).unwrap()
    }

    pub(super) fn rounded_box(&mut self) -> RoundedBox {
        let rect = self.rect();
        let radius = |_| Vec2::new(self.number(0.0..20.0), self.number(0.0..20.0));
        RoundedBox::new(rect, std::array::from_fn(radius))
    }

    /// A subpath of lines and curves, whose points lie in `rect`. It is closed half of the time.
    pub(crate) fn path_in(&mut self, rect: Rect, segments: u32) -> BezPath {
        let mut path = BezPath::new();
        path.move_to(self.point_in(rect));

        for _ in 0..segments {
            let [first, second, end] = std::array::from_fn(|_| self.point_in(rect));
            match self.rng.u8(..3) {
                0 => path.line_to(end),
                1 => path.quad_to(first, end),
                _ => path.curve_to(first, second, end),
            }
        }

        if self.rng.bool() {
            path.close_path();
        }
        path
    }

    fn pen(&mut self) -> Stroke {
        let pen = Stroke::new(self.number(0.2..6.0))
            .with_join(self.pick(&JOINS))
            .with_miter_limit(self.number(1.0..8.0))
            .with_start_cap(self.pick(&CAPS))
            .with_end_cap(self.pick(&CAPS));
        if self.chance(0.7) {
            return pen;
        }

        let pattern = [self.number(0.0..9.0), self.number(2.0..9.0)];
        pen.with_dashes(self.number(-9.0..9.0), pattern)
    }

    pub(crate) fn shape(&mut self) -> Shape {
        // The longer path is binned.
        let segments = self.pick(&[2, 2, 3, 30]);
        let path = self.path_in(Rect::new(-45.0, -35.0, 45.0, 35.0), segments);

        match self.rng.u8(..12) {
            0 | 1 => self.rounded_box().into(),
            2 => Shape::ring(self.rounded_box(), Rect::new(-6.0, -5.0, 4.0, 7.0).into()),
            3 | 4 => Shape::path(path, self.pick(&FILL_RULES)),
            5 => Shape::stroke(&path, &self.pen()),
            6 => Shape::stroked(path, &self.pen()),
            7 => Circle::new(self.point(), self.number(0.5..30.0)).into(),
            8 => self.rect().to_path(0.1).into(),
            _ => self.rect().into(),
        }
    }

    pub(crate) fn gradient(&mut self) -> Gradient {
        let [start, end] = std::array::from_fn(|_| (self.point(), self.number(0.0..50.0)));
        let kinds = [
            GradientKind::Linear(self.point(), self.point()),
            GradientKind::Radial(start, end),
            GradientKind::Conic(self.point()),
        ];
        let offsets = [self.number(0.0..0.3), 0.4, 0.4, self.number(0.5..1.0)];

        let mut gradient = Gradient::new(self.pick(&kinds), offsets.map(|at| (at, self.color())));
        gradient.extend = self.pick(&EXTENDS);
        gradient
    }

    pub(crate) fn image_brush(&mut self) -> ImageBrush {
        let image = match self.rng.u8(..4) {
            0 => Image::from_alpha(&self.bytes(9 * 5), 7, 5, 9, self.color()).unwrap(),
            1 => self.image(1, 6),
            _ => self.image(23, 17),
        };

        ImageBrush::new(image)
            .with_transform(self.affine())
            .with_alpha(self.number(0.3..1.6) as f32)
            .with_extend(self.pick(&EXTENDS), self.pick(&EXTENDS))
            .with_smoothing(self.pick(&SMOOTHINGS))
    }

    pub(crate) fn brush(&mut self, depth: u32) -> Brush {
        match self.rng.u8(..9) {
            0..3 => self.gradient().into(),
            3 => Brush::image(self.image(23, 17), self.rect(), self.pick(&SMOOTHINGS)),
            4 => self.image_brush().into(),
            5 => Shadow::new(self.rounded_box(), self.number(0.0..8.0), self.color()).into(),
            6 if depth > 0 => {
                let cell = Rect::new(0.0, 0.0, self.number(2.0..20.0), self.number(2.0..20.0));
                Pattern::new(self.picture(depth - 1), cell.round()).into()
            }
            _ => self.color().into(),
        }
    }

    fn filter(&mut self) -> Filter {
        match self.rng.u8(..4) {
            0 => Filter::Blur(self.number(0.3..6.0)),
            1 => {
                let offset = self.point().to_vec2() / 5.0;
                Filter::DropShadow(offset, self.number(0.0..3.0), self.color())
            }
            2 => Filter::HueRotate(self.number(0.0..360.0) as f32),
            _ => Filter::Contrast(self.number(0.0..2.0) as f32),
        }
    }

    pub(super) fn filters(&mut self) -> Vec<Filter> {
        vec![self.filter(), self.filter()]
    }

    pub(crate) fn effects(&mut self, depth: u32) -> Effects {
        let mut effects = Effects::default();
        match self.rng.u8(..15) {
            0 => effects.opacity = self.number(0.2..0.9) as f32,
            1 | 2 => effects.clip = Some(self.shape()),
            3 => effects.filters = self.filters(),
            4 => effects.blend = self.pick(&BLEND_MODES),
            5 => {
                let mode = self.pick(&[MaskMode::Alpha, MaskMode::Luminance]);
                effects.mask = Some(Mask::new(self.picture(depth), mode));
            }
            6 => {
                effects.blend = self.pick(&OPERATORS);
                if self.rng.bool() {
                    effects.clip = Some(self.shape());
                }
            }
            _ => {}
        }

        if !self.blends {
            effects.blend = BlendMode::Normal;
        }
        effects
    }

    pub(crate) fn glyph_run(&mut self) -> GlyphRun {
        let glyphs = (0..5).map(|id| (id, self.point())).collect();
        GlyphRun::new(Font::new(Rings), self.number(6.0..40.0), glyphs)
    }

    /// Records a fill, a run of glyphs, or a group with up to `depth` levels.
    pub(crate) fn record_item(&mut self, builder: &mut PictureBuilder, depth: u32) {
        match self.rng.u8(..10) {
            0 => builder.glyphs(&self.glyph_run(), self.color()),
            1 => builder.fill_glyphs(&self.glyph_run(), self.brush(depth)),
            2 if depth > 0 => {
                let picture = self.picture(depth - 1);
                builder.group(picture, self.affine(), self.effects(depth - 1));
            }
            3 if depth > 0 => {
                builder.push_group(self.effects(depth - 1));
                self.record_item(builder, depth - 1);
                self.record_item(builder, depth - 1);
                builder.pop();
            }
            _ => builder.fill(self.shape(), self.brush(depth)),
        }
    }

    pub(crate) fn picture(&mut self, depth: u32) -> Picture {
        let mut builder = PictureBuilder::new();
        for _ in 0..self.rng.u8(1..4) {
            if self.chance(0.15) {
                builder.set_transform(self.affine());
            }
            self.record_item(&mut builder, depth);
        }
        builder.finish()
    }
}
