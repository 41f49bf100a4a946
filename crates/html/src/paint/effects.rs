//! The group effects of an element, whether it has a CSS box or is part of an SVG drawing.

use kurbo::{Affine, Insets, Rect};
use multiplane_css::Style;
use multiplane_css::values::{
    self as css, ClipPath, GeometryBox, Isolation, MaskComposite, MaskType,
};
use multiplane_raster::{
    BlendMode, Color, Effects, FillRule, Filter, Mask, MaskMode, Picture, PictureBuilder,
    RoundedBox, Shape,
};

use super::background::Tiling;
use super::image::{NinePatch, Source};
use crate::frame::View;
use crate::svg;

/// What an element's effects refer to.
pub(crate) struct Geometry<'a> {
    pub reference: &'a dyn Fn(GeometryBox) -> RoundedBox,
    pub border: Insets,
    /// The origin and the viewport of SVG's `userSpaceOnUse`.
    pub user_space: Rect,
    pub is_svg: bool,
    /// How many references to SVG elements led here.
    pub nesting: usize,
}

pub(crate) fn effects(view: View<'_>, style: &Style, geometry: &Geometry<'_>) -> Effects {
    let (own, mut effects) = (&style.effects, Effects::default());
    (effects.opacity, effects.blend, effects.isolate) = (
        own.opacity,
        blend_mode(own.mix_blend_mode),
        own.isolation == Isolation::Isolate,
    );
    effects.filters = filters(&own.filter, style);
    let mut masks = Vec::from_iter(
        mask_layers(view, style, geometry)
            .into_iter()
            .chain(mask_border(view, style, geometry)),
    );
    match &own.clip_path {
        Some(ClipPath::Box(kind)) => effects.clip = Some((geometry.reference)(*kind).into()),
        Some(ClipPath::Shape(shape, kind)) => {
            let path = Shape::path(
                shape.to_path((geometry.reference)(*kind).rect()),
                fill_rule(shape.fill_rule()),
            );
            let (is_round, bounds) = (matches!(**shape, css::BasicShape::Round(..)), path.bounds());
            effects.clip = Some(if is_round {
                RoundedBox::new(bounds, [bounds.size().to_vec2() / 2.0; 4]).into()
            } else {
                path
            });
        }
        Some(ClipPath::Url(url)) => masks.extend(svg::clip_path(view, url, geometry)),
        None => {}
    }
    effects.mask = masks
        .into_iter()
        .reduce(|all, next| masked(all, Mask::new(next, MaskMode::Alpha)))
        .map(|picture| Mask::new(picture, MaskMode::Alpha));
    effects
}

pub(crate) fn fill_rule(rule: css::FillRule) -> FillRule {
    if rule == css::FillRule::EvenOdd {
        FillRule::EvenOdd
    } else {
        FillRule::NonZero
    }
}

/// `picture` with one effect.
pub(super) fn with_effect(
    picture: Picture,
    set: impl FnOnce(&mut Effects),
    builder: &mut PictureBuilder,
) {
    let mut effects = Effects::default();
    set(&mut effects);
    builder.group(picture, Affine::IDENTITY, effects);
}

fn masked(picture: Picture, mask: Mask) -> Picture {
    let mut builder = PictureBuilder::new();
    with_effect(picture, |effects| effects.mask = Some(mask), &mut builder);
    builder.finish()
}

/// A picture whose alpha is the luminance of another.
fn luminance(picture: Picture) -> Picture {
    masked(
        Picture::filled(picture.bounds().inflate(1.0, 1.0), Color::WHITE),
        Mask::new(picture, MaskMode::Luminance),
    )
}

fn mask_layers(view: View<'_>, style: &Style, geometry: &Geometry<'_>) -> Option<Picture> {
    let mask = &style.mask;
    let layer = |index: usize| {
        let (image, mode) = (mask.image[index].as_ref()?, *mask.mode.cycled(index));
        if let css::Image::Url(url) = image
            && url.text.starts_with('#')
        {
            let (picture, kind) = svg::mask(view, url, geometry)?;
            let is_luminance = mode == css::MaskMode::Luminance
                || (mode == css::MaskMode::MatchSource && kind == MaskType::Luminance);
            return Some(if is_luminance {
                luminance(picture)
            } else {
                picture
            });
        }
        let area = (geometry.reference)(*mask.origin.cycled(index)).rect();
        let clip = mask
            .clip
            .cycled(index)
            .map_or(area.inflate(1e5, 1e5).into(), |kind| {
                (geometry.reference)(kind)
            });
        let position = [mask.position_x.cycled(index), mask.position_y.cycled(index)];
        let mut builder = PictureBuilder::new();
        Tiling {
            area,
            clip,
            shown: clip.rect(),
            position,
            size: mask.size.cycled(index),
            repeat: *mask.repeat.cycled(index),
        }
        .paint(view, &Source::load(view, image)?, style, &mut builder);
        Some(if mode == css::MaskMode::Luminance {
            luminance(builder.finish())
        } else {
            builder.finish()
        })
    };
    let mut layers = (0..mask.image.len()).rev().map(|index| {
        (
            layer(index).unwrap_or_default(),
            *mask.composite.cycled(index),
        )
    });
    let bottom = mask
        .image
        .iter()
        .any(Option::is_some)
        .then(|| layers.next())??
        .0;
    Some(layers.fold(bottom, |below, (above, operator)| {
        let (first, second, blend) = match operator {
            MaskComposite::Intersect => return masked(above, Mask::new(below, MaskMode::Alpha)),
            MaskComposite::Add => (below, above, BlendMode::Normal),
            MaskComposite::Subtract => (above, below, BlendMode::DestinationOut),
            MaskComposite::Exclude => (below, above, BlendMode::Xor),
        };
        let mut both = PictureBuilder::new();
        with_effect(first, |effects| effects.isolate = true, &mut both);
        with_effect(
            second,
            |effects| (effects.blend, effects.isolate) = (blend, true),
            &mut both,
        );
        both.finish()
    }))
}

fn mask_border(view: View<'_>, style: &Style, geometry: &Geometry<'_>) -> Option<Picture> {
    let mask = &style.mask;
    let (source, mut builder) = (
        Source::load(view, mask.border_source.as_ref()?)?,
        PictureBuilder::new(),
    );
    let patch = NinePatch {
        slice: &mask.border_slice,
        widths: &mask.border_width,
        outsets: &mask.border_outset,
        repeat: mask.border_repeat,
    };
    let middle = patch.paint(
        view,
        &source,
        (geometry.reference)(GeometryBox::BorderBox).rect(),
        geometry.border,
        style,
        &mut builder,
    );
    // A middle that is not filled is opaque (CSS Masking §8.3).
    if !mask.border_slice.fill {
        builder.fill(middle, Color::WHITE);
    }
    Some(if mask.border_mode == MaskType::Luminance {
        luminance(builder.finish())
    } else {
        builder.finish()
    })
}

pub(super) fn filters(filters: &[css::Filter], style: &Style) -> Vec<Filter> {
    let convert = |filter: &css::Filter| match *filter {
        css::Filter::Blur(deviation) => Filter::Blur(deviation.into()),
        css::Filter::DropShadow(shadow) => Filter::DropShadow(
            kurbo::Vec2::new(shadow.x.into(), shadow.y.into()),
            shadow.blur.into(),
            super::color(shadow.color, style),
        ),
        css::Filter::Brightness(amount) => Filter::Brightness(amount),
        css::Filter::Contrast(amount) => Filter::Contrast(amount),
        css::Filter::Grayscale(amount) => Filter::Grayscale(amount),
        css::Filter::HueRotate(angle) => Filter::HueRotate(angle),
        css::Filter::Invert(amount) => Filter::Invert(amount),
        css::Filter::Opacity(amount) => Filter::Opacity(amount),
        css::Filter::Saturate(amount) => Filter::Saturate(amount),
        css::Filter::Sepia(amount) => Filter::Sepia(amount),
    };
    filters.iter().map(convert).collect()
}

pub(super) fn blend_mode(mode: css::BlendMode) -> BlendMode {
    macro_rules! same {
        ($($name:ident)+) => {
            match mode {
                $(css::BlendMode::$name => BlendMode::$name,)+
            }
        };
    }
    same!(Normal Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity PlusLighter)
}
