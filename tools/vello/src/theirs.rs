//! Draws the commands with vello_cpu, in its fast mode.

use std::sync::Arc;

use vello_cpu::color::{AlphaColor, Srgb};
use vello_cpu::kurbo::{Affine, Rect};
use vello_cpu::peniko::{Blob, FontData, Gradient, ImageAlphaType, ImageSampler};
use vello_cpu::{
    Glyph, Image, ImageSource, PixelMetadata, Pixmap, RenderContext, RenderSettings, Resources,
};

use crate::commands::{Command, Drawing, FONT, HEIGHT, Paint, Photo, Rgba, WIDTH, caret};

pub struct Theirs<'a> {
    drawing: &'a Drawing,
    photos: Vec<Arc<Pixmap>>,
    font: FontData,
    context: RenderContext,
    resources: Resources,
    pub pixmap: Pixmap,
}

impl<'a> Theirs<'a> {
    pub fn new(drawing: &'a Drawing, threads: u16) -> Self {
        // It counts the threads beside the caller's, and with none it uses no pool at all.
        let settings = RenderSettings {
            num_threads: if threads == 1 { 0 } else { threads },
            ..RenderSettings::default()
        };

        Self {
            drawing,
            photos: drawing.photos.iter().map(pixmap).collect(),
            font: FontData::new(Blob::new(Arc::new(FONT)), 0),
            context: RenderContext::new_with(WIDTH, HEIGHT, settings),
            resources: Resources::new(),
            pixmap: Pixmap::new(WIDTH, HEIGHT),
        }
    }

    /// Forgets its glyphs. It keeps the memory of its context, which only helps it.
    pub fn forget(&mut self) {
        self.resources = Resources::new();
    }

    /// Records the whole frame, moved up by `y`, and draws it.
    pub fn draw(&mut self, has_caret: bool, y: f64) {
        self.context.reset();
        self.context.set_paint(color([255; 4]));
        self.context
            .fill_rect(&Rect::new(0.0, 0.0, WIDTH.into(), HEIGHT.into()));

        self.context.set_transform(Affine::translate((0.0, -y)));
        self.record(&self.drawing.commands);
        if has_caret {
            self.record(&[caret()]);
        }

        self.context.flush();
        self.context.render(&mut self.pixmap, &mut self.resources);
    }

    fn record(&mut self, commands: &[Command]) {
        for command in commands {
            match command {
                Command::Rect(rect, paint) => {
                    self.set_paint(paint);
                    self.context.fill_rect(rect);
                }
                Command::Fill(path, paint) => {
                    self.set_paint(paint);
                    self.context.fill_path(path);
                }
                Command::Stroke(path, pen, rgba) => {
                    self.context.set_paint(color(*rgba));
                    self.context.set_stroke(pen.clone());
                    self.context.stroke_path(path);
                }
                Command::Photo(index, map) => {
                    let rect = self.drawing.photos[*index].rect();
                    self.place(self.photos[*index].clone(), rect, *map);
                }
                Command::Video(frame, map) => self.place(pixmap(frame), frame.rect(), *map),
                Command::Glyphs {
                    size,
                    glyphs,
                    color: rgba,
                } => {
                    let glyphs = glyphs.iter().map(|&(id, origin)| Glyph {
                        id,
                        x: origin.x as f32,
                        y: origin.y as f32,
                    });

                    self.context.set_paint(color(*rgba));
                    let run = self.context.glyph_run(&mut self.resources, &self.font);
                    _ = run.font_size(*size as f32).hint(false).fill_glyphs(glyphs);
                }
                Command::Shadow {
                    rect,
                    radius,
                    deviation,
                    color: rgba,
                } => {
                    self.context.set_paint(color(*rgba));
                    self.context
                        .fill_blurred_rounded_rect(rect, *radius as f32, *deviation as f32);
                }
                Command::Group {
                    clip,
                    opacity,
                    commands,
                } => {
                    self.context
                        .push_layer(Some(clip), None, Some(*opacity), None, None);
                    self.record(commands);
                    self.context.pop_layer();
                }
            }
        }
    }

    fn place(&mut self, pixmap: Arc<Pixmap>, rect: Rect, map: Affine) {
        let outer = *self.context.transform();
        self.context.set_transform(outer * map);
        self.context.set_paint(Image {
            image: ImageSource::Pixmap(pixmap),
            sampler: ImageSampler::default(),
        });

        self.context.fill_rect(&rect);
        self.context.set_transform(outer);
    }

    fn set_paint(&mut self, paint: &Paint) {
        match *paint {
            Paint::Solid(rgba) => self.context.set_paint(color(rgba)),
            Paint::Linear { from, to, colors } => {
                let gradient = Gradient::new_linear(from, to);
                self.context
                    .set_paint(gradient.with_stops(colors.map(color)));
            }
            Paint::Radial {
                center,
                radius,
                colors,
            } => {
                let gradient = Gradient::new_radial(center, radius as f32);
                self.context
                    .set_paint(gradient.with_stops(colors.map(color)));
            }
        }
    }
}

fn pixmap(photo: &Photo) -> Arc<Pixmap> {
    let opaque = PixelMetadata {
        may_have_transparency: false,
        alpha_type: ImageAlphaType::AlphaPremultiplied,
    };
    Arc::new(Pixmap::from_parts(
        photo.bytes.clone(),
        photo.width,
        photo.height,
        opaque,
    ))
}

fn color([red, green, blue, alpha]: Rgba) -> AlphaColor<Srgb> {
    AlphaColor::from_rgba8(red, green, blue, alpha)
}
