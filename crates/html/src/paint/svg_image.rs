//! An SVG file that is used as an image. Its root has no box, but its background covers the image.

use kurbo::{Affine, Insets, Size, Vec2};

use super::effects::{Subject, effects};
use super::filter::filters;
use super::image::Source;
use super::tiling::Tiling;
use super::{Canvas, Context, paint_drawing};
use crate::boxes::{SvgImageRoot, has_background};
use crate::layout::svg::{Drawing, Masking};
use crate::stacking::Filtered;
use crate::style::used_color;
use crate::transform::group_effect;

pub(crate) fn paint_svg_image(
    root: &SvgImageRoot,
    drawing: &Drawing,
    masking: &Masking,
    viewport: Size,
    context: Context<'_>,
) -> Canvas {
    let style = &*root.style;
    let content = on_background(root, drawing, viewport, context);
    if group_effect(style).is_none() {
        return content;
    }

    let area = viewport.to_rect();
    let subject = Subject {
        style,
        references: &root.references,
        masking,
        reference_box: &|_| area.into(),
        border: Insets::ZERO,
        user_origin: Vec2::ZERO,
        bounding_box: area,
        sliced_mask: None,
    };
    let mut effects = effects(context, &subject);
    effects.filters = filters(context, Filtered::of_box(style, masking, area));

    let mut canvas = Canvas::default();
    canvas.add_group(content, Affine::IDENTITY, effects);
    canvas
}

fn on_background(
    root: &SvgImageRoot,
    drawing: &Drawing,
    viewport: Size,
    context: Context<'_>,
) -> Canvas {
    let style = &*root.style;
    let content = paint_drawing(drawing, context);
    if !has_background(style) {
        return content;
    }

    let area = viewport.to_rect();
    let mut canvas = Canvas::default();
    let color = used_color(&style.background.color, style);
    canvas.picture.fill(area, color);

    for (index, image) in style.background.image.iter().enumerate().rev() {
        if let Some(image) = image
            && let Some(source) = Source::new(image, root.references.background_image(index))
        {
            let tiling = Tiling::of_background(style, index, area, area.into());
            tiling.paint(context, &source, style, &mut canvas.picture);
        }
    }

    canvas.add_transformed(content, Affine::IDENTITY);
    canvas
}
