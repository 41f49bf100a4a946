//! The characters of a `<text>` element, with their white space collapsed and their positions.

use std::ops::Range;
use std::sync::Arc;

use html5ever::ns;
use kurbo::BezPath;
use multiplane_css::values::{PathData, WhiteSpaceCollapse};
use multiplane_css::{PseudoElement, Style};

use super::element::Scope;
use super::{DefinitionId, Length, Paints};
use crate::boxes::Resolver;
use crate::boxes::letters::{is_small_capital, small_caps_style};
use crate::dom::NodeId;
use crate::style::Key;
use crate::warning::WarningKind;

#[derive(Debug, Default)]
pub(crate) struct Text {
    /// The addressable characters, which the lists of positions count.
    pub characters: Vec<Character>,
    /// In tree order, so the first is the `<text>` itself.
    pub spans: Vec<Span>,
    /// A span with no characters, for the element around the `<text>` that decorates it.
    pub outer_decorator: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Character {
    pub code: char,
    /// The index of the innermost span around it.
    pub span: usize,
    /// `rotate`, in degrees.
    pub rotation: f64,
    pub position: Option<Box<Position>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Position {
    pub x: Option<Length>,
    pub y: Option<Length>,
    pub dx: Option<Length>,
    pub dy: Option<Length>,
}

/// A `<text>`, or a `<tspan>`, `<textPath>` or `<a>` in it.
#[derive(Debug)]
pub(crate) struct Span {
    pub parent: Option<usize>,
    pub line: u32,
    pub style: Arc<Style>,
    pub paints: Paints,
    /// With those of its descendants.
    pub characters: Range<usize>,
    pub fit: Option<Fit>,
    pub path: Option<TextPath>,
}

impl Span {
    fn anonymous(parent: Option<usize>, line: u32, style: Arc<Style>, paints: Paints) -> Self {
        Self {
            parent,
            line,
            style,
            paints,
            characters: 0..0,
            fit: None,
            path: None,
        }
    }
}

/// `textLength`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    pub length: Length,
    /// Whether the glyphs are stretched, and not only spaced.
    pub stretches: bool,
}

#[derive(Debug)]
pub(crate) struct TextPath {
    pub track: Track,
    pub start_offset: Length,
    /// `side="right"`, which sets the text along the path reversed.
    pub is_reversed: bool,
}

#[derive(Debug)]
pub(crate) enum Track {
    Own(Arc<BezPath>),
    /// A shape, and its `pathLength`.
    Shape(DefinitionId, Option<f64>),
}

/// A text while its characters are gathered.
#[derive(Default)]
struct Draft {
    text: Text,
    /// The element of each span that is one.
    nodes: Vec<(usize, NodeId)>,
    /// Whether the last character is a space that the next collapses into.
    ends_in_space: bool,
}

/// What a span takes from the one around it.
#[derive(Clone, Copy)]
struct Outer {
    span: Option<usize>,
    /// Whether `xml:space` is `preserve`.
    preserves_spaces: bool,
    admits_path: bool,
}

impl Resolver<'_> {
    pub(super) fn svg_text(&mut self, node: NodeId, style: &Arc<Style>, scope: Scope<'_>) -> Text {
        let mut ancestors = self.document.ancestors(node);
        let inherited = ancestors.find_map(|ancestor| self.preserves_spaces(ancestor));
        let outer = Outer {
            span: None,
            preserves_spaces: inherited.unwrap_or(false),
            admits_path: true,
        };

        let mut draft = Draft::default();
        self.add_span(node, style, scope.inside(style), outer, &mut draft);

        let mut text = draft.text;
        if let Some(style) = scope.decorator {
            let paints = self.paints(style, scope);
            let span = Span::anonymous(None, text.spans[0].line, Arc::new(style.clone()), paints);
            text.outer_decorator = Some(text.spans.len());
            text.spans.push(span);
        }
        if draft.ends_in_space {
            text.characters.pop();
        }
        for span in &mut text.spans {
            span.characters.end = span.characters.end.min(text.characters.len());
            span.characters.start = span.characters.start.min(span.characters.end);
        }

        self.style_first_letter(node, scope, &mut text);

        // In tree order, so that an element's own numbers replace those of its ancestors.
        for (index, node) in draft.nodes {
            if let Some("text" | "tspan") = self.document.svg_name(node) {
                let span = &text.spans[index];
                let characters = &mut text.characters[span.characters.clone()];
                self.place_characters(node, &span.style, characters);
            }
        }
        text
    }

    /// Gives the first letter, with the punctuation before it, the style of `::first-letter`.
    fn style_first_letter(&mut self, node: NodeId, scope: Scope<'_>, text: &mut Text) {
        let key = Key::pseudo_element(node, PseudoElement::FirstLetter);
        let is_letter = |character: &Character| character.code.is_alphanumeric();
        if let Some(style) = self.styles.get(key)
            && let Some(letter) = text.characters.iter().position(is_letter)
        {
            self.svg.is_animated |= self.styles.animated(key).is_some();
            let parent = text.characters[letter].span;
            let paints = self.paints(style, scope);
            let span = Span::anonymous(Some(parent), text.spans[0].line, style.clone(), paints);

            for character in &mut text.characters[..=letter] {
                character.span = text.spans.len();
            }
            text.spans.push(span);
        }
    }

    fn preserves_spaces(&self, node: NodeId) -> Option<bool> {
        let element = self.document.element(node)?;
        Some(element.attribute_in(&ns!(xml), "space")? == "preserve")
    }

    /// `scope` is that of the element's children.
    fn add_span(
        &mut self,
        node: NodeId,
        style: &Arc<Style>,
        scope: Scope<'_>,
        outer: Outer,
        draft: &mut Draft,
    ) {
        let document = self.document;
        let name = document.svg_name(node);

        // Text with no path to follow is not drawn.
        let mut path = None;
        if name == Some("textPath") {
            path = self.text_path(node, style);
            if path.is_none() {
                return;
            }
        }

        let index = draft.text.spans.len();
        let start = draft.text.characters.len();
        draft.nodes.push((index, node));
        draft.text.spans.push(Span {
            parent: outer.span,
            line: self.origin(node, scope).line,
            style: style.clone(),
            paints: self.paints(style, scope),
            characters: start..start,
            fit: self.fit(node, style),
            path,
        });

        let own = Outer {
            span: Some(index),
            preserves_spaces: self
                .preserves_spaces(node)
                .unwrap_or(outer.preserves_spaces),
            admits_path: outer.admits_path && matches!(name, Some("text" | "a")),
        };
        for child in document.children(node) {
            let is_span = match document.svg_name(child) {
                Some("tspan" | "a") => true,
                Some("textPath") => own.admits_path,
                _ => false,
            };

            if let Some(source) = document.text(child) {
                if self.allowance.content.spend(source.len()) {
                    let has_small_caps = self.synthesizes_capitals(&draft.text.spans[index].style);
                    draft.add_characters(source, index, own.preserves_spaces, has_small_caps);
                }
            } else if is_span
                && self.passes_conditions(child)
                && let Some(style) = self.displayed_style(child, scope)
            {
                self.warn_of_span_effects(child, &style);
                self.add_span(child, &style, scope.inside(&style), own, draft);
            }
        }
        draft.text.spans[index].characters.end = draft.text.characters.len();
    }

    fn warn_of_span_effects(&self, node: NodeId, style: &Style) {
        let is_masked = style.mask.image.iter().any(Option::is_some);
        if is_masked || style.effects.clip_path.is_some() || !style.effects.filter.is_empty() {
            let message = "a clip path, mask or filter on a part of a `<text>` is not supported \
                and was ignored";
            self.warn_of_unsupported(node, "clip-path mask filter", message.into());
        }
    }

    fn fit(&self, node: NodeId, style: &Style) -> Option<Fit> {
        Some(Fit {
            length: self.length(node, "textLength", style)?,
            stretches: self.attribute(node, "lengthAdjust") == Some("spacingAndGlyphs"),
        })
    }

    fn text_path(&mut self, node: NodeId, style: &Style) -> Option<TextPath> {
        let parse = || Some(PathData::parse_until_error(self.attribute(node, "path")?).0);
        let track = match self.assets.path(self.parsed, node, parse) {
            Some(path) if !path.is_empty() => Track::Own(path),
            _ => {
                let shape = self.linked(node)?;
                let target = self.here(shape);
                Track::Shape(self.svg.wanted.id(target), self.path_length(shape))
            }
        };

        let start_offset = self.length(node, "startOffset", style);
        Some(TextPath {
            track,
            start_offset: start_offset.unwrap_or(Length::ZERO),
            is_reversed: self.attribute(node, "side") == Some("right"),
        })
    }

    /// Deals out an element's `x`, `y`, `dx`, `dy` and `rotate`.
    fn place_characters(&self, node: NodeId, style: &Style, characters: &mut [Character]) {
        let mut deal = |name, field: fn(&mut Position) -> &mut Option<Length>| {
            for (character, length) in characters.iter_mut().zip(self.lengths(node, name, style)) {
                *field(character.position.get_or_insert_default()) = Some(length);
            }
        };
        deal("x", |position| &mut position.x);
        deal("y", |position| &mut position.y);
        deal("dx", |position| &mut position.dx);
        deal("dy", |position| &mut position.dy);

        // The last angle goes to all the characters that are left.
        let angles = self.lengths(node, "rotate", style);
        if let Some(last) = angles.last()
            && self.allowance.content.spend(characters.len())
        {
            for (index, character) in characters.iter_mut().enumerate() {
                character.rotation = angles.get(index).unwrap_or(last).resolve(0.0);
            }
        }
    }

    /// The lengths in an attribute. An error in one makes the whole list invalid.
    fn lengths(&self, node: NodeId, name: &str, style: &Style) -> Vec<Length> {
        let text = self.attribute(node, name).unwrap_or("");
        if !self.allowance.content.spend(text.len()) {
            return Vec::new();
        }

        // A function such as `calc()` has separators of its own.
        let mut depth = 0;
        let items = text.split(|character: char| {
            match character {
                '(' => depth += 1,
                ')' => depth -= 1,
                _ => {}
            }
            depth == 0 && (character == ',' || character.is_whitespace())
        });
        let items = items.filter(|item| !item.is_empty());
        let lengths = items.map(|item| self.length_in(item, node, style));
        lengths.collect::<Option<_>>().unwrap_or_else(|| {
            let message = format!("`{name}` is not a valid list of lengths, and was ignored");
            let location = self.parsed.location_of(node);
            self.loader
                .warn_of_ignored(WarningKind::Invalid, &location, name, message);
            Vec::new()
        })
    }
}

impl Draft {
    /// Text has one line, so a line break or a tab that is kept becomes a space.
    fn add_characters(
        &mut self,
        source: &str,
        span: usize,
        preserves_spaces: bool,
        has_small_caps: bool,
    ) {
        let style = self.text.spans[span].style.clone();
        let collapses = !preserves_spaces
            && matches!(
                style.text.white_space_collapse,
                WhiteSpaceCollapse::Collapse | WhiteSpaceCollapse::PreserveBreaks
            );

        let mut small_span = span;
        if has_small_caps {
            small_span = self.add_small_caps_span(span);
        }

        for code in source.chars() {
            let is_space = code.is_ascii_whitespace();
            if is_space && collapses && (self.ends_in_space || self.text.characters.is_empty()) {
                continue;
            }
            self.ends_in_space = is_space && collapses;

            self.text.characters.push(Character {
                code: if is_space { ' ' } else { code },
                span: if has_small_caps && is_small_capital(code, &style) {
                    small_span
                } else {
                    span
                },
                rotation: 0.0,
                position: None,
            });
        }
    }

    fn add_small_caps_span(&mut self, parent: usize) -> usize {
        let around = &self.text.spans[parent];
        let style = small_caps_style(&around.style.inherit());
        let span = Span::anonymous(Some(parent), around.line, style, around.paints);
        self.text.spans.push(span);
        self.text.spans.len() - 1
    }
}
