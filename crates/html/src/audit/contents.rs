//! What each element holds, of the things that some properties need to have an effect.

use multiplane_css::Needs;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::boxes::{BoxId, Kind, Replaced};
use crate::dom::{Document, NodeId};
use crate::layout::{BoxFragment, FragmentTree};
use crate::style::{Key, Styles};

/// Overflow of less than this many pixels is rounding, and cannot be scrolled to.
const LEAST_OVERFLOW: f64 = 0.5;

/// What lies in `<foreignObject>` and in SVG's text is not in the fragment tree, so it is taken to
/// have all of these.
const KINDS_OF_TEXT: [Needs; 4] = [
    Needs::Text,
    Needs::WrappedText,
    Needs::EastAsianText,
    Needs::VerticalText,
];

pub(super) struct Contents {
    /// By the index of the node, with a bit for each of [`Needs`].
    held: Vec<u32>,
    pseudo_elements: FxHashSet<Key>,
}

fn bit(needs: Needs) -> u32 {
    1 << needs as u32
}

impl Contents {
    pub(super) fn new(styles: &Styles<'_>, tree: Option<&FragmentTree>) -> Self {
        let document = &styles.document.parsed.document;
        let mut contents = Self {
            held: vec![0; document.len()],
            pseudo_elements: FxHashSet::default(),
        };

        for (node, element) in document.elements() {
            if let Some(style) = styles.of(node)
                && !style.generated.counter_increment.is_empty()
                && let Some(parent) = document.parent_element(node)
            {
                contents.add(document, parent, Needs::Counter);
            }

            let Some(name) = element.svg_name() else {
                continue;
            };
            contents.add(document, node, Needs::Svg);
            if name == "image" {
                contents.add(document, node, Needs::Image);
            }
            if matches!(name, "text" | "tspan" | "textPath" | "foreignObject") {
                for needs in KINDS_OF_TEXT {
                    contents.add(document, node, needs);
                }
            }
        }
        if let Some(tree) = tree {
            contents.add_boxes(document, tree);
        }
        contents
    }

    pub(super) fn has(&self, node: NodeId, needs: Needs) -> bool {
        self.held[node.index()] & bit(needs) != 0
    }

    pub(super) fn has_box(&self, pseudo_element: Key) -> bool {
        self.pseudo_elements.contains(&pseudo_element)
    }

    /// Notes that an element has something, and so all those around it.
    fn add(&mut self, document: &Document, node: NodeId, needs: Needs) {
        for holder in std::iter::once(node).chain(document.ancestors(node)) {
            if self.has(holder, needs) {
                return;
            }
            self.held[holder.index()] |= bit(needs);
        }
    }

    fn add_boxes(&mut self, document: &Document, tree: &FragmentTree) {
        // For each box of lines, how far down the text that has been met there ends.
        let mut first_bottoms = FxHashMap::default();

        for id in tree.ids() {
            let own = &tree[id];
            let mut lineage = std::iter::once(id).chain(tree.ancestors(id));
            let Some(key) = lineage.find_map(|id| tree[id].key) else {
                continue;
            };
            if key.pseudo.is_some() {
                self.pseudo_elements.insert(key);
                if !own.style.generated.counter_increment.is_empty() {
                    self.add(document, key.node, Needs::Counter);
                }
            }

            let mut add = |needs| self.add(document, key.node, needs);
            match &own.kind {
                Kind::Text(text) if !text.is_empty() => {
                    kinds_of_text(text, own, &mut add);
                    if is_past_first_line(tree, id, &mut first_bottoms) {
                        add(Needs::WrappedText);
                    }
                }
                _ if matches!(own.replaced(), Some(Replaced::Image(_))) => add(Needs::Image),
                _ => {}
            }

            if let Some(scroller) = scroller_overflowed_by(tree, id) {
                // The viewport takes its properties from the root.
                let node = tree[scroller].key.map(|key| key.node);
                if let Some(node) = node.or(document.root_element()) {
                    self.held[node.index()] |= bit(Needs::Scrolling);
                }
            }
        }
    }
}

fn kinds_of_text(text: &str, own: &BoxFragment, add: &mut impl FnMut(Needs)) {
    if text.trim().is_empty() {
        return;
    }

    add(Needs::Text);
    if text.contains(is_east_asian) {
        add(Needs::EastAsianText);
    }
    if own.is_vertical() {
        add(Needs::VerticalText);
    }
}

/// The blocks from CJK radicals to ideographs, Hangul, full-width forms and the ideographic planes.
fn is_east_asian(character: char) -> bool {
    matches!(
        character,
        '\u{2e80}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{ff00}'..='\u{ffef}' | '\u{20000}'..='\u{3ffff}'
    )
}

/// Whether a text has a piece wholly below the first that was met among its lines.
fn is_past_first_line(
    tree: &FragmentTree,
    text: BoxId,
    first_bottoms: &mut FxHashMap<BoxId, f64>,
) -> bool {
    let mut ancestors = tree.ancestors(text);
    let Some(lines) = ancestors.find(|&id| matches!(tree[id].kind, Kind::Lines)) else {
        return false;
    };

    tree[text].line_fragments.iter().any(|fragment| {
        let middle = fragment.rect.center().y;
        let first_bottom = *first_bottoms.entry(lines).or_insert(fragment.rect.y1);
        middle > first_bottom
    })
}

/// The nearest scroll container around a box, if the box reaches out of it.
fn scroller_overflowed_by(tree: &FragmentTree, id: BoxId) -> Option<BoxId> {
    let scrolls = |&id: &BoxId| id == BoxId::VIEWPORT || tree[id].overflow()[0].scrolls();
    let scroller = tree.containing_blocks(id).find(scrolls)?;

    let port = tree[scroller].padding_box();
    if port
        .inflate(LEAST_OVERFLOW, LEAST_OVERFLOW)
        .contains_rect(tree[id].rect)
    {
        return None;
    }
    Some(scroller)
}
