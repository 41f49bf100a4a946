//! Tables (CSS 2 §17, and CSS Tables 3 §3 where that says more).
//!
//! A table is a grid of slots, and each cell covers a rectangle of them. Widths pass from the cells
//! up to the table and back down; only then, with its width known, has a cell a height.
//!
//! ```text
//!    caption
//!   ┌───────────────────────────┐
//!   │ ┌─────┐ ┌───────────────┐ │ ◀─ inset: border, padding and spacing
//!   │ │ a   │ │ b             │ │    row 0
//!   │ │     │ └───────────────┘ │ ◀─ spacing
//!   │ │     │ ┌───────┐ ┌─────┐ │
//!   │ │     │ │ c     │ │ d   │ │    row 1
//!   │ └─────┘ └───────┘ └─────┘ │
//!   └───────────────────────────┘
//!    column 0  column 1  column 2
//! ```
//!
//! 1. [`grid`] gives each cell its slots, and [`collapse`] its borders, if it shares them.
//! 2. [`columns`] finds each column's min-content and max-content widths. A cell that spans, as `b`
//!    does, comes after those that do not, and adds only what its columns still lack.
//! 3. The table's width is chosen from the sums of those.
//! 4. [`widths`] shares it out among the columns.
//! 5. [`rows`] lays out the cells, and places them in rows that [`heights`] makes high enough.
//!
//! One box stands for the table and for the wrapper that holds its captions.

mod collapse;
mod columns;
mod grid;
mod heights;
mod rows;
mod tracks;
mod widths;

use std::sync::Arc;

use multiplane_css::values::{
    self as css, BorderCollapse, BoxSizing, CaptionSide, Direction, Display,
};
use taffy::{
    AbsoluteAxis, AvailableSpace, LayoutInput, LayoutOutput, LengthPercentage, Point, Rect, Size,
    SizingMode,
};

use super::box_model::definite_size;
use super::flow::{BaselineSource, Flow, asks_only_for_width, full_layout};
use crate::boxes::{BoxId, has_background};
use crate::warning::WarningKind;
use collapse::CollapsedBorders;
use columns::{Column, UNBOUNDED_WIDTH};
use grid::TableGrid;
use rows::TableBox;
use tracks::PlacedTracks;

/// What is known of a table before it has a size.
pub(super) struct Table {
    id: BoxId,
    grid: TableGrid,
    collapsed_borders: Option<CollapsedBorders>,
    /// For each column, whether it has `visibility: collapse`.
    collapsed_columns: Vec<bool>,
}

impl Flow<'_> {
    /// Step 1. It changes the borders of the table and its cells, so it comes before any layout.
    pub(super) fn prepare_table(&mut self, id: BoxId) {
        let grid = TableGrid::new(self.tree, id, self.context.allowance.limits.table_columns);
        let collapsed_borders = self.collapse_borders(id, &grid);
        self.give_columns_their_cells(&grid);

        let mut collapsed_columns = vec![false; grid.column_count];
        for band in &grid.column_boxes {
            collapsed_columns[band.tracks.clone()].fill(self.is_collapsed_track(band.id));
        }

        // Rows and columns have no border or padding for `box-sizing` to add to their sizes.
        let bands = grid
            .row_groups
            .iter()
            .chain(&grid.column_boxes)
            .chain(&grid.column_groups);
        for part in bands.map(|band| band.id).chain(grid.rows.iter().copied()) {
            if part != id {
                self[part].style.border = Rect::zero();
                self[part].style.padding = Rect::zero();
            }
        }

        self[id].table = Some(Arc::new(Table {
            id,
            grid,
            collapsed_borders,
            collapsed_columns,
        }));
    }

    fn collapse_borders(&mut self, table: BoxId, grid: &TableGrid) -> Option<CollapsedBorders> {
        if self.tree[table].style.inherited.border_collapse == BorderCollapse::Separate {
            return None;
        }
        self[table].style.padding = Rect::zero();
        if grid.cells.is_empty() {
            return None;
        }

        let Some(borders) = CollapsedBorders::new(self.tree, table, grid) else {
            let message = "this table has too many empty slots to collapse its borders; \
                           fill its rows, or shorten its longest";
            let line = self.tree[table].markup.line;
            self.context.warn(WarningKind::Unsupported, line, message);
            return None;
        };

        let mut set_border = |id: BoxId, widths: Rect<f32>| {
            self[id].style.border = widths.map(LengthPercentage::length);
            self.tree.edit_table_part(id).has_collapsed_borders = true;
        };
        let whole = borders.widths_around(&(0..grid.rows.len()), &(0..grid.column_count));
        set_border(table, whole);
        for cell in &grid.cells {
            set_border(cell.id, borders.widths_around(&cell.rows, &cell.columns));
        }
        Some(borders)
    }

    /// A column's background shows behind the cells that start in it (CSS 2 §17.5.1).
    fn give_columns_their_cells(&mut self, grid: &TableGrid) {
        for bands in [&grid.column_groups, &grid.column_boxes] {
            for band in bands {
                self.tree.edit_table_part(band.id).cells.clear();
            }
            for cell in &grid.cells {
                let column = cell.columns.start;
                let index = bands.partition_point(|band| band.tracks.end <= column);
                if let Some(band) = bands.get(index)
                    && band.tracks.contains(&column)
                    && has_background(&self.tree[band.id].style)
                {
                    self.tree.edit_table_part(band.id).cells.push(cell.id);
                }
            }
        }
    }

    pub(super) fn lay_out_table(&mut self, id: BoxId, mut inputs: LayoutInput) -> LayoutOutput {
        let Some(table) = self[id].table.clone() else {
            return LayoutOutput::HIDDEN;
        };
        let grid = &table.grid;
        let captions = self.captions(id);

        let edges = self.edges(id, inputs.parent_size.width);
        let mut inset = edges.border + edges.padding;
        inset.left += grid.spacing.width;
        inset.right += grid.spacing.width;
        inset.top += grid.spacing.height;
        inset.bottom += grid.spacing.height;
        let undistributable =
            inset.horizontal_axis_sum() + tracks::gaps(grid.column_count, grid.spacing.width);

        // 2. Measure the columns.
        let columns = self.measure_columns(grid);

        // 3. Choose the table's width. Collapsed columns count in that, and are taken out after.
        let has_collapsed_columns = table.collapsed_columns.contains(&true);
        if has_collapsed_columns && let Some(known_width) = &mut inputs.known_dimensions.width {
            for (column, &is_collapsed) in columns.iter().zip(&table.collapsed_columns) {
                if is_collapsed {
                    *known_width += column.max_content + grid.spacing.width;
                }
            }
        }
        let mut width = self.table_width(&table, &columns, undistributable, &captions, &inputs);

        // 4. Share it out.
        let column_widths = widths::distribute(&columns, width - undistributable);
        let placed_columns = PlacedTracks::new(&column_widths, grid.spacing.width, |column| {
            table.collapsed_columns[column]
        });
        if has_collapsed_columns {
            width = placed_columns.total_length() + inset.horizontal_axis_sum();
        }
        if asks_only_for_width(&inputs) {
            return LayoutOutput::from_outer_size(Size { width, height: 0.0 });
        }

        // 5. Stack the top captions, the rows and the bottom captions.
        let top = self.stack_captions(&captions, CaptionSide::Top, 0.0, width);
        let mut min_height = self.table_min_height(id, &inputs);
        if let Some(known_height) = inputs.known_dimensions.height {
            // A height that the table's container has settled is shared by its rows and captions.
            let captions_height = self.stack_captions(&captions, CaptionSide::Bottom, top, width);
            min_height = min_height.max(known_height - captions_height);
        }
        let height = self.lay_out_rows(&TableBox {
            table: &table,
            inset,
            column_widths: &column_widths,
            columns: placed_columns,
            is_rtl: self.tree[id].style.text.direction == Direction::Rtl,
            top,
            width,
            min_height,
        });
        let bottom = self.stack_captions(&captions, CaptionSide::Bottom, top + height, width);

        let below = bottom - top - height;
        self.tree.edit(id).captions = kurbo::Insets::new(0.0, top.into(), 0.0, below.into());

        let mut output = LayoutOutput::from_outer_size(Size {
            width,
            height: bottom.max(inputs.known_dimensions.height.unwrap_or(0.0)),
        });
        output.baselines.first = self.table_baseline(&table);
        output
    }

    /// That of the first row. For an inline table whose first row has no text, it is the bottom of
    /// the lowest content box in that row (CSS 2 §17.5.3).
    fn table_baseline(&self, table: &Table) -> Option<f32> {
        let row = *table.grid.rows.first()?;
        let mut top = self[row].layout.location.y;
        if let Some(group) = self.tree[row].parent
            && group != table.id
        {
            top += self[group].layout.location.y;
        }

        if let Some(baseline) = self.baseline(row, BaselineSource::First) {
            return Some(top + baseline);
        }
        if !self.tree[table.id].is_inline_level() {
            return self.baseline_of_children(table.id, BaselineSource::First);
        }

        let below_content = |&cell: &BoxId| {
            let layout = &self[cell].layout;
            layout.padding.bottom + layout.border.bottom
        };
        let cells = self.tree[row].children.iter();
        let least_below = cells.map(below_content).reduce(f32::min).unwrap_or(0.0);
        Some(top + self[row].layout.size.height - least_below)
    }

    /// The width of the table's border box (CSS Tables 3 §3.9.1).
    fn table_width(
        &mut self,
        table: &Table,
        columns: &[Column],
        undistributable: f32,
        captions: &[BoxId],
        inputs: &LayoutInput,
    ) -> f32 {
        let id = table.id;
        let columns_min: f32 = columns.iter().map(|column| column.min_content).sum();
        let columns_max: f32 = columns.iter().map(|column| column.max_content).sum();
        let mut min_content = undistributable + columns_min;
        let max_content = undistributable + columns_max;
        for &caption in captions {
            let width = self.measure_width(caption, Size::NONE, AvailableSpace::MinContent);
            let margins = self.edges(caption, None).margin.horizontal_axis_sum();
            min_content = min_content.max(width + margins);
        }

        // Whatever is asked of it, a table is never narrower than its content.
        if let Some(known_width) = inputs.known_dimensions.width {
            return known_width.max(min_content);
        }

        let sizing = &self.tree[id].style.size;
        let automatic = match (&sizing.width, inputs.available_space.width) {
            (css::Size::MinContent, _) => min_content,
            (css::Size::MaxContent, _) => max_content,
            (css::Size::Stretch, AvailableSpace::Definite(available)) => available,
            (_, AvailableSpace::Definite(available)) => {
                let for_percentages = undistributable + columns::width_for_percentages(columns);
                max_content.max(for_percentages).min(available)
            }
            (_, AvailableSpace::MinContent) => min_content,
            // Its content says nothing of how wide it would like to be.
            (css::Size::Value(value), _)
                if table.grid.is_fixed_layout && value.has_percentage() =>
            {
                UNBOUNDED_WIDTH
            }
            (_, AvailableSpace::MaxContent) => max_content,
        };
        let specified = |size| self.table_size(id, size, AbsoluteAxis::Horizontal, inputs);
        let preferred = specified(&sizing.width).unwrap_or(automatic);
        let max_width = specified(&sizing.max_width).unwrap_or(f32::MAX);
        let min_width = specified(&sizing.min_width).unwrap_or(0.0);
        preferred.min(max_width).max(min_width).max(min_content)
    }

    /// A table's `height` is a minimum too (CSS 2 §17.5.3).
    fn table_min_height(&self, id: BoxId, inputs: &LayoutInput) -> f32 {
        let sizing = &self.tree[id].style.size;
        let mut min_height = 0.0_f32;
        for size in [&sizing.height, &sizing.min_height] {
            if let Some(height) = self.table_size(id, size, AbsoluteAxis::Vertical, inputs) {
                min_height = min_height.max(height);
            }
        }
        min_height
    }

    /// One of the table's own size properties, unless only its content is being measured.
    fn table_size(
        &self,
        id: BoxId,
        size: &css::Size,
        axis: AbsoluteAxis,
        inputs: &LayoutInput,
    ) -> Option<f32> {
        if inputs.sizing_mode != SizingMode::InherentSize {
            return None;
        }
        self.border_box_size(id, size, axis, inputs.parent_size.get_abs(axis))
    }

    /// The size of the border box that a size property of a table or of one of its parts asks for.
    fn border_box_size(
        &self,
        id: BoxId,
        size: &css::Size,
        axis: AbsoluteAxis,
        percentage_basis: Option<f32>,
    ) -> Option<f32> {
        let mut length = definite_size(size, percentage_basis)?;
        if self.tree[id].style.size.box_sizing == BoxSizing::ContentBox {
            length += self.edges(id, None).border_and_padding().get_abs(axis);
        }
        Some(length)
    }

    fn captions(&self, table: BoxId) -> Vec<BoxId> {
        let mut captions = Vec::new();
        for &child in &self.tree[table].children {
            if self.tree[child].is_display(Display::TableCaption) {
                captions.push(child);
            }
        }
        captions
    }

    /// Stacks the captions of one side from `y`, and returns where they end (CSS 2 §17.4).
    fn stack_captions(
        &mut self,
        captions: &[BoxId],
        side: CaptionSide,
        mut y: f32,
        table_width: f32,
    ) -> f32 {
        let parent_size = Size {
            width: Some(table_width),
            height: None,
        };
        for &id in captions {
            let style = &self.tree[id].style;
            if style.inherited.caption_side != side {
                continue;
            }

            let edges = self.edges(id, parent_size.width);
            let available = table_width - edges.margin.horizontal_axis_sum();
            let known_width = match style.size.width {
                css::Size::Auto => Some(available),
                _ => None,
            };
            let inputs = full_layout(known_width, parent_size, available.into());
            let size = self.compute(id, inputs, None).size;

            let location = Point {
                x: edges.margin.left,
                y: y + edges.margin.top,
            };
            self.set_layout(id, location, size, edges);
            y += size.height + edges.margin.vertical_axis_sum();
        }
        y
    }
}
