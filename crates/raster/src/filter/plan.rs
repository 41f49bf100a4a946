//! A list of filters as one graph of steps, for content with known bounds.
//!
//! ```text
//! blur(2px) url(#outline) sepia(1)
//!
//! Source ─▶ Blur ─▶ Copy ─┬─▶ Dilate ─▶ Merge      then the matrix of sepia, in each tile
//!                         └──────────────▲
//! ```
//!
//! Ink is worked out forward, so that no step computes pixels that must be transparent. What is
//! read is worked out backward, so that only as much content is drawn as the result needs.

use kurbo::{Affine, Point, Rect, Vec2};
use smallvec::SmallVec;

use super::effort::Effort;
use super::lower::Instruction;
use super::operation::{EVERYWHERE, union};
use super::{Axes, ColorMatrix, Graph, Operation, bounded_deviation, bounded_offset};
use crate::affine::{is_invertible, pixel_under};
use crate::area::has_area;
use crate::fingerprint::Fingerprint;
use crate::{Filter, Picture};

/// The side of the squares of pixels that a step is computed and cached in.
pub(crate) const SQUARE: usize = 256;

/// Filters beyond this many are ignored.
const MOST_FILTERS: usize = 16;

/// An operation in its place in a plan. Its rectangles are in its own coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub operation: Operation,
    /// The indices of earlier steps.
    pub inputs: SmallVec<[usize; 2]>,
    /// No pixel that this does not touch is drawn.
    pub crop: Option<Rect>,
    /// Its result is transparent outside this.
    pub ink: Rect,
    /// The corner of the content.
    pub anchor: Point,
    pub axes: Axes,
    /// Whether its pixels are asked for more than once, or are dear enough to keep between frames.
    pub is_cached: bool,
    /// Stands for the operation and all that it reads, down to the content.
    pub fingerprint: Fingerprint,
    /// The most steps that read their neighbours, on any way from the source to here.
    pub(super) depth: usize,
    is_read: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// The first is the source, and the last the result. Filters that only recolour have none.
    steps: Vec<Step>,
    /// The functions at the end of the list that read no neighbours. They are too cheap to cache.
    recolorings: Vec<ColorMatrix>,
    /// Those of the content.
    bounds: Rect,
    effort: Effort,
}

impl Plan {
    pub(crate) fn new(filters: &[Filter], content: &Picture) -> Self {
        Self::with_source(filters, content.bounds(), content.fingerprint())
    }

    /// A plan that only says what is drawn and read.
    pub(crate) fn for_bounds(filters: &[Filter], bounds: Rect) -> Self {
        Self::with_source(filters, bounds, Fingerprint::default())
    }

    fn with_source(filters: &[Filter], bounds: Rect, content: Fingerprint) -> Self {
        let mut plan = Self {
            steps: Vec::new(),
            recolorings: Vec::new(),
            bounds,
            effort: Effort::default(),
        };

        for filter in filters.iter().take(MOST_FILTERS) {
            if let Some(matrix) = ColorMatrix::of(filter) {
                plan.recolorings.push(matrix);
                continue;
            }

            if plan.steps.is_empty() {
                plan.add_source(content);
            }
            for matrix in std::mem::take(&mut plan.recolorings) {
                plan.append(Operation::Matrix(Box::new(matrix)), Affine::IDENTITY);
            }
            plan.add_filter(filter);
        }

        if let Some(result) = plan.steps.last_mut() {
            result.is_cached = !result.operation.blurs();
        }
        plan
    }

    fn add_source(&mut self, content: Fingerprint) {
        self.add(Instruction::new(Operation::Source, &[]), Affine::IDENTITY);

        let source = &mut self.steps[0];
        source.ink = self.bounds;
        source.fingerprint = source.fingerprint.with(content);
    }

    fn add_filter(&mut self, filter: &Filter) {
        let operation = match *filter {
            Filter::Graph(ref graph) => return self.add_graph(graph),
            Filter::Blur(deviation) => Operation::Blur(bounded_deviation(Vec2::splat(deviation))),
            Filter::DropShadow(offset, deviation, color) => Operation::DropShadow {
                offset: bounded_offset(offset),
                deviation: bounded_deviation(Vec2::splat(deviation)),
                color: color.pixel(),
            },
            _ => return,
        };
        self.append(operation, Affine::IDENTITY);
    }

    fn add_graph(&mut self, graph: &Graph) {
        let transform = graph.transform;
        if !is_invertible(transform) || !is_invertible(transform.inverse()) {
            return self.add(Instruction::new(Operation::Flood(0), &[]), Affine::IDENTITY);
        }

        let has_own_coordinates = transform != Affine::IDENTITY;
        if has_own_coordinates {
            self.append(Operation::Transform(transform.inverse()), transform);
        }

        // The last step so far takes the place of the graph's source.
        let source = self.steps.len() - 1;
        for instruction in &graph.definition.instructions[1..] {
            let mut instruction = instruction.clone();
            for input in &mut instruction.inputs {
                *input += source;
            }
            self.add(instruction, transform);
        }

        if has_own_coordinates {
            self.append(Operation::Transform(transform), Affine::IDENTITY);
        }
    }

    /// Adds a step that reads the last one.
    fn append(&mut self, operation: Operation, to_content: Affine) {
        self.add(
            Instruction::new(operation, &[self.steps.len() - 1]),
            to_content,
        );
    }

    /// `to_content` takes the step's coordinates to those of the content.
    fn add(&mut self, instruction: Instruction, to_content: Affine) {
        let mut fingerprint = instruction.fingerprint();
        let Instruction {
            operation,
            inputs,
            crop,
        } = instruction;

        let mut axes = Axes::Any;
        let mut depth = 0;
        let mut inks = SmallVec::<[Rect; 2]>::new();
        for &input in &inputs {
            let input = &mut self.steps[input];

            // A blur keeps what it reads, and content is about as quick to paint again as to copy.
            let blurs_content = operation.blurs() && matches!(input.operation, Operation::Source);
            input.is_cached |= input.is_read || (operation.reads_neighbours() && !blurs_content);
            input.is_read = true;

            fingerprint = fingerprint.with(input.fingerprint);
            axes = axes.max(input.axes);
            depth = depth.max(input.depth);
            inks.push(input.ink);
        }

        // Every primitive of a graph has a crop, whose sides must lie along the pixels.
        if crop.is_some() {
            axes = Axes::Aligned;
        } else if let Operation::Transform(_) = operation {
            axes = Axes::Any;
        } else if operation.reads_neighbours() {
            axes = axes.max(Axes::Unskewed);
        }

        let mut ink = operation.ink(&inks);
        if let Some(crop) = crop {
            ink = ink.intersect(crop);
        }

        let anchor = to_content.inverse() * self.bounds.origin();
        let step = Step {
            is_cached: operation.is_dear(),
            depth: depth + usize::from(operation.reads_neighbours()),
            fingerprint: fingerprint.with_point(anchor),
            operation,
            inputs,
            crop,
            ink,
            anchor,
            axes,
            is_read: false,
        };
        self.effort.add(&step, to_content);
        self.steps.push(step);
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The matrices that come after the steps.
    pub(crate) fn recolorings(&self) -> &[ColorMatrix] {
        &self.recolorings
    }

    pub(crate) fn only_recolors(&self) -> bool {
        self.steps.is_empty()
    }

    /// A rectangle around the result.
    pub(crate) fn ink(&self) -> Rect {
        match self.steps.last() {
            Some(result) => result.ink,
            None => self.bounds,
        }
    }

    /// The rectangle of content that is read to fill `rect`, whether or not it has anything there.
    /// `pixel` is the size of a pixel.
    pub(crate) fn source_for(&self, rect: Rect, mut pixel: f64) -> Rect {
        let mut needed = vec![Rect::ZERO; self.steps.len().saturating_sub(1)];
        needed.push(rect);

        for (index, step) in self.steps.iter().enumerate().rev() {
            // The steps between a graph's two transforms are all in its coordinates.
            if let Operation::Transform(transform) = step.operation {
                pixel = pixel_under(transform.inverse(), pixel);
            }

            let own = needed[index].intersect(step.crop.unwrap_or(EVERYWHERE));
            if !has_area(own) {
                continue;
            }
            let read = step.operation.reads(own, pixel);
            for &input in &step.inputs {
                needed[input] = union(needed[input], read);
            }
        }
        needed[0]
    }

    /// How many times coarser than under `map` its pixels must be for its cost to stay within bounds.
    pub(crate) fn coarseness(&self, map: Affine) -> f64 {
        self.effort.coarseness(map)
    }

    /// Roughly the rectangle in which its steps are computed, to fill `rect` with pixels of this size.
    pub(crate) fn computed_for(&self, rect: Rect, pixel: Vec2) -> Rect {
        self.effort.computed_for(rect, pixel)
    }

    /// The pictures that it draws itself.
    pub(crate) fn pictures(&self) -> impl Iterator<Item = &Picture> {
        self.steps.iter().filter_map(|step| match &step.operation {
            Operation::Picture(picture) => Some(picture),
            _ => None,
        })
    }
}
