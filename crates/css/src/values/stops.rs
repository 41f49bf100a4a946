//! From a gradient's stops and hints, as written, to stops that a rasterizer can use.

use super::{AbsoluteColor, ColorMixing, Gradient, GradientItem, LengthPercentage, Rgba};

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

/// A stop as it was written, whose colour has not been clipped.
#[derive(Clone, Copy)]
struct Anchor {
    offset: f32,
    color: AbsoluteColor,
}

impl Anchor {
    fn drawn_at(self, offset: f32) -> ColorStop {
        ColorStop {
            offset,
            color: self.color.to_rgba(),
        }
    }
}

impl Gradient {
    /// At least two stops, in order, to be joined by straight lines in premultiplied sRGB. Hints
    /// and other colour spaces have been turned into more stops.
    ///
    /// `length` is that of the gradient line or the horizontal radius, and 1 for a conic gradient.
    pub fn stops(&self, length: f32, current_color: AbsoluteColor) -> Vec<ColorStop> {
        let mut stops: Vec<ColorStop> = Vec::with_capacity(self.items.len());
        let mut previous = None;
        let mut hint = None;

        for (item, offset) in self.items.iter().zip(self.offsets(length)) {
            match item {
                GradientItem::Hint(_) => hint = Some(offset),
                GradientItem::Stop(color, _) => {
                    let color = color.to_absolute(current_color);
                    let anchor = Anchor { offset, color };
                    if let Some(previous) = previous.replace(anchor) {
                        self.push_span(&mut stops, previous, hint.take(), anchor);
                    }
                }
            }
        }

        if stops.is_empty()
            && let Some(only) = previous
        {
            stops.extend([only.drawn_at(only.offset); 2]);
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

    /// Adds the stops from one anchor to the next.
    fn push_span(
        &self,
        stops: &mut Vec<ColorStop>,
        mut from: Anchor,
        hint: Option<f32>,
        mut to: Anchor,
    ) {
        // A missing channel takes its neighbour's value, so a stop can have a colour on each side.
        if from.color.has_missing_channel() || to.color.has_missing_channel() {
            let path = self.mixing.between(from.color, to.color);
            from.color = path.at(0.0);
            to.color = path.at(1.0);
        }

        let start = from.drawn_at(from.offset);
        if stops.last() != Some(&start) {
            stops.push(start);
        }
        self.push_between(stops, from, hint, to);
        stops.push(to.drawn_at(to.offset));
    }

    /// Adds the stops that trace the curve between two others, if it is not a straight line.
    fn push_between(
        &self,
        stops: &mut Vec<ColorStop>,
        from: Anchor,
        hint: Option<f32>,
        to: Anchor,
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
        if midpoint == 0.5
            && self.mixing == ColorMixing::SRGB
            && from.color.is_in_gamut()
            && to.color.is_in_gamut()
        {
            return;
        }

        // A hint at either end makes a hard stop there.
        if midpoint <= 0.0 {
            stops.push(to.drawn_at(from.offset));
            return;
        }
        if midpoint >= 1.0 {
            stops.push(from.drawn_at(to.offset));
            return;
        }

        // Equal steps in colour put the stops where the curve is steep.
        let path = self.mixing.between(from.color, to.color);
        let exponent = libm::logf(midpoint) / libm::logf(0.5);
        for piece in 1..PIECES {
            let progress = piece as f32 / PIECES as f32;
            let offset = from.offset + span * libm::powf(progress, exponent);
            stops.push(ColorStop {
                offset: offset.min(to.offset),
                color: path.at(progress).to_rgba(),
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
