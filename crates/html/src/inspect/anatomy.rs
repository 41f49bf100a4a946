//! The parts of each element that a figure can point at: its boxes, origins, steps and paths.

use kurbo::{BezPath, Line, Point, Rect, Vec2};
use multiplane_css::values::{self as css, ClipPath, Overflow, Position, Radius, Visibility};
use multiplane_css::{PseudoElement, Style};
use multiplane_geometry::glam::{DMat4, DVec3};
use multiplane_raster::{Color, RoundedBox, Scene};
use rustc_hash::FxHashMap;

use super::elements::label;
use super::regions::{LayeredRegion, Region, Regions};
use super::steps::{self, Step};
use super::words;
use crate::dom::Document;
use crate::error::Error;
use crate::layout::FragmentTree;
use crate::stacking::{Space, unmasked_effects};
use crate::style::{Key, Styles, used_color};
use crate::transform::{self, Container, Track, translation};

/// A page at one time, taken apart.
#[derive(Clone, Debug, Default)]
pub struct Anatomy {
    /// Its `<title>`, or else the name of its file.
    pub title: String,
    /// The words that it shows, in tree order.
    pub text: String,
    /// The elements that are rendered, in tree order.
    pub bodies: Vec<Body>,
}

/// One element, `::before` or `::after`. Its geometry is in its own coordinates, which in SVG are its user space.
#[derive(Clone, Debug)]
pub struct Body {
    /// Its place among all the bodies that the page could have.
    pub index: usize,
    /// The place among the bodies of the nearest one around it.
    pub parent: Option<usize>,
    /// A short selector for it.
    pub name: String,
    /// Its background colour, or in SVG none.
    pub color: Color,
    /// Whether its `visibility` lets it show.
    pub is_visible: bool,
    /// Whether it is positioned or a stacking context.
    pub is_stacked: bool,
    /// Its `z-index`, unless that is `auto`.
    pub z_index: Option<i32>,
    /// Its border box, or in SVG its bounding box.
    pub outline: RoundedBox,
    /// From its coordinates to the canvas, through every ancestor.
    pub to_canvas: DMat4,
    /// What that would be if it had no transform. There is none if its transform is singular.
    pub untransformed: Option<DMat4>,
    /// The box that `transform-box` chooses.
    pub reference: Rect,
    /// The keyword for that box.
    pub reference_name: &'static str,
    /// Its transform origin.
    pub origin: DVec3,
    /// The factors of its transformation matrix, in order.
    pub steps: Vec<Step>,
    /// Its `perspective-origin`, with the distance of its `perspective` as z.
    pub eye: Option<DVec3>,
    /// Its motion path.
    pub track: Option<Track>,
    /// What it is clipped to, each with the property that asks for it.
    pub clips: Vec<(&'static str, BezPath)>,
    /// The gradient line of its first linear gradient, and the box which that line is fitted to.
    pub gradient_line: Option<(Line, Rect)>,
}

impl Anatomy {
    pub(crate) fn new(styles: &Styles<'_>, tree: &FragmentTree, scale: f64) -> Result<Self, Error> {
        let parsed = &styles.document.parsed;
        let document = &parsed.document;
        let Regions { scene, regions, .. } = Regions::new(tree, scale)?;

        let mut first_regions = FxHashMap::default();
        for entry in &regions {
            first_regions.entry(entry.region.key).or_insert(entry);
        }

        let mut anatomy = Self::default();
        let mut nearest_bodies = FxHashMap::default();
        for (index, key) in Self::keys(document).enumerate() {
            let Some(element) = document.element(key.node) else {
                continue;
            };

            let parent = match key.pseudo {
                Some(_) => Some(key.node),
                None => document.parent_element(key.node),
            };
            let parent = parent.and_then(|parent| nearest_bodies[&parent]);
            let mut nearest = parent;

            if let Some(entry) = first_regions.get(&key)
                && let Some(mut body) = Body::new(entry, tree, &scene, scale)
            {
                body.index = index;
                body.parent = parent;
                body.name = label(element);
                if let Some(pseudo) = key.pseudo {
                    body.name += &format!("::{}", pseudo.as_str());
                }
                nearest = Some(anatomy.bodies.len());
                anatomy.bodies.push(body);
            }

            if key.pseudo.is_none() {
                nearest_bodies.insert(key.node, nearest);
            }
            if anatomy.title.is_empty() && &**element.local_name() == "title" {
                anatomy.title = words::collapsed(&document.text_content(key.node));
            }
        }

        if anatomy.title.is_empty() {
            let file = parsed.source.name.rsplit(['/', '\\']).next();
            anatomy.title = file.unwrap_or_default().into();
        }

        let is_shown = |node| match first_regions.get(&Key::element(node)) {
            Some(entry) => entry.region.style.inherited.visibility == Visibility::Visible,
            None => false,
        };
        anatomy.text = words::of(tree, document, is_shown);
        Ok(anatomy)
    }

    /// All the bodies that a document could have. Each comes after those around it.
    pub(crate) fn keys(document: &Document) -> impl Iterator<Item = Key> {
        let parts = [
            None,
            Some(PseudoElement::Before),
            Some(PseudoElement::After),
        ];
        let keys_of = move |(node, _)| parts.map(|pseudo| Key { node, pseudo });
        document.elements().flat_map(keys_of)
    }
}

/// What boxes and SVG elements have in different ways.
struct Frame<'a> {
    outline: RoundedBox,
    reference: Rect,
    /// Its transformation matrix.
    matrix: DMat4,
    /// What a motion path would be drawn in.
    container: Container<'a>,
}

impl<'a> Frame<'a> {
    fn of(region: &Region<'_>, tree: &'a FragmentTree) -> Option<Self> {
        let style = region.style;
        if let Some(node) = region.node {
            return Some(Self {
                outline: region.rect.into(),
                reference: node.boxes.of_transform(style),
                matrix: node.matrix,
                container: Container {
                    rect: node.boxes.viewport.to_rect(),
                    radii: [Vec2::ZERO; 4],
                    referenced_path: None,
                },
            });
        }

        let id = region.id?;
        let size = region.rect.size();
        let mut matrix = DMat4::IDENTITY;
        if tree[id].is_transformable() {
            matrix = tree.matrix(id, style);
        }
        Some(Self {
            outline: RoundedBox::new(size.to_rect(), Radius::resolve(style.border.radii(), size)),
            reference: tree[id].reference_box(style),
            matrix,
            container: tree.motion_container(id, style),
        })
    }
}

impl Body {
    /// All but what the document says of it.
    fn new(
        entry: &LayeredRegion<'_>,
        tree: &FragmentTree,
        scene: &Scene,
        scale: f64,
    ) -> Option<Self> {
        let region = &entry.region;
        let style = region.style;
        let frame = Frame::of(region, tree)?;

        let holder = scene.parent(entry.layer).ok()??;
        let corner = region.rect.origin() - frame.outline.rect().origin();
        let to_canvas = scene.canvas_matrix(holder).ok()? * translation(corner);
        let untransformed = to_canvas * frame.matrix.inverse();

        let reference = frame.reference;
        let origin = style.transform.origin.resolve(reference.size())
            + DVec3::new(reference.x0, reference.y0, 0.0);

        let mut body = Self {
            index: 0,
            parent: None,
            name: String::new(),
            color: Color::TRANSPARENT,
            is_visible: style.inherited.visibility == Visibility::Visible,
            is_stacked: false,
            z_index: style.flow.z_index,
            outline: frame.outline,
            to_canvas,
            untransformed: Some(untransformed).filter(DMat4::is_finite),
            reference,
            reference_name: reference_name(region),
            origin,
            steps: Vec::new(),
            eye: eye(style, reference),
            track: None,
            clips: Vec::new(),
            gradient_line: None,
        };

        let is_transformable = match region.id {
            Some(id) => tree[id].is_transformable(),
            None => true,
        };
        if is_transformable {
            let pivot = Point::new(origin.x, origin.y);
            body.track = transform::track(style, reference, pivot, &frame.container);
            body.steps = steps::of(style, reference.size(), body.track.as_ref());
        }

        if let Some(node) = region.node {
            body.add_clip_path(style, |kind| node.boxes.get(kind).into());
        } else {
            body.add_box_parts(region, tree, scale);
        }
        Some(body)
    }

    fn add_box_parts(&mut self, region: &Region<'_>, tree: &FragmentTree, scale: f64) {
        let Some(id) = region.id else {
            return;
        };
        let own = &tree[id];
        let style = region.style;
        let space = Space {
            origin: own.rect.origin().to_vec2(),
            scale,
        };
        let boxes = space.boxes_with_captions(own);

        self.color = used_color(&style.background.color, style);
        self.is_stacked = own.role.is_stacking_context || own.position() != Position::Static;
        self.gradient_line = gradient_line(style, boxes.padding.rect());

        self.add_clip_path(style, |kind| boxes.reference(kind, own.margin));
        if let Some(clip) = space.clip_rectangle(own) {
            self.clips.push(("clip", clip.to_path()));
        }
        let overflows = [style.flow.overflow_x, style.flow.overflow_y];
        if !overflows.contains(&Overflow::Visible)
            && let Some(clip) = space.overflow_clip(own)
        {
            self.clips.push(("overflow", clip.to_path()));
        }
    }

    fn add_clip_path(&mut self, style: &Style, reference: impl Fn(css::GeometryBox) -> RoundedBox) {
        if matches!(style.effects.clip_path, None | Some(ClipPath::Url(_))) {
            return;
        }
        if let Some(shape) = unmasked_effects(style, reference).clip {
            let (path, _) = shape.to_path();
            self.clips.push(("clip-path", path));
        }
    }
}

/// The used value of `transform-box` (CSS Transforms 1 §6).
fn reference_name(region: &Region<'_>) -> &'static str {
    use css::TransformBox::{BorderBox, ContentBox, FillBox, StrokeBox, ViewBox};

    let used = match (region.style.transform.reference_box, region.node) {
        (ContentBox | FillBox, None) => ContentBox,
        (_, None) => BorderBox,
        (ContentBox | FillBox, Some(_)) => FillBox,
        (BorderBox | StrokeBox, Some(_)) => StrokeBox,
        (ViewBox, Some(_)) => ViewBox,
    };
    used.as_str()
}

fn eye(style: &Style, reference: Rect) -> Option<DVec3> {
    let distance = style.transform.perspective?;
    let foot = style.transform.perspective_origin.resolve(reference);
    Some(DVec3::new(foot.x, foot.y, distance))
}

/// Only a gradient that is as large as the padding box has one that can be drawn over that.
fn gradient_line(style: &Style, padding_box: Rect) -> Option<(Line, Rect)> {
    let background = &style.background;
    let is_auto = |size: &css::BackgroundSize| *size == css::BackgroundSize::Explicit(None, None);
    if !background.size.iter().all(is_auto) {
        return None;
    }

    for image in background.image.iter().flatten() {
        if let css::Image::Gradient(gradient) = image
            && let css::GradientKind::Linear(direction) = &gradient.kind
        {
            return Some((direction.line(padding_box), padding_box));
        }
    }
    None
}
