//! Fonts, and the shaping of text.
//!
//! From a file to a glyph: a *face* is one font of one file, bundled, installed or declared by
//! `@font-face`. The *catalog* lists them, and makes a *stack* of those to try for a style. An
//! *instance* is a face with its variations set, and a [`Font`] is an instance at a size.

mod bundled;
mod capitals;
mod catalog;
mod color;
mod face;
mod font;
mod hex_box;
mod installed;
mod matching;
mod outline;
mod paragraphs;
mod shape;
mod style;

use std::ops::RangeInclusive;
use std::sync::Arc;

use linebender_resource_handle::FontData;
use multiplane_css::values::{FontStyle, Url};
use multiplane_css::{FontFace, FontSource, Style, groups};

pub(crate) use font::{Font, FontMetrics};
pub(crate) use shape::{Breaking, Cluster, OBJECT, Shaped, StyledText, reorder_visually};
pub(crate) use style::TextStyle;

use crate::error::Error;
use crate::options::Options;
use crate::resource::{FetchError, Loader};
use crate::warning::{Place, WarningKind, Warnings};
use catalog::Catalog;
use face::{Face, NORMAL_WEIGHT, NORMAL_WIDTH, Origin, Traits};
use installed::{DamagedFile, Installed};
use paragraphs::{Paragraphs, ShapedParagraph};

/// The fonts that the options bring: from memory and from folders.
pub(crate) struct Library(Arc<Installed>);

impl Library {
    pub(crate) fn new(options: &Options, warnings: &Warnings) -> Result<Self, Error> {
        let mut installed = Installed::default();
        for (index, file) in options.fonts.iter().enumerate() {
            if installed.add_bytes(&file.0).is_err() {
                return Err(Error::NotAFont { index });
            }
        }

        for path in &options.font_dirs {
            installed.scan(path).map_err(|source| Error::Read {
                path: path.clone(),
                source,
            })?;
        }
        for DamagedFile { path, error } in &installed.damaged {
            let message = format!("cannot load the font `{}`: {error}", path.display());
            let place = Place::file(path.to_string_lossy().into());
            warnings.push(WarningKind::MissingResource, place, message);
        }

        // Nobody asked for any one of these, so what cannot be read is passed over in silence.
        if options.system_fonts {
            for path in installed::system_directories() {
                installed.scan(&path).ok();
            }
        }
        Ok(Self(Arc::new(installed)))
    }
}

/// The fonts of one document.
pub(crate) struct Fonts {
    catalog: Catalog,
    styles: style::StyleCache,
    shaper: shape::TextShaper,
    paragraphs: Paragraphs,
}

impl Fonts {
    pub(crate) fn new(rules: &[FontFace], library: &Library, loader: &Loader) -> Self {
        let mut catalog = Catalog {
            installed: library.0.clone(),
            has_optical_sizes: library.0.has_optical_sizes,
            ..Catalog::default()
        };
        for rule in rules {
            if let Some(face) = declared_face(rule, &catalog.installed, loader) {
                if let Some(font) = face.data().and_then(face::tables) {
                    catalog.has_optical_sizes |= face::has_optical_sizes(&font);
                }
                let family = rule.family.to_lowercase();
                catalog.declared.entry(family).or_default().push(face);
            }
        }
        Self {
            catalog,
            styles: style::StyleCache::default(),
            shaper: shape::TextShaper::default(),
            paragraphs: Paragraphs::default(),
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

    /// Whether the capitals that `font-variant-caps` asks for must be made from smaller letters.
    pub(crate) fn synthesizes_capitals(&mut self, font: &groups::Font) -> bool {
        let style = self
            .styles
            .get(&self.catalog, font, style::Spacing::default());
        capitals::are_synthesized(font, style.stack().primary())
    }

    /// Lets go of the paragraphs that the last layout had no use for.
    pub(crate) fn begin_layout(&mut self) {
        self.paragraphs.begin_layout();
    }

    pub(crate) fn shape(&mut self, text: &StyledText) -> ShapedParagraph {
        self.paragraphs.get(text, || ShapedParagraph {
            shaped: Arc::new(self.shaper.shape(text)),
            missing: Vec::from_iter(std::mem::take(&mut self.shaper.missing)),
        })
    }
}

/// The face that an `@font-face` rule declares.
fn declared_face(rule: &FontFace, installed: &Installed, loader: &Loader) -> Option<Arc<Face>> {
    let data = first_usable_source(rule, installed, loader)?;
    let own = Traits::of(&face::tables(&data)?);

    // A rule that gives no weight stands for the normal one, unless its font can vary.
    let range = |declared: Option<[f32; 2]>, own: RangeInclusive<f32>, normal: f32| match declared {
        Some([a, b]) => a.min(b)..=a.max(b),
        None if own.start() < own.end() => own,
        None => normal..=normal,
    };
    let angles = rule.style.map(|styles| styles.map(FontStyle::angle));
    let traits = Traits {
        weight: range(rule.weight, own.weight, NORMAL_WEIGHT),
        width: range(rule.stretch, own.width, NORMAL_WIDTH),
        angle: range(angles, own.angle, 0.0),
        is_italic: match rule.style {
            Some([style, _]) => style == FontStyle::Italic,
            None => own.is_italic,
        },
    };

    let mut characters = None;
    if !rule.unicode_ranges.is_empty() {
        characters = Some(rule.unicode_ranges.clone());
    }
    let face = Face::new(Origin::Memory(data), traits, characters);
    Some(Arc::new(face.adjusted(rule.adjustments.clone())))
}

/// If no source can be loaded, the first file's failure is reported.
fn first_usable_source(
    rule: &FontFace,
    installed: &Installed,
    loader: &Loader,
) -> Option<FontData> {
    let mut failure = None;
    for source in &rule.sources {
        if let FontSource::Local(name) = source
            && let name = name.to_lowercase()
            && let Some(face) = bundled::local(&name).or_else(|| installed.faces.get(&name))
            && let Some(data) = face.data()
        {
            return Some(data.clone());
        }
        if let FontSource::Url(url) = source {
            match load_font(url, loader) {
                Ok(data) => return Some(data),
                Err(error) => failure = failure.or(Some((error, url))),
            }
        }
    }

    let (error, url) = failure?;
    loader.expect(Err(error), "font", &url.text, &url.location)
}

fn load_font(url: &Url, loader: &Loader) -> Result<FontData, FetchError> {
    let bytes = loader.fetch_and_keep(&loader.resolve(&url.text, &url.location.source))?;

    // Of a collection, a URL names the first.
    Ok(face::fonts_in(bytes)?.swap_remove(0))
}
