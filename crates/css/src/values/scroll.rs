//! Scroll snapping.

use super::keyword::keywords;

keywords! {
    /// `scroll-snap-align` along one axis.
    SnapAlign { None = "none", Start = "start", End = "end", Center = "center" }
    /// The axes along which a scroll container snaps.
    SnapAxis { X = "x" | "inline", Y = "y" | "block", Both = "both" }
    /// Whether it must rest at a snap position, or only does if one is near.
    SnapStrictness { Proximity = "proximity", Mandatory = "mandatory" }
}

/// `scroll-snap-type`, other than `none`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SnapType {
    /// Along which axes.
    pub axis: SnapAxis,
    /// How strictly.
    pub strictness: SnapStrictness,
}
