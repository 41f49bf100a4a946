//! The content of replaced boxes.

use kurbo::{Affine, Rect};
use multiplane_css::Style;
use multiplane_css::values::ObjectFit;

use super::image::draw_image;
use super::{Canvas, Embedded, Painter, paint_drawing};
use crate::boxes::{BoxId, Replaced};
use crate::image::NaturalSize;
use crate::layout::snap_rect;

impl Painter<'_> {
    pub(super) fn replaced(&self, id: BoxId, canvas: &mut Canvas) {
        let own = &self.tree[id];
        let content_box = self.space.boxes(own).content;
        let area = content_box.rect();
        let to_area = Affine::translate(area.origin().to_vec2());
        let mut content = Canvas::default();

        // An SVG element can be visible inside a hidden `<svg>`.
        if let Some(drawing) = &own.drawing {
            content.add_transformed(paint_drawing(drawing, self.context), to_area);
            match self.space.drawing_clip(own) {
                Some(clip) => canvas.add_clipped(content, clip),
                None => canvas.add_transformed(content, Affine::IDENTITY),
            }
            return;
        }
        if !self.is_visible(id) {
            return;
        }

        match own.replaced() {
            Some(Replaced::Frame(parsed)) => {
                let embedder = self.context.embedder;
                let zoom = own.style.zoom();
                let viewport = area.size() / zoom;
                if let Some(frame) = embedder.draw(Embedded::Frame(parsed), viewport, &own.style) {
                    content.add_transformed(frame, to_area.pre_scale(zoom));
                }
            }
            Some(Replaced::Image(image)) => {
                let rect = object_rect(image.natural_size(), area, &own.style);
                let rect = snap_rect(rect, self.context.scale);
                draw_image(self.context, image, rect, &own.style, &mut content.picture);
            }
            Some(Replaced::Svg(..) | Replaced::Empty(_)) | None => {}
        }
        canvas.add_clipped(content, content_box);
    }
}

/// Where `object-fit` and `object-position` put an image in `area`.
fn object_rect(natural: NaturalSize, area: Rect, style: &Style) -> Rect {
    let natural = natural.zoomed(style.zoom());
    let contained = natural.fitted(area.size(), false);
    let unscaled = natural.concrete(None, None, area.size());
    let size = match style.flow.object_fit {
        ObjectFit::Fill => area.size(),
        ObjectFit::Cover => natural.fitted(area.size(), true),
        ObjectFit::None => unscaled,
        ObjectFit::ScaleDown if unscaled.width < contained.width => unscaled,
        ObjectFit::Contain | ObjectFit::ScaleDown => contained,
    };

    let corners = Rect::new(
        area.x0,
        area.y0,
        area.x1 - size.width,
        area.y1 - size.height,
    );
    Rect::from_origin_size(style.flow.object_position.resolve(corners), size)
}
