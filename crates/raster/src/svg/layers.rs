//! Walks the layer tree by the rules of §4.1, and writes each plane where it lies on the canvas.

use multiplane_geometry::glam::DMat4;
use multiplane_geometry::{ConvexPolygon, HalfPlane, Projection, is_invertible};

use super::items::{Placement, can_say, has_operator};
use super::markup::{self, Markup, blend_keyword};
use super::node::{Ink, Node};
use super::outline::{self, as_affine};
use super::{Writer, overlap};
use crate::area::corners;
use crate::content::Part;
use crate::scene::Slot;
use crate::stack::descend;
use crate::{BlendMode, Effects, Entry, Error, LayerId, MAX_DEPTH, Picture};

/// A corner that is no further outside a clip, in units of the canvas, is on its edge.
const ON_THE_EDGE: f64 = 1e-3;

/// A plane that is fewer pixels across than this has all its items in the same pixels. If one of
/// them must be embedded, they add up rightly only in one picture.
const EDGE_ON: f64 = 4.0;

/// What a layer takes from its ancestors.
#[derive(Clone)]
struct View {
    /// What its transform is multiplied onto.
    base: DMat4,
    /// The part of the canvas that their clips and horizons leave.
    window: ConvexPolygon,
    in_context: bool,
    nesting: usize,
}

impl Writer<'_> {
    pub(super) fn scene_within(&mut self, window: ConvexPolygon) -> Result<Markup, Error> {
        let view = View {
            base: DMat4::IDENTITY,
            window,
            in_context: false,
            nesting: 0,
        };
        Ok(joined(self.layer(self.scene.root(), &view)?))
    }

    fn layer(&mut self, id: LayerId, view: &View) -> Result<Vec<Node>, Error> {
        let slot = self.scene.slot(id)?;
        let layer = &slot.layer;
        if !layer.is_finite() {
            return Err(Error::NotFinite(id));
        }
        if view.nesting > MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        if !is_invertible(&layer.transform) || layer.effects.hides_everything() || self.is_spent() {
            return Ok(Vec::new());
        }

        let matrix = view.base * layer.transform;
        let plane = layer.plane(&matrix);
        let inner = View {
            base: layer.base_for_children(&matrix),
            window: view.window.clone(),
            in_context: layer.extends_context(),
            nesting: view.nesting + 1,
        };

        if layer.extends_context() {
            let planes = self.entries(slot, plane, &matrix, &inner)?;
            if view.in_context || planes.len() < 2 {
                return Ok(planes);
            }
            return self.context(slot, &matrix, planes, &view.window);
        }

        let Some(plane) = plane else {
            return Ok(Vec::new());
        };
        let mut nodes = self.flat_layer(slot, plane, &matrix, inner, view.in_context)?;
        for node in &mut nodes {
            node.depth = plane.depth(&matrix);
        }
        Ok(nodes)
    }

    /// A layer's pictures and children. With no `plane`, the pictures cannot be seen.
    fn entries(
        &mut self,
        slot: &Slot,
        plane: Option<Projection>,
        matrix: &DMat4,
        view: &View,
    ) -> Result<Vec<Node>, Error> {
        let mut nodes = Vec::new();

        for entry in &slot.entries {
            match (entry, plane) {
                (Entry::Layer(child), _) => nodes.extend(descend(|| self.layer(*child, view))?),
                (Entry::Picture(picture), _) if picture.is_too_deep() => {
                    return Err(Error::TooDeep);
                }
                (Entry::Picture(picture), Some(plane)) => {
                    let window = &view.window;
                    let depth = plane.depth(matrix);
                    for part in picture.parts() {
                        let node = self.part(picture, part, Placement { plane, window })?;
                        nodes.extend(node.map(|node| Node { depth, ..node }));
                    }
                }
                (Entry::Picture(_), None) => {}
            }
        }
        Ok(nodes)
    }

    fn part(
        &mut self,
        picture: &Picture,
        part: &Part,
        placement: Placement<'_>,
    ) -> Result<Option<Node>, Error> {
        let outline = outline::seen(&placement.plane, part.bounds, placement.window);
        if outline.is_empty() {
            return Ok(None);
        }
        if has_operator(picture) {
            self.patches.push(outline::bounds(&outline));
            return Ok(None);
        }

        let plane = &placement.plane;
        let items = &picture.items()[part.items.clone()];
        let is_affine = as_affine(plane, part.bounds).is_some();
        let is_edge_on = !is_affine && overlap::thickness(&outline) * self.settings.scale < EDGE_ON;

        let mut markup = if is_edge_on && !items.iter().all(|item| can_say(item, false)) {
            let whole = picture.with_only(part.items.clone());
            let text = self.embed_picture(whole, plane, outline::bounds(&outline))?;
            Markup::new(text, BlendMode::Normal)
        } else {
            self.items(picture, part.items.clone(), placement)?
        };

        // Under perspective, a blend mode reaches only what is in its picture.
        if !is_affine {
            markup = Markup::new(markup.isolated(), BlendMode::Normal);
        }

        let mut node = Node::new(markup, outline);
        node.examine(items, part.bounds, plane);
        if node.outline.is_empty() {
            return Ok(None);
        }
        Ok(Some(node))
    }

    /// The planes of a 3D context, as one node.
    fn context(
        &mut self,
        slot: &Slot,
        matrix: &DMat4,
        planes: Vec<Node>,
        window: &ConvexPolygon,
    ) -> Result<Vec<Node>, Error> {
        let outline = hull(&planes, &outline::canvas(), window);

        let markup = match self.in_depth_order(planes) {
            Some(markup) => markup,
            None => {
                let picture = self.embed_layer(slot, *matrix, outline::bounds(&outline))?;
                Markup::new(picture.text, BlendMode::Normal)
            }
        };
        Ok(vec![Node::new(markup, outline)])
    }

    /// A layer whose descendants all lie in its plane. If it `is_sorted` among other planes, its
    /// nodes stay apart where they can.
    fn flat_layer(
        &mut self,
        slot: &Slot,
        plane: Projection,
        matrix: &DMat4,
        mut view: View,
        is_sorted: bool,
    ) -> Result<Vec<Node>, Error> {
        let effects = &slot.layer.effects;
        let outer_window = view.window.clone();
        let placement = Placement {
            plane,
            window: &outer_window,
        };

        // Behind the eye twice would otherwise come out in front.
        let mut cuts = vec![plane.horizon()];
        if let Some(clip) = &effects.clip {
            let (min, max) = corners(clip.bounds());
            cuts.extend(plane.rectangle(min, max));
        }
        view.window = view.window.clipped(cuts.iter().copied());
        if view.window.is_empty() {
            return Ok(Vec::new());
        }

        if let Some(backdrop) = &slot.layer.backdrop
            && !backdrop.filters.is_empty()
        {
            self.patch(&outline::seen(
                &plane,
                backdrop.shape.bounds(),
                &view.window,
            ));
        }

        let mut nodes = if effects.filters.is_empty() {
            self.entries(slot, Some(plane), matrix, &view)?
        } else {
            self.filtered(slot, matrix, &view.window)?
        };

        if blend_keyword(effects.blend).is_none() || effects.mix_before_operator().is_some() {
            self.patch(&view.window);
            return Ok(Vec::new());
        }

        let shaped_clip = effects
            .clip
            .as_ref()
            .filter(|clip| clip.as_rect().is_none());
        let is_one_group = effects.isolates() || shaped_clip.is_some();
        let is_cut = nodes.iter().any(|node| touches(&node.outline, &cuts));
        if nodes.len() > 1 && (is_one_group || (is_cut && !is_sorted)) {
            nodes = vec![merged(nodes, &plane, &view.window)];
        }

        for node in &mut nodes {
            if let Some(shape) = shaped_clip {
                self.clip(&mut node.markup, shape, placement);
                node.narrow_to(shape, &plane);
            } else if touches(&node.outline, &cuts) {
                self.clip_to_polygon(&mut node.markup, &view.window);
            }

            if effects.isolates() {
                self.isolate(node, effects, placement)?;
            }
        }
        nodes.retain(|node| !node.outline.is_empty());
        Ok(nodes)
    }

    /// Applies the effects that come after a clip.
    fn isolate(
        &mut self,
        node: &mut Node,
        effects: &Effects,
        placement: Placement<'_>,
    ) -> Result<(), Error> {
        // An opacity is kept apart, so that what is known of the ink still holds.
        if effects.mask.is_none() && effects.blend == BlendMode::Normal {
            let content = std::mem::take(&mut node.markup).isolated();
            node.markup = Markup::new(content, BlendMode::Normal);
            node.opacity *= effects.opacity.min(1.0);
            return Ok(());
        }

        node.markup = self.with_effects(node.take_markup(), effects, placement)?;
        node.ink = Ink::Unknown;
        node.hole = None;
        Ok(())
    }

    fn filtered(
        &mut self,
        slot: &Slot,
        matrix: &DMat4,
        window: &ConvexPolygon,
    ) -> Result<Vec<Node>, Error> {
        let picture = self.embed_layer(slot, *matrix, outline::bounds(window))?;
        let outline = outline::seen(&outline::canvas(), picture.bounds, window);
        if picture.text.is_empty() || outline.is_empty() {
            return Ok(Vec::new());
        }
        Ok(vec![Node::new(
            Markup::new(picture.text, BlendMode::Normal),
            outline,
        )])
    }

    fn patch(&mut self, polygon: &ConvexPolygon) {
        if !polygon.is_empty() {
            self.patches.push(outline::bounds(polygon));
        }
    }

    pub(super) fn clip_to_polygon(&mut self, content: &mut Markup, polygon: &ConvexPolygon) {
        let shape = markup::polygons([polygon], "");
        self.bytes_written += shape.len();
        content.clip(&self.definitions.define("clipPath", "", &shape));
    }
}

fn joined(nodes: Vec<Node>) -> Markup {
    let mut markup = Markup::default();
    for mut node in nodes {
        markup.append(node.take_markup());
    }
    markup
}

/// Several nodes of one plane as one.
fn merged(nodes: Vec<Node>, plane: &Projection, window: &ConvexPolygon) -> Node {
    let ground = &nodes[0];
    let is_on_ground =
        |node: &Node| !node.markup.blends() && is_within(&node.outline, &ground.outline);
    if ground.is_opaque() && nodes.iter().all(is_on_ground) {
        let ink = Ink::Opaque { rim: ground.rim() };
        let outline = ground.outline.clone();
        return Node {
            ink,
            ..Node::new(joined(nodes), outline)
        };
    }

    let outline = hull(&nodes, plane, window);
    Node::new(joined(nodes), outline)
}

fn is_within(inner: &ConvexPolygon, outer: &ConvexPolygon) -> bool {
    let is_inside = |side: HalfPlane| {
        let slack = ON_THE_EDGE * side.0.truncate().length();
        inner.corners().all(|corner| side.at(corner) >= -slack)
    };
    outer.cuts().all(is_inside)
}

/// Whether a polygon reaches the border of one of the half-planes, and so may have been cut there.
fn touches(polygon: &ConvexPolygon, cuts: &[HalfPlane]) -> bool {
    let is_touched = |cut: &HalfPlane| {
        let slack = ON_THE_EDGE * cut.0.truncate().length();
        polygon.corners().any(|corner| cut.at(corner) <= slack)
    };
    cuts.iter().any(is_touched)
}

/// A rectangle of `plane` around the nodes, as the window shows it.
fn hull(nodes: &[Node], plane: &Projection, window: &ConvexPolygon) -> ConvexPolygon {
    let corners = nodes.iter().flat_map(|node| node.outline.corners());
    match outline::bounds_in(plane, corners) {
        Some(bounds) => outline::seen(plane, bounds, window),
        None => window.clone(),
    }
}
