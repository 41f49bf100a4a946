//! Renders HTML with CSS 3D transforms on the CPU, with the same pixels on every machine.
//!
//! ```
//! use multiplane::{Options, Page, Renderer};
//!
//! let markup = "<div style='height: 200px; background: teal; transform: perspective(400px) rotateX(40deg)'>";
//! let mut page = Page::from_markup(markup, "card.html", &Options::default())?;
//! let picture = Renderer::new().render(&mut page, 0.0)?.clone();
//! assert_eq!(picture.pixel(400, 100), Some([0, 128, 128, 255]));
//! # Ok::<(), multiplane::Error>(())
//! ```
//!
//! For a file and one picture, [`render`] is enough.

#[cfg(feature = "command")]
#[doc(hidden)]
pub mod command;
mod decode;
#[cfg(feature = "command")]
mod diagram;
mod encode;
mod error;
#[cfg(feature = "command")]
mod figures;
mod files;
mod picture;
mod region;
mod renderer;

pub use decode::{Png, PngError};
pub use encode::Compression;
pub use error::Error;
#[cfg(all(fuzzing, feature = "command"))]
pub use figures::fuzz as fuzz_figures;
pub use files::write_file;
pub use multiplane_html::{
    ElementHit, ElementInfo, Error as PageError, Flattening, Inspection, Limits, Options, Page,
    Place, Placement, State, Warning, WarningKind, decode_markup, decode_text,
};
pub use multiplane_raster as raster;
pub use picture::Picture;
pub use renderer::{Renderer, render};

/// The name and version that PNG files record as their maker.
pub const SOFTWARE: &str = concat!("multiplane ", env!("CARGO_PKG_VERSION"));

#[cfg(doctest)]
#[doc = include_str!("../../../docs/commands.md")]
struct CommandsGuide;
