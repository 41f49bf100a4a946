//! A scene seen from outside.
//!
//! [`space`] takes the perspective back out of a page's scene, to find where each plane and the eye
//! stand. A [`camera`] looks at that from one side. [`world`] builds a second scene of what it sees,
//! and [`stage`] draws the lines and labels over that.

mod camera;
mod names;
mod space;
mod stage;
mod world;

use std::ops::RangeInclusive;
use std::str::FromStr;

use multiplane_raster::geometry::glam::DVec3;
use multiplane_raster::kurbo::Point;

use crate::annotate::{Choice, caption_all, instants};
use crate::drawing::{Layout, Panel, Sheet, Sketch, Theme};
use crate::region::Region;
use crate::value::parse_finite;
use crate::{Error, InvalidValue, Page, Picture, Still};
use camera::Camera;
use space::Space;
use stage::Stage;

/// How far past its boxes the paint of a plane is looked for, in CSS pixels.
const OVERFLOW: f64 = 100.0;

/// How far past them lines can reach.
const REACH_OF_LINES: f64 = 600.0;

/// The room around a diagram that is not cropped, in CSS pixels.
const MARGIN: f64 = 12.0;

/// In device pixels. It is that of a page's canvas.
const MAX_SIDE: u32 = 16_384;

/// How to show a scene from outside: the eye, the drawing surface, and each plane where it stands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagram {
    /// Where it is seen from. By default that is chosen to show how the planes are turned.
    pub view: Option<View>,
    /// Pulls planes apart along z by this many CSS pixels each, in paint order. Each positioned
    /// box and stacking context is then a plane.
    pub explode: u16,
    /// About how wide it is, in CSS pixels, from 200 to 4096. The default is 800.
    pub width: u32,
    /// Whether elements are named, as they are by default.
    pub has_labels: bool,
}

/// Where a [`Diagram`] is seen from. As text it is `YAW,PITCH`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// Degrees to the right of the scene's eye.
    pub yaw: f64,
    /// Degrees above it.
    pub pitch: f64,
}

impl FromStr for View {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        const INVALID: InvalidValue = InvalidValue("expected two angles in degrees, such as 55,20");

        let (yaw, pitch) = text.split_once(',').ok_or(INVALID)?;
        Ok(Self {
            yaw: parse_finite(yaw).ok_or(INVALID)?,
            pitch: parse_finite(pitch).ok_or(INVALID)?,
        })
    }
}

impl Default for Diagram {
    fn default() -> Self {
        Self {
            view: None,
            explode: 0,
            width: 800,
            has_labels: true,
        }
    }
}

impl Diagram {
    const WIDTHS: RangeInclusive<u32> = 200..=4096;
    const INVALID_WIDTH: InvalidValue = InvalidValue("expected a width from 200 to 4096");

    /// Draws `page` at the instants of `still`, on its background, and with its crop and its
    /// annotations. A diagram shows the whole scene, whatever the still's area.
    pub fn draw(&self, page: &mut Page, still: &Still) -> Result<Picture, Error> {
        self.sheet(page, still)?.to_picture()
    }

    /// The same as the text of an SVG file, as [`Still::draw_svg`] gives it.
    pub fn draw_svg(&self, page: &mut Page, still: &Still) -> Result<String, Error> {
        self.sheet(page, still)?.into_svg()
    }

    pub(crate) fn sheet(&self, page: &mut Page, still: &Still) -> Result<Sheet, Error> {
        if !Self::WIDTHS.contains(&self.width) {
            return Err(Error::Setting {
                name: "width",
                cause: Self::INVALID_WIDTH,
            });
        }
        let still = &still.on_paper(page);
        let options = page.options().clone();
        let annotations = &still.annotations;

        let instants = instants(still, page, "")?;
        let choice = Choice::new(annotations, page, &instants)?;
        let mut spaces = Vec::new();
        for instant in &instants {
            let space = |page: &mut Page| Space::new(page, instant, &choice, self.explode.into());
            spaces.push(instant.with_page(page, space)?);
        }

        let camera = Camera::new(&spaces, self);
        let theme = Theme::on(still.framing.background, options.color_scheme);
        let mut panels = Vec::new();
        for space in &spaces {
            panels.push(Panel::new(world::build(space, &camera, theme)?));
        }
        caption_all(&mut panels, &instants, annotations);

        let window = Region::nearest_to(camera.bounds.inflate(OVERFLOW, OVERFLOW), options.scale);
        window.check_sides(MAX_SIDE)?;
        let padding = match still.framing.crop {
            Some(_) => still.framing.padding(options.scale),
            None => (MARGIN * options.scale) as u32,
        };
        let layout = Layout {
            still,
            page,
            window,
            crops_to_ink: true,
            padding: Some(padding),
            has_borders: !annotations.without.is_empty(),
        };
        let survey = layout.survey(&panels)?;

        let limit = camera.bounds.inflate(REACH_OF_LINES, REACH_OF_LINES);
        for (index, panel) in panels.iter_mut().enumerate() {
            let stage = Stage {
                space: &spaces[index],
                anatomy: &instants[index].anatomy,
                camera: &camera,
                sketch: Sketch::new(theme, limit),
            };
            layout.mark(panel, &stage.draw(self, annotations, &choice)?, &survey)?;
        }

        let mut sheet = layout.sheet(&panels, &survey)?;
        let page = &instants[0].anatomy;
        sheet.title = format!("{}, seen from outside", page.title);
        sheet.words.insert(0, page.text.clone());
        Ok(sheet)
    }

    #[cfg(feature = "figures")]
    pub(crate) fn parse_width(text: &str) -> Result<u32, InvalidValue> {
        match text.parse() {
            Ok(width) if Self::WIDTHS.contains(&width) => Ok(width),
            _ => Err(Self::INVALID_WIDTH),
        }
    }
}

fn without_z(point: DVec3) -> Point {
    Point::new(point.x, point.y)
}
