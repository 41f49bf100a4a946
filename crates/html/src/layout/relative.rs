//! The offsets of relative positioning.

use kurbo::Vec2;
use multiplane_css::values::{Align, Direction, FlexDirection, LengthPercentage, Size};

use super::flow::Flow;
use crate::boxes::{BoxId, Kind};
use crate::dom::Quirks;

impl Flow<'_> {
    pub(super) fn relative_offset(&self, id: BoxId) -> Vec2 {
        let container = self.block_around(id).unwrap_or(BoxId::VIEWPORT);
        let (block, inset) = (&self.tree[container], &self.tree[id].style.inset);
        let (width, height) = if block.is_grid() {
            (self[id].room.width, self[id].room.height)
        } else {
            let size = block.content_box().size();
            let is_definite = self.has_definite_height(container);
            (
                Some(size.width as f32),
                is_definite.then_some(size.height as f32),
            )
        };
        // A percentage of a size that is not definite counts as `auto`.
        let side = |side: &Option<LengthPercentage>, basis: Option<f32>| {
            side.as_ref()
                .filter(|side| basis.is_some() || !side.has_percentage())
                .map(|side| f64::from(side.resolve(basis.unwrap_or(0.0))))
        };
        let (left, right) = (
            side(&inset.left, width),
            side(&inset.right, width).map(|by| -by),
        );
        let (top, bottom) = (
            side(&inset.top, height),
            side(&inset.bottom, height).map(|by| -by),
        );
        let is_rtl = block.style.text.direction == Direction::Rtl;
        let x = if is_rtl {
            right.or(left)
        } else {
            left.or(right)
        };
        Vec2::new(x.unwrap_or(0.0), top.or(bottom).unwrap_or(0.0))
    }

    fn block_around(&self, id: BoxId) -> Option<BoxId> {
        self.tree
            .ancestors(id)
            .find(|&id| !matches!(self.tree[id].kind, Kind::Inline | Kind::Lines))
    }

    /// Whether a box's height is known without its content (CSS Sizing 3 §2, Flexbox §9.8).
    fn has_definite_height(&self, id: BoxId) -> bool {
        let (own, Some(container)) = (&self.tree[id], self.block_around(id)) else {
            return true;
        };
        let (style, parent) = (&own.style, &self.tree[container]);
        let is_out_of_flow = own.position().is_out_of_flow();
        let is_stretched = || {
            let align = match style.flex.align_self.align {
                Align::Auto => parent.style.flex.align_items.align,
                align => align,
            };
            matches!(align, Align::Normal | Align::Stretch)
        };
        match &style.size.height {
            Size::Value(height) => {
                !height.has_percentage()
                    || is_out_of_flow
                    || parent.is_grid()
                    || self.tree.quirks == Quirks::Full
                    || self.has_definite_height(container)
            }
            _ if style.size.aspect_ratio.ratio.is_some() => true,
            _ if is_out_of_flow => style.inset.top.is_some() && style.inset.bottom.is_some(),
            _ if !parent.style.flow.display.is_flex_or_grid() => false,
            _ => match parent.style.flex.direction {
                FlexDirection::Column | FlexDirection::ColumnReverse if !parent.is_grid() => {
                    self.has_definite_height(container)
                }
                _ => is_stretched(),
            },
        }
    }
}
