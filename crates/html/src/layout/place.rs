//! Gives each box its rectangle on the canvas: positioning and scrolling.

use kurbo::{Insets, Point, Rect, Vec2};
use multiplane_css::values::{LengthPercentage, Overflow, Position};
use taffy::{AxisStaticEdge, AxisStaticPosition};

use super::flow::Flow;
use super::{BoxFragment, FragmentTree, svg};
use crate::boxes::{BoxId, Kind};

/// The containing blocks for absolute and for fixed positioning. `None` is the viewport, which does not scroll.
#[derive(Clone, Copy)]
struct Containers {
    absolute: BoxId,
    fixed: Option<BoxId>,
}

fn insets(sides: taffy::Rect<f32>) -> Insets {
    Insets::new(
        sides.left.into(),
        sides.top.into(),
        sides.right.into(),
        sides.bottom.into(),
    )
}

/// Layout in single precision can overflow, and nothing after it should have to care.
fn tame(value: f32) -> f64 {
    if value.is_nan() {
        0.0
    } else {
        value.clamp(-1e9, 1e9).into()
    }
}

impl Flow<'_> {
    pub(super) fn place_all(&mut self) {
        self.place(
            BoxId::VIEWPORT,
            Point::ZERO,
            Containers {
                absolute: BoxId::VIEWPORT,
                fixed: None,
            },
        );
        // How far a box can scroll depends on transforms, which can depend on these.
        for id in self.tree.ids() {
            self.lay_out_motion_path(id);
        }

        if let Some(target) = self.tree.target {
            self.scroll_into_view(target);
        }
        for scroll in self.tree.scrolls.clone() {
            self.set_scroll(scroll.id, scroll.offset);
        }
        let is_sticky = |id| self.tree[id].position() == Position::Sticky;
        if self.tree.is_scrolled() || self.tree.ids().any(is_sticky) {
            self.scroll(BoxId::VIEWPORT, &mut vec![Vec2::ZERO; self.tree.len()]);
        }
    }

    fn lay_out_motion_path(&mut self, id: BoxId) {
        let own = &self.tree[id];
        if own.references.motion_path().is_some() {
            let size = self.tree.motion_container(id, &own.style).rect.size();
            let path = svg::motion_path(&own.references, size, self.context);
            self.tree.edit(id).motion_path = path.map(Box::new);
        }
    }

    /// Brings a box to the top of each scroller around it, and no further across than it must, as
    /// a browser does on following a link to it.
    fn scroll_into_view(&mut self, id: BoxId) {
        let mut rect = self.tree[id].rect;
        let blocks: Vec<BoxId> = self.tree.containing_blocks(id).collect();
        for block in blocks {
            if block != BoxId::VIEWPORT && !self.tree[block].overflow()[0].scrolls() {
                continue;
            }
            let port = self.tree[block].padding_box();
            let across = (rect.x1 - port.x1).min(rect.x0 - port.x0);
            self.set_scroll(block, Vec2::new(across, rect.y0 - port.y0));
            rect = rect - self.tree[block].scroll;
        }
    }

    /// Scrolls a box toward `wanted`, as far as its content allows.
    fn set_scroll(&mut self, id: BoxId, wanted: Vec2) {
        if id != BoxId::VIEWPORT && !self.tree[id].overflow()[0].scrolls() {
            return;
        }
        let reach = self.tree.content_reach(id);
        let port = self.tree[id].padding_box();
        self.tree.edit(id).scroll = Vec2::new(
            wanted.x.min(reach.x - port.x1).max(0.0),
            wanted.y.min(reach.y - port.y1).max(0.0),
        );
    }

    /// `origin` is what the box's location is measured from.
    fn place(&mut self, id: BoxId, mut origin: Point, mut containers: Containers) {
        let position = self.tree[id].position();
        self.tree.edit(id).containing_block = match position {
            Position::Absolute => Some(containers.absolute),
            Position::Fixed => containers.fixed,
            _ => self.tree[id].parent,
        };
        if position.is_out_of_flow() {
            self.lay_out_positioned(id, origin);
        } else if position == Position::Relative {
            origin += self.relative_offset(id);
        }
        let (layout, shift) = (self[id].layout, self[id].shift);
        let own = self.tree.edit(id);
        (own.margin, own.border, own.padding) = (
            insets(layout.margin),
            insets(layout.border),
            insets(layout.padding),
        );
        if matches!(own.kind, Kind::Inline | Kind::Text(_)) {
            own.lines_origin = origin;
            own.rect = own
                .line_fragments
                .iter()
                .map(|fragment| fragment.rect)
                .reduce(|a, b| a.union(b))
                .unwrap_or_default()
                + origin.to_vec2();
        } else {
            own.rect = Rect::from_origin_size(
                origin + (tame(layout.location.x), tame(layout.location.y)),
                (tame(layout.size.width), tame(layout.size.height)),
            );
            origin = own.rect.origin() + (0.0, shift.into());
        }
        let role = self.tree[id].role;
        containers.fixed = role.contains_fixed.then_some(id).or(containers.fixed);
        containers.absolute = if role.contains_absolute {
            id
        } else {
            containers.absolute
        };
        for index in 0..self.tree[id].children.len() {
            self.place(self.tree[id].children[index], origin, containers);
        }
    }

    fn lay_out_positioned(&mut self, id: BoxId, origin: Point) {
        let container = self.tree[id].containing_block.unwrap_or(BoxId::VIEWPORT);
        // A grid's tracks are measured from its own corner, so the box is laid out from there.
        let is_grid = self.tree[container].is_grid();
        let from = if is_grid {
            self.tree[container].rect.origin()
        } else {
            origin
        };
        let (area, by) = (
            positioning_area(&self.tree[container]) - from.to_vec2(),
            origin - from,
        );
        let area = taffy::OofPositioningArea {
            size: taffy::Size {
                width: area.width() as f32,
                height: area.height() as f32,
            },
            offset: taffy::Point {
                x: area.x0 as f32,
                y: area.y0 as f32,
            },
        };
        let corner = AxisStaticPosition::from_edge(0.0, AxisStaticEdge::Start);
        let mut static_position = self[id].static_position.unwrap_or(taffy::Point {
            x: corner,
            y: corner,
        });
        static_position.x.area = static_position.x.area.map(|x| x + by.x as f32);
        static_position.y.area = static_position.y.area.map(|y| y + by.y as f32);
        let candidate = taffy::OofCandidate {
            node: id.into(),
            order: 0,
            position: taffy::Position::Absolute,
            static_position,
        };
        let direction = self[container].style.direction;
        taffy::compute_oof_layout_for_area(
            self,
            container.into(),
            &[candidate],
            area,
            direction,
            taffy::ContainingBlockClaims::ALL,
        );
        let location = &mut self[id].layout.location;
        (location.x, location.y) = (location.x - by.x as f32, location.y - by.y as f32);
    }

    /// Moves a box with its containing block. `moves` has how far the content of each box has moved.
    fn scroll(&mut self, id: BoxId, moves: &mut [Vec2]) {
        let mut by = self.tree[id]
            .containing_block
            .map_or(Vec2::ZERO, |container| moves[container.0]);
        if self.tree[id].position() == Position::Sticky {
            by += self.sticky_offset(id, self.tree[id].rect + by);
        }
        let own = self.tree.edit(id);
        (own.rect, own.lines_origin, moves[id.0]) =
            (own.rect + by, own.lines_origin + by, by - own.scroll);
        for index in 0..own.children.len() {
            self.scroll(self.tree[id].children[index], moves);
        }
    }

    fn sticky_offset(&self, id: BoxId, rect: Rect) -> Vec2 {
        let (tree, inset) = (&*self.tree, &self.tree[id].style.inset);
        let scroller = tree
            .ancestors(id)
            .find(|&id| tree[id].overflow()[0].scrolls())
            .unwrap_or(BoxId::VIEWPORT);
        let block = tree
            .ancestors(id)
            .find(|&id| matches!(tree[id].kind, Kind::Container | Kind::Table))
            .unwrap_or(BoxId::VIEWPORT);
        let port = tree[scroller].content_box();
        // A scroller holds its own children for as long as it scrolls.
        let room = if block == scroller {
            rect.inflate(1e9, 1e9)
        } else {
            tree[block].content_box() - tree[id].margin
        };
        let axis = |(start, end): (&Option<LengthPercentage>, &Option<LengthPercentage>),
                    own: [f64; 2],
                    port: [f64; 2],
                    room: [f64; 2]| {
            let resolve = |side: &LengthPercentage| side.resolve_f64(port[1] - port[0]);
            let forward = start.as_ref().map_or(0.0, |side| {
                (port[0] + resolve(side) - own[0])
                    .min(room[1] - own[1])
                    .max(0.0)
            });
            let backward = end.as_ref().map_or(0.0, |side| {
                (port[1] - resolve(side) - own[1])
                    .max(room[0] - own[0])
                    .min(0.0)
            });
            if forward > 0.0 { forward } else { backward }
        };
        Vec2::new(
            axis(
                (&inset.left, &inset.right),
                [rect.x0, rect.x1],
                [port.x0, port.x1],
                [room.x0, room.x1],
            ),
            axis(
                (&inset.top, &inset.bottom),
                [rect.y0, rect.y1],
                [port.y0, port.y1],
                [room.y0, room.y1],
            ),
        )
    }
}

impl FragmentTree {
    /// All that the visitor can scroll the viewport to, from the corner of the viewport.
    pub(crate) fn scrollable_area(&self) -> Rect {
        let viewport = &self[BoxId::VIEWPORT];
        let reach = self.content_reach(BoxId::VIEWPORT);
        let mut area = viewport.rect.union_pt(reach);
        area = area.union_pt(viewport.rect.origin() - viewport.scroll);

        // Pages hide the viewport's overflow to keep a closed drawer or a backdrop out of reach.
        let is_hidden = |overflow| matches!(overflow, Overflow::Hidden | Overflow::Clip);
        for id in self.ids().filter(|&id| self[id].gave_overflow) {
            let flow = &self[id].style.flow;
            if is_hidden(flow.overflow_x) {
                area.x0 = viewport.rect.x0;
                area.x1 = viewport.rect.x1;
            }
            if is_hidden(flow.overflow_y) {
                area.y0 = viewport.rect.y0;
                area.y1 = viewport.rect.y1;
            }
        }
        area
    }

    /// The bottom right corner of what can be scrolled to in `scroller`.
    pub(crate) fn content_reach(&self, scroller: BoxId) -> Point {
        self.reach_of_descendants(scroller, scroller)
    }

    fn reach_of_descendants(&self, scroller: BoxId, id: BoxId) -> Point {
        let mut reach = self[id].rect.origin();
        let mut extend = |to: Point| reach = Point::new(reach.x.max(to.x), reach.y.max(to.y));
        for &child in &self[id].children {
            if !self.containing_blocks(child).any(|block| block == scroller) {
                continue;
            }

            let own = &self[child];
            let outer = if id == scroller && own.is_in_flow() {
                own.rect + own.margin + self[scroller].padding
            } else {
                own.rect
            };
            extend(Point::new(outer.x1, outer.y1));

            // What overflows a box is transformed with it.
            let mut corner = Point::new(own.rect.x1, own.rect.y1);
            let [shows_across, shows_down] = own.overflow().map(|axis| axis == Overflow::Visible);
            if shows_across || shows_down {
                let inner = self.reach_of_descendants(scroller, child);
                if shows_across {
                    corner.x = corner.x.max(inner.x);
                }
                if shows_down {
                    corner.y = corner.y.max(inner.y);
                }
            }
            extend(corner);

            let transformed =
                self.transformed_bounds(child, (corner - own.rect.origin()).to_size());
            extend(Point::new(transformed.x1, transformed.y1));
        }
        reach
    }
}

/// The rectangle that a containing block offers to the boxes that it positions.
fn positioning_area(container: &BoxFragment) -> Rect {
    match (
        container.line_fragments.first(),
        container.line_fragments.last(),
    ) {
        (Some(first), Some(last)) => super::inset(
            Rect::new(first.rect.x0, first.rect.y0, last.rect.x1, last.rect.y1)
                + container.lines_origin.to_vec2(),
            container.border,
        ),
        _ if container.captions != Insets::ZERO => container.rect,
        _ => container.padding_box(),
    }
}
