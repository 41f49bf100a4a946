//! Draws the commands with multiplane-raster, using only what version 0.1 had.

use std::sync::Arc;

use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::kurbo::{Affine, BezPath};
use multiplane_raster::rayon::ThreadPoolBuilder;
use multiplane_raster::{
    Brush, Color, Effects, Error, Font, Glyph, GlyphRun, GlyphSource, Gradient, GradientKind,
    Image, LayerId, Picture, PictureBuilder, PixelFormat, Renderer, RoundedBox, Scene, Shadow,
    Shape, Smoothing, Target, Threads,
};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;

use crate::commands::{Command, Drawing, FONT, HEIGHT, Paint, Photo, Rgba, WIDTH, caret};

pub struct Ours<'a> {
    drawing: &'a Drawing,
    photos: Vec<Image>,
    font: Font,
    threads: Threads,
    renderer: Renderer,
    scene: Scene,
    layer: LayerId,
    pub pixels: Vec<u8>,
}

impl<'a> Ours<'a> {
    pub fn new(drawing: &'a Drawing, threads: u16) -> Result<Self, Error> {
        let threads = match threads {
            1 => Threads::One,
            count => {
                let pool = ThreadPoolBuilder::new().num_threads(count.into()).build();
                Threads::Pool(Arc::new(pool.expect("threads can be started")))
            }
        };

        let mut scene = Scene::new();
        Ok(Self {
            drawing,
            photos: drawing.photos.iter().map(image).collect::<Result<_, _>>()?,
            font: Font::new(Bundled),
            threads,
            renderer: Renderer::new(),
            layer: scene.add_layer(scene.root())?,
            scene,
            pixels: vec![0; usize::from(WIDTH) * usize::from(HEIGHT) * 4],
        })
    }

    /// Starts again with a renderer and a font that have nothing cached.
    pub fn forget(&mut self) -> Result<(), Error> {
        self.font = Font::new(Bundled);
        self.renderer = Renderer::new();
        self.renderer.set_threads(self.threads.clone());
        self.scene.set_picture(self.layer, Picture::default())
    }

    /// Records the whole frame, and draws it.
    pub fn draw(&mut self, has_caret: bool) -> Result<(), Error> {
        let mut builder = PictureBuilder::new();
        self.record(&self.drawing.commands, &mut builder)?;
        if has_caret {
            self.record(&[caret()], &mut builder)?;
        }

        self.scene.set_picture(self.layer, builder.finish())?;
        self.render()
    }

    /// Draws the picture that was recorded last, moved up.
    pub fn scroll_to(&mut self, y: f64) -> Result<(), Error> {
        let layer = self.scene.layer_mut(self.layer)?;
        layer.transform = DMat4::from_translation(DVec3::new(0.0, -y, 0.0));
        layer.moving = true;
        self.render()
    }

    fn render(&mut self) -> Result<(), Error> {
        let format = PixelFormat::RgbaPremultiplied;
        let target = Target::new(&mut self.pixels, WIDTH.into(), HEIGHT.into(), format)?;
        let mut target = target.background(Color::WHITE).age(1);
        self.renderer.render(&self.scene, &mut target)?;
        Ok(())
    }

    fn record(&self, commands: &[Command], builder: &mut PictureBuilder) -> Result<(), Error> {
        for command in commands {
            match command {
                Command::Rect(rect, paint) => builder.fill(*rect, brush(paint)),
                Command::Fill(path, paint) => builder.fill(path.clone(), brush(paint)),
                Command::Stroke(path, pen, rgba) => {
                    builder.fill(Shape::stroke(path, pen), color(*rgba));
                }
                Command::Photo(index, map) => place(self.photos[*index].clone(), *map, builder),
                Command::Video(frame, map) => place(image(frame)?, *map, builder),
                Command::Glyphs {
                    size,
                    glyphs,
                    color: rgba,
                } => {
                    let run = GlyphRun::new(self.font.clone(), *size, glyphs.clone());
                    builder.glyphs(&run, color(*rgba));
                }
                Command::Shadow {
                    rect,
                    radius,
                    deviation,
                    color: rgba,
                } => {
                    let shape = RoundedBox::uniform(*rect, *radius);
                    let shadow = Shadow::new(shape, *deviation, color(*rgba));
                    builder.fill(shadow.bounds(), shadow);
                }
                Command::Group {
                    clip,
                    opacity,
                    commands,
                } => {
                    let mut inner = PictureBuilder::new();
                    self.record(commands, &mut inner)?;

                    let mut effects = Effects::clipped(clip.clone());
                    effects.opacity = *opacity;
                    builder.group(inner.finish(), Affine::IDENTITY, effects);
                }
            }
        }
        Ok(())
    }
}

fn image(photo: &Photo) -> Result<Image, Error> {
    let format = PixelFormat::RgbaPremultiplied;
    Image::new(
        &photo.bytes,
        photo.width.into(),
        photo.height.into(),
        format,
    )
}

fn place(image: Image, map: Affine, builder: &mut PictureBuilder) {
    let size = (f64::from(image.width()), f64::from(image.height()));
    let rect = multiplane_raster::kurbo::Size::from(size).to_rect();
    let picture = Picture::filled(rect, Brush::image(image, rect, Smoothing::Smooth));
    builder.group(picture, map, Effects::default());
}

fn color([red, green, blue, alpha]: Rgba) -> Color {
    Color::rgb8(red, green, blue).with_alpha(f32::from(alpha) / 255.0)
}

fn brush(paint: &Paint) -> Brush {
    let gradient = |kind, [from, to]: [Rgba; 2]| {
        Gradient::new(kind, [(0.0, color(from)), (1.0, color(to))]).into()
    };

    match *paint {
        Paint::Solid(rgba) => color(rgba).into(),
        Paint::Linear { from, to, colors } => gradient(GradientKind::Linear(from, to), colors),
        Paint::Radial {
            center,
            radius,
            colors,
        } => gradient(
            GradientKind::Radial((center, 0.0), (center, radius)),
            colors,
        ),
    }
}

struct Bundled;

impl GlyphSource for Bundled {
    fn glyph(&self, id: u32) -> Option<Glyph> {
        let font = skrifa::FontRef::new(FONT).ok()?;
        let outline = font.outline_glyphs().get(id.into())?;
        let unscaled = (Size::unscaled(), LocationRef::default());
        let mut pen = Pen(BezPath::new());
        outline.draw(unscaled, &mut pen).ok()?;

        let em = f64::from(font.metrics(unscaled.0, unscaled.1).units_per_em);
        Some(Glyph::Outline(
            Affine::scale_non_uniform(1.0 / em, -1.0 / em) * pen.0,
        ))
    }
}

struct Pen(BezPath);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to((x1, y1), (x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.curve_to((x1, y1), (x2, y2), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
