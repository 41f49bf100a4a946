//! The blur of a rounded box, in closed form.
//!
//! A blurred rectangle is the product of two blurred intervals. Each round corner is taken away from
//! it as a staircase of thin rectangles. No bitmap is blurred, so there is nothing to cache.

use kurbo::{Affine, Rect};

use super::{SPAN, pixel_size, tidy};
use crate::content::Shadow;
use crate::pixel::pack;

pub(super) struct Shader {
    /// From pixels to the shadow's coordinates, in units of twice its deviation.
    map: [f64; 6],
    /// The box, and then the steps that are taken away from it.
    rects: Vec<[f32; 4]>,
    color: [f32; 4],
    inverted: bool,
}

/// How far the blur reaches, in units of twice its deviation.
const REACH: f32 = 1.5;

/// The share of the kernel below `x`. The kernel is three box blurs, as for `blur()`.
#[inline(always)]
fn below(x: f32) -> f32 {
    let cube = |value: f32| {
        if value > 0.0 {
            value * value * value
        } else {
            0.0
        }
    };
    let tail = (cube(REACH - x.abs()) - 3.0 * cube(0.5 - x.abs())) * (1.0 / 6.0);
    if x < 0.0 { tail } else { 1.0 - tail }
}

impl Shader {
    pub(super) fn new(shadow: &Shadow, map: Affine) -> Self {
        // A pixel is itself a box blur, which keeps a nearly sharp shadow antialiased.
        let pixel = pixel_size(map);
        let deviation = shadow.deviation.max(0.3 * pixel.x.min(pixel.y));
        let unit = Affine::scale(0.5 / deviation)
            * Affine::translate(-shadow.shape.rect().center().to_vec2());
        let shape = shadow.shape.mapped(unit);
        let mut rects = vec![shape.rect()];
        for (corner, inward, radius) in shape.corners() {
            let steps = (radius.x.max(radius.y) * 3.0).ceil().clamp(4.0, 256.0) as u32;
            let on_curve = |step: f64| {
                let (sin, cos) =
                    multiplane_geometry::sin_cos_degrees(90.0 * step / f64::from(steps));
                corner
                    + (
                        inward.x * radius.x * (1.0 - sin),
                        inward.y * radius.y * (1.0 - cos),
                    )
            };
            let step = |step: f64| {
                Rect::new(
                    corner.x,
                    on_curve(step).y,
                    on_curve(step + 0.5).x,
                    on_curve(step + 1.0).y,
                )
                .abs()
            };
            rects.extend(
                (0..steps)
                    .filter(|_| radius.x > 0.0)
                    .map(f64::from)
                    .map(step),
            );
        }
        Self {
            map: (unit * tidy(map).inverse()).as_coeffs(),
            rects: rects
                .iter()
                .map(|rect| [rect.x0, rect.y0, rect.x1, rect.y1].map(|side| side as f32))
                .collect(),
            color: shadow.color.premultiplied(),
            inverted: shadow.inverted,
        }
    }

    #[inline(always)]
    pub(super) fn shade(&self, x: i32, y: i32, out: &mut [u32]) {
        const LANES: usize = 8;
        let [a, b, c, d, e, f] = self.map;
        let y = f64::from(y) + 0.5;
        let mut shares = [0.0; SPAN];
        for (shares, x) in shares
            .as_chunks_mut::<LANES>()
            .0
            .iter_mut()
            .zip((x..x + out.len() as i32).step_by(LANES))
        {
            let along = |slope: f64, rest: f64| -> [f32; LANES] {
                std::array::from_fn(|lane| {
                    (slope * (f64::from(x + lane as i32) + 0.5) + rest) as f32
                })
            };
            let (us, vs) = (along(a, c * y + e), along(b, d * y + f));
            let range = |values: &[f32; LANES]| {
                (
                    values[0].min(values[LANES - 1]) - REACH,
                    values[0].max(values[LANES - 1]) + REACH,
                )
            };
            let (across, down) = (range(&us), range(&vs));
            for (index, &[x0, y0, x1, y1]) in self.rects.iter().enumerate() {
                if x0 < across.1 && x1 > across.0 && y0 < down.1 && y1 > down.0 {
                    let sign = if index == 0 { 1.0 } else { -1.0 };
                    for ((share, u), v) in shares.iter_mut().zip(us).zip(vs) {
                        *share += sign
                            * (below(x1 - u) - below(x0 - u))
                            * (below(y1 - v) - below(y0 - v));
                    }
                }
            }
        }
        for (out, share) in out.iter_mut().zip(shares) {
            let share = if self.inverted { 1.0 - share } else { share };
            *out = pack([
                self.color[0] * share,
                self.color[1] * share,
                self.color[2] * share,
                self.color[3] * share,
            ]);
        }
    }
}
