//! Brings a scene to another time by moving its layers, with no cascade, layout or paint.
//!
//! That is right only if the scene would be built of the same layers and pictures at that time.
//! The style stage says whether nothing but transforms and opacities is animated. Even those can
//! change which boxes have layers, so each instant is checked against the one that was painted.

use multiplane_css::Style;
use multiplane_css::values::OffsetShape;
use multiplane_raster::Scene;
use rustc_hash::FxHashMap;

use crate::boxes::BoxId;
use crate::layout::{BoxFragment, FragmentTree};
use crate::paint::LinkedLayer;

/// The layers of a scene that time moves or fades.
pub(crate) struct MovingLayers {
    /// The boxes whose styles are animated.
    boxes: Vec<BoxId>,
    links: Vec<LinkedLayer>,
}

impl MovingLayers {
    /// `None` if moving layers would also have to change the layout.
    pub(crate) fn new(tree: &FragmentTree, links: Vec<LinkedLayer>) -> Option<Self> {
        let is_animated = |&id: &BoxId| tree[id].animated.is_some();
        let boxes: Vec<_> = tree.ids().filter(is_animated).collect();

        // A transform changes how far a box can be scrolled.
        if tree.is_scrolled() && !boxes.is_empty() {
            return None;
        }

        // It also changes the region of a `<filter>` around the box, as a perspective does that
        // of the box's own.
        let is_filtered = |id: BoxId| !tree[id].masking.filters().is_empty();
        let moves_a_region = |&id: &BoxId| {
            tree.ancestors(id).any(is_filtered)
                || (tree[id].role.has_perspective && is_filtered(id))
        };
        if boxes.iter().any(moves_a_region) {
            return None;
        }
        Some(Self { boxes, links })
    }

    /// Moves the layers of the scene that was painted from `tree`, and says whether that was enough.
    pub(crate) fn move_to(&self, time: f64, tree: &FragmentTree, scene: &mut Scene) -> bool {
        let mut styles = FxHashMap::default();
        styles.reserve(self.boxes.len());
        for &id in &self.boxes {
            if let Some(animated) = &tree[id].animated {
                let style = animated.animations.apply(&animated.base, time);
                if !keeps_its_paint(&tree[id], &style) {
                    return false;
                }
                styles.insert(id, style);
            }
        }

        let style_of = |id| styles.get(&id).unwrap_or_else(|| &*tree[id].style);
        for LinkedLayer { id, link } in &self.links {
            let Ok(layer) = scene.layer_mut(*id) else {
                return false;
            };
            link.anchor.place(layer, tree, style_of);
            if link.has_opacity {
                layer.effects.opacity = style_of(link.anchor.id).effects.opacity;
            }
        }
        true
    }
}

/// Whether a box would have the same layers and pictures with `style` as with its own.
fn keeps_its_paint(own: &BoxFragment, style: &Style) -> bool {
    let painted = &*own.style;

    // When an animation ends, its element may stop being a stacking context.
    if style.will_change() != painted.will_change() {
        return false;
    }

    // Children are linked to a parent only while it has a perspective.
    if style.transform.perspective.is_some() != painted.transform.perspective.is_some() {
        return false;
    }

    // The perspective of an `<svg>` element is laid out into its drawing.
    if own.drawing.is_some()
        && (style.transform.perspective != painted.transform.perspective
            || style.transform.perspective_origin != painted.transform.perspective_origin)
    {
        return false;
    }

    // The shape that a motion path names is resolved with the boxes.
    let names_a_shape =
        matches!(&style.offset.path, Some(path) if matches!(path.shape, OffsetShape::Url(_)));
    !names_a_shape || style.offset.path == painted.offset.path
}
