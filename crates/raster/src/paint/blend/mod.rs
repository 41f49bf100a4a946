//! Combines a finished group with its backdrop, as Compositing and Blending Level 1 says.
//!
//! tiny-skia does the operators and soft light, and is the reference for the [`polynomial`] modes,
//! which are too common to leave to its speed. Adding is done here for speed too, since it joins the
//! sides of borders. Colour dodge and burn are done here because tiny-skia divides by an approximate
//! reciprocal, which differs between processors. The four non-separable modes are done here because
//! its ClipColor tests the greatest channel where the spec tests the least.

mod polynomial;

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch, prelude::*, u32x8};

use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::content::{BlendMode, MaskMode};
use crate::coverage::{BANDS, OctetSet};
use crate::filter::to_linear;
use crate::pixel::{alpha, in_both_halves, over, over8, pack, scale, scale8, unpack};
use crate::tile::Octets;
use polynomial::Polynomial;

/// Straight red, green and blue, from 0 to 1.
type Rgb = [f32; 3];

/// The spec's B(backdrop, source).
type BlendFunction = fn(Rgb, Rgb) -> Rgb;

/// Puts in each pixel's alpha how much it lets through as a mask. Its colour then means nothing.
pub(crate) fn to_alpha_mask(level: Level, pixels: &mut [u32], mode: MaskMode) {
    let channels = |pixel: u32| {
        let [red, green, blue, _] = pixel.to_le_bytes();
        [red, green, blue].map(u32::from)
    };

    match mode {
        MaskMode::Alpha => {}
        MaskMode::Luminance => dispatch!(level, _simd => for pixel in pixels {
            let [red, green, blue] = channels(*pixel);
            *pixel = ((red * 2125 + green * 7154 + blue * 721 + 5000) / 10_000) << 24;
        }),
        MaskMode::LinearLuminance => {
            for pixel in pixels {
                *pixel = linear_luminance(channels(*pixel), alpha(*pixel)) << 24;
            }
        }
    }
}

/// Scales each pixel of a tile by the alpha of a mask's.
pub(crate) fn fade_by_alpha(level: Level, mask: &Bitmap, tile: &mut Bitmap) {
    dispatch!(level, simd => for (pixels, mask) in tile.octets_mut().iter_mut().zip(mask.octets()) {
        let factors = in_both_halves(u32x8::from_slice(simd, mask) >> 24);
        *pixels = scale8(u32x8::from_slice(simd, pixels), factors).to_array();
    });
}

/// The luminance of a premultiplied colour in linear light, times its alpha.
fn linear_luminance(channels: [u32; 3], alpha: u32) -> u32 {
    static LINEAR: LazyLock<[f32; 256]> =
        LazyLock::new(|| std::array::from_fn(|level| to_linear(level as f32 / 255.0)));

    if alpha == 0 {
        return 0;
    }
    let [red, green, blue] = channels.map(|premultiplied| {
        let level = (premultiplied * 255 + alpha / 2) / alpha;
        LINEAR[level.min(255) as usize]
    });
    ((red * 0.2125 + green * 0.7154 + blue * 0.0721) * alpha as f32 + 0.5) as u32
}

/// Blends `area` of one tile into another, at an opacity from 0 to 255. `source` is transparent
/// outside that area.
pub(crate) fn blend(
    level: Level,
    source: &Bitmap,
    area: Area,
    opacity: u32,
    mode: BlendMode,
    tile: &mut Bitmap,
) {
    let faded = || {
        let mut faded = source.cropped(area);
        for pixel in &mut faded.pixels {
            *pixel = scale(*pixel, opacity);
        }
        faded
    };

    match Method::of(mode) {
        Method::SourceOver => {
            let octets = OctetSet::touching(area.relative_to(tile.area));
            let pixels = tile.octets_mut();
            dispatch!(level, simd => source_over(simd, source.octets(), octets, opacity, pixels));
        }
        Method::Plus => dispatch!(level, _simd => {
            let add = |source, backdrop| plus(scale(source, opacity), backdrop);
            tile.combine(source.view().cropped(area), add);
        }),
        Method::Polynomial(mode) => {
            dispatch!(level, simd => mode.blend(simd, source, area, opacity, tile));
        }
        Method::Skia(mode) => blend_in_skia(&faded(), mode, tile),
        Method::Function(function) => tile.combine(faded().view(), |source, backdrop| {
            blend_pixel(source, backdrop, function)
        }),
    }
}

/// Gives `area` of `source` the colours that a blend mode mixes from it and its backdrop, and
/// leaves its alpha. Any operator can then composite it (Compositing and Blending §6).
pub(crate) fn mix_colors(
    level: Level,
    source: &mut Bitmap,
    area: Area,
    mode: BlendMode,
    backdrop: &Bitmap,
) {
    let mut blended = backdrop.clone();
    blend(level, source, area, 255, mode, &mut blended);

    // That was the mixed source over the backdrop, so what showed through it is taken off again.
    let beneath = blended.pixels.iter().zip(&backdrop.pixels);
    for (pixel, (&blended, &backdrop)) in source.pixels.iter_mut().zip(beneath) {
        let opacity = alpha(*pixel) as u8;
        let blended = blended.to_le_bytes();
        let showing = scale(backdrop, 255 - alpha(*pixel)).to_le_bytes();

        let channel = |index: usize| blended[index].saturating_sub(showing[index]).min(opacity);
        *pixel = u32::from_le_bytes([channel(0), channel(1), channel(2), opacity]);
    }
}

/// Whether a mode goes through floats, a pixel or a few at a time.
pub(crate) fn is_slow_blend(mode: BlendMode) -> bool {
    matches!(Method::of(mode), Method::Skia(_) | Method::Function(_))
}

enum Method {
    SourceOver,
    Plus,
    Polynomial(Polynomial),
    Skia(tiny_skia::BlendMode),
    Function(BlendFunction),
}

impl Method {
    fn of(mode: BlendMode) -> Self {
        use tiny_skia::BlendMode as Skia;

        match mode {
            BlendMode::Normal => Self::SourceOver,
            BlendMode::Multiply => Self::Polynomial(Polynomial::Multiply),
            BlendMode::Screen => Self::Polynomial(Polynomial::Screen),
            BlendMode::Overlay => Self::Polynomial(Polynomial::Overlay),
            BlendMode::Darken => Self::Polynomial(Polynomial::Darken),
            BlendMode::Lighten => Self::Polynomial(Polynomial::Lighten),
            BlendMode::ColorDodge => Self::Function(color_dodge),
            BlendMode::ColorBurn => Self::Function(color_burn),
            BlendMode::HardLight => Self::Polynomial(Polynomial::HardLight),
            BlendMode::SoftLight => Self::Skia(Skia::SoftLight),
            BlendMode::Difference => Self::Polynomial(Polynomial::Difference),
            BlendMode::Exclusion => Self::Polynomial(Polynomial::Exclusion),
            BlendMode::Hue => Self::Function(hue),
            BlendMode::Saturation => Self::Function(saturation),
            BlendMode::Color => Self::Function(color),
            BlendMode::Luminosity => Self::Function(luminosity),
            BlendMode::PlusLighter => Self::Plus,
            BlendMode::Clear => Self::Skia(Skia::Clear),
            BlendMode::Copy => Self::Skia(Skia::Source),
            BlendMode::Destination => Self::Skia(Skia::Destination),
            BlendMode::DestinationOver => Self::Skia(Skia::DestinationOver),
            BlendMode::SourceIn => Self::Skia(Skia::SourceIn),
            BlendMode::DestinationIn => Self::Skia(Skia::DestinationIn),
            BlendMode::SourceOut => Self::Skia(Skia::SourceOut),
            BlendMode::DestinationOut => Self::Skia(Skia::DestinationOut),
            BlendMode::SourceAtop => Self::Skia(Skia::SourceAtop),
            BlendMode::DestinationAtop => Self::Skia(Skia::DestinationAtop),
            BlendMode::Xor => Self::Skia(Skia::Xor),
        }
    }
}

#[inline(always)]
fn source_over<S: Simd>(
    simd: S,
    source: &Octets,
    octets: OctetSet,
    opacity: u32,
    tile: &mut Octets,
) {
    let factors = u32x8::splat(simd, opacity * 0x1_0001);

    for band in 0..BANDS {
        for octet in octets.in_band(band) {
            let index = octet.in_pixels();
            let faded = scale8(u32x8::from_slice(simd, &source[index]), factors);
            tile[index] = over8(faded, u32x8::from_slice(simd, &tile[index])).to_array();
        }
    }
}

#[inline(always)]
fn plus(source: u32, backdrop: u32) -> u32 {
    let source = source.to_le_bytes();
    let backdrop = backdrop.to_le_bytes();
    u32::from_le_bytes(std::array::from_fn(|channel| {
        source[channel].saturating_add(backdrop[channel])
    }))
}

fn blend_in_skia(source: &Bitmap, blend_mode: tiny_skia::BlendMode, tile: &mut Bitmap) {
    let width = source.area.width() as u32;
    let height = source.area.height() as u32;
    let mut result = tile.cropped(source.area);

    let source_bytes = bytemuck::cast_slice(&source.pixels);
    let result_bytes = bytemuck::cast_slice_mut(&mut result.pixels);
    if let Some(source) = tiny_skia::PixmapRef::from_bytes(source_bytes, width, height)
        && let Some(mut backdrop) = tiny_skia::PixmapMut::from_bytes(result_bytes, width, height)
    {
        let paint = tiny_skia::PixmapPaint {
            blend_mode,
            ..Default::default()
        };
        backdrop.draw_pixmap(0, 0, source, &paint, tiny_skia::Transform::identity(), None);
    }

    // Rounding can leave a channel above its alpha.
    tile.combine(result.view(), |blended, _| pack(unpack(blended)));
}

/// The general formula of §5.8, for premultiplied pixels.
fn blend_pixel(source: u32, backdrop: u32, function: BlendFunction) -> u32 {
    if alpha(source) == 0 || alpha(backdrop) == 0 {
        return over(source, backdrop);
    }

    let source = unpack(source);
    let backdrop = unpack(backdrop);
    let straight = |[red, green, blue, alpha]: [f32; 4]| [red, green, blue].map(|own| own / alpha);
    let [red, green, blue] = function(straight(backdrop), straight(source));
    let mixed = [red, green, blue, 1.0];

    let source_alone = 1.0 - backdrop[3] / 255.0;
    let backdrop_alone = 1.0 - source[3] / 255.0;
    let both = source[3] * backdrop[3] / 255.0;
    pack(std::array::from_fn(|channel| {
        source[channel] * source_alone + backdrop[channel] * backdrop_alone + both * mixed[channel]
    }))
}

fn dodge(backdrop: f32, source: f32) -> f32 {
    if backdrop <= 0.0 {
        0.0
    } else if backdrop >= 1.0 - source {
        1.0
    } else {
        backdrop / (1.0 - source)
    }
}

fn color_dodge(backdrop: Rgb, source: Rgb) -> Rgb {
    std::array::from_fn(|channel| dodge(backdrop[channel], source[channel]))
}

fn color_burn(backdrop: Rgb, source: Rgb) -> Rgb {
    std::array::from_fn(|channel| 1.0 - dodge(1.0 - backdrop[channel], 1.0 - source[channel]))
}

fn hue(backdrop: Rgb, source: Rgb) -> Rgb {
    set_lum(set_sat(source, sat(backdrop)), lum(backdrop))
}

fn saturation(backdrop: Rgb, source: Rgb) -> Rgb {
    set_lum(set_sat(backdrop, sat(source)), lum(backdrop))
}

fn color(backdrop: Rgb, source: Rgb) -> Rgb {
    set_lum(source, lum(backdrop))
}

fn luminosity(backdrop: Rgb, source: Rgb) -> Rgb {
    set_lum(backdrop, lum(source))
}

// The functions below have the names that the spec gives them, under the non-separable modes.

fn lum([red, green, blue]: Rgb) -> f32 {
    0.3 * red + 0.59 * green + 0.11 * blue
}

fn least([red, green, blue]: Rgb) -> f32 {
    red.min(green).min(blue)
}

fn greatest([red, green, blue]: Rgb) -> f32 {
    red.max(green).max(blue)
}

fn sat(color: Rgb) -> f32 {
    greatest(color) - least(color)
}

fn set_sat(color: Rgb, saturation: f32) -> Rgb {
    if sat(color) <= 0.0 {
        return [0.0; 3];
    }
    color.map(|channel| (channel - least(color)) * saturation / sat(color))
}

/// SetLum, with its ClipColor: a colour that leaves the gamut moves toward its grey until it fits.
fn set_lum(color: Rgb, luminosity: f32) -> Rgb {
    let from_grey = color.map(|channel| channel - lum(color));
    let room_below = luminosity.max(0.0);
    let room_above = (1.0 - luminosity).max(0.0);

    let mut kept = 1.0_f32;
    if -least(from_grey) > room_below {
        kept = room_below / -least(from_grey);
    }
    if greatest(from_grey) > room_above {
        kept = kept.min(room_above / greatest(from_grey));
    }
    from_grey.map(|channel| luminosity + channel * kept)
}
