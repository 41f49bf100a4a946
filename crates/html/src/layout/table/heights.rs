//! Finds the heights of a table's rows (CSS Tables 3 §3.10).

use std::ops::Range;

use multiplane_css::values::{self as css, Display};
use taffy::AbsoluteAxis;

use super::grid::{Band, TableGrid};
use super::rows::SizedCell;
use super::tracks;
use crate::boxes::{BoxId, Kind};
use crate::layout::flow::Flow;

/// What decides a row's share of spare height.
#[derive(Clone, Copy, Default)]
struct Row {
    /// Whether it, or a cell that lies in it alone, has a length for its `height`.
    is_constrained: bool,
    /// The greatest percentage among those, as a fraction of one.
    fraction: f32,
}

struct Rows {
    rows: Vec<Row>,
    heights: Vec<f32>,
    spacing: f32,
}

impl Flow<'_> {
    /// `cells` come with the shorter spans first. The rows span at least `min_height`.
    pub(super) fn row_heights(
        &self,
        grid: &TableGrid,
        cells: &[SizedCell<'_>],
        min_height: f32,
    ) -> Vec<f32> {
        let mut rows = Rows {
            rows: vec![Row::default(); grid.rows.len()],
            heights: vec![0.0; grid.rows.len()],
            spacing: grid.spacing.height,
        };

        // A row is as high as its own `height`,
        for (index, &id) in grid.rows.iter().enumerate() {
            self.include_stated_height(id, index, &mut rows);
        }

        // as the content and the `height` of each of its cells,
        for sized in cells {
            let cell = sized.cell;
            if cell.rows.len() == 1 {
                self.include_stated_height(cell.id, cell.rows.start, &mut rows);
            }
            let stated = self.stated_height(cell.id).unwrap_or(0.0);
            let needed = stated.max(sized.size.height + sized.baseline_shift);
            rows.grow_to_hold_cell(&cell.rows, needed);
        }

        // and as its share of its group's and of the table's.
        for group in &grid.row_groups {
            if let Some(height) = self.group_height(group) {
                rows.grow_to_span(&group.tracks, height);
            }
        }
        self.share_table_height(grid, min_height, &mut rows);
        rows.heights
    }

    fn include_stated_height(&self, id: BoxId, row: usize, rows: &mut Rows) {
        if let Some(height) = self.stated_height(id) {
            rows.heights[row] = rows.heights[row].max(height);
            rows.rows[row].is_constrained = true;
        } else if let css::Size::Value(value) = &self.tree[id].style.size.height {
            let fraction = &mut rows.rows[row].fraction;
            *fraction = fraction.max(value.as_fraction().unwrap_or(0.0));
        }
    }

    pub(super) fn stated_height(&self, id: BoxId) -> Option<f32> {
        let height = &self.tree[id].style.size.height;
        self.border_box_size(id, height, AbsoluteAxis::Vertical, None)
    }

    fn group_height(&self, group: &Band) -> Option<f32> {
        if matches!(self.tree[group.id].kind, Kind::Table) {
            return None;
        }
        self.stated_height(group.id)
    }

    /// The bodies take the spare height, or the header and the footer if there is no body.
    fn share_table_height(&self, grid: &TableGrid, height: f32, rows: &mut Rows) {
        let spare = height - tracks::span(&rows.heights, rows.spacing);
        if spare <= 0.0 {
            return;
        }

        let groups = &grid.row_groups;
        let is_body = |group: &Band| {
            let display = self.tree[group.id].style.flow.display;
            !matches!(
                display,
                Display::TableHeaderGroup | Display::TableFooterGroup
            )
        };
        let has_body = groups.iter().any(is_body);
        let before = Vec::from_iter(groups.iter().map(|group| rows.span(&group.tracks)));

        let mut heights = before.clone();
        tracks::grow(&mut heights, spare, |index| {
            if groups[index].tracks.is_empty() || (has_body && !is_body(&groups[index])) {
                return None;
            }
            Some(before[index])
        });
        for (group, height) in groups.iter().zip(heights) {
            rows.grow_to_span(&group.tracks, height);
        }
    }
}

impl Rows {
    fn span(&self, range: &Range<usize>) -> f32 {
        tracks::span(&self.heights[range.clone()], self.spacing)
    }

    /// If all of a cell's rows are empty, the last takes all of its height.
    fn grow_to_hold_cell(&mut self, range: &Range<usize>, needed: f32) {
        let missing = needed - self.span(range);
        if missing <= 0.0 {
            return;
        }

        let are_empty = self.heights[range.clone()]
            .iter()
            .all(|&height| height == 0.0);
        if are_empty || range.len() == 1 {
            self.heights[range.end - 1] += missing;
        } else {
            self.grow_to_span(range, needed);
        }
    }

    fn grow_to_span(&mut self, range: &Range<usize>, needed: f32) {
        let mut spare = needed - self.span(range);
        if spare <= 0.0 {
            return;
        }
        let rows = &self.rows[range.clone()];
        let heights = &mut self.heights[range.clone()];

        // 1. Rows with percentages get those, as far as the height goes.
        let basis = needed - tracks::gaps(rows.len(), self.spacing);
        for (row, height) in rows.iter().zip(&mut *heights) {
            let added = (row.fraction * basis - *height).min(spare).max(0.0);
            *height += added;
            spare -= added;
        }

        // 2. The rest goes to the automatic rows, or to all if there are none.
        let before = heights.to_vec();
        let has_automatic = tracks::grow(heights, spare, |index| {
            if rows[index].is_constrained || rows[index].fraction > 0.0 {
                return None;
            }
            Some(before[index])
        });
        if !has_automatic {
            tracks::grow(heights, spare, |index| Some(before[index]));
        }
    }
}
