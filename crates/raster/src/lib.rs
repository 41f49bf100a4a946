//! Draws a tree of 3D layers on the CPU, in parallel tiles.
//!
//! Record content in [`Picture`]s, arrange them in the layers of a [`Scene`], and have a [`Renderer`]
//! draw that into a [`Target`]. Pixels are a function of the scene alone: threads, vector
//! instructions, caches and earlier frames never change a byte.

mod affine;
mod area;
mod bilinear;
mod bitmap;
mod cache;
mod composite;
mod content;
mod coverage;
mod damage;
mod display;
mod error;
pub mod filter;
mod fingerprint;
mod hit;
mod meter;
mod paint;
mod path;
mod pixel;
mod prefetch;
mod project;
mod renderer;
mod scene;
mod sightings;
mod stack;
mod stroke;
mod svg;
mod target;
mod tile;

pub use content::{
    BlendMode, Brush, Color, Effects, Extend, FillRule, Filter, Font, Glyph, GlyphRun, GlyphSource,
    Gradient, GradientKind, Image, ImageBrush, Mask, MaskMode, Pattern, Picture, PictureBuilder,
    PixelFormat, RoundedBox, Shadow, Shape, SharedBytes, SizedGlyphSource, Smoothing, Surface,
};
pub use damage::PixelRect;
pub use error::Error;
pub use hit::Hit;
pub use kurbo;
pub use meter::{CancelToken, Meter};
pub use multiplane_geometry as geometry;
pub use rayon;
pub use renderer::{Frame, InstructionSet, Renderer, Threads};
pub use scene::{Backdrop, Entry, HitRegion, Layer, LayerId, Scene, matrix_from_affine};
pub use stroke::StrokedPath;
pub use svg::SvgSettings;
pub use target::Target;
pub use tiny_skia;

/// The longest side of a target or an image, in pixels.
pub const MAX_SIDE: u32 = 32_768;

/// How deeply layers may be nested, and likewise pictures.
pub const MAX_DEPTH: usize = 256;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/embedding.md")]
struct EmbeddingGuide;
