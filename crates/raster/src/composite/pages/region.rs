//! Bounds what is sampled of a plane: so that a change elsewhere in it leaves a tile undamaged, and
//! so that the meter can price its pages.

use kurbo::Rect;
use multiplane_geometry::glam::DVec2;
use multiplane_geometry::{ConvexPolygon, Projection};

use super::Filter;
use super::mip_level::{FINEST_EXPONENT, LONGEST_SIDE};
use super::store::{PAGE, oversampling};
use crate::area::Area;
use crate::display::Paged;

/// What the pixels of a tile read of a plane.
pub(crate) struct RegionRead {
    /// No item outside this affects them.
    pub rect: Rect,
    /// No texel that they read is larger.
    pub texel: f64,
}

/// `bounds` are those of the plane's content.
pub(crate) fn region_read(projection: &Projection, bounds: Rect, tile: Area) -> RegionRead {
    let size = bounds.size().max_side();
    let tile = tile.grown(2);
    let mut seen = Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN);
    let mut nearest = f64::MIN;
    let mut furthest = f64::MAX;

    for corner in ConvexPolygon::rectangle(tile.min(), tile.max()).corners() {
        let point = *projection.inverse_map() * corner.extend(1.0);
        seen = seen.union_pt((point.x / point.z, point.y / point.z));
        nearest = nearest.max(point.z);
        furthest = furthest.min(point.z);
    }

    // Near the horizon, the size of a footprint has no useful bound.
    if furthest * 1.5 < nearest || furthest <= 0.0 {
        return RegionRead {
            rect: bounds,
            texel: size,
        };
    }

    // A texel is at most one and a half footprints long, unless even the finest level is coarser.
    // Taps reach three texels from a pixel, and items overhang by two more.
    let finest = (size / LONGEST_SIDE).max(1.0 / f64::from(1 << FINEST_EXPONENT));
    let texel = (seen.size().max_side() / 16.0).max(finest);
    RegionRead {
        rect: seen.inflate(5.0 * texel, 5.0 * texel),
        texel,
    }
}

/// About the four pages that lie nearest to a point of a plane, in the level that it is sampled from.
pub(crate) struct PagesAround {
    pub rect: Rect,
    /// How many pixels each square unit of them is painted with.
    pub ratio: f64,
}

pub(crate) fn pages_around(paged: &Paged, point: DVec2) -> PagesAround {
    let part = paged.part();
    let place = point.extend(1.0);
    let w = paged.projection.map().row(2).dot(place);
    let level = Filter::new(part, paged.projection.inverse_map(), place / w).level;

    let reach = PAGE as f64 / level.scale;
    let around = Rect::new(point.x, point.y, point.x, point.y).inflate(reach.x, reach.y);
    let painted_scale = level.scale * oversampling(part, &level) as f64;
    PagesAround {
        rect: around.intersect(part.bounds),
        ratio: painted_scale.element_product(),
    }
}
