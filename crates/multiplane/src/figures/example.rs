//! What a code block holds: markup, CSS, both or neither.

use std::cell::RefCell;

use html5ever::tokenizer::{
    BufferQueue, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};

use super::document::tokenizer_state_after;
use super::selectors;

/// Languages that a block can claim and still be drawn. What it holds decides the rest, because
/// authors often label CSS as HTML.
const LANGUAGES: [&str; 7] = ["css", "htm", "html", "markup", "svg", "xhtml", "xml"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Example {
    /// The code as HTML, with each line where it was.
    pub html: String,
    /// The line of the document on which the code starts.
    pub first_line: u32,
    /// The text of its style sheets.
    pub css: String,
    /// Whether it holds anything but style sheets and comments.
    pub has_markup: bool,
}

impl Example {
    pub(super) fn read(code: &str, language: Option<&str>, first_line: u32) -> Option<Self> {
        if !can_be_example(language) {
            return None;
        }

        // Authors put bare rules above the markup that they style.
        let (bare, tagged) = code.split_at(start_of_markup(code));
        let html = if selectors::is_style_sheet(bare) {
            format!("<style>{bare}</style>{tagged}")
        } else if !has_tag(code) {
            return None;
        } else if language.is_some() || (bare.trim().is_empty() && !may_be_grammar(code)) {
            code.to_owned()
        } else {
            return None;
        };

        let contents = Contents::of(&html);
        Some(Self {
            html,
            first_line,
            css: contents.css,
            has_markup: contents.has_markup,
        })
    }

    /// Adds code from further down the document.
    pub(super) fn append(&mut self, later: &Self) {
        append_at_line(
            &mut self.html,
            self.first_line,
            &later.html,
            later.first_line,
        );
        self.css += &later.css;
        self.has_markup |= later.has_markup;
    }
}

pub(super) fn can_be_example(language: Option<&str>) -> bool {
    match language {
        Some(language) => LANGUAGES.contains(&language.to_ascii_lowercase().as_str()),
        None => true,
    }
}

/// Adds `more` to `html`, which starts on `first_line`. A comment between them makes `more` start on
/// `line` if it can, so that warnings point into the document.
pub(super) fn append_at_line(html: &mut String, first_line: u32, more: &str, line: u32) {
    let last_line = first_line as usize + html.matches('\n').count();
    let padding = "\n".repeat((line as usize).saturating_sub(last_line));
    *html += &format!("<!--{padding}-->{more}");
}

/// The offset of the first line that starts with a tag, or else the length.
fn start_of_markup(code: &str) -> usize {
    let mut offset = 0;
    for line in code.split_inclusive('\n') {
        if line.trim_start().starts_with('<') {
            break;
        }
        offset += line.len();
    }
    offset
}

fn has_tag(code: &str) -> bool {
    let mut after_brackets = code.split('<').skip(1);
    after_brackets.any(|rest| rest.starts_with(char::is_alphabetic))
}

/// Grammars also start with `<length>`, but they close no tag and give no attribute.
fn may_be_grammar(code: &str) -> bool {
    const SIGNS_OF_MARKUP: [&str; 5] = ["</", "/>", "=\"", "='", "<style>"];
    !SIGNS_OF_MARKUP.iter().any(|sign| code.contains(sign))
}

/// What some HTML holds, as far as it has been read.
#[derive(Default)]
struct Contents {
    css: String,
    has_markup: bool,
    is_in_style: bool,
}

impl Contents {
    fn of(html: &str) -> Self {
        let input = BufferQueue::default();
        input.push_back(html.into());

        let tokenizer = Tokenizer::new(Sink::default(), TokenizerOpts::default());
        // The sink never asks for a pause, so this reads it all.
        let _ = tokenizer.feed(&input);
        tokenizer.end();
        tokenizer.sink.0.take()
    }
}

#[derive(Default)]
struct Sink(RefCell<Contents>);

impl TokenSink for Sink {
    type Handle = ();

    fn process_token(&self, token: Token, _line: u64) -> TokenSinkResult<()> {
        let mut contents = self.0.borrow_mut();
        match token {
            Token::TagToken(tag) => {
                let is_style = &*tag.name == "style";
                contents.has_markup |= !is_style;
                contents.is_in_style = is_style && tag.kind == TagKind::StartTag;
                return tokenizer_state_after(&tag);
            }
            Token::CharacterTokens(text) if contents.is_in_style => contents.css += &text,
            Token::CharacterTokens(text) => contents.has_markup |= !text.trim().is_empty(),
            Token::DoctypeToken(_) => contents.has_markup = true,
            _ => {}
        }
        TokenSinkResult::Continue
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CSS: &str = "p { color: red }";

    #[test]
    fn css_is_found_bare_or_in_a_style_element() {
        for (code, has_markup) in [
            ("p { color: red }", false),
            (
                "<STYLE media=all>p { color: red }</STYLE> <!-- <p> -->",
                false,
            ),
            ("<style title='a>b'>p { color: red }</style>", false),
            ("<style>p { color: red }", false),
            ("<style>p { color: red }</style><p>a</p>", true),
            ("p { color: red }\n\n  <p>a</p>", true),
        ] {
            let example = Example::read(code, None, 1).unwrap();
            assert_eq!(example.css.trim(), CSS, "{code}");
            assert_eq!(example.has_markup, has_markup, "{code}");
        }
    }

    #[test]
    fn what_only_looks_like_a_style_element_is_markup() {
        for code in [
            "<styled-box>p { color: red }</styled-box>",
            "<p title='<style>'>a</p>",
            "<textarea><style>p { color: red }</style></textarea>",
        ] {
            let example = Example::read(code, None, 1).unwrap();
            assert_eq!(example.css, "", "{code}");
            assert!(example.has_markup, "{code}");
        }
    }

    #[test]
    fn other_code_is_not_an_example() {
        for (code, language) in [
            ("<transform-list> = <transform-function>+", None),
            ("if (a < b) { return 1; }", None),
            ("transform: scale(2);", Some("css")),
            ("let a = <b>c</b>;", Some("jsx")),
        ] {
            assert_eq!(Example::read(code, language, 1), None, "{code}");
        }
        assert!(Example::read("Hello, <b>world", Some("HTML"), 1).is_some());
    }
}
