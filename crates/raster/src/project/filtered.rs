//! Filtered layers, whose pass must finish before the tiles that use it.
//!
//! It draws nodes into an image, and returns a picture that filters it. The picture is named after
//! what went into it, so a later frame with the same input finds it cached and undamaged.

use kurbo::{Affine, Rect};
use multiplane_geometry::glam::{DMat4, DVec2, DVec3};
use multiplane_geometry::{Depth, Projection};

use super::{Projector, View, ink, seen};
use crate::area::Area;
use crate::damage::Prints;
use crate::display::List;
use crate::fingerprint::{Fingerprint, Subject};
use crate::scene::Slot;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};
use crate::{Brush, Effects, Error, Filter, Image, Picture, PictureBuilder, Smoothing, composite};

/// The longest side of a filtered layer's image, in pixels. A larger one is drawn at a lower resolution.
const LONGEST_SIDE: f64 = 4096.0;

/// A filtered layer with no more pixels than this is drawn whole, however little of it shows, so
/// that scrolling finds it cached and a crop of the canvas has the same bytes.
const DRAWN_WHOLE: f64 = (1 << 20) as f64;

/// The step, in pixels, in which the image of a larger one grows.
const GRID: usize = 64;

impl Projector<'_> {
    /// A picture of a layer's content after its filters, in the layer's coordinates.
    pub(super) fn filtered(
        &self,
        slot: &Slot,
        plane: &Projection,
        view: &View,
    ) -> Result<Option<Picture>, Error> {
        let filters = &slot.layer.effects.filters;
        let Some(ink) = ink::of_content(self.scene, slot, &DMat4::IDENTITY, view.depth) else {
            return Ok(None);
        };
        let Some(visible) = seen(plane, Filter::reach(filters, ink), &view.window) else {
            return Ok(None);
        };
        let wanted = magnification(plane, ink);
        let wanted = if view.moving || super::snap::affine(plane, ink).is_none() {
            libm::exp2(libm::log2(wanted).round())
        } else {
            wanted
        };
        let needed = if ink.area() * wanted * wanted <= DRAWN_WHOLE {
            ink
        } else {
            ink.intersect(read_for(
                visible.inflate(2.0 / wanted, 2.0 / wanted),
                filters,
            ))
        };
        let scale = wanted.min(LONGEST_SIDE / needed.size().max_side());
        let matrix = DMat4::from_scale(DVec3::new(scale, scale, 1.0));
        // Glyphs and blurs are painted a little outside their bounds.
        let [whole, needed] =
            [ink, needed].map(|rect| Area::around(rect.scale_from_origin(scale)).grown(2));
        // On a grid that is fixed in the layer, the image's halvings do not depend on what shows.
        let area = needed
            .moved(-whole.x0, -whole.y0)
            .rounded_out(GRID, GRID)
            .moved(whole.x0, whole.y0)
            .intersect(whole);
        let inner = View {
            depth: view.depth,
            ..View::of(area, slot.layer.base_for_children(&matrix))
        };
        let (own, mut nodes) = (
            Projection::new(&matrix).map(|plane| (plane, Depth::default())),
            Vec::new(),
        );
        self.entries(&slot.entries, own.as_ref(), &inner, &mut nodes)?;
        let list = self.finish(nodes);
        let [rect, filled] = [area, whole].map(|area| area.rect().scale_from_origin(1.0 / scale));
        Ok(list
            .area
            .meets(area)
            .then(|| filtered_image(self.image(&list, area), rect, filled, filters)))
    }

    /// The pixels of `area` of a list.
    pub(super) fn image(&self, list: &List, area: Area) -> Image {
        let mut key = Fingerprint::of(Subject::Image).with_area(area);
        for tile in area.cells(TILE_WIDTH, TILE_HEIGHT) {
            key = key.with(Prints::of_tile(list, tile).whole);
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

/// The rectangle that filters read, to fill `rect`.
pub(super) fn read_for(rect: Rect, filters: &[Filter]) -> Rect {
    let reach = Filter::reach(filters, Rect::ZERO);
    Rect::new(
        rect.x0 - reach.x1,
        rect.y0 - reach.y1,
        rect.x1 - reach.x0,
        rect.y1 - reach.y0,
    )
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
    let effects = Effects {
        filters: filters.to_vec(),
        ..Effects::default()
    };

    let mut builder = PictureBuilder::new();
    builder.group(picture_of(image, rect, filled), Affine::IDENTITY, effects);
    builder.finish()
}

/// How many pixels a unit of the plane covers, at the centre of `bounds`.
pub(super) fn magnification(plane: &Projection, bounds: Rect) -> f64 {
    let at =
        |x: f64, y: f64| plane.to_screen(DVec2::new(bounds.center().x + x, bounds.center().y + y));
    let length = |x, y| Some((at(x, y)? - at(0.0, 0.0)?).length());
    let longest = length(1.0, 0.0)
        .unwrap_or(1.0)
        .max(length(0.0, 1.0).unwrap_or(1.0));
    if longest.is_finite() {
        (longest.clamp(1.0 / 64.0, 64.0) * 4096.0).round() / 4096.0
    } else {
        1.0
    }
}
