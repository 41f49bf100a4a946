//! Where each element's boxes lie, as a scene with layers and no pictures.
//!
//! It is built from the same stacking steps as the painted scene, so the rasterizer's hit testing
//! and matrices answer for what is seen. Each fragment of each element gets an empty layer, whose
//! hit region is its shape.

use kurbo::{Affine, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::{GeometryBox, PointerEvents, Visibility};
use multiplane_raster::filter::Graph;
use multiplane_raster::{
    BlendMode, Color, Effects, Error, HitRegion, Layer, LayerId, Picture, RoundedBox, Scene, Shape,
};

use crate::boxes::{BoxId, Kind};
use crate::layout::FragmentTree;
use crate::layout::svg::{Content, Drawing, FilterImage, Node};
use crate::stacking::{self, BoxLayer, Filtered, Group, Space, Step, unmasked_effects};
use crate::style::Key;
use crate::transform::{group_effect, to_affine, to_matrix};

/// A fragment of an element's box, or an SVG element.
#[derive(Clone, Copy)]
pub(super) struct Region<'a> {
    pub key: Key,
    pub style: &'a Style,
    /// Its box, unless it is inside an SVG drawing.
    pub id: Option<BoxId>,
    /// What it is in an SVG drawing otherwise.
    pub node: Option<&'a Node>,
    /// The element's whole border box or bounding box, in its layer's coordinates.
    pub rect: Rect,
    /// The size of its reference box.
    pub reference: Size,
}

/// A region, and the layer that stands for it.
pub(super) struct LayeredRegion<'a> {
    pub layer: LayerId,
    pub region: Region<'a>,
}

pub(super) struct Regions<'a> {
    tree: &'a FragmentTree,
    pub scene: Scene,
    /// From back to front.
    pub regions: Vec<LayeredRegion<'a>>,
    /// Whether something in the current group has a blend mode that is not yet isolated.
    blends: bool,
}

impl<'a> Regions<'a> {
    pub(super) fn new(tree: &'a FragmentTree, scale: f64) -> Result<Self, Error> {
        let mut regions = Self {
            tree,
            scene: Scene::new(),
            regions: Vec::new(),
            blends: false,
        };
        let steps = stacking::stack(tree, scale);
        regions.steps(&steps, Space::of_canvas(scale), regions.scene.root())?;
        Ok(regions)
    }

    fn add_layer(&mut self, parent: LayerId, layer: Layer) -> Result<LayerId, Error> {
        let id = self.scene.add_layer(parent)?;
        *self.scene.layer_mut(id)? = layer;
        Ok(id)
    }

    /// A layer that flattens what is in it.
    fn add_flat(
        &mut self,
        parent: LayerId,
        transform: Affine,
        effects: Effects,
    ) -> Result<LayerId, Error> {
        let mut layer = Layer::default();
        layer.transform = to_matrix(transform);
        layer.effects = effects;
        self.add_layer(parent, layer)
    }

    fn add_clip(&mut self, parent: LayerId, clip: Option<RoundedBox>) -> Result<LayerId, Error> {
        match clip {
            Some(clip) => self.add_flat(parent, Affine::IDENTITY, Effects::clipped(clip)),
            None => Ok(parent),
        }
    }

    fn add_region(
        &mut self,
        parent: LayerId,
        region: Region<'a>,
        shape: Option<Shape>,
    ) -> Result<(), Error> {
        let inherited = &region.style.inherited;
        let is_solid = inherited.visibility == Visibility::Visible
            && inherited.pointer_events == PointerEvents::Auto;

        let mut layer = Layer::default();
        layer.hit_region = match shape {
            Some(shape) if is_solid => HitRegion::Shape(shape),
            _ => HitRegion::Nowhere,
        };
        let layer = self.add_layer(parent, layer)?;
        self.regions.push(LayeredRegion { layer, region });
        Ok(())
    }

    fn steps(&mut self, steps: &[Step], space: Space, parent: LayerId) -> Result<(), Error> {
        for step in steps {
            match step {
                Step::Decoration(id) => self.fragments(*id, space, parent)?,
                Step::Replaced(id) => self.replaced(*id, space, parent)?,
                Step::CollapsedBorders(_) | Step::Text(_) | Step::Outline(_) => {}
                Step::Clip(clip) if clip.is_in_plane => self.steps(&clip.steps, space, parent)?,
                Step::Clip(clip) => {
                    let layer = self.add_clip(parent, Some(clip.shape))?;
                    self.steps(&clip.steps, space, layer)?;
                }
                Step::Turn(turn) => {
                    let layer = self.add_flat(parent, turn.transform, Effects::default())?;
                    self.steps(&turn.steps, turn.space, layer)?;
                }
                Step::Group(group) => {
                    let effects = self.box_effects(group.id, space);
                    let mut layer = parent;
                    if !effects.is_none() {
                        layer = self.add_flat(parent, Affine::IDENTITY, effects)?;
                    }
                    self.group(group, space, layer)?;
                }
                Step::Layer(layer) => self.box_layer(layer, parent)?,
            }
        }
        Ok(())
    }

    fn box_layer(&mut self, stacked: &BoxLayer, mut parent: LayerId) -> Result<(), Error> {
        if stacked.is_flattened {
            parent = self.add_layer(parent, Layer::default())?;
        }
        let mut layer = stacked.bare(self.tree);
        layer.effects = self.box_effects(stacked.group.id, stacked.space);
        let layer = self.add_layer(parent, layer)?;

        // A group that has to be isolated is flattened, whatever its `transform-style`.
        if self.group(&stacked.group, stacked.space, layer)? {
            self.scene.layer_mut(layer)?.effects.isolate = true;
        }
        Ok(())
    }

    /// Adds what is in a group, and says whether the group has blending to isolate.
    fn group(&mut self, group: &Group, space: Space, layer: LayerId) -> Result<bool, Error> {
        let blends_before = std::mem::take(&mut self.blends);
        self.steps(&group.steps, space, layer)?;
        let isolates = self.blends && group.isolates_blending;

        let own_mode = stacking::blend_mode(self.tree[group.id].style.effects.mix_blend_mode);
        self.blends = blends_before || own_mode != BlendMode::Normal || (self.blends && !isolates);
        Ok(isolates)
    }

    fn box_effects(&self, id: BoxId, space: Space) -> Effects {
        let own = &self.tree[id];
        let element = Filtered::of_group(self.tree, id, space);
        let mut effects = geometric_effects(element, |kind| {
            space.effect_boxes(own).reference(kind, own.margin)
        });
        if let Some(clip) = space.clip_after_filters(own) {
            effects.clip = Some(clip.into());
        }
        effects
    }

    fn fragments(&mut self, id: BoxId, space: Space, parent: LayerId) -> Result<(), Error> {
        let own = &self.tree[id];
        let Some(key) = own.key else {
            return Ok(());
        };
        let region = Region {
            key,
            style: &own.style,
            id: Some(id),
            node: None,
            rect: space.local(own.rect),
            reference: own.reference_box(&own.style).size(),
        };

        // A column is never hit.
        if matches!(own.kind, Kind::Columns) {
            return self.add_region(parent, region, None);
        }
        for boxes in space.fragment_boxes(own) {
            self.add_region(parent, region, Some(boxes.border.into()))?;
        }
        Ok(())
    }

    fn replaced(&mut self, id: BoxId, space: Space, parent: LayerId) -> Result<(), Error> {
        let own = &self.tree[id];
        let Some(drawing) = &own.drawing else {
            return Ok(());
        };
        let corner = space.boxes(own).content.rect().origin();
        let clipped = self.add_clip(parent, space.drawing_clip(own))?;
        let place = Affine::translate(corner.to_vec2());
        let placed = self.add_flat(clipped, place, Effects::default())?;
        self.drawing(drawing, placed)
    }

    fn drawing(&mut self, own: &'a Drawing, parent: LayerId) -> Result<(), Error> {
        let layer = self.add_flat(parent, own.transform, Effects::default())?;
        for node in &own.children {
            self.node(node, layer)?;
        }
        Ok(())
    }

    fn node(&mut self, node: &'a Node, parent: LayerId) -> Result<(), Error> {
        let style = &*node.style;
        let effects =
            geometric_effects(Filtered::of_node(node), |kind| node.boxes.get(kind).into());
        self.blends |= effects.blend != BlendMode::Normal;

        let in_context = self.scene.layer(parent)?.preserve_3d;
        let layer = if let Some(mut layer) = node.layer() {
            layer.effects = effects;
            self.add_layer(parent, layer)?
        } else if node.is_transformed() || !effects.is_none() || is_masked(style) || in_context {
            self.add_flat(parent, to_affine(&node.matrix), effects)?
        } else {
            parent
        };

        let region = Region {
            key: Key::element(node.element),
            style,
            id: None,
            node: Some(node),
            rect: node.boxes.object,
            reference: node.boxes.of_transform(style).size(),
        };
        let shape = match &node.content {
            Content::Shape(shape) => Some(shape.outline.clone()),
            _ => None,
        };
        self.add_region(layer, region, shape)?;
        self.children(&node.content, layer)
    }

    fn children(&mut self, content: &'a Content, mut layer: LayerId) -> Result<(), Error> {
        match content {
            Content::Group(children) => {
                for child in children {
                    self.node(child, layer)?;
                }
                Ok(())
            }
            Content::Viewport { drawing, clip } => {
                let clipped = self.add_clip(layer, clip.map(RoundedBox::from))?;
                self.drawing(drawing, clipped)
            }
            Content::Use { shift, copy, .. } => {
                if *shift != Affine::IDENTITY {
                    layer = self.add_flat(layer, *shift, Effects::default())?;
                }
                self.node(copy, layer)
            }
            _ => Ok(()),
        }
    }
}

/// The effects that bear on where an element is. Its opacity and its masks do not: what they hide
/// can still be hit. Its filters say how far its ink reaches.
fn geometric_effects(
    element: Filtered<'_>,
    reference: impl Fn(GeometryBox) -> RoundedBox,
) -> Effects {
    if group_effect(element.style).is_none() {
        return Effects::default();
    }
    let mut effects = unmasked_effects(element.style, reference);
    effects.opacity = 1.0;
    effects.filters = element.filters(|image| match image {
        FilterImage::File { rect, .. } => Picture::filled(rect, Color::BLACK),
        FilterImage::Elements { .. } => Picture::filled(Graph::UNBOUNDED, Color::BLACK),
    });
    effects
}

/// Whether an element is a group that [`geometric_effects`] may leave with no effect.
fn is_masked(style: &Style) -> bool {
    style.effects.clip_path.is_some()
        || style.mask.image.iter().any(Option::is_some)
        || style.mask.border_source.is_some()
}
