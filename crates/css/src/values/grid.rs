//! Grid tracks, lines and areas.

use std::ops::Range;
use std::sync::Arc;

use super::{LengthPercentage, List};

/// One end of the range of sizes that a track may take.
#[derive(Clone, Debug, PartialEq)]
pub enum TrackBreadth {
    /// `auto`.
    Auto,
    /// `min-content`.
    MinContent,
    /// `max-content`.
    MaxContent,
    /// A length or percentage.
    Value(LengthPercentage),
    /// A share of the free space. Only a maximum.
    Fr(f32),
    /// `fit-content()`. Only a maximum.
    FitContent(LengthPercentage),
}

/// The size of a track, always as `minmax()`: `1fr` is `minmax(auto, 1fr)`.
#[derive(Clone, Debug, PartialEq)]
pub struct TrackSize {
    /// The minimum.
    pub min: TrackBreadth,
    /// The maximum.
    pub max: TrackBreadth,
}

/// The first argument of `repeat()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RepeatCount {
    /// At least once, and clamped so that the list stays within the limit on tracks.
    Times(u16),
    /// `auto-fill`.
    AutoFill,
    /// `auto-fit`.
    AutoFit,
}

/// A part of `grid-template-rows` or `grid-template-columns`.
#[derive(Clone, Debug, PartialEq)]
pub enum TrackListItem {
    /// The names of the line at this place.
    Names(List<Arc<str>>),
    /// A track.
    Track(TrackSize),
    /// `repeat()`, of names and tracks only.
    Repeat(RepeatCount, Arc<[TrackListItem]>),
}

/// `grid-template-areas`.
#[derive(Clone, Debug, PartialEq)]
pub struct GridAreas {
    /// How many rows the template has.
    pub rows: u16,
    /// How many columns it has.
    pub columns: u16,
    /// The named areas, in order of name.
    pub areas: Arc<[GridArea]>,
}

/// A named rectangle of cells, counted from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct GridArea {
    /// The name.
    pub name: Arc<str>,
    /// The rows that it covers.
    pub rows: Range<u16>,
    /// The columns that it covers.
    pub columns: Range<u16>,
}

/// `grid-auto-flow`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GridAutoFlow {
    /// Whether items fill columns and not rows.
    pub column: bool,
    /// Whether later items fill earlier holes.
    pub dense: bool,
}

/// Where one edge of a grid item lies.
#[derive(Clone, Debug, PartialEq)]
pub enum GridLine {
    /// `auto`.
    Auto,
    /// The edge of the area, or the first line, with this name.
    Named(Arc<str>),
    /// The nth line, never 0, among those with the name if there is one.
    Line(i16, Option<Arc<str>>),
    /// So many lines from the other edge, counting those with the name if there is one.
    Span(u16, Option<Arc<str>>),
}
