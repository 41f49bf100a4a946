//! Gives a stacked box its effects, and a layer if it needs one.

use kurbo::{Affine, Rect, Vec2};
use multiplane_css::values::GeometryBox;
use multiplane_geometry::glam::DMat4;
use multiplane_raster::{Backdrop, Effects, Layer, RoundedBox};

use super::{Canvas, Geometry, Painter, Purpose, Tag, effects, shrunk};
use crate::frame::View;
use crate::layout::{BoxId, Tree};
use crate::transform::{self, translation};

/// What it takes to place a box's layer again when its transform or its parent's perspective has changed.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub id: BoxId,
    /// The box's corner in the layer that holds it.
    corner: Vec2,
    /// The parent, if it has a perspective, and its corner in that same layer.
    viewer: Option<(BoxId, Vec2)>,
    /// Whether the box's opacity is the layer's, and not part of its picture.
    fades: bool,
}

impl Link {
    /// The parent's perspective goes into the child's matrix, since a clip may lie between their layers.
    pub(crate) fn place(&self, view: View<'_>, tree: &Tree, layer: &mut Layer) {
        let own = &tree[self.id];
        layer.transform = translation(self.corner);
        if own.is_transformable() {
            layer.transform *= transform::box_matrix(view, tree, self.id);
        }
        if let Some((parent, corner)) = self.viewer {
            layer.transform = transform::perspective_matrix(
                &tree[parent].style,
                transform::reference_box(&tree[parent]) + corner,
            ) * layer.transform;
        }
        if !layer.transform.is_finite() {
            layer.transform = DMat4::ZERO;
        }
        layer.moving = own.style.is_moving()
            || self
                .viewer
                .is_some_and(|viewer| tree[viewer.0].style.is_moving());
        if self.fades {
            layer.effects.opacity = own.style.effects.opacity;
        }
    }

    pub(crate) fn viewer(&self) -> Option<BoxId> {
        self.viewer.map(|viewer| viewer.0)
    }
}

impl Painter<'_> {
    pub(super) fn layered(&self, id: BoxId, canvas: &mut Canvas) {
        let (own, role) = (&self.tree[id], self.role(id));
        let animations = own
            .key
            .and_then(|key| self.view.styles.animated.get(&key))
            .map(|animated| &animated.0);
        let is_fading = animations.is_some_and(|animations| animations.fade());
        let has_backdrop = !own.style.effects.backdrop_filter.is_empty() && self.is_painted(id);
        if !(role.is_transformed
            || role.preserves_3d
            || role.hides_backface
            || is_fading
            || has_backdrop)
        {
            let effects = self.effects(id);
            if effects.is_none() && !role.is_stacking_context && self.clip_rectangle(id).is_none() {
                return self.stack(id, false, canvas);
            }
            let (content, effects) = self.grouped(id, effects);
            return if effects.is_none() {
                canvas.append(content)
            } else {
                canvas.add_group(content, Affine::IDENTITY, effects)
            };
        }

        let parent = self.tree.parent_element(id);
        let corner = |id: BoxId| self.local(self.tree[id].rect).origin().to_vec2();
        let viewer = parent
            .filter(|&parent| self.role(parent).has_perspective)
            .map(|parent| (parent, corner(parent)));
        let mut link = Link {
            id,
            corner: corner(id),
            viewer,
            fades: true,
        };
        // What is only moved keeps its fraction of a pixel, so that it snaps as it would have in place.
        let is_only_moved = animations.is_none()
            && (!role.is_transformed
                || transform::box_matrix(self.view, self.tree, id).to_cols_array()[..12]
                    == DMat4::IDENTITY.to_cols_array()[..12]);
        let origin = if is_only_moved {
            self.origin + link.corner
        } else {
            own.rect.origin().to_vec2()
        };
        let inner = Self {
            origin,
            in_context: role.preserves_3d,
            ..*self
        };
        let (mut content, mut effects) = inner.grouped(id, inner.effects(id));
        let border = inner.whole_boxes(id).border;

        let mut layer = Layer::default();
        if !content.has_layers() && !has_backdrop {
            // Effects in the picture are cached with it. A lone box is cheaper to fade as a layer.
            link.fades =
                is_fading || (content.stays_within(border.rect()) && effects.filters.is_empty());
            layer.effects.blend = std::mem::take(&mut effects.blend);
            effects.opacity = if link.fades { 1.0 } else { effects.opacity };
            if !effects.is_none() {
                let inside = std::mem::take(&mut content);
                content.add_group(inside, Affine::IDENTITY, effects);
            }
        } else {
            layer.effects = effects;
        }
        layer.backdrop = has_backdrop.then(|| {
            Backdrop::new(
                effects::filters(&own.style.effects.backdrop_filter, &own.style),
                border,
            )
        });
        (layer.preserve_3d, layer.backface_visible) = (role.preserves_3d, !role.hides_backface);
        link.place(self.view, self.tree, &mut layer);
        if self.purpose == Purpose::Probe {
            layer.effects.opacity = 1.0;
        }
        let tag = (self.purpose == Purpose::Page).then_some(Tag::Link(link));
        if self.in_context && !parent.is_some_and(|parent| self.role(parent).preserves_3d) {
            // A box between this one and the 3D context flattens it.
            let mut flattened = Canvas::default();
            flattened.add_layer(layer, content, tag);
            canvas.add_layer(Layer::default(), flattened, None);
        } else {
            canvas.add_layer(layer, content, tag);
        }
    }

    /// A box's content, and its effects with the isolation that the content needs.
    fn grouped(&self, id: BoxId, mut effects: Effects) -> (Canvas, Effects) {
        let (own, is_context, mut content) = (
            &self.tree[id],
            self.role(id).is_stacking_context,
            Canvas::default(),
        );
        self.stack(id, is_context, &mut content);
        if let Some(clip) = self.clip_rectangle(id) {
            let inside = std::mem::take(&mut content);
            content.add_clipped(inside, clip);
        }
        // The root's background is painted before it, and is in its group all the same.
        effects.isolate |= content.blends && is_context && own.parent != Some(Tree::VIEWPORT);
        (content, effects)
    }

    /// What the `clip` property leaves of a box and all its descendants.
    pub(super) fn clip_rectangle(&self, id: BoxId) -> Option<RoundedBox> {
        let own = &self.tree[id];
        let edges = own
            .style
            .effects
            .clip
            .filter(|_| own.position().is_out_of_flow())?;
        let rect = self.local(own.rect);
        let [top, right, bottom, left] =
            [(0, 0.0), (1, rect.width()), (2, rect.height()), (3, 0.0)]
                .map(|(side, auto)| edges[side].map_or(auto, f64::from));
        Some(
            (Rect::new(left, top, right.max(left), bottom.max(top)) + rect.origin().to_vec2())
                .into(),
        )
    }

    fn effects(&self, id: BoxId) -> Effects {
        let own = &self.tree[id];
        if transform::group_effect(&own.style).is_none() {
            return Effects::default();
        }
        let boxes = self.boxes(own, own.rect, [true; 2]);
        let reference = |kind| -> RoundedBox {
            match kind {
                GeometryBox::MarginBox => shrunk(&boxes.border, -own.margin),
                GeometryBox::PaddingBox => boxes.padding,
                GeometryBox::ContentBox | GeometryBox::FillBox => boxes.content,
                _ => boxes.border,
            }
        };
        let geometry = Geometry {
            reference: &reference,
            border: boxes.widths,
            user_space: boxes.border.rect(),
            is_svg: false,
            nesting: 0,
        };
        let mut effects = effects(self.view, &own.style, &geometry);
        if self.purpose == Purpose::Probe {
            // Filters stay, since they say how far ink reaches.
            effects.opacity = 1.0;
            effects.mask = None;
        }
        effects
    }
}
