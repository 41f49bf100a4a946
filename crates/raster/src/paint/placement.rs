//! Where content goes, and how.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use crate::affine::{is_invertible, pixel_size, rough_bounds, without_noise};
use crate::area::Area;
use crate::content::{Item, RoundedBox};
use crate::fingerprint::{Fingerprint, Subject};

/// How many pixels beyond a part's outline its content is painted. An edge pixel's far corner is √2 away.
const BLEED: f64 = 1.5;

/// How many pixels beyond its bounds an item may paint. Glyphs are moved to the nearest quarter
/// pixel, blurs round their reach up, and boxes bleed.
pub(crate) const OVERHANG: i32 = 2;

/// A rectangle of content, outside which no item's bounds let it paint a pixel of `area`.
pub(crate) fn seen_from(map: Affine, area: Area) -> Rect {
    rough_bounds(map.inverse(), area.grown(OVERHANG).rect())
}

#[derive(Clone, Copy)]
pub(crate) struct Placement {
    /// From the content's coordinates to pixels.
    pub map: Affine,
    /// No pixel outside this is touched. It lies within the tile.
    pub scissor: Area,
    /// Sides that lie on this rectangle are moved outward, since the caller antialiases them.
    pub bleed: Option<Rect>,
    /// The tiles that the same content is likely to be painted in, this one among them. A large path
    /// is binned once for them all.
    pub(super) window: Area,
    /// That of the map and the window.
    pub(super) fingerprint: Fingerprint,
}

impl Placement {
    /// The scissor is the whole window, until it is [cut](Self::cut_to) to a tile.
    pub(crate) fn new(map: Affine, window: Area) -> Self {
        Self {
            map,
            scissor: window,
            bleed: None,
            window,
            fingerprint: Fingerprint::of(Subject::Placement)
                .with_map(map)
                .with_area(window),
        }
    }

    pub(crate) fn cut_to(mut self, area: Area) -> Self {
        self.scissor = self.scissor.intersect(area);
        self
    }

    /// The placement of other content in the same pixels.
    pub(super) fn with_map(&self, map: Affine) -> Self {
        let mut placement = Self::new(map, self.window);
        placement.scissor = if is_invertible(map) {
            self.scissor
        } else {
            Area::default()
        };
        placement
    }

    pub(super) fn bled(&self, rect: Rect) -> Rect {
        let Some(edge) = self.bleed else {
            return rect;
        };

        let by = pixel_size(self.map) * BLEED;
        let side = |side: f64, edge: f64, by: f64| if side == edge { side + by } else { side };
        Rect::new(
            side(rect.x0, edge.x0, -by.x),
            side(rect.y0, edge.y0, -by.y),
            side(rect.x1, edge.x1, by.x),
            side(rect.y1, edge.y1, by.y),
        )
    }

    pub(super) fn bled_box(&self, shape: &RoundedBox) -> RoundedBox {
        shape.with_rect(self.bled(shape.rect()))
    }
}

/// Gives each item of a picture its own placement. Neighbours often share one transform, so the
/// last is remembered.
pub(super) struct ItemPlacements<'i, 'p> {
    outer: &'p Placement,
    last: Option<(&'i Arc<Affine>, Placement)>,
}

impl<'i, 'p> ItemPlacements<'i, 'p> {
    pub(super) fn new(outer: &'p Placement) -> Self {
        Self { outer, last: None }
    }

    /// The picture's placement.
    pub(super) fn outer(&self) -> &'p Placement {
        self.outer
    }

    #[inline]
    pub(super) fn of(&mut self, item: &'i Item) -> &Placement {
        let Some(transform) = &item.transform else {
            return self.outer;
        };

        self.last.take_if(|(last, _)| !Arc::ptr_eq(last, transform));
        let (_, placement) = self.last.get_or_insert_with(|| {
            let map = without_noise(self.outer.map * **transform);
            (transform, self.outer.with_map(map))
        });
        placement
    }
}
