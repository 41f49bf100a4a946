//! One font of one file, and what is known about it without shaping anything.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use linebender_resource_handle::{Blob, FontData};
use multiplane_css::FontAdjustments;
use multiplane_css::values::FontStyle;
use skrifa::attribute::Style;
use skrifa::raw::TableProvider;
use skrifa::string::StringId;
use skrifa::{FontRef, MetadataProvider, Tag};

use crate::resource::FetchError;

/// What `font-weight: normal` stands for.
pub(super) const NORMAL_WEIGHT: f32 = 400.0;

/// What `font-stretch: normal` stands for, as a percentage.
pub(super) const NORMAL_WIDTH: f32 = 100.0;

/// The names by which `local()` finds a font.
pub(super) const FACE_NAMES: [StringId; 2] = [StringId::FULL_NAME, StringId::POSTSCRIPT_NAME];

/// Why some bytes are of no use as a font.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum FontError {
    #[error("its WOFF compression is damaged")]
    DamagedWoff,
    #[error("it is not a usable TrueType, OpenType, WOFF or WOFF2 font")]
    NotAFont,
    #[error("it is cut off")]
    CutOff,
}

impl From<FontError> for FetchError {
    fn from(error: FontError) -> Self {
        Self::Unusable(error.to_string())
    }
}

/// What font matching knows a face by.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Traits {
    pub(super) weight: RangeInclusive<f32>,
    /// As a percentage of the normal width.
    pub(super) width: RangeInclusive<f32>,
    /// How many degrees it leans to the right.
    pub(super) angle: RangeInclusive<f32>,
    /// Whether it has cursive forms when it leans.
    pub(super) is_italic: bool,
}

impl Traits {
    /// The traits of a face of normal width that cannot vary.
    pub(super) fn fixed(weight: f32, style: FontStyle) -> Self {
        Self {
            weight: weight..=weight,
            width: NORMAL_WIDTH..=NORMAL_WIDTH,
            angle: style.angle()..=style.angle(),
            is_italic: style == FontStyle::Italic,
        }
    }

    /// The traits that `font` claims for itself.
    pub(super) fn of(font: &FontRef<'_>) -> Self {
        let attributes = font.attributes();
        let range = |axis, fixed| match font.axes().get_by_tag(Tag::new(axis)) {
            Some(axis) => axis.min_value()..=axis.max_value(),
            None => fixed..=fixed,
        };
        let style = match attributes.style {
            Style::Normal => FontStyle::Normal,
            Style::Italic => FontStyle::Italic,
            Style::Oblique(_) => FontStyle::Oblique(FontStyle::USUAL_ANGLE),
        };

        // The `slnt` axis counts its degrees anticlockwise.
        let slant = range(b"slnt", -style.angle());
        let mut angle = -*slant.end()..=-*slant.start();
        let has_italic_axis = font.axes().get_by_tag(Tag::new(b"ital")).is_some();
        if has_italic_axis && angle.start() == angle.end() {
            angle = 0.0..=FontStyle::USUAL_ANGLE;
        }

        Self {
            weight: range(b"wght", attributes.weight.value()),
            width: range(b"wdth", attributes.stretch.percentage()),
            angle,
            is_italic: has_italic_axis || style == FontStyle::Italic,
        }
    }
}

/// Where a face's bytes are until they are first needed.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    Bundled(&'static [u8]),
    Memory(FontData),
    /// A file, and the index of the font in it.
    File(PathBuf, u32),
}

/// One weight, width and slant of a family, or with variations, a range of them.
#[derive(Debug)]
pub(super) struct Face {
    pub(super) traits: Traits,
    pub(super) adjustments: FontAdjustments,
    origin: Origin,
    /// If known: no character outside these ranges comes from this face, so it need not be loaded
    /// to be passed over.
    characters: Option<Vec<RangeInclusive<u32>>>,
    loaded: OnceLock<Option<Loaded>>,
}

#[derive(Debug)]
struct Loaded {
    data: FontData,
    /// A bit for each ASCII character that has a glyph: most text asks about no others.
    ascii: u128,
}

impl Loaded {
    fn new(origin: &Origin) -> Option<Self> {
        let data = match origin {
            Origin::Bundled(bytes) => FontData::new(Blob::new(Arc::new(*bytes)), 0),
            Origin::Memory(data) => data.clone(),
            Origin::File(path, index) => {
                let bytes = std::fs::read(path).ok()?;
                FontData::new(decompress(bytes).ok()?, *index)
            }
        };

        let charmap = tables(&data)?.charmap();
        let mut ascii = 0;
        for code in 0..u128::BITS {
            if charmap.map(code).is_some() {
                ascii |= 1 << code;
            }
        }
        Some(Self { data, ascii })
    }

    fn has_glyph(&self, character: char) -> bool {
        if character.is_ascii() {
            return self.ascii & (1 << u32::from(character)) != 0;
        }
        match tables(&self.data) {
            Some(font) => font.charmap().map(character).is_some(),
            None => false,
        }
    }
}

impl Face {
    pub(super) fn new(
        origin: Origin,
        traits: Traits,
        characters: Option<Vec<RangeInclusive<u32>>>,
    ) -> Self {
        Self {
            traits,
            adjustments: FontAdjustments::default(),
            origin,
            characters,
            loaded: OnceLock::new(),
        }
    }

    pub(super) fn adjusted(self, adjustments: FontAdjustments) -> Self {
        Self {
            adjustments,
            ..self
        }
    }

    /// `None` if the file has become unreadable since it was found.
    pub(super) fn data(&self) -> Option<&FontData> {
        Some(&self.loaded()?.data)
    }

    /// Whether the face may be used for `character`, whether or not it has a glyph for it.
    pub(super) fn admits(&self, character: char) -> bool {
        let Some(ranges) = &self.characters else {
            return true;
        };
        ranges.iter().any(|range| range.contains(&character.into()))
    }

    /// Whether the face may be used for `character`, and has a glyph for it.
    pub(super) fn covers(&self, character: char) -> bool {
        if !self.admits(character) {
            return false;
        }
        match self.loaded() {
            Some(loaded) => loaded.has_glyph(character),
            None => false,
        }
    }

    fn loaded(&self) -> Option<&Loaded> {
        self.loaded
            .get_or_init(|| Loaded::new(&self.origin))
            .as_ref()
    }
}

/// The font in `data`, if it has what shaping cannot do without.
pub(super) fn tables(data: &FontData) -> Option<FontRef<'_>> {
    let font = FontRef::from_index(data.data.as_ref(), data.index).ok()?;
    if font.head().ok()?.units_per_em() == 0 || font.cmap().is_err() {
        return None;
    }
    Some(font)
}

/// Checks that a font is usable and all there. The glyphs of a table that is cut off would be blank.
fn check_whole(data: &FontData) -> Result<(), FontError> {
    let font = FontRef::from_index(data.data.as_ref(), data.index).or(Err(FontError::NotAFont))?;
    for table in font.table_directory().table_records() {
        let end = u64::from(table.offset()) + u64::from(table.length());
        if end > data.data.len() as u64 {
            return Err(FontError::CutOff);
        }
    }
    match tables(data) {
        Some(_) => Ok(()),
        None => Err(FontError::NotAFont),
    }
}

/// The fonts in a file: one, or those of a collection. Each is whole.
pub(super) fn fonts_in(
    file: impl AsRef<[u8]> + Send + Sync + 'static,
) -> Result<Vec<FontData>, FontError> {
    let blob = decompress(file)?;

    // What is no font at all counts as one, which then fails.
    let count = FontRef::fonts(blob.as_ref()).count().max(1) as u32;
    let mut fonts = Vec::new();
    for index in 0..count {
        let data = FontData::new(blob.clone(), index);
        check_whole(&data)?;
        fonts.push(data);
    }
    Ok(fonts)
}

/// Unwraps WOFF and WOFF2, and leaves anything else as it is.
fn decompress(file: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Blob<u8>, FontError> {
    let bytes = file.as_ref();
    let plain = match bytes.get(..4) {
        Some(b"wOFF") => wuff::decompress_woff1(bytes),
        Some(b"wOF2") => wuff::decompress_woff2(bytes),
        _ => return Ok(Blob::new(Arc::new(file))),
    };
    plain.map(Blob::from).map_err(|_| FontError::DamagedWoff)
}

/// The names of these kinds that `font` goes by, in lower case.
pub(super) fn names(font: &FontRef<'_>, kinds: [StringId; 2]) -> Vec<String> {
    let mut names = Vec::new();
    for kind in kinds {
        if let Some(name) = font.localized_strings(kind).english_or_first() {
            names.push(name.to_string().to_lowercase());
        }
    }
    names.dedup();
    names
}

/// Whether `font` looks different at different sizes.
pub(super) fn has_optical_sizes(font: &FontRef<'_>) -> bool {
    font.axes().get_by_tag(Tag::new(b"opsz")).is_some()
}

/// The characters that `font` has glyphs for.
pub(super) fn repertoire(font: &FontRef<'_>) -> Vec<RangeInclusive<u32>> {
    let mut ranges: Vec<RangeInclusive<u32>> = Vec::new();

    // A damaged table can claim more mappings than there are characters.
    for (code, _) in font.charmap().mappings().take(char::MAX as usize) {
        match ranges.last_mut() {
            Some(last) if last.end().wrapping_add(1) == code => *last = *last.start()..=code,
            _ => ranges.push(code..=code),
        }
    }
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn damaged_woff_is_an_error() {
        for signature in ["wOFF", "wOF2"] {
            let bytes = format!("{signature} and nothing that should follow").into_bytes();
            assert_eq!(decompress(bytes).err(), Some(FontError::DamagedWoff));
        }
    }

    #[test]
    fn a_font_that_is_cut_off_is_an_error() {
        let bytes = include_bytes!("../../fonts/LiberationMono-Italic.ttf");
        let error = |length: usize| fonts_in(&bytes[..length]).err();

        assert_eq!(error(bytes.len()), None);
        assert_eq!(error(3), Some(FontError::NotAFont));
        for length in [1000, bytes.len() / 2, bytes.len() - 4] {
            assert_eq!(error(length), Some(FontError::CutOff));
        }
    }

    #[test]
    fn a_face_whose_file_is_gone_covers_nothing() {
        let traits = Traits::fixed(NORMAL_WEIGHT, FontStyle::Normal);
        assert!(!Face::new(Origin::File("no such font.ttf".into(), 0), traits, None).covers('a'));
    }
}
