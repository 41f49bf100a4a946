//! Gradients, interpolated in premultiplied colour and antialiased at sharp stops.
//!
//! tiny-skia's do neither, and CSS needs the first.

use kurbo::{Affine, Vec2};

use crate::affine::{pixel_size, without_noise};
use crate::content::{Extend, Gradient, GradientKind};
use crate::fingerprint::Fingerprint;
use crate::pixel::{Mean, pack};
use crate::tile::TILE_WIDTH;

/// The most pixels that are shaded at once.
const SPAN: usize = TILE_WIDTH;

/// How many samples a pixel takes when a sharp stop crosses it. No two share a row or a column.
const SAMPLES: usize = 16;

/// The stretch between two stops.
#[derive(Clone, Debug)]
struct Segment {
    from: f32,
    to: f32,
    /// The offset at which it has `color`.
    anchor: f32,
    color: [f32; 4],
    slope: [f32; 4],
    /// The nearest sharp stops on each side.
    smooth: (f32, f32),
}

impl Segment {
    #[inline(always)]
    fn at(&self, offset: f32) -> u32 {
        let along = offset - self.anchor;
        let channel = |index: usize| self.color[index] + self.slope[index] * along;
        pack([channel(0), channel(1), channel(2), channel(3)])
    }
}

/// A gradient, prepared for lookup. Its offsets are scaled so that the stops run from 0 to 1.
#[derive(Clone, Debug)]
pub(crate) struct Ramp {
    kind: GradientKind,
    extend: Extend,
    transform: Affine,
    start: f64,
    /// One over the distance from the first stop to the last.
    density: f64,
    segments: Vec<Segment>,
    mean: u32,
    pub is_opaque: bool,
    pub fingerprint: Fingerprint,
}

impl Ramp {
    pub(crate) fn new(gradient: &Gradient) -> Option<Self> {
        let mut last = f64::MIN;
        let rising = |&(offset, color): &(f64, crate::Color)| {
            last = offset.max(last).clamp(-1e12, 1e12);
            (last, color.premultiplied())
        };
        let stops: Vec<_> = gradient.stops.iter().map(rising).collect();
        let (start, length) = (stops.first()?.0, last - stops.first()?.0);
        let density = if length > 1e-12 { 1.0 / length } else { 1.0 };
        let stops: Vec<_> = stops
            .into_iter()
            .map(|(offset, color)| (((offset - start) * density) as f32, color))
            .collect();
        let (first, last) = (stops[0], stops[stops.len() - 1]);

        let flat = |from, to, color| Segment {
            from,
            to,
            anchor: 0.0,
            color,
            slope: [0.0; 4],
            smooth: (f32::MIN, f32::MAX),
        };
        let mut segments = vec![flat(f32::MIN, first.0, first.1)];
        let (mut sharp, mut mean) = (Vec::new(), [0.0; 4]);
        for &[(from, color), (to, end)] in stops.array_windows() {
            if to > from {
                segments.push(Segment {
                    anchor: from,
                    slope: std::array::from_fn(|i| (end[i] - color[i]) / (to - from)),
                    ..flat(from, to, color)
                });
                mean = std::array::from_fn(|i| mean[i] + (color[i] + end[i]) / 2.0 * (to - from));
            } else if color != end {
                sharp.push(from);
            }
        }
        segments.push(flat(last.0, f32::MAX, last.1));
        if gradient.extend == Extend::Repeat && first.1 != last.1 {
            sharp.insert(0, 0.0);
            sharp.push(1.0);
        }
        for segment in &mut segments {
            let next = sharp.partition_point(|&stop| stop <= segment.from);
            segment.smooth = (
                next.checked_sub(1).map_or(f32::MIN, |index| sharp[index]),
                sharp.get(next).copied().unwrap_or(f32::MAX),
            );
        }
        if length <= 1e-12 && gradient.extend != Extend::Pad {
            mean = std::array::from_fn(|i| {
                stops.iter().map(|stop| stop.1[i]).sum::<f32>() / stops.len() as f32
            });
            segments = vec![flat(f32::MIN, f32::MAX, mean)];
        }
        let Gradient {
            kind,
            extend,
            transform,
            ..
        } = *gradient;
        Some(Self {
            kind,
            extend,
            transform,
            start,
            density,
            segments,
            mean: pack(mean),
            is_opaque: gradient.is_opaque(),
            fingerprint: gradient.fingerprint(),
        })
    }

    /// Whether it repeats sharp stops without end.
    pub(crate) fn is_striped(&self) -> bool {
        let has_sharp_stop = self
            .segments
            .iter()
            .any(|segment| segment.smooth != (f32::MIN, f32::MAX));
        has_sharp_stop && self.extend != Extend::Pad
    }

    #[inline(always)]
    fn segment(&self, offset: f32) -> &Segment {
        &self.segments[self
            .segments
            .partition_point(|segment| segment.to <= offset)
            .min(self.segments.len() - 1)]
    }
}

pub(super) struct Shader<'a> {
    ramp: &'a Ramp,
    /// From pixels to a space in which the gradient starts at the origin.
    map: [f64; 6],
    /// How far the offset changes from a pixel's centre to its corner; for a cone, at a distance of 1.
    spread: f64,
}

/// The centres of pixels, or samples, as columns of x and of y.
type Points = [[f64; SPAN]; 2];

impl<'a> Shader<'a> {
    pub(super) fn new(ramp: &'a Ramp, map: Affine) -> Self {
        let own = match ramp.kind {
            GradientKind::Linear(from, to) => {
                let Vec2 { x, y } = to - from;
                Affine::new([x, y, -y, x, from.x, from.y])
            }
            GradientKind::Radial((center, _), _) | GradientKind::Conic(center) => {
                Affine::translate(center.to_vec2())
            }
        };
        let forward = without_noise(map * ramp.transform * own);
        let (map, size) = (forward.inverse().as_coeffs(), pixel_size(forward));
        let corner = size.x.max(size.y) * std::f64::consts::FRAC_1_SQRT_2;
        let spread = match ramp.kind {
            // A little less than the whole, so that a stop on the border between two pixels crosses neither.
            GradientKind::Linear(..) => 0.49 * (map[0].abs() + map[2].abs()),
            GradientKind::Radial(from, to) => {
                corner / (to.1 - from.1).abs().max((to.0 - from.0).hypot2().sqrt())
            }
            GradientKind::Conic(_) => corner / std::f64::consts::TAU,
        };
        Self {
            ramp,
            map,
            spread: spread * ramp.density,
        }
    }

    #[inline(always)]
    pub(super) fn shade(&self, x: i32, y: i32, out: &mut [u32]) {
        let is_linear = matches!(self.ramp.kind, GradientKind::Linear(..));
        let is_level = is_linear && self.map[0] == 0.0;
        let count = if is_level {
            out.len().min(1)
        } else {
            out.len().min(SPAN)
        };
        let (mut offsets, mut spreads) = ([0.0; SPAN], [self.spread as f32; SPAN]);
        if is_linear {
            let ([a, _, c, _, e, _], y) = (self.map, f64::from(y) + 0.5);
            let mut own = [0.0; SPAN];
            for (own, lane) in own.iter_mut().zip(0_i32..) {
                *own = a * (f64::from(x) + (f64::from(lane) + 0.5)) + c * y + e;
            }
            self.extend(&own[..count], &mut offsets);
        } else {
            let mut points = [[0.0; SPAN], [f64::from(y) + 0.5; SPAN]];
            points[0]
                .iter_mut()
                .zip(x..)
                .for_each(|(point, x)| *point = f64::from(x) + 0.5);
            self.locate(&mut points, &mut offsets[..count], &mut spreads[..count]);
        }
        // Offsets along a line only rise or only fall, so its ends speak for it.
        let is_monotonic = is_linear && self.ramp.extend == Extend::Pad;

        let mut done = 0;
        while done < count {
            let segment = self.ramp.segment(offsets[done]);
            let is_plain = |(&offset, &spread): (&f32, &f32)| {
                (offset >= segment.from)
                    & (offset < segment.to)
                    & (offset - spread >= segment.smooth.0)
                    & (offset + spread <= segment.smooth.1)
                    & (spread < 0.25)
            };
            let rest = || offsets[done..count].iter().zip(&spreads[done..count]);
            let is_all_plain = if is_monotonic {
                is_plain((&offsets[done], &spreads[0]))
                    && is_plain((&offsets[count - 1], &spreads[0]))
            } else {
                rest().fold(true, |all, pixel| all & is_plain(pixel))
            };
            let run = if is_all_plain {
                count - done
            } else {
                rest().take_while(|&pixel| is_plain(pixel)).count()
            };
            out[done..done + run]
                .iter_mut()
                .zip(&offsets[done..])
                .for_each(|(out, &offset)| *out = segment.at(offset));
            if run == 0 {
                let is_blurred = spreads[done] > 1.0
                    && spreads[done].is_finite()
                    && self.ramp.extend != Extend::Pad;
                out[done] = if is_blurred {
                    self.ramp.mean
                } else {
                    self.supersample(x + done as i32, y)
                };
            }
            done += run.max(1);
        }
        if is_level && count > 0 {
            out.fill(out[0]);
        }
    }

    #[inline(never)]
    fn supersample(&self, x: i32, y: i32) -> u32 {
        let mut points = [[0.0; SPAN]; 2];
        let [xs, ys] = &mut points;
        for (sample, (across, down)) in xs.iter_mut().zip(ys).take(SAMPLES).enumerate() {
            *across = f64::from(x) + (sample as f64 + 0.5) / SAMPLES as f64;
            *down = f64::from(y) + (((sample * 5 + 2) % SAMPLES) as f64 + 0.5) / SAMPLES as f64;
        }
        let mut offsets = [0.0; SAMPLES];
        self.locate(&mut points, &mut offsets, &mut [0.0; SAMPLES]);
        let mut mean = Mean::default();
        for offset in offsets {
            mean.add(if offset.is_nan() {
                0
            } else {
                self.ramp.segment(offset).at(offset)
            });
        }
        mean.get()
    }

    /// The offset at each point, or NaN where the gradient has none.
    #[inline(always)]
    fn locate(&self, [xs, ys]: &mut Points, offsets: &mut [f32], spreads: &mut [f32]) {
        let [a, b, c, d, e, f] = self.map;
        let (xs, ys) = (&mut xs[..offsets.len()], &mut ys[..offsets.len()]);
        for (x, y) in xs.iter_mut().zip(ys.iter_mut()) {
            (*x, *y) = (a * *x + c * *y + e, b * *x + d * *y + f);
        }
        let points = xs.iter_mut().zip(ys.iter());
        match self.ramp.kind {
            GradientKind::Linear(..) => {}
            GradientKind::Radial(from, to) if from.0 == to.0 => {
                let density = 1.0 / (to.1 - from.1);
                points.for_each(|(x, y)| {
                    *x = (f64::from(((*x * *x + y * y) as f32).sqrt()) - from.1) * density
                });
            }
            GradientKind::Radial(from, to) => points.for_each(|(x, y)| {
                *x = between_circles(Vec2::new(*x, *y), from.1, to.0 - from.0, to.1 - from.1)
            }),
            GradientKind::Conic(_) => {
                for ((x, y), spread) in points.zip(spreads) {
                    let (across, up) = (*x as f32, -*y as f32);
                    let turn = turns(across, up);
                    let own = *spread / (across * across + up * up).sqrt();
                    // The end of the turn meets its start, which is sharp whatever the stops are.
                    *spread = if (0.5 - (turn - 0.5).abs()) * (self.ramp.density as f32) < own {
                        f32::INFINITY
                    } else {
                        own
                    };
                    *x = turn.into();
                }
            }
        }
        self.extend(xs, offsets);
    }

    /// Takes the gradient's own offsets to those of its ramp.
    #[inline(always)]
    fn extend(&self, own: &[f64], offsets: &mut [f32]) {
        let scaled = offsets.iter_mut().zip(
            own.iter()
                .map(|x| (x - self.ramp.start) * self.ramp.density),
        );
        match self.ramp.extend {
            Extend::Pad => scaled.for_each(|(offset, x)| *offset = (x as f32).clamp(-1e30, 1e30)),
            Extend::Repeat => scaled.for_each(|(offset, x)| *offset = (x - x.floor()) as f32),
            Extend::Reflect => scaled.for_each(|(offset, x)| {
                *offset = (1.0 - (x - 2.0 * (x / 2.0).floor() - 1.0).abs()) as f32
            }),
        }
    }
}

/// The greatest offset whose circle passes through `point` and has a radius that is not negative.
fn between_circles(point: Vec2, radius: f64, shift: Vec2, growth: f64) -> f64 {
    let (a, b, c) = (
        shift.hypot2() - growth * growth,
        point.dot(shift) + radius * growth,
        point.hypot2() - radius * radius,
    );
    let root = (b * b - a * c).sqrt();
    let [first, second] = if a.abs() < 1e-12 * growth * growth {
        [c / (2.0 * b); 2]
    } else {
        [(b + root) / a, (b - root) / a]
    };
    [first.max(second), first.min(second)]
        .into_iter()
        .find(|offset| radius + offset * growth >= 0.0)
        .unwrap_or(f64::NAN)
}

/// The clockwise angle from straight up, in turns from 0 to 1.
#[inline(always)]
fn turns(across: f32, up: f32) -> f32 {
    let (x, y) = (across.abs(), up.abs());
    let ratio = if x < y {
        x / y
    } else if x > 0.0 {
        y / x
    } else {
        0.0
    };
    // The half-angle formula, twice, brings the ratio below 0.2, where four terms of the series are enough.
    let halve = |t: f32| t / (1.0 + (1.0 + t * t).sqrt());
    let t = halve(halve(ratio));
    let square = t * t;
    let eighth = t
        * (1.0 - square * (1.0 / 3.0 - square * (1.0 / 5.0 - square / 7.0)))
        * (4.0 / std::f32::consts::TAU);
    let quarter = if x < y { eighth } else { 0.25 - eighth };
    let half = if up < 0.0 { 0.5 - quarter } else { quarter };
    if across < 0.0 { 1.0 - half } else { half }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Color;

    fn row(stops: &[(f64, Color)]) -> [u32; 4] {
        let ramp = Ramp::new(&Gradient::new(
            GradientKind::Linear((0.0, 0.0).into(), (4.0, 0.0).into()),
            stops,
        ))
        .unwrap();
        let mut row = [0; 4];
        Shader::new(&ramp, Affine::IDENTITY).shade(0, 0, &mut row);
        row
    }

    #[test]
    fn a_sharp_stop_is_antialiased_only_inside_a_pixel() {
        assert_eq!(
            row(&[(0.5, Color::BLACK), (0.5, Color::WHITE)]),
            [0xff00_0000, 0xff00_0000, u32::MAX, u32::MAX]
        );
        assert_eq!(
            row(&[(0.375, Color::BLACK), (0.375, Color::WHITE)])[1],
            0xff80_8080
        );
    }

    #[test]
    fn fading_to_transparent_does_not_darken() {
        assert_eq!(
            row(&[(0.0, Color::WHITE), (1.0, Color::TRANSPARENT)])[0],
            0xdfdf_dfdf
        );
    }

    #[test]
    fn angles_are_right_all_the_way_round() {
        for degrees in 0..360 {
            let (sin, cos) = multiplane_geometry::sin_cos_degrees(degrees.into());
            assert!(
                (turns(sin as f32, cos as f32) * 360.0 - degrees as f32).abs() < 1e-3,
                "{degrees}"
            );
        }
    }
}
