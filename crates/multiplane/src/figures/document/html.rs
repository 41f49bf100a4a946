//! Reads HTML, whole or in the pieces that lie between the other syntaxes' own constructs.
//!
//! Only the tokenizer is used: a tree builder would move things about to repair a source that was
//! never meant to be valid HTML.

use std::cell::{Cell, RefCell, RefMut};

use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};

use super::outline::{Code, Marks, Outline};
use super::{Attributes, Block, Image};

pub(super) struct Reader {
    tokenizer: Tokenizer<Sink>,
    input: BufferQueue,
    lines_fed: Cell<u32>,
}

impl Reader {
    pub(super) fn new(outline: Outline) -> Self {
        let state = State {
            outline,
            lines_skipped: 0,
            code: None,
            heading: None,
            example: None,
            figure: None,
        };
        Self {
            tokenizer: Tokenizer::new(Sink(RefCell::new(state)), TokenizerOpts::default()),
            input: BufferQueue::default(),
            lines_fed: Cell::new(0),
        }
    }

    /// Reads the next piece, which starts on `line` of the document.
    pub(super) fn feed(&self, html: &str, line: u32) {
        self.state().lines_skipped = line.saturating_sub(1 + self.lines_fed.get());
        self.lines_fed
            .update(|lines| lines + html.matches('\n').count() as u32);
        self.input.push_back(html.into());
        // The sink never asks for a pause, so this reads all that it can.
        let _ = self.tokenizer.feed(&self.input);
    }

    pub(super) fn is_in_code(&self) -> bool {
        self.state().code.is_some()
    }

    pub(super) fn outline(&self) -> RefMut<'_, Outline> {
        RefMut::map(self.state(), |state| &mut state.outline)
    }

    pub(super) fn finish(self) -> Vec<Block> {
        self.tokenizer.end();
        self.state().end_code();
        self.outline().finish()
    }

    fn state(&self) -> RefMut<'_, State> {
        self.tokenizer.sink.0.borrow_mut()
    }
}

struct Sink(RefCell<State>);

impl TokenSink for Sink {
    type Handle = ();

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<()> {
        let mut state = self.0.borrow_mut();
        let line = line as u32 + state.lines_skipped;
        match token {
            Token::CharacterTokens(text) => state.text(&text),
            Token::CommentToken(text) => {
                if let Some(attributes) = Attributes::of_comment(&text) {
                    let line = line.saturating_sub(text.matches('\n').count() as u32);
                    state.outline.comment(Marks {
                        line,
                        id: None,
                        attributes,
                    });
                }
            }
            Token::TagToken(tag) if tag.kind == TagKind::EndTag => state.end_tag(&tag.name),
            Token::TagToken(tag) => {
                state.start_tag(&tag, line);
                let is_raw = matches!(
                    &*tag.name,
                    "xmp" | "script" | "style" | "textarea" | "title"
                );
                if is_raw && !tag.self_closing {
                    return TokenSinkResult::RawData(RawKind::Rawtext);
                }
            }
            _ => {}
        }
        TokenSinkResult::Continue
    }
}

struct State {
    outline: Outline,
    lines_skipped: u32,
    code: Option<(Open, Code)>,
    /// The words so far of a heading that has no id.
    heading: Option<String>,
    example: Option<Open>,
    figure: Option<Open>,
}

impl State {
    fn text(&mut self, text: &str) {
        if let Some((_, code)) = &mut self.code {
            code.text.push_str(text);
        } else if let Some(heading) = &mut self.heading {
            heading.push_str(text);
        }
    }

    fn start_tag(&mut self, tag: &Tag, line: u32) {
        let name = &*tag.name;
        let pairs = tag
            .attrs
            .iter()
            .map(|pair| (&*pair.name.local, &*pair.value));
        let id = attribute(tag, "id").map(str::to_owned);
        let marks = Marks {
            line,
            id,
            attributes: Attributes::of_element(pairs),
        };
        if let Some((open, code)) = &mut self.code {
            open.start_tag(name);
            code.marks.attributes.extend(marks.attributes);
            code.language = code.language.take().or_else(|| language(tag));
            if name == "br" {
                code.text.push('\n');
            }
            return;
        }
        for open in [&mut self.example, &mut self.figure].into_iter().flatten() {
            open.start_tag(name);
        }
        match name {
            "pre" | "xmp" => {
                let code = Code {
                    marks,
                    language: language(tag),
                    text: String::new(),
                    first_line: line,
                };
                self.code = Some((Open::new(name), code));
            }
            "img" => self.outline.image(image(tag), marks),
            _ if is_heading(name) => match marks.id {
                Some(id) => self.outline.heading(&id),
                None => self.heading = Some(String::new()),
            },
            // Their end tags are optional, so there would be no telling where they stop.
            "p" | "li" | "dd" | "dt" | "td" => {}
            _ if self.example.is_none() && has_class(tag, "example") => {
                self.example = Some(Open::new(name));
                self.outline.example(Some(marks));
            }
            _ if self.figure.is_none() && (name == "figure" || has_class(tag, "figure")) => {
                self.figure = Some(Open::new(name));
                self.outline.figure(Some(marks));
            }
            _ => {}
        }
    }

    fn end_tag(&mut self, name: &str) {
        if let Some((open, _)) = &mut self.code {
            if open.is_closed_by(name) {
                self.end_code();
            }
            return;
        }
        if let Some(words) = self.heading.take_if(|_| is_heading(name)) {
            self.outline.heading(&words);
        }
        if self
            .figure
            .take_if(|open| open.is_closed_by(name))
            .is_some()
        {
            self.outline.figure(None);
        }
        if self
            .example
            .take_if(|open| open.is_closed_by(name))
            .is_some()
        {
            self.outline.example(None);
        }
    }

    fn end_code(&mut self) {
        if let Some((_, code)) = self.code.take() {
            self.outline.code(code);
        }
    }
}

/// An element whose end tag has not come yet.
struct Open {
    name: String,
    /// How many elements of the same name are open inside it.
    namesakes: u32,
}

impl Open {
    fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            namesakes: 0,
        }
    }

    fn start_tag(&mut self, name: &str) {
        self.namesakes += u32::from(name == self.name);
    }

    fn is_closed_by(&mut self, name: &str) -> bool {
        let is_closed = name == self.name && self.namesakes == 0;
        self.namesakes = self.namesakes.saturating_sub(u32::from(name == self.name));
        is_closed
    }
}

fn attribute<'a>(tag: &'a Tag, name: &str) -> Option<&'a str> {
    tag.attrs
        .iter()
        .find(|pair| &*pair.name.local == name)
        .map(|pair| pair.value.trim())
}

fn classes(tag: &Tag) -> impl Iterator<Item = &str> {
    attribute(tag, "class")
        .unwrap_or_default()
        .split_whitespace()
}

fn has_class(tag: &Tag, name: &str) -> bool {
    classes(tag).any(|class| class.eq_ignore_ascii_case(name))
}

fn is_heading(name: &str) -> bool {
    matches!(name.as_bytes(), [b'h', b'1'..=b'6'])
}

fn language(tag: &Tag) -> Option<String> {
    let from_class = || {
        classes(tag).find_map(|class| {
            class
                .strip_prefix("language-")
                .or(class.strip_prefix("lang-"))
        })
    };
    attribute(tag, "highlight")
        .or_else(from_class)
        .map(str::to_owned)
}

fn image(tag: &Tag) -> Image {
    let side = |name| {
        attribute(tag, name)?
            .trim_end_matches("px")
            .parse()
            .ok()
            .filter(|&n| n > 0)
    };
    let url = attribute(tag, "src").unwrap_or_default().to_owned();
    Image {
        url,
        width: side("width"),
        height: side("height"),
    }
}
