//! Where a page's planes and its eye really stand.
//!
//! A layer's matrix to the canvas has the perspective in it. Multiplying by the inverse of the
//! eye's projection takes that out again, and leaves the plane in an ordinary, rigid space.

use multiplane_html::anatomy::Body;
use multiplane_raster::geometry::glam::{DMat4, DVec3, Vec4Swizzles};
use multiplane_raster::geometry::{ConvexPolygon, HalfPlane, about, is_2d, perspective};
use multiplane_raster::kurbo::{BezPath, Point, Rect, Size};
use multiplane_raster::{Entry, LayerId, Scene};

use super::without_z;
use crate::annotate::{Choice, Instant, subtrees};
use crate::drawing::{corners, polyline};
use crate::{Error, Page};

/// Two matrices that are this near came from one element.
const SAME_MATRIX: f64 = 1e-6;

/// A point whose w is no larger is at the eye or behind it.
const MIN_W: f64 = 1e-9;

/// A plane that reaches further, in CSS pixels, would shrink the rest of the diagram to a dot.
const FURTHEST: f64 = 1e7;

/// How far past the viewport the drawing surface is shown, in CSS pixels.
const SURFACE_OVERHANG: f64 = 60.0;

/// An eye that is further from the planes than so many times their size is drawn nearer, at so many.
const FURTHEST_EYE: f64 = 2.2;
const SHORTENED_EYE: f64 = 1.5;

/// Content that lies flat in space.
pub(super) struct Plane {
    /// From its own coordinates to the page's space, with no perspective.
    pub matrix: DMat4,
    pub rect: Rect,
    pub entries: Vec<Entry>,
    /// The layer whose effects it has, if it is a whole flat layer.
    pub layer: Option<LayerId>,
    /// Whether it is a part of the page's root layer, and so of the drawing surface.
    is_root: bool,
    /// The place among the page's bodies of the element that it is.
    pub owner: Option<usize>,
    /// Whether other planes are selected, and it is not.
    pub is_faint: bool,
}

impl Plane {
    pub(super) fn corners(&self) -> [DVec3; 4] {
        corners(self.rect).map(|corner| self.matrix.project_point3(corner))
    }

    pub(super) fn center(&self) -> DVec3 {
        let [first, _, opposite, _] = self.corners();
        first.midpoint(opposite)
    }

    /// It has a length of 1, unless the plane has no area.
    pub(super) fn normal(&self) -> DVec3 {
        let [corner, across, _, down] = self.corners();
        (across - corner).cross(down - corner).normalize_or_zero()
    }

    fn is_within_reach(&self) -> bool {
        let is_near = |corner: &DVec3| corner.abs().max_element() < FURTHEST;
        self.corners().iter().all(is_near)
    }

    /// Takes the box of the element that has its matrix. Of several, that is the one most like it.
    fn find_owner(&mut self, bodies: &[Body]) {
        let mut least_difference = f64::INFINITY;

        for (index, body) in bodies.iter().enumerate() {
            let has_layer = body.is_stacked || !body.steps.is_empty();
            if self.is_root || !has_layer || !body.to_canvas.abs_diff_eq(self.matrix, SAME_MATRIX) {
                continue;
            }

            let rect = body.outline.rect();
            let difference = rect.union(self.rect).area() - rect.intersect(self.rect).area();
            if difference < least_difference {
                self.owner = Some(index);
                least_difference = difference;
            }
        }

        if let Some(owner) = self.owner
            && bodies[owner].outline.rect().area() > 0.0
        {
            self.rect = bodies[owner].outline.rect();
        }
    }
}

pub(super) struct Space {
    pub scene: Scene,
    /// There is none if nothing has a perspective.
    pub eye: Option<DVec3>,
    pub cut: Option<Cut>,
    pub planes: Vec<Plane>,
    /// The part of the drawing surface that is shown.
    pub surface: Rect,
}

/// A slab of empty space before the eye, which is left out.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// Its side that is further from the eye.
    pub z: f64,
    pub length: f64,
}

impl Space {
    /// `explode` is the distance that is added along z between one plane and the next.
    pub(super) fn new(
        page: &mut Page,
        instant: &Instant,
        choice: &Choice<'_>,
        explode: f64,
    ) -> Result<Self, Error> {
        let options = page.options();
        let viewport = Size::new(options.width.into(), options.height.into()).to_rect();
        page.set_painted_area(viewport);
        let scene = if explode > 0.0 {
            page.scene_in_layers(instant.time)?
        } else {
            page.scene_at(instant.time)?.clone()
        };

        let bodies = &instant.anatomy.bodies;
        let is_selected = subtrees(&instant.anatomy, |body| choice.is_selected(body));
        let mut planes = Vec::new();
        collect_planes(&scene, scene.root(), explode > 0.0, &mut planes)?;
        for plane in &mut planes {
            plane.find_owner(bodies);
            let is_chosen = matches!(plane.owner, Some(owner) if is_selected[owner]);
            plane.is_faint = choice.selected.is_some() && !is_chosen;
        }

        let viewer = bodies.iter().find_map(Viewer::of);
        let surface = match bounds_on_surface(viewer.as_ref(), &planes) {
            Some(shown) if !planes.is_empty() => surface_around(shown, viewport),
            _ => viewport,
        };
        let mut space = Self {
            scene,
            eye: viewer.map(|viewer| viewer.eye),
            cut: None,
            planes: Vec::new(),
            surface,
        };

        let unprojection = space.unprojection();
        let mut lift = 0.0;
        for (index, plane) in planes.iter_mut().enumerate() {
            if index > 0 || !plane.is_root {
                lift += explode;
            }
            plane.matrix = DMat4::from_translation(DVec3::Z * lift) * unprojection * plane.matrix;
        }
        planes.retain(Plane::is_within_reach);

        space.planes = planes;
        space.cut = space.find_cut();
        Ok(space)
    }

    /// Takes the eye's perspective out of a matrix to the canvas.
    pub(super) fn unprojection(&self) -> DMat4 {
        match self.eye {
            Some(eye) => about(eye.with_z(0.0), perspective(eye.z)).inverse(),
            None => DMat4::IDENTITY,
        }
    }

    fn find_cut(&self) -> Option<Cut> {
        let [mut min, _, mut max, _] = corners(self.surface);
        for corner in self.planes.iter().flat_map(Plane::corners) {
            min = min.min(corner);
            max = max.max(corner);
        }

        // A scene that is deep, as a carousel is, leaves less room for the eye than its size says.
        let size = self
            .surface
            .size()
            .max_side()
            .max((max - min).max_element() / 2.0);
        let gap = self.eye?.z - max.z;
        if gap <= FURTHEST_EYE * size {
            return None;
        }

        let shown = SHORTENED_EYE * size;
        Some(Cut {
            z: max.z + shown * 0.3,
            length: gap - shown,
        })
    }

    /// Where the eye is drawn.
    pub(super) fn shown_eye(&self) -> Option<DVec3> {
        match self.cut {
            Some(cut) => Some(self.eye? - DVec3::Z * cut.length),
            None => self.eye,
        }
    }

    /// The corners of a plane's picture, if all of that is on the part of the surface that is shown.
    pub(super) fn picture_of(&self, plane: &Plane) -> Option<[DVec3; 4]> {
        let seen = corners_in_front(&(self.unprojection().inverse() * plane.matrix), plane.rect);
        let seen: [Point; 4] = seen.try_into().ok()?;
        if !seen.iter().all(|&corner| self.surface.contains(corner)) {
            return None;
        }
        Some(seen.map(|corner| DVec3::new(corner.x, corner.y, 0.0)))
    }

    /// In the plane's own coordinates.
    pub(super) fn part_behind_the_eye(&self, plane: &Plane) -> Option<BezPath> {
        /// Keeps out a plane that only touches the eye's.
        const CLEARANCE: f64 = 1e-6;

        // z/w > d, multiplied out, is a half-plane in the plane's own coordinates.
        let depth = plane.matrix.row(2) - plane.matrix.row(3) * self.eye?.z;
        let behind = HalfPlane(DVec3::new(depth.x, depth.y, depth.w - CLEARANCE));

        let [min, _, max, _] = corners(plane.rect);
        let polygon = ConvexPolygon::rectangle(min.truncate(), max.truncate()).clipped([behind]);
        if polygon.is_empty() {
            return None;
        }

        let mut outline = polyline(
            polygon
                .corners()
                .map(|corner| Point::new(corner.x, corner.y)),
        );
        outline.close_path();
        Some(outline)
    }
}

/// An element that sets up an eye, with the `perspective` property or the function.
struct Viewer<'a> {
    eye: DVec3,
    body: &'a Body,
}

impl<'a> Viewer<'a> {
    fn of(body: &'a Body) -> Option<Self> {
        let eye = eye_of_property(body).or_else(|| eye_of_function(body))?;
        if !eye.is_finite() || eye.z <= 0.0 {
            return None;
        }
        Some(Self { eye, body })
    }
}

fn eye_of_property(body: &Body) -> Option<DVec3> {
    let eye = body.eye?;
    let foot = body.to_canvas.project_point3(eye.with_z(0.0));
    // A distance under one pixel counts as one (§8).
    Some(foot.with_z(eye.z.max(1.0)))
}

fn eye_of_function(body: &Body) -> Option<DVec3> {
    // The function leaves z alone, and takes z/d from w.
    let z_row = body.to_canvas.row(2).xyz();
    let w_row = body.to_canvas.row(3).xyz();
    let distance = -z_row.length_squared() / z_row.dot(w_row);

    // Its eye is over the point that the transform leaves where it is.
    let foot = body.untransformed?.project_point3(body.origin.with_z(0.0));
    Some(foot.with_z(distance))
}

/// What the drawing surface must show. The planes still have their perspective.
fn bounds_on_surface(viewer: Option<&Viewer<'_>>, planes: &[Plane]) -> Option<Rect> {
    let mut points = Vec::new();

    // The box that has the perspective is what its author thinks of as the view.
    if let Some(viewer) = viewer {
        points.push(without_z(viewer.eye));
        points.extend(corners_in_front(
            &viewer.body.to_canvas,
            viewer.body.outline.rect(),
        ));
    }

    for plane in planes {
        points.extend(corners_in_front(&plane.matrix, plane.rect));
    }
    bounds_of_points(points)
}

/// Where the corners of a rectangle appear, but for those that are behind the eye.
fn corners_in_front(matrix: &DMat4, rect: Rect) -> Vec<Point> {
    let mut points = Vec::new();
    for corner in corners(rect) {
        let clip = *matrix * corner.extend(1.0);
        if clip.w > MIN_W {
            points.push(Point::new(clip.x / clip.w, clip.y / clip.w));
        }
    }
    points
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
                is_root: false,
                owner: None,
                is_faint: false,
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
                is_root: id == scene.root(),
                owner: None,
                is_faint: false,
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
