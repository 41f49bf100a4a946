//! The coordinates of a layer, in which boxes are snapped to device pixels.

use kurbo::{Insets, Rect, Size, Vec2};
use multiplane_css::values::{GeometryBox, Overflow, Radius};
use multiplane_raster::RoundedBox;

use crate::boxes::{BoxId, Kind};
use crate::layout::{BoxFragment, inset, snap, snap_rect};

/// How far a clip reaches along the axis on which it does not clip.
pub(super) const UNCLIPPED: f64 = 1e7;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Space {
    /// Where on the canvas its origin is, before any transform.
    pub origin: Vec2,
    /// Device pixels to a CSS pixel.
    pub scale: f64,
}

/// The boxes that an element, or one fragment of an inline one, is decorated within.
#[derive(Clone, Copy)]
pub(crate) struct Boxes {
    pub border: RoundedBox,
    pub padding: RoundedBox,
    pub content: RoundedBox,
    /// The widths of the border.
    pub widths: Insets,
}

impl Boxes {
    /// The box that a clip path or a mask layer names, given the element's margins.
    pub(crate) fn reference(&self, kind: GeometryBox, margin: Insets) -> RoundedBox {
        match kind {
            GeometryBox::MarginBox => grown(&self.border, margin),
            GeometryBox::PaddingBox => self.padding,
            GeometryBox::ContentBox | GeometryBox::FillBox => self.content,
            _ => self.border,
        }
    }
}

/// A box with its sides moved inward, and its radii shrunk to stay concentric.
pub(crate) fn shrunk(outer: &RoundedBox, by: Insets) -> RoundedBox {
    let mut radii = outer.radii();
    for (radius, cut) in radii.iter_mut().zip(at_corners(by)) {
        // A square corner stays square, even when the sides move outward.
        if *radius != Vec2::ZERO {
            *radius -= cut;
        }
    }
    RoundedBox::new(inset(outer.rect(), by), radii)
}

/// A box with its sides moved outward, and its corners grown as a shadow's are.
fn grown(inner: &RoundedBox, by: Insets) -> RoundedBox {
    let mut radii = inner.radii();
    for (radius, spread) in radii.iter_mut().zip(at_corners(by)) {
        *radius = spread_corner(*radius, inner.rect().size(), spread);
    }
    RoundedBox::new(inset(inner.rect(), -by), radii)
}

/// The two sides that meet at each corner, clockwise from the top left.
fn at_corners(sides: Insets) -> [Vec2; 4] {
    [
        Vec2::new(sides.x0, sides.y0),
        Vec2::new(sides.x1, sides.y0),
        Vec2::new(sides.x1, sides.y1),
        Vec2::new(sides.x0, sides.y1),
    ]
}

/// The radii of a corner once a box of this size has grown by `spread` (CSS Backgrounds 3
/// §6.1.1).
pub(crate) fn spread_corner(radius: Vec2, size: Size, spread: Vec2) -> Vec2 {
    if radius == Vec2::ZERO {
        return radius;
    }

    // A corner that is nearly sharp stays so, unless it is what makes the box round.
    let coverage_x = 2.0 * radius.x / size.width;
    let coverage_y = 2.0 * radius.y / size.height;
    let coverage = coverage_x.min(coverage_y).min(1.0);

    let grow = |radius: f64, spread: f64| {
        if spread > radius {
            let factor = 1.0 - cube(1.0 - radius / spread) * (1.0 - cube(coverage));
            radius + spread * factor
        } else {
            radius + spread
        }
    };
    Vec2::new(grow(radius.x, spread.x), grow(radius.y, spread.y))
}

/// Not `powi`, whose rounding depends on the platform.
fn cube(value: f64) -> f64 {
    value * value * value
}

impl Space {
    pub(crate) fn of_canvas(scale: f64) -> Self {
        Self {
            origin: Vec2::ZERO,
            scale,
        }
    }

    pub(super) fn with_origin(self, origin: Vec2) -> Self {
        Self { origin, ..self }
    }

    /// A rectangle of the canvas, snapped, in this space.
    pub(crate) fn local(&self, rect: Rect) -> Rect {
        snap_rect(rect - self.origin, self.scale)
    }

    /// Where the corner of a box is, snapped, in this space.
    pub(super) fn corner(&self, own: &BoxFragment) -> Vec2 {
        self.local(own.rect).origin().to_vec2()
    }

    /// The boxes within `rect`. `edges` says whether that has the box's left and its right side.
    pub(super) fn boxes_in(&self, own: &BoxFragment, rect: Rect, edges: [bool; 2]) -> Boxes {
        let outer = self.local(rect);
        let mut widths = own.border;
        let mut padding = own.padding;
        let mut radii = own.style.border.radii();

        let square = Radius::ZERO;
        let [has_left, has_right] = edges;
        let [top_left, top_right, bottom_right, bottom_left] = &mut radii;
        if !has_left {
            widths.x0 = 0.0;
            padding.x0 = 0.0;
            *top_left = &square;
            *bottom_left = &square;
        }
        if !has_right {
            widths.x1 = 0.0;
            padding.x1 = 0.0;
            *top_right = &square;
            *bottom_right = &square;
        }

        // With no padding, snapping the content by itself could open a gap inside the border.
        let content = if own.padding == Insets::ZERO {
            inset(outer, widths)
        } else {
            self.local(inset(inset(rect, widths), padding))
        };
        let border = RoundedBox::new(outer, Radius::resolve(radii, outer.size()));
        Boxes {
            border,
            padding: shrunk(&border, widths),
            content: shrunk(&border, outer - content),
            widths,
        }
    }

    /// A box's boxes, as if it lay in one piece.
    pub(crate) fn boxes(&self, own: &BoxFragment) -> Boxes {
        self.boxes_in(own, own.border_box(), [true; 2])
    }

    /// The same around a table's captions too, which its effects apply to.
    pub(crate) fn boxes_with_captions(&self, own: &BoxFragment) -> Boxes {
        self.boxes_in(own, own.rect, [true; 2])
    }

    /// The boxes of a block, or of each fragment of an inline box.
    pub(crate) fn fragment_boxes(&self, own: &BoxFragment) -> impl Iterator<Item = Boxes> {
        let whole = match own.kind {
            Kind::Inline => None,
            _ => Some(self.boxes(own)),
        };
        let on_lines = own.line_fragments.iter().map(|fragment| {
            let rect = fragment.rect + own.lines_origin.to_vec2();
            self.boxes_in(own, rect, fragment.edges)
        });
        whole.into_iter().chain(on_lines)
    }

    /// What a box's content is clipped to.
    pub(crate) fn overflow_clip(&self, own: &BoxFragment) -> Option<RoundedBox> {
        if own.hides_clamped_lines {
            let mut shown = self.boxes(own).padding.rect();
            if own.overflow() == [Overflow::Visible; 2] {
                shown = shown.inflate(UNCLIPPED, UNCLIPPED);
            }
            shown.y1 = self.boxes(own).content.rect().y1;
            return Some(shown.into());
        }
        if own.table_part().is_cut_short {
            return Some(self.local(own.rect).into());
        }

        let contains_paint = own.containment().paint;
        let clips = |overflow| overflow != Overflow::Visible || contains_paint;
        let edge = || self.overflow_clip_edge(own);
        match own.overflow().map(clips) {
            [false, false] => None,
            [true, true] if own.captions != Insets::ZERO => Some(self.local(own.rect).into()),
            [true, true] => Some(edge()),
            [true, false] => Some(edge().rect().inflate(0.0, UNCLIPPED).into()),
            [false, true] => Some(edge().rect().inflate(UNCLIPPED, 0.0).into()),
        }
    }

    /// The padding box, or where `overflow-clip-margin` moves it (CSS Overflow 3 §3.3).
    fn overflow_clip_edge(&self, own: &BoxFragment) -> RoundedBox {
        let boxes = self.boxes(own);
        let Some(margin) = own.clip_margin() else {
            return boxes.padding;
        };
        let offset = snap(margin.offset.into(), self.scale);
        grown(
            &boxes.reference(margin.edge, own.margin),
            Insets::uniform(offset),
        )
    }

    /// The same as [`Self::clip_rectangle`], if that is the clip of the box's group. It has to be
    /// when there are filters, which come before it (CSS Masking §1).
    pub(crate) fn clip_after_filters(&self, own: &BoxFragment) -> Option<RoundedBox> {
        let effects = &own.style.effects;
        if effects.filter.is_empty() || effects.clip_path.is_some() {
            return None;
        }
        self.clip_rectangle(own)
    }

    /// What the `clip` property leaves of a box and all its descendants.
    pub(crate) fn clip_rectangle(&self, own: &BoxFragment) -> Option<RoundedBox> {
        let [top, right, bottom, left] = own.style.effects.clip?;
        if !own.position().is_out_of_flow() {
            return None;
        }

        let rect = self.local(own.rect);
        let edge = |stated: Option<f32>, auto: f64| match stated {
            Some(offset) => f64::from(offset),
            None => auto,
        };
        let left = edge(left, 0.0);
        let top = edge(top, 0.0);
        let right = edge(right, rect.width()).max(left);
        let bottom = edge(bottom, rect.height()).max(top);
        Some((Rect::new(left, top, right, bottom) + rect.origin().to_vec2()).into())
    }

    /// What the drawing in an `<svg>` element is clipped to.
    pub(crate) fn drawing_clip(&self, own: &BoxFragment) -> Option<RoundedBox> {
        let is_root = own.parent == Some(BoxId::VIEWPORT);
        if own.style.flow.overflow_x == Overflow::Visible && !is_root {
            return None;
        }
        if own.style.flow.overflow_x == Overflow::Clip && own.clip_margin().is_some() {
            return Some(self.overflow_clip_edge(own));
        }
        Some(self.boxes(own).content)
    }
}
