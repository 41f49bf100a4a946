//! The paint stage: from a fragment tree to layers and pictures.
//!
//! It follows the stacking order, and records into a [`Canvas`], which stays one picture until
//! something in it needs a layer. It loads nothing, and knows nothing of the cascade or of how
//! layout works. Where another document has to be drawn, it asks the [`Embedder`].

mod background;
mod border;
mod canvas;
mod control;
mod effects;
mod filter;
mod gradient;
mod image;
mod layer;
mod nine_patch;
mod recordings;
mod replaced;
mod shadow;
mod slices;
mod svg;
mod svg_image;
mod table;
mod text;
mod tiling;
mod work;

use std::cell::RefCell;
use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::{BackgroundBox, Visibility};
use multiplane_raster::{Effects, Meter, Picture, PictureBuilder, Shape};

pub(crate) use canvas::Canvas;
use control::Theme;
pub(crate) use layer::{Link, LinkedLayer};
pub(crate) use recordings::Recordings;
use svg::paint_drawing;
pub(crate) use svg_image::paint_svg_image;

use crate::boxes::BoxId;
use crate::dom::Parsed;
use crate::layout::FragmentTree;
use crate::stacking::{self, Boxes, Space, Step};

/// A document inside the one that is being painted.
#[derive(Clone, Copy)]
pub(crate) enum Embedded<'a> {
    Frame(&'a Arc<Parsed>),
    SvgImage(&'a Arc<Parsed>),
}

/// The one way from paint back into the pipeline.
///
/// An embedded document is loaded with the boxes, but cannot be styled before its viewport has a
/// size: media queries and `vw` depend on that. The size is a snapped box or a background's tile,
/// so it is first known here.
pub(crate) trait Embedder {
    /// The document in a viewport of this size, or `None` if that would pass a limit. `host` is
    /// the style of the element that shows it.
    fn draw(&self, document: Embedded<'_>, viewport: Size, host: &Style) -> Option<Canvas>;

    /// The same for an SVG image, whose uses at one size share a picture.
    fn picture_of_image(
        &self,
        image: &Arc<Parsed>,
        viewport: Size,
        host: &Style,
    ) -> Option<Picture>;
}

/// What paint works with, besides the tree.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// Device pixels to a CSS pixel.
    pub scale: f64,
    pub embedder: &'a dyn Embedder,
    pub meter: &'a Meter,
    /// Only a page that will be painted again has any.
    pub recordings: Option<&'a RefCell<Recordings>>,
}

/// What differs between the page and the viewports inside it.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// What the canvas's background covers.
    pub canvas: Rect,
    /// Whether this is the page itself. Only that has layers that move later.
    pub is_page: bool,
    /// Whether what lies behind it has a dark scheme. A canvas of the other scheme is opaque.
    pub is_on_dark: bool,
}

impl Settings {
    /// For a frame or a `<foreignObject>`.
    pub(crate) fn inner(tree: &FragmentTree) -> Self {
        Self {
            canvas: tree[BoxId::VIEWPORT].rect,
            is_page: false,
            is_on_dark: false,
        }
    }
}

/// Paints all that is in a viewport.
pub(crate) fn paint(tree: &FragmentTree, settings: Settings, context: Context<'_>) -> Canvas {
    let painter = Painter {
        tree,
        settings,
        context,
        space: Space::of_canvas(context.scale),
        text_mask: None,
    };
    let mut content = Canvas::default();
    painter.canvas_background(&mut content);
    painter.steps(&stacking::stack(tree, context.scale), &mut content);
    if !content.blends {
        return content;
    }

    // Nothing blends with what lies behind the viewport.
    let mut isolated = Canvas::default();
    isolated.add_group(content, Affine::IDENTITY, effects::isolated());
    isolated
}

#[derive(Clone, Copy)]
struct Painter<'a> {
    tree: &'a FragmentTree,
    settings: Settings,
    context: Context<'a>,
    /// The coordinates of the canvas that is being painted into.
    space: Space,
    /// The text in the box that is being decorated, if its background is clipped to that.
    text_mask: Option<&'a Picture>,
}

impl Painter<'_> {
    fn steps(&self, steps: &[Step], canvas: &mut Canvas) {
        for step in steps {
            if !self.context.meter.charge(work::of_step(step, self.tree)) {
                return;
            }

            match step {
                Step::Decoration(id) => self.decoration(*id, canvas),
                Step::CollapsedBorders(id) => self.collapsed_borders(*id, &mut canvas.picture),
                Step::Text(id) => self.text(*id, canvas),
                Step::Replaced(id) => self.replaced(*id, canvas),
                Step::Outline(id) => self.outline(*id, canvas),
                Step::Clip(clip) if clip.is_in_plane => {
                    canvas.add_clipped_in_plane(self.apart(&clip.steps), clip.shape);
                }
                Step::Clip(clip) => canvas.add_clipped(self.apart(&clip.steps), clip.shape),
                Step::Turn(turn) => {
                    let lines = self.in_space(turn.space).apart(&turn.steps);
                    canvas.add_transformed(lines, turn.transform);
                }
                Step::Group(group) => self.group(group, canvas),
                Step::Layer(layer) => self.layer(layer, canvas),
            }
        }
    }

    /// Paints steps into a canvas of their own.
    fn apart(&self, steps: &[Step]) -> Canvas {
        let mut canvas = Canvas::default();
        self.steps(steps, &mut canvas);
        canvas
    }

    fn in_space(&self, space: Space) -> Self {
        Self { space, ..*self }
    }

    fn is_visible(&self, id: BoxId) -> bool {
        self.tree[id].style.inherited.visibility == Visibility::Visible
    }

    fn decoration(&self, id: BoxId, canvas: &mut Canvas) {
        if !self.is_visible(id) || self.is_hidden_empty_cell(id) {
            return;
        }

        // The fragments share one mask, or each would record the text of all the others.
        let own = &self.tree[id];
        let mut text_mask = None;
        if own.style.background.clip.contains(&BackgroundBox::Text) {
            text_mask = Some(self.text_mask(id));
        }
        let painter = Painter {
            text_mask: text_mask.as_ref(),
            ..*self
        };

        if painter.sliced_decoration(id, canvas) {
            return;
        }
        for boxes in self.space.fragment_boxes(own) {
            painter.decorate(id, &boxes, &mut canvas.picture);
        }
    }

    fn decorate(&self, id: BoxId, boxes: &Boxes, builder: &mut PictureBuilder) {
        let own = &self.tree[id];
        let widget = own.markup.widget;
        shadow::outer(&own.style, boxes, builder);
        match widget.face {
            Some(face) => Theme::new(widget, &own.style, boxes).face(face, builder),
            None => self.background_and_border(id, boxes, builder),
        }
        if let Some(ornament) = widget.ornament {
            Theme::new(widget, &own.style, boxes).ornament(ornament, builder);
        }
    }

    fn background_and_border(&self, id: BoxId, boxes: &Boxes, builder: &mut PictureBuilder) {
        let own = &self.tree[id];
        self.background(id, &self.background_boxes(id, boxes), builder);
        shadow::inner(&own.style, boxes, builder);
        if let Some(legend) = self.tree.rendered_legend(id) {
            self.border_around_legend(id, legend, boxes, builder);
        } else if !own.table_part().has_collapsed_borders {
            border::border(self.context, own, boxes, builder);
        }
    }

    /// A fieldset's border is not drawn behind its legend.
    fn border_around_legend(
        &self,
        id: BoxId,
        legend: BoxId,
        boxes: &Boxes,
        builder: &mut PictureBuilder,
    ) {
        let mut whole = PictureBuilder::new();
        border::border(self.context, &self.tree[id], boxes, &mut whole);
        let whole = whole.finish();

        let mut gap = self.space.local(self.tree[legend].rect);
        gap.y0 = gap.y0.min(boxes.border.rect().y0);
        gap.y1 = gap.y1.max(boxes.padding.rect().y0);
        let surround = whole.bounds().union(gap).inflate(1.0, 1.0).expand();
        let outside_gap = Shape::ring(surround.into(), gap.into());
        builder.group(whole, Affine::IDENTITY, Effects::clipped(outside_gap));
    }

    fn outline(&self, id: BoxId, canvas: &mut Canvas) {
        if !self.is_visible(id) {
            return;
        }
        let own = &self.tree[id];
        for boxes in self.space.fragment_boxes(own) {
            border::outline(&own.style, &boxes.border, &mut canvas.picture);
        }
    }
}
