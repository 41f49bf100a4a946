//! Draws a space from one side, with no perspective of its own.
//!
//! The planes and the drawing surface share one 3D context, so they hide and cut each other as they
//! should. Lines are drawn over them in two dimensions, and the labels over those.

use multiplane_raster::geometry::TransformFunction::{self, RotateX, RotateY};
use multiplane_raster::geometry::glam::{DMat4, DVec2, DVec3};
use multiplane_raster::geometry::{ConvexPolygon, HalfPlane};
use multiplane_raster::kurbo::{BezPath, Circle, Point, Rect, Shape as _, Stroke};
use multiplane_raster::{
    Color, Effects, Entry, LayerId, Picture, PictureBuilder, RoundedBox, Scene, Shape,
};

use super::labels::{self, Label};
use super::space::{Plane, Space};
use super::{Diagram, copy_entries, corners, without_z};
use crate::Error;
use crate::picture::Size;

/// The room that is kept around the drawing for labels. What they do not use is cropped.
const MARGIN: f64 = 180.0;

/// The share of a diagram's width that the drawing takes. Labels take the rest.
const DRAWING_SHARE: f64 = 0.85;

/// The most that the drawing's height can be, as a share of its width.
const MAX_ASPECT: f64 = 0.75;

/// With more planes than this, sight lines go to the drawing surface alone.
const FEW_PLANES: usize = 2;

/// The most planes that are named.
const MAX_LABELS: usize = 12;

/// The length of an axis's arrow, when it is seen from the side.
const AXIS_LENGTH: f64 = 48.0;

// Mid-tones, which show on light pages and on dark ones.
const LINE: Color = Color::rgb8(125, 133, 144);
const SIGHT: Color = Color::rgb8(226, 125, 14);
const BEHIND: Color = Color::rgb8(229, 57, 53);

struct Axis {
    name: &'static str,
    direction: DVec3,
    color: Color,
}

const AXES: [Axis; 3] = [
    Axis {
        name: "x",
        direction: DVec3::X,
        color: Color::rgb8(217, 72, 110),
    },
    Axis {
        name: "y",
        direction: DVec3::Y,
        color: Color::rgb8(46, 160, 67),
    },
    Axis {
        name: "z",
        direction: DVec3::Z,
        color: Color::rgb8(56, 139, 253),
    },
];

pub(super) struct Stage<'a> {
    space: &'a Space,
    names_planes: bool,
    /// From the page's space to the diagram.
    view: DMat4,
    zoom: f64,
    size: Size,
    lines: PictureBuilder,
    labels: Vec<Label>,
    /// What labels had better not cover.
    obstacles: Vec<Rect>,
}

impl<'a> Stage<'a> {
    /// Finds the view that fits everything into the diagram's width.
    pub(super) fn new(space: &'a Space, diagram: &Diagram) -> Self {
        let turns = [RotateX(-diagram.view.pitch), RotateY(-diagram.view.yaw)];
        let turn: DMat4 = turns.iter().map(TransformFunction::to_matrix).product();

        let mut points: Vec<DVec3> = space.planes.iter().flat_map(Plane::corners).collect();
        points.extend(corners(space.surface));
        points.extend(space.eye);

        let mut min = DVec3::MAX;
        let mut max = DVec3::MIN;
        for point in points {
            let turned = turn.transform_point3(point);
            min = min.min(turned);
            max = max.max(turned);
        }
        let extent = max - min;

        let room = f64::from(diagram.width) * DRAWING_SHARE;
        let zoom = (room / extent.x).min(room * MAX_ASPECT / extent.y);
        let view = DMat4::from_translation(DVec3::new(MARGIN, MARGIN, 0.0))
            * DMat4::from_scale(DVec3::splat(zoom))
            * DMat4::from_translation(-min)
            * turn;
        let with_margins = |side: f64| (side * zoom + 2.0 * MARGIN).ceil() as u32;

        Self {
            space,
            names_planes: diagram.has_labels,
            view,
            zoom,
            size: Size {
                width: with_margins(extent.x),
                height: with_margins(extent.y),
            },
            lines: PictureBuilder::new(),
            labels: Vec::new(),
            obstacles: Vec::new(),
        }
    }

    /// In CSS pixels.
    pub(super) fn size(&self) -> Size {
        self.size
    }

    pub(super) fn build(mut self) -> Result<Scene, Error> {
        let mut scene = Scene::new();
        let root = scene.root();

        let world = scene.add_layer(root)?;
        let layer = scene.layer_mut(world)?;
        layer.transform = self.view;
        layer.preserve_3d = true;

        // Labels that come first get the best places.
        self.add_surface(&mut scene, world)?;
        self.add_axes();
        if let Some(eye) = self.space.eye {
            self.add_sight_lines(eye);
            self.add_eye(eye);
        }
        self.add_planes(&mut scene, world)?;

        let names = labels::lay_out(&self.labels, &self.obstacles, self.size, &mut self.lines)?;
        scene.add_picture(root, self.lines.finish())?;
        copy_entries(&names, names.entries(names.root())?, &mut scene, root)?;
        Ok(scene)
    }

    /// Adds the drawing surface, with the page's own picture on it.
    fn add_surface(&mut self, scene: &mut Scene, world: LayerId) -> Result<(), Error> {
        let space = self.space;
        let sheet = scene.add_layer(world)?;
        scene.add_picture(sheet, Picture::filled(space.surface, LINE.with_alpha(0.12)))?;

        // Beside the planes themselves, their picture is only a ghost.
        let mut effects = Effects::clipped(space.surface);
        if !space.planes.is_empty() {
            effects.opacity = 0.4;
        }
        let projection = scene.add_layer(sheet)?;
        scene.layer_mut(projection)?.effects = effects;
        let page = [Entry::Layer(space.scene.root())];
        copy_entries(&space.scene, &page, scene, projection)?;

        scene.add_picture(sheet, self.hairline_around(space.surface))?;
        let [_, top_right, _, _] = corners(space.surface);
        self.label("drawing surface", top_right, LINE);
        Ok(())
    }

    fn add_planes(&mut self, scene: &mut Scene, world: LayerId) -> Result<(), Error> {
        let space = self.space;
        let mut is_behind_named = false;

        for (index, plane) in space.planes.iter().enumerate() {
            let layer = scene.add_layer(world)?;
            scene.layer_mut(layer)?.transform = plane.matrix;
            if let Some(original) = plane.layer {
                scene.layer_mut(layer)?.effects = space.scene.layer(original)?.effects.clone();
            }
            copy_entries(&space.scene, &plane.entries, scene, layer)?;
            scene.add_picture(layer, self.hairline_around(plane.rect))?;

            if let Some(part) = self.part_behind_the_eye(plane) {
                scene.add_picture(layer, Picture::filled(part.outline, BEHIND.with_alpha(0.6)))?;
                if !is_behind_named {
                    self.label("behind the eye", part.middle, BEHIND);
                    is_behind_named = true;
                }
            }

            if self.names_planes
                && index < MAX_LABELS
                && let Some(name) = &plane.label
            {
                self.label(name, self.label_anchor(plane), LINE);
            }

            let outline = polyline(plane.corners().map(|corner| self.seen(corner)));
            self.obstacles.push(outline.bounding_box());
        }
        Ok(())
    }

    /// A point just inside the plane's highest corner. The corner itself may be another's too.
    fn label_anchor(&self, plane: &Plane) -> DVec3 {
        let corners = plane.corners();
        let middle = (corners[0] + corners[2]) / 2.0;

        let mut highest = corners[0];
        for corner in corners {
            if self.seen(corner).y < self.seen(highest).y {
                highest = corner;
            }
        }
        highest.lerp(middle, 0.15)
    }

    /// Draws the axes below the drawing, at its left, where they hide nothing.
    fn add_axes(&mut self) {
        let left = MARGIN + AXIS_LENGTH / 2.0;
        let top = f64::from(self.size.height) - MARGIN + AXIS_LENGTH / 2.0;
        let origin = self
            .view
            .inverse()
            .transform_point3(DVec3::new(left, top, 0.0));
        let tail = self.seen(origin);

        for axis in AXES {
            let end = origin + axis.direction * AXIS_LENGTH / self.zoom;
            let tip = self.seen(end);
            let along = (tip - tail).normalize();
            // It points straight at the viewer.
            if !along.is_finite() {
                continue;
            }

            let base = tip - along * 4.0;
            let across = along.turn_90() * 4.0;
            let head = polyline([tip + along * 5.0, base + across, base - across]);
            self.line(origin, end, &Stroke::new(1.75), axis.color);
            self.lines.fill(head, axis.color);

            self.obstacles
                .push(Rect::from_points(tail, tip).inflate(6.0, 6.0));
            self.label(axis.name, end, axis.color);
        }
    }

    fn add_sight_lines(&mut self, eye: DVec3) {
        let space = self.space;
        let targets = if (1..=FEW_PLANES).contains(&space.planes.len()) {
            space.planes.iter().flat_map(Plane::corners).collect()
        } else {
            corners(space.surface).to_vec()
        };

        for target in targets {
            if target.z >= eye.z {
                continue;
            }

            // A sight line goes on to the surface, unless it would miss the part that is shown.
            let on_surface = eye + (target - eye) * (eye.z / (eye.z - target.z));
            let goes_on = target.z > 0.0 && space.surface.contains(without_z(on_surface));
            let end = if goes_on { on_surface } else { target };
            self.line(eye, end, &Stroke::new(0.8), SIGHT.with_alpha(0.75));
        }
    }

    /// Draws the eye, and its distance from the drawing surface.
    fn add_eye(&mut self, eye: DVec3) {
        let foot = eye.with_z(0.0);
        let dashed = Stroke::new(1.25).with_dashes(0.0, [5.0, 5.0]);
        self.line(eye, foot, &dashed, LINE);
        self.dot(foot, 2.5, LINE);

        self.dot(eye, 7.0, SIGHT);
        self.dot(eye, 4.5, Color::WHITE);
        self.dot(eye, 2.5, Color::BLACK);

        self.label("eye", eye, SIGHT);
        self.label(
            format!("d = {}px", eye.z as f32),
            eye.lerp(foot, 0.35),
            LINE,
        );
    }

    fn part_behind_the_eye(&self, plane: &Plane) -> Option<Part> {
        /// Keeps out a plane that only touches the eye's.
        const CLEARANCE: f64 = 1e-6;

        // z/w > d, multiplied out, is a half-plane in the plane's own coordinates.
        let depth = plane.matrix.row(2) - plane.matrix.row(3) * self.space.eye?.z;
        let behind = HalfPlane(DVec3::new(depth.x, depth.y, depth.w - CLEARANCE));

        let [min, _, max, _] = corners(plane.rect);
        let polygon = ConvexPolygon::rectangle(min.truncate(), max.truncate()).clipped([behind]);
        if polygon.is_empty() {
            return None;
        }

        let middle = polygon.corners().sum::<DVec2>() / polygon.corners().count() as f64;
        Some(Part {
            outline: polyline(
                polygon
                    .corners()
                    .map(|corner| Point::new(corner.x, corner.y)),
            ),
            middle: plane.matrix.project_point3(middle.extend(0.0)),
        })
    }

    /// Where a point of the page's space is in the diagram.
    fn seen(&self, point: DVec3) -> Point {
        without_z(self.view.transform_point3(point))
    }

    fn line(&mut self, from: DVec3, to: DVec3, stroke: &Stroke, color: Color) {
        let path = polyline([self.seen(from), self.seen(to)]);
        self.lines.fill(Shape::stroke(&path, stroke), color);
    }

    fn dot(&mut self, at: DVec3, radius: f64, color: Color) {
        let bounds = Circle::new(self.seen(at), radius).bounding_box();
        self.lines.fill(RoundedBox::uniform(bounds, radius), color);
    }

    fn label(&mut self, text: impl Into<String>, at: DVec3, color: Color) {
        self.labels.push(Label {
            text: text.into(),
            anchor: self.seen(at),
            color,
        });
    }

    /// An outline of a plane's rectangle that is one pixel of the diagram wide, when seen head-on.
    fn hairline_around(&self, rect: Rect) -> Picture {
        let inner = rect.inset(-1.0 / self.zoom);
        Picture::filled(Shape::ring(rect.into(), inner.into()), LINE)
    }
}

/// A part of a plane.
struct Part {
    /// In the plane's own coordinates.
    outline: BezPath,
    /// In the page's space.
    middle: DVec3,
}

fn polyline(points: impl IntoIterator<Item = Point>) -> BezPath {
    let mut path = BezPath::new();
    for point in points {
        if path.elements().is_empty() {
            path.move_to(point);
        } else {
            path.line_to(point);
        }
    }
    path
}
