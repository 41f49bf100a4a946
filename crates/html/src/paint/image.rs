//! Draws a CSS `<image>` over a rectangle.

use kurbo::{Affine, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::{self as css, ImageRendering, Portion};
use multiplane_raster::{
    BlendMode, Brush, Effects, Picture, PictureBuilder, RoundedBox, Smoothing,
};

use super::Context;
use super::effects::isolated;
use super::gradient::gradient;
use crate::image::{Image, NaturalSize, SvgImage};

/// An `<image>` that has been loaded.
pub(super) enum Source<'a> {
    Loaded(&'a Image),
    Gradient(&'a css::Gradient),
}

impl<'a> Source<'a> {
    /// `loaded` is what the boxes stage made of the image. A gradient needs nothing from there.
    pub(super) fn new(image: &'a css::Image, loaded: Option<&'a Image>) -> Option<Self> {
        match image {
            css::Image::Gradient(gradient) => Some(Self::Gradient(gradient)),
            _ => loaded.map(Self::Loaded),
        }
    }

    pub(super) fn natural_size(&self) -> NaturalSize {
        match self {
            Self::Loaded(image) => image.natural_size(),
            Self::Gradient(_) => NaturalSize::default(),
        }
    }

    /// Its pixels, if it is a bitmap.
    pub(super) fn pixels(&self) -> Option<&'a multiplane_raster::Image> {
        match self {
            Self::Loaded(image) => image.pixels(),
            Self::Gradient(_) => None,
        }
    }

    /// Draws the image over `rect`, as far as it is within `clip`. What the clip shows beyond
    /// `rect` is unspecified.
    pub(super) fn draw(
        &self,
        context: Context<'_>,
        rect: Rect,
        clip: RoundedBox,
        style: &Style,
        builder: &mut PictureBuilder,
    ) {
        match self {
            Self::Gradient(own) => builder.fill(clip, gradient(own, rect, style)),
            Self::Loaded(Image::Pixels(image)) => {
                builder.fill(clip, Brush::image(image.clone(), rect, smoothing(style)));
            }
            Self::Loaded(Image::Svg(image)) => draw_svg(context, image, rect, clip, style, builder),
            Self::Loaded(Image::Gradient(own)) => builder.fill(clip, gradient(own, rect, style)),
            Self::Loaded(Image::Resized(image, _)) => {
                Source::Loaded(image).draw(context, rect, clip, style, builder);
            }
            Self::Loaded(Image::CrossFade(portions)) => {
                let mut sum = PictureBuilder::new();
                for Portion { value, share } in portions.iter() {
                    let mut image = PictureBuilder::new();
                    Source::Loaded(value).draw(context, rect, clip, style, &mut image);

                    let added = Effects::default().with_blend(BlendMode::PlusLighter);
                    sum.group(image.finish(), Affine::IDENTITY, added.with_opacity(*share));
                }
                builder.group(sum.finish(), Affine::IDENTITY, isolated());
            }
        }
    }

    /// The whole image at this size, with its corner at the origin.
    pub(super) fn to_picture(&self, context: Context<'_>, size: Size, style: &Style) -> Picture {
        let rect = size.to_rect();
        let mut builder = PictureBuilder::new();
        self.draw(context, rect, rect.into(), style, &mut builder);
        builder.finish()
    }
}

/// Draws the whole of an image over `rect`.
pub(super) fn draw_image(
    context: Context<'_>,
    image: &Image,
    rect: Rect,
    style: &Style,
    builder: &mut PictureBuilder,
) {
    Source::Loaded(image).draw(context, rect, rect.into(), style, builder);
}

/// The map that takes one rectangle to another.
pub(super) fn stretch(from: Rect, to: Rect) -> Affine {
    Affine::translate(to.origin().to_vec2())
        * Affine::scale_non_uniform(to.width() / from.width(), to.height() / from.height())
        * Affine::translate(-from.origin().to_vec2())
}

pub(super) fn smoothing(style: &Style) -> Smoothing {
    if style.inherited.image_rendering == ImageRendering::Pixelated {
        Smoothing::Pixelated
    } else {
        Smoothing::Smooth
    }
}

fn draw_svg(
    context: Context<'_>,
    image: &SvgImage,
    rect: Rect,
    clip: RoundedBox,
    style: &Style,
    builder: &mut PictureBuilder,
) {
    if image.is_disabled || rect.area() <= 0.0 || rect.is_nan() {
        return;
    }

    // Without a view box, a drawing is stretched from its own size.
    let mut viewport = rect.size();
    if !image.has_view_box {
        viewport.width = image.natural_size.width.unwrap_or(viewport.width);
        viewport.height = image.natural_size.height.unwrap_or(viewport.height);
    }
    let Some(picture) = context
        .embedder
        .picture_of_image(&image.parsed, viewport, style)
    else {
        return;
    };

    let mut placed = PictureBuilder::new();
    let transform = stretch(viewport.to_rect(), rect);
    placed.group(picture, transform, Effects::default());

    // Nothing in an image blends with the page.
    let mut effects = Effects::clipped(clip);
    effects.isolate = true;
    builder.group(placed.finish(), Affine::IDENTITY, effects);
}
