//! Relative positioning (CSS 2 §9.4.3).

use kurbo::Vec2;
use multiplane_css::values::{Align, Direction, FlexDirection, LengthPercentage, Size};

use crate::boxes::{BoxId, Kind};
use crate::dom::Quirks;
use crate::layout::flow::Flow;

impl Flow<'_> {
    pub(super) fn relative_offset(&self, id: BoxId) -> Vec2 {
        let container = self.block_around(id).unwrap_or(BoxId::VIEWPORT);
        let basis = self.inset_basis(id, container);

        let inset = &self.tree[id].style.inset;
        let left = resolve_inset(&inset.left, basis.width);
        let right = resolve_inset(&inset.right, basis.width);
        let top = resolve_inset(&inset.top, basis.height);
        let bottom = resolve_inset(&inset.bottom, basis.height);

        // Of two opposite insets, the one at the containing block's start wins.
        let is_rtl = self.tree[container].style.text.direction == Direction::Rtl;
        let x = match (left, right) {
            (Some(_), Some(right)) if is_rtl => -right,
            (Some(left), _) => left,
            (None, Some(right)) => -right,
            (None, None) => 0.0,
        };
        let y = match (top, bottom) {
            (Some(top), _) => top,
            (None, Some(bottom)) => -bottom,
            (None, None) => 0.0,
        };
        Vec2::new(x, y)
    }

    /// What the percentages in a box's insets are of.
    fn inset_basis(&self, id: BoxId, container: BoxId) -> taffy::Size<Option<f32>> {
        if self.tree[container].is_grid() {
            return self[id].percentage_basis;
        }

        let size = self.tree[container].content_box().size();
        let mut basis = taffy::Size::new(size.width as f32, size.height as f32);
        if !self.has_definite_height(container) {
            basis.height = None;
        }
        basis
    }

    fn block_around(&self, id: BoxId) -> Option<BoxId> {
        let is_block = |&id: &BoxId| !matches!(self.tree[id].kind, Kind::Inline | Kind::Lines);
        self.tree.ancestors(id).find(is_block)
    }

    /// Whether a box's height is known without its content (CSS Sizing 3 §2).
    fn has_definite_height(&self, id: BoxId) -> bool {
        let Some(container) = self.block_around(id) else {
            // It is the viewport.
            return true;
        };
        let style = &self.tree[id].style;
        let parent = &self.tree[container];
        let is_out_of_flow = self.tree[id].position().is_out_of_flow();

        if let Size::Value(height) = &style.size.height {
            return !height.has_percentage()
                || is_out_of_flow
                || parent.is_grid()
                || self.tree.quirks == Quirks::Full
                || self.has_definite_height(container);
        }
        if style.size.aspect_ratio.ratio.is_some() {
            return true;
        }
        if is_out_of_flow {
            return style.inset.top.is_some() && style.inset.bottom.is_some();
        }
        if !parent.style.flow.display.is_flex_or_grid() {
            return false;
        }

        // Flexbox §9.8: a main size is definite if the container's is, and a cross size if the
        // item is stretched.
        let is_column = matches!(
            parent.style.flex.direction,
            FlexDirection::Column | FlexDirection::ColumnReverse
        );
        if is_column && !parent.is_grid() {
            return self.has_definite_height(container);
        }
        matches!(self.self_alignment(id), Align::Normal | Align::Stretch)
    }
}

/// `None` is `auto`, which a percentage of a size that is not definite counts as.
fn resolve_inset(inset: &Option<LengthPercentage>, basis: Option<f32>) -> Option<f64> {
    let inset = inset.as_ref()?;
    if inset.has_percentage() && basis.is_none() {
        return None;
    }
    Some(inset.resolve(basis.unwrap_or(0.0)).into())
}
