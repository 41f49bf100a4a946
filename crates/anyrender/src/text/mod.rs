//! Runs of glyphs.
//!
//! The rasterizer keeps the outlines of a [`Font`], and the masks that it makes of them. So all that
//! shapes a glyph goes into an [`Instance`], and one `Font` is kept for each that frames ask for.

mod bitmap;
mod colr;
mod face;
mod instance;

use std::sync::Arc;

use anyrender::NormalizedCoord;
use kurbo::{Affine, Point, Vec2};
use multiplane_raster::{Brush, Color, Font, GlyphRun, PictureBuilder, Shape};
use peniko::{Fill, FontData, StyleRef};

use crate::cache::FrameCache;
use crate::{Error, shape};
use face::Face;
use instance::{Instance, Settings};

/// A transform that is this close to keeping baselines level and glyphs in proportion is hinted.
const NOISE: f64 = 1e-6;

/// A run of glyphs, as a host describes it.
pub(crate) struct Run<'a> {
    pub font: &'a FontData,
    pub size: f64,
    pub hint: bool,
    pub coordinates: &'a [NormalizedCoord],
    /// How far each side of an outline moves outward, in the units of `size`.
    pub embolden: Vec2,
    pub style: StyleRef<'a>,
    pub transform: Affine,
    /// What is done to each glyph about its own origin, in the units of `size`.
    pub glyph_transform: Affine,
    pub glyphs: Vec<(u32, Point)>,
}

impl Run<'_> {
    /// The height of its em, after its transforms.
    fn pixels_per_em(&self) -> f64 {
        let [_, _, c, d, ..] = (self.transform * self.glyph_transform).as_coeffs();

        // A slant makes the em's side longer, and leaves it as high.
        if self.can_be_hinted() {
            return self.size * d;
        }
        self.size * libm::hypot(c, d)
    }

    /// Hints fit heights to rows of pixels. A slant keeps those, and a turn or a stretch does not.
    fn can_be_hinted(&self) -> bool {
        let keeps_rows = |transform: Affine| {
            let [a, b, _, d, ..] = transform.as_coeffs();
            d > 0.0 && b.abs() <= NOISE * d && (a - d).abs() <= NOISE * d
        };
        keeps_rows(self.transform) && keeps_rows(self.glyph_transform)
    }

    /// Moves each glyph's baseline to the nearest edge between rows, where its hints expect it.
    fn snap_baselines(&mut self) {
        let scale = self.transform.as_coeffs()[3];
        let offset = self.glyph_transform.translation();

        for (_, origin) in &mut self.glyphs {
            let baseline = (self.transform * (*origin + offset)).y;
            origin.y += (baseline.round() - baseline) / scale;
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct FaceKey {
    blob: u64,
    index: u32,
}

#[derive(Default)]
pub(crate) struct Fonts {
    faces: FrameCache<FaceKey, Option<Arc<Face>>>,
    fonts: FrameCache<(FaceKey, Settings), Font>,
}

impl Fonts {
    /// A run that is ready to draw. It is hinted only if it `is_on_pixels`.
    pub(crate) fn text<'a>(
        &mut self,
        mut run: Run<'a>,
        is_on_pixels: bool,
    ) -> Result<Text<'a>, Error> {
        let key = FaceKey {
            blob: run.font.data.id(),
            index: run.font.index,
        };
        let face = self
            .faces
            .get_or_insert_with(key, || Face::new(run.font).map(Arc::new));
        let face = face.clone().ok_or(Error::Font(key.index))?;

        let pixels_per_em = run.pixels_per_em() as f32;
        let mut hinted_size = None;
        if run.hint && is_on_pixels && run.can_be_hinted() {
            hinted_size = Some(pixels_per_em);
            run.snap_baselines();
        }

        // Glyphs are kept in ems, so that sizes share them.
        let offset = run.glyph_transform.translation() / run.size;
        let settings = Settings {
            coordinates: run.coordinates.to_vec(),
            hinted_size,
            strike_size: face.strike_size_for(pixels_per_em),
            embolden: run.embolden / run.size,
            transform: run.glyph_transform.with_translation(offset),
        };
        let font = self.fonts.get_or_insert_with((key, settings.clone()), || {
            Font::new(Instance::new(face.clone(), settings))
        });

        Ok(Text {
            run: GlyphRun::new(font.clone(), run.size, run.glyphs),
            style: run.style,
            face,
        })
    }

    pub(crate) fn end_frame(&mut self) {
        self.faces.end_frame(|_| false);
        self.fonts.end_frame(|_| false);
    }
}

pub(crate) struct Text<'a> {
    run: GlyphRun,
    style: StyleRef<'a>,
    face: Arc<Face>,
}

impl Text<'_> {
    pub(crate) fn draw_in_color(mut self, color: Color, builder: &mut PictureBuilder) {
        if let Some(shape) = self.take_styled_outlines() {
            builder.fill(shape, color);
        }
        builder.glyphs(&self.run, color);
    }

    pub(crate) fn draw_with_brush(mut self, brush: Brush, builder: &mut PictureBuilder) {
        if let Some(shape) = self.take_styled_outlines() {
            builder.fill(shape, brush.clone());
        }
        builder.fill_glyphs(&self.run, brush);
    }

    /// The rasterizer fills glyphs by the non-zero rule. In any other style their outlines become
    /// one shape, and the run keeps only the glyphs that are pictures.
    fn take_styled_outlines(&mut self) -> Option<Shape> {
        let shape = match self.style {
            StyleRef::Fill(Fill::NonZero) => return None,
            StyleRef::Fill(fill) => Shape::path(self.run.to_path(), shape::fill_rule(fill)),
            StyleRef::Stroke(stroke) => Shape::stroked(self.run.to_path(), stroke),
        };

        self.run
            .glyphs
            .retain(|&(id, _)| self.face.is_picture(id.into()));
        Some(shape)
    }
}
