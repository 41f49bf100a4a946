//! The elements and attributes of HTML and SVG that change a browser's picture, and not this one.

use multiplane_css::values::{ContainerType, TextWrapMode};

use crate::dom::{Document, Element, NodeId};
use crate::resource::Loader;
use crate::style::{MOST_PICTURE_CHILDREN, Styles};
use crate::warning::WarningKind;

const MATHML: &str = "http://www.w3.org/1998/Math/MathML";

/// The presentational attributes that are not read, each with the elements that take it.
const IGNORED_ATTRIBUTES: &[(&str, &[&str])] = &[
    ("bordercolor", &["table"]),
    ("noshade", &["hr"]),
    ("size", &["hr"]),
    ("frame", &["table"]),
    ("rules", &["table"]),
    ("link", &["body"]),
    ("marginheight", &["iframe"]),
    ("marginwidth", &["iframe"]),
];

/// SVG's presentation attributes that are not read, each with a value that changes nothing.
const IGNORED_SVG_ATTRIBUTES: &[(&str, &str)] = &[
    ("shape-rendering", "geometricPrecision"),
    ("font-size-adjust", "none"),
];

/// A piece of markup that has no effect, or not all that it should have.
struct Gap {
    /// As it would be written.
    markup: String,
    outcome: &'static str,
}

impl Gap {
    fn new(markup: &str, outcome: &'static str) -> Option<Self> {
        Some(Self {
            markup: markup.into(),
            outcome,
        })
    }
}

/// `displayed` says for each node whether it is.
pub(super) fn audit(
    styles: &Styles<'_>,
    node: NodeId,
    element: &Element,
    displayed: &[bool],
    loader: &Loader,
) {
    let parsed = &styles.document.parsed;
    let document = &parsed.document;
    let is_displayed = |node: NodeId| displayed[node.index()];

    let gap = if is_displayed(node) {
        gap_in_displayed(styles, node, element)
    } else {
        gap_in_hidden(document, node, element, is_displayed)
    };
    if let Some(Gap { markup, outcome }) = gap {
        let location = parsed.location(element);
        let message = format!("`{markup}` {outcome}");
        loader.warn_of_ignored(WarningKind::Unsupported, &location, &markup, message);
    }
}

/// Of the elements that have their effect on others.
fn gap_in_hidden(
    document: &Document,
    node: NodeId,
    element: &Element,
    is_displayed: impl Fn(NodeId) -> bool,
) -> Option<Gap> {
    match element.html_name()? {
        "meta" if is_redirect(element) => Gap::new(
            "<meta http-equiv=refresh>",
            "is not followed, and this page was drawn in place of the one that it leads to",
        ),
        "template"
            if element.attribute("shadowrootmode").is_some()
                && is_displayed(document.parent_element(node)?) =>
        {
            Gap::new(
                "<template shadowrootmode>",
                "is not supported, and its host was drawn with no shadow tree",
            )
        }
        _ => None,
    }
}

/// Whether it names another page. One with only a time loads the same page again.
fn is_redirect(meta: &Element) -> bool {
    let pragma = meta.attribute("http-equiv").unwrap_or("");
    let content = meta.attribute("content").unwrap_or("");
    pragma.eq_ignore_ascii_case("refresh") && content.contains(char::is_alphabetic)
}

fn gap_in_svg(element: &Element) -> Option<Gap> {
    for &(name, harmless) in IGNORED_SVG_ATTRIBUTES {
        if let Some(value) = element.attribute(name)
            && !matches!(value.trim(), "auto" | "inherit")
            && !value.trim().eq_ignore_ascii_case(harmless)
        {
            return Gap::new(name, "is not supported and was ignored");
        }
    }
    None
}

fn gap_in_displayed(styles: &Styles<'_>, node: NodeId, element: &Element) -> Option<Gap> {
    let document = &styles.document.parsed.document;
    let style = styles.of(node)?;

    let is_foreign_object = |node| document.svg_name(node) == Some("foreignObject");
    if style.flow.container_type != ContainerType::Normal
        && document.ancestors(node).any(is_foreign_object)
    {
        return Gap::new(
            "container-type",
            "gives no size to query inside `<foreignObject>`",
        );
    }
    let mut texts = document
        .children(node)
        .filter_map(|child| document.text(child));
    if style.text.wrap_mode == TextWrapMode::Wrap && texts.any(needs_a_dictionary) {
        return Gap::new(
            "line-break",
            "finds no words in Thai, Lao, Myanmar or Khmer text",
        );
    }
    if &**element.namespace() == MATHML && &**element.local_name() == "math" {
        return Gap::new("<math>", "is not supported, and was set as plain text");
    }

    if element.svg_name().is_some() {
        return gap_in_svg(element);
    }

    let tag = element.html_name()?;
    let has = |attribute| element.attribute(attribute).is_some();
    let is_summary = |child| document.html_name(child) == Some("summary");
    match tag {
        "rt" => {
            return Gap::new(
                "<ruby>",
                "is only approximated, and never wraps or overhangs",
            );
        }
        "picture" if has_unread_source(document, node) => {
            return Gap::new(
                "<picture>",
                "has too many children, and its last sources were ignored",
            );
        }
        "marquee" => return Gap::new("<marquee>", "is not supported, and stands still"),
        "frameset" => return Gap::new("<frameset>", "is not supported, and was left blank"),
        "video" if has("poster") && (has("controls") || has("autoplay")) => {
            return Gap::new("<video>", "is not played, and shows only its poster");
        }
        "input" if styles.document.states.forms().has_guessed_validity(node) => {
            return Gap::new(
                "pattern",
                "is not checked, and the field counts as `:valid`",
            );
        }
        "q" if style.inherited.quotes.is_none() && !is_english(document, node) => {
            return Gap::new(
                "<q>",
                "has the quotation marks of English, whatever its `lang` is",
            );
        }
        "details" if !document.children(node).any(is_summary) => {
            return Gap::new("<details>", "has no `<summary>`, and was not given one");
        }
        _ => {}
    }

    for attribute in &element.attributes {
        let name = &*attribute.name.local;
        let is_ignored = IGNORED_ATTRIBUTES
            .iter()
            .any(|(known, tags)| *known == name && tags.contains(&tag));
        if is_ignored {
            return Gap::new(
                &format!("<{tag} {name}>"),
                "is not supported and was ignored",
            );
        }
    }
    None
}

fn has_unread_source(document: &Document, picture: NodeId) -> bool {
    let mut unread = document.child_elements(picture).skip(MOST_PICTURE_CHILDREN);
    unread.any(|child| document.html_name(child) == Some("source"))
}

/// Whether it is in a script that has no spaces between its words, and may break only there.
fn needs_a_dictionary(text: &str) -> bool {
    let is_unspaced = |character| matches!(character, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}');
    !text.is_ascii() && text.contains(is_unspaced)
}

/// An element with no language counts as English.
fn is_english(document: &Document, node: NodeId) -> bool {
    let mut lineage = std::iter::once(node).chain(document.ancestors(node));
    let tag = lineage.find_map(|node| document.attribute(node, "lang"));
    let language = tag.unwrap_or("").split('-').next().unwrap_or("");
    language.is_empty() || language.eq_ignore_ascii_case("en")
}
