//! Walks the layer tree by the rules of §4.1, and writes each plane where it lies on the canvas.

use kurbo::Rect;
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::{ConvexPolygon, Depth, HalfPlane, Projection, is_invertible};

use super::Writer;
use super::items::{Placement, has_operator};
use super::markup::{self, Markup, blend_keyword};
use super::outline::{self, as_affine, to_point};
use crate::area::corners;
use crate::content::{Geometry, Item, ItemKind, Paint, Part};
use crate::scene::Slot;
use crate::stack::descend;
use crate::{BlendMode, Entry, Error, LayerId, MAX_DEPTH, Picture};

/// A corner that is no further outside a clip, in units of the canvas, is on its edge.
const ON_THE_EDGE: f64 = 1e-3;

/// Something that has been written, and where it lies.
pub(super) struct Node {
    pub markup: Markup,
    /// A polygon around all of its ink.
    pub outline: ConvexPolygon,
    /// It has one only as a plane of a 3D context.
    pub depth: Depth,
    /// Whether each of its points is opaque or empty, so that drawing it twice does no harm.
    pub is_opaque: bool,
    /// The colour that it starts by filling all of its outline with.
    pub ground: Option<u32>,
    /// Whether it is nothing but that.
    pub is_plain: bool,
}

impl Node {
    fn new(markup: Markup, outline: ConvexPolygon) -> Self {
        Self {
            markup,
            outline,
            depth: Depth::default(),
            is_opaque: false,
            ground: None,
            is_plain: false,
        }
    }
}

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

        let mut markup = self.items(picture, part.items.clone(), placement)?;
        // Under perspective, a blend mode reaches only what is in its picture.
        if as_affine(&placement.plane, part.bounds).is_none() {
            markup = Markup::new(markup.isolated(), BlendMode::Normal);
        }

        let items = &picture.items()[part.items.clone()];
        let ground = match items[0].as_filled_rect() {
            Some((rect, Paint::Solid(color))) if rect == part.bounds => Some(*color),
            _ => None,
        };
        Ok(Some(Node {
            is_opaque: !markup.blends() && is_opaque(items, part.bounds),
            ground,
            is_plain: part.solid.is_some(),
            ..Node::new(markup, outline)
        }))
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
            let outline = hull(&nodes, &plane, &view.window);
            let is_opaque = nodes.iter().all(|node| node.is_opaque);
            let whole = Node::new(joined(nodes), outline);
            nodes = vec![Node { is_opaque, ..whole }];
        }

        for node in &mut nodes {
            if let Some(shape) = shaped_clip {
                self.clip(&mut node.markup, shape, placement);
            } else if touches(&node.outline, &cuts) {
                self.clip_to_polygons(&mut node.markup, std::slice::from_ref(&view.window));
            }

            if is_one_group {
                let content = std::mem::take(&mut node.markup);
                node.markup = self.with_effects(content, effects, placement)?;
                node.is_opaque &= effects.opacity >= 1.0 && effects.mask.is_none();
                node.is_opaque &= !node.markup.blends();
                node.ground = None;
                node.is_plain = false;
            }
        }
        Ok(nodes)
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

    pub(super) fn clip_to_polygons(&mut self, content: &mut Markup, polygons: &[ConvexPolygon]) {
        let shape = markup::path(&outline::of_polygons(polygons), "");
        self.bytes_written += shape.len();
        content.clip(&self.definitions.define("clipPath", "", &shape));
    }
}

fn joined(nodes: Vec<Node>) -> Markup {
    let mut markup = Markup::default();
    for node in nodes {
        markup.append(node.markup);
    }
    markup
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
    let mut bounds: Option<Rect> = None;

    for corner in nodes.iter().flat_map(|node| node.outline.corners()) {
        let Some(point) = plane.to_plane(corner).map(to_point) else {
            return window.clone();
        };
        let around = bounds.unwrap_or(Rect::from_points(point, point));
        bounds = Some(around.union_pt(point));
    }
    outline::seen(plane, bounds.unwrap_or_default(), window)
}

/// Whether items within `bounds` leave no point translucent.
fn is_opaque(items: &[Item], bounds: Rect) -> bool {
    let has_opaque_paint = |item: &Item| match &item.kind {
        ItemKind::Fill(_, paint) | ItemKind::Text(_, paint) => paint.is_opaque(),
        ItemKind::Group(_) => false,
    };

    let is_ground = |item: &Item| match &item.kind {
        ItemKind::Fill(Geometry::Box(_), paint) => {
            paint.is_opaque() && item.transform.is_none() && item.bounds == bounds
        }
        _ => false,
    };
    items.iter().any(is_ground) || items.iter().all(has_opaque_paint)
}
