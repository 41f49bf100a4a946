//! Sizing keywords in `min-*` and `max-*` (CSS Sizing 3 §3.2), of which taffy knows nothing.
//!
//! The widths of content do not depend on the containing block, so they are measured before layout
//! starts. The height of content does, so a keyword for that is traded for an equivalent style.

use std::ops::RangeInclusive;

use multiplane_css::values::{self as css, BoxSizing, LengthPercentage};
use taffy::{AbsoluteAxis, AvailableSpace, Dimension, LengthPercentageAuto, Size, SizingMode};

use super::Flow;
use super::measure::width_question;
use crate::boxes::{BoxId, Kind};

fn is_of_content(size: &css::Size) -> bool {
    matches!(
        size,
        css::Size::MinContent | css::Size::MaxContent | css::Size::FitContent
    )
}

impl Flow<'_> {
    /// The keywords of the box's descendants must have been resolved.
    pub(super) fn resolve_width_keywords(&mut self, id: BoxId) {
        if self.tree[id].key.is_none()
            || matches!(
                self.tree[id].kind,
                Kind::Inline | Kind::Rows | Kind::Columns
            )
        {
            return;
        }

        let sizing = self.tree[id].style.size.clone();
        let mut min = self.width_limit(id, &sizing.min_width);
        if self.is_table_item(id) && sizing.min_width == css::Size::Auto {
            // A table is never narrower than its content, whatever room its container has.
            min = self.width_limit(id, &css::Size::MinContent);
        }
        let max = self.width_limit(id, &sizing.max_width);

        let style = &mut self[id].style;
        style.min_size.width = min.unwrap_or(style.min_size.width);
        style.max_size.width = max.unwrap_or(style.max_size.width);
    }

    fn is_table_item(&self, id: BoxId) -> bool {
        let own = &self.tree[id];
        matches!(own.kind, Kind::Table)
            && matches!(own.parent, Some(parent) if self.tree[parent].style.flow.display.is_flex_or_grid())
    }

    /// `None` unless `limit` is a keyword.
    fn width_limit(&mut self, id: BoxId, limit: &css::Size) -> Option<LengthPercentageAuto> {
        let range = match limit {
            css::Size::Auto | css::Size::Value(_) => return None,
            css::Size::MinContent => {
                let width = self.keyword_width(id, AvailableSpace::MinContent);
                return Some(LengthPercentageAuto::length(width));
            }
            css::Size::MaxContent => {
                let width = self.keyword_width(id, AvailableSpace::MaxContent);
                return Some(LengthPercentageAuto::length(width));
            }
            css::Size::FitContent => {
                let min_content = self.keyword_width(id, AvailableSpace::MinContent);
                min_content..=self.keyword_width(id, AvailableSpace::MaxContent)
            }
            css::Size::Stretch => 0.0..=f32::INFINITY,
        };
        Some(self.stretch_fit(id, AbsoluteAxis::Horizontal, range))
    }

    /// The width of a box's content, as `box-sizing` would have it stated.
    fn keyword_width(&mut self, id: BoxId, constraint: AvailableSpace) -> f32 {
        let mut question = width_question(Size::NONE, constraint);
        question.sizing_mode = SizingMode::ContentSize;

        let mut width = self.compute(id, question, None).size.width;
        if self.tree[id].style.size.box_sizing == BoxSizing::ContentBox {
            width -= self.edges(id, None).border_and_padding().width;
        }
        width
    }

    /// The size at which a box fills its containing block, kept within `range`.
    fn stretch_fit(
        &mut self,
        id: BoxId,
        axis: AbsoluteAxis,
        range: RangeInclusive<f32>,
    ) -> LengthPercentageAuto {
        let own = &self.tree[id];
        let style = &*own.style;
        let (margins, insets, padding) = match axis {
            AbsoluteAxis::Horizontal => (
                [&style.margin.left, &style.margin.right],
                [&style.inset.left, &style.inset.right],
                [&style.padding.left, &style.padding.right],
            ),
            AbsoluteAxis::Vertical => (
                [&style.margin.top, &style.margin.bottom],
                [&style.inset.top, &style.inset.bottom],
                [&style.padding.top, &style.padding.bottom],
            ),
        };

        let mut outside: Vec<_> = margins.into_iter().flatten().cloned().collect();
        if own.position().is_out_of_flow() {
            outside.extend(insets.into_iter().flatten().cloned());
        }
        if style.size.box_sizing == BoxSizing::ContentBox {
            let border = self.edges(id, None).border.sum_axes().get_abs(axis);
            outside.push(LengthPercentage::px(border.into()));
            outside.extend(padding.into_iter().cloned());
        }
        self.calculations.stretch_fit(outside, range).into()
    }

    pub(super) fn resolve_height_keywords(&mut self, id: BoxId) {
        let sizing = self.tree[id].style.size.clone();
        let unlimited = 0.0..=f32::INFINITY;
        if sizing.min_height == css::Size::Stretch {
            let height = self.stretch_fit(id, AbsoluteAxis::Vertical, unlimited.clone());
            self[id].style.min_size.height = height;
        }
        if sizing.max_height == css::Size::Stretch {
            let height = self.stretch_fit(id, AbsoluteAxis::Vertical, unlimited);
            self[id].style.max_size.height = height;
        }

        let is_at_least_content = is_of_content(&sizing.min_height);
        let is_at_most_content = is_of_content(&sizing.max_height);
        if !is_at_least_content && !is_at_most_content {
            return;
        }

        let is_in_column = match self.tree[id].parent {
            Some(parent) => self.is_flex(parent) && !self.is_flex_row(parent),
            None => false,
        };
        let stated = self.calculations.limit(&sizing.height);
        let has_height = !stated.is_auto();
        let style = &mut self[id].style;

        // The larger of a height and the content's is the same whichever of them is the minimum,
        // and so for the smaller.
        if has_height || is_at_most_content {
            style.size.height = Dimension::fit_content();
        }
        if has_height && !is_at_most_content {
            style.min_size.height = stated;
        }
        if has_height && !is_at_least_content {
            style.max_size.height = stated;
        }

        if is_in_column && is_at_least_content {
            style.flex_shrink = 0.0;
        }
        if is_in_column && is_at_most_content {
            style.flex_grow = 0.0;
        }
    }
}
