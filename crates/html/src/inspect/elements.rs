//! Describes each element of a document.

use kurbo::{Point, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::TransformStyle;
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::is_back_facing;
use multiplane_raster::{LayerId, Scene};
use rustc_hash::FxHashMap;

use super::regions::{LayeredRegion, Region};
use super::{ElementInfo, Flattening, Placement};
use crate::boxes::BoxId;
use crate::dom::{Element, NodeId};
use crate::layout::FragmentTree;
use crate::style::Styles;
use crate::transform::{FlatteningCause, group_effect, has_transform, translation};
use crate::warning::Place;

pub(super) struct Describer<'a> {
    pub styles: &'a Styles<'a>,
    pub tree: &'a FragmentTree,
    pub scene: &'a Scene,
    /// Each element's place among the elements.
    pub indices: &'a FxHashMap<NodeId, usize>,
}

impl Describer<'_> {
    /// `first` is the first of the element's regions, if it is rendered.
    pub(super) fn describe(
        &self,
        node: NodeId,
        element: &Element,
        first: Option<&LayeredRegion<'_>>,
    ) -> Option<ElementInfo> {
        let parsed = &self.styles.document.parsed;
        let style = self.styles.of(node)?;
        let parent = parsed.document.parent_element(node);

        let mut reference = Size::ZERO;
        let mut box_id = None;
        let mut placement = None;
        if let Some(LayeredRegion { layer, region }) = first {
            reference = region.reference;
            box_id = region.id;
            placement = self.placement(*layer, region, style);
        }

        let resolved = style.resolved_transforms(reference);
        Some(ElementInfo {
            index: self.indices[&node],
            parent: parent.map(|parent| self.indices[&parent]),
            tag: element.local_name().to_string(),
            id: element.attribute("id").map(String::from),
            label: label(element),
            place: Place::from(&parsed.location(element)),
            resolved: resolved.map(|value| (value.property, value.text)).into(),
            placement,
            flattening: self.flattening(node, box_id, style),
        })
    }

    fn flattening(&self, node: NodeId, id: Option<BoxId>, style: &Style) -> Option<Flattening> {
        if style.transform.style != TransformStyle::Preserve3d {
            return None;
        }
        let cause = match id {
            Some(id) => self.tree[id].flattening_cause()?,
            None => group_effect(style)?,
        };

        let declaration = match cause {
            FlatteningCause::Overflow => format!("overflow: {}", style.flow.overflow_x.as_str()),
            FlatteningCause::Opacity => format!("opacity: {}", style.effects.opacity),
            FlatteningCause::Display => format!("display: {}", style.flow.display.as_str()),
            FlatteningCause::Animation => "animation".into(),
            _ => cause.property().into(),
        };

        // `overflow-y` alone makes the box scroll both ways.
        let mut location = self.styles.declared_at(node, cause.property());
        if location.is_none() && cause == FlatteningCause::Overflow {
            location = self.styles.declared_at(node, "overflow-y");
        }
        Some(Flattening {
            cause: declaration,
            place: location.map(Place::from),
        })
    }

    fn placement(&self, layer: LayerId, region: &Region<'_>, style: &Style) -> Option<Placement> {
        // A region's own layer has no transform, so its plane is that of the layer which holds it.
        let holder = self.scene.parent(layer).ok()??;
        let corner = translation(region.rect.origin().to_vec2());
        let accumulated = self.accumulated(holder, corner)?;

        let mut own = DMat4::IDENTITY;
        let mut context = None;
        if let Some(id) = region.id {
            if self.tree[id].is_transformable() {
                own = self.tree.matrix(id, &self.tree[id].style);
            }
            context = self.rendering_context(id);
        }

        let Rect { x0, y0, x1, y1 } = region.rect;
        let on_canvas = |x, y| self.scene.point_to_canvas(holder, Point::new(x, y)).ok()?;
        Some(Placement {
            size: region.rect.size(),
            to_canvas: self.scene.canvas_matrix(holder).ok()? * corner,
            own,
            accumulated,
            corners: [
                on_canvas(x0, y0),
                on_canvas(x1, y0),
                on_canvas(x1, y1),
                on_canvas(x0, y1),
            ],
            is_back_facing: is_back_facing(&accumulated),
            is_transformed: has_transform(style),
            context,
        })
    }

    /// `matrix` under the transforms of a layer and of its 3D rendering context (§4.1.4).
    fn accumulated(&self, mut id: LayerId, mut matrix: DMat4) -> Option<DMat4> {
        loop {
            matrix = self.scene.layer(id).ok()?.transform * matrix;
            let Some(parent) = self.scene.parent(id).ok()? else {
                return Some(matrix);
            };
            let layer = self.scene.layer(parent).ok()?;
            if !(layer.preserve_3d && layer.effects.is_none()) {
                return Some(matrix);
            }
            id = parent;
        }
    }

    /// The index of the element that establishes the 3D rendering context that a box is in.
    fn rendering_context(&self, mut id: BoxId) -> Option<usize> {
        while let Some(parent) = self.tree.parent_element(id)
            && self.tree[parent].role.preserves_3d
        {
            id = parent;
        }
        if !self.tree[id].role.preserves_3d {
            return None;
        }
        Some(self.indices[&self.tree[id].key?.node])
    }
}

/// A short selector for an element.
pub(super) fn label(element: &Element) -> String {
    if let Some(id) = element.attribute("id") {
        return format!("#{id}");
    }
    let mut label = element.local_name().to_string();
    let classes = element.attribute("class").unwrap_or("");
    for class in classes.split_ascii_whitespace() {
        label.push('.');
        label.push_str(class);
    }
    label
}
