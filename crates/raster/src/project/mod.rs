//! Walks the layer tree, and lays its planes on the screen (§4.1).
//!
//! The result is a display list of nodes, each a convex outline and a way to its pixels. A layer
//! either extends a 3D context, to which it adds planes with depths, or is [`flat`]: it and all its
//! descendants then lie in one plane, and its effects apply to them together.

mod backdrop;
mod backdrop_filters;
mod filtered;
mod flat;
mod ink;
mod piece;
mod snap;
mod view;

use multiplane_geometry::glam::{DMat4, DVec3};
use multiplane_geometry::{Depth, Projection, is_invertible};
use rayon::prelude::*;

use crate::area::Area;
use crate::display::{Cuts, Kind, List, Node};
use crate::paint::Resources;
use crate::sightings::Sightings;
use crate::stack::descend;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};
use crate::{Entry, Error, LayerId, MAX_DEPTH, Scene, meter};
use view::View;

/// How many of a layer's entries one thread takes at a time.
const BATCH: usize = 32;

/// How many pixels beyond the target are projected when a backdrop filter may read them.
const BACKDROP_MARGIN: i32 = 256;

/// Everything that stays the same during a walk.
#[derive(Clone, Copy)]
pub(crate) struct Projector<'a> {
    pub scene: &'a Scene,
    pub resources: &'a Resources,
    pub sightings: &'a Sightings,
    pub is_parallel: bool,
}

/// Where a layer's own pictures lie.
struct Plane {
    projection: Projection,
    depth: Depth,
}

impl Plane {
    /// A plane that is no member of a 3D context.
    fn flat(projection: Projection) -> Self {
        Self {
            projection,
            depth: Depth::default(),
        }
    }
}

impl Projector<'_> {
    /// The display list for `area` of the canvas.
    pub(crate) fn project(&self, area: Area, scale: f64, background: u32) -> Result<List, Error> {
        let mut nodes = self.nodes_in(area, scale, background)?;
        if nodes.iter().any(backdrop::has_backdrop) {
            nodes = self.nodes_in(area.grown(BACKDROP_MARGIN), scale, background)?;
        }
        Ok(self.finish(nodes, area))
    }

    fn nodes_in(&self, area: Area, scale: f64, background: u32) -> Result<Vec<Node>, Error> {
        let view = View::of(area, DMat4::from_scale(DVec3::new(scale, scale, 1.0)));

        let mut nodes = Vec::new();
        if background != 0 {
            nodes.push(Node {
                area: view.area(),
                cuts: Cuts::new(),
                depth: Depth::default(),
                kind: Kind::Solid(background),
            });
        }

        self.add_layer(self.scene.root(), &view, &mut nodes)?;
        Ok(nodes)
    }

    /// Charges for the nodes in the tiles that `area` touches, and makes their list.
    fn finish(&self, mut nodes: Vec<Node>, area: Area) -> List {
        let tiles = area.rounded_out(TILE_WIDTH, TILE_HEIGHT);
        if self.resources.charge(|| meter::of_nodes(&nodes, tiles)) {
            self.filter_backdrops(&mut nodes, false, &[]);
        }
        List::new(nodes)
    }

    fn add_layer(&self, id: LayerId, view: &View, nodes: &mut Vec<Node>) -> Result<(), Error> {
        let slot = self.scene.slot(id)?;
        let layer = &slot.layer;
        if !layer.is_finite() {
            return Err(Error::NotFinite(id));
        }
        if view.nesting > MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        if !is_invertible(&layer.transform) || layer.effects.hides_everything() {
            return Ok(());
        }

        let matrix = view.base * layer.transform;
        let projection = layer.plane(&matrix);
        let inner = view.inside(layer, &matrix);

        // Its children may show even if its own plane does not.
        if layer.extends_context() {
            let plane = projection.map(|projection| Plane {
                projection,
                depth: projection.depth(&matrix),
            });
            if view.in_context {
                return self.add_entries(&slot.entries, plane.as_ref(), &inner, nodes);
            }
            return self.add_context(&slot.entries, plane.as_ref(), inner, nodes);
        }

        let Some(projection) = projection else {
            return Ok(());
        };
        let start = nodes.len();
        self.add_flat_layer(slot, &projection, inner, nodes)?;

        if view.in_context {
            let depth = projection.depth(&matrix);
            for node in &mut nodes[start..] {
                node.depth = depth;
            }
        }
        Ok(())
    }

    /// Adds the entries of a layer that establishes a 3D context, as one node.
    fn add_context(
        &self,
        entries: &[Entry],
        plane: Option<&Plane>,
        mut view: View,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        let start = nodes.len();
        let window = view.loosen();
        self.add_entries(entries, plane, &view, nodes)?;

        // A single plane needs no sorting.
        if nodes.len() > start + 1 {
            let planes = List::new(nodes.split_off(start));
            nodes.push(Node::filling(planes.area, Kind::Context(planes)));
        }
        piece::cut(nodes, start, &window);
        Ok(())
    }

    /// Adds a layer's pictures and children. With no `plane`, the pictures cannot be seen.
    fn add_entries(
        &self,
        entries: &[Entry],
        plane: Option<&Plane>,
        view: &View,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        if self.is_parallel && entries.len() > BATCH {
            return self.add_entries_in_parallel(entries, plane, view, nodes);
        }

        for entry in entries {
            match entry {
                Entry::Layer(child) => descend(|| self.add_layer(*child, view, nodes))?,
                Entry::Picture(picture) => {
                    if picture.is_too_deep() {
                        return Err(Error::TooDeep);
                    }
                    if let Some(plane) = plane {
                        self.add_picture(picture, &plane.projection, plane.depth, view, nodes);
                    }
                }
            }
        }
        Ok(())
    }

    fn add_entries_in_parallel(
        &self,
        entries: &[Entry],
        plane: Option<&Plane>,
        view: &View,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        let project_batch = |entries: &[Entry]| -> Result<Vec<Node>, Error> {
            let mut nodes = Vec::new();
            self.add_entries(entries, plane, view, &mut nodes)?;
            Ok(nodes)
        };

        // Every outcome is kept, so that the error is the first in paint order on any threads.
        let batches: Vec<_> = entries.par_chunks(BATCH).map(project_batch).collect();
        nodes.reserve(batches.iter().flatten().map(Vec::len).sum());
        for batch in batches {
            nodes.append(&mut batch?);
        }
        Ok(())
    }
}
