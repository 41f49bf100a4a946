//! Computed styles in taffy's terms.

use std::sync::Arc;

use multiplane_css::values::{self as css, Align, Alignment, LengthPercentage, Size};
use taffy::{AlignContent, AlignItems, CalcHandle, Dimension, LengthPercentageAuto, Point, Rect};

use crate::boxes::{BoxId, CssBox, Kind};

pub(super) type Style = taffy::Style<Arc<str>>;

/// The calculations that taffy holds handles to.
#[derive(Default)]
pub(super) struct Calculations(Vec<LengthPercentage>);

/// taffy takes a handle for a pointer, and keeps a tag in its low bits.
const HANDLE_STEP: usize = 8;

impl Calculations {
    pub(super) fn resolve(&self, handle: CalcHandle, basis: f32) -> f32 {
        self.0[handle.ptr().addr() / HANDLE_STEP - 1].resolve(basis)
    }

    pub(super) fn length(&mut self, value: &LengthPercentage) -> taffy::LengthPercentage {
        match (value.as_length(), value.as_fraction()) {
            (Some(length), _) => taffy::LengthPercentage::length(length),
            (_, Some(fraction)) => taffy::LengthPercentage::percent(fraction.clamp(-1e4, 1e4)),
            _ => {
                self.0.push(value.clone());
                taffy::LengthPercentage::calc(CalcHandle::from_ptr(std::ptr::without_provenance(
                    self.0.len() * HANDLE_STEP,
                )))
            }
        }
    }

    fn or_auto(&mut self, value: Option<&LengthPercentage>) -> LengthPercentageAuto {
        value.map_or(LengthPercentageAuto::auto(), |value| {
            self.length(value).into()
        })
    }

    fn gap(&mut self, gap: Option<&LengthPercentage>) -> taffy::LengthPercentage {
        self.length(gap.unwrap_or(&LengthPercentage::ZERO))
    }

    fn limit(&mut self, size: &Size) -> LengthPercentageAuto {
        self.or_auto(if let Size::Value(value) = size {
            Some(value)
        } else {
            None
        })
    }

    fn dimension(&mut self, size: &Size) -> Dimension {
        match size {
            Size::Auto => Dimension::auto(),
            Size::Value(value) => self.length(value).into(),
            Size::MinContent => Dimension::min_content(),
            Size::MaxContent => Dimension::max_content(),
            Size::FitContent => Dimension::fit_content(),
            Size::Stretch => Dimension::stretch(),
        }
    }

    pub(super) fn style(&mut self, own: &CssBox) -> Style {
        let style = &*own.style;
        let direction = if style.text.direction == css::Direction::Rtl {
            taffy::Direction::Rtl
        } else {
            taffy::Direction::Ltr
        };
        let plain = Style {
            display: taffy::Display::Block,
            direction,
            ..Style::default()
        };
        if matches!(own.kind, Kind::Text(_) | Kind::Lines) {
            return plain;
        }
        let (flow, size, flex, contain) =
            (&style.flow, &style.size, &style.flex, own.containment());
        let [overflow_x, overflow_y] = own.overflow().map(|overflow| match overflow {
            css::Overflow::Visible => taffy::Overflow::Visible,
            css::Overflow::Clip => taffy::Overflow::Clip,
            _ => taffy::Overflow::Hidden,
        });
        let is_replaced = matches!(own.kind, Kind::Replaced(_));
        let mut converted = Style {
            display: match flow.display {
                _ if !matches!(own.kind, Kind::Container) => taffy::Display::Block,
                css::Display::Flex | css::Display::InlineFlex => taffy::Display::Flex,
                css::Display::Grid | css::Display::InlineGrid => taffy::Display::Grid,
                css::Display::Block | css::Display::ListItem
                    if own.parent != Some(BoxId::VIEWPORT) =>
                {
                    taffy::Display::Block
                }
                _ => taffy::Display::FlowRoot,
            },
            item_is_table: matches!(own.kind, Kind::Table),
            item_is_replaced: is_replaced,
            item_is_compressible_replaced: is_replaced,
            box_sizing: if size.box_sizing == css::BoxSizing::BorderBox {
                taffy::BoxSizing::BorderBox
            } else {
                taffy::BoxSizing::ContentBox
            },
            overflow: Point {
                x: overflow_x,
                y: overflow_y,
            },
            contain: [
                (contain.layout, taffy::Contain::LAYOUT),
                (contain.paint, taffy::Contain::PAINT),
            ]
            .iter()
            .filter(|kind| kind.0)
            .fold(taffy::Contain::NONE, |all, kind| all.union(kind.1)),
            float: match flow.float {
                css::Float::Left => taffy::Float::Left,
                css::Float::Right => taffy::Float::Right,
                _ => taffy::Float::None,
            },
            clear: match flow.clear {
                css::Clear::Left => taffy::Clear::Left,
                css::Clear::Right => taffy::Clear::Right,
                css::Clear::Both => taffy::Clear::Both,
                _ => taffy::Clear::None,
            },
            // Relative offsets and containing blocks are left to `place`.
            position: if flow.position.is_out_of_flow() {
                taffy::Position::Absolute
            } else {
                taffy::Position::Static
            },
            inset: sides(
                [
                    &style.inset.top,
                    &style.inset.right,
                    &style.inset.bottom,
                    &style.inset.left,
                ]
                .map(|side| self.or_auto(side.as_ref())),
            ),
            size: taffy::Size {
                width: self.dimension(&size.width),
                height: self.dimension(&size.height),
            },
            min_size: taffy::Size {
                width: self.limit(&size.min_width),
                height: self.limit(&size.min_height),
            },
            max_size: taffy::Size {
                width: self.limit(&size.max_width),
                height: self.limit(&size.max_height),
            },
            aspect_ratio: size.aspect_ratio.ratio.filter(|_| !is_replaced),
            margin: sides(
                [
                    &style.margin.top,
                    &style.margin.right,
                    &style.margin.bottom,
                    &style.margin.left,
                ]
                .map(|side| self.or_auto(side.as_ref())),
            ),
            padding: sides(
                [
                    &style.padding.top,
                    &style.padding.right,
                    &style.padding.bottom,
                    &style.padding.left,
                ]
                .map(|side| self.length(side)),
            ),
            border: sides(style.border.widths().map(taffy::LengthPercentage::length)),
            align_items: align_items(flex.align_items).unwrap_or(AlignItems::NORMAL),
            justify_items: align_items(flex.justify_items).unwrap_or(AlignItems::NORMAL),
            align_self: align_items(flex.align_self),
            justify_self: align_items(flex.justify_self),
            align_content: align_content(flex.align_content),
            justify_content: align_content(flex.justify_content),
            gap: taffy::Size {
                width: self.gap(flex.column_gap.as_ref()),
                height: self.gap(flex.row_gap.as_ref()),
            },
            text_align: match style.text.align {
                css::TextAlign::WebkitLeft => taffy::TextAlign::LegacyLeft,
                css::TextAlign::WebkitRight => taffy::TextAlign::LegacyRight,
                css::TextAlign::WebkitCenter => taffy::TextAlign::LegacyCenter,
                _ => taffy::TextAlign::Auto,
            },
            flex_direction: match flex.direction {
                css::FlexDirection::Row => taffy::FlexDirection::Row,
                css::FlexDirection::RowReverse => taffy::FlexDirection::RowReverse,
                css::FlexDirection::Column => taffy::FlexDirection::Column,
                css::FlexDirection::ColumnReverse => taffy::FlexDirection::ColumnReverse,
            },
            flex_wrap: match flex.wrap {
                css::FlexWrap::NoWrap => taffy::FlexWrap::NoWrap,
                css::FlexWrap::Wrap => taffy::FlexWrap::Wrap,
                css::FlexWrap::WrapReverse => taffy::FlexWrap::WrapReverse,
            },
            flex_basis: flex
                .basis
                .as_ref()
                .map_or(Dimension::content(), |basis| self.dimension(basis)),
            flex_grow: flex.grow.min(1e9),
            flex_shrink: flex.shrink.min(1e9),
            ..plain
        };
        self.add_grid(&style.grid, &mut converted);
        converted
    }
}

fn sides<T>([top, right, bottom, left]: [T; 4]) -> Rect<T> {
    Rect {
        left,
        right,
        top,
        bottom,
    }
}

fn align_items(Alignment { align, safe }: Alignment) -> Option<AlignItems> {
    let pick = |plain, safe_one| if safe { safe_one } else { plain };
    Some(match align {
        Align::Auto => return None,
        Align::Stretch => AlignItems::STRETCH,
        Align::Baseline => AlignItems::BASELINE,
        Align::Center => pick(AlignItems::CENTER, AlignItems::SAFE_CENTER),
        Align::Start | Align::Left => AlignItems::START,
        Align::End | Align::Right | Align::LastBaseline => {
            pick(AlignItems::END, AlignItems::SAFE_END)
        }
        Align::SelfStart => AlignItems::SELF_START,
        Align::SelfEnd => pick(AlignItems::SELF_END, AlignItems::SAFE_SELF_END),
        Align::FlexStart => AlignItems::FLEX_START,
        Align::FlexEnd => pick(AlignItems::FLEX_END, AlignItems::SAFE_FLEX_END),
        _ => AlignItems::NORMAL,
    })
}

fn align_content(Alignment { align, safe }: Alignment) -> AlignContent {
    let pick = |plain, safe_one| if safe { safe_one } else { plain };
    match align {
        Align::Stretch => AlignContent::STRETCH,
        Align::Center => pick(AlignContent::CENTER, AlignContent::SAFE_CENTER),
        Align::Start | Align::Left | Align::Baseline => AlignContent::START,
        Align::End | Align::Right | Align::LastBaseline => {
            pick(AlignContent::END, AlignContent::SAFE_END)
        }
        Align::FlexStart => AlignContent::FLEX_START,
        Align::FlexEnd => pick(AlignContent::FLEX_END, AlignContent::SAFE_FLEX_END),
        Align::SpaceBetween => AlignContent::SPACE_BETWEEN,
        Align::SpaceAround => AlignContent::SPACE_AROUND,
        Align::SpaceEvenly => AlignContent::SPACE_EVENLY,
        _ => AlignContent::NORMAL,
    }
}
