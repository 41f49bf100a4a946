//! Lays out each kind of SVG element.

use kurbo::{Affine, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::{TransformStyle, Visibility};
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::is_2d;
use svgtypes::{Align, AspectRatio};

use super::stroke_box::stroke_box;
use super::viewport::{fit, overflow_clip};
use super::{Content, Drawing, Node, ReferenceBoxes, Scope, Shape, geometry};
use crate::boxes::svg::{self as resolved, Element, ElementKind, Paints, ViewBox};
use crate::boxes::{BoxTree, Kind};
use crate::image::Image;
use crate::layout::lay_out_nested;
use crate::layout::replaced::DEFAULT_OBJECT_SIZE;
use crate::transform::{
    finite_or_singular, group_effect, has_transform, perspective_matrix, to_affine, to_matrix,
};

/// Elements that have been laid out, and their bounding box in their parent's user space.
#[derive(Default)]
pub(super) struct Children {
    pub nodes: Vec<Node>,
    bounds: Option<Rect>,
}

/// What an element shows, and its bounding box in its own user space if it has one.
pub(super) struct Inside {
    pub content: Content,
    pub bounds: Option<Rect>,
}

impl Inside {
    const NOTHING: Self = Self {
        content: Content::Nothing,
        bounds: None,
    };
}

/// Puts a parent's perspective into its children's matrices. It changes nothing for a child that
/// stays in the plane, which can then stay in its parent's picture.
pub(super) fn apply_perspective(children: &mut [Node], perspective: &DMat4) {
    for child in children {
        if child.preserves_3d || !is_2d(&child.matrix) {
            child.matrix = finite_or_singular(*perspective * child.matrix);
        }
    }
}

impl Content {
    fn children_mut(&mut self) -> &mut [Node] {
        match self {
            Self::Group(children) => children,
            Self::Viewport { drawing, .. } => &mut drawing.children,
            Self::Use { copy, .. } => std::slice::from_mut(copy),
            _ => &mut [],
        }
    }
}

impl Scope<'_> {
    pub(super) fn children(&self, elements: &[Element]) -> Children {
        let mut children = Children::default();
        children.nodes.reserve_exact(elements.len());
        for element in elements {
            if self.admits(element.line, 1) {
                self.add_element(element, &mut children);
            }
        }
        children
    }

    fn add_element(&self, element: &Element, siblings: &mut Children) {
        let style = &*element.style;
        let Inside {
            mut content,
            bounds,
        } = self.inside(element);
        let mut boxes = ReferenceBoxes {
            object: bounds.unwrap_or_default(),
            stroke: stroke_box(style, &content, bounds),
            viewport: self.viewport,
        };

        if style.transform.perspective.is_some() {
            let perspective = perspective_matrix(style, boxes.of_transform(style));
            apply_perspective(content.children_mut(), &perspective);
        }

        let motion_path = geometry::motion_path(&element.references, self.viewport, self.context);
        let mut matrix = boxes.matrix(style, motion_path.as_ref());
        if let Some(motion) = &element.motion {
            matrix = finite_or_singular(to_matrix(**motion) * matrix);
        }
        if let Some(bounds) = bounds {
            let placed = to_affine(&matrix).transform_rect_bbox(bounds);
            if placed.is_finite() {
                siblings.bounds = Some(siblings.bounds.unwrap_or(placed).union(placed));
            }
        }

        // The `x` and `y` of a `<use>` end its transform, so they move its clip path, mask and filter.
        if let Content::Use { shift, .. } = &mut content
            && group_effect(style).is_some()
        {
            matrix *= to_matrix(*shift);
            boxes.object = boxes.object - shift.translation();
            boxes.stroke = boxes.stroke.map(|stroke| stroke - shift.translation());
            *shift = Affine::IDENTITY;
        }

        let asks_for_3d = style.transform.style == TransformStyle::Preserve3d;
        siblings.nodes.push(Node {
            element: element.node,
            style: element.style.clone(),
            references: element.references.clone(),
            matrix,
            preserves_3d: asks_for_3d && group_effect(style).is_none(),
            boxes,
            masking: self.masking(&element.references, boxes.object),
            content,
        });
    }

    fn inside(&self, element: &Element) -> Inside {
        let style = &*element.style;
        let mut scope = Self {
            nesting: self.nesting.of_children(),
            user: None,
            ..*self
        };

        // The transform waits for the bounding box, but its scale does not depend on that.
        if has_transform(style) && !matches!(element.kind, ElementKind::Shape(_)) {
            let boxes = ReferenceBoxes {
                object: Rect::ZERO,
                stroke: None,
                viewport: self.viewport,
            };
            scope.magnify(to_affine(&boxes.matrix(style, None)));
        }

        match &element.kind {
            ElementKind::Group(children) => {
                let Children { nodes, bounds } = scope.children(children);
                let content = Content::Group(nodes);
                Inside { content, bounds }
            }
            ElementKind::Viewport { view_box, children } => {
                scope.nested_viewport(style, self.user, *view_box, children)
            }
            ElementKind::Use {
                copy: Some(copy),
                paints,
            } => scope.copy(style, *paints, copy),
            ElementKind::Shape(shape) => scope.shape(style, shape),
            ElementKind::Image(Some(image), aspect) => scope.image(style, image, *aspect),
            ElementKind::Text(text) => scope.text(text),
            ElementKind::ForeignObject(boxes) => scope.foreign_object(element, boxes),
            ElementKind::Use { copy: None, .. } | ElementKind::Image(None, _) => Inside::NOTHING,
        }
    }

    fn nested_viewport(
        mut self,
        style: &Style,
        user: Option<&Style>,
        view_box: Option<ViewBox>,
        children: &[Element],
    ) -> Inside {
        // The size that a `<use>` gives overrides the element's own.
        let mut rect = geometry::rect(style, self.viewport, self.viewport);
        if let Some(user) = user {
            rect = rect.with_size(geometry::rect(user, self.viewport, rect.size()).size());
        }

        let transform = self.enter_viewport(view_box, rect);
        let Children { nodes, bounds } = self.children(children);
        let drawing = Drawing {
            transform,
            children: nodes,
        };
        let clip = overflow_clip(style, rect);
        Inside {
            content: Content::Viewport { drawing, clip },
            bounds: bounds.map(|bounds| transform.transform_rect_bbox(bounds)),
        }
    }

    fn copy(&self, style: &Style, paints: Paints, copy: &Element) -> Inside {
        let element = self.context_element(paints);
        let scope = Scope {
            user: Some(style),
            context_element: Some(&element),
            nesting: self.nesting.of_copy(),
            ..*self
        };
        let Children { mut nodes, bounds } = scope.children(std::slice::from_ref(copy));
        let Some(copy) = nodes.pop() else {
            return Inside::NOTHING;
        };

        let corner = geometry::rect(style, self.viewport, Size::ZERO).origin();
        let shift = Affine::translate(corner.to_vec2());
        let copy = Box::new(copy);
        let context_paints = self.context_paints(&element, bounds.unwrap_or_default());
        Inside {
            content: Content::Use {
                shift,
                copy,
                context_paints,
            },
            bounds: bounds.map(|bounds| shift.transform_rect_bbox(bounds)),
        }
    }

    fn shape(&self, style: &Style, shape: &resolved::Shape) -> Inside {
        let rule = self.fill_rule(style);
        let Some(outline) = geometry::shape(&shape.geometry, style, self.viewport, rule) else {
            return Inside::NOTHING;
        };

        // A hidden shape is still measured, which references can ask for without end.
        let is_visible = style.inherited.visibility == Visibility::Visible;
        let segments = match &outline {
            multiplane_raster::Shape::Path(path, _) => path.elements().len(),
            _ => 1,
        };
        let is_counted = is_visible || self.nesting.is_referenced();
        if is_counted && !self.context.allowance.path_segments.spend(segments) {
            return Inside::NOTHING;
        }

        let bounds = outline.bounds();
        let mut parts = Vec::new();
        if is_visible {
            parts = self.parts(&outline, bounds, style, &shape.painting);
        }
        Inside {
            content: Content::Shape(Box::new(Shape { outline, parts })),
            bounds: Some(bounds),
        }
    }

    fn image(&self, style: &Style, image: &Image, aspect: AspectRatio) -> Inside {
        let natural = image.natural_size();
        let width = geometry::side(&style.size.width, self.viewport.width);
        let height = geometry::side(&style.size.height, self.viewport.height);
        let size = natural.concrete(width, height, DEFAULT_OBJECT_SIZE);
        let viewport = geometry::rect(style, self.viewport, size);

        let unscaled = natural.concrete(None, None, size).to_rect();
        let placement = fit(aspect, unscaled, viewport);

        // Laid out at its final size, a drawing would keep its own ratio there.
        let mut rect = placement.transform_rect_bbox(unscaled);
        let mut stretch = Affine::IDENTITY;
        if aspect.align == Align::None && matches!(image, Image::Svg(_)) {
            rect = unscaled;
            stretch = placement;
        }

        let content = if style.inherited.visibility == Visibility::Visible {
            Content::Image {
                image: image.clone(),
                rect,
                stretch,
                clip: overflow_clip(style, viewport),
            }
        } else {
            Content::Nothing
        };
        Inside {
            content,
            bounds: Some(viewport),
        }
    }

    fn foreign_object(&self, element: &Element, boxes: &BoxTree) -> Inside {
        if !self.admits(element.line, boxes.boxes.len()) {
            return Inside::NOTHING;
        }
        if self.nesting.is_in_definition() {
            let bytes = text_bytes(boxes);
            if !self.context.allowance.content.spend(bytes) {
                return Inside::NOTHING;
            }
        }

        let rect = geometry::rect(&element.style, self.viewport, Size::ZERO);
        let tree = lay_out_nested(boxes.clone(), rect.size(), self.nesting, self.context);
        let content = Content::ForeignObject {
            tree: Box::new(tree),
            rect,
            clip: overflow_clip(&element.style, rect),
        };
        Inside {
            content,
            bounds: Some(rect),
        }
    }
}

fn text_bytes(tree: &BoxTree) -> usize {
    let mut bytes = 0;
    for own in &tree.boxes {
        if let Kind::Text(text) = &own.kind {
            bytes += text.len();
        }
    }
    bytes
}
