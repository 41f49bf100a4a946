//! Where each element ends up, and why.

use kurbo::{Point, Rect, Size};
use multiplane_css::values::TransformStyle;
use multiplane_geometry::glam::DMat4;
use multiplane_raster::{LayerId, Scene};
use rustc_hash::FxHashMap;

use crate::dom::NodeId;
use crate::frame::View;
use crate::ink::Ink;
use crate::layout::{BoxId, Tree};
use crate::paint::{self, Probe, Purpose, Tag};
use crate::style::{Key, select};
use crate::transform::{self, Role, translation};
use crate::{Error, Page, Place};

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
    scene: Scene,
    probes: FxHashMap<LayerId, (usize, Rect)>,
    /// For each element, the ink of its boxes and of its pseudo-elements.
    inks: Vec<Vec<Ink>>,
}

impl Inspection {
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
        let hits = self
            .scene
            .hit_test(point)?
            .into_iter()
            .filter_map(|hit| Some((hit.point, self.probes.get(&hit.layer)?)));
        Ok(hits
            .map(|(point, &(element, rect))| ElementHit {
                element,
                point: point - rect.origin().to_vec2(),
            })
            .collect())
    }
}

impl Page {
    /// The indices of the elements that a selector finds.
    pub fn select(&self, selector: &str) -> Result<Vec<usize>, Error> {
        let document = &self.frame.parsed.document;
        let found = select(document, &self.frame.states, selector)?;
        Ok(document
            .elements()
            .enumerate()
            .filter(|(_, entry)| found.binary_search(&entry.0).is_ok())
            .map(|entry| entry.0)
            .collect())
    }

    /// Every element as it is at `time`, in seconds.
    pub fn inspect(&self, time: f64) -> Result<Inspection, Error> {
        self.options().limits.with_stack(|| self.probe(time))
    }

    fn probe(&self, time: f64) -> Result<Inspection, Error> {
        let (pass, styles) = (self.pass(time)?, self.frame.styles_at(time));
        let view = self.view(&pass, &styles);
        let tree = Tree::new(view, NodeId::DOCUMENT, self.frame.size);
        let indices: FxHashMap<NodeId, usize> = view
            .document
            .elements()
            .enumerate()
            .map(|(index, entry)| (entry.0, index))
            .collect();
        let (mut scene, mut probes, mut by_key) = (
            Scene::new(),
            FxHashMap::default(),
            FxHashMap::<Key, (LayerId, Probe)>::default(),
        );
        let mut inks = vec![Vec::new(); indices.len()];
        let root = scene.root();
        paint::paint(view, &tree, Purpose::Probe).commit(&mut scene, root, &mut |layer, tag| {
            if let Tag::Probe(probe) = tag {
                probes.insert(layer, (indices[&probe.key.0], probe.rect));
                let style = match probe.id {
                    Some(id) => Some(&*tree[id].style),
                    None => styles.of(probe.key.0).map(|style| &**style),
                };
                if let Some(style) = style {
                    inks[indices[&probe.key.0]].push(Ink::new(layer, probe.rect, style));
                }
                by_key.entry(probe.key).or_insert((layer, probe));
            }
        })?;
        view.check_limits()?;
        let inspector = Inspector {
            view,
            tree: &tree,
            scene: &scene,
            indices: &indices,
        };
        let elements = view
            .document
            .elements()
            .filter_map(|(node, _)| inspector.element(node, by_key.get(&(node, None))))
            .collect();
        Ok(Inspection {
            elements,
            scene,
            probes,
            inks,
        })
    }
}

struct Inspector<'a> {
    view: View<'a>,
    tree: &'a Tree,
    scene: &'a Scene,
    indices: &'a FxHashMap<NodeId, usize>,
}

impl Inspector<'_> {
    fn element(&self, node: NodeId, probe: Option<&(LayerId, Probe)>) -> Option<ElementInfo> {
        let (element, style) = (
            self.view.document.element(node)?,
            self.view.styles.of(node)?,
        );
        let (tag, id) = (
            element.local_name().to_string(),
            element.attribute("id").map(String::from),
        );
        let classes = element
            .attribute("class")
            .unwrap_or("")
            .split_ascii_whitespace()
            .map(|class| format!(".{class}"));
        let cause = match probe.and_then(|probe| probe.1.id) {
            Some(id) if !self.tree[id].is_transformable() => Some("display"),
            Some(id) => transform::flattening_cause(&self.tree[id]),
            None => transform::group_effect(style),
        };
        let flattening = cause
            .filter(|_| style.transform.style == TransformStyle::Preserve3d)
            .map(|property| Flattening {
                cause: match property {
                    "overflow-x" => {
                        format!("overflow: {}", style.flow.overflow_x.as_str())
                    }
                    "opacity" => format!("opacity: {}", style.effects.opacity),
                    "display" => format!("display: {}", style.flow.display.as_str()),
                    "animation-name" => "animation".into(),
                    _ => property.into(),
                },
                place: self
                    .view
                    .frame
                    .cascade
                    .matched(node)
                    .and_then(|matched| {
                        matched
                            .location(property)
                            .or(matched.location("overflow-y"))
                    })
                    .map(Place::from),
            });
        Some(ElementInfo {
            index: self.indices[&node],
            parent: self
                .view
                .document
                .parent_element(node)
                .map(|parent| self.indices[&parent]),
            label: id.as_ref().map_or_else(
                || tag.clone() + &classes.collect::<String>(),
                |id| format!("#{id}"),
            ),
            place: (&self.view.location(node)).into(),
            resolved: style
                .resolved_transforms(probe.map_or(Size::ZERO, |probe| probe.1.reference))
                .into(),
            placement: probe.and_then(|(layer, probe)| {
                self.placement(*layer, probe, transform::has_transform(style))
            }),
            tag,
            id,
            flattening,
        })
    }

    fn placement(&self, layer: LayerId, probe: &Probe, is_transformed: bool) -> Option<Placement> {
        let (rect, corner) = (probe.rect, translation(probe.rect.origin().to_vec2()));
        // The probe's own layer has no transform, so the element's plane is that of the layer which holds it.
        let holder = self.scene.parent(layer).ok()??;
        let extends = |id: &LayerId| {
            self.scene
                .layer(*id)
                .is_ok_and(|layer| layer.preserve_3d && layer.effects.is_none())
        };
        let context = std::iter::successors(Some(holder), |&id| {
            self.scene.parent(id).ok()?.filter(extends)
        });
        let accumulated = context
            .filter_map(|id| self.scene.layer(id).ok())
            .fold(corner, |matrix, layer| layer.transform * matrix);
        Some(Placement {
            size: rect.size(),
            to_canvas: self.scene.canvas_matrix(holder).ok()? * corner,
            own: probe
                .id
                .filter(|&id| self.tree[id].is_transformable())
                .map_or(DMat4::IDENTITY, |id| {
                    transform::box_matrix(self.view, self.tree, id)
                }),
            accumulated,
            corners: [
                (rect.x0, rect.y0),
                (rect.x1, rect.y0),
                (rect.x1, rect.y1),
                (rect.x0, rect.y1),
            ]
            .map(|corner| self.scene.point_to_canvas(holder, corner.into()).ok()?),
            is_back_facing: multiplane_geometry::is_back_facing(&accumulated),
            is_transformed,
            context: probe.id.and_then(|id| self.context(id)),
        })
    }

    fn context(&self, id: BoxId) -> Option<usize> {
        let preserves = |id: &BoxId| Role::of(self.tree, *id).preserves_3d;
        let outermost = std::iter::successors(Some(id), |&id| {
            self.tree.parent_element(id).filter(preserves)
        })
        .last()
        .filter(preserves)?;
        Some(self.indices[&self.tree[outermost].key?.0])
    }
}
