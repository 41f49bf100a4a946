//! What shows of some content, and how large.

use std::cell::RefCell;

use kurbo::{Affine, Rect, Vec2};
use rustc_hash::FxHashSet;

use crate::fingerprint::Fingerprint;
use crate::paint::aligned_scale;

/// The cells of patterns that have been charged for. Each is painted once, for all who use it.
#[derive(Default)]
pub(super) struct Cells(RefCell<FxHashSet<Fingerprint>>);

impl Cells {
    /// Says whether it is new.
    pub(super) fn insert(&self, key: Fingerprint) -> bool {
        self.0.borrow_mut().insert(key)
    }
}

/// The part of some content that is drawn.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub rect: Rect,
    /// Takes the content's directions to those of pixels. It has no translation.
    pub map: Affine,
    /// The pixels that are charged for each square unit of `rect`. Under a slanted map they are
    /// fewer than it makes of one, since much of `rect` then lies outside what shows.
    pub ratio: f64,
    /// `None` while a whole part is priced, which must not depend on what came before it. Each use
    /// of a pattern then counts as the first.
    pub cells: Option<&'a Cells>,
}

impl<'a> Window<'a> {
    /// With a pixel to the unit.
    pub(super) fn new(rect: Rect, cells: Option<&'a Cells>) -> Self {
        Self {
            rect,
            map: Affine::IDENTITY,
            ratio: 1.0,
            cells,
        }
    }

    pub(super) fn with(self, rect: Rect) -> Self {
        Self { rect, ..self }
    }

    /// Its rectangle is of content that `transform` places here, with `ratio` times the area.
    pub(super) fn through(self, transform: Affine, ratio: f64) -> Self {
        Self {
            map: self.map * transform.with_translation(Vec2::ZERO),
            ratio: self.ratio * ratio,
            ..self
        }
    }

    /// With `ratio` times as many pixels.
    pub(super) fn magnified(self, ratio: f64) -> Self {
        self.through(Affine::scale(ratio.sqrt()), ratio)
    }

    /// The window of a filter, which is computed along the content's own axes.
    pub(super) fn aligned(self) -> Self {
        let lengths = aligned_scale(self.map);
        let map = Affine::scale_non_uniform(lengths.x, lengths.y);
        Self::new(self.rect, self.cells).through(map, lengths.x * lengths.y)
    }
}

/// How many times as large `map` makes areas, where no more than `shown` of the image of `seen`
/// is drawn. A slanted map needs that bound, since `seen` is then far larger than what shows.
pub(super) fn area_ratio(map: Affine, seen: Rect, shown: Rect) -> f64 {
    map.determinant().abs().min(shown.area() / seen.area())
}
