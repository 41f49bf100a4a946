//! Paints pictures under an affine map, one tile at a time.
//!
//! A picture's index gives the items that meet the tile. They are looked over from front to back,
//! which drops those that miss the tile after all and those behind an opaque one. The rest are
//! painted from back to front: a shape becomes a [`Coverage`], and a brush is blended through it.
//!
//! A pixel's bytes depend on the picture and the map alone, and never on the tile that it is painted
//! in. Damage tracking and the copies of scrolled content rest on that.

mod blend;
mod blur;
mod boxes;
mod fill;
mod filter;
mod glyph_mask;
mod gradient;
mod group;
mod image;
mod pattern;
mod placement;
mod polygon;
mod shadow;
mod shapes;
mod shrink;
mod text;

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use kurbo::Affine;
use smallvec::SmallVec;

use crate::affine::{is_upright, rough_bounds};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::cache::{Cache, Recent};
use crate::content::{CACHED_ITEMS, Geometry, Item, ItemKind, Paint, Picture};
use crate::coverage::Coverage;
use crate::meter::Meter;
use crate::prefetch::prefetch;
use crate::stack::descend;
use crate::tile::{SpareTiles, TILE_HEIGHT, TILE_WIDTH};
use glyph_mask::GlyphMask;
use image::ImageMemory;
use placement::ItemPlacements;
use shapes::{Figure, Presence, ScanConverter};

pub(crate) use blend::{blend, fade_by_alpha, is_slow_blend, mix_colors, to_alpha_mask};
pub(crate) use filter::{MOST_SQUEEZE, aligned_scale};
pub(crate) use gradient::Ramp;
pub(crate) use pattern::{LARGEST_CELL_SIDE, SMALLEST_CELL_SIDE, cell_key};
pub(crate) use placement::{OVERHANG, Placement, seen_from};
pub(crate) use shrink::shrink;

/// A bitmap's paths are binned for the squares of this side that it lies in, so that neighbouring
/// pages share that work.
pub(crate) const SHARED_WINDOW: usize = 2048;

/// How many of a path's points are fetched ahead. The processor notices by itself if more follow.
const PREFETCHED_POINTS: usize = 48;

/// A page of text has a few hundred glyphs at different fractions of a pixel.
const RECENT_GLYPHS: usize = 2048;

/// What all the threads of a renderer share.
#[derive(Debug)]
pub(crate) struct Resources {
    pub level: Level,
    pub cache: Cache,
    /// That of the frame that is being drawn, if it has one.
    pub meter: Option<Meter>,
}

impl Resources {
    /// Whether the frame is given up. What is painted from then on is never seen or kept.
    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        match &self.meter {
            Some(meter) => meter.is_stopped(),
            None => false,
        }
    }

    /// Charges the frame's meter, and says whether the frame goes on.
    pub(crate) fn charge(&self, price: impl FnOnce() -> u64) -> bool {
        match &self.meter {
            Some(meter) => !meter.is_stopped() && meter.charge(price()),
            None => true,
        }
    }
}

/// An item that may show in a tile.
#[derive(Clone, Copy)]
struct Showing {
    index: usize,
    /// The items in front of it hide everything outside this.
    area: Area,
}

/// One thread's working memory for painting.
pub(crate) struct Painter<'a> {
    pub resources: &'a Resources,
    pub tiles: SpareTiles,
    /// Bitmaps of any size, with anything in them.
    spare_bitmaps: Vec<Bitmap>,
    #[expect(clippy::vec_box, reason = "one is taken and put back for each item")]
    coverages: Vec<Box<Coverage>>,
    /// The items that show, for each picture that is being painted, outermost first.
    showing: Vec<Showing>,
    scan_converter: ScanConverter<'a>,
    images: ImageMemory<'a>,
    glyph_masks: Recent<GlyphMask, RECENT_GLYPHS>,
}

impl<'a> Painter<'a> {
    pub(crate) fn new(resources: &'a Resources) -> Self {
        Self {
            resources,
            tiles: SpareTiles::default(),
            spare_bitmaps: Vec::new(),
            coverages: Vec::new(),
            showing: Vec::new(),
            scan_converter: ScanConverter::new(resources),
            images: ImageMemory::new(resources),
            glyph_masks: Recent::default(),
        }
    }

    /// Paints a range of a picture's items into a tile.
    pub(crate) fn paint(
        &mut self,
        picture: &Picture,
        range: Range<usize>,
        at: &Placement,
        tile: &mut Bitmap,
    ) {
        if at.scissor.is_empty() || self.resources.is_stopped() {
            return;
        }

        let start = self.showing.len();
        let seen = seen_from(at.map, at.scissor);
        picture.for_each_meeting(range, seen, |index| {
            let area = at.scissor;
            self.showing.push(Showing { index, area });
        });
        let end = self.showing.len();

        let items = picture.items();
        if items.len() > CACHED_ITEMS {
            self.prefetch(items, start);
        }

        let mut placements = ItemPlacements::new(at);
        let first = self.drop_what_cannot_show(items, start, &mut placements, tile.area);

        for position in first..end {
            let Showing { index, area } = self.showing[position];
            let own = placements.of(&items[index]);
            if area == at.scissor {
                self.paint_item(&items[index], at, own, tile);
            } else {
                self.paint_item(&items[index], at, &own.cut_to(area), tile);
            }
        }
        self.showing.truncate(start);
    }

    /// Paints a range of a picture's items into a bitmap of their own.
    pub(crate) fn paint_bitmap(
        &mut self,
        picture: &Picture,
        range: Range<usize>,
        map: Affine,
        area: Area,
    ) -> Bitmap {
        let window = area.rounded_out(SHARED_WINDOW, SHARED_WINDOW);
        let at = Placement::new(map, window);

        self.by_tiles(area, 0, |painter, scissor, tile| {
            painter.paint(picture, range.clone(), &at.cut_to(scissor), tile);
        })
    }

    /// Replaces `area` of a bitmap with a picture.
    fn paint_into(&mut self, picture: &Picture, map: Affine, area: Area, bitmap: &mut Bitmap) {
        let window = area.rounded_out(SHARED_WINDOW, SHARED_WINDOW);
        let at = Placement::new(map, window);

        for cell in area.cells(TILE_WIDTH, TILE_HEIGHT) {
            let scissor = cell.intersect(area);
            let mut tile = self.tiles.take_transparent(cell);
            self.paint(picture, picture.all(), &at.cut_to(scissor), &mut tile);
            bitmap.copy_from(tile.view().cropped(scissor));
            self.tiles.put_back(tile);
        }
    }

    /// Makes a bitmap by calling `paint` with each part of `area` and a tile of one colour around it.
    pub(crate) fn by_tiles(
        &mut self,
        area: Area,
        color: u32,
        mut paint: impl FnMut(&mut Self, Area, &mut Bitmap),
    ) -> Bitmap {
        let mut pixels = Vec::with_capacity(area.len());
        let mut tiles = SmallVec::<[Bitmap; 8]>::new();

        // A row of tiles at a time, so that the bitmap is written once and in order.
        for top in area.rounded_out(1, TILE_HEIGHT).rows().step_by(TILE_HEIGHT) {
            let band = Area::sized(area.x0, top, area.width(), TILE_HEIGHT).intersect(area);
            for cell in band.cells(TILE_WIDTH, TILE_HEIGHT) {
                let mut tile = self.tiles.take(cell);
                tile.pixels.fill(color);
                paint(self, cell.intersect(area), &mut tile);
                tiles.push(tile);
            }

            for y in band.rows() {
                for tile in &tiles {
                    pixels.extend_from_slice(tile.row(tile.area.intersect(band), y));
                }
            }
            for tile in tiles.drain(..) {
                self.tiles.put_back(tile);
            }
        }
        Bitmap { area, pixels }
    }

    /// Blends a colour into the pixels of `area` that lie in a tile.
    pub(crate) fn fill_area(&mut self, area: Area, color: u32, tile: &mut Bitmap) {
        let mut coverage = self.take_coverage();
        coverage.set_area(area.intersect(tile.area).relative_to(tile.area));

        let pixels = tile.octets_mut();
        dispatch!(self.resources.level, simd => fill::solid(simd, &coverage, color, pixels));
        self.coverages.push(coverage);
    }

    /// Asks for the items from `start` on all at once, since each would otherwise wait for memory.
    fn prefetch(&self, items: &[Item], start: usize) {
        let level = self.resources.level;

        for &Showing { index, .. } in &self.showing[start..] {
            prefetch(level, &items[index..=index]);
        }
        for &Showing { index, .. } in &self.showing[start..] {
            if let ItemKind::Fill(Geometry::Path(path, _), _) = &items[index].kind {
                let points = path.points();
                prefetch(level, &points[..points.len().min(PREFETCHED_POINTS)]);
            }
        }
    }

    /// Moves the items from `start` on that can show to the end of `showing`, and says where they begin.
    fn drop_what_cannot_show<'i>(
        &mut self,
        items: &'i [Item],
        start: usize,
        placements: &mut ItemPlacements<'i, '_>,
        tile: Area,
    ) -> usize {
        let outer = placements.outer();
        let mut first = self.showing.len();
        let mut area = outer.scissor;

        for position in (start..self.showing.len()).rev() {
            let index = self.showing[position].index;
            let item = &items[index];

            let mut hidden = Area::default();
            if let ItemKind::Fill(geometry, paint) = &item.kind
                && geometry.outer_box().is_none()
            {
                let figure = Figure::of_item(geometry, item, outer);
                match self
                    .scan_converter
                    .presence(&figure, placements.of(item), tile)
                {
                    Presence::Nowhere => continue,
                    Presence::Everywhere if paint.is_opaque() => hidden = tile,
                    Presence::Everywhere | Presence::Unknown => {}
                }
            } else if position > start
                && is_upright(outer.map)
                && let Some(rect) = item.opaque_rect()
            {
                hidden = Area::inside(rough_bounds(outer.map, rect));
            }

            first -= 1;
            self.showing[first] = Showing { index, area };
            area = area.around_rest_of(hidden);
            if area.is_empty() {
                break;
            }
        }
        first
    }

    /// `outer` is the picture's placement, and `at` the item's own.
    #[inline]
    fn paint_item(&mut self, item: &Item, outer: &Placement, at: &Placement, tile: &mut Bitmap) {
        match &item.kind {
            ItemKind::Fill(shape, paint @ Paint::Shadow(_)) => {
                // Its bounds may be much smaller than its shape's.
                let ink = Area::around(rough_bounds(outer.map, item.bounds)).grown(OVERHANG);
                self.fill(
                    &Figure::of_item(shape, item, outer),
                    paint,
                    &at.cut_to(ink),
                    tile,
                );
            }
            ItemKind::Fill(shape, paint) => {
                self.fill(&Figure::of_item(shape, item, outer), paint, at, tile);
            }
            ItemKind::Text(text, paint) => self.paint_text(text, paint, at, tile),
            ItemKind::Group(group) => descend(|| self.paint_group(group, at, tile)),
        }
    }

    #[inline]
    fn fill(&mut self, figure: &Figure<'_>, paint: &Paint, at: &Placement, tile: &mut Bitmap) {
        let mut coverage = self.take_coverage();
        self.scan_converter
            .cover(figure, at, tile.area, &mut coverage);

        self.fill_coverage(&coverage, paint, at, tile);
        self.coverages.push(coverage);
    }

    /// A coverage with anything in it, which goes back to `coverages` after use.
    #[inline]
    fn take_coverage(&mut self) -> Box<Coverage> {
        self.coverages.pop().unwrap_or_default()
    }

    #[inline]
    fn fill_coverage(
        &mut self,
        coverage: &Coverage,
        paint: &Paint,
        at: &Placement,
        tile: &mut Bitmap,
    ) {
        let level = self.resources.level;
        if let Paint::Solid(color) = *paint {
            return dispatch!(level, simd => fill::solid(simd, coverage, color, tile.octets_mut()));
        }

        let wanted = coverage.touched();
        if wanted.is_empty() {
            return;
        }

        let mut colors = self.tiles.take(tile.area);
        match paint {
            Paint::Solid(_) => unreachable!("a colour needs no shading"),
            Paint::Gradient(ramp) => {
                let shader = gradient::Shader::new(ramp, at.map);
                dispatch!(level, simd => shader.shade(simd, wanted, &mut colors));
            }
            Paint::Image(brush) => self.shade_image(brush, at.map, wanted, &mut colors),
            Paint::Pattern(pattern) => self.shade_pattern(pattern, at, wanted, &mut colors),
            Paint::Shadow(shadow) => {
                let shader = shadow::Shader::new(shadow, at.map, tile.area);
                dispatch!(level, simd => shader.shade(simd, wanted, &mut colors));
            }
        }

        let pixels = tile.octets_mut();
        let is_opaque = paint.is_opaque();
        dispatch!(level, simd => fill::shaded(simd, coverage, colors.octets(), is_opaque, pixels));
        self.tiles.put_back(colors);
    }
}
