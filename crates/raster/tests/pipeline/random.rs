//! Random scenes: plain ones for the ray caster, and ones that use every kind of content and effect.

use std::ops::Range;

use multiplane_raster::geometry::TransformFunction::{RotateX, RotateY, RotateZ};
use multiplane_raster::geometry::glam::{DMat4, DVec3, DVec4};
use multiplane_raster::geometry::{about, perspective};
use multiplane_raster::kurbo::{Affine, BezPath, Circle, Point, Rect, Shape as _, Stroke, Vec2};
use multiplane_raster::*;

use crate::ray_caster::Element;
use crate::{HEIGHT, WIDTH};

const CENTER: DVec3 = DVec3::new(WIDTH as f64 / 2.0, HEIGHT as f64 / 2.0, 0.0);

const BLEND_MODES: [BlendMode; 16] = {
    use BlendMode::*;
    [
        Multiply,
        Screen,
        Overlay,
        Darken,
        Lighten,
        ColorDodge,
        ColorBurn,
        HardLight,
        SoftLight,
        Difference,
        Exclusion,
        Hue,
        Saturation,
        Color,
        Luminosity,
        PlusLighter,
    ]
};

pub(crate) struct Random {
    pub rng: fastrand::Rng,
    /// The share of numbers that are NaN, infinite, huge or tiny.
    pub wildness: f64,
}

/// A font of rings, of which the later are wider.
struct Rings;

impl GlyphSource for Rings {
    fn glyph(&self, id: u32) -> Option<Glyph> {
        let mut path = Circle::new((0.4, -0.4), 0.3 + f64::from(id) / 40.0).to_path(0.01);
        path.extend(
            Circle::new((0.4, -0.4), 0.2)
                .to_path(0.01)
                .reverse_subpaths(),
        );
        Some(Glyph::Outline(path))
    }
}

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            rng: fastrand::Rng::with_seed(seed),
            wildness: 0.0,
        }
    }

    pub(crate) fn number(&mut self, range: Range<f64>) -> f64 {
        if self.chance(self.wildness) {
            let sign = if self.rng.bool() { 1.0 } else { -1.0 };
            return sign
                * self.pick(&[
                    f64::NAN,
                    f64::INFINITY,
                    1e300,
                    1e30,
                    3e9,
                    1e6,
                    1e-9,
                    1e-300,
                    0.0,
                ]);
        }
        range.start + self.rng.f64() * (range.end - range.start)
    }

    pub(crate) fn chance(&mut self, share: f64) -> bool {
        self.rng.f64() < share
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    fn point(&mut self) -> Point {
        Point::new(self.number(-45.0..45.0), self.number(-35.0..35.0))
    }

    fn rect(&mut self) -> Rect {
        let [x, y] = [(); 2].map(|()| self.number(8.0..45.0));
        let rect = Rect::new(-x, -y, self.number(8.0..45.0), self.number(8.0..35.0));
        if self.rng.bool() { rect.round() } else { rect }
    }

    fn shift(&mut self) -> DVec3 {
        DVec3::new(
            self.number(-30.0..30.0),
            self.number(-25.0..25.0),
            self.number(-30.0..30.0),
        )
    }

    /// Any of the kinds of matrix that the pipeline tells apart.
    pub(crate) fn transform(&mut self) -> DMat4 {
        let shift = self.shift();
        let [x, y, z] =
            [RotateX, RotateY, RotateZ].map(|turn| turn(self.number(-180.0..180.0)).to_matrix());
        match self.rng.u8(..8) {
            0 => DMat4::from_translation(shift.with_z(0.0).round()),
            1 => DMat4::from_translation(shift),
            2 => DMat4::from_translation(shift.with_z(0.0)) * z,
            3 => {
                DMat4::from_translation(shift)
                    * y
                    * DMat4::from_scale(DVec3::splat(self.number(0.3..4.0)))
            }
            _ => DMat4::from_translation(shift) * x * y * z,
        }
    }

    fn element(&mut self, depth: u32) -> Element {
        let alpha = self.pick(&[1.0, 1.0, 0.6]);
        let mut color = || DVec4::new(self.rng.f64(), self.rng.f64(), self.rng.f64(), alpha);
        let colors = [color(), color()];
        let children = if depth > 0 && self.chance(0.4) {
            self.rng.usize(1..4)
        } else {
            0
        };
        Element {
            transform: self.transform(),
            perspective: if self.chance(0.2) {
                perspective(self.number(40.0..300.0))
            } else {
                DMat4::IDENTITY
            },
            preserve_3d: self.rng.bool(),
            backface_visible: self.chance(0.8),
            moving: self.chance(0.3),
            opacity: self.pick(&[1.0, 1.0, 1.0, 1.0, 0.6]),
            clips: children > 0 && self.chance(0.2),
            rect: self.rect().round(),
            colors: if self.chance(0.3) {
                colors
            } else {
                [colors[0]; 2]
            },
            children: (0..children).map(|_| self.element(depth - 1)).collect(),
        }
    }

    /// A 3D context under a perspective so short that some of its planes pass the eye.
    pub(crate) fn elements(&mut self) -> Element {
        let eye = about(
            self.shift().with_z(0.0),
            perspective(self.number(50.0..400.0)),
        );
        Element {
            transform: DMat4::from_translation(CENTER) * eye,
            preserve_3d: true,
            children: (0..self.rng.usize(2..9)).map(|_| self.element(2)).collect(),
            ..Element::default()
        }
    }

    pub(crate) fn color(&mut self) -> Color {
        let [r, g, b] = [(); 3].map(|()| self.number(0.0..1.0) as f32);
        Color([r, g, b, self.pick(&[1.0, 1.0, 0.5])])
    }

    pub(crate) fn image(&mut self, width: u32, height: u32) -> Image {
        let bytes: Vec<_> = (0..width * height * 4).map(|_| self.rng.u8(..)).collect();
        Image::new(
            &bytes,
            width,
            height,
            self.pick(&[PixelFormat::Rgba, PixelFormat::Bgr0]),
        )
        .unwrap()
    }

    fn rounded_box(&mut self) -> RoundedBox {
        RoundedBox::new(
            self.rect(),
            [(); 4].map(|()| Vec2::new(self.number(0.0..20.0), self.number(0.0..20.0))),
        )
    }

    fn shape(&mut self) -> Shape {
        let mut path = BezPath::new();
        path.move_to(self.point());
        path.line_to(self.point());
        path.curve_to(self.point(), self.point(), self.point());
        match self.rng.u8(..8) {
            0 | 1 => self.rounded_box().into(),
            2 => Shape::ring(self.rounded_box(), Rect::new(-6.0, -5.0, 4.0, 7.0).into()),
            3 => Shape::path(path, self.pick(&[FillRule::NonZero, FillRule::EvenOdd])),
            4 => Shape::stroke(&path, &Stroke::new(self.number(0.5..6.0))),
            _ => self.rect().into(),
        }
    }

    fn brush(&mut self, depth: u32) -> Brush {
        match self.rng.u8(..8) {
            0..3 => {
                let circles = [(); 2].map(|()| (self.point(), self.number(0.0..50.0)));
                let kinds = [
                    GradientKind::Linear(self.point(), self.point()),
                    GradientKind::Radial(circles[0], circles[1]),
                    GradientKind::Conic(self.point()),
                ];
                let offsets = [self.number(0.0..0.3), 0.4, 0.4, self.number(0.5..1.0)];
                let mut gradient =
                    Gradient::new(self.pick(&kinds), offsets.map(|at| (at, self.color())));
                gradient.extend = self.pick(&[Extend::Pad, Extend::Repeat, Extend::Reflect]);
                gradient.into()
            }
            3 => Brush::image(
                self.image(23, 17),
                self.rect(),
                self.pick(&[Smoothing::Smooth, Smoothing::Pixelated]),
            ),
            4 => Shadow::new(self.rounded_box(), self.number(0.0..8.0), self.color()).into(),
            5 if depth > 0 => {
                let cell = Rect::new(
                    0.0,
                    0.0,
                    self.number(2.0..20.0).round(),
                    self.number(2.0..20.0).round(),
                );
                Pattern::new(self.picture(depth - 1), cell).into()
            }
            _ => self.color().into(),
        }
    }

    fn filters(&mut self) -> Vec<Filter> {
        let filter = |_| match self.rng.u8(..4) {
            0 => Filter::Blur(self.number(0.3..6.0)),
            1 => Filter::DropShadow(
                self.point().to_vec2() / 5.0,
                self.number(0.0..3.0),
                self.color(),
            ),
            2 => Filter::HueRotate(self.number(0.0..360.0) as f32),
            _ => Filter::Contrast(self.number(0.0..2.0) as f32),
        };
        Vec::from_iter([(), ()].map(filter))
    }

    pub(crate) fn effects(&mut self, depth: u32) -> Effects {
        let mut effects = Effects::default();
        match self.rng.u8(..14) {
            0 => effects.opacity = self.number(0.2..0.9) as f32,
            1 | 2 => effects.clip = Some(self.shape()),
            3 => effects.filters = self.filters(),
            4 => effects.blend = self.pick(&BLEND_MODES),
            5 => {
                effects.mask = Some(Mask::new(
                    self.picture(depth),
                    self.pick(&[MaskMode::Alpha, MaskMode::Luminance]),
                ))
            }
            _ => {}
        }
        effects
    }

    pub(crate) fn picture(&mut self, depth: u32) -> Picture {
        let mut builder = PictureBuilder::new();
        for _ in 0..self.rng.u8(1..4) {
            match self.rng.u8(..8) {
                0 => {
                    let glyphs = (0..5).map(|id| (id, self.point())).collect();
                    builder.glyphs(
                        &GlyphRun::new(Font::new(Rings), self.number(6.0..40.0), glyphs),
                        self.color(),
                    );
                }
                1 if depth > 0 => {
                    let transform = Affine::skew(self.number(-0.5..0.5), 0.0)
                        .then_translate(self.point().to_vec2());
                    builder.group(self.picture(depth - 1), transform, self.effects(depth - 1));
                }
                _ => builder.fill(self.shape(), self.brush(depth)),
            }
        }
        builder.finish()
    }

    pub(crate) fn add_layer(&mut self, scene: &mut Scene, parent: LayerId) -> LayerId {
        let id = scene.add_layer(parent).unwrap();
        scene.add_picture(id, self.picture(1)).unwrap();
        let layer = scene.layer_mut(id).unwrap();
        (layer.transform, layer.effects) = (self.transform(), self.effects(0));
        (layer.preserve_3d, layer.moving, layer.backface_visible) =
            (self.rng.bool(), self.chance(0.4), self.chance(0.8));
        layer.backdrop = self
            .chance(0.08)
            .then(|| Backdrop::new(self.filters(), self.rounded_box()));
        id
    }

    /// A scene of every kind of content, and its layers. The first holds the others.
    pub(crate) fn scene(&mut self) -> (Scene, Vec<LayerId>) {
        let mut scene = Scene::new();
        let mut layers = vec![scene.add_layer(scene.root()).unwrap()];
        let stage = scene.layer_mut(layers[0]).unwrap();
        (stage.transform, stage.preserve_3d) = (DMat4::from_translation(CENTER), self.chance(0.7));
        stage.perspective = perspective(self.pick(&[60.0, 300.0, 1e12]));
        for _ in 0..10 {
            let parent = if self.chance(0.6) {
                layers[0]
            } else {
                self.pick(&layers)
            };
            layers.push(self.add_layer(&mut scene, parent));
        }
        (scene, layers)
    }
}
