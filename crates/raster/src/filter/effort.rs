//! Bounds what a plan can cost.
//!
//! Only what is seen is computed, but each step that reads its neighbours asks for another ring of
//! squares from its input. A long chain over a vast region would compute all of that region for one
//! tile. Such a plan runs at a lower resolution, which is chosen from the plan and the map alone.

use kurbo::{Affine, Rect, Vec2};

use super::operation::union;
use super::{EdgeMode, Graph, Operation, SQUARE, Step};
use crate::affine::pixel_under;

/// The most work for one square of the result, in pixels of the simplest step. It takes a second or
/// two, and allows two hundred steps on a whole screen.
const BUDGET: f64 = (1 << 29) as f64;

/// The totals of a plan's steps, in the content's coordinates.
#[derive(Clone, Debug, Default)]
pub(super) struct Effort {
    /// The work for one pixel of each.
    weight: f64,
    depth: usize,
    /// How many times they can double the squares that are read, by reading in two places at once.
    doublings: u32,
    /// How far they can move a pixel in doing so.
    travel: f64,
    /// A rectangle around all their ink.
    extent: Rect,
}

impl Operation {
    /// The work for one pixel, as a rough multiple of that for a colour matrix.
    fn weight(&self, inputs: usize) -> f64 {
        match self {
            Self::Source | Self::Copy | Self::Transform(_) | Self::Flood(_) => 0.25,
            Self::Merge => 0.25 * inputs as f64,
            Self::Turbulence(turbulence, _) => 2.0 * f64::from(turbulence.octaves) + 1.0,
            Self::Convolve(kernel) => kernel.weights.len() as f64 / 4.0 + 2.0,
            Self::Lighting(_) => 8.0,
            Self::Blur(_) | Self::DropShadow { .. } | Self::Erode(_) | Self::Dilate(_) => 4.0,
            _ => 1.0,
        }
    }

    /// Whether it is slower than a copy from the cache by far.
    pub(super) fn is_dear(&self) -> bool {
        self.weight(1) > 1.0
    }
}

impl Graph {
    /// The work for one pixel of all its steps.
    pub(crate) fn weight(&self) -> f64 {
        let mut weight = 0.0;
        for instruction in &self.definition.instructions {
            weight += instruction.operation.weight(instruction.inputs.len());
        }
        weight
    }
}

impl Effort {
    pub(super) fn add(&mut self, step: &Step, to_content: Affine) {
        self.weight += step.operation.weight(step.inputs.len());
        self.depth = self.depth.max(step.depth);

        match step.operation {
            Operation::Offset(offset) | Operation::DropShadow { offset, .. } => {
                self.doublings += 1;
                self.travel += pixel_under(to_content, offset.x.abs() + offset.y.abs());
            }
            Operation::Extend(cell, EdgeMode::Wrap) => {
                self.doublings += 2;
                self.travel += pixel_under(to_content, cell.size().max_side());
            }
            _ => {}
        }

        // An extension has no end, but is computed only as far as its reader's ink.
        if !matches!(step.operation, Operation::Extend(..)) {
            self.extent = union(self.extent, to_content.transform_rect_bbox(step.ink));
        }
    }

    pub(super) fn computed_for(&self, rect: Rect, pixel: Vec2) -> Rect {
        let rings = (self.depth.max(1) * SQUARE) as f64 * pixel;
        union(rect, rect.inflate(rings.x, rings.y).intersect(self.extent))
    }

    /// The least power of two by which pixels must be coarser than under `map`.
    pub(super) fn coarseness(&self, map: Affine) -> f64 {
        let extent = map.transform_rect_bbox(self.extent).size();
        let rings = ((2 * self.depth + 1) * SQUARE) as f64;

        // The pixels that are read are bounded both by their number and by their distance.
        let scattered = rings * rings * libm::exp2(self.doublings.into());
        let travel = pixel_under(map, self.travel);

        let mut factor = 1.0_f64;
        loop {
            let side = rings + travel / factor;
            let within_reach = side.min(extent.width / factor) * side.min(extent.height / factor);
            if within_reach.min(scattered) * self.weight <= BUDGET || factor.is_infinite() {
                return factor;
            }
            factor *= 2.0;
        }
    }
}
