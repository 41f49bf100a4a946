//! Paints: colours, gradients and patterns.

use kurbo::{Affine, Point, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::Paint;
use multiplane_raster::{
    Brush, Color, Effects, Extend, Gradient, GradientKind, Pattern, Picture, Shape,
};

use super::reference::{self, unit_map};
use super::{Scope, attributes};
use crate::dom::NodeId;
use crate::paint::{Canvas, color};

pub(super) fn faded(color: Color, opacity: f32) -> Color {
    color.with_alpha(color.0[3] * opacity)
}

/// A paint server, and those that it takes what it lacks from.
struct Server<'a> {
    scope: Scope<'a>,
    chain: Vec<NodeId>,
    /// The bounding box of what is painted.
    bounds: Rect,
}

impl Scope<'_> {
    pub(super) fn fill(
        &self,
        shape: impl FnOnce() -> Shape,
        paint: &Paint,
        opacity: f32,
        bounds: Rect,
        style: &Style,
        canvas: &mut Canvas,
    ) {
        let (url, fallback) = match (paint, self.user) {
            (Paint::Color(own), _) => {
                return canvas
                    .picture
                    .fill(shape(), faded(color(*own, style), opacity));
            }
            (Paint::ContextFill, Some(user)) => {
                return Scope {
                    user: None,
                    ..*self
                }
                .fill(shape, &user.painting.fill, opacity, bounds, user, canvas);
            }
            (Paint::ContextStroke, Some(user)) => {
                return Scope {
                    user: None,
                    ..*self
                }
                .fill(shape, &user.painting.stroke, opacity, bounds, user, canvas);
            }
            (Paint::Server(url, fallback), _) => (url, fallback),
            _ => return,
        };
        let limits = &self.view.loader.options.limits;
        let chain = std::iter::successors(
            reference::find(self.view, &url.text, &url.location),
            |&node| self.linked(node),
        )
        .take(limits.reference_depth.min(limits.allowed_depth()))
        .collect();
        let server = Server {
            scope: Scope::new(self.view, self.viewport, self.nesting + 1),
            chain,
            bounds,
        };
        let Some(brush) = server
            .brush()
            .or_else(|| fallback.map(|own| color(own, style).into()))
        else {
            return;
        };
        let mut effects = Effects::default();
        effects.opacity = opacity;
        if opacity < 1.0 {
            canvas
                .picture
                .group(Picture::filled(shape(), brush), Affine::IDENTITY, effects)
        } else {
            canvas.picture.fill(shape(), brush)
        }
    }
}

impl Server<'_> {
    fn attribute(&self, name: &str) -> Option<&str> {
        self.chain
            .iter()
            .find_map(|&node| self.scope.attribute(node, name))
    }

    fn transform(&self) -> Affine {
        let mut styles = self
            .chain
            .iter()
            .filter_map(|&node| self.scope.view.styles.of(node));
        styles
            .find(|style| crate::transform::has_transform(style))
            .map_or(Affine::IDENTITY, |style| {
                self.scope.flat_matrix(style, self.bounds)
            })
    }

    /// The bounding box, if the units that this attribute names are fractions of it.
    fn unit_box(&self, name: &str, by_default: bool) -> Option<Rect> {
        self.attribute(name)
            .map_or(by_default, |units| units == "objectBoundingBox")
            .then_some(self.bounds)
    }

    fn brush(&self) -> Option<Brush> {
        match self.scope.view.document.svg_name(*self.chain.first()?)? {
            "pattern" => self.pattern(),
            name @ ("linearGradient" | "radialGradient") => self.gradient(name == "linearGradient"),
            _ => None,
        }
    }

    fn stops(&self, node: NodeId) -> Vec<(f64, Color)> {
        let view = self.scope.view;
        let stop = |node| {
            let (style, offset) = (
                view.styles.of(node)?,
                self.scope
                    .attribute(node, "offset")
                    .and_then(|text| attributes::length(text, 1.0, 0.0)),
            );
            Some((
                offset.unwrap_or(0.0).clamp(0.0, 1.0),
                faded(color(style.svg.stop_color, style), style.svg.stop_opacity),
            ))
        };
        view.document
            .child_elements(node)
            .filter(|&child| view.document.svg_name(child) == Some("stop"))
            .filter_map(stop)
            .collect()
    }

    fn gradient(&self, is_linear: bool) -> Option<Brush> {
        let Some(mut stops) = self
            .chain
            .iter()
            .map(|&node| self.stops(node))
            .find(|stops| !stops.is_empty())
        else {
            return Some(Color::TRANSPARENT.into());
        };
        let (first, last) = (stops[0].1, stops[stops.len() - 1].1);
        stops.insert(0, (0.0, first));
        stops.push((1.0, last));
        let unit_box = self.unit_box("gradientUnits", true);
        let (whole, diagonal) = if unit_box.is_some() {
            (Size::new(1.0, 1.0), 1.0)
        } else {
            (self.scope.viewport, self.scope.diagonal())
        };
        let length = |name, whole: f64| {
            self.attribute(name)
                .and_then(|text| attributes::length(text, whole, 16.0))
        };
        let point = |x, y, default: Point| {
            Point::new(
                length(x, whole.width).unwrap_or(default.x),
                length(y, whole.height).unwrap_or(default.y),
            )
        };
        let (kind, is_degenerate) = if is_linear {
            let (from, to) = (
                point("x1", "y1", Point::ZERO),
                point("x2", "y2", Point::new(whole.width, 0.0)),
            );
            (GradientKind::Linear(from, to), from == to)
        } else {
            let (center, radius) = (
                point("cx", "cy", whole.to_rect().center()),
                length("r", diagonal).unwrap_or(diagonal / 2.0),
            );
            (
                GradientKind::Radial(
                    (
                        point("fx", "fy", center),
                        length("fr", diagonal).unwrap_or(0.0),
                    ),
                    (center, radius),
                ),
                radius <= 0.0,
            )
        };
        let mut gradient = Gradient::new(kind, unpremultiplied(&stops));
        gradient.transform = unit_box.map_or(Affine::IDENTITY, unit_map) * self.transform();
        gradient.extend = match self.attribute("spreadMethod") {
            Some("repeat") => Extend::Repeat,
            Some("reflect") => Extend::Reflect,
            _ => Extend::Pad,
        };
        gradient.transform.determinant().is_normal().then(|| {
            if is_degenerate {
                last.into()
            } else {
                gradient.into()
            }
        })
    }

    fn pattern(&self) -> Option<Brush> {
        let document = self.scope.view.document;
        let cell = self.scope.region(
            |name| self.attribute(name),
            ["0"; 4],
            self.unit_box("patternUnits", true),
        );
        let holder = *self
            .chain
            .iter()
            .find(|&&node| document.child_elements(node).next().is_some())
            .filter(|_| cell.area() > 0.0)?;
        let fit = match (
            self.attribute("viewBox").and_then(attributes::view_box),
            self.unit_box("patternContentUnits", false),
        ) {
            (Some(view_box), _) => attributes::fit(
                self.attribute("preserveAspectRatio"),
                view_box,
                cell.size().to_rect(),
            ),
            (None, Some(bounds)) => unit_map(bounds.size().to_rect()),
            (None, None) => Affine::IDENTITY,
        };
        let mut content = Canvas::default();
        content.add_group(self.scope.children(holder), fit, Effects::default());
        let mut pattern = Pattern::new(content.into_picture(), cell.size().to_rect());
        pattern.transform = self.transform() * Affine::translate(cell.origin().to_vec2());
        Some(pattern.into())
    }
}

/// SVG blends colour and opacity apart, which a [`Gradient`] does not, so it is given more stops
/// wherever both change.
fn unpremultiplied(stops: &[(f64, Color)]) -> Vec<(f64, Color)> {
    /// Enough to stay within one level.
    const STEPS: u8 = 12;
    let mut all = Vec::from_iter(stops.first().copied());
    for &[(from, Color(start)), (to, Color(end))] in stops.array_windows() {
        if from < to && start[3] != end[3] && start[..3] != end[..3] {
            all.extend((1..STEPS).map(|step| {
                let share = f32::from(step) / f32::from(STEPS);
                let color = std::array::from_fn(|i| start[i] + (end[i] - start[i]) * share);
                (from + (to - from) * f64::from(share), Color(color))
            }));
        }
        all.push((to, Color(end)));
    }
    all
}
