//! Asks for memory before it is needed, where the processor can be asked.

use fearless_simd::Level;

/// The bytes that a cache fetches at once.
const LINE: usize = 64;

/// Starts to bring some values into the processor's cache.
#[inline(always)]
pub(crate) fn prefetch<T>(level: Level, values: &[T]) {
    let first = values.as_ptr().cast::<i8>();
    let misalignment = first.addr() % LINE;

    for offset in (0..misalignment + size_of_val(values)).step_by(LINE) {
        prefetch_line(level, first.wrapping_sub(misalignment).wrapping_add(offset));
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn prefetch_line(level: Level, address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    fearless_simd::kernel!(
        #[inline]
        fn ask(_simd: Sse2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T0>(address);
        }
    );

    if let Some(simd) = level.as_sse2() {
        ask(simd, address);
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub(crate) fn prefetch_line(_: Level, _: *const i8) {}
