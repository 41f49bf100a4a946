//! Pictures whose pixels are indices into a short list of colours.

use rustc_hash::FxHashMap;

use crate::Picture;

/// What an index of one byte can tell apart.
pub(super) const MAX_COLORS: usize = 256;

#[derive(Default)]
pub(super) struct Palette {
    pub colors: Vec<[u8; 4]>,
    /// The entry that stands for each colour of the picture.
    pub index_of: FxHashMap<[u8; 4], u8>,
}

impl Palette {
    /// The colours of `picture` in order of appearance, if there are few enough.
    pub(super) fn exact(picture: &Picture) -> Option<Self> {
        let mut palette = Self::default();
        for run in runs(picture.pixels()) {
            let color = run[0];
            if palette.index_of.contains_key(&color) {
                continue;
            }
            if palette.colors.len() == MAX_COLORS {
                return None;
            }
            palette.add(color, [color]);
        }
        Some(palette)
    }

    /// Adds an entry that stands for each of `members`.
    pub(super) fn add(&mut self, color: [u8; 4], members: impl IntoIterator<Item = [u8; 4]>) {
        let index = self.colors.len() as u8;
        self.colors.push(color);
        for member in members {
            self.index_of.insert(member, index);
        }
    }

    /// Appends the index of each of `pixels`, which come from the picture that gave the palette.
    pub(super) fn append_indices(&self, pixels: &[[u8; 4]], indices: &mut Vec<u8>) {
        for run in runs(pixels) {
            indices.resize(indices.len() + run.len(), self.index_of[&run[0]]);
        }
    }

    pub(super) fn rgb(&self) -> Vec<u8> {
        let without_alpha = |&[r, g, b, _]: &[u8; 4]| [r, g, b];
        self.colors.iter().flat_map(without_alpha).collect()
    }
}

/// Stretches of one colour, which need only one look-up each.
pub(super) fn runs(pixels: &[[u8; 4]]) -> impl Iterator<Item = &[[u8; 4]]> {
    pixels.chunk_by(|a, b| a == b)
}
