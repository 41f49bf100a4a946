//! An SVG file that is used as an image. Its root has no box, but its background covers the image.

use kurbo::{Affine, Size};

use super::image::Source;
use super::tiling::Tiling;
use super::{Canvas, Context, paint_drawing};
use crate::boxes::{SvgImageRoot, has_background};
use crate::layout::svg::Drawing;
use crate::style::used_color;

pub(crate) fn paint_svg_image(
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
