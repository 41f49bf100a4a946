//! Values that only SVG has.

use super::keyword::keywords;
use super::{Color, LengthPercentage, Url};

keywords! {
    /// `fill-rule` and `clip-rule`.
    FillRule { NonZero = "nonzero", EvenOdd = "evenodd" }
    /// `stroke-linecap`.
    LineCap { Butt = "butt", Round = "round", Square = "square" }
    /// `stroke-linejoin`.
    LineJoin { Miter = "miter", Round = "round", Bevel = "bevel" }
    /// An entry of `paint-order`.
    PaintPart { Fill = "fill", Stroke = "stroke", Markers = "markers" }
    /// `text-anchor`.
    TextAnchor { Start = "start", Middle = "middle", End = "end" }
    /// `dominant-baseline` and `alignment-baseline`.
    Baseline {
        Auto = "auto" | "baseline", Alphabetic = "alphabetic", Ideographic = "ideographic",
        Middle = "middle", Central = "central", Mathematical = "mathematical", Hanging = "hanging",
        TextTop = "text-top" | "text-before-edge" | "before-edge",
        TextBottom = "text-bottom" | "text-after-edge" | "after-edge",
    }
    /// `color-interpolation` and `color-interpolation-filters`.
    ColorInterpolation { Srgb = "srgb" | "auto", LinearRgb = "linearrgb" }
    /// `vector-effect`.
    VectorEffect { None = "none", NonScalingStroke = "non-scaling-stroke" }
}

/// `baseline-shift`.
#[derive(Clone, Debug, PartialEq)]
pub enum BaselineShift {
    /// `sub`.
    Sub,
    /// `super`.
    Super,
    /// A distance upwards. A percentage refers to the font size.
    Length(LengthPercentage),
}

/// `fill` and `stroke`.
#[derive(Clone, Debug, PartialEq)]
pub enum Paint {
    /// `none`.
    None,
    /// A colour.
    Color(Color),
    /// A gradient or a pattern, and the colour to use if there is no such element.
    Server(Url, Option<Color>),
    /// `context-fill`.
    ContextFill,
    /// `context-stroke`.
    ContextStroke,
}
