//! What a selector asks that an element have, in a form that can be looked up.

use rustc_hash::FxHashMap;
use selectors::attr::AttrSelectorOperator;
use selectors::parser::{AnPlusB, Combinator, NthType, SelectorIter};
use smallvec::{SmallVec, smallvec};

use super::{Component, MatchCache, Selector, Types};
use crate::Element;

/// No rule is filed in more places than this for the alternatives of an `:is()`.
const MOST_ALTERNATIVES: usize = 16;

/// The ways to count siblings. A key names one by its place here.
const COUNTINGS: [NthType; 4] = [
    NthType::Child,
    NthType::LastChild,
    NthType::OfType,
    NthType::LastOfType,
];

/// Something that an element has, the rarest first. Names and values are in lower case, since
/// quirks mode ignores the case of classes and IDs, and a selector may ignore that of a value.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Id(String),
    Class(String),
    Value {
        attribute: String,
        value: String,
    },
    Attribute(String),
    /// As in `:nth-child(7)`.
    Nth {
        counting: usize,
        index: i32,
    },
    Tag(String),
    /// Something that the element just before it has.
    After(Box<Key>),
}

impl Key {
    fn is_tag(&self) -> bool {
        match self {
            Self::After(key) => key.is_tag(),
            other => matches!(other, Self::Tag(_)),
        }
    }
}

/// An element must have one of these. If there are none, any element may do.
pub(super) type Keys = SmallVec<[Key; 1]>;

/// An element must have a key from each of these, so a rule can be filed under any of them.
pub(super) type Demands = SmallVec<[Keys; 2]>;

#[derive(Clone, Debug)]
pub(super) struct ByKey<T> {
    ids: FxHashMap<String, T>,
    classes: FxHashMap<String, T>,
    /// By the attribute's name, and then by its value.
    values: FxHashMap<String, FxHashMap<String, T>>,
    attributes: FxHashMap<String, T>,
    nths: [FxHashMap<i32, T>; COUNTINGS.len()],
    tags: FxHashMap<String, T>,
    after: Option<Box<Self>>,
}

impl<T> Default for ByKey<T> {
    fn default() -> Self {
        Self {
            ids: FxHashMap::default(),
            classes: FxHashMap::default(),
            values: FxHashMap::default(),
            attributes: FxHashMap::default(),
            nths: Default::default(),
            tags: FxHashMap::default(),
            after: None,
        }
    }
}

impl<T: Default> ByKey<T> {
    pub(super) fn get(&self, key: &Key) -> Option<&T> {
        match key {
            Key::Id(id) => self.ids.get(id),
            Key::Class(class) => self.classes.get(class),
            Key::Value { attribute, value } => self.values.get(attribute)?.get(value),
            Key::Attribute(name) => self.attributes.get(name),
            Key::Nth { counting, index } => self.nths[*counting].get(index),
            Key::Tag(tag) => self.tags.get(tag),
            Key::After(key) => self.after.as_ref()?.get(key),
        }
    }

    pub(super) fn entry(&mut self, key: Key) -> &mut T {
        match key {
            Key::Id(id) => self.ids.entry(id).or_default(),
            Key::Class(class) => self.classes.entry(class).or_default(),
            Key::Value { attribute, value } => {
                let values = self.values.entry(attribute).or_default();
                values.entry(value).or_default()
            }
            Key::Attribute(name) => self.attributes.entry(name).or_default(),
            Key::Nth { counting, index } => self.nths[counting].entry(index).or_default(),
            Key::Tag(tag) => self.tags.entry(tag).or_default(),
            Key::After(key) => self.after.get_or_insert_default().entry(*key),
        }
    }

    /// Visits what is filed under each of an element's keys, and says how many it has.
    pub(super) fn visit<'a, E: Element>(
        &'a self,
        element: E,
        cache: &mut MatchCache,
        visit: &mut impl FnMut(&'a T),
    ) -> usize {
        let mut count = self.visit_names(element, visit);

        for (by_index, counting) in self.nths.iter().zip(COUNTINGS) {
            if !by_index.is_empty()
                && let Some(index) = cache.nth_index(counting, element)
                && let Some(found) = by_index.get(&index)
            {
                visit(found);
            }
        }

        if let Some(after) = &self.after
            && let Some(previous) = element.previous_sibling()
        {
            count += after.visit(previous, cache, visit);
        }
        count
    }

    fn visit_names<'a>(&'a self, element: impl Element, visit: &mut impl FnMut(&'a T)) -> usize {
        let mut count = 0;
        let mut look_up = |map: &'a FxHashMap<String, T>, name: &str| {
            if let Some(found) = get_in_lower_case(map, name) {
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

        if self.attributes.is_empty() && self.values.is_empty() {
            return count;
        }
        let Some(attributes) = element.attributes() else {
            let values = self.values.values().flat_map(FxHashMap::values);
            self.attributes.values().chain(values).for_each(visit);
            return count;
        };

        for (name, value) in attributes {
            look_up(&self.attributes, name);
            if let Some(values) = get_in_lower_case(&self.values, name) {
                look_up(values, value);
            }
        }
        count
    }
}

fn get_in_lower_case<'a, T>(map: &'a FxHashMap<String, T>, name: &str) -> Option<&'a T> {
    if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return map.get(&name.to_ascii_lowercase());
    }
    map.get(name)
}

pub(super) fn demands_on_subject(selector: &Selector) -> Demands {
    let mut components = selector.iter();
    if selector.has_pseudo_element() {
        // The pseudo-element is a compound of its own, ahead of its element's.
        for _ in &mut components {}
        components.next_sequence();
    }
    demands_of_next_element(&mut components)
}

pub(super) fn demands_on_ancestors(selector: &Selector) -> Demands {
    let mut components = selector.iter();
    for _ in &mut components {}

    let mut demands = Demands::new();
    while let Some(combinator) = components.next_sequence() {
        let own = demands_of_next_element(&mut components);
        if matches!(combinator, Combinator::Child | Combinator::Descendant) {
            demands.extend(own);
        }
    }
    demands
}

/// Takes one compound. What a `+` before it asks of its neighbour is asked of it too.
fn demands_of_next_element(components: &mut SelectorIter<'_, Types>) -> Demands {
    let mut demands = demands_of_compound(&mut *components);

    let mut before = components.clone();
    if before.next_sequence() == Some(Combinator::NextSibling) {
        for keys in demands_of_compound(before) {
            let after = keys.into_iter().map(|key| Key::After(Box::new(key)));
            demands.push(after.collect());
        }
    }
    demands
}

fn demands_of_compound<'a>(compound: impl Iterator<Item = &'a Component>) -> Demands {
    let mut demands = Demands::new();
    for component in compound {
        match component {
            // Nesting wraps each outer rule so.
            Component::Is(list) | Component::Where(list) if list.len() == 1 => {
                let keys = list.slice()[0].iter().filter_map(key_of);
                demands.extend(keys.map(|key| smallvec![key]));
            }
            Component::Is(list) | Component::Where(list) => demands.push(keys_of_any(list.slice())),
            other => demands.extend(key_of(other).map(|key| smallvec![key])),
        }
    }
    demands
}

/// It looks no deeper, since nested rules share their parents' lists, which could double the work
/// at each level.
pub(super) fn keys_of_any(alternatives: &[Selector]) -> Keys {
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
        Component::AttributeInNoNamespace {
            local_name,
            operator: AttrSelectorOperator::Equal,
            value,
            ..
        } => Some(Key::Value {
            attribute: local_name.0.to_ascii_lowercase(),
            value: value.0.to_ascii_lowercase(),
        }),
        Component::AttributeInNoNamespace { local_name, .. }
        | Component::AttributeInNoNamespaceExists { local_name, .. } => {
            Some(Key::Attribute(local_name.0.to_ascii_lowercase()))
        }
        Component::AttributeOther(selector) => {
            Some(Key::Attribute(selector.local_name_lower.0.to_string()))
        }
        // The first and the last need no counting, and are too common to be worth a key.
        Component::Nth(nth) => match nth.an_plus_b {
            AnPlusB(0, index @ 2..) => {
                let counting = COUNTINGS.iter().position(|&kind| kind == nth.ty)?;
                Some(Key::Nth { counting, index })
            }
            _ => None,
        },
        _ => None,
    }
}

/// The rarest of the demands, and if possible one that is not crowded. Alternatives are as common
/// as the commonest of them.
pub(super) fn rarest(demands: Demands, is_crowded: impl Fn(&Key) -> bool) -> Keys {
    // So many elements share a tag that it is no way out of a crowd.
    let is_shunned = |key: &Key| key.is_tag() || is_crowded(key);
    let compare = |one: &Keys, other: &Keys| {
        let [one, other] =
            [one, other].map(|keys| (keys.iter().any(is_shunned), keys.iter().max()));
        one.cmp(&other)
    };

    let usable = demands.into_iter().filter(|keys| !keys.is_empty());
    usable.min_by(compare).unwrap_or_default()
}
