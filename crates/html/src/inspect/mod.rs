//! Where each element ends up, and why. It is read from the fragment tree, and nothing is painted.

mod anatomy;
mod elements;
mod ink;
mod regions;
mod steps;
mod words;

use kurbo::{Point, Rect, Size};
use multiplane_geometry::glam::DMat4;
use multiplane_raster::{LayerId, Scene};
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::layout::FragmentTree;
use crate::style::Styles;
use crate::warning::Place;
pub use anatomy::{Anatomy, Body};
use elements::Describer;
use ink::Ink;
use regions::{LayeredRegion, Regions};
pub use steps::Step;

/// Why an element that asks for `preserve-3d` does not get it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flattening {
    /// The declaration, such as `overflow: hidden`, or only its property.
    pub cause: String,
    /// Where it stands.
    pub place: Option<Place>,
}

/// How an element lies in space.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The size of its border box, or in SVG, of its bounding box.
    pub size: Size,
    /// From the corner of that box to the canvas, through every ancestor.
    pub to_canvas: DMat4,
    /// Its own transformation matrix (§6), from the same corner. In SVG it is the identity.
    pub own: DMat4,
    /// The accumulated 3D transformation matrix (§4.1.4), from the same corner.
    pub accumulated: DMat4,
    /// Its corners on the canvas, clockwise from its top left. One that is behind the eye is `None`.
    pub corners: [Option<Point>; 4],
    /// Whether the eye sees its back.
    pub is_back_facing: bool,
    /// Whether it has a transform of its own.
    pub is_transformed: bool,
    /// The index of the element that establishes the 3D rendering context that it is in.
    pub context: Option<usize>,
}

/// An element at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElementInfo {
    /// Its place among the page's elements, in tree order.
    pub index: usize,
    /// The index of its parent.
    pub parent: Option<usize>,
    /// Its tag name.
    pub tag: String,
    /// Its `id`.
    pub id: Option<String>,
    /// A short selector for it, such as `#card` or `div.face`.
    pub label: String,
    /// Where it stands in the markup.
    pub place: Place,
    /// What `getComputedStyle` gives for each property of CSS Transforms.
    pub resolved: Vec<(&'static str, String)>,
    /// Where it lies, if it is rendered.
    pub placement: Option<Placement>,
    /// Why it is flat, if it asks not to be.
    pub flattening: Option<Flattening>,
}

/// An element under a point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElementHit {
    /// Its index in [`Inspection::elements`].
    pub element: usize,
    /// The point, from the corner of its border box.
    pub point: Point,
}

/// All the elements of a page at one time.
#[derive(Debug)]
pub struct Inspection {
    elements: Vec<ElementInfo>,
    /// It has a layer for each fragment of each element, and no pictures.
    scene: Scene,
    targets: FxHashMap<LayerId, Target>,
    /// For each element, the ink of its boxes and of its pseudo-elements.
    inks: Vec<Vec<Ink>>,
}

/// What is hit when a layer is.
#[derive(Debug)]
struct Target {
    element: usize,
    /// The corner of the element's box, in the layer.
    corner: Point,
}

impl Inspection {
    pub(crate) fn new(styles: &Styles<'_>, tree: &FragmentTree, scale: f64) -> Result<Self, Error> {
        let document = &styles.document.parsed.document;
        let mut indices = FxHashMap::default();
        for (index, (node, _)) in document.elements().enumerate() {
            indices.insert(node, index);
        }

        let Regions { scene, regions, .. } = Regions::new(tree, scale)?;
        let mut targets = FxHashMap::default();
        let mut inks = vec![Vec::new(); indices.len()];
        let mut first_regions = vec![None; indices.len()];
        for entry @ LayeredRegion { layer, region } in &regions {
            let element = indices[&region.key.node];
            let corner = region.rect.origin();
            targets.insert(*layer, Target { element, corner });
            inks[element].push(Ink::new(*layer, region.rect, region.style));
            if region.key.pseudo.is_none() {
                first_regions[element].get_or_insert(entry);
            }
        }

        let describer = Describer {
            styles,
            tree,
            scene: &scene,
            indices: &indices,
        };
        let mut elements = Vec::with_capacity(indices.len());
        for ((node, element), first) in document.elements().zip(first_regions) {
            elements.extend(describer.describe(node, element, first));
        }
        Ok(Self {
            elements,
            scene,
            targets,
            inks,
        })
    }

    /// The elements, in tree order.
    pub fn elements(&self) -> &[ElementInfo] {
        &self.elements
    }

    /// The bounds on the canvas of what the element at `index` paints, apart from its descendants:
    /// its boxes with their shadows and outlines, after transforms, filters and clips. They may lie
    /// past the viewport. A side that runs off to infinity is cut at a billion pixels.
    pub fn ink(&self, index: usize) -> Option<Rect> {
        let parts = self.inks.get(index)?.iter();
        parts
            .filter_map(|ink| ink.on_canvas(&self.scene))
            .reduce(|all, part| all.union(part))
    }

    /// The elements under a point of the viewport, from front to back. A pseudo-element counts as its element.
    pub fn hit_test(&self, point: Point) -> Result<Vec<ElementHit>, Error> {
        let mut hits = Vec::new();
        for hit in self.scene.hit_test(point)? {
            if let Some(target) = self.targets.get(&hit.layer) {
                hits.push(ElementHit {
                    element: target.element,
                    point: hit.point - target.corner.to_vec2(),
                });
            }
        }
        Ok(hits)
    }
}
