//! Keeps deep scenes from overflowing a stack whose size is the host's choice.

/// What one level of nesting may use, with the leaves under it. An unoptimized build needs most.
const RED_ZONE: usize = 512 << 10;

/// The size of each stack that is added.
const SEGMENT: usize = 4 << 20;

/// Runs one level of a recursion, on a new stack if this one is nearly used up.
#[inline]
pub(crate) fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}
