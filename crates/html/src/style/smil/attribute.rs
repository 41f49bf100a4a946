//! `<animate>`, `<set>` and `<animateTransform>`, on a property or on another attribute.

use multiplane_css::values::Composition;
use multiplane_css::{Location, Style, Stylist};

use super::pacing::{Mode, Pacing, Segment};
use super::timing::Position;
use super::value::Value;
use super::{Unusable, items, trimmed};
use crate::dom::Element;
use crate::style::hints::{is_geometry_property, transform_attribute};

/// An accumulating animation of a property stops growing after this many iterations.
const MOST_ACCUMULATED: f64 = 200.0;

/// The attributes that hold numbers, on the elements where they are not properties.
#[rustfmt::skip]
const NUMERIC: &[&str] = &[
    "x", "y", "width", "height", "cx", "cy", "r", "fx", "fy", "fr", "x1", "y1", "x2", "y2",
    "points", "pathLength", "viewBox", "offset", "refX", "refY", "markerWidth", "markerHeight",
    "orient", "dx", "dy", "rotate", "textLength", "startOffset",
    "stdDeviation", "values", "tableValues", "slope", "intercept", "amplitude", "exponent",
    "k1", "k2", "k3", "k4", "radius", "scale", "baseFrequency", "seed", "kernelMatrix", "divisor",
    "bias", "kernelUnitLength", "order", "targetX", "targetY", "numOctaves", "surfaceScale",
    "diffuseConstant", "specularConstant", "specularExponent", "azimuth", "elevation", "z",
    "pointsAtX", "pointsAtY", "pointsAtZ", "limitingConeAngle",
];

/// The attributes that hold a keyword or a URL.
#[rustfmt::skip]
const NAMED: &[&str] = &[
    "href", "preserveAspectRatio", "gradientUnits", "spreadMethod", "patternUnits",
    "patternContentUnits", "clipPathUnits", "maskUnits", "maskContentUnits", "markerUnits",
    "lengthAdjust", "side",
    "filterUnits", "primitiveUnits", "in", "in2", "result", "type", "mode", "operator", "edgeMode",
    "preserveAlpha", "stitchTiles", "xChannelSelector", "yChannelSelector",
];

pub(super) struct AttributeAnimation {
    pub name: String,
    pub is_of_property: bool,
    /// At least one. `None` is the underlying value.
    values: Vec<Option<String>>,
    pacing: Pacing,
    is_discrete: bool,
    is_additive: bool,
    /// Whether each iteration builds on the last value of the one before.
    accumulates: bool,
    location: Location,
}

impl AttributeAnimation {
    pub(super) fn new(
        element: &Element,
        attribute: &str,
        target: &Element,
        location: Location,
    ) -> Result<Self, Unusable> {
        let tag = target.svg_name().ok_or(Unusable::Unsupported)?;
        let name = match attribute {
            "xlink:href" => "href",
            _ if attribute == transform_attribute(tag) => "transform",
            _ => attribute,
        };
        let is_listed = NUMERIC.contains(&name) || NAMED.contains(&name);

        let mut values = written_values(element).ok_or(Unusable::Invalid("values"))?;
        let mut function = None;
        if element.svg_name() == Some("animateTransform") {
            let kind = trimmed(element, "type").unwrap_or("translate");
            for arguments in values.iter_mut().flatten() {
                *arguments = with_all_arguments(kind, arguments);
            }
            // The spec leaves `to` alone undefined for transforms. Browsers start it from zero.
            if let [None, Some(to)] = &values[..]
                && target.attribute(attribute).is_none()
            {
                values[0] = Some(Value::parse(to).zeroed().to_string());
            }
            function = Some(kind);
        }

        let has_names = NAMED.contains(&name) || values.iter().flatten().any(|text| is_name(text));
        let mode = match Mode::of(element) {
            _ if is_set(element) || has_names => Mode::Discrete,
            stated => stated.unwrap_or(Mode::Linear),
        };

        // The centre of a rotation has no say in its pace.
        let dimensions = if function == Some("rotate") { 1 } else { 3 };
        let distance = |index: usize| {
            let from = Value::parse(values[index].as_ref()?);
            from.distance(&Value::parse(values[index + 1].as_ref()?), dimensions)
        };
        let pacing = Pacing::new(element, mode, values.len(), distance)?;

        // An animation that starts from the underlying value has nothing to add it to.
        let can_add = values[0].is_some() && !is_set(element) && !has_names;
        let is_sum = |attribute| trimmed(element, attribute) == Some("sum");

        if name == "d" {
            spell_as_paths(&mut values, target);
        }
        if let Some(function) = function {
            for arguments in values.iter_mut().flatten() {
                *arguments = format!("{function}({arguments})");
            }
        }

        Ok(Self {
            name: name.into(),
            is_of_property: !is_listed || is_geometry_property(tag, name),
            values,
            pacing,
            is_discrete: mode == Mode::Discrete,
            is_additive: can_add && (is_sum("additive") || is_by_animation(element)),
            accumulates: can_add && is_sum("accumulate"),
            location,
        })
    }

    /// Whether the stylist knows the property and its first values, or else whether the values of
    /// the attribute have units that can be interpolated.
    pub(super) fn is_understood(&self, stylist: &Stylist) -> bool {
        if self.is_of_property {
            let style = &mut Style::initial().clone();
            let start = self.pacing.segment(0.0);
            return self.compose(start, Composition::Replace, style, stylist);
        }

        let values = self.values.iter().flatten();
        let values = Vec::from_iter(values.map(|text| Value::parse(text)));
        let differ_in_units = |[a, b]: &[Value; 2]| {
            a.numbers().len() == b.numbers().len() && a.distance(b, 1).is_none()
        };
        self.is_discrete || !values.array_windows().any(differ_in_units)
    }

    /// Animates the property in `style`.
    pub(super) fn apply(&self, position: Position, style: &mut Style, stylist: &Stylist) {
        let composition = if self.is_additive {
            Composition::Add
        } else {
            Composition::Replace
        };
        let segment = self.pacing.segment(position.progress);
        self.compose(segment, composition, style, stylist);

        if self.accumulates {
            let last = self.pacing.segment(1.0);
            for _ in 0..position.iteration.min(MOST_ACCUMULATED) as u32 {
                self.compose(last, Composition::Accumulate, style, stylist);
            }
        }
    }

    /// Says whether the values were valid.
    fn compose(
        &self,
        segment: Segment,
        composition: Composition,
        style: &mut Style,
        stylist: &Stylist,
    ) -> bool {
        let ends = [segment.from, segment.to].map(|index| self.values[index].as_deref());
        let Self { name, location, .. } = self;
        stylist.animate_attribute(style, name, ends, segment.share, composition, location)
    }

    /// The text of an attribute that is not a property. `None` leaves it as it is.
    pub(super) fn text_at(&self, position: Position, underlying: Option<&str>) -> Option<String> {
        let Segment { from, to, share } = self.pacing.segment(position.progress);
        if from == to && !self.is_additive && !self.accumulates {
            return self.values[from].clone();
        }

        let value = |index: usize| {
            let text = self.values[index].as_deref().or(underlying);
            Value::parse(text.unwrap_or("0"))
        };
        let Some(mut result) = value(from).combine(&value(to), |a, b| a + (b - a) * share) else {
            let nearer = if share < 0.5 { from } else { to };
            return self.values[nearer].clone();
        };

        if self.accumulates {
            let last = value(self.values.len() - 1);
            let sum = result.combine(&last, |own, last| own + last * position.iteration);
            result = sum.unwrap_or(result);
        }
        if self.is_additive
            && let Some(underlying) = underlying
        {
            let sum = result.combine(&Value::parse(underlying), |own, below| own + below);
            result = sum.unwrap_or(result);
        }
        Some(result.to_string())
    }
}

/// The values that `values`, or else `from` with `to` or `by`, stand for. There is at least one.
pub(super) fn written_values(element: &Element) -> Option<Vec<Option<String>>> {
    let from = trimmed(element, "from");
    let to = trimmed(element, "to");

    if is_set(element) {
        return Some(vec![Some(to?.to_owned())]);
    }
    if let Some(list) = element.attribute("values") {
        items(list).next()?;
        return Some(items(list).map(|item| Some(item.to_owned())).collect());
    }
    if let Some(to) = to {
        return Some(vec![from.map(str::to_owned), Some(to.to_owned())]);
    }

    let step = Value::parse(element.attribute("by")?);
    let first = match from {
        Some(from) => Value::parse(from),
        None => step.zeroed(),
    };
    let last = first.combine(&step, |start, step| start + step)?;
    Some(vec![Some(first.to_string()), Some(last.to_string())])
}

/// Whether `by` alone gives its values, which are then offsets from the underlying one.
pub(super) fn is_by_animation(element: &Element) -> bool {
    let is_absent = |name| element.attribute(name).is_none();
    is_absent("values") && is_absent("from") && is_absent("to")
}

fn is_set(element: &Element) -> bool {
    element.svg_name() == Some("set")
}

fn is_name(text: &str) -> bool {
    Value::parse(text).is_name() && !text.eq_ignore_ascii_case("currentcolor")
}

/// The arguments of a transform function with none left out, so that any two interpolate.
fn with_all_arguments(function: &str, arguments: &str) -> String {
    match (function, Value::parse(arguments).numbers().as_slice()) {
        ("rotate", [angle]) => format!("{angle} 0 0"),
        ("translate", [x]) => format!("{x} 0"),
        ("scale", [factor]) => format!("{factor} {factor}"),
        _ => arguments.to_owned(),
    }
}

/// Turns values of the `d` attribute into those of the property, which does not hold the attribute.
fn spell_as_paths(values: &mut [Option<String>], target: &Element) {
    for value in values {
        if let Some(data) = value.as_deref().or(target.attribute("d"))
            && !data.starts_with("path(")
        {
            let on_one_line = data.replace(['\n', '\r'], " ");
            *value = Some(format!("path('{on_one_line}')"));
        }
    }
}
