//! What happens as a page starts: an element takes the focus, and transitions begin.

use std::sync::Arc;

use multiplane_css::values::{ContentVisibility, Display, Visibility};
use multiplane_css::{Animations, Matched, Moment, Surroundings};

use super::{Cascade, Match, Metrics, Transitions};
use crate::dom::{Document, Element, NodeId};
use crate::resource::Loader;
use crate::style::computed::{Computed, StyleTable};
use crate::style::{ContainerSizes, Key, States};

impl Cascade {
    /// The first element with `autofocus` that can take the focus (HTML §6.6.7).
    pub(in crate::style) fn autofocused(
        &mut self,
        document: &Document,
        states: &States,
        metrics: Metrics<'_>,
        loader: &Loader,
    ) -> Option<NodeId> {
        let mut candidates = Vec::new();
        for (node, element) in document.elements() {
            if element.attribute("autofocus").is_some()
                && is_focusable(element)
                && !states.forms().is_disabled(node)
            {
                candidates.push(node);
            }
        }
        if candidates.is_empty() || document.target().is_some() {
            return None;
        }

        let matches = self.match_all(document, &states.before_changes(document), loader);
        let sizes = ContainerSizes::default();
        let styles = self.walk(document, &matches, &sizes, metrics, |_, matched, around| {
            self.at_rest(matched, around)
        });
        candidates.into_iter().find(|&node| {
            let is_visible = matches!(
                styles.of(node),
                Some(style) if style.inherited.visibility == Visibility::Visible
            );
            is_visible && is_displayed(Key::element(node), document, &styles)
        })
    }

    fn at_rest(&self, matched: &Matched, around: Surroundings<'_>) -> Computed {
        Computed {
            style: Arc::new(self.stylist.compute(matched, around)),
            animated: None,
        }
    }

    /// The transitions that start at time 0: from its old style for an element that was displayed
    /// before the states changed, and from its starting style for one that appears.
    pub(super) fn find_transitions(
        &self,
        document: &Document,
        sizes: &ContainerSizes,
        metrics: Metrics<'_>,
    ) -> Transitions {
        let mut found = Transitions::default();
        let can_start = |entry: &Match| entry.matched.has_starting_style();
        if self.matches_before.is_none() && !self.matches.iter().any(can_start) {
            return found;
        }

        let mut before = None;
        if let Some(matches) = &self.matches_before {
            before = Some(
                self.walk(document, matches, sizes, metrics, |_, matched, around| {
                    self.at_rest(matched, around)
                }),
            );
        }

        self.walk(
            document,
            &self.matches,
            sizes,
            metrics,
            |entry, matched, around| {
                let after = self.at_rest(matched, around);

                let mut transitions = Animations::default();
                let mut was_displayed = false;
                if let Some(before) = &before
                    && let Some(from) = before.get(entry.key)
                {
                    transitions = self.stylist.transitions(from, &after.style);
                    was_displayed = (!transitions.is_empty() || can_start(entry))
                        && is_displayed(Key::element(entry.key.node), document, before);
                }

                if !was_displayed && can_start(entry) {
                    let starting = entry
                        .matched
                        .narrowed(&self.stylist, around, Moment::Starting);
                    let from = self.stylist.compute(&starting, around);
                    transitions = self.stylist.transitions(&from, &after.style);
                } else if !was_displayed {
                    return after;
                }

                if !transitions.is_empty() {
                    found.insert(entry.key, transitions);
                }
                after
            },
        );
        found
    }
}

/// Whether an element lies outside all that is not displayed, and all content that is skipped.
fn is_displayed(element: Key, document: &Document, table: &StyleTable) -> bool {
    let mut lineage = std::iter::successors(Some(element), |key| key.parent(document));
    lineage.all(|key| match table.get(key) {
        Some(style) => {
            let is_skipped = style.flow.content_visibility == ContentVisibility::Hidden;
            style.flow.display != Display::None && (key == element || !is_skipped)
        }
        None => false,
    })
}

fn is_focusable(element: &Element) -> bool {
    let has = |attribute| element.attribute(attribute).is_some();
    match element.html_name() {
        Some("button" | "input" | "select" | "summary" | "textarea") => true,
        Some("a") if has("href") => true,
        _ => has("tabindex") || has("contenteditable"),
    }
}
