//! What CSS Transforms makes of an element: its part in the rendering model, and its matrices.

use kurbo::{Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{
    BackfaceVisibility, BlendMode, ContentVisibility, Isolation, Position, TransformBox,
    TransformStyle,
};
use multiplane_geometry::glam::{DMat4, DVec3};
use multiplane_geometry::{Projection, about, perspective};

use crate::frame::View;
use crate::layout::{BoxId, LayoutBox, Tree};
use crate::motion::{self, Container};

/// A box's part in the rendering model (§4.1).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Role {
    pub is_transformed: bool,
    pub has_perspective: bool,
    /// Whether the used value of `transform-style` is `preserve-3d`.
    pub preserves_3d: bool,
    pub hides_backface: bool,
    pub is_stacking_context: bool,
    pub contains_fixed: bool,
    pub contains_absolute: bool,
}

impl Role {
    pub(crate) fn of(tree: &Tree, id: BoxId) -> Self {
        let own = &tree[id];
        if own.key.is_none() {
            return Self::default();
        }
        let (style, will_change, contain) =
            (&*own.style, own.style.will_change(), own.containment());
        let parent = tree.parent_element(id).map(|parent| &tree[parent]);
        let applies = own.is_transformable();
        let is_transformed = applies && (has_transform(style) || will_change.transform);
        let has_perspective = applies && style.transform.perspective.is_some();
        let asks_for_3d = applies && style.transform.style == TransformStyle::Preserve3d;
        let is_hidden =
            applies && style.transform.backface_visibility == BackfaceVisibility::Hidden;
        let hides_backface =
            is_hidden && (is_transformed || asks_for_3d || parent.is_some_and(preserves_3d));
        let is_3d = is_transformed || has_perspective || asks_for_3d || hides_backface;
        let is_filtered = !(style.effects.filter.is_empty()
            && style.effects.backdrop_filter.is_empty())
            || will_change.contains_fixed;
        let contains_fixed =
            is_3d || contain.layout || contain.paint || (is_filtered && parent.is_some());
        let is_positioned = style.flow.position != Position::Static;
        let takes_z_index = is_positioned
            || parent.is_some_and(|parent| parent.style.flow.display.is_flex_or_grid());
        let is_stacked = matches!(style.flow.position, Position::Fixed | Position::Sticky)
            || (takes_z_index && style.flow.z_index.is_some());
        Self {
            is_transformed,
            has_perspective,
            preserves_3d: preserves_3d(own),
            hides_backface,
            is_stacking_context: parent.is_none()
                || contains_fixed
                || is_stacked
                || will_change.stacking_context
                || group_effect(style).is_some(),
            contains_fixed,
            contains_absolute: contains_fixed || is_positioned || will_change.contains_absolute,
        }
    }
}

pub(crate) fn has_transform(style: &Style) -> bool {
    let own = &style.transform;
    !own.transform.is_none()
        || own.translate.is_some()
        || own.rotate.is_some()
        || own.scale.is_some()
        || style.offset.path.is_some()
}

fn preserves_3d(own: &LayoutBox) -> bool {
    own.is_transformable()
        && own.style.transform.style == TransformStyle::Preserve3d
        && flattening_cause(own).is_none()
}

/// The property that makes an element a group, if one does.
pub(crate) fn group_effect(style: &Style) -> Option<&'static str> {
    let (effects, mask) = (&style.effects, &style.mask);
    let causes = [
        ("opacity", effects.opacity < 1.0),
        ("filter", !effects.filter.is_empty()),
        ("backdrop-filter", !effects.backdrop_filter.is_empty()),
        ("clip-path", effects.clip_path.is_some()),
        ("isolation", effects.isolation == Isolation::Isolate),
        ("mask-image", mask.image.iter().any(Option::is_some)),
        ("mask-border-source", mask.border_source.is_some()),
        (
            "mix-blend-mode",
            effects.mix_blend_mode != BlendMode::Normal,
        ),
        ("will-change", effects.will_change.grouping),
        ("animation-name", style.will_change().grouping),
    ];
    causes
        .into_iter()
        .find(|cause| cause.1)
        .map(|cause| cause.0)
}

/// The property that forces a box's `transform-style` to `flat`, if one does (§7.1).
pub(crate) fn flattening_cause(own: &LayoutBox) -> Option<&'static str> {
    let causes = [
        ("overflow-x", own.overflow()[0].scrolls()),
        (
            "clip",
            own.style.effects.clip.is_some() && own.position().is_out_of_flow(),
        ),
        (
            "content-visibility",
            own.style.flow.content_visibility != ContentVisibility::Visible,
        ),
        ("contain", own.containment().paint),
    ];
    causes
        .into_iter()
        .find(|cause| cause.1)
        .map(|cause| cause.0)
        .or_else(|| group_effect(&own.style))
}

pub(crate) fn translation(by: Vec2) -> DMat4 {
    DMat4::from_translation(DVec3::new(by.x, by.y, 0.0))
}

/// The transformation matrix (§6), in the coordinates that `reference` is in.
pub(crate) fn matrix(
    view: View<'_>,
    style: &Style,
    reference: Rect,
    container: impl FnOnce() -> Container,
) -> DMat4 {
    let (own, size) = (&style.transform, reference.size());
    let origin = own.origin.resolve(size) + DVec3::new(reference.x0, reference.y0, 0.0);
    let steps = [
        own.translate
            .as_ref()
            .map(|by| DMat4::from_translation(by.resolve(size))),
        own.rotate.map(|rotation| rotation.to_matrix()),
        own.scale.map(DMat4::from_scale),
        style.offset.path.as_ref().map(|path| {
            motion::matrix(
                view,
                style,
                path,
                reference,
                (origin.x, origin.y).into(),
                &container(),
            )
        }),
        (!own.transform.is_none()).then(|| own.transform.to_matrix(size)),
    ];
    let product = steps
        .into_iter()
        .flatten()
        .reduce(|product, step| product * step)
        .map_or(DMat4::IDENTITY, |product| about(origin, product));
    // A matrix that has overflowed is as good as singular.
    if product.is_finite() {
        product
    } else {
        DMat4::ZERO
    }
}

/// The perspective matrix (§8, §9), in the coordinates that `reference` is in.
pub(crate) fn perspective_matrix(style: &Style, reference: Rect) -> DMat4 {
    let origin = style.transform.perspective_origin.resolve(reference);
    style
        .transform
        .perspective
        .map_or(DMat4::IDENTITY, |distance| {
            about(DVec3::new(origin.x, origin.y, 0.0), perspective(distance))
        })
}

/// A box's reference box, from the corner of its border box.
pub(crate) fn reference_box(own: &LayoutBox) -> Rect {
    let is_content = matches!(
        own.style.transform.reference_box,
        TransformBox::ContentBox | TransformBox::FillBox
    );
    (if is_content && !matches!(own.kind, crate::layout::Kind::Table) {
        own.content_box()
    } else {
        own.rect
    }) - own.rect.origin().to_vec2()
}

/// A box's transformation matrix, from the corner of its border box.
pub(crate) fn box_matrix(view: View<'_>, tree: &Tree, id: BoxId) -> DMat4 {
    matrix(view, &tree[id].style, reference_box(&tree[id]), || {
        Container::of_box(tree, id)
    })
}

/// The bounds of a box after its own transform and its parent's perspective, for scrolling.
pub(crate) fn bounds(view: View<'_>, tree: &Tree, id: BoxId) -> Rect {
    let own = &tree[id];
    if !Role::of(tree, id).is_transformed {
        return own.rect;
    }
    let seen = tree.parent_element(id).map_or(DMat4::IDENTITY, |parent| {
        perspective_matrix(&tree[parent].style, tree[parent].rect)
    });
    let projection = Projection::new(
        &(seen * translation(own.rect.origin().to_vec2()) * box_matrix(view, tree, id)),
    );
    let (width, height) = (own.rect.width(), own.rect.height());
    let corners = [(0.0, 0.0), (width, 0.0), (0.0, height), (width, height)]
        .into_iter()
        .filter_map(|corner| projection?.to_screen(corner.into()));
    corners.fold(
        Rect::from_origin_size(own.rect.origin(), (0.0, 0.0)),
        |bounds, corner| bounds.union_pt((corner.x, corner.y)),
    )
}
