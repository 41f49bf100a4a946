//! Collapsed borders (CSS 2 §17.6.2).
//!
//! Each side of each slot is one edge, which two neighbours share. Every box along an edge offers
//! its border there, and the most eye-catching one wins. Half of it lies in each neighbour. Where
//! edges meet, the strongest runs through the joint and the others stop short of it.
//!
//! ```text
//!     ┃         │
//!   ━━╋━━━━━━━━━┿━━   the heavy edges have won their joints
//!     ┃         │
//!   ──┨─────────┼──
//! ```

use std::cmp::Reverse;
use std::ops::Range;

use multiplane_css::values::{BorderStyle, Direction, Display};
use taffy::Rect;

use super::grid::TableGrid;
use super::rows::TableBox;
use super::tracks::PlacedTracks;
use crate::boxes::BoxId;
use crate::layout::{CollapsedEdge, FragmentTree};

/// Edges are kept for every slot, so a table may have only this many slots for each of its cells,
/// beyond [`FREE_SLOTS`]. A table that is full has one.
const SLOTS_PER_CELL: usize = 64;
const FREE_SLOTS: usize = 16_384;

// The sides of a border, in the order of CSS.
const TOP: usize = 0;
const RIGHT: usize = 1;
const BOTTOM: usize = 2;
const LEFT: usize = 3;

/// The border that one side of a box offers.
#[derive(Clone, Copy)]
struct Edge {
    source: BoxId,
    side: usize,
    width: f32,
    style: BorderStyle,
    /// How many boxes made their offers before this one.
    order: u32,
}

impl Edge {
    /// §17.6.2.1. Styles are declared from the weakest to the strongest.
    fn beats(&self, other: &Self) -> bool {
        let strength = |edge: &Self| {
            let is_hidden = edge.style == BorderStyle::Hidden;
            (is_hidden, edge.width, edge.style as u8, Reverse(edge.order))
        };
        strength(self) > strength(other)
    }
}

/// The winner at each edge. Columns count from the table's start, which may be its right.
pub(super) struct CollapsedBorders {
    row_count: usize,
    column_count: usize,
    is_rtl: bool,
    /// Above each slot, and below the last row.
    horizontal: Vec<Option<Edge>>,
    /// Before each slot, and after the last column.
    vertical: Vec<Option<Edge>>,
    offers: u32,
}

/// The place where the edges at one corner of a slot meet.
#[derive(Default)]
struct Joint {
    width: f32,
    height: f32,
    /// By their [`Arm`], which edges run through it.
    winners: [bool; 4],
}

/// An edge, as a joint sees it.
#[derive(Clone, Copy, PartialEq)]
enum Arm {
    Before,
    After,
    Above,
    Below,
}

impl Joint {
    /// How far past the joint's centre an edge reaches. It is negative if the edge stops short.
    fn reach_of(&self, arm: Arm) -> f32 {
        let half = match arm {
            Arm::Before | Arm::After => self.width / 2.0,
            Arm::Above | Arm::Below => self.height / 2.0,
        };
        if self.winners[arm as usize] {
            half
        } else {
            -half
        }
    }
}

impl CollapsedBorders {
    /// `None` if the table is too sparse.
    pub(super) fn new(tree: &FragmentTree, table: BoxId, grid: &TableGrid) -> Option<Self> {
        let row_count = grid.rows.len();
        let column_count = grid.column_count;
        if row_count.saturating_mul(column_count) > FREE_SLOTS + SLOTS_PER_CELL * grid.cells.len() {
            return None;
        }

        let mut borders = Self {
            row_count,
            column_count,
            is_rtl: tree[table].style.text.direction == Direction::Rtl,
            horizontal: vec![None; (row_count + 1) * column_count],
            vertical: vec![None; row_count * (column_count + 1)],
            offers: 0,
        };

        // Between equals the earlier offer wins, so they come in the order of their precedence.
        let all_rows = 0..row_count;
        let all_columns = 0..column_count;
        for cell in &grid.cells {
            borders.offer(tree, cell.id, &cell.rows, &cell.columns);
        }
        for (row, &id) in grid.rows.iter().enumerate() {
            borders.offer(tree, id, &(row..row + 1), &all_columns);
        }
        for group in grid.row_groups.iter().filter(|group| group.id != table) {
            borders.offer(tree, group.id, &group.tracks, &all_columns);
        }
        for band in &grid.column_boxes {
            if tree[band.id].is_display(Display::TableColumnGroup) {
                borders.offer(tree, band.id, &all_rows, &band.tracks);
                continue;
            }
            for column in band.tracks.clone() {
                borders.offer(tree, band.id, &all_rows, &(column..column + 1));
            }
        }
        for band in &grid.column_groups {
            borders.offer(tree, band.id, &all_rows, &band.tracks);
        }
        borders.offer(tree, table, &all_rows, &all_columns);

        for cell in &grid.cells {
            borders.clear_inside(&cell.rows, &cell.columns);
        }
        Some(borders)
    }

    fn above(&self, row: usize, column: usize) -> usize {
        row * self.column_count + column
    }

    fn before(&self, row: usize, column: usize) -> usize {
        row * (self.column_count + 1) + column
    }

    /// Offers a box's border to the edges around these slots.
    fn offer(
        &mut self,
        tree: &FragmentTree,
        source: BoxId,
        rows: &Range<usize>,
        columns: &Range<usize>,
    ) {
        if rows.is_empty() || columns.is_empty() {
            return;
        }
        self.offers += 1;

        let order = self.offers;
        let widths = tree[source].style.border.widths();
        let styles = tree[source].style.border.styles();
        let contest = |held: &mut Option<Edge>, side: usize| {
            let edge = Edge {
                source,
                side,
                width: widths[side],
                style: styles[side],
                order,
            };
            let is_beaten = matches!(held, Some(held) if !edge.beats(held));
            if edge.style != BorderStyle::None && !is_beaten {
                *held = Some(edge);
            }
        };

        for column in columns.clone() {
            for (row, side) in [(rows.start, TOP), (rows.end, BOTTOM)] {
                let index = self.above(row, column);
                contest(&mut self.horizontal[index], side);
            }
        }

        let [start, end] = if self.is_rtl {
            [RIGHT, LEFT]
        } else {
            [LEFT, RIGHT]
        };
        for row in rows.clone() {
            for (column, side) in [(columns.start, start), (columns.end, end)] {
                let index = self.before(row, column);
                contest(&mut self.vertical[index], side);
            }
        }
    }

    /// No border runs through a cell that spans.
    fn clear_inside(&mut self, rows: &Range<usize>, columns: &Range<usize>) {
        for row in rows.clone() {
            let after_first = self.before(row, columns.start + 1)..self.before(row, columns.end);
            self.vertical[after_first].fill(None);
            if row > rows.start {
                let above = self.above(row, columns.start)..self.above(row, columns.end);
                self.horizontal[above].fill(None);
            }
        }
    }

    /// The border of the cell or the table that covers these slots: half of its widest edges.
    pub(super) fn widths_around(&self, rows: &Range<usize>, columns: &Range<usize>) -> Rect<f32> {
        let widen = |half: &mut f32, edge: Option<Edge>| {
            if let Some(edge) = edge {
                *half = half.max(edge.width / 2.0);
            }
        };

        let mut widths = Rect::ZERO;
        for column in columns.clone() {
            widen(
                &mut widths.top,
                self.horizontal[self.above(rows.start, column)],
            );
            widen(
                &mut widths.bottom,
                self.horizontal[self.above(rows.end, column)],
            );
        }
        for row in rows.clone() {
            widen(
                &mut widths.left,
                self.vertical[self.before(row, columns.start)],
            );
            widen(
                &mut widths.right,
                self.vertical[self.before(row, columns.end)],
            );
        }

        if self.is_rtl {
            std::mem::swap(&mut widths.left, &mut widths.right);
        }
        widths
    }

    /// The edge that leaves the joint above and before a slot in this direction, if it is drawn.
    fn arm(&self, row: usize, column: usize, arm: Arm) -> Option<Edge> {
        let edge = match arm {
            Arm::Before if column > 0 => self.horizontal[self.above(row, column - 1)],
            Arm::After if column < self.column_count => self.horizontal[self.above(row, column)],
            Arm::Above if row > 0 => self.vertical[self.before(row - 1, column)],
            Arm::Below if row < self.row_count => self.vertical[self.before(row, column)],
            _ => None,
        };
        edge.filter(|edge| edge.width > 0.0)
    }

    fn joint(&self, row: usize, column: usize) -> Joint {
        let mut joint = Joint::default();
        let mut strongest: Option<Edge> = None;
        for arm in [Arm::Before, Arm::After, Arm::Above, Arm::Below] {
            let Some(edge) = self.arm(row, column, arm) else {
                continue;
            };
            match arm {
                Arm::Before | Arm::After => joint.height = joint.height.max(edge.width),
                Arm::Above | Arm::Below => joint.width = joint.width.max(edge.width),
            }
            match strongest {
                Some(other) if other.beats(&edge) => continue,
                // Patterned sides of one box all run through, so that the pattern turns its corner.
                Some(other) if !edge.beats(&other) && edge.style == BorderStyle::Solid => continue,
                Some(other) if !edge.beats(&other) => {}
                _ => joint.winners = [false; 4],
            }
            strongest = Some(edge);
            joint.winners[arm as usize] = true;
        }
        joint
    }

    /// The rectangles of the edges. Those on one grid line follow each other.
    pub(super) fn place(&self, table: &TableBox<'_>, rows: &PlacedTracks) -> Vec<CollapsedEdge> {
        let corner = table.rows_corner();
        let x_of = |column: usize| corner.x + table.left_of(&(column..column));
        let y_of = |row: usize| corner.y + rows.start(row);
        let forward = if self.is_rtl { -1.0 } else { 1.0 };

        let mut placed = Vec::new();
        let mut add = |edge: Edge, sides: [f32; 4]| {
            let [x0, y0, x1, y1] = sides.map(f64::from);
            placed.push(CollapsedEdge {
                rect: kurbo::Rect::new(x0, y0, x1, y1).abs(),
                source: edge.source,
                side: edge.side,
            });
        };

        for row in 0..=self.row_count {
            for column in 0..self.column_count {
                if let Some(edge) = self.arm(row, column, Arm::After)
                    && x_of(column) != x_of(column + 1)
                {
                    let before = self.joint(row, column).reach_of(Arm::After);
                    let after = self.joint(row, column + 1).reach_of(Arm::Before);
                    let start = x_of(column) - forward * before;
                    let end = x_of(column + 1) + forward * after;
                    let top = y_of(row) - edge.width / 2.0;
                    add(edge, [start, top, end, top + edge.width]);
                }
            }
        }
        for column in 0..=self.column_count {
            for row in 0..self.row_count {
                if let Some(edge) = self.arm(row, column, Arm::Below)
                    && y_of(row) != y_of(row + 1)
                {
                    let top = y_of(row) - self.joint(row, column).reach_of(Arm::Below);
                    let bottom = y_of(row + 1) + self.joint(row + 1, column).reach_of(Arm::Above);
                    let left = x_of(column) - edge.width / 2.0;
                    add(edge, [left, top, left + edge.width, bottom]);
                }
            }
        }
        placed
    }
}
