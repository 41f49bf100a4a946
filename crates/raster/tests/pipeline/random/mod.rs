//! Random scenes: plain ones for the ray caster, and ones that use every kind of content and effect.

mod content;
mod graph;
pub(crate) mod modes;

use std::ops::Range;

use multiplane_raster::geometry::TransformFunction::{RotateX, RotateY, RotateZ};
use multiplane_raster::geometry::glam::{DMat4, DVec3, DVec4};
use multiplane_raster::geometry::{about, perspective};
use multiplane_raster::kurbo::{Point, Rect};
use multiplane_raster::{Backdrop, LayerId, Scene};

use crate::ray_caster::Element;
use crate::{HEIGHT, WIDTH};

pub(crate) use content::{CAPS, EXTENDS, JOINS, Rings};

const CENTER: DVec3 = DVec3::new(WIDTH as f64 / 2.0, HEIGHT as f64 / 2.0, 0.0);

const WILD_NUMBERS: [f64; 9] = [
    f64::NAN,
    f64::INFINITY,
    1e300,
    1e30,
    3e9,
    1e6,
    1e-9,
    1e-300,
    0.0,
];

pub(crate) struct Random {
    pub rng: fastrand::Rng,
    /// The share of numbers that are NaN, infinite, huge or tiny.
    pub wildness: f64,
    /// Whether groups and layers may have blend modes and operators.
    pub blends: bool,
}

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            rng: fastrand::Rng::with_seed(seed),
            wildness: 0.0,
            blends: true,
        }
    }

    pub(crate) fn number(&mut self, range: Range<f64>) -> f64 {
        if self.chance(self.wildness) {
            let sign = if self.rng.bool() { 1.0 } else { -1.0 };
            return sign * self.pick(&WILD_NUMBERS);
        }
        range.start + self.rng.f64() * (range.end - range.start)
    }

    pub(crate) fn chance(&mut self, share: f64) -> bool {
        self.rng.f64() < share
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    pub(crate) fn point_in(&mut self, rect: Rect) -> Point {
        Point::new(self.number(rect.x0..rect.x1), self.number(rect.y0..rect.y1))
    }

    /// A rectangle around the origin, which lies on whole pixels half of the time.
    fn rect(&mut self) -> Rect {
        let left = -self.number(8.0..45.0);
        let top = -self.number(8.0..45.0);
        let rect = Rect::new(left, top, self.number(8.0..45.0), self.number(8.0..35.0));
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
        let about_x = RotateX(self.number(-180.0..180.0)).to_matrix();
        let about_y = RotateY(self.number(-180.0..180.0)).to_matrix();
        let about_z = RotateZ(self.number(-180.0..180.0)).to_matrix();

        match self.rng.u8(..8) {
            0 => DMat4::from_translation(shift.with_z(0.0).round()),
            1 => DMat4::from_translation(shift),
            2 => DMat4::from_translation(shift.with_z(0.0)) * about_z,
            3 => {
                let scale = DMat4::from_scale(DVec3::splat(self.number(0.3..4.0)));
                DMat4::from_translation(shift) * about_y * scale
            }
            _ => DMat4::from_translation(shift) * about_x * about_y * about_z,
        }
    }

    fn element(&mut self, depth: u32) -> Element {
        let alpha = self.pick(&[1.0, 1.0, 0.6]);
        let mut color = || DVec4::new(self.rng.f64(), self.rng.f64(), self.rng.f64(), alpha);
        let colors = [color(), color()];

        let mut children = 0;
        if depth > 0 && self.chance(0.4) {
            children = self.rng.usize(1..4);
        }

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
        let vanishing_point = self.shift().with_z(0.0);
        let eye = about(vanishing_point, perspective(self.number(50.0..400.0)));

        Element {
            transform: DMat4::from_translation(CENTER) * eye,
            preserve_3d: true,
            children: (0..self.rng.usize(2..9)).map(|_| self.element(2)).collect(),
            ..Element::default()
        }
    }

    pub(crate) fn add_layer(&mut self, scene: &mut Scene, parent: LayerId) -> LayerId {
        let id = scene.add_layer(parent).unwrap();
        scene.add_picture(id, self.picture(1)).unwrap();

        let layer = scene.layer_mut(id).unwrap();
        layer.transform = self.transform();
        layer.effects = self.effects(0);
        layer.preserve_3d = self.rng.bool();
        layer.moving = self.chance(0.4);
        layer.backface_visible = self.chance(0.8);
        if self.chance(0.08) {
            layer.backdrop = Some(Backdrop::new(self.filters(), self.rounded_box()));
        }
        id
    }

    /// A scene of every kind of content, and its layers. The first holds the others.
    pub(crate) fn scene(&mut self) -> (Scene, Vec<LayerId>) {
        let mut scene = Scene::new();
        let stage = scene.add_layer(scene.root()).unwrap();

        let layer = scene.layer_mut(stage).unwrap();
        layer.transform = DMat4::from_translation(CENTER);
        layer.preserve_3d = self.chance(0.7);
        layer.perspective = perspective(self.pick(&[60.0, 300.0, 1e12]));

        let mut layers = vec![stage];
        for _ in 0..10 {
            let parent = if self.chance(0.6) {
                stage
            } else {
                self.pick(&layers)
            };
            layers.push(self.add_layer(&mut scene, parent));
        }
        (scene, layers)
    }
}
