//! Asks for memory before it is needed, where the processor can be asked.

use fearless_simd::{Level, Simd};

use crate::bitmap::View;

/// Starts to bring some values into the processor's cache.
#[inline(always)]
pub(crate) fn prefetch<T>(level: Level, values: &[T]) {
    prefetch_bytes(level, values.as_ptr().cast(), size_of_val(values));
}

/// The cache lines of a small rectangle of pixels that have not been asked for yet.
///
/// A processor waits on only so many lines at once, and stalls when it is asked for more. So they
/// are asked for a row at a time, between other work.
#[derive(Clone, Copy)]
pub(crate) struct Lines {
    /// The first pixel of the next row. It is never read.
    row: *const u32,
    rows_left: usize,
    stride: usize,
    last_column: usize,
}

impl Lines {
    pub(crate) const NONE: Self = Self {
        row: std::ptr::null(),
        rows_left: 0,
        stride: 0,
        last_column: 0,
    };

    /// `pixels` is not empty.
    #[inline(always)]
    pub(crate) fn of(pixels: View<'_>) -> Self {
        Self {
            row: pixels.pixels.as_ptr(),
            rows_left: pixels.area.height(),
            stride: pixels.stride,
            last_column: pixels.area.width() - 1,
        }
    }

    /// Asks for the ends and the middle of a row, which is seldom more than three lines long.
    #[inline(always)]
    pub(crate) fn fetch_row<S: Simd>(&mut self, simd: S) {
        if self.rows_left == 0 {
            return;
        }

        for column in [0, self.last_column / 2, self.last_column] {
            prefetch_bytes(simd.level(), self.row.wrapping_add(column).cast(), 0);
        }
        self.row = self.row.wrapping_add(self.stride);
        self.rows_left -= 1;
    }

    #[inline(always)]
    pub(crate) fn fetch_rest<S: Simd>(&mut self, simd: S) {
        for _ in 0..self.rows_left {
            self.fetch_row(simd);
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetch_bytes(level: Level, first: *const i8, length: usize) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    /// The bytes that a cache fetches at once.
    const LINE: usize = 64;

    fearless_simd::kernel!(
        #[inline]
        fn ask(_simd: Sse2, first: *const i8, length: usize) {
            for line in 0..length.div_ceil(LINE) + 1 {
                _mm_prefetch::<_MM_HINT_T0>(first.wrapping_add(line * LINE));
            }
        }
    );

    if let Some(simd) = level.as_sse2() {
        ask(simd, first, length);
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn prefetch_bytes(_: Level, _: *const i8, _: usize) {}
