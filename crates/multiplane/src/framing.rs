//! Which part of a page a picture shows.
//!
//! Layout always uses the viewport. What is drawn is a *window*: a rectangle of device pixels on the
//! canvas, counted from the viewport's corner. A crop then trims the drawn pixels to their ink.

use multiplane_raster::Color;

use crate::elements::Elements;
use crate::picture::MAX_PIXELS;
use crate::region::Region;
use crate::{Error, Page};

/// The part of a page that is drawn.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Area {
    /// What a visitor sees without scrolling.
    #[default]
    Viewport,
    /// All that a visitor can scroll to. It is laid out in the viewport all the same.
    FullPage,
    /// The elements that a selector finds, with their descendants, shadows and outlines. They are
    /// whole, even where they lie past the viewport.
    Element(String),
}

/// What a picture shows of a page, and what is behind that.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Framing {
    /// The colour behind the page, which may be transparent. The default is white.
    pub background: Color,
    /// The part of the page.
    pub area: Area,
    /// Cuts the picture to its element, or else to all the page's ink, also past the viewport. It
    /// keeps this many CSS pixels around that.
    pub crop: Option<u16>,
}

impl Default for Framing {
    fn default() -> Self {
        Self {
            background: Color::WHITE,
            area: Area::Viewport,
            crop: None,
        }
    }
}

impl Framing {
    /// The padding of a crop for which none is given, in CSS pixels.
    pub const DEFAULT_PADDING: u16 = 8;

    /// The one window that serves for all of `times`.
    pub(crate) fn window(&self, page: &Page, times: &[f64]) -> Result<Region, Error> {
        match &self.area {
            Area::Element(selector) => {
                let region = around_elements(page, selector, times)?;
                Ok(self.padded(region, page.options().scale))
            }
            _ if self.crop.is_some() => around_ink(page, times),
            Area::FullPage => full_page(page, times),
            Area::Viewport => Ok(Region::of_viewport(page.options())),
        }
    }

    /// Whether the pixels decide what is kept. An element's window is cropped already.
    pub(crate) fn crops_to_ink(&self) -> bool {
        self.crop.is_some() && !matches!(self.area, Area::Element(_))
    }

    pub(crate) fn padded(&self, region: Region, scale: f64) -> Region {
        region.grown(self.padding(scale))
    }

    /// In device pixels.
    pub(crate) fn padding(&self, scale: f64) -> u32 {
        (f64::from(self.crop.unwrap_or(0)) * scale).round() as u32
    }
}

fn around_elements(page: &Page, selector: &str, times: &[f64]) -> Result<Region, Error> {
    let mut regions = Vec::new();
    for &time in times {
        regions.extend(Elements::at(page, time)?.regions(selector)?);
    }
    Region::around(regions).ok_or_else(|| Error::NotOnCanvas(selector.into()))
}

fn around_ink(page: &Page, times: &[f64]) -> Result<Region, Error> {
    let viewport = Region::of_viewport(page.options());
    let mut window = viewport;
    for &time in times {
        if let Some(extent) = Elements::at(page, time)?.extent() {
            window = window.union(extent);
        }
    }

    // The crop takes the colour of the window's corners for paper, so they must be clear of the ink.
    if window != viewport {
        window = window.grown(1);
    }
    Ok(window)
}

fn full_page(page: &Page, times: &[f64]) -> Result<Region, Error> {
    let mut window = Region::of_viewport(page.options());
    for &time in times {
        let area = page.scroll_area(time)?;
        window = window.union(Region::nearest_to(area, page.options().scale));
    }
    Ok(window)
}

/// Refuses to hold `copies` pictures of a region, if that is too much.
pub(crate) fn check_pixels(region: Region, copies: usize) -> Result<(), Error> {
    let pixels = f64::from(region.width()) * f64::from(region.height()) * copies as f64;
    if pixels > MAX_PIXELS as f64 {
        return Err(Error::TooManyPixels);
    }
    Ok(())
}
