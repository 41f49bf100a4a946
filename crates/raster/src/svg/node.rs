//! What has been written of a plane, and what is known of its ink.

use kurbo::Rect;
use multiplane_geometry::{ConvexPolygon, Depth, HalfPlane, Projection};

use super::boxes::as_opaque_border;
use super::markup::Markup;
use super::outline;
use crate::content::{Geometry, Group, Item, ItemKind, Paint};
use crate::pixel;
use crate::{BlendMode, Shape};

/// Something that has been written, and where it lies.
pub(super) struct Node {
    pub markup: Markup,
    /// An opacity that is not in the markup yet.
    pub opacity: f32,
    /// A polygon around all of its ink.
    pub outline: ConvexPolygon,
    /// It has one only as a plane of a 3D context.
    pub depth: Depth,
    /// What the markup puts in the outline.
    pub ink: Ink,
    /// The inside of an opaque border that runs along the outline, if it has one.
    pub hole: Option<ConvexPolygon>,
}

/// What is known of some ink. Colours are premultiplied.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ink {
    /// It fills its outline with one colour, which may be translucent.
    Plain(u32),
    /// It fills its outline opaquely. `rim` is the colour along the sides, if that is known.
    Opaque { rim: Option<u32> },
    /// Wherever it is translucent, it is a veil of this opaque colour.
    Tinted(u32),
    /// The same in its [`Node::hole`], which has a border of another colour around it.
    Framed { tint: u32, border: u32 },
    /// It could be anything.
    Unknown,
}

impl Node {
    pub(super) fn new(markup: Markup, outline: ConvexPolygon) -> Self {
        Self {
            markup,
            opacity: 1.0,
            outline,
            depth: Depth::default(),
            ink: Ink::Unknown,
            hole: None,
        }
    }

    /// Learns what it can from the items that it was written from, which lie within `bounds`.
    pub(super) fn examine(&mut self, mut items: &[Item], mut bounds: Rect, plane: &Projection) {
        if self.markup.blends() {
            return;
        }

        // The faces of most solids are boxes inside a clip, and abut only along that.
        let mut clips = Vec::new();
        while let [only] = items
            && let ItemKind::Group(group) = &only.kind
            && only.transform.is_none()
            && only_clips(group)
        {
            clips.extend(group.clip.as_ref().map(Geometry::to_shape));
            items = group.picture.items();
            bounds = group.picture.bounds();
            self.outline = outline::seen(plane, bounds, &self.outline);
        }

        self.ink = Ink::of(items, bounds);
        for item in items.iter().filter(|item| item.bounds == bounds) {
            self.examine_border(item, plane);
        }
        for clip in &clips {
            self.narrow_to(clip, plane);
        }
    }

    /// `item` reaches to its outline.
    fn examine_border(&mut self, item: &Item, plane: &Projection) {
        let Some([outer, inner]) = as_opaque_border(item) else {
            return;
        };

        let hole = outline::seen(plane, inner.rect(), &self.outline);
        if !(outer.is_rounded() || inner.is_rounded() || hole.is_empty()) {
            self.hole = Some(hole);
        }

        // The border's outer edge is translucent too, and has the border's colour.
        if let Ink::Tinted(own) = self.ink {
            self.ink = match tint(item) {
                Some(border) if border == own => self.ink,
                Some(border) if self.hole.is_some() => Ink::Framed { tint: own, border },
                _ => Ink::Unknown,
            };
        }
    }

    /// Takes into account that its markup has been clipped to a shape.
    pub(super) fn narrow_to(&mut self, shape: &Shape, plane: &Projection) {
        match outline::convex_sides(shape, plane) {
            Some(sides) => self.outline = std::mem::take(&mut self.outline).clipped(sides),
            None => {
                self.ink = self.ink.clipped();
                self.hole = None;
            }
        }
    }

    /// How far it is known to be opaque from one of its sides inwards, in units of the canvas.
    pub(super) fn opaque_depth(&self, side: HalfPlane) -> f64 {
        match &self.hole {
            _ if self.is_opaque() => f64::INFINITY,
            Some(hole) if self.opacity >= 1.0 => {
                let distances = hole.corners().map(|corner| outline::distance(side, corner));
                distances.fold(f64::INFINITY, f64::min)
            }
            _ => 0.0,
        }
    }

    /// Its markup with its opacity, which leaves it empty.
    pub(super) fn take_markup(&mut self) -> Markup {
        let opacity = std::mem::replace(&mut self.opacity, 1.0);
        std::mem::take(&mut self.markup).faded(opacity)
    }

    /// Its opacity, with that of its colour if it is plain.
    pub(super) fn alpha(&self) -> f32 {
        match self.ink {
            Ink::Plain(color) => self.opacity * pixel::alpha(color) as f32 / 255.0,
            _ => self.opacity,
        }
    }

    /// Whether it has its [`alpha`](Self::alpha) throughout its outline.
    pub(super) fn is_even(&self) -> bool {
        matches!(self.ink, Ink::Plain(_) | Ink::Opaque { .. })
    }

    /// Whether it hides all that is behind its outline.
    pub(super) fn is_opaque(&self) -> bool {
        self.is_even() && self.alpha() >= 1.0
    }

    /// The opaque colour along its sides, if it [is even](Self::is_even) and that is known.
    pub(super) fn rim(&self) -> Option<u32> {
        match self.ink {
            Ink::Plain(color) => Some(made_opaque(color)),
            Ink::Opaque { rim } => rim,
            _ => None,
        }
    }
}

impl Ink {
    /// `bounds` is the rectangle around the items.
    fn of(items: &[Item], bounds: Rect) -> Self {
        if items.is_empty() || items.iter().any(Item::blends) {
            return Self::Unknown;
        }
        if let [only] = items
            && let Some((_, Paint::Solid(color))) = only.as_filled_rect()
        {
            return Self::Plain(*color);
        }

        let is_ground = |item: &Item| match &item.kind {
            ItemKind::Fill(Geometry::Box(_), _) => {
                item.transform.is_none() && item.bounds == bounds
            }
            _ => false,
        };
        let is_opaque_ground = |item: &&Item| is_ground(item) && has_opaque_paint(item);

        if let Some(ground) = items.iter().find(is_opaque_ground) {
            let outermost = items.iter().rfind(|item| item.bounds == bounds);
            let rim = outermost
                .filter(|item| has_opaque_paint(item))
                .and_then(tint);

            let opaque = Self::Opaque { rim };
            return match ground.as_filled_rect() {
                Some(_) => opaque,
                None => opaque.clipped(),
            };
        }

        // The antialiased edges of an opaque item are translucent, unless they lie on a ground.
        let Some(first) = tint(&items[0]) else {
            return Self::Unknown;
        };
        let keeps_tint = |item: &Item| {
            tint(item) == Some(first) || (is_ground(&items[0]) && has_opaque_paint(item))
        };
        if items.iter().all(keeps_tint) {
            return Self::Tinted(first);
        }
        Self::Unknown
    }

    /// What is known of it inside a shape other than its outline.
    fn clipped(self) -> Self {
        match self {
            Self::Plain(color) => Self::Tinted(made_opaque(color)),
            Self::Opaque { rim: Some(color) } | Self::Tinted(color) => Self::Tinted(color),
            _ => Self::Unknown,
        }
    }
}

/// Whether a group does nothing but clip, if it has nothing behind it.
fn only_clips(group: &Group) -> bool {
    let effects = &group.effects;
    let leaves_colors = matches!(effects.blend, BlendMode::Normal | BlendMode::PlusLighter);
    leaves_colors && effects.opacity >= 1.0 && effects.mask.is_none() && effects.filters.is_empty()
}

fn made_opaque(color: u32) -> u32 {
    pixel::unpremultiply(color) | 0xff00_0000
}

fn has_opaque_paint(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Fill(_, paint) | ItemKind::Text(_, paint) => paint.is_opaque(),
        ItemKind::Group(_) => false,
    }
}

/// The opaque form of an item's colour, if it has only one.
fn tint(item: &Item) -> Option<u32> {
    let (ItemKind::Fill(_, paint) | ItemKind::Text(_, paint)) = &item.kind else {
        return None;
    };
    match paint {
        Paint::Solid(color) => Some(made_opaque(*color)),
        Paint::Shadow(shadow) => Some(shadow.color.with_alpha(1.0).pixel()),
        _ => None,
    }
}
