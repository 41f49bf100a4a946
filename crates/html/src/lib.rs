//! Lays out HTML and SVG as a multiplane scene.
//!
//! A [`Page`] is parsed and matched against its style sheets once. Each scene then goes from styles
//! to boxes to fragments to layers, or, when only transforms and opacities have changed, moves the
//! layers of the last.

mod audit;
mod boxes;
mod dom;
mod error;
mod image;
mod inspect;
mod layout;
mod limits;
mod lock;
mod measure;
mod options;
mod page;
mod paint;
mod painted;
mod pipeline;
mod resource;
mod stacking;
mod style;
mod text;
mod timeline;
mod transform;
mod update;
mod warning;

pub use dom::{decode_markup, decode_text};
pub use error::Error;
pub use inspect::{ElementHit, ElementInfo, Flattening, Inspection, Placement};
pub use limits::Limits;
/// What the `multiplane` crate draws its annotations from. It may change in any release.
#[doc(hidden)]
pub mod anatomy {
    pub use crate::inspect::{Anatomy, Body, Step};
    pub use crate::transform::Track;
}
#[doc(hidden)]
pub use multiplane_css::serialize_matrix;
pub use options::{ColorScheme, FontFile, Options, State, UnknownColorScheme};
pub use page::Page;
pub use resource::{Folder, Resources};
pub use timeline::Motion;
pub use warning::{Place, Warning, WarningKind};
