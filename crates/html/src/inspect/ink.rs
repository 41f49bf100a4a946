//! How far an element's paint reaches: its ink overflow (CSS Overflow 3 §2.1).

use kurbo::{Affine, Point, Rect};
use multiplane_css::Style;
use multiplane_raster::{Color, Effects, LayerId, Picture, PictureBuilder, Scene};

use crate::layout::decorated_bounds;

/// The ink of one box, before any layer has moved, clipped or filtered it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ink {
    layer: LayerId,
    /// In the layer's coordinates.
    rect: Rect,
}

impl Ink {
    /// The border box with its shadows and its outline. Its text is taken to lie within it.
    pub(super) fn new(layer: LayerId, border_box: Rect, style: &Style) -> Self {
        let rect = decorated_bounds(border_box, style);
        Self { layer, rect }
    }

    /// Its bounds on the canvas, after the effects of its layer and of those around that.
    pub(super) fn on_canvas(mut self, scene: &Scene) -> Option<Rect> {
        if self.rect.area() <= 0.0 {
            return None;
        }

        let mut next = Some(self.layer);
        while let Some(layer) = next {
            let effects = &scene.layer(layer).ok()?.effects;
            if !effects.is_none() {
                self.rect = after_effects(self.in_layer(scene, layer)?, effects)?;
                self.layer = layer;
            }
            next = scene.parent(layer).ok()?;
        }

        scene.rect_to_canvas(self.layer, self.rect).ok()?
    }

    /// Its bounds in the plane of an ancestor that it is flattened into.
    fn in_layer(self, scene: &Scene, ancestor: LayerId) -> Option<Rect> {
        let project = |x, y| {
            let seen = scene.point_to_canvas(self.layer, Point::new(x, y)).ok()??;
            scene.point_to_layer(ancestor, seen).ok()?
        };

        // Going corner by corner keeps the bounds tight when the ancestor is turned.
        let Rect { x0, y0, x1, y1 } = self.rect;
        if let Some(a) = project(x0, y0)
            && let Some(b) = project(x1, y0)
            && let Some(c) = project(x1, y1)
            && let Some(d) = project(x0, y1)
        {
            return Some(Rect::from_points(a, b).union_pt(c).union_pt(d));
        }

        // A corner is behind the eye.
        let seen = scene.rect_to_canvas(self.layer, self.rect).ok()??;
        scene.rect_to_layer(ancestor, seen).ok()?
    }
}

/// Where content within `rect` can show. A picture knows that of each group that it records.
fn after_effects(rect: Rect, effects: &Effects) -> Option<Rect> {
    // What is transparent at this instant still has its place.
    let mut effects = effects.clone();
    effects.opacity = 1.0;

    let mut builder = PictureBuilder::new();
    builder.group(
        Picture::filled(rect, Color::BLACK),
        Affine::IDENTITY,
        effects,
    );
    builder.bounds()
}
