//! What a scene's markup says about it as a test.
//!
//! Finding tests reads every file of a suite, for renderers that may not be ours, so it builds no
//! tree. html5ever's tokenizer gives the start tags, of HTML and of XML alike.

use std::cell::RefCell;

use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{self, BufferQueue, Token, TokenSink, TokenSinkResult, Tokenizer};

/// The classes by which a page asks its runner to wait until script has removed them.
const WAITING_CLASSES: [&str; 2] = ["reftest-wait", "test-wait"];

/// How many `srcdoc` attributes, one inside another, are searched for script.
const MAX_FRAME_DEPTH: usize = 16;

/// A start tag.
pub(super) struct Tag {
    /// In lower case, with no prefix.
    pub name: String,
    attributes: Vec<Attribute>,
    /// The line on which it starts, counted from 1.
    pub line: usize,
    /// The content of a `<title>` or a `<style>`.
    pub text: String,
}

struct Attribute {
    name: String,
    value: String,
}

impl Tag {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let attribute = self.attributes.iter().find(|own| own.name == name)?;
        Some(&attribute.value)
    }

    /// The `value` attribute, if this is an `element` whose `key` attribute is `wanted`.
    pub(super) fn pick(&self, element: &str, key: &str, wanted: &str, value: &str) -> Option<&str> {
        if self.name != element || !self.get(key)?.trim().eq_ignore_ascii_case(wanted) {
            return None;
        }
        self.get(value)
    }

    pub(super) fn has_class(&self, class: &str) -> bool {
        let classes = self.get("class").unwrap_or_default();
        classes.split_ascii_whitespace().any(|own| own == class)
    }

    /// The URL of the document that it embeds, if it is a frame of any kind.
    pub(super) fn frame_url(&self) -> Option<&str> {
        match self.name.as_str() {
            "iframe" if self.get("srcdoc").is_some() => None,
            "iframe" | "frame" | "embed" => self.get("src"),
            "object" => self.get("data"),
            _ => None,
        }
    }

    /// Whether it runs script, or says that the page waits for some.
    pub(super) fn needs_script(&self) -> bool {
        self.needs_script_within(MAX_FRAME_DEPTH)
    }

    fn needs_script_within(&self, frames_left: usize) -> bool {
        let has_handler = self.attributes.iter().any(Attribute::is_event_handler);
        let waits = WAITING_CLASSES.iter().any(|class| self.has_class(class));
        if self.is_script() || has_handler || waits || self.loads_javascript_url() {
            return true;
        }

        match self.get("srcdoc") {
            Some(_) if frames_left == 0 => true,
            Some(markup) => tags(markup)
                .iter()
                .any(|tag| tag.needs_script_within(frames_left - 1)),
            None => false,
        }
    }

    /// A `<script>` of another type, such as JSON, is only data.
    fn is_script(&self) -> bool {
        let kind = self.get("type").unwrap_or_default();
        let kind = kind.trim().to_ascii_lowercase();
        self.name == "script" && (kind.is_empty() || kind == "module" || kind.contains("script"))
    }

    fn loads_javascript_url(&self) -> bool {
        let url = self.frame_url().unwrap_or_default();
        match url.split_once(':') {
            Some((scheme, _)) => scheme.trim_start().eq_ignore_ascii_case("javascript"),
            None => false,
        }
    }
}

impl Attribute {
    fn is_event_handler(&self) -> bool {
        match self.name.strip_prefix("on") {
            Some("") | None => false,
            Some(event) => event.chars().all(|letter| letter.is_ascii_alphabetic()),
        }
    }
}

/// The start tags of HTML or XML, leaving out comments and raw text.
pub(super) fn tags(markup: &str) -> Vec<Tag> {
    let input = BufferQueue::default();
    input.push_back(markup.into());

    let scan = Scan {
        tags: Vec::new(),
        line: 1,
        keeps_text: false,
    };
    let tokenizer = Tokenizer::new(Sink(RefCell::new(scan)), Default::default());
    // The sink never asks for a pause, so one call takes all the input.
    _ = tokenizer.feed(&input);
    tokenizer.end();

    let mut tags = tokenizer.sink.0.into_inner().tags;
    for tag in &mut tags {
        tag.text = tag.text.trim().to_owned();
    }
    tags
}

struct Scan {
    tags: Vec<Tag>,
    /// Where the last token ended, and so where the next starts.
    line: usize,
    keeps_text: bool,
}

impl Scan {
    fn add_tag(&mut self, tag: tokenizer::Tag) -> TokenSinkResult<()> {
        self.keeps_text = false;
        if tag.kind == tokenizer::EndTag {
            return TokenSinkResult::Continue;
        }

        let name = tag.name.rsplit(':').next().unwrap_or_default();
        let attributes = tag.attrs.iter().map(|attribute| Attribute {
            name: attribute.name.local.to_string(),
            value: attribute.value.to_string(),
        });
        self.tags.push(Tag {
            name: name.to_owned(),
            attributes: attributes.collect(),
            line: self.line,
            text: String::new(),
        });

        // In XML and in SVG, `<script/>` is a whole element.
        if tag.self_closing {
            return TokenSinkResult::Continue;
        }
        self.keeps_text = matches!(name, "title" | "style");

        // A name with a prefix is XML's, which has no raw text.
        match &*tag.name {
            "title" | "textarea" => TokenSinkResult::RawData(RawKind::Rcdata),
            "style" | "xmp" => TokenSinkResult::RawData(RawKind::Rawtext),
            "script" => TokenSinkResult::RawData(RawKind::ScriptData),
            _ => TokenSinkResult::Continue,
        }
    }

    fn add_text(&mut self, text: &str) {
        if self.keeps_text
            && let Some(tag) = self.tags.last_mut()
        {
            tag.text.push_str(text);
        }
    }
}

struct Sink(RefCell<Scan>);

impl TokenSink for Sink {
    type Handle = ();

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<()> {
        let mut scan = self.0.borrow_mut();
        let mut result = TokenSinkResult::Continue;

        match token {
            Token::TagToken(tag) => result = scan.add_tag(tag),
            Token::CharacterTokens(text) => scan.add_text(&text),
            // It comes from the middle of a token, and so ends none.
            Token::ParseError(_) => return result,
            _ => {}
        }
        scan.line = line as usize;
        result
    }

    /// Makes a CDATA section text, as it is in XML and in SVG.
    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn needs_script(markup: &str) -> bool {
        tags(markup).iter().any(Tag::needs_script)
    }

    #[test]
    fn comments_and_raw_text_hold_no_tags() {
        let found = tags(
            "<!-- <link a> -->\n<TITLE>a <b> &amp; &eacute;</TITLE><h:link REL = Match\n\
             href='x>y'/><![CDATA[ > <a>]]>\n\n<meta name=fuzzy name=b\ncontent=\"1;2\">",
        );

        let places: Vec<_> = found.iter().map(|tag| (&*tag.name, tag.line)).collect();
        assert_eq!(places, [("title", 2), ("link", 2), ("meta", 5)]);
        assert_eq!(found[0].text, "a <b> & é");
        assert_eq!(found[1].pick("link", "rel", "match", "href"), Some("x>y"));
    }

    #[test]
    fn the_elements_of_xml_end_where_they_say() {
        let found = tags("<h:title>a</h:title><script href='b'/><title/>c<link/>");

        let names: Vec<_> = found.iter().map(|tag| &*tag.name).collect();
        assert_eq!(names, ["title", "script", "title", "link"]);
        assert_eq!(found[0].text, "a");
    }

    #[test]
    fn script_is_found_in_each_of_its_forms() {
        for markup in [
            "<script></script>",
            "<script type=' Module '></script>",
            "<svg:script type='text/javascript1.5'/>",
            "<img onError=a()>",
            "<html class='a reftest-wait'>",
            "<html class=test-wait>",
            "<iframe src=' JavaScript:a()'>",
            "<iframe srcdoc='&lt;p ontoggle=a()>'>",
        ] {
            assert!(needs_script(markup), "{markup}");
        }
        for markup in [
            "<script type=application/json>\"<script>\"</script>",
            "<p on data-onload class=no-reftest-waiting>",
            "<textarea><script></textarea>",
            "<iframe srcdoc='<p>'>",
        ] {
            assert!(!needs_script(markup), "{markup}");
        }
    }
}
