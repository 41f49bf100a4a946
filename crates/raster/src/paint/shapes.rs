//! Chooses how each kind of shape becomes coverage.

use fearless_simd::dispatch;
use kurbo::{Affine, Rect};

use super::{Placement, Resources, boxes, polygon, seen_from};
use crate::affine::{is_upright, rough_bounds};
use crate::area::{Area, has_area};
use crate::cache::Recent;
use crate::content::{FillRule, Geometry, Item, RoundedBox};
use crate::coverage::Coverage;
use crate::fingerprint::{Fingerprint, Subject};
use crate::path::{Accumulator, Bin, BinnedPath, Binner, Flattener, PathSink, Polyline, TileEdges};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// A path is flattened again in each tile, unless that would go over more points than this, at
/// which point it costs as much as binning the path and keeping the bins.
const MOST_REPEATED_POINTS: f64 = 250.0;

/// Stroking an element and flattening its outline costs about as much as flattening this many points.
const COST_OF_STROKING: usize = 16;

/// How far a flattened path may reach beyond its bounds, in pixels.
const SLACK: f64 = 1.0 / 8.0;

/// A row of tiles may cross hundreds of long paths, and the next row the same ones.
const RECENT_PATHS: usize = 2048;

/// A shape, with what is already known about it.
pub(super) struct Figure<'a> {
    geometry: &'a Geometry,
    /// Any fingerprint that includes the shape's own.
    fingerprint: Fingerprint,
    /// A rectangle around it, in pixels.
    reach: Rect,
}

impl<'a> Figure<'a> {
    #[inline(always)]
    pub(super) fn new(geometry: &'a Geometry, fingerprint: Fingerprint, reach: Rect) -> Self {
        Self {
            geometry,
            fingerprint,
            reach: reach.inflate(SLACK, SLACK),
        }
    }

    /// The shape of an item, in a picture that is placed at `outer`.
    #[inline(always)]
    pub(super) fn of_item(geometry: &'a Geometry, item: &Item, outer: &Placement) -> Self {
        let reach = rough_bounds(outer.map, item.bounds);
        Self::new(geometry, item.fingerprint, reach)
    }

    fn rule(&self) -> FillRule {
        match self.geometry {
            Geometry::Path(_, rule) => *rule,
            _ => FillRule::NonZero,
        }
    }

    /// Either way gives the same bytes.
    #[inline(always)]
    fn is_worth_binning(&self) -> bool {
        let points = match self.geometry {
            Geometry::Box(_) | Geometry::Ring(_) => return false,
            Geometry::Path(path, _) => path.points().len(),
            Geometry::Stroked(stroked) if !stroked.stroke().dash_pattern.is_empty() => return true,
            Geometry::Stroked(stroked) => stroked.path().elements().len() * COST_OF_STROKING,
        };

        let columns = self.reach.width() / TILE_WIDTH as f64 + 1.0;
        let rows = self.reach.height() / TILE_HEIGHT as f64 + 1.0;
        (columns * rows - 1.0) * points as i32 as f64 > MOST_REPEATED_POINTS
    }

    #[inline]
    fn flatten(&self, map: Affine, window: Area, edges: &mut Polyline) {
        Flattener::run(map, window, edges, |sink| match self.geometry {
            Geometry::Box(shape) => shape.trace(sink),
            Geometry::Ring(_) => unreachable!("a ring is covered as two boxes"),
            Geometry::Path(path, _) => sink.add(path.elements()),
            Geometry::Stroked(stroked) => stroked.trace(seen_from(map, window), sink),
        });
    }
}

/// What is known of a shape in a tile before its coverage is found.
pub(super) enum Presence {
    Nowhere,
    Everywhere,
    Unknown,
}

/// One thread's working memory for turning shapes into coverage.
pub(super) struct ScanConverter<'a> {
    resources: &'a Resources,
    edges: Polyline,
    accumulator: Box<Accumulator>,
    binner: Binner,
    recent: Recent<BinnedPath, RECENT_PATHS>,
    hole: Option<Box<Coverage>>,
}

impl<'a> ScanConverter<'a> {
    pub(super) fn new(resources: &'a Resources) -> Self {
        Self {
            resources,
            edges: Polyline::default(),
            accumulator: Box::default(),
            binner: Binner::default(),
            recent: Recent::default(),
            hole: None,
        }
    }

    #[inline]
    pub(super) fn presence(&mut self, figure: &Figure<'_>, at: &Placement, tile: Area) -> Presence {
        if at.scissor.is_empty() || !figure.reach.overlaps(at.scissor.rect()) {
            return Presence::Nowhere;
        }
        if !figure.is_worth_binning() {
            return Presence::Unknown;
        }

        let key = self.fetch_bins(figure, at);
        match self.recent.expect(key).bin(tile) {
            Bin::Outside => Presence::Nowhere,
            Bin::Inside => Presence::Everywhere,
            Bin::Crossed(_) => Presence::Unknown,
        }
    }

    /// Replaces `coverage` with that of a figure, within the scissor.
    pub(super) fn cover(
        &mut self,
        figure: &Figure<'_>,
        at: &Placement,
        tile: Area,
        coverage: &mut Coverage,
    ) {
        if at.scissor.is_empty() {
            return coverage.clear();
        }

        let mut scissor = at.scissor;
        match figure.geometry {
            Geometry::Box(shape) => self.cover_box(&at.bled_box(shape), at, tile, coverage),
            Geometry::Ring(ring) => self.cover_ring(ring, at, tile, coverage),
            Geometry::Path(path, _) => match polygon::as_upright_rect(path, at.map) {
                Some(rect) => self.cover_upright_box(&rect.into(), scissor, tile, coverage),
                None => self.cover_path(figure, at, tile, coverage),
            },
            Geometry::Stroked(_) => {
                self.cover_path(figure, at, tile, coverage);

                // The outline may stray beyond the bounds, which were found without it. What strays
                // would show in some tiles and not in others.
                scissor = scissor.intersect(Area::around(figure.reach));
            }
        }
        coverage.cut_to(scissor.relative_to(tile));
    }

    fn cover_box(
        &mut self,
        shape: &RoundedBox,
        at: &Placement,
        tile: Area,
        coverage: &mut Coverage,
    ) {
        if is_upright(at.map) {
            return self.cover_upright_box(&shape.mapped(at.map), at.scissor, tile, coverage);
        }
        if encloses(shape, at) {
            return coverage.set_area(at.scissor.relative_to(tile));
        }

        if shape.is_rounded() {
            Flattener::run(at.map, tile, &mut self.edges, |sink| shape.trace(sink));
            return self.cover_edges(FillRule::NonZero, coverage);
        }

        let reach = Area::around(at.map.transform_rect_bbox(shape.rect()));
        let area = reach.intersect(at.scissor);
        let alphas = polygon::alphas_of_rect(shape.rect(), at.map, area);
        coverage.set_bytes(area.relative_to(tile), &alphas);
    }

    fn cover_upright_box(
        &self,
        shape: &RoundedBox,
        scissor: Area,
        tile: Area,
        coverage: &mut Coverage,
    ) {
        let level = self.resources.level;
        dispatch!(level, simd => boxes::cover(simd, shape, scissor, tile, coverage));
    }

    fn cover_ring(
        &mut self,
        [outer, inner]: &[RoundedBox; 2],
        at: &Placement,
        tile: Area,
        coverage: &mut Coverage,
    ) {
        let inner = at.bled_box(inner);
        let has_hole = has_area(inner.rect());
        if has_hole && encloses(&inner, at) {
            return coverage.clear();
        }

        self.cover_box(&at.bled_box(outer), at, tile, coverage);
        if has_hole {
            let mut hole = self.hole.take().unwrap_or_default();
            self.cover_box(&inner, at, tile, &mut hole);
            coverage.subtract(&hole);
            self.hole = Some(hole);
        }
    }

    #[inline]
    fn cover_path(
        &mut self,
        figure: &Figure<'_>,
        at: &Placement,
        tile: Area,
        coverage: &mut Coverage,
    ) {
        let rule = figure.rule();
        if !figure.is_worth_binning() {
            figure.flatten(at.map, tile, &mut self.edges);
            return self.cover_edges(rule, coverage);
        }

        let key = self.fetch_bins(figure, at);
        match self.recent.expect(key).bin(tile) {
            Bin::Outside => coverage.clear(),
            Bin::Inside => coverage.set_area(crate::coverage::WHOLE_TILE),
            Bin::Crossed(edges) => {
                self.accumulator
                    .cover(self.resources.level, edges, rule, coverage)
            }
        }
    }

    /// The coverage of what was just flattened for the tile.
    fn cover_edges(&mut self, rule: FillRule, coverage: &mut Coverage) {
        let edges = TileEdges::all(&self.edges);
        self.accumulator
            .cover(self.resources.level, edges, rule, coverage);
    }

    /// Makes sure that a figure's bins are among the recent ones, and gives their key.
    #[inline(always)]
    fn fetch_bins(&mut self, figure: &Figure<'_>, at: &Placement) -> Fingerprint {
        let key = at.fingerprint.with(figure.fingerprint);
        if self.recent.find(key).is_none() {
            self.fetch_shared_bins(key, figure, at);
        }
        key
    }

    #[inline(never)]
    fn fetch_shared_bins(&mut self, key: Fingerprint, figure: &Figure<'_>, at: &Placement) {
        let Resources { level, cache, .. } = self.resources;

        let bins = cache.get(Fingerprint::of(Subject::BinnedPath).with(key), || {
            let window = tiles_touching(Area::around(figure.reach), at.window);
            figure.flatten(at.map, window, &mut self.edges);
            dispatch!(*level, simd => self.binner.bin(simd, &self.edges, window, figure.rule()))
        });
        self.recent.insert(key, bins);
    }
}

/// The tiles of `window` that `area` touches, or its first if there are none.
fn tiles_touching(area: Area, window: Area) -> Area {
    let mut inside = area.intersect(window).relative_to(window);
    if inside.is_empty() {
        inside = Area::sized(0, 0, 1, 1);
    }

    let tiles = inside.rounded_out(TILE_WIDTH, TILE_HEIGHT);
    tiles.moved(window.x0, window.y0)
}

/// Whether a box covers all of the scissor, with a pixel to spare.
fn encloses(shape: &RoundedBox, at: &Placement) -> bool {
    let inverse = at.map.inverse();
    shape.contains_rect(rough_bounds(inverse, at.scissor.grown(1).rect()))
}
