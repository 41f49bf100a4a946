//! Glyphs that are graphs of paints, from `COLR`.
//!
//! skrifa walks the graph, and calls back with fills inside transforms, clips and layers. Each fill
//! is recorded under the product of the transforms so far, and each clip or layer becomes a group.

use kurbo::{Affine, Point, Rect};
use multiplane_raster::{BlendMode, Brush, Color, Effects, Picture, PictureBuilder, Shape};
use peniko::{Compose, Gradient, Mix};
use skrifa::color::{self as colr, ColorPainter, ColorStop, CompositeMode, Transform};
use skrifa::instance::LocationRef;
use skrifa::raw::types::{self, BoundingBox};
use skrifa::{GlyphId, MetadataProvider};

use super::instance::{Instance, to_ems};
use crate::{blend, brush, gradient};

/// A fill ends only at its clips. No glyph reaches this far, in ems.
const UNBOUNDED: Rect = Rect::new(-64.0, -64.0, 64.0, 64.0);

pub(super) struct Painted {
    /// In ems, with y pointing down.
    pub picture: Picture,
    pub uses_text_color: bool,
}

/// Returns `None` if the glyph has no graph, or a faulty one.
pub(super) fn paint(instance: &Instance, glyph: GlyphId, text_color: Color) -> Option<Painted> {
    let tables = instance.face.tables();
    let graph = tables.color_glyphs().get(glyph)?;

    let palettes = tables.color_palettes();
    let mut palette = Vec::new();
    if let Some(first) = palettes.get(0) {
        for entry in first.colors() {
            palette.push(peniko::Color::from_rgba8(
                entry.red,
                entry.green,
                entry.blue,
                entry.alpha,
            ));
        }
    }

    let mut painter = Painter {
        instance,
        palette,
        text_color: peniko::Color::new(text_color.0),
        uses_text_color: false,
        transform: to_ems(instance.face.units_per_em),
        outer_transforms: Vec::new(),
        builder: PictureBuilder::new(),
        outer_groups: Vec::new(),
    };
    graph
        .paint(LocationRef::new(&instance.location), &mut painter)
        .ok()?;

    Some(Painted {
        picture: painter.builder.finish(),
        uses_text_color: painter.uses_text_color,
    })
}

struct Painter<'a> {
    instance: &'a Instance,
    palette: Vec<peniko::Color>,
    text_color: peniko::Color,
    uses_text_color: bool,
    /// From the coordinates of the current paint to ems.
    transform: Affine,
    outer_transforms: Vec<Affine>,
    builder: PictureBuilder,
    /// For each open group, what was recorded before it, and its effects.
    outer_groups: Vec<(PictureBuilder, Effects)>,
}

impl Painter<'_> {
    fn open(&mut self, effects: Effects) {
        self.outer_groups
            .push((std::mem::take(&mut self.builder), effects));
    }

    fn close(&mut self) {
        let Some((outer, mut effects)) = self.outer_groups.pop() else {
            return;
        };
        let content = std::mem::replace(&mut self.builder, outer).finish();

        // An operator acts within its clip, and must reach all of the backdrop.
        if effects.blend != BlendMode::Normal {
            let backdrop = self.builder.bounds().unwrap_or_default();
            effects = effects.with_clip(backdrop.union(content.bounds()).inflate(0.25, 0.25));
        }
        self.builder.group(content, Affine::IDENTITY, effects);
    }

    fn outline(&self, glyph: GlyphId) -> Shape {
        let path = self.instance.designed_outline(glyph).unwrap_or_default();
        (self.transform * path).into()
    }

    /// An index past the palette stands for the colour of the text.
    fn color(&mut self, index: u16, alpha: f32) -> peniko::Color {
        let Some(color) = self.palette.get(usize::from(index)) else {
            self.uses_text_color = true;
            return self.text_color.multiply_alpha(alpha);
        };
        color.multiply_alpha(alpha)
    }

    /// The brush for a paint whose coordinates `transform` takes to ems.
    fn brush(&mut self, paint: colr::Brush<'_>, transform: Affine) -> Brush {
        match paint {
            colr::Brush::Solid {
                palette_index,
                alpha,
            } => brush::color(self.color(palette_index, alpha)).into(),
            colr::Brush::LinearGradient {
                p0,
                p1,
                color_stops,
                extend,
            } => {
                let linear = Gradient::new_linear(point(p0), point(p1));
                self.gradient(linear, color_stops, extend, transform)
            }
            colr::Brush::RadialGradient {
                c0,
                r0,
                c1,
                r1,
                color_stops,
                extend,
            } => {
                let radial = Gradient::new_two_point_radial(point(c0), r0, point(c1), r1);
                self.gradient(radial, color_stops, extend, transform)
            }
            colr::Brush::SweepGradient {
                c0,
                start_angle,
                end_angle,
                color_stops,
                extend,
            } => {
                // skrifa's angles run clockwise while y points up, and so toward negative y.
                let sweep = Gradient::new_sweep(
                    Point::ZERO,
                    start_angle.to_radians(),
                    end_angle.to_radians(),
                );
                let centered = transform.pre_translate(point(c0).to_vec2());
                self.gradient(sweep, color_stops, extend, centered * Affine::FLIP_Y)
            }
        }
    }

    fn gradient(
        &mut self,
        mut gradient: Gradient,
        stops: &[ColorStop],
        extend: colr::Extend,
        transform: Affine,
    ) -> Brush {
        for stop in stops {
            let color = self.color(stop.palette_index, stop.alpha);
            gradient.stops.push((stop.offset, color).into());
        }
        gradient.extend = match extend {
            colr::Extend::Repeat => peniko::Extend::Repeat,
            colr::Extend::Reflect => peniko::Extend::Reflect,
            _ => peniko::Extend::Pad,
        };
        gradient::convert(&gradient, transform).into()
    }
}

impl ColorPainter for Painter<'_> {
    fn push_transform(&mut self, transform: Transform) {
        self.outer_transforms.push(self.transform);
        self.transform *= affine(transform);
    }

    fn pop_transform(&mut self) {
        if let Some(outer) = self.outer_transforms.pop() {
            self.transform = outer;
        }
    }

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        self.open(Effects::clipped(self.outline(glyph)));
    }

    fn push_clip_box(&mut self, clip: BoundingBox<f32>) {
        let rect = Rect::from_points((clip.x_min, clip.y_min), (clip.x_max, clip.y_max));
        self.open(Effects::clipped(self.transform * Shape::from(rect)));
    }

    fn pop_clip(&mut self) {
        self.close();
    }

    fn push_layer(&mut self, mode: CompositeMode) {
        self.open(blend::effects(blend_mode(mode)).with_isolate(true));
    }

    fn pop_layer(&mut self) {
        self.close();
    }

    fn fill(&mut self, paint: colr::Brush<'_>) {
        let brush = self.brush(paint, self.transform);
        self.builder.fill(UNBOUNDED, brush);
    }

    fn fill_glyph(&mut self, glyph: GlyphId, transform: Option<Transform>, paint: colr::Brush<'_>) {
        let transform = transform.map(affine).unwrap_or_default();
        let brush = self.brush(paint, self.transform * transform);
        self.builder.fill(self.outline(glyph), brush);
    }
}

fn point(point: types::Point<f32>) -> Point {
    Point::new(point.x.into(), point.y.into())
}

fn affine(map: Transform) -> Affine {
    Affine::new([map.xx, map.yx, map.xy, map.yy, map.dx, map.dy].map(f64::from))
}

fn blend_mode(mode: CompositeMode) -> peniko::BlendMode {
    match mode {
        CompositeMode::Clear => Compose::Clear.into(),
        CompositeMode::Src => Compose::Copy.into(),
        CompositeMode::Dest => Compose::Dest.into(),
        CompositeMode::DestOver => Compose::DestOver.into(),
        CompositeMode::SrcIn => Compose::SrcIn.into(),
        CompositeMode::DestIn => Compose::DestIn.into(),
        CompositeMode::SrcOut => Compose::SrcOut.into(),
        CompositeMode::DestOut => Compose::DestOut.into(),
        CompositeMode::SrcAtop => Compose::SrcAtop.into(),
        CompositeMode::DestAtop => Compose::DestAtop.into(),
        CompositeMode::Xor => Compose::Xor.into(),
        CompositeMode::Plus => Compose::Plus.into(),
        CompositeMode::Screen => Mix::Screen.into(),
        CompositeMode::Overlay => Mix::Overlay.into(),
        CompositeMode::Darken => Mix::Darken.into(),
        CompositeMode::Lighten => Mix::Lighten.into(),
        CompositeMode::ColorDodge => Mix::ColorDodge.into(),
        CompositeMode::ColorBurn => Mix::ColorBurn.into(),
        CompositeMode::HardLight => Mix::HardLight.into(),
        CompositeMode::SoftLight => Mix::SoftLight.into(),
        CompositeMode::Difference => Mix::Difference.into(),
        CompositeMode::Exclusion => Mix::Exclusion.into(),
        CompositeMode::Multiply => Mix::Multiply.into(),
        CompositeMode::HslHue => Mix::Hue.into(),
        CompositeMode::HslSaturation => Mix::Saturation.into(),
        CompositeMode::HslColor => Mix::Color.into(),
        CompositeMode::HslLuminosity => Mix::Luminosity.into(),
        _ => Mix::Normal.into(),
    }
}
