//! Blends a colour or a shader into a bitmap, through a shape's coverage.

use fearless_simd::{prelude::*, u32x8};

use super::coverage::Coverage;
use super::{SPAN, Shader};
use crate::bitmap::Bitmap;
use crate::pixel::{alpha, opaque8, over, over8, scale, scale8};

/// A row of a mask that covers everything.
const COVERED: [u8; SPAN] = [255; SPAN];

#[inline(always)]
pub(super) fn solid<S: Simd>(simd: S, coverage: &Coverage, color: u32, target: &mut Bitmap) {
    let colors = [color; SPAN];
    for y in coverage.area.rows() {
        let (row, mask) = (target.row_mut(coverage.area, y), coverage.row(y));
        if mask.is_none() && alpha(color) == 255 {
            row.fill(color);
            continue;
        }
        for (index, pixels) in row.chunks_mut(SPAN).enumerate() {
            blend(
                simd,
                pixels,
                &colors,
                mask.map_or(&COVERED, |mask| &mask[index * SPAN..]),
            );
        }
    }
}

#[inline(always)]
pub(super) fn shaded<S: Simd>(
    simd: S,
    coverage: &Coverage,
    shader: &Shader<'_>,
    target: &mut Bitmap,
) {
    let mut colors = [0; SPAN];
    for y in coverage.area.rows() {
        for (index, pixels) in target
            .row_mut(coverage.area, y)
            .chunks_mut(SPAN)
            .enumerate()
        {
            let x = coverage.area.x0 + (index * SPAN) as i32;
            let mask = &coverage
                .row(y)
                .map_or(&COVERED[..], |mask| &mask[index * SPAN..])[..pixels.len()];
            let mut done = 0;
            // A ring has two runs in a row, and its hole is not worth shading.
            while let Some(skipped) = mask[done..].chunks(8).position(|octet| octet != [0; 8]) {
                let start = done + skipped * 8;
                let length = mask[start..].chunks(8).position(|octet| octet == [0; 8]);
                done = length.map_or(mask.len(), |octets| start + octets * 8);
                shader.shade(x + start as i32, y, &mut colors[..done - start]);
                blend(simd, &mut pixels[start..done], &colors, &mask[start..]);
            }
        }
    }
}

/// Source-over. `colors` and `mask` are at least as long as `pixels`.
#[inline(always)]
fn blend<S: Simd>(simd: S, pixels: &mut [u32], colors: &[u32], mask: &[u8]) {
    let (octets, rest) = pixels.as_chunks_mut::<8>();
    let done = octets.len() * 8;
    for ((pixels, colors), mask) in octets
        .iter_mut()
        .zip(colors.as_chunks::<8>().0)
        .zip(mask.as_chunks::<8>().0)
    {
        let mut source = u32x8::from_slice(simd, colors);
        match u64::from_ne_bytes(*mask) {
            0 => continue,
            u64::MAX => {}
            _ => {
                source = scale8(
                    source,
                    u32x8::from_fn(simd, |lane| mask[lane].into()) * 0x1_0001,
                )
            }
        }
        if opaque8(source) != u8::MAX {
            source = over8(source, u32x8::from_slice(simd, pixels));
        }
        *pixels = source.to_array();
    }
    for ((pixel, &color), &mask) in rest.iter_mut().zip(&colors[done..]).zip(&mask[done..]) {
        *pixel = over(scale(color, mask.into()), *pixel);
    }
}
