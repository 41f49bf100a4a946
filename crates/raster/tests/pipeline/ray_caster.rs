//! A slow renderer that follows each ray through the tree, as §4.1 describes it.
//!
//! It shares no code with the pipeline: it projects no outline, clips no polygon and cuts no plane.

use multiplane_raster::geometry::glam::{DMat4, DVec2, DVec4};
use multiplane_raster::kurbo::{Point, Rect};
use multiplane_raster::{Color, Gradient, GradientKind, LayerId, Picture, Scene};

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

/// Where a ray meets a plane.
struct Crossing {
    depth: f64,
    /// Premultiplied.
    color: DVec4,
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
        layer.transform = self.transform;
        layer.perspective = self.perspective;
        layer.preserve_3d = self.preserve_3d;
        layer.backface_visible = self.backface_visible;
        layer.moving = self.moving;
        layer.effects.opacity = self.opacity as f32;
        if self.clips {
            layer.effects.clip = Some(self.rect.into());
        }

        scene.add_picture(id, self.picture()).unwrap();
        for child in &self.children {
            child.add_to(scene, id);
        }
    }

    fn picture(&self) -> Picture {
        let [left, right] = self.colors.map(|color| Color(color.as_vec4().to_array()));
        if left == right {
            return Picture::filled(self.rect, left);
        }

        let ends = GradientKind::Linear((self.rect.x0, 0.0).into(), (self.rect.x1, 0.0).into());
        Picture::filled(self.rect, Gradient::new(ends, [(0.0, left), (1.0, right)]))
    }
}

/// The colour of the ray that runs along z through `point`.
fn cast(context: &[Plane<'_>], point: DVec2) -> DVec4 {
    let mut crossings = Vec::new();
    for plane in context {
        crossings.extend(plane.meet(point));
    }

    // The sort is stable, so planes at one depth stay in paint order.
    crossings.sort_by_key(|crossing| (crossing.depth * 1e6).round() as i64);

    let mut color = DVec4::ZERO;
    for crossing in crossings {
        color = over(crossing.color, color);
    }
    color
}

impl Plane<'_> {
    fn meet(&self, point: DVec2) -> Option<Crossing> {
        let element = self.element;
        let origin = self.inverse * DVec4::new(point.x, point.y, 0.0, 1.0);
        let direction = self.inverse * DVec4::Z;
        let depth = -origin.z / direction.z;
        let local = origin + direction * depth;

        let is_in_front_of_the_eye = local.w > 0.0;
        let shows_its_back = direction.z < 0.0;
        if !is_in_front_of_the_eye || (shows_its_back && !element.backface_visible) {
            return None;
        }

        let at = DVec2::new(local.x, local.y) / local.w;
        let rect = element.rect;
        let mut color = DVec4::ZERO;
        if rect.contains(Point::new(at.x, at.y)) {
            let [left, right] = element.colors.map(|own| (own * own.w).with_w(own.w));
            color = left.lerp(right, (at.x - rect.x0) / rect.width());
        } else if element.clips {
            return None;
        }

        for context in &self.flattened {
            color = over(cast(context, at), color);
        }
        Some(Crossing {
            depth,
            color: color * element.opacity,
        })
    }
}
