//! The SVG elements that others refer to.
//!
//! A reference only notes that its target is wanted. The targets are resolved afterwards, one by
//! one, so each is resolved once, and neither a circle nor a long chain of references recurses.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{ColorInterpolation, MaskType, Url};
use rustc_hash::FxHashMap;

use super::element::Scope;
use super::links::Target;
use super::{
    Element, Filter, Geometry, Gradient, Length, LengthPoint, Pattern, Region, Units, ViewBox,
    has_empty_view_box,
};
use crate::boxes::references::Decoration;
use crate::boxes::{References, Resolver};
use crate::dom::NodeId;
use crate::resource::fragment_of;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DefinitionId(u32);

#[derive(Debug)]
pub(crate) enum Definition {
    Gradient(Gradient),
    Pattern(Pattern),
    ClipPath(ClipPath),
    Mask(Mask),
    Marker(Marker),
    Filter(Arc<Filter>),
    /// A shape, as a motion path or the path of a text.
    Shape(Geometry, Arc<Style>),
    /// An element that is not displayed, or that nothing can use.
    Unusable,
}

/// All that a document's tree refers to.
#[derive(Debug, Default)]
pub(crate) struct Definitions(Vec<Definition>);

impl std::ops::Index<DefinitionId> for Definitions {
    type Output = Definition;

    fn index(&self, id: DefinitionId) -> &Definition {
        &self.0[id.0 as usize]
    }
}

#[derive(Debug)]
pub(crate) struct ClipPath {
    pub line: u32,
    /// For its transform, and for the clip path and masks that it has itself.
    pub style: Arc<Style>,
    pub references: References,
    pub units: Units,
    pub children: Vec<Element>,
}

#[derive(Debug)]
pub(crate) struct Mask {
    pub line: u32,
    pub mask_type: MaskType,
    pub color_space: ColorInterpolation,
    pub region: Region,
    pub content_units: Units,
    pub children: Vec<Element>,
}

#[derive(Debug)]
pub(crate) struct Marker {
    pub line: u32,
    pub style: Arc<Style>,
    pub width: Length,
    pub height: Length,
    pub view_box: Option<ViewBox>,
    /// `refX` and `refY`: the point that goes on the vertex.
    pub anchor: LengthPoint,
    pub orientation: Orientation,
    /// Whether its units are the width of the stroke.
    pub scales_with_stroke: bool,
    pub children: Vec<Element>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Orientation {
    Auto,
    AutoStartReverse,
    Degrees(f64),
}

/// The elements that have been referred to, by their [`DefinitionId`].
#[derive(Default)]
pub(super) struct Wanted {
    targets: Vec<Target>,
    ids: FxHashMap<Target, DefinitionId>,
}

impl Wanted {
    pub(super) fn id(&mut self, target: Target) -> DefinitionId {
        *self.ids.entry(target).or_insert_with(|| {
            self.targets.push(target);
            DefinitionId(self.targets.len() as u32 - 1)
        })
    }
}

impl Resolver<'_> {
    pub(in crate::boxes) fn definition(&mut self, url: &Url) -> Option<DefinitionId> {
        let target = self.find(&url.text, &url.location)?;
        Some(self.svg.wanted.id(target))
    }

    /// The same, if the element is called `name`.
    pub(in crate::boxes) fn definition_named(
        &mut self,
        url: &Url,
        name: &str,
    ) -> Option<DefinitionId> {
        let target = self.find(&url.text, &url.location)?;
        if self.document_of(target.file).svg_name(target.node) != Some(name) {
            return None;
        }
        Some(self.svg.wanted.id(target))
    }

    /// Whether the URL of a mask layer stands for an element, and not for an image in some view.
    pub(in crate::boxes) fn names_a_mask(&mut self, url: &Url) -> bool {
        if url.text.starts_with('#') {
            return true;
        }
        let address = self.loader.resolve(&url.text, &url.location.source);
        if fragment_of(&url.text).is_none() || !address.is_svg() {
            return false;
        }

        // A file that cannot be loaded has been warned of, and is no image either.
        let Some(file) = self.file_at(&url.text, &url.location) else {
            return true;
        };
        match self.element_in(file, &url.text) {
            Some(target) => self.document_of(file).svg_name(target.node) == Some("mask"),
            None => false,
        }
    }

    /// Resolves all that is wanted, and what that wants in turn.
    pub(in crate::boxes) fn resolve_definitions(&mut self) -> Definitions {
        let mut definitions = Vec::new();
        while let Some(&Target { file, node }) = self.svg.wanted.targets.get(definitions.len()) {
            let definition = self.in_file(file, |this| this.define(node));
            definitions.push(definition.unwrap_or(Definition::Unusable));
        }
        Definitions(definitions)
    }

    /// Whether an element stands where SVG allows a definition, and not in a shape or a text.
    pub(super) fn is_well_placed(&self, node: NodeId) -> bool {
        for ancestor in self.document.ancestors(node) {
            match self.document.svg_name(ancestor) {
                Some("svg" | "g" | "defs" | "a" | "switch" | "symbol") => {}
                Some("marker" | "mask" | "pattern" | "clipPath") => {}
                Some("foreignObject") | None => break,
                Some(_) => return false,
            }
        }
        true
    }

    fn define(&mut self, node: NodeId) -> Option<Definition> {
        Some(match self.document.svg_name(node)? {
            "linearGradient" | "radialGradient" | "pattern" if !self.is_well_placed(node) => {
                return None;
            }
            "linearGradient" | "radialGradient" => Definition::Gradient(self.gradient(node)),
            "pattern" => Definition::Pattern(self.pattern(node)?),
            "clipPath" => Definition::ClipPath(self.clip_path(node)?),
            "mask" => Definition::Mask(self.mask(node)?),
            "filter" => Definition::Filter(Arc::new(self.filter(node)?)),
            "marker" => Definition::Marker(self.marker(node)?),
            _ => {
                let style = self.svg_style(node)?;
                Definition::Shape(self.geometry(node, style)?, style.clone())
            }
        })
    }

    fn clip_path(&mut self, node: NodeId) -> Option<ClipPath> {
        let scope = Scope {
            is_clip: true,
            ..Scope::default()
        };
        let style = self.displayed_style(node, scope)?;
        let units = self.attribute(node, "clipPathUnits");
        Some(ClipPath {
            line: self.parsed.line_of(node),
            references: self.references(&style, Decoration::NotDrawn),
            style,
            units: Units::parse(units, Units::UserSpaceOnUse),
            children: self.svg_children(node, scope),
        })
    }

    fn mask(&mut self, node: NodeId) -> Option<Mask> {
        let styles = self.styles;
        let attribute = |name: &str| styles.attribute(node, name);
        let style = self.displayed_style(node, Scope::default())?;

        let units = Units::parse(attribute("maskUnits"), Units::ObjectBoundingBox);
        let corner = Length::Percent(-10.0);
        let side = Length::Percent(120.0);
        Some(Mask {
            line: self.parsed.line_of(node),
            mask_type: style.mask.mask_type,
            color_space: style.painting.color_interpolation,
            region: Region::parse(attribute, corner, side, units),
            content_units: Units::parse(attribute("maskContentUnits"), Units::UserSpaceOnUse),
            children: self.svg_children(node, Scope::default()),
        })
    }

    fn marker(&mut self, node: NodeId) -> Option<Marker> {
        if has_empty_view_box(self.document, node) {
            return None;
        }
        let styles = self.styles;
        let attribute = |name| styles.attribute(node, name).unwrap_or("");
        let style = self.displayed_style(node, Scope::default())?;

        let children = self.svg_children(node, Scope::default());
        let length = |name, default| {
            self.length(node, name, &style)
                .unwrap_or(Length::UserUnits(default))
        };
        let orientation = match attribute("orient").trim() {
            "auto" => Orientation::Auto,
            "auto-start-reverse" => Orientation::AutoStartReverse,
            text => match text.parse::<svgtypes::Angle>() {
                Ok(angle) => Orientation::Degrees(angle.to_degrees()),
                Err(_) => Orientation::Degrees(0.0),
            },
        };

        Some(Marker {
            line: self.parsed.line_of(node),
            style: style.clone(),
            width: length("markerWidth", 3.0),
            height: length("markerHeight", 3.0),
            view_box: self.view_box(node),
            anchor: LengthPoint {
                x: length("refX", 0.0),
                y: length("refY", 0.0),
            },
            orientation,
            scales_with_stroke: attribute("markerUnits") != "userSpaceOnUse",
            children,
        })
    }
}
