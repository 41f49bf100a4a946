//! One face of a font file.

use peniko::FontData;
use skrifa::bitmap::{BitmapData, BitmapGlyph};
use skrifa::instance::Size;
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider};

pub(super) struct Face {
    data: FontData,
    pub units_per_em: f64,
    /// The pixels in an em of each strike of bitmaps, from least to most.
    strike_sizes: Vec<f32>,
}

impl Face {
    /// Returns `None` if the data holds no font.
    pub(super) fn new(data: &FontData) -> Option<Self> {
        let tables = FontRef::from_index(data.data.data(), data.index).ok()?;
        let units_per_em = tables.head().ok()?.units_per_em();

        let strikes = tables.bitmap_strikes();
        let mut strike_sizes: Vec<_> = strikes.iter().map(|strike| strike.ppem()).collect();
        strike_sizes.sort_by(f32::total_cmp);

        Some(Self {
            data: data.clone(),
            units_per_em: units_per_em.into(),
            strike_sizes,
        })
    }

    pub(super) fn tables(&self) -> FontRef<'_> {
        FontRef::from_index(self.data.data.data(), self.data.index).expect("they were read before")
    }

    /// The size of the least strike that need not be enlarged, or else of the greatest.
    pub(super) fn strike_size_for(&self, pixels_per_em: f32) -> Option<f32> {
        let sufficient = self
            .strike_sizes
            .iter()
            .find(|&&size| size >= pixels_per_em);
        sufficient.or(self.strike_sizes.last()).copied()
    }

    /// The bitmap that stands for a glyph at about this size. One without colours of its own is
    /// only a hand-tuned form of the outline, and gives way to that.
    pub(super) fn bitmap(
        &self,
        glyph: GlyphId,
        strike_size: Option<f32>,
    ) -> Option<BitmapGlyph<'_>> {
        let size = Size::new(strike_size?);
        let tables = self.tables();
        let bitmap = tables.bitmap_strikes().glyph_for_size(size, glyph)?;

        let is_mask = matches!(bitmap.data, BitmapData::Mask(_));
        if is_mask && tables.outline_glyphs().get(glyph).is_some() {
            return None;
        }
        Some(bitmap)
    }

    /// Whether a glyph is drawn from layers or a bitmap, and not from its outline.
    pub(super) fn is_picture(&self, glyph: GlyphId) -> bool {
        self.tables().color_glyphs().get(glyph).is_some()
            || self
                .bitmap(glyph, self.strike_sizes.last().copied())
                .is_some()
    }
}
