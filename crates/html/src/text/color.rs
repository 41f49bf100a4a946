//! Glyphs with colours of their own: `COLR` layers and bitmap strikes.
//!
//! skrifa walks a `COLR` glyph's paint graph, and calls back with transforms, clips and layers that
//! nest, and with fills. Each nesting becomes a group in a [`Picture`].

use kurbo::{Affine, Point, Rect};
use multiplane_css::values::ImageOrientation;
use multiplane_raster::{
    BlendMode, Brush, Color, Effects, Extend, Gradient, GradientKind, Picture, PictureBuilder,
    Shape, Smoothing,
};
use skrifa::bitmap::{BitmapData, BitmapGlyph, Origin};
use skrifa::color::{self as colr, ColorGlyph, ColorPainter, ColorStop, CompositeMode};
use skrifa::instance::Size;
use skrifa::raw::types::BoundingBox;
use skrifa::{GlyphId, MetadataProvider};

use super::font::Instance;

/// The most pixels in a glyph's bitmap.
const LARGEST_BITMAP: u64 = 1 << 22;

/// A `COLR` fill has no bounds but its clip's. This is far beyond any glyph, in font units.
const EVERYWHERE: Rect = Rect::new(-1e6, -1e6, 1e6, 1e6);

/// The glyph in ems with y pointing down, if it has colours.
pub(super) fn picture(instance: &Instance, glyph: GlyphId) -> Option<Picture> {
    let font = instance.tables();
    if let Some(layers) = font.color_glyphs().get(glyph) {
        return Some(
            Painter::paint(instance, &layers, Color::BLACK)?
                .builder
                .finish(),
        );
    }

    // An unscaled size asks for the largest strike.
    let bitmap = font
        .bitmap_strikes()
        .glyph_for_size(Size::unscaled(), glyph)?;
    bitmap_picture(&bitmap, instance.units_per_em())
}

/// The same in text of a colour, if any part of the glyph takes that.
pub(super) fn picture_in_color(
    instance: &Instance,
    glyph: GlyphId,
    color: Color,
) -> Option<Picture> {
    let layers = instance.tables().color_glyphs().get(glyph)?;
    let painter = Painter::paint(instance, &layers, color)?;
    if !painter.uses_text_color {
        return None;
    }
    Some(painter.builder.finish())
}

fn first_palette(instance: &Instance) -> Vec<Color> {
    let palettes = instance.tables().color_palettes();
    let Some(palette) = palettes.get(0) else {
        return Vec::new();
    };

    let mut colors = Vec::new();
    for entry in palette.colors() {
        let alpha = f32::from(entry.alpha) / 255.0;
        colors.push(Color::rgb8(entry.red, entry.green, entry.blue).with_alpha(alpha));
    }
    colors
}

fn bitmap_picture(bitmap: &BitmapGlyph<'_>, units_per_em: f64) -> Option<Picture> {
    let BitmapData::Png(bytes) = bitmap.data else {
        return None;
    };
    let image = crate::image::decode_pixels(bytes, ImageOrientation::None, LARGEST_BITMAP)
        .ok()??
        .image;

    let pixels_per_em = f64::from(bitmap.ppem_y);
    let size = kurbo::Size::new(image.width().into(), image.height().into()) / pixels_per_em;

    // The outer bearings are in font units, and the inner ones in the bitmap's pixels.
    let to_ems =
        |outer: f32, inner: f32| f64::from(outer) / units_per_em + f64::from(inner) / pixels_per_em;
    let left = to_ems(bitmap.bearing_x, bitmap.inner_bearing_x);
    let mut top = -to_ems(bitmap.bearing_y, bitmap.inner_bearing_y);
    if bitmap.placement_origin == Origin::BottomLeft {
        top -= size.height;
    }

    let rect = Rect::from_origin_size((left, top), size);
    let brush = Brush::image(image, rect, Smoothing::Smooth);
    Some(Picture::filled(rect, brush))
}

struct Painter<'a> {
    instance: &'a Instance,
    palette: Vec<Color>,
    text_color: Color,
    uses_text_color: bool,
    /// The content of the innermost open group.
    builder: PictureBuilder,
    open_groups: Vec<OpenGroup>,
}

struct OpenGroup {
    /// What was being recorded when the group began.
    outer: PictureBuilder,
    transform: Affine,
    effects: Effects,
}

impl<'a> Painter<'a> {
    fn paint(instance: &'a Instance, layers: &ColorGlyph<'_>, text_color: Color) -> Option<Self> {
        let mut painter = Self {
            instance,
            palette: first_palette(instance),
            text_color,
            uses_text_color: false,
            builder: PictureBuilder::new(),
            open_groups: Vec::new(),
        };

        let scale = 1.0 / instance.units_per_em();
        painter.open_transform(Affine::scale_non_uniform(scale, -scale));
        layers.paint(&instance.location, &mut painter).ok()?;
        painter.close_group();
        Some(painter)
    }

    fn open_group(&mut self, transform: Affine, effects: Effects) {
        self.open_groups.push(OpenGroup {
            outer: std::mem::take(&mut self.builder),
            transform,
            effects,
        });
    }

    fn open_transform(&mut self, transform: Affine) {
        self.open_group(transform, Effects::default());
    }

    fn open_clip(&mut self, clip: impl Into<Shape>) {
        self.open_group(Affine::IDENTITY, Effects::clipped(clip));
    }

    fn close_group(&mut self) {
        let Some(group) = self.open_groups.pop() else {
            return;
        };
        let picture = std::mem::replace(&mut self.builder, group.outer).finish();

        // An operator such as `src_in` must also reach the backdrop where the source has nothing.
        let mut effects = group.effects;
        if effects.blend != BlendMode::Normal
            && let Some(backdrop) = self.builder.bounds()
        {
            effects.clip = Some(backdrop.union(picture.bounds()).expand().into());
        }
        self.builder.group(picture, group.transform, effects);
    }

    /// An index past the palette asks for the colour of the text.
    fn color(&mut self, index: u16, alpha: f32) -> Color {
        let entry = self.palette.get(usize::from(index));
        self.uses_text_color |= entry.is_none();

        let color = entry.unwrap_or(&self.text_color);
        let [.., own_alpha] = color.0;
        color.with_alpha(own_alpha * alpha)
    }

    fn brush(&mut self, brush: colr::Brush<'_>) -> Brush {
        let point = |at: skrifa::raw::types::Point<f32>| Point::new(at.x.into(), at.y.into());
        match brush {
            colr::Brush::Solid {
                palette_index,
                alpha,
            } => self.color(palette_index, alpha).into(),
            colr::Brush::LinearGradient {
                p0,
                p1,
                color_stops,
                extend,
            } => {
                let kind = GradientKind::Linear(point(p0), point(p1));
                self.gradient(kind, color_stops, extend).into()
            }
            colr::Brush::RadialGradient {
                c0,
                r0,
                c1,
                r1,
                color_stops,
                extend,
            } => {
                let kind = GradientKind::Radial((point(c0), r0.into()), (point(c1), r1.into()));
                self.gradient(kind, color_stops, extend).into()
            }
            colr::Brush::SweepGradient {
                c0,
                start_angle,
                end_angle,
                color_stops,
                extend,
            } => {
                // A sweep's stops lie between its two angles, and a conic gradient's on a whole turn.
                let mut stops = color_stops.to_vec();
                for stop in &mut stops {
                    stop.offset = (start_angle + stop.offset * (end_angle - start_angle)) / 360.0;
                }
                let mut gradient = self.gradient(GradientKind::Conic(Point::ZERO), &stops, extend);

                // A sweep starts to the right, and turns clockwise with y pointing up.
                gradient.transform = Affine::new([0.0, -1.0, -1.0, 0.0, c0.x.into(), c0.y.into()]);
                gradient.into()
            }
        }
    }

    fn gradient(
        &mut self,
        kind: GradientKind,
        stops: &[ColorStop],
        extend: colr::Extend,
    ) -> Gradient {
        let mut colored_stops = Vec::new();
        for stop in stops {
            let color = self.color(stop.palette_index, stop.alpha);
            colored_stops.push((stop.offset.into(), color));
        }

        let mut gradient = Gradient::new(kind, colored_stops);
        gradient.extend = match extend {
            colr::Extend::Repeat => Extend::Repeat,
            colr::Extend::Reflect => Extend::Reflect,
            _ => Extend::Pad,
        };
        gradient
    }
}

impl ColorPainter for Painter<'_> {
    fn push_transform(&mut self, transform: colr::Transform) {
        let colr::Transform {
            xx,
            yx,
            xy,
            yy,
            dx,
            dy,
        } = transform;
        self.open_transform(Affine::new([xx, yx, xy, yy, dx, dy].map(f64::from)));
    }

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        self.open_clip(self.instance.designed_outline(glyph));
    }

    fn push_clip_box(&mut self, clip: BoundingBox<f32>) {
        self.open_clip(Rect::new(
            clip.x_min.into(),
            clip.y_min.into(),
            clip.x_max.into(),
            clip.y_max.into(),
        ));
    }

    fn push_layer(&mut self, mode: CompositeMode) {
        let effects = Effects::default().with_isolate(true);
        self.open_group(Affine::IDENTITY, effects.with_blend(blend_mode(mode)));
    }

    fn pop_transform(&mut self) {
        self.close_group();
    }

    fn pop_clip(&mut self) {
        self.close_group();
    }

    fn pop_layer(&mut self) {
        self.close_group();
    }

    fn fill(&mut self, brush: colr::Brush<'_>) {
        let brush = self.brush(brush);
        self.builder.fill(Shape::from(EVERYWHERE), brush);
    }
}

fn blend_mode(mode: CompositeMode) -> BlendMode {
    match mode {
        CompositeMode::Clear => BlendMode::Clear,
        CompositeMode::Src => BlendMode::Copy,
        CompositeMode::Dest => BlendMode::Destination,
        CompositeMode::DestOver => BlendMode::DestinationOver,
        CompositeMode::SrcIn => BlendMode::SourceIn,
        CompositeMode::DestIn => BlendMode::DestinationIn,
        CompositeMode::SrcOut => BlendMode::SourceOut,
        CompositeMode::DestOut => BlendMode::DestinationOut,
        CompositeMode::SrcAtop => BlendMode::SourceAtop,
        CompositeMode::DestAtop => BlendMode::DestinationAtop,
        CompositeMode::Xor => BlendMode::Xor,
        CompositeMode::Plus => BlendMode::PlusLighter,
        CompositeMode::Screen => BlendMode::Screen,
        CompositeMode::Overlay => BlendMode::Overlay,
        CompositeMode::Darken => BlendMode::Darken,
        CompositeMode::Lighten => BlendMode::Lighten,
        CompositeMode::ColorDodge => BlendMode::ColorDodge,
        CompositeMode::ColorBurn => BlendMode::ColorBurn,
        CompositeMode::HardLight => BlendMode::HardLight,
        CompositeMode::SoftLight => BlendMode::SoftLight,
        CompositeMode::Difference => BlendMode::Difference,
        CompositeMode::Exclusion => BlendMode::Exclusion,
        CompositeMode::Multiply => BlendMode::Multiply,
        CompositeMode::HslHue => BlendMode::Hue,
        CompositeMode::HslSaturation => BlendMode::Saturation,
        CompositeMode::HslColor => BlendMode::Color,
        CompositeMode::HslLuminosity => BlendMode::Luminosity,
        _ => BlendMode::Normal,
    }
}
