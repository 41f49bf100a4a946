//! `<filter>` elements, as lists of primitives whose inputs have been looked up.
//!
//! Their numbers are still in the filter's own units, since those can refer to the bounding box of
//! whatever uses it.

mod color;
mod lighting;
mod primitive;
mod reader;

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{self as css, ColorInterpolation};
use multiplane_raster::filter::{ColorSpace, Input, MAX_NODES, Primitive};
use rustc_hash::FxHashMap;
use svgtypes::AspectRatio;

use super::attributes::aspect_ratio;
use super::element::Scope;
use super::{Element, Length, Nesting, Region, Units};
use crate::boxes::Resolver;
use crate::dom::NodeId;
use crate::image::Image;
use crate::warning::WarningKind;
use reader::Reader;

/// Copying this many numbers of a table or a kernel takes about as long as copying an element.
const NUMBERS_IN_A_COPY: usize = 256;

#[derive(Debug)]
pub(crate) struct Filter {
    pub line: u32,
    pub region: Region,
    pub primitive_units: Units,
    /// The last is the result. With none, what uses the filter is not drawn.
    pub primitives: Vec<FilterPrimitive>,
}

#[derive(Debug)]
pub(crate) struct FilterPrimitive {
    pub effect: Effect,
    pub inputs: Vec<Input>,
    pub subregion: Subregion,
    pub color_space: ColorSpace,
    /// Whether it shows `currentcolor`, which may tell of a visited link (Filter Effects §15.1).
    is_tainted: bool,
}

#[derive(Debug)]
pub(crate) enum Effect {
    Primitive(Primitive),
    /// An `<feImage>` that shows a file.
    Image {
        image: Image,
        aspect: AspectRatio,
        style: Arc<Style>,
    },
    /// An `<feImage>` that shows an element.
    Element(Box<Element>),
}

/// A primitive's `x`, `y`, `width` and `height`. What is `None` comes from its inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Subregion {
    pub x: Option<Length>,
    pub y: Option<Length>,
    pub width: Option<Length>,
    pub height: Option<Length>,
}

impl Filter {
    /// How many elements each use of it counts as.
    pub(crate) fn size(&self) -> usize {
        let mut size = 1;
        for own in &self.primitives {
            size += own.inputs.len().max(1);
            if let Effect::Primitive(primitive) = &own.effect {
                size += primitive::count_of_numbers(primitive) / NUMBERS_IN_A_COPY;
            }
        }
        size
    }
}

/// The primitives that have been read so far.
#[derive(Default)]
struct Results<'a> {
    primitives: Vec<FilterPrimitive>,
    /// The last to have each `result`.
    names: FxHashMap<&'a str, usize>,
}

impl Results<'_> {
    /// What `in` or `in2` names. With no such result, it is the one before.
    fn input(&self, reader: &Reader<'_, '_>, attribute: &str) -> Input {
        let name = reader.text(attribute).unwrap_or("");
        match name {
            "SourceGraphic" => return Input::Source,
            "SourceAlpha" => return Input::SourceAlpha,
            _ if let Some(&index) = self.names.get(name) => return Input::Node(index),
            "BackgroundImage" | "BackgroundAlpha" | "FillPaint" | "StrokePaint" => {
                reader.warn_of_unsupported(name, format!("the filter input `{name}`"));
            }
            _ => {}
        }

        match self.primitives.len() {
            0 => Input::Source,
            count => Input::Node(count - 1),
        }
    }

    fn inputs(&self, reader: &Reader<'_, '_>) -> Vec<Input> {
        match reader.name() {
            "feFlood" | "feImage" | "feTurbulence" => Vec::new(),
            "feBlend" | "feComposite" | "feDisplacementMap" => {
                vec![self.input(reader, "in"), self.input(reader, "in2")]
            }
            "feMerge" => {
                let nodes = reader
                    .children()
                    .filter(|child| child.name() == "feMergeNode");
                nodes.map(|node| self.input(&node, "in")).collect()
            }
            _ => vec![self.input(reader, "in")],
        }
    }

    fn is_tainted(&self, input: Input) -> bool {
        matches!(input, Input::Node(index) if self.primitives[index].is_tainted)
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn filter(&mut self, node: NodeId) -> Option<Filter> {
        let style = self.svg_style(node)?;

        // What it lacks comes from the filters that its `href` leads to.
        let templates = self.templates(node);
        let mut primitives = Vec::new();
        for &holder in &templates {
            if primitives.is_empty() {
                primitives = self.filter_primitives(holder);
            }
        }

        // Any number of filters can share one template, so its primitives count as copies.
        if templates.len() > 1 && !self.allowance.copies.spend(primitives.len() as u64) {
            self.warn(WarningKind::MissingResource, node, Nesting::WARNING);
            return None;
        }

        let readers = templates.iter().map(|&node| Reader::new(self, node));
        let length = |name, default| {
            let stated = readers
                .clone()
                .find_map(|reader| reader.length(name, style));
            stated.unwrap_or(Length::Percent(default))
        };
        let units = |name, default| {
            Units::parse(
                readers.clone().find_map(|reader| reader.text(name)),
                default,
            )
        };

        Some(Filter {
            line: self.parsed.line_of(node),
            region: Region {
                x: length("x", -10.0),
                y: length("y", -10.0),
                width: length("width", 120.0),
                height: length("height", 120.0),
                units: units("filterUnits", Units::ObjectBoundingBox),
            },
            primitive_units: units("primitiveUnits", Units::UserSpaceOnUse),
            primitives,
        })
    }

    fn filter_primitives(&mut self, holder: NodeId) -> Vec<FilterPrimitive> {
        let document = self.document;
        let mut results = Results::default();

        for child in document.child_elements(holder) {
            let Some(primitive) = self.filter_primitive(child, &results) else {
                continue;
            };
            if results.primitives.len() == MAX_NODES {
                let message =
                    format!("a filter's primitives past the limit of {MAX_NODES} were left out");
                self.warn(WarningKind::MissingResource, child, message);
                break;
            }

            if let Some(name) = Reader::new(self, child).text("result") {
                results.names.insert(name, results.primitives.len());
            }
            results.primitives.push(primitive);
        }
        results.primitives
    }

    /// `None` if the element is no primitive.
    fn filter_primitive(&mut self, node: NodeId, earlier: &Results<'a>) -> Option<FilterPrimitive> {
        let name = self.document.svg_name(node)?;
        let style = self.svg_style(node)?;
        let mut effect = match name {
            "feImage" => self.filter_image(node, style),
            _ => Effect::Primitive(primitive::read(&Reader::new(self, node), style)?),
        };

        let reader = Reader::new(self, node);
        let inputs = earlier.inputs(&reader);
        let own_color = match name {
            "feFlood" | "feDropShadow" => Some(&style.svg.flood_color),
            "feDiffuseLighting" | "feSpecularLighting" => Some(&style.svg.lighting_color),
            _ => None,
        };
        let is_tainted = own_color == Some(&css::Color::CURRENT)
            || inputs.iter().any(|&input| earlier.is_tainted(input));

        // The time that a displacement takes could give its map away.
        if name == "feDisplacementMap" && earlier.is_tainted(inputs[1]) {
            effect = Effect::Primitive(primitive::PASS_THROUGH);
        }

        Some(FilterPrimitive {
            effect,
            inputs,
            subregion: reader.subregion(style),
            color_space: match style.painting.color_interpolation_filters {
                ColorInterpolation::Srgb => ColorSpace::Srgb,
                ColorInterpolation::LinearRgb => ColorSpace::LinearRgb,
            },
            is_tainted,
        })
    }

    fn filter_image(&mut self, node: NodeId, style: &Arc<Style>) -> Effect {
        let href = self.href(node).unwrap_or("").trim();

        if href.starts_with('#') {
            let mut scope = Scope::default();
            scope.nesting = scope.nesting.of_copy();
            if let Some(target) = self.linked(node)
                && let Some(element) = self.svg_element(target, scope)
            {
                return Effect::Element(Box::new(element));
            }
        } else if !href.is_empty()
            && let Some(image) = self.attribute_image(node, href)
        {
            return Effect::Image {
                image,
                aspect: aspect_ratio(self.attribute(node, "preserveAspectRatio")),
                style: style.clone(),
            };
        }
        Effect::Primitive(primitive::NOTHING)
    }
}
