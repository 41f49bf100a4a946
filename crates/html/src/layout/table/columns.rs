//! Finds how narrow each column can be, and how wide it would like to be (CSS Tables 3 §3.8).

use std::ops::Range;

use multiplane_css::values::{self as css, TableLayout};
use taffy::{AbsoluteAxis, AvailableSpace, Size};

use super::grid::TableGrid;
use super::tracks;
use crate::boxes::{BoxId, Kind};
use crate::layout::flow::Flow;

/// The measures of a column, or those that one box contributes to its columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Column {
    pub min_content: f32,
    pub max_content: f32,
    /// Its percentage of the table's width, as a fraction of one. Zero is none.
    pub fraction: f32,
    /// Whether its `width` is a length.
    pub is_constrained: bool,
}

/// A cell or a column box, and the columns that it has a say in.
struct Contributor {
    id: BoxId,
    columns: Range<usize>,
}

impl Flow<'_> {
    pub(super) fn measure_columns(&mut self, table: BoxId, grid: &TableGrid) -> Vec<Column> {
        // CSS 2 §17.5.2.1: fixed layout reads only the widths of the columns and of the first row.
        let style = &self.tree[table].style;
        let is_fixed_layout =
            style.flow.table_layout == TableLayout::Fixed && style.size.width != css::Size::Auto;

        let mut contributors = self.column_boxes(table, grid.column_count);
        for cell in &grid.cells {
            if !is_fixed_layout || cell.rows.start == 0 {
                contributors.push(Contributor {
                    id: cell.id,
                    columns: cell.columns.clone(),
                });
            }
        }

        // §3.8.3: the measures for each span build on those for the shorter spans.
        contributors.sort_by_key(|contributor| contributor.columns.len());

        let mut columns = vec![Column::default(); grid.column_count];
        for contributor in contributors {
            let contribution = self.contribution(contributor.id, is_fixed_layout);
            match &mut columns[contributor.columns] {
                [column] => column.include(contribution),
                spanned => include_spanning(spanned, contribution, grid.spacing.width),
            }
        }
        columns
    }

    /// The column box of each column, for as many as have one.
    fn column_boxes(&self, table: BoxId, column_count: usize) -> Vec<Contributor> {
        let mut boxes = Vec::new();
        for child in &self.tree[table].children {
            if !matches!(self.tree[*child].kind, Kind::Columns) {
                continue;
            }

            // A group without columns stands for its own.
            let members = match self.tree[*child].children.as_slice() {
                [] => std::slice::from_ref(child),
                members => members,
            };
            for &id in members {
                let span = self.tree[id].markup.column_span;
                let span = span.min(self.max_table_columns()).max(1);
                let start = boxes.len();
                for column in start..column_count.min(start + span) {
                    let columns = column..column + 1;
                    boxes.push(Contributor { id, columns });
                }
            }
        }
        boxes
    }

    /// §3.8.2: the measures of a cell or of a column box.
    fn contribution(&mut self, id: BoxId, is_fixed_layout: bool) -> Column {
        let width = &self.tree[id].style.size.width;
        let specified = self.border_box_size(id, width, AbsoluteAxis::Horizontal, None);
        let fraction = match width {
            css::Size::Value(value) => value.as_fraction().unwrap_or(0.0),
            _ => 0.0,
        };

        let mut min_content = 0.0;
        let mut max_content = 0.0;
        if is_fixed_layout {
            min_content = specified.unwrap_or(0.0);
        } else if matches!(self.tree[id].kind, Kind::Container) {
            min_content = self.measure_width(id, Size::NONE, AvailableSpace::MinContent);
            max_content = self.measure_width(id, Size::NONE, AvailableSpace::MaxContent);
        }

        Column {
            min_content,
            max_content: specified.unwrap_or(max_content).max(min_content),
            fraction,
            is_constrained: specified.is_some(),
        }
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

/// Widens columns until they hold a cell that spans them, each in proportion to its max-content
/// width.
fn include_spanning(columns: &mut [Column], cell: Column, spacing: f32) {
    let mut minimums: Vec<f32> = columns.iter().map(|column| column.min_content).collect();
    let mut maximums: Vec<f32> = columns.iter().map(|column| column.max_content).collect();

    let weights = maximums.clone();
    tracks::grow_to_span(&mut minimums, &weights, spacing, cell.min_content);
    tracks::grow_to_span(&mut maximums, &weights, spacing, cell.max_content);

    for (index, column) in columns.iter_mut().enumerate() {
        column.min_content = minimums[index];
        column.max_content = maximums[index].max(minimums[index]);
    }
}
