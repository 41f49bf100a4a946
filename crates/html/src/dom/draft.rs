//! The tree while it is being parsed, and its flattening into tree order.
//!
//! HTML's error recovery removes and inserts nodes anywhere, so a draft links its siblings both
//! ways. Only when the parse has ended can the nodes be numbered.

use super::{Node, NodeData, NodeId, TreeTooLarge};

/// An index into a [`Draft`], in the order in which the nodes were made.
pub(super) type Handle = usize;

pub(super) const DOCUMENT: Handle = 0;

#[derive(Default)]
pub(super) struct DraftNode {
    /// `None` for comments and for the contents of a template, none of which is rendered.
    pub(super) data: Option<NodeData>,
    pub(super) parent: Option<Handle>,
    pub(super) first_child: Option<Handle>,
    /// The depth when the node was last attached. Moving an ancestor makes it stale.
    pub(super) depth: usize,
    last_child: Option<Handle>,
    previous: Option<Handle>,
    next: Option<Handle>,
    template_contents: Option<Handle>,
}

pub(super) struct Draft {
    pub(super) nodes: Vec<DraftNode>,
}

/// A node whose children are being flattened.
struct OpenNode {
    id: NodeId,
    next_child: Option<Handle>,
    last_kept_child: Option<NodeId>,
}

impl Draft {
    pub(super) fn new() -> Self {
        let mut draft = Self { nodes: Vec::new() };
        draft.create(Some(NodeData::Document));
        draft
    }

    /// Makes a node that has no parent yet.
    pub(super) fn create(&mut self, data: Option<NodeData>) -> Handle {
        self.nodes.push(DraftNode {
            data,
            ..DraftNode::default()
        });
        self.nodes.len() - 1
    }

    /// Moves `child` into `parent`, in front of `next` or else to the end.
    pub(super) fn insert(&mut self, parent: Handle, next: Option<Handle>, child: Handle) {
        self.detach(child);

        let previous = match next {
            Some(next) => self.nodes[next].previous.replace(child),
            None => self.nodes[parent].last_child.replace(child),
        };
        match previous {
            Some(previous) => self.nodes[previous].next = Some(child),
            None => self.nodes[parent].first_child = Some(child),
        }

        let depth = self.nodes[parent].depth + 1;
        let node = &mut self.nodes[child];
        node.parent = Some(parent);
        node.previous = previous;
        node.next = next;
        node.depth = depth;
    }

    pub(super) fn detach(&mut self, child: Handle) {
        let Some(parent) = self.nodes[child].parent.take() else {
            return;
        };
        let previous = self.nodes[child].previous.take();
        let next = self.nodes[child].next.take();

        match previous {
            Some(previous) => self.nodes[previous].next = next,
            None => self.nodes[parent].first_child = next,
        }
        match next {
            Some(next) => self.nodes[next].previous = previous,
            None => self.nodes[parent].last_child = previous,
        }
    }

    /// The node, outside the tree, that holds what a `<template>` contains.
    pub(super) fn template_contents(&mut self, template: Handle) -> Handle {
        let contents = match self.nodes[template].template_contents {
            Some(contents) => contents,
            None => self.create(None),
        };
        self.nodes[template].template_contents = Some(contents);

        // Nesting through templates counts towards the limit too.
        self.nodes[contents].depth = self.nodes[template].depth;
        contents
    }

    /// Numbers the rendered nodes in tree order, and joins neighbouring texts.
    ///
    /// The depth is checked again here, because the depths seen while parsing may be stale.
    pub(super) fn flatten(mut self, depth_limit: usize) -> Result<Vec<Node>, TreeTooLarge> {
        let mut nodes = vec![Node {
            data: NodeData::Document,
            parent: None,
            previous_sibling: None,
            subtree_end: 1,
        }];
        let mut stack = vec![OpenNode {
            id: NodeId::DOCUMENT,
            next_child: self.nodes[DOCUMENT].first_child,
            last_kept_child: None,
        }];

        loop {
            let depth = stack.len();
            let Some(parent) = stack.last_mut() else {
                return Ok(nodes);
            };
            let next_id = NodeId(nodes.len() as u32);

            let Some(child) = parent.next_child else {
                nodes[parent.id.index()].subtree_end = next_id.0;
                stack.pop();
                continue;
            };
            let child = &mut self.nodes[child];
            parent.next_child = child.next;
            let Some(data) = child.data.take() else {
                continue;
            };

            if let NodeData::Text(text) = &data
                && let Some(previous) = parent.last_kept_child
                && let NodeData::Text(previous_text) = &mut nodes[previous.index()].data
            {
                previous_text.push_str(text);
                continue;
            }
            if let NodeData::Element(element) = &data
                && depth > depth_limit
            {
                return Err(TreeTooLarge::Depth { line: element.line });
            }

            nodes.push(Node {
                data,
                parent: Some(parent.id),
                previous_sibling: parent.last_kept_child,
                subtree_end: next_id.0 + 1,
            });
            parent.last_kept_child = Some(next_id);
            stack.push(OpenNode {
                id: next_id,
                next_child: child.first_child,
                last_kept_child: None,
            });
        }
    }
}
