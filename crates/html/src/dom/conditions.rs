//! SVG's conditional attributes, which `<switch>` chooses by (SVG 2 §5.7).

use super::Element;

/// The reader's language. It is fixed, so that a picture is the same on every machine.
const LANGUAGE: &str = "en";

/// What a `<foreignObject>` can hold.
const XHTML: &str = "http://www.w3.org/1999/xhtml";

impl Element {
    /// Whether it may be rendered. `requiredFeatures` always holds, as it does in browsers.
    pub(crate) fn passes_conditions(&self) -> bool {
        if let Some(list) = self.attribute("requiredExtensions") {
            let mut extensions = list.split_ascii_whitespace();
            if list.trim().is_empty() || extensions.any(|extension| extension != XHTML) {
                return false;
            }
        }

        match self.attribute("systemLanguage") {
            Some(list) => list.split(',').any(is_readers_language),
            None => true,
        }
    }
}

fn is_readers_language(tag: &str) -> bool {
    let primary = tag.trim().split('-').next().unwrap_or("");
    primary.eq_ignore_ascii_case(LANGUAGE)
}
