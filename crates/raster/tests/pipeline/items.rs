//! Content is known by what it is, so a frame that is recorded again costs only what changed in it.

use multiplane_raster::geometry::glam::DMat4;
use multiplane_raster::geometry::perspective;
use multiplane_raster::kurbo::{Affine, Circle, Point, Rect};
use multiplane_raster::*;

use crate::canvas::{Canvas, to_rect};
use crate::random::Random;
use crate::scene_of;

const PAGE: Rect = Rect::new(0.0, 0.0, 400.0, 260.0);

const TILE_WIDTH: f64 = 64.0;
const TILE_HEIGHT: f64 = 32.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Setting {
    Flat,
    InClips,
    Turned,
    Moving,
    InPerspective,
    FadedInPerspective,
}

const SETTINGS: [Setting; 6] = [
    Setting::Flat,
    Setting::InClips,
    Setting::Turned,
    Setting::Moving,
    Setting::InPerspective,
    Setting::FadedInPerspective,
];

#[derive(Clone, Copy)]
struct Item {
    seed: u64,
    center: Point,
}

impl Item {
    fn new(random: &mut Random) -> Self {
        Self {
            seed: random.rng.u64(..),
            center: random.point_in(PAGE.inset(-40.0)),
        }
    }
}

/// What a host records each frame from. No two recordings share anything but their content.
struct Document {
    setting: Setting,
    items: Vec<Item>,
    /// How deep the groups of its items go. With none, no item blends.
    depth: u32,
    has_paper: bool,
    caret: Option<Rect>,
}

impl Document {
    fn new(random: &mut Random, setting: Setting, depth: u32) -> Self {
        Self {
            setting,
            items: (0..20).map(|_| Item::new(random)).collect(),
            depth,
            has_paper: true,
            caret: None,
        }
    }

    fn picture(&self) -> Picture {
        let mut builder = PictureBuilder::new();
        if self.has_paper {
            builder.fill(PAGE, Color::rgb8(250, 245, 230));
        }
        if self.setting == Setting::InClips {
            builder.push_clip(RoundedBox::uniform(PAGE.inset(-5.5), 30.0));
            builder.push_group(Effects::default().with_opacity(0.9));
            builder.push_clip(kurbo::Ellipse::from_rect(PAGE));
        }

        for item in &self.items {
            builder.set_transform(Affine::scale(0.5).then_translate(item.center.to_vec2()));
            Random::new(item.seed).record_item(&mut builder, self.depth);
        }

        builder.set_transform(Affine::IDENTITY);
        if let Some(caret) = self.caret {
            builder.fill(caret, Color::BLACK);
        }
        builder.finish()
    }

    /// The page is on the root layer.
    fn scene(&self) -> Scene {
        let center = PAGE.center();
        let turned = Layer::default().with_affine(Affine::rotate_about(0.2, center));
        let to_center = matrix_from_affine(Affine::translate(center.to_vec2()));
        let tilt = perspective(700.0) * DMat4::from_rotation_y(0.5);
        let tilted = Layer::default().with_transform(to_center * tilt * to_center.inverse());

        let mut scene = scene_of(self.picture());
        *scene.layer_mut(scene.root()).unwrap() = match self.setting {
            Setting::Flat | Setting::InClips => Layer::default(),
            Setting::Turned => turned,
            Setting::Moving => turned.with_moving(true),
            Setting::InPerspective => tilted,
            Setting::FadedInPerspective => {
                tilted.with_effects(Effects::clipped(Circle::new(center, 170.0)).with_opacity(0.7))
            }
        };
        scene
    }

    fn edit(&mut self, random: &mut Random) {
        let index = random.rng.usize(..self.items.len());
        let other = random.rng.usize(..self.items.len());

        match random.rng.u8(..8) {
            0 => self.items[index].seed = random.rng.u64(..),
            1 => self.items[index].center.x += random.pick(&[0.01, 0.3, 1.0]),
            // This can change the bounds of the picture, and how it is cut into parts.
            2 => self.items[index].center = random.point_in(PAGE),
            3 => self.items.insert(index, Item::new(random)),
            4 => drop(self.items.remove(index)),
            5 => self.items.swap(index, other),
            6 => self.caret = None,
            _ => self.caret = Some(Rect::from_origin_size(random.point_in(PAGE), (1.0, 14.0))),
        }
    }
}

fn canvas() -> Canvas {
    Canvas::new(PAGE.width() as u32, PAGE.height() as u32)
}

/// Checks that a frame's damage lies in the tiles at or next to `rect` of the root layer.
#[track_caller]
fn assert_damage_is_near(frame: &Frame, scene: &Scene, rect: Rect, case: Setting) {
    // What a tile reads of a resampled plane is bounded only roughly.
    let reach = match case {
        Setting::Flat | Setting::InClips => 2.0,
        Setting::Turned => 16.0,
        Setting::Moving | Setting::InPerspective | Setting::FadedInPerspective => 40.0,
    };

    let on_canvas = scene.rect_to_canvas(scene.root(), rect).unwrap().unwrap();
    let near = on_canvas.inflate(TILE_WIDTH + reach, TILE_HEIGHT + reach);

    assert!(!frame.damage.is_empty(), "{case:?}");
    for damaged in frame.damage.iter().map(to_rect) {
        assert!(near.contains_rect(damaged), "{case:?}: {damaged:?}");
    }
}

#[test]
fn a_frame_that_is_recorded_again_draws_nothing() {
    for (seed, setting) in (0..12).zip(SETTINGS.into_iter().cycle()) {
        let document = Document::new(&mut Random::new(seed), setting, 1);
        let mut renderer = Renderer::new();
        let mut canvas = canvas();
        canvas.redraw(&mut renderer, &document.scene(), 0);

        for _ in 0..2 {
            let frame = canvas.redraw(&mut renderer, &document.scene(), 1);
            assert_eq!(frame.tiles_drawn, 0, "{setting:?}");
            assert_eq!(frame.cache_misses, 0, "{setting:?}");
            assert_eq!(frame.damage, [], "{setting:?}");
        }
    }
}

#[test]
fn one_changed_item_costs_only_the_tiles_and_pages_near_it() {
    for setting in SETTINGS {
        let mut document = Document::new(&mut Random::new(1), setting, 0);
        let mut renderer = Renderer::new();
        let mut canvas = canvas();
        let first = canvas.redraw(&mut renderer, &document.scene(), 0);

        // It comes, grows and goes.
        let caret = Rect::new(210.0, 105.0, 211.0, 119.0);
        for state in [Some(caret), Some(caret.inflate(1.0, 0.0)), None] {
            document.caret = state;
            let scene = document.scene();
            let frame = canvas.redraw(&mut renderer, &scene, 1);

            canvas.assert_same(&canvas.fresh(&scene), format_args!("{setting:?}"));
            assert_damage_is_near(&frame, &scene, caret, setting);
            assert!(
                frame.cache_misses <= first.cache_misses / 3,
                "{setting:?}: {} misses, and {} at first",
                frame.cache_misses,
                first.cache_misses
            );
        }
    }
}

/// Draws frames into several buffers in turn, and checks each frame and its damage.
fn check_frames(
    buffers: usize,
    frames: usize,
    case: impl std::fmt::Debug,
    mut next_scene: impl FnMut() -> Scene,
) {
    let mut renderer = Renderer::new();
    let mut canvases = vec![canvas(); buffers];
    let mut screen = canvas();

    for index in 0..frames {
        let scene = next_scene();
        let age = if index < buffers { 0 } else { buffers as u32 };
        let canvas = &mut canvases[index % buffers];
        let frame = canvas.redraw(&mut renderer, &scene, age);

        let case = format!("{case:?}, frame {index}");
        canvas.assert_same(&canvas.fresh(&scene), &case);
        canvas.assert_damage_covers(&screen, &frame, &case);
        screen = canvas.clone();
    }
}

#[test]
fn each_redraw_after_an_edit_of_one_item_equals_a_fresh_render() {
    for seed in 0..18 {
        let mut random = Random::new(seed);
        let setting = SETTINGS[seed as usize % SETTINGS.len()];
        let mut document = Document::new(&mut random, setting, 1);
        document.has_paper = random.rng.bool();

        let buffers = 1 + seed as usize / SETTINGS.len();
        check_frames(buffers, 12, (seed, setting), || {
            document.edit(&mut random);
            document.scene()
        });
    }
}

#[test]
fn a_tile_that_changes_back_is_presented_even_if_the_buffer_still_holds_it() {
    let caret = Rect::new(70.0, 40.0, 71.0, 54.0);
    let [with, without] = [Color::BLACK, Color::WHITE].map(|color| Picture::filled(caret, color));

    let mut renderer = Renderer::new();
    let mut front = canvas();
    let mut back = canvas();
    front.redraw(&mut renderer, &scene_of(with.clone()), 0);
    back.redraw(&mut renderer, &scene_of(without), 0);

    let frame = front.redraw(&mut renderer, &scene_of(with), 2);
    let damage: Vec<Rect> = frame.damage.iter().map(to_rect).collect();
    assert_eq!(frame.tiles_drawn, 0);
    assert_eq!(damage, [Rect::new(64.0, 32.0, 128.0, 64.0)]);
}

/// A surface, and the same pixels kept by hand.
struct Mirrored {
    surface: Surface,
    bytes: Vec<u8>,
}

impl Mirrored {
    const WIDTH: u32 = 300;
    const HEIGHT: u32 = 200;

    fn new(random: &mut Random) -> Self {
        let bytes = random.bytes(4 * Self::WIDTH * Self::HEIGHT);
        Self {
            surface: Surface::new(Self::image_of(&bytes)),
            bytes,
        }
    }

    fn image_of(bytes: &[u8]) -> Image {
        Image::new(bytes, Self::WIDTH, Self::HEIGHT, PixelFormat::Rgba).unwrap()
    }

    fn update(&mut self, random: &mut Random) {
        let largest = random.pick(&[3, 3, 20, 150]);
        let width = random.rng.u32(1..largest);
        let height = random.rng.u32(1..largest);
        let x = random.rng.u32(..=Self::WIDTH - width);
        let y = random.rng.u32(..=Self::HEIGHT - height);

        let bytes = random.bytes(4 * width * height);
        let patch = Image::new(&bytes, width, height, PixelFormat::Rgba).unwrap();
        self.surface.update(x, y, &patch).unwrap();

        for (y, row) in (y..).zip(bytes.chunks(4 * width as usize)) {
            let start = 4 * (y * Self::WIDTH + x) as usize;
            self.bytes[start..][..row.len()].copy_from_slice(row);
        }
    }
}

#[test]
fn a_surface_shows_all_of_many_updates() {
    let mut tilted = DMat4::from_rotation_y(0.4);
    tilted.x_axis.w = 0.001;
    let transforms = [
        DMat4::IDENTITY,
        matrix_from_affine(Affine::scale(1.3)),
        matrix_from_affine(Affine::scale(0.3)),
        matrix_from_affine(Affine::rotate(0.3).then_scale(0.4)),
        tilted,
    ];

    for (seed, transform) in (0..).zip(transforms) {
        let mut random = Random::new(seed);
        let mut mirrored = Mirrored::new(&mut random);
        let placed = |image: Image| {
            let mut scene = scene_of(image.into());
            scene.layer_mut(scene.root()).unwrap().transform = transform;
            scene
        };
        let first = mirrored.surface.image();
        let first_drawn = canvas().fresh(&placed(first.clone()));

        check_frames(1 + seed as usize % 3, 14, seed, || {
            for _ in 0..random.pick(&[1, 1, 1, 60]) {
                mirrored.update(&mut random);
            }
            placed(mirrored.surface.image())
        });

        let by_hand = canvas().fresh(&placed(Mirrored::image_of(&mirrored.bytes)));
        let updated = canvas().fresh(&placed(mirrored.surface.image()));
        updated.assert_same(&by_hand, seed);
        canvas()
            .fresh(&placed(first))
            .assert_same(&first_drawn, seed);
    }
}
