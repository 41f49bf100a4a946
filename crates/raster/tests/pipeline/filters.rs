//! Filter graphs: their primitives against calculations, and what they may cost.

use multiplane_raster::filter::*;
use multiplane_raster::geometry::glam::DVec3;
use multiplane_raster::kurbo::{Affine, Rect, Vec2};
use multiplane_raster::{Color, Effects, Filter, Picture, PictureBuilder, Renderer, Threads};

use crate::random::Random;
use crate::{
    Pixels, WIDTH, assert_same, blank, draw_picture, largest_difference, redraw, scene_of,
};

const BLUE: Color = Color::rgb8(0, 0, 255);
const BOX: Rect = Rect::new(40.0, 30.0, 80.0, 60.0);

fn filtered(content: Picture, filter: Filter, transform: Affine) -> Picture {
    let mut builder = PictureBuilder::new();
    builder.group(content, transform, Effects::default().with_filter(filter));
    builder.finish()
}

fn box_through(nodes: Vec<Node>) -> Picture {
    let graph = Graph::new(Graph::UNBOUNDED, nodes);
    filtered(
        Picture::filled(BOX, BLUE),
        Filter::Graph(graph),
        Affine::IDENTITY,
    )
}

fn draw_primitive(primitive: Primitive) -> Pixels {
    draw_picture(box_through(vec![Node::new(primitive, [Input::Source])]))
}

fn draw_box(rect: Rect) -> Pixels {
    draw_picture(Picture::filled(rect, BLUE))
}

fn at(pixels: &Pixels, x: u32, y: u32) -> [u8; 4] {
    pixels[(y * WIDTH + x) as usize]
}

#[test]
fn primitives_move_and_resize_a_box_exactly() {
    let by = Vec2::new(7.0, 3.0);
    let mut kernel = Convolution::new(3, vec![0.0, 0.0, 1.0]);
    kernel.spacing = Some(by);

    for (primitive, expected) in [
        (Primitive::Offset(by), BOX + by),
        (Primitive::Dilate(by), BOX.inflate(by.x, by.y)),
        (Primitive::Erode(by), BOX.inflate(-by.x, -by.y)),
        (Primitive::Convolve(kernel), BOX + Vec2::new(by.x, 0.0)),
    ] {
        let case = format!("{primitive:?}");
        assert_same(&draw_primitive(primitive), &draw_box(expected), case);
    }
}

#[test]
fn a_blur_is_the_same_as_a_function_and_as_a_node() {
    for deviation in [1.0, 5.0, 30.0] {
        let function = filtered(
            Picture::filled(BOX, BLUE),
            Filter::Blur(deviation),
            Affine::IDENTITY,
        );
        let node = Primitive::Blur {
            deviation: Vec2::splat(deviation),
            edges: EdgeMode::Transparent,
        };
        assert_same(&draw_primitive(node), &draw_picture(function), deviation);
    }
}

#[test]
fn a_blur_that_continues_its_edges_leaves_a_flood_as_it_is() {
    for edges in [EdgeMode::Duplicate, EdgeMode::Wrap, EdgeMode::Mirror] {
        let deviation = Vec2::splat(6.0);
        let picture = box_through(vec![
            Node::new(Primitive::Flood(BLUE), []).with_subregion(BOX),
            Node::new(Primitive::Blur { deviation, edges }, [Input::Node(0)]).with_subregion(BOX),
        ]);
        assert_same(&draw_picture(picture), &draw_box(BOX), format!("{edges:?}"));
    }
}

#[test]
fn half_of_white_is_lighter_in_linear_light() {
    for (space, level) in [(ColorSpace::Srgb, 128), (ColorSpace::LinearRgb, 188)] {
        let half = Primitive::Arithmetic([0.0, 0.5, 0.5, 0.0]);
        let pixels = draw_picture(box_through(vec![
            Node::new(Primitive::Flood(Color::WHITE), []),
            Node::new(Primitive::Flood(Color::BLACK), []),
            Node::new(half, [Input::Node(0), Input::Node(1)]).with_color_space(space),
        ]));
        assert_eq!(at(&pixels, 5, 5), [level, level, level, 255]);
    }
}

#[test]
fn a_level_surface_is_lit_by_the_cosine_of_the_light() {
    // From the middle of pixel (20, 10), the light is 4 across and 3 up.
    let light = Light::Point(DVec3::new(24.5, 10.5, 3.0));
    let pixels = draw_primitive(Primitive::Lighting(Lighting::new(
        light,
        Reflection::Diffuse,
    )));

    assert_eq!(at(&pixels, 20, 10), [153, 153, 153, 255]);
    assert_eq!(at(&pixels, 24, 10), [255; 4]);
}

#[test]
fn stitched_noise_goes_on_into_its_own_tiles() {
    let tile = Rect::new(0.0, 0.0, 50.0, 40.0);
    let mut turbulence = Turbulence::new(Noise::Fractal, Vec2::splat(0.033));
    turbulence.stitches = true;
    let pixels = draw_picture(box_through(vec![
        Node::new(Primitive::Turbulence(turbulence), []).with_subregion(tile),
        Node::new(Primitive::Tile, [Input::Node(0)]),
    ]));

    let column = |x| -> Pixels { (0..100).map(|y| at(&pixels, x, y)).collect() };
    assert!(largest_difference(&column(49), &column(50)) <= 8);
    assert!(largest_difference(&column(49), &column(60)) > 20);
}

#[test]
fn a_graph_draws_with_no_content() {
    let flood = Filter::Graph(Graph::new(BOX, vec![Node::new(Primitive::Flood(BLUE), [])]));
    let group = filtered(Picture::default(), flood.clone(), Affine::IDENTITY);
    assert_same(&draw_picture(group), &draw_box(BOX), "a group");

    let mut scene = scene_of(Picture::default());
    scene.layer_mut(scene.root()).unwrap().effects.filters = vec![flood];
    assert_same(&crate::draw(&scene), &draw_box(BOX), "a layer");
}

/// A move inside the picture puts the same content across other tiles and other cached squares. It
/// also rounds places differently, which a resampled pixel can show.
#[test]
fn the_grid_of_squares_leaves_no_seam() {
    for seed in 0..150 {
        let graph = Filter::Graph(Random::new(seed).graph());
        let content = Picture::filled(Rect::new(-30.0, -20.0, 20.0, 25.0), BLUE);
        let place = Vec2::new(70.0, 50.0);

        let draw_with_corner_at = |corner: Vec2| {
            let inner = filtered(
                content.clone(),
                graph.clone(),
                Affine::translate(place - corner),
            );
            let mut scene = scene_of(inner);
            let root = scene.layer_mut(scene.root()).unwrap();
            *root = root.clone().with_affine(Affine::translate(corner));
            crate::draw(&scene)
        };
        let across_four_squares = draw_with_corner_at(Vec2::new(61.0, 43.0));
        let within_one = draw_with_corner_at(Vec2::new(-50.0, -70.0));
        let difference = largest_difference(&across_four_squares, &within_one);
        assert!(difference <= 1, "seed {seed}: {difference}");
    }
}

#[test]
fn wild_numbers_draw_something_or_nothing() {
    for seed in 0..150 {
        let mut random = Random::new(seed);
        random.wildness = 0.2;
        let graph = Filter::Graph(random.graph());

        let picture = filtered(
            Picture::filled(BOX, BLUE),
            graph,
            Affine::translate((70.0, 50.0)),
        );
        assert!(
            draw_picture(picture).iter().all(|pixel| pixel[3] == 255),
            "seed {seed}"
        );
    }
}

/// How many bitmaps are made for a chain of diamonds, which has two to the power of `count` paths.
fn bitmaps_for_diamonds(count: usize, side: impl Fn(usize) -> Primitive) -> usize {
    let mut nodes = vec![Node::new(Primitive::Merge, [Input::Source])];
    for index in 0..count {
        let top = Input::Node(2 * index);
        nodes.push(Node::new(side(index), [top]));
        nodes.push(Node::new(
            Primitive::Merge,
            [top, Input::Node(2 * index + 1)],
        ));
    }

    let mut renderer = Renderer::new();
    renderer.set_cache_budget(0);
    renderer.set_threads(Threads::One);
    redraw(
        &mut renderer,
        &scene_of(box_through(nodes)),
        &mut blank(),
        0,
    )
    .cache_misses
}

#[test]
fn a_graph_costs_by_its_nodes_and_not_by_its_paths() {
    let offset = |_| Primitive::Offset(Vec2::new(1.0, 0.0));
    assert!(bitmaps_for_diamonds(60, offset) < 4 * 60);

    // Each of these asks for its input at another resolution.
    let blur = |index| Primitive::Blur {
        deviation: Vec2::splat(17.0 + 5.0 * index as f64),
        edges: EdgeMode::Transparent,
    };
    assert!(bitmaps_for_diamonds(10, blur) < 1000);
}
