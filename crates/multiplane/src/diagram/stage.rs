//! Draws a space from one side, with no perspective of its own.

use multiplane_raster::geometry::TransformFunction::{self, RotateX, RotateY};
use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::geometry::{ConvexPolygon, HalfPlane};
use multiplane_raster::kurbo::{BezPath, Circle, Point, Rect, Shape as _, Stroke, Vec2};
use multiplane_raster::{Color, Effects, Entry, LayerId, Picture, PictureBuilder, Scene, Shape};

use super::labels::{self, Label};
use super::space::{Plane, Space, copy, corners};
use super::{BEHIND, LINE, SIGHT, ViewArguments};
use crate::Error;

/// The room that is kept around the drawing for labels. What they do not use is cropped.
const MARGIN: f64 = 180.0;

/// With more planes than this, sight lines go to the drawing surface alone.
const FEW_PLANES: usize = 2;

/// The most planes that are named.
const MOST_LABELS: usize = 12;

/// The length of an axis's arrow, when it is seen from the side.
const AXIS: f64 = 48.0;

const AXES: [(&str, DVec3, Color); 3] = [
    ("x", DVec3::X, Color::rgb8(217, 72, 110)),
    ("y", DVec3::Y, Color::rgb8(46, 160, 67)),
    ("z", DVec3::Z, Color::rgb8(56, 139, 253)),
];

pub(super) struct Stage<'a> {
    space: &'a Space,
    names_planes: bool,
    /// From the page's space to the diagram.
    view: DMat4,
    zoom: f64,
    size: [u32; 2],
    lines: PictureBuilder,
    labels: Vec<Label>,
    /// What labels had better not cover.
    obstacles: Vec<Rect>,
}

fn polyline(points: impl IntoIterator<Item = Point>) -> BezPath {
    let mut path = BezPath::new();
    points.into_iter().for_each(|point| {
        if path.elements().is_empty() {
            path.move_to(point)
        } else {
            path.line_to(point)
        }
    });
    path
}

impl<'a> Stage<'a> {
    pub(super) fn new(space: &'a Space, arguments: &ViewArguments) -> Self {
        let turn = [RotateX(-arguments.view[1]), RotateY(-arguments.view[0])]
            .iter()
            .map(TransformFunction::to_matrix)
            .product::<DMat4>();
        let points = space
            .planes
            .iter()
            .flat_map(Plane::corners)
            .chain(corners(space.surface))
            .chain(space.eye)
            .map(|point| turn.transform_point3(point));
        let (min, max) = points.fold((DVec3::MAX, DVec3::MIN), |(min, max), point| {
            (min.min(point), max.max(point))
        });
        let room = f64::from(arguments.width) * 0.85;
        let zoom = (room / (max.x - min.x)).min(room * 0.75 / (max.y - min.y));
        let view = DMat4::from_translation(DVec3::new(MARGIN, MARGIN, 0.0))
            * DMat4::from_scale(DVec3::splat(zoom))
            * DMat4::from_translation(-min)
            * turn;
        let size =
            [max.x - min.x, max.y - min.y].map(|side| (side * zoom + 2.0 * MARGIN).ceil() as u32);
        Self {
            space,
            names_planes: !arguments.no_labels,
            view,
            zoom,
            size,
            lines: PictureBuilder::new(),
            labels: Vec::new(),
            obstacles: Vec::new(),
        }
    }

    fn seen(&self, point: DVec3) -> Point {
        let point = self.view.transform_point3(point);
        Point::new(point.x, point.y)
    }

    fn line(&mut self, points: &[DVec3], stroke: &Stroke, color: Color) {
        self.lines.fill(
            Shape::stroke(
                &polyline(points.iter().map(|&point| self.seen(point))),
                stroke,
            ),
            color,
        );
    }

    fn label(&mut self, text: impl Into<String>, at: DVec3, color: Color) {
        self.labels.push(Label {
            text: text.into(),
            anchor: self.seen(at),
            color,
        });
    }

    /// The scene of the diagram, and its size.
    pub(super) fn build(mut self) -> Result<(Scene, [u32; 2]), Error> {
        let (space, mut scene) = (self.space, Scene::new());
        let (root, world) = (scene.root(), scene.add_layer(scene.root())?);
        (
            scene.layer_mut(world)?.transform,
            scene.layer_mut(world)?.preserve_3d,
        ) = (self.view, true);
        self.add_surface(&mut scene, world)?;
        self.add_axes();
        if let Some(eye) = space.eye {
            self.add_eye(eye);
        }
        let mut is_behind_named = false;
        for (index, plane) in space.planes.iter().enumerate() {
            let layer = scene.add_layer(world)?;
            if let Some(id) = plane.layer {
                scene.layer_mut(layer)?.effects = space.scene.layer(id)?.effects.clone();
            }
            scene.layer_mut(layer)?.transform = plane.matrix;
            copy(&space.scene, &plane.entries, &mut scene, layer)?;
            scene.add_picture(layer, self.frame(plane.rect))?;
            if let Some((shape, middle)) = self.behind_the_eye(plane) {
                scene.add_picture(layer, Picture::filled(shape, BEHIND.with_alpha(0.6)))?;
                if !std::mem::replace(&mut is_behind_named, true) {
                    self.label("behind the eye", middle, BEHIND);
                }
            }
            if let Some(label) = plane
                .label
                .as_ref()
                .filter(|_| self.names_planes && index < MOST_LABELS)
            {
                let [a, b, c, d] = plane.corners();
                self.label(
                    label,
                    [a, b, c, d]
                        .into_iter()
                        .min_by(|a, b| self.seen(*a).y.total_cmp(&self.seen(*b).y))
                        .unwrap_or(a)
                        .lerp((a + c) / 2.0, 0.15),
                    LINE,
                );
            }
        }
        for plane in &space.planes {
            self.obstacles
                .push(polyline(plane.corners().map(|corner| self.seen(corner))).bounding_box());
        }
        let names = labels::lay_out(&self.labels, &self.obstacles, self.size, &mut self.lines)?;
        scene.add_picture(root, self.lines.finish())?;
        copy(&names, names.entries(names.root())?, &mut scene, root)?;
        Ok((scene, self.size))
    }

    /// A hairline around a rectangle of a plane.
    fn frame(&self, rect: Rect) -> Picture {
        Picture::filled(
            Shape::ring(rect.into(), rect.inset(-1.0 / self.zoom).into()),
            LINE,
        )
    }

    fn add_surface(&mut self, scene: &mut Scene, world: LayerId) -> Result<(), Error> {
        let (space, sheet) = (self.space, scene.add_layer(world)?);
        scene.add_picture(sheet, Picture::filled(space.surface, LINE.with_alpha(0.12)))?;
        let projected = scene.add_layer(sheet)?;
        scene.layer_mut(projected)?.effects = Effects::clipped(space.surface);
        scene.layer_mut(projected)?.effects.opacity =
            if space.planes.is_empty() { 1.0 } else { 0.4 };
        copy(
            &space.scene,
            &[Entry::Layer(space.scene.root())],
            scene,
            projected,
        )?;
        scene.add_picture(sheet, self.frame(space.surface))?;
        self.label("drawing surface", corners(space.surface)[1], LINE);
        Ok(())
    }

    /// Draws the axes below the drawing, at its left, where they hide nothing.
    fn add_axes(&mut self) {
        let corner = DVec3::new(
            MARGIN + AXIS / 2.0,
            f64::from(self.size[1]) - MARGIN + AXIS / 2.0,
            0.0,
        );
        let origin = self.view.inverse().transform_point3(corner);
        for (name, direction, color) in AXES {
            let end = origin + direction * AXIS / self.zoom;
            let (tip, along) = (
                self.seen(end),
                (self.seen(end) - self.seen(origin)).normalize(),
            );
            if along.is_finite() {
                self.line(&[origin, end], &Stroke::new(1.75), color);
                self.lines.fill(
                    polyline([
                        tip + along * 5.0,
                        tip - along * 4.0 + along.turn_90() * 4.0,
                        tip - along * 4.0 - along.turn_90() * 4.0,
                    ]),
                    color,
                );
                self.obstacles
                    .push(Rect::from_points(self.seen(origin), tip).inflate(6.0, 6.0));
                self.label(name, end, color);
            }
        }
    }

    fn add_eye(&mut self, eye: DVec3) {
        let (space, foot) = (self.space, eye.with_z(0.0));
        let is_few = (1..=FEW_PLANES).contains(&space.planes.len());
        let targets: Vec<_> = if is_few {
            space.planes.iter().flat_map(Plane::corners).collect()
        } else {
            corners(space.surface).into()
        };
        for target in targets.into_iter().filter(|target| target.z < eye.z) {
            // A sight line goes on to the surface, unless it would miss the part that is shown.
            let projected = eye + (target - eye) * (eye.z / (eye.z - target.z));
            let is_shown = space.surface.contains(Point::new(projected.x, projected.y));
            self.line(
                &[
                    eye,
                    if target.z > 0.0 && is_shown {
                        projected
                    } else {
                        target
                    },
                ],
                &Stroke::new(0.8),
                SIGHT.with_alpha(0.75),
            );
        }
        self.line(
            &[eye, foot],
            &Stroke::new(1.25).with_dashes(0.0, [5.0, 5.0]),
            LINE,
        );
        for (point, radius, color) in [
            (foot, 2.5, LINE),
            (eye, 7.0, SIGHT),
            (eye, 4.5, Color::WHITE),
            (eye, 2.5, Color::BLACK),
        ] {
            self.lines.fill(
                multiplane_raster::RoundedBox::uniform(
                    Circle::new(self.seen(point), radius).bounding_box(),
                    radius,
                ),
                color,
            );
        }
        self.label("eye", eye, SIGHT);
        self.label(
            format!("d = {}px", eye.z as f32),
            eye.lerp(foot, 0.35),
            LINE,
        );
    }

    /// The part of a plane that is behind the eye, in its own coordinates, and the middle of that in space.
    fn behind_the_eye(&self, plane: &Plane) -> Option<(BezPath, DVec3)> {
        let (depth, [min, _, max, _]) = (
            plane.matrix.row(2) - plane.matrix.row(3) * self.space.eye?.z,
            corners(plane.rect),
        );
        let polygon = ConvexPolygon::rectangle(min.truncate(), max.truncate())
            .clipped([HalfPlane(DVec3::new(depth.x, depth.y, depth.w - 1e-6))]);
        let middle = polygon
            .corners()
            .sum::<multiplane_raster::geometry::glam::DVec2>()
            / polygon.corners().count() as f64;
        (!polygon.is_empty()).then(|| {
            (
                polyline(
                    polygon
                        .corners()
                        .map(|corner| Vec2::new(corner.x, corner.y).to_point()),
                ),
                plane.matrix.project_point3(middle.extend(0.0)),
            )
        })
    }
}
