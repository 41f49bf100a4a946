//! Records anyrender's commands.
//!
//! The methods of [`PaintScene`] are generic, and so are compiled again in each host. They only
//! settle their arguments' types, and leave the work to methods that are not.

use std::any::Any;
use std::sync::Arc;

use anyrender::{
    Filter, Glyph, NormalizedCoord, Paint, PaintRef, PaintScene, RegisterResourceError,
    RenderContext, ResourceId,
};
use kurbo::{Affine, Point, Rect, Stroke, Vec2};
use multiplane_raster::{Backdrop, Effects, Layer, RoundedBox, Scene, Shadow, Shape};
use peniko::{BlendMode, Color, Fill, FontData, StyleRef};

use crate::brush::{self, Brushes};
use crate::filter::{self, Surroundings};
use crate::layers::{Kind, Layers};
use crate::text::{Fonts, Run};
use crate::{Error, blend, shape};

/// Records a frame. A renderer hands it to the host, and keeps its fonts and images for the next.
#[derive(Default)]
pub struct ScenePainter {
    layers: Layers,
    brushes: Brushes,
    fonts: Fonts,
    /// The first of this frame.
    error: Option<Error>,
}

impl std::fmt::Debug for ScenePainter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("ScenePainter")
            .finish_non_exhaustive()
    }
}

/// What a frame's commands have made.
pub(crate) struct Recording {
    pub scene: Result<Scene, Error>,
    /// Why something is missing from the scene.
    pub omission: Option<Error>,
}

impl ScenePainter {
    /// Puts all that follows in a plane with a 3D transform, until the matching
    /// [`pop_layer`](PaintScene::pop_layer). anyrender itself has no such command.
    ///
    /// The transforms of the commands inside lead to the layer's coordinates, and no longer to the
    /// canvas's. Layers that are pushed directly inside one that has
    /// [`preserve_3d`](Layer::preserve_3d) are sorted by depth, and may cross. A clip or a layer of
    /// anyrender's between them flattens, as in CSS.
    pub fn push_3d_layer(&mut self, layer: Layer) {
        let outcome = self.layers.push(Kind::Plane, layer);
        self.note(outcome);
    }

    pub(crate) fn end_frame(&mut self) -> Recording {
        self.brushes.end_frame();
        self.fonts.end_frame();
        Recording {
            scene: std::mem::take(&mut self.layers).finish(),
            omission: self.error.take(),
        }
    }

    fn note(&mut self, outcome: Result<(), Error>) {
        if let Err(error) = outcome {
            self.error.get_or_insert(error);
        }
    }

    fn push_group(
        &mut self,
        effects: Effects,
        transform: Affine,
        clip: Shape,
        filter: Option<&Filter>,
        backdrop_filter: Option<&Filter>,
    ) {
        let mut convert = |filter: Option<&Filter>, is_backdrop: bool| {
            let filter = filter?;
            let mut surroundings = Surroundings {
                transform,
                bounds: clip.bounds(),
                brushes: &self.brushes,
                behind: Some(&mut self.layers),
                error: &mut self.error,
            };
            if is_backdrop {
                surroundings.behind = None;
            }
            filter::convert(filter, surroundings)
        };
        let filter = convert(filter, false);
        let backdrop_filter = convert(backdrop_filter, true);

        let clip = transform * clip;
        let mut layer = Layer::default().with_backdrop_root(true);
        if let Some(backdrop_filter) = backdrop_filter {
            // The filtered backdrop is the layer's first content, so the layer's filter acts on it.
            let mut filters = vec![backdrop_filter];
            filters.extend(filter.clone());
            layer.backdrop = Some(Backdrop::new(filters, clip.clone()));
        }
        layer.effects = effects.with_clip(clip);
        layer.effects.filters.extend(filter);

        let outcome = self.layers.push(Kind::Group, layer);
        self.note(outcome);
    }

    fn push_clip(&mut self, transform: Affine, clip: Shape) {
        let layer = Layer::default().with_effects(Effects::clipped(transform * clip));
        let outcome = self.layers.push(Kind::Clip, layer);
        self.note(outcome);
    }

    fn fill_shape(
        &mut self,
        mut shape: Shape,
        mut transform: Affine,
        paint: PaintRef<'_>,
        brush_transform: Option<Affine>,
    ) {
        let brush_transform = brush_transform.unwrap_or_default();

        // A finished brush cannot be moved, so the shape is drawn in the brush's coordinates.
        if let Paint::Custom(_) = paint {
            shape = brush_transform.inverse() * shape;
            transform *= brush_transform;
        }

        match self.brushes.brush(paint, brush_transform) {
            Ok(brush) => self.layers.builder(transform).fill(shape, brush),
            Err(error) => self.note(Err(error)),
        }
    }

    fn draw_run(&mut self, run: Run<'_>, paint: PaintRef<'_>, alpha: f32) -> Result<(), Error> {
        let is_on_pixels = !self.layers.is_in_3d();
        let transform = run.transform;
        let text = self.fonts.text(run, is_on_pixels)?;

        if let Paint::Solid(color) = paint {
            let color = brush::color(color.multiply_alpha(alpha));
            text.draw_in_color(color, self.layers.builder(transform));
            return Ok(());
        }

        let brush = self.brushes.brush(paint, Affine::IDENTITY)?;
        let builder = self.layers.builder(transform);
        builder.push_group(Effects::default().with_opacity(alpha));
        text.draw_with_brush(brush, builder);
        builder.pop();
        Ok(())
    }
}

impl RenderContext for ScenePainter {
    fn try_register_custom_resource(
        &mut self,
        resource: Box<dyn Any>,
    ) -> Result<ResourceId, RegisterResourceError> {
        self.brushes.register(&*resource)
    }

    fn unregister_resource(&mut self, id: ResourceId) {
        self.brushes.unregister(id);
    }
}

impl PaintScene for ScenePainter {
    fn reset(&mut self) {
        self.layers = Layers::default();
        self.error = None;
    }

    fn push_layer(
        &mut self,
        fill: Fill,
        blend: impl Into<BlendMode>,
        alpha: f32,
        transform: Affine,
        clip: &impl kurbo::Shape,
        filter: Option<Arc<Filter>>,
        backdrop_filter: Option<Arc<Filter>>,
    ) {
        self.push_group(
            blend::effects(blend.into()).with_opacity(alpha),
            transform,
            shape::filled(clip, fill),
            filter.as_deref(),
            backdrop_filter.as_deref(),
        );
    }

    fn push_clip_layer(&mut self, fill: Fill, transform: Affine, clip: &impl kurbo::Shape) {
        self.push_clip(transform, shape::filled(clip, fill));
    }

    fn pop_layer(&mut self) {
        let outcome = self.layers.pop();
        self.note(outcome);
    }

    fn stroke<'a>(
        &mut self,
        style: &Stroke,
        transform: Affine,
        brush: impl Into<PaintRef<'a>>,
        brush_transform: Option<Affine>,
        shape: &impl kurbo::Shape,
    ) {
        let shape = Shape::stroked(shape::outline(shape, transform), style);
        self.fill_shape(shape, transform, brush.into(), brush_transform);
    }

    fn fill<'a>(
        &mut self,
        style: Fill,
        transform: Affine,
        brush: impl Into<PaintRef<'a>>,
        brush_transform: Option<Affine>,
        shape: &impl kurbo::Shape,
    ) {
        let shape = shape::filled(shape, style);
        self.fill_shape(shape, transform, brush.into(), brush_transform);
    }

    fn draw_glyphs<'a, 's: 'a>(
        &'s mut self,
        font: &'a FontData,
        font_size: f32,
        hint: bool,
        normalized_coords: &'a [NormalizedCoord],
        embolden: Vec2,
        style: impl Into<StyleRef<'a>>,
        brush: impl Into<PaintRef<'a>>,
        brush_alpha: f32,
        transform: Affine,
        glyph_transform: Option<Affine>,
        glyphs: impl Iterator<Item = Glyph> + Clone,
    ) {
        let placed = |glyph: Glyph| (glyph.id, Point::new(glyph.x.into(), glyph.y.into()));
        let run = Run {
            font,
            size: font_size.into(),
            hint,
            coordinates: normalized_coords,
            embolden,
            style: style.into(),
            transform,
            glyph_transform: glyph_transform.unwrap_or_default(),
            glyphs: glyphs.map(placed).collect(),
        };

        let outcome = self.draw_run(run, brush.into(), brush_alpha);
        self.note(outcome);
    }

    fn draw_box_shadow(
        &mut self,
        transform: Affine,
        rect: Rect,
        brush: Color,
        radius: f64,
        std_dev: f64,
    ) {
        let shape = RoundedBox::uniform(rect, radius);
        let color = brush::color(brush);
        let builder = self.layers.builder(transform);

        if std_dev > 0.0 {
            // The shadow's own sides must not cut it, even where they fall inside a pixel.
            let shadow = Shadow::new(shape, std_dev, color);
            builder.fill(shadow.bounds().expand(), shadow);
        } else {
            builder.fill(shape, color);
        }
    }
}
