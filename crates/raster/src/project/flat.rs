//! A layer whose descendants are all drawn into its own plane, and its effects.
//!
//! A group costs a tile of its own, so effects do without one where they can. A rectangular clip
//! only narrows the window, and the opacity of a single plain node goes into its colour.

use multiplane_geometry::{Depth, Projection};

use super::{Plane, Projector, View, backdrop, backdrop_filters, piece, snap};
use crate::display::{Group, List, Mask, Node};
use crate::scene::Slot;
use crate::{Backdrop, BlendMode, Color, Effects, Entry, Error, MaskMode, Picture, Shape};

impl Projector<'_> {
    pub(super) fn add_flat_layer(
        &self,
        slot: &Slot,
        plane: &Projection,
        mut view: View,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        let effects = &slot.layer.effects;

        // Behind the eye twice would otherwise come out in front.
        let is_child = |entry: &Entry| matches!(entry, Entry::Layer(_));
        if slot.entries.iter().any(is_child) {
            view.window.clip(plane.horizon());
        }
        if let Some(rect) = effects.clip.as_ref().and_then(Shape::as_rect) {
            let Some(sides) = snap::sides(plane, rect) else {
                return Ok(());
            };
            view.window = view.window.clipped(sides);
        }
        if view.window.is_empty() {
            return Ok(());
        }

        if !is_masked(effects) && !effects.isolates() && slot.layer.backdrop.is_none() {
            return self.add_content(slot, plane, &view, nodes);
        }

        let start = nodes.len();
        let window = view.loosen();
        if let Some(backdrop) = &slot.layer.backdrop
            && !backdrop.filters.is_empty()
        {
            let group = self.backdrop_group(backdrop, effects, plane, &view)?;
            nodes.extend(piece::of_group(group));
        }

        let start_of_content = nodes.len();
        self.add_content(slot, plane, &view, nodes)?;
        self.apply_effects(effects, plane, &view, start_of_content, nodes)?;

        piece::cut(nodes, start, &window);
        Ok(())
    }

    /// Adds a layer's pictures and children, after its filters.
    fn add_content(
        &self,
        slot: &Slot,
        plane: &Projection,
        view: &View,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        if slot.layer.effects.filters.is_empty() {
            let start = nodes.len();
            self.add_entries(&slot.entries, Some(&Plane::flat(*plane)), view, nodes)?;

            if slot.layer.bounds_backdrops() && nodes[start..].iter().any(backdrop::has_backdrop) {
                let content = nodes.split_off(start);
                let mut root = self.group(content, &Effects::default(), plane, view)?;
                root.is_backdrop_root = true;
                nodes.extend(piece::of_group(root));
            }
            return Ok(());
        }

        if let Some(picture) = self.filtered(slot, plane, view)? {
            self.add_picture(&picture, plane, Depth::default(), view, nodes);
        }
        Ok(())
    }

    /// Gives the nodes from `start` on the effects that come after filters.
    fn apply_effects(
        &self,
        effects: &Effects,
        plane: &Projection,
        view: &View,
        start: usize,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        if !is_masked(effects) && effects.blend == BlendMode::Normal {
            let is_done = !effects.isolates() || piece::fade(&mut nodes[start..], effects.alpha());
            if is_done {
                return Ok(());
            }
        }

        let mut group = self.group(nodes.split_off(start), effects, plane, view)?;

        // Such an operator acts on all of its clip, even where the group has nothing.
        if effects.blend.is_unbounded() && effects.clip.is_some() {
            group.list = piece::padded(group.list, view.area());
        }
        nodes.extend(piece::of_group(group));
        Ok(())
    }

    /// A group that is left empty until all that lies behind it is known.
    fn backdrop_group(
        &self,
        backdrop: &Backdrop,
        effects: &Effects,
        plane: &Projection,
        view: &View,
    ) -> Result<Group, Error> {
        let stencil = self.stencil(&backdrop.shape, plane, view)?;

        let mut group = self.group(Vec::new(), effects, plane, view)?;
        group.backdrop_filters = backdrop_filters::on_screen(backdrop, effects, plane);
        group.list.area = stencil.list.area;
        group.is_isolated = true;
        group.shows_backdrop = true;
        group.masks.push(stencil);
        Ok(group)
    }

    fn group(
        &self,
        nodes: Vec<Node>,
        effects: &Effects,
        plane: &Projection,
        view: &View,
    ) -> Result<Group, Error> {
        let mut masks = Vec::new();
        if let Some(clip) = shaped_clip(effects) {
            masks.push(self.stencil(clip, plane, view)?);
        }
        if let Some(mask) = &effects.mask {
            masks.push(Mask {
                list: self.list_of(&mask.picture, plane, view)?,
                mode: mask.mode,
                is_clip: false,
            });
        }

        Ok(Group {
            list: List::new(nodes),
            masks,
            opacity: effects.alpha(),
            blend: effects.blend,
            mix: effects.mix_before_operator(),
            is_isolated: effects.isolates(),
            is_backdrop_root: false,
            shows_backdrop: false,
            backdrop_filters: Vec::new(),
        })
    }

    /// A mask in the form of a shape.
    fn stencil(&self, shape: &Shape, plane: &Projection, view: &View) -> Result<Mask, Error> {
        let picture = Picture::filled(shape.clone(), Color::WHITE);
        Ok(Mask {
            list: self.list_of(&picture, plane, view)?,
            mode: MaskMode::Alpha,
            is_clip: true,
        })
    }

    fn list_of(&self, picture: &Picture, plane: &Projection, view: &View) -> Result<List, Error> {
        if picture.is_too_deep() {
            return Err(Error::TooDeep);
        }

        let mut nodes = Vec::new();
        self.add_picture(picture, plane, Depth::default(), view, &mut nodes);
        Ok(List::new(nodes))
    }
}

/// The clip, unless it is a rectangle, which the window takes care of.
fn shaped_clip(effects: &Effects) -> Option<&Shape> {
    let clip = effects.clip.as_ref()?;
    match clip.as_rect() {
        Some(_) => None,
        None => Some(clip),
    }
}

fn is_masked(effects: &Effects) -> bool {
    effects.mask.is_some() || shaped_clip(effects).is_some()
}
