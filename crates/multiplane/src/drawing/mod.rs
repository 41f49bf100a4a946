//! What annotations and diagrams are drawn with.
//!
//! A [`Sketch`] collects lines and the labels that they ask for. Once the picture under them is
//! known, [`labels`] finds each label a place. A [`Sheet`] then sets such panels side by side, as one
//! scene, so that a PNG and an SVG file show the same thing.

mod clutter;
mod labels;
mod lettering;
mod sheet;
mod sketch;
mod theme;
mod trace;

pub(crate) use sheet::{Layout, Panel, Sheet, copy_entries};
pub(crate) use sketch::{Line, Sketch, corners, polyline};
pub(crate) use theme::{Theme, paper_for, text_style_for};
