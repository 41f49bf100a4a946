//! Drawing commands that both renderers are given.

use std::sync::Arc;

use multiplane_raster::kurbo::{Affine, BezPath, Point, Rect, Stroke};

pub const WIDTH: u16 = 1920;
pub const HEIGHT: u16 = 1080;

pub const FONT: &[u8] = include_bytes!("../../../crates/html/fonts/LiberationSans-Regular.ttf");

/// Red, green, blue and straight alpha.
pub type Rgba = [u8; 4];

/// Opaque RGBA bytes.
pub struct Photo {
    pub width: u16,
    pub height: u16,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
pub enum Paint {
    Solid(Rgba),
    Linear {
        from: Point,
        to: Point,
        colors: [Rgba; 2],
    },
    Radial {
        center: Point,
        radius: f64,
        colors: [Rgba; 2],
    },
}

#[derive(Clone)]
pub enum Command {
    Rect(Rect, Paint),
    Fill(BezPath, Paint),
    Stroke(BezPath, Stroke, Rgba),
    /// One of the scene's photos, under a map from its pixels.
    Photo(usize, Affine),
    /// An image that is handed over as bytes in each frame.
    Video(Arc<Photo>, Affine),
    Glyphs {
        size: f64,
        glyphs: Vec<(u32, Point)>,
        color: Rgba,
    },
    Shadow {
        rect: Rect,
        radius: f64,
        deviation: f64,
        color: Rgba,
    },
    Group {
        clip: BezPath,
        opacity: f32,
        commands: Vec<Command>,
    },
}

#[derive(Default)]
pub struct Drawing {
    pub photos: Vec<Photo>,
    pub commands: Vec<Command>,
}

impl Photo {
    pub fn rect(&self) -> Rect {
        Rect::new(0.0, 0.0, self.width.into(), self.height.into())
    }
}

/// A text cursor, which is drawn after everything else.
pub fn caret() -> Command {
    let rect = Rect::new(700.0, 500.0, 702.0, 520.0);
    Command::Rect(rect, Paint::Solid([0, 0, 0, 255]))
}
