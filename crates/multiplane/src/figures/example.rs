//! What a code block holds: markup, CSS, both or neither.

use super::selectors;

/// Languages that a block can claim and still be drawn. What it holds decides the rest, because
/// authors often label CSS as HTML.
const LANGUAGES: [&str; 7] = ["css", "htm", "html", "markup", "svg", "xhtml", "xml"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Example {
    /// The code as HTML, with each line where it was.
    pub(crate) html: String,
    /// The line of the document on which the code starts.
    pub(crate) first_line: u32,
    /// The text of its style sheets.
    pub(crate) css: String,
    /// All the rest.
    pub(crate) markup: String,
}

impl Example {
    pub(crate) fn read(code: &str, language: Option<&str>, first_line: u32) -> Option<Self> {
        if language.is_some_and(|name| !LANGUAGES.contains(&name.to_ascii_lowercase().as_str())) {
            return None;
        }
        let is_markup_line = |line: &&str| line.trim_start().starts_with('<');
        let lines_before_markup = code
            .split_inclusive('\n')
            .take_while(|line| !is_markup_line(line));
        let (bare, tagged) = code.split_at(lines_before_markup.map(str::len).sum());
        let html = if selectors::is_style_sheet(bare) {
            format!("<style>{bare}</style>{tagged}")
        } else if looks_like_markup(code, bare.trim().is_empty(), language.is_some()) {
            code.to_owned()
        } else {
            return None;
        };
        let (css, markup) = separate_styles(&html);
        Some(Self {
            html,
            first_line,
            css,
            markup,
        })
    }

    pub(crate) fn is_only_css(&self) -> bool {
        self.markup.trim().is_empty()
    }
}

/// Grammars also start with `<length>`, but they close no tag and give no attribute.
fn looks_like_markup(code: &str, starts_with_tag: bool, is_labelled: bool) -> bool {
    let has_tag = code
        .split('<')
        .skip(1)
        .any(|rest| rest.starts_with(char::is_alphabetic));
    let is_no_grammar = ["</", "/>", "=\"", "='", "<style>"]
        .iter()
        .any(|sign| code.contains(sign));
    has_tag && (is_labelled || starts_with_tag && is_no_grammar)
}

/// Splits HTML into the contents of its `<style>` elements and the rest, without comments.
fn separate_styles(html: &str) -> (String, String) {
    let lower = html.to_ascii_lowercase();
    let after = |start: usize, end: &str| match lower[start..].find(end) {
        Some(offset) => (start + offset, start + offset + end.len()),
        None => (html.len(), html.len()),
    };
    let (mut css, mut markup, mut position) = (String::new(), String::new(), 0);
    while position < html.len() {
        let (tag, name) = after(position, "<");
        markup += &html[position..tag];
        position = if lower[name..].starts_with("style") {
            let (_, contents) = after(name, ">");
            let (end, end_tag) = after(contents, "</style");
            css += &html[contents..end];
            after(end_tag, ">").1
        } else if lower[name..].starts_with("!--") {
            after(name, "-->").1
        } else {
            markup += &html[tag..name];
            name
        };
    }
    (css, markup)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(code: &str, language: Option<&str>) -> Option<(String, String)> {
        Example::read(code, language, 1).map(|e| (e.css.trim().into(), e.markup.trim().into()))
    }

    #[test]
    fn css_is_found_bare_or_in_a_style_element() {
        let css = "p { color: red }";
        for (code, markup) in [
            ("p { color: red }", ""),
            ("<STYLE media=all>p { color: red }</STYLE> <!-- <p> -->", ""),
            ("<style>p { color: red }", ""),
            ("<style>p { color: red }</style><p>a</p>", "<p>a</p>"),
            ("p { color: red }\n\n  <p>a</p>", "<p>a</p>"),
        ] {
            assert_eq!(
                parts(code, None),
                Some((css.into(), markup.into())),
                "{code}"
            );
        }
    }

    #[test]
    fn other_code_is_not_an_example() {
        assert_eq!(
            parts("<transform-list> = <transform-function>+", None),
            None
        );
        assert_eq!(parts("if (a < b) { return 1; }", None), None);
        assert_eq!(parts("transform: scale(2);", Some("css")), None);
        assert_eq!(parts("let a = <b>c</b>;", Some("jsx")), None);
        assert!(parts("Hello, <b>world", Some("HTML")).is_some());
    }
}
