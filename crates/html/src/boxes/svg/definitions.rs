//! The SVG elements that others refer to.
//!
//! A reference only notes that its target is wanted. The targets are resolved afterwards, one by
//! one, so each is resolved once, and neither a circle nor a long chain of references recurses.

use std::sync::Arc;

use multiplane_css::values::{MaskType, Url};
use multiplane_css::{Location, Style};
use rustc_hash::FxHashMap;

use super::element::Scope;
use super::{Element, Geometry, Gradient, Length, LengthPoint, Pattern, Region, Units, ViewBox};
use crate::boxes::references::Decoration;
use crate::boxes::{References, Resolver};
use crate::dom::NodeId;
use crate::resource::{percent_decode, split_fragment};
use crate::warning::WarningKind;

#[derive(Clone, Copy, Debug)]
pub(crate) struct DefinitionId(u32);

#[derive(Debug)]
pub(crate) enum Definition {
    Gradient(Gradient),
    Pattern(Pattern),
    ClipPath(ClipPath),
    Mask(Mask),
    Marker(Marker),
    /// A shape, as a motion path.
    Shape(Geometry, Arc<Style>),
    /// An element that is not displayed, or that nothing can use.
    Unusable,
}

/// All that a document's tree refers to.
#[derive(Debug)]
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
    nodes: Vec<NodeId>,
    ids: FxHashMap<NodeId, DefinitionId>,
}

impl Wanted {
    fn id(&mut self, node: NodeId) -> DefinitionId {
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            DefinitionId(self.nodes.len() as u32 - 1)
        })
    }
}

impl Resolver<'_> {
    /// The element of this document that a URL names.
    fn find(&self, reference: &str, location: &Location) -> Option<NodeId> {
        let (file, fragment) = split_fragment(reference.trim());
        if !file.is_empty() {
            let message = format!(
                "`{}`: a reference to an element in another file is not supported and was ignored",
                file.escape_debug()
            );
            self.loader
                .warn_of_ignored(WarningKind::Unsupported, location, file, message);
            return None;
        }

        if let Some(fragment) = fragment {
            let id = percent_decode(fragment);
            if let Some(node) = self.document.element_by_id(&id) {
                return Some(node);
            }
        }
        let message = format!("no element is `{}`", reference.escape_debug());
        self.loader
            .warn_of_ignored(WarningKind::Invalid, location, reference, message);
        None
    }

    /// The element that an `href` names.
    pub(super) fn linked(&self, node: NodeId) -> Option<NodeId> {
        let href = self.document.element(node)?.href()?;
        self.find(href, &self.parsed.location_of(node))
    }

    pub(in crate::boxes) fn definition(&mut self, url: &Url) -> Option<DefinitionId> {
        let node = self.find(&url.text, &url.location)?;
        Some(self.svg.wanted.id(node))
    }

    /// The same, if the element is called `name`.
    pub(in crate::boxes) fn definition_named(
        &mut self,
        url: &Url,
        name: &str,
    ) -> Option<DefinitionId> {
        let node = self.find(&url.text, &url.location)?;
        if self.document.svg_name(node) != Some(name) {
            return None;
        }
        Some(self.svg.wanted.id(node))
    }

    /// Resolves all that is wanted, and what that wants in turn.
    pub(in crate::boxes) fn resolve_definitions(&mut self) -> Definitions {
        let mut definitions = Vec::new();
        while let Some(&node) = self.svg.wanted.nodes.get(definitions.len()) {
            definitions.push(self.define(node).unwrap_or(Definition::Unusable));
        }
        Definitions(definitions)
    }

    fn define(&mut self, node: NodeId) -> Option<Definition> {
        Some(match self.document.svg_name(node)? {
            "linearGradient" | "radialGradient" => Definition::Gradient(self.gradient(node)),
            "pattern" => Definition::Pattern(self.pattern(node)?),
            "clipPath" => Definition::ClipPath(self.clip_path(node)?),
            "mask" => Definition::Mask(self.mask(node)?),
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
        let units = self.document.attribute(node, "clipPathUnits");
        Some(ClipPath {
            line: self.parsed.line_of(node),
            references: self.references(&style, Decoration::NotDrawn),
            style,
            units: Units::parse(units, Units::UserSpaceOnUse),
            children: self.svg_children(node, scope),
        })
    }

    fn mask(&mut self, node: NodeId) -> Option<Mask> {
        let document = self.document;
        let attribute = |name: &str| document.attribute(node, name);
        let style = self.displayed_style(node, Scope::default())?;

        let units = Units::parse(attribute("maskUnits"), Units::ObjectBoundingBox);
        let corner = Length::Percent(-10.0);
        let side = Length::Percent(120.0);
        Some(Mask {
            line: self.parsed.line_of(node),
            mask_type: style.mask.mask_type,
            region: Region::parse(attribute, corner, side, units),
            content_units: Units::parse(attribute("maskContentUnits"), Units::UserSpaceOnUse),
            children: self.svg_children(node, Scope::default()),
        })
    }

    fn marker(&mut self, node: NodeId) -> Option<Marker> {
        let document = self.document;
        let attribute = |name| document.attribute(node, name).unwrap_or("");
        let style = self.displayed_style(node, Scope::default())?;

        let em = f64::from(style.font.size);
        let length = |name, default| {
            Length::parse(attribute(name), em).unwrap_or(Length::UserUnits(default))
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
            style,
            width: length("markerWidth", 3.0),
            height: length("markerHeight", 3.0),
            view_box: ViewBox::of(document, node),
            anchor: LengthPoint {
                x: length("refX", 0.0),
                y: length("refY", 0.0),
            },
            orientation,
            scales_with_stroke: attribute("markerUnits") != "userSpaceOnUse",
            children: self.svg_children(node, Scope::default()),
        })
    }
}
