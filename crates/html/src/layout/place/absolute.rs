//! Absolute and fixed positioning (CSS 2 §10.3.7 and §10.6.4).

use kurbo::{Insets, Point, Rect};
use taffy::{AxisStaticEdge, AxisStaticPosition};

use crate::boxes::BoxId;
use crate::layout::flow::Flow;
use crate::layout::{FragmentTree, inset};

impl Flow<'_> {
    /// Sizes an out-of-flow box, and gives it a location from `origin`, as its siblings have.
    pub(super) fn lay_out_absolute(&mut self, id: BoxId, origin: Point) {
        let container = self.tree[id].containing_block.unwrap_or(BoxId::VIEWPORT);

        // A grid's tracks are measured from its own corner, so the box is laid out from there.
        let layout_origin = if self.tree[container].is_grid() {
            self.tree[container].rect.origin()
        } else {
            origin
        };
        let offset = origin - layout_origin;
        let offset_x = offset.x as f32;
        let offset_y = offset.y as f32;

        let start = AxisStaticPosition::from_edge(0.0, AxisStaticEdge::Start);
        let corner = taffy::Point { x: start, y: start };
        let mut static_position = self[id].static_position.unwrap_or(corner);
        static_position.x.area = static_position.x.area.map(|x| x + offset_x);
        static_position.y.area = static_position.y.area.map(|y| y + offset_y);

        let candidate = taffy::OofCandidate {
            node: id.into(),
            order: 0,
            position: taffy::Position::Absolute,
            static_position,
        };
        let mut area = positioning_area(self.tree, container);
        if let Some(legend) = self.tree.rendered_legend(container) {
            area = self.tree[container].padding_box();
            area.y0 = area.y0.max(self.tree[legend].rect.y1).min(area.y1);
        }
        let area = area - layout_origin.to_vec2();
        let direction = self[container].style.direction;
        taffy::compute_oof_layout_for_area(
            self,
            container.into(),
            &[candidate],
            taffy_area(area),
            direction,
            taffy::ContainingBlockClaims::ALL,
        );

        let location = &mut self[id].layout.location;
        location.x -= offset_x;
        location.y -= offset_y;

        if self.tree[id].role.contains_fixed
            && let Some(inputs) = self.last_layout_of(id)
        {
            self.tree.absolute_layouts.insert(id, inputs);
        }
    }
}

/// The rectangle that a containing block offers to the boxes that it positions (§10.1).
fn positioning_area(tree: &FragmentTree, id: BoxId) -> Rect {
    let container = &tree[id];

    // That of an inline box runs from its first fragment to its last, unless it has blocks in it.
    if tree.blocks_in_inline(id).next().is_none()
        && let Some(first) = container.line_fragments.first()
        && let Some(last) = container.line_fragments.last()
    {
        let span = Rect::new(first.rect.x0, first.rect.y0, last.rect.x1, last.rect.y1);
        return inset(span + container.lines_origin.to_vec2(), container.border);
    }

    // That of a table takes in its captions.
    if container.captions != Insets::ZERO {
        return container.rect;
    }
    container.padding_box()
}

fn taffy_area(area: Rect) -> taffy::OofPositioningArea {
    taffy::OofPositioningArea {
        size: taffy::Size {
            width: area.width() as f32,
            height: area.height() as f32,
        },
        offset: taffy::Point {
            x: area.x0 as f32,
            y: area.y0 as f32,
        },
    }
}
