//! Paint servers: gradients and patterns, with what they take from their templates.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::ColorInterpolation;
use multiplane_raster::{Color, Extend};
use rustc_hash::FxHashMap;

use super::attributes::DEFAULT_EM;
use super::element::Scope;
use super::links::Target;
use super::{Element, Length, Region, Units, ViewBox};
use crate::boxes::Resolver;
use crate::dom::NodeId;
use crate::style::{Styles, faded, used_color};
use crate::transform::has_transform;

/// Offsets and their colours, as the rasterizer takes them.
type Stops = Arc<[(f64, Color)]>;

#[derive(Debug)]
pub(crate) struct Gradient {
    pub shape: GradientShape,
    pub units: Units,
    pub extend: Extend,
    /// From offset 0 to offset 1, unless there are none.
    pub stops: Stops,
    /// The style that has its `gradientTransform`.
    pub transform: Option<Arc<Style>>,
}

/// A gradient's coordinates, by the names of their attributes. One that is `None` has its default.
#[derive(Debug)]
pub(crate) enum GradientShape {
    Linear {
        x1: Option<Length>,
        y1: Option<Length>,
        x2: Option<Length>,
        y2: Option<Length>,
    },
    Radial {
        cx: Option<Length>,
        cy: Option<Length>,
        r: Option<Length>,
        fx: Option<Length>,
        fy: Option<Length>,
        fr: Option<Length>,
    },
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub cell: Region,
    pub content_units: Units,
    pub view_box: Option<ViewBox>,
    /// The style that has its `patternTransform`.
    pub transform: Option<Arc<Style>>,
    pub children: Arc<[Element]>,
}

/// The content of servers, by the element that holds it. Any number of others can share it.
#[derive(Default)]
pub(super) struct Templates {
    stops: FxHashMap<(Target, ColorInterpolation), Stops>,
    children: FxHashMap<Target, Arc<[Element]>>,
}

/// A paint server, and the templates that its `href` leads to, which give it what it lacks.
struct Chain<'a> {
    styles: &'a Styles<'a>,
    nodes: Vec<NodeId>,
}

impl<'a> Chain<'a> {
    fn attribute(&self, name: &str) -> Option<&'a str> {
        let mut nodes = self.nodes.iter();
        nodes.find_map(|&node| self.styles.attribute(node, name))
    }

    /// A coordinate of a gradient, which only those of its own shape can give it.
    fn length(&self, name: &str) -> Option<Length> {
        let document = &self.styles.document.parsed.document;
        for &node in &self.nodes {
            if document.svg_name(node) == document.svg_name(self.nodes[0])
                && let Some(text) = self.styles.attribute(node, name)
            {
                let em = match self.styles.of(node) {
                    Some(style) => style.font.size.into(),
                    None => DEFAULT_EM,
                };
                return Length::parse(text, em);
            }
        }
        None
    }

    fn units(&self, name: &str, default: Units) -> Units {
        Units::parse(self.attribute(name), default)
    }
}

impl<'a> Resolver<'a> {
    fn chain(&self, node: NodeId) -> Chain<'a> {
        Chain {
            styles: self.styles,
            nodes: self.templates(node),
        }
    }

    /// An element, and those of its kind that its `href` leads to.
    pub(super) fn templates(&self, node: NodeId) -> Vec<NodeId> {
        let family = |node| match self.document.svg_name(node) {
            Some("linearGradient" | "radialGradient") => Some("gradient"),
            name => name,
        };
        let is_template =
            |&next: &NodeId| family(next) == family(node) && self.is_well_placed(next);

        let limits = self.allowance.limits;
        let longest = limits.reference_depth.min(limits.allowed_depth()).max(1);
        let nodes =
            std::iter::successors(Some(node), |&last| self.linked(last).filter(is_template));
        nodes.take(longest).collect()
    }

    fn server_transform(&mut self, chain: &Chain<'_>) -> Option<Arc<Style>> {
        for &node in &chain.nodes {
            if let Some(style) = self.svg_style(node)
                && has_transform(style)
            {
                return Some(style.clone());
            }
        }
        None
    }

    pub(super) fn gradient(&mut self, node: NodeId) -> Gradient {
        let chain = self.chain(node);
        let shape = if self.document.svg_name(node) == Some("linearGradient") {
            GradientShape::Linear {
                x1: chain.length("x1"),
                y1: chain.length("y1"),
                x2: chain.length("x2"),
                y2: chain.length("y2"),
            }
        } else {
            GradientShape::Radial {
                cx: chain.length("cx"),
                cy: chain.length("cy"),
                r: chain.length("r"),
                fx: chain.length("fx"),
                fy: chain.length("fy"),
                fr: chain.length("fr"),
            }
        };
        let extend = match chain.attribute("spreadMethod") {
            Some("repeat") => Extend::Repeat,
            Some("reflect") => Extend::Reflect,
            _ => Extend::Pad,
        };

        let color_space = match self.svg_style(node) {
            Some(style) => style.painting.color_interpolation,
            None => ColorInterpolation::Srgb,
        };
        let mut each_stops = chain
            .nodes
            .iter()
            .map(|&holder| self.stops(holder, color_space));
        let stops = each_stops.find(|stops| !stops.is_empty());
        Gradient {
            shape,
            units: chain.units("gradientUnits", Units::ObjectBoundingBox),
            extend,
            stops: stops.unwrap_or_default(),
            transform: self.server_transform(&chain),
        }
    }

    fn stops(&mut self, holder: NodeId, color_space: ColorInterpolation) -> Stops {
        let key = (self.here(holder), color_space);
        if let Some(known) = self.svg.templates.stops.get(&key) {
            return known.clone();
        }

        let document = self.document;
        let mut stops = Vec::new();
        for child in document.child_elements(holder) {
            if document.svg_name(child) == Some("stop")
                && let Some(style) = self.svg_style(child)
            {
                let offset = stop_offset(self.attribute(child, "offset").unwrap_or(""));
                let color = used_color(&style.svg.stop_color, style);
                let color = faded(color, style.svg.stop_opacity);
                stops.push((offset, color));
            }
        }

        // What repeats is the whole span from 0 to 1, wherever the stops end.
        if let Some(&(_, first)) = stops.first()
            && let Some(&(_, last)) = stops.last()
        {
            stops.insert(0, (0.0, first));
            stops.push((1.0, last));
        }
        let stops = Stops::from(match color_space {
            ColorInterpolation::Srgb => subdivide_fades(&stops),
            ColorInterpolation::LinearRgb => subdivide_in_linear_light(&stops),
        });
        self.svg.templates.stops.insert(key, stops.clone());
        stops
    }

    /// `None` if it has no content.
    pub(super) fn pattern(&mut self, node: NodeId) -> Option<Pattern> {
        let chain = self.chain(node);
        let has_children = |&node: &NodeId| self.document.child_elements(node).next().is_some();
        let holder = chain.nodes.iter().copied().find(has_children)?;

        let key = self.here(holder);
        let children = match self.svg.templates.children.get(&key) {
            Some(known) => known.clone(),
            None => {
                let children = Arc::<[_]>::from(self.svg_children(holder, Scope::default()));
                self.svg.templates.children.insert(key, children.clone());
                children
            }
        };

        let attribute = |name: &str| chain.attribute(name);
        let units = chain.units("patternUnits", Units::ObjectBoundingBox);
        Some(Pattern {
            cell: Region::parse(attribute, Length::ZERO, Length::ZERO, units),
            content_units: chain.units("patternContentUnits", Units::UserSpaceOnUse),
            view_box: ViewBox::parse(attribute),
            transform: self.server_transform(&chain),
            children,
        })
    }
}

/// A number or a percentage. Anything else counts as zero.
fn stop_offset(text: &str) -> f64 {
    use svgtypes::LengthUnit;

    let offset = match text.trim().parse::<svgtypes::Length>() {
        Ok(length) if length.unit == LengthUnit::None => length.number,
        Ok(length) if length.unit == LengthUnit::Percent => length.number * 0.01,
        _ => 0.0,
    };
    offset.clamp(0.0, 1.0)
}

/// The stops in sRGB that follow a gradient in linear light.
fn subdivide_in_linear_light(stops: &[(f64, Color)]) -> Vec<(f64, Color)> {
    /// Enough to stay within two 8-bit levels.
    const STEPS: u8 = 32;

    let mut all = Vec::from_iter(stops.first().copied());
    for &[(from, Color(start)), (to, Color(end))] in stops.array_windows() {
        if from < to && start != end {
            for step in 1..STEPS {
                // sRGB is steepest near black, which can be at either end, so the steps crowd there.
                let even = f32::from(step) / f32::from(STEPS);
                let share = even * even * (3.0 - 2.0 * even);

                let mix = |a: f32, b: f32| a + (b - a) * share;
                let color = std::array::from_fn(|channel| match channel {
                    3 => mix(start[3], end[3]),
                    _ => from_linear(mix(to_linear(start[channel]), to_linear(end[channel]))),
                });
                all.push((from + (to - from) * f64::from(share), Color(color)));
            }
        }
        all.push((to, Color(end)));
    }
    all
}

fn to_linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 {
        encoded / 12.92
    } else {
        libm::powf((encoded + 0.055) / 1.055, 2.4)
    }
}

fn from_linear(light: f32) -> f32 {
    if light <= 0.003_130_8 {
        light * 12.92
    } else {
        1.055 * libm::powf(light, 1.0 / 2.4) - 0.055
    }
}

/// SVG blends colour and opacity apart, which the rasterizer's gradients do not, so they are given
/// more stops wherever both change.
fn subdivide_fades(stops: &[(f64, Color)]) -> Vec<(f64, Color)> {
    /// Enough to stay within one 8-bit level of SVG's colours.
    const STEPS: u8 = 12;

    let mut all = Vec::from_iter(stops.first().copied());
    for &[(from, Color(start)), (to, Color(end))] in stops.array_windows() {
        let both_change = start[3] != end[3] && start[..3] != end[..3];
        if from < to && both_change {
            for step in 1..STEPS {
                let share = f32::from(step) / f32::from(STEPS);
                let color = std::array::from_fn(|i| start[i] + (end[i] - start[i]) * share);
                all.push((from + (to - from) * f64::from(share), Color(color)));
            }
        }
        all.push((to, Color(end)));
    }
    all
}
