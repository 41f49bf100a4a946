//! What layout works with, besides the tree.

use std::sync::{Arc, Mutex};

use multiplane_css::{Style, groups};

use crate::boxes::svg::Definitions;
use crate::limits::Allowance;
use crate::lock::lock;
use crate::text::{FontMetrics, Fonts, Shaped, StyledText, TextStyle};
use crate::warning::{Place, WarningKind, Warnings};

pub(crate) struct Context<'a> {
    /// What the references in the tree lead to.
    pub definitions: &'a Definitions,
    /// The file that the tree was made from.
    pub file: &'a Arc<str>,
    pub fonts: &'a Mutex<Fonts>,
    /// Device pixels to a CSS pixel.
    pub scale: f64,
    pub allowance: &'a Allowance<'a>,
    pub warnings: &'a Warnings,
}

impl Context<'_> {
    pub(super) fn metrics(&self, style: &Style) -> FontMetrics {
        self.font_metrics(&style.font)
    }

    pub(super) fn font_metrics(&self, font: &groups::Font) -> FontMetrics {
        lock(self.fonts).metrics(font)
    }

    pub(super) fn text_style(&self, style: &Style) -> TextStyle {
        lock(self.fonts).style(style)
    }

    /// Shapes the text of the element on `line`.
    pub(super) fn shape(&self, text: &StyledText, line: u32) -> Arc<Shaped> {
        if !self.allowance.text.spend(text.text.len()) {
            return Arc::default();
        }

        let paragraph = lock(self.fonts).shape(text);
        for character in paragraph.missing {
            let code = u32::from(character);
            let message =
                format!("no font has a glyph for U+{code:04X} ({character}); add a font that does");
            self.warn(WarningKind::MissingGlyph, line, message);
        }
        paragraph.shaped
    }

    pub(super) fn warn(&self, kind: WarningKind, line: u32, message: impl Into<String>) {
        let place = Place::line(self.file.clone(), line);
        self.warnings.push(kind, place, message);
    }
}
