//! A scene seen from outside.
//!
//! [`space`] takes the perspective back out of a page's scene, to find where each plane and the eye
//! stand. [`stage`] builds a second scene that shows them from one side, and [`labels`] names them.

mod labels;
mod space;
mod stage;

use std::ops::RangeInclusive;
use std::str::FromStr;

use multiplane_raster::geometry::glam::DVec3;
use multiplane_raster::kurbo::{Point, Rect};
use multiplane_raster::{Entry, LayerId, Scene};

use crate::region::Region;
use crate::still::{cut_all, side_by_side};
use crate::value::parse_finite;
use crate::{Error, InvalidValue, Page, Picture, Still};
use space::Space;
use stage::Stage;

/// The room around a diagram that is not cropped, in CSS pixels.
const MARGIN: f64 = 12.0;

/// In device pixels. It is that of a page's canvas.
const MAX_SIDE: u32 = 16_384;

/// How to show a scene from outside: the eye, the drawing surface, and each plane where it stands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagram {
    /// Where it is seen from.
    pub view: View,
    /// Pulls planes apart along z by this many CSS pixels each, in paint order.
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
            view: View {
                yaw: 55.0,
                pitch: 20.0,
            },
            explode: 0,
            width: 800,
            has_labels: true,
        }
    }
}

impl Diagram {
    const WIDTHS: RangeInclusive<u32> = 200..=4096;
    const INVALID_WIDTH: InvalidValue = InvalidValue("expected a width from 200 to 4096");

    /// Draws `page` at the instants of `still`, on its background, and with its crop. A diagram
    /// shows the whole scene, whatever the still's area.
    pub fn draw(&self, page: &mut Page, still: &Still) -> Result<Picture, Error> {
        if !Self::WIDTHS.contains(&self.width) {
            return Err(Error::Setting {
                name: "width",
                cause: Self::INVALID_WIDTH,
            });
        }
        let scale = page.options().scale;

        let mut panels = Vec::new();
        for time in still.seconds(page)? {
            let space = Space::new(page, time, self.explode.into())?;
            let stage = Stage::new(&space, self);
            let canvas = Region::of_canvas(stage.size(), scale);
            let scene = stage.build()?;
            canvas.check_sides(MAX_SIDE)?;

            let mut renderer = still.renderer();
            renderer.render_scene(&scene, canvas, scale, &page.meter())?;
            panels.push(renderer.into_picture());
        }

        // The stage leaves more room than its labels use, so a diagram is always cut to its ink.
        if let Some(ink) = Region::of_all_ink(&panels) {
            let kept = match still.framing.crop {
                Some(_) => still.framing.padded(ink, scale),
                None => ink.grown((MARGIN * scale) as u32),
            };
            cut_all(&mut panels, kept)?;
        }
        Ok(side_by_side(panels, scale))
    }

    #[cfg(feature = "figures")]
    pub(crate) fn parse_width(text: &str) -> Result<u32, InvalidValue> {
        match text.parse() {
            Ok(width) if Self::WIDTHS.contains(&width) => Ok(width),
            _ => Err(Self::INVALID_WIDTH),
        }
    }
}

/// The corners of a rectangle in the plane z = 0, clockwise from its top left.
fn corners(rect: Rect) -> [DVec3; 4] {
    [
        DVec3::new(rect.x0, rect.y0, 0.0),
        DVec3::new(rect.x1, rect.y0, 0.0),
        DVec3::new(rect.x1, rect.y1, 0.0),
        DVec3::new(rect.x0, rect.y1, 0.0),
    ]
}

fn without_z(point: DVec3) -> Point {
    Point::new(point.x, point.y)
}

/// Adds copies of some entries of one scene to a layer of another.
fn copy_entries(
    from: &Scene,
    entries: &[Entry],
    to: &mut Scene,
    parent: LayerId,
) -> Result<(), Error> {
    for entry in entries {
        match entry {
            Entry::Picture(picture) => to.add_picture(parent, picture.clone())?,
            Entry::Layer(original) => {
                let mut layer = from.layer(*original)?.clone();
                // A diagram is one frame, and a still layer is the sharper.
                layer.moving = false;

                let copy = to.add_layer(parent)?;
                *to.layer_mut(copy)? = layer;
                copy_entries(from, from.entries(*original)?, to, copy)?;
            }
            _ => {}
        }
    }
    Ok(())
}
