//! Arithmetic on tracks: the widths of columns, or the heights of rows.

use std::ops::Range;

/// The sum of the gaps between `count` tracks.
pub(super) fn gaps(count: usize, gap: f32) -> f32 {
    gap * count.saturating_sub(1) as f32
}

/// The length of some tracks together with the gaps between them.
pub(super) fn span(tracks: &[f32], gap: f32) -> f32 {
    tracks.iter().sum::<f32>() + gaps(tracks.len(), gap)
}

/// Adds `amount` to the tracks that have a weight, in proportion to that, or equally if all their
/// weights are zero. It never takes anything away. Says whether any track had a weight.
pub(super) fn grow(tracks: &mut [f32], amount: f32, weight: impl Fn(usize) -> Option<f32>) -> bool {
    let mut total_weight = 0.0;
    let mut count = 0.0;
    for weight in (0..tracks.len()).filter_map(&weight) {
        total_weight += weight;
        count += 1.0;
    }

    for (index, length) in tracks.iter_mut().enumerate() {
        let share = match weight(index) {
            None => continue,
            Some(weight) if total_weight > 0.0 => weight / total_weight,
            Some(_) => 1.0 / count,
        };
        *length += amount.max(0.0) * share;
    }
    count > 0.0
}

/// Tracks that lie one after another, from zero.
pub(super) struct PlacedTracks {
    /// Where each starts, and last, where one more would.
    starts: Vec<f32>,
    /// How many before each of those places are collapsed.
    collapsed_before: Vec<usize>,
    gap: f32,
}

impl PlacedTracks {
    /// A track with `visibility: collapse` takes no room, and has no gap (CSS 2 §17.5.5).
    pub(super) fn new(lengths: &[f32], gap: f32, is_collapsed: impl Fn(usize) -> bool) -> Self {
        let mut starts = vec![0.0];
        let mut collapsed_before = vec![0];
        let mut next = 0.0;
        let mut collapsed = 0;
        for (index, length) in lengths.iter().enumerate() {
            if is_collapsed(index) {
                collapsed += 1;
            } else {
                next = next + length + gap;
            }
            starts.push(next);
            collapsed_before.push(collapsed);
        }

        Self {
            starts,
            collapsed_before,
            gap,
        }
    }

    pub(super) fn start(&self, track: usize) -> f32 {
        self.starts[track]
    }

    /// With the gaps between them.
    pub(super) fn length(&self, tracks: &Range<usize>) -> f32 {
        (self.starts[tracks.end] - self.starts[tracks.start] - self.gap).max(0.0)
    }

    pub(super) fn total_length(&self) -> f32 {
        self.length(&(0..self.starts.len() - 1))
    }

    pub(super) fn any_collapsed(&self, tracks: &Range<usize>) -> bool {
        self.collapsed_before[tracks.end] > self.collapsed_before[tracks.start]
    }
}
