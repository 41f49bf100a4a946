//! Pictures of what SVG cannot say, which the rasterizer draws in the pixels of the canvas.

use kurbo::{BezPath, Rect, Shape};
use multiplane_geometry::Projection;
use multiplane_geometry::glam::{DMat4, DVec3, DVec4};

use super::Writer;
use super::markup::{self, escaped};
use crate::area::Area;
use crate::scene::Slot;
use crate::{BlendMode, Color, Effects, Entry, Error, Picture, PixelFormat, Scene, Target};

/// An `<image>`, and where it lies.
#[derive(Default)]
pub(super) struct Embedded {
    pub text: String,
    pub bounds: Rect,
}

impl Writer<'_> {
    /// A picture in a plane. It shows only within `bounds` of the canvas.
    pub(super) fn embed_picture(
        &mut self,
        picture: Picture,
        plane: &Projection,
        bounds: Rect,
    ) -> Result<String, Error> {
        let map = plane.map();
        let lifted = |column: DVec3| DVec4::new(column.x, column.y, 0.0, column.z);
        let [x_axis, y_axis, w_axis] = [map.x_axis, map.y_axis, map.z_axis].map(lifted);

        let mut part = Scene::new();
        let root = part.root();
        part.layer_mut(root)?.transform = DMat4::from_cols(x_axis, y_axis, DVec4::Z, w_axis);
        part.add_picture(root, picture)?;
        Ok(self.embed(&part, bounds, Color::TRANSPARENT)?.text)
    }

    /// A layer and its descendants under its accumulated matrix. Of its effects, only its filters
    /// are in the picture.
    pub(super) fn embed_layer(
        &mut self,
        slot: &Slot,
        matrix: DMat4,
        bounds: Rect,
    ) -> Result<Embedded, Error> {
        let mut top = slot.layer.clone();
        top.preserve_3d = top.extends_context();
        top.transform = if top.preserve_3d {
            matrix
        } else {
            top.backface_visible = true;
            multiplane_geometry::flatten(&matrix)
        };
        top.backdrop = None;
        top.effects = Effects {
            filters: top.effects.filters,
            ..Effects::default()
        };

        let mut part = Scene::new();
        let root = part.root();
        *part.layer_mut(root)? = top;

        let mut waiting = vec![(slot, root)];
        while let Some((original, copy)) = waiting.pop() {
            for entry in &original.entries {
                match entry {
                    Entry::Picture(picture) => part.add_picture(copy, picture.clone())?,
                    Entry::Layer(child) => {
                        let child = self.scene.slot(*child)?;
                        let inner = part.add_layer(copy)?;
                        *part.layer_mut(inner)? = child.layer.clone();
                        waiting.push((child, inner));
                    }
                }
            }
        }
        self.embed(&part, bounds, Color::TRANSPARENT)
    }

    /// The vectors, with the patches over them.
    pub(super) fn patched(&mut self, mut vectors: String) -> Result<String, Error> {
        let background = self.settings.background;
        let scale = self.settings.scale;
        let areas = apart(self.patches.iter().map(|&rect| self.pixels_around(rect)));
        let rects: Vec<Rect> = areas
            .iter()
            .map(|area| area.rect().scale_from_origin(1.0 / scale))
            .collect();

        // What is translucent would show twice.
        if !rects.is_empty() && !vectors.is_empty() && background.0[3] < 1.0 {
            let mut rest: BezPath = self.settings.area.inflate(1.0, 1.0).to_path(0.0);
            for rect in &rects {
                rest.extend(rect.path_elements(0.0));
            }
            let shape = markup::path(&rest, " clip-rule=\"evenodd\"");
            let id = self.definitions.define("clipPath", "", &shape);

            let mut clipped = markup::Markup::new(vectors, BlendMode::Normal);
            clipped.clip(&id);
            vectors = clipped.isolated();
        }

        for area in areas {
            vectors += &self.embed_area(self.scene, area, background)?.text;
        }
        Ok(vectors)
    }

    /// With a pixel to spare for antialiasing.
    fn pixels_around(&self, bounds: Rect) -> Area {
        let pixels = Area::around(bounds.scale_from_origin(self.settings.scale));
        pixels.grown(1).intersect(self.settings.pixels())
    }

    fn embed(&mut self, scene: &Scene, bounds: Rect, background: Color) -> Result<Embedded, Error> {
        self.embed_area(scene, self.pixels_around(bounds), background)
    }

    fn embed_area(
        &mut self,
        scene: &Scene,
        area: Area,
        background: Color,
    ) -> Result<Embedded, Error> {
        if area.is_empty() {
            return Ok(Embedded::default());
        }
        let scale = self.settings.scale;

        let mut pixels = vec![[0; 4]; area.len()];
        let width = area.width() as u32;
        let height = area.height() as u32;
        let mut target = Target::new(pixels.as_flattened_mut(), width, height, PixelFormat::Rgba)?
            .origin(area.x0, area.y0)
            .scale(scale)
            .background(background);
        self.renderer
            .render_metered(scene, &mut target, &self.settings.meter)?;
        self.pixels_drawn += area.len();

        let ink = ink_of(&pixels, area.width());
        if ink.is_empty() {
            return Ok(Embedded::default());
        }
        let mut rgba = Vec::with_capacity(4 * ink.len());
        for y in ink.rows() {
            let start = y as usize * area.width() + ink.x0 as usize;
            rgba.extend_from_slice(pixels[start..][..ink.width()].as_flattened());
        }

        let url = (self.encode)(ink.width() as u32, ink.height() as u32, rgba);
        let bounds = ink.moved(area.x0, area.y0).rect();
        let bounds = bounds.scale_from_origin(1.0 / scale);
        let place = markup::place(bounds);
        let text = format!(
            "<image{place} preserveAspectRatio=\"none\" href=\"{}\"/>\n",
            escaped(&url)
        );
        self.bytes_written += text.len();
        Ok(Embedded { text, bounds })
    }
}

/// The bounds of the pixels that are not transparent.
fn ink_of(pixels: &[[u8; 4]], width: usize) -> Area {
    let shows = |pixel: &[u8; 4]| pixel[3] != 0;

    let mut ink = Area::default();
    for (y, row) in (0..).zip(pixels.chunks_exact(width)) {
        if let Some(first) = row.iter().position(shows)
            && let Some(last) = row.iter().rposition(shows)
        {
            ink = ink.union(Area::sized(first as i32, y, last + 1 - first, 1));
        }
    }
    ink
}

/// Areas that cover these, and do not overlap.
fn apart(areas: impl Iterator<Item = Area>) -> Vec<Area> {
    let mut separate: Vec<Area> = Vec::new();
    for mut area in areas {
        while let Some(index) = separate.iter().position(|other| other.meets(area)) {
            area = area.union(separate.remove(index));
        }
        if !area.is_empty() {
            separate.push(area);
        }
    }
    separate
}
