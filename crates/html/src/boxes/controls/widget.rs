//! Which boxes have a native look, and what else being a control does to a box (CSS UI 4 §7.2).

use std::sync::Arc;

use multiplane_css::values::{Appearance, Display, Overflow, Resize};
use multiplane_css::{PseudoElement, Style};

use crate::boxes::tree::Markup;
use crate::boxes::{Resolver, Tag};
use crate::dom::NodeId;
use crate::style::{Control, DateKind, Key};

/// The side of a native checkbox or radio button.
const TOGGLE_SIZE: f64 = 13.0;

/// What is drawn of a box that CSS does not describe.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Widget {
    /// It takes the place of the background and the border.
    pub face: Option<Face>,
    /// It is drawn over them.
    pub ornament: Option<Ornament>,
    pub is_disabled: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Face {
    Button,
    Field,
    DropDown,
    ColorWell,
    Checkbox {
        is_checked: bool,
    },
    Radio {
        is_checked: bool,
    },
    /// The track, filled up to this fraction.
    Slider(f32),
    Thumb,
    Progress(f32),
    IndeterminateProgress,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Ornament {
    Arrow,
    ResizeGrip,
    Calendar,
    Clock,
}

/// Whether a control of a kind that authors can restyle has been left as it is.
pub(super) fn is_native(style: &Style) -> bool {
    style.flow.appearance == Appearance::Auto && !style.is_decorated_by_author()
}

impl Resolver<'_> {
    /// The style of a control, if its kind overrules some of what was computed.
    pub(in crate::boxes) fn control_style(
        &self,
        node: NodeId,
        style: &Style,
    ) -> Option<Arc<Style>> {
        let mut used = match self.control(node)? {
            Control::Button | Control::Range => return None,
            Control::Color | Control::File | Control::Date(_) => {
                return Some(Arc::new(clipped(style)));
            }
            Control::Checkbox | Control::Radio if style.flow.appearance == Appearance::None => {
                return None;
            }
            Control::Checkbox | Control::Radio => return Some(native_toggle_style(style)),
            Control::TextField | Control::DropDown => clipped(style),
            _ => style.clone(),
        };

        // These lay out their own content, so `display` says only whether they are on a line.
        let display = if style.flow.display.is_inline_level() {
            Display::InlineBlock
        } else {
            Display::FlowRoot
        };
        if display != style.flow.display {
            Arc::make_mut(&mut used.flow).display = display;
        }
        Some(Arc::new(used))
    }

    /// Notes what later stages need to know of a box, if it is a control or a part of one.
    pub(in crate::boxes) fn mark_control(&self, key: Key, style: &Style, markup: &mut Markup) {
        let widget = &mut markup.widget;
        if style.flow.resize != Resize::None && style.flow.overflow_x.scrolls() {
            widget.ornament = Some(Ornament::ResizeGrip);
        }

        let node = key.node;
        let Some(control) = self.control(node) else {
            return;
        };
        widget.is_disabled = self.styles.document.states.forms().is_disabled(node);

        let has_appearance = style.flow.appearance == Appearance::Auto;
        match key.pseudo {
            None => {
                if has_appearance {
                    widget.face = self.face(node, control, style);
                }
                if has_appearance && control == Control::DropDown {
                    widget.ornament = Some(Ornament::Arrow);
                }
                markup.field_width = self.field_width(node, control, style);
                if has_appearance && matches!(control, Control::Checkbox | Control::Radio) {
                    let side = (TOGGLE_SIZE * style.zoom()) as f32;
                    markup.field_width = Some(side);
                    markup.field_height = Some(side);
                }
                markup.is_squeezable = matches!(
                    control,
                    Control::TextField | Control::DropDown | Control::Range | Control::File
                );
                markup.tag = tag(control);
            }
            Some(PseudoElement::FileSelectorButton) => {
                if is_native(style) {
                    widget.face = Some(Face::Button);
                }
                markup.tag = Tag::Button;
            }
            Some(PseudoElement::SliderThumb) if has_appearance => widget.face = Some(Face::Thumb),
            // An author who gives it an image means that to be the icon.
            Some(PseudoElement::PickerIndicator) if style.background.image[0].is_none() => {
                widget.ornament = Some(match control {
                    Control::Date(DateKind::Time) => Ornament::Clock,
                    _ => Ornament::Calendar,
                });
            }
            Some(_) => {}
        }
    }

    /// That of a control with `appearance: auto`.
    fn face(&self, node: NodeId, control: Control, style: &Style) -> Option<Face> {
        let is_checked = self.is_checked(node);
        let has_shadow = !style.effects.box_shadow.is_empty();
        Some(match control {
            Control::Checkbox => Face::Checkbox { is_checked },
            Control::Radio => Face::Radio { is_checked },
            Control::Range => Face::Slider(self.slider_fraction(node) as f32),
            _ if style.is_decorated_by_author() => return None,

            Control::Button | Control::InputButton => Face::Button,
            Control::Color => Face::ColorWell,
            Control::Progress => match self.progress_fraction(node) {
                Some(fraction) => Face::Progress(fraction as f32),
                None => Face::IndeterminateProgress,
            },
            Control::TextField | Control::TextArea | Control::Date(_) if !has_shadow => Face::Field,
            Control::DropDown if !has_shadow => Face::DropDown,
            _ => return None,
        })
    }
}

fn tag(control: Control) -> Tag {
    match control {
        Control::Button | Control::InputButton => Tag::Button,
        Control::TextField | Control::DropDown | Control::Date(_) => Tag::Field,
        Control::Range => Tag::Slider,
        _ => Tag::OtherControl,
    }
}

/// A control of one line never scrolls, and so keeps its baseline.
fn clipped(style: &Style) -> Style {
    let mut used = style.clone();
    let flow = Arc::make_mut(&mut used.flow);
    flow.overflow_x = Overflow::Clip;
    flow.overflow_y = Overflow::Clip;
    used
}

/// A native checkbox or radio button has no border or padding.
fn native_toggle_style(style: &Style) -> Arc<Style> {
    let mut used = style.clone();
    used.border = Style::initial().border.clone();
    used.padding = Style::initial().padding.clone();
    Arc::new(used)
}
