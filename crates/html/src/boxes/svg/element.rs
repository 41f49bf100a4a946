//! Resolves the SVG elements that are rendered.

use std::sync::Arc;

use kurbo::{BezPath, PathEl};
use multiplane_css::Style;
use multiplane_css::values::{
    self as css, DecorationLine, Display, PathCommands, PathData, Visibility,
};

use super::attributes::aspect_ratio;
use super::links::{File, Target};
use super::{
    Element, ElementKind, Geometry, Length, LengthPoint, Markers, Nesting, Paint, Painting, Paints,
    Shape, Svg, has_empty_view_box, view,
};
use crate::boxes::Resolver;
use crate::boxes::references::Decoration;
use crate::dom::NodeId;
use crate::resource::Url;
use crate::style::{CopyRoot, Key, used_color};
use crate::warning::WarningKind;

/// What an element takes from those around it.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope<'s> {
    /// In a copy, the parent's style, which is not the one that the document gave it.
    pub copy_parent: Option<&'s Style>,
    /// The innermost copy that the element is part of.
    pub instance: Option<&'s Instance<'s>>,
    /// Whether the element is the one that a `<use>` names.
    pub is_use_target: bool,
    /// Whether only geometry counts, as in a `<clipPath>`.
    pub is_clip: bool,
    /// The style of the nearest element around it that has a `text-decoration`.
    pub decorator: Option<&'s Style>,
    pub nesting: Nesting,
}

/// One expansion of a `<use>`.
pub(super) struct Instance<'s> {
    user: Target,
    root: CopyRoot,
    /// That of the `<use>`.
    origin: Origin,
    outer: Option<&'s Instance<'s>>,
}

/// What inspection and warnings know an element by.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    node: NodeId,
    pub line: u32,
}

impl<'s> Scope<'s> {
    /// The scope for the children of an element with this style.
    pub(super) fn inside(mut self, style: &'s Style) -> Self {
        if style.decoration.line != DecorationLine::default() {
            self.decorator = Some(style);
        }
        Self {
            copy_parent: self.copy_parent.and(Some(style)),
            is_use_target: false,
            nesting: self.nesting.of_children(),
            ..self
        }
    }

    fn renders(self, name: &str) -> bool {
        match name {
            "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon" | "path" => true,
            "text" | "use" => true,
            "g" | "a" | "switch" | "svg" | "image" | "foreignObject" => !self.is_clip,
            "symbol" => self.is_use_target && !self.is_clip,
            _ => false,
        }
    }

    /// Whether the fill and the stroke of an element with this style are drawn.
    pub(super) fn paints(self, style: &Style) -> bool {
        !self.is_clip && style.inherited.visibility == Visibility::Visible
    }
}

impl<'a> Resolver<'a> {
    pub(in crate::boxes) fn outermost_svg(
        &mut self,
        node: NodeId,
        style: &Arc<Style>,
        nesting: Nesting,
    ) -> Svg {
        let scope = Scope {
            nesting,
            ..Scope::default()
        };
        let mut children = Vec::new();
        if self.passes_conditions(node) && !has_empty_view_box(self.document, node) {
            children = self.svg_children(node, scope);
        }
        Svg {
            style: style.clone(),
            view_box: self.view_box(node),
            view_transform: view::transform(self.document, node),
            children,
        }
    }

    pub(super) fn svg_children(&mut self, node: NodeId, scope: Scope<'_>) -> Vec<Element> {
        let mut children = Vec::new();
        for child in self.document.child_elements(node) {
            children.extend(self.svg_element(child, scope));
        }
        children
    }

    /// The style that the document gives an SVG element. All are read through here, so that an
    /// animation of any is noticed.
    pub(super) fn svg_style(&mut self, node: NodeId) -> Option<&'a Arc<Style>> {
        self.svg.is_animated |= self.styles.animated(Key::element(node)).is_some();
        self.styles.of(node)
    }

    /// An element's style in this scope, unless it is not displayed, or is past a limit.
    pub(super) fn displayed_style(&mut self, node: NodeId, scope: Scope<'_>) -> Option<Arc<Style>> {
        if !scope.nesting.is_within(self.allowance.limits)
            || (scope.nesting.is_referenced() && !self.allowance.copies.spend(1))
        {
            self.warn(WarningKind::MissingResource, node, Nesting::WARNING);
            return None;
        }

        let style = match (scope.instance, scope.copy_parent) {
            (Some(instance), Some(parent)) => {
                let meter = &self.allowance.meter;
                let computed = self.styles.of_copy(node, instance.root, parent, meter)?;
                self.svg.has_animated_copies |= computed.animated.is_some();
                computed.style
            }
            _ => self.svg_style(node)?.clone(),
        };

        // Only these can give way to their children (CSS Display 3, Appendix B).
        let can_be_unboxed = matches!(
            self.document.svg_name(node),
            Some("g" | "svg" | "use" | "tspan")
        );
        match style.flow.display {
            Display::Contents if can_be_unboxed => Some(Arc::new(style.inherit())),
            Display::Contents | Display::None => None,
            _ => Some(style),
        }
    }

    pub(super) fn passes_conditions(&self, node: NodeId) -> bool {
        matches!(self.document.element(node), Some(element) if element.passes_conditions())
    }

    pub(super) fn origin(&self, node: NodeId, scope: Scope<'_>) -> Origin {
        let line = self.parsed.line_of(node);
        match (self.here(node).file, scope.instance) {
            (File::Home, _) => Origin { node, line },
            (File::Linked(_), Some(instance)) => instance.origin,
            (File::Linked(_), None) => Origin {
                node: NodeId::DOCUMENT,
                line,
            },
        }
    }

    pub(super) fn svg_element(&mut self, node: NodeId, scope: Scope<'_>) -> Option<Element> {
        let document = self.document;
        let name = document.svg_name(node)?;
        if !scope.renders(name) || !self.passes_conditions(node) {
            return None;
        }
        let style = self.displayed_style(node, scope)?;
        let inside = scope.inside(&style);

        let kind = match name {
            "g" | "a" => ElementKind::Group(self.svg_children(node, inside)),
            "switch" => ElementKind::Group(Vec::from_iter(self.switch(node, inside))),
            "svg" | "symbol" if has_empty_view_box(document, node) => return None,
            "svg" | "symbol" => ElementKind::Viewport {
                view_box: self.view_box(node),
                children: self.svg_children(node, inside),
            },
            "use" => ElementKind::Use {
                copy: self.copy(node, &style, inside).map(Box::new),
                paints: self.paints(&style, scope),
            },
            "image" => self.svg_image(node),
            "text" => ElementKind::Text(Box::new(self.svg_text(node, &style, scope))),
            "foreignObject" => self.foreign_object(node, inside.nesting)?,
            _ => ElementKind::Shape(self.shape(node, &style, scope)?),
        };
        let origin = self.origin(node, scope);
        Some(Element {
            node: origin.node,
            line: origin.line,
            motion: self.motion(node),
            references: self.references(&style, Decoration::NotDrawn),
            style,
            kind,
        })
    }

    /// The first child that could be rendered, and whose conditions hold.
    fn switch(&mut self, node: NodeId, scope: Scope<'_>) -> Option<Element> {
        let document = self.document;
        let is_candidate = |&child: &NodeId| {
            scope.renders(document.svg_name(child).unwrap_or("")) && self.passes_conditions(child)
        };
        let chosen = document.child_elements(node).find(is_candidate)?;
        self.svg_element(chosen, scope)
    }

    /// What a `<use>` with this style copies.
    fn copy(&mut self, node: NodeId, style: &Style, scope: Scope<'_>) -> Option<Element> {
        let href = self.href(node)?;
        let location = self.parsed.location_of(node);
        if !href.trim_start().starts_with('#')
            && matches!(self.loader.resolve(href, &location.source), Url::Data(_))
        {
            let message = "a `<use>` cannot name a data: URL, and was ignored";
            self.warn(WarningKind::Invalid, node, message);
            return None;
        }

        let target = self.find(href, &location)?;
        let user = self.here(node);
        let instance = Instance {
            user,
            root: CopyRoot {
                node: target.node,
                is_target: target.file != user.file,
            },
            origin: self.origin(node, scope),
            outer: scope.instance,
        };

        // A copy that would hold itself is not drawn.
        let document = self.document_of(target.file);
        for Instance { user, .. } in std::iter::successors(Some(&instance), |inner| inner.outer) {
            if user.file == target.file && document.contains(target.node, user.node) {
                return None;
            }
        }

        let scope = Scope {
            copy_parent: Some(style),
            instance: Some(&instance),
            is_use_target: true,
            nesting: scope.nesting.of_copy(),
            ..scope
        };
        self.in_file(target.file, |this| this.svg_element(target.node, scope))
    }

    fn svg_image(&self, node: NodeId) -> ElementKind {
        let load = || {
            let href = self.href(node)?;
            let location = self.parsed.location_of(node);
            let orientation = self.styles.of(node)?.inherited.image_orientation;
            self.assets.image(href, orientation, &location, self.loader)
        };
        let aspect = aspect_ratio(self.attribute(node, "preserveAspectRatio"));
        ElementKind::Image(load(), aspect)
    }

    fn foreign_object(&mut self, node: NodeId, nesting: Nesting) -> Option<ElementKind> {
        let nodes = self.document.descendants(node).count();
        if nesting.is_referenced() && !self.allowance.copies.spend(nodes as u64) {
            self.warn(WarningKind::MissingResource, node, Nesting::WARNING);
            return None;
        }
        let tree = self.box_tree(node, nesting);
        self.svg.is_animated |= tree.boxes.iter().any(|own| own.animated.is_some());
        Some(ElementKind::ForeignObject(Box::new(tree)))
    }

    fn shape(&mut self, node: NodeId, style: &Style, scope: Scope<'_>) -> Option<Shape> {
        let geometry = self.geometry(node, style)?;

        let mut markers = Markers::default();
        if scope.paints(style) && matches!(geometry, Geometry::Line(_) | Geometry::Path(_)) {
            let mut marker =
                |url: &Option<css::Url>| self.definition_named(url.as_ref()?, "marker");
            markers.start = marker(&style.painting.marker_start);
            markers.mid = marker(&style.painting.marker_mid);
            markers.end = marker(&style.painting.marker_end);
        }

        let mut skeleton = None;
        if !markers.is_empty() && self.document.svg_name(node) == Some("path") {
            skeleton = self.skeleton(node, style);
        }

        let painting = Painting {
            paints: self.paints(style, scope),
            markers,
            skeleton,
            path_length: self.path_length(node),
        };
        Some(Shape { geometry, painting })
    }

    fn skeleton(&self, node: NodeId, style: &Style) -> Option<Box<[PathEl]>> {
        let content = &self.allowance.content;
        let skeleton = match (&style.svg.d, self.attribute(node, "d")) {
            _ if content.is_exceeded() => return None,
            (Some(data), _) => {
                content.spend(data.outline.elements().len());
                data.commands.to_skeleton()
            }
            (None, data) => {
                content.spend(data?.len());
                PathCommands::parse_until_error(data?).to_skeleton()
            }
        };
        Some(skeleton.into())
    }

    /// What kind of shape an element is, if it is one.
    pub(super) fn geometry(&self, node: NodeId, style: &Style) -> Option<Geometry> {
        let document = self.document;
        let name = document.svg_name(node)?;
        let coordinate = |name| self.length(node, name, style).unwrap_or(Length::ZERO);
        let point = |x, y| LengthPoint {
            x: coordinate(x),
            y: coordinate(y),
        };
        let parse_path = || match name {
            "path" => {
                let PathData(path) = PathData::parse_until_error(document.attribute(node, "d")?);
                Some(path)
            }
            _ => polyline(self.attribute(node, "points")?, name == "polygon"),
        };

        Some(match (name, &style.svg.d) {
            ("rect", _) => Geometry::Rect,
            ("circle", _) => Geometry::Circle,
            ("ellipse", _) => Geometry::Ellipse,
            ("line", _) => Geometry::Line(Box::new([point("x1", "y1"), point("x2", "y2")])),
            ("path", Some(data)) => Geometry::Path(Some(data.outline.clone())),
            ("polyline" | "polygon", _)
                if self.styles.animated_attribute(node, "points").is_some() =>
            {
                Geometry::Path(parse_path())
            }
            ("path" | "polyline" | "polygon", _) => {
                Geometry::Path(self.assets.path(self.parsed, node, parse_path))
            }
            _ => return None,
        })
    }

    pub(super) fn paints(&mut self, style: &Style, scope: Scope<'_>) -> Paints {
        if !scope.paints(style) {
            return Paints::default();
        }
        Paints {
            fill: self.paint(&style.painting.fill, style),
            stroke: self.paint(&style.painting.stroke, style),
        }
    }

    fn paint(&mut self, paint: &css::Paint, style: &Style) -> Paint {
        match paint {
            css::Paint::None => Paint::None,
            css::Paint::Color(own) => Paint::Color(used_color(own, style)),
            css::Paint::Server(url, fallback) => {
                let fallback = fallback.as_ref().map(|own| used_color(own, style));
                Paint::Server(self.definition(url), fallback)
            }
            css::Paint::ContextFill => Paint::ContextFill,
            css::Paint::ContextStroke => Paint::ContextStroke,
        }
    }
}

fn polyline(points: &str, is_closed: bool) -> Option<Arc<BezPath>> {
    let mut points = svgtypes::PointsParser::from(points);
    let mut path = BezPath::new();
    path.move_to(points.next()?);
    for point in points {
        path.line_to(point);
    }
    if is_closed {
        path.close_path();
    }
    Some(Arc::new(path))
}
