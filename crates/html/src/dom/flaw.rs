//! Files that parse, since the parsers accept anything, and that a browser would not show.

use super::well_formed::{self, Malformed};
use super::{Document, Element, Syntax};

/// How many characters at the start of a file are searched for a NUL. Fonts, most pictures and
/// UTF-16 all have one sooner, and no markup begins with one.
const SNIFFED_CHARACTERS: usize = 16;

/// Why what is drawn of a file is not what its author meant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Flaw {
    #[error("it is not text; if it is UTF-16, give it a byte-order mark")]
    NotText,
    #[error("it is empty, or cut off before its first element")]
    NoRoot,
    #[error("it is cut off before the end tag of its root element")]
    UnclosedRoot,
    #[error("its `<svg>` is not in SVG's namespace; give it xmlns=\"http://www.w3.org/2000/svg\"")]
    NotSvgNamespace,
    #[error(
        "its `<html>` is not in XHTML's namespace; give it xmlns=\"http://www.w3.org/1999/xhtml\""
    )]
    NotXhtmlNamespace,
    #[error(transparent)]
    Malformed(Malformed),
}

impl Flaw {
    /// The first flaw of `document`, which was parsed from `text`.
    pub(super) fn find(text: &str, document: &Document) -> Option<Self> {
        let mut start = text.chars().take(SNIFFED_CHARACTERS);
        if start.any(|character| character == '\0') {
            return Some(Self::NotText);
        }

        // HTML supplies its own namespaces and end tags.
        if document.syntax == Syntax::Html {
            return None;
        }

        let Some((_, root)) = document.elements().next() else {
            return Some(Self::NoRoot);
        };
        if !document.root_is_closed {
            return Some(Self::UnclosedRoot);
        }
        if let Some(flaw) = Self::of_namespace(root) {
            return Some(flaw);
        }
        well_formed::check(text).err().map(Self::Malformed)
    }

    /// Whether the parser has kept what came before it, which is worth drawing.
    pub(super) fn is_recoverable(&self) -> bool {
        matches!(self, Self::UnclosedRoot | Self::Malformed(_))
    }

    fn of_namespace(root: &Element) -> Option<Self> {
        match &**root.local_name() {
            "svg" if root.svg_name().is_none() => Some(Self::NotSvgNamespace),
            "html" if root.html_name().is_none() => Some(Self::NotXhtmlNamespace),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dom::{TreeLimits, parse};

    const SVG: &str = "<?xml version='1.0'?>\n<!-- a --><svg xmlns='http://www.w3.org/2000/svg'>\
        <svg><g/></svg><style><![CDATA[a>b{}]]></style><script/></svg>";

    fn flaw(text: &str, syntax: Syntax) -> Option<Flaw> {
        let limits = TreeLimits {
            depth: 10,
            elements: 100,
        };
        Flaw::find(text, &parse(text, syntax, limits).unwrap())
    }

    #[test]
    fn xml_that_is_cut_off_anywhere_has_a_flaw() {
        assert_eq!(flaw(SVG, Syntax::Xml), None);
        for length in 0..SVG.len() {
            let found = flaw(&SVG[..length], Syntax::Xml);
            let is_noticed = matches!(found, Some(Flaw::NoRoot | Flaw::UnclosedRoot));
            assert!(is_noticed, "{}", &SVG[..length]);
        }
    }

    #[test]
    fn only_xml_needs_its_namespace() {
        for (text, expected) in [
            ("<svg/>", Some(Flaw::NotSvgNamespace)),
            (
                "<svg xmlns='https://www.w3.org/2000/svg'/>",
                Some(Flaw::NotSvgNamespace),
            ),
            ("<html></html>", Some(Flaw::NotXhtmlNamespace)),
            (
                "<s:svg xmlns:s='http://www.w3.org/2000/svg'/>\n<!-- end -->",
                None,
            ),
            ("<other></other>", None),
        ] {
            assert_eq!(flaw(text, Syntax::Xml), expected, "{text}");
            assert_eq!(flaw(text, Syntax::Html), None, "{text}");
        }
    }

    #[test]
    fn unmarked_utf_16_is_not_text() {
        assert_eq!(flaw("<\0p\0>\0", Syntax::Html), Some(Flaw::NotText));
    }
}
