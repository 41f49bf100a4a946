//! Perlin noise, with the random numbers and the lattice that Filter Effects prescribes.
//!
//! Each corner of a square grid has a random gradient for each channel. A point's noise is a smooth
//! mix of the four ramps that the corners of its cell give. The grid lies along the pixels, so what
//! depends on x alone is worked out once for each column.

use kurbo::{Affine, Rect};

use super::color::pack_straight;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::filter::{Noise, Turbulence};

/// The lattice repeats after this many cells.
const CELLS: usize = 256;

/// Park and Miller's minimal standard generator.
struct Random(i64);

impl Random {
    const MODULUS: i64 = (1 << 31) - 1;
    const MULTIPLIER: i64 = 16_807;

    fn new(seed: i32) -> Self {
        let mut state = i64::from(seed);
        if state <= 0 {
            state = 1 - state % (Self::MODULUS - 1);
        }
        Self(state.min(Self::MODULUS - 1))
    }

    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0 * Self::MULTIPLIER % Self::MODULUS;
        self.0 as usize % limit
    }
}

/// A unit vector for each channel.
#[derive(Clone, Copy, Default)]
struct Gradients {
    x: [f32; 4],
    y: [f32; 4],
}

struct Lattice {
    permutation: [u8; CELLS],
    gradients: [Gradients; CELLS],
}

impl Lattice {
    fn new(seed: i32) -> Self {
        let mut random = Random::new(seed);

        let mut gradients = [Gradients::default(); CELLS];
        for channel in 0..4 {
            for gradient in &mut gradients {
                let x = random.below(2 * CELLS) as f32 - CELLS as f32;
                let y = random.below(2 * CELLS) as f32 - CELLS as f32;

                // Only a vector of zero is shorter than 1, and it stays zero.
                let length = (x * x + y * y).sqrt().max(1.0);
                gradient.x[channel] = x / length;
                gradient.y[channel] = y / length;
            }
        }

        let mut permutation = std::array::from_fn(|index| index as u8);
        for index in (1..CELLS).rev() {
            permutation.swap(index, random.below(CELLS));
        }
        Self {
            permutation,
            gradients,
        }
    }

    /// The noise of each channel, between −1 and 1.
    #[inline(always)]
    fn noise(&self, x: Place, y: Place) -> [f32; 4] {
        let ramp = |right: usize, below: usize| -> [f32; 4] {
            let column = self.permutation[usize::from(x.lines[right])];
            let corner = self.permutation[usize::from(column.wrapping_add(y.lines[below]))];
            let gradients = &self.gradients[usize::from(corner)];

            let from_x = x.fraction - right as f32;
            let from_y = y.fraction - below as f32;
            std::array::from_fn(|i| from_x * gradients.x[i] + from_y * gradients.y[i])
        };

        let upper = mix(ramp(0, 0), ramp(1, 0), x.eased);
        let lower = mix(ramp(0, 1), ramp(1, 1), x.eased);
        mix(upper, lower, y.eased)
    }
}

#[inline(always)]
fn mix(from: [f32; 4], to: [f32; 4], share: f32) -> [f32; 4] {
    std::array::from_fn(|i| from[i] + share * (to[i] - from[i]))
}

/// Where a coordinate lies in the lattice.
#[derive(Clone, Copy)]
struct Place {
    /// The lines of the lattice before and after it.
    lines: [u8; 2],
    fraction: f32,
    /// The fraction, on a curve that is level at both ends.
    eased: f32,
}

/// How noise repeats along an axis, in cells of the first octave.
#[derive(Clone, Copy)]
struct Stitch {
    period: f64,
    /// The line at which it starts again.
    seam: f64,
}

/// One axis of the noise.
struct Axis {
    frequency: f64,
    stitch: Option<Stitch>,
}

impl Axis {
    /// `start` and `length` are those of the tile.
    fn new(frequency: f64, stitches: bool, start: f64, length: f64) -> Self {
        let cells = length * frequency;
        if !stitches || cells <= 0.0 {
            return Self {
                frequency,
                stitch: None,
            };
        }

        // The tile takes the whole number of cells that changes the frequency by the least factor.
        let period = if cells / cells.floor() < cells.ceil() / cells {
            cells.floor()
        } else {
            cells.ceil()
        };
        let frequency = period / length;
        let seam = (start * frequency).floor() + period;
        Self {
            frequency,
            stitch: Some(Stitch { period, seam }),
        }
    }

    /// `density` is how many of an octave's cells fit in one of the first.
    fn place(&self, coordinate: f64, density: f64) -> Place {
        let cells = coordinate * self.frequency * density;
        let before = cells.floor();

        let lines = [before, before + 1.0].map(|mut line| {
            if let Some(stitch) = self.stitch
                && line >= stitch.seam * density
            {
                line -= stitch.period * density;
            }
            line as i64 as u8
        });
        let fraction = (cells - before) as f32;
        Place {
            lines,
            fraction,
            eased: fraction * fraction * (3.0 - 2.0 * fraction),
        }
    }
}

/// The pixels of `area`, under a map that only scales and moves.
#[inline(always)]
pub(super) fn noise(turbulence: &Turbulence, tile: Rect, map: Affine, area: Area) -> Bitmap {
    let lattice = Lattice::new(turbulence.seed);
    let across = Axis::new(
        turbulence.frequency.x,
        turbulence.stitches,
        tile.x0,
        tile.width(),
    );
    let down = Axis::new(
        turbulence.frequency.y,
        turbulence.stitches,
        tile.y0,
        tile.height(),
    );
    let [scale_x, _, _, scale_y, left, top] = map.as_coeffs();

    let mut sums = vec![[0.0_f32; 4]; area.len()];
    for octave in 0..turbulence.octaves {
        let density = f64::from(1_u32 << octave);
        let strength = (1.0 / density) as f32;
        let column_at = |x: i32| across.place((f64::from(x) + 0.5 - left) / scale_x, density);
        let columns: Vec<Place> = (area.x0..area.x1).map(column_at).collect();

        for (y, sums) in area.rows().zip(sums.chunks_exact_mut(area.width())) {
            let row = down.place((f64::from(y) + 0.5 - top) / scale_y, density);

            for (sum, &column) in sums.iter_mut().zip(&columns) {
                let mut noise = lattice.noise(column, row);
                if turbulence.noise == Noise::Turbulent {
                    noise = noise.map(f32::abs);
                }
                *sum = std::array::from_fn(|i| sum[i] + noise[i] * strength);
            }
        }
    }

    let to_pixel = |sum: [f32; 4]| match turbulence.noise {
        Noise::Fractal => pack_straight(sum.map(|channel| (channel + 1.0) / 2.0)),
        Noise::Turbulent => pack_straight(sum),
    };
    Bitmap {
        area,
        pixels: sums.into_iter().map(to_pixel).collect(),
    }
}
