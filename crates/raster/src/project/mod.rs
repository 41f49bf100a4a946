//! Walks the layer tree, and lays its planes on the screen (§4.1).

mod backdrop;
mod filtered;
mod ink;
mod piece;
mod snap;

use multiplane_geometry::glam::{DMat4, DVec3};
use multiplane_geometry::{ConvexPolygon, Depth, Projection, is_invertible};
use rayon::prelude::*;

use crate::area::{Area, corners};
use crate::display::{Cuts, Group, Kind, List, Mask, Node};
use crate::paint::Resources;
use crate::scene::Slot;
use crate::sightings::Sightings;
use crate::stack::descend;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};
use crate::{
    BlendMode, Effects, Entry, Error, LayerId, MAX_DEPTH, MaskMode, Picture, Scene, Shape,
};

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

/// What a layer takes from its ancestors.
#[derive(Clone)]
struct View {
    /// What the layer's transform is multiplied onto.
    base: DMat4,
    /// The part of the screen that ancestors' clips and horizons leave.
    window: ConvexPolygon,
    /// Whether the layer is a plane of a 3D context.
    in_context: bool,
    /// Whether it or any of its ancestors is.
    below_context: bool,
    moving: bool,
    depth: usize,
}

impl View {
    /// A view of all the tiles that `area` touches, so that a pixel does not depend on the area.
    fn of(area: Area, base: DMat4) -> Self {
        let tiles = area.rounded_out(TILE_WIDTH, TILE_HEIGHT);
        Self {
            base,
            window: ConvexPolygon::rectangle(tiles.min(), tiles.max()),
            in_context: false,
            below_context: false,
            moving: false,
            depth: 0,
        }
    }

    /// Widens the window to whole pixels, and returns what it was. Nodes that are combined before
    /// they meet others are then cut to it together, so that its edge is antialiased once.
    fn loosen(&mut self) -> ConvexPolygon {
        let area = Area::between(self.window.bounds());
        std::mem::replace(
            &mut self.window,
            ConvexPolygon::rectangle(area.min(), area.max()),
        )
    }
}

impl Projector<'_> {
    /// The display list for `area` of the canvas.
    pub(crate) fn project(&self, area: Area, scale: f64, background: u32) -> Result<List, Error> {
        let nodes_in = |area: Area| {
            let view = View::of(area, DMat4::from_scale(DVec3::new(scale, scale, 1.0)));
            let mut nodes = Vec::from_iter((background != 0).then(|| Node {
                area: Area::between(view.window.bounds()),
                cuts: Cuts::new(),
                depth: Depth::default(),
                kind: Kind::Solid(background),
            }));
            self.layer(self.scene.root(), &view, &mut nodes)
                .map(|()| nodes)
        };
        let mut nodes = nodes_in(area)?;
        if nodes.iter().any(backdrop::has_backdrop) {
            nodes = nodes_in(area.grown(BACKDROP_MARGIN))?;
        }
        Ok(self.finish(nodes))
    }

    fn finish(&self, mut nodes: Vec<Node>) -> List {
        self.filter_backdrops(&mut nodes, false, &[]);
        List::new(nodes)
    }

    fn layer(&self, id: LayerId, view: &View, nodes: &mut Vec<Node>) -> Result<(), Error> {
        let slot = self.scene.slot(id)?;
        let layer = &slot.layer;
        if !layer.is_finite() {
            return Err(Error::NotFinite(id));
        }
        if view.depth > MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        if !is_invertible(&layer.transform) || layer.effects.hides_everything() {
            return Ok(());
        }
        let matrix = view.base * layer.transform;
        let plane = layer.plane(&matrix);
        let mut inner = View {
            base: layer.base_for_children(&matrix),
            window: view.window.clone(),
            in_context: layer.extends_context(),
            below_context: view.below_context || layer.extends_context(),
            moving: view.moving || layer.moving,
            depth: view.depth + 1,
        };
        let start = nodes.len();
        if inner.in_context {
            let window = (!view.in_context).then(|| inner.loosen());
            self.entries(
                &slot.entries,
                plane.map(|plane| (plane, plane.depth(&matrix))).as_ref(),
                &inner,
                nodes,
            )?;
            if let Some(window) = window {
                if nodes.len() > start + 1 {
                    let planes = List::new(nodes.split_off(start));
                    nodes.push(Node::filling(planes.area, Kind::Context(planes)));
                }
                piece::cut(nodes, start, &window);
            }
        } else if let Some(plane) = plane {
            self.flat_layer(slot, &plane, inner, nodes)?;
            if view.in_context {
                let depth = plane.depth(&matrix);
                nodes[start..]
                    .iter_mut()
                    .for_each(|node| node.depth = depth);
            }
        }
        Ok(())
    }

    /// Adds the nodes of a layer whose descendants are all drawn into its own plane.
    fn flat_layer(
        &self,
        slot: &Slot,
        plane: &Projection,
        mut view: View,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        let effects = &slot.layer.effects;
        // Behind the eye twice would otherwise come out in front.
        if slot
            .entries
            .iter()
            .any(|entry| matches!(entry, Entry::Layer(_)))
        {
            view.window.clip(plane.horizon());
        }
        if let Some(rect) = effects.clip.as_ref().and_then(Shape::as_rect) {
            let Some(sides) = snap::sides(plane, rect) else {
                return Ok(());
            };
            view.window = view.window.clipped(sides);
        }
        if view.window.is_empty() {
            return Ok(());
        }
        let is_masked = effects.mask.is_some()
            || effects
                .clip
                .as_ref()
                .is_some_and(|clip| clip.as_rect().is_none());
        let is_grouped = is_masked || effects.isolates() || slot.layer.backdrop.is_some();
        let (first, window) = (nodes.len(), is_grouped.then(|| view.loosen()));
        if let Some(backdrop) = slot
            .layer
            .backdrop
            .as_ref()
            .filter(|backdrop| !backdrop.filters.is_empty())
        {
            let stencil = self.stencil(&backdrop.shape, plane, &view)?;
            let mut group = self.group(Vec::new(), effects, plane, &view)?;
            group.backdrop_filters =
                backdrop::on_screen(&backdrop.filters, plane, backdrop.shape.bounds());
            group.list.area = stencil.list.area;
            group.is_isolated = true;
            group.masks.push(stencil);
            nodes.extend(piece::of_group(group));
        }
        let start = nodes.len();
        if effects.filters.is_empty() {
            self.entries(
                &slot.entries,
                Some(&(*plane, Depth::default())),
                &view,
                nodes,
            )?;
        } else if let Some(picture) = self.filtered(slot, plane, &view)? {
            self.add_picture(&picture, plane, Depth::default(), &view, nodes);
        }
        if is_masked
            || effects.blend != BlendMode::Normal
            || (effects.isolates() && !piece::fade(&mut nodes[start..], effects.alpha()))
        {
            let mut group = self.group(nodes.split_off(start), effects, plane, &view)?;
            if effects.blend.is_unbounded() && effects.clip.is_some() {
                group.list = piece::padded(group.list, Area::between(view.window.bounds()));
            }
            nodes.extend(piece::of_group(group));
        }
        window.inspect(|window| piece::cut(nodes, first, window));
        Ok(())
    }

    fn entries(
        &self,
        entries: &[Entry],
        plane: Option<&(Projection, Depth)>,
        view: &View,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        if self.is_parallel && entries.len() > BATCH {
            let batch = |entries| {
                let mut nodes = Vec::new();
                self.entries(entries, plane, view, &mut nodes)
                    .map(|()| nodes)
            };
            let batches: Vec<_> = entries.par_chunks(BATCH).map(batch).collect();
            nodes.reserve(batches.iter().flatten().map(Vec::len).sum());
            return batches
                .into_iter()
                .try_for_each(|batch| batch.map(|mut batch| nodes.append(&mut batch)));
        }
        for entry in entries {
            match (entry, plane) {
                (Entry::Layer(child), _) => descend(|| self.layer(*child, view, nodes))?,
                (Entry::Picture(picture), _) if picture.is_too_deep() => {
                    return Err(Error::TooDeep);
                }
                (Entry::Picture(picture), Some((plane, depth))) => {
                    self.add_picture(picture, plane, *depth, view, nodes)
                }
                (Entry::Picture(_), None) => {}
            }
        }
        Ok(())
    }

    fn group(
        &self,
        nodes: Vec<Node>,
        effects: &Effects,
        plane: &Projection,
        view: &View,
    ) -> Result<Group, Error> {
        let mut masks = Vec::new();
        if let Some(clip) = effects
            .clip
            .as_ref()
            .filter(|clip| clip.as_rect().is_none())
        {
            masks.push(self.stencil(clip, plane, view)?);
        }
        if let Some(mask) = &effects.mask {
            masks.push(Mask {
                list: self.mask(&mask.picture, plane, view)?,
                mode: mask.mode,
                is_clip: false,
            });
        }
        Ok(Group {
            list: List::new(nodes),
            masks,
            opacity: effects.alpha(),
            blend: effects.blend,
            is_isolated: effects.isolates(),
            backdrop_filters: Vec::new(),
        })
    }

    /// A mask in the form of a shape.
    fn stencil(&self, shape: &Shape, plane: &Projection, view: &View) -> Result<Mask, Error> {
        let picture = Picture::filled(shape.clone(), crate::Color::WHITE);
        Ok(Mask {
            list: self.mask(&picture, plane, view)?,
            mode: MaskMode::Alpha,
            is_clip: true,
        })
    }

    fn mask(&self, picture: &Picture, plane: &Projection, view: &View) -> Result<List, Error> {
        let mut nodes = Vec::new();
        self.entries(
            &[Entry::Picture(picture.clone())],
            Some(&(*plane, Depth::default())),
            view,
            &mut nodes,
        )?;
        Ok(List::new(nodes))
    }
}

/// The bounds of the part of `rect`, in a plane, that `window` shows.
fn seen(plane: &Projection, rect: kurbo::Rect, window: &ConvexPolygon) -> Option<kurbo::Rect> {
    let ((min, max), screen) = (corners(rect), window.bounds());
    let polygon = ConvexPolygon::rectangle(min, max).clipped(plane.seen_in(screen.0, screen.1));
    let (min, max) = polygon.bounds();
    (!polygon.is_empty()).then(|| kurbo::Rect::new(min.x, min.y, max.x, max.y))
}
