//! The milliseconds that each stage takes on one thread, for animated scenes at 1920×1080.
//!
//! `cargo bench --package multiplane --bench stages -- /path/to/*.html`

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use multiplane::raster::{Color, PixelFormat, Renderer, Target};
use multiplane::{Compression, Options, Page, Picture};

const WIDTH: u32 = 1920;
const HEIGHT: u32 = 1080;
const RUNS: usize = 9;

const STAGES: [&str; 8] = [
    "parse, match",
    "style, layout",
    "animate",
    "project, bin",
    "paint",
    "order, sample, composite",
    "encode",
    "floor",
];

/// A time for each of [`STAGES`].
type Milliseconds = [f64; STAGES.len()];

fn timed<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(job());
    (result, start.elapsed().as_secs_f64() * 1000.0)
}

fn measure(path: &Path) -> Result<Milliseconds, Box<dyn Error>> {
    let mut options = Options::default();
    options.width = WIDTH;
    options.height = HEIGHT;

    let (page, parse) = timed(|| Page::open(path, &options));
    let mut page = page?;
    let (_, layout) = timed(|| page.scene_at(0.0).is_ok());
    let (scene, animate) = timed(|| page.scene_at(1.0));
    let scene = scene?;

    // Nothing can be faster than writing each byte once.
    let mut bytes = vec![1; (WIDTH * HEIGHT * 4) as usize];
    let (_, floor) = timed(|| black_box(&mut bytes).fill(2));

    let mut renderer = Renderer::new();
    let mut frame = |age| {
        let target = Target::new(&mut bytes, WIDTH, HEIGHT, PixelFormat::Rgba)?;
        let mut target = target.background(Color::WHITE).age(age);
        let (frame, time) = timed(|| renderer.render(scene, &mut target));
        frame.map(|_| time)
    };
    // The first frame paints pages, the second finds them, and the third finds no tile damaged.
    let cold = frame(0)?;
    let warm = frame(0)?;
    let undamaged = frame(1)?;
    let paint = (cold - warm).max(0.0);
    let composite = warm - undamaged;

    let picture = Picture::from_rgba(WIDTH, HEIGHT, bytes).ok_or("a picture of another size")?;
    let (_, encode) = timed(|| picture.to_png(Compression::Fast));

    Ok([
        parse, layout, animate, undamaged, paint, composite, encode, floor,
    ])
}

fn median(runs: &[Milliseconds], stage: usize) -> f64 {
    let mut times: Vec<f64> = runs.iter().map(|run| run[stage]).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn main() -> Result<(), Box<dyn Error>> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()?;

    println!("| scene | {} |", STAGES.join(" | "));
    println!("|{}", " --- |".repeat(STAGES.len() + 1));

    for argument in std::env::args().skip(1) {
        // Cargo adds `--bench`.
        if argument.starts_with("--") {
            continue;
        }
        let path = Path::new(&argument);

        let mut runs = Vec::new();
        for _ in 0..RUNS {
            runs.push(measure(path)?);
        }

        print!("| {} |", path.file_stem().unwrap_or_default().display());
        for stage in 0..STAGES.len() {
            print!(" {:.2} |", median(&runs, stage));
        }
        println!();
    }
    Ok(())
}
