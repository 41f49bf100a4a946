//! The pipeline draws what the ray caster sees.

use multiplane_raster::geometry::TransformFunction::{RotateX, RotateY};
use multiplane_raster::geometry::glam::{DMat4, DVec2, DVec3, DVec4};
use multiplane_raster::geometry::perspective;
use multiplane_raster::kurbo::Rect;
use rayon::prelude::*;

use crate::random::Random;
use crate::ray_caster::Element;
use crate::{assert_same, draw, largest_difference, places};

/// A Fibonacci lattice, so that no two rays of a pixel share a row or a column.
const RAYS: u32 = 55;
const RAY_STEP: u32 = 34;

/// How a pixel compares with the mean of its rays.
struct Comparison {
    /// In levels.
    error: f64,
    /// Whether the rays all but agree, so that no edge is there.
    is_even: bool,
}

fn compare_with_rays(root: &Element) -> Vec<Comparison> {
    let cast = root.ray_caster();
    let mut comparisons = Vec::new();

    for ((x, y), pixel) in places().zip(draw(&root.to_scene())) {
        let seen = |offset: DVec2| cast(DVec2::new(x.into(), y.into()) + offset) * 255.0;

        let mut colors = Vec::new();
        for ray in 0..RAYS {
            let cell = DVec2::new(ray.into(), (ray * RAY_STEP % RAYS).into());
            colors.push(seen((cell + 0.5) / f64::from(RAYS)));
        }
        let mean = colors.iter().sum::<DVec4>() / f64::from(RAYS);

        colors.extend([DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(seen));
        let difference = DVec4::from(pixel.map(f64::from)) - mean;
        comparisons.push(Comparison {
            error: difference.abs().max_element(),
            is_even: colors.iter().all(|color| color.abs_diff_eq(mean, 2.0)),
        });
    }
    comparisons
}

#[test]
fn random_scenes_are_as_the_ray_caster_sees_them() {
    (0..32).into_par_iter().for_each(|seed| {
        let mut at_edges = 0;
        let mut inside = 0;
        for pixel in compare_with_rays(&Random::new(seed).elements()) {
            at_edges += usize::from(pixel.error > 32.0);
            inside += usize::from(pixel.is_even && pixel.error > 8.0);
        }

        // Outside a context, edges that meet in one pixel are blended one over the other, as CSS asks.
        assert!(at_edges <= 3, "seed {seed}: {at_edges} wrong at edges");
        assert_eq!(inside, 0, "seed {seed}");
    });
}

#[test]
fn a_thick_pile_of_translucent_planes_is_as_the_ray_caster_sees_it() {
    let mut random = Random::new(7);
    let mut root = random.elements();
    let plane = |_| Element {
        transform: random.transform(),
        rect: Rect::new(-50.0, -40.0, 50.0, 40.0),
        colors: [DVec4::new(random.number(0.0..1.0), random.number(0.0..1.0), 0.5, 0.7); 2],
        ..Element::default()
    };
    root.children = (0..45).map(plane).collect();

    for pixel in compare_with_rays(&root) {
        let allowed = if pixel.is_even { 5.0 } else { 32.0 };
        assert!(pixel.error <= allowed, "{}", pixel.error);
    }
}

#[test]
fn the_order_of_planes_that_are_not_coplanar_changes_nothing() {
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let mut root = random.elements();
        for (child, index) in root.children.iter_mut().zip(0..) {
            child.children.clear();
            child.transform =
                DMat4::from_translation(DVec3::Z * f64::from(index)) * child.transform;
        }

        let before = draw(&root.to_scene());
        random.rng.shuffle(&mut root.children);
        let after = draw(&root.to_scene());

        // A plane may be cut along other lines, which moves a sample or two of 32.
        assert!(largest_difference(&before, &after) <= 16, "seed {seed}");
    }
}

#[test]
fn faces_that_touch_leave_no_seam_at_any_scale() {
    for (seed, alpha) in (0..40).zip([1.0, 0.5].into_iter().cycle()) {
        let mut random = Random::new(seed);

        // Two colours that are one in bytes, so that every other scene goes through pages.
        let mut colors = [DVec4::new(0.2, 0.4, 0.6, alpha); 2];
        if seed % 4 < 2 {
            colors[1].x += 1e-6;
        }

        let side = random.pick(&[0.37, 4.0, 31.0, 900.0]);
        let tile = |index: i32| {
            let cell = DVec3::new((index % 8 - 4).into(), (index / 8 - 4).into(), 0.0);
            Element {
                transform: DMat4::from_translation(cell * side),
                rect: Rect::new(0.0, 0.0, side, side),
                colors,
                ..Element::default()
            }
        };

        let turn = RotateX(random.number(-35.0..35.0)).to_matrix()
            * RotateY(random.number(-35.0..35.0)).to_matrix();
        let transform = DMat4::from_translation(DVec3::new(75.0, 50.0, 0.0))
            * perspective(400.0)
            * turn
            * DMat4::from_scale(DVec3::splat(random.number(45.0..70.0) / side));

        let mosaic = Element {
            transform,
            preserve_3d: true,
            children: (0..64).map(tile).collect(),
            ..Element::default()
        };
        let whole = Element {
            transform,
            rect: Rect::new(-4.0, -4.0, 4.0, 4.0).scale_from_origin(side),
            colors,
            ..Element::default()
        };

        assert_same(
            &draw(&mosaic.to_scene()),
            &draw(&whole.to_scene()),
            format_args!("seed {seed}"),
        );
    }
}
