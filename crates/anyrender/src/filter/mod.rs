//! anyrender's filter graphs, as the rasterizer's.
//!
//! anyrender names a graph's output, and lets a node read any other. The rasterizer wants each node
//! after those that it reads, and the output last. A walk from the output gives that order.

mod primitive;

use anyrender::ResourceId;
use anyrender::filters::shadow::DropShadow;
use anyrender::filters::{
    self, ExternalImageSource, FilterEffect, FilterGraphNode, FilterId, FilterInput, FilterSource,
};
use kurbo::{Affine, Rect, Vec2};
use multiplane_raster::filter::{ColorMatrix, Graph, Input, MAX_NODES, Node, Primitive};
use multiplane_raster::{BlendMode, Effects, Filter, Picture, PictureBuilder};

use crate::Error;
use crate::brush::{self, Brushes};
use crate::layers::Layers;

/// The rasterizer takes a node that is not an earlier one to be transparent.
const TRANSPARENT: Input = Input::Node(usize::MAX);

/// Makes black, and keeps alpha.
const ONLY_ALPHA: ColorMatrix =
    ColorMatrix([[0.0; 5], [0.0; 5], [0.0; 5], [0.0, 0.0, 0.0, 1.0, 0.0]]);

/// The layer that a filter belongs to, and all that the filter can read beside its source.
pub(crate) struct Surroundings<'a> {
    /// From the layer's coordinates, which its filter's lengths are in, to those of its content.
    pub transform: Affine,
    /// The bounds of its clip, in its own coordinates.
    pub bounds: Rect,
    pub brushes: &'a Brushes,
    /// What has been drawn before it. A backdrop filter has none, as that is its very source.
    pub behind: Option<&'a mut Layers>,
    /// The frame's first error. An input that cannot be had is noted here, and is transparent.
    pub error: &'a mut Option<Error>,
}

/// Returns `None` if the filter changes nothing, or must be left out.
pub(crate) fn convert(filter: &filters::Filter, surroundings: Surroundings<'_>) -> Option<Filter> {
    if filter.nodes().is_empty() {
        return None;
    }

    let mut walk = Walk {
        filter,
        surroundings,
        results: vec![None; filter.nodes().len()],
        visited: 0,
        background: None,
        nodes: Vec::new(),
    };
    walk.result_of(filter.output());

    if walk.visited > MAX_NODES || walk.nodes.len() > MAX_NODES {
        walk.surroundings.error.get_or_insert(Error::FilterTooLarge);
        return None;
    }

    // anyrender gives a filter no region. Only what repeats or continues its edges needs one.
    let effects = || filter.nodes().iter().map(|node| &node.effect);
    let mut region = Graph::UNBOUNDED;
    if effects().any(primitive::reads_edges) {
        region = walk.surroundings.bounds;
    }

    // Under a turn a graph is resampled, which one without lengths can be spared.
    let mut graph = Graph::new(region, walk.nodes);
    if walk.background.is_some() || effects().any(primitive::has_geometry) {
        graph = graph.transformed(walk.surroundings.transform);
    }
    Some(Filter::Graph(graph))
}

struct Walk<'a, 'b> {
    filter: &'a filters::Filter,
    surroundings: Surroundings<'b>,
    /// What each of the filter's nodes has become, once the walk has come to it.
    results: Vec<Option<Input>>,
    visited: usize,
    background: Option<Input>,
    nodes: Vec<Node>,
}

impl Walk<'_, '_> {
    fn result_of(&mut self, FilterId(id): FilterId) -> Input {
        let index = usize::from(id);
        let Some(node) = self.filter.nodes().get(index) else {
            return TRANSPARENT;
        };
        if let Some(known) = self.results[index] {
            return known;
        }

        self.visited += 1;
        if self.visited > MAX_NODES {
            return TRANSPARENT;
        }

        // This is what a cycle finds when it comes back here.
        self.results[index] = Some(TRANSPARENT);
        let result = self.add_effect(node);
        self.results[index] = Some(result);
        result
    }

    fn add_effect(&mut self, node: &FilterGraphNode) -> Input {
        let first = self.input(node.inputs.primary.as_ref());
        let second = self.input(node.inputs.secondary.as_ref());

        match &node.effect {
            FilterEffect::Image(source) => self.add_image(source),
            FilterEffect::DropShadow(shadow) if primitive::reads_edges(&node.effect) => {
                self.add_shadow_with_edges(shadow, first)
            }
            effect => self.add(Node::new(primitive::convert(effect), [first, second])),
        }
    }

    fn input(&mut self, input: Option<&FilterInput>) -> Input {
        let source = match input {
            Some(FilterInput::Result(id)) => return self.result_of(*id),
            Some(FilterInput::Source(source)) => *source,
            None => FilterSource::SourceGraphic,
        };

        match source {
            FilterSource::SourceGraphic => Input::Source,
            FilterSource::SourceAlpha => Input::SourceAlpha,
            FilterSource::BackgroundImage => self.background(),
            FilterSource::BackgroundAlpha => {
                let background = self.background();
                self.add(Node::new(Primitive::ColorMatrix(ONLY_ALPHA), [background]))
            }
            // A layer has neither, and SVG makes a paint of `none` transparent.
            FilterSource::FillPaint | FilterSource::StrokePaint => TRANSPARENT,
        }
    }

    fn background(&mut self) -> Input {
        if let Some(known) = self.background {
            return known;
        }
        let Some(layers) = &mut self.surroundings.behind else {
            return Input::Source;
        };

        let picture = layers.background(self.surroundings.transform.inverse());
        let picture = self.or_nothing(picture);
        let background = self.add(Node::new(Primitive::Picture(picture), []));
        self.background = Some(background);
        background
    }

    fn add_image(&mut self, source: &ExternalImageSource) -> Input {
        let id = ResourceId::from_ffi(source.image_id.into());
        let image = self.surroundings.brushes.resource(id);
        let picture = self.or_nothing(image.map(Picture::from));

        let mut transform = Affine::IDENTITY;
        if let Some(coefficients) = source.transform {
            transform = Affine::new(coefficients.map(f64::from));
        }
        let mut placed = PictureBuilder::new();
        placed.group(picture, transform, Effects::default());
        let picture = placed.finish();

        // The subregion is what a `Tile` repeats.
        let subregion = picture.bounds();
        self.add(Node::new(Primitive::Picture(picture), []).with_subregion(subregion))
    }

    /// The steps of Filter Effects §9.12, since the rasterizer's own shadow has no edge mode.
    fn add_shadow_with_edges(&mut self, shadow: &DropShadow, content: Input) -> Input {
        let blur = primitive::blur(shadow.std_deviation, shadow.edge_mode);
        let offset = Vec2::new(shadow.dx.into(), shadow.dy.into());
        let tint = Primitive::Blend(BlendMode::SourceIn);

        let blurred = self.add(Node::new(blur, [content]));
        let moved = self.add(Node::new(Primitive::Offset(offset), [blurred]));
        let color = self.add(Node::new(Primitive::Flood(brush::color(shadow.color)), []));
        let tinted = self.add(Node::new(tint, [color, moved]));
        self.add(Node::new(Primitive::Merge, [tinted, content]))
    }

    fn or_nothing(&mut self, picture: Result<Picture, Error>) -> Picture {
        picture.unwrap_or_else(|error| {
            self.surroundings.error.get_or_insert(error);
            Picture::default()
        })
    }

    fn add(&mut self, node: Node) -> Input {
        self.nodes.push(node);
        Input::Node(self.nodes.len() - 1)
    }
}
