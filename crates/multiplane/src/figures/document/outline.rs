//! Pairs each code block with its attributes, its names and the picture that shows it.
//!
//! An *example* is an element of that class, and a *figure* is a `<figure>` or of that class. They
//! bound the search: a picture never shows a block on the other side of an example's edge, or of a
//! heading.

use std::mem::take;

use super::{Attributes, Block, Image, Syntax};
use crate::figures::example::Example;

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
}

impl Code {
    /// A fenced block that is still empty.
    pub(super) fn fenced(info: &str, line: u32) -> Self {
        let mut words = info.split(|c: char| !c.is_alphanumeric());
        let language = match words.find(|word| !word.is_empty()) {
            None | Some("figure") => None,
            Some(word) => Some(word.to_owned()),
        };

        Self {
            marks: Marks {
                line,
                id: None,
                attributes: Attributes::of_fence(info),
            },
            language,
            text: String::new(),
            first_line: line + 1,
        }
    }
}

pub(super) struct Outline {
    syntax: Syntax,
    blocks: Vec<Block>,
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
    pub(super) fn new(syntax: Syntax) -> Self {
        Self {
            syntax,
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
        self.example = Some(self.start_if_scene(marks));
    }

    pub(super) fn leave_example(&mut self) {
        self.end_pairing();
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

    pub(super) fn code(&mut self, code: Code) {
        let example = Example::read(&code.text, code.language.as_deref(), code.first_line);
        let is_marked = self.comment.is_some() || !code.marks.attributes.is_empty();

        if example.is_some() || is_marked {
            self.start_block(example, code.marks);
        } else if self.example.is_none() {
            // The next picture is more likely to show this other code.
            self.unillustrated = None;
        }
    }

    pub(super) fn image(&mut self, image: Image, marks: Marks) {
        let is_figure = self.syntax == Syntax::Markdown || self.figure.is_some();
        let is_marked = self.comment.is_some() || !marks.attributes.is_empty();
        let mut marks = self.start_if_scene(marks);
        let shows_scene = match self.unillustrated {
            Some(index) => self.blocks[index].example.is_none(),
            None => false,
        };
        if !(is_figure || is_marked || shows_scene) || !image.can_be_generated() {
            return;
        }

        if let Some(comment) = self.comment.take() {
            marks.attributes.extend(comment.attributes);
        }
        if let Some(figure) = self.take_figure_marks() {
            marks.attributes.extend(figure.attributes);
            marks.id = marks.id.or(figure.id);
        }

        let shown = MarkedImage { image, marks };
        if let Some(index) = self.unillustrated.take() {
            shown.illustrate(&mut self.blocks[index]);
        } else if self.example.is_some() || self.figure.is_some() {
            self.early_image.get_or_insert(shown);
        } else if !shown.marks.attributes.is_empty() {
            self.start_block(None, shown.marks);
        }
    }

    pub(super) fn finish(&mut self) -> Vec<Block> {
        self.end_section();
        take(&mut self.blocks)
    }

    /// Attributes that name a scene file are a block of their own. Gives what is left of `marks`.
    fn start_if_scene(&mut self, mut marks: Marks) -> Marks {
        if marks.attributes.names_scene() {
            self.start_block(None, marks.clone());
            marks.attributes = Attributes::default();
        }
        marks
    }

    fn start_block(&mut self, example: Option<Example>, marks: Marks) {
        let mut block = Block {
            line: marks.line,
            example,
            heading: self.heading.clone(),
            ..Block::default()
        };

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
            self.start_block(None, marks);
        }
        self.end_pairing();
    }

    /// No block or picture so far is paired with one that is still to come.
    fn end_pairing(&mut self) {
        self.unillustrated = None;
        self.early_image = None;
    }
}

impl MarkedImage {
    fn illustrate(self, block: &mut Block) {
        block.image = Some(self.image);
        block.ids.extend(self.marks.id);
        block.attributes.extend(self.marks.attributes);
    }
}
