//! Numbers that stand for content, in caches and in damage tracking.

use std::sync::atomic::{AtomicU64, Ordering};

/// A 64-bit hash. Equal fingerprints are taken for equal content, so every bit of each word
/// reaches every bit of the result, which hashers made for tables do not promise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint(pub u64);

impl Fingerprint {
    /// One that nothing else has.
    pub(crate) fn unique() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self(0x6d75_6c74_6970_6c61).with(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    #[inline]
    pub(crate) fn with(self, word: u64) -> Self {
        let mut state = (self.0.rotate_left(23) ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        state = (state ^ state >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
        state = (state ^ state >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
        Self(state ^ state >> 32)
    }

    #[inline]
    pub(crate) fn with_numbers(self, numbers: impl IntoIterator<Item = f64>) -> Self {
        // The products do not wait for each other. Each has its own key, so that order counts.
        let mut sum = 0_u64;
        for (number, index) in numbers.into_iter().zip(1_u64..) {
            let product = u128::from(number.to_bits() ^ index.wrapping_mul(0x9e37_79b9_7f4a_7c15))
                * 0xd6e8_feb8_6659_fd93;
            sum = sum
                .rotate_left(7)
                .wrapping_add(product as u64 ^ (product >> 64) as u64);
        }
        self.with(sum)
    }

    #[inline]
    pub(crate) fn with_pair(self, a: i32, b: i32) -> Self {
        self.with(u64::from(a as u32) << 32 | u64::from(b as u32))
    }

    pub(crate) fn with_area(self, area: crate::area::Area) -> Self {
        self.with_pair(area.x0, area.y0).with_pair(area.x1, area.y1)
    }
}
