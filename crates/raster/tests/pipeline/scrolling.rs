//! Content that moves by whole pixels is copied, and the copies are what painting would give.

use multiplane_raster::kurbo::{Affine, Point, Rect, Vec2};
use multiplane_raster::*;

use crate::canvas::Canvas;
use crate::random::Random;

/// Large enough that a still picture is worth keeping.
const WIDTH: u32 = 270;
const HEIGHT: u32 = 150;

const PAGE: Rect = Rect::new(0.0, 0.0, 330.0, 260.0);

/// Some are whole tiles, most are not, and one comes back.
const SCROLLS: [[u32; 2]; 7] = [[0, 0], [0, 7], [0, 8], [3, 40], [3, 72], [50, 101], [0, 7]];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Behind {
    Nothing,
    /// Two colours, so that some tiles have one of them and some have both.
    Panels,
    Gradient,
}

#[derive(Clone, Copy, Debug)]
struct Case {
    seed: u64,
    is_moving: bool,
    scale: u32,
    behind: Behind,
    /// Whether the layer's transform moves it, and not its parent's scroll.
    by_transform: bool,
}

impl Case {
    fn all(behind: Behind) -> impl Iterator<Item = Self> {
        (0..8).map(move |seed| Self {
            seed,
            is_moving: seed & 1 != 0,
            scale: if seed & 2 != 0 { 2 } else { 1 },
            behind,
            by_transform: seed & 4 != 0,
        })
    }

    fn canvas(&self, width: u32, height: u32) -> Canvas {
        Canvas {
            scale: self.scale.into(),
            ..Canvas::new(width, height)
        }
    }

    fn page(&self) -> Picture {
        let mut random = Random::new(self.seed + 8 * self.behind as u64);
        let mut builder = PictureBuilder::new();
        if random.rng.bool() {
            builder.fill(PAGE, random.color());
        }

        for _ in 0..24 {
            builder.set_transform(Affine::translate(random.point_in(PAGE).to_vec2()));
            random.record_item(&mut builder, 1);
        }
        builder.finish()
    }

    fn backdrop(&self) -> Picture {
        let mut builder = PictureBuilder::new();
        match self.behind {
            Behind::Nothing => {}
            Behind::Panels => {
                builder.fill(PAGE, Color::rgb8(250, 240, 200));
                builder.fill(Rect::new(0.0, 0.0, 90.0, 70.0), Color::rgb8(20, 60, 90));
            }
            Behind::Gradient => {
                let kind = GradientKind::Linear(Point::ZERO, Point::new(200.0, 90.0));
                let stops = [(0.0, Color::rgb8(200, 0, 0)), (1.0, Color::rgb8(0, 0, 200))];
                builder.fill(PAGE, Gradient::new(kind, stops));
            }
        }
        builder.finish()
    }

    /// The page, moved up and left by so many pixels.
    fn scene(&self, page: &Picture, [x, y]: [u32; 2]) -> Scene {
        let mut scene = crate::scene_of(self.backdrop());
        let scroller = scene.add_layer(scene.root()).unwrap();
        let content = scene.add_layer(scroller).unwrap();
        scene.add_picture(content, page.clone()).unwrap();

        let offset = Vec2::new(x.into(), y.into()) / f64::from(self.scale);
        let mut layer = Layer::default().with_moving(self.is_moving);
        if self.by_transform {
            layer = layer.with_affine(Affine::translate(-offset));
        } else {
            scene.layer_mut(scroller).unwrap().scroll = offset;
        }

        *scene.layer_mut(content).unwrap() = layer;
        scene
    }
}

#[test]
fn each_frame_of_a_scroll_equals_a_fresh_render() {
    let backdrops = [Behind::Nothing, Behind::Panels, Behind::Gradient];

    for case in backdrops.into_iter().flat_map(Case::all) {
        let page = case.page();
        let mut renderer = Renderer::new();
        let mut canvas = case.canvas(WIDTH, HEIGHT);

        for scroll in SCROLLS {
            let scene = case.scene(&page, scroll);
            canvas.redraw(&mut renderer, &scene, 1);
            canvas.assert_same(&canvas.fresh(&scene), format_args!("{case:?}, {scroll:?}"));
        }
    }
}

#[test]
fn each_frame_of_a_scroll_is_the_unmoved_picture_shifted() {
    for case in Case::all(Behind::Nothing) {
        let page = case.page();
        let larger = case.canvas(WIDTH + 50, HEIGHT + 101);
        let unmoved = larger.fresh(&case.scene(&page, [0, 0]));

        let mut renderer = Renderer::new();
        let mut canvas = case.canvas(WIDTH, HEIGHT);
        for scroll @ [left, top] in SCROLLS {
            canvas.redraw(&mut renderer, &case.scene(&page, scroll), 1);

            let shifted = canvas.places().map(|(x, y)| unmoved.at(left + x, top + y));
            let expected = Canvas {
                pixels: shifted.collect(),
                ..canvas
            };
            canvas.assert_same(&expected, format_args!("{case:?}, {scroll:?}"));
        }
    }
}

#[test]
fn a_scroll_paints_only_what_comes_into_view() {
    const FRAMES: u32 = 20;

    // Boxes of one colour need nothing from the cache, so each miss is a piece of the page.
    let mut random = Random::new(0);
    let mut builder = PictureBuilder::new();
    for _ in 0..400 {
        let center = random.point_in(Rect::new(0.0, 0.0, 500.0, 600.0));
        builder.fill(kurbo::Circle::new(center, 25.0), random.color());
    }
    let page = builder.finish();

    for case in Case::all(Behind::Nothing) {
        let mut renderer = Renderer::new();
        let mut canvas = case.canvas(500, 400);
        let mut misses = |frame: u32| {
            let scene = case.scene(&page, [0, 7 * frame]);
            canvas.redraw(&mut renderer, &scene, 1).cache_misses
        };

        // A still page is kept once it has been seen twice.
        let whole_view = misses(0) + misses(1);
        let onward: usize = (2..FRAMES).map(&mut misses).sum();
        let back: usize = (1..FRAMES).rev().map(&mut misses).sum();

        assert!(whole_view > 0, "{case:?} keeps nothing");
        assert!(onward <= whole_view / 2, "{case:?}: {onward}, {whole_view}");
        assert_eq!(back, 0, "{case:?}");
    }
}
