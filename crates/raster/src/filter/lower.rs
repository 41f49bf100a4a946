//! Turns a graph's nodes into operations that each do one thing.
//!
//! What a node leaves unsaid becomes an instruction of its own: a change of colour space, the
//! extension of an input beyond its sides, and the alpha of the source. Nodes that the result does
//! not depend on are dropped.

use std::sync::Arc;

use kurbo::{Rect, Vec2};
use smallvec::SmallVec;

use super::operation::EVERYWHERE;
use super::transfer::tabulate;
use super::{
    ColorMatrix, ColorSpace, EdgeMode, Input, Node, Operation, Primitive, bounded,
    bounded_deviation, bounded_offset,
};
use crate::area::has_area;
use crate::fingerprint::Fingerprint;

/// All the octaves after this many add up to less than half a level.
const MOST_OCTAVES: u32 = 10;

/// An operation, and the indices of the earlier instructions that it reads.
#[derive(Clone, Debug)]
pub(super) struct Instruction {
    pub operation: Operation,
    pub inputs: SmallVec<[usize; 2]>,
    /// The result is transparent outside this.
    pub crop: Option<Rect>,
}

impl Instruction {
    /// One with no crop.
    pub(super) fn new(operation: Operation, inputs: &[usize]) -> Self {
        Self {
            operation,
            inputs: inputs.into(),
            crop: None,
        }
    }

    /// A fingerprint of everything but its inputs.
    pub(super) fn fingerprint(&self) -> Fingerprint {
        let print = self.operation.fingerprint();
        print.with_rect(self.crop.unwrap_or(EVERYWHERE))
    }
}

/// The result of an instruction.
#[derive(Clone, Copy)]
struct Value {
    index: usize,
    /// `None` if it has only black in it, which is the same in both spaces.
    space: Option<ColorSpace>,
    subregion: Rect,
}

struct Lowering {
    region: Rect,
    instructions: Vec<Instruction>,
    /// The result of each node so far, unless it was dropped.
    results: Vec<Option<Value>>,
}

/// The instructions for a graph. The first is the source, and the last is the result, in sRGB.
pub(super) fn lower(region: Rect, nodes: &[Node]) -> Vec<Instruction> {
    let mut lowering = Lowering {
        region: cut(EVERYWHERE, region),
        instructions: vec![Instruction::new(Operation::Source, &[])],
        results: Vec::new(),
    };

    for (node, is_used) in nodes.iter().zip(used_nodes(nodes)) {
        let mut result = None;
        if is_used {
            result = Some(lowering.node(node));
        }
        lowering.results.push(result);
    }

    let last = lowering.input(Input::Node(nodes.len().saturating_sub(1)));
    let result = lowering.convert(last, ColorSpace::Srgb);

    // The result may have been found among the earlier instructions.
    if result.index + 1 < lowering.instructions.len() {
        let copy = Instruction::new(Operation::Copy, &[result.index]);
        lowering.instructions.push(copy);
    }
    lowering.instructions
}

/// Whether the result depends on each node.
fn used_nodes(nodes: &[Node]) -> Vec<bool> {
    let mut is_used = vec![false; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        is_used[index] |= index + 1 == nodes.len();

        for &input in &node.inputs {
            if let Input::Node(earlier) = input
                && earlier < index
            {
                is_used[earlier] |= is_used[index];
            }
        }
    }
    is_used
}

/// The part of `rect` within `limit`, which may be infinite, inside out or NaN.
fn cut(rect: Rect, limit: Rect) -> Rect {
    let shared = rect.intersect(limit);
    if limit.is_nan() || !has_area(shared) {
        return Rect::ZERO;
    }
    shared
}

impl Lowering {
    fn node(&mut self, node: &Node) -> Value {
        let subregion = cut(self.region, node.subregion.unwrap_or(EVERYWHERE));
        let space = node.color_space;
        let mut inputs = self.inputs(node);

        // What only moves pixels leaves them in their space, and what reads only alpha needs none.
        let mut result_space = Some(space);
        match &node.primitive {
            Primitive::Flood(_) | Primitive::Picture(_) => result_space = Some(ColorSpace::Srgb),
            Primitive::Offset(_) | Primitive::Tile => result_space = inputs[0].space,
            Primitive::Displace { .. } => {
                result_space = inputs[0].space;
                inputs[1] = self.convert(inputs[1], space);
            }
            Primitive::Lighting(_) => {
                inputs[0] = self.extend(inputs[0], subregion, EdgeMode::Duplicate)
            }
            _ => {
                for input in &mut inputs {
                    *input = self.convert(*input, space);
                }
            }
        }

        let edges = match &node.primitive {
            Primitive::Blur { edges, .. } => *edges,
            Primitive::Convolve(kernel) if kernel.is_valid() => kernel.edges,
            Primitive::Tile => EdgeMode::Wrap,
            _ => EdgeMode::Transparent,
        };
        if edges != EdgeMode::Transparent {
            inputs[0] = self.extend(inputs[0], inputs[0].subregion, edges);
        }

        let operation = operation(node, subregion);
        if operation.keeps_black() && inputs.iter().all(|input| input.space.is_none()) {
            result_space = None;
        }
        let index = self.add(Instruction {
            operation,
            inputs: inputs.iter().map(|input| input.index).collect(),
            crop: Some(subregion),
        });
        Value {
            index,
            space: result_space,
            subregion,
        }
    }

    /// As many inputs as the node's primitive reads.
    fn inputs(&mut self, node: &Node) -> Vec<Value> {
        let count = match node.primitive {
            Primitive::Flood(_) | Primitive::Picture(_) | Primitive::Turbulence(_) => 0,
            Primitive::Blend(_) | Primitive::Arithmetic(_) | Primitive::Displace { .. } => 2,
            Primitive::Merge => node.inputs.len(),
            _ => 1,
        };

        let mut values = Vec::new();
        for position in 0..count {
            values.push(match node.inputs.get(position) {
                Some(&input) => self.input(input),
                None => self.transparent(),
            });
        }
        values
    }

    fn input(&mut self, input: Input) -> Value {
        match input {
            Input::Source => self.of_source(Operation::Copy, Some(ColorSpace::Srgb)),
            Input::SourceAlpha => {
                self.of_source(Operation::Matrix(Box::new(ColorMatrix::BLACKEN)), None)
            }
            Input::Node(index) => match self.results.get(index) {
                Some(&Some(result)) => result,
                _ => self.transparent(),
            },
        }
    }

    fn of_source(&mut self, operation: Operation, space: Option<ColorSpace>) -> Value {
        let mut instruction = Instruction::new(operation, &[0]);
        instruction.crop = Some(self.region);
        Value {
            index: self.add(instruction),
            space,
            subregion: self.region,
        }
    }

    fn transparent(&mut self) -> Value {
        Value {
            index: self.add(Instruction::new(Operation::Flood(0), &[])),
            space: None,
            subregion: self.region,
        }
    }

    fn convert(&mut self, value: Value, space: ColorSpace) -> Value {
        if value.space.is_none() || value.space == Some(space) {
            return value;
        }

        let mut conversion =
            Instruction::new(Operation::Lookup(space.conversion()), &[value.index]);
        conversion.crop = Some(value.subregion);
        Value {
            index: self.add(conversion),
            space: Some(space),
            ..value
        }
    }

    fn extend(&mut self, value: Value, cell: Rect, mode: EdgeMode) -> Value {
        let extension = Instruction::new(Operation::Extend(cell, mode), &[value.index]);
        Value {
            index: self.add(extension),
            ..value
        }
    }

    /// The index of an instruction, which is added unless it is there already. Inputs that many
    /// nodes share are then converted once.
    fn add(&mut self, instruction: Instruction) -> usize {
        for (index, known) in self.instructions.iter().enumerate() {
            if known.inputs == instruction.inputs
                && known.fingerprint() == instruction.fingerprint()
            {
                return index;
            }
        }

        self.instructions.push(instruction);
        self.instructions.len() - 1
    }
}

/// What a node does to inputs that have been converted and extended.
fn operation(node: &Node, subregion: Rect) -> Operation {
    let space = node.color_space;

    match &node.primitive {
        Primitive::Flood(color) => Operation::Flood(color.pixel()),
        Primitive::Picture(picture) => Operation::Picture(picture.clone()),
        Primitive::Turbulence(turbulence) => {
            let mut turbulence = *turbulence;
            turbulence.frequency = bounded_deviation(turbulence.frequency);
            turbulence.octaves = turbulence.octaves.min(MOST_OCTAVES);
            Operation::Turbulence(Box::new(turbulence), subregion)
        }
        Primitive::ColorMatrix(matrix) => Operation::Matrix(Box::new(*matrix)),
        Primitive::ComponentTransfer(functions) => {
            let tables = functions
                .each_ref()
                .map(|own| tabulate(|value| own.apply(value)));
            Operation::Lookup(Arc::new(tables))
        }
        Primitive::Blend(mode) => Operation::Blend(*mode),
        Primitive::Arithmetic(factors) => Operation::Arithmetic(*factors),
        Primitive::Merge => Operation::Merge,
        Primitive::Offset(offset) if *offset == Vec2::ZERO => Operation::Copy,
        Primitive::Offset(offset) => Operation::Offset(bounded_offset(*offset)),
        Primitive::Tile => Operation::Copy,
        Primitive::Blur { deviation, .. } => Operation::Blur(bounded_deviation(*deviation)),
        Primitive::DropShadow {
            offset,
            deviation,
            color,
        } => Operation::DropShadow {
            offset: bounded_offset(*offset),
            deviation: bounded_deviation(*deviation),
            color: space.express(*color).pixel(),
        },
        Primitive::Erode(radius) => Operation::Erode(bounded_deviation(*radius)),
        Primitive::Dilate(radius) => Operation::Dilate(bounded_deviation(*radius)),
        Primitive::Convolve(kernel) if !kernel.is_valid() => Operation::Copy,
        Primitive::Convolve(kernel) => {
            let mut kernel = kernel.clone();
            kernel.spacing = kernel.spacing.map(bounded_deviation);
            Operation::Convolve(Arc::new(kernel))
        }
        Primitive::Displace { scale, x, y } => Operation::Displace {
            scale: bounded_offset(*scale),
            channels: [*x, *y],
        },
        Primitive::Lighting(lighting) => {
            let mut lighting = *lighting;
            lighting.color = space.express(lighting.color);
            lighting.height = bounded(lighting.height);
            lighting.spacing = lighting.spacing.map(bounded_deviation);
            Operation::Lighting(Box::new(lighting))
        }
    }
}
