//! The kinds of form control, and the parts of each that a style sheet can select.
//!
//! No standard names the parts. Frameworks style those of Chromium, so these are they.

use multiplane_css::PseudoElement::{self, *};

use crate::dom::Element;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    /// A `<button>`, which shows its own children.
    Button,
    /// An `<input>` that is a button.
    InputButton,
    TextField,
    TextArea,
    Checkbox,
    Radio,
    Range,
    Color,
    File,
    Date(DateKind),
    DropDown,
    ListBox,
    Progress,
    Meter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateKind {
    Day,
    Month,
    Week,
    Time,
    DayAndTime,
}

impl Control {
    pub(crate) fn of(element: &Element) -> Option<Self> {
        Some(match element.html_name()? {
            "button" => Self::Button,
            "input" => Self::of_input(element.attribute("type").unwrap_or(""))?,
            "textarea" => Self::TextArea,
            "select" if is_list_box(element) => Self::ListBox,
            "select" => Self::DropDown,
            "progress" => Self::Progress,
            "meter" => Self::Meter,
            _ => return None,
        })
    }

    fn of_input(input_type: &str) -> Option<Self> {
        Some(match &*input_type.to_ascii_lowercase() {
            "hidden" => return None,
            "button" | "image" | "reset" | "submit" => Self::InputButton,
            "checkbox" => Self::Checkbox,
            "radio" => Self::Radio,
            "range" => Self::Range,
            "color" => Self::Color,
            "file" => Self::File,
            "date" => Self::Date(DateKind::Day),
            "month" => Self::Date(DateKind::Month),
            "week" => Self::Date(DateKind::Week),
            "time" => Self::Date(DateKind::Time),
            "datetime-local" => Self::Date(DateKind::DayAndTime),
            _ => Self::TextField,
        })
    }

    /// Each comes after the one that holds it.
    pub(super) fn parts(self) -> &'static [PseudoElement] {
        match self {
            Self::Button | Self::InputButton | Self::Checkbox | Self::Radio => &[],
            Self::TextField | Self::TextArea => &[ControlContent, Placeholder],
            Self::DropDown | Self::ListBox => &[ControlContent],
            Self::Range => &[SliderContainer, SliderTrack, SliderThumb],
            Self::Color => &[ColorSwatchWrapper, ColorSwatch],
            Self::File => &[FileSelectorButton],
            Self::Progress => &[ProgressInner, ProgressBar, ProgressValue],
            Self::Meter => &[
                MeterInner,
                MeterBar,
                MeterOptimum,
                MeterSuboptimum,
                MeterEvenLessGood,
            ],
            Self::Date(_) => &[
                ControlContent,
                PickerIndicator,
                DateEdit,
                DateFields,
                DateText,
                YearField,
                MonthField,
                WeekField,
                DayField,
                HourField,
                MinuteField,
                SecondField,
                MeridiemField,
            ],
        }
    }
}

/// The part that another lies in and inherits from, unless that is the element itself.
pub(super) fn holder(part: PseudoElement) -> Option<PseudoElement> {
    Some(match part {
        SliderTrack => SliderContainer,
        SliderThumb => SliderTrack,
        ColorSwatch => ColorSwatchWrapper,
        ProgressBar => ProgressInner,
        ProgressValue => ProgressBar,
        MeterBar => MeterInner,
        MeterOptimum | MeterSuboptimum | MeterEvenLessGood => MeterBar,
        PickerIndicator | DateEdit => ControlContent,
        DateFields => DateEdit,
        DateText | YearField | MonthField | WeekField | DayField => DateFields,
        HourField | MinuteField | SecondField | MeridiemField => DateFields,
        _ => return None,
    })
}

fn is_list_box(select: &Element) -> bool {
    let size = select.attribute("size").unwrap_or("");
    select.attribute("multiple").is_some() || size.trim().parse().unwrap_or(1_u32) > 1
}
