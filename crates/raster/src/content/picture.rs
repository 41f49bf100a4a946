//! Flat content: a list of paint items that is built once and shared.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, Point, Rect};
use smallvec::SmallVec;

use super::glyph::Loaded;
use super::{BlendMode, Brush, Color, Effects, GlyphRun, Outline, Paint, Shape};
use crate::MAX_DEPTH;
use crate::area::is_solid;
use crate::fingerprint::Fingerprint;

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub bounds: Rect,
    pub kind: ItemKind,
}

#[derive(Clone, Debug)]
pub(crate) enum ItemKind {
    Fill(Shape, Paint),
    Glyphs {
        glyphs: Vec<(Arc<Outline>, Point)>,
        size: f64,
        color: u32,
    },
    Group(Box<Group>),
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub picture: Picture,
    pub transform: Affine,
    pub effects: Effects,
}

impl Item {
    /// Whether the item's ink ends sharply at the sides of its bounds.
    fn is_edged(&self) -> bool {
        match &self.kind {
            ItemKind::Fill(_, Paint::Shadow(_))
            | ItemKind::Fill(Shape::Path(..), _)
            | ItemKind::Glyphs { .. } => false,
            ItemKind::Fill(..) => true,
            ItemKind::Group(group) => {
                let clipped = matches!(&group.effects.clip, Some(Shape::Box(shape)) if shape.rect() == self.bounds);
                let filled = group
                    .picture
                    .parts()
                    .iter()
                    .any(|part| part.edged && part.bounds == self.bounds);
                group.transform == Affine::IDENTITY && (clipped || filled)
            }
        }
    }

    /// Whether it has a round corner at a corner of its bounds.
    fn is_round(&self) -> bool {
        let round = |shape: &Shape| match shape {
            Shape::Box(shape) => shape.is_rounded(),
            Shape::Ring(ring) => ring[0].is_rounded(),
            Shape::Path(..) => false,
        };
        match &self.kind {
            ItemKind::Fill(shape, _) => round(shape),
            ItemKind::Glyphs { .. } => false,
            ItemKind::Group(group) => {
                group.effects.clip.as_ref().is_some_and(round)
                    || group
                        .picture
                        .parts()
                        .iter()
                        .any(|part| part.edged && !part.square)
            }
        }
    }

    fn blends(&self) -> bool {
        matches!(&self.kind, ItemKind::Group(group) if group.effects.blend != BlendMode::Normal || (group.picture.0.blends && !group.effects.isolates()))
    }

    fn depth(&self) -> usize {
        match &self.kind {
            ItemKind::Fill(_, Paint::Pattern(pattern)) => pattern.picture.0.depth + 1,
            ItemKind::Group(group) => {
                group.picture.0.depth.max(
                    group
                        .effects
                        .mask
                        .as_ref()
                        .map_or(0, |mask| mask.picture.0.depth),
                ) + 1
            }
            _ => 0,
        }
    }
}

/// Items that are projected together.
///
/// A box and what lies inside it make one part, so that the box's edge is the part's outline and is
/// antialiased once. A shadow before it and overflow after it are parts of their own.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub id: Fingerprint,
    pub items: Range<usize>,
    pub bounds: Rect,
    pub edged: bool,
    /// Whether it is edged, and its corners are sharp.
    pub square: bool,
    /// Whether it has a gradient of stripes, which is all edges.
    pub striped: bool,
    /// Its colour, if it is nothing but its bounds filled with one.
    pub solid: Option<u32>,
    /// The size of its cell, if it is nothing but its bounds filled with colours and one upright pattern.
    pub period: Option<kurbo::Vec2>,
}

#[derive(Debug, Default)]
struct Recording {
    id: Fingerprint,
    items: Vec<Item>,
    parts: SmallVec<[Part; 1]>,
    bounds: Rect,
    blends: bool,
    depth: usize,
    /// Where this picture differs from the first with its `id`, and a fingerprint of what is there now.
    changes: Vec<(Rect, Fingerprint)>,
}

/// Flat content that cannot change. Clones share it, and share whatever a renderer has cached for it.
#[derive(Clone, Debug, Default)]
pub struct Picture(Arc<Recording>);

impl Picture {
    /// A picture of one filled shape.
    pub fn filled(shape: impl Into<Shape>, brush: impl Into<Brush>) -> Self {
        let mut builder = PictureBuilder::new();
        builder.fill(shape, brush);
        builder.finish()
    }

    /// A rectangle around all of its ink.
    pub fn bounds(&self) -> Rect {
        self.0.bounds
    }

    /// Whether it draws nothing.
    pub fn is_empty(&self) -> bool {
        self.0.items.is_empty()
    }

    pub(crate) fn items(&self) -> &[Item] {
        &self.0.items
    }

    pub(crate) fn parts(&self) -> &[Part] {
        &self.0.parts
    }

    pub(crate) fn blends(&self) -> bool {
        self.0.blends
    }

    pub(crate) fn is_too_deep(&self) -> bool {
        self.0.depth > MAX_DEPTH
    }

    pub(crate) fn has_changes(&self) -> bool {
        !self.0.changes.is_empty()
    }

    /// `seed`, mixed with the versions of the changed rectangles that `matters` accepts.
    pub(crate) fn version(&self, seed: Fingerprint, matters: impl Fn(Rect) -> bool) -> Fingerprint {
        self.0
            .changes
            .iter()
            .filter(|change| matters(change.0))
            .fold(seed, |print, change| print.with(change.1.0))
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        self.version(self.0.id, |_| true)
    }
}

/// Records a [`Picture`], from back to front.
///
/// An item whose geometry is NaN or infinite draws nothing.
#[derive(Clone, Debug, Default)]
pub struct PictureBuilder {
    items: Vec<Item>,
    too_deep: bool,
}

impl PictureBuilder {
    /// A builder with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether nothing has been recorded.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && !self.too_deep
    }

    /// A rectangle around what has been recorded, if anything has.
    pub fn bounds(&self) -> Option<Rect> {
        (!self.items.is_empty()).then(|| bounds(&self.items))
    }

    /// Moves all that `other` has recorded to the end of this.
    pub fn append(&mut self, other: &mut Self) {
        self.too_deep |= std::mem::take(&mut other.too_deep);
        self.items.append(&mut other.items);
    }

    /// Fills a shape.
    pub fn fill(&mut self, shape: impl Into<Shape>, brush: impl Into<Brush>) {
        let (shape, Brush(paint)) = (shape.into(), brush.into());
        if !matches!(paint, Paint::Solid(0)) {
            self.push(shape.bounds(), ItemKind::Fill(shape, paint));
        }
    }

    /// Draws text.
    pub fn glyphs(&mut self, run: &GlyphRun, color: Color) {
        let (mut glyphs, mut bounds) = (Vec::with_capacity(run.glyphs.len()), None::<Rect>);
        for &(id, origin) in run.glyphs.iter().filter(|glyph| glyph.1.is_finite()) {
            match run.font.load(id) {
                Some(Loaded::Outline(outline)) => {
                    let own = run.placement(origin).transform_rect_bbox(outline.bounds);
                    bounds = Some(bounds.map_or(own, |bounds| bounds.union(own)));
                    glyphs.push((outline, origin));
                }
                Some(Loaded::Picture(picture)) => self.group(
                    picture,
                    run.placement(origin),
                    Effects {
                        opacity: color.0[3],
                        ..Effects::default()
                    },
                ),
                None => {}
            }
        }
        if let Some(bounds) = bounds.filter(|_| color.pixel() != 0) {
            self.push(
                bounds,
                ItemKind::Glyphs {
                    glyphs,
                    size: run.size,
                    color: color.pixel(),
                },
            );
        }
    }

    /// Draws another picture: first its effects, in its own coordinates, and then `transform`.
    /// Under perspective, its blend mode reaches only what is in this picture.
    pub fn group(&mut self, picture: Picture, transform: Affine, effects: Effects) {
        self.too_deep |= picture.is_too_deep();
        let reach = effects.reach(picture.bounds());
        if !picture.is_empty()
            && is_solid(reach)
            && transform.is_finite()
            && transform.determinant().is_normal()
            && effects.alpha() > 0
        {
            self.push(
                transform.transform_rect_bbox(reach),
                ItemKind::Group(Box::new(Group {
                    picture,
                    transform,
                    effects,
                })),
            );
        }
    }

    fn push(&mut self, bounds: Rect, kind: ItemKind) {
        let item = Item { bounds, kind };
        if item.depth() > MAX_DEPTH {
            self.too_deep = true;
        } else if is_solid(bounds) {
            self.items.push(item);
        }
    }

    /// The picture.
    pub fn finish(self) -> Picture {
        self.finish_as(Fingerprint::unique(), Vec::new())
    }

    pub(crate) fn finish_as(self, id: Fingerprint, changes: Vec<(Rect, Fingerprint)>) -> Picture {
        let Self { items, too_deep } = self;
        let blends = items.iter().any(Item::blends);
        let depth = if too_deep {
            MAX_DEPTH + 1
        } else {
            items.iter().map(Item::depth).max().unwrap_or(0)
        };
        let cuts = if blends { [0, 0] } else { main_box(&items) };
        let ranges = [0..cuts[0], cuts[0]..cuts[1], cuts[1]..items.len()];
        let parts = ranges
            .into_iter()
            .filter(|range| !range.is_empty())
            .map(|range| part(id, &items, range))
            .collect();
        Picture(Arc::new(Recording {
            id,
            bounds: bounds(&items),
            parts,
            items,
            blends,
            depth,
            changes,
        }))
    }
}

fn bounds(items: &[Item]) -> Rect {
    items
        .iter()
        .map(|item| item.bounds)
        .reduce(|a, b| a.union(b))
        .unwrap_or_default()
}

/// The range of the first edged item, together with those after it that stay inside it or enclose it.
fn main_box(items: &[Item]) -> [usize; 2] {
    let Some(first) = items.iter().position(Item::is_edged) else {
        return [0, 0];
    };
    let mut edge = items[first].bounds;
    let belongs = |item: &&Item| {
        if item.is_edged() && item.bounds.contains_rect(edge) {
            edge = item.bounds;
        }
        edge.contains_rect(item.bounds)
    };
    [
        first,
        first + items[first..].iter().take_while(belongs).count(),
    ]
}

fn part(id: Fingerprint, all: &[Item], range: Range<usize>) -> Part {
    let items = &all[range.clone()];
    let bounds = bounds(items);
    let solid = match items {
        [
            Item {
                kind: ItemKind::Fill(shape, Paint::Solid(color)),
                ..
            },
        ] => shape.as_rect().map(|_| *color),
        _ => None,
    };
    let edged = items
        .iter()
        .any(|item| item.bounds == bounds && item.is_edged());
    let square = edged
        && !items
            .iter()
            .any(|item| item.bounds == bounds && item.is_round());
    Part {
        id: shadows(items).unwrap_or(id.with(range.start as u64)),
        items: range,
        bounds,
        edged,
        square,
 striped: items.iter().any(|item| matches!(&item.kind, ItemKind::Fill(_, Paint::Gradient(ramp)) if ramp.is_striped())),
        solid,
        period: period(items, bounds),
    }
}

/// A fingerprint of items that are nothing but shadows. Boxes of one size then share their shadow's pages.
fn shadows(items: &[Item]) -> Option<Fingerprint> {
    items.iter().try_fold(Fingerprint(0), |print, item| {
        let ItemKind::Fill(shape, Paint::Shadow(shadow)) = &item.kind else {
            return None;
        };
        let numbers = shadow
            .color
            .0
            .map(f64::from)
            .into_iter()
            .chain([shadow.deviation, shadow.inverted.into()]);
        Some(
            print
                .with(shape.fingerprint().0)
                .with(Shape::from(shadow.shape).fingerprint().0)
                .with_numbers(numbers),
        )
    })
}

fn period(items: &[Item], bounds: Rect) -> Option<kurbo::Vec2> {
    let mut period = None;
    for item in items {
        match &item.kind {
            ItemKind::Fill(shape, _) if shape.as_rect() != Some(bounds) => return None,
            ItemKind::Fill(_, Paint::Solid(_)) => {}
            ItemKind::Fill(_, Paint::Pattern(pattern))
                if period.is_none()
                    && pattern.transform.with_translation(kurbo::Vec2::ZERO)
                        == Affine::IDENTITY =>
            {
                period = Some(pattern.cell.size().to_vec2())
            }
            _ => return None,
        }
    }
    period
}
