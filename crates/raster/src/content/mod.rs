//! What a layer shows: the vocabulary that a host describes its content in.

mod brush;
mod effects;
mod glyph;
mod image;
mod picture;
mod shape;
mod surface;

pub use brush::{Brush, Color, Extend, Gradient, GradientKind, Pattern, Shadow};
pub use effects::{BlendMode, Effects, Filter, Mask, MaskMode};
pub use glyph::{Font, Glyph, GlyphRun, GlyphSource};
pub use image::{Image, PixelFormat, Smoothing};
pub use picture::{Picture, PictureBuilder};
pub use shape::{FillRule, RoundedBox, Shape};
pub use surface::Surface;

pub(crate) use brush::Paint;
pub(crate) use glyph::Outline;
pub(crate) use image::check_buffer;
pub(crate) use picture::{Group, Item, ItemKind, Part};
pub(crate) use shape::to_skia;
