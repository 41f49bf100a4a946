//! The mathematics of CSS Transforms Level 2: matrices, interpolation, clipping and plane sorting.
//!
//! Section numbers (§) refer to that specification. Everything is in `f64`, and gives the same
//! bits on every platform.

pub use glam;
