//! Computed styles in taffy's terms.

mod align;
mod grid;
mod length;

use std::sync::Arc;

use multiplane_css::{Style, values as css};
use taffy::{Dimension, Rect, Size};

pub(super) use length::Calculations;

use crate::boxes::{BoxId, CssBox, Kind};

pub(super) type TaffyStyle = taffy::Style<Arc<str>>;

/// Flex factors are summed and multiplied by lengths, which must not overflow.
const MAX_FLEX_FACTOR: f32 = 1e9;

pub(super) fn taffy_style(
    own: &CssBox,
    parent: Option<&CssBox>,
    calculations: &mut Calculations,
) -> TaffyStyle {
    let style = &*own.style;
    let mut converted = TaffyStyle {
        display: taffy::Display::Block,
        ..TaffyStyle::default()
    };
    if style.text.direction == css::Direction::Rtl {
        converted.direction = taffy::Direction::Rtl;
    }

    // These have no box properties of their own.
    if matches!(own.kind, Kind::Text(_) | Kind::Lines) {
        // The `justify-items` of a block container moves blocks, and not lines.
        if !matches!(parent, Some(parent) if parent.is_grid()) {
            converted.justify_self = Some(taffy::AlignSelf::NORMAL);
        }
        return converted;
    }

    set_formatting_context(&mut converted, own);
    set_positioning(&mut converted, style, calculations);
    set_sizes(&mut converted, style, calculations);
    set_edges(&mut converted, style, calculations);
    set_flex(&mut converted, style, calculations);
    let container = parent.unwrap_or(own);
    align::set_alignment(
        &mut converted,
        style,
        container.style.text.direction,
        calculations,
    );
    grid::set_placement(&mut converted, &style.grid);
    if converted.display == taffy::Display::Grid {
        grid::set_tracks(&mut converted, &style.grid, calculations);
    }
    converted
}

fn set_formatting_context(converted: &mut TaffyStyle, own: &CssBox) {
    converted.display = display(own);
    converted.item_is_table = matches!(own.kind, Kind::Table);
    converted.item_is_replaced = own.replaced().is_some();
    converted.item_is_compressible_replaced = converted.item_is_replaced;

    // A replaced item that hides its overflow, as `<svg>` does, has no automatic minimum size.
    let used_overflow = match own.replaced() {
        Some(_) => [own.style.flow.overflow_x, own.style.flow.overflow_y],
        None => own.overflow(),
    };
    let [x, y] = used_overflow.map(overflow);
    converted.overflow = taffy::Point { x, y };

    let containment = own.containment();
    converted.contain = taffy::Contain::NONE;
    if containment.layout {
        converted.contain = converted.contain.union(taffy::Contain::LAYOUT);
    }
    // To taffy, paint containment is only a formatting context, which a query container has too.
    if containment.paint || own.style.flow.container_type != css::ContainerType::Normal {
        converted.contain = converted.contain.union(taffy::Contain::PAINT);
    }
}

fn display(own: &CssBox) -> taffy::Display {
    if !matches!(own.kind, Kind::Container) {
        return taffy::Display::Block;
    }

    // The root element always starts a formatting context.
    let is_root = own.parent == Some(BoxId::VIEWPORT);
    match own.style.flow.display {
        css::Display::Flex | css::Display::InlineFlex => taffy::Display::Flex,
        css::Display::Grid | css::Display::InlineGrid => taffy::Display::Grid,
        css::Display::Block | css::Display::ListItem if !is_root => taffy::Display::Block,
        _ => taffy::Display::FlowRoot,
    }
}

/// Scroll bars take no space, so every scroll container is laid out as a hidden one.
fn overflow(overflow: css::Overflow) -> taffy::Overflow {
    match overflow {
        css::Overflow::Visible => taffy::Overflow::Visible,
        css::Overflow::Clip => taffy::Overflow::Clip,
        _ => taffy::Overflow::Hidden,
    }
}

fn set_positioning(converted: &mut TaffyStyle, style: &Style, calculations: &mut Calculations) {
    converted.float = match style.flow.float {
        css::Float::Left => taffy::Float::Left,
        css::Float::Right => taffy::Float::Right,
        _ => taffy::Float::None,
    };
    converted.clear = match style.flow.clear {
        css::Clear::Left => taffy::Clear::Left,
        css::Clear::Right => taffy::Clear::Right,
        css::Clear::Both => taffy::Clear::Both,
        _ => taffy::Clear::None,
    };

    // Relative offsets and containing blocks are left to `place`.
    converted.position = if style.flow.position.is_out_of_flow() {
        taffy::Position::Absolute
    } else {
        taffy::Position::Static
    };
    converted.inset = Rect {
        top: calculations.length_or_auto(style.inset.top.as_ref()),
        right: calculations.length_or_auto(style.inset.right.as_ref()),
        bottom: calculations.length_or_auto(style.inset.bottom.as_ref()),
        left: calculations.length_or_auto(style.inset.left.as_ref()),
    };
}

/// The aspect ratio is left out, since `flow` applies that itself.
fn set_sizes(converted: &mut TaffyStyle, style: &Style, calculations: &mut Calculations) {
    let sizing = &style.size;
    converted.box_sizing = match sizing.box_sizing {
        css::BoxSizing::BorderBox => taffy::BoxSizing::BorderBox,
        css::BoxSizing::ContentBox => taffy::BoxSizing::ContentBox,
    };
    converted.size = Size {
        width: calculations.dimension(&sizing.width),
        height: calculations.dimension(&sizing.height),
    };
    converted.min_size = Size {
        width: calculations.limit(&sizing.min_width),
        height: calculations.limit(&sizing.min_height),
    };
    converted.max_size = Size {
        width: calculations.limit(&sizing.max_width),
        height: calculations.limit(&sizing.max_height),
    };
}

fn set_edges(converted: &mut TaffyStyle, style: &Style, calculations: &mut Calculations) {
    converted.margin = Rect {
        top: calculations.length_or_auto(style.margin.top.as_ref()),
        right: calculations.length_or_auto(style.margin.right.as_ref()),
        bottom: calculations.length_or_auto(style.margin.bottom.as_ref()),
        left: calculations.length_or_auto(style.margin.left.as_ref()),
    };
    converted.border = border_widths(style).map(taffy::LengthPercentage::length);
    converted.padding = Rect {
        top: calculations.length(&style.padding.top),
        right: calculations.length(&style.padding.right),
        bottom: calculations.length(&style.padding.bottom),
        left: calculations.length(&style.padding.left),
    };
}

fn border_widths(style: &Style) -> Rect<f32> {
    let [top, right, bottom, left] = style.border.widths();
    Rect {
        left,
        right,
        top,
        bottom,
    }
}

fn set_flex(converted: &mut TaffyStyle, style: &Style, calculations: &mut Calculations) {
    let flex = &style.flex;
    converted.flex_direction = match flex.direction {
        css::FlexDirection::Row => taffy::FlexDirection::Row,
        css::FlexDirection::RowReverse => taffy::FlexDirection::RowReverse,
        css::FlexDirection::Column => taffy::FlexDirection::Column,
        css::FlexDirection::ColumnReverse => taffy::FlexDirection::ColumnReverse,
    };
    converted.flex_wrap = match flex.wrap {
        css::FlexWrap::NoWrap => taffy::FlexWrap::NoWrap,
        css::FlexWrap::Wrap => taffy::FlexWrap::Wrap,
        css::FlexWrap::WrapReverse => taffy::FlexWrap::WrapReverse,
    };

    converted.flex_basis = match &flex.basis {
        Some(basis) => calculations.dimension(basis),
        None => Dimension::content(),
    };
    converted.flex_grow = flex.grow.min(MAX_FLEX_FACTOR);
    converted.flex_shrink = flex.shrink.min(MAX_FLEX_FACTOR);
}
