//! Draws CSS images: files and gradients, whole or in nine parts.

use kurbo::{Affine, Insets, Point, Rect, Size, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{self as css, ImageRendering, ImageRepeat, ImageSide, ImageSlice};
use multiplane_raster::{
    Brush, Color, Effects, Extend, Gradient, GradientKind, Pattern, PictureBuilder, RoundedBox,
    Smoothing,
};

use super::{Context, Embedded};
use crate::image::{Image, NaturalSize};
use crate::layout::snap;

/// An `<image>` that has been loaded.
pub(super) enum Source<'a> {
    File(&'a Image),
    Gradient(&'a css::Gradient),
}

impl<'a> Source<'a> {
    /// `loaded` is what the image's URL leads to, if it has one.
    pub(super) fn new(image: &'a css::Image, loaded: Option<&'a Image>) -> Option<Self> {
        match image {
            css::Image::Url(_) => loaded.map(Self::File),
            css::Image::Gradient(gradient) => Some(Self::Gradient(gradient)),
        }
    }

    pub(super) fn natural_size(&self) -> NaturalSize {
        if let Self::File(image) = self {
            image.natural_size()
        } else {
            NaturalSize::default()
        }
    }

    /// Draws the image over `rect`, as far as it is within `clip`. What that shows beyond `rect` is unspecified.
    pub(super) fn draw(
        &self,
        context: Context<'_>,
        rect: Rect,
        clip: RoundedBox,
        style: &Style,
        builder: &mut PictureBuilder,
    ) {
        let smoothing = if style.inherited.image_rendering == ImageRendering::Pixelated {
            Smoothing::Pixelated
        } else {
            Smoothing::Smooth
        };
        match self {
            Self::Gradient(own) => builder.fill(clip, gradient(own, rect, style)),
            Self::File(Image::Pixels(image)) => {
                builder.fill(clip, Brush::image(image.clone(), rect, smoothing))
            }
            Self::File(Image::Svg(image)) => {
                if rect.area() <= 0.0 || rect.is_nan() {
                    return;
                }

                // Without a view box, a drawing is stretched from its own size.
                let mut size = rect.size();
                if !image.has_view_box {
                    size.width = image.natural_size.width.unwrap_or(size.width);
                    size.height = image.natural_size.height.unwrap_or(size.height);
                }
                let document = Embedded::SvgImage(&image.parsed);
                let Some(canvas) = context.embedder.draw(document, size) else {
                    return;
                };

                let mut placed = PictureBuilder::new();
                placed.group(
                    canvas.into_picture(),
                    stretch(size.to_rect(), rect),
                    Effects::default(),
                );
                super::effects::with_effect(
                    placed.finish(),
                    |effects| (effects.clip, effects.isolate) = (Some(clip.into()), true),
                    builder,
                );
            }
        }
    }
}

pub(super) fn draw_image(
    context: Context<'_>,
    image: &Image,
    rect: Rect,
    style: &Style,
    builder: &mut PictureBuilder,
) {
    Source::File(image).draw(context, rect, rect.into(), style, builder);
}

/// The map that takes one rectangle to another.
fn stretch(from: Rect, to: Rect) -> Affine {
    Affine::translate(to.origin().to_vec2())
        * Affine::scale_non_uniform(to.width() / from.width(), to.height() / from.height())
        * Affine::translate(-from.origin().to_vec2())
}

fn gradient(own: &css::Gradient, rect: Rect, style: &Style) -> Gradient {
    let (kind, length, transform) = match &own.kind {
        css::GradientKind::Linear(direction) => {
            let line = direction.line(rect);
            (
                GradientKind::Linear(line.p0, line.p1),
                (line.p1 - line.p0).hypot2().sqrt(),
                Affine::IDENTITY,
            )
        }
        css::GradientKind::Radial { size, center } => {
            let center = center.resolve(rect);
            // An ending shape with no size is drawn as a very small one (CSS Images 3 §3.2.3).
            let radii = size.radii(center, rect);
            let (x, y) = (radii.x.max(1e-4), radii.y.max(1e-4));
            (
                GradientKind::Radial((Point::ZERO, 0.0), (Point::ZERO, x)),
                x,
                Affine::new([1.0, 0.0, 0.0, y / x, center.x, center.y]),
            )
        }
        css::GradientKind::Conic { from, center } => {
            let (center, (sin, cos)) = (
                center.resolve(rect),
                multiplane_geometry::sin_cos_degrees((*from).into()),
            );
            (
                GradientKind::Conic(Point::ZERO),
                1.0,
                Affine::new([cos, sin, -sin, cos, center.x, center.y]),
            )
        }
    };
    let stops: Vec<_> = own
        .stops(length as f32, style.text.color)
        .iter()
        .map(|stop| (stop.offset.into(), Color(stop.color.to_array())))
        .collect();
    let mut gradient = Gradient::new(kind, stops);
    (gradient.transform, gradient.extend) = (
        transform,
        if own.repeating {
            Extend::Repeat
        } else {
            Extend::Pad
        },
    );
    gradient
}

/// How an image is cut up and laid around a box, for `border-image` and `mask-border`.
pub(super) struct NinePatch<'a> {
    pub slice: &'a ImageSlice,
    pub widths: &'a [ImageSide; 4],
    pub outsets: &'a [ImageSide; 4],
    pub repeat: [ImageRepeat; 2],
}

impl NinePatch<'_> {
    /// Returns where the middle part lies.
    pub(super) fn paint(
        &self,
        context: Context<'_>,
        source: &Source<'_>,
        rect: Rect,
        border: Insets,
        style: &Style,
        builder: &mut PictureBuilder,
    ) -> Rect {
        let borders = [border.y0, border.x1, border.y1, border.x0];
        let along = |size: Size, side: usize| {
            if side.is_multiple_of(2) {
                size.height
            } else {
                size.width
            }
        };
        let resolve = |sides: &[ImageSide; 4], size: Size, auto: [f64; 4]| -> [f64; 4] {
            std::array::from_fn(|side| match &sides[side] {
                ImageSide::Auto => auto[side],
                ImageSide::Number(times) => f64::from(*times) * borders[side],
                ImageSide::Value(value) => value.resolve_f64(along(size, side)),
            })
        };
        let [top, right, bottom, left] = resolve(self.outsets, Size::ZERO, [0.0; 4]);
        let area = rect + Insets::new(left, top, right, bottom);
        let size = source.natural_size().concrete(None, None, area.size());
        let slices: [f64; 4] = std::array::from_fn(|side| {
            self.slice.offsets[side]
                .resolve_f64(along(size, side))
                .min(along(size, side))
        });
        let widths = resolve(self.widths, area.size(), slices);
        let fit = (area.width() / (widths[1] + widths[3]))
            .min(area.height() / (widths[0] + widths[2]))
            .min(1.0);
        let cuts = |rect: Rect, [top, right, bottom, left]: [f64; 4]| {
            [
                [rect.x0, rect.x0 + left, rect.x1 - right, rect.x1],
                [rect.y0, rect.y0 + top, rect.y1 - bottom, rect.y1],
            ]
        };
        let (from, to) = (
            cuts(size.to_rect(), slices),
            cuts(area, widths.map(|width| snap(width * fit, context.scale))),
        );
        let part = |[xs, ys]: [[f64; 4]; 2], column: usize, row: usize| {
            Rect::new(xs[column], ys[row], xs[column + 1], ys[row + 1])
        };

        let mut whole = PictureBuilder::new();
        source.draw(
            context,
            size.to_rect(),
            size.to_rect().into(),
            style,
            &mut whole,
        );
        let whole = whole.finish();
        for (column, row) in (0..9)
            .map(|index| (index % 3, index / 3))
            .filter(|&place| place != (1, 1) || self.slice.fill)
        {
            let (cell, target) = (part(from, column, row), part(to, column, row));
            // An edge keeps its shape, and the middle is scaled as the top and the left are.
            let zoom = |column, row| part(to, column, row).size().to_vec2();
            let natural = Vec2::new(
                cell.width() * zoom(1, row & 2).y / part(from, 1, row & 2).height(),
                cell.height() * zoom(column & 2, 1).x / part(from, column & 2, 1).width(),
            );
            let lay = |is_middle: bool, repeat, room: f64, tile: f64| match repeat {
                _ if !is_middle || !tile.is_normal() => (0.0, room),
                ImageRepeat::Stretch => (0.0, room),
                ImageRepeat::Repeat => ((room - tile) / 2.0, tile),
                ImageRepeat::Round | ImageRepeat::Space => {
                    (0.0, room / (room / tile).round().max(1.0))
                }
            };
            let ((x, width), (y, height)) = (
                lay(column == 1, self.repeat[0], target.width(), natural.x),
                lay(row == 1, self.repeat[1], target.height(), natural.y),
            );
            let tile = Rect::from_origin_size(target.origin() + (x, y), (width, height));
            if cell.width() <= 0.0 || cell.height() <= 0.0 {
                continue;
            } else if tile == target {
                builder.group(whole.clone(), stretch(cell, tile), Effects::clipped(cell));
            } else {
                let mut pattern = Pattern::new(whole.clone(), cell);
                pattern.transform = stretch(cell, tile);
                builder.fill(target, pattern);
            }
        }
        part(to, 1, 1)
    }
}
