//! Shadows, filters and blending.

use super::keyword::keywords;
use super::{Color, Url};

keywords! {
    /// `mix-blend-mode` and `background-blend-mode`.
    BlendMode {
        Normal = "normal", Multiply = "multiply", Screen = "screen", Overlay = "overlay",
        Darken = "darken", Lighten = "lighten", ColorDodge = "color-dodge",
        ColorBurn = "color-burn", HardLight = "hard-light", SoftLight = "soft-light",
        Difference = "difference", Exclusion = "exclusion", Hue = "hue", Saturation = "saturation",
        Color = "color", Luminosity = "luminosity", PlusLighter = "plus-lighter",
    }
    /// `isolation`.
    Isolation { Auto = "auto", Isolate = "isolate" }
}

/// A shadow of a box, of text, or in `drop-shadow()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Shadow {
    /// The offset to the right.
    pub x: f32,
    /// The offset downwards.
    pub y: f32,
    /// The blur radius, twice the standard deviation. In `drop-shadow()`, the deviation itself.
    pub blur: f32,
    /// How much larger than its box the shadow is.
    pub spread: f32,
    /// The colour.
    pub color: Color,
    /// Whether the shadow falls inside the box.
    pub inset: bool,
}

impl Shadow {
    /// A shadow that draws nothing.
    pub(crate) const NONE: Self = Self {
        x: 0.0,
        y: 0.0,
        blur: 0.0,
        spread: 0.0,
        color: Color::TRANSPARENT,
        inset: false,
    };
}

/// A filter function. An amount of 1 is 100%.
#[derive(Clone, Debug, PartialEq)]
pub enum Filter {
    /// `blur()`, with its standard deviation.
    Blur(f32),
    /// `brightness()`.
    Brightness(f32),
    /// `contrast()`.
    Contrast(f32),
    /// `drop-shadow()`.
    DropShadow(Shadow),
    /// `grayscale()`.
    Grayscale(f32),
    /// `hue-rotate()`.
    HueRotate(f32),
    /// `invert()`.
    Invert(f32),
    /// `opacity()`.
    Opacity(f32),
    /// `saturate()`.
    Saturate(f32),
    /// `sepia()`.
    Sepia(f32),
    /// `url()`, which names a `<filter>` element.
    Url(Url),
}

/// The side effects of `will-change`, and of animations that are current or in effect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WillChange {
    /// A property that makes a stacking context.
    pub stacking_context: bool,
    /// A property that forces flattening (§7.1).
    pub grouping: bool,
    /// A property that makes a backdrop root.
    pub backdrop_root: bool,
    /// A property that makes a transformable element contain all its descendants.
    pub transform: bool,
    /// A property that makes any box contain all its descendants.
    pub contains_fixed: bool,
    /// `position`.
    pub contains_absolute: bool,
    /// `z-index`, which makes a stacking context only where it applies.
    pub z_index: bool,
}

impl WillChange {
    /// The side effects that either has.
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            stacking_context: self.stacking_context || other.stacking_context,
            grouping: self.grouping || other.grouping,
            backdrop_root: self.backdrop_root || other.backdrop_root,
            transform: self.transform || other.transform,
            contains_fixed: self.contains_fixed || other.contains_fixed,
            contains_absolute: self.contains_absolute || other.contains_absolute,
            z_index: self.z_index || other.z_index,
        }
    }
}
