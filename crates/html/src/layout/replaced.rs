//! Elements whose content is outside CSS's layout: images, frames, SVG and form controls.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{Appearance, BoxSizing, Size as Sizing};
use taffy::{AvailableSpace, LayoutInput, SizingMode};

use super::flow::Frame;
use crate::WarningKind;
use crate::dom::NodeId;
use crate::frame::View;
use crate::image::{Image, NaturalSize};
use crate::resource::Parsed;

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

#[derive(Debug)]
pub(crate) enum Replaced {
    Image(Image),
    Frame(Arc<Parsed>),
    Svg(NodeId, NaturalSize),
    Control(Control, NaturalSize),
    /// It takes room and shows nothing.
    Empty(NaturalSize),
}

fn input_type(view: View<'_>, node: NodeId) -> String {
    view.document
        .attribute(node, "type")
        .unwrap_or("")
        .to_ascii_lowercase()
}

impl Replaced {
    pub(super) fn of(view: View<'_>, node: NodeId, style: &Style) -> Option<Self> {
        let (document, em) = (view.document, f64::from(style.font.size));
        if document.svg_name(node).is_some() {
            return Some(Self::Svg(node, crate::svg::natural_size(document, node)));
        }
        let number = |name, default: f64| {
            document
                .attribute(node, name)
                .and_then(|text| text.trim().parse().ok())
                .filter(|value: &f64| (-1e6..1e6).contains(value))
                .unwrap_or(default)
        };
        let share = |max: f64, default: f64| {
            ((number("value", default * max) - number("min", 0.0))
                / (max - number("min", 0.0)).max(1e-9))
            .clamp(0.0, 1.0)
        };
        let without_ratio = |width, height| NaturalSize {
            ratio: None,
            ..NaturalSize::fixed(width, height)
        };
        let control = |control, width, height| match style.flow.appearance {
            Appearance::Auto => Self::Control(control, without_ratio(width, height)),
            Appearance::None => Self::Empty(without_ratio(0.0, 0.0)),
        };
        let image = |reference: &str| {
            Some(reference)
                .filter(|text| !text.trim().is_empty())
                .and_then(|text| view.loader.image(text, &view.location(node)))
                .map(Self::Image)
        };
        let frame = |reference| {
            view.embedded(node, reference)
                .map_or(Self::Empty(NaturalSize::default()), Self::Frame)
        };
        let is_checked = || view.frame.states.is_checked(document, node);
        Some(match document.html_name(node)? {
            "img" => {
                let first_candidate = || {
                    document
                        .attribute(node, "srcset")?
                        .split_ascii_whitespace()
                        .next()
                        .map(|url| url.trim_end_matches(','))
                };
                // An image that is missing and has no size of its own gives way to its text.
                let is_text = document
                    .attribute(node, "alt")
                    .is_some_and(|text| !text.is_empty())
                    && [&style.size.width, &style.size.height] == [&Sizing::Auto; 2];
                let found = document
                    .attribute(node, "src")
                    .or_else(first_candidate)
                    .and_then(image);
                found.or((!is_text).then_some(Self::Empty(without_ratio(0.0, 0.0))))?
            }
            "iframe" => frame(document.attribute(node, "src").unwrap_or("")),
            "object" | "embed" => {
                let reference = document
                    .attribute(node, "data")
                    .or(document.attribute(node, "src"))?;
                let url = view.loader.resolve(reference, &view.frame.parsed.source);
                let is_page = matches!(
                    &*url.extension().to_ascii_lowercase(),
                    "htm" | "html" | "xht" | "xhtml"
                ) || reference.starts_with("data:text/html");
                if is_page {
                    frame(reference)
                } else {
                    image(reference)?
                }
            }
            "canvas" => Self::Empty(NaturalSize::fixed(
                number("width", 300.0).abs(),
                number("height", 150.0).abs(),
            )),
            name @ ("video" | "audio") => document
                .attribute(node, "poster")
                .and_then(image)
                .unwrap_or_else(|| {
                    view.warn(
                        WarningKind::Unsupported,
                        node,
                        format!(
                            "`<{name}>` is not played, and was left blank (see docs/support.md)"
                        ),
                    );
                    Self::Empty(NaturalSize::default())
                }),
            "progress" => control(
                Control::Progress(share(number("max", 1.0), 0.0)),
                10.0 * em,
                em,
            ),
            "meter" => control(
                Control::Progress(share(number("max", 1.0), 0.0)),
                5.0 * em,
                em,
            ),
            "input" => match &*input_type(view, node) {
                "checkbox" => control(Control::Checkbox(is_checked()), 13.0, 13.0),
                "radio" => control(Control::Radio(is_checked()), 13.0, 13.0),
                "range" => control(
                    Control::Range(share(number("max", 100.0), 0.5)),
                    129.0,
                    16.0,
                ),
                "color" => {
                    let digits = document.attribute(node, "value").and_then(|text| {
                        u32::from_str_radix(
                            text.strip_prefix('#').filter(|digits| digits.len() == 6)?,
                            16,
                        )
                        .ok()
                    });
                    control(Control::Color(digits.unwrap_or(0)), 50.0, 27.0)
                }
                "image" => image(document.attribute(node, "src")?)?,
                _ => return None,
            },
            _ => return None,
        })
    }

    pub(crate) fn natural_size(&self) -> NaturalSize {
        match self {
            Self::Image(image) => image.natural_size(),
            Self::Frame(_) => NaturalSize::default(),
            Self::Svg(_, size) | Self::Control(_, size) | Self::Empty(size) => *size,
        }
    }

    /// The size of the border box (CSS 2 §10.3.2, §10.4 and §10.6.2).
    pub(super) fn size(&self, style: &Style, frame: &Frame, inputs: &LayoutInput) -> [f32; 2] {
        let (natural, own) = (self.natural_size(), &style.size);
        let ratio = natural.ratio.map(|ratio| ratio as f32);
        let ratio = if own.aspect_ratio.auto {
            ratio.or(own.aspect_ratio.ratio)
        } else {
            own.aspect_ratio.ratio.or(ratio)
        };
        let (extra, bases) = (
            frame.extra(),
            [inputs.parent_size.width, inputs.parent_size.height],
        );
        let resolve = |size: &Sizing, axis: usize| {
            let Sizing::Value(value) = size else {
                return None;
            };
            let length = value
                .as_length()
                .or(bases[axis].map(|basis| value.resolve(basis)))
                .filter(|_| inputs.sizing_mode == SizingMode::InherentSize)?;
            Some(
                (length
                    - if own.box_sizing == BoxSizing::BorderBox {
                        extra[axis]
                    } else {
                        0.0
                    })
                .max(0.0),
            )
        };
        let clamp = |length: f32, axis: usize| {
            let (least, most) = [
                (&own.min_width, &own.max_width),
                (&own.min_height, &own.max_height),
            ][axis];
            length
                .min(resolve(most, axis).unwrap_or(multiplane_css::values::MAX_LENGTH))
                .max(resolve(least, axis).unwrap_or(0.0))
        };
        let given = |known: Option<f32>, size, axis: usize| {
            known
                .map(|known| (known - extra[axis]).max(0.0))
                .or(resolve(size, axis).map(|length| clamp(length, axis)))
        };
        let (width, height) = (
            given(inputs.known_dimensions.width, &own.width, 0),
            given(inputs.known_dimensions.height, &own.height, 1),
        );
        let (natural_width, natural_height) = (
            natural.width.map(|width| width as f32),
            natural.height.map(|height| height as f32),
        );
        let size = match (width, height, ratio) {
            (Some(width), Some(height), _) => [width, height],
            (Some(width), None, Some(ratio)) => [width, clamp(width / ratio, 1)],
            (None, Some(height), Some(ratio)) => [clamp(height * ratio, 0), height],
            (None, None, Some(ratio)) => {
                let stretched = match inputs.available_space.width {
                    AvailableSpace::Definite(room) => room - extra[0],
                    AvailableSpace::MinContent => 0.0,
                    AvailableSpace::MaxContent => 300.0,
                };
                let width = clamp(
                    natural_width
                        .or(natural_height.map(|height| height * ratio))
                        .unwrap_or(stretched),
                    0,
                );
                let height = clamp(width / ratio, 1);
                [
                    if height == width / ratio {
                        width
                    } else {
                        clamp(height * ratio, 0)
                    },
                    height,
                ]
            }
            (_, _, None) => [
                width.unwrap_or(clamp(natural_width.unwrap_or(300.0), 0)),
                height.unwrap_or(clamp(natural_height.unwrap_or(150.0), 1)),
            ],
        };
        [size[0] + extra[0], size[1] + extra[1]]
    }
}

/// The text that a control shows, and whether that is its placeholder.
pub(super) fn label(view: View<'_>, node: NodeId) -> Option<(String, bool)> {
    let document = view.document;
    let value = match document.html_name(node)? {
        "img" => document.attribute(node, "alt")?.into(),
        "textarea" => document.text_content(node),
        "select" => {
            let options = || {
                document
                    .descendants(node)
                    .filter(|&option| document.html_name(option) == Some("option"))
            };
            let chosen = options()
                .find(|&option| view.frame.states.is_checked(document, option))
                .or(options().next());
            chosen.map_or(String::new(), |option| {
                document.text_content(option).trim().into()
            })
        }
        "input" => match (&*input_type(view, node), document.attribute(node, "value")) {
            ("submit", None) => "Submit".into(),
            ("reset", None) => "Reset".into(),
            ("password", Some(value)) => "•".repeat(value.chars().count()),
            (_, value) => value.unwrap_or("").into(),
        },
        _ => return None,
    };
    Some(
        document
            .attribute(node, "placeholder")
            .filter(|_| value.is_empty())
            .map_or((value, false), |placeholder| (placeholder.into(), true)),
    )
}

/// The size of the content of a text field, which its attributes give in characters and lines.
pub(super) fn field_size(view: View<'_>, node: NodeId, style: &Style) -> [Option<f32>; 2] {
    let count = |name, default: f32| {
        view.document
            .attribute(node, name)
            .and_then(|text| text.parse::<u16>().ok())
            .filter(|&count| count > 0)
            .map_or(default, f32::from)
    };
    let metrics = || view.frame.metrics(&style.font);
    match view.document.html_name(node) {
        // Browsers use a font's mean and greatest advances. These are those of the default font, in ems.
        Some("input") if !matches!(&*input_type(view, node), "button" | "submit" | "reset") => [
            Some(((count("size", 20.0) * 0.6 + 1.27) * style.font.size).round()),
            None,
        ],
        Some("textarea") => [
            Some((count("cols", 20.0) * metrics().zero_advance).round() + 15.0),
            Some(count("rows", 2.0) * metrics().line_height),
        ],
        _ => [None; 2],
    }
}
