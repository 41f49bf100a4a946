//! One picture of a page: at an instant or at several, whole or cut to size.

use multiplane_raster::Color;

use super::options::{color, seconds};
use super::{Failure, Outcome};
use crate::region::Region;
use crate::{Page, Picture, Renderer};

/// The room between the instants of a filmstrip, in CSS pixels.
const GAP: f64 = 16.0;

/// One frame needs a page only until the tiles have passed it, and reusing its memory is faster than getting more.
const STILL_CACHE: usize = 16 << 20;

/// The most pixels in a picture that is put together from others: the largest canvas.
const MOST_PIXELS: u64 = 1 << 28;

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Picture")]
pub(crate) struct StillArguments {
    /// The instant; several, with commas between them, make a filmstrip
    #[arg(long, default_value = "0", value_name = "SECONDS", value_delimiter = ',', value_parser = seconds, action = clap::ArgAction::Set)]
    pub time: Vec<f64>,
    /// The colour behind the page, or `transparent`
    #[arg(long, default_value = "white", value_name = "COLOR", value_parser = color)]
    pub background: Color,
    /// Cuts the picture to its ink, and this many CSS pixels around that
    #[arg(long, value_name = "PADDING", num_args = 0..=1, require_equals = true, default_missing_value = "8")]
    pub crop: Option<u16>,
    /// Cuts the picture to where the selected elements and their descendants land
    #[arg(long, value_name = "SELECTOR")]
    element: Option<String>,
}

impl StillArguments {
    pub(crate) fn renderer(&self) -> Renderer {
        let mut renderer = Renderer::new();
        renderer.set_background(self.background);
        renderer
    }

    pub(crate) fn draw(&self, page: &mut Page) -> Outcome<Picture> {
        let pictures = self.draw_instants(page)?;
        self.assemble(page, pictures)
    }

    /// The whole viewport at each instant.
    pub(crate) fn draw_instants(&self, page: &mut Page) -> Outcome<Vec<Picture>> {
        let draw_one = |page: &mut Page, time| {
            let mut renderer = self.renderer();
            renderer.rasterizer().set_cache_budget(STILL_CACHE);
            renderer.render(page, time)?;
            Ok(renderer.into_picture())
        };
        let options = page.options();
        check_size(
            f64::from(options.width)
                * f64::from(options.height)
                * options.scale
                * options.scale
                * self.time.len() as f64,
        )?;
        self.time.iter().map(|&time| draw_one(page, time)).collect()
    }

    /// Makes one picture of those from [`draw_instants`](Self::draw_instants).
    pub(crate) fn assemble(&self, page: &Page, pictures: Vec<Picture>) -> Outcome<Picture> {
        let region = self.region(page, &self.time, pictures.iter().map(Region::of_ink))?;
        self.finish(pictures, region, page.options().scale)
    }

    /// What is kept of pictures at these times, given the ink of each. `None` is all.
    pub(crate) fn region(
        &self,
        page: &Page,
        times: &[f64],
        inks: impl Iterator<Item = Option<Region>>,
    ) -> Outcome<Option<Region>> {
        let scale = page.options().scale;
        let region = match &self.element {
            Some(selector) => {
                let regions = times
                    .iter()
                    .map(|&time| element_region(page, selector, time))
                    .collect::<Outcome<Vec<_>>>()?;
                Some(
                    regions
                        .into_iter()
                        .flatten()
                        .reduce(Region::union)
                        .ok_or_else(|| {
                            Failure::Unusable(format!(
                                "no element that matches `{selector}` is on the canvas"
                            ))
                        })?,
                )
            }
            None if self.crop.is_some() => inks.flatten().reduce(Region::union),
            None => None,
        };
        region.map(|region| self.padded(region, scale)).transpose()
    }

    pub(crate) fn padded(&self, region: Region, scale: f64) -> Outcome<Region> {
        let region = region.grown((f64::from(self.crop.unwrap_or(0)) * scale).round() as u32);
        check_size(f64::from(region.width()) * f64::from(region.height()) * self.time.len() as f64)
            .map(|()| region)
    }

    /// Cuts pictures to a region, and sets them side by side.
    pub(crate) fn finish(
        &self,
        mut pictures: Vec<Picture>,
        region: Option<Region>,
        scale: f64,
    ) -> Outcome<Picture> {
        if let Some(region) = region {
            pictures
                .iter_mut()
                .for_each(|picture| *picture = picture.cut(region, picture.paper()));
        }
        if pictures.len() == 1 {
            return Ok(pictures.remove(0));
        }
        let (first, gap) = (&pictures[0], (GAP * scale).round() as u32);
        let mut strip = Picture::filled(
            crate::picture::Size {
                width: (first.width() + gap) * pictures.len() as u32 - gap,
                height: first.height(),
            },
            first.paper(),
        );
        (0..).zip(&pictures).for_each(|(index, picture)| {
            strip.paste(picture, index * i64::from(first.width() + gap), 0)
        });
        Ok(strip)
    }
}

fn check_size(pixels: f64) -> Outcome {
    if pixels <= MOST_PIXELS as f64 {
        Ok(())
    } else {
        Err(Failure::Unusable(format!(
            "the picture would be past the limit of {MOST_PIXELS} pixels; ask for less"
        )))
    }
}

fn element_region(page: &Page, selector: &str, time: f64) -> Outcome<Option<Region>> {
    let (selected, inspection, options) =
        (page.select(selector)?, page.inspect(time)?, page.options());
    let canvas = Region {
        left: 0,
        top: 0,
        right: (f64::from(options.width) * options.scale).round() as i64,
        bottom: (f64::from(options.height) * options.scale).round() as i64,
    };
    let (mut is_wanted, mut regions) = (Vec::new(), Vec::new());
    for element in inspection.elements() {
        is_wanted.push(
            selected.binary_search(&element.index).is_ok()
                || element.parent.is_some_and(|parent| is_wanted[parent]),
        );
        let Some(placement) = element
            .placement
            .as_ref()
            .filter(|placement| is_wanted[element.index] && placement.size.area() > 0.0)
        else {
            continue;
        };
        let around = |corner: multiplane_raster::kurbo::Point| {
            let [x, y] = [corner.x, corner.y].map(|value| (value * options.scale).clamp(-1e9, 1e9));
            Region {
                left: (x + 1e-6).floor() as i64,
                top: (y + 1e-6).floor() as i64,
                right: (x - 1e-6).ceil() as i64,
                bottom: (y - 1e-6).ceil() as i64,
            }
        };
        // What reaches behind the eye can cover anything.
        regions.extend(
            placement
                .corners
                .iter()
                .map(|corner| corner.map_or(canvas, around))
                .reduce(Region::union)
                .and_then(|region| region.intersection(canvas)),
        );
    }
    Ok(regions.into_iter().reduce(Region::union))
}
