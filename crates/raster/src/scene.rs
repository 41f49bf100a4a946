//! The layer tree.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use kurbo::{Affine, Vec2};
use multiplane_geometry::glam::{DMat4, DVec3};
use multiplane_geometry::{Projection, is_back_facing};

use crate::{Effects, Error, Filter, Picture, Shape};

/// A handle to a layer. It stays valid until the layer is removed, and is never used again after that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LayerId {
    index: usize,
    serial: u64,
}

/// The matrix that does in the plane z = 0 what `affine` does, for [`Layer::transform`].
pub fn matrix_from_affine(affine: Affine) -> DMat4 {
    let [a, b, c, d, e, f] = affine.as_coeffs();
    DMat4::from_cols_array_2d(&[
        [a, b, 0.0, 0.0],
        [c, d, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
        [e, f, 0.0, 1.0],
    ])
}

/// Where a layer can be hit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum HitRegion {
    /// Wherever its own pictures fill a shape or set text.
    #[default]
    Content,
    /// In this shape, whatever is drawn.
    Shape(Shape),
    /// Nowhere. Its children can still be hit.
    Nowhere,
}

/// Filters for what is behind a layer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Backdrop {
    /// The filters.
    pub filters: Vec<Filter>,
    /// Where they show, in the layer's coordinates.
    pub shape: Shape,
}

impl Backdrop {
    /// Filters that show within `shape`.
    pub fn new(filters: Vec<Filter>, shape: impl Into<Shape>) -> Self {
        Self {
            filters,
            shape: shape.into(),
        }
    }
}

/// How a plane of content is placed and combined. Set its fields through [`Scene::layer_mut`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layer {
    /// From this layer's coordinates to its parent's. If it is singular, the layer and its children are hidden.
    pub transform: DMat4,
    /// The perspective matrix for its child layers.
    pub perspective: DMat4,
    /// How far its child layers are scrolled.
    pub scroll: Vec2,
    /// Whether its children share a 3D rendering context with it. Any effect or backdrop filter overrides this.
    pub preserve_3d: bool,
    /// Whether it is drawn when its back faces the eye.
    pub backface_visible: bool,
    /// Whether its transform changes from frame to frame. The content of a moving layer and of its
    /// descendants is painted once and resampled, which is much faster and slightly softer.
    pub moving: bool,
    /// Its effects.
    pub effects: Effects,
    /// Its backdrop filter.
    pub backdrop: Option<Backdrop>,
    /// Whether the backdrop filters of its descendants see only what is in it. That is so anyway if
    /// it has an opacity, a mask, a blend mode, a filter or a backdrop filter. It flattens the layer.
    pub backdrop_root: bool,
    /// Where it can be hit.
    pub hit_region: HitRegion,
}

impl Default for Layer {
    fn default() -> Self {
        Self {
            transform: DMat4::IDENTITY,
            perspective: DMat4::IDENTITY,
            scroll: Vec2::ZERO,
            preserve_3d: false,
            backface_visible: true,
            moving: false,
            effects: Effects::default(),
            backdrop: None,
            backdrop_root: false,
            hit_region: HitRegion::Content,
        }
    }
}

impl Layer {
    /// Sets [`transform`](Self::transform).
    #[must_use]
    pub fn with_transform(self, transform: DMat4) -> Self {
        Self { transform, ..self }
    }

    /// Sets [`transform`](Self::transform) to a 2D one.
    #[must_use]
    pub fn with_affine(self, affine: Affine) -> Self {
        self.with_transform(matrix_from_affine(affine))
    }

    /// Sets [`perspective`](Self::perspective).
    #[must_use]
    pub fn with_perspective(self, perspective: DMat4) -> Self {
        Self {
            perspective,
            ..self
        }
    }

    /// Sets [`scroll`](Self::scroll).
    #[must_use]
    pub fn with_scroll(self, scroll: Vec2) -> Self {
        Self { scroll, ..self }
    }

    /// Sets [`preserve_3d`](Self::preserve_3d).
    #[must_use]
    pub fn with_preserve_3d(self, preserve_3d: bool) -> Self {
        Self {
            preserve_3d,
            ..self
        }
    }

    /// Sets [`backface_visible`](Self::backface_visible).
    #[must_use]
    pub fn with_backface_visible(self, backface_visible: bool) -> Self {
        Self {
            backface_visible,
            ..self
        }
    }

    /// Sets [`moving`](Self::moving).
    #[must_use]
    pub fn with_moving(self, moving: bool) -> Self {
        Self { moving, ..self }
    }

    /// Sets [`effects`](Self::effects).
    #[must_use]
    pub fn with_effects(self, effects: Effects) -> Self {
        Self { effects, ..self }
    }

    /// Sets [`backdrop`](Self::backdrop).
    #[must_use]
    pub fn with_backdrop(mut self, backdrop: Backdrop) -> Self {
        self.backdrop = Some(backdrop);
        self
    }

    /// Sets [`backdrop_root`](Self::backdrop_root).
    #[must_use]
    pub fn with_backdrop_root(mut self, backdrop_root: bool) -> Self {
        self.backdrop_root = backdrop_root;
        self
    }

    /// Sets [`hit_region`](Self::hit_region).
    #[must_use]
    pub fn with_hit_region(self, hit_region: HitRegion) -> Self {
        Self { hit_region, ..self }
    }

    /// Its plane under `matrix`, unless that is edge-on or shows a hidden back.
    pub(crate) fn plane(&self, matrix: &DMat4) -> Option<Projection> {
        if !self.backface_visible && is_back_facing(matrix) {
            return None;
        }
        Projection::new(matrix)
    }

    /// Whether its children keep their depth (§7.1).
    pub(crate) fn extends_context(&self) -> bool {
        self.preserve_3d && self.effects.is_none() && !self.bounds_backdrops()
    }

    /// Whether it is a backdrop root for a reason other than its effects.
    pub(crate) fn bounds_backdrops(&self) -> bool {
        self.backdrop_root || self.backdrop.is_some()
    }

    /// What its children's transforms are multiplied onto, given its own accumulated matrix (§4.1.4).
    pub(crate) fn base_for_children(&self, accumulated: &DMat4) -> DMat4 {
        let mut base = if self.extends_context() {
            *accumulated
        } else {
            multiplane_geometry::flatten(accumulated)
        };

        if self.perspective != DMat4::IDENTITY {
            base *= self.perspective;
        }
        if self.scroll != Vec2::ZERO {
            base *= DMat4::from_translation(DVec3::new(-self.scroll.x, -self.scroll.y, 0.0));
        }
        base
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.transform.is_finite()
            && self.perspective.is_finite()
            && self.scroll.is_finite()
            && self.effects.opacity.is_finite()
    }
}

/// One thing in a layer's paint order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Entry {
    /// Content in the layer's own plane.
    Picture(Picture),
    /// A child.
    Layer(LayerId),
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub id: LayerId,
    pub layer: Layer,
    pub parent: Option<LayerId>,
    pub entries: Vec<Entry>,
}

impl Slot {
    /// An empty layer, with a handle that no layer of any scene has had.
    fn new(index: usize, parent: Option<LayerId>) -> Self {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);

        let serial = NEXT_SERIAL.fetch_add(1, Ordering::Relaxed);
        Self {
            id: LayerId { index, serial },
            layer: Layer::default(),
            parent,
            entries: Vec::new(),
        }
    }
}

/// A tree of layers, which is kept and changed from frame to frame.
#[derive(Clone, Debug)]
pub struct Scene {
    /// Clones of the scene share the slots that neither has changed.
    slots: Vec<Option<Arc<Slot>>>,
    /// The indices of the slots that hold no layer.
    vacant: Vec<usize>,
    root: LayerId,
}

impl Default for Scene {
    fn default() -> Self {
        Self::new()
    }
}

impl Scene {
    /// A scene with an empty root layer.
    pub fn new() -> Self {
        let root = Slot::new(0, None);
        Self {
            root: root.id,
            slots: vec![Some(Arc::new(root))],
            vacant: Vec::new(),
        }
    }

    /// The root layer.
    pub fn root(&self) -> LayerId {
        self.root
    }

    /// Adds an empty layer after everything that `parent` holds.
    pub fn add_layer(&mut self, parent: LayerId) -> Result<LayerId, Error> {
        self.slot(parent)?;

        let id = self.allocate(parent);
        self.slot_mut(parent)?.entries.push(Entry::Layer(id));
        Ok(id)
    }

    /// Adds a picture after everything that the layer holds.
    pub fn add_picture(&mut self, id: LayerId, picture: Picture) -> Result<(), Error> {
        self.slot_mut(id)?.entries.push(Entry::Picture(picture));
        Ok(())
    }

    /// Replaces all of a layer's pictures with one, which is drawn before its children.
    pub fn set_picture(&mut self, id: LayerId, picture: Picture) -> Result<(), Error> {
        let entries = &mut self.slot_mut(id)?.entries;
        entries.retain(|entry| matches!(entry, Entry::Layer(_)));
        entries.insert(0, Entry::Picture(picture));
        Ok(())
    }

    /// Moves a layer to `position` among the [`entries`](Self::entries) of `parent`, or to the end if there are fewer.
    pub fn move_layer(
        &mut self,
        id: LayerId,
        parent: LayerId,
        position: usize,
    ) -> Result<(), Error> {
        self.slot(parent)?;
        if self.parent(id)?.is_none() {
            return Err(Error::Root);
        }
        if self.lineage(parent).any(|slot| slot.id == id) {
            return Err(Error::Cycle(id));
        }

        self.detach(id)?;
        self.slot_mut(id)?.parent = Some(parent);

        let entries = &mut self.slot_mut(parent)?.entries;
        entries.insert(position.min(entries.len()), Entry::Layer(id));
        Ok(())
    }

    /// Removes a layer and its descendants.
    pub fn remove_layer(&mut self, id: LayerId) -> Result<(), Error> {
        self.detach(id)?;

        // A tree can be far too deep for recursion, since only drawing it has a limit.
        let mut pending = vec![Entry::Layer(id)];
        while let Some(entry) = pending.pop() {
            if let Entry::Layer(id) = entry
                && let Some(slot) = self.slots[id.index].take()
            {
                pending.extend(Arc::unwrap_or_clone(slot).entries);
                self.vacant.push(id.index);
            }
        }
        Ok(())
    }

    /// A layer's properties.
    pub fn layer(&self, id: LayerId) -> Result<&Layer, Error> {
        Ok(&self.slot(id)?.layer)
    }

    /// A layer's properties, to change.
    pub fn layer_mut(&mut self, id: LayerId) -> Result<&mut Layer, Error> {
        Ok(&mut self.slot_mut(id)?.layer)
    }

    /// A layer's parent. The root has none.
    pub fn parent(&self, id: LayerId) -> Result<Option<LayerId>, Error> {
        Ok(self.slot(id)?.parent)
    }

    /// A layer's pictures and children, from back to front.
    pub fn entries(&self, id: LayerId) -> Result<&[Entry], Error> {
        Ok(&self.slot(id)?.entries)
    }

    pub(crate) fn slot(&self, id: LayerId) -> Result<&Slot, Error> {
        match self.slots.get(id.index) {
            Some(Some(slot)) if slot.id == id => Ok(slot),
            _ => Err(Error::StaleLayer(id)),
        }
    }

    /// A layer and its ancestors, up to the root.
    pub(crate) fn lineage(&self, id: LayerId) -> impl Iterator<Item = &Slot> {
        std::iter::successors(self.slot(id).ok(), |slot| self.slot(slot.parent?).ok())
    }

    fn slot_mut(&mut self, id: LayerId) -> Result<&mut Slot, Error> {
        match self.slots.get_mut(id.index) {
            Some(Some(slot)) if slot.id == id => Ok(Arc::make_mut(slot)),
            _ => Err(Error::StaleLayer(id)),
        }
    }

    fn allocate(&mut self, parent: LayerId) -> LayerId {
        let index = self.vacant.pop().unwrap_or(self.slots.len());
        if index == self.slots.len() {
            self.slots.push(None);
        }

        let slot = Arc::new(Slot::new(index, Some(parent)));
        self.slots[index].insert(slot).id
    }

    fn detach(&mut self, id: LayerId) -> Result<(), Error> {
        let parent = self.parent(id)?.ok_or(Error::Root)?;

        let siblings = &mut self.slot_mut(parent)?.entries;
        siblings.retain(|entry| !matches!(entry, Entry::Layer(child) if *child == id));
        Ok(())
    }
}
