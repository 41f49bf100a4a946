//! A slow renderer that follows each ray through the tree, as §4.1 describes it.
//!
//! It shares no code with the pipeline: it projects no outline, clips no polygon and cuts no plane.

use multiplane_raster::geometry::glam::{DMat4, DVec2, DVec4};
use multiplane_raster::kurbo::{Point, Rect};
use multiplane_raster::{Color, Effects, Gradient, GradientKind, LayerId, Picture, Scene};

/// A rectangle whose colour runs from one at its left to another at its right.
#[derive(Clone)]
pub(crate) struct Element {
    pub transform: DMat4,
    pub perspective: DMat4,
    pub preserve_3d: bool,
    pub backface_visible: bool,
    pub moving: bool,
    pub opacity: f64,
    pub clips: bool,
    pub rect: Rect,
    /// With straight alpha.
    pub colors: [DVec4; 2],
    pub children: Vec<Element>,
}

impl Default for Element {
    fn default() -> Self {
        Self {
            transform: DMat4::IDENTITY,
            perspective: DMat4::IDENTITY,
            preserve_3d: false,
            backface_visible: true,
            moving: false,
            opacity: 1.0,
            clips: false,
            rect: Rect::ZERO,
            colors: [DVec4::ZERO; 2],
            children: Vec::new(),
        }
    }
}

/// An element, with the inverse of its matrix in the context or the flat plane that holds it.
struct Plane<'a> {
    element: &'a Element,
    inverse: DMat4,
    /// The contexts that are flattened into it, in paint order. A lone plane is a context of one.
    flattened: Vec<Vec<Plane<'a>>>,
}

fn over(source: DVec4, backdrop: DVec4) -> DVec4 {
    source + backdrop * (1.0 - source.w)
}

impl Element {
    /// The planes that it puts in a context, in paint order.
    fn planes(&self, base: DMat4) -> Vec<Plane<'_>> {
        let matrix = base * self.transform;
        let mut planes = vec![Plane {
            element: self,
            inverse: matrix.inverse(),
            flattened: Vec::new(),
        }];
        for child in &self.children {
            if self.preserve_3d && self.opacity == 1.0 && !self.clips {
                planes.extend(child.planes(matrix * self.perspective));
            } else {
                planes[0].flattened.push(child.planes(self.perspective));
            }
        }
        planes
    }

    /// A function from a point of the canvas to the premultiplied colour that is seen there, on white.
    pub(crate) fn ray_caster(&self) -> impl Fn(DVec2) -> DVec4 {
        let planes = self.planes(DMat4::IDENTITY);
        move |point| over(cast(&planes, point), DVec4::ONE)
    }

    pub(crate) fn to_scene(&self) -> Scene {
        let mut scene = Scene::new();
        let root = scene.root();
        self.add_to(&mut scene, root);
        scene
    }

    fn add_to(&self, scene: &mut Scene, parent: LayerId) {
        let id = scene.add_layer(parent).unwrap();
        let layer = scene.layer_mut(id).unwrap();
        (layer.transform, layer.perspective) = (self.transform, self.perspective);
        (layer.preserve_3d, layer.backface_visible) = (self.preserve_3d, self.backface_visible);
        layer.moving = self.moving;
        layer.effects = if self.clips {
            Effects::clipped(self.rect)
        } else {
            Effects::default()
        };
        layer.effects.opacity = self.opacity as f32;
        let [left, right] = self
            .colors
            .map(|color| Color(color.to_array().map(|c| c as f32)));
        let ends = GradientKind::Linear((self.rect.x0, 0.0).into(), (self.rect.x1, 0.0).into());
        let picture = if left == right {
            Picture::filled(self.rect, left)
        } else {
            Picture::filled(self.rect, Gradient::new(ends, [(0.0, left), (1.0, right)]))
        };
        scene.add_picture(id, picture).unwrap();
        self.children
            .iter()
            .for_each(|child| child.add_to(scene, id));
    }
}

/// The colour of the ray that runs along z through `point`.
fn cast(context: &[Plane<'_>], point: DVec2) -> DVec4 {
    let mut hits: Vec<_> = context
        .iter()
        .filter_map(|plane| plane.meet(point))
        .collect();
    // The sort is stable, so planes at one depth stay in paint order.
    hits.sort_by_key(|(depth, _)| (depth * 1e6).round() as i64);
    hits.into_iter()
        .fold(DVec4::ZERO, |backdrop, (_, color)| over(color, backdrop))
}

impl Plane<'_> {
    /// The depth at which a ray meets the plane, and the colour there.
    fn meet(&self, point: DVec2) -> Option<(f64, DVec4)> {
        let Element {
            rect,
            colors,
            backface_visible,
            clips,
            opacity,
            ..
        } = *self.element;
        let (origin, direction) = (
            self.inverse * DVec4::new(point.x, point.y, 0.0, 1.0),
            self.inverse * DVec4::Z,
        );
        let depth = -origin.z / direction.z;
        let local = origin + direction * depth;
        let is_in_front_of_the_eye = local.w > 0.0;
        if !is_in_front_of_the_eye || (direction.z < 0.0 && !backface_visible) {
            return None;
        }
        let at = DVec2::new(local.x, local.y) / local.w;
        let own = match rect.contains(Point::new(at.x, at.y)) {
            true => {
                let [left, right] = colors.map(|color| (color * color.w).with_w(color.w));
                left.lerp(right, (at.x - rect.x0) / rect.width())
            }
            false if clips => return None,
            false => DVec4::ZERO,
        };
        let color = self
            .flattened
            .iter()
            .fold(own, |own, context| over(cast(context, at), own));
        Some((depth, color * opacity))
    }
}
