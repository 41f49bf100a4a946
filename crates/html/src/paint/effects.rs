//! The group effects of an element, whether it has a CSS box or is part of an SVG drawing.
//!
//! The rasterizer gives a group one mask. The mask layers, the mask border and a `<clipPath>` are
//! each painted as a picture whose alpha counts, and those are multiplied.

use kurbo::{Affine, Insets, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{self as css, GeometryBox, MaskComposite, MaskType};
use multiplane_raster::{
    BlendMode, Color, Effects, Mask, MaskMode, Picture, PictureBuilder, RoundedBox,
};

use super::image::Source;
use super::nine_patch::NinePatch;
use super::tiling::Tiling;
use super::{Canvas, Context, svg};
use crate::boxes::References;
use crate::boxes::svg::Units;
use crate::layout::svg::{self as laid_out, Masking, unit_map};
use crate::stacking::unmasked_effects;

/// How far past its box a mask layer with `no-clip` is painted.
const NO_CLIP_REACH: f64 = 1e5;

/// The element that effects apply to.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub style: &'a Style,
    pub references: &'a References,
    pub masking: &'a Masking,
    pub reference_box: &'a dyn Fn(GeometryBox) -> RoundedBox,
    /// The widths of its border.
    pub border: Insets,
    /// Where the origin of SVG's `userSpaceOnUse` is.
    pub user_origin: Vec2,
    /// What `objectBoundingBox` refers to, in that user space.
    pub bounding_box: Rect,
    /// What stands for its [`image_mask`], if it is an inline box on several lines.
    pub sliced_mask: Option<&'a Picture>,
}

/// All but its filters.
pub(super) fn effects(context: Context<'_>, subject: &Subject<'_>) -> Effects {
    let mut effects = unmasked_effects(subject.style, subject.reference_box);
    effects.mask = mask(context, subject);
    effects
}

/// The effects of a group that only keeps its blend modes from reaching its backdrop.
pub(super) fn isolated() -> Effects {
    let mut effects = Effects::default();
    effects.isolate = true;
    effects
}

fn mask(context: Context<'_>, subject: &Subject<'_>) -> Option<Mask> {
    let images = match subject.sliced_mask {
        Some(sliced) => Some(sliced.clone()),
        None => image_mask(context, subject),
    };
    let pictures = [images, clip_path(context, subject)];
    let product = pictures.into_iter().flatten().reduce(intersection)?;
    Some(Mask::new(product, MaskMode::Alpha))
}

/// The product of the mask layers and the mask border.
pub(super) fn image_mask(context: Context<'_>, subject: &Subject<'_>) -> Option<Picture> {
    let pictures = [mask_layers(context, subject), mask_border(context, subject)];
    pictures.into_iter().flatten().reduce(intersection)
}

fn masked(picture: Picture, mask: Mask) -> Picture {
    let mut effects = Effects::default();
    effects.mask = Some(mask);

    let mut builder = PictureBuilder::new();
    builder.group(picture, Affine::IDENTITY, effects);
    builder.finish()
}

fn intersection(picture: Picture, other: Picture) -> Picture {
    masked(picture, Mask::new(other, MaskMode::Alpha))
}

/// A picture whose alpha is what a mask of this type reads from another.
fn as_alpha(picture: Picture, mask_type: MaskType) -> Picture {
    if mask_type != MaskType::Luminance {
        return picture;
    }
    read_as(picture, MaskMode::Luminance)
}

fn read_as(picture: Picture, mode: MaskMode) -> Picture {
    let white = Picture::filled(picture.bounds().inflate(1.0, 1.0), Color::WHITE);
    masked(white, Mask::new(picture, mode))
}

/// The layers of `mask-image`, composited from the bottom up.
fn mask_layers(context: Context<'_>, subject: &Subject<'_>) -> Option<Picture> {
    let mask = &subject.style.mask;
    if mask.image.iter().all(Option::is_none) {
        return None;
    }

    // A layer whose image is missing is transparent (CSS Masking §7.1).
    let layer = |index| mask_layer(context, subject, index).unwrap_or_default();
    let bottom = mask.image.len() - 1;
    let mut all = layer(bottom);
    for index in (0..bottom).rev() {
        all = composite(layer(index), all, *mask.composite.cycled(index));
    }
    Some(all)
}

fn composite(above: Picture, below: Picture, operator: MaskComposite) -> Picture {
    let (destination, source, blend) = match operator {
        MaskComposite::Intersect => return intersection(above, below),
        MaskComposite::Add => (below, above, BlendMode::Normal),
        MaskComposite::Subtract => (above, below, BlendMode::DestinationOut),
        MaskComposite::Exclude => (below, above, BlendMode::Xor),
    };

    let mut both = PictureBuilder::new();
    both.group(destination, Affine::IDENTITY, isolated());

    let mut effects = isolated();
    effects.blend = blend;
    both.group(source, Affine::IDENTITY, effects);
    both.finish()
}

fn mask_layer(context: Context<'_>, subject: &Subject<'_>, index: usize) -> Option<Picture> {
    let mask = &subject.style.mask;
    let mask_type = |of_source| match *mask.mode.cycled(index) {
        css::MaskMode::Alpha => MaskType::Alpha,
        css::MaskMode::Luminance => MaskType::Luminance,
        css::MaskMode::MatchSource => of_source,
    };
    if let Some(element) = subject.masking.mask(index) {
        let picture = mask_element(context, subject, element);
        return Some(match (mask_type(element.mask_type), element.color_space) {
            (MaskType::Luminance, css::ColorInterpolation::LinearRgb) => {
                read_as(picture, MaskMode::LinearLuminance)
            }
            (mask_type, _) => as_alpha(picture, mask_type),
        });
    }

    let image = mask.image[index].as_ref()?;
    let source = Source::new(image, subject.references.mask_image(index))?;
    let area = (subject.reference_box)(*mask.origin.cycled(index)).rect();
    let clip = match *mask.clip.cycled(index) {
        Some(kind) => (subject.reference_box)(kind),
        None => area.inflate(NO_CLIP_REACH, NO_CLIP_REACH).into(),
    };
    let tiling = Tiling {
        positioning_area: area,
        painting_area: clip,
        visible: clip.rect(),
        position: [mask.position_x.cycled(index), mask.position_y.cycled(index)],
        size: mask.size.cycled(index),
        repeat: *mask.repeat.cycled(index),
    };

    let mut builder = PictureBuilder::new();
    tiling.paint(context, &source, subject.style, &mut builder);
    Some(as_alpha(builder.finish(), mask_type(MaskType::Alpha)))
}

/// The content of a `<mask>`.
fn mask_element(context: Context<'_>, subject: &Subject<'_>, mask: &laid_out::Mask) -> Picture {
    let mut region = mask.region;
    if mask.region_units == Units::ObjectBoundingBox {
        region = unit_map(mask.region_units, subject.bounding_box).transform_rect_bbox(region);
    }

    let mut content = Canvas::default();
    let units = unit_map(mask.content_units, subject.bounding_box);
    content.add_transformed(svg::paint_nodes(&mask.children, context), units);

    let mut canvas = Canvas::default();
    let place = Affine::translate(subject.user_origin);
    canvas.add_group(content, place, Effects::clipped(region));
    canvas.into_picture()
}

fn mask_border(context: Context<'_>, subject: &Subject<'_>) -> Option<Picture> {
    let mask = &subject.style.mask;
    let source = Source::new(
        mask.border_source.as_ref()?,
        subject.references.mask_border(),
    )?;
    let patch = NinePatch {
        slice: &mask.border_slice,
        widths: &mask.border_width,
        outsets: &mask.border_outset,
        repeat: mask.border_repeat,
    };

    let mut builder = PictureBuilder::new();
    let rect = (subject.reference_box)(GeometryBox::BorderBox).rect();
    let style = subject.style;
    let middle = patch.paint(context, &source, rect, subject.border, style, &mut builder);

    // A middle that is not filled is opaque (CSS Masking §8.3).
    if !mask.border_slice.fill {
        builder.fill(middle, Color::WHITE);
    }
    Some(as_alpha(builder.finish(), mask.border_mode))
}

/// The inside of a `<clipPath>`.
fn clip_path(context: Context<'_>, subject: &Subject<'_>) -> Option<Picture> {
    let clip_path = subject.masking.clip_path()?;
    let transform = Affine::translate(subject.user_origin)
        * clip_path.transform
        * unit_map(clip_path.units, subject.bounding_box);
    let mut inside = Canvas::default();
    inside.add_transformed(svg::paint_clip(&clip_path.children, context), transform);

    // Its own clip path and masks refer to the boxes of the element that it clips.
    let itself = Subject {
        style: &clip_path.style,
        references: &clip_path.references,
        masking: &clip_path.masking,
        sliced_mask: None,
        ..*subject
    };
    let mut effects = Effects::default();
    effects.mask = mask(context, &itself);

    let mut canvas = Canvas::default();
    canvas.add_group(inside, Affine::IDENTITY, effects);
    Some(canvas.into_picture())
}
