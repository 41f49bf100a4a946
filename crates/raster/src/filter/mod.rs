//! Filter graphs, with the primitives of Filter Effects Level 1.
//!
//! A graph is a list of [`Node`]s, each of which reads the group's content or earlier nodes. The
//! last is the result. It stands among a group's, a layer's or a backdrop's filters as
//! [`Filter::Graph`](crate::Filter::Graph).
//!
//! ```
//! use multiplane_raster::filter::{Graph, Input, Node, Primitive};
//! use multiplane_raster::kurbo::{Rect, Vec2};
//! use multiplane_raster::{Color, Effects, Filter};
//!
//! // An outline of three units.
//! let nodes = vec![
//!     Node::new(Primitive::Dilate(Vec2::new(3.0, 3.0)), [Input::SourceAlpha]),
//!     Node::new(Primitive::Merge, [Input::Node(0), Input::Source]),
//! ];
//! let graph = Graph::new(Rect::new(0.0, 0.0, 200.0, 100.0), nodes);
//! let effects = Effects::default().with_filter(Filter::Graph(graph));
//! ```

mod color_matrix;
mod color_space;
mod effort;
mod lower;
mod operation;
mod plan;
mod primitive;
mod transfer;

use std::sync::Arc;

use kurbo::{Affine, Rect};

use crate::fingerprint::{Fingerprint, Subject};

pub use color_matrix::ColorMatrix;
pub use color_space::ColorSpace;
pub use primitive::{
    Channel, Convolution, EdgeMode, Light, Lighting, Noise, Primitive, Reflection, Turbulence,
};
pub use transfer::Transfer;

pub(crate) use color_space::to_linear;
pub(crate) use operation::{Axes, Operation, bounded, bounded_deviation, bounded_offset};
pub(crate) use plan::{Plan, SQUARE, Step};
pub(crate) use transfer::Tables;

/// The nodes of a graph beyond this many are ignored.
pub const MAX_NODES: usize = 256;

/// What a node reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The content, after the filters that come before the graph.
    Source,
    /// The same, in black.
    SourceAlpha,
    /// The result of the node at this index. It is transparent unless that node is an earlier one.
    Node(usize),
}

/// A primitive, and what it works on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// What it does.
    pub primitive: Primitive,
    /// What it reads, in the order that its primitive names. One that is missing is transparent.
    pub inputs: Vec<Input>,
    /// Its result is cut to this, as well as to the graph's region.
    pub subregion: Option<Rect>,
    /// The space in which it mixes colours.
    pub color_space: ColorSpace,
}

impl Node {
    /// A node that works in sRGB, on all of the graph's region.
    pub fn new(primitive: Primitive, inputs: impl IntoIterator<Item = Input>) -> Self {
        Self {
            primitive,
            inputs: inputs.into_iter().collect(),
            subregion: None,
            color_space: ColorSpace::Srgb,
        }
    }

    /// Sets [`subregion`](Self::subregion).
    #[must_use]
    pub fn with_subregion(mut self, subregion: Rect) -> Self {
        self.subregion = Some(subregion);
        self
    }

    /// Sets [`color_space`](Self::color_space).
    #[must_use]
    pub fn with_color_space(mut self, color_space: ColorSpace) -> Self {
        self.color_space = color_space;
        self
    }
}

#[derive(Debug)]
struct Definition {
    region: Rect,
    nodes: Vec<Node>,
    instructions: Vec<lower::Instruction>,
    fingerprint: Fingerprint,
}

/// A filter that is made of primitives. It cannot change, and clones share it.
///
/// It may draw where its content has nothing, and even if there is no content.
#[derive(Clone, Debug)]
pub struct Graph {
    definition: Arc<Definition>,
    transform: Affine,
}

impl Graph {
    /// The largest region, for a graph that is to cut nothing.
    pub const UNBOUNDED: Rect = operation::EVERYWHERE;

    /// A graph that reads and draws nothing outside `region`. With no nodes, its result is transparent.
    pub fn new(region: Rect, mut nodes: Vec<Node>) -> Self {
        nodes.truncate(MAX_NODES);
        let instructions = lower::lower(region, &nodes);

        let mut fingerprint = Fingerprint::of(Subject::FilterStage);
        for instruction in &instructions {
            fingerprint = fingerprint.with(instruction.fingerprint());
            for &input in &instruction.inputs {
                fingerprint = fingerprint.with_word(input as u64);
            }
        }

        let definition = Definition {
            region,
            nodes,
            instructions,
            fingerprint,
        };
        Self {
            definition: Arc::new(definition),
            transform: Affine::IDENTITY,
        }
    }

    /// The graph with its regions, lengths and directions under a transform. The content that it
    /// filters stays where it is.
    #[must_use]
    pub fn transformed(mut self, transform: Affine) -> Self {
        self.transform = transform * self.transform;
        self
    }

    /// Its region, in its own coordinates.
    pub fn region(&self) -> Rect {
        self.definition.region
    }

    /// Its nodes.
    pub fn nodes(&self) -> &[Node] {
        &self.definition.nodes
    }

    /// From its own coordinates to those of the group that it filters.
    pub fn transform(&self) -> Affine {
        self.transform
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        self.definition.fingerprint.with_map(self.transform)
    }
}

/// Graphs are equal if they do the same operations.
impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint() == other.fingerprint()
    }
}
