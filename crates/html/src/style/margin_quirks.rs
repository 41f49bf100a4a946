//! In quirks mode, default margins vanish at the edges of the body and of cells (HTML §15.3.9).
//!
//! No selector can tell whether text comes before an element, so these are declared as hints, which
//! likewise beat the default style sheet and yield to the author's.

use std::iter::successors;

use super::hints::Declare;
use crate::dom::{Document, NodeId};

#[rustfmt::skip]
const WITH_DEFAULT_MARGINS: &[&str] = &[
    "blockquote", "dir", "dl", "h1", "h2", "h3", "h4", "h5", "h6", "listing", "menu", "ol", "p",
    "plaintext", "pre", "ul", "xmp",
];

pub(super) fn margin_quirks(document: &Document, node: NodeId, tag: &str, declare: Declare<'_>) {
    if !WITH_DEFAULT_MARGINS.contains(&tag) {
        return;
    }
    let is_in_cell = match document
        .parent(node)
        .and_then(|parent| document.html_name(parent))
    {
        Some("td" | "th") => true,
        Some("body") => false,
        _ => return,
    };

    let is_substantial = |sibling: NodeId| match document.text(sibling) {
        Some(text) => !text.trim_ascii().is_empty(),
        None => document.element(sibling).is_some(),
    };
    let before = successors(Some(node), |&node| document.previous_sibling(node));
    let after = successors(Some(node), |&node| document.next_sibling(node));
    let is_first = !before.skip(1).any(is_substantial);
    let is_last = !after.skip(1).any(is_substantial);
    let is_blank = !document.children(node).any(is_substantial);

    if is_first || (is_in_cell && is_last && is_blank) {
        declare("margin-top", "0");
    }
    if (is_first && is_blank) || (is_in_cell && is_last && tag == "p") {
        declare("margin-bottom", "0");
    }
}
