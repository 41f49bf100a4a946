//! Gives each cell its rows and columns (HTML §4.9.12.1, "forming a table").

use std::ops::Range;

use multiplane_css::values::{self as css, BorderCollapse, Display, TableLayout};
use taffy::Size;

use crate::boxes::{BoxId, Kind};
use crate::layout::FragmentTree;

pub(super) struct Cell {
    pub id: BoxId,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

/// A box that holds some rows or some columns.
pub(super) struct Band {
    pub id: BoxId,
    pub tracks: Range<usize>,
}

/// The structure of a table, which is the same at every size.
pub(super) struct TableGrid {
    /// From top to bottom.
    pub rows: Vec<BoxId>,
    /// From top to bottom. The table stands for the group of its own rows.
    pub row_groups: Vec<Band>,
    /// By their first row, and then by their first column.
    pub cells: Vec<Cell>,
    pub column_count: usize,
    /// A group that has no columns stands for its own.
    pub column_boxes: Vec<Band>,
    pub column_groups: Vec<Band>,
    /// Between cells, and around them.
    pub spacing: Size<f32>,
    /// CSS 2 §17.5.2.1: only the columns and the first row have a say in the widths.
    pub is_fixed_layout: bool,
}

impl TableGrid {
    pub(super) fn new(tree: &FragmentTree, table: BoxId, max_columns: usize) -> Self {
        let style = &tree[table].style;
        let mut grid = Self {
            rows: Vec::new(),
            row_groups: Vec::new(),
            cells: Vec::new(),
            column_count: 0,
            column_boxes: Vec::new(),
            column_groups: Vec::new(),
            spacing: Size::ZERO,
            is_fixed_layout: style.flow.table_layout == TableLayout::Fixed
                && !matches!(style.size.width, css::Size::Auto | css::Size::MaxContent),
        };
        grid.add_rows(tree, table);
        grid.assign_slots(tree, max_columns);
        grid.add_column_boxes(tree, table, max_columns);
        if !grid.is_fixed_layout {
            grid.merge_unused_columns(tree);
        }

        if style.inherited.border_collapse == BorderCollapse::Separate && !grid.cells.is_empty() {
            let [width, height] = style.inherited.border_spacing;
            grid.spacing = Size { width, height };
        }
        grid
    }

    /// CSS 2 §17.2: the first header goes to the top, and the first footer to the bottom.
    fn add_rows(&mut self, tree: &FragmentTree, table: BoxId) {
        let mut children = tree[table].children.clone();
        children.retain(|&id| matches!(tree[id].kind, Kind::Rows));

        let first = |display| children.iter().find(|&&id| tree[id].is_display(display));
        let header = first(Display::TableHeaderGroup).copied();
        let footer = first(Display::TableFooterGroup).copied();
        children.sort_by_key(|&id| (Some(id) != header, Some(id) == footer));

        for child in children {
            let start = self.rows.len();
            let mut id = table;
            if tree[child].is_display(Display::TableRow) {
                self.rows.push(child);
            } else {
                self.rows.extend_from_slice(&tree[child].children);
                id = child;
            }

            let tracks = start..self.rows.len();
            match self.row_groups.last_mut() {
                Some(last) if last.id == id => last.tracks.end = tracks.end,
                _ => self.row_groups.push(Band { id, tracks }),
            }
        }
    }

    fn assign_slots(&mut self, tree: &FragmentTree, max_columns: usize) {
        // For each column, the first row that no cell from above reaches into.
        let mut first_free_row: Vec<usize> = Vec::new();

        for group in &self.row_groups {
            for row in group.tracks.clone() {
                let mut column = 0;
                for &id in &tree[self.rows[row]].children {
                    while column < first_free_row.len() && first_free_row[column] > row {
                        column += 1;
                    }

                    // Past the limit a cell still has a column, but spans no more.
                    let markup = &tree[id].markup;
                    let columns_left = max_columns.saturating_sub(column);
                    let column_end = column + markup.column_span.min(columns_left).max(1);

                    // A cell ends with its row group, and a span of zero asks for all of that.
                    let row_end = match markup.row_span {
                        0 => group.tracks.end,
                        span => row.saturating_add(span).min(group.tracks.end),
                    };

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
        }
        self.column_count = first_free_row.len();
    }

    fn add_column_boxes(&mut self, tree: &FragmentTree, table: BoxId, max_columns: usize) {
        let mut next = 0;
        for child in &tree[table].children {
            if !matches!(tree[*child].kind, Kind::Columns) {
                continue;
            }

            let group_start = next;
            let members = match tree[*child].children.as_slice() {
                [] => std::slice::from_ref(child),
                members => members,
            };
            for &id in members {
                let start = next;
                next += tree[id].markup.column_span.max(1).min(max_columns - start);
                let tracks = start..next;
                self.column_boxes.push(Band { id, tracks });
            }

            if !tree[*child].children.is_empty() {
                self.column_groups.push(Band {
                    id: *child,
                    tracks: group_start..next,
                });
            }
        }
        self.column_count = self.column_count.max(next);
    }

    /// CSS Tables 3 §3.4, "track merging": a column in which no cell starts and which has no width
    /// goes, with its spacing. A `colspan` that is far too large thus does no harm.
    fn merge_unused_columns(&mut self, tree: &FragmentTree) {
        let mut is_used = vec![false; self.column_count];
        for cell in &self.cells {
            is_used[cell.columns.start] = true;
        }
        for column in &self.column_boxes {
            if tree[column.id].style.size.width != css::Size::Auto {
                is_used[column.tracks.clone()].fill(true);
            }
        }

        let mut used_before = vec![0];
        self.column_count = 0;
        for is_used in is_used {
            self.column_count += usize::from(is_used);
            used_before.push(self.column_count);
        }

        let renumber = |columns: &mut Range<usize>| {
            *columns = used_before[columns.start]..used_before[columns.end];
        };
        for cell in &mut self.cells {
            renumber(&mut cell.columns);
        }
        for band in self.column_boxes.iter_mut().chain(&mut self.column_groups) {
            renumber(&mut band.tracks);
        }
    }
}
