//! Paints a picture inside another, with its effects.

use fearless_simd::dispatch;
use kurbo::Affine;

use super::coverage::Coverage;
use super::{Placement, Resources, blend, mask_value, tidy};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::content::Group;
use crate::pixel::{mix, scale};

impl Resources {
    pub(super) fn paint_group(&self, group: &Group, outer: Placement, target: &mut Bitmap) {
        let Group {
            picture,
            transform,
            effects,
        } = group;
        let mut at = if *transform == Affine::IDENTITY {
            outer
        } else {
            Placement::new(tidy(outer.map * *transform), outer.scissor)
        };
        at.scissor = Area::around(at.map.transform_rect_bbox(effects.reach(picture.bounds())))
            .grown(2)
            .intersect(at.scissor);
        let mut clip = Coverage::full(at.scissor);
        if let Some(shape) = &effects.clip {
            let Some(coverage) = at.coverage(shape) else {
                return;
            };
            (at.scissor, clip) = (coverage.area, coverage);
        }
        if at.scissor.is_empty() || !at.map.determinant().is_normal() {
            return;
        }
        if !effects.isolates() {
            // Painting in place and then restoring the backdrop lets blend modes reach through a clip.
            let backdrop = (!clip.is_full()).then(|| target.cropped(at.scissor));
            self.paint_items(picture.items(), at, target);
            if let Some(backdrop) = backdrop {
                dispatch!(self.level, _simd => restore(&backdrop, &clip, target));
            }
            return;
        }
        let mut source = self.filtered(picture, &effects.filters, at);
        for y in at.scissor.rows() {
            let row = source.row_mut(at.scissor, y).iter_mut();
            row.zip(clip.row(y).unwrap_or(&[]))
                .for_each(|(pixel, &mask)| *pixel = scale(*pixel, mask.into()));
        }
        if let Some(mask) = &effects.mask {
            source.combine(&self.filtered(&mask.picture, &[], at), |pixel, source| {
                scale(source, mask_value(pixel, mask.mode))
            });
        }
        blend(
            self.level,
            &mut source,
            effects.alpha(),
            effects.blend,
            target,
        );
    }
}

/// Brings the backdrop back where the clip does not cover.
#[inline(always)]
fn restore(backdrop: &Bitmap, clip: &Coverage, target: &mut Bitmap) {
    for y in clip.area.rows() {
        for ((pixel, &before), &mask) in target
            .row_mut(clip.area, y)
            .iter_mut()
            .zip(backdrop.row(clip.area, y))
            .zip(clip.row(y).unwrap_or(&[]))
        {
            *pixel = mix(before, *pixel, u32::from(mask) + u32::from(mask >> 7));
        }
    }
}
