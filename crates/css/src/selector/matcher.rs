//! Matches selectors, in time that grows in proportion to the page.
//!
//! A selector is matched from right to left, and the argument of `:has()` from left to right. Most
//! combinators then start a search along a line of elements: for an ancestor, an earlier sibling, a
//! later one or a child. Searches from neighbouring elements run along the same line, so that a
//! list of n items would take n²/2 steps for `.open ~ li`.
//!
//! But a search ends in the same way from every element that it passes. So a long one leaves its
//! outcome at every so many of them, and the next stops at the first of those that it meets:
//!
//! ```text
//! li  li  li  li  li  li  li  li  li  li  li
//!             ●               ●   ◀────────┘      ● no `.open` from here back
//! ```
//!
//! Servo's matcher has no such memory, and cannot be given one from outside. Its parser is used,
//! and a test holds this matcher to its results.

use selectors::parser::Combinator;
use smallvec::SmallVec;

use super::memory::{Address, Answers, Question};
use super::nth::SiblingNumbers;
use super::{Component, PseudoClass, Selector, simple};
use crate::values::Direction;
use crate::{Element, State};

/// How many tests a match counts as, since it also takes memory, and time in the cascade.
const COST_OF_A_MATCH: usize = 10;

/// Whether an element matches, and if not, which other elements are still worth trying. The search
/// for `b` in `a b c` can stop at the first `b`: if that has no `a` above it, no higher one has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Match,
    /// Any other might match.
    Miss,
    /// None of its earlier siblings matches either.
    MissWithSiblings,
    /// Nor does any ancestor, or any earlier sibling of one.
    MissWithAncestors,
}

impl From<bool> for Outcome {
    fn from(matches: bool) -> Self {
        if matches { Self::Match } else { Self::Miss }
    }
}

/// Where a selector stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Nesting {
    TopLevel,
    /// In `:is()` or the like.
    Argument,
    /// At any depth in `:has()`.
    InHas,
}

/// All that a match depends on, beside the selector and the element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Mode {
    quirks: bool,
    nesting: Nesting,
    /// The element that `:scope` stands for, inside `@scope`.
    scope: Option<Address>,
}

impl Mode {
    fn for_argument(self) -> Self {
        match self.nesting {
            Nesting::TopLevel => Self {
                nesting: Nesting::Argument,
                ..self
            },
            Nesting::Argument | Nesting::InHas => self,
        }
    }
}

/// A line of elements to search along.
struct Line<E> {
    first: Option<E>,
    next: fn(&E) -> Option<E>,
    /// The outcome of a search that runs off its end.
    at_end: Outcome,
}

/// What matching remembers about a tree, such as the index of each child. It must not be used after
/// a change to the tree or its states, or after selectors that it has seen have been dropped.
#[derive(Default)]
pub struct MatchCache {
    answers: Answers,
    pub(super) sibling_numbers: SiblingNumbers,
    /// A clock that ticks for each compound selector tested, and each element that a search passes.
    pub(super) steps: usize,
    pub(super) cost: usize,
}

impl MatchCache {
    /// How many selectors were tested since the last call. One that matched counts as ten.
    pub fn take_cost(&mut self) -> usize {
        std::mem::take(&mut self.cost)
    }

    /// How many compound selectors it has tested, and elements passed in searches.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Whether `selector` selects the element, or a pseudo-element of it.
    pub(crate) fn matches<E: Element>(
        &mut self,
        selector: &Selector,
        element: E,
        quirks: bool,
    ) -> bool {
        self.matches_in_scope(selector, element, None, quirks)
    }

    /// The same, with `root` for `:scope`.
    pub(super) fn matches_in_scope<E: Element>(
        &mut self,
        selector: &Selector,
        element: E,
        root: Option<E>,
        quirks: bool,
    ) -> bool {
        let mode = Mode {
            quirks,
            nesting: Nesting::TopLevel,
            scope: root.map(Address::of_element),
        };

        let outcome = match components(selector) {
            [
                Component::PseudoElement(_),
                Component::Combinator(_),
                originating @ ..,
            ] => self.complex_without_quirk(originating, element, mode),
            all => self.complex(all, element, mode),
        };

        let matches = outcome == Outcome::Match;
        self.cost += if matches { COST_OF_A_MATCH } else { 1 };
        matches
    }

    /// `selector` is in the order of matching: its compounds go from right to left.
    fn complex<E: Element>(&mut self, selector: &[Component], element: E, mode: Mode) -> Outcome {
        // In quirks mode, a bare `:hover` or `:active` is only for links.
        if mode.quirks
            && mode.nesting == Nesting::TopLevel
            && is_bare_hover(selector)
            && !element.has_state(State::Link)
        {
            return Outcome::Miss;
        }
        self.complex_without_quirk(selector, element, mode)
    }

    fn complex_without_quirk<E: Element>(
        &mut self,
        selector: &[Component],
        element: E,
        mode: Mode,
    ) -> Outcome {
        self.steps += 1;

        for (index, component) in selector.iter().enumerate() {
            if let Component::Combinator(combinator) = component {
                return self.follow(combinator, &selector[index + 1..], element, mode);
            }
            if !self.simple(component, element, mode) {
                return Outcome::Miss;
            }
        }
        Outcome::Match
    }

    /// Looks for an element that `combinator` leads to from `element`, and that matches `left`.
    fn follow<E: Element>(
        &mut self,
        combinator: &Combinator,
        left: &[Component],
        element: E,
        mode: Mode,
    ) -> Outcome {
        use Outcome::{Match, Miss, MissWithAncestors, MissWithSiblings};

        let question = Question::Search(Address::of(combinator), mode);
        match combinator {
            Combinator::Child => match element.parent() {
                Some(parent) => match self.complex(left, parent, mode) {
                    Miss => MissWithSiblings,
                    outcome => outcome,
                },
                None => MissWithAncestors,
            },
            Combinator::NextSibling => match element.previous_sibling() {
                Some(sibling) => self.complex(left, sibling, mode),
                None => MissWithSiblings,
            },
            Combinator::Descendant => {
                let ancestors = Line {
                    first: element.parent(),
                    next: E::parent,
                    at_end: MissWithAncestors,
                };
                self.search(question, ancestors, |this, ancestor| {
                    match this.complex(left, ancestor, mode) {
                        Miss | MissWithSiblings => None,
                        outcome @ (Match | MissWithAncestors) => Some(outcome),
                    }
                })
            }
            Combinator::LaterSibling => {
                let siblings = Line {
                    first: element.previous_sibling(),
                    next: E::previous_sibling,
                    at_end: MissWithSiblings,
                };
                self.search(question, siblings, |this, sibling| {
                    match this.complex(left, sibling, mode) {
                        Miss => None,
                        outcome => Some(outcome),
                    }
                })
            }
            // There are no shadow trees, and a pseudo-element is only ever a rule's subject.
            Combinator::PseudoElement | Combinator::SlotAssignment | Combinator::Part => {
                MissWithAncestors
            }
        }
    }

    /// Goes along `line` until `test` gives an outcome, or one is known from there.
    fn search<E: Element>(
        &mut self,
        question: Question,
        line: Line<E>,
        mut test: impl FnMut(&mut Self, E) -> Option<Outcome>,
    ) -> Outcome {
        let mut worth_keeping = SmallVec::<[E; 2]>::new();
        let mut stretch_start = line.first;
        let mut steps_before_stretch = self.steps;

        let mut next = line.first;
        let mut outcome = None;
        while outcome.is_none()
            && let Some(element) = next
        {
            self.steps += 1;
            outcome = self.answers.get(question, element);
            if outcome.is_none() {
                outcome = test(self, element);
                next = (line.next)(&element);
            }

            if self
                .answers
                .is_worth_keeping(self.steps - steps_before_stretch)
            {
                worth_keeping.extend(stretch_start);
                stretch_start = next;
                steps_before_stretch = self.steps;
            }
        }

        let outcome = outcome.unwrap_or(line.at_end);
        for element in worth_keeping {
            self.answers.keep(question, element, outcome);
        }
        outcome
    }

    fn simple<E: Element>(&mut self, component: &Component, element: E, mode: Mode) -> bool {
        match component {
            Component::Is(list) | Component::Where(list) => {
                self.any_of(list.slice(), element, mode)
            }
            Component::Negation(list) => !self.any_of(list.slice(), element, mode),
            Component::Nth(nth) => self.is_nth(nth, element),
            Component::NthOf(nth) => self.is_nth_of(nth.nth_data(), nth.selectors(), element, mode),
            // It cannot be written inside another, but `&` can bring it there.
            Component::Has(_) if mode.nesting == Nesting::InHas => false,
            Component::Has(list) => {
                let mode = Mode {
                    nesting: Nesting::InHas,
                    ..mode
                };
                list.iter()
                    .any(|relative| match components(&relative.selector) {
                        [path @ .., Component::RelativeSelectorAnchor] => {
                            self.has(path, element, mode)
                        }
                        _ => false,
                    })
            }
            Component::NonTSPseudoClass(class) => self.pseudo_class(class, element, mode),
            Component::Scope | Component::ImplicitScope if mode.scope.is_some() => {
                mode.scope == Some(Address::of_element(element))
            }
            _ => simple::matches(component, element, mode.quirks),
        }
    }

    /// Nested rules share their parent's list, so without a memory each level of them could
    /// multiply the work.
    pub(super) fn any_of<E: Element>(&mut self, list: &[Selector], element: E, mode: Mode) -> bool {
        let mode = mode.for_argument();
        let question = Question::List(Address::of(list), mode);
        if let Some(outcome) = self.answers.get(question, element) {
            return outcome == Outcome::Match;
        }

        let steps_before = self.steps;
        let matches = list
            .iter()
            .any(|selector| self.complex(components(selector), element, mode) == Outcome::Match);

        if self.answers.is_worth_keeping(self.steps - steps_before) {
            self.answers.keep(question, element, matches.into());
        }
        matches
    }

    /// Whether `path` leads from `anchor` to some element. It is a relative selector in the order
    /// of matching, so the combinator to follow first is at its end.
    fn has<E: Element>(&mut self, path: &[Component], anchor: E, mode: Mode) -> bool {
        let [ahead @ .., Component::Combinator(combinator)] = path else {
            return true;
        };
        let compound_length = ahead
            .iter()
            .rev()
            .take_while(|part| !part.is_combinator())
            .count();
        let (rest, compound) = ahead.split_at(ahead.len() - compound_length);

        let goes_on_from = |this: &mut Self, element| {
            this.complex(compound, element, mode) == Outcome::Match && this.has(rest, element, mode)
        };

        let first = match combinator {
            Combinator::NextSibling => {
                return match anchor.next_sibling() {
                    Some(sibling) => goes_on_from(self, sibling),
                    None => false,
                };
            }
            Combinator::LaterSibling => anchor.next_sibling(),
            Combinator::Child | Combinator::Descendant => anchor.first_child(),
            Combinator::PseudoElement | Combinator::SlotAssignment | Combinator::Part => None,
        };

        let question = Question::Search(Address::of(combinator), mode);
        let line = Line {
            first,
            next: E::next_sibling,
            at_end: Outcome::Miss,
        };
        let goes_deeper = *combinator == Combinator::Descendant;
        let outcome = self.search(question, line, |this, element| {
            let is_found =
                goes_on_from(this, element) || (goes_deeper && this.has(path, element, mode));
            if is_found { Some(Outcome::Match) } else { None }
        });
        outcome == Outcome::Match
    }

    fn pseudo_class<E: Element>(&mut self, class: &PseudoClass, element: E, mode: Mode) -> bool {
        let question = Question::Search(Address::of(class), mode);
        match class {
            PseudoClass::State(state) => element.has_state(*state),
            PseudoClass::Never => false,
            PseudoClass::Unknown => true,
            PseudoClass::Lang(range) => self.inherits(question, element, "lang", |language| {
                is_in_range(language, &range.0)
            }),
            PseudoClass::Dir(direction) => {
                let is_rtl = self.inherits(question, element, "dir", |value| {
                    value.eq_ignore_ascii_case("rtl")
                });
                is_rtl == (*direction == Direction::Rtl)
            }
        }
    }

    /// Tests an attribute on the nearest element that has it.
    fn inherits<E: Element>(
        &mut self,
        question: Question,
        element: E,
        attribute: &str,
        test: impl Fn(&str) -> bool,
    ) -> bool {
        let lineage = Line {
            first: Some(element),
            next: E::parent,
            at_end: Outcome::Miss,
        };
        let outcome = self.search(question, lineage, |_, element| {
            let value = element.attribute(None, attribute)?;
            Some(test(value).into())
        });
        outcome == Outcome::Match
    }
}

fn components(selector: &Selector) -> &[Component] {
    selector.iter_raw_match_order().as_slice()
}

/// Whether the first compound has `:hover` or `:active` and nothing else.
fn is_bare_hover(selector: &[Component]) -> bool {
    let is_hover = |component: &Component| {
        matches!(
            component,
            Component::NonTSPseudoClass(PseudoClass::State(State::Hover | State::Active))
        )
    };

    let hovers = selector
        .iter()
        .take_while(|component| is_hover(component))
        .count();
    hovers > 0 && matches!(selector.get(hovers), None | Some(Component::Combinator(_)))
}

/// Whether a language tag is `range`, or a variety of it, as `en-GB` is of `en`.
fn is_in_range(language: &str, range: &str) -> bool {
    match language.split_at_checked(range.len()) {
        Some((start, rest)) => {
            start.eq_ignore_ascii_case(range) && (rest.is_empty() || rest.starts_with('-'))
        }
        None => false,
    }
}
