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
//! | For | Use |
//! | --- | --- |
//! | A file and one picture | [`render`] |
//! | Frame after frame, redrawing only what changes | [`Renderer`] |
//! | A part of a page, a crop or a filmstrip | [`Still`] |
//! | Marks that explain a picture | [`Annotations`] |
//! | An SVG file | [`Still::draw_svg`], [`Diagram::draw_svg`] |
//! | APNG, GIF or raw video | [`Animation`] |
//! | A scene seen from outside | [`Diagram`] |
//! | The pictures of a document's examples | the module `figures`, with the feature of that name |

mod animation;
mod annotate;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod command;
mod decode;
mod diagram;
mod drawing;
mod elements;
mod encode;
mod error;
#[cfg(feature = "figures")]
pub mod figures;
mod files;
#[cfg(feature = "figures")]
mod formats;
mod framing;
mod picture;
mod region;
mod renderer;
#[cfg(feature = "figures")]
mod scene_name;
mod still;
mod time;
mod value;

pub use animation::{Animation, AnimationFormat, Film};
pub use annotate::{Annotations, Label, Mark};
pub use decode::{Png, PngError};
pub use diagram::{Diagram, View};
pub use encode::Compression;
pub use error::Error;
#[cfg(all(fuzzing, feature = "figures"))]
pub use figures::fuzz as fuzz_figures;
pub use files::{read_text, write_file};
pub use framing::{Area, Framing};
pub use multiplane_html::{
    ColorScheme, ElementHit, ElementInfo, Error as PageError, Flattening, Folder, FontFile,
    Inspection, Limits, Motion, Options, Page, Place, Placement, Resources, State,
    UnknownColorScheme, Warning, WarningKind, decode_markup, decode_text,
};
pub use multiplane_raster as raster;
pub use multiplane_raster::CancelToken;
pub use picture::Picture;
pub use renderer::{Renderer, render};
pub use still::{Shot, Still};
pub use time::Time;
pub use value::{InvalidValue, parse_color};

/// The name and version that PNG files record as their maker.
pub const SOFTWARE: &str = concat!("multiplane ", env!("CARGO_PKG_VERSION"));

#[cfg(doctest)]
#[doc = include_str!("../../../docs/commands.md")]
struct CommandsGuide;
