//! A frame's planes as they lie on the screen: what `project` makes and `composite` draws.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use kurbo::Affine;
use multiplane_geometry::glam::DVec2;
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
#[derive(Debug, Default)]
pub(crate) struct List {
    pub nodes: Vec<Node>,
    pub area: Area,
    blends: bool,
    /// The fingerprint of what is the same in all of a node's tiles, or 0 until a tile has needed it.
    prints: Vec<AtomicU64>,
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
        let area = nodes
            .iter()
            .fold(Area::default(), |area, node| area.union(node.area));
        let rows = if nodes.len() > UNBINNED {
            area.height() / TILE_HEIGHT + 2
        } else {
            0
        };
        Self {
            blends: nodes.iter().any(Node::blends),
            prints: nodes.iter().map(|_| AtomicU64::new(0)).collect(),
            nodes,
            area,
            rows: vec![OnceLock::new(); rows],
        }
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
                let mut bins = vec![Bin::new(); column(self.area.x1 - 1) + 1];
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
        let add = |print: Fingerprint, index: usize| {
            let (node, mut own) = (&self.nodes[index], self.prints[index].load(Relaxed));
            if own == 0 {
                own = node.fingerprint().0;
                self.prints[index].store(own, Relaxed);
            }
            node.fingerprint_in(tile, print.with(own))
        };
        self.at(tile).fold(seed, add).with(0)
    }
}

impl Node {
    /// A fingerprint of what matters to every tile that it touches.
    fn fingerprint(&self) -> Fingerprint {
        let print = Fingerprint(0).with_numbers(self.depth.0.to_array());
        let outlined = || {
            self.cuts
                .iter()
                .fold(print.with_area(self.area), |print, cut| {
                    print.with_numbers(cut.0.to_array())
                })
        };
        match &self.kind {
            Kind::Solid(color) => outlined().with_pair(0, *color as i32),
            Kind::Direct {
                content,
                map,
                bleeds,
            } => outlined()
                .with(content.part().id.0)
                .with_pair(1, i32::from(*bleeds))
                .with_numbers(map.as_coeffs()),
            Kind::Paged {
                content,
                projection,
                opacity,
            } => outlined()
                .with(content.part().id.0)
                .with_pair(2, *opacity as i32)
                .with_numbers(projection.map().to_cols_array()),
            Kind::Group(group) => print
                .with_pair(3 + i32::from(group.isolated), group.opacity as i32)
                .with(group.blend as u64),
            Kind::Context(_) => print.with(5),
        }
    }

    /// `seed`, mixed with what matters to this tile alone.
    #[inline]
    fn fingerprint_in(&self, tile: Area, seed: Fingerprint) -> Fingerprint {
        // One child that moves can move the sides of a whole context, which most tiles do not see.
        let outlined = || {
            let crosses = |cut: &&HalfPlane| {
                cut.at(DVec2::select(
                    cut.0.truncate().cmpgt(DVec2::ZERO),
                    tile.min(),
                    tile.max(),
                )) < 0.0
            };
            self.cuts
                .iter()
                .filter(crosses)
                .fold(seed.with_area(self.area.intersect(tile)), |print, cut| {
                    print.with_numbers(cut.0.to_array())
                })
        };
        match &self.kind {
            Kind::Direct { content, map, .. } if content.picture.has_changes() => {
                content.picture.version(seed, |changed| {
                    Area::around(map.transform_rect_bbox(changed))
                        .grown(3)
                        .meets(tile)
                })
            }
            Kind::Paged {
                content,
                projection,
                ..
            } if content.picture.has_changes() => {
                let read = crate::composite::region_read(projection, content.part().bounds, tile);
                content.picture.version(seed, |changed| {
                    let (min, max) = corners(changed);
                    read.0.cmplt(max).all() && read.1.cmpgt(min).all()
                })
            }
            Kind::Solid(_) | Kind::Direct { .. } | Kind::Paged { .. } => seed,
            Kind::Group(group) => group.masks.iter().fold(
                group.list.fingerprint(tile, outlined()),
                |print, (mask, mode)| mask.fingerprint(tile, print.with(*mode as u64)),
            ),
            Kind::Context(list) => list.fingerprint(tile, outlined()),
        }
    }

    /// Whether drawing it reads what is already in the tile other than by source-over.
    pub(crate) fn blends(&self) -> bool {
        match &self.kind {
            Kind::Direct { content, .. } => content.picture.blends(),
            Kind::Group(group) => {
                group.blend != BlendMode::Normal || (!group.isolated && group.list.blends)
            }
            Kind::Context(list) => list.blends,
            Kind::Solid(_) | Kind::Paged { .. } => false,
        }
    }
}
