//! A second back end: a scene as plain 2D SVG.
//!
//! SVG has no perspective and no depth, so both are worked out here, and everything is written in
//! the coordinates of the canvas.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`layers`] | Walks the layer tree as the rasterizer does, and gives each plane an outline and a depth |
//! | [`node`] | What is known of a plane's ink |
//! | [`overlap`] | Which planes touch, and which is in front where |
//! | [`order`] | Plans the drawing of a 3D context, with no hairline where planes cross or touch |
//! | [`sequence`] | Finds the order that needs least to be drawn twice |
//! | [`sheet`] | What that plan consists of |
//! | [`context`] | Writes the plan |
//! | [`items`] | Writes what is in a picture |
//! | [`boxes`] | Keeps hairlines and fringes from boxes that share an edge there |
//! | [`outline`] | Clips paths at the eye and projects them |
//! | [`gradient`] | Restates gradients in SVG's terms |
//! | [`embed`] | Has the rasterizer draw what SVG cannot say |
//! | [`markup`] | Numbers, path data, groups and definitions |

mod boxes;
mod context;
mod embed;
mod gradient;
mod items;
mod layers;
mod markup;
mod node;
mod order;
mod outline;
mod overlap;
mod sequence;
mod sheet;

use kurbo::Rect;
use multiplane_geometry::ConvexPolygon;

use crate::area::{Area, corners};
use crate::{Color, Error, MAX_SIDE, Meter, Renderer, Scene};
use markup::{Definitions, Markup, Number, escaped};

/// A scene that takes more markup than this is smaller as one picture.
const MOST_BYTES: usize = 1 << 26;

/// Likewise for the pixels that are drawn for its embedded pictures.
const MOST_PIXELS: usize = 1 << 28;

/// What an SVG file shows of a scene, and what it says about itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SvgSettings {
    /// The part of the canvas that it shows.
    pub area: Rect,
    /// The pixels of an embedded picture for each unit of the canvas. The default is 1.
    pub scale: f64,
    /// The colour behind the scene. The default is none.
    pub background: Color,
    /// The text of its `<title>`.
    pub title: String,
    /// The text of its `<desc>`.
    pub description: String,
    /// What counts the work of drawing embedded pictures. The default allows any.
    pub meter: Meter,
}

impl SvgSettings {
    /// The settings for a file that shows `area`.
    pub fn new(area: Rect) -> Self {
        Self {
            area,
            scale: 1.0,
            background: Color::TRANSPARENT,
            title: String::new(),
            description: String::new(),
            meter: Meter::new(u64::MAX),
        }
    }

    /// The pixels that its area would have.
    fn pixels(&self) -> Area {
        Area::around(self.area.scale_from_origin(self.scale))
    }
}

/// Turns a width, a height and rows of straight RGBA into a `data:` URL.
type Encoder<'a> = &'a mut dyn FnMut(u32, u32, Vec<u8>) -> String;

impl Renderer {
    /// Writes a scene as an SVG file that needs no font, script or other file.
    ///
    /// What SVG cannot say, such as a gradient in perspective, is drawn by this renderer and
    /// embedded. `encode` turns the width, the height and the straight RGBA of such a picture into
    /// a `data:` URL.
    pub fn to_svg(
        &mut self,
        scene: &Scene,
        settings: &SvgSettings,
        mut encode: impl FnMut(u32, u32, Vec<u8>) -> String,
    ) -> Result<String, Error> {
        if !(settings.scale.is_finite() && settings.scale > 0.0) {
            return Err(Error::Scale);
        }
        let pixels = settings.pixels();
        if pixels.is_empty() || pixels.width().max(pixels.height()) > MAX_SIDE as usize {
            return Err(Error::Size(pixels.width() as u32, pixels.height() as u32));
        }

        let mut writer = Writer {
            scene,
            settings,
            renderer: self,
            encode: &mut encode,
            definitions: Definitions::default(),
            patches: Vec::new(),
            bytes_written: 0,
            pixels_drawn: 0,
            neighbours_tried: 0,
        };
        let body = writer.body()?;
        settings.meter.check()?;
        Ok(document(settings, &writer.definitions, &body))
    }
}

struct Writer<'a> {
    scene: &'a Scene,
    settings: &'a SvgSettings,
    renderer: &'a mut Renderer,
    encode: Encoder<'a>,
    definitions: Definitions,
    /// Parts of the canvas that depend on their backdrop in a way that SVG cannot say. Each is
    /// replaced at the end by a picture of the whole scene there.
    patches: Vec<Rect>,
    bytes_written: usize,
    pixels_drawn: usize,
    /// How many items have been looked at for whether they abut another.
    neighbours_tried: usize,
}

impl Writer<'_> {
    fn body(&mut self) -> Result<String, Error> {
        let area = self.settings.area;

        let mut vectors = Markup::default();
        let background = self.settings.background.pixel();
        if background != 0 {
            let paint = markup::color_attributes("fill", background);
            vectors.push(&markup::rectangle(area, &paint));
        }
        let (min, max) = corners(area);
        vectors.append(self.scene_within(ConvexPolygon::rectangle(min, max))?);

        if self.is_spent() {
            self.definitions = Definitions::default();
            self.patches = vec![area];
            vectors = Markup::default();
        }
        self.patched(vectors.isolated())
    }

    /// Whether the walk has been given up for its cost.
    fn is_spent(&self) -> bool {
        self.bytes_written > MOST_BYTES
            || self.pixels_drawn > MOST_PIXELS
            || self.settings.meter.is_stopped()
    }
}

fn document(settings: &SvgSettings, definitions: &Definitions, body: &str) -> String {
    let area = settings.area;
    let [x, y, width, height] = [area.x0, area.y0, area.width(), area.height()].map(Number);

    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"{x} {y} {width} {height}\" role=\"img\">\n"
    );
    if !settings.title.is_empty() {
        text += &format!("<title>{}</title>\n", escaped(&settings.title));
    }
    if !settings.description.is_empty() {
        text += &format!("<desc>{}</desc>\n", escaped(&settings.description));
    }
    text + &definitions.to_text() + body + "</svg>\n"
}
