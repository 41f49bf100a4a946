//! Text, as glyphs that the host has already chosen and placed.

use std::sync::{Arc, Mutex};

use kurbo::{Affine, BezPath, Point, Rect};
use rustc_hash::FxHashMap;

use super::index::{Index, Rectangles};
use super::{Color, FillRule, Geometry, Picture};
use crate::area::has_area;
use crate::cache::lock;
use crate::fingerprint::{Fingerprint, Subject};
use crate::path::PackedPath;

/// A font whose glyphs depend on their size starts afresh once it has kept this many, since an
/// animated size would otherwise make it grow without end.
const MOST_SIZED_GLYPHS: usize = 1 << 14;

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

    /// A [`Glyph::Picture`] as it looks in text of this opaque colour, or `None` if it looks the
    /// same in all. Parts of a `COLR` glyph can take the text's colour.
    fn glyph_in_color(&self, id: u32, color: Color) -> Option<Glyph> {
        _ = (id, color);
        None
    }
}

/// Where glyphs come from that depend on their size, as hinted outlines and bitmap strikes do.
pub trait SizedGlyphSource: Send + Sync {
    /// The glyph with this number, or `None` if it is blank. Like any [`Glyph`], it is scaled to a
    /// font size of 1.
    ///
    /// `size` is the run's size under [the builder's transform](crate::PictureBuilder::set_transform).
    /// That is its size in pixels, unless a layer or the target scales the picture further.
    fn glyph(&self, id: u32, size: f64) -> Option<Glyph>;
}

#[derive(Debug)]
pub(crate) struct Outline {
    pub fingerprint: Fingerprint,
    pub path: BezPath,
    /// The same path, for filling it at large sizes.
    pub geometry: Geometry,
    pub bounds: Rect,
    /// The area that it fills.
    pub ink: f64,
}

#[derive(Clone, Debug)]
pub(super) enum Loaded {
    Outline(Arc<Outline>),
    Picture(Picture),
}

impl Loaded {
    /// Returns `None` for an outline with no area.
    fn new(glyph: Glyph) -> Option<Self> {
        let path = match glyph {
            Glyph::Outline(path) => path,
            Glyph::Picture(picture) => return Some(Self::Picture(picture)),
        };

        let packed = PackedPath::new(&path);
        let bounds = packed.bounds().filter(|&bounds| has_area(bounds))?;
        Some(Self::Outline(Arc::new(Outline {
            fingerprint: packed.fingerprint(),
            ink: kurbo::Shape::area(&path).abs(),
            geometry: Geometry::Path(packed, FillRule::NonZero),
            path,
            bounds,
        })))
    }
}

enum Source {
    Scalable(Box<dyn GlyphSource>),
    Sized(Box<dyn SizedGlyphSource>),
}

#[derive(PartialEq, Eq, Hash)]
struct GlyphKey {
    id: u32,
    /// Zero in a scalable font.
    size_bits: u64,
    /// The bits of the text's colour, for a glyph that was asked for in one.
    color: Option<[u32; 4]>,
}

struct Face {
    source: Source,
    loaded: Mutex<FxHashMap<GlyphKey, Option<Loaded>>>,
}

/// A source of glyphs, and the glyphs that it has given. Keep one for each face; clones share it.
#[derive(Clone)]
pub struct Font(Arc<Face>);

impl Font {
    /// A font that takes its glyphs from `source`.
    pub fn new(source: impl GlyphSource + 'static) -> Self {
        Self::of(Source::Scalable(Box::new(source)))
    }

    /// A font that takes its glyphs from `source`, for each size apart.
    pub fn sized(source: impl SizedGlyphSource + 'static) -> Self {
        Self::of(Source::Sized(Box::new(source)))
    }

    fn of(source: Source) -> Self {
        Self(Arc::new(Face {
            source,
            loaded: Mutex::default(),
        }))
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

    /// The outlines as one path, for stroking them or clipping to them.
    pub fn to_path(&self) -> BezPath {
        let mut path = BezPath::new();
        self.for_each_loaded(1.0, None, |glyph, origin| {
            if let Loaded::Outline(outline) = glyph {
                let placement = self.placement(origin);
                path.extend(outline.path.iter().map(|element| placement * element));
            }
        });
        path
    }

    pub(super) fn placement(&self, origin: Point) -> Affine {
        Affine::scale(self.size).with_translation(origin.to_vec2())
    }

    /// Calls `visit` with each glyph that is not blank, and its origin. The run is to be drawn
    /// `zoom` times as large as its size says, and in `color` if it has only one.
    pub(super) fn for_each_loaded(
        &self,
        zoom: f64,
        color: Option<Color>,
        mut visit: impl FnMut(&Loaded, Point),
    ) {
        let Face { source, loaded } = &*self.font.0;
        let mut loaded = lock(loaded);

        let size = self.size * zoom;
        let mut size_bits = 0;
        if let Source::Sized(_) = source {
            size_bits = size.to_bits();
            if loaded.len() > MOST_SIZED_GLYPHS {
                loaded.clear();
            }
        }

        for &(id, origin) in &self.glyphs {
            let load = || match source {
                Source::Scalable(source) => Loaded::new(source.glyph(id)?),
                Source::Sized(source) => Loaded::new(source.glyph(id, size)?),
            };

            if !origin.is_finite() {
                continue;
            }

            let key = GlyphKey {
                id,
                size_bits,
                color: None,
            };
            let picture = match loaded.entry(key).or_insert_with(load) {
                None => continue,
                Some(picture @ Loaded::Picture(_)) => picture.clone(),
                Some(outline) => {
                    visit(outline, origin);
                    continue;
                }
            };

            let mut colored = None;
            if let Source::Scalable(source) = source
                && let Some(color) = color
            {
                colored = in_color(&**source, id, color.with_alpha(1.0), &mut loaded);
            }
            visit(&colored.unwrap_or(picture), origin);
        }
    }
}

/// A glyph with colours of its own, if it looks different in text of this colour.
fn in_color(
    source: &dyn GlyphSource,
    id: u32,
    color: Color,
    loaded: &mut FxHashMap<GlyphKey, Option<Loaded>>,
) -> Option<Loaded> {
    // An animation of the colour asks for others without end.
    if loaded.len() > MOST_SIZED_GLYPHS {
        loaded.clear();
    }

    let key = GlyphKey {
        id,
        size_bits: 0,
        color: Some(color.0.map(f32::to_bits)),
    };
    let load = || Loaded::new(source.glyph_in_color(id, color)?);
    loaded.entry(key).or_insert_with(load).clone()
}

#[derive(Clone, Debug)]
pub(crate) struct PlacedGlyph {
    pub outline: Arc<Outline>,
    pub origin: Point,
}

/// The outlines of a run, as they are recorded.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub size: f64,
    pub bounds: Rect,
    pub fingerprint: Fingerprint,
    glyphs: Vec<PlacedGlyph>,
    index: Index,
}

impl Text {
    pub(super) fn new(size: f64, capacity: usize) -> Self {
        Self {
            size,
            bounds: Rect::ZERO,
            fingerprint: Fingerprint::of(Subject::Glyphs).with_word(size.to_bits()),
            glyphs: Vec::with_capacity(capacity),
            index: Index::default(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.glyphs.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.glyphs.is_empty()
    }

    #[inline]
    pub(super) fn push(&mut self, outline: &Arc<Outline>, origin: Point) {
        self.fingerprint = self
            .fingerprint
            .with(outline.fingerprint.with_point(origin));
        self.glyphs.push(PlacedGlyph {
            outline: outline.clone(),
            origin,
        });

        let own = self.rectangle(self.glyphs.len() - 1);
        self.bounds = match self.glyphs.len() {
            1 => own,
            _ => self.bounds.union(own),
        };
    }

    /// Calls `visit`, in order, with each glyph whose bounds meet `seen`.
    #[inline]
    pub(crate) fn for_each_meeting<'a>(
        &'a self,
        seen: Rect,
        mut visit: impl FnMut(&'a PlacedGlyph),
    ) {
        let all = 0..self.glyphs.len();
        self.index
            .for_each_meeting(self, all, seen, |index| visit(&self.glyphs[index]));
    }
}

impl Rectangles for Text {
    fn count(&self) -> usize {
        self.glyphs.len()
    }

    fn extent(&self) -> Rect {
        self.bounds
    }

    #[inline]
    fn rectangle(&self, index: usize) -> Rect {
        let glyph = &self.glyphs[index];
        let rect = glyph.outline.bounds.scale_from_origin(self.size) + glyph.origin.to_vec2();
        if self.size < 0.0 { rect.abs() } else { rect }
    }
}
