//! From a gradient's stops and hints, as written, to stops that a rasterizer can use.

use super::{ColorMixing, Gradient, GradientItem, Rgba};

/// How many straight pieces stand for a curve between two stops. With this many, a ramp across
/// the whole gamut stays within about a level of the curve.
const PIECES: usize = 32;

/// A colour at a place on the gradient line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColorStop {
    /// 0 at the start of the line and 1 at its end. It may lie beyond either.
    pub offset: f32,
    /// The colour.
    pub color: Rgba,
}

impl Gradient {
    /// At least two stops, in order, to be joined by straight lines in premultiplied sRGB. Hints
    /// and other colour spaces have been turned into more stops.
    ///
    /// `length` is that of the gradient line or the horizontal radius, and 1 for a conic gradient.
    pub fn stops(&self, length: f32, current_color: Rgba) -> Vec<ColorStop> {
        let mut stops: Vec<ColorStop> = Vec::with_capacity(self.items.len());
        let mut hint = None;
        for (item, offset) in self.items.iter().zip(self.offsets(length)) {
            match item {
                GradientItem::Hint(_) => hint = Some(offset),
                GradientItem::Stop(color, _) => {
                    let stop = ColorStop {
                        offset,
                        color: color.resolve(current_color),
                    };
                    if let Some(&previous) = stops.last() {
                        self.push_between(&mut stops, previous, hint.take(), stop);
                    }
                    stops.push(stop);
                }
            }
        }
        if let [only] = stops[..] {
            stops.push(only);
        }
        stops
    }

    /// The offset of every item, after the fix-up of CSS Images 3 §3.4.3.
    fn offsets(&self, length: f32) -> Vec<f32> {
        let last = self.items.len() - 1;
        let mut floor = f32::MIN;
        let mut offsets = vec![0.0; self.items.len()];
        let mut placed = 0;
        for (index, item) in self.items.iter().enumerate() {
            let offset = match item {
                GradientItem::Stop(_, Some(at)) | GradientItem::Hint(at) => at
                    .as_fraction()
                    .unwrap_or_else(|| at.resolve(length) / length.max(f32::EPSILON)),
                GradientItem::Stop(_, None) if index == 0 => 0.0,
                GradientItem::Stop(_, None) if index == last => 1.0,
                GradientItem::Stop(_, None) => continue,
            };
            floor = floor.max(offset);
            offsets[index] = floor;
            let start = offsets[placed];
            for (step, between) in offsets[placed..index].iter_mut().enumerate() {
                *between = start + (floor - start) * step as f32 / (index - placed) as f32;
            }
            placed = index;
        }
        offsets
    }

    fn push_between(
        &self,
        stops: &mut Vec<ColorStop>,
        from: ColorStop,
        hint: Option<f32>,
        to: ColorStop,
    ) {
        let span = to.offset - from.offset;
        let middle = hint.map_or(0.5, |hint| (hint - from.offset) / span);
        if span <= 0.0 || (middle == 0.5 && self.mixing == ColorMixing::SRGB) {
            return;
        }
        if middle <= 0.0 {
            return stops.push(ColorStop {
                offset: from.offset,
                ..to
            });
        }
        if middle >= 1.0 {
            return stops.push(ColorStop {
                offset: to.offset,
                ..from
            });
        }
        // Equal steps in colour put the stops where the curve is steep.
        let exponent = libm::logf(middle) / libm::logf(0.5);
        stops.extend((1..PIECES).map(|piece| {
            let progress = piece as f32 / PIECES as f32;
            let offset = (from.offset + span * libm::powf(progress, exponent)).min(to.offset);
            ColorStop {
                offset,
                color: self.mixing.mix(from.color, to.color, progress),
            }
        }));
    }
}
