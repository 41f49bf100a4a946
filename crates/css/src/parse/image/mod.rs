//! `<image>` (CSS Images 4 §2).

mod gradient;
mod webkit_gradient;

use std::sync::Arc;

use super::{Input, color, factor, none_or, quantity, quoted_url, string, unsigned, url};
use crate::token::{self, Token};
use crate::unit::Dimension;
use crate::values::{Color, Gradient, Image, ImageOption, Portion};
use gradient::{Dialect, gradient};

pub(crate) fn image(input: &mut Input<'_>) -> Option<Image> {
    if let Some(url) = url(input) {
        return Some(Image::Url(url));
    }
    input.function(function)
}

fn function(name: &str, input: &mut Input<'_>) -> Option<Image> {
    match name {
        "image" => color::color(input).map(solid),
        "image-set" | "-webkit-image-set" => set(input),
        "cross-fade" => Some(Image::CrossFade(color::portions(input, faded)?.into())),
        "-webkit-cross-fade" => prefixed_cross_fade(input),
        "light-dark" => {
            let chosen = color::light_or_dark(input, none_or(image))?;
            Some(chosen.unwrap_or_else(|| solid(Color::TRANSPARENT)))
        }
        "-webkit-gradient" => webkit_gradient::gradient(input).map(Image::from),
        _ => match name.strip_prefix("-webkit-") {
            Some(name) => gradient(name, Dialect::Prefixed, input).map(Image::from),
            None => gradient(name, Dialect::Standard, input).map(Image::from),
        },
    }
}

impl From<Gradient> for Image {
    fn from(gradient: Gradient) -> Self {
        Self::Gradient(Arc::new(gradient))
    }
}

fn solid(color: Color) -> Image {
    Gradient::solid(color).into()
}

fn set(input: &mut Input<'_>) -> Option<Image> {
    let is_set = |token: &Token| match token {
        Token::Function { name, .. } => name.ends_with("image-set"),
        _ => false,
    };
    if token::any(input.tokens, &is_set) {
        return None;
    }

    let location = input.context.location.clone();
    let options = input.comma_separated(option)?;
    Some(Image::Set(options.into(), location))
}

fn option(input: &mut Input<'_>) -> Option<ImageOption> {
    let image = match quoted_url(input) {
        Some(url) => Image::Url(url),
        None => image(input)?,
    };

    let mut density = None;
    let mut media_type = None;
    while input.fill(&mut density, resolution)
        || input.fill(&mut media_type, |input| input.call("type", string))
    {}

    Some(ImageOption {
        image,
        density: density.unwrap_or(1.0),
        media_type,
    })
}

fn resolution(input: &mut Input<'_>) -> Option<f64> {
    unsigned(input, |input| quantity(input, Dimension::Resolution))
}

/// An argument of `cross-fade()`, without its percentage.
fn faded(input: &mut Input<'_>) -> Option<Image> {
    match image(input) {
        Some(image) => Some(image),
        None => color::color(input).map(solid),
    }
}

/// Two images, and how far the first has faded into the second.
fn prefixed_cross_fade(input: &mut Input<'_>) -> Option<Image> {
    let from = image(input)?;
    let to = input.after_comma(image)?;
    let progress = input.after_comma(factor)?.clamp(0.0, 1.0) as f32;

    Some(Image::CrossFade(Arc::new([
        Portion {
            value: from,
            share: 1.0 - progress,
        },
        Portion {
            value: to,
            share: progress,
        },
    ])))
}
