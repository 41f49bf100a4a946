//! The 3D layers that anyrender itself does not have.

use anyrender::PaintScene;
use kurbo::{BezPath, Rect};
use multiplane_anyrender::raster::Layer;
use multiplane_anyrender::raster::geometry::glam::{DMat4, DVec3};
use multiplane_anyrender::raster::geometry::{about, perspective};
use peniko::{Color, Compose};

use crate::canvas::*;
use crate::layers::push;

fn about_center(matrix: DMat4) -> Layer {
    Layer::default().with_transform(about(DVec3::new(20.0, 20.0, 0.0), matrix))
}

fn turned(degrees: f64) -> DMat4 {
    DMat4::from_rotation_y(degrees.to_radians())
}

#[test]
fn planes_in_one_context_cross() {
    draw(|scene| {
        scene.push_3d_layer(Layer::default().with_preserve_3d(true));
        for (degrees, color) in [(60.0, RED), (-60.0, BLUE)] {
            scene.push_3d_layer(about_center(turned(degrees)));
            fill(scene, WHOLE, color);
            scene.pop_layer();
        }
    })
    .assert_rects(&[
        (Rect::new(10.0, 0.0, 20.0, 40.0), RED),
        (Rect::new(20.0, 0.0, 30.0, 40.0), BLUE),
    ]);
}

#[test]
fn a_square_in_perspective_is_a_trapezoid() {
    // Its sides lie 5 to each side of the centre, and 8.66 nearer and further than the eye's 40.
    let near = 40.0 / (40.0 - 8.660_254);
    let far = 40.0 / (40.0 + 8.660_254);
    let mut trapezoid = BezPath::new();
    trapezoid.move_to((20.0 - 5.0 * near, 20.0 - 10.0 * near));
    trapezoid.line_to((20.0 + 5.0 * far, 20.0 - 10.0 * far));
    trapezoid.line_to((20.0 + 5.0 * far, 20.0 + 10.0 * far));
    trapezoid.line_to((20.0 - 5.0 * near, 20.0 + 10.0 * near));

    // A plane's coverage is an estimate in the pixels that hold its corners.
    draw(|scene| {
        scene.push_3d_layer(about_center(perspective(40.0) * turned(60.0)));
        fill(scene, Rect::new(10.0, 10.0, 30.0, 30.0), RED);
    })
    .assert_matches(&draw(|scene| fill(scene, trapezoid, RED)), 24);
}

#[test]
fn an_operator_in_perspective_reaches_the_planes_before_it() {
    let canvas = draw(|scene| {
        scene.push_3d_layer(about_center(perspective(100.0) * turned(20.0)));
        scene.push_3d_layer(Layer::default());
        fill(scene, WHOLE, RED);
        scene.pop_layer();
        push(scene, Compose::DestOut, 1.0, WHOLE);
        fill(scene, Rect::new(0.0, -10.0, 40.0, 20.0), Color::BLACK);
    });

    assert_eq!(canvas.at(20, 10), [0; 4]);
    assert_eq!(canvas.at(20, 30), [255, 0, 0, 255]);
}
