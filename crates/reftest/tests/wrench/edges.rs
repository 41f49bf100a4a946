//! The one tolerance for pictures that WebRender drew.
//!
//! It antialiases some edges in its own way and others not at all, so a count of wrong pixels
//! would have to be in the thousands, and would hide real faults. Instead the pixels at edges may
//! be anything, and not one of the others may be wrong.

/// Neighbours that differ by more than this lie at an edge. Other pixels may be this far off.
pub(crate) const LEVELS: u8 = 16;

/// The picture with each pixel at an edge made transparent, so that it matches anything.
pub(crate) fn erased(rgba: &[u8], width: usize) -> Vec<u8> {
    let pixels = rgba.as_chunks::<4>().0;
    let mut erased = pixels.to_vec();

    let mut compare = |one: usize, other: usize| {
        if other < pixels.len() && differ(pixels[one], pixels[other]) {
            erased[one] = [0; 4];
            erased[other] = [0; 4];
        }
    };

    // Each pair among the eight neighbours is met once, from its earlier pixel.
    for index in 0..pixels.len() {
        let x = index % width;
        let below = index + width;
        compare(index, below);
        if x > 0 {
            compare(index, below - 1);
        }
        if x + 1 < width {
            compare(index, index + 1);
            compare(index, below + 1);
        }
    }
    erased.into_flattened()
}

fn differ(one: [u8; 4], other: [u8; 4]) -> bool {
    one != other && (0..4).any(|channel| one[channel].abs_diff(other[channel]) > LEVELS)
}
