//! Every blend mode and every compositing operator.

use multiplane_raster::BlendMode::{self, *};

pub(crate) const BLEND_MODES: [BlendMode; 15] = [
    Multiply, Screen, Overlay, Darken, Lighten, ColorDodge, ColorBurn, HardLight, SoftLight,
    Difference, Exclusion, Hue, Saturation, Color, Luminosity,
];

pub(crate) const OPERATORS: [BlendMode; 13] = [
    Normal,
    Clear,
    Copy,
    Destination,
    DestinationOver,
    SourceIn,
    DestinationIn,
    SourceOut,
    DestinationOut,
    SourceAtop,
    DestinationAtop,
    Xor,
    PlusLighter,
];
