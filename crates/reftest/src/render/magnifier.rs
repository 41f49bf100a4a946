//! Small parts of a scene, drawn larger.
//!
//! The layout is that of the scene's own picture, so boxes lie on the same pixels. Only the
//! rasterizer's scale is raised.

use multiplane::raster::{self, Color, PixelFormat, PixelRect, Target};
use multiplane::{CancelToken, Page};

use super::{DrawError, html};
use crate::request::Request;

pub(crate) struct Magnifier {
    page: Page,
    time: f64,
    background: Color,
    rasterizer: raster::Renderer,
}

impl Magnifier {
    pub(super) fn new(request: &Request, cancel: CancelToken) -> Result<Self, DrawError> {
        let page = html::load(request, cancel)?;
        let still = html::still(request, html::Threads::One)?;

        let mut rasterizer = raster::Renderer::new();
        rasterizer.set_threads(still.threads);

        Ok(Self {
            time: still.times[0].seconds(&page)?,
            page,
            background: still.framing.background,
            rasterizer,
        })
    }

    /// A part of the viewport's picture, with `zoom` by `zoom` premultiplied pixels for each of its own.
    pub(crate) fn draw(&mut self, part: PixelRect, zoom: u32) -> Option<Vec<[u8; 4]>> {
        let width = part.width * zoom;
        let height = part.height * zoom;
        let left = i32::try_from(part.x * zoom).ok()?;
        let top = i32::try_from(part.y * zoom).ok()?;
        let scale = self.page.options().scale * f64::from(zoom);

        let mut pixels = vec![[0; 4]; width as usize * height as usize];
        let format = PixelFormat::RgbaPremultiplied;
        let mut target = Target::new(pixels.as_flattened_mut(), width, height, format)
            .ok()?
            .origin(left, top)
            .scale(scale)
            .background(self.background);

        let meter = self.page.meter();
        let scene = self.page.scene_at(self.time).ok()?;
        self.rasterizer
            .render_metered(scene, &mut target, &meter)
            .ok()?;
        Some(pixels)
    }
}
