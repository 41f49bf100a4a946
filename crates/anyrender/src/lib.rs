//! A CPU backend for [anyrender], which redraws only what changed.
//!
//! [`MultiplaneWindowRenderer`] draws into a window, and [`MultiplaneImageRenderer`] into a buffer.
//! Both hand the host a [`ScenePainter`], which records anyrender's commands as a scene of
//! [`multiplane_raster`]. That crate knows pictures by their content, so a host records each frame
//! whole, and only the tiles that differ from the last one are drawn.
//!
//! ```
//! use anyrender::{PaintScene, render_to_buffer};
//! use kurbo::{Affine, Circle};
//! use multiplane_anyrender::MultiplaneImageRenderer;
//! use peniko::{Fill, color::palette::css::TEAL};
//!
//! let disc = Circle::new((50.0, 50.0), 40.0);
//! let pixels = render_to_buffer::<MultiplaneImageRenderer, _>(
//!     |scene| scene.fill(Fill::NonZero, Affine::IDENTITY, TEAL, None, &disc),
//!     100,
//!     100,
//! );
//! assert_eq!(pixels[4 * (50 * 100 + 50)..][..4], [0, 128, 128, 255]);
//! ```

mod blend;
mod brush;
mod cache;
mod error;
mod filter;
mod gradient;
mod image_renderer;
mod layers;
mod painter;
mod shape;
mod text;
#[cfg(feature = "window")]
mod window_renderer;

pub use error::Error;
pub use image_renderer::MultiplaneImageRenderer;
pub use multiplane_raster as raster;
pub use painter::ScenePainter;
#[cfg(feature = "window")]
pub use window_renderer::MultiplaneWindowRenderer;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/anyrender.md")]
struct Guide;
