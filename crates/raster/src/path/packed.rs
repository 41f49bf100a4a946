//! A path in the form that pictures keep it.

use kurbo::{BezPath, PathEl, Point};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verb {
    Move,
    Line,
    Quad,
    Cubic,
    Close,
}

/// A kurbo path takes 56 bytes for each line, behind two pointers. A picture of many small paths is
/// painted as fast as they can be fetched from memory, so this takes 17, behind one.
#[derive(Clone, Debug)]
pub(crate) struct PackedPath {
    /// So many fit in the room that a box takes in an item anyway.
    verbs: SmallVec<[Verb; 48]>,
    points: Box<[Point]>,
}

impl PackedPath {
    #[inline]
    pub(crate) fn new(path: &BezPath) -> Self {
        let mut verbs = SmallVec::from_elem(Verb::Close, path.elements().len());
        let mut count = 0;
        for (verb, element) in verbs.iter_mut().zip(path.elements()) {
            let (own, points) = match element {
                PathEl::MoveTo(_) => (Verb::Move, 1),
                PathEl::LineTo(_) => (Verb::Line, 1),
                PathEl::QuadTo(..) => (Verb::Quad, 2),
                PathEl::CurveTo(..) => (Verb::Cubic, 3),
                PathEl::ClosePath => (Verb::Close, 0),
            };
            *verb = own;
            count += points;
        }

        let mut points = Vec::with_capacity(count);
        for element in path {
            match element {
                PathEl::MoveTo(to) | PathEl::LineTo(to) => points.push(to),
                PathEl::QuadTo(control, to) => points.extend([control, to]),
                PathEl::CurveTo(first, second, to) => points.extend([first, second, to]),
                PathEl::ClosePath => {}
            }
        }

        Self {
            verbs,
            points: points.into(),
        }
    }

    #[inline]
    pub(crate) fn points(&self) -> &[Point] {
        &self.points
    }

    #[inline]
    pub(crate) fn elements(&self) -> impl Iterator<Item = PathEl> {
        let mut points = self.points.iter().copied();

        self.verbs.iter().map_while(move |verb| {
            Some(match verb {
                Verb::Move => PathEl::MoveTo(points.next()?),
                Verb::Line => PathEl::LineTo(points.next()?),
                Verb::Quad => PathEl::QuadTo(points.next()?, points.next()?),
                Verb::Cubic => PathEl::CurveTo(points.next()?, points.next()?, points.next()?),
                Verb::Close => PathEl::ClosePath,
            })
        })
    }

    /// Its points, if it is a move and three or four lines, which may be closed.
    #[inline]
    pub(crate) fn as_quadrilateral(&self) -> Option<&[Point]> {
        use Verb::{Close, Line, Move};

        match self.verbs.as_slice() {
            [Move, Line, Line, Line, rest @ ..]
                if matches!(rest, [] | [Close] | [Line] | [Line, Close]) =>
            {
                Some(&self.points)
            }
            _ => None,
        }
    }
}
