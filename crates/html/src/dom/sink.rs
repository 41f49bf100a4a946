//! The mutable tree that the parsers build, and its flattening into a [`Document`].

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};

use html5ever::QualName;
use html5ever::tendril::StrTendril;
use html5ever::tree_builder::{ElementFlags, NodeOrText, QuirksMode, TreeSink};

use super::{
    Attribute, Document, Element, Node, NodeData, NodeId, Quirks, Syntax, TreeLimits, TreeTooLarge,
};

const DOCUMENT: usize = 0;

/// Siblings are linked, because error recovery removes and inserts anywhere among them.
#[derive(Default)]
struct DraftNode {
    /// `None` for comments and for the contents of a template, none of which is rendered.
    data: Option<NodeData>,
    parent: Option<usize>,
    previous: Option<usize>,
    next: Option<usize>,
    first_child: Option<usize>,
    last_child: Option<usize>,
    template_contents: Option<usize>,
    /// The depth when the node was last attached. Moving an ancestor makes it stale.
    depth: usize,
}

pub(super) struct Sink {
    nodes: RefCell<Vec<DraftNode>>,
    syntax: Syntax,
    limits: TreeLimits,
    quirks: Cell<Quirks>,
    line: Cell<u32>,
    elements: Cell<usize>,
    overflow: Cell<Option<TreeTooLarge>>,
}

impl Sink {
    pub(super) fn new(syntax: Syntax, limits: TreeLimits) -> Self {
        let document = DraftNode {
            data: Some(NodeData::Document),
            ..DraftNode::default()
        };
        Self {
            nodes: RefCell::new(vec![document]),
            syntax,
            limits,
            quirks: Cell::new(Quirks::None),
            line: Cell::new(1),
            elements: Cell::new(0),
            overflow: Cell::new(None),
        }
    }

    /// Whether the tree is still within its limits.
    pub(super) fn check(&self) -> Result<(), TreeTooLarge> {
        self.overflow.get().map_or(Ok(()), Err)
    }

    fn exceed(&self, limit: TreeTooLarge) {
        self.overflow.set(self.overflow.get().or(Some(limit)));
    }

    fn create(&self, data: Option<NodeData>) -> usize {
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(DraftNode {
            data,
            ..DraftNode::default()
        });
        nodes.len() - 1
    }

    /// Puts `child` in `parent`, in front of `next` or else at the end.
    fn insert(&self, parent: usize, next: Option<usize>, child: NodeOrText<usize>) {
        let child = match child {
            NodeOrText::AppendNode(node) => node,
            NodeOrText::AppendText(text) => self.create(Some(NodeData::Text(text.to_string()))),
        };
        self.remove_from_parent(&child);

        let mut nodes = self.nodes.borrow_mut();
        let previous = match next {
            Some(next) => nodes[next].previous.replace(child),
            None => nodes[parent].last_child.replace(child),
        };
        match previous {
            Some(previous) => nodes[previous].next = Some(child),
            None => nodes[parent].first_child = Some(child),
        }
        let depth = nodes[parent].depth + 1;
        let node = &mut nodes[child];
        (node.parent, node.previous, node.next, node.depth) = (Some(parent), previous, next, depth);
        if depth > self.limits.depth && matches!(node.data, Some(NodeData::Element(_))) {
            self.exceed(TreeTooLarge::Depth {
                line: self.line.get(),
            });
        }
    }
}

impl TreeSink for Sink {
    type Handle = usize;
    type Output = Result<Document, TreeTooLarge>;
    type ElemName<'a> = Ref<'a, QualName>;

    fn finish(self) -> Self::Output {
        self.check()?;
        let nodes = flatten(self.nodes.into_inner(), self.limits)?;
        let mut document = Document {
            nodes,
            ids: Default::default(),
            syntax: self.syntax,
            quirks: self.quirks.get(),
        };
        let mut ids = std::mem::take(&mut document.ids);
        for (node, element) in document.elements() {
            if let Some(id) = element.attribute("id") {
                ids.entry(id.to_owned()).or_insert(node);
            }
        }
        Ok(Document { ids, ..document })
    }

    fn parse_error(&self, _message: Cow<'static, str>) {}

    fn get_document(&self) -> usize {
        DOCUMENT
    }

    fn elem_name<'a>(&'a self, target: &'a usize) -> Ref<'a, QualName> {
        Ref::map(self.nodes.borrow(), |nodes| match &nodes[*target].data {
            Some(NodeData::Element(element)) => &element.name,
            _ => unreachable!("the tree builders ask only elements for their names"),
        })
    }

    fn create_element(
        &self,
        name: QualName,
        attributes: Vec<html5ever::Attribute>,
        _flags: ElementFlags,
    ) -> usize {
        self.elements.set(self.elements.get() + 1);
        if self.elements.get() > self.limits.elements {
            self.exceed(TreeTooLarge::Elements {
                line: self.line.get(),
            });
        }
        let attributes = attributes.into_iter().map(Attribute::from).collect();
        self.create(Some(NodeData::Element(Element {
            name,
            attributes,
            line: self.line.get(),
        })))
    }

    fn create_comment(&self, _text: StrTendril) -> usize {
        self.create(None)
    }

    fn create_pi(&self, _target: StrTendril, _data: StrTendril) -> usize {
        self.create(None)
    }

    fn append(&self, parent: &usize, child: NodeOrText<usize>) {
        self.insert(*parent, None, child);
    }

    fn append_based_on_parent_node(
        &self,
        element: &usize,
        previous_element: &usize,
        child: NodeOrText<usize>,
    ) {
        let parent = self.nodes.borrow()[*element].parent;
        match parent {
            Some(parent) => self.insert(parent, Some(*element), child),
            None => self.insert(*previous_element, None, child),
        }
    }

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}

    fn get_template_contents(&self, template: &usize) -> usize {
        let existing = self.nodes.borrow()[*template].template_contents;
        let contents = existing.unwrap_or_else(|| self.create(None));
        let mut nodes = self.nodes.borrow_mut();
        nodes[*template].template_contents = Some(contents);
        nodes[contents].depth = nodes[*template].depth;
        contents
    }

    fn same_node(&self, a: &usize, b: &usize) -> bool {
        a == b
    }

    fn set_quirks_mode(&self, mode: QuirksMode) {
        self.quirks.set(match mode {
            QuirksMode::Quirks => Quirks::Full,
            QuirksMode::LimitedQuirks => Quirks::Limited,
            QuirksMode::NoQuirks => Quirks::None,
        });
    }

    fn append_before_sibling(&self, sibling: &usize, child: NodeOrText<usize>) {
        let parent = self.nodes.borrow()[*sibling].parent;
        if let Some(parent) = parent {
            self.insert(parent, Some(*sibling), child);
        }
    }

    fn add_attrs_if_missing(&self, target: &usize, attributes: Vec<html5ever::Attribute>) {
        if let Some(NodeData::Element(element)) = &mut self.nodes.borrow_mut()[*target].data {
            for attribute in attributes {
                if element
                    .attributes
                    .iter()
                    .all(|known| known.name != attribute.name)
                {
                    element.attributes.push(attribute.into());
                }
            }
        }
    }

    fn remove_from_parent(&self, target: &usize) {
        let mut nodes = self.nodes.borrow_mut();
        let Some(parent) = nodes[*target].parent.take() else {
            return;
        };
        let (previous, next) = (nodes[*target].previous.take(), nodes[*target].next.take());
        match previous {
            Some(previous) => nodes[previous].next = next,
            None => nodes[parent].first_child = next,
        }
        match next {
            Some(next) => nodes[next].previous = previous,
            None => nodes[parent].last_child = previous,
        }
    }

    fn reparent_children(&self, node: &usize, new_parent: &usize) {
        let first_child = || self.nodes.borrow()[*node].first_child;
        while let Some(child) = first_child() {
            self.insert(*new_parent, None, NodeOrText::AppendNode(child));
        }
    }

    fn set_current_line(&self, line: u64) {
        self.line.set(u32::try_from(line).unwrap_or(u32::MAX));
    }

    fn allow_declarative_shadow_roots(&self, _intended_parent: &usize) -> bool {
        false
    }
}

impl From<html5ever::Attribute> for Attribute {
    fn from(attribute: html5ever::Attribute) -> Self {
        Self {
            name: attribute.name,
            value: attribute.value.to_string(),
        }
    }
}

/// Renumbers the rendered nodes in tree order.
fn flatten(mut draft: Vec<DraftNode>, limits: TreeLimits) -> Result<Vec<Node>, TreeTooLarge> {
    /// A node whose children are being visited.
    struct Open {
        id: NodeId,
        next_child: Option<usize>,
        last_kept: Option<NodeId>,
    }

    let document = Node {
        data: NodeData::Document,
        parent: None,
        previous_sibling: None,
        subtree_end: 1,
    };
    let mut nodes = vec![document];
    let first = draft[DOCUMENT].first_child;
    let mut stack = vec![Open {
        id: NodeId::DOCUMENT,
        next_child: first,
        last_kept: None,
    }];
    loop {
        let depth = stack.len();
        let Some(open) = stack.last_mut() else {
            return Ok(nodes);
        };
        let id = NodeId(nodes.len() as u32);
        let Some(child) = open.next_child else {
            nodes[open.id.index()].subtree_end = id.0;
            stack.pop();
            continue;
        };
        open.next_child = draft[child].next;
        let Some(data) = draft[child].data.take() else {
            continue;
        };
        match (
            &data,
            open.last_kept.map(|last| &mut nodes[last.index()].data),
        ) {
            (NodeData::Text(text), Some(NodeData::Text(before))) => {
                before.push_str(text);
                continue;
            }
            (NodeData::Element(element), _) if depth > limits.depth => {
                return Err(TreeTooLarge::Depth { line: element.line });
            }
            _ => {}
        }
        let previous_sibling = open.last_kept.replace(id);
        nodes.push(Node {
            data,
            parent: Some(open.id),
            previous_sibling,
            subtree_end: id.0 + 1,
        });
        stack.push(Open {
            id,
            next_child: draft[child].first_child,
            last_kept: None,
        });
    }
}
