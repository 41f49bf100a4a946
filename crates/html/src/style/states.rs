//! What the visitor has done to a document: hovered, focused, checked, scrolled or added a class.

use kurbo::Vec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::element::select;
use crate::dom::{Document, NodeId};
use crate::error::Error;
use crate::options::State;

/// How a document differs from its markup.
#[derive(Clone, Debug, Default)]
pub(crate) struct States {
    /// With their ancestors.
    hovered: FxHashSet<NodeId>,
    focused: Option<NodeId>,
    /// It overrides the `checked` and `selected` attributes.
    checked: FxHashMap<NodeId, bool>,
    added_classes: FxHashMap<NodeId, Vec<String>>,
    /// `None` is the viewport.
    pub scrolls: FxHashMap<Option<NodeId>, Vec2>,
}

impl States {
    pub(crate) fn new(document: &Document, changes: &[State]) -> Result<Self, Error> {
        let mut states = Self::default();
        for change in changes {
            states.apply(document, change)?;
        }
        Ok(states)
    }

    fn apply(&mut self, document: &Document, change: &State) -> Result<(), Error> {
        match change {
            State::Hover(selector) => {
                for node in targets(document, selector)? {
                    self.hovered.insert(node);
                    self.hovered.extend(document.ancestors(node));
                }
            }
            State::Focus(selector) => {
                self.focused = targets(document, selector)?.first().copied();
            }
            State::Checked(selector) => {
                for node in targets(document, selector)? {
                    self.check(document, node);
                }
            }
            State::Class { selector, name } => {
                for node in targets(document, selector)? {
                    let classes = self.added_classes.entry(node).or_default();
                    classes.push(name.clone());
                }
            }
            State::Scroll { selector, x, y } => {
                self.scroll(document, selector.as_deref(), Vec2::new(*x, *y))?;
            }
        }
        Ok(())
    }

    /// Checks an element. If it is a radio button, that unchecks the rest of its group.
    fn check(&mut self, document: &Document, node: NodeId) {
        if let Some(group) = radio_group(document, node) {
            for (other, _) in document.elements() {
                if radio_group(document, other) == Some(group) {
                    self.checked.insert(other, false);
                }
            }
        }
        self.checked.insert(node, true);
    }

    /// Scrolls the elements that a selector finds, or with none, the viewport.
    fn scroll(
        &mut self,
        document: &Document,
        selector: Option<&str>,
        offset: Vec2,
    ) -> Result<(), Error> {
        // The sum is not finite if either part is not.
        let sum = offset.x + offset.y;
        if !sum.is_finite() {
            return Err(Error::OutOfRange {
                name: "a scroll offset",
                expected: "finite",
                value: sum,
            });
        }

        let Some(selector) = selector else {
            self.scrolls.insert(None, offset);
            return Ok(());
        };
        for node in targets(document, selector)? {
            self.scrolls.insert(Some(node), offset);
        }
        Ok(())
    }

    /// Whether selectors can tell it from no change at all.
    pub(crate) fn affect_style(&self) -> bool {
        !self.hovered.is_empty()
            || self.focused.is_some()
            || !self.checked.is_empty()
            || !self.added_classes.is_empty()
    }

    pub(super) fn is_hovered(&self, node: NodeId) -> bool {
        self.hovered.contains(&node)
    }

    pub(super) fn focused(&self) -> Option<NodeId> {
        self.focused
    }

    pub(super) fn added_classes(&self, node: NodeId) -> &[String] {
        match self.added_classes.get(&node) {
            Some(classes) => classes,
            None => &[],
        }
    }

    pub(crate) fn is_checked(&self, document: &Document, node: NodeId) -> bool {
        if let Some(&is_checked) = self.checked.get(&node) {
            return is_checked;
        }
        let attribute = match document.html_name(node) {
            Some("option") => "selected",
            _ => "checked",
        };
        document.attribute(node, attribute).is_some()
    }
}

/// The elements that a change applies to, of which there must be one. They are found in the markup
/// as it stands, so that no change depends on those before it.
fn targets(document: &Document, selector: &str) -> Result<Vec<NodeId>, Error> {
    let found = select(document, &States::default(), selector)?;
    if found.is_empty() {
        return Err(Error::NoMatch(selector.into()));
    }
    Ok(found)
}

/// The name of an element's group, if it is a radio button in one.
fn radio_group(document: &Document, node: NodeId) -> Option<&str> {
    let input_type = document.attribute(node, "type")?;
    if !input_type.eq_ignore_ascii_case("radio") {
        return None;
    }
    document.attribute(node, "name")
}
