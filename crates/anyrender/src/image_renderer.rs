//! Draws frames into buffers.

use std::any::Any;

use anyrender::{ImageRenderer, RegisterResourceError, RenderContext, ResourceId};
use multiplane_raster::{Frame, PixelFormat, Renderer, Target};

use crate::{Error, ScenePainter};

/// Draws into a buffer of premultiplied RGBA, as anyrender_vello_cpu does.
///
/// [`ImageRenderer::render`] cannot know what its buffer holds, so it writes every pixel, if mostly
/// from the cache. [`render_to_target`](Self::render_to_target) can be told, and takes other formats.
#[derive(Debug)]
pub struct MultiplaneImageRenderer {
    painter: ScenePainter,
    rasterizer: Renderer,
    width: u32,
    height: u32,
    error: Option<Error>,
}

impl MultiplaneImageRenderer {
    /// Draws a frame into a target of any size and format. If the target has an
    /// [`age`](Target::age), only what has changed since then is drawn.
    ///
    /// A frame that merely lacks an image or a font is no failure: see [`error`](Self::error).
    pub fn render_to_target(
        &mut self,
        draw: impl FnOnce(&mut ScenePainter),
        target: &mut Target<'_>,
    ) -> Result<Frame, Error> {
        draw(&mut self.painter);
        self.finish_frame(target)
    }

    /// The first thing that went wrong in the last frame.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// The rasterizer, to set its threads or the size of its cache.
    pub fn rasterizer_mut(&mut self) -> &mut Renderer {
        &mut self.rasterizer
    }

    fn finish_frame(&mut self, target: &mut Target<'_>) -> Result<Frame, Error> {
        let recording = self.painter.end_frame();
        let frame = match recording.scene {
            Ok(scene) => self.rasterizer.render(&scene, target).map_err(Error::Frame),
            Err(error) => Err(error),
        };

        match &frame {
            Ok(_) => self.set_error(recording.omission),
            Err(error) => self.set_error(Some(error.clone())),
        }
        frame
    }

    pub(crate) fn set_error(&mut self, error: Option<Error>) {
        // The same fault comes back in every frame.
        if error != self.error
            && let Some(error) = &error
        {
            log::warn!("{error}");
        }
        self.error = error;
    }
}

impl RenderContext for MultiplaneImageRenderer {
    fn try_register_custom_resource(
        &mut self,
        resource: Box<dyn Any>,
    ) -> Result<ResourceId, RegisterResourceError> {
        self.painter.try_register_custom_resource(resource)
    }

    fn unregister_resource(&mut self, id: ResourceId) {
        self.painter.unregister_resource(id);
    }
}

impl ImageRenderer for MultiplaneImageRenderer {
    type ScenePainter<'a> = ScenePainter;

    fn new(width: u32, height: u32) -> Self {
        Self {
            painter: ScenePainter::default(),
            rasterizer: Renderer::new(),
            width,
            height,
            error: None,
        }
    }

    fn resize(&mut self, width: u32, height: u32) {
        self.width = width;
        self.height = height;
    }

    /// Each frame starts empty in any case. The caches stay, since hosts call this for every frame.
    fn reset(&mut self) {}

    fn render_to_vec<F: FnOnce(&mut ScenePainter)>(&mut self, draw: F, bytes: &mut Vec<u8>) {
        // A size that will be refused is not worth its memory.
        if self.width.max(self.height) <= multiplane_raster::MAX_SIDE {
            bytes.resize(4 * self.width as usize * self.height as usize, 0);
        }
        self.render(draw, bytes);
    }

    fn render<F: FnOnce(&mut ScenePainter)>(&mut self, draw: F, bytes: &mut [u8]) {
        match Target::new(
            bytes,
            self.width,
            self.height,
            PixelFormat::RgbaPremultiplied,
        ) {
            // A failure is kept for `error`.
            Ok(mut target) => _ = self.render_to_target(draw, &mut target),
            Err(error) => self.set_error(Some(error.into())),
        }
    }
}
