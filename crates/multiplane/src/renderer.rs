//! From a page to pixels.

use std::path::Path;

use multiplane_raster::{Color, MAX_SIDE, Meter, PixelFormat, Scene, Target};

use crate::picture::Size;
use crate::region::Region;
use crate::{Error, Options, Page, Picture};

/// The units of work that a pixel of the picture costs, for its memory.
const PRICE_OF_A_PIXEL: u64 = 16;

/// Renders a file at time 0, on white. Use [`Page`] and [`Renderer`] for its warnings, or for other times.
pub fn render(path: impl AsRef<Path>, options: &Options) -> Result<Picture, Error> {
    let mut renderer = Renderer::new();
    renderer.render(&mut Page::open(path, options)?, 0.0)?;
    Ok(renderer.into_picture())
}

/// Draws pages on the current rayon pool. Each picture redraws only what differs from the last.
#[derive(Debug)]
pub struct Renderer {
    raster: multiplane_raster::Renderer,
    background: Color,
    picture: Picture,
    /// Whether the picture holds the rasterizer's last frame.
    is_drawn: bool,
    work: u64,
}

impl Default for Renderer {
    fn default() -> Self {
        Self::new()
    }
}

impl Renderer {
    /// A renderer with a white background.
    pub fn new() -> Self {
        Self {
            raster: multiplane_raster::Renderer::new(),
            background: Color::WHITE,
            picture: Picture::new(1, 1),
            is_drawn: false,
            work: 0,
        }
    }

    /// Sets the colour behind the page, which may be transparent.
    pub fn set_background(&mut self, color: Color) {
        self.background = color;
    }

    /// The rasterizer, for its threads and its cache budget.
    pub fn rasterizer(&mut self) -> &mut multiplane_raster::Renderer {
        &mut self.raster
    }

    /// The page as it is at `time`, in seconds.
    pub fn render(&mut self, page: &mut Page, time: f64) -> Result<&Picture, Error> {
        self.render_window(page, time, Region::of_viewport(page.options()))
    }

    /// Draws a window of the page's canvas.
    pub(crate) fn render_window(
        &mut self,
        page: &mut Page,
        time: f64,
        window: Region,
    ) -> Result<&Picture, Error> {
        let meter = prepare(page, time, window)?;
        let scale = page.options().scale;

        match self.render_scene(page.scene_at(time)?, window, scale, &meter) {
            Ok(_) => Ok(&self.picture),
            // An update may count for more than the still, which has the last word.
            Err(_) if meter.is_stopped() && page.forget_updates() => {
                self.render_window(page, time, window)
            }
            Err(error) => Err(explained(error, page, &meter)),
        }
    }

    /// Draws a window of the page's canvas at each of some times, and hands each picture to `take`.
    ///
    /// Style, layout and paint are serial, so one thread takes the page to its next instant while
    /// the others draw this one.
    pub(crate) fn render_each(
        &mut self,
        page: &mut Page,
        times: &[f64],
        window: Region,
        mut take: impl FnMut(&Picture) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let scale = page.options().scale;
        let mut times = times.iter();
        let mut next = Instant::of_next(page, &mut times, window);

        while let Some(Instant { time, scene, meter }) = next? {
            let drawn;
            (next, drawn) = rayon::join(
                || Instant::of_next(page, &mut times, window),
                || self.render_scene(&scene, window, scale, &meter),
            );

            match drawn {
                Ok(picture) => take(picture)?,
                // The page has gone on, and no longer knows whether that count was exact.
                Err(_) if meter.is_stopped() => take(self.render_window(page, time, window)?)?,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Draws a window of a scene's canvas, which is in pixels after scaling.
    pub(crate) fn render_scene(
        &mut self,
        scene: &Scene,
        window: Region,
        scale: f64,
        meter: &Meter,
    ) -> Result<&Picture, Error> {
        window.check_sides(MAX_SIDE)?;
        let Size { width, height } = window.size();
        meter.charge(u64::from(width) * u64::from(height) * PRICE_OF_A_PIXEL);
        meter.check()?;

        if self.picture.size() != window.size() {
            self.picture = Picture::new(width, height);
            self.is_drawn = false;
        }

        let mut target = Target::new(self.picture.rgba_mut(), width, height, PixelFormat::Rgba)?
            .origin(window.left as i32, window.top as i32)
            .scale(scale)
            .background(self.background)
            .age(self.is_drawn.into());
        self.raster.render_metered(scene, &mut target, meter)?;
        self.is_drawn = true;
        self.work = meter.used();
        Ok(&self.picture)
    }

    /// The units of work that the last picture asked for, which [`Limits::work`](crate::Limits::work)
    /// bounds. Where a page is updated from another instant, the count may be higher than that of
    /// its still, but the picture is refused only if the still would be.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The last picture, without a copy.
    pub fn into_picture(self) -> Picture {
        self.picture
    }
}

/// What it takes to draw a page at one time, while the page goes on to another.
struct Instant {
    time: f64,
    scene: Scene,
    meter: Meter,
}

impl Instant {
    fn of_next(
        page: &mut Page,
        times: &mut std::slice::Iter<'_, f64>,
        window: Region,
    ) -> Result<Option<Self>, Error> {
        let Some(&time) = times.next() else {
            return Ok(None);
        };

        let meter = prepare(page, time, window)?;
        let scene = page.scene_at(time)?.clone();
        Ok(Some(Self { time, scene, meter }))
    }
}

/// Has the page make its scene for a window, and gives a meter that starts from the work of that.
fn prepare(page: &mut Page, time: f64, window: Region) -> Result<Meter, Error> {
    window.prepare(page);
    page.scene_at(time)?;
    Ok(page.meter())
}

/// The page can say which of its limits stopped the meter.
pub(crate) fn explained(error: Error, page: &Page, meter: &Meter) -> Error {
    match error {
        Error::Scene(error) if meter.is_stopped() => page.error_of(error).into(),
        other => other,
    }
}
