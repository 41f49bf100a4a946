//! The syntax of wptrunner's `.ini` files, which are not INI:
//!
//! ```text
//! disabled: a key at the margin holds for the whole file
//! [test.html]  # a section for each test
//!   fuzzy: 0-2;0-50
//!   expected:
//!     if os == "linux": [FAIL, TIMEOUT]
//!     PASS
//!   [a subtest]
//!     expected: FAIL
//! ```
//!
//! Indentation nests, except inside a list, whose lines may start anywhere. Each part knows its
//! lines, so that an update can change those and no others.

use std::ops::Range;

use crate::escape;

#[derive(Debug, Default)]
pub(super) struct Document {
    /// Those that hold for the whole file.
    pub entries: Vec<Entry>,
    pub sections: Vec<Section>,
}

#[derive(Debug)]
pub(super) struct Section {
    /// As it was written between the brackets.
    heading: String,
    /// The index of the heading's line.
    pub line: usize,
    pub entries: Vec<Entry>,
    /// Reftests have none, so their keys are not kept.
    pub has_subtests: bool,
}

/// A key and its values, of which the first whose condition is true holds.
#[derive(Debug)]
pub(super) struct Entry {
    pub key: String,
    pub values: Vec<Value>,
    pub lines: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Value {
    pub line: usize,
    pub condition: Option<String>,
    /// One, unless it is a list.
    pub items: Vec<Item>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Item {
    Text(String),
    /// `@False`
    False,
    /// `@Reset`, which drops what the folders above have said.
    Reset,
}

#[derive(Debug, PartialEq)]
pub(super) struct SyntaxError {
    pub line: usize,
    pub expected: Expected,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum Expected {
    #[error("expected `[test]` or `key: value`")]
    HeadingOrKey,
    #[error("expected `if condition: value`")]
    Colon,
}

impl Section {
    pub(super) fn is_named(&self, name: &str) -> bool {
        // Version 0.1 escaped brackets alone, so a backslash in its files stands for itself.
        escape::decode(&self.heading) == name || self.heading.replace("\\]", "]") == name
    }
}

/// The line that starts the section of this name.
pub(super) fn heading_line(name: &str) -> String {
    let escaped = name.replace('\\', "\\\\").replace(']', "\\]");
    format!("[{}]", escape::controls(&escaped))
}

/// The white space that a line starts with.
pub(super) fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

pub(super) fn parse(lines: &[String]) -> Result<Document, SyntaxError> {
    let mut reader = Reader {
        lines,
        next_line: 0,
    };
    let mut document = Document::default();
    let mut subtest_indent = None;

    while let Some(line) = reader.next_line(0) {
        subtest_indent = subtest_indent.filter(|&indent| line.indent > indent);

        if line.text.starts_with('[') {
            let heading = heading(line.text).ok_or(line.error(Expected::HeadingOrKey))?;
            if line.indent == 0 {
                document.sections.push(Section {
                    heading: heading.to_owned(),
                    line: line.index,
                    entries: Vec::new(),
                    has_subtests: false,
                });
                continue;
            }

            subtest_indent.get_or_insert(line.indent);
            if let Some(section) = document.sections.last_mut() {
                section.has_subtests = true;
            }
            continue;
        }

        let entry = reader.entry(line)?;
        match document.sections.last_mut() {
            _ if subtest_indent.is_some() => {}
            Some(section) if line.indent > 0 => section.entries.push(entry),
            _ => document.entries.push(entry),
        }
    }
    Ok(document)
}

#[derive(Clone, Copy)]
struct Line<'a> {
    index: usize,
    indent: usize,
    /// With no white space at either end.
    text: &'a str,
}

impl Line<'_> {
    fn error(self, expected: Expected) -> SyntaxError {
        SyntaxError {
            line: self.index,
            expected,
        }
    }
}

#[derive(Clone)]
struct Reader<'a> {
    lines: &'a [String],
    next_line: usize,
}

impl<'a> Reader<'a> {
    /// Takes the next line that says anything, if it is indented at least this far.
    fn next_line(&mut self, min_indent: usize) -> Option<Line<'a>> {
        let index = (self.next_line..self.lines.len()).find(|&at| !is_blank(&self.lines[at]))?;
        let line = Line {
            index,
            indent: indentation(&self.lines[index]).len(),
            text: self.lines[index].trim(),
        };
        if line.indent < min_indent {
            return None;
        }

        self.next_line = index + 1;
        Some(line)
    }

    fn entry(&mut self, first: Line<'a>) -> Result<Entry, SyntaxError> {
        let (key, rest) = first
            .text
            .split_once(':')
            .ok_or(first.error(Expected::HeadingOrKey))?;

        let mut values = Vec::new();
        if !is_blank(rest) {
            values.push(Value {
                line: first.index,
                condition: None,
                items: self.items(rest),
            });
        }
        while let Some(line) = self.next_line(first.indent + 1) {
            values.push(self.value(line)?);
        }

        Ok(Entry {
            key: key.trim().to_owned(),
            values,
            lines: first.index..self.next_line,
        })
    }

    /// A value on a line of its own, with its condition if it has one.
    fn value(&mut self, line: Line<'a>) -> Result<Value, SyntaxError> {
        let mut condition = None;
        let mut text = line.text;

        if let Some(rest) = text.strip_prefix("if ") {
            let colon = colon_outside_quotes(rest).ok_or(line.error(Expected::Colon))?;
            condition = Some(rest[..colon].to_owned());
            text = &rest[colon + 1..];
        }
        if is_blank(text) {
            text = match self.next_line(line.indent + 1) {
                Some(below) => below.text,
                None => "",
            };
        }

        Ok(Value {
            line: line.index,
            condition,
            items: self.items(text),
        })
    }

    fn items(&mut self, text: &'a str) -> Vec<Item> {
        let text = text.trim_start();

        // Free text, such as a reason, may start with a bracket or a quote and go on after it.
        let mut ahead = self.clone();
        if let Some(inside) = text.strip_prefix('[')
            && let Some(items) = ahead.list(inside)
        {
            *self = ahead;
            return items;
        }
        match split_item(text, &['#']) {
            (item, rest) if is_blank(rest) => vec![item],
            _ => vec![Item::Text(text.to_owned())],
        }
    }

    /// A list, from after its opening bracket. Gives `None` if what follows is not one.
    fn list(&mut self, mut rest: &'a str) -> Option<Vec<Item>> {
        let mut items = Vec::new();
        let mut needs_comma = false;

        loop {
            rest = rest.trim_start();
            if is_blank(rest) {
                rest = self.next_line(0)?.text;
            } else if let Some(after) = rest.strip_prefix(']') {
                if !is_blank(after) {
                    return None;
                }
                return Some(items);
            } else if let Some(after) = rest.strip_prefix(',') {
                rest = after;
                needs_comma = false;
            } else if needs_comma || rest.starts_with('[') {
                return None;
            } else {
                let (item, after) = split_item(rest, &[',', ']', '#']);
                items.push(item);
                rest = after;
                needs_comma = true;
            }
        }
    }
}

/// Whether there is nothing but white space and a comment.
pub(super) fn is_blank(text: &str) -> bool {
    matches!(text.trim_start().chars().next(), None | Some('#'))
}

/// What stands between a heading's brackets.
fn heading(line: &str) -> Option<&str> {
    let (end, _) = escape::unescaped(line)
        .find(|&(offset, character)| character == ']' && is_blank(&line[offset + 1..]))?;
    Some(&line[1..end])
}

fn colon_outside_quotes(text: &str) -> Option<usize> {
    let mut offset = 0;
    loop {
        offset += text[offset..].find([':', '"', '\''])?;
        if text[offset..].starts_with(':') {
            return Some(offset);
        }
        offset += escape::quoted_length(&text[offset..])?;
    }
}

/// The item that `text` starts with, and what follows it. With no quotes, it goes to one of `ends`.
fn split_item<'a>(text: &'a str, ends: &[char]) -> (Item, &'a str) {
    if let Some(length) = escape::quoted_length(text) {
        let content = escape::decode(&text[1..length - 1]);
        return (Item::Text(content), &text[length..]);
    }

    let end = escape::unescaped(text).find(|(_, character)| ends.contains(character));
    let length = match end {
        Some((offset, _)) => offset,
        None => text.len(),
    };

    let (bare, rest) = text.split_at(length);
    let item = match bare.trim_end() {
        "@False" => Item::False,
        "@Reset" => Item::Reset,
        other => Item::Text(escape::decode(other)),
    };
    (item, rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Document, SyntaxError> {
        parse(&text.lines().map(String::from).collect::<Vec<_>>())
    }

    fn texts(items: &[&str]) -> Vec<Item> {
        items.iter().map(|&item| Item::Text(item.into())).collect()
    }

    #[test]
    fn values_are_bare_quoted_or_listed() {
        for (value, items) in [
            ("it's \\#1 # a comment", &["it's #1"][..]),
            ("'a # b' # a comment", &["a # b"]),
            ("[a, 'b,]', \"c\",]", &["a", "b,]", "c"]),
            ("[ # why\n    a, # more\nb\n]", &["a", "b"]),
            ("[bug 1] is open", &["[bug 1] is open"]),
            ("\"this\" is why", &["\"this\" is why"]),
            ("[never closed", &["[never closed"]),
        ] {
            let document = read(&format!("[a]\n  key: {value}\n  last: one\n[b]")).unwrap();
            let entries = &document.sections[0].entries;
            assert_eq!(entries[0].values[0].items, texts(items), "{value}");
            assert_eq!(entries[1].key, "last", "{value}");
            assert_eq!(document.sections.len(), 2, "{value}");
        }
    }

    #[test]
    fn a_condition_ends_at_the_first_colon_outside_quotes() {
        let text = "key:\n  if a == ':#': one\n# between\n  if b:\n    two\n  [@Reset]\n\n[a]";
        let entry = &read(text).unwrap().entries[0];

        assert_eq!(entry.lines, 0..6);
        assert_eq!(entry.values[0].condition.as_deref(), Some("a == ':#'"));
        assert_eq!(entry.values[1].items, texts(&["two"]));
        assert_eq!(entry.values[2].items, [Item::Reset]);
    }

    #[test]
    fn the_keys_of_a_subtest_are_not_its_tests() {
        let text = "[a]\n  [sub]\n    key:\n      if b: [c]\n  own: d";
        let section = &read(text).unwrap().sections[0];

        assert_eq!(section.entries.len(), 1);
        assert_eq!(section.entries[0].key, "own");
    }

    #[test]
    fn any_name_can_be_a_heading() {
        for name in ["a.html#b", "a[1].html", "a] # b", "a\\n\n\x1b"] {
            let text = heading_line(name) + " # see [1]";
            assert!(read(&text).unwrap().sections[0].is_named(name), "{text}");
        }
        assert!(read(r"[a\b.html]").unwrap().sections[0].is_named(r"a\b.html"));
    }

    #[test]
    fn an_error_has_its_line() {
        assert_eq!(read("[a]\n\n[b").unwrap_err().line, 2);
        assert_eq!(read("a:\n  if b").unwrap_err().expected, Expected::Colon);
    }
}
