//! Gathers a document's style sheets.

use std::sync::Arc;

use multiplane_css::values::Url;
use multiplane_css::{Environment, Location, Origin, Source, Stylist};

use crate::dom::{self, Element, Parsed};
use crate::resource::{FetchError, Loader};

const DEFAULT: &str = include_str!("default.css");

/// What quirks mode adds to the default style sheet.
const QUIRKS: &str = "
    table {
        font-size: initial;
        font-weight: initial;
        font-style: initial;
        line-height: initial;
        text-align: initial;
        white-space: initial;
    }
    form { margin-bottom: 1em }
";

/// A stylist with the built-in sheets, the user's, and those of the document in their order.
pub(super) fn stylist(
    parsed: &Parsed,
    environment: Environment,
    user_style: Option<&str>,
    loader: &Loader,
) -> Stylist {
    let mut stylist = Stylist::new(environment);
    let mut import = |url: &Url| load(url, loader);
    let named = |name: &str| {
        start_of(Arc::new(Source {
            name: name.into(),
            base: parsed.source.base,
        }))
    };

    let built_in = named("the default style sheet");
    stylist.add_sheet(DEFAULT, &built_in, Origin::UserAgent, &mut import);
    if environment.quirks {
        stylist.add_sheet(QUIRKS, &built_in, Origin::UserAgent, &mut import);
    }
    if let Some(text) = user_style {
        let start = named("the user style sheet");
        stylist.add_sheet(text, &start, Origin::User, &mut import);
    }

    for (node, element) in parsed.document.elements() {
        let name = element.html_name().or(element.svg_name());
        let is_link = name == Some("link") && links_to_a_sheet(element);
        if !(is_link || name == Some("style")) || !is_css(element) {
            continue;
        }
        let location = parsed.location(element);
        let media = element.attribute("media").unwrap_or("");
        if !stylist.matches_media(media, &location) {
            continue;
        }

        let sheet = match element.attribute("href") {
            Some(href) if is_link && !href.trim().is_empty() => import(&Url {
                text: href.into(),
                location,
            }),
            _ => Some((parsed.document.text_content(node), location)),
        };
        if let Some((text, start)) = sheet {
            stylist.add_sheet(&text, &start, Origin::Author, &mut import);
        }
    }
    stylist
}

fn links_to_a_sheet(link: &Element) -> bool {
    let relations = link.attribute("rel").unwrap_or("");
    let has_relation = |wanted| {
        let mut relations = relations.split_ascii_whitespace();
        relations.any(|relation| relation.eq_ignore_ascii_case(wanted))
    };
    has_relation("stylesheet") && !has_relation("alternate") && link.attribute("disabled").is_none()
}

fn is_css(element: &Element) -> bool {
    let media_type = element.attribute("type").unwrap_or("");
    media_type.is_empty() || media_type.eq_ignore_ascii_case("text/css")
}

/// The text of a linked or imported sheet, and where it starts.
fn load(url: &Url, loader: &Loader) -> Option<(String, Location)> {
    let address = loader.resolve(&url.text, &url.location.source);
    let fetched = if loader.styling.style_sheets.spend(1) {
        loader.fetch_and_keep(&address)
    } else {
        Err(FetchError::Limit("style sheets"))
    };
    let bytes = loader.expect(fetched, "style sheet", &url.text, &url.location)?;

    let text = dom::decode_text(&bytes);
    if !loader.count_sheet(&text) {
        return None;
    }
    let source = loader.sheet_source(&address, &url.location.source.name);
    Some((text, start_of(source)))
}

fn start_of(source: Arc<Source>) -> Location {
    Location {
        source,
        line: 1,
        column: Some(1),
    }
}
