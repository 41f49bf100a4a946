//! Matches a document's rules against its elements, and computes styles from the root down.

use std::sync::Arc;

use multiplane_css::values::Display;
use multiplane_css::{
    Animations, Block, DiagnosticKind, Environment, FontFace, FontMetrics, Location, MatchCache,
    Matched, PseudoElement, SiblingPosition, Style, Stylist, Surroundings, groups,
};
use multiplane_raster::Meter;
use rustc_hash::FxHashMap;

use super::computed::{Computed, StyleTable};
use super::element::ElementRef;
use super::{Key, States, hints, sheets, smil};
use crate::dom::{Document, Element, NodeId, Parsed};
use crate::limits::price;
use crate::resource::Loader;
use crate::warning::WarningKind;

const PSEUDO_ELEMENTS: [PseudoElement; 5] = [
    PseudoElement::FirstLetter,
    PseudoElement::Marker,
    PseudoElement::Before,
    PseudoElement::After,
    PseudoElement::Placeholder,
];

/// An attribute such as `d` can be very long, so a warning quotes only this many characters of it.
const QUOTED_CHARACTERS: usize = 80;

type Metrics<'a> = &'a dyn Fn(&groups::Font) -> FontMetrics;

/// The declarations that an element carries itself.
struct OwnBlocks {
    node: NodeId,
    /// From presentational attributes.
    attributes: Option<Arc<Block>>,
    /// From the `style` attribute.
    inline: Option<Arc<Block>>,
}

/// The declarations that apply to an element or a pseudo-element.
struct Match {
    key: Key,
    matched: Matched,
}

/// A document's rules, matched against its elements.
pub(super) struct Cascade {
    stylist: Stylist,
    own_blocks: Vec<OwnBlocks>,
    /// In tree order, with each element before its pseudo-elements.
    matches: Vec<Match>,
    /// What finding the matches has cost.
    selector_tests: u64,
    /// The work of finding the matches, and of computing styles from them once.
    pub(super) meter: Meter,
    /// By the index of the node.
    siblings: Vec<SiblingPosition>,
    transitions: FxHashMap<Key, Animations>,
    svg_animations: FxHashMap<NodeId, Vec<smil::Animation>>,
}

impl Cascade {
    /// Reads the document's style sheets and attributes. Nothing is matched yet.
    pub(super) fn new(
        parsed: &Parsed,
        environment: Environment,
        user_style: Option<&str>,
        loader: &Loader,
    ) -> Self {
        let mut stylist = sheets::stylist(parsed, environment, user_style, loader);

        let mut own_blocks = Vec::new();
        for (node, element) in parsed.document.elements() {
            let location = parsed.location(element);
            let mut attributes = Block::default();
            hints::hints(&parsed.document, node, element, &mut |property, value| {
                if !attributes.push_attribute(property, value, &location, &environment) {
                    warn_of_attribute(element, property, value, &location, loader);
                }
            });

            let mut blocks = OwnBlocks {
                node,
                attributes: None,
                inline: None,
            };
            if !attributes.is_empty() {
                blocks.attributes = Some(Arc::new(attributes));
            }
            if let Some(text) = element.attribute("style") {
                blocks.inline = Some(Arc::new(stylist.parse_block(text, &location)));
            }
            own_blocks.push(blocks);
        }

        loader
            .styling
            .declarations
            .spend(stylist.declaration_count());
        for diagnostic in stylist.take_diagnostics() {
            let kind = match diagnostic.kind {
                DiagnosticKind::Unsupported => WarningKind::Unsupported,
                DiagnosticKind::Invalid => WarningKind::Invalid,
            };
            loader.warn_of_ignored(
                kind,
                &diagnostic.location,
                &diagnostic.excerpt,
                diagnostic.message,
            );
        }

        Self {
            svg_animations: smil::find(parsed, &stylist, loader),
            stylist,
            own_blocks,
            matches: Vec::new(),
            selector_tests: 0,
            meter: loader.meter(),
            siblings: siblings(&parsed.document),
            transitions: FxHashMap::default(),
        }
    }

    pub(super) fn font_faces(&self) -> &[FontFace] {
        self.stylist.font_faces()
    }

    /// Matches the rules in these states, and finds the transitions that reaching them starts.
    pub(super) fn match_rules(
        &mut self,
        document: &Document,
        states: &States,
        metrics: Metrics<'_>,
        loader: &Loader,
    ) {
        // A page can change its states any number of times, so only the last matching counts.
        let spent = std::mem::take(&mut self.selector_tests);
        loader.styling.selector_tests.refund(spent);
        self.meter = loader.meter();

        self.matches = self.match_all(document, states, loader);
        self.transitions.clear();
        if states.affect_style() {
            let before = self.match_all(document, &States::default(), loader);
            self.transitions = self.transitions_from(&before, document, metrics);
        }
    }

    fn match_all(&mut self, document: &Document, states: &States, loader: &Loader) -> Vec<Match> {
        let mut matches = Vec::with_capacity(self.own_blocks.len());
        let mut cache = MatchCache::default();
        for own in &self.own_blocks {
            let element = ElementRef {
                document,
                states,
                node: own.node,
            };

            let first_match = matches.len();
            let steps_before = cache.steps();

            let mut matched = self.stylist.matched(element, None, &mut cache);
            if let Some(block) = &own.attributes {
                matched.add_attributes(block.clone());
            }
            if let Some(block) = &own.inline {
                matched.add_inline(block.clone());
            }
            let key = Key::element(own.node);
            matches.push(Match { key, matched });

            for pseudo in PSEUDO_ELEMENTS {
                let matched = self.stylist.matched(element, Some(pseudo), &mut cache);
                if !matched.is_empty() {
                    let key = Key::pseudo_element(own.node, pseudo);
                    matches.push(Match { key, matched });
                }
            }

            let cost = cache.take_cost();
            self.selector_tests += cost as u64;
            let work = work_of(&matches[first_match..], cache.steps() - steps_before);
            if !loader.styling.selector_tests.spend(cost) || !self.meter.charge(work) {
                return self.match_nothing();
            }
        }
        matches
    }

    /// What stands in for the matches of a page that will be refused.
    fn match_nothing(&self) -> Vec<Match> {
        let unmatched = |own: &OwnBlocks| Match {
            key: Key::element(own.node),
            matched: Matched::default(),
        };
        self.own_blocks.iter().map(unmatched).collect()
    }

    fn transitions_from(
        &self,
        matches_before: &[Match],
        document: &Document,
        metrics: Metrics<'_>,
    ) -> FxHashMap<Key, Animations> {
        let at_rest = |entry: &Match, around: Surroundings<'_>| Computed {
            style: Arc::new(self.stylist.compute(&entry.matched, around)),
            animated: None,
        };
        let before = self.walk(document, matches_before, metrics, at_rest);
        let after = self.walk(document, &self.matches, metrics, at_rest);
        let was_displayed = |node| match before.of(node) {
            Some(style) => style.flow.display != Display::None,
            None => false,
        };

        let mut found = FxHashMap::default();
        for &Match { key, .. } in &self.matches {
            if let Some(from) = before.get(key)
                && let Some(to) = after.get(key)
            {
                let transitions = self.stylist.transitions(from, to);
                let mut lineage = document.ancestors(key.node).chain([key.node]);
                if !transitions.is_empty() && lineage.all(was_displayed) {
                    found.insert(key, transitions);
                }
            }
        }
        found
    }

    pub(super) fn has_svg_animations(&self) -> bool {
        !self.svg_animations.is_empty()
    }

    pub(super) fn svg_animations(&self) -> impl Iterator<Item = &smil::Animation> {
        self.svg_animations.values().flatten()
    }

    pub(super) fn matched(&self, node: NodeId) -> Option<&Matched> {
        let index = self.matches.partition_point(|entry| entry.key.node < node);
        match self.matches.get(index) {
            Some(entry) if entry.key == Key::element(node) => Some(&entry.matched),
            _ => None,
        }
    }

    pub(super) fn styles_at(
        &self,
        document: &Document,
        time: f64,
        metrics: Metrics<'_>,
    ) -> StyleTable {
        self.walk(document, &self.matches, metrics, |entry, around| {
            self.compute_at(entry.key, &entry.matched, around, time)
        })
    }

    /// An element's style as a child of `parent`, whatever its parent in the document is.
    pub(super) fn restyle(
        &self,
        node: NodeId,
        parent: &Style,
        root_font: &groups::Font,
        time: f64,
        metrics: Metrics<'_>,
    ) -> Option<Computed> {
        let around = Surroundings {
            parent,
            root_font: Some(root_font),
            is_item: false,
            sibling: self.siblings[node.index()],
            metrics,
        };
        Some(self.compute_at(Key::element(node), self.matched(node)?, around, time))
    }

    fn compute_at(
        &self,
        key: Key,
        matched: &Matched,
        around: Surroundings<'_>,
        time: f64,
    ) -> Computed {
        let transitions = self.transitions.get(&key);
        let styled = self.stylist.compute_at(matched, around, transitions, time);

        let mut style = styled.style;
        if key.pseudo.is_none()
            && let Some(animations) = self.svg_animations.get(&key.node)
        {
            for animation in animations {
                animation.apply(&self.stylist, Arc::make_mut(&mut style), time);
            }
        }

        Computed {
            style,
            animated: styled.animated,
        }
    }

    /// Computes each style in tree order, so that its parent's is there before it.
    fn walk(
        &self,
        document: &Document,
        matches: &[Match],
        metrics: Metrics<'_>,
        compute: impl Fn(&Match, Surroundings<'_>) -> Computed,
    ) -> StyleTable {
        let mut table = StyleTable::new(document.len());
        let root = document.root_element();
        for entry in matches {
            let node = entry.key.node;
            let parent = match entry.key.pseudo {
                Some(_) => Some(node),
                None => document.parent_element(node),
            };
            let parent_style = match parent.and_then(|parent| table.of(parent)) {
                Some(style) => style,
                None => Style::initial(),
            };
            let root_style = root.and_then(|root| table.of(root));

            // A line break stays in the text around it.
            let is_line_break = document.html_name(node) == Some("br");
            let around = Surroundings {
                parent: parent_style,
                root_font: root_style.map(|style| &*style.font),
                is_item: !is_line_break && makes_items(parent, document, &table),
                sibling: self.siblings[node.index()],
                metrics,
            };
            let computed = compute(entry, around);
            table.insert(entry.key, computed);
        }
        table
    }
}

/// The price of an element's matches, which took `steps` to find.
fn work_of(matches: &[Match], steps: usize) -> u64 {
    let mut work = steps as u64 * price::SELECTOR_STEP;
    for entry in matches {
        work += price::STYLE + entry.matched.declaration_count() as u64 * price::DECLARATION;
    }
    work
}

/// Whether the children of `parent` are flex or grid items.
fn makes_items(mut parent: Option<NodeId>, document: &Document, table: &StyleTable) -> bool {
    while let Some(node) = parent {
        if let Some(style) = table.of(node)
            && style.flow.display != Display::Contents
        {
            return style.flow.display.is_flex_or_grid();
        }
        parent = document.parent_element(node);
    }
    false
}

fn siblings(document: &Document) -> Vec<SiblingPosition> {
    let mut places = vec![SiblingPosition::ONLY_CHILD; document.len()];
    for (parent, _) in document.elements() {
        let count = document.child_elements(parent).count() as u32;
        for (child, index) in document.child_elements(parent).zip(1..) {
            places[child.index()] = SiblingPosition { index, count };
        }
    }
    places
}

/// Warns of a presentation attribute that does not parse. HTML has rules for bad values of its own.
fn warn_of_attribute(
    element: &Element,
    property: &str,
    value: &str,
    location: &Location,
    loader: &Loader,
) {
    if element.svg_name().is_none() {
        return;
    }
    let words = value.split_whitespace();
    let on_one_line = words.flat_map(|word| word.chars().chain([' ']));
    let quoted: String = on_one_line.take(QUOTED_CHARACTERS).collect();
    let quoted = quoted.trim_end();
    let message = format!("`{quoted}` is not a valid `{property}`, and was ignored");
    let source = format!("{property}: {quoted}");
    loader.warn_of_ignored(WarningKind::Invalid, location, &source, message);
}
