//! What shaping needs to know of a style.

use std::borrow::Cow;
use std::sync::Arc;

use multiplane_css::groups;
use multiplane_css::values::{FontFamily, FontKerning, FontSetting, FontStyle, GenericFamily};
use parlance::{FontFeature, FontVariation, Tag};
use parley_engine::ShapeOptions;
use rustc_hash::FxHashMap;

use super::bundled::Bundled;
use super::catalog::{Catalog, Family, FontStack, Request};
use super::font::{Instance, Synthesis};
use super::matching::Wanted;
use super::{Font, FontMetrics, capitals};

/// An animation of the font size makes new styles without end, so they are all dropped at this many.
const MOST_SIZES: usize = 4096;

/// How many of the latest styles of one size are searched. An animation of the weight makes them
/// without end, and a style that is not found is only made again.
const MOST_SEARCHED: usize = 64;

/// `letter-spacing` and `word-spacing`, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Spacing {
    pub(super) letter: f32,
    pub(super) word: f32,
}

#[derive(Debug)]
struct Resolved {
    font: groups::Font,
    spacing: Spacing,
    stack: Arc<FontStack>,
    features: Vec<FontFeature>,
    metrics: FontMetrics,
}

/// Equal styles are one object, so comparing them is cheap.
#[derive(Clone, Debug)]
pub(crate) struct TextStyle(Arc<Resolved>);

impl PartialEq for TextStyle {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for TextStyle {}

impl std::hash::Hash for TextStyle {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(Arc::as_ptr(&self.0), state);
    }
}

impl TextStyle {
    /// The metrics of the first available font.
    pub(crate) fn metrics(&self) -> FontMetrics {
        self.0.metrics
    }

    pub(super) fn stack(&self) -> &FontStack {
        &self.0.stack
    }

    /// How text in this style is shaped in one of the faces of its stack.
    pub(super) fn shaping<'a>(&'a self, instance: &'a Instance) -> Shaping<'a> {
        let mut features = Cow::from(&self.0.features);
        if !instance.adjustments.features.is_empty() {
            let of_face = instance.adjustments.features.iter().map(feature);
            features = of_face.chain(features.iter().copied()).collect();
        }

        Shaping {
            size: self.0.font.size * instance.adjustments.size,
            features,
            variations: &instance.variations,
        }
    }

    pub(super) fn spacing_after(&self, character: char) -> f32 {
        let spacing = self.0.spacing;
        if matches!(character, ' ' | '\u{a0}') {
            spacing.letter + spacing.word
        } else {
            spacing.letter
        }
    }
}

/// What a style and a face together tell the shaper.
#[derive(PartialEq)]
pub(super) struct Shaping<'a> {
    size: f32,
    features: Cow<'a, [FontFeature]>,
    variations: &'a [FontVariation],
}

impl Shaping<'_> {
    pub(super) fn options(&self) -> ShapeOptions<'_> {
        ShapeOptions {
            font_size: self.size,
            point_size: self.size,
            language: None,
            features: &self.features,
            variations: self.variations,
        }
    }
}

/// The styles and the stacks of faces that have been asked for.
#[derive(Default)]
pub(super) struct StyleCache {
    by_size: FxHashMap<SizeKey, Vec<TextStyle>>,
    stacks: FxHashMap<StackKey, Arc<FontStack>>,
}

/// The parts of a style that are quick to hash, as the bits of their numbers.
#[derive(PartialEq, Eq, Hash)]
struct SizeKey {
    size: u32,
    letter_spacing: u32,
}

/// All that decides a stack, with each number as its bits.
#[derive(PartialEq, Eq, Hash)]
struct StackKey {
    families: Vec<FontFamily>,
    weight: u32,
    width: u32,
    angle: u32,
    is_italic: bool,
    optical_size: Option<u32>,
    synthesis: Synthesis,
    /// The tag and the value of each axis.
    variations: Vec<([u8; 4], u32)>,
}

impl StyleCache {
    pub(super) fn get(
        &mut self,
        catalog: &Catalog,
        font: &groups::Font,
        spacing: Spacing,
    ) -> TextStyle {
        if self.by_size.len() > MOST_SIZES {
            *self = Self::default();
        }

        let key = SizeKey {
            size: font.size.to_bits(),
            letter_spacing: spacing.letter.to_bits(),
        };
        if let Some(known) = self.by_size.get(&key) {
            for style in known.iter().rev().take(MOST_SEARCHED) {
                if style.0.font == *font && style.0.spacing == spacing {
                    return style.clone();
                }
            }
        }

        let stack = self.stack(catalog, font);
        let primary = Font {
            instance: stack.primary().clone(),
            size: font.size * stack.primary().adjustments.size,
        };
        let style = TextStyle(Arc::new(Resolved {
            font: font.clone(),
            spacing,
            stack,
            features: features(font, spacing, &primary.instance),
            metrics: primary.metrics(),
        }));
        self.by_size.entry(key).or_default().push(style.clone());
        style
    }

    fn stack(&mut self, catalog: &Catalog, font: &groups::Font) -> Arc<FontStack> {
        let mut request = Request {
            wanted: Wanted {
                weight: font.weight,
                width: font.stretch,
                style: font.style,
            },
            optical_size: None,
            variations: font.variations.clone(),
            synthesis: Synthesis {
                bold: font.synthesizes_weight,
                oblique: font.synthesizes_style,
            },
        };
        if font.has_optical_size && catalog.has_optical_sizes {
            request.optical_size = Some(font.size);
        }

        let key = StackKey {
            families: font.family.to_vec(),
            weight: font.weight.to_bits(),
            width: font.stretch.to_bits(),
            angle: font.style.angle().to_bits(),
            is_italic: font.style == FontStyle::Italic,
            optical_size: request.optical_size.map(f32::to_bits),
            synthesis: request.synthesis,
            variations: font
                .variations
                .iter()
                .map(|setting| (setting.tag, setting.value.to_bits()))
                .collect(),
        };

        let stack = self.stacks.entry(key).or_insert_with(|| {
            let families: Vec<_> = font.family.iter().map(family).collect();
            Arc::new(catalog.stack(&families, request))
        });
        stack.clone()
    }
}

/// The OpenType features that a style sets, weakest first (CSS Fonts 4 §7.2).
fn features(font: &groups::Font, spacing: Spacing, primary: &Instance) -> Vec<FontFeature> {
    let off = |tag| FontFeature::new(Tag::new(tag), 0);
    let mut features = Vec::new();

    if font.kerning == FontKerning::None {
        features.push(off(b"kern"));
    }
    for tag in capitals::features(font.caps, primary).unwrap_or_default() {
        features.push(FontFeature::new(Tag::new(tag), 1));
    }
    for variant in [
        &font.ligatures,
        &font.numeric,
        &font.east_asian,
        &font.position,
        &font.alternates,
    ] {
        features.extend(variant.iter().map(feature));
    }

    // The letters of a ligature could not be moved apart.
    if spacing.letter != 0.0 {
        features.extend([b"liga", b"clig", b"dlig", b"hlig"].map(off));
    }
    features.extend(font.features.iter().map(feature));
    features
}

fn feature(setting: &FontSetting) -> FontFeature {
    FontFeature::new(Tag::new(&setting.tag), setting.value as u16)
}

fn family(family: &FontFamily) -> Family {
    match family {
        FontFamily::Named(name) => Family::Named(name.to_lowercase()),
        FontFamily::Generic(GenericFamily::Monospace) => Family::Generic(Bundled::Mono),
        FontFamily::Generic(GenericFamily::SansSerif | GenericFamily::SystemUi) => {
            Family::Generic(Bundled::Sans)
        }
        FontFamily::Generic(_) => Family::Generic(Bundled::Serif),
    }
}
