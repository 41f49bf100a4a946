//! What tables paint in their own way: collapsed borders, and backgrounds behind cells.

use kurbo::{Axis, BezPath, Rect, Shape as _};
use multiplane_css::values::{BorderCollapse, BorderStyle, Display, EmptyCells, Position};
use multiplane_raster::{Color, PictureBuilder};

use super::{Painter, border};
use crate::boxes::BoxId;
use crate::layout::CollapsedEdge;
use crate::stacking::Boxes;
use crate::style::used_color;

/// One collapsed edge, or several that look like one.
struct Rule {
    rect: Rect,
    direction: Axis,
    style: BorderStyle,
    color: Color,
}

impl Rule {
    /// Whether the two are solid, and have one colour.
    fn looks_like(&self, other: &Self) -> bool {
        self.style == BorderStyle::Solid
            && other.style == BorderStyle::Solid
            && self.color == other.color
    }

    fn continues(&self, earlier: &Self) -> bool {
        self.looks_like(earlier) && make_one_rect(self.rect, earlier.rect)
    }
}

impl Painter<'_> {
    pub(super) fn collapsed_borders(&self, table: BoxId, builder: &mut PictureBuilder) {
        if !self.is_visible(table) {
            return;
        }

        // Edges that touch are painted as one, which leaves no seam under a transform.
        let mut rules: Vec<Rule> = Vec::new();
        for edge in &self.tree[table].table_part().collapsed_edges {
            let rule = self.rule(table, edge);
            match rules.last_mut() {
                Some(last) if rule.continues(last) => last.rect = last.rect.union(rule.rect),
                _ => rules.push(rule),
            }
        }

        let is_transformed = self.is_under_transform(table);
        for alike in rules.chunk_by(|a, b| is_transformed && a.looks_like(b)) {
            if let [rule] = alike {
                border::line(rule.rect, rule.direction, rule.style, rule.color, builder);
                continue;
            }
            let mut grid = BezPath::new();
            for rule in alike {
                grid.extend(rule.rect.path_elements(0.0));
            }
            builder.fill(grid, alike[0].color);
        }
    }

    /// What the background of a cell is painted within. One that is stacked comes after the
    /// collapsed borders, and must not cover their inner halves.
    pub(super) fn background_boxes(&self, id: BoxId, boxes: &Boxes) -> Boxes {
        let own = &self.tree[id];
        let is_stacked = own.position() != Position::Static || own.role.is_stacking_context;
        if !is_stacked
            || !own.is_display(Display::TableCell)
            || !own.table_part().has_collapsed_borders
        {
            return *boxes;
        }

        let inside = self.space.local(own.padding_box()).into();
        Boxes {
            border: inside,
            padding: inside,
            ..*boxes
        }
    }

    fn rule(&self, table: BoxId, edge: &CollapsedEdge) -> Rule {
        let source = &self.tree[edge.source].style;
        let corner = self.tree[table].rect.origin().to_vec2();

        // CSS 2 §17.6.3.
        let style = match source.border.styles()[edge.side] {
            BorderStyle::Inset => BorderStyle::Ridge,
            BorderStyle::Outset => BorderStyle::Groove,
            other => other,
        };
        let is_top_or_bottom = edge.side.is_multiple_of(2);
        Rule {
            rect: self.space.local(edge.rect + corner),
            direction: if is_top_or_bottom {
                Axis::Horizontal
            } else {
                Axis::Vertical
            },
            style,
            color: used_color(source.border.colors()[edge.side], source),
        }
    }

    /// Whether `empty-cells` hides a box's decorations (CSS 2 §17.6.1.1).
    pub(super) fn is_hidden_empty_cell(&self, id: BoxId) -> bool {
        let own = &self.tree[id];
        let is_out_of_flow = |&child: &BoxId| self.tree[child].position().is_out_of_flow();
        own.style.inherited.empty_cells == EmptyCells::Hide
            && own.style.inherited.border_collapse == BorderCollapse::Separate
            && own.is_display(Display::TableCell)
            && own.children.iter().all(is_out_of_flow)
    }

    /// What the cells of a row, a column or a group of those cover.
    pub(super) fn cell_areas(&self, id: BoxId) -> Vec<Rect> {
        let own = &self.tree[id];
        let mut areas = Vec::new();
        match own.style.flow.display {
            Display::TableRow => self.add_cell_areas(&own.children, &mut areas),
            Display::TableColumn | Display::TableColumnGroup => {
                self.add_cell_areas(&own.table_part().cells, &mut areas);
            }
            _ => {
                for &row in &own.children {
                    self.add_cell_areas(&self.tree[row].children, &mut areas);
                }
            }
        }
        areas
    }

    fn add_cell_areas(&self, cells: &[BoxId], areas: &mut Vec<Rect>) {
        for &cell in cells {
            let cell = &self.tree[cell];
            if !cell.is_in_flow() {
                continue;
            }
            let rect = self.space.local(cell.rect);

            // Cells that touch are painted as one, which leaves no seam under a transform.
            match areas.last_mut() {
                Some(last) if make_one_rect(*last, rect) => *last = last.union(rect),
                _ => areas.push(rect),
            }
        }
    }
}

/// Whether two rectangles touch, and together are a rectangle.
fn make_one_rect(a: Rect, b: Rect) -> bool {
    let are_level = a.y0 == b.y0 && a.y1 == b.y1;
    let are_plumb = a.x0 == b.x0 && a.x1 == b.x1;
    (are_level || are_plumb) && a.overlaps(b)
}
