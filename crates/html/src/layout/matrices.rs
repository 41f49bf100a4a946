//! The matrices of boxes that have been laid out.
//!
//! A transform does not affect layout, so these take the style as an argument: the box's own, or
//! the one that it has at another time.

use kurbo::Rect;
use multiplane_css::Style;
use multiplane_css::values::{GeometryBox, Radius, TransformBox};
use multiplane_geometry::Projection;
use multiplane_geometry::glam::{DMat4, DVec2};

use super::{BoxFragment, FragmentTree};
use crate::boxes::{BoxId, Kind};
use crate::transform::{self, Container, translation};

impl BoxFragment {
    /// Its reference box, from the corner of its border box.
    pub(crate) fn reference_box(&self, style: &Style) -> Rect {
        let asks_for_content = matches!(
            style.transform.reference_box,
            TransformBox::ContentBox | TransformBox::FillBox
        );
        let rect = if asks_for_content && !matches!(self.kind, Kind::Table) {
            self.content_box()
        } else {
            self.rect
        };
        rect - self.rect.origin().to_vec2()
    }
}

impl FragmentTree {
    /// A box's transformation matrix, from the corner of its border box.
    pub(crate) fn matrix(&self, id: BoxId, style: &Style) -> DMat4 {
        let reference = self[id].reference_box(style);
        transform::matrix(style, reference, || self.motion_container(id, style))
    }

    /// What a box's motion path is drawn in.
    pub(crate) fn motion_container(&self, id: BoxId, style: &Style) -> Container<'_> {
        let is_block =
            |&id: &BoxId| self[id].key.is_some() && !matches!(self[id].kind, Kind::Inline);
        let block = self.containing_blocks(id).find(is_block);
        let block = &self[block.unwrap_or(BoxId::VIEWPORT)];

        let rect = match style.offset.path.as_ref().map(|path| path.reference_box) {
            Some(GeometryBox::ContentBox | GeometryBox::FillBox) => block.content_box(),
            Some(GeometryBox::PaddingBox) => block.padding_box(),
            _ => block.rect,
        };
        Container {
            rect: rect - self[id].rect.origin().to_vec2(),
            radii: Radius::resolve(block.style.border.radii(), rect.size()),
            referenced_path: self[id].motion_path.as_deref(),
        }
    }

    /// The bounds of `extent`, which is a box with its overflow, after the box's transform and its
    /// parent's perspective. `None` if none of it can be seen.
    pub(super) fn transformed_bounds(&self, id: BoxId, extent: Rect) -> Option<Rect> {
        let own = &self[id];
        if !own.role.is_transformed {
            return Some(extent);
        }

        let perspective = match self.parent_element(id) {
            Some(parent) => transform::perspective_matrix(&self[parent].style, self[parent].rect),
            None => DMat4::IDENTITY,
        };
        let corner = own.rect.origin();
        let matrix = perspective * translation(corner.to_vec2()) * self.matrix(id, &own.style);

        let projection = Projection::new(&matrix)?;
        let Rect { x0, y0, x1, y1 } = extent - corner.to_vec2();

        let mut bounds: Option<Rect> = None;
        for (x, y) in [(x0, y0), (x1, y0), (x0, y1), (x1, y1)] {
            if let Some(seen) = projection.to_screen(DVec2::new(x, y)) {
                let point = Rect::new(seen.x, seen.y, seen.x, seen.y);
                bounds = Some(bounds.unwrap_or(point).union(point));
            }
        }
        bounds
    }
}
