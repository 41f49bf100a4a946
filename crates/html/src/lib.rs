//! Lays out HTML and SVG as a multiplane scene.
//!
//! A [`Page`] is parsed and matched against its style sheets once. Each scene then goes from styles
//! to boxes to layers, or, when only transforms and opacities have changed, moves the layers of the last.

mod dom;
mod error;
mod frame;
mod image;
mod ink;
mod inspect;
mod layout;
mod limits;
mod motion;
mod options;
mod page;
mod paint;
mod resource;
mod style;
mod svg;
mod text;
mod transform;
mod warning;

pub use dom::{decode_markup, decode_text};
pub use error::Error;
pub use inspect::{ElementHit, ElementInfo, Flattening, Inspection, Placement};
pub use limits::Limits;
#[doc(hidden)]
pub use multiplane_css::serialize_matrix;
pub use options::{Options, State};
pub use page::Page;
pub use warning::{Place, Warning, WarningKind};
