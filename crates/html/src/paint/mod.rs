//! Paints boxes into layers and pictures.

mod background;
mod border;
mod canvas;
mod control;
mod effects;
mod image;
mod layer;
mod order;
mod shadow;
mod text;

use kurbo::{Affine, Insets, Rect, Size, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{
    self as css, ObjectFit, Overflow, PointerEvents, Radius, Rgba, Visibility,
};
use multiplane_raster::{Color, Effects, RoundedBox};

pub(crate) use canvas::{Canvas, Tag, to_affine, to_matrix};
pub(crate) use effects::{Geometry, effects, fill_rule};
pub(crate) use image::draw_image;
pub(crate) use layer::Link;

use crate::dom::NodeId;
use crate::frame::View;
use crate::layout::{BoxId, Kind, LayoutBox, Replaced, Tree, inset};
use crate::style::Key;
use crate::transform::Role;

/// An element, as a layer of a probing scene stands for it.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    pub key: Key,
    /// Its box, unless it is inside an SVG element.
    pub id: Option<BoxId>,
    /// Its border box or bounding box, in the layer's coordinates.
    pub rect: Rect,
    /// The size of its reference box.
    pub reference: Size,
}

/// What painting is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    /// The page's picture. Its layers are tagged, so that they can be moved later.
    Page,
    /// The picture of a document inside the page.
    Inner,
    /// A scene with a layer for each element and nothing to see, for hit testing and inspection.
    Probe,
}

#[derive(Clone, Copy)]
struct Painter<'a> {
    view: View<'a>,
    tree: &'a Tree,
    purpose: Purpose,
    /// Where on the canvas the current layer's origin is.
    origin: Vec2,
    /// Whether the current layer keeps the depth of its children.
    in_context: bool,
}

/// Paints a tree that was laid out for the whole of a document, or for a `<foreignObject>`.
pub(crate) fn paint(view: View<'_>, tree: &Tree, purpose: Purpose) -> Canvas {
    let (painter, mut content) = (
        Painter {
            view,
            tree,
            purpose,
            origin: Vec2::ZERO,
            in_context: false,
        },
        Canvas::default(),
    );
    painter.canvas_background(&mut content);
    painter.stack(Tree::VIEWPORT, true, &mut content);
    if !content.blends {
        return content;
    }
    let (mut canvas, mut effects) = (Canvas::default(), Effects::default());
    effects.isolate = true;
    canvas.add_group(content, Affine::IDENTITY, effects);
    canvas
}

pub(crate) fn rgba(color: Rgba) -> Color {
    Color(color.to_array())
}

/// A colour on an element with this style.
pub(crate) fn color(color: css::Color, style: &Style) -> Color {
    rgba(color.resolve(style.text.color))
}

/// A box with its sides moved inward, and its radii shrunk to stay concentric.
fn shrunk(outer: &RoundedBox, by: Insets) -> RoundedBox {
    let cuts = [
        (by.x0, by.y0),
        (by.x1, by.y0),
        (by.x1, by.y1),
        (by.x0, by.y1),
    ];
    RoundedBox::new(
        inset(outer.rect(), by),
        std::array::from_fn(|corner| {
            Some(outer.radii()[corner])
                .filter(|&radius| radius != Vec2::ZERO)
                .map_or(Vec2::ZERO, |radius| radius - cuts[corner].into())
        }),
    )
}

/// The boxes that an element, or one fragment of an inline one, is decorated within.
#[derive(Clone, Copy)]
struct Boxes {
    border: RoundedBox,
    padding: RoundedBox,
    content: RoundedBox,
    widths: Insets,
}

/// Rounds to device pixels as browsers do, with halves going up.
fn snap(value: f64, scale: f64) -> f64 {
    // Layout is in single precision, so what should be a half can fall just short.
    (value * scale + 0.501).floor() / scale
}

fn snap_rect(rect: Rect, scale: f64) -> Rect {
    let side = |start: f64, end: f64| {
        let (from, to) = (snap(start, scale), snap(end, scale));
        // A box that is thin but there stays visible.
        (
            from,
            if to == from && (end - start) * scale > 1.0 / 16.0 {
                from + 1.0 / scale
            } else {
                to
            },
        )
    };
    let ((x0, x1), (y0, y1)) = (side(rect.x0, rect.x1), side(rect.y0, rect.y1));
    Rect::new(x0, y0, x1, y1)
}

impl Painter<'_> {
    fn scale(&self) -> f64 {
        self.view.loader.options.scale
    }

    fn role(&self, id: BoxId) -> Role {
        Role::of(self.tree, id)
    }

    /// A rectangle of the canvas, snapped, in the current layer's coordinates.
    fn local(&self, rect: Rect) -> Rect {
        snap_rect(rect - self.origin, self.scale())
    }

    /// `edges` says whether the box has its left and its right side.
    fn boxes(&self, own: &LayoutBox, rect: Rect, [left, right]: [bool; 2]) -> Boxes {
        let kept = |all: Insets| {
            Insets::new(
                if left { all.x0 } else { 0.0 },
                all.y0,
                if right { all.x1 } else { 0.0 },
                all.y1,
            )
        };
        let (widths, outer) = (kept(own.border), self.local(rect));
        let radii = Radius::resolve(own.style.border.radii(), outer.size());
        let border = RoundedBox::new(
            outer,
            std::array::from_fn(|corner| {
                if [left, right, right, left][corner] {
                    radii[corner]
                } else {
                    Vec2::ZERO
                }
            }),
        );
        let content = if own.padding == Insets::ZERO {
            inset(outer, widths)
        } else {
            self.local(inset(inset(rect, widths), kept(own.padding)))
        };
        Boxes {
            border,
            padding: shrunk(&border, widths),
            content: shrunk(&border, outer - content),
            widths,
        }
    }

    fn whole_boxes(&self, id: BoxId) -> Boxes {
        self.boxes(&self.tree[id], self.tree[id].border_box(), [true; 2])
    }

    /// The boxes of a block, or of each fragment of an inline box.
    fn each_boxes(&self, id: BoxId) -> impl Iterator<Item = Boxes> {
        let own = &self.tree[id];
        let fragments = own.fragments.iter().map(move |fragment| {
            self.boxes(
                own,
                fragment.rect + own.fragment_origin.to_vec2(),
                fragment.edges,
            )
        });
        (!matches!(own.kind, Kind::Inline))
            .then(|| self.whole_boxes(id))
            .into_iter()
            .chain(fragments)
    }

    fn is_painted(&self, id: BoxId) -> bool {
        self.purpose != Purpose::Probe
            && self.tree[id].style.inherited.visibility == Visibility::Visible
    }

    /// Paints a box's shadows, background and border.
    fn decorate(&self, id: BoxId, canvas: &mut Canvas) {
        let own = &self.tree[id];
        let Some(key) = own.key.filter(|_| !matches!(own.kind, Kind::Columns)) else {
            return;
        };
        if self.purpose == Purpose::Probe {
            let probe = Probe {
                key,
                id: Some(id),
                rect: self.local(own.rect),
                reference: crate::transform::reference_box(own).size(),
            };
            let is_solid = own.style.inherited.visibility == Visibility::Visible
                && own.style.inherited.pointer_events == PointerEvents::Auto;
            return self.each_boxes(id).for_each(|boxes| {
                canvas.add_probe(probe.clone(), is_solid.then(|| boxes.border.into()))
            });
        }
        for boxes in self.each_boxes(id).filter(|_| self.is_painted(id)) {
            shadow::outer(&own.style, &boxes, &mut canvas.picture);
            self.background(id, &boxes, &mut canvas.picture);
            shadow::inner(&own.style, &boxes, &mut canvas.picture);
            border::border(self.view, &own.style, &boxes, &mut canvas.picture);
        }
    }

    fn outline(&self, id: BoxId, canvas: &mut Canvas) {
        let style = &self.tree[id].style;
        if self.tree[id].key.is_some() && style.outline.style.is_drawn() && self.is_painted(id) {
            self.each_boxes(id)
                .for_each(|boxes| border::outline(style, &boxes.border, &mut canvas.picture));
        }
    }

    /// What a box's content is clipped to.
    fn overflow_clip(&self, id: BoxId) -> Option<RoundedBox> {
        const UNCLIPPED: f64 = 1e7;
        let own = &self.tree[id];
        match own
            .overflow()
            .map(|overflow| overflow != Overflow::Visible || own.containment().paint)
        {
            [false, false] => None,
            [true, true] if own.captions != Insets::ZERO => Some(self.local(own.rect).into()),
            [true, true] => Some(self.whole_boxes(id).padding),
            [across, _] => Some(
                self.whole_boxes(id)
                    .padding
                    .rect()
                    .inflate(
                        if across { 0.0 } else { UNCLIPPED },
                        if across { UNCLIPPED } else { 0.0 },
                    )
                    .into(),
            ),
        }
    }

    fn replaced(&self, id: BoxId, replaced: &Replaced, canvas: &mut Canvas) {
        let (own, content) = (&self.tree[id], self.whole_boxes(id).content);
        let (area, style, mut inner) = (content.rect(), &*own.style, Canvas::default());
        let mut shifted = |content: Option<Canvas>| {
            inner.add_group(
                content.unwrap_or_default(),
                Affine::translate(area.origin().to_vec2()),
                Effects::default(),
            )
        };
        match replaced {
            Replaced::Svg(node, _) => {
                shifted(Some(crate::svg::paint(
                    self.view,
                    *node,
                    own.content_box().size(),
                    self.purpose == Purpose::Probe,
                )));
                if style.flow.overflow_x == Overflow::Visible && own.parent != Some(Tree::VIEWPORT)
                {
                    return canvas.add_group(inner, Affine::IDENTITY, Effects::default());
                }
            }
            _ if !self.is_painted(id) => {}
            Replaced::Frame(parsed) => shifted(self.view.inside(parsed, area.size(), |view| {
                paint(
                    view,
                    &Tree::new(view, NodeId::DOCUMENT, area.size()),
                    Purpose::Inner,
                )
            })),
            Replaced::Image(image) => {
                let natural = image.natural_size();
                let (contained, unscaled) = (
                    natural.fitted(area.size(), false),
                    natural.concrete(None, None, area.size()),
                );
                let size = match style.flow.object_fit {
                    ObjectFit::Fill => area.size(),
                    ObjectFit::Cover => natural.fitted(area.size(), true),
                    ObjectFit::None => unscaled,
                    ObjectFit::ScaleDown if unscaled.width < contained.width => unscaled,
                    ObjectFit::Contain | ObjectFit::ScaleDown => contained,
                };
                let corner = style.flow.object_position.resolve(Rect::new(
                    area.x0,
                    area.y0,
                    area.x1 - size.width,
                    area.y1 - size.height,
                ));
                draw_image(
                    self.view,
                    image,
                    snap_rect(Rect::from_origin_size(corner, size), self.scale()),
                    style,
                    &mut inner.picture,
                );
            }
            Replaced::Control(control, _) => control::paint(*control, area, &mut inner.picture),
            Replaced::Empty(_) => {}
        }
        canvas.add_clipped(inner, content);
    }
}
