//! Elements as selectors see them, with what the visitor has done to them.

use multiplane_css::{MatchCache, Selectors, State};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::dom::{Document, NodeId, Syntax};
use crate::error::Error;
use crate::options::State as Change;

/// How a document differs from its markup.
#[derive(Clone, Debug, Default)]
pub(crate) struct States {
    hovered: FxHashSet<NodeId>,
    focused: Option<NodeId>,
    checked: FxHashMap<NodeId, bool>,
    classes: FxHashMap<NodeId, Vec<String>>,
    /// `None` is the viewport.
    pub scrolls: FxHashMap<Option<NodeId>, kurbo::Vec2>,
}

/// The elements that a selector finds, in tree order.
pub(crate) fn select(
    document: &Document,
    states: &States,
    selector: &str,
) -> Result<Vec<NodeId>, Error> {
    let (selectors, mut cache) = (
        Selectors::parse(selector).ok_or_else(|| Error::InvalidSelector(selector.into()))?,
        MatchCache::default(),
    );
    Ok(document
        .elements()
        .map(|entry| entry.0)
        .filter(|&node| {
            selectors.matches(
                ElementRef {
                    document,
                    states,
                    node,
                },
                &mut cache,
            )
        })
        .collect())
}

impl States {
    pub(crate) fn new(document: &Document, changes: &[Change]) -> Result<Self, Error> {
        let mut states = Self::default();
        let find = |selector: &str| {
            Some(select(document, &Self::default(), selector)?)
                .filter(|found| !found.is_empty())
                .ok_or_else(|| Error::NoMatch(selector.into()))
        };
        for change in changes {
            match change {
                Change::Hover(selector) => states.hovered.extend(
                    find(selector)?
                        .into_iter()
                        .flat_map(|node| document.ancestors(node).chain([node])),
                ),
                Change::Focus(selector) => states.focused = Some(find(selector)?[0]),
                Change::Checked(selector) => find(selector)?
                    .into_iter()
                    .for_each(|node| states.check(document, node)),
                Change::Class { selector, name } => find(selector)?
                    .into_iter()
                    .for_each(|node| states.classes.entry(node).or_default().push(name.clone())),
                &Change::Scroll { x, y, .. } if !(x + y).is_finite() => {
                    return Err(Error::OutOfRange {
                        name: "a scroll offset",
                        expected: "finite",
                        value: x + y,
                    });
                }
                Change::Scroll {
                    selector: None,
                    x,
                    y,
                } => _ = states.scrolls.insert(None, (*x, *y).into()),
                Change::Scroll {
                    selector: Some(selector),
                    x,
                    y,
                } => states.scrolls.extend(
                    find(selector)?
                        .into_iter()
                        .map(|node| (Some(node), (*x, *y).into())),
                ),
            }
        }
        Ok(states)
    }

    /// Whether selectors can tell it from no change at all.
    pub(crate) fn affect_style(&self) -> bool {
        !(self.hovered.is_empty()
            && self.focused.is_none()
            && self.checked.is_empty()
            && self.classes.is_empty())
    }

    fn check(&mut self, document: &Document, node: NodeId) {
        let group = |node| {
            document.attribute(node, "name").filter(|_| {
                document
                    .attribute(node, "type")
                    .is_some_and(|kind| kind.eq_ignore_ascii_case("radio"))
            })
        };
        if let Some(name) = group(node) {
            self.checked.extend(
                document
                    .elements()
                    .filter(|entry| group(entry.0) == Some(name))
                    .map(|entry| (entry.0, false)),
            );
        }
        self.checked.insert(node, true);
    }

    pub(crate) fn is_checked(&self, document: &Document, node: NodeId) -> bool {
        let attribute = if document.html_name(node) == Some("option") {
            "selected"
        } else {
            "checked"
        };
        self.checked
            .get(&node)
            .copied()
            .unwrap_or_else(|| document.attribute(node, attribute).is_some())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ElementRef<'a> {
    pub document: &'a Document,
    pub states: &'a States,
    pub node: NodeId,
}

impl std::fmt::Debug for ElementRef<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.node.fmt(formatter)
    }
}

impl ElementRef<'_> {
    fn first(&self, mut nodes: impl Iterator<Item = NodeId>) -> Option<Self> {
        nodes
            .find(|&node| self.document.element(node).is_some())
            .map(|node| Self { node, ..*self })
    }
}

impl multiplane_css::Element for ElementRef<'_> {
    fn identity(&self) -> &impl Sized {
        self.document.data(self.node)
    }

    fn parent(&self) -> Option<Self> {
        self.first(self.document.parent(self.node).into_iter())
    }

    fn previous_sibling(&self) -> Option<Self> {
        self.first(
            std::iter::successors(Some(self.node), |&node| {
                self.document.previous_sibling(node)
            })
            .skip(1),
        )
    }

    fn next_sibling(&self) -> Option<Self> {
        self.first(
            std::iter::successors(Some(self.node), |&node| self.document.next_sibling(node))
                .skip(1),
        )
    }

    fn first_child(&self) -> Option<Self> {
        self.first(self.document.children(self.node))
    }

    fn local_name(&self) -> &str {
        self.document
            .element(self.node)
            .map_or("", |element| element.local_name())
    }

    fn namespace(&self) -> &str {
        self.document
            .element(self.node)
            .map_or("", |element| element.namespace())
    }

    fn is_html(&self) -> bool {
        self.document.syntax == Syntax::Html && self.document.html_name(self.node).is_some()
    }

    fn attribute(&self, namespace: Option<&str>, name: &str) -> Option<&str> {
        let mut attributes = self.document.element(self.node)?.attributes.iter();
        attributes
            .find(|own| {
                &*own.name.local == name && namespace.is_none_or(|url| &*own.name.ns == url)
            })
            .map(|own| own.value.as_str())
    }

    fn classes(&self) -> impl Iterator<Item = &str> {
        let added = self
            .states
            .classes
            .get(&self.node)
            .into_iter()
            .flatten()
            .map(String::as_str);
        self.document
            .attribute(self.node, "class")
            .unwrap_or("")
            .split_ascii_whitespace()
            .chain(added)
    }

    fn is_empty(&self) -> bool {
        self.document.first_child(self.node).is_none()
    }

    fn has_state(&self, state: State) -> bool {
        let Self {
            document,
            states,
            node,
        } = *self;
        let has = |name| document.attribute(node, name).is_some();
        let is_control = matches!(
            document.html_name(node),
            Some("input" | "button" | "select" | "textarea" | "option" | "fieldset")
        );
        let is_field = matches!(document.html_name(node), Some("input" | "textarea"));
        let is_blank = || {
            document.attribute(node, "value").is_none_or(str::is_empty)
                && self.is_empty()
                && !states.is_checked(document, node)
        };
        match state {
            State::Hover => states.hovered.contains(&node),
            State::Focus => states.focused == Some(node),
            State::FocusWithin => states
                .focused
                .is_some_and(|focused| document.contains(node, focused)),
            State::Checked => is_control && states.is_checked(document, node),
            State::Disabled | State::Enabled => {
                is_control && has("disabled") == (state == State::Disabled)
            }
            State::Required | State::Optional => {
                is_control && has("required") == (state == State::Required)
            }
            State::Invalid | State::Valid => {
                is_control && (has("required") && is_blank()) == (state == State::Invalid)
            }
            State::ReadWrite | State::ReadOnly => {
                (is_field && !has("readonly") && !has("disabled")) == (state == State::ReadWrite)
            }
            State::Link => {
                self.local_name() == "a"
                    && document
                        .element(node)
                        .is_some_and(|element| element.href().is_some())
            }
            State::PlaceholderShown => is_field && has("placeholder") && is_blank(),
            State::Target => document.target() == Some(node),
            State::Open => has("open"),
            State::Defined => true,
            _ => false,
        }
    }
}
