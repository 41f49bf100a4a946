//! Attributes that stand for declarations: HTML's presentational hints and SVG's presentation attributes.

use crate::dom::{Document, Element, NodeId};

/// The SVG attributes that set the property of the same name on any element (CSS Transforms 2 §17 adds the last six).
#[rustfmt::skip]
const PRESENTATION: &[&str] = &[
    "clip-path", "clip-rule", "color", "direction", "display", "dominant-baseline", "fill", "fill-opacity",
    "fill-rule", "font-family", "font-size", "font-stretch", "font-style", "font-weight", "image-rendering",
    "letter-spacing", "marker-end", "marker-mid", "marker-start",
    "mask", "mask-type", "opacity", "overflow", "paint-order", "pointer-events",
    "stop-color", "stop-opacity", "stroke", "stroke-dasharray", "stroke-dashoffset", "stroke-linecap",
    "stroke-linejoin", "stroke-miterlimit", "stroke-opacity", "stroke-width", "text-anchor",
    "text-decoration", "unicode-bidi", "vector-effect", "visibility", "word-spacing",
    "transform-origin", "transform-box", "transform-style", "perspective", "perspective-origin",
    "backface-visibility",
];

/// The attribute that holds an SVG element's transform.
pub(super) fn transform_attribute(element: &str) -> &'static str {
    match element {
        "linearGradient" | "radialGradient" => "gradientTransform",
        "pattern" => "patternTransform",
        _ => "transform",
    }
}

/// Calls `declare` with each property and value that an element's attributes stand for.
pub(super) fn hints(
    document: &Document,
    node: NodeId,
    element: &Element,
    declare: &mut dyn FnMut(&str, &str),
) {
    // On an animation, `fill` says what happens when it ends.
    if let Some(tag) = element
        .svg_name()
        .filter(|tag| *tag != "set" && !tag.starts_with("animate"))
    {
        for attribute in element
            .attributes
            .iter()
            .filter(|attribute| attribute.name.ns.is_empty())
        {
            let name = &*attribute.name.local;
            let is_geometry = match name {
                "x" | "y" | "width" | "height" => {
                    matches!(
                        tag,
                        "svg" | "rect" | "image" | "use" | "symbol" | "foreignObject"
                    )
                }
                "cx" | "cy" | "r" | "rx" | "ry" => matches!(tag, "rect" | "circle" | "ellipse"),
                _ => false,
            };
            if name == transform_attribute(tag) {
                declare("transform", &attribute.value);
            } else if is_geometry || PRESENTATION.contains(&name) {
                declare(name, &attribute.value);
            }
        }
    } else if let Some(tag) = element.html_name() {
        if matches!(tag, "td" | "th")
            && let Some(table) = document
                .ancestors(node)
                .find(|&node| document.html_name(node) == Some("table"))
        {
            document
                .attribute(table, "cellpadding")
                .inspect(|padding| declare("padding", padding));
            document
                .attribute(table, "border")
                .filter(|&width| width != "0")
                .inspect(|_| declare("border", "1px inset gray"));
        }
        element.attributes.iter().for_each(|attribute| {
            html(
                tag,
                element,
                &attribute.name.local,
                attribute.value.trim(),
                declare,
            )
        });
    }
}

fn html(
    tag: &str,
    element: &Element,
    name: &str,
    value: &str,
    declare: &mut dyn FnMut(&str, &str),
) {
    let is_embedded = matches!(tag, "img" | "iframe" | "object" | "embed" | "video");
    let is_of_table = matches!(
        tag,
        "table" | "thead" | "tbody" | "tfoot" | "tr" | "td" | "th" | "col"
    );
    let color = || {
        if value.len() == 6 && value.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            format!("#{value}")
        } else {
            value.into()
        }
    };
    let lower = || value.to_ascii_lowercase();
    match (name, tag) {
        ("dir", _) if lower() != "auto" => declare("direction", value),
        ("width" | "height", _) if is_embedded || is_of_table || tag == "hr" => {
            declare(name, value)
        }
        ("bgcolor", _) if is_of_table || tag == "body" => declare("background-color", &color()),
        ("background", "body" | "table" | "td") => {
            declare("background-image", &format!("url({value:?})"))
        }
        ("text", "body") | ("color", "font" | "hr") => declare("color", &color()),
        ("face", "font") => declare("font-family", value),
        ("size", "font") => {
            let size = value.parse::<i32>().map_or(3, |size| {
                if value.starts_with(['+', '-']) {
                    size.saturating_add(3)
                } else {
                    size
                }
            });
            declare(
                "font-size",
                [
                    "x-small",
                    "small",
                    "medium",
                    "large",
                    "x-large",
                    "xx-large",
                    "xxx-large",
                ][size.clamp(1, 7) as usize - 1],
            );
        }
        ("border", "table") => declare(
            "border",
            &format!(
                "{} outset gray",
                if element.attribute("border") == Some("") {
                    "1"
                } else {
                    value
                }
            ),
        ),
        ("border", "img") => declare("border", &format!("{value} solid")),
        ("frameborder", "iframe") if matches!(value, "0" | "no") => declare("border-width", "0"),
        ("cellspacing", "table") => declare("border-spacing", value),
        ("valign", _) if is_of_table => declare("vertical-align", value),
        ("nowrap", "td" | "th") => declare("white-space", "nowrap"),
        ("align", _) if is_embedded || tag == "table" => match &*lower() {
            "left" | "right" => declare("float", value),
            "center" if tag == "table" => declare("margin-inline", "auto"),
            "top" | "middle" | "bottom" => declare("vertical-align", value),
            _ => {}
        },
        ("align", "div" | "td" | "th" | "tr") if lower() != "justify" => {
            declare("text-align", &format!("-webkit-{value}"))
        }
        ("align", _) => declare("text-align", value),
        ("start", "ol") => value.parse::<i32>().iter().for_each(|start| {
            declare(
                "counter-reset",
                &format!("list-item {}", start.saturating_sub(1)),
            )
        }),
        ("value", "li") => declare("counter-set", &format!("list-item {value}")),
        ("type", "ol") => {
            let styles = [
                ("a", "lower-alpha"),
                ("A", "upper-alpha"),
                ("i", "lower-roman"),
                ("I", "upper-roman"),
            ];
            styles
                .iter()
                .filter(|style| style.0 == value)
                .for_each(|style| declare("list-style-type", style.1));
        }
        _ => {}
    }
}
