//! Draws frames into a window, through softbuffer.

use std::any::Any;
use std::num::NonZeroU32;
use std::sync::Arc;

use anyrender::{
    ImageRenderer, RegisterResourceError, RenderContext, RendererConfig, ResourceId, WindowHandle,
    WindowRenderer,
};
use multiplane_raster::{Color, Frame, PixelRect, Renderer, Target};
use softbuffer::{Context, SoftBufferError, Surface};

use crate::{Error, MultiplaneImageRenderer, ScenePainter, brush};

type Window = Arc<dyn WindowHandle>;

/// Draws straight into a window's own buffers, and presents only the rectangles that changed.
pub struct MultiplaneWindowRenderer {
    renderer: MultiplaneImageRenderer,
    /// There is none while the window is suspended.
    surface: Option<Surface<Window, Window>>,
    width: u32,
    height: u32,
    background: Color,
    presents_whole_frames: bool,
    /// The window system and the rasterizer count the same frames only as far back as this.
    presented_in_a_row: u32,
    last_frame: Option<Frame>,
}

impl std::fmt::Debug for MultiplaneWindowRenderer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("MultiplaneWindowRenderer")
            .finish_non_exhaustive()
    }
}

impl Default for MultiplaneWindowRenderer {
    fn default() -> Self {
        Self::new()
    }
}

impl MultiplaneWindowRenderer {
    /// A renderer with a white background, which has no window until it is resumed.
    pub fn new() -> Self {
        Self::with_config(RendererConfig::new())
    }

    /// The same, with another base colour. softbuffer's windows are opaque in any alpha mode.
    pub fn with_config(config: RendererConfig) -> Self {
        Self {
            renderer: MultiplaneImageRenderer::new(0, 0),
            surface: None,
            width: 0,
            height: 0,
            background: brush::color(config.base_color.unwrap_or(peniko::Color::WHITE)),
            presents_whole_frames: false,
            presented_in_a_row: 0,
            last_frame: None,
        }
    }

    /// Sets whether all of each frame is presented, though only what changed is drawn.
    ///
    /// X11 without a compositor loses what another window covers, and anyrender does not say when.
    /// A frame in which nothing changed is taken to be such a loss, and is presented whole. Set
    /// this if the window may be uncovered during an animation.
    pub fn set_presents_whole_frames(&mut self, is_whole: bool) {
        self.presents_whole_frames = is_whole;
    }

    /// What the last frame drew, if it was presented.
    pub fn last_frame(&self) -> Option<&Frame> {
        self.last_frame.as_ref()
    }

    /// The first thing that went wrong in the last frame, or in resuming.
    pub fn error(&self) -> Option<&Error> {
        self.renderer.error()
    }

    /// The rasterizer, to set its threads or the size of its cache.
    pub fn rasterizer_mut(&mut self) -> &mut Renderer {
        self.renderer.rasterizer_mut()
    }

    /// Returns `None` if the window is suspended or has no pixels.
    fn present(&mut self, draw: impl FnOnce(&mut ScenePainter)) -> Result<Option<Frame>, Error> {
        let (Some(surface), Some(width), Some(height)) = (
            &mut self.surface,
            NonZeroU32::new(self.width),
            NonZeroU32::new(self.height),
        ) else {
            return Ok(None);
        };
        surface.resize(width, height).map_err(window_error)?;

        let mut buffer = surface.buffer_mut().map_err(window_error)?;
        let mut age = u32::from(buffer.age());
        if age > self.presented_in_a_row {
            age = 0;
        }

        let target = Target::from_0rgb(&mut buffer, self.width, self.height)?;
        let mut target = target.background(self.background).age(age);
        let frame = self.renderer.render_to_target(draw, &mut target)?;

        if frame.damage.is_empty() || self.presents_whole_frames {
            buffer.present().map_err(window_error)?;
        } else {
            let damage: Vec<_> = frame.damage.iter().filter_map(to_softbuffer).collect();
            buffer.present_with_damage(&damage).map_err(window_error)?;
        }
        self.presented_in_a_row = self.presented_in_a_row.saturating_add(1);
        Ok(Some(frame))
    }
}

fn open(window: Window) -> Result<Surface<Window, Window>, SoftBufferError> {
    let context = Context::new(window.clone())?;
    Surface::new(&context, window)
}

/// softbuffer's own error cannot be cloned or sent.
fn window_error(error: SoftBufferError) -> Error {
    Error::Window(error.to_string())
}

fn to_softbuffer(rect: &PixelRect) -> Option<softbuffer::Rect> {
    Some(softbuffer::Rect {
        x: rect.x,
        y: rect.y,
        width: NonZeroU32::new(rect.width)?,
        height: NonZeroU32::new(rect.height)?,
    })
}

impl RenderContext for MultiplaneWindowRenderer {
    fn try_register_custom_resource(
        &mut self,
        resource: Box<dyn Any>,
    ) -> Result<ResourceId, RegisterResourceError> {
        self.renderer.try_register_custom_resource(resource)
    }

    fn unregister_resource(&mut self, id: ResourceId) {
        self.renderer.unregister_resource(id);
    }
}

impl WindowRenderer for MultiplaneWindowRenderer {
    type ScenePainter<'a> = ScenePainter;

    fn resume<F: FnOnce() + 'static>(
        &mut self,
        window: Window,
        width: u32,
        height: u32,
        on_ready: F,
    ) {
        self.suspend();
        self.set_size(width, height);

        match open(window) {
            Ok(surface) => self.surface = Some(surface),
            Err(error) => self.renderer.set_error(Some(window_error(error))),
        }
        on_ready();
    }

    fn complete_resume(&mut self) -> bool {
        self.is_active()
    }

    fn suspend(&mut self) {
        self.surface = None;
        self.presented_in_a_row = 0;
    }

    fn is_active(&self) -> bool {
        self.surface.is_some()
    }

    fn set_size(&mut self, width: u32, height: u32) {
        self.width = width;
        self.height = height;
    }

    fn render<F: FnOnce(&mut ScenePainter)>(&mut self, draw: F) {
        self.last_frame = self.present(draw).unwrap_or_else(|error| {
            self.presented_in_a_row = 0;
            self.renderer.set_error(Some(error));
            None
        });
    }
}
