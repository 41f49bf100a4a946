//! Text, as glyphs that the host has already chosen and placed.

use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{Affine, BezPath, Point, Rect};
use rustc_hash::FxHashMap;

use super::{Picture, Shape};
use crate::fingerprint::Fingerprint;

/// One glyph, at a font size of 1, with its origin on the baseline and y pointing down.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Glyph {
    /// An outline, filled with the colour of the text.
    Outline(BezPath),
    /// A glyph with colours of its own.
    Picture(Picture),
}

/// Where glyphs come from. This crate reads no font formats.
pub trait GlyphSource: Send + Sync {
    /// The glyph with this number, or `None` if it is blank. It is asked for once.
    fn glyph(&self, id: u32) -> Option<Glyph>;
}

#[derive(Debug)]
pub(crate) struct Outline {
    pub id: Fingerprint,
    pub path: BezPath,
    pub bounds: Rect,
    /// The area that it fills.
    pub ink: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Loaded {
    Outline(Arc<Outline>),
    Picture(Picture),
}

struct Glyphs {
    source: Box<dyn GlyphSource>,
    loaded: Mutex<FxHashMap<u32, Option<Loaded>>>,
}

/// A [`GlyphSource`] and the glyphs that it has given. Keep one for each face; clones share it.
#[derive(Clone)]
pub struct Font(Arc<Glyphs>);

impl Font {
    /// A font that takes its glyphs from `source`.
    pub fn new(source: impl GlyphSource + 'static) -> Self {
        Self(Arc::new(Glyphs {
            source: Box::new(source),
            loaded: Mutex::default(),
        }))
    }

    pub(crate) fn load(&self, id: u32) -> Option<Loaded> {
        let mut loaded = self.0.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let load = || match self.0.source.glyph(id)? {
            Glyph::Picture(picture) => Some(Loaded::Picture(picture)),
            Glyph::Outline(path) => {
                let bounds = Shape::from(path.clone()).bounds();
                crate::area::is_solid(bounds).then(|| {
                    let (id, ink) = (Fingerprint::unique(), kurbo::Shape::area(&path).abs());
                    Loaded::Outline(Arc::new(Outline {
                        id,
                        path,
                        bounds,
                        ink,
                    }))
                })
            }
        };
        loaded.entry(id).or_insert_with(load).clone()
    }
}

impl std::fmt::Debug for Font {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Font").finish_non_exhaustive()
    }
}

/// Glyphs of one font and size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GlyphRun {
    /// The font.
    pub font: Font,
    /// The font size.
    pub size: f64,
    /// The number and the origin of each glyph.
    pub glyphs: Vec<(u32, Point)>,
}

impl GlyphRun {
    /// A run of `glyphs`, each a number and an origin.
    pub fn new(font: Font, size: f64, glyphs: Vec<(u32, Point)>) -> Self {
        Self { font, size, glyphs }
    }

    /// The outlines as one path, for stroking them or filling them with any brush.
    pub fn to_path(&self) -> BezPath {
        let mut path = BezPath::new();
        for &(id, origin) in &self.glyphs {
            if let Some(Loaded::Outline(outline)) = self.font.load(id) {
                path.extend(
                    outline
                        .path
                        .iter()
                        .map(|element| self.placement(origin) * element),
                );
            }
        }
        path
    }

    pub(crate) fn placement(&self, origin: Point) -> Affine {
        Affine::scale(self.size).with_translation(origin.to_vec2())
    }
}
