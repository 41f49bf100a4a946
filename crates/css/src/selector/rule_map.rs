//! Files rules so that an element is tested against few of them.
//!
//! A rule is filed under the rarest thing that it asks of its subject and whose drawer has room, so
//! that `.icon.home`, `.icon.user` and so on do not all land under `icon`. That leaves one drawer for
//! all of `.card a`, `.menu a` and so on, and a page with a rule for each of its components would
//! test each link against them all. So once a drawer is full, its further rules are filed again,
//! under something that they ask of an ancestor.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::keys::{ByKey, Key, demands_on_ancestors, demands_on_subject, keys_of_any, rarest};
use super::{Address, MatchCache, Scope, ScopeStart, Selector};
use crate::Element;

/// Testing this many rules takes about as long as looking up the classes of all the ancestors.
const FULL_DRAWER: usize = 16;

/// The rules that ask the same of their subject.
#[derive(Clone, Debug)]
struct Drawer<Rule> {
    rules: Vec<Rule>,
    overflow: Option<Box<ByAncestor<Rule>>>,
}

impl<Rule> Default for Drawer<Rule> {
    fn default() -> Self {
        Self {
            rules: Vec::new(),
            overflow: None,
        }
    }
}

#[derive(Clone, Debug)]
struct ByAncestor<Rule> {
    by_key: ByKey<Vec<Rule>>,
    /// Those in an `@scope` whose root is the parent of its style sheet.
    by_scope_root: FxHashMap<Address, Vec<Rule>>,
}

impl<Rule: Clone> Drawer<Rule> {
    fn insert(&mut self, selector: &Selector, scope: Option<&Scope>, rule: Rule) {
        if !self.is_full() {
            return self.rules.push(rule);
        }

        let mut demands = demands_on_ancestors(selector);
        match scope.map(|scope| &scope.start) {
            Some(ScopeStart::Implicit(Some(root))) => {
                let rules = self.overflow().by_scope_root.entry(*root).or_default();
                return rules.push(rule);
            }
            Some(ScopeStart::Selectors(list)) => demands.push(keys_of_any(list.slice())),
            Some(ScopeStart::Implicit(None)) | None => {}
        }

        let keys = rarest(demands, |key| self.is_crowded_for_ancestor(key));
        if keys.is_empty() {
            return self.rules.push(rule);
        }
        for key in keys {
            self.overflow().by_key.entry(key).push(rule.clone());
        }
    }

    fn is_crowded_for_ancestor(&self, key: &Key) -> bool {
        let Some(overflow) = &self.overflow else {
            return false;
        };
        matches!(overflow.by_key.get(key), Some(rules) if rules.len() >= FULL_DRAWER)
    }

    fn is_full(&self) -> bool {
        self.rules.len() >= FULL_DRAWER
    }

    fn overflow(&mut self) -> &mut ByAncestor<Rule> {
        self.overflow.get_or_insert_with(|| {
            Box::new(ByAncestor {
                by_key: ByKey::default(),
                by_scope_root: FxHashMap::default(),
            })
        })
    }
}

/// Rules, by what their selectors ask for.
#[derive(Clone, Debug)]
pub(crate) struct RuleMap<Rule> {
    by_subject: ByKey<Drawer<Rule>>,
    others: Drawer<Rule>,
}

impl<Rule> Default for RuleMap<Rule> {
    fn default() -> Self {
        Self {
            by_subject: ByKey::default(),
            others: Drawer::default(),
        }
    }
}

impl<Rule: Clone> RuleMap<Rule> {
    pub(crate) fn insert(&mut self, selector: &Selector, scope: Option<&Scope>, rule: Rule) {
        let is_crowded = |key: &Key| self.by_subject.get(key).is_some_and(Drawer::is_full);
        let keys = rarest(demands_on_subject(selector), is_crowded);
        if keys.is_empty() {
            return self.others.insert(selector, scope, rule);
        }
        for key in keys {
            let drawer = self.by_subject.entry(key);
            drawer.insert(selector, scope, rule.clone());
        }
    }

    /// Lists that hold every rule which selects `element`, among others. A rule may be in several.
    pub(crate) fn candidates<E: Element>(
        &self,
        element: E,
        cache: &mut MatchCache,
    ) -> SmallVec<[&[Rule]; 8]> {
        let mut drawers: SmallVec<[&Drawer<Rule>; 8]> = smallvec![&self.others];
        self.by_subject
            .visit(element, cache, &mut |drawer| drawers.push(drawer));

        let mut lists = SmallVec::<[&[Rule]; 8]>::new();
        let mut may_repeat = false;
        for drawer in drawers {
            lists.push(&drawer.rules);
            let Some(overflow) = &drawer.overflow else {
                continue;
            };

            // The root of a scope may be the element itself.
            for around in std::iter::successors(Some(element), E::parent) {
                let mut add = |rules| lists.push(Vec::as_slice(rules));
                cache.steps += overflow.by_key.visit(around, cache, &mut add);
                if let Some(rules) = overflow.by_scope_root.get(&Address::of_element(around)) {
                    lists.push(rules);
                }
            }
            may_repeat = true;
        }

        // Many ancestors may have one key.
        if may_repeat {
            let mut seen = FxHashSet::default();
            lists.retain(|rules| seen.insert(Address::of(*rules)));
        }
        lists
    }
}
