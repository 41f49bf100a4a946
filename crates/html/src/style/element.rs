//! Elements as selectors see them.

use std::fmt;

use multiplane_css::{MatchCache, Selectors, State};

use super::States;
use crate::dom::{Document, NodeId, Syntax};
use crate::error::Error;

/// The elements that a selector finds, in tree order.
pub(crate) fn select(
    document: &Document,
    states: &States,
    selector: &str,
) -> Result<Vec<NodeId>, Error> {
    let Some(selectors) = Selectors::parse(selector) else {
        return Err(Error::InvalidSelector(selector.into()));
    };

    let mut cache = MatchCache::default();
    let mut found = Vec::new();
    for (node, _) in document.elements() {
        let element = ElementRef {
            document,
            states,
            node,
        };
        if selectors.matches(element, &mut cache) {
            found.push(node);
        }
    }
    Ok(found)
}

/// An element, with what the visitor has done to its document.
#[derive(Clone, Copy)]
pub(crate) struct ElementRef<'a> {
    pub document: &'a Document,
    pub states: &'a States,
    pub node: NodeId,
}

impl fmt::Debug for ElementRef<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node.fmt(formatter)
    }
}

impl ElementRef<'_> {
    /// Another element of the same document.
    fn at(&self, node: NodeId) -> Self {
        Self { node, ..*self }
    }

    /// The nearest sibling that is an element, in the direction of `step`.
    fn sibling(&self, step: impl Fn(&Document, NodeId) -> Option<NodeId>) -> Option<Self> {
        let mut node = step(self.document, self.node)?;
        while self.document.element(node).is_none() {
            node = step(self.document, node)?;
        }
        Some(self.at(node))
    }

    fn has_attribute(&self, name: &str) -> bool {
        self.document.attribute(self.node, name).is_some()
    }

    fn is_control(&self) -> bool {
        matches!(
            self.document.html_name(self.node),
            Some("input" | "button" | "select" | "textarea" | "option" | "fieldset")
        )
    }

    fn is_field(&self) -> bool {
        let name = self.document.html_name(self.node);
        matches!(name, Some("input" | "textarea"))
    }

    fn is_editable(&self) -> bool {
        self.is_field() && !self.has_attribute("readonly") && !self.has_attribute("disabled")
    }

    fn is_checked(&self) -> bool {
        self.states.is_checked(self.document, self.node)
    }

    /// Whether a control has no value, no content and no check.
    fn is_blank(&self) -> bool {
        let value = self.document.attribute(self.node, "value").unwrap_or("");
        value.is_empty() && self.document.first_child(self.node).is_none() && !self.is_checked()
    }

    /// The one constraint of a form that is validated.
    fn is_value_missing(&self) -> bool {
        self.has_attribute("required") && self.is_blank()
    }

    fn is_link(&self) -> bool {
        match self.document.element(self.node) {
            Some(element) => &**element.local_name() == "a" && element.href().is_some(),
            None => false,
        }
    }
}

impl multiplane_css::Element for ElementRef<'_> {
    fn identity(&self) -> &impl Sized {
        self.document.data(self.node)
    }

    fn parent(&self) -> Option<Self> {
        let parent = self.document.parent_element(self.node)?;
        Some(self.at(parent))
    }

    fn previous_sibling(&self) -> Option<Self> {
        self.sibling(Document::previous_sibling)
    }

    fn next_sibling(&self) -> Option<Self> {
        self.sibling(Document::next_sibling)
    }

    fn first_child(&self) -> Option<Self> {
        let child = self.document.child_elements(self.node).next()?;
        Some(self.at(child))
    }

    fn local_name(&self) -> &str {
        match self.document.element(self.node) {
            Some(element) => element.local_name(),
            None => "",
        }
    }

    fn namespace(&self) -> &str {
        match self.document.element(self.node) {
            Some(element) => element.namespace(),
            None => "",
        }
    }

    fn is_html(&self) -> bool {
        self.document.syntax == Syntax::Html && self.document.html_name(self.node).is_some()
    }

    fn attribute(&self, namespace: Option<&str>, name: &str) -> Option<&str> {
        for attribute in &self.document.element(self.node)?.attributes {
            if &*attribute.name.local != name {
                continue;
            }
            if namespace.is_none() || namespace == Some(&*attribute.name.ns) {
                return Some(attribute.value.as_str());
            }
        }
        None
    }

    fn classes(&self) -> impl Iterator<Item = &str> {
        let stated = self.document.attribute(self.node, "class").unwrap_or("");
        let added = self.states.added_classes(self.node);
        stated
            .split_ascii_whitespace()
            .chain(added.iter().map(String::as_str))
    }

    fn is_empty(&self) -> bool {
        self.document.first_child(self.node).is_none()
    }

    fn has_state(&self, state: State) -> bool {
        match state {
            State::Hover => self.states.is_hovered(self.node),
            State::Focus => self.states.focused() == Some(self.node),
            State::FocusWithin => match self.states.focused() {
                Some(focused) => self.document.contains(self.node, focused),
                None => false,
            },

            State::Checked => self.is_control() && self.is_checked(),
            State::Disabled => self.is_control() && self.has_attribute("disabled"),
            State::Enabled => self.is_control() && !self.has_attribute("disabled"),
            State::Required => self.is_control() && self.has_attribute("required"),
            State::Optional => self.is_control() && !self.has_attribute("required"),
            State::Invalid => self.is_control() && self.is_value_missing(),
            State::Valid => self.is_control() && !self.is_value_missing(),
            State::ReadWrite => self.is_editable(),
            State::ReadOnly => !self.is_editable(),
            State::PlaceholderShown => {
                self.is_field() && self.has_attribute("placeholder") && self.is_blank()
            }

            State::Link => self.is_link(),
            State::Target => self.document.target() == Some(self.node),
            State::Open => self.has_attribute("open"),
            State::Defined => true,
            _ => false,
        }
    }
}
