//! Pictures whose pixels are indices into a short list of colours.

use rustc_hash::FxHashMap;

use crate::Picture;

/// What an index of one byte can tell apart.
pub(super) const MAX_COLOURS: usize = 256;

pub(super) struct Palette {
    pub(super) colours: Vec<[u8; 4]>,
    pub(super) index_of: FxHashMap<[u8; 4], u8>,
}

impl Palette {
    /// The colours of `picture` in order of appearance, if there are few enough.
    pub(super) fn exact(picture: &Picture) -> Option<Self> {
        let mut palette = Self {
            colours: Vec::new(),
            index_of: FxHashMap::default(),
        };
        for run in runs(picture.pixels()) {
            if !palette.index_of.contains_key(&run[0]) {
                if palette.colours.len() == MAX_COLOURS {
                    return None;
                }
                palette.index_of.insert(run[0], palette.colours.len() as u8);
                palette.colours.push(run[0]);
            }
        }
        Some(palette)
    }

    /// Appends the index of each of `pixels`, which come from the picture that gave the palette.
    pub(super) fn append_indices(&self, pixels: &[[u8; 4]], indices: &mut Vec<u8>) {
        for run in runs(pixels) {
            indices.resize(indices.len() + run.len(), self.index_of[&run[0]]);
        }
    }

    pub(super) fn rgb(&self) -> Vec<u8> {
        self.colours
            .iter()
            .flat_map(|&[r, g, b, _]| [r, g, b])
            .collect()
    }
}

/// Stretches of one colour, which need only one look-up each.
pub(super) fn runs(pixels: &[[u8; 4]]) -> impl Iterator<Item = &[[u8; 4]]> {
    pixels.chunk_by(|a, b| a == b)
}
