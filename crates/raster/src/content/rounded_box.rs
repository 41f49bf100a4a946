//! Rectangles with round corners.

use kurbo::{Affine, BezPath, Point, Rect, Vec2};

use crate::fingerprint::{Fingerprint, Subject};
use crate::path::PathSink;

/// How far along its tangent a cubic's control point lies when it stands for a quarter of an ellipse.
const KAPPA: f64 = 0.552_284_749_830_793_4;

/// A rectangle with elliptical corners.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RoundedBox {
    rect: Rect,
    radii: [Vec2; 4],
}

#[derive(Clone, Copy)]
pub(crate) struct Corner {
    /// The corner of the rectangle.
    pub point: Point,
    /// The signs of the way into the rectangle.
    pub inward: Vec2,
    pub radius: Vec2,
}

impl Corner {
    pub(crate) fn is_round(&self) -> bool {
        self.radius.x > 0.0 && self.radius.y > 0.0
    }

    /// The centre of its ellipse.
    pub(crate) fn center(&self) -> Point {
        self.point + (self.inward.x * self.radius.x, self.inward.y * self.radius.y)
    }

    fn cuts_off(&self, point: Point) -> bool {
        if !self.is_round() {
            return false;
        }

        let x = 1.0 - (point.x - self.point.x) * self.inward.x / self.radius.x;
        let y = 1.0 - (point.y - self.point.y) * self.inward.y / self.radius.y;
        x > 0.0 && y > 0.0 && x * x + y * y > 1.0
    }
}

impl RoundedBox {
    /// The radii run clockwise from the top left. If they overlap, all shrink as in CSS.
    pub fn new(rect: Rect, mut radii: [Vec2; 4]) -> Self {
        for radius in &mut radii {
            if !(radius.x > 0.0 && radius.y > 0.0 && radius.is_finite()) {
                *radius = Vec2::ZERO;
            }
        }

        let [top_left, top_right, bottom_right, bottom_left] = radii;
        let width = rect.width().max(0.0);
        let height = rect.height().max(0.0);
        let sides = [
            (width, top_left.x + top_right.x),
            (width, bottom_right.x + bottom_left.x),
            (height, top_right.y + bottom_right.y),
            (height, top_left.y + bottom_left.y),
        ];

        let mut shrinkage = 1.0_f64;
        for (length, both_radii) in sides {
            if both_radii > length {
                shrinkage = shrinkage.min(length / both_radii);
            }
        }

        Self {
            rect,
            radii: radii.map(|radius| radius * shrinkage),
        }
    }

    /// A box whose corners are all circular, with one radius.
    pub fn uniform(rect: Rect, radius: f64) -> Self {
        Self::new(rect, [Vec2::new(radius, radius); 4])
    }

    /// The rectangle.
    pub fn rect(&self) -> Rect {
        self.rect
    }

    /// The radii, clockwise from the top left.
    pub fn radii(&self) -> [Vec2; 4] {
        self.radii
    }

    /// Whether any corner is round.
    #[inline]
    pub fn is_rounded(&self) -> bool {
        self.radii != [Vec2::ZERO; 4]
    }

    /// The outline, clockwise from the end of the top left corner.
    pub fn to_path(&self) -> BezPath {
        let mut elements = Vec::new();
        self.trace(&mut elements);
        BezPath::from_vec(elements)
    }

    /// Whether `rect` lies wholly inside.
    pub fn contains_rect(&self, rect: Rect) -> bool {
        if !self.rect.contains_rect(rect) {
            return false;
        }

        let corners = Self::from(rect).corners();
        !self.is_rounded() || !corners.iter().any(|corner| self.cuts_off(corner.point))
    }

    pub(crate) fn contains(&self, point: Point) -> bool {
        self.rect.contains(point) && !self.cuts_off(point)
    }

    fn cuts_off(&self, point: Point) -> bool {
        self.corners().iter().any(|corner| corner.cuts_off(point))
    }

    /// The corners, clockwise from the top left.
    #[inline]
    pub(crate) fn corners(&self) -> [Corner; 4] {
        let Rect { x0, y0, x1, y1 } = self.rect;
        let corner = |index: usize, point: (f64, f64), inward: (f64, f64)| Corner {
            point: point.into(),
            inward: inward.into(),
            radius: self.radii[index],
        };

        [
            corner(0, (x0, y0), (1.0, 1.0)),
            corner(1, (x1, y0), (-1.0, 1.0)),
            corner(2, (x1, y1), (-1.0, -1.0)),
            corner(3, (x0, y1), (1.0, -1.0)),
        ]
    }

    /// The box under a map that keeps its sides upright.
    pub(crate) fn mapped(&self, map: Affine) -> Self {
        let mut mapped = Self::from(map.transform_rect_bbox(self.rect));
        if !self.is_rounded() {
            return mapped;
        }

        // A flip or a quarter turn takes each corner to another's place.
        let linear = map.with_translation(Vec2::ZERO);
        for corner in self.corners() {
            let inward = linear * corner.inward.to_point();
            let place = match (inward.x < 0.0, inward.y < 0.0) {
                (false, false) => 0,
                (true, false) => 1,
                (true, true) => 2,
                (false, true) => 3,
            };

            let radius = linear * corner.radius.to_point();
            mapped.radii[place] = Vec2::new(radius.x.abs(), radius.y.abs());
        }
        mapped
    }

    /// The full width of the box, between its round corners. Every pixel inside it is covered.
    #[inline]
    pub(crate) fn inner_rect(&self) -> Rect {
        let [top_left, top_right, bottom_right, bottom_left] = self.radii;
        let top = self.rect.y0 + top_left.y.max(top_right.y);
        let bottom = self.rect.y1 - bottom_left.y.max(bottom_right.y);
        Rect::new(
            self.rect.x0,
            top,
            self.rect.x1.max(self.rect.x0),
            bottom.max(top),
        )
    }

    /// The box with its sides moved and its radii kept.
    pub(crate) fn with_rect(&self, rect: Rect) -> Self {
        Self { rect, ..*self }
    }

    /// Gives `sink` the outline, unless the box is inside out.
    pub(crate) fn trace(&self, sink: &mut impl PathSink) {
        let Rect { x0, y0, x1, y1 } = self.rect;
        if !(x0 <= x1 && y0 <= y1) {
            return;
        }

        let corners = self.corners();
        sink.move_to(Point::new(x0 + self.radii[0].x, y0));
        for index in [1, 2, 3, 0] {
            let corner = corners[index];
            let on_level_side = Point::new(corner.center().x, corner.point.y);
            let on_upright_side = Point::new(corner.point.x, corner.center().y);

            let mut ends = [on_upright_side, on_level_side];
            if index % 2 == 1 {
                ends.reverse();
            }

            let [from, to] = ends;
            sink.line_to(from);
            if corner.radius != Vec2::ZERO {
                let [first, second] = ends.map(|end| end.lerp(corner.point, KAPPA));
                sink.curve_to(first, second, to);
            }
        }
        sink.close();
    }

    #[inline]
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        let mut print = Fingerprint::of(Subject::Box).with_rect(self.rect);
        if self.is_rounded() {
            for radius in self.radii {
                print = print.with_pair(radius.x, radius.y);
            }
        }
        print
    }
}

impl From<Rect> for RoundedBox {
    #[inline]
    fn from(rect: Rect) -> Self {
        Self {
            rect,
            radii: [Vec2::ZERO; 4],
        }
    }
}
