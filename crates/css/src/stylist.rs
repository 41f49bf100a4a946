//! A document's rules, and which of them apply to an element.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::cascade::{SharedVariables, Tally};
use crate::matched::{Guard, Level};
use crate::parse::{Context, Input};
use crate::selector::{Address, Pseudo, RuleMap, Scope, Selector, SelectorList};
use crate::sheet::{Import, KeyframeRule, LayerId, Layers, Reader, Registration, media};
use crate::token::tokenize;
use crate::{
    Block, Diagnostic, Element, Environment, FontFace, Location, MatchCache, Matched, Origin,
    PseudoElement,
};

/// One selector of a style rule.
#[derive(Clone, Debug)]
struct Rule {
    selector: Selector,
    block: Arc<Block>,
    setting: Setting,
    source_order: usize,
}

/// What a rule takes from its sheet, and from the at-rules around it.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub origin: Origin,
    pub layer: LayerId,
    pub scope: Option<Arc<Scope>>,
    pub guard: Option<Arc<Guard>>,
}

/// A rule that selects an element.
struct Selected<'a> {
    rule: &'a Rule,
    /// How far above the element the root of its scope is. A rule with none is the furthest.
    proximity: usize,
}

/// All the style sheets of a document.
#[derive(Clone, Debug, Default)]
pub struct Stylist {
    pub(crate) environment: Environment,
    rules: FxHashMap<Option<PseudoElement>, RuleMap<Rule>>,
    rule_count: usize,
    pub(crate) declaration_count: usize,
    pub(crate) layers: Layers,
    pub(crate) keyframes: FxHashMap<Arc<str>, Vec<KeyframeRule>>,
    /// The names that `@-webkit-keyframes` cannot take over.
    pub(crate) unprefixed_keyframes: FxHashSet<Arc<str>>,
    pub(crate) registrations: FxHashMap<Arc<str>, Registration>,
    pub(crate) shared_variables: SharedVariables,
    pub(crate) variable_tally: Tally,
    pub(crate) font_faces: Vec<FontFace>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The root of an `@scope` that names none, in the sheet that is being read.
    pub(crate) implicit_scope: Option<Address>,
}

impl Stylist {
    /// A stylist with no rules.
    pub fn new(environment: Environment) -> Self {
        Self {
            environment,
            ..Self::default()
        }
    }

    /// A copy for another document. Its sheets must not depend on how the environments differ.
    /// It shares their declarations, so those are not counted again.
    pub fn copy_for(&self, environment: Environment) -> Self {
        Self {
            environment,
            declaration_count: 0,
            ..self.clone()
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
        self.shared_variables.clear();
    }

    /// Says which element is the parent of the `<style>` or `<link>` of the sheets that come next,
    /// by its [identity](Element::identity).
    pub fn set_parent_of_sheets<T>(&mut self, identity: &T) {
        self.implicit_scope = Some(Address::of(identity));
    }

    /// Parses a `style` attribute.
    pub fn parse_block(&mut self, text: &str, start: &Location) -> Block {
        Reader::new(self, &mut |_| None, start, Origin::Author).read_declarations(text)
    }

    /// Whether a list of media queries holds.
    pub fn matches_media(&self, queries: &str, location: &Location) -> bool {
        let tokens = tokenize(queries);
        let context = Context::new(&self.environment, location);
        media::matches(Input::new(&tokens, &context))
    }

    /// The width that a `sizes` attribute gives to its image. Without one, that is the viewport's.
    pub fn source_size(&self, sizes: &str, location: &Location) -> f64 {
        let tokens = tokenize(sizes);
        let context = Context::new(&self.environment, location);
        media::source_size(Input::new(&tokens, &context)).unwrap_or(self.environment.width)
    }

    /// Device pixels to a CSS pixel.
    pub fn scale(&self) -> f64 {
        self.environment.scale
    }

    /// What its rules were read for.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// The `@font-face` rules, in order.
    pub fn font_faces(&self) -> &[FontFace] {
        &self.font_faces
    }

    /// How many declarations of longhands it has read.
    pub fn declaration_count(&self) -> usize {
        self.declaration_count
    }

    /// What has been dropped since the last call, and belongs to no element. A
    /// [`Report`](crate::Report) finds the rest.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.diagnostics)
    }

    pub(crate) fn add_rule(
        &mut self,
        selectors: &SelectorList,
        block: Block,
        setting: &Setting,
        location: &Location,
    ) {
        let block = Arc::new(block);
        self.rule_count += 1;

        for selector in selectors.slice() {
            let mut block = block.clone();
            let pseudo = match selector.pseudo_element() {
                // There are no shadow trees.
                _ if selector.is_part() || selector.is_slotted() => continue,
                None => None,
                Some(Pseudo::Drawn(pseudo)) => Some(*pseudo),
                Some(Pseudo::Unseen) => continue,
                Some(Pseudo::Missing(name, needs)) => {
                    // All that is left of the rule is a report, on the element itself.
                    let name = format!("::{}", name.0);
                    let mut report = Block::default();
                    report.push_ignored_rule(
                        Diagnostic::unsupported(location.clone(), &name),
                        *needs,
                    );
                    block = Arc::new(report);
                    None
                }
            };

            let rule = Rule {
                selector: selector.clone(),
                block,
                setting: setting.clone(),
                source_order: self.rule_count,
            };
            let map = self.rules.entry(pseudo).or_default();
            map.insert(selector, setting.scope.as_deref(), rule);
        }
    }

    /// The rules for an element, or for one of its pseudo-elements.
    pub fn matched<E: Element>(
        &self,
        element: E,
        pseudo: Option<PseudoElement>,
        cache: &mut MatchCache,
    ) -> Matched {
        let mut matched = Matched::default();
        let Some(map) = self.rules.get(&pseudo) else {
            return matched;
        };

        let quirks = self.environment.quirks;
        let mut found = SmallVec::<[Selected<'_>; 16]>::new();
        for bucket in map.candidates(element, cache) {
            for rule in bucket {
                let proximity = match &rule.setting.scope {
                    Some(scope) => cache.scope_proximity(scope, &rule.selector, element, quirks),
                    None if cache.matches(&rule.selector, element, quirks) => Some(usize::MAX),
                    None => None,
                };
                if let Some(proximity) = proximity {
                    found.push(Selected { rule, proximity });
                }
            }
        }

        found.sort_unstable_by_key(|&Selected { rule, proximity }| {
            (
                self.level(rule),
                rule.selector.specificity(),
                Reverse(proximity),
                rule.source_order,
            )
        });
        for Selected { rule, .. } in found {
            let guard = rule.setting.guard.clone();
            matched.push(self.level(rule), rule.block.clone(), guard);
        }
        matched
    }

    fn level(&self, rule: &Rule) -> Level {
        Level {
            origin: rule.setting.origin,
            rank: self.layers.rank(rule.setting.layer),
        }
    }
}
