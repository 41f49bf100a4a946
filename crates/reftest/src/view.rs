//! What a picture of a scene shows: in what state, and which part.

use std::path::PathBuf;

/// Something that the visitor has done to the page.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct State {
    pub kind: StateKind,
    /// As it was written, since a project's own renderer gives it its own meaning.
    pub value: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StateKind {
    Hover,
    Focus,
    Checked,
    Class,
    Scroll,
}

impl StateKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Hover => "hover",
            Self::Focus => "focus",
            Self::Checked => "checked",
            Self::Class => "class",
            Self::Scroll => "scroll",
        }
    }
}

/// What all of a scene's variants have in common.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct View {
    pub states: Vec<State>,
    pub is_only_2d: bool,
    pub is_full_page: bool,
    /// The selector of the one element to show. It overrules `is_full_page`.
    pub element: Option<String>,
    /// The selectors of the elements that may differ.
    pub masks: Vec<String>,
    /// A CSS colour.
    pub background: Option<String>,
    /// A style sheet that loses to the scene's own.
    pub style: Option<PathBuf>,
    pub font_dirs: Vec<PathBuf>,
}

impl View {
    /// How a reference is drawn, before its own settings: framed and dressed as its test is, and
    /// with nothing done to it.
    pub(crate) fn for_reference(&self) -> Self {
        Self {
            states: Vec::new(),
            is_only_2d: false,
            masks: Vec::new(),
            ..self.clone()
        }
    }

    /// Whether the content, and not the viewport, decides the picture's size.
    pub(crate) fn fits_content(&self) -> bool {
        self.is_full_page || self.element.is_some()
    }
}
