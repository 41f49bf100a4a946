//! A frame's planes as they lie on the screen: what `project` makes and `composite` draws.

use std::ops::Range;
use std::sync::OnceLock;

use kurbo::Affine;
use multiplane_geometry::glam::{DVec2, DVec3};
use multiplane_geometry::{Depth, HalfPlane, Projection};
use smallvec::SmallVec;

use crate::affine::{SplitMap, is_upright};
use crate::area::{Area, floor};
use crate::composite::region_read;
use crate::content::{BlendMode, Filter, MaskMode, Part, Picture};
use crate::damage::Fingerprints;
use crate::paint::{OVERHANG, seen_from};
use crate::pixel::alpha;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// A list with no more nodes than this is searched for each tile, and not binned.
const UNBINNED: usize = 12;

/// The half-planes whose intersection is an outline.
pub(crate) type Cuts = SmallVec<[HalfPlane; 4]>;

/// The indices of the nodes that touch one tile.
type Bin = SmallVec<[u32; 12]>;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub area: Area,
    pub cuts: Cuts,
    /// Only a plane of a 3D context has a depth.
    pub depth: Depth,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Solid(u32),
    Direct(Direct),
    Paged(Paged),
    Group(Box<Group>),
    /// A 3D rendering context.
    Context(List),
}

/// Parts of a picture that are painted straight into each tile.
#[derive(Clone, Debug)]
pub(crate) struct Direct {
    pub picture: Picture,
    pub parts: Range<usize>,
    pub map: SplitMap,
    /// Whether a square part's own edge is left to the node's outline, which then antialiases it.
    pub bleeds: bool,
    /// Whether it is likely to be drawn again, so that copies of what is painted are worth keeping.
    pub is_lasting: bool,
}

/// One part of a picture that is painted into pages and resampled.
#[derive(Clone, Debug)]
pub(crate) struct Paged {
    pub picture: Picture,
    pub part: usize,
    pub projection: Projection,
    /// From 0 to 255.
    pub opacity: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub list: List,
    /// Clips and masks, which multiply.
    pub masks: Vec<Mask>,
    pub opacity: u32,
    pub blend: BlendMode,
    /// A blend mode that mixes its colours with the backdrop's before that.
    pub mix: Option<BlendMode>,
    pub is_isolated: bool,
    /// Whether backdrop filters inside it see nothing outside it, even if it has no effect.
    pub is_backdrop_root: bool,
    /// Whether its list is what lies behind it, through filters.
    pub shows_backdrop: bool,
    /// If there are any, the list is still to be made, by filtering what is behind the group.
    pub backdrop_filters: Vec<Filter>,
}

#[derive(Clone, Debug)]
pub(crate) struct Mask {
    pub list: List,
    pub mode: MaskMode,
    /// Whether it stands for a clip. An operator that clears the backdrop stops at a clip, and not
    /// at a mask.
    pub is_clip: bool,
}

impl Group {
    /// A mask either fades the group before it is composited, or chooses between the backdrop and
    /// the composited result. The second lets blend modes reach through a clip, and stops an
    /// operator that clears the backdrop at it.
    pub(crate) fn is_chosen_by(&self, mask: &Mask) -> bool {
        !self.is_isolated || (mask.is_clip && self.blend.is_unbounded())
    }

    /// Whether it is drawn apart and then laid over its backdrop as it is. Drawing it first then
    /// costs nothing more, and shows what it hides. A filtered backdrop hides all that it was made of.
    pub(crate) fn is_laid_over(&self) -> bool {
        self.is_isolated && self.opacity == 255 && self.blend == BlendMode::Normal
    }
}

impl Mask {
    /// Whether it is known to make no difference to a tile, as in most of a rounded clip.
    pub(crate) fn shows_all_of(&self, tile: Area) -> bool {
        match self.list.nodes.as_slice() {
            [only] => self.mode == MaskMode::Alpha && only.is_opaque_in(tile),
            _ => false,
        }
    }
}

impl Node {
    /// Whether it is known to make every pixel of a tile opaque.
    fn is_opaque_in(&self, tile: Area) -> bool {
        let holds_the_tile = |&cut: &HalfPlane| least_in(tile, cut) >= 0.0;
        if !self.area.contains(tile) || !self.cuts.iter().all(holds_the_tile) {
            return false;
        }

        match &self.kind {
            Kind::Solid(color) => alpha(*color) == 255,
            Kind::Direct(direct) => {
                let seen = seen_from(direct.map.rest, direct.in_content(tile));
                let covers = |part: &Part| part.opaque.contains_rect(seen);
                !direct.picture.blends() && direct.parts().iter().any(covers)
            }
            Kind::Paged(paged) => {
                let part = paged.part();
                let read = region_read(&paged.projection, part.bounds, tile);
                let is_inside = read.rect != part.bounds && part.opaque.contains_rect(read.rect);
                is_inside && paged.opacity == 255 && !paged.picture.blends()
            }
            Kind::Group(_) | Kind::Context(_) => false,
        }
    }

    /// A node whose content has outlines of its own, or needs none.
    pub(crate) fn filling(area: Area, kind: Kind) -> Self {
        Self {
            area,
            cuts: sides(area).into(),
            depth: Depth::default(),
            kind,
        }
    }

    /// Whether drawing it reads what is already in the tile other than by source-over.
    pub(crate) fn blends(&self) -> bool {
        match &self.kind {
            Kind::Direct(direct) => direct.picture.blends(),
            Kind::Group(group) => {
                group.blend != BlendMode::Normal || (!group.is_isolated && group.list.blends)
            }
            Kind::Context(list) => list.blends,
            Kind::Solid(_) | Kind::Paged(_) => false,
        }
    }
}

/// The outline of an area.
pub(crate) fn sides(area: Area) -> [HalfPlane; 4] {
    let min = area.min();
    let max = area.max();

    [
        HalfPlane(DVec3::new(1.0, 0.0, -min.x)),
        HalfPlane(DVec3::new(0.0, 1.0, -min.y)),
        HalfPlane(DVec3::new(-1.0, 0.0, max.x)),
        HalfPlane(DVec3::new(0.0, -1.0, max.y)),
    ]
}

/// The value of a side of an outline at the corner of a tile that is furthest outside it.
pub(crate) fn least_in(tile: Area, cut: HalfPlane) -> f64 {
    let points_inward = cut.0.truncate().cmpgt(DVec2::ZERO);
    cut.at(DVec2::select(points_inward, tile.min(), tile.max()))
}

/// Whether a side of an outline runs between two rows or two columns of pixels.
pub(crate) fn is_between_pixels(cut: HalfPlane) -> bool {
    let [across, down, offset] = cut.0.to_array();
    if across != 0.0 && down != 0.0 {
        return false;
    }

    let place = offset / (across + down);
    (place - f64::from(floor(place + 0.5))).abs() < 1e-9
}

/// The pixels that a part is painted in. Unless it is edged, a glyph or a blur may overhang its bounds.
pub(crate) fn painted_area(part: &Part, map: Affine) -> Area {
    let area = Area::around(map.transform_rect_bbox(part.bounds));
    if part.is_edged {
        return area;
    }
    area.grown(OVERHANG)
}

impl Direct {
    pub(crate) fn parts(&self) -> &[Part] {
        &self.picture.parts()[self.parts.clone()]
    }

    /// From the screen's pixels to those that it is painted in.
    pub(crate) fn in_content(&self, area: Area) -> Area {
        area.moved(-self.map.x, -self.map.y)
    }

    /// Pixels of the screen that it is known to make opaque, which may be none.
    pub(crate) fn opaque_area(&self) -> Area {
        if self.picture.blends() || !is_upright(self.map.rest) {
            return Area::default();
        }

        let mut largest = Area::default();
        for part in self.parts() {
            let area = Area::inside(self.map.rest.transform_rect_bbox(part.opaque));
            if area.len() > largest.len() {
                largest = area;
            }
        }
        largest.moved(self.map.x, self.map.y)
    }
}

impl Paged {
    pub(crate) fn part(&self) -> &Part {
        &self.picture.parts()[self.part]
    }
}

/// Nodes in paint order.
#[derive(Debug, Default)]
pub(crate) struct List {
    pub nodes: Vec<Node>,
    pub area: Area,
    /// Whether any node [blends](Node::blends).
    pub blends: bool,
    /// For each node, what is the same in all of its tiles. The first tile that needs it finds it.
    pub fingerprints: Vec<OnceLock<Fingerprints>>,
    /// For each row of tiles, the nodes that touch each tile. The first tile that needs a row bins it.
    rows: Vec<OnceLock<Vec<Bin>>>,
}

impl Clone for List {
    fn clone(&self) -> Self {
        Self {
            area: self.area,
            ..Self::new(self.nodes.clone())
        }
    }
}

impl List {
    pub(crate) fn new(nodes: Vec<Node>) -> Self {
        let mut area = Area::default();
        for node in &nodes {
            area = area.union(node.area);
        }

        let mut rows = Vec::new();
        if nodes.len() > UNBINNED {
            rows.resize(area.height() / TILE_HEIGHT + 2, OnceLock::new());
        }

        Self {
            blends: nodes.iter().any(Node::blends),
            fingerprints: vec![OnceLock::new(); nodes.len()],
            nodes,
            area,
            rows,
        }
    }

    /// The indices of the nodes that may touch a tile, in paint order.
    pub(crate) fn at(&self, tile: Area) -> impl DoubleEndedIterator<Item = usize> {
        const ALL: [u32; UNBINNED] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

        let indices: &[u32] = if !self.area.meets(tile) {
            &[]
        } else if self.rows.is_empty() {
            &ALL[..self.nodes.len()]
        } else {
            let bins = self.rows[self.row_of(tile.y0)].get_or_init(|| self.bin_row(tile));
            &bins[self.column_of(tile.x0)]
        };

        let indices = indices.iter().map(|&index| index as usize);
        indices.filter(move |&index| self.nodes[index].area.meets(tile))
    }

    fn row_of(&self, y: i32) -> usize {
        let height = TILE_HEIGHT as i32;
        (y.div_euclid(height) - self.area.y0.div_euclid(height)) as usize
    }

    fn column_of(&self, x: i32) -> usize {
        let width = TILE_WIDTH as i32;
        (x.div_euclid(width) - self.area.x0.div_euclid(width)) as usize
    }

    /// The bins of the row that a tile is in.
    fn bin_row(&self, tile: Area) -> Vec<Bin> {
        let mut bins = vec![Bin::new(); self.column_of(self.area.x1 - 1) + 1];

        for (index, Node { area, .. }) in (0..).zip(&self.nodes) {
            if area.y0 < tile.y1 && area.y1 > tile.y0 {
                for bin in &mut bins[self.column_of(area.x0)..=self.column_of(area.x1 - 1)] {
                    bin.push(index);
                }
            }
        }
        bins
    }
}
