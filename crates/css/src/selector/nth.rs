//! The pseudo-classes that count an element's siblings.
//!
//! When one element is asked for its number, all its siblings are given theirs.

use rustc_hash::FxHashMap;
use selectors::parser::{NthSelectorData, NthType};

use super::Selector;
use super::matcher::{MatchCache, Mode};
use super::memory::Address;
use crate::Element;

/// The siblings that an element is counted among.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Among {
    All,
    SameType,
    /// Those that match this list of selectors.
    Matching(Address, Mode),
}

/// An element's number among some of its siblings, from 1.
#[derive(Clone, Copy)]
struct SiblingNumber {
    from_start: i32,
    from_end: i32,
}

impl SiblingNumber {
    fn index(self, kind: NthType) -> i32 {
        if kind.is_from_end() {
            self.from_end
        } else {
            self.from_start
        }
    }
}

#[derive(Default)]
pub(super) struct SiblingNumbers(FxHashMap<(Among, Address), SiblingNumber>);

impl SiblingNumbers {
    fn get(&self, among: Among, element: impl Element) -> Option<SiblingNumber> {
        self.0.get(&(among, Address::of_element(element))).copied()
    }

    /// Numbers all the siblings that are counted together.
    fn assign(&mut self, among: Among, siblings: &[impl Element]) {
        let count = siblings.len() as i32;
        for (from_start, &sibling) in (1..).zip(siblings) {
            let number = SiblingNumber {
                from_start,
                from_end: count + 1 - from_start,
            };
            self.0.insert((among, Address::of_element(sibling)), number);
        }
    }
}

impl MatchCache {
    /// `:nth-child()`, `:only-of-type` and their kin.
    pub(super) fn is_nth<E: Element>(&mut self, nth: &NthSelectorData, element: E) -> bool {
        // The commonest two need no counting.
        if nth.is_simple_edge() {
            let neighbour = if nth.ty.is_from_end() {
                element.next_sibling()
            } else {
                element.previous_sibling()
            };
            return neighbour.is_none();
        }

        is_at(nth, self.sibling_number(nth.ty, element))
    }

    /// The number that `:nth-child()` or one of its kin gives an element.
    pub(super) fn nth_index<E: Element>(&mut self, kind: NthType, element: E) -> Option<i32> {
        Some(self.sibling_number(kind, element)?.index(kind))
    }

    fn sibling_number<E: Element>(&mut self, kind: NthType, element: E) -> Option<SiblingNumber> {
        let among = if kind.is_of_type() {
            Among::SameType
        } else {
            Among::All
        };
        if self.sibling_numbers.get(among, element).is_none() {
            let siblings = with_siblings(element);
            if among == Among::All {
                self.sibling_numbers.assign(among, &siblings);
            } else {
                for same_type in by_type(&siblings) {
                    self.sibling_numbers.assign(among, &same_type);
                }
            }
        }
        self.sibling_numbers.get(among, element)
    }

    /// `:nth-child(… of list)`.
    pub(super) fn is_nth_of<E: Element>(
        &mut self,
        nth: &NthSelectorData,
        list: &[Selector],
        element: E,
        mode: Mode,
    ) -> bool {
        if !self.any_of(list, element, mode) {
            return false;
        }

        let among = Among::Matching(Address::of(list), mode);
        if self.sibling_numbers.get(among, element).is_none() {
            let mut siblings = with_siblings(element);
            siblings.retain(|&sibling| self.any_of(list, sibling, mode));
            self.sibling_numbers.assign(among, &siblings);
        }
        is_at(nth, self.sibling_numbers.get(among, element))
    }
}

/// All the children of an element's parent, in order.
fn with_siblings<E: Element>(element: E) -> Vec<E> {
    let mut first = element;
    while let Some(previous) = first.previous_sibling() {
        first = previous;
    }
    std::iter::successors(Some(first), E::next_sibling).collect()
}

fn by_type<E: Element>(elements: &[E]) -> Vec<Vec<E>> {
    let mut groups = FxHashMap::<_, Vec<E>>::default();
    for element in elements {
        let name = (element.namespace(), element.local_name());
        groups.entry(name).or_default().push(*element);
    }
    groups.into_values().collect()
}

fn is_at(nth: &NthSelectorData, number: Option<SiblingNumber>) -> bool {
    let Some(number) = number else {
        return false;
    };

    if nth.ty.is_only() {
        return number.from_start == 1 && number.from_end == 1;
    }
    nth.an_plus_b.matches_index(number.index(nth.ty))
}
