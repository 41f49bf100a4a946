//! Paths as they were written, in `path()` or `shape()` (CSS Shapes 1 §3.1).
//!
//! They are kept as commands and not as curves, because percentages wait for a box, and because
//! animation goes by commands: two arcs interpolate even if they need different numbers of curves.

use std::sync::Arc;

use kurbo::{BezPath, PathEl, Rect, SvgArc, Vec2};

use super::shape::diagonal;
use super::{LengthPercentage, Point};

/// How far the curves that stand for an arc may stray from it, in pixels. It is what the `d`
/// attribute is read with, so that both draw the same.
const ARC_TOLERANCE: f64 = 0.1;

/// The tolerance of a huge arc, as a fraction of its radius. This bounds the number of curves.
const RELATIVE_ARC_TOLERANCE: f64 = 1e-9;

/// A list of commands, of which the first is a move.
#[derive(Clone, Debug, PartialEq)]
pub struct PathCommands(pub(crate) Arc<[PathCommand]>);

/// The value of `d`. It has no percentages, so all the elements that it styles share one outline.
#[derive(Clone, Debug, PartialEq)]
pub struct SvgPath {
    /// As they were written.
    pub commands: PathCommands,
    /// In absolute coordinates, and with arcs as curves.
    pub outline: Arc<BezPath>,
}

impl From<PathCommands> for SvgPath {
    fn from(commands: PathCommands) -> Self {
        let outline = Arc::new(commands.to_path(Rect::ZERO));
        Self { commands, outline }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PathCommand {
    Move(Coordinates),
    Line(Coordinates),
    HorizontalLine(LengthPercentage, Anchor),
    VerticalLine(LengthPercentage, Anchor),
    /// A quadratic curve with one control point, or a cubic one with two.
    Curve(Coordinates, Vec<Coordinates>),
    /// The same, with a first control point that mirrors the last one of the command before.
    Smooth(Coordinates, Vec<Coordinates>),
    Arc(Coordinates, EllipticalArc),
    Close,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Coordinates {
    pub offset: Point,
    pub anchor: Anchor,
}

/// What coordinates are measured from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    /// The corner of the reference box.
    Origin,
    /// The point at which their command starts.
    Start,
    /// The point at which it ends.
    End,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct EllipticalArc {
    pub radius: LengthPercentage,
    /// Without one, the arc is part of a circle.
    pub vertical_radius: Option<LengthPercentage>,
    pub rotation: f64,
    pub is_large: bool,
    pub is_clockwise: bool,
}

impl PathCommands {
    /// The outline in the reference box `area`.
    pub fn to_path(&self, area: Rect) -> BezPath {
        let mut pen = Pen::new(area);
        for command in self.0.iter() {
            pen.draw(command);
        }
        pen.path
    }

    /// One element for each command, which ends where the command does and has the same directions
    /// at both ends. These are the vertices that markers go on: the curves of an arc are one.
    pub fn to_skeleton(&self) -> Vec<PathEl> {
        let mut pen = Pen::new(Rect::ZERO);
        let mut skeleton = Vec::with_capacity(self.0.len());
        for command in self.0.iter() {
            let start = pen.path.elements().len();
            pen.draw(command);

            // The pen puts a move in front of what follows a close.
            let drawn = match &pen.path.elements()[start..] {
                [PathEl::MoveTo(_), rest @ ..] if !rest.is_empty() => rest,
                all => all,
            };
            skeleton.push(match *drawn {
                [] => PathEl::ClosePath,
                [
                    PathEl::CurveTo(first, ..),
                    ..,
                    PathEl::CurveTo(_, last, end),
                ] => PathEl::CurveTo(first, last, end),
                [.., only] => only,
            });
        }
        skeleton
    }

    /// The same commands, with every point measured from the origin. It is for `path()`, which has
    /// no percentages.
    pub(crate) fn to_absolute(&self) -> Self {
        let mut pen = Pen::new(Rect::ZERO);
        let mut commands = Vec::with_capacity(self.0.len());
        for command in self.0.iter() {
            commands.push(pen.absolute(command));
            pen.draw(command);
        }
        Self(commands.into())
    }
}

impl Coordinates {
    pub(crate) fn px(x: f64, y: f64, anchor: Anchor) -> Self {
        let offset = Point {
            x: LengthPercentage::px(x),
            y: LengthPercentage::px(y),
        };
        Self { offset, anchor }
    }
}

struct Pen {
    area: Rect,
    path: BezPath,
    position: kurbo::Point,
    subpath_start: kurbo::Point,
    /// The control points of the last command, if it was a curve.
    last_controls: Vec<kurbo::Point>,
}

impl Pen {
    fn new(area: Rect) -> Self {
        Self {
            area,
            path: BezPath::new(),
            position: area.origin(),
            subpath_start: area.origin(),
            last_controls: Vec::new(),
        }
    }

    fn draw(&mut self, command: &PathCommand) {
        let end = self.end_of(command);
        let controls = self.controls_of(command, end);

        let is_closed = self.path.elements().last() == Some(&PathEl::ClosePath);
        if is_closed && !matches!(command, PathCommand::Move(_) | PathCommand::Close) {
            self.path.move_to(self.position);
        }

        match (command, &controls[..]) {
            (PathCommand::Move(_), _) => {
                self.path.move_to(end);
                self.subpath_start = end;
            }
            (PathCommand::Close, _) if is_closed => {}
            (PathCommand::Close, _) => self.path.close_path(),
            (PathCommand::Arc(_, arc), _) => self.draw_arc(arc, end),
            (_, &[control]) => self.path.quad_to(control, end),
            (_, &[first, second]) => self.path.curve_to(first, second, end),
            _ => self.path.line_to(end),
        }

        self.position = end;
        self.last_controls = controls;
    }

    fn anchor(&self, anchor: Anchor, end: kurbo::Point) -> kurbo::Point {
        match anchor {
            Anchor::Origin => self.area.origin(),
            Anchor::Start => self.position,
            Anchor::End => end,
        }
    }

    fn resolve(&self, point: &Coordinates, end: kurbo::Point) -> kurbo::Point {
        let anchor = self.anchor(point.anchor, end);
        anchor + point.offset.resolve(self.area.size().to_rect()).to_vec2()
    }

    fn end_of(&self, command: &PathCommand) -> kurbo::Point {
        let mut end = self.position;
        match command {
            PathCommand::Move(to)
            | PathCommand::Line(to)
            | PathCommand::Curve(to, _)
            | PathCommand::Smooth(to, _)
            | PathCommand::Arc(to, _) => end = self.resolve(to, end),
            PathCommand::HorizontalLine(x, anchor) => {
                end.x = self.anchor(*anchor, end).x + x.resolve_f64(self.area.width());
            }
            PathCommand::VerticalLine(y, anchor) => {
                end.y = self.anchor(*anchor, end).y + y.resolve_f64(self.area.height());
            }
            PathCommand::Close => end = self.subpath_start,
        }
        end
    }

    fn controls_of(&self, command: &PathCommand, end: kurbo::Point) -> Vec<kurbo::Point> {
        let mut controls = Vec::new();
        if let PathCommand::Smooth(_, stated) = command {
            // Only a curve of the same degree is continued (SVG 2 §9.3.6).
            let continues = self.last_controls.len() == stated.len() + 1;
            controls.push(match self.last_controls.last() {
                Some(last) if continues => {
                    (self.position.to_vec2() * 2.0 - last.to_vec2()).to_point()
                }
                _ => self.position,
            });
        }

        if let PathCommand::Curve(_, stated) | PathCommand::Smooth(_, stated) = command {
            for control in stated {
                controls.push(self.resolve(control, end));
            }
        }
        controls
    }

    fn draw_arc(&mut self, arc: &EllipticalArc, end: kurbo::Point) {
        let radii = match &arc.vertical_radius {
            Some(vertical) => Vec2::new(
                arc.radius.resolve_f64(self.area.width()),
                vertical.resolve_f64(self.area.height()),
            ),
            None => Vec2::splat(arc.radius.resolve_f64(diagonal(self.area))),
        };
        let by_end_points = SvgArc {
            from: self.position,
            to: end,
            radii,
            x_rotation: arc.rotation.to_radians(),
            large_arc: arc.is_large,
            sweep: arc.is_clockwise,
        };

        match kurbo::Arc::from_svg_arc(&by_end_points) {
            Some(arc) if arc.radii.is_finite() && arc.center.is_finite() => {
                let radius = arc.radii.x.max(arc.radii.y);
                let tolerance = ARC_TOLERANCE.max(radius * RELATIVE_ARC_TOLERANCE);
                self.path.extend(arc.append_iter(tolerance));
            }
            _ => self.path.line_to(end),
        }
    }

    /// The next command, with its points measured from the origin.
    fn absolute(&self, command: &PathCommand) -> PathCommand {
        let end = self.end_of(command);
        let absolute = |point: &Coordinates| {
            let point = self.resolve(point, end);
            Coordinates::px(point.x, point.y, Anchor::Origin)
        };

        match command {
            PathCommand::Move(to) => PathCommand::Move(absolute(to)),
            PathCommand::Line(to) => PathCommand::Line(absolute(to)),
            PathCommand::HorizontalLine(..) => {
                PathCommand::HorizontalLine(LengthPercentage::px(end.x), Anchor::Origin)
            }
            PathCommand::VerticalLine(..) => {
                PathCommand::VerticalLine(LengthPercentage::px(end.y), Anchor::Origin)
            }
            PathCommand::Curve(to, controls) => {
                PathCommand::Curve(absolute(to), controls.iter().map(absolute).collect())
            }
            PathCommand::Smooth(to, controls) => {
                PathCommand::Smooth(absolute(to), controls.iter().map(absolute).collect())
            }
            PathCommand::Arc(to, arc) => PathCommand::Arc(absolute(to), arc.clone()),
            PathCommand::Close => PathCommand::Close,
        }
    }
}
