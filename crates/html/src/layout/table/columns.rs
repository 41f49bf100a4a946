//! Finds how narrow each column can be, and how wide it would like to be (CSS Tables 3 §3.8).

use multiplane_css::values::{self as css, BoxSizing};
use taffy::{AbsoluteAxis, AvailableSpace, Size};

use super::grid::TableGrid;
use super::{tracks, widths};
use crate::boxes::BoxId;
use crate::layout::flow::Flow;

/// The max-content width of a table that wants all that it can get, as in browsers.
pub(super) const UNBOUNDED_WIDTH: f32 = 1e6;

/// The measures of a column, or those that one box contributes to its columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Column {
    pub min_content: f32,
    pub max_content: f32,
    /// Its percentage of the table's width, as a fraction of one. Zero is none.
    pub fraction: f32,
    /// The border and padding that fixed layout adds to that, as `box-sizing` asks.
    pub added_to_fraction: f32,
    /// Whether its `width` is a length.
    pub is_constrained: bool,
}

impl Flow<'_> {
    pub(super) fn measure_columns(&mut self, grid: &TableGrid) -> Vec<Column> {
        let mut columns = vec![Column::default(); grid.column_count];
        for band in grid.column_groups.iter().chain(&grid.column_boxes) {
            if self.tree[band.id].style.size.width != css::Size::Auto {
                columns[band.tracks.clone()].fill(self.stated_width(band.id, grid));
            }
        }

        if grid.is_fixed_layout {
            self.include_first_row(grid, &mut columns);
            return columns;
        }

        // §3.8.3: the measures for each span build on those for the shorter spans.
        let mut cells = Vec::from_iter(&grid.cells);
        cells.sort_by_key(|cell| cell.columns.len());
        for cell in cells {
            let contribution = self.cell_contribution(cell.id, grid);
            match &mut columns[cell.columns.clone()] {
                [column] => column.include(contribution),
                spanned => include_spanning(spanned, contribution, grid.spacing.width),
            }
        }

        // Percentages past a hundred are lost, from the last column back.
        let mut fraction_left = 1.0;
        for column in &mut columns {
            column.fraction = column.fraction.min(fraction_left);
            fraction_left -= column.fraction;
        }
        columns
    }

    /// CSS 2 §17.5.2.1: a cell's width is shared equally by those of its columns that have none.
    fn include_first_row(&self, grid: &TableGrid, columns: &mut [Column]) {
        for cell in grid.cells.iter().take_while(|cell| cell.rows.start == 0) {
            let span = cell.columns.len();
            let mut share = self.stated_width(cell.id, grid);
            let between = tracks::gaps(span, grid.spacing.width);
            share.max_content = (share.max_content - between).max(0.0) / span as f32;
            share.min_content = share.max_content;
            share.fraction /= span as f32;
            if span > 1 {
                share.added_to_fraction = 0.0;
            }

            for column in &mut columns[cell.columns.clone()] {
                if !column.is_constrained && column.fraction == 0.0 {
                    *column = share;
                }
            }
        }
    }

    /// What the `width` of a cell or of a column box asks for.
    fn stated_width(&self, id: BoxId, grid: &TableGrid) -> Column {
        let sizing = &self.tree[id].style.size;
        let length = |size| self.border_box_size(id, size, AbsoluteAxis::Horizontal, None);
        let mut column = Column::default();

        if let Some(width) = length(&sizing.width) {
            let max_width = length(&sizing.max_width).unwrap_or(f32::MAX);
            let min_width = length(&sizing.min_width).unwrap_or(0.0);
            column.max_content = width.min(max_width).max(min_width);
            column.is_constrained = true;
        } else if let css::Size::Value(value) = &sizing.width {
            column.fraction = value.as_fraction().unwrap_or(0.0);
        }

        if grid.is_fixed_layout {
            column.min_content = column.max_content;
            if sizing.box_sizing == BoxSizing::ContentBox {
                column.added_to_fraction = self.edges(id, None).border_and_padding().width;
            }
        }
        column
    }

    /// §3.8.2: the measures of a cell.
    fn cell_contribution(&mut self, id: BoxId, grid: &TableGrid) -> Column {
        let mut column = self.stated_width(id, grid);
        column.min_content = self.measure_width(id, Size::NONE, AvailableSpace::MinContent);
        if !column.is_constrained {
            column.max_content = self.measure_width(id, Size::NONE, AvailableSpace::MaxContent);
        }
        column.max_content = column.max_content.max(column.min_content);
        column
    }
}

impl Column {
    /// Takes in a box that lies in this column alone.
    fn include(&mut self, mut contribution: Column) {
        // In a constrained column, content without a width of its own wraps rather than widen it.
        if self.is_constrained && !contribution.is_constrained {
            contribution.max_content = contribution.min_content;
        } else if contribution.is_constrained && !self.is_constrained {
            self.max_content = self.min_content;
        }

        self.min_content = self.min_content.max(contribution.min_content);
        self.max_content = self.max_content.max(contribution.max_content);
        self.fraction = self.fraction.max(contribution.fraction);
        self.is_constrained |= contribution.is_constrained;
    }
}

/// Widens columns until they hold a cell that spans them. They share its widths as they would a
/// table's.
fn include_spanning(columns: &mut [Column], cell: Column, spacing: f32) {
    // What its percentage has over theirs goes to those that have none.
    let mut fractions: Vec<f32> = columns.iter().map(|column| column.fraction).collect();
    let surplus = cell.fraction - fractions.iter().sum::<f32>();
    tracks::grow(&mut fractions, surplus, |index| {
        if columns[index].fraction > 0.0 {
            return None;
        }
        Some(columns[index].max_content)
    });
    for (column, fraction) in columns.iter_mut().zip(fractions) {
        column.fraction = fraction;
    }

    let between = tracks::gaps(columns.len(), spacing);
    let minimums = widths::distribute(columns, cell.min_content - between);
    let maximums = widths::distribute(columns, cell.max_content - between);
    for (index, column) in columns.iter_mut().enumerate() {
        column.min_content = minimums[index];
        column.max_content = column.max_content.max(maximums[index]).max(minimums[index]);
    }
}

/// The width at which each column has both its max-content width and its percentage (§3.9.1).
pub(super) fn width_for_percentages(columns: &[Column]) -> f32 {
    let mut width = 0.0_f32;
    let mut fraction_left = 1.0;
    let mut other_columns = 0.0;
    for column in columns {
        if column.fraction > 0.0 {
            width = width.max(column.max_content / column.fraction);
            fraction_left -= column.fraction;
        } else {
            other_columns += column.max_content;
        }
    }

    if other_columns > 0.0 {
        width = width.max(other_columns / f32::max(fraction_left, 0.0));
    }
    width.min(UNBOUNDED_WIDTH)
}
