//! Gathers a document's style sheets.

use std::sync::Arc;

use multiplane_css::values::Url;
use multiplane_css::{Environment, Location, Origin, Source, Stylist};

use crate::dom::{self, Element};
use crate::limits::source_length;
use crate::resource::{FetchError, Loader, Parsed};

const QUIRKS: &str = "table { font-size: initial; font-weight: initial; font-style: initial; line-height: initial; text-align: initial; white-space: initial } form { margin-bottom: 1em }";

impl Parsed {
    pub(crate) fn location(&self, element: &Element) -> Location {
        Location {
            source: self.source.clone(),
            line: element.line,
            column: None,
        }
    }
}

pub(super) fn stylist(
    parsed: &Parsed,
    environment: Environment,
    user_style: Option<&str>,
    loader: &Loader,
) -> Stylist {
    let start = |name: &str| Location {
        source: Arc::new(Source {
            name: name.into(),
            base: parsed.source.base,
        }),
        line: 1,
        column: Some(1),
    };
    let mut import = |url: &Url| {
        let address = loader.resolve(&url.text, &url.location.source);
        let fetched = if loader.style_sheets.spend(1) {
            loader.fetch(&address)
        } else {
            Err(FetchError::Limit("style sheets"))
        };
        let (bytes, _) = loader.expect(fetched, "style sheet", &url.text, &url.location)?;
        let text = dom::decode_text(&bytes);
        loader
            .source_bytes
            .spend(source_length(&text))
            .then_some(())?;
        Some((
            text,
            Location {
                source: loader.source(&address, &url.location.source.name),
                line: 1,
                column: Some(1),
            },
        ))
    };
    let mut stylist = Stylist::new(environment);
    let built_in = start("the default style sheet");
    stylist.add_sheet(
        include_str!("default.css"),
        &built_in,
        Origin::UserAgent,
        &mut import,
    );
    if environment.quirks {
        stylist.add_sheet(QUIRKS, &built_in, Origin::UserAgent, &mut import);
    }
    if let Some(text) = user_style {
        stylist.add_sheet(
            text,
            &start("the user style sheet"),
            Origin::User,
            &mut import,
        );
    }
    for (node, element) in parsed.document.elements() {
        let name = element.html_name().or(element.svg_name());
        let has_relation = |wanted| {
            element
                .attribute("rel")
                .unwrap_or("")
                .split_ascii_whitespace()
                .any(|relation| relation.eq_ignore_ascii_case(wanted))
        };
        let is_linked = name == Some("link")
            && has_relation("stylesheet")
            && !has_relation("alternate")
            && element.attribute("disabled").is_none();
        if !(is_linked || name == Some("style")) {
            continue;
        }
        let location = parsed.location(element);
        let is_css = element
            .attribute("type")
            .is_none_or(|kind| kind.is_empty() || kind.eq_ignore_ascii_case("text/css"));
        if !is_css || !stylist.matches_media(element.attribute("media").unwrap_or(""), &location) {
            continue;
        }
        let sheet = match element
            .attribute("href")
            .filter(|href| !href.trim().is_empty())
        {
            Some(href) if is_linked => import(&Url {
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
