//! What is read from a grid that taffy has laid out.

use std::sync::Arc;

use kurbo::Rect;
use multiplane_css::values::Align;
use taffy::{DetailedGridInfo, DetailedGridItemsInfo, DetailedGridTracksInfo, DetailedLayoutInfo};

use super::{BaselineSource, Flow};
use crate::boxes::BoxId;
use crate::warning::WarningKind;

/// taffy puts whatever lies past this many tracks in the last one.
const MAX_TRACKS: u16 = 10_000;

impl Flow<'_> {
    fn tracks(&self, id: BoxId) -> Option<&DetailedGridInfo<Arc<str>>> {
        match &self[id].grid_tracks {
            Some(DetailedLayoutInfo::Grid(tracks)) => Some(tracks),
            _ => None,
        }
    }

    /// CSS Grid §10.8: that of the first item in the first row, with items that are aligned by
    /// their baselines before the others.
    pub(super) fn grid_baseline(&self, id: BoxId) -> Option<f32> {
        let areas = &self.tracks(id)?.items;
        let order = |&(item, area): &(BoxId, &DetailedGridItemsInfo)| {
            let is_aligned = self.self_alignment(item) == Align::Baseline;
            (area.row_start, !is_aligned, area.column_start)
        };
        let items = self.children_in_layout(id).into_iter().zip(areas);
        let (item, _) = items.min_by_key(order)?;

        let layout = &self[item].layout;
        let baseline = self.baseline(item, BaselineSource::First);
        Some(layout.location.y + baseline.unwrap_or(layout.size.height))
    }

    /// The items of a grid and their areas, from the corner of its border box.
    pub(in crate::layout) fn grid_areas(&self, id: BoxId) -> Vec<(BoxId, Rect)> {
        let Some(tracks) = self.tracks(id) else {
            return Vec::new();
        };

        let mut areas = Vec::new();
        for (item, area) in self.children_in_layout(id).into_iter().zip(&tracks.items) {
            if let Some([x0, x1]) = span(&tracks.columns, area.column_start, area.column_end)
                && let Some([y0, y1]) = span(&tracks.rows, area.row_start, area.row_end)
            {
                areas.push((item, Rect::new(x0, y0, x1, y1)));
            }
        }
        areas
    }

    pub(in crate::layout) fn warn_of_full_grid(&self, id: BoxId) {
        let Some(tracks) = self.tracks(id) else {
            return;
        };

        for (axis, name) in [(&tracks.rows, "rows"), (&tracks.columns, "columns")] {
            if axis.explicit_tracks + axis.positive_implicit_tracks >= MAX_TRACKS {
                let message = format!(
                    "a grid has at most {MAX_TRACKS} {name}, and items past them lie on top of the last; split it into several grids"
                );
                let line = self.tree[id].markup.line;
                self.context.warn(WarningKind::Unsupported, line, message);
            }
        }
    }
}

/// Where the tracks between two lines start and end. Lines are numbered from one.
fn span(
    tracks: &DetailedGridTracksInfo<Arc<str>>,
    start_line: u16,
    end_line: u16,
) -> Option<[f64; 2]> {
    let first = tracks
        .positions
        .get(usize::from(start_line.checked_sub(1)?))?;
    let last = tracks
        .positions
        .get(usize::from(end_line.checked_sub(2)?))?;

    // Right to left, the first track lies after the last.
    let start = first.start.min(last.start);
    let end = first.end.max(last.end);
    Some([start.into(), end.into()])
}
