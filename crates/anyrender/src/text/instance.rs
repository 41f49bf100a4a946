//! A face with all that shapes its glyphs.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use anyrender::NormalizedCoord;
use kurbo::{Affine, BezPath, Diagonal2, Join, Vec2};
use multiplane_raster::{Color, Effects, Glyph, GlyphSource, Picture, PictureBuilder};
use skrifa::bitmap::BitmapData;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{
    DrawSettings, Engine, HintingInstance, HintingOptions, OutlinePen, SmoothMode, Target,
};
use skrifa::raw::types::F2Dot14;
use skrifa::{GlyphId, MetadataProvider};

use super::face::Face;
use super::{bitmap, colr};

/// Heights are fitted and widths are left alone, since the host has placed the glyphs already.
const HINTING: HintingOptions = HintingOptions {
    engine: Engine::AutoFallback,
    target: Target::Smooth {
        mode: SmoothMode::Lcd,
        symmetric_rendering: false,
        preserve_linear_metrics: true,
    },
};

/// The corners of an emboldened glyph stay sharp up to SVG's usual limit.
const MITER_LIMIT: f64 = 4.0;

/// How far an emboldened outline may stray, in ems.
const TOLERANCE: f64 = 0.001;

#[derive(Clone)]
pub(super) struct Settings {
    /// The place on each axis of a variable font.
    pub coordinates: Vec<NormalizedCoord>,
    /// The pixels in an em that outlines are fitted to.
    pub hinted_size: Option<f32>,
    /// The pixels in an em of the bitmaps to take.
    pub strike_size: Option<f32>,
    /// In ems.
    pub embolden: Vec2,
    /// In ems.
    pub transform: Affine,
}

impl Settings {
    /// Its numbers, in a form that is equal to itself even if one is NaN.
    fn bits(&self) -> impl Eq + Hash {
        (
            [self.hinted_size, self.strike_size].map(|size| size.map(f32::to_bits)),
            [self.embolden.x, self.embolden.y].map(f64::to_bits),
            self.transform.as_coeffs().map(f64::to_bits),
        )
    }
}

impl PartialEq for Settings {
    fn eq(&self, other: &Self) -> bool {
        self.coordinates == other.coordinates && self.bits() == other.bits()
    }
}

impl Eq for Settings {}

impl Hash for Settings {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.coordinates.hash(hasher);
        self.bits().hash(hasher);
    }
}

pub(super) struct Instance {
    pub face: Arc<Face>,
    pub location: Vec<F2Dot14>,
    settings: Settings,
    hinter: Option<HintingInstance>,
}

impl Instance {
    pub(super) fn new(face: Arc<Face>, settings: Settings) -> Self {
        let coordinates = settings.coordinates.iter().copied();
        let location: Vec<_> = coordinates.map(F2Dot14::from_bits).collect();

        // A font whose hinting program fails is drawn unhinted.
        let mut hinter = None;
        if let Some(size) = settings.hinted_size {
            let outlines = face.tables().outline_glyphs();
            let location = LocationRef::new(&location);
            hinter = HintingInstance::new(&outlines, Size::new(size), location, HINTING).ok();
        }

        Self {
            face,
            location,
            settings,
            hinter,
        }
    }

    /// A glyph's outline as it was designed, in font units with y pointing up.
    pub(super) fn designed_outline(&self, glyph: GlyphId) -> Option<BezPath> {
        let location = LocationRef::new(&self.location);
        self.trace(glyph, DrawSettings::unhinted(Size::unscaled(), location))
    }

    fn trace(&self, glyph: GlyphId, settings: DrawSettings<'_>) -> Option<BezPath> {
        let outline = self.face.tables().outline_glyphs().get(glyph)?;

        let mut pen = Pen(BezPath::new());
        outline.draw(settings, &mut pen).ok()?;
        Some(pen.0)
    }

    fn hinted_outline(&self, glyph: GlyphId) -> Option<BezPath> {
        let hinter = self.hinter.as_ref()?;
        let path = self.trace(glyph, DrawSettings::hinted(hinter, false))?;
        Some(to_ems(hinter.size().ppem()?.into()) * path)
    }

    fn outline(&self, glyph: GlyphId) -> Option<BezPath> {
        let mut path = match self.hinted_outline(glyph) {
            Some(path) => path,
            None => to_ems(self.face.units_per_em) * self.designed_outline(glyph)?,
        };

        let embolden = self.settings.embolden;
        if embolden != Vec2::ZERO && embolden.is_finite() {
            let amount = Diagonal2::new(embolden.x, embolden.y);
            path = kurbo::expand_path(&path, amount, Join::Miter, MITER_LIMIT, TOLERANCE);
        }
        Some(self.settings.transform * path)
    }

    fn transformed(&self, picture: Picture) -> Glyph {
        if self.settings.transform == Affine::IDENTITY {
            return Glyph::Picture(picture);
        }

        let mut builder = PictureBuilder::new();
        builder.group(picture, self.settings.transform, Effects::default());
        Glyph::Picture(builder.finish())
    }
}

/// From units with y pointing up to ems with y pointing down.
pub(super) fn to_ems(units_per_em: f64) -> Affine {
    Affine::FLIP_Y * Affine::scale(1.0 / units_per_em)
}

impl GlyphSource for Instance {
    fn glyph(&self, id: u32) -> Option<Glyph> {
        let glyph = GlyphId::new(id);

        if let Some(painted) = colr::paint(self, glyph, Color::BLACK) {
            return Some(self.transformed(painted.picture));
        }
        if let Some(bitmap) = self.face.bitmap(glyph, self.settings.strike_size)
            && let Some(picture) = bitmap::picture(&bitmap, self.face.units_per_em, Color::BLACK)
        {
            return Some(self.transformed(picture));
        }
        Some(Glyph::Outline(self.outline(glyph)?))
    }

    fn glyph_in_color(&self, id: u32, color: Color) -> Option<Glyph> {
        let glyph = GlyphId::new(id);

        if let Some(painted) = colr::paint(self, glyph, color) {
            if !painted.uses_text_color {
                return None;
            }
            return Some(self.transformed(painted.picture));
        }

        let bitmap = self.face.bitmap(glyph, self.settings.strike_size)?;
        let BitmapData::Mask(_) = bitmap.data else {
            return None;
        };
        Some(self.transformed(bitmap::picture(&bitmap, self.face.units_per_em, color)?))
    }
}

struct Pen(BezPath);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to((x1, y1), (x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.curve_to((x1, y1), (x2, y2), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
