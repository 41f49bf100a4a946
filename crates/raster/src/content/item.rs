//! The things that a picture is a list of.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use super::{BlendMode, Effects, Extend, Geometry, Paint, Picture, Shape, Text};
use crate::affine::{is_invertible, is_upright, pixel_under};
use crate::area::{Area, ceil, has_area};
use crate::filter::Plan;
use crate::fingerprint::{Fingerprint, Subject};
use crate::stack::descend;

/// Finding a tile's items reads only the first two fields, so they share a cache line.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Item {
    /// In the picture's coordinates.
    pub bounds: Rect,
    pub fingerprint: Fingerprint,
    /// Whether [`fingerprint_within`](Self::fingerprint_within) can differ from place to place.
    pub is_divisible: bool,
    /// From its own coordinates to the picture's, if they differ.
    pub transform: Option<Arc<Affine>>,
    pub kind: ItemKind,
}

#[derive(Clone, Debug)]
pub(crate) enum ItemKind {
    Fill(Geometry, Paint),
    Text(Box<Text>, Paint),
    Group(Box<Group>),
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub picture: Picture,
    /// Its clip has been taken out of these.
    pub effects: Effects,
    pub clip: Option<Geometry>,
    /// How its filters are computed, if it has any.
    pub filters: Option<Box<Plan>>,
    /// Where it can change its backdrop, in its own coordinates.
    pub reach: Rect,
    /// The bounds of its clip, or anything if it has none.
    pub clip_bounds: Rect,
    /// The fingerprint of its effects, with the clip.
    pub effects_fingerprint: Fingerprint,
}

impl Group {
    /// Returns `None` if it would draw nothing.
    pub(crate) fn new(picture: Picture, mut effects: Effects) -> Option<Self> {
        let mut filters = None;
        let mut ink = picture.bounds();
        if !effects.filters.is_empty() {
            let plan = Plan::new(&effects.filters, &picture);
            ink = plan.ink();
            filters = Some(Box::new(plan));
        }

        let acts_without_content =
            has_area(ink) || (effects.blend.is_unbounded() && effects.clip.is_some());
        if (picture.is_empty() && !acts_without_content) || effects.hides_everything() {
            return None;
        }

        let reach = effects.reach_of_filtered(ink);
        if !has_area(reach) {
            return None;
        }

        if effects.blend.is_unbounded() && effects.clip.is_none() {
            effects.clip = Some(reach.into());
        }

        let mut effects_fingerprint = effects.fingerprint_without_clip();
        let mut clip_bounds = Rect::ZERO;
        let clip = effects.clip.take().map(Geometry::from);
        if let Some(clip) = &clip {
            effects_fingerprint = effects_fingerprint.with(clip.fingerprint());
            clip_bounds = clip.bounds();
        }

        Some(Self {
            picture,
            effects,
            clip,
            filters,
            reach,
            clip_bounds,
            effects_fingerprint,
        })
    }

    fn opaque_rect(&self) -> Option<Rect> {
        if self.effects.isolates() {
            return None;
        }

        let content = self.picture.opaque_rect()?;
        match &self.clip {
            None => Some(content),
            Some(Geometry::Box(clip)) => Some(content.intersect(clip.inner_rect())),
            Some(_) => None,
        }
    }

    /// How many pictures deep its content, its mask and its filters go.
    fn depth(&self) -> usize {
        let mut depth = self.picture.depth();
        if let Some(mask) = &self.effects.mask {
            depth = depth.max(mask.picture.depth());
        }
        if let Some(plan) = &self.filters {
            for picture in plan.pictures() {
                depth = depth.max(picture.depth());
            }
        }
        depth
    }

    /// Whether each of its pixels depends only on the items that lie there.
    fn is_local(&self) -> bool {
        self.effects.filters.is_empty() && !self.effects.blend.is_unbounded()
    }
}

impl Item {
    #[inline]
    pub(crate) fn fill(shape: Shape, paint: Paint) -> Self {
        let geometry = Geometry::from(shape);
        let is_divisible = match &paint {
            Paint::Image(brush) => {
                brush.image.is_surface() && [brush.extend_x, brush.extend_y] == [Extend::Pad; 2]
            }
            _ => false,
        };

        let mut bounds = geometry.bounds();
        if let Paint::Shadow(shadow) = &paint
            && let Some(ink) = shadow.ink()
            && has_area(bounds)
        {
            bounds = bounds.intersect(ink);
        }

        Self {
            bounds,
            fingerprint: geometry.fingerprint().with(paint.fingerprint()),
            is_divisible,
            transform: None,
            kind: ItemKind::Fill(geometry, paint),
        }
    }

    pub(crate) fn text(text: Text, paint: Paint) -> Self {
        Self {
            bounds: text.bounds,
            fingerprint: text.fingerprint.with(paint.fingerprint()),
            is_divisible: false,
            transform: None,
            kind: ItemKind::Text(Box::new(text), paint),
        }
    }

    pub(crate) fn group(group: Group) -> Self {
        Self {
            bounds: group.reach,
            fingerprint: group.effects_fingerprint.with(group.picture.fingerprint()),
            is_divisible: group.is_local(),
            transform: None,
            kind: ItemKind::Group(Box::new(group)),
        }
    }

    /// The item under a transform, unless that is singular. It has none yet.
    pub(crate) fn transformed(mut self, transform: &Arc<Affine>) -> Option<Self> {
        if !is_invertible(**transform) || !has_area(self.bounds) {
            return None;
        }

        self.bounds = transform.transform_rect_bbox(self.bounds);
        self.fingerprint = self.fingerprint.with_map(**transform);
        self.transform = Some(transform.clone());
        Some(self)
    }

    /// From its own coordinates to the picture's.
    pub(crate) fn transform(&self) -> Affine {
        self.transform.as_deref().copied().unwrap_or_default()
    }

    /// A fingerprint of all that the item puts within `seen`, which a change elsewhere in a group or
    /// a surface leaves as it is. `pixel` is at least the size of a pixel there.
    ///
    /// A group with nothing there has none, so that one which grows changes only the places it fills.
    #[inline]
    pub(crate) fn fingerprint_within(&self, seen: Rect, pixel: f64) -> Option<Fingerprint> {
        if self.is_divisible {
            self.fingerprint_of_parts_within(seen, pixel)
        } else {
            Some(self.fingerprint)
        }
    }

    fn fingerprint_of_parts_within(&self, mut seen: Rect, mut pixel: f64) -> Option<Fingerprint> {
        let mut print = Fingerprint::of(Subject::Items);
        if let Some(transform) = &self.transform {
            let inverse = transform.inverse();
            seen = inverse.transform_rect_bbox(seen);
            pixel = pixel_under(inverse, pixel);
            print = print.with_map(**transform);
        }

        match &self.kind {
            ItemKind::Group(group) => {
                let picture = &group.picture;
                print = print.with(group.effects_fingerprint);
                let with_items =
                    descend(|| picture.fingerprint_within(picture.all(), seen, pixel, print));
                if with_items == print {
                    return None;
                }
                Some(with_items)
            }
            ItemKind::Fill(shape, Paint::Image(brush)) => {
                let to_texels = brush.transform.inverse();
                let texels = Area::around(to_texels.transform_rect_bbox(seen));

                // Sampling reads about a pixel further in a reduced image, and a texel in any other.
                let margin = ceil(pixel_under(to_texels, pixel)) + 1;
                print = print.with(shape.fingerprint());
                print = print.with(brush.fingerprint_of_settings());
                Some(print.with(brush.image.fingerprint_within(texels, margin)))
            }
            ItemKind::Fill(..) | ItemKind::Text(..) => Some(self.fingerprint),
        }
    }

    /// Whether its ink ends sharply at the sides of its bounds.
    pub(super) fn is_edged(&self) -> bool {
        if self.transform.is_some() {
            return false;
        }

        match &self.kind {
            ItemKind::Fill(_, Paint::Shadow(_)) | ItemKind::Text(..) => false,
            ItemKind::Fill(shape, _) => shape.outer_box().is_some(),
            ItemKind::Group(group) => {
                if let Some(Geometry::Box(clip)) = &group.clip
                    && clip.rect() == self.bounds
                {
                    return true;
                }

                if matches!(&group.filters, Some(plan) if !plan.only_recolors()) {
                    return false;
                }

                let mut parts = group.picture.parts().iter();
                parts.any(|part| part.is_edged && part.bounds == self.bounds)
            }
        }
    }

    /// Whether it has a round corner at a corner of its bounds.
    pub(super) fn has_round_corner(&self) -> bool {
        match &self.kind {
            ItemKind::Fill(shape, _) => shape.has_round_corner(),
            ItemKind::Text(..) => false,
            ItemKind::Group(group) => {
                if let Some(clip) = &group.clip
                    && clip.has_round_corner()
                {
                    return true;
                }

                let mut parts = group.picture.parts().iter();
                parts.any(|part| part.is_edged && !part.is_square)
            }
        }
    }

    /// Whether it reads its backdrop other than by source-over.
    #[inline]
    pub(crate) fn blends(&self) -> bool {
        let ItemKind::Group(group) = &self.kind else {
            return false;
        };

        let lets_blending_out = group.picture.blends() && !group.effects.isolates();
        group.effects.blend != BlendMode::Normal || lets_blending_out
    }

    /// How many pictures deep it goes.
    #[inline]
    pub(super) fn depth(&self) -> usize {
        match &self.kind {
            ItemKind::Fill(_, paint) | ItemKind::Text(_, paint) => match paint {
                Paint::Pattern(pattern) => pattern.picture.depth() + 1,
                _ => 0,
            },
            ItemKind::Group(group) => group.depth() + 1,
        }
    }

    /// A rectangle of the picture that it is known to make opaque.
    #[inline]
    pub(crate) fn opaque_rect(&self) -> Option<Rect> {
        let own = match &self.kind {
            ItemKind::Fill(Geometry::Box(shape), paint) if paint.is_opaque() => shape.inner_rect(),
            ItemKind::Group(group) => group.opaque_rect()?,
            _ => return None,
        };

        match self.transform.as_deref() {
            None => Some(own),
            Some(&transform) if is_upright(transform) => Some(transform.transform_rect_bbox(own)),
            Some(_) => None,
        }
    }

    /// Its rectangle and its paint, if it is nothing but an upright rectangle.
    #[inline]
    pub(crate) fn as_filled_rect(&self) -> Option<(Rect, &Paint)> {
        match &self.kind {
            ItemKind::Fill(shape, paint) if self.transform.is_none() => {
                Some((shape.as_rect()?, paint))
            }
            _ => None,
        }
    }
}
