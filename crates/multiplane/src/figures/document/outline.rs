//! Pairs each code block with its attributes, its names and the picture that shows it.
//!
//! An *example* is an element of that class, and a *figure* is a `<figure>` or of that class. They
//! bound the search: a picture never shows a block on the other side of an example's edge, or of a
//! heading.

use std::mem::take;

use super::include::Include;
use super::{Attributes, Block, Image, Rules, Syntax};
use crate::figures::Skip;
use crate::figures::bare::Bare;
use crate::figures::example::{Example, can_be_example};

/// One paragraph may introduce a block's picture. After more, the text has moved on.
const MAX_PARAGRAPHS_BEFORE_PICTURE: u32 = 1;

/// What the names of MDN's live samples follow, on a fence.
const LIVE_SAMPLE: &str = "live-sample___";

/// What an element, a fence or an image says about itself.
#[derive(Clone, Default)]
pub(super) struct Marks {
    pub line: u32,
    pub id: Option<String>,
    pub attributes: Attributes,
}

impl Marks {
    pub(super) fn at(line: u32) -> Self {
        Self {
            line,
            ..Self::default()
        }
    }
}

pub(super) struct Code {
    pub marks: Marks,
    pub language: Option<String>,
    pub text: String,
    pub first_line: u32,
    pub role: Role,
    /// The names of the live samples that it is a part of.
    pub samples: Vec<String>,
}

/// What the text of a code block is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Code,
    /// Bikeshed's request for a file of code.
    IncludesCode,
    /// Bikeshed's request for more of the document.
    IncludesDocument,
}

impl Code {
    /// A fenced block that is still empty.
    pub(super) fn fenced(info: &str, line: u32) -> Self {
        let mut words = info.split(|c: char| !c.is_alphanumeric());
        let language = match words.find(|word| !word.is_empty()) {
            None | Some("figure") => None,
            Some(word) => Some(word.to_owned()),
        };

        let words = info.split([' ', '\t', ',']);
        let samples = words.filter_map(|word| word.strip_prefix(LIVE_SAMPLE));

        Self {
            marks: Marks {
                line,
                id: None,
                attributes: Attributes::of_fence(info),
            },
            language,
            text: String::new(),
            first_line: line + 1,
            role: Role::Code,
            samples: samples.map(str::to_owned).collect(),
        }
    }
}

pub(super) struct Outline {
    rules: Rules,
    blocks: Vec<Block>,
    section: usize,
    /// Paragraphs of prose since the last block.
    paragraphs: u32,
    heading: Option<String>,
    example: Option<Marks>,
    figure: Option<Marks>,
    /// A comment's attributes, which go to the next block or image.
    comment: Option<Marks>,
    /// The block that the next picture would show.
    unillustrated: Option<usize>,
    /// A picture that came before any block of its example or figure.
    early_image: Option<MarkedImage>,
}

struct MarkedImage {
    image: Image,
    marks: Marks,
}

impl Outline {
    pub(super) fn new(rules: Rules) -> Self {
        Self {
            rules,
            section: 0,
            paragraphs: 0,
            blocks: Vec::new(),
            heading: None,
            example: None,
            figure: None,
            comment: None,
            unillustrated: None,
            early_image: None,
        }
    }

    pub(super) fn heading(&mut self, name: &str) {
        if self.example.is_none() && self.figure.is_none() {
            self.end_section();
            self.heading = Some(name.to_owned());
        }
    }

    pub(super) fn enter_example(&mut self, marks: Marks) {
        self.end_pairing();
        self.section += 1;
        self.example = Some(self.start_if_scene(marks));
    }

    pub(super) fn leave_example(&mut self) {
        self.end_pairing();
        self.section += 1;
        self.example = None;
    }

    pub(super) fn enter_figure(&mut self, marks: Marks) {
        self.figure = Some(self.start_if_scene(marks));
    }

    pub(super) fn leave_figure(&mut self) {
        if self.example.is_none() {
            self.end_pairing();
        }
        self.figure = None;
    }

    pub(super) fn comment(&mut self, marks: Marks) {
        let marks = self.start_if_scene(marks);
        if !marks.attributes.is_empty() {
            let first = self.comment.get_or_insert(Marks::at(marks.line));
            first.attributes.extend(marks.attributes);
        }
    }

    pub(super) fn paragraph(&mut self) {
        if self.example.is_none() && self.figure.is_none() {
            self.paragraphs += 1;
        }
    }

    pub(super) fn code(&mut self, code: Code) {
        if code.role == Role::IncludesDocument
            && let Some(include) = Include::of_bikeshed(&code.text)
        {
            self.include_document(&include, code.marks.line);
            return;
        }

        let mut block = self.read_code(&code).unwrap_or_else(|failure| Block {
            failure: Some(failure),
            is_named_last: true,
            ..Block::default()
        });
        block.samples = code.samples;

        let is_marked = self.comment.is_some() || !code.marks.attributes.is_empty();
        if block.example.is_some() || block.failure.is_some() || is_marked {
            self.start_block(block, code.marks);
        } else if let Some(bare) = &block.bare
            && self.can_have_own_picture(bare)
        {
            block.is_tentative = true;
            block.is_named_last = true;
            self.start_block(block, code.marks);
        } else if self.example.is_none() {
            // The next picture is more likely to show this other code.
            self.unillustrated = None;
        }
    }

    /// A block with nothing but its code, which may come from other files.
    fn read_code(&self, code: &Code) -> Result<Block, Skip> {
        let mut block = Block::default();
        let mut language = code.language.clone();

        let mut include = None;
        if code.role == Role::IncludesCode {
            include = Include::of_bikeshed(&code.text);
        }
        if let Some(include) = &mut include {
            language = include.language.take().or(language);
        }
        if !can_be_example(language.as_deref()) {
            return Ok(block);
        }

        let text = match include {
            Some(include) => self.rules.includer.read(&include)?,
            None if self.rules.syntax == Syntax::Markdown => {
                self.rules.includer.expand(&code.text)?
            }
            None => code.text.clone(),
        };
        block.is_named_last = text != code.text;

        block.example = Example::read(&text, language.as_deref(), code.first_line);
        if block.example.is_none() {
            block.bare = Bare::read(&text, code.first_line);
        }
        Ok(block)
    }

    /// Whether bare CSS that has no attributes may take a picture. Beside a whole example it is
    /// more often a remark on that, unless the document says what all bare CSS styles.
    fn can_have_own_picture(&self, bare: &Bare) -> bool {
        if self.rules.has_target && (self.rules.has_property || !bare.is_value()) {
            return true;
        }

        let is_example_waiting = match self.unillustrated {
            Some(index) => {
                let block = &self.blocks[index];
                self.example.is_some() && !block.is_tentative && block.image.is_none()
            }
            None => false,
        };
        !is_example_waiting && self.early_image.is_none()
    }

    /// Adds the blocks of another file. Messages give them the line of the request.
    pub(super) fn include_document(&mut self, include: &Include, line: u32) {
        let blocks = self.read_document(include).unwrap_or_else(|failure| {
            let failure = Some(failure);
            vec![Block {
                failure,
                ..Block::default()
            }]
        });

        for mut block in blocks {
            // They have been joined already.
            self.section += 1;
            block.section = self.section;
            block.line = line;
            block.is_named_last = true;
            block.heading = block.heading.or_else(|| self.heading.clone());
            self.blocks.push(block);
        }
        self.section += 1;
        self.end_pairing();
    }

    fn read_document(&self, include: &Include) -> Result<Vec<Block>, Skip> {
        let rules = Rules {
            includer: self.rules.includer.inside(include)?,
            ..self.rules.clone()
        };
        Ok(super::blocks(&self.rules.includer.read(include)?, rules))
    }

    pub(super) fn image(&mut self, mut image: Image, marks: Marks) {
        let is_figure = self.rules.syntax == Syntax::Markdown || self.figure.is_some();
        let is_marked = self.comment.is_some() || !marks.attributes.is_empty();
        let line = marks.line;
        let mut marks = self.start_if_scene(marks);
        // A block that is not a whole example is drawn for the sake of a picture, so any will do.
        let takes_any_picture = match self.unillustrated {
            Some(index) => self.blocks[index].example.is_none(),
            None => false,
        };
        if !(is_figure || is_marked || takes_any_picture) || !image.can_be_generated() {
            return;
        }

        if let Some(comment) = self.comment.take() {
            marks.attributes.extend(comment.attributes);
        }
        if let Some(figure) = self.take_figure_marks() {
            marks.attributes.extend(figure.attributes);
            marks.id = marks.id.or(figure.id);
        }

        image.is_far = !is_marked && self.paragraphs > MAX_PARAGRAPHS_BEFORE_PICTURE;
        let mut shown = MarkedImage { image, marks };
        if shown.marks.attributes.has("html") && self.is_every_block_shown() {
            // It brings its own markup, and is a figure with no code.
            shown.image.is_far = false;
            self.unillustrated = None;
            self.early_image = Some(shown);
            self.start_block(Block::default(), Marks::at(line));
        } else if let Some(index) = self.unillustrated.take()
            && !(shown.image.is_svg() && self.blocks[index].image.is_some())
        {
            // An SVG picture may be a drawing of the author's, before the one that shows the code.
            if shown.image.is_svg() && !is_marked {
                self.unillustrated = Some(index);
            }
            shown.illustrate(&mut self.blocks[index]);
        } else if self.example.is_some() || self.figure.is_some() {
            shown.image.is_far = false;
            self.early_image.get_or_insert(shown);
        } else if !shown.marks.attributes.is_empty() {
            self.start_block(Block::default(), shown.marks);
        }
    }

    /// Whether no block is waiting for its first picture.
    fn is_every_block_shown(&self) -> bool {
        match self.unillustrated {
            Some(index) => self.blocks[index].image.is_some(),
            None => true,
        }
    }

    pub(super) fn finish(&mut self) -> Vec<Block> {
        self.end_section();
        take(&mut self.blocks)
    }

    /// Attributes that name a scene file are a block of their own. Gives what is left of `marks`.
    fn start_if_scene(&mut self, mut marks: Marks) -> Marks {
        if marks.attributes.has("scene") {
            self.start_block(Block::default(), marks.clone());
            marks.attributes = Attributes::default();
        }
        marks
    }

    fn start_block(&mut self, mut block: Block, marks: Marks) {
        block.line = marks.line;
        block.heading = self.heading.clone();
        block.section = self.section;
        self.paragraphs = 0;

        // From the outside in, so that the nearest wins.
        let nested_marks = [
            self.example.clone(),
            self.take_figure_marks(),
            self.comment.take(),
            Some(marks),
        ];
        for marks in nested_marks.into_iter().flatten() {
            block.attributes.extend(marks.attributes);
            if let Some(id) = marks.id {
                block.ids.insert(0, id);
            }
        }

        match self.early_image.take() {
            Some(shown) => {
                shown.illustrate(&mut block);
                self.unillustrated = None;
            }
            None => self.unillustrated = Some(self.blocks.len()),
        }
        self.blocks.push(block);
    }

    /// A figure's attributes go to one block only, and its id to all.
    fn take_figure_marks(&mut self) -> Option<Marks> {
        let figure = self.figure.as_mut()?;
        Some(Marks {
            line: figure.line,
            id: figure.id.clone(),
            attributes: take(&mut figure.attributes),
        })
    }

    fn end_section(&mut self) {
        // Attributes that found nothing to describe are kept, to be reported.
        if let Some(marks) = self.comment.take() {
            self.start_block(Block::default(), marks);
        }
        self.end_pairing();
        self.section += 1;
    }

    /// No block or picture so far is paired with one that is still to come.
    fn end_pairing(&mut self) {
        self.unillustrated = None;
        self.early_image = None;
        self.paragraphs = 0;
    }
}

impl MarkedImage {
    fn illustrate(self, block: &mut Block) {
        block.image = Some(self.image);
        block.ids.extend(self.marks.id);
        block.attributes.extend(self.marks.attributes);
    }
}
