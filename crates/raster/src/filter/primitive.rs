//! What a node of a graph can do.

use kurbo::Vec2;
use multiplane_geometry::glam::DVec3;

use super::{ColorMatrix, Transfer};
use crate::{BlendMode, Color, Picture};

/// A filter primitive of Filter Effects Level 1. Lengths are in the graph's coordinates, and
/// colours are in sRGB. Each reads one input, unless it says otherwise.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Primitive {
    /// One colour everywhere. It reads nothing.
    Flood(Color),
    /// A picture. It reads nothing.
    Picture(Picture),
    /// Perlin noise. It reads nothing.
    Turbulence(Turbulence),
    /// Mixes the channels of each pixel.
    ColorMatrix(ColorMatrix),
    /// A function each for red, green, blue and alpha, which are not premultiplied.
    ComponentTransfer(Box<[Transfer; 4]>),
    /// Puts the first input on the second, with a blend mode or a compositing operator.
    Blend(BlendMode),
    /// `k[0]·a·b + k[1]·a + k[2]·b + k[3]`, for each premultiplied channel of two inputs.
    Arithmetic([f32; 4]),
    /// Piles up any number of inputs, with the first at the bottom.
    Merge,
    /// Moves its input.
    Offset(Vec2),
    /// Repeats its input's subregion.
    Tile,
    /// A Gaussian blur.
    Blur {
        /// The standard deviations along x and y.
        deviation: Vec2,
        /// What it finds beyond its input's subregion.
        edges: EdgeMode,
    },
    /// Puts its input on a shadow of itself.
    DropShadow {
        /// Where the shadow falls.
        offset: Vec2,
        /// The standard deviations of its blur, along x and y.
        deviation: Vec2,
        /// Its colour.
        color: Color,
    },
    /// The least of each channel within these distances along x and y.
    Erode(Vec2),
    /// The greatest of each channel within these distances along x and y.
    Dilate(Vec2),
    /// A weighted sum of each pixel's neighbours.
    Convolve(Convolution),
    /// Takes each pixel from the first input, at an offset that the second input gives.
    Displace {
        /// The offsets run from minus to plus a half of this.
        scale: Vec2,
        /// The channel that gives the offset along x.
        x: Channel,
        /// The channel that gives the offset along y.
        y: Channel,
    },
    /// Lights a surface whose height is its input's alpha.
    Lighting(Lighting),
}

/// What lies beyond the sides of an input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EdgeMode {
    /// Nothing.
    #[default]
    Transparent,
    /// The nearest pixel.
    Duplicate,
    /// What is at the opposite side.
    Wrap,
    /// A mirror image.
    Mirror,
}

/// One of a pixel's four numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
}

/// A kernel, and how it is applied.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Convolution {
    /// How many weights a row has.
    pub columns: usize,
    /// Row after row, and already divided by any divisor. As in SVG, the last is for the neighbour
    /// at the top left.
    pub weights: Vec<f32>,
    /// How many columns of neighbours lie to the left of the pixel.
    pub target_x: usize,
    /// How many rows of neighbours lie above it.
    pub target_y: usize,
    /// What is added to each channel, where 1 is its whole range.
    pub bias: f32,
    /// What it finds beyond its input's subregion.
    pub edges: EdgeMode,
    /// Whether it leaves alpha alone, and works on colours that are not premultiplied.
    pub preserves_alpha: bool,
    /// The distance between neighbours, which is rounded to pixels. `None` is one pixel.
    pub spacing: Option<Vec2>,
}

impl Convolution {
    /// A kernel with more weights than this leaves its input as it is. So does one whose rows are
    /// not all full, or whose target lies outside it.
    pub const MAX_WEIGHTS: usize = 1024;

    /// A kernel whose target is its middle, and which duplicates the edges.
    pub fn new(columns: usize, weights: Vec<f32>) -> Self {
        Self {
            columns,
            target_x: columns / 2,
            target_y: weights.len() / columns.max(1) / 2,
            weights,
            bias: 0.0,
            edges: EdgeMode::Duplicate,
            preserves_alpha: false,
            spacing: None,
        }
    }

    pub(crate) fn rows(&self) -> usize {
        self.weights.len() / self.columns.max(1)
    }

    pub(super) fn is_valid(&self) -> bool {
        self.weights.len() == self.columns * self.rows()
            && self.weights.len() <= Self::MAX_WEIGHTS
            && self.target_x < self.columns
            && self.target_y < self.rows()
    }
}

/// How the octaves of a [`Turbulence`] are added up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Noise {
    /// As they are, around mid grey.
    Fractal,
    /// By their magnitudes, up from transparent black.
    Turbulent,
}

/// The noise of SVG's `feTurbulence`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Turbulence {
    /// Its kind.
    pub noise: Noise,
    /// The cells of the first octave in a unit, along x and y.
    pub frequency: Vec2,
    /// Each has twice the frequency and half the strength of the one before.
    pub octaves: u32,
    /// Chooses among the patterns.
    pub seed: i32,
    /// Whether the node's subregion can be repeated with no seam.
    pub stitches: bool,
}

impl Turbulence {
    /// One octave, with a seed of zero.
    pub fn new(noise: Noise, frequency: Vec2) -> Self {
        Self {
            noise,
            frequency,
            octaves: 1,
            seed: 0,
            stitches: false,
        }
    }
}

/// A source of light. Its z is toward the viewer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Light {
    /// Parallel rays.
    Distant {
        /// The direction that they come from, in degrees from the x axis toward the y axis.
        azimuth: f64,
        /// Their angle above the plane, in degrees.
        elevation: f64,
    },
    /// Rays from one point, in all directions.
    Point(DVec3),
    /// Rays from one point, which are strongest in one direction.
    Spot {
        /// Where it is.
        position: DVec3,
        /// What it points at.
        target: DVec3,
        /// A ray's strength is the cosine of its angle from the axis, to this power.
        exponent: f32,
        /// No ray is more degrees than this from the axis.
        cone: Option<f64>,
    },
}

/// How a surface gives light back, in Phong's model.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Reflection {
    /// Alike in all directions. The result is opaque.
    Diffuse,
    /// In highlights, which a greater exponent makes smaller. The rest is transparent.
    Specular(f32),
}

/// A light, and the surface that it falls on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Lighting {
    /// The light.
    pub light: Light,
    /// Its colour, whose alpha is ignored.
    pub color: Color,
    /// The kind of surface.
    pub reflection: Reflection,
    /// The share of the light that it gives back.
    pub reflectance: f32,
    /// Its height where the input is opaque.
    pub height: f64,
    /// The distance over which its slope is measured, which is rounded to pixels. `None` is one pixel.
    pub spacing: Option<Vec2>,
}

impl Lighting {
    /// White light, on a surface that is one unit high and gives all of it back.
    pub fn new(light: Light, reflection: Reflection) -> Self {
        Self {
            light,
            color: Color::WHITE,
            reflection,
            reflectance: 1.0,
            height: 1.0,
            spacing: None,
        }
    }
}
