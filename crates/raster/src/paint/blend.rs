//! Combines a finished group with its backdrop.

use fearless_simd::{Level, dispatch};

use crate::bitmap::Bitmap;
use crate::content::{BlendMode, MaskMode};
use crate::pixel::{alpha, over, pack, scale, unpack};

/// How much a pixel of a mask lets through, from 0 to 255.
pub(crate) fn mask_value(pixel: u32, mode: MaskMode) -> u32 {
    let [r, g, b, _] = pixel.to_le_bytes().map(u32::from);
    match mode {
        MaskMode::Alpha => alpha(pixel),
        MaskMode::Luminance => (r * 2125 + g * 7154 + b * 721 + 5000) / 10_000,
    }
}

/// Blends `source`, which lies within `target`, at an opacity from 0 to 255. `source` is spent.
pub(crate) fn blend(
    level: Level,
    source: &mut Bitmap,
    opacity: u32,
    mode: BlendMode,
    target: &mut Bitmap,
) {
    use tiny_skia::BlendMode as Skia;
    if opacity < 255 {
        dispatch!(level, _simd => source.pixels.iter_mut().for_each(|pixel| *pixel = scale(*pixel, opacity)));
    }
    let blend_mode = match mode {
        BlendMode::Normal => return dispatch!(level, _simd => target.combine(source, over)),
        // tiny-skia divides with an approximate reciprocal in these, which differs between processors.
        BlendMode::ColorDodge => return separable(source, target, dodge),
        BlendMode::ColorBurn => {
            return separable(source, target, |backdrop, source| {
                1.0 - dodge(1.0 - backdrop, 1.0 - source)
            });
        }
        BlendMode::Multiply => Skia::Multiply,
        BlendMode::Screen => Skia::Screen,
        BlendMode::Overlay => Skia::Overlay,
        BlendMode::Darken => Skia::Darken,
        BlendMode::Lighten => Skia::Lighten,
        BlendMode::HardLight => Skia::HardLight,
        BlendMode::SoftLight => Skia::SoftLight,
        BlendMode::Difference => Skia::Difference,
        BlendMode::Exclusion => Skia::Exclusion,
        BlendMode::Hue => Skia::Hue,
        BlendMode::Saturation => Skia::Saturation,
        BlendMode::Color => Skia::Color,
        BlendMode::Luminosity => Skia::Luminosity,
        BlendMode::PlusLighter => Skia::Plus,
        BlendMode::DestinationOut => Skia::DestinationOut,
        BlendMode::Xor => Skia::Xor,
    };
    let (width, height) = (source.area.width() as u32, source.area.height() as u32);
    let mut result = target.cropped(source.area);
    let pixmaps =
        tiny_skia::PixmapRef::from_bytes(bytemuck::cast_slice(&source.pixels), width, height).zip(
            tiny_skia::PixmapMut::from_bytes(
                bytemuck::cast_slice_mut(&mut result.pixels),
                width,
                height,
            ),
        );
    if let Some((source, mut backdrop)) = pixmaps {
        let paint = tiny_skia::PixmapPaint {
            blend_mode,
            ..Default::default()
        };
        backdrop.draw_pixmap(0, 0, source, &paint, tiny_skia::Transform::identity(), None);
    }
    // Rounding can leave a channel above its alpha.
    target.combine(&result, |blended, _| pack(unpack(blended)));
}

fn dodge(backdrop: f32, source: f32) -> f32 {
    match backdrop {
        ..=0.0 => 0.0,
        _ if backdrop >= 1.0 - source => 1.0,
        _ => backdrop / (1.0 - source),
    }
}

/// Blends by a function of the backdrop's and the source's straight channels (Compositing §5.8).
fn separable(source: &Bitmap, target: &mut Bitmap, function: impl Fn(f32, f32) -> f32) {
    target.combine(source, |source, backdrop| {
        if alpha(source) == 0 || alpha(backdrop) == 0 {
            return over(source, backdrop);
        }
        let (s, b) = (unpack(source), unpack(backdrop));
        let shared = s[3] * b[3] / 255.0;
        let channel = |i: usize, mixed: f32| {
            s[i] * (1.0 - b[3] / 255.0) + b[i] * (1.0 - s[3] / 255.0) + shared * mixed
        };
        pack(std::array::from_fn(|i| {
            channel(
                i,
                if i < 3 {
                    function(b[i] / b[3], s[i] / s[3])
                } else {
                    1.0
                },
            )
        }))
    });
}
