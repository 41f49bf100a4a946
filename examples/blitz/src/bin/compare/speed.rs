//! Times both backends in turn, on the same frames.
//!
//! A time covers Blitz's walk of the page, the recording and the drawing into a buffer. Style and
//! layout are left out, and so is presenting. Both backends use their default threads.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyrender::{ImageRenderer, NullImageRenderer};
use anyrender_vello_cpu::VelloCpuImageRenderer;
use multiplane_anyrender::MultiplaneImageRenderer;
use multiplane_anyrender::raster::{PixelFormat, Target};
use multiplane_blitz::Outcome;

use crate::page::{HEIGHT, Page, WIDTH};

/// Each figure is the median of this many frames.
const ROUNDS: usize = 15;

/// Each page gets a field, so that it has a caret.
const FIELD: &str = r#"<input id="timed-field" value="Text"
    style="position: absolute; top: 300px; left: 900px; z-index: 9999; transition: none">"#;

/// How far a scroll moves the page, in pixels.
const SCROLL_STEP: f64 = 20.0;

/// One backend, and the buffer that it draws into.
struct Backend<R> {
    renderer: R,
    pixels: Vec<u8>,
    milliseconds: Vec<f64>,
}

impl<R: ImageRenderer> Backend<R> {
    fn new() -> Self {
        Self {
            renderer: R::new(WIDTH, HEIGHT),
            pixels: vec![0; (4 * WIDTH * HEIGHT) as usize],
            milliseconds: Vec::new(),
        }
    }

    fn time(&mut self, draw: impl FnOnce(&mut R, &mut [u8])) {
        let start = Instant::now();
        draw(&mut self.renderer, &mut self.pixels);
        self.milliseconds
            .push(start.elapsed().as_secs_f64() * 1000.0);
    }

    fn take_median(&mut self) -> f64 {
        let mut times = std::mem::take(&mut self.milliseconds);
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }
}

struct Race {
    page: Page,
    ours: Backend<MultiplaneImageRenderer>,
    theirs: Backend<VelloCpuImageRenderer>,
}

impl Race {
    /// Times frames that each follow `prepare`, and prints the medians and their ratio.
    fn run(&mut self, age: u32, mut prepare: impl FnMut(&mut Self, usize)) {
        for round in 0..ROUNDS {
            prepare(self, round);

            // As in a window, ours is told what its buffer holds.
            self.ours.time(|renderer, pixels| {
                let target = Target::new(pixels, WIDTH, HEIGHT, PixelFormat::RgbaPremultiplied);
                let mut target = target.expect("the buffer has this size").age(age);
                let frame = renderer.render_to_target(|scene| self.page.paint(scene), &mut target);
                frame.expect("the page can be drawn");
            });
            self.theirs.time(|renderer, pixels| {
                renderer.reset();
                renderer.render(|scene| self.page.paint(scene), pixels);
            });
        }

        let ours = self.ours.take_median();
        let theirs = self.theirs.take_median();
        print!(" {ours:.2} / {theirs:.2} = {:.1}x |", theirs / ours);
    }
}

pub fn report(paths: &[PathBuf]) -> Outcome {
    println!(
        "Milliseconds at {WIDTH}x{HEIGHT}, ours / theirs, and how many times as fast ours is\n"
    );
    println!("| Page | Blitz alone | First frame | Caret | Caret, in an unknown buffer | Scroll |");
    println!("| --- | --- | --- | --- | --- | --- |");

    for path in paths {
        report_on(path)?;
    }
    Ok(())
}

fn report_on(path: &Path) -> Outcome {
    let mut page = Page::load(path, FIELD)?;
    let field = page.document.get_element_by_id("timed-field");
    let field = field.ok_or("the page swallows markup at its end")?;
    page.document.set_focus_to(field);
    page.document.resolve(0.0);

    // No backend can be quicker than one that ignores its commands.
    let mut idle = Backend::<NullImageRenderer>::new();
    for _ in 0..ROUNDS {
        idle.time(|_, _| page.paint(&mut anyrender::NullScenePainter));
    }

    let mut race = Race {
        page,
        ours: Backend::new(),
        theirs: Backend::new(),
    };

    // Blitz's caret does not blink by itself.
    let blink = |race: &mut Race, round: usize| {
        let document = &mut race.page.document;
        let color = ["transparent", "black"][round % 2];
        document
            .mutate()
            .set_style_property(field, "caret-color", color);
        document.resolve(0.0);
    };

    print!("| {} |", path.file_name().unwrap_or_default().display());
    print!(" {:.2} |", idle.take_median());
    race.run(0, |race, _| {
        race.ours.renderer = ImageRenderer::new(WIDTH, HEIGHT);
        race.theirs.renderer = ImageRenderer::new(WIDTH, HEIGHT);
    });
    race.run(1, blink);
    race.run(0, blink);
    race.run(1, |race, round| {
        // It is set outright, since a short page would refuse to scroll.
        let y = SCROLL_STEP * (round + 1) as f64;
        race.page
            .document
            .set_viewport_scroll(blitz_dom::Point { x: 0.0, y });
    });
    println!();
    Ok(())
}
