//! Files rules so that an element is tested against few of them.
//!
//! A rule is filed under the rarest thing that it asks of its subject. That leaves one drawer for
//! all of `.card a`, `.menu a` and so on, and a page with a rule for each of its components would
//! test each link against them all. So once a drawer is full, its further rules are filed again,
//! under something that they ask of an ancestor.

use rustc_hash::{FxHashMap, FxHashSet};
use selectors::parser::Combinator;
use smallvec::{SmallVec, smallvec};

use super::{Address, Component, MatchCache, Scope, ScopeStart, Selector};
use crate::Element;

/// Testing this many rules takes about as long as looking up the classes of all the ancestors.
const FULL_DRAWER: usize = 16;

/// No rule is filed in more places than this for the alternatives of an `:is()`.
const MOST_ALTERNATIVES: usize = 16;

/// Something that an element has, the rarest first. Names are in lower case, since quirks mode
/// ignores the case of classes and IDs.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Id(String),
    Class(String),
    Tag(String),
}

/// An element must have one of these. If there are none, any element may do.
type Keys = SmallVec<[Key; 1]>;

#[derive(Clone, Debug)]
struct ByKey<T> {
    ids: FxHashMap<String, T>,
    classes: FxHashMap<String, T>,
    tags: FxHashMap<String, T>,
}

impl<T> Default for ByKey<T> {
    fn default() -> Self {
        Self {
            ids: FxHashMap::default(),
            classes: FxHashMap::default(),
            tags: FxHashMap::default(),
        }
    }
}

impl<T: Default> ByKey<T> {
    fn entry(&mut self, key: Key) -> &mut T {
        match key {
            Key::Id(id) => self.ids.entry(id).or_default(),
            Key::Class(class) => self.classes.entry(class).or_default(),
            Key::Tag(tag) => self.tags.entry(tag).or_default(),
        }
    }

    /// Visits what is filed under each of an element's keys, and says how many it has.
    fn visit<'a>(&'a self, element: impl Element, mut visit: impl FnMut(&'a T)) -> usize {
        let mut count = 0;
        let mut look_up = |map: &'a FxHashMap<String, T>, name: &str| {
            let found = if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
                map.get(&name.to_ascii_lowercase())
            } else {
                map.get(name)
            };
            if let Some(found) = found {
                visit(found);
            }
            count += 1;
        };

        if let Some(id) = element.attribute(Some(""), "id") {
            look_up(&self.ids, id);
        }
        for class in element.classes() {
            look_up(&self.classes, class);
        }
        look_up(&self.tags, element.local_name());
        count
    }
}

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
        if self.rules.len() < FULL_DRAWER {
            return self.rules.push(rule);
        }

        let mut keys = ancestor_keys(selector);
        match scope.map(|scope| &scope.start) {
            Some(ScopeStart::Implicit(Some(root))) => {
                let rules = self.overflow().by_scope_root.entry(*root).or_default();
                return rules.push(rule);
            }
            Some(ScopeStart::Selectors(list)) => keys = rarer(keys, keys_of_any(list.slice())),
            Some(ScopeStart::Implicit(None)) | None => {}
        }

        if keys.is_empty() {
            return self.rules.push(rule);
        }
        for key in keys {
            self.overflow().by_key.entry(key).push(rule.clone());
        }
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
        let keys = subject_keys(selector);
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
            .visit(element, |drawer| drawers.push(drawer));

        let mut lists = SmallVec::<[&[Rule]; 8]>::new();
        let mut may_repeat = false;
        for drawer in drawers {
            lists.push(&drawer.rules);
            let Some(overflow) = &drawer.overflow else {
                continue;
            };

            // The root of a scope may be the element itself.
            for around in std::iter::successors(Some(element), E::parent) {
                cache.steps += overflow.by_key.visit(around, |rules| lists.push(rules));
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

fn subject_keys(selector: &Selector) -> Keys {
    let mut components = selector.iter();
    if selector.has_pseudo_element() {
        // The pseudo-element is a compound of its own, ahead of its element's.
        for _ in &mut components {}
        components.next_sequence();
    }
    keys_of_compound(components)
}

/// What the subject must have an ancestor with.
fn ancestor_keys(selector: &Selector) -> Keys {
    let mut components = selector.iter();
    for _ in &mut components {}

    let mut keys = Keys::new();
    while let Some(combinator) = components.next_sequence() {
        let own = keys_of_compound(&mut components);
        if matches!(combinator, Combinator::Child | Combinator::Descendant) {
            keys = rarer(keys, own);
        }
    }
    keys
}

fn keys_of_compound<'a>(compound: impl Iterator<Item = &'a Component>) -> Keys {
    let mut keys = Keys::new();
    for component in compound {
        let own = match component {
            Component::Is(list) | Component::Where(list) => keys_of_any(list.slice()),
            other => key_of(other).into_iter().collect(),
        };
        keys = rarer(keys, own);
    }
    keys
}

/// It looks no deeper, since nested rules share their parents' lists, which could double the work
/// at each level.
fn keys_of_any(alternatives: &[Selector]) -> Keys {
    if alternatives.len() > MOST_ALTERNATIVES {
        return Keys::new();
    }

    let mut keys = Keys::new();
    for selector in alternatives {
        match selector.iter().filter_map(key_of).min() {
            Some(key) if keys.contains(&key) => {}
            Some(key) => keys.push(key),
            None => return Keys::new(),
        }
    }
    keys
}

fn key_of(component: &Component) -> Option<Key> {
    match component {
        Component::ID(id) => Some(Key::Id(id.0.to_ascii_lowercase())),
        Component::Class(class) => Some(Key::Class(class.0.to_ascii_lowercase())),
        Component::LocalName(tag) => Some(Key::Tag(tag.lower_name.0.to_string())),
        _ => None,
    }
}

/// Alternatives are as common as the commonest of them.
fn rarer(one: Keys, other: Keys) -> Keys {
    match (one.iter().max(), other.iter().max()) {
        (None, _) => other,
        (Some(commonest), Some(rival)) if rival < commonest => other,
        _ => one,
    }
}
