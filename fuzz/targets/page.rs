//! Draws markup on a small canvas.

use multiplane::raster::Threads;
use multiplane::{Options, Page, Renderer};

pub fn draw(markup: &str, name: &str) {
    let mut options = Options::default();
    options.width = 96;
    options.height = 64;

    let mut renderer = Renderer::new();
    renderer.rasterizer().set_threads(Threads::One);

    let Ok(mut page) = Page::from_markup(markup, name, &options) else {
        return;
    };
    for time in [0.0, 0.4] {
        _ = renderer.render(&mut page, time);
    }
    _ = page.inspect(0.4);
}
