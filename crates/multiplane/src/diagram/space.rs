//! Where a page's planes and its eye really stand.
//!
//! A layer's matrix to the canvas has the perspective in it. Multiplying by the inverse of the
//! eye's projection takes that out again, and leaves the plane in an ordinary, rigid space.

use multiplane_raster::geometry::glam::{DMat4, DVec3, Vec4Swizzles};
use multiplane_raster::geometry::{about, is_2d, perspective};
use multiplane_raster::kurbo::{Point, Rect, Size};
use multiplane_raster::{Entry, LayerId, Scene};

use super::{corners, without_z};
use crate::{ElementInfo, Error, Page, Placement};

/// Two matrices that are this near came from one element.
const SAME_MATRIX: f64 = 1e-6;

/// A point whose w is no larger is at the eye or behind it.
const MIN_W: f64 = 1e-9;

/// A plane that reaches further, in CSS pixels, would shrink the rest of the diagram to a dot.
const FURTHEST: f64 = 1e7;

/// How far past the viewport the drawing surface is shown, in CSS pixels.
const SURFACE_OVERHANG: f64 = 60.0;

/// Content that lies flat in space.
pub(super) struct Plane {
    /// From its own coordinates to the page's space, with no perspective.
    pub matrix: DMat4,
    pub rect: Rect,
    pub entries: Vec<Entry>,
    /// The layer whose effects it has, if it is a whole flat layer.
    pub layer: Option<LayerId>,
    pub label: Option<String>,
}

impl Plane {
    pub(super) fn corners(&self) -> [DVec3; 4] {
        corners(self.rect).map(|corner| self.matrix.project_point3(corner))
    }

    fn is_within_reach(&self) -> bool {
        let is_near = |corner: &DVec3| corner.abs().max_element() < FURTHEST;
        self.corners().iter().all(is_near)
    }

    /// Takes the name and the box of the element that has its matrix, if one does.
    fn find_owner(&mut self, elements: &[ElementInfo]) {
        for element in elements {
            let Some(placement) = &element.placement else {
                continue;
            };
            if !(placement.is_transformed
                && placement.to_canvas.abs_diff_eq(self.matrix, SAME_MATRIX))
            {
                continue;
            }

            self.label = Some(element.label.clone());
            if placement.size.area() > 0.0 {
                self.rect = placement.size.to_rect();
            }
            return;
        }
    }
}

pub(super) struct Space {
    pub scene: Scene,
    /// There is none if nothing has a perspective.
    pub eye: Option<DVec3>,
    pub planes: Vec<Plane>,
    /// The part of the drawing surface that is shown.
    pub surface: Rect,
}

impl Space {
    /// `explode` is the distance that is added along z between one plane and the next.
    pub(super) fn new(page: &mut Page, time: f64, explode: f64) -> Result<Self, Error> {
        let options = page.options();
        let viewport = Size::new(options.width.into(), options.height.into()).to_rect();
        let inspection = page.inspect(time)?;
        page.set_painted_area(viewport);
        let scene = page.scene_at(time)?.clone();

        let mut planes = Vec::new();
        collect_planes(&scene, scene.root(), explode > 0.0, &mut planes)?;
        for plane in &mut planes {
            plane.find_owner(inspection.elements());
        }

        let viewer = inspection.elements().iter().find_map(Viewer::of);
        let shown = bounds_on_surface(viewer.as_ref(), &planes);

        let eye = viewer.map(|viewer| viewer.eye);
        let unproject = match eye {
            Some(eye) => about(eye.with_z(0.0), perspective(eye.z)).inverse(),
            None => DMat4::IDENTITY,
        };
        for (index, plane) in (0..).zip(&mut planes) {
            let lift = DMat4::from_translation(DVec3::Z * explode * f64::from(index));
            plane.matrix = lift * unproject * plane.matrix;
        }
        planes.retain(Plane::is_within_reach);

        let surface = match shown {
            Some(shown) if !planes.is_empty() => surface_around(shown, viewport),
            _ => viewport,
        };

        Ok(Self {
            scene,
            eye,
            planes,
            surface,
        })
    }
}

/// An element that sets up an eye, with the `perspective` property or the function.
struct Viewer<'a> {
    eye: DVec3,
    placement: &'a Placement,
}

impl<'a> Viewer<'a> {
    fn of(element: &'a ElementInfo) -> Option<Self> {
        let placement = element.placement.as_ref()?;
        let eye =
            eye_of_property(element, placement).or_else(|| eye_of_function(element, placement))?;
        if !eye.is_finite() || eye.z <= 0.0 {
            return None;
        }
        Some(Self { eye, placement })
    }
}

fn eye_of_property(element: &ElementInfo, placement: &Placement) -> Option<DVec3> {
    let [distance] = lengths(element, "perspective")[..] else {
        return None;
    };
    let [x, y] = lengths(element, "perspective-origin")[..] else {
        return None;
    };

    let foot = placement.to_canvas.project_point3(DVec3::new(x, y, 0.0));
    // A distance under one pixel counts as one (§8).
    Some(foot.with_z(distance.max(1.0)))
}

fn eye_of_function(element: &ElementInfo, placement: &Placement) -> Option<DVec3> {
    // The function leaves z alone, and takes z/d from w.
    let z_row = placement.to_canvas.row(2).xyz();
    let w_row = placement.to_canvas.row(3).xyz();
    let distance = -z_row.length_squared() / z_row.dot(w_row);

    // Its eye is over the point that the transform leaves where it is.
    let [x, y, ..] = lengths(element, "transform-origin")[..] else {
        return None;
    };
    let untransformed = placement.to_canvas * placement.own.inverse();
    let foot = untransformed.project_point3(DVec3::new(x, y, 0.0));
    Some(foot.with_z(distance))
}

/// The lengths in one of an element's resolved values.
fn lengths(element: &ElementInfo, property: &str) -> Vec<f64> {
    let Some((_, value)) = element.resolved.iter().find(|(name, _)| *name == property) else {
        return Vec::new();
    };
    let in_pixels = |word: &str| word.strip_suffix("px")?.parse().ok();
    value.split(' ').filter_map(in_pixels).collect()
}

/// What the drawing surface must show. The planes still have their perspective.
fn bounds_on_surface(viewer: Option<&Viewer<'_>>, planes: &[Plane]) -> Option<Rect> {
    let mut points = Vec::new();

    // The box that has the perspective is what its author thinks of as the view.
    if let Some(viewer) = viewer {
        points.push(without_z(viewer.eye));
        points.extend(viewer.placement.corners.iter().flatten());
    }

    for plane in planes {
        for corner in corners(plane.rect) {
            let clip = plane.matrix * corner.extend(1.0);
            if clip.w > MIN_W {
                points.push(Point::new(clip.x / clip.w, clip.y / clip.w));
            }
        }
    }
    bounds_of_points(points)
}

fn surface_around(shown: Rect, viewport: Rect) -> Rect {
    let side = shown.size().max_side();
    let limit = viewport.inflate(SURFACE_OVERHANG, SURFACE_OVERHANG);
    let surface = shown.inflate(side / 8.0, side / 10.0).intersect(limit);
    if surface.area() > 0.0 {
        surface
    } else {
        viewport
    }
}

/// Finds the planes in a layer that is part of a 3D context, or of the drawing surface. With
/// `takes_flat`, what lies in the drawing surface makes planes too.
fn collect_planes(
    scene: &Scene,
    id: LayerId,
    takes_flat: bool,
    planes: &mut Vec<Plane>,
) -> Result<(), Error> {
    let layer = scene.layer(id)?;
    let matrix = scene.canvas_matrix(id)?;
    let entries = scene.entries(id)?;
    let is_in_space = !is_2d(&matrix);

    // A layer that flattens is one plane, with all that it holds.
    if is_in_space && !layer.preserve_3d {
        if let Some(rect) = bounds_of_entries(scene, entries)? {
            planes.push(Plane {
                matrix,
                rect,
                entries: entries.to_vec(),
                layer: Some(id),
                label: None,
            });
        }
        return Ok(());
    }

    let is_in_context = match scene.parent(id)? {
        Some(parent) => scene.layer(parent)?.preserve_3d,
        None => false,
    };
    let has_children = entries.iter().any(|entry| matches!(entry, Entry::Layer(_)));
    let stands_apart =
        is_in_space || takes_flat || layer.preserve_3d || (is_in_context && !has_children);

    for entry in entries {
        match entry {
            Entry::Layer(child) => collect_planes(scene, *child, takes_flat, planes)?,
            Entry::Picture(picture) if stands_apart => planes.push(Plane {
                matrix,
                rect: picture.bounds(),
                entries: vec![entry.clone()],
                layer: None,
                label: None,
            }),
            _ => {}
        }
    }
    Ok(())
}

fn bounds_of_entries(scene: &Scene, entries: &[Entry]) -> Result<Option<Rect>, Error> {
    let mut points = Vec::new();
    for entry in entries {
        match entry {
            Entry::Picture(picture) => points.extend(corners(picture.bounds())),
            Entry::Layer(child) => {
                let matrix = scene.layer(*child)?.transform;
                if let Some(inner) = bounds_of_entries(scene, scene.entries(*child)?)? {
                    points.extend(corners(inner).map(|corner| matrix.project_point3(corner)));
                }
            }
            _ => {}
        }
    }
    Ok(bounds_of_points(points.into_iter().map(without_z)))
}

fn bounds_of_points(points: impl IntoIterator<Item = Point>) -> Option<Rect> {
    let mut points = points.into_iter();
    let mut bounds = Rect::from_origin_size(points.next()?, Size::ZERO);
    for point in points {
        bounds = bounds.union_pt(point);
    }
    Some(bounds)
}
