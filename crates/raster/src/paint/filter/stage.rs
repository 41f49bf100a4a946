//! A step of a filter, at one resolution.

use kurbo::{Affine, Vec2};

use crate::affine::is_upright;
use crate::area::{Area, floor};
use crate::content::Picture;
use crate::filter::{Axes, Plan, Step};
use crate::fingerprint::Fingerprint;

#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    /// What is being filtered.
    pub content: &'a Picture,
    steps: &'a [Step],
    index: usize,
    /// From the step's coordinates to pixels.
    pub map: Affine,
}

/// A stage at a lower resolution.
pub(super) struct Coarse<'a> {
    pub stage: Stage<'a>,
    /// From its pixels to those that it stands in for.
    pub enlarge: Affine,
}

/// Distances in whole pixels.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    pub x: i32,
    pub y: i32,
}

impl Stride {
    /// An area with this much more on each side.
    pub(super) fn around(self, area: Area) -> Area {
        area.moved(-self.x, -self.y)
            .union(area.moved(self.x, self.y))
    }
}

impl<'a> Stage<'a> {
    /// The result of a plan that has steps.
    pub(super) fn last_of(plan: &'a Plan, content: &'a Picture, map: Affine) -> Self {
        Self {
            content,
            steps: plan.steps(),
            index: plan.steps().len() - 1,
            map,
        }
    }

    pub(super) fn step(&self) -> &'a Step {
        &self.steps[self.index]
    }

    /// The input at this position among the step's, in the same pixels.
    pub(super) fn input(self, position: usize) -> Self {
        let index = self.step().inputs[position];
        Self { index, ..self }
    }

    pub(super) fn under(self, map: Affine) -> Self {
        Self { map, ..self }
    }

    /// The pixels outside which it is transparent.
    pub(super) fn ink(&self) -> Area {
        let step = self.step();
        if !(step.ink.width() > 0.0 && step.ink.height() > 0.0) {
            return Area::default();
        }

        let ink = Area::around(self.map.transform_rect_bbox(step.ink)).grown(1);
        match step.crop {
            Some(crop) => ink.intersect(Area::around(self.map.transform_rect_bbox(crop))),
            None => ink,
        }
    }

    pub(super) fn fingerprint(&self) -> Fingerprint {
        self.step().fingerprint.with_map(self.map)
    }

    /// Where a grid of larger pixels starts. It is at the content, so that the grid is the same
    /// wherever that lies.
    pub(super) fn corner(&self) -> Vec2 {
        let corner = self.map * self.step().anchor;
        Vec2::new(floor(corner.x).into(), floor(corner.y).into())
    }

    /// Whether its step can be computed under its map.
    pub(super) fn suits_its_map(&self) -> bool {
        let [a, b, c, d, ..] = self.map.as_coeffs();
        match self.step().axes {
            Axes::Any => true,
            Axes::Unskewed => is_upright(self.map) || (a == d && b == -c),
            Axes::Aligned => b == 0.0 && c == 0.0 && a > 0.0 && d > 0.0,
        }
    }

    /// What an offset in the step's coordinates does to pixels.
    pub(super) fn shift_by(&self, offset: Vec2) -> Affine {
        let in_pixels = self.map.with_translation(Vec2::ZERO) * offset.to_point();
        Affine::translate(in_pixels.to_vec2())
    }

    /// The whole pixels from one neighbour to the next. It is one unless a `spacing` says more.
    pub(super) fn stride(&self, spacing: Option<Vec2>) -> Stride {
        let pixels = self.in_pixels(spacing.unwrap_or_default()).round();
        Stride {
            x: (pixels.x as i32).max(1),
            y: (pixels.y as i32).max(1),
        }
    }

    /// How far the pixels reach along their x and y, for radii along the step's own axes.
    pub(super) fn in_pixels(&self, radii: Vec2) -> Vec2 {
        let [a, b, c, d, ..] = self.map.as_coeffs();
        let across = Vec2::new(a * radii.x, c * radii.y);
        let down = Vec2::new(b * radii.x, d * radii.y);
        Vec2::new(across.hypot2().sqrt(), down.hypot2().sqrt())
    }

    /// The stage with pixels that are at least `factors` times as wide and as high, unless its own are.
    ///
    /// They grow by powers of two from one corner. Steps that ask for coarser inputs, in whatever
    /// order, then meet at a few maps, where a graph's paths could each have had their own.
    pub(super) fn coarser(self, factors: Vec2) -> Option<Coarse<'a>> {
        if !(factors.x > 1.0 || factors.y > 1.0) {
            return None;
        }

        let enlarge = Affine::scale_non_uniform(power_of_two(factors.x), power_of_two(factors.y))
            .then_translate(self.corner());
        Some(Coarse {
            stage: self.under(enlarge.inverse() * self.map),
            enlarge,
        })
    }
}

/// The least power of two that is no less than 1 and `value`.
fn power_of_two(value: f64) -> f64 {
    /// Pixels this large are beyond any canvas.
    const GREATEST: u64 = 1 << 40;

    (value.ceil() as u64).min(GREATEST).next_power_of_two() as f64
}
