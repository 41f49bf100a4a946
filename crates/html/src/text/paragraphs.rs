//! Keeps shaped paragraphs from one layout to the next.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Shaped, StyledText};

/// What shaping makes of a paragraph.
#[derive(Clone, Default)]
pub(crate) struct ShapedParagraph {
    pub shaped: Arc<Shaped>,
    /// The characters in it that no font has.
    pub missing: Vec<char>,
}

/// The paragraphs of this layout and of the one before. One that neither has is dropped, so text
/// whose size is animated does not pile up.
#[derive(Default)]
pub(super) struct Paragraphs {
    current: FxHashMap<StyledText, ShapedParagraph>,
    previous: FxHashMap<StyledText, ShapedParagraph>,
}

impl Paragraphs {
    pub(super) fn begin_layout(&mut self) {
        std::mem::swap(&mut self.current, &mut self.previous);
        self.current.clear();
    }

    pub(super) fn get(
        &mut self,
        text: &StyledText,
        shape: impl FnOnce() -> ShapedParagraph,
    ) -> ShapedParagraph {
        if let Some(paragraph) = self.current.get(text) {
            return paragraph.clone();
        }

        let (text, paragraph) = match self.previous.remove_entry(text) {
            Some(entry) => entry,
            None => (text.clone(), shape()),
        };
        self.current.insert(text, paragraph.clone());
        paragraph
    }
}
