//! Pairs each code block with its attributes, its names and the picture that shows it.

use std::mem::take;

use super::{Attributes, Block, Image, Syntax};
use crate::figures::example::Example;

/// What an element, a fence or an image says about itself.
#[derive(Clone, Default)]
pub(super) struct Marks {
    pub(super) line: u32,
    pub(super) id: Option<String>,
    pub(super) attributes: Attributes,
}

pub(super) struct Code {
    pub(super) marks: Marks,
    pub(super) language: Option<String>,
    pub(super) text: String,
    pub(super) first_line: u32,
}

impl Code {
    /// A fenced block that is still empty.
    pub(super) fn fenced(info: &str, line: u32) -> Self {
        let mut words = info
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty());
        Self {
            marks: Marks {
                line,
                id: None,
                attributes: Attributes::of_fence(info),
            },
            language: words
                .next()
                .filter(|&word| word != "figure")
                .map(str::to_owned),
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
    early_image: Option<(Image, Marks)>,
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
            self.end_group();
            self.heading = Some(name.to_owned());
        }
    }

    /// Enters an example, or leaves it if there are no `marks`.
    pub(super) fn example(&mut self, marks: Option<Marks>) {
        (self.unillustrated, self.early_image) = (None, None);
        self.example = marks.map(|marks| self.start_if_scene(marks));
    }

    /// Enters a figure, or leaves it if there are no `marks`.
    pub(super) fn figure(&mut self, marks: Option<Marks>) {
        if marks.is_none() && self.example.is_none() {
            (self.unillustrated, self.early_image) = (None, None);
        }
        self.figure = marks.map(|marks| self.start_if_scene(marks));
    }

    pub(super) fn comment(&mut self, marks: Marks) {
        let marks = self.start_if_scene(marks);
        if !marks.attributes.is_empty() {
            let first = self.comment.get_or_insert(Marks {
                line: marks.line,
                ..Marks::default()
            });
            first.attributes.extend(marks.attributes);
        }
    }

    pub(super) fn code(&mut self, code: Code) {
        let example = Example::read(&code.text, code.language.as_deref(), code.first_line);
        let is_marked = self.comment.is_some() || !code.marks.attributes.is_empty();
        if example.is_some() || is_marked {
            self.start_block(example, code.marks);
        } else if self.example.is_none() {
            self.unillustrated = None;
        }
    }

    pub(super) fn image(&mut self, image: Image, marks: Marks) {
        let is_figure = self.syntax == Syntax::Markdown || self.figure.is_some();
        let is_marked = self.comment.is_some() || !marks.attributes.is_empty();
        let mut marks = self.start_if_scene(marks);
        let shows_scene = self
            .unillustrated
            .is_some_and(|i| self.blocks[i].example.is_none());
        if !(is_figure || is_marked || shows_scene) || !can_be_generated(&image.url) {
            return;
        }
        marks
            .attributes
            .extend(self.comment.take().unwrap_or_default().attributes);
        if let Some(figure) = &mut self.figure {
            marks.attributes.extend(take(&mut figure.attributes));
            marks.id = marks.id.or_else(|| figure.id.clone());
        }
        if let Some(index) = self.unillustrated.take() {
            illustrate(&mut self.blocks[index], image, marks);
        } else if self.example.is_some() || self.figure.is_some() {
            self.early_image.get_or_insert((image, marks));
        } else if !marks.attributes.is_empty() {
            self.start_block(None, marks);
        }
    }

    pub(super) fn finish(&mut self) -> Vec<Block> {
        self.end_group();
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
        let heading = self.heading.clone();
        let mut block = Block {
            line: marks.line,
            example,
            heading,
            ..Block::default()
        };
        let figure = (self.figure.as_mut()).map(|figure| Marks {
            attributes: take(&mut figure.attributes),
            ..figure.clone()
        });
        // From the outside in, so that the nearest wins.
        for marks in [
            self.example.clone(),
            figure,
            self.comment.take(),
            Some(marks),
        ] {
            let marks = marks.unwrap_or_default();
            block.attributes.extend(marks.attributes);
            block.ids.splice(..0, marks.id);
        }
        self.unillustrated = Some(self.blocks.len());
        if let Some((image, marks)) = self.early_image.take() {
            illustrate(&mut block, image, marks);
            self.unillustrated = None;
        }
        self.blocks.push(block);
    }

    fn end_group(&mut self) {
        // Attributes that found nothing to describe are kept, to be reported.
        if let Some(marks) = self.comment.take() {
            self.start_block(None, marks);
        }
        (self.unillustrated, self.early_image) = (None, None);
    }
}

fn illustrate(block: &mut Block, image: Image, marks: Marks) {
    block.image = Some(image);
    block.ids.extend(marks.id);
    block.attributes.extend(marks.attributes);
}

fn can_be_generated(url: &str) -> bool {
    let path = url
        .split(['?', '#'])
        .next()
        .unwrap_or(url)
        .to_ascii_lowercase();
    let is_remote = path.starts_with("//") || path.contains(':');
    !is_remote
        && [".png", ".apng", ".gif"]
            .iter()
            .any(|extension| path.ends_with(extension))
}
