//! The view that the fragment of a file's URL chooses (SVG 2 §16.3): a `<view>` element by its
//! `id`, or `svgView(viewBox(0,0,8,8);preserveAspectRatio(none))`.

use kurbo::Affine;

use crate::dom::{Document, NodeId};

/// What the view puts in place of an attribute of `node`, which it does only for the root.
pub(super) fn attribute<'a>(document: &'a Document, node: NodeId, name: &str) -> Option<&'a str> {
    let fragment = document.fragment.as_deref()?;
    if document.root_element() != Some(node) {
        return None;
    }

    if let Some(view) = document.target()
        && document.svg_name(view) == Some("view")
    {
        return document.attribute(view, name);
    }

    let functions = fragment.strip_prefix("svgView(")?.strip_suffix(')')?;
    functions.split(';').find_map(|function| {
        let arguments = function.trim().strip_prefix(name)?;
        arguments.strip_prefix('(')?.strip_suffix(')')
    })
}

/// The `transform()` of a view, which applies inside its view box.
pub(super) fn transform(document: &Document, node: NodeId) -> Option<Affine> {
    let text = attribute(document, node, "transform")?;
    let svgtypes::Transform { a, b, c, d, e, f } = text.parse().ok()?;
    Some(Affine::new([a, b, c, d, e, f]))
}
