//! The ways in which an element runs script.

use super::Element;
use crate::resource::is_javascript;

impl Element {
    /// Whether a browser would run script for it: as a `<script>`, from an event handler, or as a
    /// frame with a `javascript:` URL.
    pub(super) fn has_script(&self) -> bool {
        self.is_script_element() || self.has_event_handler() || self.is_javascript_frame()
    }

    fn is_script_element(&self) -> bool {
        if &*self.name.local != "script" {
            return false;
        }

        // Any other type marks a block of data, such as JSON or a template.
        let kind = self
            .attribute("type")
            .unwrap_or("")
            .trim()
            .to_ascii_lowercase();
        kind.is_empty() || kind == "module" || kind.contains("script")
    }

    /// Every `on…` attribute counts, because browsers add events faster than a list could follow.
    fn has_event_handler(&self) -> bool {
        for attribute in &self.attributes {
            if let Some(event) = attribute.name.local.strip_prefix("on")
                && attribute.name.ns.is_empty()
                && !event.is_empty()
                && !attribute.value.trim().is_empty()
            {
                return true;
            }
        }
        false
    }

    fn is_javascript_frame(&self) -> bool {
        let url = match self.html_name() {
            Some("iframe" | "frame" | "embed") => self.attribute("src"),
            Some("object") => self.attribute("data"),
            _ => None,
        };
        is_javascript(url.unwrap_or(""))
    }
}

#[cfg(test)]
mod tests {
    use crate::dom::{Syntax, TreeLimits, parse};

    fn has_script(html: &str) -> bool {
        let limits = TreeLimits {
            depth: 10,
            elements: 100,
        };
        let document = parse(html, Syntax::Html, limits).unwrap();
        document.elements().any(|(_, element)| element.has_script())
    }

    #[test]
    fn script_is_found_in_each_of_its_forms() {
        for html in [
            "<script src=a.js></script>",
            "<script type=' Module '></script>",
            "<script type=text/javascript1.5></script>",
            "<svg><script/></svg>",
            "<body ONLOAD=go()>",
            "<p onanimationend=go()>",
            "<svg><set onbegin=go() /></svg>",
            "<iframe src=' Java\nScript:go()'></iframe>",
            "<object data=javascript:go()></object>",
        ] {
            assert!(has_script(html), "{html}");
        }
    }

    #[test]
    fn what_cannot_run_by_itself_is_not_script() {
        for html in [
            "<script type=application/ld+json></script>",
            "<template><script></script></template>",
            "<a href=javascript:void(0)>",
            "<my-switch on=yes once data-onload=go()>",
            "<iframe src=javascript.html></iframe>",
        ] {
            assert!(!has_script(html), "{html}");
        }
    }
}
