//! Gives a group its effects, in its picture or on its layer.

use kurbo::Affine;
use multiplane_raster::{Effects, Filter, Layer, LayerId};

use super::effects::{Subject, effects};
use super::recordings::RecordedLayer;
use super::{Canvas, Painter, filter};
use crate::boxes::BoxId;
use crate::stacking::{Anchor, BoxLayer, Filtered, Group};
use crate::transform::group_effect;

/// What it takes to bring a box's layer to another time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub anchor: Anchor,
    /// Whether the box's opacity is the layer's, and not part of its picture.
    pub has_opacity: bool,
}

/// A layer of a scene that follows a box through time.
pub(crate) struct LinkedLayer {
    pub id: LayerId,
    pub link: Link,
}

struct PaintedLayer {
    layer: Layer,
    content: Canvas,
    /// As in a [`Link`].
    has_opacity: bool,
}

impl Painter<'_> {
    pub(super) fn group(&self, group: &Group, canvas: &mut Canvas) {
        let content = self.content(group);
        let effects = self.effects(group, &content);
        if self.is_hidden_backdrop_root(group, &content) {
            let layer = Layer::default().with_effects(effects);
            canvas.add_layer(layer.with_backdrop_root(true), content, None);
        } else if effects.is_none() {
            canvas.append(content);
        } else {
            canvas.add_group(content, Affine::IDENTITY, effects);
        }
    }

    pub(super) fn layer(&self, stacked: &BoxLayer, canvas: &mut Canvas) {
        let PaintedLayer {
            layer,
            content,
            has_opacity,
        } = self.recorded_or_painted(stacked);

        let link = self.link(stacked.anchor, has_opacity);
        if stacked.is_flattened {
            let mut flattened = Canvas::default();
            flattened.add_layer(layer, content, link);
            canvas.add_layer(Layer::default(), flattened, None);
        } else {
            canvas.add_layer(layer, content, link);
        }
    }

    fn recorded_or_painted(&self, stacked: &BoxLayer) -> PaintedLayer {
        let Some(recordings) = self.context.recordings.filter(|_| self.settings.is_page) else {
            return self.painted(stacked);
        };

        let id = stacked.anchor.id;
        let earlier = recordings.borrow().layer(id);
        let mut recorded = match earlier {
            Some(recorded) if recorded.origin == stacked.space.origin => recorded,
            _ => {
                let painted = self.painted(stacked);
                if painted.content.has_layers() {
                    return painted;
                }

                let recorded = RecordedLayer {
                    layer: painted.layer,
                    blends: painted.content.blends,
                    picture: painted.content.into_picture(),
                    origin: stacked.space.origin,
                    has_opacity: painted.has_opacity,
                };
                recordings.borrow_mut().keep_layer(id, recorded.clone());
                recorded
            }
        };

        let style_of = |id| &*self.tree[id].style;
        stacked
            .anchor
            .place(&mut recorded.layer, self.tree, style_of);
        PaintedLayer {
            layer: recorded.layer,
            content: Canvas::finished(recorded.picture, recorded.blends),
            has_opacity: recorded.has_opacity,
        }
    }

    fn painted(&self, stacked: &BoxLayer) -> PaintedLayer {
        let own = &self.tree[stacked.anchor.id];
        let inside = self.in_space(stacked.space);
        let mut content = inside.content(&stacked.group);
        let mut effects = inside.effects(&stacked.group, &content);
        let border = inside.space.boxes(own).border;

        let mut layer = stacked.bare(self.tree);
        layer.backdrop_root = self.is_hidden_backdrop_root(&stacked.group, &content);
        let mut has_opacity = true;
        if content.has_layers() || stacked.has_backdrop {
            layer.effects = effects;
        } else {
            // Effects in the picture are cached with it. A lone box is cheaper to fade as a layer.
            let is_lone_box = content.stays_within(border.rect()) && effects.filters.is_empty();
            has_opacity = stacked.is_fading || is_lone_box;
            if has_opacity {
                layer.effects.opacity = std::mem::replace(&mut effects.opacity, 1.0);
            }
            layer.effects.blend = std::mem::take(&mut effects.blend);
            if !effects.is_none() {
                let plain = std::mem::take(&mut content);
                content.add_group(plain, Affine::IDENTITY, effects);
            }
        }
        if stacked.has_backdrop {
            let element = Filtered::of_box(&own.style, &own.masking, border.rect());
            layer.backdrop = Some(filter::backdrop(self.context, element, border));
        }

        PaintedLayer {
            layer,
            content,
            has_opacity,
        }
    }

    /// What a group's effects apply to.
    fn content(&self, group: &Group) -> Canvas {
        let mut content = Canvas::default();
        if self.group_of_canvas_background() == Some(group.id) {
            self.propagated_background(&mut content);
        }
        self.steps(&group.steps, &mut content);
        content
    }

    /// The root is left out: its backdrop has the canvas in it.
    fn is_hidden_backdrop_root(&self, group: &Group, content: &Canvas) -> bool {
        let own = &self.tree[group.id];
        own.parent != Some(BoxId::VIEWPORT) && filter::is_hidden_backdrop_root(&own.style, content)
    }

    /// The filters of a box.
    pub(super) fn filters(&self, id: BoxId) -> Vec<Filter> {
        filter::filters(self.context, Filtered::of_group(self.tree, id, self.space))
    }

    /// A link for a layer of the page that time can move.
    fn link(&self, anchor: Anchor, has_opacity: bool) -> Option<Link> {
        let is_animated = |id: BoxId| self.tree[id].animated.is_some();
        let can_move = is_animated(anchor.id)
            || matches!(anchor.viewer, Some(viewer) if is_animated(viewer.id));
        if !(self.settings.is_page && can_move) {
            return None;
        }
        Some(Link {
            anchor,
            has_opacity,
        })
    }

    /// A group's effects, with the isolation that its content needs.
    fn effects(&self, group: &Group, content: &Canvas) -> Effects {
        let own = &self.tree[group.id];
        let mut all = Effects::default();
        if group_effect(&own.style).is_some() {
            let boxes = self.space.effect_boxes(own);
            let border_box = boxes.border.rect();
            let user_origin = border_box.origin().to_vec2();
            let mut subject = Subject {
                style: &own.style,
                references: &own.references,
                masking: &own.masking,
                reference_box: &|kind| boxes.reference(kind, own.margin),
                border: boxes.widths,
                user_origin,
                bounding_box: border_box - user_origin,
                sliced_mask: None,
            };
            let sliced_mask = self.sliced_mask(group.id, &subject);
            subject.sliced_mask = sliced_mask.as_ref();
            all = effects(self.context, &subject);
            all.filters = self.filters(group.id);
        }
        if let Some(clip) = self.space.clip_after_filters(own) {
            all.clip = Some(clip.into());
        }
        all.isolate |= content.blends && group.isolates_blending;
        all
    }
}
