//! An image laid around a box, for `border-image` and `mask-border` (CSS Backgrounds 3 §5).
//!
//! The image and the area are each cut by four lines, and each part of the one is drawn in the
//! same part of the other:
//!
//! ```text
//! corner |  edge  | corner     A corner is stretched to fit.
//! -------+--------+-------     An edge is scaled to its thickness, and tiled along its length.
//!  edge  | middle |  edge      The middle is scaled as the top and the left edges are, and tiled
//! -------+--------+-------     both ways. It is drawn only with `fill`.
//! corner |  edge  | corner
//! ```

use kurbo::{Affine, Insets, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::{ImageRepeat, ImageSide, ImageSlice, LengthPercentage};
use multiplane_raster::{Brush, Effects, Image, Pattern, Picture, PictureBuilder, Smoothing};

use super::Context;
use super::image::{Source, smoothing, stretch};
use super::tiling::FIT_TOLERANCE;
use crate::layout::{snap, snap_rect};

/// The values of the longhands. Sides are top, right, bottom and left.
pub(super) struct NinePatch<'a> {
    pub slice: &'a ImageSlice,
    pub widths: &'a [ImageSide; 4],
    pub outsets: &'a [ImageSide; 4],
    /// Across, then down.
    pub repeat: [ImageRepeat; 2],
}

/// One of the three columns, or one of the three rows.
#[derive(Clone, Copy, PartialEq)]
enum Track {
    Start,
    Middle,
    End,
}

impl Track {
    const ALL: [Self; 3] = [Self::Start, Self::Middle, Self::End];
}

/// A rectangle in nine parts, by the lines around its columns and its rows.
struct Grid {
    xs: [f64; 4],
    ys: [f64; 4],
}

impl Grid {
    fn new(rect: Rect, cuts: Insets) -> Self {
        Self {
            xs: [rect.x0, rect.x0 + cuts.x0, rect.x1 - cuts.x1, rect.x1],
            ys: [rect.y0, rect.y0 + cuts.y0, rect.y1 - cuts.y1, rect.y1],
        }
    }

    fn part(&self, column: Track, row: Track) -> Rect {
        let column = column as usize;
        let row = row as usize;
        Rect::new(
            self.xs[column],
            self.ys[row],
            self.xs[column + 1],
            self.ys[row + 1],
        )
    }

    fn width(&self, column: Track) -> f64 {
        self.part(column, Track::Middle).width()
    }

    fn height(&self, row: Track) -> f64 {
        self.part(Track::Middle, row).height()
    }
}

/// How the tiles of a part lie on one axis.
struct Span {
    /// From the start of the part to that of a tile.
    offset: f64,
    length: f64,
    /// The space between two tiles, and at both ends.
    gap: f64,
}

impl Span {
    /// The tiles in a track that is `room` long, unless none fits. `natural` is the length that
    /// keeps a tile's shape.
    fn new(track: Track, repeat: ImageRepeat, room: f64, natural: f64) -> Option<Self> {
        let mut span = Self {
            offset: 0.0,
            length: room,
            gap: 0.0,
        };
        if track != Track::Middle || !natural.is_normal() {
            return Some(span);
        }

        match repeat {
            ImageRepeat::Stretch => {}
            ImageRepeat::Repeat => {
                span.length = natural;
                span.offset = (room - natural) / 2.0;
            }
            ImageRepeat::Round => span.length = room / (room / natural).round().max(1.0),
            ImageRepeat::Space => {
                let count = (room / natural + FIT_TOLERANCE).floor();
                if count == 0.0 {
                    return None;
                }
                span.length = natural;
                span.gap = (room - count * natural) / (count + 1.0);
                span.offset = span.gap;
            }
        }
        Some(span)
    }
}

/// The image that is sliced.
enum Sheet<'a> {
    /// A bitmap is cut up, or else its slices would blend with their neighbours as they are scaled.
    Bitmap {
        image: &'a Image,
        /// The size that the slices refer to.
        size: Size,
        smoothing: Smoothing,
    },
    Drawing(Picture),
}

impl<'a> Sheet<'a> {
    fn new(context: Context<'_>, source: &Source<'a>, size: Size, style: &Style) -> Self {
        match source.pixels() {
            Some(image) => Self::Bitmap {
                image,
                size,
                smoothing: smoothing(style),
            },
            None => Self::Drawing(source.to_picture(context, size, style)),
        }
    }

    /// Draws a slice over `tile`.
    fn draw(&self, slice: Rect, tile: Rect, builder: &mut PictureBuilder) {
        match self {
            Self::Drawing(picture) => {
                builder.group(
                    picture.clone(),
                    stretch(slice, tile),
                    Effects::clipped(slice),
                );
            }
            Self::Bitmap {
                image,
                size,
                smoothing,
            } => {
                let all = Size::new(image.width().into(), image.height().into()).to_rect();
                let pixels = stretch(size.to_rect(), all)
                    .transform_rect_bbox(slice)
                    .round();
                if let Some(part) = image.cropped(pixels) {
                    builder.fill(tile, Brush::image(part, tile, *smoothing));
                }
            }
        }
    }

    /// Fills `part` with copies of a slice.
    fn tile(&self, slice: Rect, part: Rect, spans: [Span; 2], builder: &mut PictureBuilder) {
        let [across, down] = spans;
        let size = Size::new(across.length, down.length);
        let first = Rect::from_origin_size(part.origin() + (across.offset, down.offset), size);
        let covered = part.inflate(-across.gap, -down.gap);
        if first == covered {
            self.draw(slice, first, builder);
            return;
        }

        let mut one = PictureBuilder::new();
        self.draw(slice, size.to_rect(), &mut one);
        let cell = size + Size::new(across.gap, down.gap);
        let mut pattern = Pattern::new(one.finish(), cell.to_rect());
        pattern.transform = Affine::translate(first.origin().to_vec2());
        builder.fill(covered, pattern);
    }
}

impl NinePatch<'_> {
    /// Paints around a border box whose border has these widths. Returns where the middle lies.
    pub(super) fn paint(
        &self,
        context: Context<'_>,
        source: &Source<'_>,
        border_box: Rect,
        border: Insets,
        style: &Style,
        builder: &mut PictureBuilder,
    ) -> Rect {
        let outsets = resolve_sides(self.outsets, Size::ZERO, border, Insets::ZERO);
        let area = snap_rect(border_box + outsets, context.scale);
        let unzoomed = area.size() / style.zoom();
        let image_size = source.natural_size().concrete(None, None, unzoomed);
        let mut slices = self.slices(image_size);
        if let Some(bitmap) = source.pixels() {
            slices = on_whole_pixels(slices, image_size, bitmap);
        }

        // `auto` is the size of the slice, in browsers even if the image has no size of its own.
        let auto = slices * style.zoom();
        let widths = resolve_sides(self.widths, area.size(), border, auto);

        let from = Grid::new(image_size.to_rect(), slices);
        let to = Grid::new(area, fit_widths(widths, area.size(), context.scale));
        let sheet = Sheet::new(context, source, image_size, style);

        for row in Track::ALL {
            for column in Track::ALL {
                let is_middle = column == Track::Middle && row == Track::Middle;
                let slice = from.part(column, row);
                let part = to.part(column, row);
                if is_empty(slice) || is_empty(part) || (is_middle && !self.slice.fill) {
                    continue;
                }

                if let Some(spans) = self.spans(&from, &to, column, row) {
                    sheet.tile(slice, part, spans, builder);
                }
            }
        }
        to.part(Track::Middle, Track::Middle)
    }

    /// How far from each side the image is cut.
    fn slices(&self, image: Size) -> Insets {
        let resolve = |offset: &LengthPercentage, whole: f64| offset.resolve_f64(whole).min(whole);
        let [top, right, bottom, left] = &self.slice.offsets;
        Insets {
            x0: resolve(left, image.width),
            y0: resolve(top, image.height),
            x1: resolve(right, image.width),
            y1: resolve(bottom, image.height),
        }
    }

    /// Where the copies of a part of the image go, across and down (§5.6).
    fn spans(&self, from: &Grid, to: &Grid, column: Track, row: Track) -> Option<[Span; 2]> {
        let scale_x = edge_scale(row, |row| to.height(row) / from.height(row));
        let scale_y = edge_scale(column, |column| to.width(column) / from.width(column));

        let part = to.part(column, row);
        let [repeat_x, repeat_y] = self.repeat;
        let across = Span::new(column, repeat_x, part.width(), from.width(column) * scale_x)?;
        let down = Span::new(row, repeat_y, part.height(), from.height(row) * scale_y)?;
        Some([across, down])
    }
}

/// An edge is scaled to its thickness. The middle follows the first edge that has a scale.
fn edge_scale(track: Track, scale_of: impl Fn(Track) -> f64) -> f64 {
    if track != Track::Middle {
        return scale_of(track);
    }
    let scales = [Track::Start, Track::End].map(scale_of);
    scales
        .into_iter()
        .find(|scale| scale.is_normal())
        .unwrap_or(1.0)
}

/// Browsers cut a bitmap only between its pixels. `size` is what the slices refer to.
fn on_whole_pixels(slices: Insets, size: Size, bitmap: &Image) -> Insets {
    let across = f64::from(bitmap.width()) / size.width;
    let down = f64::from(bitmap.height()) / size.height;
    Insets::new(
        snap(slices.x0, across),
        snap(slices.y0, down),
        snap(slices.x1, across),
        snap(slices.y1, down),
    )
}

fn is_empty(rect: Rect) -> bool {
    rect.width() <= 0.0 || rect.height() <= 0.0
}

/// Percentages refer to `area`, and numbers are multiples of `border`.
fn resolve_sides(sides: &[ImageSide; 4], area: Size, border: Insets, auto: Insets) -> Insets {
    let resolve = |side: &ImageSide, whole: f64, border: f64, auto: f64| match side {
        ImageSide::Auto => auto,
        ImageSide::Number(times) => f64::from(*times) * border,
        ImageSide::Value(value) => value.resolve_f64(whole),
    };
    let [top, right, bottom, left] = sides;
    Insets {
        x0: resolve(left, area.width, border.x0, auto.x0),
        y0: resolve(top, area.height, border.y0, auto.y0),
        x1: resolve(right, area.width, border.x1, auto.x1),
        y1: resolve(bottom, area.height, border.y1, auto.y1),
    }
}

/// Reduces all four widths alike until no two overlap (§5.3), and snaps them to device pixels.
fn fit_widths(widths: Insets, area: Size, scale: f64) -> Insets {
    let across = area.width / widths.x_value();
    let down = area.height / widths.y_value();
    let factor = across.min(down).min(1.0);

    // Two sides that meet in the middle of a pixel must not both take it.
    let fit = |width: f64| snap(width * factor, scale);
    let left = fit(widths.x0);
    let top = fit(widths.y0);
    let right = fit(widths.x1).min(area.width - left);
    let bottom = fit(widths.y1).min(area.height - top);
    Insets::new(left, top, right, bottom)
}
