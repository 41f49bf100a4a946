//! Glyphs with colours of their own: `COLR` layers and bitmap strikes.

use kurbo::{Affine, Point, Rect};
use multiplane_raster::{
    BlendMode, Brush, Color, Effects, Extend, Gradient, GradientKind, Mask, MaskMode, Picture,
    PictureBuilder, Shape, Smoothing,
};
use skrifa::bitmap::{BitmapData, Origin};
use skrifa::color::{self as colr, ColorPainter, ColorStop, CompositeMode};
use skrifa::instance::Size;
use skrifa::raw::types::BoundingBox;
use skrifa::{GlyphId, MetadataProvider};

use super::font::Instance;

/// The most pixels in a glyph's bitmap.
const LARGEST_BITMAP: u64 = 1 << 22;

/// The glyph in ems with y pointing down, if it has colours.
pub(super) fn picture(instance: &Instance, glyph: GlyphId) -> Option<Picture> {
    let font = instance.tables();
    let Some(layers) = font.color_glyphs().get(glyph) else {
        return bitmap(instance, glyph);
    };
    let palette = font.color_palettes().get(0).map(|palette| {
        palette
            .colors()
            .iter()
            .map(|c| Color::rgb8(c.red, c.green, c.blue).with_alpha(f32::from(c.alpha) / 255.0))
            .collect()
    });
    let mut painter = Painter {
        instance,
        palette: palette.unwrap_or_default(),
        builder: PictureBuilder::new(),
        open: Vec::new(),
    };
    let scale = 1.0 / instance.units_per_em();
    painter.push(
        Affine::scale_non_uniform(scale, -scale),
        Effects::default(),
        CompositeMode::SrcOver,
    );
    layers.paint(&instance.location, &mut painter).ok()?;
    painter.pop();
    Some(painter.builder.finish())
}

fn bitmap(instance: &Instance, glyph: GlyphId) -> Option<Picture> {
    let found = instance
        .tables()
        .bitmap_strikes()
        .glyph_for_size(Size::unscaled(), glyph)?;
    let BitmapData::Png(bytes) = found.data else {
        return None;
    };
    let image = crate::image::decode_pixels(bytes, LARGEST_BITMAP).ok()??;
    let (ppem, units) = (f64::from(found.ppem_y), instance.units_per_em());
    let size = kurbo::Size::new(image.width().into(), image.height().into()) / ppem;
    let (x, y) = (
        f64::from(found.bearing_x) / units + f64::from(found.inner_bearing_x) / ppem,
        -f64::from(found.bearing_y) / units - f64::from(found.inner_bearing_y) / ppem,
    );
    let rect = Rect::from_origin_size(
        (
            x,
            if found.placement_origin == Origin::BottomLeft {
                y - size.height
            } else {
                y
            },
        ),
        size,
    );
    Some(Picture::filled(
        rect,
        Brush::image(image, rect, Smoothing::Smooth),
    ))
}

struct Painter<'a> {
    instance: &'a Instance,
    palette: Vec<Color>,
    builder: PictureBuilder,
    /// What was being recorded when each open group began, and how that group is to be added to it.
    open: Vec<(PictureBuilder, Affine, Effects, CompositeMode)>,
}

impl Painter<'_> {
    fn push(&mut self, transform: Affine, effects: Effects, mode: CompositeMode) {
        self.open
            .push((std::mem::take(&mut self.builder), transform, effects, mode));
    }

    fn pop(&mut self) {
        let Some((outer, transform, mut effects, mode)) = self.open.pop() else {
            return;
        };
        let mut picture = std::mem::replace(&mut self.builder, outer).finish();
        match mode {
            CompositeMode::SrcIn => {
                effects.mask = Some(Mask::new(
                    std::mem::take(&mut self.builder).finish(),
                    MaskMode::Alpha,
                ))
            }
            CompositeMode::DestIn => {
                effects.mask = Some(Mask::new(
                    std::mem::replace(&mut picture, std::mem::take(&mut self.builder).finish()),
                    MaskMode::Alpha,
                ))
            }
            CompositeMode::DestOut => effects.blend = BlendMode::DestinationOut,
            CompositeMode::Multiply => effects.blend = BlendMode::Multiply,
            CompositeMode::Screen => effects.blend = BlendMode::Screen,
            CompositeMode::Overlay => effects.blend = BlendMode::Overlay,
            CompositeMode::SoftLight => effects.blend = BlendMode::SoftLight,
            _ => {}
        }
        self.builder.group(picture, transform, effects);
    }

    /// An index past the palette asks for the colour of the text, which a shared glyph cannot have.
    fn color(&self, index: u16, alpha: f32) -> Color {
        let color = self
            .palette
            .get(usize::from(index))
            .copied()
            .unwrap_or(Color::BLACK);
        color.with_alpha(color.0[3] * alpha)
    }

    fn gradient(
        &self,
        kind: GradientKind,
        stops: &[ColorStop],
        extend: colr::Extend,
        place: impl Fn(f32) -> f32,
    ) -> Gradient {
        let mut gradient = Gradient::new(
            kind,
            stops
                .iter()
                .map(|stop| {
                    (
                        place(stop.offset).into(),
                        self.color(stop.palette_index, stop.alpha),
                    )
                })
                .collect::<Vec<_>>(),
        );
        gradient.extend = match extend {
            colr::Extend::Repeat => Extend::Repeat,
            colr::Extend::Reflect => Extend::Reflect,
            _ => Extend::Pad,
        };
        gradient
    }
}

impl ColorPainter for Painter<'_> {
    fn push_transform(&mut self, t: colr::Transform) {
        self.push(
            Affine::new([t.xx, t.yx, t.xy, t.yy, t.dx, t.dy].map(f64::from)),
            Effects::default(),
            CompositeMode::SrcOver,
        );
    }

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        self.push(
            Affine::IDENTITY,
            Effects::clipped(self.instance.designed_outline(glyph)),
            CompositeMode::SrcOver,
        );
    }

    fn push_clip_box(&mut self, clip: BoundingBox<f32>) {
        self.push(
            Affine::IDENTITY,
            Effects::clipped(Rect::new(
                clip.x_min.into(),
                clip.y_min.into(),
                clip.x_max.into(),
                clip.y_max.into(),
            )),
            CompositeMode::SrcOver,
        );
    }

    fn push_layer(&mut self, mode: CompositeMode) {
        let mut effects = Effects::default();
        effects.isolate = true;
        self.push(Affine::IDENTITY, effects, mode);
    }

    fn pop_transform(&mut self) {
        self.pop();
    }

    fn pop_clip(&mut self) {
        self.pop();
    }

    fn pop_layer(&mut self) {
        self.pop();
    }

    fn fill(&mut self, brush: colr::Brush<'_>) {
        let point =
            |point: skrifa::raw::types::Point<f32>| Point::new(point.x.into(), point.y.into());
        let brush: Brush = match brush {
            colr::Brush::Solid {
                palette_index,
                alpha,
            } => self.color(palette_index, alpha).into(),
            colr::Brush::LinearGradient {
                p0,
                p1,
                color_stops,
                extend,
            } => self
                .gradient(
                    GradientKind::Linear(point(p0), point(p1)),
                    color_stops,
                    extend,
                    |at| at,
                )
                .into(),
            colr::Brush::RadialGradient {
                c0,
                r0,
                c1,
                r1,
                color_stops,
                extend,
            } => self
                .gradient(
                    GradientKind::Radial((point(c0), r0.into()), (point(c1), r1.into())),
                    color_stops,
                    extend,
                    |at| at,
                )
                .into(),
            colr::Brush::SweepGradient {
                c0,
                start_angle,
                end_angle,
                color_stops,
                extend,
            } => {
                let mut gradient = self.gradient(
                    GradientKind::Conic(Point::ZERO),
                    color_stops,
                    extend,
                    |at| (start_angle + at * (end_angle - start_angle)) / 360.0,
                );
                // A sweep starts to the right, and turns clockwise with y pointing up.
                gradient.transform = Affine::new([0.0, -1.0, -1.0, 0.0, c0.x.into(), c0.y.into()]);
                gradient.into()
            }
        };
        // A fill has no bounds but its clip's.
        self.builder
            .fill(Shape::from(Rect::ZERO.inflate(1e6, 1e6)), brush);
    }
}
