//! A frame's planes as they lie on the screen: what `project` makes and `composite` draws.

use std::sync::OnceLock;

use kurbo::Affine;
use multiplane_geometry::{Depth, HalfPlane, Projection};
use smallvec::SmallVec;

use crate::area::{Area, corners};
use crate::content::{BlendMode, Filter, MaskMode, Part, Picture};
use crate::fingerprint::Fingerprint;

/// A row of a tile is one `u64` of flags.
pub(crate) const TILE_WIDTH: usize = 64;
/// A tile then fills a quarter of a first-level cache.
pub(crate) const TILE_HEIGHT: usize = 32;

/// A list with no more nodes than this is searched for each tile, and not binned.
const UNBINNED: usize = 12;

/// The half-planes whose intersection is an outline.
pub(crate) type Cuts = SmallVec<[HalfPlane; 4]>;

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
    /// Painted straight into each tile. `bleeds` says that the node's outline is the part's own edge.
    Direct {
        content: Content,
        map: Affine,
        bleeds: bool,
    },
    /// Painted into pages and resampled, at an opacity from 0 to 255.
    Paged {
        content: Content,
        projection: Projection,
        opacity: u32,
    },
    Group(Box<Group>),
    /// A 3D rendering context.
    Context(List),
}

/// One part of a picture.
#[derive(Clone, Debug)]
pub(crate) struct Content {
    pub picture: Picture,
    pub index: usize,
}

impl Content {
    pub(crate) fn part(&self) -> &Part {
        &self.picture.parts()[self.index]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub list: List,
    /// Clips and masks, which multiply.
    pub masks: Vec<(List, MaskMode)>,
    pub opacity: u32,
    pub blend: BlendMode,
    pub isolated: bool,
    /// If there are any, the list is still to be made, by filtering what is behind the group.
    pub backdrop_filters: Vec<Filter>,
}

/// Nodes in paint order.
#[derive(Clone, Debug, Default)]
pub(crate) struct List {
    pub nodes: Vec<Node>,
    pub area: Area,
    blends: bool,
    /// For each row of tiles, the nodes that touch each tile. The first tile that needs a row bins it.
    rows: Vec<OnceLock<Vec<Vec<u32>>>>,
}

impl List {
    pub(crate) fn new(nodes: Vec<Node>) -> Self {
        let area = nodes.iter().fold(Area::default(), |area, node| area.union(node.area));
        let rows = if nodes.len() > UNBINNED { area.height() / TILE_HEIGHT + 2 } else { 0 };
        Self { blends: nodes.iter().any(Node::blends), nodes, area, rows: vec![OnceLock::new(); rows] }
    }

    /// The indices of the nodes that may touch a tile, in paint order.
    pub(crate) fn at(&self, tile: Area) -> impl DoubleEndedIterator<Item = usize> {
        const ALL: [u32; UNBINNED] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
        let column = |x: i32| {
            (x.div_euclid(TILE_WIDTH as i32) - self.area.x0.div_euclid(TILE_WIDTH as i32)) as usize
        };
        let indices: &[u32] = if !self.area.meets(tile) {
            &[]
        } else if self.rows.is_empty() {
            &ALL[..self.nodes.len()]
        } else {
            let row = tile.y0.div_euclid(TILE_HEIGHT as i32)
                - self.area.y0.div_euclid(TILE_HEIGHT as i32);
            let bins = self.rows[row as usize].get_or_init(|| {
                let mut bins = vec![Vec::new(); column(self.area.x1 - 1) + 1];
                for (index, Node { area, .. }) in self
                    .nodes
                    .iter()
                    .enumerate()
                    .filter(|(_, node)| node.area.y0 < tile.y1 && node.area.y1 > tile.y0)
                {
                    bins[column(area.x0)..=column(area.x1 - 1)]
                        .iter_mut()
                        .for_each(|bin| bin.push(index as u32));
                }
                bins
            });
            &bins[column(tile.x0)]
        };
        indices
            .iter()
            .map(|&index| index as usize)
            .filter(move |&index| self.nodes[index].area.meets(tile))
    }

    /// A fingerprint of everything that decides the pixels of a tile.
    pub(crate) fn fingerprint(&self, tile: Area, seed: Fingerprint) -> Fingerprint {
        self.at(tile).fold(seed, |print, index| self.nodes[index].fingerprint(tile, print)).with(0)
    }
}

impl Node {
    fn fingerprint(&self, tile: Area, seed: Fingerprint) -> Fingerprint {
        let mut print =
            seed.with_area(self.area.intersect(tile)).with_numbers(self.depth.0.to_array());
        for cuts in self.cuts.chunks(4) {
            let mut lines = [[0.0; 3]; 4];
            lines.iter_mut().zip(cuts).for_each(|(line, cut)| *line = cut.0.to_array());
            print = print.with_numbers(lines.as_flattened().iter().copied());
        }
        match &self.kind {
            Kind::Solid(color) => print.with_pair(0, *color as i32),
            Kind::Direct { content, map, bleeds } => {
                let print = print
                    .with(content.part().id.0)
                    .with_pair(1, i32::from(*bleeds))
                    .with_numbers(map.as_coeffs());
                content.picture.version(print, |changed| {
                    Area::around(map.transform_rect_bbox(changed)).grown(3).meets(tile)
                })
            }
            Kind::Paged { content, projection, opacity } => {
                let print = print
                    .with(content.part().id.0)
                    .with_pair(2, *opacity as i32)
                    .with_numbers(projection.map().to_cols_array());
                if !content.picture.has_changes() {
                    return print;
                }
                let read = crate::composite::region_read(projection, content.part().bounds, tile);
                content.picture.version(print, |changed| {
                    let (min, max) = corners(changed);
                    read.0.cmplt(max).all() && read.1.cmpgt(min).all()
                })
            }
            Kind::Group(group) => {
                let print = print
                    .with_pair(3 + i32::from(group.isolated), group.opacity as i32)
                    .with(group.blend as u64);
                group
                    .masks
                    .iter()
                    .fold(group.list.fingerprint(tile, print), |print, (mask, mode)| {
                        mask.fingerprint(tile, print.with(*mode as u64))
                    })
            }
            Kind::Context(list) => list.fingerprint(tile, print.with(5)),
        }
    }

    /// Whether drawing it reads what is already in the tile other than by source-over.
    pub(crate) fn blends(&self) -> bool {
        match &self.kind {
            Kind::Direct { content, .. } => content.picture.blends(),
            Kind::Group(group) => {
                group.blend != BlendMode::Normal
                    || (!group.isolated && group.list.blends)
            }
            Kind::Context(list) => list.blends,
            Kind::Solid(_) | Kind::Paged { .. } => false,
        }
    }
}
