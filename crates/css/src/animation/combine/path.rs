//! Paths, command by command.

use super::{Combine, Procedure, pairwise};
use crate::values::{Coordinates, EllipticalArc, PathCommand, PathCommands, SvgPath};

impl Combine for SvgPath {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        self.commands.combine(&to.commands, how).map(Self::from)
    }
}

/// As two values of `path()`, in which a relative command matches an absolute one (SVG 2 §9.3.1).
impl Combine for PathCommands {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        as_written(&self.to_absolute(), &to.to_absolute(), how)
    }
}

/// As `shape()` does, in which `by` does not match `to`.
pub(super) fn as_written(
    from: &PathCommands,
    to: &PathCommands,
    how: Procedure,
) -> Option<PathCommands> {
    Some(PathCommands(pairwise(&from.0, &to.0, how)?.into()))
}

impl Combine for PathCommand {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        use PathCommand::*;

        Some(match (self, to) {
            (Move(from), Move(to)) => Move(from.combine(to, how)?),
            (Line(from), Line(to)) => Line(from.combine(to, how)?),
            (HorizontalLine(from, anchor), HorizontalLine(to, other)) if anchor == other => {
                HorizontalLine(from.combine(to, how)?, *anchor)
            }
            (VerticalLine(from, anchor), VerticalLine(to, other)) if anchor == other => {
                VerticalLine(from.combine(to, how)?, *anchor)
            }
            (Curve(from, controls), Curve(to, others)) => {
                Curve(from.combine(to, how)?, pairwise(controls, others, how)?)
            }
            (Smooth(from, controls), Smooth(to, others)) => {
                Smooth(from.combine(to, how)?, pairwise(controls, others, how)?)
            }
            (Arc(from, arc), Arc(to, other)) => {
                Arc(from.combine(to, how)?, arc.combine(other, how)?)
            }
            (Close, Close) => Close,
            _ => return None,
        })
    }
}

impl Combine for Coordinates {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        if self.anchor != to.anchor {
            return None;
        }

        Some(Self {
            offset: self.offset.combine(&to.offset, how)?,
            anchor: self.anchor,
        })
    }
}

impl Combine for EllipticalArc {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        let mut vertical_radius = None;
        if self.vertical_radius.is_some() || to.vertical_radius.is_some() {
            let from = self.vertical_radius.as_ref().unwrap_or(&self.radius);
            let to = to.vertical_radius.as_ref().unwrap_or(&to.radius);
            vertical_radius = from.combine(to, how);
        }

        // A flag is combined as 0 or 1, and is set unless the result is zero.
        let flag = |from: bool, to: bool| Some(f64::from(from).combine(&to.into(), how)? != 0.0);

        Some(Self {
            radius: self.radius.combine(&to.radius, how)?,
            vertical_radius,
            rotation: self.rotation.combine(&to.rotation, how)?,
            is_large: flag(self.is_large, to.is_large)?,
            is_clockwise: flag(self.is_clockwise, to.is_clockwise)?,
        })
    }
}
