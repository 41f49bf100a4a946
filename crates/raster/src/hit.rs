//! Finds what is under a point, and maps between the canvas and a layer.

use kurbo::{Point, Rect};
use multiplane_geometry::glam::{DMat4, DVec2};
use multiplane_geometry::{ConvexPolygon, Projection, is_invertible};

use crate::area::corners;
use crate::content::{Item, ItemKind, Paint};
use crate::stack::descend;
use crate::{Entry, Error, HitRegion, LayerId, MAX_DEPTH, Picture, Scene};

/// A layer under a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The layer.
    pub layer: LayerId,
    /// The point, in the layer's own coordinates.
    pub point: Point,
}

/// A hit, and the depth and depth tolerance of the plane that it is drawn in.
type Found = (Hit, (f64, f64));

fn vector(point: Point) -> DVec2 {
    DVec2::new(point.x, point.y)
}

fn point(vector: DVec2) -> Point {
    Point::new(vector.x, vector.y)
}

impl Scene {
    /// The layers under a point of the canvas, from front to back. The point is in the root's parent
    /// coordinates: device pixels divided by the device scale.
    pub fn hit_test(&self, at: Point) -> Result<Vec<Hit>, Error> {
        let mut found = Vec::new();
        self.find(
            self.root(),
            &DMat4::IDENTITY,
            false,
            vector(at),
            0,
            &mut found,
        )?;
        let mut seen = rustc_hash::FxHashSet::default();
        Ok(found
            .into_iter()
            .rev()
            .map(|found| found.0)
            .filter(|hit| seen.insert(hit.layer))
            .collect())
    }

    /// The matrix from a layer's coordinates to the canvas, flattened wherever an ancestor flattens.
    pub fn canvas_matrix(&self, id: LayerId) -> Result<DMat4, Error> {
        let own = self.layer(id)?.transform;
        let ancestors: Vec<_> = self.lineage(id).skip(1).collect();
        Ok(ancestors.iter().rev().fold(DMat4::IDENTITY, |base, slot| {
            slot.layer.base_for_children(&(base * slot.layer.transform))
        }) * own)
    }

    /// Where a point of a layer appears on the canvas, or `None` if it is behind the eye or the layer is edge-on.
    pub fn point_to_canvas(&self, id: LayerId, at: Point) -> Result<Option<Point>, Error> {
        Ok(self
            .projection(id)?
            .and_then(|projection| projection.to_screen(vector(at)))
            .map(point))
    }

    /// The point of a layer's unbounded plane that is seen at a point of the canvas, or `None` beyond its horizon.
    pub fn point_to_layer(&self, id: LayerId, at: Point) -> Result<Option<Point>, Error> {
        Ok(self
            .projection(id)?
            .and_then(|projection| projection.to_plane(vector(at)))
            .map(point))
    }

    /// The bounds on the canvas of a rectangle in a layer, or `None` if none of it is in front of the
    /// eye. A side that runs off to infinity is cut at a billion pixels.
    pub fn rect_to_canvas(&self, id: LayerId, rect: Rect) -> Result<Option<Rect>, Error> {
        let (min, max) = corners(rect);
        Ok(self
            .projection(id)?
            .and_then(|projection| enclosed(projection.rectangle(min, max))))
    }

    /// The bounds in a layer of what a rectangle of the canvas shows of its plane, cut in the same way.
    pub fn rect_to_layer(&self, id: LayerId, rect: Rect) -> Result<Option<Rect>, Error> {
        let (min, max) = corners(rect);
        Ok(self
            .projection(id)?
            .and_then(|projection| enclosed(projection.seen_in(min, max))))
    }

    fn projection(&self, id: LayerId) -> Result<Option<Projection>, Error> {
        Ok(Projection::new(&self.canvas_matrix(id)?))
    }

    /// Adds the hits in a subtree, from back to front.
    fn find(
        &self,
        id: LayerId,
        base: &DMat4,
        in_context: bool,
        at: DVec2,
        depth: usize,
        found: &mut Vec<Found>,
    ) -> Result<(), Error> {
        let slot = self.slot(id)?;
        let layer = &slot.layer;
        if depth > MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        let matrix = *base * layer.transform;
        let facing = layer.plane(&matrix);
        let own = facing.and_then(|projection| {
            let plane = projection.depth(&matrix);
            let hit = Hit {
                layer: id,
                point: point(projection.to_plane(at)?),
            };
            Some((
                hit,
                (plane.at(at), plane.tolerance(at.abs().max_element() + 1.0)),
            ))
        });
        let own = own.filter(|own| {
            layer
                .effects
                .clip
                .as_ref()
                .is_none_or(|clip| clip.contains(own.0.point))
        });
        let extends = layer.extends_context();
        if !is_invertible(&layer.transform) || (own.is_none() && !extends) {
            return Ok(());
        }
        let (start, base) = (found.len(), layer.base_for_children(&matrix));
        if let HitRegion::Shape(shape) = &layer.hit_region {
            found.extend(own.filter(|own| shape.contains(own.0.point)));
        }
        for entry in &slot.entries {
            match entry {
                Entry::Layer(child) => {
                    descend(|| self.find(*child, &base, extends, at, depth + 1, found))?
                }
                Entry::Picture(picture) => found.extend(own.filter(|own| {
                    matches!(layer.hit_region, HitRegion::Content) && covers(picture, own.0.point)
                })),
            }
        }
        match own {
            Some((_, plane)) if !extends => {
                found[start..].iter_mut().for_each(|found| found.1 = plane)
            }
            _ if !in_context => sort_by_depth(&mut found[start..]),
            _ => {}
        }
        Ok(())
    }
}

/// Sorts from far to near, and keeps the order of what is coplanar.
fn sort_by_depth(found: &mut [Found]) {
    for index in 1..found.len() {
        let (depth, tolerance) = found[index].1;
        let nearer = found[..index]
            .iter()
            .rev()
            .take_while(|other| other.1.0 - depth > tolerance.max(other.1.1))
            .count();
        found[index - nearer..=index].rotate_right(1);
    }
}

fn covers(picture: &Picture, at: Point) -> bool {
    let mut is_covered = false;
    picture.for_each_meeting(picture.all(), Rect::from_points(at, at), |index| {
        is_covered = is_covered || item_covers(&picture.items()[index], at);
    });
    is_covered
}

fn item_covers(item: &Item, at: Point) -> bool {
    if !item.bounds.contains(at) {
        return false;
    }

    let at = item.transform().inverse() * at;
    match &item.kind {
        ItemKind::Fill(_, Paint::Shadow(_)) => false,
        ItemKind::Fill(shape, _) => shape.contains(at),
        ItemKind::Text(..) => true,
        ItemKind::Group(group) => match &group.clip {
            Some(clip) if !clip.contains(at) => false,
            _ => descend(|| covers(&group.picture, at)),
        },
    }
}

fn enclosed(sides: [multiplane_geometry::HalfPlane; 4]) -> Option<Rect> {
    let within = |min: DVec2, max: DVec2| {
        Some(ConvexPolygon::rectangle(min, max).clipped(sides))
            .filter(|polygon| !polygon.is_empty())
            .map(|polygon| polygon.bounds())
    };
    // Corners that were cut from so large a square are imprecise, so it is done again from a close one.
    let (min, max) = within(DVec2::splat(-1e9), DVec2::splat(1e9))?;
    let (min, max) = within(min - 1.0, max + 1.0)?;
    Some(Rect::from_points(point(min), point(max))).filter(Rect::is_finite)
}
