//! Paints SVG drawings, into the same pictures and layers as boxes.

use kurbo::{Affine, Insets, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::Visibility;
use multiplane_raster::{Brush, Effects, Filter, Layer, Pattern, Picture, Shape};

use super::effects::{Subject, effects};
use super::image::draw_image;
use super::recordings::ShapeItems;
use super::{Canvas, Context, Settings, border, filter, paint, work};
use crate::layout::svg::{
    self as laid_out, Content, ContextPaints, Drawing, Markers, Node, Paint, Part, Stroke, TextRun,
    mean_scale, outline,
};
use crate::stacking::Filtered;
use crate::transform::{group_effect, to_affine};

/// What an element takes from those around it.
#[derive(Clone, Copy)]
struct Scope<'a> {
    context: Context<'a>,
    /// From here to the outermost `<svg>`, for strokes that do not scale.
    to_root: Affine,
    /// Whether the parent is in a 3D rendering context.
    in_context: bool,
    /// Whether only geometry counts, as in a `<clipPath>`.
    is_clip: bool,
    context_element: Option<&'a ContextElement<'a>>,
}

/// The nearest `<use>` or marked shape, as far as its content takes paints from it.
struct ContextElement<'a> {
    paints: &'a ContextPaints,
    /// Its own scope.
    scope: Scope<'a>,
}

/// Paints a drawing in the space around it.
pub(crate) fn paint_drawing(drawing: &Drawing, context: Context<'_>) -> Canvas {
    Scope::new(context).drawing(drawing)
}

pub(super) fn paint_nodes(nodes: &[Node], context: Context<'_>) -> Canvas {
    Scope::new(context).nodes(nodes)
}

/// Paints the content of a `<clipPath>`.
pub(super) fn paint_clip(nodes: &[Node], context: Context<'_>) -> Canvas {
    let scope = Scope {
        is_clip: true,
        ..Scope::new(context)
    };
    scope.nodes(nodes)
}

impl<'a> Scope<'a> {
    fn new(context: Context<'a>) -> Self {
        Self {
            context,
            to_root: Affine::IDENTITY,
            in_context: false,
            is_clip: false,
            context_element: None,
        }
    }

    /// The scope of a user space that `transform` maps into this one.
    fn transformed(self, transform: Affine) -> Self {
        Self {
            to_root: self.to_root * transform,
            ..self
        }
    }

    /// Paints the content of a `<use>` or the markers of a shape.
    fn lend<T>(self, paints: Option<&ContextPaints>, job: impl FnOnce(Scope<'_>) -> T) -> T {
        let element = paints.map(|paints| ContextElement {
            paints,
            scope: self,
        });
        job(Scope {
            context_element: element.as_ref(),
            ..self
        })
    }

    fn drawing(self, drawing: &Drawing) -> Canvas {
        let content = self.transformed(drawing.transform).nodes(&drawing.children);
        Canvas::transformed(content, drawing.transform)
    }

    fn nodes(self, nodes: &[Node]) -> Canvas {
        let mut canvas = Canvas::default();
        for node in nodes {
            self.node(node, &mut canvas);
        }
        canvas
    }

    fn node(self, node: &Node, canvas: &mut Canvas) {
        let transform = to_affine(&node.matrix);
        let content = self.transformed(transform).content(node);
        let effects = self.effects(node);

        if let Some(mut layer) = self.layer(node, &content) {
            layer.effects = effects;
            canvas.add_layer(layer, content, None);
        } else if node.is_transformed() || !effects.is_none() || self.in_context {
            // In a 3D rendering context, the group is what flattens the layers inside it.
            canvas.add_group(content, transform, effects);
        } else {
            canvas.append(content);
        }
    }

    /// The layer that an element needs for its depth or for a backdrop filter, with no effects.
    fn layer(self, node: &Node, content: &Canvas) -> Option<Layer> {
        let style = &*node.style;
        let has_backdrop = !style.effects.backdrop_filter.is_empty()
            && style.inherited.visibility == Visibility::Visible;
        let is_backdrop_root = filter::is_hidden_backdrop_root(style, content);
        if !has_backdrop && !is_backdrop_root {
            return node.layer();
        }

        let flat = || Layer::default().with_transform(node.matrix);
        let mut layer = node.layer().unwrap_or_else(flat);
        layer.backdrop_root = is_backdrop_root;
        if has_backdrop {
            let element = Filtered::of_node(node);
            layer.backdrop = Some(filter::backdrop(
                self.context,
                element,
                element.bounding_box,
            ));
        }
        Some(layer)
    }

    fn effects(self, node: &Node) -> Effects {
        if group_effect(&node.style).is_none() {
            return Effects::default();
        }

        // A CSS box would vanish, but browsers draw an SVG element as if it had no mask.
        let mut unmasked;
        let mut style = &*node.style;
        if node.masking.has_dangling_mask(style) {
            unmasked = style.clone();
            unmasked.mask = Style::initial().mask.clone();
            style = &unmasked;
        }

        let subject = Subject {
            style,
            references: &node.references,
            masking: &node.masking,
            reference_box: &|kind| node.boxes.get(kind).into(),
            border: Insets::ZERO,
            user_origin: Vec2::ZERO,
            bounding_box: node.boxes.object.abs(),
            sliced_mask: None,
        };
        let mut effects = effects(self.context, &subject);
        if self.is_clip {
            effects.opacity = 1.0;
        } else {
            effects.filters = filter::filters(self.context, Filtered::of_node(node));
        }
        effects
    }

    /// What is inside an element, in its own user space.
    fn content(self, node: &Node) -> Canvas {
        let inside = Self {
            in_context: node.preserves_3d,
            ..self
        };
        let mut canvas = Canvas::default();
        match &node.content {
            Content::Nothing => {}
            Content::Group(children) => canvas = inside.nodes(children),
            Content::Viewport { drawing, clip } => canvas = clipped(inside.drawing(drawing), *clip),
            Content::Use {
                shift,
                copy,
                context_paints,
            } => {
                let paint_copy = |scope: Scope<'_>| scope.node(copy, &mut canvas);
                inside
                    .transformed(*shift)
                    .lend(context_paints.as_deref(), paint_copy);
                if *shift != Affine::IDENTITY {
                    canvas = Canvas::transformed(canvas, *shift);
                }
            }
            Content::Shape(shape) => self.shape(shape, &mut canvas),
            Content::Image {
                image,
                rect,
                stretch,
                clip,
            } => {
                draw_image(self.context, image, *rect, &node.style, &mut canvas.picture);
                canvas = clipped(Canvas::transformed(canvas, *stretch), *clip);
            }
            Content::Text(runs) => canvas = self.text(runs),
            Content::ForeignObject { tree, rect, clip } => {
                let boxes = paint(tree, Settings::inner(tree), self.context);
                let place = Affine::translate(rect.origin().to_vec2());
                canvas = clipped(Canvas::transformed(boxes, place), *clip);
            }
        }

        if node.style.outline.style.is_drawn()
            && node.style.inherited.visibility == Visibility::Visible
            && !self.is_clip
            && let Some(stroke_box) = node.boxes.stroke
        {
            border::outline(&node.style, &stroke_box.into(), &mut canvas.picture);
        }
        canvas
    }

    fn text(self, runs: &[TextRun]) -> Canvas {
        let mut canvas = Canvas::default();
        for run in runs {
            match run {
                TextRun::Glyphs(glyphs, color) => canvas.picture.glyphs(glyphs, *color),
                TextRun::Outlines(shape) => self.shape(shape, &mut canvas),
                TextRun::Group(group) => {
                    let mut effects = Effects::default();
                    effects.opacity = group.opacity;
                    if group.deviation > 0.0 {
                        effects.filters.push(Filter::Blur(group.deviation));
                    }
                    canvas.add_group(self.text(&group.runs), group.transform, effects);
                }
            }
        }
        canvas
    }

    fn shape(self, shape: &laid_out::Shape, canvas: &mut Canvas) {
        // It counts even if its items were kept, so that a frame counts as its still does.
        let meter = self.context.meter;
        if meter.is_stopped() || !self.charge_for_dashes(shape) {
            return;
        }

        let record = || {
            let mut own = Canvas::default();
            let work = self.parts(shape, &mut own);
            let items = own.picture;
            ShapeItems { items, work }
        };

        if let Some(recordings) = self.context.recordings
            && let Some(mut recorded) = recordings.borrow_mut().shape(shape, record)
        {
            meter.charge(recorded.work);
            return canvas.picture.append(&mut recorded.items);
        }
        meter.charge(self.parts(shape, canvas));
    }

    /// Says whether the picture goes on.
    fn charge_for_dashes(self, shape: &laid_out::Shape) -> bool {
        for part in &shape.parts {
            if let Part::Stroke(stroke) = part
                && !stroke.pen.dash_pattern.is_empty()
            {
                let mut path = outline(&shape.outline);
                if !self.scales(stroke) {
                    path.apply_affine(self.to_root);
                }
                return self
                    .context
                    .meter
                    .charge(work::of_dashes(&path, &stroke.pen));
            }
        }
        true
    }

    /// In a 3D rendering context a stroke scales whatever it asks for (CSS Transforms 2 §11).
    fn scales(self, stroke: &Stroke) -> bool {
        !stroke.is_non_scaling || self.in_context
    }

    /// Returns the price of its stroke.
    fn parts(self, shape: &laid_out::Shape, canvas: &mut Canvas) -> u64 {
        let mut work = 0;
        for part in &shape.parts {
            match part {
                Part::Fill(paint) => self.fill(shape.outline.clone(), paint, canvas),
                Part::Stroke(stroke) => {
                    let covered = self.stroked(&shape.outline, stroke);
                    work += work::of_outline(&covered);
                    self.fill(covered, &stroke.paint, canvas);
                }
                Part::Markers(markers) => {
                    let paints = markers.context_paints.as_deref();
                    self.lend(paints, |scope| scope.markers(markers, canvas));
                }
            }
        }
        work
    }

    /// What the stroke of a shape covers.
    fn stroked(self, shape: &Shape, stroke: &Stroke) -> Shape {
        let path = outline(shape);

        if self.scales(stroke) {
            return Shape::stroke(&path, &stroke.pen);
        }
        let at_root = Shape::stroke(&(self.to_root * path), &stroke.pen);
        (self.to_root.inverse() * outline(&at_root)).into()
    }

    fn fill(self, shape: Shape, paint: &Paint, canvas: &mut Canvas) {
        let Some((brush, opacity)) = self.brush(paint, Affine::IDENTITY) else {
            return;
        };

        if opacity < 1.0 {
            let mut effects = Effects::default();
            effects.opacity = opacity;
            let filled = Picture::filled(shape, brush);
            canvas.picture.group(filled, Affine::IDENTITY, effects);
        } else {
            canvas.picture.fill(shape, brush);
        }
    }

    /// A paint of this scope as a brush and an opacity, in the space that `transform` leads to.
    fn brush(self, paint: &Paint, transform: Affine) -> Option<(Brush, f32)> {
        let (lent, opacity) = match paint {
            Paint::Color(color) => return Some(((*color).into(), 1.0)),
            Paint::Fallback(color, opacity) => return Some(((*color).into(), *opacity)),
            Paint::Gradient(own, opacity) => {
                let mut gradient = (**own).clone();
                gradient.transform = transform * own.transform;
                return Some((gradient.into(), *opacity));
            }
            Paint::Pattern(own, opacity) => return Some((self.pattern(own, transform), *opacity)),
            Paint::ContextFill(opacity) => (&self.context_element?.paints.fill, *opacity),
            Paint::ContextStroke(opacity) => (&self.context_element?.paints.stroke, *opacity),
        };

        let lender = self.context_element?.scope;
        let from_lender = transform * self.to_root.inverse() * lender.to_root;
        let (brush, _) = lender.brush(lent.as_ref()?, from_lender)?;
        Some((brush, opacity))
    }

    fn pattern(self, own: &laid_out::Pattern, transform: Affine) -> Brush {
        let content = paint_nodes(&own.drawing.children, self.context);
        let tile = Canvas::transformed(content, own.drawing.transform).into_picture();
        let mut pattern = Pattern::new(tile, own.cell.to_rect());
        pattern.transform = transform * own.transform;
        pattern.into()
    }

    fn markers(self, markers: &Markers, canvas: &mut Canvas) {
        let mut from_viewport = Affine::translate(-markers.anchor.to_vec2());
        if markers.is_non_scaling && !self.in_context {
            from_viewport = from_viewport.then_scale(1.0 / mean_scale(self.to_root));
        }
        let inside = Self {
            in_context: false,
            ..self
        };

        for &place in &markers.places {
            let place = place * from_viewport;
            let effects = match markers.clip {
                Some(clip) => Effects::clipped(clip),
                None => Effects::default(),
            };
            let content = inside.transformed(place).drawing(&markers.drawing);
            canvas.add_group(content, place, effects);
        }
    }
}

fn clipped(content: Canvas, clip: Option<Rect>) -> Canvas {
    let Some(clip) = clip else {
        return content;
    };
    let mut canvas = Canvas::default();
    canvas.add_clipped(content, clip.into());
    canvas
}
