//! The document tree: an arena of nodes in tree order, which never changes once it is parsed.
//!
//! A node's descendants are the nodes that follow it, up to its `subtree_end`:
//!
//! ```text
//! <p>a<b>c</b></p><hr>     node         0:document  1:p  2:"a"  3:b  4:"c"  5:hr
//!                          subtree_end  6           5    3      5    5      6
//! ```
//!
//! So its first child is the next node, its next sibling is at its `subtree_end`, and asking
//! whether one node lies inside another compares two numbers.

mod conditions;
mod decode;
mod draft;
mod entities;
mod flaw;
mod instruction;
mod load;
mod parse;
mod script;
mod signature;
mod sink;
mod tag_cost;
mod well_formed;

use html5ever::{LocalName, Namespace, QualName, ns};
use rustc_hash::FxHashMap;

use crate::resource::percent_decode;

pub use decode::{decode_markup, decode_text};
pub(crate) use load::Parsed;
#[cfg(test)]
pub(crate) use parse::parse;
pub(crate) use parse::{Syntax, TreeLimits, TreeTooLarge, parse_metered};
pub(crate) use signature::is_of_another_format;

/// A node's position in tree order, so that comparing two tells which comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    /// The document node, parent of the root element.
    pub(crate) const DOCUMENT: Self = Self(0);

    /// An index below [`Document::len`], for tables that hold a value for each node.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(crate) enum NodeData {
    Document,
    Element(Element),
    /// Comments are dropped and the text around them is joined, so two never are neighbours.
    Text(String),
}

#[derive(Debug)]
pub(crate) struct Element {
    pub(crate) name: QualName,
    pub(crate) attributes: Vec<Attribute>,
    /// The line on which the start tag ends, from 1.
    pub(crate) line: u32,
}

#[derive(Debug)]
pub(crate) struct Attribute {
    pub(crate) name: QualName,
    pub(crate) value: String,
}

impl Element {
    pub(crate) fn local_name(&self) -> &LocalName {
        &self.name.local
    }

    pub(crate) fn namespace(&self) -> &Namespace {
        &self.name.ns
    }

    /// The tag name, if this is an HTML element.
    pub(crate) fn html_name(&self) -> Option<&str> {
        self.name_in(&ns!(html))
    }

    /// The tag name, if this is an SVG element.
    pub(crate) fn svg_name(&self) -> Option<&str> {
        self.name_in(&ns!(svg))
    }

    fn name_in(&self, namespace: &Namespace) -> Option<&str> {
        if self.name.ns == *namespace {
            Some(&self.name.local)
        } else {
            None
        }
    }

    /// The value of an attribute that has no namespace.
    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.attribute_in(&ns!(), name)
    }

    pub(crate) fn attribute_in(&self, namespace: &Namespace, name: &str) -> Option<&str> {
        for attribute in &self.attributes {
            if attribute.name.ns == *namespace && &*attribute.name.local == name {
                return Some(&attribute.value);
            }
        }
        None
    }

    /// `href`, or else SVG 1.1's `xlink:href`.
    pub(crate) fn href(&self) -> Option<&str> {
        self.attribute("href")
            .or_else(|| self.attribute_in(&ns!(xlink), "href"))
    }
}

#[derive(Debug)]
struct Node {
    data: NodeData,
    parent: Option<NodeId>,
    previous_sibling: Option<NodeId>,
    /// One past the last descendant.
    subtree_end: u32,
}

/// A parsed HTML, XHTML or SVG file.
#[derive(Debug)]
pub(crate) struct Document {
    nodes: Vec<Node>,
    ids: FxHashMap<String, NodeId>,
    pub(crate) syntax: Syntax,
    pub(crate) quirks: Quirks,
    /// Whether the root element's end tag was read. Only XML requires it.
    root_is_closed: bool,
    /// The `<link>`s that its `<?xml-stylesheet?>` instructions stand for.
    pub(crate) instructed_links: Vec<Element>,
    /// What follows the `#` of its URL.
    pub(crate) fragment: Option<String>,
    target: Option<NodeId>,
}

/// The document's mode, which its doctype chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quirks {
    None,
    Limited,
    Full,
}

impl Document {
    fn new(nodes: Vec<Node>, syntax: Syntax, quirks: Quirks) -> Self {
        let mut ids = FxHashMap::default();
        for (index, node) in (0..).zip(&nodes) {
            if let NodeData::Element(element) = &node.data
                && let Some(id) = element.attribute("id")
            {
                ids.entry(id.to_owned()).or_insert(NodeId(index));
            }
        }

        Self {
            nodes,
            ids,
            syntax,
            quirks,
            root_is_closed: true,
            instructed_links: Vec::new(),
            fragment: None,
            target: None,
        }
    }

    /// The number of nodes.
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn data(&self, node: NodeId) -> &NodeData {
        &self.nodes[node.index()].data
    }

    pub(crate) fn element(&self, node: NodeId) -> Option<&Element> {
        match self.data(node) {
            NodeData::Element(element) => Some(element),
            _ => None,
        }
    }

    pub(crate) fn text(&self, node: NodeId) -> Option<&str> {
        match self.data(node) {
            NodeData::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The tag name, if `node` is an HTML element.
    pub(crate) fn html_name(&self, node: NodeId) -> Option<&str> {
        self.element(node)?.html_name()
    }

    /// The tag name, if `node` is an SVG element.
    pub(crate) fn svg_name(&self, node: NodeId) -> Option<&str> {
        self.element(node)?.svg_name()
    }

    pub(crate) fn attribute(&self, node: NodeId, name: &str) -> Option<&str> {
        self.element(node)?.attribute(name)
    }

    /// `None` only for an XML file that has no element at all.
    pub(crate) fn root_element(&self) -> Option<NodeId> {
        self.child_elements(NodeId::DOCUMENT).next()
    }

    /// The first `<body>` child of an `<html>` root.
    pub(crate) fn body(&self) -> Option<NodeId> {
        let root = self.root_element()?;
        if self.html_name(root) != Some("html") {
            return None;
        }
        self.children(root)
            .find(|&child| self.html_name(child) == Some("body"))
    }

    /// Whether `node` is the first among its siblings of the HTML elements called `name`.
    pub(crate) fn is_first_named(&self, node: NodeId, name: &str) -> bool {
        let is_named = |node| self.html_name(node) == Some(name);
        let mut earlier = std::iter::successors(self.previous_sibling(node), |&sibling| {
            self.previous_sibling(sibling)
        });
        is_named(node) && !earlier.any(is_named)
    }

    /// The first element that has this `id`.
    pub(crate) fn element_by_id(&self, id: &str) -> Option<NodeId> {
        self.ids.get(id).copied()
    }

    /// The element that the fragment of the document's URL names.
    pub(crate) fn target(&self) -> Option<NodeId> {
        self.target
    }

    /// HTML's "indicated part": the fragment is tried as it is written, and then decoded.
    fn indicated_element(&self, fragment: &str) -> Option<NodeId> {
        if fragment.is_empty() {
            return None;
        }

        for name in [fragment, &percent_decode(fragment)] {
            if let Some(node) = self.element_by_id(name) {
                return Some(node);
            }
            for (node, element) in self.elements() {
                if element.html_name() == Some("a") && element.attribute("name") == Some(name) {
                    return Some(node);
                }
            }
        }
        None
    }

    pub(crate) fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.nodes[node.index()].parent
    }

    pub(crate) fn parent_element(&self, node: NodeId) -> Option<NodeId> {
        self.parent(node)
            .filter(|&parent| parent != NodeId::DOCUMENT)
    }

    /// The elements around `node`, nearest first.
    pub(crate) fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.parent_element(node), |&node| self.parent_element(node))
    }

    pub(crate) fn first_child(&self, node: NodeId) -> Option<NodeId> {
        self.descendants(node).next()
    }

    pub(crate) fn next_sibling(&self, node: NodeId) -> Option<NodeId> {
        let parent = self.parent(node)?;
        let next = self.subtree_end(node);
        if next < self.subtree_end(parent) {
            Some(NodeId(next))
        } else {
            None
        }
    }

    pub(crate) fn previous_sibling(&self, node: NodeId) -> Option<NodeId> {
        self.nodes[node.index()].previous_sibling
    }

    pub(crate) fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.first_child(node), |&child| self.next_sibling(child))
    }

    pub(crate) fn child_elements(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.children(node)
            .filter(|&child| self.element(child).is_some())
    }

    /// Everything inside `node`, in tree order.
    pub(crate) fn descendants(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        (node.0 + 1..self.subtree_end(node)).map(NodeId)
    }

    /// Whether `node` is `ancestor` or lies inside it.
    pub(crate) fn contains(&self, ancestor: NodeId, node: NodeId) -> bool {
        (ancestor.0..self.subtree_end(ancestor)).contains(&node.0)
    }

    /// Every element, in tree order.
    pub(crate) fn elements(&self) -> impl Iterator<Item = (NodeId, &Element)> {
        self.descendants(NodeId::DOCUMENT)
            .filter_map(|node| Some((node, self.element(node)?)))
    }

    /// All the text inside `node`.
    pub(crate) fn text_content(&self, node: NodeId) -> String {
        self.descendants(node)
            .filter_map(|node| self.text(node))
            .collect()
    }

    fn subtree_end(&self, node: NodeId) -> u32 {
        self.nodes[node.index()].subtree_end
    }
}
