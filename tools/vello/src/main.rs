//! Times multiplane-raster beside vello_cpu, on the same drawing commands at 1920×1080.
//!
//! `cargo run --release --manifest-path tools/vello/Cargo.toml`

mod commands;
mod ours;
mod scenes;
mod theirs;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Parser;

use commands::{Drawing, HEIGHT, WIDTH};
use ours::Ours;
use theirs::Theirs;

/// How many frames a scroll lasts. Its time is their mean, so it includes painting what comes into view.
const SCROLL_FRAMES: u32 = 10;

/// Times multiplane-raster beside vello_cpu.
#[derive(Parser)]
struct Arguments {
    /// The scenes to time, if not all.
    scenes: Vec<String>,
    /// The numbers of threads.
    #[arg(long, value_delimiter = ',', default_value = "1,2")]
    threads: Vec<u16>,
    /// How often each thing is timed. The best time counts.
    #[arg(long, default_value_t = 9)]
    runs: u32,
    /// Another seed gives other scenes of the same kinds.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Times only first frames.
    #[arg(long)]
    first_frames: bool,
    /// Writes both renderers' pictures into this folder.
    #[arg(long)]
    pictures: Option<PathBuf>,
}

/// The best times so far, in milliseconds.
#[derive(Clone, Copy)]
struct Times {
    ours: f64,
    theirs: f64,
}

impl Times {
    const NONE: Self = Self {
        ours: f64::INFINITY,
        theirs: f64::INFINITY,
    };

    fn lead(self) -> f64 {
        self.theirs / self.ours
    }
}

/// Runs `work`, and lowers `best` to its time if that is less.
fn time<T>(best: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *best = best.min(start.elapsed().as_secs_f64() * 1000.0);
    result
}

/// Both renderers with one scene. They take turns, so that a busy moment slows them alike.
struct Race<'a> {
    ours: Ours<'a>,
    theirs: Theirs<'a>,
    runs: u32,
}

impl<'a> Race<'a> {
    fn new(drawing: &'a Drawing, threads: u16, runs: u32) -> Result<Self, Box<dyn Error>> {
        Ok(Self {
            ours: Ours::new(drawing, threads)?,
            theirs: Theirs::new(drawing, threads),
            runs,
        })
    }

    /// Recording and drawing, with nothing cached.
    fn first_frame(&mut self) -> Result<Times, Box<dyn Error>> {
        let mut times = Times::NONE;
        for _ in 0..self.runs {
            self.ours.forget()?;
            self.theirs.forget();
            time(&mut times.ours, || self.ours.draw(false))?;
            time(&mut times.theirs, || self.theirs.draw(false, 0.0));
        }
        Ok(times)
    }

    /// Recording the whole frame again and drawing it, as a caret blinks.
    fn caret(&mut self) -> Result<Times, Box<dyn Error>> {
        let mut times = Times::NONE;
        for run in 0..self.runs {
            let has_caret = run % 2 == 0;
            time(&mut times.ours, || self.ours.draw(has_caret))?;
            time(&mut times.theirs, || self.theirs.draw(has_caret, 0.0));
        }
        Ok(times)
    }

    /// One frame of a scroll by `step` pixels a frame. We keep the picture, and vello_cpu cannot.
    fn scroll(&mut self, step: f64) -> Result<Times, Box<dyn Error>> {
        let mut times = Times::NONE;
        for _ in 0..self.runs.div_ceil(3) {
            self.ours.forget()?;
            self.ours.scroll_to(step)?;
            self.ours.draw(false)?;

            let mut places = (2..SCROLL_FRAMES + 2).map(|frame| step * f64::from(frame));
            time(&mut times.ours, || {
                places.try_for_each(|y| self.ours.scroll_to(y))
            })?;
            time(&mut times.theirs, || self.theirs.draw(false, step));
        }

        times.ours /= f64::from(SCROLL_FRAMES);
        Ok(times)
    }

    fn write_pictures(&self, folder: &Path, name: &str) -> Result<(), Box<dyn Error>> {
        std::fs::create_dir_all(folder)?;
        let theirs = self.theirs.pixmap.data_as_u8_slice();

        for (maker, pixels) in [("ours", self.ours.pixels.as_slice()), ("theirs", theirs)] {
            let file = std::fs::File::create(folder.join(format!("{name}-{maker}.png")))?;
            let mut encoder = png::Encoder::new(file, WIDTH.into(), HEIGHT.into());
            encoder.set_color(png::ColorType::Rgba);
            encoder.write_header()?.write_image_data(pixels)?;
        }
        Ok(())
    }
}

fn geometric_mean(values: &[f64]) -> f64 {
    let logarithms: f64 = values.iter().map(|value| value.ln()).sum();
    (logarithms / values.len() as f64).exp()
}

fn print_table(arguments: &Arguments, threads: u16) -> Result<(), Box<dyn Error>> {
    println!("\nThreads: {threads}. Times in ms, each with how many times as fast as vello_cpu.\n");
    println!("| Scene | vello_cpu | First frame | Caret | Scroll by 7 px | Scroll by 7.3 px |");
    println!("| --- | --- | --- | --- | --- | --- |");

    let mut leads = [const { Vec::new() }; 4];
    for (name, scene) in scenes::SCENES {
        if !arguments.scenes.is_empty() && !arguments.scenes.iter().any(|chosen| chosen == name) {
            continue;
        }

        let drawing = scenes::build(scene, arguments.seed);
        let mut race = Race::new(&drawing, threads, arguments.runs)?;
        let mut row = vec![race.first_frame()?];
        if let Some(folder) = &arguments.pictures {
            race.write_pictures(folder, name)?;
        }
        if !arguments.first_frames {
            row.extend([race.caret()?, race.scroll(7.0)?, race.scroll(7.3)?]);
        }

        print!("| {name} | {:.1} |", row[0].theirs);
        for (times, leads) in row.iter().zip(&mut leads) {
            print!(" {:.2} ({:.2}×) |", times.ours, times.lead());
            leads.push(times.lead());
        }
        println!();
    }

    print!("| Geometric mean | |");
    for leads in leads.iter().filter(|leads| !leads.is_empty()) {
        print!(" {:.2}× |", geometric_mean(leads));
    }
    println!();
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    for &threads in &arguments.threads {
        print_table(&arguments, threads)?;
    }
    Ok(())
}
