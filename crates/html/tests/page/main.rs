//! What a page tells of itself, through the public API.

mod area;
mod color_scheme;
mod damage;
mod ignored;
mod nesting;
mod script;
mod selectors;
mod svg_files;
mod target;
mod timeline;

use multiplane_html::{Options, Page, Warning};
use multiplane_raster::{Color, PixelFormat, Renderer, Target};

const SVG: &str = "<svg xmlns='http://www.w3.org/2000/svg' width='40' height='40'>";

const GREEN: [u8; 4] = [0, 128, 0, 255];
const WHITE: [u8; 4] = [255; 4];

/// A folder of files, of which the first is the page.
struct Site {
    folder: tempfile::TempDir,
    page: String,
    options: Options,
}

impl Site {
    fn new(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in files {
            std::fs::write(folder.path().join(name), bytes).unwrap();
        }

        let mut options = Options::default();
        options.width = 100;
        options.height = 100;
        Self {
            folder,
            page: files[0].0.into(),
            options,
        }
    }

    fn of_html(body: &str) -> Self {
        let markup = format!("<!DOCTYPE html><body style='margin: 0'>{body}");
        Self::new(&[("page.html", markup.as_bytes())])
    }

    fn open(&self) -> Page {
        Page::open(self.folder.path().join(&self.page), &self.options).unwrap()
    }

    fn warnings(&self) -> Vec<Warning> {
        let mut page = self.open();
        page.scene_at(0.0).unwrap();
        page.warnings()
    }

    fn pixels(&self) -> Vec<[u8; 4]> {
        draw(&mut self.open(), 0.0, 100)
    }
}

/// The pixels of a column 100 wide, from the top left corner of the viewport.
fn draw(page: &mut Page, time: f64, height: u32) -> Vec<[u8; 4]> {
    let mut pixels = vec![[0; 4]; 100 * height as usize];
    let scene = page.scene_at(time).unwrap();
    let target = Target::new(pixels.as_flattened_mut(), 100, height, PixelFormat::Rgba).unwrap();
    let mut target = target.background(Color::WHITE);
    Renderer::new().render(scene, &mut target).unwrap();
    pixels
}
