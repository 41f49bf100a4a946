//! Gives the boxes of a fragment tree their new styles, where it need not be built again.

use std::sync::Arc;

use kurbo::Vec2;
use multiplane_css::values::{BorderCollapse, Display, Position, Size};
use multiplane_css::{Invalidation, Style};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::boxes::{BoxId, Kind, Tag, has_background};
use crate::layout::{BoxFragment, FragmentTree};
use crate::paint::Recordings;
use crate::style::{Key, Restyled};
use crate::transform::{group_effect, has_transform};

/// A tree in the middle of an update. If a step fails, the tree is of no more use.
pub(crate) struct FragmentUpdate<'a> {
    tree: &'a mut FragmentTree,
    recordings: &'a mut Recordings,
    boxes: FxHashMap<Key, SmallVec<[BoxId; 1]>>,
    /// The boxes whose content must be laid out again.
    boundaries: Vec<BoxId>,
}

impl<'a> FragmentUpdate<'a> {
    pub(crate) fn new(tree: &'a mut FragmentTree, recordings: &'a mut Recordings) -> Self {
        let mut boxes = FxHashMap::<_, SmallVec<_>>::default();
        for id in tree.ids() {
            if let Some(key) = tree[id].key {
                boxes.entry(key).or_default().push(id);
            }
        }

        Self {
            tree,
            recordings,
            boxes,
            boundaries: Vec::new(),
        }
    }

    /// The boxes of an element.
    pub(crate) fn boxes_of(&self, key: Key) -> SmallVec<[BoxId; 1]> {
        self.boxes.get(&key).cloned().unwrap_or_default()
    }

    /// Gives a box its element's new style, if that is enough.
    pub(crate) fn restyle(&mut self, id: BoxId, change: &Restyled) -> Option<()> {
        let Restyled { old, new, .. } = change;
        let own = &self.tree[id];

        // A box whose style was adjusted when it was made would have to be adjusted again.
        let is_as_computed = Arc::ptr_eq(&own.style, old);
        if !is_as_computed || own.animated.is_some() != change.animated.is_some() {
            return None;
        }

        let invalidation = old.invalidation(new);
        if invalidation == Invalidation::Boxes || !keeps_its_role(own, new) {
            return None;
        }

        // A transform changes how far a box can be scrolled.
        let is_moved = old.transform != new.transform || old.offset != new.offset;
        if is_moved && self.tree.is_scrolled() {
            return None;
        }

        if invalidation >= Invalidation::Paint {
            self.repaint(id, new)?;
        }
        if invalidation == Invalidation::Layout {
            self.boundaries.push(self.boundary_around(id)?);
        }

        self.tree.restyle(id, new.clone(), change.animated.clone());
        if old.text != new.text {
            self.recolor_text(id, old, new)?;
        }
        Some(())
    }

    fn repaint(&mut self, id: BoxId, new: &Style) -> Option<()> {
        let own = &self.tree[id];

        // These are painted by other boxes, or from what layout has made of their colours.
        let is_collapsed = new.inherited.border_collapse == BorderCollapse::Collapse;
        let is_of_a_table = matches!(own.kind, Kind::Rows | Kind::Columns)
            || (is_collapsed && (own.style.border != new.border || own.style.text != new.text));
        if is_of_a_table || matches!(own.markup.tag, Tag::Field | Tag::Slider | Tag::OtherControl) {
            return None;
        }

        // Its corners clip what is inside it, and its decorations are drawn with the text there.
        let old = &own.style;
        if old.border != new.border || old.decoration != new.decoration || old.text != new.text {
            self.recordings.forget_descendants(id, self.tree);
        }
        self.recordings.forget_box(id, self.tree);
        Some(())
    }

    /// Hands a box's text properties on to its texts and anonymous boxes.
    fn recolor_text(&mut self, id: BoxId, old: &Style, new: &Style) -> Option<()> {
        let mut waiting = self.tree[id].children.clone();

        while let Some(id) = waiting.pop() {
            let own = &self.tree[id];

            // A marker that no rule matches takes its item's style, and has no change of its own.
            if own.is_marker() {
                return None;
            }
            if own.key.is_some() {
                continue;
            }

            // It may belong to an element that has no box.
            if own.style.text != old.text || own.style.flow.display == Display::Contents {
                return None;
            }

            let mut style = Style::clone(&own.style);
            style.text = new.text.clone();
            waiting.extend(&own.children);
            self.tree.restyle(id, Arc::new(style), None);
        }
        Some(())
    }

    /// The nearest box around one whose size and place no change inside it can alter.
    fn boundary_around(&self, id: BoxId) -> Option<BoxId> {
        // The sizes of a replaced element can decide whether it is one.
        if self.tree.is_scrolled() || !matches!(self.tree[id].kind, Kind::Container) {
            return None;
        }
        self.tree
            .ancestors(id)
            .find(|&id| is_boundary(&self.tree[id]))
    }

    /// Notes that the drawing in a box is about to change.
    pub(crate) fn redraw(&mut self, id: BoxId) {
        self.recordings.forget_box(id, self.tree);
    }

    /// The boxes whose content must be laid out again, none of which lies in another.
    pub(crate) fn finish(mut self) -> Option<Vec<BoxId>> {
        self.boundaries.sort_unstable_by_key(|id| id.0);
        self.boundaries.dedup();

        let mut outermost = Vec::new();
        for &id in &self.boundaries {
            let is_listed = |id: BoxId| {
                self.boundaries
                    .binary_search_by_key(&id.0, |id| id.0)
                    .is_ok()
            };
            if self.tree.ancestors(id).any(is_listed) {
                continue;
            }
            if !is_self_contained(id, self.tree) {
                return None;
            }

            self.recordings.forget_descendants(id, self.tree);
            self.recordings.forget_box(id, self.tree);
            outermost.push(id);
        }
        Some(outermost)
    }
}

/// Whether a box is as much of a stacking context, a containing block and the like with `new`.
fn keeps_its_role(own: &BoxFragment, new: &Style) -> bool {
    let old = &*own.style;
    let gives_to_the_canvas = matches!(own.markup.tag, Tag::Html | Tag::Body);

    has_transform(old) == has_transform(new)
        && group_effect(old) == group_effect(new)
        && old.effects.filter.is_empty() == new.effects.filter.is_empty()
        && old.effects.backdrop_filter.is_empty() == new.effects.backdrop_filter.is_empty()
        && (!gives_to_the_canvas || has_background(old) == has_background(new))
}

fn is_boundary(own: &BoxFragment) -> bool {
    let size = &own.style.size;
    let is_length = |size: &Size| matches!(size, Size::Value(length) if !length.has_percentage());
    let is_plain_limit = |size: &Size| *size == Size::Auto || is_length(size);
    let limits = [
        &size.min_width,
        &size.min_height,
        &size.max_width,
        &size.max_height,
    ];

    matches!(own.kind, Kind::Container)
        && own.position().is_out_of_flow()
        && own.role.contains_fixed
        && is_length(&size.width)
        && is_length(&size.height)
        && limits.into_iter().all(is_plain_limit)
}

/// Whether nothing in a box depends on a scrolling box or on SVG's definitions, which may lie outside it.
fn is_self_contained(id: BoxId, tree: &FragmentTree) -> bool {
    let mut waiting = vec![id];
    while let Some(id) = waiting.pop() {
        let own = &tree[id];
        let scrolls = own.position() == Position::Sticky || own.scroll != Vec2::ZERO;
        if scrolls || own.drawing.is_some() || !own.references.is_empty() {
            return false;
        }
        waiting.extend(&own.children);
    }
    true
}
