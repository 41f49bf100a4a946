//! Finds what is under a point, and maps between the canvas and a layer.

use kurbo::{Point, Rect};
use multiplane_geometry::glam::{DMat4, DVec2};
use multiplane_geometry::{ConvexPolygon, HalfPlane, Projection, is_invertible};
use rustc_hash::FxHashSet;

use crate::area::corners;
use crate::content::{Item, ItemKind, Paint};
use crate::scene::Slot;
use crate::stack::descend;
use crate::{Entry, Error, HitRegion, LayerId, MAX_DEPTH, Picture, Scene};

/// Where a side of a mapped rectangle that runs off to infinity is cut.
const FURTHEST: f64 = 1e9;

/// A layer under a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The layer.
    pub layer: LayerId,
    /// The point, in the layer's own coordinates.
    pub point: Point,
}

fn to_vector(point: Point) -> DVec2 {
    DVec2::new(point.x, point.y)
}

fn to_point(vector: DVec2) -> Point {
    Point::new(vector.x, vector.y)
}

impl Scene {
    /// The layers under a point of the canvas, from front to back. The point is in the root's parent
    /// coordinates: device pixels divided by the device scale.
    pub fn hit_test(&self, at: Point) -> Result<Vec<Hit>, Error> {
        let mut ray = Ray {
            scene: self,
            at: to_vector(at),
            crossings: Vec::new(),
        };
        ray.cast(self.root(), &DMat4::IDENTITY, false, 0)?;

        // A layer with several pictures counts where the nearest of them is.
        let mut listed = FxHashSet::default();
        let mut hits = Vec::new();
        for crossing in ray.crossings.iter().rev() {
            if listed.insert(crossing.hit.layer) {
                hits.push(crossing.hit);
            }
        }
        Ok(hits)
    }

    /// The matrix from a layer's coordinates to the canvas, flattened wherever an ancestor flattens.
    pub fn canvas_matrix(&self, id: LayerId) -> Result<DMat4, Error> {
        let own = self.layer(id)?.transform;
        let ancestors: Vec<_> = self.lineage(id).skip(1).collect();

        let mut base = DMat4::IDENTITY;
        for Slot { layer, .. } in ancestors.into_iter().rev() {
            base = layer.base_for_children(&(base * layer.transform));
        }
        Ok(base * own)
    }

    /// Where a point of a layer appears on the canvas, or `None` if it is behind the eye or the layer is edge-on.
    pub fn point_to_canvas(&self, id: LayerId, at: Point) -> Result<Option<Point>, Error> {
        let Some(projection) = self.projection(id)? else {
            return Ok(None);
        };
        Ok(projection.to_screen(to_vector(at)).map(to_point))
    }

    /// The point of a layer's unbounded plane that is seen at a point of the canvas, or `None` beyond its horizon.
    pub fn point_to_layer(&self, id: LayerId, at: Point) -> Result<Option<Point>, Error> {
        let Some(projection) = self.projection(id)? else {
            return Ok(None);
        };
        Ok(projection.to_plane(to_vector(at)).map(to_point))
    }

    /// The bounds on the canvas of a rectangle in a layer, or `None` if none of it is in front of the
    /// eye. A side that runs off to infinity is cut at a billion pixels.
    pub fn rect_to_canvas(&self, id: LayerId, rect: Rect) -> Result<Option<Rect>, Error> {
        let Some(projection) = self.projection(id)? else {
            return Ok(None);
        };
        let (min, max) = corners(rect);
        Ok(bounds_within(projection.rectangle(min, max)))
    }

    /// The bounds in a layer of what a rectangle of the canvas shows of its plane, cut in the same way.
    pub fn rect_to_layer(&self, id: LayerId, rect: Rect) -> Result<Option<Rect>, Error> {
        let Some(projection) = self.projection(id)? else {
            return Ok(None);
        };
        let (min, max) = corners(rect);
        Ok(bounds_within(projection.seen_in(min, max)))
    }

    fn projection(&self, id: LayerId) -> Result<Option<Projection>, Error> {
        Ok(Projection::new(&self.canvas_matrix(id)?))
    }
}

/// Where a ray meets a layer.
#[derive(Clone, Copy)]
struct Crossing {
    hit: Hit,
    /// That of the plane which the layer is drawn in. Greater is nearer.
    depth: f64,
    /// A plane whose depth differs by no more than this is coplanar.
    tolerance: f64,
}

/// The line of sight through one point of the canvas.
struct Ray<'a> {
    scene: &'a Scene,
    at: DVec2,
    /// From back to front.
    crossings: Vec<Crossing>,
}

impl Ray<'_> {
    /// Adds the crossings in a subtree, whose root has `nesting` ancestors.
    fn cast(
        &mut self,
        id: LayerId,
        base: &DMat4,
        in_context: bool,
        nesting: usize,
    ) -> Result<(), Error> {
        let slot = self.scene.slot(id)?;
        let layer = &slot.layer;
        if nesting > MAX_DEPTH {
            return Err(Error::TooDeep);
        }

        // Only in a 3D context can children show where their parent's plane does not.
        let matrix = *base * layer.transform;
        let own = self.cross_plane(slot, &matrix);
        let extends_context = layer.extends_context();
        if !is_invertible(&layer.transform) || (own.is_none() && !extends_context) {
            return Ok(());
        }

        let start = self.crossings.len();
        if let Some(own) = own
            && let HitRegion::Shape(shape) = &layer.hit_region
            && shape.contains(own.hit.point)
        {
            self.crossings.push(own);
        }

        let base = layer.base_for_children(&matrix);
        for entry in &slot.entries {
            match entry {
                Entry::Layer(child) => {
                    descend(|| self.cast(*child, &base, extends_context, nesting + 1))?;
                }
                Entry::Picture(picture) => {
                    if let Some(own) = own
                        && let HitRegion::Content = layer.hit_region
                        && covers(picture, own.hit.point)
                    {
                        self.crossings.push(own);
                    }
                }
            }
        }

        let subtree = &mut self.crossings[start..];
        if let Some(own) = own
            && !extends_context
        {
            // They are all drawn into this layer's plane.
            for crossing in subtree {
                crossing.depth = own.depth;
                crossing.tolerance = own.tolerance;
            }
        } else if !in_context {
            sort_by_depth(subtree);
        }
        Ok(())
    }

    /// Where it meets a layer's plane, if that can be seen there and is not clipped away.
    fn cross_plane(&self, slot: &Slot, matrix: &DMat4) -> Option<Crossing> {
        let projection = slot.layer.plane(matrix)?;
        let point = to_point(projection.to_plane(self.at)?);
        if let Some(clip) = &slot.layer.effects.clip
            && !clip.contains(point)
        {
            return None;
        }

        let depth = projection.depth(matrix);
        Some(Crossing {
            hit: Hit {
                layer: slot.id,
                point,
            },
            depth: depth.at(self.at),
            tolerance: depth.tolerance(self.at.abs().max_element() + 1.0),
        })
    }
}

/// Sorts from far to near, and keeps the order of what is coplanar. It is an insertion sort, since
/// a comparison with a tolerance is no total order.
fn sort_by_depth(crossings: &mut [Crossing]) {
    for index in 1..crossings.len() {
        let own = crossings[index];
        let is_nearer =
            |other: &Crossing| other.depth - own.depth > own.tolerance.max(other.tolerance);

        let mut place = index;
        while place > 0 && is_nearer(&crossings[place - 1]) {
            place -= 1;
        }
        crossings[place..=index].rotate_right(1);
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

/// The bounds of what lies inside four sides, if anything does.
fn bounds_within(sides: [HalfPlane; 4]) -> Option<Rect> {
    let cut_from = |min: DVec2, max: DVec2| {
        let polygon = ConvexPolygon::rectangle(min, max).clipped(sides);
        if polygon.is_empty() {
            return None;
        }
        Some(polygon.bounds())
    };

    // Corners that were cut from so large a square are imprecise, so it is done again from a close one.
    let (min, max) = cut_from(DVec2::splat(-FURTHEST), DVec2::splat(FURTHEST))?;
    let (min, max) = cut_from(min - 1.0, max + 1.0)?;

    let bounds = Rect::from_points(to_point(min), to_point(max));
    if bounds.is_finite() {
        Some(bounds)
    } else {
        None
    }
}
