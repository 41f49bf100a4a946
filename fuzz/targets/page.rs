//! Draws markup on a small canvas.

use multiplane::raster::Threads;
use multiplane::{Options, Page, Renderer, STACK_SIZE};

pub fn draw(markup: &str, name: &str) {
    let draw = || {
        let mut options = Options::default();
        (options.width, options.height) = (96, 64);
        let mut renderer = Renderer::new();
        renderer.rasterizer().set_threads(Threads::One);
        let mut page = Page::from_markup(markup, name, &options).ok()?;
        renderer.render(&mut page, 0.0).ok()?;
        renderer.render(&mut page, 0.4).ok()?;
        page.inspect(0.4).ok()
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, || drop(draw()))
            .unwrap();
    });
}
