//! The commands of `path()` and of `shape()`.

use svgtypes::{PathParser, PathSegment};

use super::{Input, angle, length_percentage, position, string};
use crate::calc::finite;
use crate::values::{
    Anchor, Coordinates, EllipticalArc, LengthPercentage, PathCommand, PathCommands, Point,
};

const END_ANCHORS: &[(&str, Anchor)] = &[("to", Anchor::Origin), ("by", Anchor::Start)];

const CONTROL_ANCHORS: &[(&str, Anchor)] = &[
    ("origin", Anchor::Origin),
    ("start", Anchor::Start),
    ("end", Anchor::End),
];

/// A string of SVG path data. Any error makes all of it invalid.
pub(super) fn quoted(input: &mut Input<'_>) -> Option<PathCommands> {
    let text = string(input)?;

    let mut commands = Vec::new();
    for segment in PathParser::from(&*text) {
        commands.push(svg_command(segment.ok()?, input.context.zoom()));
    }

    // SVG 2 §9.3.3: the first move is absolute however it is written.
    if let PathCommand::Move(start) = commands.first_mut()? {
        start.anchor = Anchor::Origin;
    }
    Some(PathCommands(commands.into()))
}

impl PathCommands {
    /// Reads the `d` attribute, up to its first error.
    pub fn parse_until_error(text: &str) -> Self {
        let segments = PathParser::from(text).map_while(Result::ok);
        Self(segments.map(|segment| svg_command(segment, 1.0)).collect())
    }
}

fn svg_command(segment: PathSegment, zoom: f64) -> PathCommand {
    let anchor = if segment.is_abs() {
        Anchor::Origin
    } else {
        Anchor::Start
    };
    let length = |value: f64| LengthPercentage::px(finite(value * zoom));
    let point = |x: f64, y: f64| Coordinates::px(finite(x * zoom), finite(y * zoom), anchor);

    match segment {
        PathSegment::MoveTo { x, y, .. } => PathCommand::Move(point(x, y)),
        PathSegment::LineTo { x, y, .. } => PathCommand::Line(point(x, y)),
        PathSegment::HorizontalLineTo { x, .. } => PathCommand::HorizontalLine(length(x), anchor),
        PathSegment::VerticalLineTo { y, .. } => PathCommand::VerticalLine(length(y), anchor),
        PathSegment::Quadratic { x1, y1, x, y, .. } => {
            PathCommand::Curve(point(x, y), vec![point(x1, y1)])
        }
        PathSegment::CurveTo {
            x1,
            y1,
            x2,
            y2,
            x,
            y,
            ..
        } => PathCommand::Curve(point(x, y), vec![point(x1, y1), point(x2, y2)]),
        PathSegment::SmoothQuadratic { x, y, .. } => PathCommand::Smooth(point(x, y), Vec::new()),
        PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
            PathCommand::Smooth(point(x, y), vec![point(x2, y2)])
        }
        PathSegment::EllipticalArc {
            rx,
            ry,
            x_axis_rotation,
            large_arc,
            sweep,
            x,
            y,
            ..
        } => {
            let arc = EllipticalArc {
                radius: length(rx),
                vertical_radius: Some(length(ry)),
                rotation: finite(x_axis_rotation),
                is_large: large_arc,
                is_clockwise: sweep,
            };
            PathCommand::Arc(point(x, y), arc)
        }
        PathSegment::ClosePath { .. } => PathCommand::Close,
    }
}

/// What follows the fill rule in `shape()`.
pub(super) fn shape(input: &mut Input<'_>) -> Option<PathCommands> {
    input.expect_word("from")?;
    let start = Coordinates {
        offset: position::position(input)?,
        anchor: Anchor::Origin,
    };
    input.expect_delim(',')?;

    let mut commands = vec![PathCommand::Move(start)];
    commands.extend(input.comma_separated(command)?);
    Some(PathCommands(commands.into()))
}

fn command(input: &mut Input<'_>) -> Option<PathCommand> {
    let name = input.ident()?.to_ascii_lowercase();
    match &*name {
        "move" => end_point(input).map(PathCommand::Move),
        "line" => end_point(input).map(PathCommand::Line),
        "hline" => {
            let anchor = input.choose(END_ANCHORS)?;
            let x = line_end(input, anchor, ["left", "right"], ["x-start", "x-end"])?;
            Some(PathCommand::HorizontalLine(x, anchor))
        }
        "vline" => {
            let anchor = input.choose(END_ANCHORS)?;
            let y = line_end(input, anchor, ["top", "bottom"], ["y-start", "y-end"])?;
            Some(PathCommand::VerticalLine(y, anchor))
        }
        "curve" => {
            let end = end_point(input)?;
            input.expect_word("with")?;
            let mut controls = vec![control_point(input, end.anchor)?];
            if input.take_delim('/') {
                controls.push(control_point(input, end.anchor)?);
            }
            Some(PathCommand::Curve(end, controls))
        }
        "smooth" => {
            let end = end_point(input)?;
            let mut controls = Vec::new();
            if input.take_word("with") {
                controls.push(control_point(input, end.anchor)?);
            }
            Some(PathCommand::Smooth(end, controls))
        }
        "arc" => Some(PathCommand::Arc(end_point(input)?, arc(input)?)),
        "close" => Some(PathCommand::Close),
        _ => None,
    }
}

fn end_point(input: &mut Input<'_>) -> Option<Coordinates> {
    let anchor = input.choose(END_ANCHORS)?;
    anchored(input, anchor)
}

/// Only a point that is measured from the origin can be given by keywords.
fn anchored(input: &mut Input<'_>, anchor: Anchor) -> Option<Coordinates> {
    let offset = match anchor {
        Anchor::Origin => position::position(input)?,
        Anchor::Start | Anchor::End => coordinate_pair(input)?,
    };
    Some(Coordinates { offset, anchor })
}

pub(super) fn coordinate_pair(input: &mut Input<'_>) -> Option<Point> {
    let x = length_percentage(input)?;
    let y = length_percentage(input)?;
    Some(Point { x, y })
}

/// The end of a level or upright line. Each pair of keywords names the two ends of its axis.
fn line_end(
    input: &mut Input<'_>,
    anchor: Anchor,
    sides: [&str; 2],
    logical_sides: [&str; 2],
) -> Option<LengthPercentage> {
    if anchor == Anchor::Origin {
        for [start, end] in [sides, logical_sides] {
            if let Some(percent) = input.choose(&[(start, 0.0), ("center", 50.0), (end, 100.0)]) {
                return Some(LengthPercentage::percent(percent));
            }
        }
    }
    length_percentage(input)
}

/// Unless it says otherwise, a control point is measured as its command's end is.
fn control_point(input: &mut Input<'_>, end_anchor: Anchor) -> Option<Coordinates> {
    let with_own_anchor = input.attempt(|input| {
        let offset = coordinate_pair(input)?;
        input.expect_word("from")?;
        let anchor = input.choose(CONTROL_ANCHORS)?;
        Some(Coordinates { offset, anchor })
    });
    with_own_anchor.or_else(|| anchored(input, end_anchor))
}

fn arc(input: &mut Input<'_>) -> Option<EllipticalArc> {
    let radii = |input: &mut Input<'_>| {
        input.expect_word("of")?;
        Some((length_percentage(input)?, length_percentage(input)))
    };
    let rotate = |input: &mut Input<'_>| {
        input.expect_word("rotate")?;
        angle(input)
    };

    let mut size = None;
    let mut is_clockwise = None;
    let mut is_large = None;
    let mut rotation = None;
    while input.fill(&mut size, radii)
        || input.fill_choice(&mut is_clockwise, &[("cw", true), ("ccw", false)])
        || input.fill_choice(&mut is_large, &[("large", true), ("small", false)])
        || input.fill(&mut rotation, rotate)
    {}

    let (radius, vertical_radius) = size?;
    Some(EllipticalArc {
        radius,
        vertical_radius,
        rotation: rotation.unwrap_or(0.0),
        is_large: is_large.unwrap_or(false),
        is_clockwise: is_clockwise.unwrap_or(false),
    })
}
