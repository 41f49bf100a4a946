//! Gaussian blur.
//!
//! A wide blur has no fine detail, so it is done at a resolution that suits its width:
//!
//! ```text
//! pixels ──reduce by 2ⁿ──▶ texels ──convolve──▶ texels ──enlarge──▶ pixels
//!                         (cached)             (cached)
//! ```
//!
//! Only the small middle of that is kept, in squares, and each tile enlarges its own share. The
//! squares are made when a tile first needs them, so only what shows is blurred, on every thread.
//! Their grid starts at the content's corner, and is the same wherever that lies.

mod convolve;
mod kernel;

use std::sync::Arc;

use kurbo::{Affine, Vec2};

use super::Painter;
use super::image::Enlargement;
use super::shrink::shrink;
use crate::area::Area;
use crate::bitmap::{Bitmap, View};
use crate::fingerprint::{Fingerprint, Subject};
use crate::stack::descend;
use convolve::{Convolution, Tint};
use kernel::Kernel;

/// The side of a cached square, in the pixels that are painted for it.
const SQUARE: usize = 256;

/// Content is painted at up to this many times the size of the texels, and then reduced. Painted at
/// their own size, shapes that touch would show a seam.
const MOST_OVERSAMPLING: usize = 8;

const BLACK: u32 = 0xff00_0000;

/// What is blurred.
pub(super) trait Input {
    fn fingerprint(&self) -> Fingerprint;

    /// The pixels outside which it is transparent.
    fn ink(&self) -> Area;

    /// The corner of a pixel that keeps its place in it, wherever it lies.
    fn corner(&self) -> Vec2;

    /// Its colour, if it is known to have only one.
    fn only_color(&self) -> Option<u32>;

    /// What `process` makes of an `area` of it, after `zoom` has been applied to its pixels.
    fn read(
        &self,
        painter: &mut Painter<'_>,
        zoom: Affine,
        area: Area,
        process: &dyn Fn(View<'_>) -> Bitmap,
    ) -> Bitmap;
}

/// The pixels or texels that are asked for.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub area: Area,
    /// All that is likely to be, if that is known. Squares are cut to it, since most of a
    /// backdrop's would lie outside its pane.
    pub window: Option<Area>,
}

impl Demand {
    pub(super) fn anywhere(area: Area) -> Self {
        Self { area, window: None }
    }
}

/// A blur along one axis.
#[derive(Clone, Copy)]
struct Axis {
    /// In pixels.
    deviation: f64,
    /// How many pixels make a texel.
    reduction: usize,
    /// How many painted pixels make one.
    oversampling: usize,
}

impl Axis {
    fn new(deviation: f64) -> Self {
        let reduction = kernel::reduction(deviation);
        Self {
            deviation,
            reduction,
            oversampling: reduction.min(MOST_OVERSAMPLING),
        }
    }

    /// The side of a square, in texels.
    fn square(self) -> usize {
        SQUARE / self.oversampling
    }
}

/// An input, and how it is blurred.
pub(super) struct Blur<'a> {
    input: &'a dyn Input,
    across: Axis,
    down: Axis,
    /// The pixel at which the first texel starts.
    corner: Vec2,
    /// The texels outside which the input is transparent.
    ink: Area,
    /// The fingerprint of those texels.
    reduced: Fingerprint,
    /// Whether only its alpha is wanted.
    is_silhouette: bool,
}

impl<'a> Blur<'a> {
    /// With a standard deviation along each axis, in pixels.
    pub(super) fn new(input: &'a dyn Input, deviation: Vec2) -> Self {
        let across = Axis::new(deviation.x);
        let down = Axis::new(deviation.y);
        let corner = input.corner();

        let to_texels =
            Affine::scale_non_uniform(1.0 / across.reduction as f64, 1.0 / down.reduction as f64);
        let ink = to_texels.transform_rect_bbox(input.ink().rect() - corner);
        let reduced = Fingerprint::of(Subject::Blur)
            .with(input.fingerprint())
            .with_words(across.reduction as u64, down.reduction as u64);

        Self {
            input,
            across,
            down,
            corner,
            ink: Area::around(ink.expand()),
            reduced,
            is_silhouette: false,
        }
    }

    /// The same blur in black.
    pub(super) fn silhouette(self) -> Self {
        Self {
            is_silhouette: true,
            ..self
        }
    }

    /// Replaces an area of `target` with the blur, moved by so many pixels.
    pub(super) fn paint(
        &self,
        painter: &mut Painter<'_>,
        offset: Vec2,
        Demand { area, window }: Demand,
        target: &mut Bitmap,
    ) {
        if area.is_empty() || self.ink.is_empty() {
            return target.clear(area);
        }

        let texel = Vec2::new(self.across.reduction as f64, self.down.reduction as f64);
        let enlargement = Enlargement::new(texel, self.corner + offset, area);
        if !self.blurred_ink().meets(enlargement.texels) {
            return target.clear(area);
        }

        let mut demand = Demand::anywhere(enlargement.texels);
        if let Some(window) = window {
            let window = Enlargement::new(texel, self.corner + offset, window.union(area));
            demand.window = Some(window.texels.union(demand.area));
        }

        let texels = self.blurred(painter, demand);
        painter.enlarge(&enlargement, &texels, target);
    }

    fn blurred_ink(&self) -> Area {
        self.ink.grown(kernel::LONGEST_RADIUS as i32)
    }

    /// At least the texels that are asked for, after the blur.
    fn blurred(&self, painter: &mut Painter<'_>, demand: Demand) -> Arc<Bitmap> {
        let deviations = [self.across.deviation, self.down.deviation];
        let key = self
            .reduced
            .with_numbers(&deviations)
            .with_word(self.is_silhouette.into());
        let ink = self.blurred_ink();

        self.by_squares(painter, key, ink, demand, |painter, square| {
            self.convolved(painter, square, demand.window)
        })
    }

    fn convolved(&self, painter: &mut Painter<'_>, square: Area, window: Option<Area>) -> Bitmap {
        let level = painter.resources.level;
        let mut tint = Some(Tint::of(BLACK));
        if !self.is_silhouette {
            tint = self.input.only_color().map(Tint::of);
        }
        let convolution = Convolution {
            level,
            across: Kernel::new(self.across.deviation),
            down: Kernel::new(self.down.deviation),
            tint,
        };
        let read = convolution.read_for(square);
        let convolve = |source: View<'_>| convolution.apply(source, square);

        // At full size, keeping the input would cost more than painting the margins twice.
        if self.across.reduction == 1 && self.down.reduction == 1 {
            return self.read(painter, read, &|pixels| {
                convolve(View {
                    area: read,
                    ..pixels
                })
            });
        }

        let demand = Demand {
            area: read,
            window: window.map(|window| window.grown(kernel::LONGEST_RADIUS as i32)),
        };
        let reduce = |painter: &mut Painter<'_>, square: Area| {
            self.read(painter, square, &|pixels| shrink(level, pixels, square))
        };
        convolve(
            self.by_squares(painter, self.reduced, self.ink, demand, reduce)
                .view(),
        )
    }

    /// What `process` makes of the pixels that are painted for an area of texels.
    fn read(
        &self,
        painter: &mut Painter<'_>,
        area: Area,
        process: &dyn Fn(View<'_>) -> Bitmap,
    ) -> Bitmap {
        let Self { across, down, .. } = *self;
        let mut painted = Area::sized(
            area.x0 * across.oversampling as i32,
            area.y0 * down.oversampling as i32,
            area.width() * across.oversampling,
            area.height() * down.oversampling,
        );

        // At full size the input keeps its own coordinates, and so shares what is cached for it.
        let scale_x = across.oversampling as f64 / across.reduction as f64;
        let scale_y = down.oversampling as f64 / down.reduction as f64;
        let mut zoom = Affine::scale_non_uniform(scale_x, scale_y);
        if zoom == Affine::IDENTITY {
            painted = painted.moved(self.corner.x as i32, self.corner.y as i32);
        } else {
            zoom = zoom.pre_translate(-self.corner);
        }

        self.input.read(painter, zoom, painted, process)
    }

    /// At least what is asked for of something that is made and cached in squares, and is transparent outside `ink`.
    fn by_squares(
        &self,
        painter: &mut Painter<'_>,
        key: Fingerprint,
        ink: Area,
        Demand { area, window }: Demand,
        make: impl Fn(&mut Painter<'_>, Area) -> Bitmap,
    ) -> Arc<Bitmap> {
        let cache = &painter.resources.cache;
        let mut joined = None;

        let inked = area.intersect(ink).relative_to(ink);
        for cell in inked.cells(self.across.square(), self.down.square()) {
            let mut square = cell.moved(ink.x0, ink.y0).intersect(ink);
            if let Some(window) = window {
                square = square.intersect(window);
            }

            let texels = cache
                .hold_intermediate(key.with_area(square), || descend(|| make(painter, square)));
            if square.contains(area) {
                return texels;
            }

            let joined = joined.get_or_insert_with(|| Bitmap::new(area));
            joined.copy_from(texels.view());
        }
        Arc::new(joined.unwrap_or_else(|| Bitmap::new(area)))
    }
}
