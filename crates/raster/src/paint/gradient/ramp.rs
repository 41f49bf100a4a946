//! A gradient's stops, prepared for lookup.

use kurbo::Affine;

use crate::content::{Color, Extend, Gradient, GradientKind};
use crate::fingerprint::Fingerprint;
use crate::pixel::pack;

/// Offsets are brought within this, so that their differences are finite.
const FURTHEST_STOP: f64 = 1e12;

/// Stops that all lie closer together than this are taken to be at one place.
const SHORTEST_RAMP: f64 = 1e-12;

/// Premultiplied channels, from 0 to 255.
type Channels = [f32; 4];

#[derive(Clone, Copy)]
struct Stop {
    offset: f32,
    color: Channels,
}

/// The stretch between two stops.
#[derive(Clone, Debug)]
pub(super) struct Segment {
    pub from: f32,
    pub to: f32,
    /// The offset at which it has `color`.
    pub anchor: f32,
    pub color: Channels,
    pub slope: Channels,
    /// The nearest sharp stops on each side.
    pub sharp_before: f32,
    pub sharp_after: f32,
}

impl Segment {
    fn flat(from: f32, to: f32, color: Channels) -> Self {
        Self {
            from,
            to,
            anchor: 0.0,
            color,
            slope: [0.0; 4],
            sharp_before: f32::MIN,
            sharp_after: f32::MAX,
        }
    }

    fn between(first: Stop, second: Stop) -> Self {
        // The bound keeps each slope finite.
        let length = (second.offset - first.offset).max(1e-30);
        Self {
            anchor: first.offset,
            slope: std::array::from_fn(|index| (second.color[index] - first.color[index]) / length),
            ..Self::flat(first.offset, second.offset, first.color)
        }
    }

    /// It is rounded, so that two segments agree where they meet.
    fn straight_color_at(&self, offset: f32) -> Color {
        let along = offset - self.anchor;
        let [red, green, blue, alpha] =
            std::array::from_fn(|index| self.color[index] + self.slope[index] * along);
        if alpha < 0.5 {
            return Color::TRANSPARENT;
        }

        let channels = [red / alpha, green / alpha, blue / alpha, alpha / 255.0];
        Color(channels.map(|channel| (channel * 255.0).round() / 255.0))
    }

    #[inline(always)]
    pub(super) fn color_at(&self, offset: f32) -> u32 {
        let along = offset - self.anchor;
        pack(std::array::from_fn(|index| {
            self.color[index] + self.slope[index] * along
        }))
    }
}

/// A gradient whose offsets are scaled so that the stops run from 0 to 1.
#[derive(Clone, Debug)]
pub(crate) struct Ramp {
    pub(super) kind: GradientKind,
    pub(super) extend: Extend,
    pub(super) transform: Affine,
    /// The offset of the first stop, before scaling.
    pub(super) start: f64,
    /// One over the distance from the first stop to the last.
    pub(super) density: f64,
    /// The colour of a pixel that spans many repeats.
    pub(super) mean: u32,
    segments: Vec<Segment>,
    sharp_stop_count: usize,
    pub is_opaque: bool,
    pub fingerprint: Fingerprint,
}

impl Ramp {
    /// Returns `None` if it has no stops.
    pub(crate) fn new(gradient: &Gradient) -> Option<Self> {
        let mut offsets = Vec::with_capacity(gradient.stops.len());
        let mut last = f64::MIN;
        for (offset, _) in &gradient.stops {
            last = offset.max(last).clamp(-FURTHEST_STOP, FURTHEST_STOP);
            offsets.push(last);
        }

        let start = *offsets.first()?;
        let has_length = last - start > SHORTEST_RAMP;
        let density = if has_length {
            1.0 / (last - start)
        } else {
            1.0
        };

        let mut stops = Vec::with_capacity(offsets.len());
        for (offset, (_, color)) in offsets.into_iter().zip(&gradient.stops) {
            stops.push(Stop {
                offset: ((offset - start) * density) as f32,
                color: color.premultiplied(),
            });
        }

        let mut segments = segments_of(&stops, gradient.extend);
        let mut mean = mean_along(&stops);
        if !has_length && gradient.extend != Extend::Pad {
            mean = mean_of(&stops);
            segments = vec![Segment::flat(f32::MIN, f32::MAX, mean)];
        }

        let is_sharp = |[before, after]: &&[Stop; 2]| before.offset == after.offset;
        Some(Self {
            sharp_stop_count: stops.array_windows().filter(is_sharp).count(),
            kind: gradient.kind,
            extend: gradient.extend,
            transform: gradient.transform,
            start,
            density,
            mean: pack(mean),
            segments,
            is_opaque: gradient.is_opaque(),
            fingerprint: gradient.fingerprint(),
        })
    }

    /// A gradient that has the same colours everywhere. Its first and last stops lie apart.
    pub(crate) fn to_gradient(&self) -> Gradient {
        let mut stops = Vec::with_capacity(2 * self.segments.len());
        for segment in &self.segments {
            for end in [segment.from, segment.to] {
                let end = end.clamp(0.0, 1.0);
                let offset = self.start + f64::from(end) / self.density;
                stops.push((offset, segment.straight_color_at(end)));
            }
        }
        stops.dedup();

        let mut gradient = Gradient::new(self.kind, stops);
        gradient.extend = self.extend;
        gradient.transform = self.transform;
        gradient
    }

    /// About how many sharp stops and ends of repeats cross a square with this side.
    pub(crate) fn edges_within(&self, side: f64) -> f64 {
        if self.extend == Extend::Pad {
            return self.sharp_stop_count as f64;
        }

        let scale = self.transform.determinant().abs().sqrt();
        let line = match self.kind {
            GradientKind::Linear(from, to) => scale * (to - from).hypot2().sqrt(),
            GradientKind::Radial((_, from), (_, to)) => scale * (to - from).abs(),
            GradientKind::Conic(_) => side,
        };
        (self.sharp_stop_count + 1) as f64 * side * self.density / line
    }

    /// Whether it repeats sharp stops without end.
    pub(crate) fn is_striped(&self) -> bool {
        let is_near_sharp_stop =
            |segment: &Segment| segment.sharp_before != f32::MIN || segment.sharp_after != f32::MAX;
        self.extend != Extend::Pad && self.segments.iter().any(is_near_sharp_stop)
    }

    #[inline(always)]
    pub(super) fn segment_at(&self, offset: f32) -> &Segment {
        let index = self
            .segments
            .partition_point(|segment| segment.to <= offset);
        &self.segments[index.min(self.segments.len() - 1)]
    }
}

/// Segments that cover every offset, for at least one stop.
fn segments_of(stops: &[Stop], extend: Extend) -> Vec<Segment> {
    let first = stops[0];
    let last = stops[stops.len() - 1];

    let mut segments = vec![Segment::flat(f32::MIN, first.offset, first.color)];
    let mut sharp_stops = Vec::new();
    for &[before, after] in stops.array_windows() {
        if after.offset > before.offset {
            segments.push(Segment::between(before, after));
        } else if before.color != after.color {
            sharp_stops.push(before.offset);
        }
    }
    segments.push(Segment::flat(last.offset, f32::MAX, last.color));

    if extend == Extend::Repeat && first.color != last.color {
        sharp_stops.insert(0, 0.0);
        sharp_stops.push(1.0);
    }

    for segment in &mut segments {
        let next = sharp_stops.partition_point(|&stop| stop <= segment.from);
        if next > 0 {
            segment.sharp_before = sharp_stops[next - 1];
        }
        if let Some(&stop) = sharp_stops.get(next) {
            segment.sharp_after = stop;
        }
    }
    segments
}

/// The mean colour from the first stop to the last.
fn mean_along(stops: &[Stop]) -> Channels {
    let mut mean = [0.0; 4];
    for [before, after] in stops.array_windows() {
        for (index, channel) in mean.iter_mut().enumerate() {
            let middle = (before.color[index] + after.color[index]) / 2.0;
            *channel += middle * (after.offset - before.offset);
        }
    }
    mean
}

/// The mean of the stops' own colours.
fn mean_of(stops: &[Stop]) -> Channels {
    std::array::from_fn(|index| {
        let sum: f32 = stops.iter().map(|stop| stop.color[index]).sum();
        sum / stops.len() as f32
    })
}
