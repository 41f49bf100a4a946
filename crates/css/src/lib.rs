//! Turns style sheets into computed values at any instant.
//!
//! A [`Stylist`] holds a document's sheets. For each [`Element`], from the root down, it finds the
//! [`Matched`] declarations and computes a [`Style`] from them. It knows nothing of layout, and
//! reads no files.
//!
//! | When | Module | Makes |
//! | --- | --- | --- |
//! | For each sheet | `sheet`, `token` | Rules, with their values as trees of tokens |
//! | | `declaration`, `parse`, `calc` | A declaration for each longhand, parsed if it can be |
//! | For each element | `stylist`, `selector` | The blocks of declarations that match |
//! | At each instant | `cascade` | The winners, and their computed [`values`] |
//! | | `animation` | Those values as animations and transitions change them |
//! | | `ignored` | What was dropped, where it would have changed the picture |
//!
//! Every property is one row of `properties/table.rs`, from which [`Style`] is generated.
//!
//! This crate is the inside of `multiplane-html`, which depends on its exact version. Its types
//! follow CSS as support for that grows, so none of them is a supported interface.

#![doc(hidden)]

mod animation;
mod calc;
mod cascade;
mod container;
mod declaration;
mod element;
mod ignored;
mod matched;
mod parse;
mod properties;
mod selector;
mod serialize;
mod sheet;
mod source;
mod stylist;
#[cfg(test)]
mod tests;
mod token;
mod unit;
pub mod values;

pub use animation::Animations;
pub use cascade::{Animated, MOST_VARIABLE_BYTES, SiblingPosition, Styled, Surroundings};
pub use container::Container;
pub use declaration::Block;
pub use element::{Element, State};
pub use ignored::{Needs, Report};
pub use matched::{Matched, Moment, Origin};
pub use properties::{Invalidation, Style, groups, property_names};
pub use selector::{MatchCache, PseudoElement, Selectors};
pub use serialize::{ResolvedValue, serialize_matrix, specified_transform_value};
pub use sheet::{FontAdjustments, FontFace, FontSource, Import};
pub use source::{Diagnostic, DiagnosticKind, Location, Source};
pub use stylist::Stylist;

/// What a document is styled for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Environment {
    /// The viewport's width in CSS pixels.
    pub width: f64,
    /// The viewport's height in CSS pixels.
    pub height: f64,
    /// Device pixels to a CSS pixel.
    pub scale: f64,
    /// Whether the document is in quirks mode.
    pub quirks: bool,
    /// Whether the viewer prefers a dark colour scheme.
    pub prefers_dark: bool,
    /// Whether `color-scheme: normal` is dark, as the document's `<meta>` can make it.
    pub is_dark_by_default: bool,
    /// Whether only the two-dimensional subset of CSS Transforms (§3) is valid.
    pub only_2d: bool,
    /// Once a stylist has more [declarations](Stylist::declaration_count) than this, it reads no more.
    pub declarations: usize,
    /// How deeply style rules, and likewise imports, may be nested.
    pub rule_depth: usize,
    /// A value that `var()` grows to more tokens than this is invalid, as CSS Variables §3.3 asks.
    pub variable_tokens: usize,
    /// Grid lines, spans and repeats are clamped to this, as CSS Grid §5.4 allows.
    pub grid_tracks: u16,
}

impl Default for Environment {
    fn default() -> Self {
        Self {
            width: 800.0,
            height: 600.0,
            scale: 1.0,
            quirks: false,
            prefers_dark: false,
            is_dark_by_default: false,
            only_2d: false,
            declarations: 6_000_000,
            rule_depth: 16,
            variable_tokens: 1 << 14,
            grid_tracks: 1000,
        }
    }
}

/// The lengths of a font that units and form controls refer to, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FontMetrics {
    /// `1ex`.
    pub x_height: f32,
    /// `1ch`.
    pub zero_advance: f32,
    /// `1cap`.
    pub cap_height: f32,
    /// `line-height: normal`.
    pub line_height: f32,
    /// The mean advance of its glyphs, which text fields are sized by.
    pub mean_advance: f32,
    /// The width of the box that holds any of its glyphs.
    pub max_advance: f32,
}
