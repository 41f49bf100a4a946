//! The words that a page shows, for a picture of it to carry as text.

use multiplane_css::values::Visibility;

use crate::boxes::{BoxId, Kind, Tag};
use crate::dom::{Document, NodeId};
use crate::layout::FragmentTree;

/// In tree order, with generated content and the values of controls. `is_shown` says whether an
/// element of an SVG drawing can be seen.
pub(super) fn of(
    tree: &FragmentTree,
    document: &Document,
    is_shown: impl Fn(NodeId) -> bool,
) -> String {
    enum Step {
        Enter(BoxId),
        EndWord,
    }

    let mut text = String::new();
    let mut steps = vec![Step::Enter(BoxId::VIEWPORT)];

    while let Some(step) = steps.pop() {
        let Step::Enter(id) = step else {
            text.push(' ');
            continue;
        };
        let own = &tree[id];

        match &own.kind {
            Kind::Text(run) if own.style.inherited.visibility == Visibility::Visible => text += run,
            Kind::Inline if own.markup.tag != Tag::Br => {}
            _ => {
                text.push(' ');
                steps.push(Step::EndWord);
            }
        }
        steps.extend(own.children.iter().rev().copied().map(Step::Enter));

        if own.drawing.is_some()
            && let Some(key) = own.key
        {
            for node in document.descendants(key.node) {
                if let Some(element) = document.element(node)
                    && &**element.local_name() == "text"
                    && is_shown(node)
                {
                    text += &document.text_content(node);
                    text.push(' ');
                }
            }
        }
    }

    // A control has this to keep its line from being empty.
    collapsed(&text.replace('\u{200b}', ""))
}

/// The text with its white space collapsed.
pub(super) fn collapsed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
