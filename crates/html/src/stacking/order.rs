//! The order in which boxes are painted (CSS 2 Appendix E).

use multiplane_css::values::Position;
use multiplane_raster::RoundedBox;

use super::{Clip, Stacker, Step, Turn};
use crate::boxes::{BoxId, Kind};

/// The passes over what is in a box's flow.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Backgrounds,
    Floats,
    Foreground,
    Outlines,
}

const PHASES: [Phase; 4] = [
    Phase::Backgrounds,
    Phase::Floats,
    Phase::Foreground,
    Phase::Outlines,
];

/// A box, and the property by which it clips.
#[derive(Clone, Copy, PartialEq)]
enum Clipper {
    Overflow(BoxId),
    Rectangle(BoxId),
}

/// A box that its stacking context paints, and not its parent's flow.
struct Stacked {
    id: BoxId,
    z_index: i32,
}

/// One of the things that a stacking context puts in order.
struct Item {
    /// `None` is the context's own flow.
    id: Option<BoxId>,
    /// What clips it, from the context inward.
    clippers: Vec<Clipper>,
}

impl Stacker<'_> {
    /// A box with everything in it.
    pub(super) fn stacking_context(&self, id: BoxId, steps: &mut Vec<Step>) {
        let mut stacked = Vec::new();
        self.collect_stacked(id, &mut stacked);
        stacked.sort_by_key(|entry| entry.z_index);

        let mut items = Vec::with_capacity(stacked.len() + 1);
        for entry in &stacked {
            items.push(Item {
                id: Some(entry.id),
                clippers: self.clippers(entry.id, id),
            });
        }
        let mut flow = Item {
            id: None,
            clippers: Vec::new(),
        };
        if self.shape_of(Clipper::Overflow(id)).is_some() {
            flow.clippers.push(Clipper::Overflow(id));
        }
        let below_flow = stacked.partition_point(|entry| entry.z_index < 0);
        items.insert(below_flow, flow);

        self.decoration(id, steps);
        self.items(id, &items, 0, steps);
        self.outline(id, steps);
    }

    /// A box as a whole, but without its stacked descendants, which belong to a context around it.
    pub(super) fn atomic(&self, id: BoxId, steps: &mut Vec<Step>) {
        self.decoration(id, steps);
        self.clipped(Clipper::Overflow(id), steps, |steps| self.flow(id, steps));
        self.outline(id, steps);
    }

    fn is_stacked(&self, id: BoxId) -> bool {
        self.tree[id].position() != Position::Static || self.tree[id].role.is_stacking_context
    }

    /// Finds the stacked descendants that are in the same stacking context as the children of `id`.
    fn collect_stacked(&self, id: BoxId, found: &mut Vec<Stacked>) {
        let has_items = self.tree[id].style.flow.display.is_flex_or_grid();
        for &child in &self.tree[id].children {
            let own = &self.tree[child];
            if self.is_stacked(child) {
                let z_index = match own.style.flow.z_index {
                    Some(z_index) if has_items || own.position() != Position::Static => z_index,
                    _ => 0,
                };
                found.push(Stacked { id: child, z_index });
            }
            if !own.role.is_stacking_context {
                self.collect_stacked(child, found);
            }
        }
    }

    /// What clips `id`, from its stacking context inward. Only a containing block's overflow does.
    fn clippers(&self, id: BoxId, context: BoxId) -> Vec<Clipper> {
        let mut clippers = Vec::new();
        let mut container = self.tree[id].containing_block;
        for ancestor in self.tree.ancestors(id) {
            let mut consider = |clipper| {
                if self.shape_of(clipper).is_some() {
                    clippers.push(clipper);
                }
            };
            if container == Some(ancestor) {
                consider(Clipper::Overflow(ancestor));
                container = self.tree[ancestor].containing_block;
            }
            if ancestor == context {
                break;
            }
            consider(Clipper::Rectangle(ancestor));
        }
        clippers.reverse();
        clippers
    }

    fn shape_of(&self, clipper: Clipper) -> Option<RoundedBox> {
        match clipper {
            Clipper::Overflow(id) => self.space.overflow_clip(&self.tree[id]),
            Clipper::Rectangle(id) => self.space.clip_rectangle(&self.tree[id]),
        }
    }

    /// Items that share their first `depth` clips. Neighbours share each further one that they can.
    fn items(&self, context: BoxId, items: &[Item], depth: usize, steps: &mut Vec<Step>) {
        let share_next_clip = |a: &Item, b: &Item| {
            a.clippers.len() > depth && a.clippers.get(depth) == b.clippers.get(depth)
        };
        for run in items.chunk_by(share_next_clip) {
            let first = &run[0];
            if let Some(&clipper) = first.clippers.get(depth) {
                self.clipped(clipper, steps, |steps| {
                    self.items(context, run, depth + 1, steps);
                });
            } else if let Some(id) = first.id {
                self.stacked(id, steps);
            } else {
                self.flow(context, steps);
            }
        }
    }

    /// Adds what `inside` makes, within a box's clip if it has one.
    fn clipped(
        &self,
        clipper: Clipper,
        steps: &mut Vec<Step>,
        inside: impl FnOnce(&mut Vec<Step>),
    ) {
        let Some(shape) = self.shape_of(clipper) else {
            return inside(steps);
        };
        let (Clipper::Overflow(id) | Clipper::Rectangle(id)) = clipper;
        let mut clip = Clip {
            shape,
            is_in_plane: self.tree[id].role.preserves_3d,
            steps: Vec::new(),
        };
        inside(&mut clip.steps);
        if !clip.steps.is_empty() {
            steps.push(Step::Clip(Box::new(clip)));
        }
    }

    fn flow(&self, id: BoxId, steps: &mut Vec<Step>) {
        for phase in PHASES {
            self.phase(id, phase, steps);
        }
    }

    fn phase(&self, id: BoxId, phase: Phase, steps: &mut Vec<Step>) {
        let own = &self.tree[id];
        let Some(turn) = own.turn() else {
            return self.upright_phase(id, phase, steps);
        };

        let corner = self.space.corner(own);
        let space = self.space.with_origin(self.space.origin + corner);
        let mut lines = Turn {
            space,
            transform: turn.then_translate(corner),
            steps: Vec::new(),
        };
        let turned = Self {
            space,
            is_turned: true,
            ..*self
        };
        turned.upright_phase(id, phase, &mut lines.steps);
        if !lines.steps.is_empty() {
            steps.push(Step::Turn(Box::new(lines)));
        }
        self.boxes_on_turned_lines(id, phase, steps);
    }

    fn boxes_on_turned_lines(&self, parent: BoxId, phase: Phase, steps: &mut Vec<Step>) {
        for &id in &self.tree[parent].children {
            if self.is_stacked(id) {
                continue;
            }
            if self.tree[id].stays_upright() {
                self.child_phase(id, false, phase, steps);
            } else if matches!(self.tree[id].kind, Kind::Inline) {
                self.boxes_on_turned_lines(id, phase, steps);
            }
        }
    }

    fn upright_phase(&self, id: BoxId, phase: Phase, steps: &mut Vec<Step>) {
        let own = &self.tree[id];
        match (&own.kind, phase) {
            (Kind::Text(_), Phase::Foreground) => steps.push(Step::Text(id)),
            (Kind::Replaced(_), Phase::Foreground) => steps.push(Step::Replaced(id)),
            _ => {}
        }

        let has_items =
            matches!(own.kind, Kind::Container) && own.style.flow.display.is_flex_or_grid();
        for &child in &own.children {
            let is_outside_turn = self.is_turned && self.tree[child].stays_upright();
            if !self.is_stacked(child) && !is_outside_turn {
                self.child_phase(child, has_items, phase, steps);
            }
        }

        // A box of lines has text of its own if it ends in an ellipsis.
        if phase == Phase::Foreground
            && matches!(own.kind, Kind::Lines)
            && !own.line_fragments.is_empty()
        {
            steps.push(Step::Text(id));
        }
        if phase == Phase::Backgrounds && !own.table_part().collapsed_edges.is_empty() {
            steps.push(Step::CollapsedBorders(id));
        }
    }

    fn child_phase(&self, id: BoxId, is_item: bool, phase: Phase, steps: &mut Vec<Step>) {
        let own = &self.tree[id];
        let is_inline = matches!(own.kind, Kind::Inline | Kind::Text(_));

        // Floats, flex and grid items and inline blocks go whole, in one phase.
        if own.is_floated() || is_item || (own.is_inline_level() && !is_inline) {
            let own_phase = if own.is_floated() {
                Phase::Floats
            } else {
                Phase::Foreground
            };
            if phase == own_phase {
                self.atomic(id, steps);
            }
            return;
        }

        let decoration_phase = if is_inline {
            Phase::Foreground
        } else {
            Phase::Backgrounds
        };
        if phase == decoration_phase {
            self.decoration(id, steps);
        }
        let inside = Self {
            is_turned: self.is_turned && is_inline,
            ..*self
        };
        self.clipped(Clipper::Overflow(id), steps, |steps| {
            inside.phase(id, phase, steps);
        });
        if phase == Phase::Outlines {
            self.outline(id, steps);
        }
    }

    fn decoration(&self, id: BoxId, steps: &mut Vec<Step>) {
        if self.tree[id].key.is_some() {
            steps.push(Step::Decoration(id));
        }
    }

    fn outline(&self, id: BoxId, steps: &mut Vec<Step>) {
        let own = &self.tree[id];
        if own.key.is_some() && own.style.outline.style.is_drawn() {
            steps.push(Step::Outline(id));
        }
    }
}
