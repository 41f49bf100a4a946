//! The order in which boxes are painted (CSS 2 Appendix E).

use multiplane_css::values::Position;
use multiplane_raster::Effects;

use super::{Canvas, Painter};
use crate::layout::{BoxId, Kind};

/// The steps of painting what is in a box's flow.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Backgrounds,
    Floats,
    Foreground,
    Outlines,
}

/// A box, and the property by which it clips.
#[derive(Clone, Copy, PartialEq)]
enum Clip {
    Overflow(BoxId),
    Rectangle(BoxId),
}

impl Painter<'_> {
    /// Whether a box is painted by its stacking context, and not in its parent's flow.
    fn is_stacked(&self, id: BoxId) -> bool {
        self.tree[id].key.is_some()
            && (self.tree[id].position() != Position::Static || self.role(id).is_stacking_context)
    }

    /// Finds the stacked descendants that belong to the same stacking context as the children of `id`.
    fn collect(&self, id: BoxId, found: &mut Vec<(i32, BoxId)>) {
        for &child in &self.tree[id].children {
            let (own, is_context) = (&self.tree[child], self.role(child).is_stacking_context);
            let is_positioned = own.position() != Position::Static;
            if is_context || is_positioned {
                let takes_z_index =
                    is_positioned || self.tree[id].style.flow.display.is_flex_or_grid();
                found.push((
                    own.style
                        .flow
                        .z_index
                        .filter(|_| takes_z_index)
                        .unwrap_or(0),
                    child,
                ));
            }
            if !is_context {
                self.collect(child, found);
            }
        }
    }

    /// Paints a box as a whole: with `is_context`, as a stacking context, and otherwise without its stacked descendants.
    pub(super) fn stack(&self, id: BoxId, is_context: bool, canvas: &mut Canvas) {
        let mut stacked = Vec::new();
        if is_context {
            self.collect(id, &mut stacked);
            stacked.sort_by_key(|entry| entry.0);
        }
        // The flow comes after what is below it, and before the rest.
        let below = stacked.partition_point(|entry| entry.0 < 0);
        let mut items: Vec<_> = stacked
            .into_iter()
            .map(|(_, child)| (self.clips(child, id), Some(child)))
            .collect();
        items.insert(
            below,
            (
                Vec::from_iter(self.overflow_clip(id).map(|_| Clip::Overflow(id))),
                None,
            ),
        );
        self.decorate(id, canvas);
        self.clipped_items(id, &items, 0, canvas);
        self.outline(id, canvas);
    }

    /// The boxes that clip `id`, from its stacking context inward.
    fn clips(&self, id: BoxId, context: BoxId) -> Vec<Clip> {
        let tree = self.tree;
        let mut container = tree[id].containing_block;
        let mut clips = Vec::new();
        for ancestor in tree.ancestors(id) {
            if container == Some(ancestor) {
                clips.extend(
                    self.overflow_clip(ancestor)
                        .map(|_| Clip::Overflow(ancestor)),
                );
                container = tree[ancestor].containing_block;
            }
            if ancestor == context {
                break;
            }
            clips.extend(
                self.clip_rectangle(ancestor)
                    .map(|_| Clip::Rectangle(ancestor)),
            );
        }
        clips.reverse();
        clips
    }

    /// Paints items that share their first `depth` clips. Neighbours share a group for each further one that they can.
    fn clipped_items(
        &self,
        context: BoxId,
        items: &[(Vec<Clip>, Option<BoxId>)],
        depth: usize,
        canvas: &mut Canvas,
    ) {
        for run in items.chunk_by(|a, b| a.0.len() > depth && a.0.get(depth) == b.0.get(depth)) {
            match (run[0].0.get(depth), run[0].1) {
                (Some(&clip), _) => self.within_clip(clip, canvas, |canvas| {
                    self.clipped_items(context, run, depth + 1, canvas)
                }),
                (None, Some(child)) => self.layered(child, canvas),
                (None, None) => [
                    Phase::Backgrounds,
                    Phase::Floats,
                    Phase::Foreground,
                    Phase::Outlines,
                ]
                .into_iter()
                .for_each(|phase| self.content(context, phase, canvas)),
            }
        }
    }

    fn within_clip(&self, clip: Clip, canvas: &mut Canvas, paint: impl FnOnce(&mut Canvas)) {
        let (id, clip) = match clip {
            Clip::Overflow(id) => (id, self.overflow_clip(id)),
            Clip::Rectangle(id) => (id, self.clip_rectangle(id)),
        };
        let Some(clip) = clip else {
            return paint(canvas);
        };
        let mut inner = Canvas::default();
        paint(&mut inner);
        if self.role(id).preserves_3d {
            canvas.add_clipped_in_plane(inner, clip)
        } else {
            canvas.add_clipped(inner, clip)
        }
    }

    /// Paints one phase of what is in a box's flow.
    fn content(&self, id: BoxId, phase: Phase, canvas: &mut Canvas) {
        let Some(turn) = self.tree[id].turn() else {
            return self.upright_content(id, phase, canvas);
        };
        let (corner, mut lines) = (
            self.local(self.tree[id].rect).origin().to_vec2(),
            Canvas::default(),
        );
        Self {
            origin: self.origin + corner,
            ..*self
        }
        .upright_content(id, phase, &mut lines);
        canvas.add_group(lines, turn.then_translate(corner), Effects::default());
    }

    fn upright_content(&self, id: BoxId, phase: Phase, canvas: &mut Canvas) {
        let own = &self.tree[id];
        match (&own.kind, phase) {
            (Kind::Text(_), Phase::Foreground) => self.text(id, canvas),
            (Kind::Replaced(replaced), Phase::Foreground) => self.replaced(id, replaced, canvas),
            _ => {}
        }
        let has_items =
            matches!(own.kind, Kind::Container) && own.style.flow.display.is_flex_or_grid();
        for &child in own
            .children
            .iter()
            .filter(|&&child| !self.is_stacked(child))
        {
            let inner = &self.tree[child];
            let is_inline = matches!(inner.kind, Kind::Inline | Kind::Text(_));
            if inner.is_floated() || has_items || (inner.is_inline_level() && !is_inline) {
                if phase
                    == if inner.is_floated() {
                        Phase::Floats
                    } else {
                        Phase::Foreground
                    }
                {
                    self.stack(child, false, canvas);
                }
                continue;
            }
            if phase
                == if is_inline {
                    Phase::Foreground
                } else {
                    Phase::Backgrounds
                }
            {
                self.decorate(child, canvas);
            }
            self.within_clip(Clip::Overflow(child), canvas, |canvas| {
                self.content(child, phase, canvas)
            });
            if phase == Phase::Outlines {
                self.outline(child, canvas);
            }
        }
    }
}
