//! Matches a document's rules against its elements, and computes styles from the root down.

mod start;

use std::borrow::Cow;
use std::sync::{Arc, Mutex};

use multiplane_css::values::{Display, LengthPercentage};
use multiplane_css::{
    Animations, Block, Container, Diagnostic, DiagnosticKind, Environment, FontFace, FontMetrics,
    Location, MatchCache, Matched, Moment, PseudoElement, SiblingPosition, Style, Stylist,
    Surroundings, groups,
};
use multiplane_raster::Meter;
use rustc_hash::FxHashMap;

use super::computed::{Computed, ContainerSizes, StyleTable};
use super::copies::{CopiedMatch, CopiedTree, CopyRoot};
use super::element::ElementRef;
use super::{Control, Key, States, hints, sheets, smil};
use crate::dom::{Document, Element, NodeId, Parsed};
use crate::limits::price;
use crate::lock::lock;
use crate::resource::Loader;
use crate::warning::WarningKind;

const PSEUDO_ELEMENTS: [PseudoElement; 5] = [
    PseudoElement::DetailsContent,
    PseudoElement::FirstLetter,
    PseudoElement::Marker,
    PseudoElement::Before,
    PseudoElement::After,
];

/// An attribute such as `d` can be very long, so a warning quotes only this many characters of it.
const QUOTED_CHARACTERS: usize = 80;

pub(super) type Metrics<'a> = &'a dyn Fn(&groups::Font) -> FontMetrics;

pub(super) type Transitions = FxHashMap<Key, Animations>;

/// The declarations that an element carries itself.
struct OwnBlocks {
    node: NodeId,
    /// From presentational attributes.
    attributes: Option<Arc<Block>>,
    /// From the `style` attribute.
    inline: Option<Arc<Block>>,
}

impl OwnBlocks {
    fn add_to(&self, matched: &mut Matched) {
        if let Some(block) = &self.attributes {
            matched.add_attributes(block.clone());
        }
        if let Some(block) = &self.inline {
            matched.add_inline(block.clone());
        }
    }
}

/// The declarations that apply to an element or a pseudo-element.
struct Match {
    key: Key,
    matched: Matched,
}

/// A document's rules, matched against its elements.
pub(super) struct Cascade {
    pub stylist: Stylist,
    own_blocks: Vec<OwnBlocks>,
    /// In tree order, with each element before its pseudo-elements.
    matches: Vec<Match>,
    /// What finding the matches has cost.
    selector_tests: u64,
    /// The work of finding the matches, and of computing styles from them once.
    pub(super) meter: Meter,
    /// By the index of the node.
    siblings: Vec<SiblingPosition>,
    /// The matches before the states changed, if they did.
    matches_before: Option<Vec<Match>>,
    /// Those that start while no query container has a size.
    pub(super) transitions: Transitions,
    copies: Mutex<FxHashMap<CopyRoot, CopiedTree>>,
    pub(super) svg_animations: smil::Animations,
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
            let mut declare = |property: &str, value: &str| {
                if !attributes.push_attribute(property, value, &location, &environment) {
                    warn_of_attribute(element, property, value, &location, loader);
                }
            };
            hints::hints(&parsed.document, node, element, &mut declare);
            super::sources::size_hints(parsed, node, &stylist, &mut declare);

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
        warn_of_diagnostics(stylist.take_diagnostics(), loader);

        Self {
            svg_animations: smil::Animations::find(parsed, &stylist, loader),
            stylist,
            own_blocks,
            matches: Vec::new(),
            selector_tests: 0,
            meter: loader.meter(),
            siblings: siblings(&parsed.document),
            matches_before: None,
            transitions: FxHashMap::default(),
            copies: Mutex::default(),
        }
    }

    pub(super) fn stylist(&self) -> &Stylist {
        &self.stylist
    }

    pub(super) fn matches(&self) -> impl Iterator<Item = (Key, &Matched)> {
        self.matches.iter().map(|entry| (entry.key, &entry.matched))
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
        let stored = self.stylist.declaration_count() as u64;
        self.meter.charge(stored * price::STORED_DECLARATION);

        self.matches = self.match_all(document, states, loader);
        self.matches_before = None;
        lock(&self.copies).clear();
        if states.affect_style() {
            let before = states.before_changes(document);
            self.matches_before = Some(self.match_all(document, &before, loader));
        }
        self.transitions = self.find_transitions(document, &ContainerSizes::default(), metrics);
    }

    fn match_all(&mut self, document: &Document, states: &States, loader: &Loader) -> Vec<Match> {
        let mut matches = Vec::with_capacity(self.own_blocks.len());
        let mut cache = MatchCache::default();
        for own in &self.own_blocks {
            let element = ElementRef {
                document,
                states,
                node: own.node,
                copy_root: None,
            };

            let first_match = matches.len();
            let steps_before = cache.steps();

            let mut matched = self.stylist.matched(element, None, &mut cache);
            own.add_to(&mut matched);
            let key = Key::element(own.node);
            matches.push(Match { key, matched });

            let is_details = document.html_name(own.node) == Some("details");
            let parts = match document.element(own.node).and_then(Control::of) {
                Some(control) => control.parts(),
                None => &[],
            };
            for &pseudo in PSEUDO_ELEMENTS.iter().chain(parts) {
                if pseudo == PseudoElement::DetailsContent && !is_details {
                    continue;
                }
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
        instant: &smil::Instant,
        sizes: &ContainerSizes,
        metrics: Metrics<'_>,
        meter: &Meter,
    ) -> StyleTable {
        let mut transitions = Cow::Borrowed(&self.transitions);
        if !sizes.is_empty() {
            transitions = Cow::Owned(self.find_transitions(document, sizes, metrics));
        }

        self.walk(
            document,
            &self.matches,
            sizes,
            metrics,
            |entry, matched, around| {
                // The page will be refused, and only needs some style for each element until then.
                if meter.is_stopped() {
                    return Computed {
                        style: Arc::new(self.stylist.compute(&Matched::default(), around)),
                        animated: None,
                    };
                }

                let computed = self.compute_at(entry.key, matched, around, &transitions, instant);
                if let Some(animated) = &computed.animated {
                    meter.charge(animated.animations.keyframe_count() as u64 * price::KEYFRAME);
                }
                computed
            },
        )
    }

    /// The style of an element in a copy.
    pub(super) fn style_of_copy(
        &self,
        element: ElementRef<'_>,
        mut around: Surroundings<'_>,
        instant: &smil::Instant,
        meter: &Meter,
    ) -> Option<Computed> {
        let node = element.node;
        let root = element.copy_root?;
        let own = self.own_blocks.binary_search_by_key(&node, |own| own.node);
        let own = &self.own_blocks[own.ok()?];

        let mut copies = lock(&self.copies);
        let CopiedTree { cache, matches } = copies.entry(root).or_default();
        let CopiedMatch { matched, work } = matches.entry(node).or_insert_with(|| {
            let steps_before = cache.steps();
            let mut matched = self.stylist.matched(element, None, cache);
            own.add_to(&mut matched);

            let work = (cache.steps() - steps_before) as u64 * price::SELECTOR_STEP
                + matched.declaration_count() as u64 * price::DECLARATION;
            CopiedMatch { matched, work }
        });
        if !meter.charge(*work) {
            return None;
        }

        if node != root.node {
            around.sibling = self.siblings[node.index()];
        }
        let matched = self.settled(matched, around);
        Some(self.compute_at(
            Key::element(node),
            &matched,
            around,
            &self.transitions,
            instant,
        ))
    }

    /// The computed value of a length in an attribute that is no property.
    pub(super) fn length(
        &self,
        text: &str,
        location: &Location,
        around: Surroundings<'_>,
    ) -> Option<LengthPercentage> {
        // `x` takes any length, and is not inherited.
        let mut block = Block::default();
        if !block.push_attribute("x", text, location, self.stylist.environment()) {
            return None;
        }
        let mut matched = Matched::default();
        matched.add_attributes(Arc::new(block));
        Some(self.stylist.compute(&matched, around).svg.x.clone())
    }

    /// Those of an element's rules whose conditions hold.
    pub(super) fn settled<'a>(
        &self,
        matched: &'a Matched,
        around: Surroundings<'_>,
    ) -> Cow<'a, Matched> {
        if matched.is_conditional() {
            return Cow::Owned(matched.narrowed(&self.stylist, around, Moment::Settled));
        }
        Cow::Borrowed(matched)
    }

    pub(super) fn compute_at(
        &self,
        key: Key,
        matched: &Matched,
        around: Surroundings<'_>,
        transitions: &Transitions,
        instant: &smil::Instant,
    ) -> Computed {
        let transitions = transitions.get(&key);
        let styled = self
            .stylist
            .compute_at(matched, around, transitions, instant.time);

        let mut style = styled.style;
        if key.pseudo.is_none() && instant.changes_style(key.node) {
            let style = Arc::make_mut(&mut style);
            self.svg_animations
                .restyle(key.node, style, instant, &self.stylist);
        }

        Computed {
            style,
            animated: styled.animated,
        }
    }

    /// What an element's values are computed against. The table has the styles of its ancestors.
    pub(super) fn surroundings<'a>(
        &self,
        key: Key,
        document: &Document,
        table: &'a StyleTable,
        container: Option<&'a Container>,
        metrics: Metrics<'a>,
    ) -> Surroundings<'a> {
        let parent = key.parent(document);
        let mut parent_style = Style::initial();
        let mut is_in_svg = false;
        if let Some(parent) = parent
            && let Some(style) = table.get(parent)
        {
            parent_style = style;
            is_in_svg = document.svg_name(parent.node).is_some();
        }

        // A line break stays in the text around it.
        let is_line_break = document.html_name(key.node) == Some("br");

        // The table may hold the root's style of an earlier time, which is nothing to the root itself.
        let mut root = None;
        if parent.is_some() {
            root = document.root_element().and_then(|root| table.of(root));
        }

        Surroundings {
            parent: parent_style,
            root: root.map(Arc::as_ref),
            container,
            is_in_svg,
            is_item: !is_line_break && makes_items(parent, document, table),
            sibling: self.siblings[key.node.index()],
            metrics,
        }
    }

    /// Computes each style in tree order, so that its parent's is there before it.
    fn walk(
        &self,
        document: &Document,
        matches: &[Match],
        sizes: &ContainerSizes,
        metrics: Metrics<'_>,
        mut compute: impl FnMut(&Match, &Matched, Surroundings<'_>) -> Computed,
    ) -> StyleTable {
        self.stylist.reset_variable_bytes();

        let mut table = StyleTable::new(document.len());
        for entry in matches {
            let key = entry.key;
            let parent = key.parent(document);
            let container = parent.and_then(|parent| table.container_within(parent).cloned());
            let around = self.surroundings(key, document, &table, container.as_deref(), metrics);
            let matched = self.settled(&entry.matched, around);
            let computed = compute(entry, &matched, around);

            if let Cow::Owned(narrowed) = matched {
                table.narrowed.insert(key, narrowed);
            }
            table.enter(key, &computed.style, container, sizes);
            table.insert(key, computed);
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
fn makes_items(mut parent: Option<Key>, document: &Document, table: &StyleTable) -> bool {
    while let Some(key) = parent {
        if let Some(style) = table.get(key)
            && style.flow.display != Display::Contents
        {
            return style.flow.display.is_flex_or_grid();
        }
        parent = key.parent(document);
    }
    false
}

pub(crate) fn warn_of_diagnostics(diagnostics: Vec<Diagnostic>, loader: &Loader) {
    for diagnostic in diagnostics {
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
    // Drawing programs write empty attributes for what they leave unset.
    if element.svg_name().is_none() || value.trim().is_empty() {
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
