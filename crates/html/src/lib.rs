//! Lays out HTML and SVG as a multiplane scene.
//!
//! A [`Page`] is parsed and matched against its style sheets once. Each scene then goes from styles
//! to boxes to layers, or, when only transforms and opacities have changed, moves the layers of the last.

mod dom;
mod error;
mod frame;
mod image;
mod inspect;
mod layout;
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

pub use error::Error;
pub use inspect::{ElementHit, ElementInfo, Flattening, Inspection, Placement};
pub use options::{Limits, Options, State};
pub use page::{Head, Metadata, Page};
pub use warning::{Place, Warning, WarningKind};

/// The stack, in bytes, that is enough for a page at the default limit on nesting.
pub const STACK_SIZE: usize = 64 << 20;
