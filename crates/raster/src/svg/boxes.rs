//! Boxes in one picture that share an edge.
//!
//! A viewer antialiases each of them by itself. Where they abut, a hairline of their backdrop shows,
//! and where they lie on each other, a fringe of the lower one. Upright boxes have their edges
//! between pixels, and need little of this care.

use kurbo::Rect;
use multiplane_geometry::glam::DVec2;

use super::items::{Placement, can_say};
use super::markup::{self, Markup, color_attributes};
use super::outline::{self, as_affine};
use super::{Writer, overlap};
use crate::affine::is_upright;
use crate::area::{corners, has_area};
use crate::content::{Geometry, Item, ItemKind, Paint};
use crate::{BlendMode, Brush, Error, Picture, RoundedBox, Shape};

/// How many pixels a paint goes on past its box, so that enlarging an embedded one brings in nothing
/// from beyond.
const SPARE_PIXELS: f64 = 2.0;

/// Boxes can all lie on each other, so the search for those that abut ends after this many.
const MOST_NEIGHBOURS: usize = 1 << 24;

/// A box, filled with a paint that goes on past its edges.
pub(super) struct Coat<'a> {
    pub shape: &'a RoundedBox,
    pub paint: &'a Paint,
}

impl<'a> Coat<'a> {
    pub(super) fn of(item: &'a Item) -> Option<Self> {
        let ItemKind::Fill(Geometry::Box(shape), paint) = &item.kind else {
            return None;
        };
        let goes_on = match paint {
            Paint::Solid(_) | Paint::Gradient(_) | Paint::Pattern(_) => true,
            Paint::Shadow(shadow) => shadow.inverted,
            Paint::Image(_) => false,
        };
        if !goes_on || item.transform.is_some() {
            return None;
        }
        Some(Self { shape, paint })
    }
}

pub(super) fn are_coats_of_one_box(one: &Item, other: &Item) -> bool {
    matches!((Coat::of(one), Coat::of(other)), (Some(one), Some(other)) if one.shape == other.shape)
}

impl Writer<'_> {
    /// Writes the coats of one box. `next` is the item after them.
    pub(super) fn coats(
        &mut self,
        coats: &[Coat<'_>],
        next: Option<&Item>,
        placement: Placement<'_>,
    ) -> Result<Markup, Error> {
        let plane = &placement.plane;
        let shrunk = next.and_then(|next| under_border(coats[0].shape, next));
        let shape = shrunk.unwrap_or(*coats[0].shape);
        let seen = outline::seen(plane, shape.rect(), placement.window);

        let map = as_affine(plane, shape.rect());
        let is_said =
            |paint: &Paint| can_say(&Item::fill(shape.into(), paint.clone()), map.is_some());
        let is_embedded = !coats.iter().all(|coat| is_said(coat.paint));
        let has_fringe =
            coats.len() > 1 && shrunk.is_none() && !matches!(map, Some(map) if is_upright(map));

        // The paints are then made wider, and get one edge between them, which is sharp at any size.
        let mut wider = None;
        if is_embedded || has_fringe {
            let spare = SPARE_PIXELS / self.settings.scale.min(1.0);
            let steps = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];
            let around = |corner: DVec2| steps.map(|step| corner + step * spare);
            wider = outline::bounds_in(plane, seen.corners().flat_map(around));
        }
        let filled = match wider {
            Some(rect) => rect.into(),
            None => shape,
        };

        let mut markup = Markup::default();
        for &Coat { paint, .. } in coats {
            if is_said(paint) {
                markup.append(self.item(&Item::fill(filled.into(), paint.clone()), placement)?);
            } else if !seen.is_empty() {
                let picture = Picture::filled(filled, Brush(paint.clone()));
                markup.push(&self.embed_picture(picture, plane, outline::bounds(&seen))?);
            }
        }

        if wider.is_some() && has_fringe {
            let edge = placement.shape(&shape.into(), "fill-rule", markup::LETS_THROUGH);
            let mask =
                self.definitions
                    .mask(outline::bounds(&seen).inflate(1.0, 1.0).expand(), "", &edge);
            markup = Markup::new(markup::group(&mask, &markup.isolated()), BlendMode::Normal);
        } else if wider.is_some() {
            self.clip(&mut markup, &Shape::Box(shape), placement);
        }
        Ok(markup)
    }

    /// The strips that close the seams between an item and the later ones, where both are opaque
    /// rectangles.
    pub(super) fn strips_under(
        &mut self,
        picture: &Picture,
        index: usize,
        placement: Placement<'_>,
    ) -> String {
        let Placement { plane, window } = placement;
        let items = picture.items();
        let Some((rect, paint @ Paint::Solid(color))) = items[index].as_filled_rect() else {
            return String::new();
        };
        let is_upright = matches!(as_affine(&plane, rect), Some(map) if is_upright(map));
        if is_upright || !paint.is_opaque() || self.neighbours_tried > MOST_NEIGHBOURS {
            return String::new();
        }

        let own = outline::seen(&plane, rect, window);
        let mut polygons = Vec::new();
        picture.for_each_meeting(index + 1..items.len(), rect.inflate(1.0, 1.0), |later| {
            self.neighbours_tried += 1;
            if let Some((other, paint)) = items[later].as_filled_rect()
                && paint.is_opaque()
                && share_a_side(rect, other)
            {
                let other = outline::seen(&plane, other, window);
                if !other.is_empty() {
                    polygons.extend(overlap::strip(&own, &other));
                }
            }
        });

        let text = markup::polygons(&polygons, &color_attributes("fill", *color));
        self.bytes_written += text.len();
        text
    }
}

/// The outer and the inner box of an item that is an opaque border.
pub(super) fn as_opaque_border(item: &Item) -> Option<&[RoundedBox; 2]> {
    match &item.kind {
        ItemKind::Fill(Geometry::Ring(ring), paint)
            if paint.is_opaque() && item.transform.is_none() =>
        {
            Some(ring)
        }
        _ => None,
    }
}

/// A box that ends half-way under the item after it, if that is its opaque border.
fn under_border(own: &RoundedBox, next: &Item) -> Option<RoundedBox> {
    let [outer, inner] = as_opaque_border(next)?;
    if own != outer || !has_area(inner.rect()) {
        return None;
    }

    let (min, max) = corners(outer.rect());
    let (inner_min, inner_max) = corners(inner.rect());
    let [from, to] = [min.midpoint(inner_min), max.midpoint(inner_max)].map(outline::to_point);
    let radii =
        std::array::from_fn(|corner| outer.radii()[corner].lerp(inner.radii()[corner], 0.5));
    Some(RoundedBox::new(Rect::from_points(from, to), radii))
}

fn share_a_side(one: Rect, other: Rect) -> bool {
    let both = one.intersect(other);
    one.overlaps(other) && (both.width() == 0.0) != (both.height() == 0.0)
}
