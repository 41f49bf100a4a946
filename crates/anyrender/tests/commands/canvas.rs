//! A small frame, and ways to check its pixels.

use anyrender::{ImageRenderer, PaintRef, PaintScene};
use kurbo::{Affine, Point, Rect, Shape};
use multiplane_anyrender::{MultiplaneImageRenderer, ScenePainter};
use peniko::{Blob, Color, Fill, ImageAlphaType, ImageData, ImageFormat};

pub(crate) const SIDE: u32 = 40;
pub(crate) const WHOLE: Rect = Rect::new(0.0, 0.0, SIDE as f64, SIDE as f64);

pub(crate) const RED: Color = Color::new([1.0, 0.0, 0.0, 1.0]);
pub(crate) const GREEN: Color = Color::new([0.0, 1.0, 0.0, 1.0]);
pub(crate) const BLUE: Color = Color::new([0.0, 0.0, 1.0, 1.0]);

/// Premultiplied pixels.
pub(crate) struct Canvas(pub Vec<u8>);

pub(crate) fn renderer() -> MultiplaneImageRenderer {
    MultiplaneImageRenderer::new(SIDE, SIDE)
}

/// A frame that must lack nothing.
#[track_caller]
pub(crate) fn draw(commands: impl FnOnce(&mut ScenePainter)) -> Canvas {
    let mut renderer = renderer();
    let canvas = draw_with(&mut renderer, commands);
    assert_eq!(renderer.error(), None);
    canvas
}

pub(crate) fn draw_with(
    renderer: &mut MultiplaneImageRenderer,
    commands: impl FnOnce(&mut ScenePainter),
) -> Canvas {
    let mut bytes = Vec::new();
    renderer.render_to_vec(commands, &mut bytes);
    Canvas(bytes)
}

pub(crate) fn fill<'a>(
    scene: &mut impl PaintScene,
    shape: impl Shape,
    paint: impl Into<PaintRef<'a>>,
) {
    scene.fill(Fill::NonZero, Affine::IDENTITY, paint, None, &shape);
}

/// An image of one row.
pub(crate) fn row_image(pixels: &[[u8; 4]]) -> ImageData {
    ImageData {
        data: Blob::from(pixels.concat()),
        format: ImageFormat::Rgba8,
        alpha_type: ImageAlphaType::Alpha,
        width: pixels.len() as u32,
        height: 1,
    }
}

pub(crate) fn red_to_blue(share: f64) -> Color {
    let share = share.clamp(0.0, 1.0) as f32;
    Color::new([1.0 - share, 0.0, share, 1.0])
}

impl Canvas {
    pub(crate) fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.0.as_chunks().0[(y * SIDE + x) as usize]
    }

    /// Checks each pixel for whose centre `expected` gives a colour, to within so many levels.
    #[track_caller]
    pub(crate) fn assert_follows(&self, levels: u8, expected: impl Fn(Point) -> Option<Color>) {
        let mut checked = 0;
        for y in 0..SIDE {
            for x in 0..SIDE {
                if let Some(color) = expected(Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)) {
                    self.assert_near(x, y, color.premultiply().to_rgba8().to_u8_array(), levels);
                    checked += 1;
                }
            }
        }
        assert!(checked > 0);
    }

    #[track_caller]
    pub(crate) fn assert_all(&self, color: Color) {
        self.assert_follows(2, |_| Some(color));
    }

    /// Checks that it shows these rectangles, with later ones over earlier ones, and nothing else.
    #[track_caller]
    pub(crate) fn assert_rects(&self, rects: &[(Rect, Color)]) {
        self.assert_follows(1, |point| {
            match rects.iter().rfind(|(rect, _)| rect.contains(point)) {
                Some(&(_, color)) => Some(color),
                None => Some(Color::TRANSPARENT),
            }
        });
    }

    #[track_caller]
    pub(crate) fn assert_matches(&self, other: &Self, levels: u8) {
        assert!(
            other.0.iter().any(|&byte| byte != 0),
            "the reference is blank"
        );
        for y in 0..SIDE {
            for x in 0..SIDE {
                self.assert_near(x, y, other.at(x, y), levels);
            }
        }
    }

    #[track_caller]
    fn assert_near(&self, x: u32, y: u32, expected: [u8; 4], levels: u8) {
        let actual = self.at(x, y);
        let is_near = (0..4).all(|channel| actual[channel].abs_diff(expected[channel]) <= levels);
        assert!(is_near, "({x}, {y}) is {actual:?} and not {expected:?}");
    }
}
