//! From a gradient's stops and hints, as written, to stops that a rasterizer can use.

use super::{ColorMixing, Gradient, GradientItem, LengthPercentage, Rgba};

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
        let mut offsets = vec![0.0; self.items.len()];
        let mut largest = f32::MIN;
        let mut last_placed = 0;

        for (index, item) in self.items.iter().enumerate() {
            // 1. The first and the last stop default to the ends of the line.
            let offset = match item {
                GradientItem::Stop(_, Some(at)) | GradientItem::Hint(at) => {
                    fraction_of_line(at, length)
                }
                GradientItem::Stop(_, None) if index == 0 => 0.0,
                GradientItem::Stop(_, None) if index == last => 1.0,
                GradientItem::Stop(_, None) => continue,
            };

            // 2. Nothing lies before what came before it.
            largest = largest.max(offset);
            offsets[index] = largest;

            // 3. Stops with no position are spread evenly between their neighbours.
            let start = offsets[last_placed];
            let intervals = (index - last_placed) as f32;
            for (step, between) in offsets[last_placed..index].iter_mut().enumerate() {
                *between = start + (largest - start) * step as f32 / intervals;
            }
            last_placed = index;
        }
        offsets
    }

    /// Adds the stops that trace the curve between two others, if it is not a straight line.
    fn push_between(
        &self,
        stops: &mut Vec<ColorStop>,
        from: ColorStop,
        hint: Option<f32>,
        to: ColorStop,
    ) {
        let span = to.offset - from.offset;
        if span <= 0.0 {
            return;
        }

        // How far along the two colours are mixed equally.
        let midpoint = match hint {
            Some(hint) => (hint - from.offset) / span,
            None => 0.5,
        };
        if midpoint == 0.5 && self.mixing == ColorMixing::SRGB {
            return;
        }

        // A hint at either end makes a hard stop there.
        if midpoint <= 0.0 {
            stops.push(ColorStop {
                offset: from.offset,
                color: to.color,
            });
            return;
        }
        if midpoint >= 1.0 {
            stops.push(ColorStop {
                offset: to.offset,
                color: from.color,
            });
            return;
        }

        // Equal steps in colour put the stops where the curve is steep.
        let exponent = libm::logf(midpoint) / libm::logf(0.5);
        for piece in 1..PIECES {
            let progress = piece as f32 / PIECES as f32;
            let offset = from.offset + span * libm::powf(progress, exponent);
            stops.push(ColorStop {
                offset: offset.min(to.offset),
                color: self.mixing.mix(from.color, to.color, progress),
            });
        }
    }
}

fn fraction_of_line(position: &LengthPercentage, length: f32) -> f32 {
    match position.as_fraction() {
        Some(fraction) => fraction,
        None => position.resolve(length) / length.max(f32::EPSILON),
    }
}
