//! Filtered layers, whose pass must finish before the tiles that use it.
//!
//! It draws nodes into an image, and returns a picture that filters it. The picture is named after
//! what went into it, so a later frame with the same input finds it cached and undamaged.

use kurbo::{Affine, Point, Rect};
use multiplane_geometry::Projection;
use multiplane_geometry::glam::{DMat4, DVec2, DVec3};

use super::{Plane, Projector, View, ink, snap};
use crate::area::{Area, has_area};
use crate::damage::Fingerprints;
use crate::display::List;
use crate::filter::Plan;
use crate::fingerprint::{Fingerprint, Subject};
use crate::paint::OVERHANG;
use crate::scene::Slot;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};
use crate::{
    Brush, Effects, Error, Filter, Image, Picture, PictureBuilder, Smoothing, composite, meter,
};

/// The longest side of a filtered layer's image, in pixels. A larger one is drawn at a lower resolution.
const LONGEST_SIDE: f64 = 4096.0;

/// A filtered layer with no more pixels than this is drawn whole, however little of it shows, so
/// that scrolling finds it cached and a crop of the canvas has the same bytes.
const DRAWN_WHOLE: f64 = (1 << 20) as f64;

/// The most pixels that a unit of a layer is drawn with, unless all its content is only a few units.
const GREATEST_MAGNIFICATION: f64 = 64.0;

/// The step, in pixels, in which the image of a larger one grows.
const GRID: usize = 64;

/// The pixels that a layer's content is drawn in before it is filtered.
struct Raster {
    /// Pixels for each unit of the layer.
    scale: f64,
    /// Those that all of the content would take.
    whole: Area,
    /// Those that are drawn.
    drawn: Area,
}

impl Raster {
    /// For content within `ink`. Returns `None` if none of it shows after the filters.
    fn new(ink: Rect, filters: &[Filter], plane: &Projection, view: &View) -> Option<Self> {
        let plan = Plan::for_bounds(filters, ink);
        let visible = view.visible_part(plane, plan.ink())?;

        // A speck that is scaled up enormously must not be drawn as less than a pixel.
        let farthest = plan.ink().union_pt(Point::ZERO).size().max_side();
        let greatest = GREATEST_MAGNIFICATION.max(LONGEST_SIDE / farthest);
        let mut scale = magnification_up_to(greatest, plane, ink);

        // What will be resampled anyway takes a power of two, which stays the same as it moves.
        if view.moving || snap::affine(plane, ink).is_none() {
            scale = libm::exp2(libm::log2(scale).round());
            scale = sharp_when_near(scale, plane, ink);
        }

        let needed = if ink.area() * scale * scale <= DRAWN_WHOLE {
            ink
        } else {
            let sampled = visible.inflate(2.0 / scale, 2.0 / scale);
            ink.intersect(plan.source_for(sampled, 1.0 / scale))
        };
        if !has_area(needed) {
            return None;
        }
        let scale = scale.min(LONGEST_SIDE / needed.size().max_side());

        let in_pixels = |rect: Rect| Area::around(rect.scale_from_origin(scale)).grown(OVERHANG);
        let whole = in_pixels(ink);

        // On a grid that is fixed in the layer, the image's halvings do not depend on what shows.
        let cells = in_pixels(needed).relative_to(whole).rounded_out(GRID, GRID);
        let drawn = cells.moved(whole.x0, whole.y0).intersect(whole);
        Some(Self {
            scale,
            whole,
            drawn,
        })
    }

    fn in_layer(&self, area: Area) -> Rect {
        area.rect().scale_from_origin(1.0 / self.scale)
    }
}

impl Projector<'_> {
    /// A picture of a layer's content after its filters, in the layer's coordinates.
    pub(super) fn filtered(
        &self,
        slot: &Slot,
        plane: &Projection,
        view: &View,
    ) -> Result<Option<Picture>, Error> {
        let content = self.unfiltered(slot, plane, view)?.unwrap_or_default();
        let picture = with_filters(content, &slot.layer.effects.filters);
        Ok(Some(picture).filter(|picture| !picture.is_empty()))
    }

    /// A picture of as much of a layer's content as its filters read.
    fn unfiltered(
        &self,
        slot: &Slot,
        plane: &Projection,
        view: &View,
    ) -> Result<Option<Picture>, Error> {
        let filters = &slot.layer.effects.filters;
        let Some(ink) = ink::of_content(self.scene, slot, &DMat4::IDENTITY, view.nesting) else {
            return Ok(None);
        };
        let Some(raster) = Raster::new(ink, filters, plane, view) else {
            return Ok(None);
        };

        let matrix = DMat4::from_scale(DVec3::new(raster.scale, raster.scale, 1.0));
        let own_plane = Projection::new(&matrix).map(Plane::flat);
        let inner = View {
            nesting: view.nesting,
            ..View::of(raster.drawn, slot.layer.base_for_children(&matrix))
        };

        let mut nodes = Vec::new();
        self.add_entries(&slot.entries, own_plane.as_ref(), &inner, &mut nodes)?;
        let list = self.finish(nodes, raster.drawn);
        if !list.area.meets(raster.drawn) {
            return Ok(None);
        }

        let by_nodes = |list: &List, tile| Fingerprints::of_tile(list, tile).whole;
        let image = self.image(&list, raster.drawn, by_nodes);
        let rect = raster.in_layer(raster.drawn);
        let filled = raster.in_layer(raster.whole);
        Ok(Some(picture_of(image, rect, filled)))
    }

    /// The pixels of `area` of a list, whose nodes have been charged for. They are cached under
    /// the fingerprints of their tiles.
    pub(super) fn image(
        &self,
        list: &List,
        mut area: Area,
        fingerprint: fn(&List, Area) -> Fingerprint,
    ) -> Image {
        if !self.resources.charge(|| meter::of_image(area)) {
            area = Area::sized(0, 0, 1, 1);
        }

        let mut key = Fingerprint::of(Subject::Image).with_area(area);
        for tile in area.cells(TILE_WIDTH, TILE_HEIGHT) {
            key = key.with(fingerprint(list, tile));
        }

        // It is drawn outside the cache, which must not wait on rayon.
        let cache = &self.resources.cache;
        let bitmap = cache.find(key).unwrap_or_else(|| {
            let mut bitmap = composite::draw_bitmap(self.resources, list, area, self.is_parallel);
            bitmap.area = area.relative_to(area);
            cache.hold(key, || bitmap)
        });
        Image::from_bitmap(bitmap, key)
    }
}

/// The whole pixels of the screen that filters read, to fill `rect`.
pub(super) fn read_for(rect: Rect, filters: &[Filter]) -> Rect {
    Plan::for_bounds(filters, rect)
        .source_for(rect, 1.0)
        .expand()
}

/// An image over `rect`, whose outermost pixels go on to the sides of `filled`.
pub(super) fn picture_of(image: Image, rect: Rect, filled: Rect) -> Picture {
    Picture::filled(filled, Brush::image(image, rect, Smoothing::Smooth))
}

/// [`picture_of`], after filters.
pub(super) fn filtered_image(
    image: Image,
    rect: Rect,
    filled: Rect,
    filters: &[Filter],
) -> Picture {
    with_filters(picture_of(image, rect, filled), filters)
}

fn with_filters(content: Picture, filters: &[Filter]) -> Picture {
    let effects = Effects {
        filters: filters.to_vec(),
        ..Effects::default()
    };

    let mut builder = PictureBuilder::new();
    builder.group(content, Affine::IDENTITY, effects);
    builder.finish()
}

/// Doubles a scale that suits the centre of `ink`, until it suits the corner that is nearest.
fn sharp_when_near(mut scale: f64, plane: &Projection, ink: Rect) -> f64 {
    /// An image that is enlarged by less than this still looks sharp.
    const GREATEST_ENLARGEMENT: f64 = 1.6;

    /// No image is doubled past this many pixels.
    const MOST_PIXELS: f64 = 4.0 * DRAWN_WHOLE;

    let mut nearest = 0.0_f64;
    for x in [ink.x0, ink.x1] {
        for y in [ink.y0, ink.y1] {
            nearest = nearest.max(match plane.to_screen(DVec2::new(x, y)) {
                Some(_) => magnification(plane, Rect::new(x, y, x, y)),
                None => GREATEST_MAGNIFICATION,
            });
        }
    }

    while nearest > scale * GREATEST_ENLARGEMENT && 4.0 * scale * scale * ink.area() <= MOST_PIXELS
    {
        scale *= 2.0;
    }
    scale
}

/// How many pixels a unit of the plane covers, at the centre of `bounds`.
pub(super) fn magnification(plane: &Projection, bounds: Rect) -> f64 {
    magnification_up_to(GREATEST_MAGNIFICATION, plane, bounds)
}

fn magnification_up_to(greatest: f64, plane: &Projection, bounds: Rect) -> f64 {
    /// It is rounded to this many steps in a unit, so that noise does not change what is cached.
    const STEPS: f64 = 4096.0;

    let center = DVec2::new(bounds.center().x, bounds.center().y);
    let length_on_screen =
        |step: DVec2| match (plane.to_screen(center), plane.to_screen(center + step)) {
            (Some(from), Some(to)) => (to - from).length(),
            _ => 1.0,
        };

    let longest = length_on_screen(DVec2::X).max(length_on_screen(DVec2::Y));
    if !longest.is_finite() {
        return 1.0;
    }
    (longest.clamp(1.0 / GREATEST_MAGNIFICATION, greatest) * STEPS).round() / STEPS
}
