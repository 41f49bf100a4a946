//! Styles every element of a document, at any time.

mod element;
mod hints;
mod sheets;
mod smil;

use std::sync::Arc;

use multiplane_css::values::Display;
use multiplane_css::{
    Animations, Block, Environment, FontMetrics, MatchCache, Matched, PseudoElement, Style, Styled,
    Stylist, Surroundings, groups,
};
use rustc_hash::FxHashMap;

pub(crate) use element::{States, select};

use crate::WarningKind;
use crate::dom::{Document, NodeId};
use crate::resource::{Loader, Parsed};
use element::ElementRef;

/// An element, or one of its pseudo-elements.
pub(crate) type Key = (NodeId, Option<PseudoElement>);

const PSEUDO_ELEMENTS: [PseudoElement; 5] = [
    PseudoElement::FirstLetter,
    PseudoElement::Marker,
    PseudoElement::Before,
    PseudoElement::After,
    PseudoElement::Placeholder,
];

pub(crate) type Metrics<'a> = &'a dyn Fn(&groups::Font) -> FontMetrics;

/// A document's rules, matched against its elements.
pub(crate) struct Cascade {
    pub stylist: Stylist,
    /// In tree order, with each element before its pseudo-elements.
    matched: Vec<(Key, Matched)>,
    /// The same before the states changed, until the transitions have been found.
    matched_before: Option<Vec<(Key, Matched)>>,
    /// For each element, its number among its siblings and how many they are.
    siblings: Vec<[u32; 2]>,
    transitions: FxHashMap<Key, Animations>,
    svg_animations: FxHashMap<NodeId, Vec<smil::Animation>>,
}

/// The computed styles of a document at one time.
#[derive(Default)]
pub(crate) struct Styles {
    elements: Vec<Option<Arc<Style>>>,
    pseudo_elements: FxHashMap<Key, Arc<Style>>,
    /// What is animated, and the style that the animations apply to.
    pub animated: FxHashMap<Key, Box<(Animations, Style)>>,
}

impl Styles {
    pub(crate) fn get(&self, key: Key) -> Option<&Arc<Style>> {
        if key.1.is_some() {
            self.pseudo_elements.get(&key)
        } else {
            self.elements[key.0.index()].as_ref()
        }
    }

    pub(crate) fn of(&self, node: NodeId) -> Option<&Arc<Style>> {
        self.get((node, None))
    }

    pub(crate) fn set(&mut self, key: Key, style: Arc<Style>) {
        if key.1.is_some() {
            _ = self.pseudo_elements.insert(key, style)
        } else {
            self.elements[key.0.index()] = Some(style)
        }
    }

    /// Whether some element takes a transform or an opacity from its parent.
    pub(crate) fn inherit_composited(&self) -> bool {
        self.elements
            .iter()
            .flatten()
            .chain(self.pseudo_elements.values())
            .any(|style| style.inherits_composited())
    }
}

fn siblings(document: &Document) -> Vec<[u32; 2]> {
    let mut places = vec![[1; 2]; document.len()];
    for (parent, _) in document.elements() {
        let count = document.child_elements(parent).count() as u32;
        document
            .child_elements(parent)
            .zip(1..)
            .for_each(|(child, index)| places[child.index()] = [index, count]);
    }
    places
}

impl Cascade {
    pub(crate) fn new(
        parsed: &Parsed,
        states: &States,
        environment: Environment,
        user_style: Option<&str>,
        loader: &Loader,
    ) -> Self {
        let mut stylist = sheets::stylist(parsed, environment, user_style, loader);
        let mut own_blocks = Vec::new();
        for (node, element) in parsed.document.elements() {
            let (location, mut attributes) = (parsed.location(element), Block::default());
            hints::hints(&parsed.document, node, element, &mut |property, value| {
                if !attributes.push_attribute(property, value, &location, &environment)
                    && element.svg_name().is_some()
                {
                    let value: String = value
                        .split_whitespace()
                        .flat_map(|word| word.chars().chain([' ']))
                        .take(80)
                        .collect();
                    loader.warn(
                        WarningKind::Invalid,
                        &location,
                        format!(
                            "`{}` is not a valid `{property}`, and was ignored",
                            value.trim_end()
                        ),
                    );
                }
            });
            let inline = element
                .attribute("style")
                .map(|text| Arc::new(stylist.parse_block(text, &location)));
            own_blocks.push((
                node,
                (!attributes.is_empty()).then(|| Arc::new(attributes)),
                inline,
            ));
        }
        loader.declarations.spend(stylist.declarations());
        for diagnostic in stylist.take_diagnostics() {
            loader.warn(
                if diagnostic.unsupported {
                    WarningKind::Unsupported
                } else {
                    WarningKind::Invalid
                },
                &diagnostic.location,
                diagnostic.message,
            );
        }
        let match_all = |states: &States| {
            let (mut all, mut cache) =
                (Vec::with_capacity(own_blocks.len()), MatchCache::default());
            for (node, attributes, inline) in &own_blocks {
                let element = ElementRef {
                    document: &parsed.document,
                    states,
                    node: *node,
                };
                let mut matched = stylist.matched(element, None, &mut cache);
                attributes
                    .iter()
                    .for_each(|block| matched.add_attributes(block.clone()));
                inline
                    .iter()
                    .for_each(|block| matched.add_inline(block.clone()));
                all.push(((*node, None), matched));
                all.extend(
                    PSEUDO_ELEMENTS
                        .map(Some)
                        .into_iter()
                        .map(|pseudo| {
                            (
                                (*node, pseudo),
                                stylist.matched(element, pseudo, &mut cache),
                            )
                        })
                        .filter(|entry| !entry.1.is_empty()),
                );
                if !loader.selector_tests.spend(cache.take_cost()) {
                    return own_blocks
                        .iter()
                        .map(|own| ((own.0, None), Matched::default()))
                        .collect();
                }
            }
            all
        };
        Self {
            matched: match_all(states),
            matched_before: states.affect_style().then(|| match_all(&States::default())),
            svg_animations: smil::find(parsed, &stylist, loader),
            siblings: siblings(&parsed.document),
            stylist,
            transitions: FxHashMap::default(),
        }
    }

    /// Finds the transitions that the states start. It needs the fonts, which need the rules.
    pub(crate) fn start_transitions(&mut self, document: &Document, metrics: Metrics<'_>) {
        let Some(matched_before) = self.matched_before.take() else {
            return;
        };
        let at_rest = |matched| {
            self.walk(document, matched, metrics, |_, matched, around| {
                (Arc::new(self.stylist.compute(matched, around)), None)
            })
        };
        let (before, after) = (at_rest(&matched_before), at_rest(&self.matched));
        let is_shown = |node| {
            document.ancestors(node).chain([node]).all(|node| {
                before
                    .of(node)
                    .is_some_and(|style| style.flow.display != Display::None)
            })
        };
        let transitions = |key: Key| {
            Some((
                key,
                self.stylist.transitions(before.get(key)?, after.get(key)?),
            ))
            .filter(|entry| !entry.1.is_empty() && is_shown(key.0))
        };
        self.transitions = self
            .matched
            .iter()
            .filter_map(|entry| transitions(entry.0))
            .collect();
    }

    pub(crate) fn styles_at(&self, document: &Document, time: f64, metrics: Metrics<'_>) -> Styles {
        self.walk(document, &self.matched, metrics, |key, matched, around| {
            let Styled {
                style, animated, ..
            } = self
                .stylist
                .compute_at(matched, around, self.transitions.get(&key), time);
            (self.with_svg_animations(key, style, time), animated)
        })
    }

    pub(crate) fn has_svg_animations(&self) -> bool {
        !self.svg_animations.is_empty()
    }

    fn with_svg_animations(&self, key: Key, mut style: Arc<Style>, time: f64) -> Arc<Style> {
        for animation in self
            .svg_animations
            .get(&key.0)
            .into_iter()
            .flatten()
            .filter(|_| key.1.is_none())
        {
            animation.apply(&self.stylist, Arc::make_mut(&mut style), time);
        }
        style
    }

    pub(crate) fn matched(&self, node: NodeId) -> Option<&Matched> {
        self.matched
            .get(self.matched.partition_point(|entry| entry.0.0 < node))
            .filter(|entry| entry.0 == (node, None))
            .map(|entry| &entry.1)
    }

    /// An element's style as a child of `parent`, which `<use>` can make any element.
    pub(crate) fn restyle(
        &self,
        node: NodeId,
        parent: &Style,
        root_font: &groups::Font,
        time: f64,
        metrics: Metrics<'_>,
    ) -> Option<Arc<Style>> {
        let around = Surroundings {
            parent,
            root_font: Some(root_font),
            is_item: false,
            sibling: self.siblings[node.index()],
            metrics,
        };
        let style = self
            .stylist
            .compute_at(
                self.matched(node)?,
                around,
                self.transitions.get(&(node, None)),
                time,
            )
            .style;
        Some(self.with_svg_animations((node, None), style, time))
    }

    fn walk(
        &self,
        document: &Document,
        all: &[(Key, Matched)],
        metrics: Metrics<'_>,
        compute: impl Fn(
            Key,
            &Matched,
            Surroundings<'_>,
        ) -> (Arc<Style>, Option<Box<(Animations, Style)>>),
    ) -> Styles {
        let mut styles = Styles {
            elements: vec![None; document.len()],
            ..Styles::default()
        };
        let root = document.root_element();
        for (key, matched) in all {
            let parent = if key.1.is_some() {
                Some(key.0)
            } else {
                document.parent_element(key.0)
            };
            let mut lineage = std::iter::successors(parent, |&node| document.parent_element(node))
                .filter_map(|node| styles.of(node));
            let around = Surroundings {
                parent: parent
                    .and_then(|parent| styles.of(parent))
                    .map_or(Style::initial(), |style| style),
                root_font: root
                    .and_then(|root| styles.of(root))
                    .map(|style| &*style.font),
                // A line break stays in the text around it.
                is_item: document.html_name(key.0) != Some("br")
                    && lineage
                        .find(|style| style.flow.display != Display::Contents)
                        .is_some_and(|style| style.flow.display.is_flex_or_grid()),
                sibling: self.siblings[key.0.index()],
                metrics,
            };
            let (style, animated) = compute(*key, matched, around);
            styles.set(*key, style);
            styles
                .animated
                .extend(animated.map(|animated| (*key, animated)));
        }
        styles
    }
}
