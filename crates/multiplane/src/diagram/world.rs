//! The solid part of a diagram: the drawing surface and the planes.
//!
//! They share one 3D context, so they hide and cut each other as they should.

use multiplane_raster::kurbo::Rect;
use multiplane_raster::{Color, Effects, Entry, LayerId, Picture, Scene, Shape};

use super::camera::Camera;
use super::space::Space;
use crate::Error;
use crate::drawing::{Theme, copy_entries};

/// Beside the planes themselves, their picture on the drawing surface is only a ghost.
const OPACITY_OF_PICTURE: f32 = 0.35;

const OPACITY_OF_SURFACE: f32 = 0.1;
const OPACITY_OF_WARNING: f32 = 0.6;

/// What is left of a plane when others are selected.
pub(super) const OPACITY_OF_UNSELECTED: f32 = 0.22;

pub(super) fn build(space: &Space, camera: &Camera, theme: Theme) -> Result<Scene, Error> {
    let mut scene = Scene::new();
    let world = scene.add_layer(scene.root())?;
    let layer = scene.layer_mut(world)?;
    layer.transform = camera.matrix;
    layer.preserve_3d = true;

    let hairline = |rect| hairline_around(rect, camera, theme.faint);
    let sheet = add_surface(&mut scene, world, space, theme)?;
    scene.add_picture(sheet, hairline(space.surface))?;

    for plane in &space.planes {
        let layer = scene.add_layer(world)?;
        let own = scene.layer_mut(layer)?;
        own.transform = plane.matrix;
        if let Some(original) = plane.layer {
            own.effects = space.scene.layer(original)?.effects.clone();
        }
        if plane.is_faint {
            own.effects.opacity *= OPACITY_OF_UNSELECTED;
        }

        copy_entries(&space.scene, &plane.entries, &mut scene, layer)?;
        scene.add_picture(layer, hairline(plane.rect))?;
        if let Some(part) = space.part_behind_the_eye(plane) {
            let red = theme.red.with_alpha(OPACITY_OF_WARNING);
            scene.add_picture(layer, Picture::filled(part, red))?;
        }
    }
    Ok(scene)
}

/// Adds the drawing surface, with the page's own picture on it.
fn add_surface(
    scene: &mut Scene,
    world: LayerId,
    space: &Space,
    theme: Theme,
) -> Result<LayerId, Error> {
    let sheet = scene.add_layer(world)?;
    let tint = theme.faint.with_alpha(OPACITY_OF_SURFACE);
    scene.add_picture(sheet, Picture::filled(space.surface, tint))?;

    let mut effects = Effects::clipped(space.surface);
    if !space.planes.is_empty() {
        effects.opacity = OPACITY_OF_PICTURE;
    }
    let projection = scene.add_layer(sheet)?;
    scene.layer_mut(projection)?.effects = effects;

    let page = [Entry::Layer(space.scene.root())];
    copy_entries(&space.scene, &page, scene, projection)?;
    Ok(sheet)
}

/// An outline just inside a rectangle, which is one pixel of the diagram wide when seen head-on.
fn hairline_around(rect: Rect, camera: &Camera, color: Color) -> Picture {
    let inner = rect.inset(-1.0 / camera.zoom);
    if inner.area() <= 0.0 || inner.width() <= 0.0 {
        return Picture::filled(rect, color);
    }
    Picture::filled(Shape::ring(rect.into(), inner.into()), color)
}
