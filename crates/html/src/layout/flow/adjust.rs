//! Sizing rules that taffy does not know, written into the styles that it reads.

use multiplane_css::values::{self as css, Align, Display};
use taffy::{AlignSelf, Dimension, LengthPercentageAuto, ResolveOrZero, Size};

use super::Flow;
use crate::boxes::{BoxId, Kind, Tag};
use crate::dom::Quirks;
use crate::layout::convert::TaffyStyle;

impl Flow<'_> {
    pub(super) fn adjust_style(&mut self, id: BoxId) {
        if matches!(self.tree[id].kind, Kind::Table) {
            self.prepare_table(id);
        }
        if self.tree[id].markup.tag == Tag::RenderedLegend {
            // Its fieldset places it, and lays out the other children as if it were not there.
            self[id].style.position = taffy::Position::Absolute;
        }
        let is_root_of_context =
            self.tree[id].markup.tag == Tag::Fieldset || self.line_limit(id).is_some();
        if is_root_of_context && self[id].style.display == taffy::Display::Block {
            self[id].style.display = taffy::Display::FlowRoot;
        }
        if self.tree[id].is_display(Display::TableCell) {
            // Margins do not apply to a cell, and the table reads its sizes itself, as minimums.
            let style = &mut self[id].style;
            style.size = Size::auto();
            style.min_size.height = LengthPercentageAuto::auto();
            style.max_size.height = LengthPercentageAuto::auto();
            style.margin = taffy::Rect::zero();
        }

        // CSS Writing Modes 3 §7.3: the width of vertical lines is that of their content.
        if self.is_vertical_in_horizontal(id) && self.has_automatic_width(id) {
            self[id].style.size.width = Dimension::fit_content();
        }

        if self.tree[id].key.is_some() {
            self.resolve_height_keywords(id);
            self.adjust_for_parent(id);
            self.center_control_content(id);
        }

        let is_element = matches!(self.tree[id].key, Some(key) if key.pseudo.is_none());
        if !is_element {
            return;
        }

        self.set_intrinsic_sizes(id);
        if self.tree.quirks == Quirks::Full {
            self.apply_height_quirks(id);
        }
    }

    fn adjust_for_parent(&mut self, id: BoxId) {
        let Some(parent) = self.tree[id].parent else {
            return;
        };
        let is_out_of_flow = self.tree[id].position().is_out_of_flow();

        // Without an inset, `auto` fits the content too, and taffy then heeds the static position.
        let style = &mut self[id].style;
        let has_no_inset = style.inset.left.is_auto() && style.inset.right.is_auto();
        if is_out_of_flow && has_no_inset && style.size.width == Dimension::fit_content() {
            style.size.width = Dimension::auto();
        }

        // An item that scrolls has no automatic minimum, but still has its border and padding.
        if self.tree[id].is_scroll_container()
            && self.tree[parent].style.flow.display.is_flex_or_grid()
            && self[id].style.min_size.width.is_auto()
        {
            let least = box_sizing_adjustment(&self[id].style).width;
            self[id].style.min_size.width = LengthPercentageAuto::length(least);
        }

        if self.is_flex(parent) && !is_out_of_flow {
            self.adjust_flex_item(id, parent);
        } else if self.tree[id].replaced().is_none() && self.ratio(id, None).is_some() {
            self.leave_size_to_ratio(id, parent);
        }
    }

    /// Stops taffy from stretching a box where its aspect ratio has a say (CSS Sizing 4 §4).
    fn leave_size_to_ratio(&mut self, id: BoxId, parent: BoxId) {
        let own = &self.tree[id];
        let style = &self[id].style;
        let is_out_of_flow = own.position().is_out_of_flow();
        let is_in_grid = self.tree[parent].is_grid();
        let is_between_insets = !style.inset.left.is_auto() && !style.inset.right.is_auto();

        let would_fill_width = if is_out_of_flow {
            is_between_insets
        } else if is_in_grid {
            let justify = style
                .justify_self
                .unwrap_or(self[parent].style.justify_items);
            justify == AlignSelf::NORMAL
                && !style.margin.left.is_auto()
                && !style.margin.right.is_auto()
        } else {
            !own.is_floated() && !own.is_inline_level()
        };
        let has_height_property = !style.size.height.is_auto()
            || !style.min_size.height.is_auto()
            || !style.max_size.height.is_auto();
        let would_fill_height = if is_out_of_flow {
            let has_width = is_between_insets || !style.size.width.is_auto();
            has_width && !style.inset.top.is_auto() && !style.inset.bottom.is_auto()
        } else {
            is_in_grid
        };

        if would_fill_width && has_height_property && style.size.width.is_auto() {
            self[id].style.size.width = Dimension::fit_content();
            self[id].fills_its_width = true;
        }
        if would_fill_height && self.self_alignment(id) == Align::Normal {
            self[id].style.align_self = Some(AlignSelf::START);
        }
    }

    fn is_vertical_in_horizontal(&self, id: BoxId) -> bool {
        let Some(parent) = self.tree[id].parent else {
            return false;
        };
        self.tree[id].is_vertical() && !self.tree[parent].is_vertical()
    }

    /// Whether it is a container with `width: auto`, which no flex or grid container sizes.
    fn has_automatic_width(&self, id: BoxId) -> bool {
        let own = &self.tree[id];
        if let Some(parent) = own.parent
            && self.tree[parent].style.flow.display.is_flex_or_grid()
        {
            return false;
        }
        matches!(own.kind, Kind::Container) && self[id].style.size.width.is_auto()
    }

    /// Replaces the automatic sizes of form controls, and of boxes with size containment.
    fn set_intrinsic_sizes(&mut self, id: BoxId) {
        let markup = self.tree[id].markup;
        let around_content = box_sizing_adjustment(&self[id].style);

        // Between two insets, a control stretches as any box does.
        let is_out_of_flow = self.tree[id].position().is_out_of_flow();
        if markup.tag.is_control() && self.has_automatic_width(id) && !is_out_of_flow {
            self[id].style.size.width = Dimension::fit_content();
        }

        // CSS Containment 2 §3.1: it is sized as if it were empty.
        if self[id].style.size.height.is_auto()
            && self.tree[id].containment().block_size
            && self.tree[id].replaced().is_none()
        {
            let height = self.tree[id].style.size.contained_height;
            self[id].style.size.height = Dimension::length(height + around_content.height);
        }
    }

    /// Centres the content of a button or a field in its height.
    fn center_control_content(&mut self, id: BoxId) {
        let own = &self.tree[id];
        let alignment = match (&own.kind, own.markup.tag) {
            (Kind::Container, Tag::Button) => taffy::AlignContent::SAFE_CENTER,
            (Kind::Container, Tag::Field) => taffy::AlignContent::CENTER,
            _ => return,
        };

        let style = &mut self[id].style;
        let aligns_its_items = matches!(style.display, taffy::Display::Flex | taffy::Display::Grid);
        if !aligns_its_items {
            style.align_content = alignment;
        }
    }

    fn apply_height_quirks(&mut self, id: BoxId) {
        // Quirks Mode: "the html element fills the viewport", "the body element fills the html
        // element".
        if self.is_root_or_body(id)
            && self.tree[id].style.size.height == css::Size::Auto
            && self[id].style.min_size.height.is_auto()
        {
            let height = self.viewport_filling_height(id).max(0.0);
            self[id].style.min_size.height = LengthPercentageAuto::length(height);
        }

        // Quirks Mode: "the percentage height calculation quirk".
        let own = &self.tree[id];
        if let css::Size::Value(value) = &own.style.size.height
            && value.has_percentage()
            && !own.position().is_out_of_flow()
            && let Some(basis) = self.quirky_percentage_basis(id)
        {
            let height = value.resolve(basis.max(0.0));
            self[id].style.size.height = Dimension::length(height);
        }
    }

    /// The body was made to fill the viewport before it was known which margins collapse with its
    /// own. This takes those off, and says whether it must then be laid out again.
    pub(super) fn refit_quirky_body(&mut self) -> bool {
        let Some((root, body)) = self.tree.root_and_body() else {
            return false;
        };
        let sizing = &self.tree[body].style.size;
        if self.tree.quirks != Quirks::Full
            || sizing.height != css::Size::Auto
            || sizing.min_height != css::Size::Auto
        {
            return false;
        }

        let excess = self.margin_box_size(root).height - self.viewport.height as f32;
        let filling = self.viewport_filling_height(body);
        let around = self[body].layout.border + self[body].layout.padding;
        let is_filling = self[body].layout.size.height <= filling + around.vertical_axis_sum();
        if excess <= 0.0 || !is_filling {
            return false;
        }

        let height = (filling - excess).max(0.0);
        self[body].style.min_size.height = LengthPercentageAuto::length(height);
        for id in [BoxId::VIEWPORT, root, body] {
            self[id].cache = None;
        }
        true
    }

    /// What a percentage height is of, when it passes over the blocks that have automatic heights.
    fn quirky_percentage_basis(&self, id: BoxId) -> Option<f32> {
        for ancestor in self.tree.ancestors(id) {
            let style = &self.tree[ancestor].style;
            if style.size.height == css::Size::Auto {
                if self.is_root_or_body(ancestor) {
                    return Some(self.viewport_filling_height(ancestor));
                }
                if matches!(style.flow.display, Display::Block | Display::Inline) {
                    continue;
                }
            }

            // With nothing passed over, the usual rule holds.
            if self.tree[id].parent == Some(ancestor) {
                return None;
            }
            return self[ancestor].style.size.height.into_option();
        }
        None
    }

    /// The height of the content box at which the root or the body fills the viewport.
    fn viewport_filling_height(&self, id: BoxId) -> f32 {
        let mut taken = 0.0;
        for outer in self.tree.ancestors(id).chain([id]) {
            if self.is_root_or_body(outer) {
                let edges = self.edges(outer, Some(self.viewport.width as f32));
                taken += edges.margin.vertical_axis_sum() + edges.border_and_padding().height;
            }
        }
        self.viewport.height as f32 - taken
    }

    fn is_root_or_body(&self, id: BoxId) -> bool {
        matches!(self.tree[id].markup.tag, Tag::Html | Tag::Body)
    }
}

/// What to add to the size of a content box to state it as `box-sizing` has it. Percentages and
/// calculations count as zero, since the containing block is not known yet.
fn box_sizing_adjustment(style: &TaffyStyle) -> Size<f32> {
    if style.box_sizing == taffy::BoxSizing::ContentBox {
        return Size::ZERO;
    }
    let border = style.border.resolve_or_zero(None::<f32>, |_, _| 0.0);
    let padding = style.padding.resolve_or_zero(None::<f32>, |_, _| 0.0);
    (border + padding).sum_axes()
}
