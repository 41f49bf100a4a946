//! Tables (CSS 2 §17).
//!
//! Collapsed borders are laid out by letting cells overlap by the width of their borders. That is
//! exact when all the borders are alike.

use std::ops::Range;

use multiplane_css::values::{
    BorderCollapse, BoxSizing, CaptionSide, Direction, Display, Size as Sizing, TableLayout,
    VerticalAlign,
};
use taffy::{AvailableSpace, LayoutInput, LayoutOutput, RequestedAxis, RunMode, Size, SizingMode};

use super::flow::{Flow, Frame, request};
use crate::boxes::{BoxId, Kind};

struct Cell {
    id: BoxId,
    rows: Range<usize>,
    columns: Range<usize>,
}

#[derive(Clone, Copy, Default)]
struct Column {
    least: f32,
    most: f32,
    fraction: f32,
    is_fixed: bool,
}

struct Grid {
    rows: Vec<BoxId>,
    cells: Vec<Cell>,
    columns: usize,
    /// Between cells, across and down. It is negative if their borders collapse.
    spacing: [f32; 2],
    /// From the table's border box to its cells.
    edge: taffy::Rect<f32>,
}

/// Adds `amount` to `lengths` in proportion to `weights`, or equally if those are all zero.
fn spread(lengths: &mut [f32], weights: &[f32], amount: f32) {
    let (total, count) = (weights.iter().sum::<f32>(), lengths.len() as f32);
    lengths
        .iter_mut()
        .zip(weights)
        .for_each(|(length, weight)| {
            *length += amount.max(0.0)
                * if total > 0.0 {
                    weight / total
                } else {
                    1.0 / count
                }
        });
}

/// The length of some tracks together with the gaps between them.
fn extent(lengths: &[f32], gap: f32) -> f32 {
    lengths.iter().sum::<f32>() + gap * lengths.len().saturating_sub(1) as f32
}

fn starts(lengths: &[f32], first: f32, gap: f32) -> Vec<f32> {
    lengths
        .iter()
        .scan(first, |next, length| {
            Some(std::mem::replace(next, *next + length + gap))
        })
        .collect()
}

impl Flow<'_> {
    fn most_columns(&self) -> usize {
        self.context.allowance.limits.table_columns
    }

    fn grid(&self, table: BoxId, frame: &Frame) -> Grid {
        let tree = &*self.tree;
        let mut groups: Vec<_> = tree[table]
            .children
            .iter()
            .filter(|&&id| matches!(tree[id].kind, Kind::Rows))
            .collect();
        groups.sort_by_key(|&&id| {
            i32::from(tree[id].is_display(Display::TableFooterGroup))
                - i32::from(tree[id].is_display(Display::TableHeaderGroup))
        });
        let rows: Vec<BoxId> = groups
            .into_iter()
            .flat_map(|id| {
                if tree[*id].is_display(Display::TableRow) {
                    std::slice::from_ref(id)
                } else {
                    &tree[*id].children
                }
            })
            .copied()
            .collect();
        // For each column, the first row in which it is free.
        let (mut cells, mut free_from) = (Vec::new(), Vec::<usize>::new());
        for (row, &id) in rows.iter().enumerate() {
            let mut column = 0;
            for &cell in &tree[id].children {
                column += free_from
                    .iter()
                    .skip(column)
                    .take_while(|&&free| free > row)
                    .count();
                let in_group = || {
                    rows[row..]
                        .iter()
                        .take_while(|&&other| tree[other].parent == tree[id].parent)
                };
                let height = match tree[cell].markup.row_span {
                    0 => in_group().count(),
                    wanted => in_group().take(wanted).count(),
                };
                let end = column
                    + tree[cell]
                        .markup
                        .column_span
                        .min(self.most_columns().saturating_sub(column))
                        .max(1);
                free_from.resize(free_from.len().max(end), 0);
                free_from[column..end].fill(row + height);
                cells.push(Cell {
                    id: cell,
                    rows: row..row + height,
                    columns: column..end,
                });
                column = end;
            }
        }
        let inherited = &tree[table].style.inherited;
        let (spacing, edge) = if cells.is_empty() {
            ([0.0; 2], frame.border + frame.padding)
        } else if inherited.border_collapse == BorderCollapse::Collapse {
            let [top, right, bottom, left] = std::array::from_fn(|side| {
                cells
                    .iter()
                    .map(|cell| tree[cell.id].style.border.widths()[side])
                    .fold(f32::MAX, f32::min)
            });
            let own = frame.border;
            (
                [-left.min(right), -top.min(bottom)],
                taffy::Rect {
                    left: own.left - left,
                    right: own.right - right,
                    top: own.top - top,
                    bottom: own.bottom - bottom,
                }
                .map(|side| side.max(0.0)),
            )
        } else {
            let [x, y] = inherited.border_spacing;
            (
                [x, y],
                frame.border
                    + frame.padding
                    + taffy::Rect {
                        left: x,
                        right: x,
                        top: y,
                        bottom: y,
                    },
            )
        };
        Grid {
            rows,
            cells,
            columns: free_from.len(),
            spacing,
            edge,
        }
    }

    /// A box's specified width or height, as that of its border box.
    fn specified(&self, id: BoxId, size: &Sizing, axis: usize, basis: Option<f32>) -> Option<f32> {
        let Sizing::Value(value) = size else {
            return None;
        };
        let extra = if self.tree[id].style.size.box_sizing == BoxSizing::ContentBox {
            self.frame(id, None).extra()[axis]
        } else {
            0.0
        };
        value
            .as_length()
            .or(basis.map(|basis| value.resolve(basis)))
            .map(|length| length + extra)
    }

    fn columns(&mut self, table: BoxId, grid: &Grid) -> Vec<Column> {
        let style = self.tree[table].style.clone();
        let is_fixed_layout =
            style.flow.table_layout == TableLayout::Fixed && style.size.width != Sizing::Auto;
        let mut columns = vec![Column::default(); grid.columns];
        let declared = self.tree[table]
            .children
            .iter()
            .filter(|&&id| matches!(self.tree[id].kind, Kind::Columns));
        let declared = declared.flat_map(|id| {
            if self.tree[*id].children.is_empty() {
                std::slice::from_ref(id)
            } else {
                &self.tree[*id].children
            }
        });
        let declared = declared
            .flat_map(|&id| {
                std::iter::repeat_n(
                    id,
                    self.tree[id]
                        .markup
                        .column_span
                        .min(self.most_columns())
                        .max(1),
                )
            })
            .zip(0..grid.columns);
        let mut claims: Vec<_> = declared.map(|(id, index)| (id, index..index + 1)).collect();
        claims.extend(
            grid.cells
                .iter()
                .filter(|cell| !is_fixed_layout || cell.rows.start == 0)
                .map(|cell| (cell.id, cell.columns.clone())),
        );
        claims.sort_by_key(|claim| claim.1.len());
        for (id, range) in claims {
            let width = self.tree[id].style.size.width.clone();
            let is_measured = !is_fixed_layout && matches!(self.tree[id].kind, Kind::Container);
            let [least, most] =
                [AvailableSpace::MinContent, AvailableSpace::MaxContent].map(|room| {
                    if is_measured {
                        self.intrinsic_width(id, Size::NONE, room)
                    } else {
                        0.0
                    }
                });
            let fixed = self.specified(id, &width, 0, None);
            let (least, most) = if is_fixed_layout {
                (fixed.unwrap_or(0.0), fixed.unwrap_or(0.0))
            } else {
                (least, fixed.unwrap_or(most).max(least))
            };
            let fraction = if let Sizing::Value(value) = &width {
                value.as_fraction().unwrap_or(0.0)
            } else {
                0.0
            };
            if let [column] = &mut columns[range.clone()] {
                let most = if column.is_fixed && fixed.is_none() {
                    least
                } else if fixed.is_some() && !column.is_fixed {
                    column.most = column.least;
                    most
                } else {
                    most
                };
                *column = Column {
                    least: column.least.max(least),
                    most: column.most.max(most),
                    fraction: column.fraction.max(fraction),
                    is_fixed: column.is_fixed || fixed.is_some(),
                };
                continue;
            }
            let (mut leasts, mut mosts): (Vec<_>, Vec<_>) = columns[range.clone()]
                .iter()
                .map(|column| (column.least, column.most))
                .unzip();
            let (weights, short) = (
                mosts.clone(),
                [
                    least - extent(&leasts, grid.spacing[0]),
                    most - extent(&mosts, grid.spacing[0]),
                ],
            );
            spread(&mut leasts, &weights, short[0]);
            spread(&mut mosts, &weights, short[1]);
            columns[range]
                .iter_mut()
                .zip(leasts.into_iter().zip(mosts))
                .for_each(|(column, (least, most))| {
                    (column.least, column.most) = (least, most.max(least))
                });
        }
        columns
    }

    pub(super) fn lay_out_table(&mut self, id: BoxId, inputs: LayoutInput) -> LayoutOutput {
        let (style, frame) = (
            self.tree[id].style.clone(),
            self.frame(id, inputs.parent_size.width),
        );
        let grid = self.grid(id, &frame);
        let columns = self.columns(id, &grid);
        let captions: Vec<_> = self.tree[id]
            .children
            .iter()
            .copied()
            .filter(|&child| self.tree[child].is_display(Display::TableCaption))
            .collect();
        let around =
            grid.edge.horizontal_axis_sum() + extent(&vec![0.0; grid.columns], grid.spacing[0]);
        let caption_width = |flow: &mut Self, caption| {
            flow.intrinsic_width(caption, Size::NONE, AvailableSpace::MinContent)
                + flow.frame(caption, None).margin.horizontal_axis_sum()
        };
        let least = captions.iter().fold(
            around + columns.iter().map(|column| column.least).sum::<f32>(),
            |least, &caption| least.max(caption_width(self, caption)),
        );
        let most = around + columns.iter().map(|column| column.most).sum::<f32>();
        let own = |size, axis, basis| {
            self.specified(id, size, axis, basis)
                .filter(|_| inputs.sizing_mode == SizingMode::InherentSize)
        };
        let fitted = match inputs.available_space.width {
            AvailableSpace::Definite(room) => most.min(room),
            AvailableSpace::MinContent => least,
            AvailableSpace::MaxContent => most,
        };
        let basis = inputs.parent_size;
        let wanted = own(&style.size.width, 0, basis.width)
            .unwrap_or(fitted)
            .min(own(&style.size.max_width, 0, basis.width).unwrap_or(f32::MAX));
        let width = inputs
            .known_dimensions
            .width
            .unwrap_or(wanted.max(own(&style.size.min_width, 0, basis.width).unwrap_or(0.0)))
            .max(least);
        if inputs.run_mode == RunMode::ComputeSize && inputs.axis == RequestedAxis::Horizontal {
            return LayoutOutput::from_outer_size(Size { width, height: 0.0 });
        }
        let least_height = [&style.size.height, &style.size.min_height]
            .into_iter()
            .filter_map(|size| own(size, 1, basis.height))
            .fold(0.0, f32::max);

        let top = self.lay_out_captions(&captions, CaptionSide::Top, 0.0, width);
        // A height that the table's container has settled is shared by its rows and captions.
        let least_height = inputs
            .known_dimensions
            .height
            .map_or(least_height, |known| {
                let captioned = self.lay_out_captions(&captions, CaptionSide::Bottom, top, width);
                least_height.max(known - captioned)
            });
        let height = self.lay_out_cells(
            id,
            &grid,
            &column_widths(&columns, width - around),
            [width, least_height],
            top,
        );
        let bottom = self.lay_out_captions(&captions, CaptionSide::Bottom, top + height, width);
        self.tree.edit(id).captions =
            kurbo::Insets::new(0.0, top.into(), 0.0, (bottom - top - height).into());
        let mut output = LayoutOutput::from_outer_size(Size {
            width,
            height: bottom.max(inputs.known_dimensions.height.unwrap_or(0.0)),
        });
        output.baselines.first = self.baseline(id, false);
        output
    }

    /// Stacks the captions of one side from `y`, and returns where they end.
    fn lay_out_captions(
        &mut self,
        captions: &[BoxId],
        side: CaptionSide,
        mut y: f32,
        width: f32,
    ) -> f32 {
        for &id in captions {
            if self.tree[id].style.inherited.caption_side == side {
                let frame = self.frame(id, Some(width));
                let room = width - frame.margin.horizontal_axis_sum();
                let known = (self.tree[id].style.size.width == Sizing::Auto).then_some(room);
                let size = self
                    .compute(
                        id,
                        request(
                            known,
                            Size {
                                width: Some(width),
                                height: None,
                            },
                            room.into(),
                        ),
                        None,
                    )
                    .size;
                let location = [frame.margin.left, y + frame.margin.top];
                y += size.height + frame.margin.vertical_axis_sum();
                self.set_layout(id, location, size, frame);
            }
        }
        y
    }

    /// Lays out the rows and cells below `top`, and returns the height of the table without its captions.
    fn lay_out_cells(
        &mut self,
        table: BoxId,
        grid: &Grid,
        widths: &[f32],
        [width, least_height]: [f32; 2],
        top: f32,
    ) -> f32 {
        let (gap, parent_size) = (
            grid.spacing,
            Size {
                width: Some(width),
                height: None,
            },
        );
        let mut heights: Vec<f32> = grid
            .rows
            .iter()
            .map(|&row| {
                self.specified(row, &self.tree[row].style.size.height, 1, None)
                    .unwrap_or(0.0)
            })
            .collect();
        let (mut baselines, mut contents) = (
            vec![0.0_f32; heights.len()],
            Vec::with_capacity(grid.cells.len()),
        );
        for cell in &grid.cells {
            let width = extent(&widths[cell.columns.clone()], gap[0]);
            let size = self
                .compute(
                    cell.id,
                    request(Some(width), parent_size, width.into()),
                    None,
                )
                .size;
            self[cell.id].shift = 0.0;
            let is_on_baseline = !matches!(
                self.tree[cell.id].style.flow.vertical_align,
                VerticalAlign::Top | VerticalAlign::Middle | VerticalAlign::Bottom
            );
            let baseline = self.baseline(cell.id, false).filter(|_| is_on_baseline);
            baselines[cell.rows.start] = baselines[cell.rows.start].max(baseline.unwrap_or(0.0));
            contents.push((cell, size, baseline));
        }
        contents.sort_by_key(|content| content.0.rows.len());
        for &(cell, size, baseline) in &contents {
            let lowered =
                size.height + baseline.map_or(0.0, |own| baselines[cell.rows.start] - own);
            let needed = lowered.max(
                self.specified(cell.id, &self.tree[cell.id].style.size.height, 1, None)
                    .unwrap_or(0.0),
            );
            let weights = heights[cell.rows.clone()].to_vec();
            spread(
                &mut heights[cell.rows.clone()],
                &weights,
                needed - extent(&weights, gap[1]),
            );
        }
        let weights = heights.clone();
        spread(
            &mut heights,
            &weights,
            least_height - grid.edge.vertical_axis_sum() - extent(&weights, gap[1]),
        );

        let (xs, ys, inner_width) = (
            starts(widths, 0.0, gap[0]),
            starts(&heights, top + grid.edge.top, gap[1]),
            width - grid.edge.horizontal_axis_sum(),
        );
        let bare = || Frame {
            margin: taffy::Rect::ZERO,
            border: taffy::Rect::ZERO,
            padding: taffy::Rect::ZERO,
        };
        let mut group = (table, 0.0);
        for ((&row, y), &height) in grid.rows.iter().zip(ys).zip(&heights) {
            let parent = self.tree[row].parent.unwrap_or(table);
            group = if parent == group.0 {
                group
            } else {
                (parent, y)
            };
            if parent != table {
                self.set_layout(
                    parent,
                    [grid.edge.left, group.1],
                    Size {
                        width: inner_width,
                        height: y + height - group.1,
                    },
                    bare(),
                );
            }
            self.set_layout(
                row,
                if parent == table {
                    [grid.edge.left, y]
                } else {
                    [0.0, y - group.1]
                },
                Size {
                    width: inner_width,
                    height,
                },
                bare(),
            );
        }
        for (cell, content, baseline) in contents {
            let (x, height) = (
                xs[cell.columns.start],
                extent(&heights[cell.rows.clone()], gap[1]),
            );
            let x = if self.tree[table].style.text.direction == Direction::Rtl {
                inner_width - x - content.width
            } else {
                x
            };
            self.set_layout(
                cell.id,
                [x, 0.0],
                Size { height, ..content },
                self.frame(cell.id, Some(width)),
            );
            self[cell.id].shift = match self.tree[cell.id].style.flow.vertical_align {
                VerticalAlign::Middle => (height - content.height) / 2.0,
                VerticalAlign::Bottom => height - content.height,
                _ => baseline.map_or(0.0, |own| baselines[cell.rows.start] - own),
            };
        }
        (extent(&heights, gap[1]) + grid.edge.vertical_axis_sum()).max(least_height)
    }
}

/// Shares out a table's width: percentages first, then fixed columns, then the rest (CSS Tables 3 §3.9.3).
fn column_widths(columns: &[Column], total: f32) -> Vec<f32> {
    let mut widths: Vec<f32> = columns.iter().map(|column| column.least).collect();
    let is_automatic = |column: &Column| !column.is_fixed && column.fraction == 0.0;
    for stage in 0..3 {
        let goal = |column: &Column| match stage {
            _ if column.fraction > 0.0 => column.fraction * total,
            1 if column.is_fixed => column.most,
            2 => column.most,
            _ => 0.0,
        };
        let wants: Vec<f32> = columns
            .iter()
            .zip(&widths)
            .map(|(column, width)| (goal(column) - width).max(0.0))
            .collect();
        let amount = (total - widths.iter().sum::<f32>()).min(wants.iter().sum());
        spread(&mut widths, &wants, amount);
    }
    let grows = |column: &Column| is_automatic(column) || !columns.iter().any(is_automatic);
    let (weights, rest): (Vec<f32>, _) = (
        columns
            .iter()
            .map(|column| {
                if grows(column) {
                    column.most.max(1e-3)
                } else {
                    0.0
                }
            })
            .collect(),
        total - widths.iter().sum::<f32>(),
    );
    spread(&mut widths, &weights, rest);
    widths
}
