//! Makes a stacked box a group, and gives it a layer if it needs one.

use kurbo::Vec2;
use multiplane_css::Style;
use multiplane_css::values::Visibility;
use multiplane_geometry::glam::DMat4;
use multiplane_raster::Layer;

use super::{Clip, Group, Space, Stacker, Step};
use crate::boxes::BoxId;
use crate::layout::FragmentTree;
use crate::transform::{finite_or_singular, perspective_matrix, translation};

/// A box that has a layer of its own.
pub(crate) struct BoxLayer {
    pub anchor: Anchor,
    /// The space of the group's steps.
    pub space: Space,
    pub group: Group,
    /// Whether its opacity is animated.
    pub is_fading: bool,
    pub has_backdrop: bool,
    /// Whether a box between it and the 3D rendering context around it flattens it.
    pub is_flattened: bool,
}

/// Where a box's layer lies in the layer around it, apart from the matrices of their styles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor {
    pub id: BoxId,
    /// The box's corner.
    corner: Vec2,
    /// The parent, if it has a perspective.
    pub viewer: Option<Viewer>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewer {
    pub id: BoxId,
    corner: Vec2,
}

impl Anchor {
    /// Sets a layer's matrix from the styles that `style_of` gives for the box and its parent.
    pub(crate) fn place<'a>(
        &self,
        layer: &mut Layer,
        tree: &FragmentTree,
        style_of: impl Fn(BoxId) -> &'a Style,
    ) {
        let style = style_of(self.id);
        let mut matrix = translation(self.corner);
        if tree[self.id].is_transformable() {
            matrix *= tree.matrix(self.id, style);
        }
        layer.moving = style.is_moving();

        // The parent's perspective goes into the child's matrix, since a clip may lie between
        // their layers.
        if let Some(viewer) = self.viewer {
            let style = style_of(viewer.id);
            let reference = tree[viewer.id].reference_box(style) + viewer.corner;
            matrix = perspective_matrix(style, reference) * matrix;
            layer.moving |= style.is_moving();
        }
        layer.transform = finite_or_singular(matrix);
    }
}

impl BoxLayer {
    /// The layer, placed and with no effects.
    pub(crate) fn bare(&self, tree: &FragmentTree) -> Layer {
        let role = tree[self.anchor.id].role;
        let mut layer = Layer::default();
        layer.preserve_3d = role.preserves_3d;
        layer.backface_visible = !role.hides_backface;
        self.anchor.place(&mut layer, tree, |id| &tree[id].style);
        layer
    }
}

impl Stacker<'_> {
    /// A box that is positioned or is a stacking context.
    pub(super) fn stacked(&self, id: BoxId, steps: &mut Vec<Step>) {
        let own = &self.tree[id];
        let role = own.role;
        let is_fading =
            matches!(&own.animated, Some(animated) if animated.animations.affect_opacity());
        let has_backdrop = !own.style.effects.backdrop_filter.is_empty()
            && own.style.inherited.visibility == Visibility::Visible;

        let is_3d = role.is_transformed || role.preserves_3d || role.hides_backface;
        if !(is_3d || is_fading || has_backdrop || self.tree.separates_stacked) {
            if role.is_stacking_context {
                steps.push(Step::Group(Box::new(self.group(id))));
            } else {
                steps.append(&mut self.group(id).steps);
            }
            return;
        }

        let parent = self.tree.parent_element(id);
        let mut anchor = Anchor {
            id,
            corner: self.space.corner(own),
            viewer: None,
        };
        let mut is_parent_3d = false;
        if let Some(id) = parent {
            let parent = &self.tree[id];
            is_parent_3d = parent.role.preserves_3d;
            if parent.role.has_perspective {
                let corner = self.space.corner(parent);
                anchor.viewer = Some(Viewer { id, corner });
            }
        }

        // What is only moved keeps its fraction of a pixel, so that it snaps as it would in place.
        let origin = if self.is_only_moved(id) {
            self.space.origin + anchor.corner
        } else {
            own.rect.origin().to_vec2()
        };
        let inside = Self {
            tree: self.tree,
            space: self.space.with_origin(origin),
            in_context: role.preserves_3d,
            is_turned: false,
        };
        steps.push(Step::Layer(Box::new(BoxLayer {
            anchor,
            space: inside.space,
            group: inside.group(id),
            is_fading,
            has_backdrop,
            is_flattened: self.in_context && !is_parent_3d,
        })));
    }

    /// Whether a box's matrix is a translation, and will stay one.
    fn is_only_moved(&self, id: BoxId) -> bool {
        let own = &self.tree[id];
        if own.animated.is_some() {
            return false;
        }
        if !own.role.is_transformed {
            return true;
        }
        let matrix = self.tree.matrix(id, &own.style);
        matrix.x_axis == DMat4::IDENTITY.x_axis
            && matrix.y_axis == DMat4::IDENTITY.y_axis
            && matrix.z_axis == DMat4::IDENTITY.z_axis
    }

    fn group(&self, id: BoxId) -> Group {
        let own = &self.tree[id];
        let mut steps = Vec::new();
        if own.role.is_stacking_context {
            self.stacking_context(id, &mut steps);
        } else {
            self.atomic(id, &mut steps);
        }

        if let Some(shape) = self.space.clip_rectangle(own)
            && self.space.clip_after_filters(own).is_none()
        {
            let clip = Clip {
                shape,
                is_in_plane: false,
                steps,
            };
            steps = vec![Step::Clip(Box::new(clip))];
        }

        // The root's background is painted before it, and is in its group all the same.
        let is_root = own.parent == Some(BoxId::VIEWPORT);
        Group {
            id,
            isolates_blending: own.role.is_stacking_context && !is_root,
            steps,
        }
    }
}
