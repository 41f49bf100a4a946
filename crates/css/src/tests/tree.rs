//! A tree of elements, and its styles.

use std::cell::Cell;
use std::sync::Arc;

use crate::{
    Element, Environment, FontMetrics, Location, MatchCache, Origin, SiblingPosition, Source,
    State, Style, Styled, Stylist, Surroundings,
};

#[derive(Debug, Default)]
struct Node {
    tag: &'static str,
    /// Each is `name=value`.
    attributes: Vec<&'static str>,
    parent: Option<usize>,
    previous: Option<usize>,
    next: Option<usize>,
    first_child: Option<usize>,
    last_child: Option<usize>,
}

/// Elements are numbered as they are added, and the root is 0.
#[derive(Debug)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    /// How often the code under test has gone from one element to another.
    pub steps: Cell<usize>,
}

impl Tree {
    pub(super) fn new() -> Self {
        Self {
            nodes: vec![Node {
                tag: "html",
                ..Node::default()
            }],
            steps: Cell::new(0),
        }
    }

    /// Adds a last child, written as a start tag with no brackets: `p class=a`. An attribute named
    /// after a state puts it in that state, and a tag with a capital letter is not HTML.
    pub(super) fn add(&mut self, parent: usize, description: &'static str) -> usize {
        let mut words = description.split(' ');
        let tag = words.next().unwrap();
        let index = self.nodes.len();

        let previous = self.nodes[parent].last_child.replace(index);
        match previous {
            Some(previous) => self.nodes[previous].next = Some(index),
            None => self.nodes[parent].first_child = Some(index),
        }

        self.nodes.push(Node {
            tag,
            attributes: words.collect(),
            parent: Some(parent),
            previous,
            ..Node::default()
        });
        index
    }

    pub(super) fn elements(&self) -> impl Iterator<Item = Handle<'_>> {
        (0..self.nodes.len()).map(|index| Handle { tree: self, index })
    }

    /// The style of each element at `time`.
    pub(super) fn styles(&self, mut stylist: Stylist, time: f64) -> Vec<Styled> {
        let mut cache = MatchCache::default();
        let mut styles: Vec<Styled> = Vec::new();

        for element in self.elements() {
            let around = Surroundings {
                parent: match element.node().parent {
                    Some(parent) => &styles[parent].style,
                    None => Style::initial(),
                },
                root: styles.first().map(|root| &*root.style),
                container: None,
                is_in_svg: false,
                is_item: false,
                sibling: SiblingPosition::ONLY_CHILD,
                metrics: &|_| FontMetrics::default(),
            };

            let mut matched = stylist.matched(element, None, &mut cache);
            if let Some(text) = element.attribute(None, "style") {
                matched.add_inline(Arc::new(stylist.parse_block(text, &start())));
            }
            styles.push(stylist.compute_at(&matched, around, None, time));
        }
        styles
    }
}

fn start() -> Location {
    let source = Arc::new(Source {
        name: "sheet".into(),
        base: 0,
    });
    Location {
        source,
        line: 1,
        column: Some(1),
    }
}

/// A stylist with one sheet, all of which must be valid.
pub(super) fn stylist(sheet: &str, environment: Environment) -> Stylist {
    let mut stylist = Stylist::new(environment);
    stylist.add_sheet(sheet, &start(), Origin::Author, &mut |_| None);
    assert_eq!(stylist.take_diagnostics(), []);
    stylist
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Handle<'a> {
    tree: &'a Tree,
    index: usize,
}

impl<'a> Handle<'a> {
    fn node(self) -> &'a Node {
        &self.tree.nodes[self.index]
    }

    fn step(self, to: Option<usize>) -> Option<Self> {
        self.tree.steps.update(|steps| steps + 1);
        Some(Self { index: to?, ..self })
    }
}

impl Element for Handle<'_> {
    fn identity(&self) -> &impl Sized {
        self.node()
    }

    fn parent(&self) -> Option<Self> {
        self.step(self.node().parent)
    }

    fn previous_sibling(&self) -> Option<Self> {
        self.step(self.node().previous)
    }

    fn next_sibling(&self) -> Option<Self> {
        self.step(self.node().next)
    }

    fn first_child(&self) -> Option<Self> {
        self.step(self.node().first_child)
    }

    fn local_name(&self) -> &str {
        self.node().tag
    }

    fn namespace(&self) -> &str {
        if self.is_html() { "" } else { "other" }
    }

    fn is_html(&self) -> bool {
        !self.node().tag.contains(char::is_uppercase)
    }

    fn attribute(&self, namespace: Option<&str>, name: &str) -> Option<&str> {
        if !matches!(namespace, None | Some("")) {
            return None;
        }

        let mut attributes = self.node().attributes.iter();
        attributes.find_map(|attribute| attribute.strip_prefix(name)?.strip_prefix('='))
    }

    /// A `b` keeps them to itself, as a host's element may.
    fn attributes(&self) -> Option<impl Iterator<Item = (&str, &str)>> {
        if self.node().tag == "b" {
            return None;
        }
        let attributes = self.node().attributes.iter();
        Some(attributes.filter_map(|attribute| attribute.split_once('=')))
    }

    fn classes(&self) -> impl Iterator<Item = &str> {
        self.attribute(None, "class").into_iter()
    }

    fn is_empty(&self) -> bool {
        self.node().first_child.is_none()
    }

    fn has_state(&self, state: State) -> bool {
        self.attribute(None, state.as_str()).is_some()
    }
}
