//! Gives each cell its rows and columns (HTML §4.9.12.1, "forming a table").

use std::ops::Range;

use multiplane_css::values::{BorderCollapse, Display};
use taffy::{Rect, Size};

use super::tracks;
use crate::boxes::{BoxId, Kind};
use crate::layout::FragmentTree;
use crate::layout::box_model::BoxEdges;
use crate::layout::convert::border_widths;

pub(super) struct Cell {
    pub id: BoxId,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

pub(super) struct TableGrid {
    /// From top to bottom.
    pub rows: Vec<BoxId>,
    pub cells: Vec<Cell>,
    pub column_count: usize,
    /// Between cells. It is negative if their borders collapse.
    pub spacing: Size<f32>,
    /// From the table's border box to its cells.
    pub inset: Rect<f32>,
}

impl TableGrid {
    pub(super) fn new(
        tree: &FragmentTree,
        table: BoxId,
        edges: &BoxEdges,
        max_columns: usize,
    ) -> Self {
        let mut grid = Self {
            rows: rows_in_order(tree, table),
            cells: Vec::new(),
            column_count: 0,
            spacing: Size::ZERO,
            inset: edges.border + edges.padding,
        };
        grid.assign_slots(tree, max_columns);
        if grid.cells.is_empty() {
            return grid;
        }

        let inherited = &tree[table].style.inherited;
        if inherited.border_collapse == BorderCollapse::Collapse {
            grid.collapse_borders(tree, edges.border);
        } else {
            grid.separate_borders(inherited.border_spacing);
        }
        grid
    }

    /// The part of the table's width that belongs to no column.
    pub(super) fn undistributable_width(&self) -> f32 {
        self.inset.horizontal_axis_sum() + tracks::gaps(self.column_count, self.spacing.width)
    }

    fn assign_slots(&mut self, tree: &FragmentTree, max_columns: usize) {
        // For each column, the first row that no cell from above reaches into.
        let mut first_free_row: Vec<usize> = Vec::new();

        for (row, &row_box) in self.rows.iter().enumerate() {
            let mut column = 0;
            for &id in &tree[row_box].children {
                while column < first_free_row.len() && first_free_row[column] > row {
                    column += 1;
                }

                // Past the limit a cell still has a column, but spans no more.
                let markup = &tree[id].markup;
                let columns_left = max_columns.saturating_sub(column);
                let column_end = column + markup.column_span.min(columns_left).max(1);
                let row_end = row + used_row_span(tree, &self.rows[row..], markup.row_span);

                if first_free_row.len() < column_end {
                    first_free_row.resize(column_end, 0);
                }
                first_free_row[column..column_end].fill(row_end);

                self.cells.push(Cell {
                    id,
                    rows: row..row_end,
                    columns: column..column_end,
                });
                column = column_end;
            }
        }
        self.column_count = first_free_row.len();
    }

    /// CSS 2 §17.6.1: the spacing lies around the cells as well as between them.
    fn separate_borders(&mut self, [width, height]: [f32; 2]) {
        self.spacing = Size { width, height };
        let around = Rect {
            left: width,
            right: width,
            top: height,
            bottom: height,
        };
        self.inset = self.inset + around;
    }

    /// CSS 2 §17.6.2: cells overlap each other, and the table's border, by as much border as they
    /// all have. The table's padding does not apply.
    fn collapse_borders(&mut self, tree: &FragmentTree, table_border: Rect<f32>) {
        let mut thinnest = Rect::new(f32::MAX, f32::MAX, f32::MAX, f32::MAX);
        for cell in &self.cells {
            let border = border_widths(&tree[cell.id].style);
            thinnest.left = thinnest.left.min(border.left);
            thinnest.right = thinnest.right.min(border.right);
            thinnest.top = thinnest.top.min(border.top);
            thinnest.bottom = thinnest.bottom.min(border.bottom);
        }

        self.spacing = Size {
            width: -thinnest.left.min(thinnest.right),
            height: -thinnest.top.min(thinnest.bottom),
        };
        self.inset = Rect {
            left: (table_border.left - thinnest.left).max(0.0),
            right: (table_border.right - thinnest.right).max(0.0),
            top: (table_border.top - thinnest.top).max(0.0),
            bottom: (table_border.bottom - thinnest.bottom).max(0.0),
        };
    }
}

/// A table's rows, with those of headers first and those of footers last.
fn rows_in_order(tree: &FragmentTree, table: BoxId) -> Vec<BoxId> {
    let mut header = Vec::new();
    let mut body = Vec::new();
    let mut footer = Vec::new();
    for &id in &tree[table].children {
        let child = &tree[id];
        if !matches!(child.kind, Kind::Rows) {
            continue;
        }
        match child.style.flow.display {
            Display::TableRow => body.push(id),
            Display::TableHeaderGroup => header.extend_from_slice(&child.children),
            Display::TableFooterGroup => footer.extend_from_slice(&child.children),
            _ => body.extend_from_slice(&child.children),
        }
    }
    [header, body, footer].concat()
}

/// How many of `rows` a cell in the first of them spans. It ends with its row group, and a span of
/// zero asks for all of that.
fn used_row_span(tree: &FragmentTree, rows: &[BoxId], wanted: usize) -> usize {
    let group = tree[rows[0]].parent;
    let mut span = 0;
    for &row in rows {
        if tree[row].parent != group {
            break;
        }
        span += 1;
        if span == wanted {
            break;
        }
    }
    span
}
