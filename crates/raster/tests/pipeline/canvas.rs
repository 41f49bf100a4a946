//! A buffer of any size, for tests that need many tiles.

use std::fmt::Display;

use multiplane_raster::kurbo::Rect;
use multiplane_raster::{Color, Frame, PixelFormat, PixelRect, Renderer, Scene, Target};

use crate::Pixels;

/// Its pixels are premultiplied.
#[derive(Clone)]
pub(crate) struct Canvas {
    pub width: u32,
    pub height: u32,
    pub scale: f64,
    pub background: Color,
    pub pixels: Pixels,
}

impl Canvas {
    /// Scenes are drawn on white.
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            scale: 1.0,
            background: Color::WHITE,
            pixels: vec![[0; 4]; (width * height) as usize],
        }
    }

    pub(crate) fn transparent(width: u32, height: u32) -> Self {
        Self {
            background: Color::TRANSPARENT,
            ..Self::new(width, height)
        }
    }

    /// Brings it up to date, given that it was last drawn `age` frames ago.
    pub(crate) fn redraw(&mut self, renderer: &mut Renderer, scene: &Scene, age: u32) -> Frame {
        let bytes = self.pixels.as_flattened_mut();
        let format = PixelFormat::RgbaPremultiplied;
        let mut target = Target::new(bytes, self.width, self.height, format)
            .unwrap()
            .scale(self.scale)
            .background(self.background)
            .age(age);
        renderer.render(scene, &mut target).unwrap()
    }

    /// A canvas like this one, on which a renderer with no history has drawn `scene`.
    pub(crate) fn fresh(&self, scene: &Scene) -> Self {
        let mut fresh = self.clone();
        fresh.pixels.fill([0; 4]);
        fresh.redraw(&mut Renderer::new(), scene, 0);
        fresh
    }

    pub(crate) fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[(y * self.width + x) as usize]
    }

    /// The column and row of each pixel, in order.
    pub(crate) fn places(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.height).flat_map(|y| (0..self.width).map(move |x| (x, y)))
    }

    #[track_caller]
    pub(crate) fn assert_same(&self, expected: &Self, case: impl Display) {
        assert_same_rows(&self.pixels, &expected.pixels, self.width, case);
    }

    /// Checks that presenting a frame's damage would bring a screen that shows `before` up to date.
    #[track_caller]
    pub(crate) fn assert_damage_covers(&self, before: &Self, frame: &Frame, case: impl Display) {
        for (x, y) in self.places() {
            if self.at(x, y) != before.at(x, y) {
                assert!(is_damaged(frame, x, y), "{case}: ({x}, {y}) is left out");
            }
        }
    }
}

pub(crate) fn is_damaged(frame: &Frame, x: u32, y: u32) -> bool {
    let pixel = (f64::from(x), f64::from(y));
    let mut rects = frame.damage.iter().map(to_rect);
    rects.any(|rect| rect.contains(pixel))
}

pub(crate) fn to_rect(rect: &PixelRect) -> Rect {
    let origin = (f64::from(rect.x), f64::from(rect.y));
    Rect::from_origin_size(origin, (rect.width.into(), rect.height.into()))
}

#[track_caller]
pub(crate) fn assert_same_rows(actual: &Pixels, expected: &Pixels, width: u32, case: impl Display) {
    assert_eq!(actual.len(), expected.len(), "{case}");

    let mut wrong = (0..actual.len()).filter(|&index| actual[index] != expected[index]);
    if let Some(first) = wrong.next() {
        panic!(
            "{case}: {} pixels differ, first ({}, {}), which is {:?} and not {:?}",
            wrong.count() + 1,
            first as u32 % width,
            first as u32 / width,
            actual[first],
            expected[first],
        );
    }
}
