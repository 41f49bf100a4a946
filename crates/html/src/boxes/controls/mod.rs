//! Form controls.
//!
//! A control is an ordinary box, whose children are its parts: pseudo-elements that the default
//! style sheet lays out and that an author can restyle. Only the native look is outside CSS, and
//! [`widget`] says which boxes have it.
//!
//! ```text
//!   input[type=range]
//!   └─ ::-webkit-slider-container
//!      └─ ::-webkit-slider-runnable-track
//!         └─ ::-webkit-slider-thumb          moved along by the value
//! ```

mod date;
mod field;
mod gauge;
mod select;
mod widget;

use std::sync::Arc;

use multiplane_css::values::{
    Color, Display, LengthPercentage, Rgba, Size, TextWrapMode, Visibility, WhiteSpaceCollapse,
};
use multiplane_css::{PseudoElement, Style};

pub(crate) use widget::{Face, Ornament, Widget};

use super::build::Builder;
use super::{BoxId, Kind, Resolver, Tag};
use crate::dom::NodeId;
use crate::style::{Control, Key};

/// A number in an attribute that is this large or larger is ignored.
const LARGEST_NUMBER: f64 = 1e6;

/// It gives a control with no text a line, and so a height and a baseline.
const ZERO_WIDTH_SPACE: &str = "\u{200b}";

/// Widths are rounded up to whole pixels, but not for this little. The default font size of 13⅓ px
/// makes monospace advances slightly more than the 8 px that they are in Chromium.
const WIDTH_TOLERANCE: f32 = 0.05;

/// A part of a control, before it has a box.
struct Part {
    key: Key,
    style: Arc<Style>,
}

impl Part {
    fn edit(&mut self) -> &mut Style {
        Arc::make_mut(&mut self.style)
    }

    fn set_height(&mut self, height: f32) {
        Arc::make_mut(&mut self.edit().size).height = pixels(height.into());
    }
}

fn pixels(length: f64) -> Size {
    Size::Value(LengthPercentage::px(length))
}

impl Resolver<'_> {
    pub(super) fn control(&self, node: NodeId) -> Option<Control> {
        Control::of(self.document.element(node)?)
    }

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

    /// An attribute that counts characters, lines or options.
    fn count(&self, node: NodeId, name: &str, default: u16) -> f32 {
        let text = self.document.attribute(node, name).unwrap_or("");
        match text.trim().parse() {
            Ok(0) | Err(_) => default.into(),
            Ok(count) => u16::into(count),
        }
    }

    fn is_checked(&self, node: NodeId) -> bool {
        self.styles.document.states.is_checked(self.document, node)
    }

    /// `None` if it is not displayed.
    fn part(&self, node: NodeId, pseudo: PseudoElement) -> Option<Part> {
        let key = Key::pseudo_element(node, pseudo);
        let style = self.styles.get(key)?.clone();
        if style.flow.display == Display::None {
            return None;
        }
        Some(Part { key, style })
    }
}

impl Builder<'_, '_> {
    /// What is inside any control but a `<button>`.
    pub(super) fn control_content(
        &mut self,
        node: NodeId,
        control: Control,
        style: &Arc<Style>,
        depth: usize,
        boxes: &mut Vec<BoxId>,
    ) {
        let has_generated_content = matches!(
            control,
            Control::Checkbox
                | Control::Radio
                | Control::Range
                | Control::Color
                | Control::File
                | Control::Date(_)
        );
        if has_generated_content {
            self.element(
                Key::pseudo_element(node, PseudoElement::Before),
                depth + 1,
                boxes,
            );
        }

        match control {
            Control::Button | Control::Checkbox | Control::Radio => {}
            Control::InputButton => boxes.push(self.button_label(node, style)),
            Control::TextField => boxes.extend(self.text_field(node, style)),
            Control::TextArea => boxes.extend(self.text_area(node, style)),
            Control::File => self.file_chooser(node, style, boxes),
            Control::Color => boxes.extend(self.color_swatch(node)),
            Control::Date(kind) => boxes.extend(self.date_field(node, kind)),
            Control::DropDown => boxes.extend(self.drop_down(node, style)),
            Control::ListBox => boxes.extend(self.list_box(node, style, depth)),
            Control::Range => boxes.extend(self.slider(node, style)),
            Control::Progress => boxes.extend(self.progress_bar(node, style)),
            Control::Meter => boxes.extend(self.meter_bar(node)),
        }

        if has_generated_content {
            self.element(
                Key::pseudo_element(node, PseudoElement::After),
                depth + 1,
                boxes,
            );
        }
    }

    fn add_part(&mut self, part: Part, children: impl IntoIterator<Item = BoxId>) -> BoxId {
        let kind = match part.style.flow.display {
            Display::Inline => Kind::Inline,
            _ => Kind::Container,
        };
        let id = self.tree.add(Some(part.key), part.style, kind);
        self.tree.fill(id, children.into_iter().collect());
        id
    }

    fn add_part_with_text(&mut self, part: Part, text: impl Into<String>) -> BoxId {
        let text = self.short_text(text, part.style.clone());
        self.add_part(part, [text])
    }

    /// A block that is not seen and has no height. It is as wide as the widest of some lines, and
    /// so makes a control wide enough for whatever that could show.
    fn add_sizer(&mut self, lines: String, padding: f64, parent: &Style) -> BoxId {
        let mut style = parent.inherit();
        Arc::make_mut(&mut style.flow).display = Display::Block;
        Arc::make_mut(&mut style.size).height = pixels(0.0);
        Arc::make_mut(&mut style.padding).right = LengthPercentage::px(padding);
        Arc::make_mut(&mut style.inherited).visibility = Visibility::Hidden;

        let text = Arc::make_mut(&mut style.text);
        text.white_space_collapse = WhiteSpaceCollapse::Preserve;
        text.wrap_mode = TextWrapMode::NoWrap;

        let style = Arc::new(style);
        let id = self.tree.add(None, style.clone(), Kind::Container);
        let text = self.short_text(lines + ZERO_WIDTH_SPACE, style);
        self.tree.fill(id, vec![text]);
        self.tree[id].markup.tag = Tag::Sizer;
        id
    }

    fn button_label(&mut self, node: NodeId, style: &Arc<Style>) -> BoxId {
        let attribute = |name| self.resolver.document.attribute(node, name);
        let label = match &*self.resolver.input_type(node) {
            "image" => attribute("alt").unwrap_or("Submit"),
            "submit" => attribute("value").unwrap_or("Submit"),
            "reset" => attribute("value").unwrap_or("Reset"),
            _ => attribute("value").unwrap_or(""),
        };
        self.short_text([label, ZERO_WIDTH_SPACE].concat(), style.clone())
    }

    fn file_chooser(&mut self, node: NodeId, style: &Arc<Style>, boxes: &mut Vec<BoxId>) {
        if let Some(button) = self.resolver.part(node, PseudoElement::FileSelectorButton) {
            let label = match self.resolver.document.attribute(node, "multiple") {
                Some(_) => "Choose Files",
                None => "Choose File",
            };
            boxes.push(self.add_part_with_text(button, label));
        }
        boxes.push(self.short_text("No file chosen", style.clone()));
    }

    fn color_swatch(&mut self, node: NodeId) -> Option<BoxId> {
        let wrapper = self
            .resolver
            .part(node, PseudoElement::ColorSwatchWrapper)?;
        let Some(mut swatch) = self.resolver.part(node, PseudoElement::ColorSwatch) else {
            return Some(self.add_part(wrapper, []));
        };

        let value = self.resolver.document.attribute(node, "value");
        let [_, red, green, blue] = hex_color(value.unwrap_or("")).unwrap_or(0).to_be_bytes();
        let color = Rgba::new([red, green, blue, u8::MAX].map(|byte| f32::from(byte) / 255.0));
        Arc::make_mut(&mut swatch.edit().background).color = Color::from(color);

        let swatch = self.add_part(swatch, []);
        Some(self.add_part(wrapper, [swatch]))
    }
}

/// `#rrggbb`, as `0xRRGGBB`.
fn hex_color(text: &str) -> Option<u32> {
    let digits = text.strip_prefix('#')?;
    if digits.len() != 6 {
        return None;
    }
    u32::from_str_radix(digits, 16).ok()
}
