//! How much of each pixel a shape covers.

use kurbo::{Affine, BezPath, PathEl, Point, Rect};

use super::is_upright;
use crate::area::Area;
use crate::content::{FillRule, RoundedBox, to_skia};
use crate::pixel::byte;

/// tiny-skia's fixed-point scan converter is exact only for coordinates well inside this range.
const MAX_COORDINATE: f64 = 1e7;

/// A polygon with more corners than this is not checked for being convex.
const MOST_CORNERS: usize = 32;

pub(super) struct Coverage {
    pub area: Area,
    /// A byte for each pixel of the area, or none if all of it is covered.
    mask: Vec<u8>,
}

/// Rounds to 1/256 px, so that two ways of reaching a place cover the same pixels.
pub(super) fn settle(value: f64) -> f64 {
    f64::from(crate::area::floor(value.clamp(-2e6, 2e6) * 256.0 + 0.5)) / 256.0
}

impl Coverage {
    pub(super) fn full(area: Area) -> Self {
        Self {
            area,
            mask: Vec::new(),
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.mask.is_empty()
    }

    #[inline(always)]
    pub(super) fn row(&self, y: i32) -> Option<&[u8]> {
        let width = self.area.width();
        (!self.is_full()).then(|| &self.mask[(y - self.area.y0) as usize * width..][..width])
    }

    pub(super) fn into_mask(self) -> Vec<u8> {
        if self.is_full() {
            vec![255; self.area.len()]
        } else {
            self.mask
        }
    }

    pub(super) fn of_box(shape: &RoundedBox, map: Affine, area: Area) -> Option<Self> {
        if is_upright(map) {
            Self::of_upright_box(&shape.mapped(map), area)
        } else if encloses(shape, map, area) {
            Some(Self::full(area))
        } else {
            Self::of_path(&shape.to_path(), FillRule::NonZero, map, area)
        }
    }

    pub(super) fn of_ring(
        outer: &RoundedBox,
        inner: &RoundedBox,
        map: Affine,
        area: Area,
    ) -> Option<Self> {
        if !crate::area::is_solid(inner.rect()) {
            return Self::of_box(outer, map, area);
        }
        if encloses(inner, map, area) {
            return None;
        }
        let outer = Self::of_box(outer, map, area)?;
        let Some(inner) = Self::of_box(inner, map, outer.area) else {
            return Some(outer);
        };
        let (area, mut mask) = (outer.area, outer.into_mask());
        for y in inner.area.rows() {
            let start = (y - area.y0) as usize * area.width() + (inner.area.x0 - area.x0) as usize;
            let row = &mut mask[start..][..inner.area.width()];
            match inner.row(y) {
                Some(hole) => row
                    .iter_mut()
                    .zip(hole)
                    .for_each(|(mask, hole)| *mask = mask.saturating_sub(*hole)),
                None => row.fill(0),
            }
        }
        Some(Self { area, mask })
    }

    pub(super) fn of_path(path: &BezPath, rule: FillRule, map: Affine, area: Area) -> Option<Self> {
        if let Some(rect) = as_rect(path, map) {
            return Self::of_upright_box(&rect.into(), area);
        }
        let place = |point: Point| {
            let point = map * point - area.rect().origin();
            let tame = |value: f64| {
                if value.abs() < 2e6 {
                    settle(value)
                } else {
                    value.clamp(-MAX_COORDINATE, MAX_COORDINATE)
                }
            };
            Point::new(tame(point.x), tame(point.y))
        };
        if let Some(corners) = convex_corners(path, place) {
            return Some(Self {
                area,
                mask: polygon_mask(&corners, area),
            });
        }
        let rule = match rule {
            FillRule::NonZero => tiny_skia::FillRule::Winding,
            FillRule::EvenOdd => tiny_skia::FillRule::EvenOdd,
        };
        let mut mask = tiny_skia::Mask::new(area.width() as u32, area.height() as u32)?;
        mask.fill_path(
            &to_skia(path, place)?,
            rule,
            true,
            tiny_skia::Transform::identity(),
        );
        Some(Self {
            area,
            mask: mask.take(),
        })
    }

    /// Straight sides get their exact area, and corners their distance from the curve.
    fn of_upright_box(shape: &RoundedBox, within: Area) -> Option<Self> {
        let Rect { x0, y0, x1, y1 } = shape.rect();
        let rect = Rect::new(settle(x0), settle(y0), settle(x1), settle(y1));
        let area = Area::around(rect).intersect(within);
        if area.is_empty() {
            return None;
        }
        let shape = shape.with_rect(rect);
        if shape.contains_rect(area.rect()) {
            return Some(Self::full(area));
        }
        let share = |pixel: i32, from: f64, to: f64| {
            (to.min(f64::from(pixel) + 1.0) - from.max(pixel.into())) as f32
        };
        let columns: Vec<f32> = (area.x0..area.x1)
            .map(|x| 255.0 * share(x, rect.x0, rect.x1))
            .collect();
        let mut mask = Vec::with_capacity(area.len());
        for y in area.rows() {
            let row = share(y, rect.y0, rect.y1);
            if y > area.y0 && row == share(y - 1, rect.y0, rect.y1) {
                mask.extend_from_within(mask.len() - area.width()..);
            } else {
                mask.extend(columns.iter().map(|column| byte(column * row) as u8));
            }
        }
        for (corner, inward, radius) in shape.corners() {
            let radius = kurbo::Vec2::new(settle(radius.x), settle(radius.y));
            let center = corner + (inward.x * radius.x, inward.y * radius.y);
            let quadrant = Area::around(Rect::from_points(corner, center)).intersect(area);
            if radius.x <= 0.0 || radius.y <= 0.0 {
                continue;
            }
            let unit = |pixel: i32, center: f64, radius: f64| {
                ((center - f64::from(pixel) - 0.5) / radius) as f32
            };
            let us: Vec<_> = (quadrant.x0..quadrant.x1)
                .map(|x| unit(x, center.x, radius.x * inward.x))
                .collect();
            for y in quadrant.rows() {
                let start =
                    (y - area.y0) as usize * area.width() + (quadrant.x0 - area.x0) as usize;
                round_off(
                    &mut mask[start..],
                    &us,
                    unit(y, center.y, radius.y * inward.y),
                    radius,
                );
            }
        }
        Some(Self { area, mask })
    }
}

/// Lowers one row of a mask to the coverage of an ellipse. Each `u`, and `v`, is a place in the unit
/// circle, and is negative beyond the quarter that makes the corner.
fn round_off(row: &mut [u8], us: &[f32], v: f32, radius: kurbo::Vec2) {
    let ([x, y], down) = (
        [radius.x, radius.y].map(|radius| radius as f32),
        v / radius.y as f32,
    );
    // A pixel whose centre is a whole pixel inside is covered.
    let inner = (1.0 - 1.0 / x.min(y)).max(0.0);
    for (mask, &u) in row.iter_mut().zip(us) {
        let square = u * u + v * v;
        if square > inner * inner && u >= 0.0 && v >= 0.0 {
            let (length, across) = (square.sqrt(), u / x);
            let distance = (length - 1.0) * length / (across * across + down * down).sqrt();
            *mask = (*mask).min(byte(255.0 * (0.5 - distance)) as u8);
        }
    }
}

fn encloses(shape: &RoundedBox, map: Affine, area: Area) -> bool {
    shape.contains_rect(map.inverse().transform_rect_bbox(area.grown(1).rect()))
}

/// The corners of a path that is one convex polygon.
fn convex_corners(path: &BezPath, place: impl Fn(Point) -> Point) -> Option<Vec<Point>> {
    let elements = path
        .elements()
        .strip_suffix(&[PathEl::ClosePath])
        .unwrap_or(path.elements());
    let corner = |(index, element): (usize, &PathEl)| match (index, element) {
        (0, PathEl::MoveTo(point)) | (1..MOST_CORNERS, PathEl::LineTo(point)) => {
            Some(place(*point))
        }
        _ => None,
    };
    let corners: Vec<Point> = elements
        .iter()
        .enumerate()
        .map(corner)
        .collect::<Option<_>>()?;
    let sides = || corners.iter().zip(corners.iter().cycle().skip(1));
    let keeps = |sign: f64| {
        sides().all(|(&a, &b)| {
            corners
                .iter()
                .all(|&point| (b - a).cross(point - a) * sign >= 0.0)
        })
    };
    (keeps(1.0) || keeps(-1.0)).then_some(corners)
}

/// The exact area of each pixel that a simple polygon covers. Its corners are counted from the area's.
///
/// Each side adds, to the pixels to its right, the signed height that it crosses in their row.
fn polygon_mask(corners: &[Point], area: Area) -> Vec<u8> {
    let (width, mut mask) = (area.width(), Vec::with_capacity(area.len()));
    let mut steps = vec![0.0; width + 1];
    for top in (0..area.height()).map(|y| y as f64) {
        steps.fill(0.0);
        for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let [from, to] = [a.y, b.y].map(|y| y.clamp(top, top + 1.0));
            if from == to {
                continue;
            }
            let [x0, x1] = [from, to].map(|y| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
            let (left, right) = (x0.min(x1), x0.max(x1));
            // The area between the side and an upright line at `x` to its right, for a height of 1.
            let swept = |x: f64| {
                if x >= right {
                    x - (left + right) / 2.0
                } else if x <= left {
                    0.0
                } else {
                    (x - left) * (x - left) / (2.0 * (right - left))
                }
            };
            let (mut before, columns) = (
                0.0,
                (left as usize).min(width)..=(right as usize).saturating_add(1).min(width),
            );
            for x in columns {
                let share = swept(x as f64 + 1.0) - swept(x as f64);
                steps[x] += (share - std::mem::replace(&mut before, share)) * (to - from);
            }
        }
        let mut covered = 0.0_f64;
        mask.extend(steps[..width].iter().map(|step| {
            covered += step;
            (covered.abs().min(1.0) * 255.0 + 0.501) as u8
        }));
    }
    mask
}

/// The upright rectangle that a path of four corners becomes under `map`, if it does.
fn as_rect(path: &BezPath, map: Affine) -> Option<Rect> {
    let [
        PathEl::MoveTo(a),
        PathEl::LineTo(b),
        PathEl::LineTo(c),
        PathEl::LineTo(d),
        rest @ ..,
    ] = path.elements()
    else {
        return None;
    };
    let [a, b, c, d] = [a, b, c, d]
        .map(|point| map * *point)
        .map(|point| Point::new(settle(point.x), settle(point.y)));
    let closes = |element: &PathEl| match element {
        PathEl::LineTo(point) => (map * *point - a).hypot2() < 1e-4,
        _ => *element == PathEl::ClosePath,
    };
    let (across, down) = (Point::new(c.x, a.y), Point::new(a.x, c.y));
    (((b, d) == (across, down) || (b, d) == (down, across)) && rest.iter().all(closes))
        .then(|| Rect::from_points(a, c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disc_covers_its_area_however_it_is_turned() {
        let disc = RoundedBox::uniform(Rect::new(-20.0, -20.0, 20.0, 20.0), 20.0);
        for angle in [0.0, 0.7] {
            let map = Affine::translate((30.3, 30.6)) * Affine::rotate(angle);
            let mask = Coverage::of_box(&disc, map, Area::sized(0, 0, 64, 64))
                .unwrap()
                .into_mask();
            let area = mask
                .iter()
                .map(|&mask| f64::from(mask) / 255.0)
                .sum::<f64>();
            assert!(
                (area / (std::f64::consts::PI * 400.0) - 1.0).abs() < 0.005,
                "{area}"
            );
        }
    }
}
