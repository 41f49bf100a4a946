//! The milliseconds that each stage takes on one thread, for animated scenes at 1920×1080.
//!
//! `cargo bench --package multiplane --bench stages -- /path/to/*.html`

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use multiplane::raster::{Color, PixelFormat, Renderer, Target};
use multiplane::{Compression, Options, Page, Picture};

const SIZE: [u32; 2] = [1920, 1080];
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

fn timed<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (black_box(job()), start.elapsed().as_secs_f64() * 1000.0)
}

fn stages(path: &str) -> Result<[f64; 8], Box<dyn Error>> {
    let mut options = Options::default();
    [options.width, options.height] = SIZE;
    let (page, parse) = timed(|| Page::open(path, &options));
    let mut page = page?;
    let (_, layout) = timed(|| page.scene_at(0.0).is_ok());
    let (scene, animate) = timed(|| page.scene_at(1.0));
    let (scene, mut renderer) = (scene?, Renderer::new());
    let mut bytes = vec![1; (SIZE[0] * SIZE[1] * 4) as usize];
    let (_, floor) = timed(|| black_box(&mut bytes).fill(2));
    let mut frame = |age| {
        let target = Target::new(&mut bytes, SIZE[0], SIZE[1], PixelFormat::Rgba)?;
        let (frame, time) =
            timed(|| renderer.render(scene, &mut target.background(Color::WHITE).age(age)));
        frame.map(|_| time)
    };
    // The first frame paints pages, the second finds them, and the third finds no tile damaged.
    let (cold, warm, undamaged) = (frame(0)?, frame(0)?, frame(1)?);
    let picture = Picture::from_rgba(SIZE[0], SIZE[1], bytes).ok_or("a picture of another size")?;
    let (_, encode) = timed(|| picture.to_png(Compression::Fast));
    Ok([
        parse,
        layout,
        animate,
        undamaged,
        (cold - warm).max(0.0),
        warm - undamaged,
        encode,
        floor,
    ])
}

fn main() -> Result<(), Box<dyn Error>> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()?;
    println!(
        "| scene | {} |\n|{}",
        STAGES.join(" | "),
        " --- |".repeat(STAGES.len() + 1)
    );
    for path in std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with("--"))
    {
        let runs = (0..9)
            .map(|_| stages(&path))
            .collect::<Result<Vec<_>, _>>()?;
        let median = |stage: usize| {
            let mut times: Vec<_> = runs.iter().map(|run| run[stage]).collect();
            times.sort_by(f64::total_cmp);
            format!("{:.2}", times[times.len() / 2])
        };
        let name = std::path::Path::new(&path)
            .file_stem()
            .unwrap_or_default()
            .display();
        println!(
            "| {name} | {} |",
            (0..STAGES.len())
                .map(median)
                .collect::<Vec<_>>()
                .join(" | ")
        );
    }
    Ok(())
}
