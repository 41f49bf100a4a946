//! What the visitor has done to a document: hovered, focused, checked, scrolled or added a class.

use kurbo::Vec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::element::select;
use super::forms::Forms;
use crate::dom::{Document, NodeId};
use crate::error::Error;
use crate::options::State;

/// Finds the elements that a selector in a change stands for.
type Targets<'a> = &'a dyn Fn(&str) -> Result<Vec<NodeId>, Error>;

/// How a document differs from its markup.
#[derive(Clone, Debug, Default)]
pub(crate) struct States {
    /// With their ancestors.
    hovered: FxHashSet<NodeId>,
    focused: Option<NodeId>,
    /// What has the focus when the page is loaded, and keeps it unless another is `focused`.
    autofocused: Option<NodeId>,
    /// The controls that have been checked, in order.
    chosen: Vec<NodeId>,
    forms: Forms,
    added_classes: FxHashMap<NodeId, Vec<String>>,
    /// `None` is the viewport.
    pub scrolls: FxHashMap<Option<NodeId>, Vec2>,
}

impl States {
    /// Those of a document that nothing has been done to.
    pub(crate) fn untouched(document: &Document) -> Self {
        Self {
            forms: Forms::new(document, &[]),
            ..Self::default()
        }
    }

    pub(crate) fn new(document: &Document, changes: &[State]) -> Result<Self, Error> {
        let untouched = Self::untouched(document);
        let mut states = untouched.clone();
        for change in changes {
            states.apply(
                change,
                &|selector| targets(document, &untouched, selector),
                document,
            )?;
        }

        if !states.chosen.is_empty() {
            states.forms = Forms::new(document, &states.chosen);
        }
        Ok(states)
    }

    /// Those that its transitions start from.
    pub(super) fn before_changes(&self, document: &Document) -> Self {
        Self {
            autofocused: self.autofocused,
            ..Self::untouched(document)
        }
    }

    fn apply(
        &mut self,
        change: &State,
        targets: Targets<'_>,
        document: &Document,
    ) -> Result<(), Error> {
        match change {
            State::Hover(selector) => {
                for node in targets(selector)? {
                    self.hovered.insert(node);
                    self.hovered.extend(document.ancestors(node));
                }
            }
            State::Focus(selector) => {
                self.focused = targets(selector)?.first().copied();
            }
            State::Checked(selector) => self.chosen.extend(targets(selector)?),
            State::Class { selector, name } => {
                for node in targets(selector)? {
                    let classes = self.added_classes.entry(node).or_default();
                    classes.push(name.clone());
                }
            }
            State::Scroll { selector, x, y } => {
                self.scroll(targets, selector.as_deref(), Vec2::new(*x, *y))?;
            }
        }
        Ok(())
    }

    /// Scrolls the elements that a selector finds, or with none, the viewport.
    fn scroll(
        &mut self,
        targets: Targets<'_>,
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
        for node in targets(selector)? {
            self.scrolls.insert(Some(node), offset);
        }
        Ok(())
    }

    /// Whether selectors can tell it from no change at all.
    pub(crate) fn affect_style(&self) -> bool {
        !self.hovered.is_empty()
            || self.focused.is_some()
            || !self.chosen.is_empty()
            || !self.added_classes.is_empty()
    }

    pub(super) fn is_hovered(&self, node: NodeId) -> bool {
        self.hovered.contains(&node)
    }

    pub(super) fn focused(&self) -> Option<NodeId> {
        self.focused.or(self.autofocused)
    }

    pub(super) fn autofocus(&mut self, node: Option<NodeId>) {
        self.autofocused = node;
    }

    pub(crate) fn forms(&self) -> &Forms {
        &self.forms
    }

    pub(super) fn added_classes(&self, node: NodeId) -> &[String] {
        match self.added_classes.get(&node) {
            Some(classes) => classes,
            None => &[],
        }
    }

    pub(crate) fn is_checked(&self, _: &Document, node: NodeId) -> bool {
        self.forms.is_checked(node)
    }
}

/// The elements that a change applies to, of which there must be one. They are found in the markup
/// as it stands, so that no change depends on those before it.
fn targets(document: &Document, untouched: &States, selector: &str) -> Result<Vec<NodeId>, Error> {
    let found = select(document, untouched, selector)?;
    if found.is_empty() {
        return Err(Error::NoMatch(selector.into()));
    }
    Ok(found)
}
