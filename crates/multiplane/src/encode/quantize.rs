//! Choosing 256 colours to stand for many, by cutting the colour cube where the error is largest.
//!
//! Colours weigh as much as the pixels that have them, so flat areas keep their colour and do not
//! flicker from frame to frame.

use rustc_hash::FxHashMap;

use super::palette::{MAX_COLORS, Palette, runs};
use crate::Picture;

/// GIF has one level of transparency. Pixels with less alpha than this get it.
const OPAQUE_FROM: u8 = 128;

/// A palette for `picture`, of opaque colours and perhaps a last one that is fully transparent.
pub(super) fn quantize(picture: &Picture) -> Palette {
    let mut histogram = FxHashMap::<[u8; 4], u64>::default();
    for run in runs(picture.pixels()) {
        *histogram.entry(run[0]).or_default() += run.len() as u64;
    }

    let mut visible = Vec::new();
    let mut transparent = Vec::new();
    for (color, pixels) in histogram {
        if color[3] >= OPAQUE_FROM {
            visible.push(Bin { color, pixels });
        } else {
            transparent.push(color);
        }
    }
    // The sums below must not depend on the order of a hash table.
    visible.sort_unstable();

    let mut palette = Palette::default();
    let room = MAX_COLORS - usize::from(!transparent.is_empty());
    for cluster in clusters(visible, room) {
        let [r, g, b] = cluster.mean.map(|channel| channel.round() as u8);
        palette.add([r, g, b, 255], cluster.bins.iter().map(|bin| bin.color));
    }
    if !transparent.is_empty() {
        palette.add([0; 4], transparent);
    }
    palette
}

/// A colour and the number of pixels that have it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Bin {
    color: [u8; 4],
    pixels: u64,
}

/// The colours that one entry of the palette stands for.
struct Cluster {
    bins: Vec<Bin>,
    mean: [f64; 3],
    /// The channel with the largest sum of squared errors.
    widest_channel: usize,
    /// That sum.
    error: f64,
}

/// The sum of `term` over all the pixels.
fn weighted_sum(bins: &[Bin], term: impl Fn([u8; 4]) -> f64) -> f64 {
    let weighted = |bin: &Bin| term(bin.color) * bin.pixels as f64;
    bins.iter().map(weighted).sum()
}

impl Cluster {
    fn new(bins: Vec<Bin>) -> Self {
        let pixels = weighted_sum(&bins, |_| 1.0);
        let mean_of = |channel: usize| weighted_sum(&bins, |color| color[channel].into()) / pixels;
        let mean = [0, 1, 2].map(mean_of);

        let mut widest_channel = 0;
        let mut largest_error = 0.0;
        for (channel, mean) in mean.into_iter().enumerate() {
            let error = weighted_sum(&bins, |color| {
                let offset = f64::from(color[channel]) - mean;
                offset * offset
            });
            if error > largest_error {
                widest_channel = channel;
                largest_error = error;
            }
        }

        Self {
            bins,
            mean,
            widest_channel,
            error: largest_error,
        }
    }

    fn split(self) -> [Self; 2] {
        let channel = self.widest_channel;
        let is_low = |bin: &Bin| f64::from(bin.color[channel]) < self.mean[channel];
        let (low, high) = self.bins.into_iter().partition(is_low);
        [Self::new(low), Self::new(high)]
    }
}

fn clusters(bins: Vec<Bin>, max_count: usize) -> Vec<Cluster> {
    if bins.is_empty() {
        return Vec::new();
    }

    let mut clusters = vec![Cluster::new(bins)];
    while clusters.len() < max_count {
        let mut worst = 0;
        for (index, cluster) in clusters.iter().enumerate() {
            if cluster.error >= clusters[worst].error {
                worst = index;
            }
        }
        if clusters[worst].error == 0.0 {
            break;
        }

        let halves = clusters.swap_remove(worst).split();
        clusters.extend(halves);
    }
    clusters
}

#[cfg(test)]
mod tests {
    use super::*;

    fn largest_error(picture: &Picture) -> u8 {
        let palette = quantize(picture);
        assert!(palette.colors.len() <= MAX_COLORS);

        let mut largest = 0;
        for pixel in picture.pixels() {
            let shown = palette.colors[usize::from(palette.index_of[pixel])];
            for channel in 0..4 {
                largest = largest.max(shown[channel].abs_diff(pixel[channel]));
            }
        }
        largest
    }

    #[test]
    fn few_colors_are_kept_exactly() {
        let ramp = Picture::from_fn(256, 2, |x, _| [x as u8, 9, 7, 255]);
        assert_eq!(largest_error(&ramp), 0);

        let transparent = Picture::from_fn(4, 4, |_, _| [0; 4]);
        assert_eq!(largest_error(&transparent), 0);
    }

    #[test]
    fn a_plane_of_colors_is_cut_evenly() {
        let plane = Picture::from_fn(256, 256, |x, y| [x as u8, y as u8, 0, 255]);
        assert_eq!(largest_error(&plane), 8);
    }
}
