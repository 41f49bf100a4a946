//! One picture of a page: at an instant, or at several side by side.

use multiplane_raster::{PixelRect, Threads};

use crate::annotate::sheet_of;
use crate::drawing::{Sheet, paper_for};
use crate::elements::Elements;
use crate::framing::check_pixels;
use crate::picture::Size;
use crate::region::Region;
use crate::{Annotations, Error, Framing, InvalidValue, Page, Picture, Renderer, Time};

/// The room between the instants of a filmstrip, in CSS pixels.
const GAP: f64 = 16.0;

/// One frame needs a page of texels only until the tiles have passed it, and reusing its memory is
/// faster than getting more.
const CACHE_BUDGET: usize = 16 << 20;

/// How to take one picture of a page.
///
/// ```
/// use multiplane::{Area, Options, Page, Still};
///
/// let markup = "<p style='width: 90px; height: 20px; background: teal'>";
/// let mut page = Page::from_markup(markup, "card.html", &Options::default())?;
///
/// let mut still = Still::default();
/// still.framing.area = Area::Element("p".into());
/// assert_eq!(still.draw(&mut page)?.picture.width(), 90);
/// # Ok::<(), multiplane::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Still {
    /// The instant, which is the start by default. Several make a filmstrip, and are all cut alike.
    pub times: Vec<Time>,
    /// What is shown.
    pub framing: Framing,
    /// Selectors of elements whose places in the picture are wanted, as [`Shot::masks`]. They
    /// change no pixel, and need not match anything.
    pub masks: Vec<String>,
    /// What is drawn over the picture and under it, to explain it.
    pub annotations: Annotations,
    /// The title of an SVG file, in the place of the page's own.
    pub title: Option<String>,
    /// Which threads draw.
    pub threads: Threads,
}

/// What a [`Still`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shot {
    /// The picture.
    pub picture: Picture,
    /// Its instants, in seconds.
    pub times: Vec<f64>,
    /// For each element that [`Still::masks`] finds, the part of the picture that it covers, with
    /// its descendants and shadows. One that does not show has none.
    pub masks: Vec<PixelRect>,
}

impl Default for Still {
    fn default() -> Self {
        Self {
            times: vec![Time::START],
            framing: Framing::default(),
            masks: Vec::new(),
            annotations: Annotations::default(),
            title: None,
            threads: Threads::default(),
        }
    }
}

impl Still {
    /// Takes the picture. The page's warnings are complete afterwards.
    pub fn draw(&self, page: &mut Page) -> Result<Shot, Error> {
        if self.annotations.is_empty() {
            let exposure = self.expose(page)?;
            return self.develop(page, exposure);
        }

        let sheet = self.sheet(page)?;
        let times = self.seconds(page)?;
        let panels_before = i64::from(!self.annotations.without.is_empty());
        Ok(Shot {
            picture: sheet.to_picture()?,
            masks: self.find_masks(page, &times, sheet.first_panel, panels_before)?,
            times,
        })
    }

    /// Takes the picture as the text of an SVG file, which needs no font, script or other file.
    /// What SVG cannot say is embedded in it as pixels, at the page's scale.
    pub fn draw_svg(&self, page: &mut Page) -> Result<String, Error> {
        self.sheet(page)?.into_svg()
    }

    pub(crate) fn sheet(&self, page: &mut Page) -> Result<Sheet, Error> {
        if self.annotations.is_empty() {
            return sheet_of(self, page);
        }
        sheet_of(&self.on_paper(page), page)
    }

    /// It with the background that a figure of this page has.
    pub(crate) fn on_paper(&self, page: &Page) -> Self {
        let mut still = self.clone();
        still.framing.background = paper_for(self.framing.background, page.options().color_scheme);
        still
    }

    /// The first half of [`draw`](Self::draw), which draws each instant whole.
    pub(crate) fn expose(&self, page: &mut Page) -> Result<Exposure, Error> {
        let times = self.seconds(page)?;
        let window = self.framing.window(page, &times)?;
        check_pixels(window, times.len())?;

        let mut panels = Vec::new();
        for &time in &times {
            let mut renderer = self.renderer();
            renderer.rasterizer().set_cache_budget(CACHE_BUDGET);
            renderer.render_window(page, time, window)?;
            panels.push(renderer.into_picture());
        }

        Ok(Exposure {
            times,
            window,
            panels,
        })
    }

    /// The second half, which crops the instants and joins them.
    pub(crate) fn develop(&self, page: &Page, exposure: Exposure) -> Result<Shot, Error> {
        let scale = page.options().scale;
        let Exposure {
            times,
            mut window,
            mut panels,
        } = exposure;

        if self.framing.crops_to_ink()
            && let Some(ink) = Region::of_all_ink(&panels)
        {
            let crop = self.framing.padded(ink, scale);
            cut_all(&mut panels, crop)?;
            window = crop.translated(window.left, window.top);
        }

        Ok(Shot {
            picture: side_by_side(panels, scale),
            masks: self.find_masks(page, &times, window, 0)?,
            times,
        })
    }

    /// `window` is what each panel shows of the canvas.
    fn find_masks(
        &self,
        page: &Page,
        times: &[f64],
        window: Region,
        panels_before: i64,
    ) -> Result<Vec<PixelRect>, Error> {
        let mut masks = Vec::new();
        if self.masks.is_empty() {
            return Ok(masks);
        }
        let pitch = i64::from(pitch(window.size(), page.options().scale));

        for (panel, &time) in (panels_before..).zip(times) {
            let elements = Elements::at(page, time)?;
            for selector in &self.masks {
                for region in elements.regions(selector)? {
                    if let Some(shown) = region.intersection(window) {
                        let in_picture = shown.translated(panel * pitch - window.left, -window.top);
                        masks.push(in_picture.to_pixel_rect());
                    }
                }
            }
        }
        Ok(masks)
    }

    pub(crate) fn seconds(&self, page: &Page) -> Result<Vec<f64>, Error> {
        if self.times.is_empty() {
            return Err(Error::Setting {
                name: "times",
                cause: InvalidValue("expected at least one instant"),
            });
        }
        self.times.iter().map(|time| time.seconds(page)).collect()
    }

    pub(crate) fn renderer(&self) -> Renderer {
        let mut renderer = Renderer::new();
        renderer.set_background(self.framing.background);
        renderer.rasterizer().set_threads(self.threads.clone());
        renderer
    }
}

/// The instants of a still, before they are cropped and joined.
pub(crate) struct Exposure {
    times: Vec<f64>,
    window: Region,
    pub panels: Vec<Picture>,
}

fn cut_all(panels: &mut [Picture], region: Region) -> Result<(), Error> {
    check_pixels(region, panels.len())?;
    for panel in panels {
        *panel = panel.cut(region, panel.paper());
    }
    Ok(())
}

/// From the left side of one panel of a filmstrip to that of the next.
pub(crate) fn pitch(panel: Size, scale: f64) -> u32 {
    panel.width + (GAP * scale).round() as u32
}

/// Joins one or more pictures of one size.
fn side_by_side(mut panels: Vec<Picture>, scale: f64) -> Picture {
    if panels.len() == 1 {
        return panels.remove(0);
    }

    let first = &panels[0];
    let pitch = pitch(first.size(), scale);
    let size = Size {
        width: pitch * (panels.len() as u32 - 1) + first.width(),
        height: first.height(),
    };

    let mut strip = Picture::filled(size, first.paper());
    for (index, panel) in (0..).zip(&panels) {
        strip.paste(panel, index * i64::from(pitch), 0);
    }
    strip
}
