//! Lays out a table's cells, and places its rows, columns and cells (CSS 2 §17.5.3).

use std::ops::Range;

use multiplane_css::values::{VerticalAlign, Visibility};
use taffy::{Point, Rect, Size};

use super::Table;
use super::grid::Cell;
use super::tracks::{self, PlacedTracks};
use crate::boxes::{BoxId, Kind};
use crate::layout::box_model::BoxEdges;
use crate::layout::flow::{BaselineSource, Flow, full_layout};

/// A table without its captions, once its columns have their widths.
pub(super) struct TableBox<'a> {
    pub table: &'a Table,
    /// From its border box to its cells.
    pub inset: Rect<f32>,
    /// As they would be if none were collapsed.
    pub column_widths: &'a [f32],
    pub columns: PlacedTracks,
    pub is_rtl: bool,
    /// Where its border box starts, below the top captions.
    pub top: f32,
    pub width: f32,
    pub min_height: f32,
}

impl TableBox<'_> {
    fn row_width(&self) -> f32 {
        self.width - self.inset.horizontal_axis_sum()
    }

    /// Where the first row starts.
    pub(super) fn rows_corner(&self) -> Point<f32> {
        Point {
            x: self.inset.left,
            y: self.top + self.inset.top,
        }
    }

    /// The left side of some columns, from that of the rows.
    pub(super) fn left_of(&self, columns: &Range<usize>) -> f32 {
        let start = self.columns.start(columns.start);
        if self.is_rtl {
            self.row_width() - start - self.columns.length(columns)
        } else {
            start
        }
    }
}

/// A cell that has been laid out, and not yet stretched to the height of its rows.
pub(super) struct SizedCell<'a> {
    pub cell: &'a Cell,
    pub size: Size<f32>,
    /// Its first baseline, if it has one and is aligned by it.
    baseline: Option<f32>,
    /// How far its content must move down to meet the baseline of its row.
    pub baseline_shift: f32,
}

impl Flow<'_> {
    /// Lays out the rows and cells, and returns the height of the table's border box.
    pub(super) fn lay_out_rows(&mut self, table: &TableBox<'_>) -> f32 {
        let grid = &table.table.grid;
        let around_rows = table.inset.vertical_axis_sum();

        let mut cells = Vec::with_capacity(grid.cells.len());
        for cell in &grid.cells {
            cells.push(self.lay_out_cell(table, cell, None));
        }
        align_baselines(&mut cells, grid.rows.len());

        // A cell that spans rows adds only what the shorter cells in them leave missing.
        cells.sort_by_key(|sized| sized.cell.rows.len());
        let heights = self.row_heights(grid, &cells, table.min_height - around_rows);
        let rows = PlacedTracks::new(&heights, grid.spacing.height, |row| {
            self.is_collapsed_track(grid.rows[row])
        });

        self.place_rows(table, &rows);
        self.place_columns(table, &rows);
        for sized in cells {
            self.place_cell(table, sized, &rows);
        }
        if let Some(borders) = &table.table.collapsed_borders {
            let edges = borders.place(table, &rows);
            self.tree.edit_table_part(table.table.id).collapsed_edges = edges;
        }

        if grid.rows.is_empty() {
            return around_rows.max(table.min_height);
        }
        rows.total_length() + around_rows
    }

    /// Whether a row or a column box, or the group around it, takes no room.
    pub(super) fn is_collapsed_track(&self, id: BoxId) -> bool {
        let is_collapsed = |id: BoxId| {
            let own = &self.tree[id];
            matches!(own.kind, Kind::Rows | Kind::Columns)
                && own.style.inherited.visibility == Visibility::Collapse
        };
        is_collapsed(id) || matches!(self.tree[id].parent, Some(group) if is_collapsed(group))
    }

    fn lay_out_cell<'a>(
        &mut self,
        table: &TableBox<'_>,
        cell: &'a Cell,
        height: Option<f32>,
    ) -> SizedCell<'a> {
        let columns = &table.column_widths[cell.columns.clone()];
        let width = tracks::span(columns, table.table.grid.spacing.width);
        let parent_size = Size {
            width: Some(table.width),
            height: None,
        };
        let mut inputs = full_layout(Some(width), parent_size, width.into());
        inputs.known_dimensions.height = height;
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

    /// Places the rows and their groups, which have no margins, borders or padding.
    fn place_rows(&mut self, table: &TableBox<'_>, rows: &PlacedTracks) {
        let grid = &table.table.grid;
        let mut place = |id: BoxId, range: Range<usize>, mut origin: Point<f32>| {
            let size = Size {
                width: table.row_width(),
                height: rows.length(&range),
            };
            origin.y += rows.start(range.start);
            self.set_layout(id, origin, size, BoxEdges::ZERO);
        };

        for group in &grid.row_groups {
            let mut origin = table.rows_corner();
            if group.id != table.table.id {
                place(group.id, group.tracks.clone(), origin);
                origin.x = 0.0;
                origin.y = -rows.start(group.tracks.start);
            }
            for row in group.tracks.clone() {
                place(grid.rows[row], row..row + 1, origin);
            }
        }
    }

    /// Places the column boxes, for the sake of their backgrounds.
    fn place_columns(&mut self, table: &TableBox<'_>, rows: &PlacedTracks) {
        let grid = &table.table.grid;
        for band in grid.column_groups.iter().chain(&grid.column_boxes) {
            let mut location = table.rows_corner();
            location.x += table.left_of(&band.tracks);
            if let Some(group) = self.tree[band.id].parent
                && group != table.table.id
            {
                location.x -= self[group].layout.location.x;
                location.y = 0.0;
            }

            let size = Size {
                width: table.columns.length(&band.tracks),
                height: rows.total_length(),
            };
            self.set_layout(band.id, location, size, BoxEdges::ZERO);
        }
    }

    /// Places a cell in its first row, stretches it over all its rows, and aligns its content.
    fn place_cell(&mut self, table: &TableBox<'_>, sized: SizedCell<'_>, rows: &PlacedTracks) {
        let cell = sized.cell;
        let mut size = Size {
            width: sized.size.width,
            height: rows.length(&cell.rows),
        };

        let mut free_height = (size.height - sized.size.height).max(0.0);
        if free_height > 0.0 && self.has_height_for_percentages(table, cell.id) {
            self.lay_out_cell(table, cell, Some(size.height));
            free_height = self.height_left_in(cell.id, size.height);
        }
        self[cell.id].content_shift = match self.tree[cell.id].style.flow.vertical_align {
            VerticalAlign::Middle => free_height / 2.0,
            VerticalAlign::Bottom => free_height,
            _ => sized.baseline_shift,
        };

        let mut edges = self.edges(cell.id, Some(table.width));
        if rows.any_collapsed(&cell.rows) || table.columns.any_collapsed(&cell.columns) {
            self.tree.edit_table_part(cell.id).is_cut_short = true;
            size.width = table.columns.length(&cell.columns);
            if size.width == 0.0 || size.height == 0.0 {
                edges = BoxEdges::ZERO;
            }
        }

        let x = table.left_of(&cell.columns);
        self.set_layout(cell.id, Point { x, y: 0.0 }, size, edges);
    }

    /// CSS Tables 3 §3.10.2: whether a child's percentage height is of the cell's final height.
    fn has_height_for_percentages(&self, table: &TableBox<'_>, cell: BoxId) -> bool {
        if table.min_height == 0.0 && self.stated_height(cell).is_none() {
            return false;
        }
        self.has_child_with_relative_height(cell)
    }

    /// What the children of a cell of this height leave free below them.
    fn height_left_in(&self, cell: BoxId, height: f32) -> f32 {
        let edges = self.edges(cell, None);
        let mut left = height - edges.border_and_padding().height;
        for &child in &self.tree[cell].children {
            if self.tree[child].is_in_flow() {
                left -= self.margin_box_size(child).height;
            }
        }
        left.max(0.0)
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
