//! What the two parsers call to build a [`Draft`], with the counts that keep it within its limits.

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};

use html5ever::QualName;
use html5ever::tendril::StrTendril;
use html5ever::tree_builder::{ElementFlags, NodeOrText, QuirksMode, TreeSink};

use super::draft::{DOCUMENT, Draft, Handle};
use super::instruction::equivalent_link;
use super::{Attribute, Document, Element, NodeData, Quirks, Syntax, TreeLimits, TreeTooLarge};

/// What an [`Attribute`] takes on a 64-bit machine. With `size_of`, the count of work would depend on
/// the machine.
const ATTRIBUTE_BYTES: usize = 48;

/// Its fields are cells because the parsers hold it by a shared reference.
pub(super) struct Sink {
    draft: RefCell<Draft>,
    syntax: Syntax,
    limits: TreeLimits,
    quirks: Cell<Quirks>,
    line: Cell<u32>,
    element_count: Cell<usize>,
    /// How many elements and attributes have been looked at in searches, and bytes copied.
    steps: Cell<u64>,
    /// Whether the XML parser has left the root element.
    root_is_closed: Cell<bool>,
    first_limit_passed: Cell<Option<TreeTooLarge>>,
    instructed_links: RefCell<Vec<Element>>,
}

impl Sink {
    pub(super) fn new(syntax: Syntax, limits: TreeLimits) -> Self {
        Self {
            draft: RefCell::new(Draft::new()),
            syntax,
            limits,
            quirks: Cell::new(Quirks::None),
            line: Cell::new(1),
            element_count: Cell::new(0),
            steps: Cell::new(0),
            root_is_closed: Cell::new(false),
            first_limit_passed: Cell::new(None),
            instructed_links: RefCell::default(),
        }
    }

    pub(super) fn check_limits(&self) -> Result<(), TreeTooLarge> {
        match self.first_limit_passed.get() {
            Some(limit) => Err(limit),
            None => Ok(()),
        }
    }

    pub(super) fn root_is_closed(&self) -> bool {
        self.root_is_closed.get()
    }

    pub(super) fn node_count(&self) -> usize {
        self.draft.borrow().nodes.len()
    }

    pub(super) fn take_steps(&self) -> u64 {
        self.steps.take()
    }

    pub(super) fn line(&self) -> u32 {
        self.line.get()
    }

    fn pass_limit(&self, limit: TreeTooLarge) {
        if self.first_limit_passed.get().is_none() {
            self.first_limit_passed.set(Some(limit));
        }
    }

    fn parent(&self, node: Handle) -> Option<Handle> {
        self.draft.borrow().nodes[node].parent
    }

    fn first_child(&self, node: Handle) -> Option<Handle> {
        self.draft.borrow().nodes[node].first_child
    }

    /// Puts `child` in `parent`, in front of `next` or else at the end.
    fn insert(&self, parent: Handle, next: Option<Handle>, child: NodeOrText<Handle>) {
        let mut draft = self.draft.borrow_mut();
        let child = match child {
            NodeOrText::AppendNode(node) => node,
            NodeOrText::AppendText(text) => draft.create(Some(NodeData::Text(text.to_string()))),
        };
        draft.insert(parent, next, child);

        let node = &draft.nodes[child];
        if node.depth > self.limits.depth && matches!(node.data, Some(NodeData::Element(_))) {
            let line = self.line.get();
            self.pass_limit(TreeTooLarge::Depth { line });
        }
    }
}

impl TreeSink for Sink {
    type Handle = Handle;
    type Output = Result<Document, TreeTooLarge>;
    type ElemName<'a> = Ref<'a, QualName>;

    fn finish(self) -> Self::Output {
        self.check_limits()?;
        let nodes = self.draft.into_inner().flatten(self.limits.depth)?;
        Ok(Document {
            instructed_links: self.instructed_links.into_inner(),
            ..Document::new(nodes, self.syntax, self.quirks.get())
        })
    }

    fn parse_error(&self, _message: Cow<'static, str>) {}

    fn get_document(&self) -> Handle {
        DOCUMENT
    }

    fn elem_name<'a>(&'a self, target: &'a Handle) -> Ref<'a, QualName> {
        self.steps.update(|steps| steps + 1);
        Ref::map(self.draft.borrow(), |draft| {
            match &draft.nodes[*target].data {
                Some(NodeData::Element(element)) => &element.name,
                _ => unreachable!("the tree builders ask only elements for their names"),
            }
        })
    }

    fn create_element(
        &self,
        name: QualName,
        attributes: Vec<html5ever::Attribute>,
        _flags: ElementFlags,
    ) -> Handle {
        let line = self.line.get();
        self.element_count.update(|count| count + 1);
        if self.element_count.get() > self.limits.elements {
            self.pass_limit(TreeTooLarge::Elements { line });
        }

        // A formatting element is made again, with all its attributes, in each block that it spans.
        for attribute in &attributes {
            let bytes = ATTRIBUTE_BYTES + attribute.value.len();
            self.steps.update(|steps| steps + bytes as u64);
        }

        let element = NodeData::Element(Element {
            name,
            attributes: attributes.into_iter().map(Attribute::from).collect(),
            line,
        });
        self.draft.borrow_mut().create(Some(element))
    }

    fn create_comment(&self, _text: StrTendril) -> Handle {
        self.draft.borrow_mut().create(None)
    }

    fn create_pi(&self, target: StrTendril, data: StrTendril) -> Handle {
        // It counts only ahead of the root element.
        if &*target == "xml-stylesheet" && self.element_count.get() == 0 {
            let link = equivalent_link(&data, self.line.get());
            self.instructed_links.borrow_mut().push(link);
        }
        self.draft.borrow_mut().create(None)
    }

    fn append(&self, parent: &Handle, child: NodeOrText<Handle>) {
        self.insert(*parent, None, child);
    }

    fn append_based_on_parent_node(
        &self,
        element: &Handle,
        previous_element: &Handle,
        child: NodeOrText<Handle>,
    ) {
        match self.parent(*element) {
            Some(parent) => self.insert(parent, Some(*element), child),
            None => self.insert(*previous_element, None, child),
        }
    }

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}

    fn get_template_contents(&self, template: &Handle) -> Handle {
        self.draft.borrow_mut().template_contents(*template)
    }

    fn pop(&self, element: &Handle) {
        if self.parent(*element) == Some(DOCUMENT) {
            self.root_is_closed.set(true);
        }
    }

    fn same_node(&self, a: &Handle, b: &Handle) -> bool {
        a == b
    }

    fn set_quirks_mode(&self, mode: QuirksMode) {
        self.quirks.set(match mode {
            QuirksMode::Quirks => Quirks::Full,
            QuirksMode::LimitedQuirks => Quirks::Limited,
            QuirksMode::NoQuirks => Quirks::None,
        });
    }

    fn append_before_sibling(&self, sibling: &Handle, child: NodeOrText<Handle>) {
        if let Some(parent) = self.parent(*sibling) {
            self.insert(parent, Some(*sibling), child);
        }
    }

    fn add_attrs_if_missing(&self, target: &Handle, attributes: Vec<html5ever::Attribute>) {
        let mut draft = self.draft.borrow_mut();
        let Some(NodeData::Element(element)) = &mut draft.nodes[*target].data else {
            return;
        };

        let present = &mut element.attributes;
        for attribute in attributes {
            self.steps.update(|steps| steps + present.len() as u64);
            if present.iter().all(|other| other.name != attribute.name) {
                present.push(attribute.into());
            }
        }
    }

    fn remove_from_parent(&self, target: &Handle) {
        self.draft.borrow_mut().detach(*target);
    }

    fn reparent_children(&self, node: &Handle, new_parent: &Handle) {
        while let Some(child) = self.first_child(*node) {
            self.insert(*new_parent, None, NodeOrText::AppendNode(child));
        }
    }

    fn set_current_line(&self, line: u64) {
        self.line.set(u32::try_from(line).unwrap_or(u32::MAX));
    }

    fn allow_declarative_shadow_roots(&self, _intended_parent: &Handle) -> bool {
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
