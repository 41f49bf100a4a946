//! Asks for memory before it is needed, where the processor can be asked.

use fearless_simd::Level;

/// Starts to bring some values into the processor's cache.
#[inline(always)]
pub(crate) fn prefetch<T>(level: Level, values: &[T]) {
    prefetch_bytes(level, values.as_ptr().cast(), size_of_val(values));
}

/// Starts to bring the cache line at an address, which need not be valid, into the processor's cache.
#[inline(always)]
pub(crate) fn prefetch_line(level: Level, address: *const i8) {
    prefetch_bytes(level, address, 0);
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
