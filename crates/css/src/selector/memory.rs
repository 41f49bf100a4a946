//! Answers that matching has found, and would otherwise look for again.

use rustc_hash::FxHashMap;

use super::matcher::{Mode, Outcome};
use crate::Element;

/// An answer is kept only if it took at least this many steps to find. An ordinary page is then
/// matched with next to nothing kept, and a long search never goes much further than this before it
/// meets an answer.
const MIN_STEPS: usize = 16;

/// With more answers than this, about 30 MB of them, all are dropped and fewer are kept.
const MAX_ANSWERS: usize = 1 << 19;

/// Tells one element, or one part of a selector, from all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Address(usize);

impl Address {
    pub(crate) fn of<T: ?Sized>(thing: &T) -> Self {
        Self(std::ptr::from_ref(thing).addr())
    }

    pub(super) fn of_element(element: impl Element) -> Self {
        Self::of(element.identity())
    }
}

/// Something that can be asked of any element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// What the search for this combinator or pseudo-class finds, from the element on.
    Search(Address, Mode),
    /// Whether the element matches one of this list of selectors.
    List(Address, Mode),
}

pub(super) struct Answers {
    known: FxHashMap<(Question, Address), Outcome>,
    min_steps: usize,
}

impl Default for Answers {
    fn default() -> Self {
        Self {
            known: FxHashMap::default(),
            min_steps: MIN_STEPS,
        }
    }
}

impl Answers {
    pub(super) fn get(&self, question: Question, element: impl Element) -> Option<Outcome> {
        self.known
            .get(&(question, Address::of_element(element)))
            .copied()
    }

    pub(super) fn is_worth_keeping(&self, steps: usize) -> bool {
        steps >= self.min_steps
    }

    pub(super) fn keep(&mut self, question: Question, element: impl Element, outcome: Outcome) {
        // Dropping them alone would not do: a page that needs more would fill it again and again.
        if self.known.len() >= MAX_ANSWERS {
            self.known.clear();
            self.min_steps *= 2;
        }

        self.known
            .insert((question, Address::of_element(element)), outcome);
    }
}
