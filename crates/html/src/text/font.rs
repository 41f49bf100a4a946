//! A face made ready to draw: at a size, with its variations set and its missing styles made up.

use std::sync::{Arc, OnceLock};

use kurbo::{Affine, BezPath};
use linebender_resource_handle::FontData;
use multiplane_raster::{Glyph, GlyphRun, GlyphSource};
use parlance::FontVariation;
use skrifa::instance::{Location, Size};
use skrifa::outline::DrawSettings;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};

use super::face::{self, Face};
use super::outline::{BOLD_GROWTH, OBLIQUE_SKEW, Pen, embolden};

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
    synthesis: Synthesis,
    glyphs: OnceLock<multiplane_raster::Font>,
}

impl Instance {
    /// `None` if the face cannot be loaded.
    pub(super) fn new(
        face: &Arc<Face>,
        variations: &[FontVariation],
        synthesis: Synthesis,
    ) -> Option<Self> {
        let data = face.data()?.clone();
        let settings = variations
            .iter()
            .map(|v| (Tag::new(&v.tag.to_bytes()), v.value));
        let location = face::tables(&data)?.axes().location(settings);
        Some(Self {
            data,
            location,
            synthesis,
            glyphs: OnceLock::new(),
        })
    }

    pub(super) fn tables(&self) -> FontRef<'_> {
        face::tables(&self.data).expect("the tables were read when the instance was made")
    }

    /// The outline in font units with y pointing up, as the font has it.
    pub(super) fn designed_outline(&self, glyph: GlyphId) -> BezPath {
        let mut pen = Pen::default();
        let settings = DrawSettings::unhinted(Size::unscaled(), &self.location);
        match self
            .tables()
            .outline_glyphs()
            .get(glyph)
            .map(|o| o.draw(settings, &mut pen))
        {
            Some(Ok(_)) => pen.0,
            _ => BezPath::new(),
        }
    }

    pub(super) fn units_per_em(&self) -> f64 {
        self.tables()
            .metrics(Size::unscaled(), &self.location)
            .units_per_em
            .into()
    }

    /// The outline in ems with y pointing down.
    pub(super) fn outline(&self, glyph: u32) -> BezPath {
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
        Some(
            super::color::picture(self, id.into())
                .map_or_else(|| Glyph::Outline(self.outline(id)), Glyph::Picture),
        )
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
            .glyphs
            .get_or_init(|| multiplane_raster::Font::new((*self.instance).clone()));
        GlyphRun::new(font.clone(), self.size.into(), glyphs)
    }

    pub(crate) fn metrics(&self) -> FontMetrics {
        let (tables, location) = (self.instance.tables(), &self.instance.location);
        let unscaled = tables.metrics(Size::unscaled(), location);
        let scale = self.size / f32::from(unscaled.units_per_em);
        let scaled_or = |units: Option<f32>, ems: f32| units.map_or(ems * self.size, |u| u * scale);
        let advances = tables.glyph_metrics(Size::unscaled(), location);
        let zero = tables
            .charmap()
            .map('0')
            .and_then(|glyph| advances.advance_width(glyph));
        FontMetrics {
            ascent: (unscaled.ascent * scale).round(),
            descent: (-unscaled.descent * scale).round(),
            line_gap: (unscaled.leading * scale).round().max(0.0),
            x_height: scaled_or(unscaled.x_height.filter(|&height| height > 0.0), 0.5),
            cap_height: scaled_or(unscaled.cap_height.filter(|&height| height > 0.0), 0.7),
            zero_width: scaled_or(zero, 0.5),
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
}
