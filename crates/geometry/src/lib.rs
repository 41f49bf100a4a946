//! The mathematics of CSS Transforms Level 2, with no CSS syntax and no pixels.
//!
//! Lengths are in CSS pixels and angles in degrees. Matrices act on column vectors, x runs right,
//! y down and z towards the viewer. Section numbers (§) refer to that specification.
//!
//! ```
//! use multiplane_geometry::{TransformFunction::RotateZ, TransformList};
//!
//! let from = TransformList::from_iter([RotateZ(0.0)]);
//! let to = TransformList::from_iter([RotateZ(360.0)]);
//! assert_eq!(from.interpolate(&to, 0.25).functions(), [RotateZ(90.0)]);
//! ```

mod decompose;
mod function;
mod list;
mod matrix;
mod polygon;
mod projection;
mod rotation;
mod sort;

pub use glam;

pub use self::decompose::{Decomposed, accumulate_matrices, interpolate_matrices};
pub use self::function::TransformFunction;
pub use self::list::TransformList;
pub use self::matrix::{about, flatten, is_2d, is_back_facing, is_invertible, perspective};
pub use self::polygon::{ConvexPolygon, HalfPlane};
pub use self::projection::Projection;
pub use self::rotation::{Rotation, sin_cos_degrees};
pub use self::sort::{Depth, Fragment, PlaneSorter};
