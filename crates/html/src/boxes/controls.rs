//! Form controls: what their attributes make them show, and how large they are.

use multiplane_css::Style;

use super::Resolver;
use super::tree::Markup;
use crate::dom::NodeId;
use crate::image::NaturalSize;

/// A number in an attribute that is this large or larger is ignored.
const LARGEST_NUMBER: f64 = 1e6;

/// Browsers size a text field by a font's mean and greatest advances. These are the default
/// font's mean advance, and how much greater its greatest is, in ems.
const MEAN_ADVANCE: f32 = 0.6;
const EXTRA_ADVANCE: f32 = 1.27;

/// The room that a text area keeps for a scroll bar.
const SCROLL_BAR: f32 = 15.0;

/// A control that CSS does not describe.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Control {
    Checkbox(bool),
    Radio(bool),
    /// How far along it is, from 0 to 1.
    Range(f64),
    Progress(f64),
    /// `0xRRGGBB`.
    Color(u32),
}

/// The text that an element shows in place of its children.
pub(super) struct Label {
    pub text: String,
    pub is_placeholder: bool,
}

impl Resolver<'_> {
    pub(super) fn input_type(&self, node: NodeId) -> String {
        let stated = self.document.attribute(node, "type");
        stated.unwrap_or("").to_ascii_lowercase()
    }

    pub(super) fn number(&self, node: NodeId, name: &str, default: f64) -> f64 {
        let text = self.document.attribute(node, name).unwrap_or("");
        match text.trim().parse() {
            Ok(number) if (-LARGEST_NUMBER..LARGEST_NUMBER).contains(&number) => number,
            _ => default,
        }
    }

    fn is_checked(&self, node: NodeId) -> bool {
        self.styles.document.states.is_checked(self.document, node)
    }

    /// The control that the element called `name` is, and its size.
    pub(super) fn control(
        &self,
        node: NodeId,
        name: &str,
        style: &Style,
    ) -> Option<(Control, NaturalSize)> {
        let em = f64::from(style.font.size);
        let sized = |control, width, height| {
            let size = NaturalSize {
                width: Some(width),
                height: Some(height),
                ratio: None,
            };
            Some((control, size))
        };

        match name {
            "progress" => sized(Control::Progress(self.share(node, 1.0, 0.0)), 10.0 * em, em),
            "meter" => sized(Control::Progress(self.share(node, 1.0, 0.0)), 5.0 * em, em),
            "input" => match &*self.input_type(node) {
                "checkbox" => sized(Control::Checkbox(self.is_checked(node)), 13.0, 13.0),
                "radio" => sized(Control::Radio(self.is_checked(node)), 13.0, 13.0),
                "range" => sized(Control::Range(self.share(node, 100.0, 0.5)), 129.0, 16.0),
                "color" => sized(Control::Color(self.color(node).unwrap_or(0)), 50.0, 27.0),
                _ => None,
            },
            _ => None,
        }
    }

    /// How far `value` lies from `min` to `max`.
    fn share(&self, node: NodeId, default_max: f64, default_share: f64) -> f64 {
        let min = self.number(node, "min", 0.0);
        let max = self.number(node, "max", default_max);
        let value = self.number(node, "value", default_share * max);

        // The range may be empty or backward, and must not be divided by zero.
        let span = (max - min).max(1e-9);
        ((value - min) / span).clamp(0.0, 1.0)
    }

    fn color(&self, node: NodeId) -> Option<u32> {
        let digits = self.document.attribute(node, "value")?.strip_prefix('#')?;
        if digits.len() != 6 {
            return None;
        }
        u32::from_str_radix(digits, 16).ok()
    }

    pub(super) fn label(&self, node: NodeId) -> Option<Label> {
        let attribute = |name| self.document.attribute(node, name);
        let text = match self.document.html_name(node)? {
            "img" => attribute("alt")?.into(),
            "textarea" => self.document.text_content(node),
            "select" => match self.chosen_option(node) {
                Some(option) => self.document.text_content(option).trim().into(),
                None => String::new(),
            },
            "input" => match (&*self.input_type(node), attribute("value")) {
                ("submit", None) => "Submit".into(),
                ("reset", None) => "Reset".into(),
                ("password", Some(value)) => "•".repeat(value.chars().count()),
                (_, value) => value.unwrap_or("").into(),
            },
            _ => return None,
        };

        Some(match attribute("placeholder") {
            Some(placeholder) if text.is_empty() => Label {
                text: placeholder.into(),
                is_placeholder: true,
            },
            _ => Label {
                text,
                is_placeholder: false,
            },
        })
    }

    /// The option that is selected, or else the first.
    fn chosen_option(&self, select: NodeId) -> Option<NodeId> {
        let mut first = None;
        for node in self.document.descendants(select) {
            if self.document.html_name(node) == Some("option") {
                if self.is_checked(node) {
                    return Some(node);
                }
                first.get_or_insert(node);
            }
        }
        first
    }

    /// Notes the size of a text field's content, if the element is one.
    pub(super) fn size_field(&self, node: NodeId, style: &Style, markup: &mut Markup) {
        let count = |name, default: f32| {
            let text = self.document.attribute(node, name).unwrap_or("");
            match text.parse::<u16>() {
                Ok(count) if count > 0 => f32::from(count),
                _ => default,
            }
        };

        match self.document.html_name(node) {
            Some("input") if !matches!(&*self.input_type(node), "button" | "submit" | "reset") => {
                let ems = count("size", 20.0) * MEAN_ADVANCE + EXTRA_ADVANCE;
                markup.field_width = Some((ems * style.font.size).round());
            }
            Some("textarea") => {
                let metrics = self.styles.document.metrics(&style.font);
                let text_width = (count("cols", 20.0) * metrics.zero_advance).round();
                markup.field_width = Some(text_width + SCROLL_BAR);
                markup.field_height = Some(count("rows", 2.0) * metrics.line_height);
            }
            _ => {}
        }
    }
}
