//! Numbers that stand for content, in caches and in damage tracking.

use kurbo::{Affine, Point, Rect};

use crate::Color;
use crate::area::Area;

/// A 128-bit hash. Equal fingerprints are taken for equal content.
///
/// A frame hashes every point that it records, so a step is only two multiplications. It guards
/// against accidents, and not against someone who builds a collision on purpose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint {
    low: u64,
    high: u64,
}

/// What a fingerprint stands for. Each kind starts from its own value, so that a key of one kind
/// never finds an entry of another.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Box,
    Ring,
    Path,
    Stroke,
    Color,
    Gradient,
    Image,
    ImageBrush,
    Pattern,
    Shadow,
    Glyphs,
    Effects,
    Items,
    Placement,
    BinnedPath,
    GlyphMask,
    Reduction,
    PatternCell,
    FilterStage,
    Blur,
    Page,
    Copy,
    Sighting,
    Node,
    Tile,
}

/// The fractional parts of the square roots of 2, 3, 5 and 7, as arbitrary and well-mixed bits.
const KEYS: [u64; 4] = [
    0x6a09_e667_f3bc_c908,
    0xbb67_ae85_84ca_a73b,
    0x3c6e_f372_fe94_f82b,
    0xa54f_f53a_5f1d_36f1,
];

/// Both halves of a full product, so that every bit of each factor reaches every bit of the result.
#[inline(always)]
const fn folded_product(one: u64, other: u64) -> u64 {
    let product = one as u128 * other as u128;
    product as u64 ^ (product >> 64) as u64
}

impl Fingerprint {
    #[inline(always)]
    pub(crate) const fn of(subject: Subject) -> Self {
        let zero = Self { low: 0, high: 0 };
        zero.with_words(subject as u64, 0)
    }

    #[inline(always)]
    pub(crate) const fn with_words(self, first: u64, second: u64) -> Self {
        // The halves change places and turn, or `a.with(b)` would equal `b.with(a)`.
        let first = self.high.rotate_left(23).wrapping_add(first);
        let second = self.low.rotate_left(41).wrapping_add(second);

        Self {
            low: folded_product(first ^ KEYS[0], second ^ KEYS[1]),
            high: folded_product(first ^ KEYS[2], second ^ KEYS[3]),
        }
    }

    #[inline(always)]
    pub(crate) fn with(self, other: Self) -> Self {
        self.with_words(other.low, other.high)
    }

    #[inline(always)]
    pub(crate) fn with_word(self, word: u64) -> Self {
        self.with_words(word, 0)
    }

    #[inline(always)]
    pub(crate) fn with_pair(self, first: f64, second: f64) -> Self {
        self.with_words(first.to_bits(), second.to_bits())
    }

    #[inline(always)]
    pub(crate) fn with_point(self, point: Point) -> Self {
        self.with_pair(point.x, point.y)
    }

    #[inline]
    pub(crate) fn with_color(self, color: Color) -> Self {
        let [red_and_green, blue_and_alpha] = bytemuck::cast(color.0);
        self.with_words(red_and_green, blue_and_alpha)
    }

    #[inline]
    pub(crate) fn with_rect(self, rect: Rect) -> Self {
        self.with_pair(rect.x0, rect.y0).with_pair(rect.x1, rect.y1)
    }

    #[inline]
    pub(crate) fn with_map(self, map: Affine) -> Self {
        self.with_numbers(&map.as_coeffs())
    }

    #[inline]
    pub(crate) fn with_numbers(mut self, numbers: &[f64]) -> Self {
        let (pairs, rest) = numbers.as_chunks();
        for &[first, second] in pairs {
            self = self.with_pair(first, second);
        }
        for last in rest {
            self = self.with_word(last.to_bits());
        }
        self
    }

    #[inline]
    pub(crate) fn with_area(self, area: Area) -> Self {
        let join = |x: i32, y: i32| u64::from(x as u32) << 32 | u64::from(y as u32);
        self.with_words(join(area.x0, area.y0), join(area.x1, area.y1))
    }

    #[inline(always)]
    pub(crate) fn with_pixels(mut self, pixels: &[u32]) -> Self {
        // Four chains that do not wait for each other keep the multiplier busy.
        let mut chains = [self; 4];
        let (groups, rest) = pixels.as_chunks::<16>();
        for &group in groups {
            let pairs: [[u64; 2]; 4] = bytemuck::cast(group);
            for (chain, [first, second]) in chains.iter_mut().zip(pairs) {
                *chain = chain.with_words(first, second);
            }
        }

        for chain in chains {
            self = self.with(chain);
        }
        for &pixel in rest {
            self = self.with_word(pixel.into());
        }
        self
    }

    /// One of `count` slots of a table.
    #[inline(always)]
    pub(crate) fn slot(self, count: usize) -> usize {
        (self.low >> 32) as usize % count
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn order_and_repetition_count() {
        let one = Fingerprint::of(Subject::Box);
        let other = Fingerprint::of(Subject::Ring);

        assert_ne!(one.with(other), other.with(one));
        assert_ne!(one.with(one), other.with(other));
    }

    /// Round numbers differ only in their top bits, which is where a weak hash fails.
    #[test]
    fn neither_half_collides_on_a_grid_of_round_numbers() {
        let mut halves = HashSet::new();
        for x in -300..300 {
            for y in -300..300 {
                let print = Fingerprint::of(Subject::Path).with_pair(x.into(), y.into());
                assert!(halves.insert(print.low) && halves.insert(print.high));
            }
        }
    }
}
