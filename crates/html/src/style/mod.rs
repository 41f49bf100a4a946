//! The style stage: from a document to its computed values at a time.
//!
//! What does not depend on time is done once, in a [`StyledDocument`]: the style sheets are
//! gathered and matched, the fonts are loaded, and the transitions that the states start are found.
//! [`Styles`] are then computed from it for any instant.

mod built_in;
mod cascade;
mod computed;
mod controls;
mod copies;
mod document;
mod element;
mod forms;
mod hints;
mod margin_quirks;
mod restyle;
mod sheets;
mod smil;
mod sources;
mod states;
mod used;

use multiplane_css::PseudoElement;

pub(crate) use cascade::warn_of_diagnostics;
pub(crate) use computed::{ContainerSizes, KeptStyles, PastStyles, Styles};
pub(crate) use controls::{Control, DateKind};
pub(crate) use copies::CopyRoot;
pub(crate) use document::{Conditions, StyledDocument};
pub(crate) use element::{select, select_among};
pub(crate) use restyle::{Changes, Restyled};
pub(crate) use smil::MotionPath;
pub(crate) use sources::MOST_PICTURE_CHILDREN;
pub(crate) use states::States;
pub(crate) use used::{faded, used_color, used_fill_rule};

use crate::dom::{Document, NodeId};

/// An element, or one of its pseudo-elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub node: NodeId,
    pub pseudo: Option<PseudoElement>,
}

impl Key {
    pub(crate) fn element(node: NodeId) -> Self {
        Self { node, pseudo: None }
    }

    pub(crate) fn pseudo_element(node: NodeId, pseudo: PseudoElement) -> Self {
        Self {
            node,
            pseudo: Some(pseudo),
        }
    }

    /// What it inherits from.
    fn parent(self, document: &Document) -> Option<Self> {
        if let Some(pseudo) = self.pseudo {
            return Some(Self {
                node: self.node,
                pseudo: controls::holder(pseudo),
            });
        }
        let parent = document.parent_element(self.node)?;
        Some(Self::of_slot(document, parent, self.node))
    }

    /// What a child of an element lies in and inherits from. That is the element itself, except
    /// that `::details-content` holds all of a `<details>` but its summary, and a select's options
    /// lie in its content.
    pub(crate) fn of_slot(document: &Document, parent: NodeId, child: NodeId) -> Self {
        match document.html_name(parent) {
            Some("details") if !document.is_first_named(child, "summary") => {
                Self::pseudo_element(parent, PseudoElement::DetailsContent)
            }
            Some("select") => Self::pseudo_element(parent, PseudoElement::ControlContent),
            _ => Self::element(parent),
        }
    }
}
