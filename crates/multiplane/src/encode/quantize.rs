//! Choosing 256 colours to stand for many, by cutting the colour cube where the error is largest.
//!
//! Colours weigh as much as the pixels that have them, so flat areas keep their colour and do not
//! flicker from frame to frame.

use rustc_hash::FxHashMap;

use super::palette::{MAX_COLOURS, Palette, runs};
use crate::Picture;

/// GIF has one level of transparency. Pixels with less alpha than this get it.
const OPAQUE_FROM: u8 = 128;

/// A palette for `picture`, of opaque colours and perhaps a last one that is fully transparent.
pub(super) fn quantize(picture: &Picture) -> Palette {
    let mut counts = FxHashMap::<[u8; 4], u64>::default();
    for run in runs(picture.pixels()) {
        *counts.entry(run[0]).or_default() += run.len() as u64;
    }
    let (mut visible, clear): (Vec<_>, Vec<_>) = counts
        .into_iter()
        .partition(|(colour, _)| colour[3] >= OPAQUE_FROM);
    visible.sort_unstable();

    let mut palette = Palette {
        colours: Vec::new(),
        index_of: FxHashMap::default(),
    };
    let mut add = |colour, members: &[Weighted]| {
        let index = palette.colours.len() as u8;
        palette
            .index_of
            .extend(members.iter().map(|&(member, _)| (member, index)));
        palette.colours.push(colour);
    };
    for cluster in clusters(visible, MAX_COLOURS - usize::from(!clear.is_empty())) {
        let [r, g, b] = cluster.mean.map(|channel| channel.round() as u8);
        add([r, g, b, 255], &cluster.members);
    }
    if !clear.is_empty() {
        add([0; 4], &clear);
    }
    palette
}

/// A colour and the number of pixels that have it.
type Weighted = ([u8; 4], u64);

struct Cluster {
    members: Vec<Weighted>,
    mean: [f64; 3],
    /// The channel with the largest sum of squared errors, and that sum.
    widest: (usize, f64),
}

impl Cluster {
    fn new(members: Vec<Weighted>) -> Self {
        let sum = |term: &dyn Fn([u8; 4]) -> f64| -> f64 {
            members
                .iter()
                .map(|&(colour, count)| term(colour) * count as f64)
                .sum()
        };
        let pixels = sum(&|_| 1.0);
        let mean = [0, 1, 2].map(|channel| sum(&|colour| colour[channel].into()) / pixels);
        let mut widest = (0, 0.0);
        for (channel, mean) in mean.into_iter().enumerate() {
            let offset = |colour: [u8; 4]| f64::from(colour[channel]) - mean;
            let error = sum(&|colour| offset(colour) * offset(colour));
            if error > widest.1 {
                widest = (channel, error);
            }
        }
        Self {
            members,
            mean,
            widest,
        }
    }

    fn split(self) -> [Self; 2] {
        let channel = self.widest.0;
        let below = |(colour, _): &Weighted| f64::from(colour[channel]) < self.mean[channel];
        let (low, high) = self.members.into_iter().partition(below);
        [Self::new(low), Self::new(high)]
    }
}

fn clusters(colours: Vec<Weighted>, most: usize) -> Vec<Cluster> {
    if colours.is_empty() {
        return Vec::new();
    }
    let mut clusters = vec![Cluster::new(colours)];
    while clusters.len() < most {
        let errors = clusters.iter().map(|cluster| cluster.widest.1).enumerate();
        match errors.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((worst, error)) if error > 0.0 => {
                let halves = clusters.swap_remove(worst).split();
                clusters.extend(halves);
            }
            _ => break,
        }
    }
    clusters
}

#[cfg(test)]
mod tests {
    use super::*;

    fn largest_error(picture: &Picture) -> u8 {
        let palette = quantize(picture);
        assert!(palette.colours.len() <= MAX_COLOURS);
        let error = |pixel: &[u8; 4]| {
            let shown = palette.colours[usize::from(palette.index_of[pixel])];
            (0..4)
                .map(|channel| shown[channel].abs_diff(pixel[channel]))
                .max()
                .unwrap()
        };
        picture.pixels().iter().map(error).max().unwrap()
    }

    #[test]
    fn few_colours_are_kept_exactly() {
        assert_eq!(
            largest_error(&Picture::from_fn(256, 2, |x, _| [x as u8, 9, 7, 255])),
            0
        );
        assert_eq!(largest_error(&Picture::from_fn(4, 4, |_, _| [0; 4])), 0);
    }

    #[test]
    fn a_plane_of_colours_is_cut_evenly() {
        assert_eq!(
            largest_error(&Picture::from_fn(256, 256, |x, y| [
                x as u8, y as u8, 0, 255
            ])),
            8
        );
    }
}
