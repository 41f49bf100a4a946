//! What one step of a plan does: where it can draw, and what it reads to do so.

use std::sync::Arc;

use kurbo::{Affine, Rect, Vec2};

use super::{
    Channel, ColorMatrix, Convolution, EdgeMode, Light, Lighting, Reflection, Tables, Turbulence,
};
use crate::area::has_area;
use crate::fingerprint::{Fingerprint, Subject};
use crate::{BlendMode, Picture};

/// Stands for the whole plane, in arithmetic that stays finite.
pub(super) const EVERYWHERE: Rect = Rect::new(-1e8, -1e8, 1e8, 1e8);

/// A Gaussian has next to nothing beyond this many standard deviations.
const GAUSSIAN_REACH: f64 = 3.0;

/// How many deviations away a blur reads, with the width of the texels that it is reduced to.
const BLUR_READS: f64 = 3.6;

/// A primitive whose numbers are within bounds, and whose colours are in the space of its inputs.
#[derive(Clone, Debug)]
pub(crate) enum Operation {
    /// The picture that is being filtered.
    Source,
    /// Its input, cut to the step's crop.
    Copy,
    /// Its input, whose coordinates this takes to the step's.
    Transform(Affine),
    Flood(u32),
    Picture(Picture),
    /// With the rectangle that it is stitched for.
    Turbulence(Box<Turbulence>, Rect),
    Matrix(Box<ColorMatrix>),
    Lookup(Arc<Tables>),
    Blend(BlendMode),
    Arithmetic([f32; 4]),
    Merge,
    Offset(Vec2),
    /// A rectangle of its input, continued over the whole plane.
    Extend(Rect, EdgeMode),
    Blur(Vec2),
    DropShadow {
        offset: Vec2,
        deviation: Vec2,
        color: u32,
    },
    Erode(Vec2),
    Dilate(Vec2),
    Convolve(Arc<Convolution>),
    Displace {
        scale: Vec2,
        channels: [Channel; 2],
    },
    Lighting(Box<Lighting>),
}

/// The maps under which a step can be computed in the screen's own pixels, from the most to the fewest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Axes {
    Any,
    /// Those under which a circle becomes a circle or an upright ellipse.
    Unskewed,
    /// Those that only move, and scale by positive factors.
    Aligned,
}

/// Brings a length within a million units. NaN becomes zero.
pub(crate) fn bounded(length: f64) -> f64 {
    if length.is_nan() {
        return 0.0;
    }
    length.clamp(-1e6, 1e6)
}

pub(crate) fn bounded_offset(offset: Vec2) -> Vec2 {
    Vec2::new(bounded(offset.x), bounded(offset.y))
}

/// The same for a pair of lengths that cannot be negative.
pub(crate) fn bounded_deviation(lengths: Vec2) -> Vec2 {
    Vec2::new(bounded(lengths.x).max(0.0), bounded(lengths.y).max(0.0))
}

/// A rectangle around two, of which one with no area counts for nothing.
pub(super) fn union(one: Rect, other: Rect) -> Rect {
    if !has_area(one) {
        other
    } else if !has_area(other) {
        one
    } else {
        one.union(other)
    }
}

fn grown(rect: Rect, by: Vec2) -> Rect {
    if !has_area(rect) {
        return Rect::ZERO;
    }
    rect.inflate(by.x.abs(), by.y.abs())
}

/// How far apart neighbours are at most, once their spacing is rounded to pixels of this size.
fn rounded_spacing(spacing: Option<Vec2>, pixel: f64) -> Vec2 {
    spacing.unwrap_or_default() + Vec2::splat(pixel)
}

impl Operation {
    /// A rectangle around its result, given one around each input.
    pub(super) fn ink(&self, inputs: &[Rect]) -> Rect {
        let all = inputs.iter().copied().fold(Rect::ZERO, union);

        match self {
            Self::Flood(0) => Rect::ZERO,
            Self::Flood(_) | Self::Turbulence(..) | Self::Lighting(_) | Self::Convolve(_) => {
                EVERYWHERE
            }
            Self::Matrix(matrix) if matrix.fills_transparency() => EVERYWHERE,
            Self::Lookup(tables) if tables[3][0] > 0 => EVERYWHERE,
            Self::Arithmetic([.., constant]) if *constant > 0.0 => EVERYWHERE,
            Self::Extend(..) if has_area(all) => EVERYWHERE,

            Self::Picture(picture) => picture.bounds(),
            Self::Transform(transform) => transform.transform_rect_bbox(all),
            Self::Offset(offset) => all + *offset,
            Self::Blur(deviation) => grown(all, *deviation * GAUSSIAN_REACH),
            Self::DropShadow {
                offset, deviation, ..
            } => union(all, grown(all, *deviation * GAUSSIAN_REACH) + *offset),
            Self::Dilate(radius) => grown(all, *radius),
            Self::Displace { scale, .. } => grown(inputs[0], *scale / 2.0),

            Self::Blend(BlendMode::SourceIn | BlendMode::DestinationIn) => {
                inputs[0].intersect(inputs[1])
            }
            Self::Blend(BlendMode::SourceOut | BlendMode::DestinationAtop) => inputs[0],
            Self::Blend(BlendMode::DestinationOut | BlendMode::SourceAtop) => inputs[1],

            Self::Source
            | Self::Copy
            | Self::Matrix(_)
            | Self::Lookup(_)
            | Self::Blend(_)
            | Self::Arithmetic(_)
            | Self::Merge
            | Self::Extend(..)
            | Self::Erode(_) => all,
        }
    }

    /// The rectangle of its inputs that it reads to fill `rect`. `pixel` is the size of a pixel.
    pub(super) fn reads(&self, rect: Rect, pixel: f64) -> Rect {
        match self {
            Self::Transform(transform) => transform.inverse().transform_rect_bbox(rect),
            Self::Offset(offset) => rect - *offset,
            Self::Extend(cell, _) => *cell,
            Self::Blur(deviation) => grown(rect, *deviation * BLUR_READS),
            Self::DropShadow {
                offset, deviation, ..
            } => rect.union(grown(rect, *deviation * BLUR_READS) - *offset),
            Self::Erode(radius) | Self::Dilate(radius) => grown(rect, *radius),
            Self::Displace { scale, .. } => grown(rect, *scale / 2.0),
            Self::Lighting(lighting) => grown(rect, rounded_spacing(lighting.spacing, pixel)),
            Self::Convolve(kernel) => {
                let side = kernel.columns.max(kernel.rows()) as f64;
                grown(rect, rounded_spacing(kernel.spacing, pixel) * side)
            }

            Self::Source
            | Self::Copy
            | Self::Flood(_)
            | Self::Picture(_)
            | Self::Turbulence(..)
            | Self::Matrix(_)
            | Self::Lookup(_)
            | Self::Blend(_)
            | Self::Arithmetic(_)
            | Self::Merge => rect,
        }
    }

    /// Whether most of its work is a blur, which has caches of its own.
    pub(super) fn blurs(&self) -> bool {
        matches!(self, Self::Blur(_) | Self::DropShadow { .. })
    }

    /// Whether a pixel depends on other pixels of the inputs than its own.
    pub(super) fn reads_neighbours(&self) -> bool {
        matches!(
            self,
            Self::Offset(_)
                | Self::Extend(..)
                | Self::Blur(_)
                | Self::DropShadow { .. }
                | Self::Erode(_)
                | Self::Dilate(_)
                | Self::Convolve(_)
                | Self::Displace { .. }
                | Self::Lighting(_)
        )
    }

    /// Whether it makes only transparent pixels and shades of black from such inputs.
    pub(super) fn keeps_black(&self) -> bool {
        matches!(
            self,
            Self::Copy
                | Self::Merge
                | Self::Offset(_)
                | Self::Extend(..)
                | Self::Blur(_)
                | Self::Erode(_)
                | Self::Dilate(_)
        )
    }

    pub(super) fn fingerprint(&self) -> Fingerprint {
        let kind = |kind: u64| Fingerprint::of(Subject::FilterStage).with_word(kind);
        let pair = |number, pair: &Vec2| kind(number).with_pair(pair.x, pair.y);

        match self {
            Self::Source => kind(0),
            Self::Copy => kind(1),
            Self::Transform(transform) => kind(2).with_map(*transform),
            Self::Flood(color) => kind(3).with_word((*color).into()),
            Self::Picture(picture) => kind(4).with(picture.fingerprint()),
            Self::Turbulence(own, tile) => pair(5, &own.frequency)
                .with_words(own.noise as u64, own.octaves.into())
                .with_words(own.seed as u64, own.stitches.into())
                .with_rect(*tile),
            Self::Matrix(matrix) => matrix.fingerprint(kind(6)),
            Self::Lookup(tables) => kind(7).with_pixels(&bytemuck::cast::<_, [u32; 256]>(**tables)),
            Self::Blend(mode) => kind(8).with_word(*mode as u64),
            Self::Arithmetic(factors) => kind(9).with_numbers(&factors.map(f64::from)),
            Self::Merge => kind(10),
            Self::Offset(offset) => pair(11, offset),
            Self::Extend(cell, mode) => kind(12).with_rect(*cell).with_word(*mode as u64),
            Self::Blur(deviation) => pair(13, deviation),
            Self::DropShadow {
                offset,
                deviation,
                color,
            } => pair(14, offset)
                .with_point(deviation.to_point())
                .with_word((*color).into()),
            Self::Erode(radius) => pair(15, radius),
            Self::Dilate(radius) => pair(16, radius),
            Self::Convolve(kernel) => pair(17, &kernel.spacing.unwrap_or_default())
                .with_pixels(bytemuck::cast_slice(&kernel.weights))
                .with_words(kernel.columns as u64, kernel.preserves_alpha.into())
                .with_words(kernel.target_x as u64, kernel.target_y as u64)
                .with_word(kernel.bias.to_bits().into()),
            Self::Displace { scale, channels } => {
                pair(18, scale).with_words(channels[0] as u64, channels[1] as u64)
            }
            Self::Lighting(lighting) => with_lighting(kind(19), lighting),
        }
    }
}

fn with_lighting(print: Fingerprint, lighting: &Lighting) -> Fingerprint {
    let print = print
        .with_color(lighting.color)
        .with_pair(lighting.height, lighting.reflectance.into())
        .with_point(lighting.spacing.unwrap_or_default().to_point());

    let print = match lighting.reflection {
        Reflection::Diffuse => print.with_words(0, 0),
        Reflection::Specular(exponent) => print.with_words(1, exponent.to_bits().into()),
    };
    match lighting.light {
        Light::Distant { azimuth, elevation } => print.with_pair(azimuth, elevation),
        Light::Point(position) => print.with_numbers(&position.to_array()),
        Light::Spot {
            position,
            target,
            exponent,
            cone,
        } => print
            .with_numbers(&position.to_array())
            .with_numbers(&target.to_array())
            .with_pair(exponent.into(), cone.unwrap_or(f64::INFINITY)),
    }
}
