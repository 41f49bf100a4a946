//! Brings a document's styles from one time to another.
//!
//! Only two kinds of element are looked at: those that are animated, and those whose parent has
//! come to hand down something else. A style that turns out the same keeps its identity, which is
//! how the later stages know what they can keep.

use std::sync::Arc;

use multiplane_css::{Animated, Matched, Style, Surroundings};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Key;
use super::cascade::{Cascade, Metrics};
use super::computed::{Computed, StyleTable};
use super::smil::Instant;
use crate::dom::{Document, NodeId};

/// An element or a pseudo-element whose style has changed.
pub(crate) struct Restyled {
    pub key: Key,
    pub old: Arc<Style>,
    pub new: Arc<Style>,
    pub animated: Option<Arc<Animated>>,
}

/// All that differs in a document between two times.
pub(crate) struct Changes {
    /// In tree order.
    pub styles: Vec<Restyled>,
    /// The elements that SVG's animations act on at either time. More than their styles may differ.
    pub svg_targets: FxHashSet<NodeId>,
}

/// Which children a change to an element's style can reach.
#[derive(Clone, Copy)]
enum Reach {
    All,
    /// Those that say `inherit` of a property that is not inherited.
    Explicit,
}

impl Cascade {
    pub(super) fn restyle(
        &self,
        document: &Document,
        table: &mut StyleTable,
        svg_targets: FxHashSet<NodeId>,
        instant: &Instant,
        metrics: Metrics<'_>,
    ) -> Changes {
        let mut styles = Vec::new();
        let mut reaches = FxHashMap::default();
        let mut is_all_stale = false;

        for (key, matched) in self.matches() {
            let Some(old) = table.get(key) else {
                continue;
            };
            let reach = key.parent(document).and_then(|parent| reaches.get(&parent));
            let is_stale = match reach {
                Some(Reach::All) => true,
                Some(Reach::Explicit) => old.inherits_explicitly(),
                None => false,
            };
            let needs_cascade = is_stale || is_all_stale || svg_targets.contains(&key.node);
            let animated = table.animated(key);
            if !needs_cascade && animated.is_none() {
                continue;
            }

            let around = self.surroundings(key, document, table, None, metrics);
            let shortcut = animated.filter(|_| !needs_cascade);
            let mut computed = self.recompute(key, matched, shortcut, around, instant);

            let old = old.clone();
            if computed.style.is_same_as(&old) {
                computed.style = old;
                table.insert(key, computed);
                continue;
            }

            // `rem` reaches every element, and `display` reaches through `display: contents`.
            let new = &computed.style;
            let is_root = document.root_element() == Some(key.node);
            is_all_stale |=
                (is_root && new.font != old.font) || new.flow.display != old.flow.display;

            if old.hands_down_the_same(new) {
                reaches.insert(key, Reach::Explicit);
            } else {
                reaches.insert(key, Reach::All);
            }
            styles.push(Restyled {
                key,
                old,
                new: new.clone(),
                animated: computed.animated.clone(),
            });
            table.insert(key, computed);
        }

        Changes {
            styles,
            svg_targets,
        }
    }

    /// `shortcut` is what gives the style without the cascade, if nothing but the time has changed.
    fn recompute(
        &self,
        key: Key,
        matched: &Matched,
        shortcut: Option<&Arc<Animated>>,
        around: Surroundings<'_>,
        instant: &Instant,
    ) -> Computed {
        if let Some(animated) = shortcut
            && let Some(style) = animated.style_at(instant.time, around)
        {
            return Computed {
                style: Arc::new(style),
                animated: Some(animated.clone()),
            };
        }

        let matched = self.settled(matched, around);
        self.compute_at(key, &matched, around, &self.transitions, instant)
    }
}
