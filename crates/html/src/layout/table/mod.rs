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
//! 1. [`grid`] gives each cell its slots.
//! 2. [`columns`] finds each column's min-content and max-content widths. A cell that spans, as `b`
//!    does, comes after those that do not, and adds only what its columns still lack.
//! 3. The table's width is chosen from the sums of those.
//! 4. [`widths`] shares it out among the columns.
//! 5. [`rows`] lays out the cells, makes the rows high enough for them, and places both.
//!
//! One box stands for the table and for the wrapper that holds its captions. Collapsed borders are
//! laid out as negative spacing, so that neighbours overlap by the width of their borders. That is
//! exact when all the borders are alike.

mod columns;
mod grid;
mod rows;
mod tracks;
mod widths;

use multiplane_css::values::{self as css, BoxSizing, CaptionSide, Display};
use taffy::{AbsoluteAxis, AvailableSpace, LayoutInput, LayoutOutput, Point, Size, SizingMode};

use super::box_model::definite_size;
use super::flow::{BaselineSource, Flow, asks_only_for_width, full_layout};
use crate::boxes::BoxId;
use columns::Column;
use grid::TableGrid;
use rows::TableBox;

impl Flow<'_> {
    pub(super) fn lay_out_table(&mut self, id: BoxId, inputs: LayoutInput) -> LayoutOutput {
        // 1. Give each cell its slots.
        let edges = self.edges(id, inputs.parent_size.width);
        let grid = TableGrid::new(self.tree, id, &edges, self.max_table_columns());
        let captions = self.captions(id);

        // 2. Measure the columns.
        let columns = self.measure_columns(id, &grid);

        // 3. Choose the table's width.
        let width = self.table_width(id, &grid, &columns, &captions, &inputs);
        if asks_only_for_width(&inputs) {
            return LayoutOutput::from_outer_size(Size { width, height: 0.0 });
        }

        // 4. Share it out.
        let column_widths = widths::distribute(&columns, width - grid.undistributable_width());

        // 5. Stack the top captions, the rows and the bottom captions.
        let top = self.stack_captions(&captions, CaptionSide::Top, 0.0, width);
        let mut min_height = self.table_min_height(id, &inputs);
        if let Some(known_height) = inputs.known_dimensions.height {
            // A height that the table's container has settled is shared by its rows and captions.
            let captions_height = self.stack_captions(&captions, CaptionSide::Bottom, top, width);
            min_height = min_height.max(known_height - captions_height);
        }
        let table = TableBox {
            id,
            grid: &grid,
            column_widths: &column_widths,
            top,
            width,
            min_height,
        };
        let height = self.lay_out_rows(&table);
        let bottom = self.stack_captions(&captions, CaptionSide::Bottom, top + height, width);

        let below = bottom - top - height;
        self.tree.edit(id).captions = kurbo::Insets::new(0.0, top.into(), 0.0, below.into());

        let mut output = LayoutOutput::from_outer_size(Size {
            width,
            height: bottom.max(inputs.known_dimensions.height.unwrap_or(0.0)),
        });
        output.baselines.first = self.baseline_of_children(id, BaselineSource::First);
        output
    }

    /// The width of the table's border box (CSS Tables 3 §3.9.1).
    fn table_width(
        &mut self,
        id: BoxId,
        grid: &TableGrid,
        columns: &[Column],
        captions: &[BoxId],
        inputs: &LayoutInput,
    ) -> f32 {
        let columns_min: f32 = columns.iter().map(|column| column.min_content).sum();
        let columns_max: f32 = columns.iter().map(|column| column.max_content).sum();
        let mut min_content = grid.undistributable_width() + columns_min;
        let max_content = grid.undistributable_width() + columns_max;
        for &caption in captions {
            let width = self.measure_width(caption, Size::NONE, AvailableSpace::MinContent);
            let margins = self.edges(caption, None).margin.horizontal_axis_sum();
            min_content = min_content.max(width + margins);
        }

        // Whatever is asked of it, a table is never narrower than its content.
        if let Some(known_width) = inputs.known_dimensions.width {
            return known_width.max(min_content);
        }

        let automatic = match inputs.available_space.width {
            AvailableSpace::Definite(available) => max_content.min(available),
            AvailableSpace::MinContent => min_content,
            AvailableSpace::MaxContent => max_content,
        };
        let sizing = &self.tree[id].style.size;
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

    fn max_table_columns(&self) -> usize {
        self.context.allowance.limits.table_columns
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
