//! What was recorded for one instant of an animation, and may serve for the next.
//!
//! A layer with no layers in it keeps its picture until something in it changes. An SVG shape keeps
//! its items for as long as it is laid out the same, which spares finding its stroke again.

use kurbo::Vec2;
use multiplane_raster::{Color, Layer, Picture, PictureBuilder, Shape};
use rustc_hash::FxHashMap;

use crate::boxes::BoxId;
use crate::layout::FragmentTree;
use crate::layout::svg::{self as laid_out, Paint, Part};

#[derive(Default)]
pub(crate) struct Recordings {
    layers: FxHashMap<BoxId, RecordedLayer>,
    /// In the order that they were painted, which is their likely order next time.
    shapes: Vec<RecordedShape>,
    shapes_painted: usize,
}

/// A box's layer, which is still to be placed.
#[derive(Clone)]
pub(super) struct RecordedLayer {
    pub layer: Layer,
    pub picture: Picture,
    /// That of the space that the picture was snapped in. It changes when a transform starts or
    /// stops being a mere translation.
    pub origin: Vec2,
    /// Whether something in the picture has a blend mode that no group has isolated.
    pub blends: bool,
    pub has_opacity: bool,
}

/// A shape that is filled and stroked with plain colours.
struct RecordedShape {
    outline: Shape,
    inks: Vec<Ink>,
    items: ShapeItems,
}

#[derive(Clone)]
pub(super) struct ShapeItems {
    pub items: PictureBuilder,
    /// The price of finding them.
    pub work: u64,
}

#[derive(PartialEq)]
enum Ink {
    Fill(Color),
    Stroke(Color, kurbo::Stroke),
}

impl Ink {
    /// `None` if the part's items depend on more than the shape itself.
    fn of(part: &Part) -> Option<Self> {
        match part {
            Part::Fill(Paint::Color(color)) => Some(Self::Fill(*color)),
            Part::Stroke(stroke) if !stroke.is_non_scaling => match stroke.paint {
                Paint::Color(color) => Some(Self::Stroke(color, stroke.pen.clone())),
                _ => None,
            },
            _ => None,
        }
    }
}

impl Recordings {
    /// Forgets the pictures that a box is part of.
    pub(crate) fn forget_box(&mut self, id: BoxId, tree: &FragmentTree) {
        if self.layers.is_empty() {
            return;
        }
        for id in tree.ancestors(id).chain([id]) {
            self.layers.remove(&id);
        }
    }

    /// Forgets the pictures of all that lies inside a box.
    pub(crate) fn forget_descendants(&mut self, id: BoxId, tree: &FragmentTree) {
        let mut waiting = tree[id].children.clone();
        while let Some(id) = waiting.pop() {
            self.layers.remove(&id);
            waiting.extend(&tree[id].children);
        }
    }

    /// Forgets the pictures of all boxes, as must be done when they get other ids.
    pub(crate) fn forget_boxes(&mut self) {
        self.layers.clear();
    }

    /// Ends an instant.
    pub(crate) fn rewind(&mut self) {
        self.shapes.truncate(self.shapes_painted);
        self.shapes_painted = 0;
    }

    pub(super) fn layer(&self, id: BoxId) -> Option<RecordedLayer> {
        self.layers.get(&id).cloned()
    }

    pub(super) fn keep_layer(&mut self, id: BoxId, recorded: RecordedLayer) {
        self.layers.insert(id, recorded);
    }

    /// The items of a shape, unless it has more than plain colours. `record` is called for them
    /// only if another shape had this turn last time.
    pub(super) fn shape(
        &mut self,
        shape: &laid_out::Shape,
        record: impl FnOnce() -> ShapeItems,
    ) -> Option<ShapeItems> {
        let inks = shape.parts.iter().map(Ink::of).collect::<Option<_>>()?;
        let turn = self.shapes_painted;
        self.shapes_painted += 1;

        if let Some(last) = self.shapes.get(turn)
            && last.inks == inks
            && last.outline == shape.outline
        {
            return Some(last.items.clone());
        }

        let items = record();
        let recorded = RecordedShape {
            outline: shape.outline.clone(),
            inks,
            items: items.clone(),
        };
        match self.shapes.get_mut(turn) {
            Some(last) => *last = recorded,
            None => self.shapes.push(recorded),
        }
        Some(items)
    }
}
