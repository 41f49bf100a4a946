//! The `Scene` API. The fuzzer's bytes make each choice of the tests' random scenes.
#![no_main]

extern crate self as fastrand;

#[path = "../../crates/raster/tests/pipeline/random/mod.rs"]
#[expect(
    dead_code,
    unused_imports,
    reason = "only the scenes with every kind of content are used"
)]
mod random;
#[path = "../../crates/raster/tests/pipeline/ray_caster.rs"]
#[expect(dead_code, reason = "`random` names its types")]
mod ray_caster;

use std::ops::{Bound, RangeBounds};

use multiplane_raster::kurbo::Point;
use multiplane_raster::{Error, Layer, PixelFormat, Renderer, Target, Threads};

const WIDTH: u32 = 100;
const HEIGHT: u32 = 70;

/// Stands in for `fastrand::Rng`.
struct Rng(std::vec::IntoIter<u8>);

impl Rng {
    fn with_seed(seed: u64) -> Self {
        Self(Vec::from(seed.to_le_bytes()).into_iter())
    }

    fn byte(&mut self) -> u8 {
        self.0.next().unwrap_or(u8::MAX)
    }

    fn below<T: Copy + Into<usize>>(&mut self, range: impl RangeBounds<T>) -> usize {
        let side = |bound: Bound<&T>, open| match bound {
            Bound::Included(&side) | Bound::Excluded(&side) => side.into(),
            Bound::Unbounded => open,
        };
        let start = side(range.start_bound(), 0);
        let end = side(range.end_bound(), 256);
        start + usize::from(self.byte()) % (end - start)
    }

    fn usize(&mut self, range: impl RangeBounds<usize>) -> usize {
        self.below(range)
    }

    fn u8(&mut self, range: impl RangeBounds<u8>) -> u8 {
        self.below(range) as u8
    }

    fn fill(&mut self, bytes: &mut [u8]) {
        bytes.fill_with(|| self.byte());
    }

    fn bool(&mut self) -> bool {
        self.byte() < 128
    }

    fn f64(&mut self) -> f64 {
        f64::from(self.byte()) / 256.0
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut random = random::Random {
        rng: Rng(Vec::from(bytes).into_iter()),
        wildness: 0.03,
        blends: true,
    };
    let (mut scene, _) = random.scene();

    let mut renderer = Renderer::new();
    renderer.set_threads(Threads::One);
    let mut pixels = vec![0; (WIDTH * HEIGHT * 4) as usize];
    let mut target = Target::new(&mut pixels, WIDTH, HEIGHT, PixelFormat::Rgba).unwrap();

    // A layer that is refused is reset, so that the rest of the scene is still drawn.
    while let Err(Error::NotFinite(id)) = renderer.render(&scene, &mut target) {
        *scene.layer_mut(id).unwrap() = Layer::default();
    }

    let x = random.number(0.0..WIDTH.into());
    let y = random.number(0.0..HEIGHT.into());
    scene.hit_test(Point::new(x, y)).unwrap();
});
