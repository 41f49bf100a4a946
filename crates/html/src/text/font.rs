//! A face made ready to draw: at a size, with its variations set and its missing styles made up.

use std::sync::{Arc, OnceLock};

use kurbo::{Affine, BezPath};
use linebender_resource_handle::FontData;
use multiplane_css::FontAdjustments;
use multiplane_css::values::FontSetting;
use multiplane_raster::{Color, Glyph, GlyphRun, GlyphSource};
use parlance::FontVariation;
use skrifa::instance::{Location, Size};
use skrifa::outline::DrawSettings;
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};

use super::face::{self, Face};
use super::hex_box::HexBox;
use super::outline::{BOLD_GROWTH, OBLIQUE_SKEW, Pen, embolden};

// What stands in for a measurement that a font does not give, in ems. CSS Values 4 §6.1.1 sets the
// first two, and the third is usual for Latin type.
const FALLBACK_X_HEIGHT: f32 = 0.5;
const FALLBACK_ZERO_WIDTH: f32 = 0.5;
const FALLBACK_CAP_HEIGHT: f32 = 0.7;

/// In ems. Some fonts give `.notdef` next to no room, in which no code could be told from another.
const NARROWEST_HEX_BOX: f32 = 0.3;

/// The styles that a face lacks and that are imitated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Synthesis {
    pub(super) bold: bool,
    pub(super) oblique: bool,
}

/// Everything that decides the shapes of glyphs, except their size.
#[derive(Clone, Debug)]
pub(super) struct Instance {
    pub(super) data: FontData,
    pub(super) location: Location,
    /// The settings of those axes that the font has, which give `location`.
    pub(super) variations: Vec<FontVariation>,
    pub(super) adjustments: FontAdjustments,
    synthesis: Synthesis,
    /// Shared by every run in this instance, so that each glyph is outlined once.
    raster_font: OnceLock<multiplane_raster::Font>,
}

impl Instance {
    /// `None` if the face cannot be loaded.
    pub(super) fn new(face: &Face, settings: &[FontSetting], synthesis: Synthesis) -> Option<Self> {
        let data = face.data()?.clone();
        let axes = face::tables(&data)?.axes();
        let location = axes.location(
            settings
                .iter()
                .map(|setting| (Tag::new(&setting.tag), setting.value)),
        );

        let mut variations = Vec::new();
        for FontSetting { tag, value } in settings {
            if axes.get_by_tag(Tag::new(tag)).is_some() {
                variations.push(FontVariation::new(parlance::Tag::new(tag), *value));
            }
        }

        Some(Self {
            data,
            location,
            variations,
            adjustments: face.adjustments.clone(),
            synthesis,
            raster_font: OnceLock::new(),
        })
    }

    pub(super) fn tables(&self) -> FontRef<'_> {
        face::tables(&self.data).expect("the tables were read when the instance was made")
    }

    /// The outline in font units with y pointing up, as the font has it.
    pub(super) fn designed_outline(&self, glyph: GlyphId) -> BezPath {
        let Some(outline) = self.tables().outline_glyphs().get(glyph) else {
            return BezPath::new();
        };

        let mut pen = Pen::default();
        let settings = DrawSettings::unhinted(Size::unscaled(), &self.location);
        match outline.draw(settings, &mut pen) {
            Ok(_) => pen.path,
            Err(_) => BezPath::new(),
        }
    }

    pub(super) fn has_glyph(&self, character: char) -> bool {
        self.tables().charmap().map(character).is_some()
    }

    /// In ems. The box takes the room of `.notdef`, so that lines break as they do in Chromium.
    pub(super) fn advance_of(&self, hex_box: HexBox) -> f32 {
        let advances = self
            .tables()
            .glyph_metrics(Size::unscaled(), &self.location);
        let notdef = advances.advance_width(GlyphId::NOTDEF).unwrap_or(0.0);
        let advance = notdef / self.units_per_em() as f32;
        if advance < NARROWEST_HEX_BOX {
            return hex_box.advance();
        }
        advance
    }

    /// Whether it has an OpenType feature that replaces glyphs.
    pub(super) fn has_feature(&self, tag: &[u8; 4]) -> bool {
        let Ok(features) = self.tables().gsub().and_then(|table| table.feature_list()) else {
            return false;
        };
        let mut records = features.feature_records().iter();
        records.any(|record| record.feature_tag() == Tag::new(tag))
    }

    pub(super) fn units_per_em(&self) -> f64 {
        self.tables()
            .metrics(Size::unscaled(), &self.location)
            .units_per_em
            .into()
    }

    /// The outline in ems with y pointing down.
    fn outline(&self, glyph: u32) -> BezPath {
        let mut outline = self.designed_outline(glyph.into());

        let scale = 1.0 / self.units_per_em();
        let skew = if self.synthesis.oblique {
            OBLIQUE_SKEW
        } else {
            0.0
        };
        outline.apply_affine(Affine::new([scale, 0.0, skew * scale, -scale, 0.0, 0.0]));

        if self.synthesis.bold {
            embolden(&mut outline, BOLD_GROWTH);
        }
        outline
    }
}

impl GlyphSource for Instance {
    fn glyph(&self, id: u32) -> Option<Glyph> {
        if let Some(hex_box) = HexBox::from_glyph(id) {
            return Some(Glyph::Outline(hex_box.outline_in(self.advance_of(hex_box))));
        }
        match super::color::picture(self, id.into()) {
            Some(picture) => Some(Glyph::Picture(picture)),
            None => Some(Glyph::Outline(self.outline(id))),
        }
    }

    fn glyph_in_color(&self, id: u32, color: Color) -> Option<Glyph> {
        super::color::picture_in_color(self, id.into(), color).map(Glyph::Picture)
    }
}

/// A font at a size. Cloning one is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Font {
    pub(super) instance: Arc<Instance>,
    pub(super) size: f32,
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.instance, &other.instance) && self.size == other.size
    }
}

impl Font {
    /// Glyphs of this font, each a number and an origin.
    pub(crate) fn run(&self, glyphs: Vec<(u32, kurbo::Point)>) -> GlyphRun {
        let font = self
            .instance
            .raster_font
            .get_or_init(|| multiplane_raster::Font::new((*self.instance).clone()));
        GlyphRun::new(font.clone(), self.size.into(), glyphs)
    }

    pub(crate) fn metrics(&self) -> FontMetrics {
        let tables = self.instance.tables();
        let location = &self.instance.location;
        let unscaled = tables.metrics(Size::unscaled(), location);

        // A font that has not measured these says that they are zero.
        let x_height = unscaled.x_height.filter(|&height| height > 0.0);
        let cap_height = unscaled.cap_height.filter(|&height| height > 0.0);

        let advances = tables.glyph_metrics(Size::unscaled(), location);
        let zero_glyph = tables.charmap().map('0');
        let zero_width = zero_glyph.and_then(|glyph| advances.advance_width(glyph));

        let mean_width = unscaled.average_width.filter(|&width| width > 0.0);
        let max_width = unscaled.bounds.map(|bounds| bounds.x_max - bounds.x_min);

        let scale = self.size / f32::from(unscaled.units_per_em);
        let to_pixels = |font_units: Option<f32>, fallback_ems: f32| match font_units {
            Some(font_units) => font_units * scale,
            None => fallback_ems * self.size,
        };
        let overridden = |ems: Option<f32>, font_units: f32| match ems {
            Some(ems) => (ems * self.size).round(),
            None => (font_units * scale).round(),
        };

        let adjustments = &self.instance.adjustments;
        FontMetrics {
            ascent: overridden(adjustments.ascent, unscaled.ascent),
            descent: overridden(adjustments.descent, -unscaled.descent),
            line_gap: overridden(adjustments.line_gap, unscaled.leading).max(0.0),
            x_height: to_pixels(x_height, FALLBACK_X_HEIGHT),
            cap_height: to_pixels(cap_height, FALLBACK_CAP_HEIGHT),
            zero_width: to_pixels(zero_width, FALLBACK_ZERO_WIDTH),
            mean_width: to_pixels(mean_width.or(zero_width), FALLBACK_ZERO_WIDTH),
            max_width: to_pixels(max_width, 1.0),
        }
    }
}

/// A font's measurements in pixels.
///
/// The first three are rounded to whole pixels, each on its own, as browsers round them: that is
/// what makes a line of 16px serif 18px high.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FontMetrics {
    pub(crate) ascent: f32,
    /// Positive below the baseline.
    pub(crate) descent: f32,
    pub(crate) line_gap: f32,
    pub(crate) x_height: f32,
    pub(crate) cap_height: f32,
    /// The advance of "0", which is the `ch` unit.
    pub(crate) zero_width: f32,
    pub(crate) mean_width: f32,
    /// That of the box which holds any of its glyphs.
    pub(crate) max_width: f32,
}
