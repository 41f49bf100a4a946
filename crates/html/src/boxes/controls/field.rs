//! Text fields and text areas (HTML §15.5.6 and §15.5.17).

use std::sync::Arc;

use multiplane_css::values::{FieldSizing, LineHeight, Size};
use multiplane_css::{PseudoElement, Style};

use super::{Part, WIDTH_TOLERANCE, ZERO_WIDTH_SPACE};
use crate::boxes::build::Builder;
use crate::boxes::{BoxId, Resolver};
use crate::dom::NodeId;
use crate::style::Control;

const DEFAULT_COLUMNS: u16 = 20;
const DEFAULT_ROWS: u16 = 2;

/// The room that a text area keeps for a scroll bar, and a number field for its arrows.
const SCROLL_BAR: f32 = 15.0;

/// The widths that Chromium gives to a slider, and in zeros to a file chooser.
const SLIDER_WIDTH: f32 = 129.0;
const FILE_CHOOSER_DIGITS: f32 = 34.0;

fn whole_width(width: f32) -> f32 {
    (width - WIDTH_TOLERANCE).ceil().max(0.0)
}

impl Resolver<'_> {
    /// The width of a control's content, unless what it shows decides that.
    pub(super) fn field_width(&self, node: NodeId, control: Control, style: &Style) -> Option<f32> {
        let zoom = style.zoom() as f32;
        if control == Control::Range {
            return Some(SLIDER_WIDTH * zoom);
        }
        if style.flow.field_sizing == FieldSizing::Content {
            return None;
        }

        // Chromium rounds the mean advance only if that makes it greater.
        let font = self.styles.document.metrics(&style.font);
        let advance = font.mean_advance.max(font.mean_advance.round());
        let for_characters = |count: f32| {
            let for_widest = (font.max_advance.round() - advance).max(0.0);
            whole_width(count * advance + for_widest)
        };

        Some(match control {
            Control::TextField if self.input_type(node) == "number" => {
                match self.longest_number(node) {
                    Some(count) => for_characters(count) + SCROLL_BAR * zoom,
                    None => for_characters(DEFAULT_COLUMNS.into()),
                }
            }
            Control::TextField => for_characters(self.count(node, "size", DEFAULT_COLUMNS)),
            Control::TextArea => {
                let columns = self.count(node, "cols", DEFAULT_COLUMNS);
                whole_width(columns * advance) + SCROLL_BAR * zoom
            }
            Control::File => whole_width(FILE_CHOOSER_DIGITS * font.zero_advance),
            _ => return None,
        })
    }

    /// How many characters the values of a number field can have, if its range says.
    fn longest_number(&self, node: NodeId) -> Option<f32> {
        let attribute = |name| self.document.attribute(node, name);

        let mut whole = 0;
        let mut decimals = 0;
        for text in [
            attribute("min")?,
            attribute("max")?,
            attribute("step").unwrap_or("1"),
        ] {
            text.parse::<f64>().ok()?;
            let point = text.find('.').unwrap_or(text.len());
            whole = whole.max(point);
            decimals = decimals.max(text.len() - point);
        }
        Some((whole + decimals) as f32)
    }

    /// The used `line-height`.
    pub(super) fn line_height(&self, style: &Style) -> f32 {
        match style.font.line_height {
            LineHeight::Normal => self.styles.document.metrics(&style.font).line_height,
            LineHeight::Number(factor) => factor * style.font.size,
            LineHeight::Length(length) => length,
        }
    }
}

impl Builder<'_, '_> {
    pub(super) fn text_field(&mut self, node: NodeId, style: &Style) -> Option<BoxId> {
        let resolver = &*self.resolver;
        let mut content = resolver.part(node, PseudoElement::ControlContent)?;

        // Chromium drops a `line-height` of one em or less, and one that a percentage height is
        // meant to replace.
        let has_relative_height =
            matches!(&style.size.height, Size::Value(value) if value.has_percentage());
        if has_relative_height || resolver.line_height(&content.style) <= content.style.font.size {
            Arc::make_mut(&mut content.edit().font).line_height = LineHeight::Normal;
        }

        let value = resolver.document.attribute(node, "value").unwrap_or("");
        let text = match &*resolver.input_type(node) {
            "password" => "•".repeat(value.chars().count()),
            "number" if value.parse::<f64>().is_err() => String::new(),
            _ => value.replace(['\n', '\r'], ""),
        };

        // A placeholder has no say in the height of its field.
        let mut placeholder = resolver.part(node, PseudoElement::Placeholder);
        if let Some(placeholder) = &mut placeholder {
            Arc::make_mut(&mut placeholder.edit().font).line_height = LineHeight::Length(0.0);
        }
        Some(self.add_text_or_placeholder(content, text, placeholder))
    }

    pub(super) fn text_area(&mut self, node: NodeId, style: &Style) -> Option<BoxId> {
        let resolver = &*self.resolver;
        let mut content = resolver.part(node, PseudoElement::ControlContent)?;
        if style.flow.field_sizing == FieldSizing::Fixed {
            let rows = resolver.count(node, "rows", DEFAULT_ROWS);
            content.set_height(rows * resolver.line_height(style));
        }

        let text = resolver.document.text_content(node);
        let placeholder = resolver.part(node, PseudoElement::Placeholder);
        Some(self.add_text_or_placeholder(content, text, placeholder))
    }

    fn add_text_or_placeholder(
        &mut self,
        content: Part,
        text: String,
        placeholder: Option<Part>,
    ) -> BoxId {
        let mut children = Vec::new();
        if text.is_empty()
            && let Some(hint) = self
                .resolver
                .document
                .attribute(content.key.node, "placeholder")
            && let Some(mut placeholder) = placeholder
        {
            placeholder.edit().flow = Style::initial().flow.clone();
            children.push(self.add_part_with_text(placeholder, hint));
        }
        children.push(self.short_text(text + ZERO_WIDTH_SPACE, content.style.clone()));
        self.add_part(content, children)
    }
}
