//! The text of a `<text>` element, cut wherever its style changes or a position is given.

use std::collections::VecDeque;
use std::sync::Arc;

use multiplane_css::Style;

use super::element::Scope;
use super::{Length, Paints};
use crate::boxes::Resolver;
use crate::dom::NodeId;

const UNSUPPORTED_ATTRIBUTES: [&str; 5] = [
    "rotate",
    "textLength",
    "alignment-baseline",
    "baseline-shift",
    "text-decoration",
];

/// A piece of text, and where the attributes put its first character.
#[derive(Debug)]
pub(crate) struct Span {
    pub line: u32,
    pub style: Arc<Style>,
    pub paints: Paints,
    pub text: String,
    pub x: Option<Length>,
    pub y: Option<Length>,
    pub dx: Option<Length>,
    pub dy: Option<Length>,
}

/// The numbers of `x`, `y`, `dx` and `dy` that no character has taken yet.
#[derive(Default)]
struct Positions {
    x: VecDeque<Length>,
    y: VecDeque<Length>,
    dx: VecDeque<Length>,
    dy: VecDeque<Length>,
}

impl Positions {
    fn are_used_up(&self) -> bool {
        self.x.is_empty() && self.y.is_empty() && self.dx.is_empty() && self.dy.is_empty()
    }
}

impl Resolver<'_> {
    pub(super) fn svg_text(
        &mut self,
        node: NodeId,
        style: &Arc<Style>,
        scope: Scope<'_>,
    ) -> Vec<Span> {
        let mut spans = Vec::new();
        self.add_spans(node, style, scope, &mut Positions::default(), &mut spans);
        if let Some(last) = spans.last_mut() {
            last.text.truncate(last.text.trim_end_matches(' ').len());
        }
        spans
    }

    fn add_spans(
        &mut self,
        node: NodeId,
        style: &Arc<Style>,
        scope: Scope<'_>,
        positions: &mut Positions,
        spans: &mut Vec<Span>,
    ) {
        let document = self.document;
        let list = |name| document.attribute(node, name).unwrap_or("");
        let em = f64::from(style.font.size);
        replace_front(&mut positions.x, list("x"), em);
        replace_front(&mut positions.y, list("y"), em);
        replace_front(&mut positions.dx, list("dx"), em);
        replace_front(&mut positions.dy, list("dy"), em);

        for name in UNSUPPORTED_ATTRIBUTES {
            if document.attribute(node, name).is_some() {
                let message = format!("`{name}` on text is not supported and was ignored");
                self.warn_of_unsupported(node, name, message);
            }
        }

        for child in document.children(node) {
            if let Some(source) = document.text(child) {
                self.add_characters(node, source, style, scope, positions, spans);
            } else if matches!(document.svg_name(child), Some("tspan" | "a"))
                && let Some(own) = self.displayed_style(child, scope)
            {
                self.add_spans(child, &own, scope.inside(&own), positions, spans);
            }
        }
    }

    fn add_characters(
        &mut self,
        node: NodeId,
        source: &str,
        style: &Arc<Style>,
        scope: Scope<'_>,
        positions: &mut Positions,
        spans: &mut Vec<Span>,
    ) {
        if !self.allowance.content.spend(source.len()) {
            return;
        }
        let follows_space = match spans.last() {
            Some(last) => last.text.ends_with(' '),
            None => true,
        };
        let text = collapse_spaces(source, follows_space);

        // Each character with a position of its own is a span, and the rest stay together.
        let mut rest = text.as_str();
        while let Some(first) = rest.chars().next() {
            let mut span = Span {
                line: self.parsed.line_of(node),
                style: style.clone(),
                paints: self.paints(style, scope),
                text: String::new(),
                x: positions.x.pop_front(),
                y: positions.y.pop_front(),
                dx: positions.dx.pop_front(),
                dy: positions.dy.pop_front(),
            };
            let length = if positions.are_used_up() {
                rest.len()
            } else {
                first.len_utf8()
            };
            span.text.push_str(&rest[..length]);
            rest = &rest[length..];
            spans.push(span);
        }
    }
}

/// An element's own numbers take the place of the first of those that its parent has left.
fn replace_front(queue: &mut VecDeque<Length>, list: &str, em: f64) {
    let lengths = list.split([' ', ',']);
    for (index, length) in lengths
        .filter_map(|text| Length::parse(text, em))
        .enumerate()
    {
        match queue.get_mut(index) {
            Some(inherited) => *inherited = length,
            None => queue.push_back(length),
        }
    }
}

fn collapse_spaces(source: &str, mut follows_space: bool) -> String {
    let mut text = String::with_capacity(source.len());
    for character in source.chars() {
        let is_space = character.is_ascii_whitespace();
        if !is_space {
            text.push(character);
        } else if !follows_space {
            text.push(' ');
        }
        follows_space = is_space;
    }
    text
}
