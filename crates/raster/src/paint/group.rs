//! Paints a picture inside another, with its effects.

use fearless_simd::{dispatch, prelude::*, u32x8};

use super::placement::OVERHANG;
use super::shapes::Figure;
use super::{Painter, Placement, blend, fade_by_alpha, mix_colors, to_alpha_mask};
use crate::affine::rough_bounds;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::content::{Group, Mask};
use crate::coverage::{BANDS, Coverage, OctetSet};
use crate::pixel::{in_both_halves, mix8, scale8, widen8};
use crate::tile::Octets;

impl Painter<'_> {
    pub(super) fn paint_group(&mut self, group: &Group, at: &Placement, tile: &mut Bitmap) {
        let reach = Area::around(rough_bounds(at.map, group.reach)).grown(OVERHANG);
        let at = at.cut_to(reach);
        if at.scissor.is_empty() {
            return;
        }

        let Some(shape) = &group.clip else {
            return self.paint_unclipped(group, &at, tile);
        };

        let mut clip = self.take_coverage();
        let reach = rough_bounds(at.map, group.clip_bounds);
        let figure = Figure::new(shape, group.effects_fingerprint, reach);
        self.scan_converter
            .cover(&figure, &at, tile.area, &mut clip);

        if !clip.touched().is_empty() {
            let inside = clip.touched().bounds().moved(tile.area.x0, tile.area.y0);
            self.paint_clipped(group, &clip, &at.cut_to(inside), tile);
        }
        self.coverages.push(clip);
    }

    fn paint_clipped(&mut self, group: &Group, clip: &Coverage, at: &Placement, tile: &mut Bitmap) {
        let level = self.resources.level;
        let effects = &group.effects;
        let cut = OctetSet::touching(at.scissor.relative_to(tile.area)).without(clip.full);
        if cut.is_empty() {
            return self.paint_unclipped(group, at, tile);
        }

        if effects.isolates() && !effects.blend.is_unbounded() {
            let mut source = self.filtered(&group.picture, group.filters.as_deref(), at, tile.area);
            dispatch!(level, simd => fade(simd, clip, cut, source.octets_mut()));
            return self.composite(group, source, at, tile);
        }

        // Painting in place and then restoring the backdrop lets blend modes reach through the clip.
        let mut backdrop = self.tiles.take(tile.area);
        dispatch!(level, _simd => save(cut, tile.octets(), backdrop.octets_mut()));
        self.paint_unclipped(group, at, tile);
        dispatch!(level, simd => restore(simd, clip, cut, backdrop.octets(), tile.octets_mut()));
        self.tiles.put_back(backdrop);
    }

    fn paint_unclipped(&mut self, group: &Group, at: &Placement, tile: &mut Bitmap) {
        let picture = &group.picture;
        if !group.effects.isolates() {
            return self.paint(picture, picture.all(), at, tile);
        }

        let source = self.filtered(picture, group.filters.as_deref(), at, tile.area);
        self.composite(group, source, at, tile);
    }

    /// Applies the effects that come after the clip.
    fn composite(&mut self, group: &Group, mut source: Bitmap, at: &Placement, tile: &mut Bitmap) {
        let effects = &group.effects;
        if let Some(mask) = &effects.mask {
            self.apply_mask(mask, at, &mut source);
        }

        let level = self.resources.level;
        if let Some(mode) = effects.mix_before_operator() {
            mix_colors(level, &mut source, at.scissor, mode, tile);
        }
        blend(
            level,
            &source,
            at.scissor,
            effects.alpha(),
            effects.blend,
            tile,
        );
        self.tiles.put_back(source);
    }

    fn apply_mask(&mut self, mask: &Mask, at: &Placement, source: &mut Bitmap) {
        let level = self.resources.level;
        let mut painted = self.filtered(&mask.picture, None, at, source.area);

        to_alpha_mask(level, &mut painted.pixels, mask.mode);
        fade_by_alpha(level, &painted, source);
        self.tiles.put_back(painted);
    }
}

/// Scales some octets of a tile by a clip's coverage.
#[inline(always)]
fn fade<S: Simd>(simd: S, clip: &Coverage, octets: OctetSet, tile: &mut Octets) {
    for band in 0..BANDS {
        for octet in octets.in_band(band) {
            let pixels = &mut tile[octet.in_pixels()];
            let factors = in_both_halves(widen8(simd, &clip.alphas(octet)));
            *pixels = scale8(u32x8::from_slice(simd, pixels), factors).to_array();
        }
    }
}

#[inline(always)]
fn save(octets: OctetSet, tile: &Octets, backdrop: &mut Octets) {
    for band in 0..BANDS {
        for octet in octets.in_band(band) {
            backdrop[octet.in_pixels()] = tile[octet.in_pixels()];
        }
    }
}

/// Brings the backdrop back in some octets, as far as the clip does not cover them.
#[inline(always)]
fn restore<S: Simd>(
    simd: S,
    clip: &Coverage,
    octets: OctetSet,
    backdrop: &Octets,
    tile: &mut Octets,
) {
    save(octets.without(clip.partial), backdrop, tile);

    let partial = octets.intersection(clip.partial);
    for band in 0..BANDS {
        for octet in partial.in_band(band) {
            // From 255ths to 256ths.
            let alphas = widen8(simd, clip.partial_alphas(octet));
            let shares = in_both_halves(alphas + (alphas >> 7));

            let before = u32x8::from_slice(simd, &backdrop[octet.in_pixels()]);
            let pixels = &mut tile[octet.in_pixels()];
            *pixels = mix8(before, u32x8::from_slice(simd, pixels), shares).to_array();
        }
    }
}
