//! Text to [`Document`], by html5ever or xml5ever.

use html5ever::tendril::{StrTendril, TendrilSink};
use html5ever::tree_builder::TreeSink;
use multiplane_raster::Meter;

use super::Document;
use super::sink::Sink;
use super::tag_cost::TagCost;
use crate::limits::price;

/// The parsers cannot be stopped from inside, and HTML's takes time quadratic in the depth, so
/// the limits are checked after each piece of this many bytes.
const PIECE_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Html,
    /// XHTML and SVG files.
    Xml,
}

impl Syntax {
    /// The syntax that a web server would announce for a file with this extension.
    pub(crate) fn of_extension(extension: &str) -> Self {
        match extension.to_ascii_lowercase().as_str() {
            "xht" | "xhtml" | "xml" | "svg" | "svgz" => Self::Xml,
            _ => Self::Html,
        }
    }
}

/// How large a tree may grow before its parse is given up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TreeLimits {
    pub(crate) depth: usize,
    pub(crate) elements: usize,
}

/// The limit that a document passed, and the line at which it did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TreeTooLarge {
    Depth {
        line: u32,
    },
    Elements {
        line: u32,
    },
    /// The meter has stopped.
    Work {
        line: u32,
    },
}

/// Parses `text`, recovering from errors as a browser without scripting does.
pub(crate) fn parse_metered(
    text: &str,
    syntax: Syntax,
    limits: TreeLimits,
    meter: &Meter,
) -> Result<Document, TreeTooLarge> {
    match syntax {
        Syntax::Html => parse_html(text, limits, meter),
        Syntax::Xml => parse_xml(text, limits, meter),
    }
}

#[cfg(test)]
pub(crate) fn parse(
    text: &str,
    syntax: Syntax,
    limits: TreeLimits,
) -> Result<Document, TreeTooLarge> {
    parse_metered(text, syntax, limits, &Meter::new(u64::MAX))
}

/// Checks the limits, and charges the meter, after each piece that a parser is given.
struct Watch<'a> {
    meter: &'a Meter,
    tags: TagCost<'a>,
    nodes: usize,
}

impl<'a> Watch<'a> {
    fn new(meter: &'a Meter) -> Self {
        Self {
            meter,
            tags: TagCost::default(),
            nodes: 0,
        }
    }

    fn after(&mut self, piece: &'a str, sink: &Sink) -> Result<(), TreeTooLarge> {
        sink.check_limits()?;

        let nodes_before = std::mem::replace(&mut self.nodes, sink.node_count());
        let in_tags = self.tags.of_piece(piece, self.nodes > nodes_before);
        if !self
            .meter
            .charge(in_tags + sink.take_steps() * price::PARSER_STEP)
        {
            return Err(TreeTooLarge::Work { line: sink.line() });
        }
        Ok(())
    }
}

pub(super) fn html_parser(limits: TreeLimits) -> html5ever::Parser<Sink> {
    let mut options = html5ever::ParseOpts::default();
    options.tree_builder.scripting_enabled = false;
    html5ever::parse_document(Sink::new(Syntax::Html, limits), options)
}

fn parse_html(text: &str, limits: TreeLimits, meter: &Meter) -> Result<Document, TreeTooLarge> {
    let mut parser = html_parser(limits);
    let mut watch = Watch::new(meter);
    for piece in pieces(text) {
        for line in cut_before_newlines(piece) {
            parser.process(StrTendril::from_slice(line));
        }
        watch.after(piece, &parser.tokenizer.sink.sink)?;
    }
    parser.finish()
}

fn parse_xml(text: &str, limits: TreeLimits, meter: &Meter) -> Result<Document, TreeTooLarge> {
    let sink = Sink::new(Syntax::Xml, limits);
    let mut parser = xml5ever::driver::parse_document(sink, Default::default());
    let mut watch = Watch::new(meter);

    // xml5ever does not count lines, so it is fed one at a time.
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        parser.tokenizer.sink.sink.set_current_line(number);
        for piece in pieces(line) {
            parser.process(StrTendril::from_slice(piece));
            watch.after(piece, &parser.tokenizer.sink.sink)?;
        }
    }

    // Asked first, since finishing closes whatever is still open.
    let root_is_closed = parser.tokenizer.sink.sink.root_is_closed();
    Ok(Document {
        root_is_closed,
        ..parser.finish()?
    })
}

/// Cuts `text` between characters, into pieces of at most [`PIECE_BYTES`].
fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let (piece, rest) = text.split_at(text.floor_char_boundary(PIECE_BYTES));
        text = rest;
        Some(piece)
    })
}

/// html5ever ends a run of text at a newline, except on the processors for which it has vector code.
/// Each run costs steps, so the runs are ended here, and the work is the same on every machine.
fn cut_before_newlines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?.len_utf8();
        let end = match text[first..].find('\n') {
            Some(newline) => first + newline,
            None => text.len(),
        };
        let (line, rest) = text.split_at(end);
        text = rest;
        Some(line)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dom::{NodeData, NodeId, Quirks};

    const LIMITS: TreeLimits = TreeLimits {
        depth: 64,
        elements: 1000,
    };

    fn outline(document: &Document, node: NodeId) -> String {
        let inside: String = document
            .children(node)
            .map(|c| outline(document, c))
            .collect();
        match document.data(node) {
            NodeData::Document => inside,
            NodeData::Element(element) => format!("{}({inside})", element.local_name()),
            NodeData::Text(text) => format!("'{text}'"),
        }
    }

    fn body(html: &str) -> String {
        let document = parse(html, Syntax::Html, LIMITS).unwrap();
        outline(&document, document.body().unwrap())
    }

    #[test]
    fn misnested_and_unclosed_tags_recover_as_html_says() {
        assert_eq!(body("<B>1<p>2</b>3"), "body(b('1')p(b('2')'3'))");
        assert_eq!(body("<table>x<td>y"), "body('x'table(tbody(tr(td('y')))))");
    }

    #[test]
    fn comments_and_template_contents_are_dropped() {
        assert_eq!(
            body("a<!-- -->b<template><p>c</template>"),
            "body('ab'template())"
        );
    }

    #[test]
    fn the_doctype_chooses_the_mode() {
        let mode = |html| parse(html, Syntax::Html, LIMITS).unwrap().quirks;
        assert_eq!(mode("<p>"), Quirks::Full);
        assert_eq!(mode("<!DOCTYPE html><p>"), Quirks::None);
    }

    #[test]
    fn xml_keeps_namespaces_cdata_and_lines() {
        let svg =
            "<svg xmlns='http://www.w3.org/2000/svg'>\n<style id='s'><![CDATA[a>b]]></style></svg>";
        let document = parse(svg, Syntax::Xml, LIMITS).unwrap();
        let style = document.element_by_id("s").unwrap();
        assert_eq!(document.svg_name(style), Some("style"));
        assert_eq!(document.text_content(style), "a>b");
        assert_eq!(document.element(style).unwrap().line, 2);
    }

    #[test]
    fn a_tag_with_countless_attributes_stops_both_parsers_and_a_long_value_does_not() {
        let words: String = (0..9000).map(|number| format!(" a{number}=''")).collect();
        for syntax in [Syntax::Html, Syntax::Xml] {
            let parse = |text: String| parse_metered(&text, syntax, LIMITS, &Meter::new(1 << 24));

            assert!(parse(format!("<p title=\"{words}\">{words}</p>")).is_ok());
            assert_eq!(
                parse(format!("<p{words}>")).unwrap_err(),
                TreeTooLarge::Work { line: 1 }
            );
        }
    }

    #[test]
    fn limits_stop_both_parsers_early() {
        for syntax in [Syntax::Html, Syntax::Xml] {
            let deep = parse(&"<div>".repeat(200_000), syntax, LIMITS);
            assert_eq!(deep.unwrap_err(), TreeTooLarge::Depth { line: 1 });
            let wide = parse(&format!("<div>\n{}", "<br/>".repeat(2000)), syntax, LIMITS);
            assert_eq!(wide.unwrap_err(), TreeTooLarge::Elements { line: 2 });
        }
    }
}
