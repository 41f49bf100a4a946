//! Reads HTML, whole or in the pieces that lie between the other syntaxes' own constructs.
//!
//! Only the tokenizer is used: a tree builder would move things about to repair a source that was
//! never meant to be valid HTML.

use std::cell::{Cell, RefCell, RefMut};

use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};

use super::outline::{Code, Marks, Outline, Role};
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
        // The tokenizer counts only the lines that it is fed.
        let lines_fed = self.lines_fed.get();
        self.state().lines_skipped = line.saturating_sub(1 + lines_fed);
        self.lines_fed.set(lines_fed + count_lines(html));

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
            Token::CommentToken(text) => state.comment(&text, line),
            Token::TagToken(tag) => {
                match tag.kind {
                    TagKind::StartTag => state.start_tag(&tag, line),
                    TagKind::EndTag => state.end_tag(&tag.name),
                }
                return tokenizer_state_after(&tag);
            }
            _ => {}
        }
        TokenSinkResult::Continue
    }
}

/// Tells the tokenizer which elements hold only text, as a tree builder would.
pub(crate) fn tokenizer_state_after(tag: &Tag) -> TokenSinkResult<()> {
    let holds_text = matches!(
        &*tag.name,
        "xmp" | "script" | "style" | "textarea" | "title"
    );
    if holds_text && tag.kind == TagKind::StartTag && !tag.self_closing {
        return TokenSinkResult::RawData(RawKind::Rawtext);
    }
    TokenSinkResult::Continue
}

struct State {
    outline: Outline,
    /// Lines of the document so far that the tokenizer has not seen.
    lines_skipped: u32,
    code: Option<OpenCode>,
    /// The words so far of a heading that has no id.
    heading: Option<String>,
    example: Option<Open>,
    figure: Option<Open>,
}

impl State {
    fn text(&mut self, text: &str) {
        if let Some(open) = &mut self.code {
            open.code.text.push_str(text);
        } else if let Some(heading) = &mut self.heading {
            heading.push_str(text);
        }
    }

    fn comment(&mut self, text: &str, last_line: u32) {
        if let Some(attributes) = Attributes::of_comment(text) {
            self.outline.comment(Marks {
                line: last_line.saturating_sub(count_lines(text)),
                id: None,
                attributes,
            });
        }
    }

    fn start_tag(&mut self, tag: &Tag, line: u32) {
        let name = &*tag.name;
        let marks = marks(tag, line);
        if let Some(open) = &mut self.code {
            open.start_tag(tag, marks);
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
                    role: role(tag),
                    samples: Vec::new(),
                };
                let element = Open::new(name);
                self.code = Some(OpenCode { element, code });
            }
            "img" | "object" => self.outline.image(image(tag), marks),
            _ if is_heading(name) => match marks.id {
                Some(id) => self.outline.heading(&id),
                None => self.heading = Some(String::new()),
            },
            "p" => self.outline.paragraph(),
            // Like a paragraph's, their end tags are optional, so they cannot bound an example.
            "li" | "dd" | "dt" | "td" => {}
            _ if self.example.is_none() && has_class(tag, "example") => {
                self.example = Some(Open::new(name));
                self.outline.enter_example(marks);
            }
            _ if self.figure.is_none() && (name == "figure" || has_class(tag, "figure")) => {
                self.figure = Some(Open::new(name));
                self.outline.enter_figure(marks);
            }
            _ => {}
        }
    }

    fn end_tag(&mut self, name: &str) {
        if let Some(open) = &mut self.code {
            if open.element.is_closed_by(name) {
                self.end_code();
            }
            return;
        }

        if is_heading(name)
            && let Some(words) = self.heading.take()
        {
            self.outline.heading(&words);
        }

        if let Some(figure) = &mut self.figure
            && figure.is_closed_by(name)
        {
            self.figure = None;
            self.outline.leave_figure();
        }

        if let Some(example) = &mut self.example
            && example.is_closed_by(name)
        {
            self.example = None;
            self.outline.leave_example();
        }
    }

    fn end_code(&mut self) {
        if let Some(open) = self.code.take() {
            self.outline.code(open.code);
        }
    }
}

/// A code block whose end tag has not come yet.
struct OpenCode {
    element: Open,
    code: Code,
}

impl OpenCode {
    /// A tag inside the block highlights the code or describes it, and is no part of it.
    fn start_tag(&mut self, tag: &Tag, marks: Marks) {
        self.element.start_tag(&tag.name);
        self.code.marks.attributes.extend(marks.attributes);

        if self.code.language.is_none() {
            self.code.language = language(tag);
        }
        if &*tag.name == "br" {
            self.code.text.push('\n');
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
        if name == self.name {
            self.namesakes += 1;
        }
    }

    /// Takes note of an end tag, and says whether it is this element's.
    fn is_closed_by(&mut self, name: &str) -> bool {
        if name != self.name {
            return false;
        }
        if self.namesakes == 0 {
            return true;
        }
        self.namesakes -= 1;
        false
    }
}

fn count_lines(text: &str) -> u32 {
    text.matches('\n').count() as u32
}

fn marks(tag: &Tag, line: u32) -> Marks {
    let pairs = tag
        .attrs
        .iter()
        .map(|pair| (&*pair.name.local, &*pair.value));
    Marks {
        line,
        id: attribute(tag, "id").map(str::to_owned),
        attributes: Attributes::of_element(pairs),
    }
}

fn attribute<'a>(tag: &'a Tag, name: &str) -> Option<&'a str> {
    let found = tag.attrs.iter().find(|pair| &*pair.name.local == name)?;
    Some(found.value.trim())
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

/// The language that Bikeshed's attribute or a highlighter's class claims.
fn language(tag: &Tag) -> Option<String> {
    if let Some(language) = attribute(tag, "highlight") {
        return Some(language.to_owned());
    }

    for class in classes(tag) {
        for prefix in ["language-", "lang-"] {
            if let Some(language) = class.strip_prefix(prefix) {
                return Some(language.to_owned());
            }
        }
    }
    None
}

fn role(tag: &Tag) -> Role {
    if has_class(tag, "include-code") {
        Role::IncludesCode
    } else if has_class(tag, "include") {
        Role::IncludesDocument
    } else {
        Role::Code
    }
}

fn image(tag: &Tag) -> Image {
    let url = attribute(tag, "src").or(attribute(tag, "data"));
    let mut image = Image::new(url.unwrap_or_default());
    if (!image.can_be_generated() || image.is_svg())
        && let Some(candidate) = first_candidate(tag)
    {
        image = candidate;
    }

    image.width = pixels(tag, "width");
    image.height = pixels(tag, "height");
    image.described_as(attribute(tag, "alt").unwrap_or_default())
}

/// The first picture of a `srcset`, such as `a.png 2x`.
fn first_candidate(tag: &Tag) -> Option<Image> {
    let candidate = attribute(tag, "srcset")?.split(',').next()?;
    let mut words = candidate.split_whitespace();

    let mut image = Image::new(words.next()?);
    if let Some(descriptor) = words.next() {
        image.density = Some(descriptor.strip_suffix('x')?.parse().ok()?);
    }
    Some(image)
}

fn pixels(tag: &Tag, name: &str) -> Option<u32> {
    let number = attribute(tag, name)?.trim_end_matches("px");
    match number.parse() {
        Ok(0) | Err(_) => None,
        Ok(pixels) => Some(pixels),
    }
}
