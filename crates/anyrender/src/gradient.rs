//! peniko's gradients, as the rasterizer's.
//!
//! The rasterizer blends stops in premultiplied sRGB. A stretch that is to blend in any other way
//! is halved, and halved again, until straight lines in that space follow it.

use std::f64::consts::TAU;

use kurbo::{Affine, Point};
use multiplane_raster::{Color, Extend, Gradient, GradientKind};
use peniko::color::{ColorSpaceTag, DynamicColor, Srgb};
use peniko::{ColorStop, InterpolationAlphaSpace, SweepGradientPosition};

/// How far a straight line may stray from the true colour: half a level.
const TOLERANCE: f32 = 0.5 / 255.0;

/// A curve can cross its chord in the middle, so each stretch is halved this often in any case.
const FEWEST_HALVINGS: u32 = 2;

/// A sharp turn at the edge of the gamut is followed no further than this.
const MOST_HALVINGS: u32 = 8;

type Stops = Vec<(f64, Color)>;

/// A gradient whose own coordinates `transform` takes to the shape's.
pub(crate) fn convert(gradient: &peniko::Gradient, mut transform: Affine) -> Gradient {
    let mut stops = stops_in_srgb(gradient);
    if gradient.extend != peniko::Extend::Pad {
        span_unit_interval(&mut stops);
    }

    let kind = match gradient.kind {
        peniko::GradientKind::Linear(line) => GradientKind::Linear(line.start, line.end),
        peniko::GradientKind::Radial(circles) => GradientKind::Radial(
            (circles.start_center, circles.start_radius.into()),
            (circles.end_center, circles.end_radius.into()),
        ),
        peniko::GradientKind::Sweep(sweep) => {
            spread_over_turn(&mut stops, sweep);

            // A conic gradient starts upward, and a sweep a quarter of a turn later.
            transform *= Affine::new([0.0, 1.0, -1.0, 0.0, sweep.center.x, sweep.center.y]);
            GradientKind::Conic(Point::ZERO)
        }
    };

    let mut converted = Gradient::new(kind, stops);
    converted.extend = extend(gradient.extend);
    converted.transform = transform;
    converted
}

pub(crate) fn extend(extend: peniko::Extend) -> Extend {
    match extend {
        peniko::Extend::Pad => Extend::Pad,
        peniko::Extend::Repeat => Extend::Repeat,
        peniko::Extend::Reflect => Extend::Reflect,
    }
}

/// peniko repeats all that lies from 0 to 1, and the rasterizer what lies between the outer stops.
fn span_unit_interval(stops: &mut Stops) {
    if let Some(&(offset, color)) = stops.first()
        && offset > 0.0
    {
        stops.insert(0, (0.0, color));
    }
    if let Some(&(offset, color)) = stops.last()
        && offset < 1.0
    {
        stops.push((1.0, color));
    }
}

/// Takes offsets between a sweep's two angles to shares of a whole turn.
fn spread_over_turn(stops: &mut Stops, sweep: SweepGradientPosition) {
    let start = f64::from(sweep.start_angle) / TAU;
    let end = f64::from(sweep.end_angle) / TAU;

    for (offset, _) in stops.iter_mut() {
        *offset = start + *offset * (end - start);
    }
    if end < start {
        stops.reverse();
    }
}

fn stops_in_srgb(gradient: &peniko::Gradient) -> Stops {
    if let [only] = gradient.stops.as_slice() {
        return vec![(only.offset.into(), in_srgb(only.color))];
    }

    let mut stops = Stops::new();
    for &[from, to] in gradient.stops.array_windows() {
        let space = gradient.interpolation_cs;
        let hues = gradient.hue_direction;
        let is_curved = space != ColorSpaceTag::Srgb;

        match gradient.interpolation_alpha_space {
            InterpolationAlphaSpace::Premultiplied => {
                let blend = from.color.interpolate(to.color, space, hues);
                Stretch::new(from, to, &|share| blend.eval(share)).add_to(&mut stops, is_curved);
            }
            InterpolationAlphaSpace::Unpremultiplied => {
                let blend = from
                    .color
                    .interpolate_unpremultiplied(to.color, space, hues);
                let fades = from.color.components[3] != to.color.components[3];
                Stretch::new(from, to, &|share| blend.eval(share))
                    .add_to(&mut stops, is_curved || fades);
            }
        }
    }

    stops.dedup();
    stops
}

/// A colour, cut to the gamut of sRGB.
fn in_srgb(color: DynamicColor) -> Color {
    let channels = color.to_alpha_color::<Srgb>().components;
    Color(channels.map(|channel| channel.clamp(0.0, 1.0)))
}

/// What lies between two stops.
struct Stretch<'a> {
    start: f64,
    end: f64,
    /// The true colour at a share of the way.
    color_at: &'a dyn Fn(f32) -> DynamicColor,
}

#[derive(Clone, Copy)]
struct Sample {
    share: f32,
    color: Color,
}

impl<'a> Stretch<'a> {
    fn new(from: ColorStop, to: ColorStop, color_at: &'a dyn Fn(f32) -> DynamicColor) -> Self {
        Self {
            start: from.offset.into(),
            end: to.offset.into(),
            color_at,
        }
    }

    fn add_to(&self, stops: &mut Stops, is_curved: bool) {
        let first = self.sample(0.0);
        let last = self.sample(1.0);

        stops.push((self.start, first.color));
        if is_curved && self.start < self.end {
            self.add_between(first, last, 0, stops);
        }
        stops.push((self.end, last.color));
    }

    fn add_between(&self, from: Sample, to: Sample, halvings: u32, stops: &mut Stops) {
        let middle = self.sample(from.share.midpoint(to.share));
        let is_followed = halvings >= FEWEST_HALVINGS && is_midway(from, middle, to);
        if is_followed || halvings == MOST_HALVINGS {
            return;
        }

        let offset = self.start + f64::from(middle.share) * (self.end - self.start);
        self.add_between(from, middle, halvings + 1, stops);
        stops.push((offset, middle.color));
        self.add_between(middle, to, halvings + 1, stops);
    }

    fn sample(&self, share: f32) -> Sample {
        let color = in_srgb((self.color_at)(share));
        Sample { share, color }
    }
}

fn is_midway(from: Sample, middle: Sample, to: Sample) -> bool {
    (0..3).all(|channel| {
        let premultiplied = |sample: Sample| sample.color.0[channel] * sample.color.0[3];
        let on_chord = premultiplied(from).midpoint(premultiplied(to));
        (premultiplied(middle) - on_chord).abs() <= TOLERANCE
    })
}
