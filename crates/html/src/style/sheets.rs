//! Gathers a document's style sheets.

use std::sync::Arc;

use multiplane_css::values::Url;
use multiplane_css::{Environment, Location, Origin, Source, Stylist};

use super::built_in;
use crate::dom::{self, Document, Element, Parsed};
use crate::resource::{FetchError, Loader};
use crate::warning::WarningKind;

/// A stylist with the built-in sheets, the user's, and those of the document in their order.
pub(super) fn stylist(
    parsed: &Parsed,
    environment: Environment,
    user_style: Option<&str>,
    loader: &Loader,
) -> Stylist {
    let mut stylist = built_in::stylist(environment);
    let mut import = |url: &Url| load(url, loader);
    let named = |name: &str| {
        start_of(Arc::new(Source {
            name: name.into(),
            base: parsed.source.base,
        }))
    };

    if let Some(text) = user_style {
        let start = named("the user style sheet");
        stylist.add_sheet(text, &start, Origin::User, &mut import);
    }

    let mut chosen_title = default_style(&parsed.document);
    for link in &parsed.document.instructed_links {
        if is_enabled(link, &mut chosen_title)
            && let Some(url) = instructed_sheet(link, parsed, &stylist, loader)
            && let Some((text, start)) = import(&url)
        {
            stylist.add_sheet(&text, &start, Origin::Author, &mut import);
        }
    }

    for (node, element) in parsed.document.elements() {
        let name = element.html_name().or(element.svg_name());
        let is_link = name == Some("link") && links_to_a_sheet(element);
        if !(is_link || name == Some("style")) || !is_css(element, is_link) {
            continue;
        }
        if !is_enabled(element, &mut chosen_title) {
            continue;
        }

        let location = parsed.location_when_parsed(node);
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
            if let Some(parent) = parsed.document.parent_element(node) {
                stylist.set_parent_of_sheets(parsed.document.data(parent));
            }
            stylist.add_sheet(&text, &start, Origin::Author, &mut import);
        }
    }
    stylist
}

/// The sheet that an `<?xml-stylesheet?>` applies.
fn instructed_sheet(
    link: &Element,
    parsed: &Parsed,
    stylist: &Stylist,
    loader: &Loader,
) -> Option<Url> {
    let location = parsed.location(link);
    let media = link.attribute("media").unwrap_or("");
    if !stylist.matches_media(media, &location) {
        return None;
    }
    if !is_css(link, true) {
        let message = "an `<?xml-stylesheet?>` that is not CSS is not supported and was ignored";
        let kind = WarningKind::Unsupported;
        loader.warn_of_ignored(kind, &location, "xml-stylesheet", message.into());
        return None;
    }

    // A fragment names a `<style>` element, which applies anyway.
    let href = link.attribute("href")?;
    if href.starts_with('#') {
        return None;
    }
    Some(Url {
        text: href.into(),
        location,
    })
}

fn has_relation(link: &Element, wanted: &str) -> bool {
    let mut relations = link.attribute("rel").unwrap_or("").split_ascii_whitespace();
    relations.any(|relation| relation.eq_ignore_ascii_case(wanted))
}

fn links_to_a_sheet(link: &Element) -> bool {
    has_relation(link, "stylesheet") && link.attribute("disabled").is_none()
}

/// A link's type may have parameters, and that of `<style>` may not.
fn is_css(element: &Element, is_link: bool) -> bool {
    let mut media_type = element.attribute("type").unwrap_or("");
    if is_link {
        media_type = media_type.split(';').next().unwrap_or("").trim();
    }
    media_type.is_empty() || media_type.eq_ignore_ascii_case("text/css")
}

/// The title that `<meta http-equiv=default-style>` chooses.
fn default_style(document: &Document) -> Option<&str> {
    for (_, element) in document.elements() {
        if element.html_name() == Some("meta")
            && let Some(pragma) = element.attribute("http-equiv")
            && pragma.eq_ignore_ascii_case("default-style")
        {
            return element
                .attribute("content")
                .filter(|title| !title.is_empty());
        }
    }
    None
}

/// Sheets with titles are alternatives, and the first that is not marked as one chooses the title
/// that applies (CSSOM §6.2).
fn is_enabled<'a>(sheet: &'a Element, chosen_title: &mut Option<&'a str>) -> bool {
    let is_alternate = has_relation(sheet, "alternate");
    let Some(title) = sheet.attribute("title").filter(|title| !title.is_empty()) else {
        return !is_alternate;
    };

    if !is_alternate {
        chosen_title.get_or_insert(title);
    }
    *chosen_title == Some(title)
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
    if loader.is_sealed(&url.location.source) {
        loader.seal(&source);
    }
    Some((text, start_of(source)))
}

pub(super) fn start_of(source: Arc<Source>) -> Location {
    Location {
        source,
        line: 1,
        column: Some(1),
    }
}
