//! Text that a document takes from other files, in Bikeshed's way and in mdBook's.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::decode_text;
use crate::figures::{Skip, paths};

/// How many files one document may include, however deeply. It also ends a circle of includes.
const MAX_INCLUDES: u32 = 500;

const DIRECTIVE_START: &str = "{{#include ";
const DIRECTIVE_END: &str = "}}";

/// Reads the files that one file includes.
#[derive(Clone)]
pub(crate) struct Includer {
    /// What their paths start from.
    folder: PathBuf,
    root: PathBuf,
    includes_left: Rc<Cell<u32>>,
    /// The files that led here, by their real paths.
    open_files: Vec<PathBuf>,
}

/// A request for a file, or for a part of one.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Include {
    pub path: String,
    part: Part,
    /// The language of its code, if the request says.
    pub language: Option<String>,
}

#[derive(Debug, PartialEq, Eq)]
enum Part {
    Whole,
    /// Counted from 1.
    Lines(Vec<RangeInclusive<usize>>),
    /// What lies between `ANCHOR: name` and `ANCHOR_END: name`.
    Anchor(String),
}

impl Includer {
    pub(crate) fn new(document: &Path, root: PathBuf) -> Self {
        Self {
            folder: document.parent().unwrap_or(Path::new("")).into(),
            root,
            includes_left: Rc::new(Cell::new(MAX_INCLUDES)),
            open_files: vec![paths::real(document)],
        }
    }

    /// The includer for a document that this one includes.
    pub(super) fn inside(&self, include: &Include) -> Result<Self, Skip> {
        let path = self.folder.join(&include.path);
        let real = paths::real(&path);
        if self.open_files.contains(&real) {
            return Err(Skip::Include(format!("{} includes itself", path.display())));
        }

        let mut inner = self.clone();
        inner.folder = path.parent().unwrap_or(Path::new("")).into();
        inner.open_files.push(real);
        Ok(inner)
    }

    pub(super) fn read(&self, include: &Include) -> Result<String, Skip> {
        let Some(left) = self.includes_left.get().checked_sub(1) else {
            let reason = format!("the document is past the limit of {MAX_INCLUDES} includes");
            return Err(Skip::Include(reason));
        };
        self.includes_left.set(left);

        match paths::read_inside(&self.folder.join(&include.path), &self.root) {
            Ok(bytes) => Ok(include.part.of(&decode_text(&bytes))),
            Err(error) => Err(Skip::Include(error.to_string())),
        }
    }

    /// `code` with each of mdBook's directives replaced by what it names.
    pub(super) fn expand(&self, code: &str) -> Result<String, Skip> {
        let mut expanded = String::new();
        let mut rest = code;

        while let Some((before, after)) = rest.split_once(DIRECTIVE_START)
            && let Some((argument, after)) = after.split_once(DIRECTIVE_END)
        {
            if let Some(before) = before.strip_suffix('\\') {
                expanded += &format!("{before}{DIRECTIVE_START}{argument}{DIRECTIVE_END}");
            } else {
                expanded += before;
                expanded += &self.read(&Include::of_argument(argument))?;
            }
            rest = after;
        }
        Ok(expanded + rest)
    }
}

impl Include {
    /// Reads the lines of Bikeshed's `<pre class=include-code>` or `<pre class=include>`.
    pub(super) fn of_bikeshed(text: &str) -> Option<Self> {
        let value_of = |key: &str| {
            let mut pairs = text.lines().filter_map(|line| line.split_once(':'));
            let (_, value) = pairs.find(|(own, _)| own.trim().eq_ignore_ascii_case(key))?;
            Some(value.trim())
        };

        let part = match value_of("show") {
            Some(ranges) => {
                let ranges = ranges.split(',').map(|range| line_range(range, '-'));
                Part::Lines(ranges.collect::<Option<_>>()?)
            }
            None => Part::Whole,
        };
        Some(Self {
            path: value_of("path")?.into(),
            part,
            language: value_of("highlight").map(str::to_owned),
        })
    }

    /// Reads a paragraph that is one of mdBook's directives and nothing else.
    pub(super) fn of_paragraph(text: &str) -> Option<Self> {
        let argument = text
            .trim()
            .strip_prefix(DIRECTIVE_START)?
            .strip_suffix(DIRECTIVE_END)?;
        Some(Self::of_argument(argument))
    }

    /// Reads `file`, `file:2`, `file:2:10`, `file:2:`, `file::10` or `file:anchor`.
    fn of_argument(argument: &str) -> Self {
        let argument = argument.trim();
        let (path, part) = match argument.split_once(':') {
            None => (argument, Part::Whole),
            Some((path, suffix)) => match line_range(suffix, ':') {
                Some(range) => (path, Part::Lines(vec![range])),
                None => (path, Part::Anchor(suffix.into())),
            },
        };

        Self {
            path: path.into(),
            part,
            language: None,
        }
    }
}

/// Reads one number, or two around `separator`. An end that is left out, or is `*`, is open.
fn line_range(text: &str, separator: char) -> Option<RangeInclusive<usize>> {
    let end = |number: &str, open| match number.trim() {
        "" | "*" => Some(open),
        number => number.parse().ok(),
    };

    let (first, last) = text.split_once(separator).unwrap_or((text, text));
    Some(end(first, 1)?..=end(last, usize::MAX)?)
}

impl Part {
    fn of(&self, text: &str) -> String {
        let mut kept = String::new();
        let mut is_in_anchor = false;

        for (number, line) in (1..).zip(text.lines()) {
            let is_kept = match self {
                Self::Whole => true,
                Self::Lines(ranges) => ranges.iter().any(|range| range.contains(&number)),
                Self::Anchor(name) => {
                    if let Some(started) = marker(line, "ANCHOR:") {
                        is_in_anchor |= started == name;
                        false
                    } else if let Some(ended) = marker(line, "ANCHOR_END:") {
                        is_in_anchor &= ended != name;
                        false
                    } else {
                        is_in_anchor
                    }
                }
            };

            if is_kept {
                kept += line;
                kept.push('\n');
            }
        }
        kept
    }
}

/// The name after `keyword`, in whatever kind of comment the line is.
fn marker<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    let (_, rest) = line.split_once(keyword)?;
    let word = rest.split_whitespace().next()?;
    Some(word.trim_end_matches("-->").trim_end_matches("*/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "1\n<!-- ANCHOR: a -->\n3\n/* ANCHOR: b*/\n5\n<!-- ANCHOR_END: a-->\n7\n";

    #[test]
    fn mdbook_chooses_lines_or_an_anchor() {
        for (argument, expected) in [
            ("f", TEXT),
            ("f:3", "3\n"),
            ("f::1", "1\n"),
            ("f:7:", "7\n"),
            ("f:5:5", "5\n"),
            ("f:a", "3\n5\n"),
            ("f:b", "5\n7\n"),
        ] {
            let include = Include::of_argument(argument);
            assert_eq!(include.path, "f");
            assert_eq!(include.part.of(TEXT), expected, "{argument}");
        }
    }

    #[test]
    fn bikeshed_chooses_lines() {
        let include = Include::of_bikeshed("\n path: a b.html\n show: *-1, 5, 7-*\n").unwrap();
        assert_eq!(include.path, "a b.html");
        assert_eq!(include.part.of(TEXT), "1\n5\n7\n");
    }
}
