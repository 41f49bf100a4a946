//! Fonts, and the shaping of text.

mod bundled;
mod catalog;
mod color;
mod face;
mod font;
mod hex_box;
mod installed;
mod matching;
mod outline;
mod shape;
mod style;

use std::sync::Arc;

use linebender_resource_handle::FontData;
use multiplane_css::values::FontStyle;
use multiplane_css::{FontFace, FontSource, Style, groups};

pub(crate) use font::{Font, FontMetrics};
pub(crate) use shape::{Breaking, OBJECT, Shaped, StyledText, reorder_visually};
pub(crate) use style::TextStyle;

use crate::resource::{FetchError, Loader};
use crate::{Error, Options};
use catalog::Catalog;
use face::{Face, FontError, Origin, Traits};
use installed::Installed;

/// The fonts of the folders that the options name.
pub(crate) struct Library(Arc<Installed>);

impl Library {
    pub(crate) fn new(options: &Options) -> Result<Self, Error> {
        let mut installed = Installed::default();
        for path in &options.font_dirs {
            installed.scan(path).map_err(|source| Error::Read {
                path: path.clone(),
                source,
            })?;
        }
        if options.system_fonts {
            installed::system_directories()
                .iter()
                .for_each(|path| _ = installed.scan(path));
        }
        Ok(Self(Arc::new(installed)))
    }
}

/// The fonts of one document.
pub(crate) struct Fonts {
    catalog: Catalog,
    styles: style::StyleCache,
    shaper: shape::TextShaper,
}

impl Fonts {
    pub(crate) fn new(rules: &[FontFace], loader: &Loader) -> Self {
        let mut catalog = Catalog {
            installed: loader.fonts.0.clone(),
            ..Catalog::default()
        };
        for rule in rules {
            if let Some(face) = declared_face(rule, &catalog.installed, loader) {
                catalog
                    .declared
                    .entry(rule.family.to_lowercase())
                    .or_default()
                    .push(face);
            }
        }
        Self {
            catalog,
            styles: style::StyleCache::default(),
            shaper: shape::TextShaper::default(),
        }
    }

    pub(crate) fn style(&mut self, style: &Style) -> TextStyle {
        let spacing = style::Spacing {
            letter: style.text.letter_spacing,
            word: style.text.word_spacing,
        };
        self.styles.get(&self.catalog, &style.font, spacing)
    }

    pub(crate) fn metrics(&mut self, font: &groups::Font) -> FontMetrics {
        let spacing = style::Spacing::default();
        self.styles.get(&self.catalog, font, spacing).metrics()
    }

    /// Shapes a paragraph, and lists the characters in it that no font has.
    pub(crate) fn shape(
        &mut self,
        text: &StyledText,
    ) -> (Shaped, impl Iterator<Item = char> + use<>) {
        (
            self.shaper.shape(text),
            std::mem::take(&mut self.shaper.missing).into_iter(),
        )
    }
}

/// The face of the first source that can be loaded. If none can, the first file's failure is reported.
fn declared_face(rule: &FontFace, installed: &Installed, loader: &Loader) -> Option<Arc<Face>> {
    let mut failure = None;
    let load = |source: &FontSource| match source {
        FontSource::Local(name) => installed.faces.get(&name.to_lowercase())?.data().cloned(),
        FontSource::Url(url) => {
            let unusable = |error: FontError| FetchError::Unusable(error.to_string());
            let data = loader
                .fetch(&loader.resolve(&url.text, &url.location.source))
                .and_then(|(bytes, _)| {
                    let data = FontData::new(face::decompress(bytes).map_err(unusable)?, 0);
                    if face::tables(&data).is_some() {
                        Ok(data)
                    } else {
                        Err(unusable(FontError::NotAFont))
                    }
                });
            data.map_err(|error| _ = failure.get_or_insert((error, url.clone())))
                .ok()
        }
        _ => None,
    };
    let Some(data) = rule.sources.iter().find_map(load) else {
        return failure
            .and_then(|(error, url)| loader.expect(Err(error), "font", &url.text, &url.location));
    };
    let own = Traits::of(&face::tables(&data)?);
    // A rule that gives no weight stands for the normal one, unless its font can vary.
    let range = |declared: Option<[f32; 2]>, own: std::ops::RangeInclusive<f32>, normal: f32| {
        match declared {
            Some([a, b]) => a.min(b)..=a.max(b),
            None if own.start() < own.end() => own,
            None => normal..=normal,
        }
    };
    let traits = Traits {
        weight: range(rule.weight, own.weight, 400.0),
        width: range(rule.stretch, own.width, 100.0),
        slanted: rule.style != FontStyle::Normal,
    };
    Some(Face::new(
        Origin::Memory(data),
        traits,
        Some(rule.unicode_ranges.clone()).filter(|ranges| !ranges.is_empty()),
    ))
}
