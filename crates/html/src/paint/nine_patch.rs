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

use kurbo::{Insets, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::{ImageRepeat, ImageSide, ImageSlice, LengthPercentage};
use multiplane_raster::{Effects, Pattern, PictureBuilder};

use super::Context;
use super::image::{Source, stretch};
use crate::layout::snap;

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

    /// The track whose thickness sets the scale of the tiles in this one.
    fn scale_reference(self) -> Self {
        match self {
            Self::Start | Self::Middle => Self::Start,
            Self::End => Self::End,
        }
    }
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

/// Where one tile lies in its part, on one axis.
struct Span {
    offset: f64,
    length: f64,
}

impl Span {
    /// The tile in a track that is `room` long. `natural` is the length that keeps its shape.
    fn of_tile(track: Track, repeat: ImageRepeat, room: f64, natural: f64) -> Self {
        let stretched = Self {
            offset: 0.0,
            length: room,
        };
        if track != Track::Middle || !natural.is_normal() {
            return stretched;
        }

        match repeat {
            ImageRepeat::Stretch => stretched,
            ImageRepeat::Repeat => Self {
                offset: (room - natural) / 2.0,
                length: natural,
            },
            // `space` is drawn as `round` is.
            ImageRepeat::Round | ImageRepeat::Space => Self {
                offset: 0.0,
                length: room / (room / natural).round().max(1.0),
            },
        }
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
        let area = border_box + resolve_sides(self.outsets, Size::ZERO, border, Insets::ZERO);
        let image_size = source.natural_size().concrete(None, None, area.size());
        let slices = self.slices(image_size);
        let widths = resolve_sides(self.widths, area.size(), border, slices);

        let from = Grid::new(image_size.to_rect(), slices);
        let to = Grid::new(area, fit_widths(widths, area.size(), context.scale));
        let image = source.to_picture(context, image_size, style);

        for row in Track::ALL {
            for column in Track::ALL {
                let is_middle = column == Track::Middle && row == Track::Middle;
                let slice = from.part(column, row);
                let is_empty = slice.width() <= 0.0 || slice.height() <= 0.0;
                if is_empty || (is_middle && !self.slice.fill) {
                    continue;
                }

                let part = to.part(column, row);
                let tile = self.tile(&from, &to, column, row);
                if tile == part {
                    builder.group(image.clone(), stretch(slice, tile), Effects::clipped(slice));
                } else {
                    let mut pattern = Pattern::new(image.clone(), slice);
                    pattern.transform = stretch(slice, tile);
                    builder.fill(part, pattern);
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

    /// Where one copy of a part of the image goes (§5.6).
    fn tile(&self, from: &Grid, to: &Grid, column: Track, row: Track) -> Rect {
        let edge_row = row.scale_reference();
        let edge_column = column.scale_reference();
        let natural_width = from.width(column) * to.height(edge_row) / from.height(edge_row);
        let natural_height = from.height(row) * to.width(edge_column) / from.width(edge_column);

        let part = to.part(column, row);
        let [repeat_x, repeat_y] = self.repeat;
        let across = Span::of_tile(column, repeat_x, part.width(), natural_width);
        let down = Span::of_tile(row, repeat_y, part.height(), natural_height);

        let origin = part.origin() + (across.offset, down.offset);
        Rect::from_origin_size(origin, (across.length, down.length))
    }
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

    let fit = |width: f64| snap(width * factor, scale);
    Insets::new(
        fit(widths.x0),
        fit(widths.y0),
        fit(widths.x1),
        fit(widths.y1),
    )
}
