//! Attributes that stand for declarations: HTML's presentational hints and SVG's presentation attributes.

use super::margin_quirks::margin_quirks;
use crate::dom::{Document, Element, NodeId, Quirks};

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
    "alignment-baseline", "baseline-shift", "color-interpolation", "font-variant", "writing-mode",
    "filter", "color-interpolation-filters", "flood-color", "flood-opacity", "lighting-color",
    "transform-origin", "transform-box", "transform-style", "perspective", "perspective-origin",
    "backface-visibility",
];

/// What `<font size>` means by 1 to 7.
const FONT_SIZES: [&str; 7] = [
    "x-small",
    "small",
    "medium",
    "large",
    "x-large",
    "xx-large",
    "xxx-large",
];

/// The `<font size>` that is `medium`, and that a signed size counts from.
const DEFAULT_FONT_SIZE: i32 = 3;

/// Takes a property and its value, as CSS text.
pub(super) type Declare<'a> = &'a mut dyn FnMut(&str, &str);

/// The attribute that holds an SVG element's transform.
pub(super) fn transform_attribute(element: &str) -> &'static str {
    match element {
        "linearGradient" | "radialGradient" => "gradientTransform",
        "pattern" => "patternTransform",
        _ => "transform",
    }
}

/// Calls `declare` with each property and value that an element's attributes stand for.
pub(super) fn hints(document: &Document, node: NodeId, element: &Element, declare: Declare<'_>) {
    if let Some(tag) = element.svg_name() {
        svg_attributes(tag, element, declare);
    } else if let Some(tag) = element.html_name() {
        if matches!(tag, "td" | "th") {
            cell_hints_from_table(document, node, declare);
        }
        if document.root_element() == Some(node)
            && let Some(schemes) = supported_color_schemes(document)
        {
            declare("color-scheme", schemes);
        }
        if document.quirks == Quirks::Full {
            margin_quirks(document, node, tag, declare);
        }
        if matches!(tag, "img" | "video") {
            ratio_hint(
                element.attribute("width"),
                element.attribute("height"),
                declare,
            );
        }
        for attribute in &element.attributes {
            html_attribute(tag, &attribute.name.local, attribute.value.trim(), declare);
        }
        let is_automatic = match element.attribute("dir") {
            Some(direction) => direction.eq_ignore_ascii_case("auto"),
            None => tag == "bdi",
        };
        if is_automatic {
            declare("direction", direction_of_text(document, node));
        }
        if tag == "ol" && element.attribute("reversed").is_some() {
            reversed_list(document, node, declare);
        }
    }
}

fn svg_attributes(tag: &str, element: &Element, declare: Declare<'_>) {
    // On an animation, `fill` says what happens when it ends.
    if tag == "set" || tag.starts_with("animate") {
        return;
    }

    for attribute in &element.attributes {
        if !attribute.name.ns.is_empty() {
            continue;
        }
        let name = &*attribute.name.local;
        if name == transform_attribute(tag) {
            declare("transform", &attribute.value);
        } else if is_geometry_property(tag, name) || PRESENTATION.contains(&name) {
            declare(name, &attribute.value);
        }
    }
}

/// These attributes are properties on some SVG elements only: the `x` of `<text>` is a list.
pub(super) fn is_geometry_property(tag: &str, attribute: &str) -> bool {
    match attribute {
        "x" | "y" | "width" | "height" => {
            matches!(
                tag,
                "svg" | "rect" | "image" | "use" | "symbol" | "foreignObject"
            )
        }
        "cx" | "cy" | "r" | "rx" | "ry" => matches!(tag, "rect" | "circle" | "ellipse"),
        _ => false,
    }
}

/// What the first `<meta name="color-scheme">` says that is a list of names.
pub(super) fn supported_color_schemes(document: &Document) -> Option<&str> {
    let is_in_list = |one: char| one.is_alphanumeric() || one.is_whitespace() || one == '-';

    for (_, element) in document.elements() {
        if element.html_name() == Some("meta")
            && let Some(name) = element.attribute("name")
            && name.eq_ignore_ascii_case("color-scheme")
            && let Some(content) = element.attribute("content")
            && !content.trim().is_empty()
            && content.chars().all(is_in_list)
        {
            return Some(content);
        }
    }
    None
}

/// The direction of the first letter in an element, or in its value (HTML §3.2.6.4).
fn direction_of_text(document: &Document, node: NodeId) -> &'static str {
    let texts = document
        .descendants(node)
        .filter_map(|inner| document.text(inner));
    let value = document.attribute(node, "value");
    let mut characters = value.into_iter().chain(texts).flat_map(str::chars);

    // The blocks from Hebrew to Arabic Extended, and their presentation forms.
    match characters.find(|character| character.is_alphabetic()) {
        Some('\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{feff}') => "rtl",
        _ => "ltr",
    }
}

/// It counts down from `start`, or else from the number of its items.
fn reversed_list(document: &Document, list: NodeId, declare: Declare<'_>) {
    let items = document
        .children(list)
        .filter(|&child| document.html_name(child) == Some("li"));
    let stated = document.attribute(list, "start").unwrap_or("");
    let start = stated.trim().parse().unwrap_or(items.count() as i32);

    // The first item takes one away.
    let before_first = start.saturating_add(1);
    declare("counter-reset", &format!("list-item {before_first}"));
}

/// What a table's attributes declare on its cells.
fn cell_hints_from_table(document: &Document, cell: NodeId, declare: Declare<'_>) {
    let mut ancestors = document.ancestors(cell);
    let Some(table) = ancestors.find(|&node| document.html_name(node) == Some("table")) else {
        return;
    };

    if let Some(padding) = document.attribute(table, "cellpadding") {
        declare("padding", padding);
    }
    if let Some(width) = document.attribute(table, "border")
        && width != "0"
    {
        declare("border", "1px inset gray");
    }
}

/// The hints of HTML's section on rendering.
fn html_attribute(tag: &str, name: &str, value: &str, declare: Declare<'_>) {
    match (name, tag) {
        ("dir", _) if !value.eq_ignore_ascii_case("auto") => declare("direction", value),
        ("clear", "br") if value.eq_ignore_ascii_case("all") => declare("clear", "both"),
        ("clear", "br") => declare("clear", value),
        ("align", "legend") => declare("justify-self", value),
        ("align", _) => align(tag, value, declare),
        ("width" | "height", _) if is_embedded(tag) || is_table_part(tag) || tag == "hr" => {
            declare(name, value);
        }

        ("bgcolor", _) if is_table_part(tag) || tag == "body" => {
            declare("background-color", &legacy_color(value));
        }
        ("background", "body" | "table" | "td") => {
            declare("background-image", &format!("url({value:?})"));
        }
        ("text", "body") | ("color", "font") => declare("color", &legacy_color(value)),
        ("color", "hr") => {
            declare("color", &legacy_color(value));
            declare("border-style", "solid");
        }
        ("face", "font") => declare("font-family", value),
        ("size", "font") => declare("font-size", legacy_font_size(value)),

        ("border", "table") if value.is_empty() => declare("border", "1 outset gray"),
        ("border", "table") => declare("border", &format!("{value} outset gray")),
        ("border", "img") => declare("border", &format!("{value} solid")),
        ("hspace", _) if is_embedded(tag) => declare("margin-inline", value),
        ("vspace", _) if is_embedded(tag) => declare("margin-block", value),
        ("marginwidth" | "leftmargin", "body") => declare("margin-inline", value),
        ("marginheight" | "topmargin", "body") => declare("margin-block", value),
        ("frameborder", "iframe") if matches!(value, "0" | "no") => declare("border-width", "0"),

        ("cellspacing", "table") => declare("border-spacing", value),
        ("valign", _) if is_table_part(tag) => declare("vertical-align", value),
        ("nowrap", "td" | "th") => declare("white-space", "nowrap"),

        ("start", "ol") if let Ok(start) = value.parse::<i32>() => {
            // The first item adds one.
            let before_first = start.saturating_sub(1);
            declare("counter-reset", &format!("list-item {before_first}"));
        }
        ("value", "li") => declare("counter-set", &format!("list-item {value}")),
        ("type", "ol" | "ul" | "li") if let Some(style) = list_style(value) => {
            declare("list-style-type", style)
        }
        _ => {}
    }
}

/// `width` and `height` together shape an element that has no ratio of its own (HTML §15.4.3).
pub(super) fn ratio_hint(width: Option<&str>, height: Option<&str>, declare: Declare<'_>) {
    let pixels = |text: Option<&str>| text?.trim().parse::<u32>().ok();
    if let (Some(width), Some(height)) = (pixels(width), pixels(height)) {
        declare("aspect-ratio", &format!("auto {width} / {height}"));
    }
}

fn is_embedded(tag: &str) -> bool {
    matches!(tag, "img" | "iframe" | "object" | "embed" | "video")
}

fn is_table_part(tag: &str) -> bool {
    matches!(
        tag,
        "table" | "thead" | "tbody" | "tfoot" | "tr" | "td" | "th" | "col"
    )
}

/// `align` places an image or a table itself, and the content of anything else.
fn align(tag: &str, value: &str, declare: Declare<'_>) {
    let keyword = value.to_ascii_lowercase();

    if is_embedded(tag) || tag == "table" {
        match keyword.as_str() {
            "left" | "right" => declare("float", value),
            "center" if tag == "table" => declare("margin-inline", "auto"),
            "top" | "middle" | "bottom" => declare("vertical-align", value),
            _ => {}
        }
    } else if tag == "hr" {
        match keyword.as_str() {
            "left" => declare("margin-left", "0"),
            "right" => declare("margin-right", "0"),
            _ => {}
        }
    } else if matches!(tag, "div" | "td" | "th" | "tr") && keyword != "justify" {
        // The prefixed keywords align blocks as well as text.
        declare("text-align", &format!("-webkit-{value}"));
    } else {
        declare("text-align", value);
    }
}

/// An attribute may leave out the `#` of a hexadecimal colour.
fn legacy_color(value: &str) -> String {
    if value.len() == 6 && value.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        format!("#{value}")
    } else {
        value.to_owned()
    }
}

fn legacy_font_size(value: &str) -> &'static str {
    let size = match value.parse::<i32>() {
        Ok(step) if value.starts_with(['+', '-']) => DEFAULT_FONT_SIZE.saturating_add(step),
        Ok(size) => size,
        Err(_) => DEFAULT_FONT_SIZE,
    };
    let size = size.clamp(1, FONT_SIZES.len() as i32);
    FONT_SIZES[size as usize - 1]
}

fn list_style(list_type: &str) -> Option<&'static str> {
    match list_type {
        "1" => Some("decimal"),
        "circle" => Some("circle"),
        "disc" => Some("disc"),
        "none" => Some("none"),
        "square" => Some("square"),
        "a" => Some("lower-alpha"),
        "A" => Some("upper-alpha"),
        "i" => Some("lower-roman"),
        "I" => Some("upper-roman"),
        _ => None,
    }
}
