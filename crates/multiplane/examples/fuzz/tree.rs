//! A page as a tree, from which any part can be taken and leave valid markup.

use std::fmt;

#[derive(Clone, Debug)]
pub(crate) enum Node {
    /// Text, or a rule in a `<style>`.
    Text(String),
    Element(Element),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub name: &'static str,
    /// Each as it is written.
    pub attributes: Vec<String>,
    pub declarations: Vec<String>,
    pub children: Vec<Node>,
}

impl Element {
    pub(crate) fn new(name: &'static str) -> Self {
        Self {
            name,
            ..Self::default()
        }
    }

    pub(crate) fn push(&mut self, child: Self) {
        self.children.push(Node::Element(child));
    }

    /// Counts `index` down through the parts, larger ones first, and removes the one at which it
    /// reaches zero. Says whether there was one.
    pub(crate) fn remove_part(&mut self, index: &mut usize) -> bool {
        if remove(&mut self.children, index) {
            return true;
        }

        for position in 0..self.children.len() {
            let Node::Element(child) = &mut self.children[position] else {
                continue;
            };

            // An element's tags are a part too, without its content.
            if *index == 0 {
                let content = std::mem::take(&mut child.children);
                self.children.splice(position..=position, content);
                return true;
            }
            *index -= 1;

            if child.remove_part(index) {
                return true;
            }
        }
        remove(&mut self.declarations, index) || remove(&mut self.attributes, index)
    }
}

fn remove<T>(parts: &mut Vec<T>, index: &mut usize) -> bool {
    if *index < parts.len() {
        parts.remove(*index);
        return true;
    }
    *index -= parts.len();
    false
}

impl fmt::Display for Element {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "<{}", self.name)?;
        for attribute in &self.attributes {
            write!(formatter, " {attribute}")?;
        }
        if !self.declarations.is_empty() {
            write!(formatter, " style=\"{}\"", self.declarations.join("; "))?;
        }
        write!(formatter, ">")?;

        for child in &self.children {
            match child {
                Node::Text(text) => write!(formatter, "{text}")?,
                Node::Element(element) => write!(formatter, "{element}")?,
            }
        }

        if matches!(self.name, "br" | "img" | "input") {
            return Ok(());
        }
        write!(formatter, "</{}>", self.name)
    }
}
