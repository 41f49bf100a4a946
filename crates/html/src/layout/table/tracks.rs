//! Arithmetic on tracks: the widths of columns, or the heights of rows.

/// The sum of the gaps between `count` tracks.
pub(super) fn gaps(count: usize, gap: f32) -> f32 {
    gap * count.saturating_sub(1) as f32
}

/// The length of some tracks together with the gaps between them.
pub(super) fn span(tracks: &[f32], gap: f32) -> f32 {
    tracks.iter().sum::<f32>() + gaps(tracks.len(), gap)
}

/// Where each track starts.
pub(super) fn starts(tracks: &[f32], first: f32, gap: f32) -> Vec<f32> {
    let mut starts = Vec::with_capacity(tracks.len());
    let mut next = first;
    for length in tracks {
        starts.push(next);
        next = next + length + gap;
    }
    starts
}

/// Adds `amount` to the tracks in proportion to `weights`, or equally if those are all zero. It
/// never takes anything away.
pub(super) fn grow(tracks: &mut [f32], weights: &[f32], amount: f32) {
    let amount = amount.max(0.0);
    let total_weight: f32 = weights.iter().sum();
    let count = tracks.len() as f32;
    for (length, weight) in tracks.iter_mut().zip(weights) {
        let share = if total_weight > 0.0 {
            weight / total_weight
        } else {
            1.0 / count
        };
        *length += amount * share;
    }
}

/// Grows the tracks in proportion to `weights` until they span `length`.
pub(super) fn grow_to_span(tracks: &mut [f32], weights: &[f32], gap: f32, length: f32) {
    let missing = length - span(tracks, gap);
    grow(tracks, weights, missing);
}
