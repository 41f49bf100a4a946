//! Finds the heights of a table's rows, and places the rows and their cells (CSS 2 §17.5.3).

use multiplane_css::values::{Direction, VerticalAlign};
use taffy::{AbsoluteAxis, Point, Size};

use super::grid::{Cell, TableGrid};
use super::tracks;
use crate::boxes::BoxId;
use crate::layout::box_model::BoxEdges;
use crate::layout::flow::{BaselineSource, Flow, full_layout};

/// A table without its captions, once its columns have their widths.
pub(super) struct TableBox<'a> {
    pub id: BoxId,
    pub grid: &'a TableGrid,
    pub column_widths: &'a [f32],
    /// Where its border box starts, below the top captions.
    pub top: f32,
    pub width: f32,
    pub min_height: f32,
}

impl TableBox<'_> {
    fn row_width(&self) -> f32 {
        self.width - self.grid.inset.horizontal_axis_sum()
    }
}

/// A cell that has been laid out, and not yet stretched to the height of its rows.
struct SizedCell<'a> {
    cell: &'a Cell,
    size: Size<f32>,
    /// Its first baseline, if it has one and is aligned by it.
    baseline: Option<f32>,
    /// How far its content must move down to meet the baseline of its row.
    baseline_shift: f32,
}

impl Flow<'_> {
    /// Lays out the rows and cells, and returns the height of the table's border box.
    pub(super) fn lay_out_rows(&mut self, table: &TableBox<'_>) -> f32 {
        let grid = table.grid;

        let mut cells = Vec::with_capacity(grid.cells.len());
        for cell in &grid.cells {
            cells.push(self.lay_out_cell(table, cell));
        }
        align_baselines(&mut cells, grid.rows.len());

        // A cell that spans rows adds only what the shorter cells in them leave missing.
        cells.sort_by_key(|sized| sized.cell.rows.len());
        let heights = self.row_heights(table, &cells);

        self.place_rows(table, &heights);
        self.place_cells(table, &cells, &heights);

        let rows_height = tracks::span(&heights, grid.spacing.height);
        (rows_height + grid.inset.vertical_axis_sum()).max(table.min_height)
    }

    fn lay_out_cell<'a>(&mut self, table: &TableBox<'_>, cell: &'a Cell) -> SizedCell<'a> {
        let columns = &table.column_widths[cell.columns.clone()];
        let width = tracks::span(columns, table.grid.spacing.width);
        let parent_size = Size {
            width: Some(table.width),
            height: None,
        };
        let inputs = full_layout(Some(width), parent_size, width.into());
        let size = self.compute(cell.id, inputs, None).size;

        // The shift from an earlier layout of the table would count toward the baseline.
        self[cell.id].content_shift = 0.0;
        let baseline = match self.tree[cell.id].style.flow.vertical_align {
            VerticalAlign::Top | VerticalAlign::Middle | VerticalAlign::Bottom => None,
            _ => self.baseline(cell.id, BaselineSource::First),
        };

        SizedCell {
            cell,
            size,
            baseline,
            baseline_shift: 0.0,
        }
    }

    fn row_heights(&self, table: &TableBox<'_>, cells: &[SizedCell<'_>]) -> Vec<f32> {
        let grid = table.grid;

        // A row is as high as its own `height`,
        let mut heights = Vec::with_capacity(grid.rows.len());
        for &row in &grid.rows {
            heights.push(self.specified_height(row));
        }

        // as the content and the `height` of each of its cells,
        for sized in cells {
            let content_height = sized.size.height + sized.baseline_shift;
            let needed = content_height.max(self.specified_height(sized.cell.id));
            let spanned = &mut heights[sized.cell.rows.clone()];
            grow_rows(spanned, grid.spacing.height, needed);
        }

        // and as its share of the table's.
        let needed = table.min_height - grid.inset.vertical_axis_sum();
        grow_rows(&mut heights, grid.spacing.height, needed);
        heights
    }

    /// The `height` of a row or a cell. A percentage counts for nothing.
    fn specified_height(&self, id: BoxId) -> f32 {
        let height = &self.tree[id].style.size.height;
        self.border_box_size(id, height, AbsoluteAxis::Vertical, None)
            .unwrap_or(0.0)
    }

    /// Places the rows and their groups, which have no margins, borders or padding.
    fn place_rows(&mut self, table: &TableBox<'_>, heights: &[f32]) {
        let grid = table.grid;
        let left = grid.inset.left;
        let width = table.row_width();
        let tops = tracks::starts(heights, table.top + grid.inset.top, grid.spacing.height);

        let mut group = table.id;
        let mut group_top = 0.0;
        for (index, &row) in grid.rows.iter().enumerate() {
            let top = tops[index];
            let height = heights[index];

            let parent = self.tree[row].parent.unwrap_or(table.id);
            if parent != group {
                group = parent;
                group_top = top;
            }

            let mut location = Point { x: left, y: top };
            if group != table.id {
                // The group grows with each of its rows, which are measured from it.
                let group_location = Point {
                    x: left,
                    y: group_top,
                };
                let group_size = Size {
                    width,
                    height: top + height - group_top,
                };
                self.set_layout(group, group_location, group_size, BoxEdges::ZERO);
                location = Point {
                    x: 0.0,
                    y: top - group_top,
                };
            }
            self.set_layout(row, location, Size { width, height }, BoxEdges::ZERO);
        }
    }

    /// Places each cell in its first row, stretches it over all its rows, and aligns its content.
    fn place_cells(&mut self, table: &TableBox<'_>, cells: &[SizedCell<'_>], heights: &[f32]) {
        let spacing = table.grid.spacing;
        let column_starts = tracks::starts(table.column_widths, 0.0, spacing.width);
        let is_rtl = self.tree[table.id].style.text.direction == Direction::Rtl;

        for sized in cells {
            let cell = sized.cell;
            let width = sized.size.width;
            let height = tracks::span(&heights[cell.rows.clone()], spacing.height);

            let mut x = column_starts[cell.columns.start];
            if is_rtl {
                x = table.row_width() - x - width;
            }
            let edges = self.edges(cell.id, Some(table.width));
            self.set_layout(cell.id, Point { x, y: 0.0 }, Size { width, height }, edges);

            let free_height = height - sized.size.height;
            self[cell.id].content_shift = match self.tree[cell.id].style.flow.vertical_align {
                VerticalAlign::Middle => free_height / 2.0,
                VerticalAlign::Bottom => free_height,
                _ => sized.baseline_shift,
            };
        }
    }
}

/// The baseline of a row is the lowest of those of the cells that start in it.
fn align_baselines(cells: &mut [SizedCell<'_>], row_count: usize) {
    let mut row_baselines = vec![0.0_f32; row_count];
    for sized in cells.iter() {
        if let Some(baseline) = sized.baseline {
            let row = sized.cell.rows.start;
            row_baselines[row] = row_baselines[row].max(baseline);
        }
    }

    for sized in cells {
        if let Some(baseline) = sized.baseline {
            sized.baseline_shift = row_baselines[sized.cell.rows.start] - baseline;
        }
    }
}

/// Grows rows, each in proportion to its height, until they span `needed`.
fn grow_rows(heights: &mut [f32], spacing: f32, needed: f32) {
    let weights = heights.to_vec();
    tracks::grow_to_span(heights, &weights, spacing, needed);
}
