//! SVG elements that others refer to: clip paths, masks and motion paths.

use kurbo::{Affine, BezPath, Rect, Size};
use multiplane_css::Location;
use multiplane_css::values::{GeometryBox, MaskType, Url};
use multiplane_raster::{Effects, Picture};

use super::{Mode, Scope, attributes, geometry};
use crate::WarningKind;
use crate::dom::NodeId;
use crate::frame::View;
use crate::paint::{self, Canvas, Geometry};
use crate::resource::{percent_decode, split_fragment};

/// The element of this document that a URL names.
pub(super) fn find(view: View<'_>, reference: &str, location: &Location) -> Option<NodeId> {
    let (file, fragment) = split_fragment(reference.trim());
    let found = fragment.filter(|_| file.is_empty()).and_then(|id| {
        view.document
            .element_by_id(&String::from_utf8_lossy(&percent_decode(id)))
    });
    match found {
        None if file.is_empty() => view.loader.warn(WarningKind::Invalid, location, format!("no element is `{}`", reference.escape_debug())),
        None => view.loader.warn(WarningKind::Unsupported, location, "a reference to an element in another file is not supported and was ignored (see docs/support.md)"),
        Some(_) => {}
    }
    found
}

pub(super) fn find_named(view: View<'_>, url: &Url, name: &str) -> Option<NodeId> {
    find(view, &url.text, &url.location).filter(|&node| view.document.svg_name(node) == Some(name))
}

/// The map from a unit square to a bounding box.
pub(super) fn unit_map(bounds: Rect) -> Affine {
    Affine::new([
        bounds.width(),
        0.0,
        0.0,
        bounds.height(),
        bounds.x0,
        bounds.y0,
    ])
}

impl Scope<'_> {
    /// The element that an `href` names.
    pub(super) fn linked(&self, node: NodeId) -> Option<NodeId> {
        find(
            self.view,
            self.view.document.element(node)?.href()?,
            &self.view.location(node),
        )
    }

    /// The rectangle of `x`, `y`, `width` and `height`, as fractions of `bounds` if it is given.
    pub(super) fn region<'t>(
        &self,
        attribute: impl Fn(&str) -> Option<&'t str>,
        defaults: [&'t str; 4],
        bounds: Option<Rect>,
    ) -> Rect {
        let whole = if bounds.is_some() {
            Size::new(1.0, 1.0)
        } else {
            self.viewport
        };
        let sides = [
            ("x", whole.width),
            ("y", whole.height),
            ("width", whole.width),
            ("height", whole.height),
        ];
        let [x, y, width, height] = std::array::from_fn(|index| {
            attributes::length(
                attribute(sides[index].0).unwrap_or(defaults[index]),
                sides[index].1,
                16.0,
            )
            .unwrap_or(0.0)
        });
        let rect = Rect::new(x, y, x + width.max(0.0), y + height.max(0.0));
        bounds.map_or(rect, |bounds| unit_map(bounds).transform_rect_bbox(rect))
    }
}

/// A scope for the content of a clip path or a mask, and the bounding box of what it applies to in its user space.
fn enter<'a>(view: View<'a>, geometry: &Geometry<'_>) -> (Scope<'a>, Rect, Affine) {
    let origin = geometry.user_space.origin().to_vec2();
    // A CSS box has its border box for a bounding box.
    let kind = if geometry.is_svg {
        GeometryBox::FillBox
    } else {
        GeometryBox::BorderBox
    };
    (
        Scope::new(view, geometry.user_space.size(), geometry.nesting + 1),
        (geometry.reference)(kind).rect() - origin,
        Affine::translate(origin),
    )
}

/// The inside of a `<clipPath>`, as a mask.
pub(crate) fn clip_path(view: View<'_>, url: &Url, geometry: &Geometry<'_>) -> Option<Picture> {
    let node = find_named(view, url, "clipPath")?;
    let (scope, bounds, place) = enter(view, geometry);
    let (style, scope) = (
        scope.style(node)?,
        Scope {
            mode: Mode::Clip,
            ..scope
        },
    );
    let units = if scope.attribute(node, "clipPathUnits") == Some("objectBoundingBox") {
        unit_map(bounds)
    } else {
        Affine::IDENTITY
    };
    let (mut inside, mut canvas) = (Canvas::default(), Canvas::default());
    inside.add_group(
        scope.children(node),
        place * scope.flat_matrix(&style, bounds) * units,
        Effects::default(),
    );
    let mut own = Effects::default();
    own.mask = paint::effects(
        view,
        &style,
        &Geometry {
            nesting: geometry.nesting + 1,
            ..*geometry
        },
    )
    .mask;
    canvas.add_group(inside, Affine::IDENTITY, own);
    Some(canvas.into_picture())
}

/// The content of a `<mask>`, and how it asks to be read.
pub(crate) fn mask(
    view: View<'_>,
    url: &Url,
    geometry: &Geometry<'_>,
) -> Option<(Picture, MaskType)> {
    let node = find_named(view, url, "mask")?;
    let (scope, bounds, place) = enter(view, geometry);
    let region = scope.region(
        |name| view.document.attribute(node, name),
        ["-10%", "-10%", "120%", "120%"],
        (scope.attribute(node, "maskUnits") != Some("userSpaceOnUse")).then_some(bounds),
    );
    let units = if scope.attribute(node, "maskContentUnits") == Some("objectBoundingBox") {
        unit_map(bounds)
    } else {
        Affine::IDENTITY
    };
    let (kind, mut inside, mut canvas) = (
        scope.style(node)?.mask.mask_type,
        Canvas::default(),
        Canvas::default(),
    );
    inside.add_group(scope.children(node), units, Effects::default());
    canvas.add_group(inside, place, Effects::clipped(region));
    Some((canvas.into_picture(), kind))
}

/// The outline of the shape that `offset-path` names.
pub(crate) fn referenced_path(view: View<'_>, url: &Url, viewport: Size) -> Option<BezPath> {
    let node = find(view, &url.text, &url.location)?;
    Scope::new(view, viewport, 0)
        .shape(node, view.styles.of(node)?)
        .map(|shape| geometry::outline(&shape))
}
