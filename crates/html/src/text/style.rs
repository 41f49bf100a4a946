//! What shaping needs to know of a style.

use std::sync::Arc;

use multiplane_css::groups;
use multiplane_css::values::{FontFamily, FontKerning, FontStyle, GenericFamily};
use parlance::{FontFeature, FontVariation, Tag};
use parley_engine::ShapeOptions;
use rustc_hash::FxHashMap;

use super::bundled::Bundled;
use super::catalog::{Catalog, Family, FontStack};
use super::matching::Wanted;
use super::{Font, FontMetrics};

#[derive(Debug)]
struct Resolved {
    font: groups::Font,
    /// Between letters, and between words.
    spacing: [f32; 2],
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

impl TextStyle {
    /// The metrics of the first available font.
    pub(crate) fn metrics(&self) -> FontMetrics {
        self.0.metrics
    }

    pub(super) fn stack(&self) -> &FontStack {
        &self.0.stack
    }

    pub(super) fn shape_options(&self) -> ShapeOptions<'_> {
        let size = self.0.font.size;
        ShapeOptions {
            font_size: size,
            point_size: size,
            language: None,
            features: &self.0.features,
            variations: &self.0.stack.variations,
        }
    }

    pub(super) fn spacing_after(&self, character: char) -> f32 {
        let [letter, word] = self.0.spacing;
        letter
            + if matches!(character, ' ' | '\u{a0}') {
                word
            } else {
                0.0
            }
    }
}

/// The styles and the stacks of faces that have been asked for.
#[derive(Default)]
pub(super) struct Styles {
    by_size: FxHashMap<[u32; 2], Vec<TextStyle>>,
    stacks: FxHashMap<(Vec<FontFamily>, Vec<u32>), Arc<FontStack>>,
}

/// An animation of the font size makes new styles without end, so they are all dropped at this many.
const MOST_SIZES: usize = 4096;

impl Styles {
    pub(super) fn get(
        &mut self,
        catalog: &Catalog,
        font: &groups::Font,
        spacing: [f32; 2],
    ) -> TextStyle {
        if self.by_size.len() > MOST_SIZES {
            *self = Self::default();
        }
        let known = self
            .by_size
            .entry([font.size, spacing[0]].map(f32::to_bits))
            .or_default();
        if let Some(style) = known
            .iter()
            .rev()
            .take(64)
            .find(|style| style.0.font == *font && style.0.spacing == spacing)
        {
            return style.clone();
        }
        let wanted = Wanted {
            weight: font.weight,
            width: font.stretch,
            slanted: font.style != FontStyle::Normal,
        };
        let axes = font
            .variations
            .iter()
            .flat_map(|setting| [u32::from_be_bytes(setting.tag), setting.value.to_bits()]);
        let key = (
            font.family.to_vec(),
            [
                wanted.weight.to_bits(),
                wanted.width.to_bits(),
                wanted.slanted.into(),
            ]
            .into_iter()
            .chain(axes)
            .collect(),
        );
        let stack = self.stacks.entry(key).or_insert_with(|| {
            let variations: Vec<_> = font
                .variations
                .iter()
                .map(|setting| FontVariation::new(Tag::new(&setting.tag), setting.value))
                .collect();
            Arc::new(catalog.stack(
                &font.family.iter().map(family).collect::<Vec<_>>(),
                wanted,
                &variations,
            ))
        });
        let off = [
            (b"kern", font.kerning == FontKerning::None),
            (b"liga", spacing[0] != 0.0),
            (b"clig", spacing[0] != 0.0),
        ];
        let off = off
            .into_iter()
            .filter(|feature| feature.1)
            .map(|feature| FontFeature::new(Tag::new(feature.0), 0));
        let features = off
            .chain(
                font.features
                    .iter()
                    .map(|setting| FontFeature::new(Tag::new(&setting.tag), setting.value as u16)),
            )
            .collect();
        let metrics = Font {
            instance: stack.primary().clone(),
            size: font.size,
        }
        .metrics();
        let style = TextStyle(Arc::new(Resolved {
            font: font.clone(),
            spacing,
            stack: stack.clone(),
            features,
            metrics,
        }));
        known.push(style.clone());
        style
    }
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
