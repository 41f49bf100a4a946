//! `@scope` (CSS Cascade 6 §2.5).

use std::sync::Arc;

use super::memory::Address;
use super::{MatchCache, Selector, SelectorList};
use crate::Element;

/// Which elements are the roots of a scope.
#[derive(Debug)]
pub(crate) enum ScopeStart {
    Selectors(SelectorList),
    /// The parent of the element that holds the style sheet, or with `None`, the root element.
    Implicit(Option<Address>),
}

/// The prelude of an `@scope` rule.
#[derive(Debug)]
pub(crate) struct Scope {
    pub start: ScopeStart,
    /// The elements at which it ends, which are themselves outside it.
    pub end: Option<SelectorList>,
    pub outer: Option<Arc<Scope>>,
}

impl MatchCache {
    /// How many generations above an element lies the nearest root from which `selector` selects it.
    pub(crate) fn scope_proximity<E: Element>(
        &mut self,
        scope: &Scope,
        selector: &Selector,
        element: E,
        quirks: bool,
    ) -> Option<usize> {
        let lineage: Vec<E> = std::iter::successors(Some(element), E::parent).collect();
        let roots = self.roots(scope, &lineage, quirks);
        roots
            .into_iter()
            .find(|&root| self.matches_in_scope(selector, element, Some(lineage[root]), quirks))
    }

    /// The places in `lineage` of the roots whose scope holds its first element, the nearest first.
    fn roots<E: Element>(&mut self, scope: &Scope, lineage: &[E], quirks: bool) -> Vec<usize> {
        let outer_roots = match &scope.outer {
            Some(outer) => self.roots(outer, lineage, quirks),
            None => vec![lineage.len() - 1],
        };

        // Not every pair of a place and an outer root comes to testing a selector.
        self.cost += lineage.len() * outer_roots.len();

        let mut roots = Vec::new();
        for (place, &element) in lineage.iter().enumerate() {
            let mut around = outer_roots.iter().filter(|&&outer| outer >= place);
            let is_root = around.any(|&outer| match &scope.start {
                ScopeStart::Selectors(list) => self.any_in(list, element, lineage[outer], quirks),
                ScopeStart::Implicit(Some(root)) => Address::of_element(element) == *root,
                ScopeStart::Implicit(None) => element.parent().is_none(),
            });
            if !is_root {
                continue;
            }

            let mut path = lineage[..=place].iter();
            let has_ended = match &scope.end {
                Some(end) => path.any(|&inner| self.any_in(end, inner, element, quirks)),
                None => false,
            };
            if !has_ended {
                roots.push(place);
            }
        }
        roots
    }

    fn any_in<E: Element>(
        &mut self,
        list: &SelectorList,
        element: E,
        root: E,
        quirks: bool,
    ) -> bool {
        let mut selectors = list.slice().iter();
        selectors.any(|selector| self.matches_in_scope(selector, element, Some(root), quirks))
    }
}
