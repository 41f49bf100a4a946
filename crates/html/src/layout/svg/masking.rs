//! Clip paths, masks and filters, laid out for the element that they apply to.
//!
//! Their `objectBoundingBox` units are left for paint to apply, because the bounding box of a CSS
//! box is known only once it has been snapped in its layer.

use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::{ColorInterpolation, MaskType};

use super::{Filter, Node, ReferenceBoxes, Scope};
use crate::boxes::References;
use crate::boxes::svg::{Definition, DefinitionId, Nesting, Units};
use crate::layout::Context;

/// The `<clipPath>`, `<mask>`s and `<filter>`s of one element. Most have none, and then this holds
/// nothing.
#[derive(Debug, Default)]
pub(crate) struct Masking(Option<Box<Targets>>);

#[derive(Debug)]
struct Targets {
    clip_path: Option<ClipPath>,
    /// For each mask layer.
    masks: Vec<Option<Mask>>,
    /// For each place in the list.
    filters: Vec<Option<Filter>>,
    backdrop_filters: Vec<Option<Filter>>,
}

impl Masking {
    pub(crate) fn clip_path(&self) -> Option<&ClipPath> {
        self.0.as_ref()?.clip_path.as_ref()
    }

    pub(crate) fn has_mask_element(&self) -> bool {
        matches!(&self.0, Some(targets) if targets.masks.iter().any(Option::is_some))
    }

    /// Whether the one mask layer names an element, and that is no usable `<mask>`.
    pub(crate) fn has_dangling_mask(&self, style: &Style) -> bool {
        let is_dangling = matches!(&self.0, Some(targets) if matches!(targets.masks[..], [None]));
        is_dangling && style.mask.image.len() == 1
    }

    pub(crate) fn filters(&self) -> &[Option<Filter>] {
        match &self.0 {
            Some(targets) => &targets.filters,
            None => &[],
        }
    }

    pub(crate) fn backdrop_filters(&self) -> &[Option<Filter>] {
        match &self.0 {
            Some(targets) => &targets.backdrop_filters,
            None => &[],
        }
    }

    pub(crate) fn mask(&self, layer: usize) -> Option<&Mask> {
        self.0.as_ref()?.masks.get(layer)?.as_ref()
    }
}

#[derive(Debug)]
pub(crate) struct ClipPath {
    pub transform: Affine,
    pub units: Units,
    pub children: Vec<Node>,
    /// A clip path can itself be clipped and masked.
    pub style: Arc<Style>,
    pub references: References,
    pub masking: Masking,
}

#[derive(Debug)]
pub(crate) struct Mask {
    pub mask_type: MaskType,
    pub color_space: ColorInterpolation,
    pub region: Rect,
    pub region_units: Units,
    pub content_units: Units,
    pub children: Vec<Node>,
}

/// The masking of a CSS box, whose border box is both its viewport and its bounding box.
pub(crate) fn masking_of_box(
    references: &References,
    size: Size,
    nesting: Nesting,
    context: &Context<'_>,
) -> Masking {
    Scope::new(context, size, nesting).masking(references, size.to_rect())
}

impl Scope<'_> {
    /// The masking of an element of this scope, with this bounding box.
    pub(super) fn masking(&self, references: &References, bounds: Rect) -> Masking {
        if references.clip_path().is_none()
            && references.mask_elements().is_empty()
            && references.filters().is_empty()
            && references.backdrop_filters().is_empty()
        {
            return Masking(None);
        }

        let mut targets = Targets {
            clip_path: None,
            masks: Vec::new(),
            filters: self.filters(references.filters()),
            backdrop_filters: self.filters(references.backdrop_filters()),
        };
        for id in references.mask_elements() {
            let mask = |id| self.follow(id, |scope| scope.mask(id));
            targets.masks.push(id.and_then(mask));
        }
        if let Some(id) = references.clip_path() {
            targets.clip_path = self.follow(id, |scope| scope.clip_path(id, bounds));
        }
        Masking(Some(Box::new(targets)))
    }

    fn clip_path(&self, id: DefinitionId, bounds: Rect) -> Option<ClipPath> {
        let Definition::ClipPath(clip_path) = &self.context.definitions[id] else {
            return None;
        };
        if !self.admits(clip_path.line, 1) {
            return None;
        }

        let boxes = ReferenceBoxes {
            object: bounds,
            stroke: None,
            viewport: self.viewport,
        };
        let inside = Self {
            is_clip: true,
            ..*self
        };
        Some(ClipPath {
            transform: boxes.flat_matrix(&clip_path.style),
            units: clip_path.units,
            children: inside.children(&clip_path.children).nodes,
            style: clip_path.style.clone(),
            references: clip_path.references.clone(),
            masking: self.masking(&clip_path.references, bounds),
        })
    }

    fn mask(&self, id: DefinitionId) -> Option<Mask> {
        let Definition::Mask(mask) = &self.context.definitions[id] else {
            return None;
        };
        if !self.admits(mask.line, 1) {
            return None;
        }
        Some(Mask {
            mask_type: mask.mask_type,
            color_space: mask.color_space,
            region: self.region(&mask.region),
            region_units: mask.region.units,
            content_units: mask.content_units,
            children: self.children(&mask.children).nodes,
        })
    }
}
