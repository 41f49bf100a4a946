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
        let outer_roots = self.roots(scope.outer.as_deref(), &lineage, quirks);

        (0..lineage.len()).find(|&place| {
            self.is_root(scope, &lineage, place, &outer_roots, quirks)
                && self.matches_in_scope(selector, element, Some(lineage[place]), quirks)
                && !self.has_ended(scope, &lineage[..=place], quirks)
        })
    }

    /// The places in `lineage` of the roots whose scope holds its first element, the nearest first.
    /// Outside every `@scope`, that is the root element.
    fn roots<E: Element>(
        &mut self,
        scope: Option<&Scope>,
        lineage: &[E],
        quirks: bool,
    ) -> Vec<usize> {
        let Some(scope) = scope else {
            return vec![lineage.len() - 1];
        };
        let outer_roots = self.roots(scope.outer.as_deref(), lineage, quirks);

        let mut roots = Vec::new();
        for place in 0..lineage.len() {
            if self.is_root(scope, lineage, place, &outer_roots, quirks)
                && !self.has_ended(scope, &lineage[..=place], quirks)
            {
                roots.push(place);
            }
        }
        roots
    }

    /// Whether a scope starts at this place in `lineage`.
    fn is_root<E: Element>(
        &mut self,
        scope: &Scope,
        lineage: &[E],
        place: usize,
        outer_roots: &[usize],
        quirks: bool,
    ) -> bool {
        // Not every outer root comes to testing a selector.
        self.cost += outer_roots.len();

        let element = lineage[place];
        let mut around = outer_roots.iter().filter(|&&outer| outer >= place);
        around.any(|&outer| match &scope.start {
            ScopeStart::Selectors(list) => self.any_in(list, element, lineage[outer], quirks),
            ScopeStart::Implicit(Some(root)) => Address::of_element(element) == *root,
            ScopeStart::Implicit(None) => element.parent().is_none(),
        })
    }

    /// Whether a scope ends on a `path` that leads up to its root.
    fn has_ended<E: Element>(&mut self, scope: &Scope, path: &[E], quirks: bool) -> bool {
        let (Some(end), Some(&root)) = (&scope.end, path.last()) else {
            return false;
        };
        path.iter()
            .any(|&inner| self.any_in(end, inner, root, quirks))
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
