//! The style stage: from a document to its computed values at a time.
//!
//! What does not depend on time is done once, in a [`StyledDocument`]: the style sheets are
//! gathered and matched, the fonts are loaded, and the transitions that the states start are found.
//! [`Styles`] are then computed from it for any instant.

mod cascade;
mod computed;
mod document;
mod element;
mod hints;
mod sheets;
mod smil;
mod states;
mod used;

use multiplane_css::PseudoElement;

pub(crate) use computed::Styles;
pub(crate) use document::{Conditions, StyledDocument};
pub(crate) use element::select;
pub(crate) use states::States;
pub(crate) use used::{faded, used_color, used_fill_rule};

use crate::dom::NodeId;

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
}
