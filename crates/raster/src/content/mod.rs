//! What a layer shows: the vocabulary that a host describes its content in.
//!
//! Everything here has a fingerprint of its content, which is taken as it is recorded. Caches and
//! damage tracking know content by that alone, so what is recorded twice is the same thing twice.

mod brush;
mod builder;
mod color;
mod effects;
mod geometry;
mod glyph;
mod gradient;
mod image;
mod index;
mod item;
mod parts;
mod patches;
mod picture;
mod pixel_format;
mod rounded_box;
mod shape;
mod surface;

pub use brush::{Brush, ImageBrush, Pattern, Shadow};
pub use builder::PictureBuilder;
pub use color::Color;
pub use effects::{BlendMode, Effects, Filter, Mask, MaskMode};
pub use glyph::{Font, Glyph, GlyphRun, GlyphSource, SizedGlyphSource};
pub use gradient::{Extend, Gradient, GradientKind};
pub use image::{Image, SharedBytes, Smoothing};
pub use picture::Picture;
pub use pixel_format::PixelFormat;
pub use rounded_box::RoundedBox;
pub use shape::{FillRule, Shape};
pub use surface::Surface;

pub(crate) use brush::Paint;
pub(crate) use geometry::Geometry;
pub(crate) use glyph::{Outline, PlacedGlyph, Text};
pub(crate) use image::check_buffer;
pub(crate) use item::{Group, Item, ItemKind};
pub(crate) use parts::Part;
pub(crate) use picture::CACHED_ITEMS;
pub(crate) use rounded_box::Corner;
