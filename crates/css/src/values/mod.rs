//! The types of computed values. Lengths are in CSS pixels and angles in degrees.

mod background;
mod border;
mod color;
mod content;
mod current_color;
mod easing;
mod effects;
mod gradient;
mod grid;
mod keyword;
mod layout;
mod length;
mod list;
mod offset;
mod path;
mod scroll;
mod shape;
mod stops;
mod svg;
mod text;
mod timing;
mod transform;

pub use multiplane_geometry::Rotation;

pub(crate) use self::keyword::{Keyword, keywords};
pub use self::{
    background::*, border::*, color::*, content::*, current_color::*, easing::*, effects::*,
    gradient::*, grid::*, layout::*, length::*, list::*, offset::*, path::*, scroll::*, shape::*,
    stops::*, svg::*, text::*, timing::*, transform::*,
};
pub use crate::source::Url;
