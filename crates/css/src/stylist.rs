//! A document's rules, and which of them apply to an element.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use selectors::parser::Component;
use smallvec::SmallVec;

use crate::declaration::Declaration;
use crate::parse::{Context, Input};
use crate::selector::{Selector, SelectorList};
use crate::sheet::{Import, Keyframes, Layers, Reader, Registration, condition};
use crate::{
    Block, Diagnostic, Element, Environment, FontFace, Location, MatchCache, PseudoElement,
};

/// Who wrote a style sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The renderer.
    UserAgent,
    /// Whoever runs it.
    User,
    /// The page's author.
    Author,
}

#[derive(Debug)]
struct Rule {
    selector: Selector,
    block: Arc<Block>,
    origin: Origin,
    layer: usize,
    order: usize,
}

/// Rules by the most telling part of what they select. Names are in lower case.
#[derive(Debug, Default)]
struct RuleMap {
    by_id: FxHashMap<String, Vec<Rule>>,
    by_class: FxHashMap<String, Vec<Rule>>,
    by_name: FxHashMap<String, Vec<Rule>>,
    others: Vec<Rule>,
}

/// An origin, and the rank of a layer in it.
pub(crate) type Level = (Origin, u32);

/// The rank of a `style` attribute. Presentational attributes have rank 0.
const INLINE: u32 = u32::MAX;

/// The declarations that apply to an element.
#[derive(Clone, Debug, Default)]
pub struct Matched(SmallVec<[(Level, Arc<Block>); 4]>);

impl Matched {
    /// Whether nothing applies.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds an element's presentational attributes, which lose to all of the author's rules.
    pub fn add_attributes(&mut self, block: Arc<Block>) {
        let level = (Origin::Author, 0);
        self.0.insert(
            self.0.partition_point(|entry| entry.0 <= level),
            (level, block),
        );
    }

    /// Adds an element's `style` attribute.
    pub fn add_inline(&mut self, block: Arc<Block>) {
        self.0.push(((Origin::Author, INLINE), block));
    }

    /// Where the declaration that wins for a longhand stands.
    pub fn location(&self, property: &str) -> Option<&Location> {
        let property =
            crate::properties::Property::Longhand(crate::properties::Longhand::named(property)?);
        self.by_precedence()
            .into_iter()
            .find(|entry| entry.1.property == property)
            .map(|entry| &entry.1.location)
    }

    /// Every declaration, the strongest first.
    pub(crate) fn by_precedence(&self) -> Vec<(Level, &Declaration)> {
        let all = || {
            self.0.iter().rev().flat_map(|(level, block)| {
                block
                    .declarations
                    .iter()
                    .rev()
                    .map(|declaration| (*level, declaration))
            })
        };
        let mut found =
            Vec::with_capacity(self.0.iter().map(|entry| entry.1.declarations.len()).sum());
        found.extend(all().filter(|entry| entry.1.is_important));
        // Importance reverses the order of origins and layers.
        found.sort_by_key(|&((origin, rank), _)| (origin, rank.wrapping_add(1)));
        found.extend(all().filter(|entry| !entry.1.is_important));
        found
    }
}

/// All the style sheets of a document.
#[derive(Debug, Default)]
pub struct Stylist {
    pub(crate) environment: Environment,
    rules: FxHashMap<Option<PseudoElement>, RuleMap>,
    count: usize,
    pub(crate) declarations: usize,
    pub(crate) layers: Layers,
    ranks: Vec<u32>,
    pub(crate) keyframes: FxHashMap<Arc<str>, Keyframes>,
    /// The names that `@-webkit-keyframes` cannot take over.
    pub(crate) unprefixed_keyframes: FxHashSet<Arc<str>>,
    pub(crate) registered: FxHashMap<Arc<str>, Registration>,
    pub(crate) font_faces: Vec<FontFace>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Stylist {
    /// A stylist with no rules.
    pub fn new(environment: Environment) -> Self {
        Self {
            environment,
            ..Self::default()
        }
    }

    /// Adds a style sheet after those of its origin that are already there.
    pub fn add_sheet(
        &mut self,
        text: &str,
        start: &Location,
        origin: Origin,
        import: &mut Import<'_>,
    ) {
        Reader::new(self, import, start, origin).read_sheet(text);
        self.ranks = self.layers.ranks();
    }

    /// Parses a `style` attribute.
    pub fn parse_block(&mut self, text: &str, start: &Location) -> Block {
        Reader::new(self, &mut |_| None, start, Origin::Author).read_declarations(text)
    }

    /// Whether a list of media queries holds.
    pub fn matches_media(&self, queries: &str, location: &Location) -> bool {
        condition::media(Input::new(
            &crate::token::tokenize(queries),
            &Context::new(&self.environment, location, None),
        ))
    }

    /// The `@font-face` rules, in order.
    pub fn font_faces(&self) -> &[FontFace] {
        &self.font_faces
    }

    /// How many declarations of longhands it has read.
    pub fn declarations(&self) -> usize {
        self.declarations
    }

    /// What has been dropped since the last call.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.diagnostics)
    }

    pub(crate) fn add_rule(
        &mut self,
        selectors: &SelectorList,
        block: Block,
        origin: Origin,
        layer: usize,
    ) {
        let block = Arc::new(block);
        self.count += 1;
        for selector in selectors.slice() {
            let pseudo = selector.pseudo_element().map(|pseudo| pseudo.0);
            if pseudo == Some(None) {
                continue;
            }
            let mut parts = selector.iter();
            if pseudo.is_some() {
                parts.by_ref().for_each(drop);
                parts.next_sequence();
            }
            let key = |part: &Component<crate::selector::Types>| match part {
                Component::ID(crate::selector::Name(id)) => Some((0, id.to_ascii_lowercase())),
                Component::Class(class) => Some((1, class.0.to_ascii_lowercase())),
                Component::LocalName(name) => Some((2, name.lower_name.0.to_string())),
                _ => None,
            };
            let map = self.rules.entry(pseudo.flatten()).or_default();
            let bucket = match parts.filter_map(key).min() {
                Some((kind, name)) => [&mut map.by_id, &mut map.by_class, &mut map.by_name][kind]
                    .entry(name)
                    .or_default(),
                None => &mut map.others,
            };
            bucket.push(Rule {
                selector: selector.clone(),
                block: block.clone(),
                origin,
                layer,
                order: self.count,
            });
        }
    }

    /// The rules for an element, or for one of its pseudo-elements.
    pub fn matched<E: Element>(
        &self,
        element: E,
        pseudo: Option<PseudoElement>,
        cache: &mut MatchCache,
    ) -> Matched {
        fn bucket<'a>(map: &'a FxHashMap<String, Vec<Rule>>, name: &str) -> &'a [Rule] {
            if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
                map.get(&name.to_ascii_lowercase())
            } else {
                map.get(name)
            }
            .map_or(&[], |rules| rules)
        }
        let Some(map) = self.rules.get(&pseudo) else {
            return Matched::default();
        };
        let by_id = element
            .attribute(Some(""), "id")
            .into_iter()
            .flat_map(|id| bucket(&map.by_id, id));
        let by_class = element
            .classes()
            .flat_map(|class| bucket(&map.by_class, class));
        let candidates = by_id
            .chain(by_class)
            .chain(bucket(&map.by_name, element.local_name()))
            .chain(&map.others);
        let mut rules: SmallVec<[&Rule; 16]> = candidates
            .filter(|rule| cache.matches(&rule.selector, element, self.environment.quirks))
            .collect();
        let level = |rule: &Rule| (rule.origin, self.ranks[rule.layer]);
        rules.sort_unstable_by_key(|rule| (level(rule), rule.selector.specificity(), rule.order));
        Matched(
            rules
                .into_iter()
                .map(|rule| (level(rule), rule.block.clone()))
                .collect(),
        )
    }
}
