//! Elements as selectors see them.

use std::fmt;

use multiplane_css::{MatchCache, Selectors, State};

use super::{CopyRoot, Key, States};
use crate::dom::{Document, NodeId, Syntax};
use crate::error::Error;

/// The elements that a selector finds, in tree order.
pub(crate) fn select(
    document: &Document,
    states: &States,
    selector: &str,
) -> Result<Vec<NodeId>, Error> {
    let selectors = parse(selector)?;

    let mut cache = MatchCache::default();
    let mut found = Vec::new();
    for (node, _) in document.elements() {
        let element = ElementRef {
            document,
            states,
            node,
            copy_root: None,
        };
        if selectors.matches(element, &mut cache) {
            found.push(node);
        }
    }
    Ok(found)
}

/// The places among `keys` of the elements and pseudo-elements that a selector finds.
pub(crate) fn select_among(
    keys: impl Iterator<Item = Key>,
    document: &Document,
    states: &States,
    selector: &str,
) -> Result<Vec<usize>, Error> {
    let selectors = parse(selector)?;

    let mut cache = MatchCache::default();
    let mut found = Vec::new();
    for (index, Key { node, pseudo }) in keys.enumerate() {
        let element = ElementRef {
            document,
            states,
            node,
            copy_root: None,
        };
        if selectors.matches_exactly(element, pseudo, &mut cache) {
            found.push(index);
        }
    }
    Ok(found)
}

fn parse(selector: &str) -> Result<Selectors, Error> {
    Selectors::parse(selector).ok_or_else(|| Error::InvalidSelector(selector.into()))
}

/// An element, with what the visitor has done to its document.
#[derive(Clone, Copy)]
pub(crate) struct ElementRef<'a> {
    pub document: &'a Document,
    pub states: &'a States,
    pub node: NodeId,
    /// Where its tree ends, if it is seen as part of a copy.
    pub copy_root: Option<CopyRoot>,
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

    fn is_copy_root(&self) -> bool {
        matches!(self.copy_root, Some(root) if root.node == self.node)
    }

    /// The nearest sibling that is an element, in the direction of `step`.
    fn sibling(&self, step: impl Fn(&Document, NodeId) -> Option<NodeId>) -> Option<Self> {
        if self.is_copy_root() {
            return None;
        }
        let mut node = step(self.document, self.node)?;
        while self.document.element(node).is_none() {
            node = step(self.document, node)?;
        }
        Some(self.at(node))
    }

    fn has_attribute(&self, name: &str) -> bool {
        self.document.attribute(self.node, name).is_some()
    }

    /// A link to the page itself leads to what has been visited. It stays a `:link` too, since only
    /// colours may depend on that.
    fn is_visited(&self) -> bool {
        self.is_link() && self.document.attribute(self.node, "href") == Some("")
    }

    /// With no script, no custom element is.
    fn is_defined(&self) -> bool {
        !matches!(self.document.html_name(self.node), Some(name) if name.contains('-'))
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
        if self.is_copy_root() {
            return None;
        }
        let parent = self.document.parent_element(self.node)?;
        Some(self.at(parent))
    }

    fn is_root(&self) -> bool {
        self.copy_root.is_none() && self.parent().is_none()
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

    fn attributes(&self) -> Option<impl Iterator<Item = (&str, &str)>> {
        let attributes = self.document.element(self.node)?.attributes.iter();
        Some(attributes.map(|attribute| (&*attribute.name.local, attribute.value.as_str())))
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

            State::Link => self.is_link(),
            State::Visited => self.is_visited(),
            State::Target => match self.copy_root {
                Some(root) if root.is_target => root.node == self.node,
                _ => self.document.target() == Some(self.node),
            },
            State::Open => self.has_attribute("open"),
            State::Defined => self.is_defined(),
            _ => self
                .states
                .forms()
                .has_state(self.document, self.node, state),
        }
    }
}
