//! Where a page's planes and its eye really stand.

use multiplane_raster::geometry::glam::{DMat4, DVec3, Vec4Swizzles};
use multiplane_raster::geometry::{about, is_2d, perspective};
use multiplane_raster::kurbo::{Point, Rect};
use multiplane_raster::{Entry, LayerId, Scene};

use crate::{ElementInfo, Error, Page};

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

pub(super) struct Space {
    pub scene: Scene,
    /// There is none if nothing has a perspective.
    pub eye: Option<DVec3>,
    pub planes: Vec<Plane>,
    /// The part of the drawing surface that is shown.
    pub surface: Rect,
}

pub(super) fn corners(rect: Rect) -> [DVec3; 4] {
    [
        (rect.x0, rect.y0),
        (rect.x1, rect.y0),
        (rect.x1, rect.y1),
        (rect.x0, rect.y1),
    ]
    .map(|(x, y)| DVec3::new(x, y, 0.0))
}

impl Plane {
    pub(super) fn corners(&self) -> [DVec3; 4] {
        corners(self.rect).map(|corner| self.matrix.project_point3(corner))
    }
}

/// The lengths in one of an element's resolved values.
fn lengths(element: &ElementInfo, property: &str) -> Vec<f64> {
    let value = element
        .resolved
        .iter()
        .find(|entry| entry.0 == property)
        .map_or("", |entry| &entry.1);
    value
        .split(' ')
        .filter_map(|length| length.strip_suffix("px")?.parse().ok())
        .collect()
}

/// The eye that an element sets up, with the `perspective` property or the function.
fn eye(element: &ElementInfo) -> Option<DVec3> {
    let matrix = element.placement.as_ref()?.to_canvas;
    if let ([distance], [x, y]) = (
        &lengths(element, "perspective")[..],
        &lengths(element, "perspective-origin")[..],
    ) {
        return Some(
            matrix
                .project_point3(DVec3::new(*x, *y, 0.0))
                .with_z(distance.max(1.0)),
        )
        .filter(|eye| eye.is_finite());
    }
    // The function leaves z alone and takes z/d from w. Its eye is over the point that stays where it is.
    let (distance, origin) = (
        -matrix.row(2).xyz().length_squared() / matrix.row(2).xyz().dot(matrix.row(3).xyz()),
        lengths(element, "transform-origin"),
    );
    let untransformed = matrix * element.placement.as_ref()?.own.inverse();
    Some(
        untransformed
            .project_point3(DVec3::new(*origin.first()?, *origin.get(1)?, 0.0))
            .with_z(distance),
    )
    .filter(|eye| eye.is_finite() && eye.z > 0.0)
}

impl Space {
    pub(super) fn new(page: &mut Page, time: f64, explode: f64) -> Result<Self, Error> {
        let (inspection, viewport) = (
            page.inspect(time)?,
            Rect::new(
                0.0,
                0.0,
                page.options().width.into(),
                page.options().height.into(),
            ),
        );
        let viewer = inspection
            .elements()
            .iter()
            .find_map(|element| Some((eye(element)?, element)));
        let eye = viewer.map(|viewer| viewer.0);
        let mut space = Self {
            scene: page.scene_at(time)?.clone(),
            eye,
            planes: Vec::new(),
            surface: viewport,
        };
        space.collect(space.scene.root(), explode > 0.0)?;

        let unproject = eye.map_or(DMat4::IDENTITY, |eye| {
            about(eye.with_z(0.0), perspective(eye.z)).inverse()
        });
        let mut shown = eye.map(|eye| Rect::from_origin_size((eye.x, eye.y), (0.0, 0.0)));
        // The box that has the perspective is what its author thinks of as the view.
        if let Some(placement) = viewer.and_then(|viewer| viewer.1.placement.as_ref()) {
            let corners = placement.corners.iter().flatten();
            shown = shown.map(|rect| corners.fold(rect, |rect, corner| rect.union_pt(*corner)));
        }
        for (plane, index) in space.planes.iter_mut().zip(0..) {
            let owns = |element: &&ElementInfo| {
                element.placement.as_ref().is_some_and(|placement| {
                    placement.is_transformed && placement.to_canvas.abs_diff_eq(plane.matrix, 1e-6)
                })
            };
            if let Some((element, placement)) = inspection
                .elements()
                .iter()
                .find(owns)
                .and_then(|element| Some((element, element.placement.as_ref()?)))
            {
                (plane.label, plane.rect) = (
                    Some(element.label.clone()),
                    Some(placement.size.to_rect())
                        .filter(|rect| rect.area() > 0.0)
                        .unwrap_or(plane.rect),
                );
            }
            for corner in corners(plane.rect)
                .map(|corner| plane.matrix * corner.extend(1.0))
                .into_iter()
                .filter(|corner| corner.w > 1e-9)
            {
                let point = Point::new(corner.x / corner.w, corner.y / corner.w);
                shown = Some(
                    shown.map_or(Rect::from_origin_size(point, (0.0, 0.0)), |rect| {
                        rect.union_pt(point)
                    }),
                );
            }
            plane.matrix = DMat4::from_translation(DVec3::Z * explode * f64::from(index))
                * unproject
                * plane.matrix;
        }
        space.planes.retain(|plane| {
            plane
                .corners()
                .iter()
                .all(|corner| corner.abs().max_element() < 1e7)
        });
        let around = |rect: Rect| {
            rect.inflate(rect.size().max_side() / 8.0, rect.size().max_side() / 10.0)
                .intersect(viewport.inflate(60.0, 60.0))
        };
        space.surface = shown
            .filter(|_| !space.planes.is_empty())
            .map(around)
            .filter(|rect| rect.area() > 0.0)
            .unwrap_or(viewport);
        Ok(space)
    }

    /// Finds the planes in a layer that is part of a 3D context, or of the drawing surface.
    fn collect(&mut self, id: LayerId, takes_flat: bool) -> Result<(), Error> {
        let (layer, matrix, entries) = (
            self.scene.layer(id)?,
            self.scene.canvas_matrix(id)?,
            self.scene.entries(id)?.to_vec(),
        );
        let (is_in_space, has_children) = (
            !is_2d(&matrix),
            entries.iter().any(|entry| matches!(entry, Entry::Layer(_))),
        );
        if is_in_space && !layer.preserve_3d {
            let rect = self.bounds(&entries)?;
            self.planes.extend(rect.map(|rect| Plane {
                matrix,
                rect,
                entries,
                layer: Some(id),
                label: None,
            }));
            return Ok(());
        }
        let is_in_context = self.scene.parent(id)?.is_some_and(|parent| {
            self.scene
                .layer(parent)
                .is_ok_and(|parent| parent.preserve_3d)
        });
        let stands_apart =
            is_in_space || takes_flat || layer.preserve_3d || (is_in_context && !has_children);
        for entry in entries {
            match &entry {
                Entry::Layer(child) => self.collect(*child, takes_flat)?,
                Entry::Picture(picture) if stands_apart => self.planes.push(Plane {
                    matrix,
                    rect: picture.bounds(),
                    layer: None,
                    label: None,
                    entries: vec![entry],
                }),
                _ => {}
            }
        }
        Ok(())
    }

    fn bounds(&self, entries: &[Entry]) -> Result<Option<Rect>, Error> {
        let bounds = |entry: &Entry| match entry {
            Entry::Picture(picture) => Ok(Some(picture.bounds())),
            Entry::Layer(child) => {
                let matrix = self.scene.layer(*child)?.transform;
                let placed = self
                    .bounds(self.scene.entries(*child)?)?
                    .into_iter()
                    .flat_map(corners)
                    .map(|corner| matrix.project_point3(corner));
                Ok(placed
                    .map(|corner| Rect::from_origin_size((corner.x, corner.y), (0.0, 0.0)))
                    .reduce(|a, b| a.union(b)))
            }
            _ => Ok(None),
        };
        Ok(entries
            .iter()
            .map(bounds)
            .collect::<Result<Vec<_>, Error>>()?
            .into_iter()
            .flatten()
            .reduce(|a, b| a.union(b)))
    }
}

/// Adds copies of some entries of one scene to a layer of another.
pub(super) fn copy(
    from: &Scene,
    entries: &[Entry],
    to: &mut Scene,
    parent: LayerId,
) -> Result<(), Error> {
    for entry in entries {
        match entry {
            Entry::Picture(picture) => to.add_picture(parent, picture.clone())?,
            Entry::Layer(id) => {
                let child = to.add_layer(parent)?;
                *to.layer_mut(child)? = from.layer(*id)?.clone();
                to.layer_mut(child)?.moving = false;
                copy(from, from.entries(*id)?, to, child)?;
            }
            _ => {}
        }
    }
    Ok(())
}
