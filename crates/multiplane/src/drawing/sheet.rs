//! Panels side by side, with their marks and captions, as one scene.

use base64::Engine as _;
use multiplane_raster::kurbo::{Affine, Rect, Shape as _, Stroke, Vec2};
use multiplane_raster::{
    Color, Effects, Entry, FillRule, LayerId, Meter, Picture, PictureBuilder, Scene, Shape,
    SvgSettings, matrix_from_affine,
};

use super::clutter::Clutter;
use super::labels::{self, Room};
use super::{Sketch, Theme, lettering};
use crate::framing::check_pixels;
use crate::region::Region;
use crate::renderer::explained;
use crate::still::pitch;
use crate::{Compression, Error, Page, Still};

/// The room between a panel and its caption, and under that, in CSS pixels.
const CAPTION_GAP: f64 = 6.0;

/// The least room between what a panel shows and its border.
const BORDER_PADDING: u32 = 14;

/// What it costs a label to make the picture a pixel larger: where it is cut to its ink, and where
/// it was asked for in one size.
const COST_OF_GROWING: f64 = 0.3;
const COST_OF_LEAVING: f64 = 40.0;

/// Labels find their places on a picture of no more pixels than this.
const MOST_SURVEYED_PIXELS: f64 = 2e6;

/// One picture of a sheet.
pub(crate) struct Panel {
    pub scene: Scene,
    pub caption: Option<String>,
    /// What is drawn over the scene.
    marks: Picture,
    labels: Picture,
    /// What those labels say.
    words: Vec<String>,
}

/// How panels are cut and set.
pub(crate) struct Layout<'a> {
    /// For its threads and its background.
    pub still: &'a Still,
    pub page: &'a Page,
    /// The part of each scene that is drawn.
    pub window: Region,
    /// Whether only the ink of that is kept.
    pub crops_to_ink: bool,
    /// The device pixels around the ink and the marks. With none, marks end where the window does.
    pub padding: Option<u32>,
    pub has_borders: bool,
}

/// What is known of the panels from drawing their scenes.
pub(crate) struct Survey {
    paper: Color,
    /// The part of the window that has ink.
    ink: Option<Region>,
    pub theme: Theme,
}

pub(crate) struct Sheet {
    scene: Scene,
    /// The device pixels of the whole, and of the first panel without its caption.
    whole: Region,
    pub first_panel: Region,
    scale: f64,
    /// For its threads, its background and its title.
    still: Still,
    meter: Meter,
    /// The title that it has unless the still gives one.
    pub title: String,
    /// What it says, for those who cannot see it.
    pub words: Vec<String>,
    /// Whether no scene shows anything.
    #[cfg(feature = "figures")]
    pub is_blank: bool,
}

impl Panel {
    pub(crate) fn new(scene: Scene) -> Self {
        Self {
            scene,
            caption: None,
            marks: Picture::default(),
            labels: Picture::default(),
            words: Vec::new(),
        }
    }
}

impl Layout<'_> {
    fn draw(&self, scene: &Scene, window: Region, scale: f64) -> Result<crate::Picture, Error> {
        let mut renderer = self.still.renderer();
        let meter = self.page.meter();
        let drawn = renderer.render_scene(scene, window, scale, &meter);
        drawn.map_err(|error| explained(error, self.page, &meter))?;
        Ok(renderer.into_picture())
    }

    pub(crate) fn survey(&self, panels: &[Panel]) -> Result<Survey, Error> {
        check_pixels(self.window, panels.len())?;

        let mut paper = None;
        let mut inks = Vec::new();
        for panel in panels {
            let picture = self.draw(&panel.scene, self.window, self.page.options().scale)?;
            paper.get_or_insert(picture.paper());
            inks.extend(Region::of_ink(&picture));
        }

        let paper = Color(
            paper
                .unwrap_or_default()
                .map(|channel| f32::from(channel) / 255.0),
        );
        let ink = Region::around(inks);
        Ok(Survey {
            paper,
            ink: ink.map(|ink| ink.translated(self.window.left, self.window.top)),
            theme: Theme::on(paper, self.page.options().color_scheme),
        })
    }

    /// The part of the window that stays in the picture, before any padding.
    fn kept(&self, survey: &Survey) -> Region {
        match survey.ink {
            Some(ink) if self.crops_to_ink => ink,
            _ => self.window,
        }
    }

    /// Draws a sketch over a panel, and finds its labels their places.
    pub(crate) fn mark(
        &self,
        panel: &mut Panel,
        sketch: &Sketch,
        survey: &Survey,
    ) -> Result<(), Error> {
        panel.marks = sketch.picture();
        if sketch.labels.is_empty() {
            return Ok(());
        }

        let scale = self.page.options().scale;
        let mut room = Room {
            rect: self.kept(survey).to_rect(scale),
            cost_of_leaving: COST_OF_LEAVING,
        };
        if self.padding.is_some() {
            room.cost_of_leaving = COST_OF_GROWING;
            if !panel.marks.is_empty() {
                room.rect = room.rect.union(panel.marks.bounds());
            }
        }

        let clutter = self.clutter(panel, room.rect, survey)?;
        panel.labels = labels::lay_out(sketch, &clutter, room, self.page)?;
        panel.words = sketch
            .labels
            .iter()
            .map(|label| label.text.clone())
            .collect();
        Ok(())
    }

    /// It does not depend on the page's scale, so neither do the places of labels.
    fn clutter(&self, panel: &Panel, room: Rect, survey: &Survey) -> Result<Clutter, Error> {
        // The corners must be clear of the ink, since they are taken for paper.
        let area = room.inflate(2.0, 2.0);
        let scale = (MOST_SURVEYED_PIXELS / area.area()).sqrt().min(1.0);
        let window = Region::covering(area, scale).unwrap_or(self.window);

        let mut scene = Scene::new();
        let root = scene.root();
        self.add_panel(&mut scene, root, panel, area, survey)?;
        Ok(Clutter::new(
            &self.draw(&scene, window, scale)?,
            window,
            scale,
        ))
    }

    /// Adds a panel's scene and marks, on paper that fills `frame`.
    fn add_panel(
        &self,
        scene: &mut Scene,
        parent: LayerId,
        panel: &Panel,
        frame: Rect,
        survey: &Survey,
    ) -> Result<(), Error> {
        let shown = self
            .window
            .to_rect(self.page.options().scale)
            .intersect(frame);
        scene.add_picture(parent, self.paper_around(&[shown], frame, survey))?;

        let page = scene.add_layer(parent)?;
        scene.layer_mut(page)?.effects = Effects::clipped(shown);
        copy_entries(
            &panel.scene,
            &[Entry::Layer(panel.scene.root())],
            scene,
            page,
        )?;

        let marks = scene.add_layer(parent)?;
        scene.layer_mut(marks)?.effects = Effects::clipped(frame);
        scene.add_picture(marks, panel.marks.clone())?;
        scene.add_picture(marks, panel.labels.clone())?;
        Ok(())
    }

    /// A page that has a background of its own lends its colour to the room around it.
    fn paper_around(&self, holes: &[Rect], outer: Rect, survey: &Survey) -> Picture {
        let background = self.still.framing.background.0;
        let mut channels = survey.paper.0.iter().zip(background);
        let is_background = channels.all(|(paper, own)| (paper - own).abs() < 1.0 / 255.0);
        if is_background || holes == [outer] {
            return Picture::default();
        }
        // With nothing abutting, no hairline shows where an SVG file is enlarged.
        if survey.paper.0[3] >= 1.0 {
            return Picture::filled(outer, survey.paper);
        }

        let mut rest = outer.to_path(0.0);
        for hole in holes {
            rest.extend(hole.path_elements(0.0));
        }
        Picture::filled(Shape::path(rest, FillRule::EvenOdd), survey.paper)
    }

    /// The device pixels that each panel takes of its canvas.
    fn frame(&self, panels: &[Panel], survey: &Survey) -> Region {
        let scale = self.page.options().scale;
        let bounds = |picture: &Picture| Region::covering(picture.bounds(), scale);

        let mut drawn = Vec::new();
        for panel in panels {
            drawn.extend(bounds(&panel.labels));
            if self.padding.is_some() {
                drawn.extend(bounds(&panel.marks));
            }
        }

        let mut padding = self.padding.unwrap_or(0);
        if self.has_borders && self.padding.is_some() {
            padding = padding.max((f64::from(BORDER_PADDING) * scale) as u32);
        }
        // A window that is not cut to its ink has its padding already.
        if self.crops_to_ink {
            drawn.extend(survey.ink);
        }
        match Region::around(drawn) {
            Some(drawn) if self.crops_to_ink => drawn.grown(padding),
            Some(drawn) => drawn.grown(padding).union(self.window),
            None => self.window,
        }
    }

    pub(crate) fn sheet(&self, panels: &[Panel], survey: &Survey) -> Result<Sheet, Error> {
        let scale = self.page.options().scale;
        let captions = self.captions(panels, survey)?;
        let mut frame = self.frame(panels, survey);

        let mut caption_height = 0.0_f64;
        for caption in captions.iter().filter(|caption| !caption.is_empty()) {
            let size = caption.bounds().size();
            caption_height = caption_height.max(size.height + 2.0 * CAPTION_GAP);

            let lacking = (size.width * scale - f64::from(frame.width())).max(0.0);
            frame.left -= (lacking / 2.0).ceil() as i64;
            frame.right += (lacking / 2.0).ceil() as i64;
        }

        let pitch = i64::from(pitch(frame.size(), scale));
        let mut whole = frame;
        whole.right += pitch * (panels.len() as i64 - 1);
        whole.bottom += (caption_height * scale).ceil() as i64;
        check_pixels(whole, 1)?;

        let rect = frame.to_rect(scale);
        let shift = |index: usize| Vec2::new((pitch * index as i64) as f64 / scale, 0.0);
        let frames: Vec<Rect> = (0..panels.len()).map(|index| rect + shift(index)).collect();

        let mut scene = Scene::new();
        let root = scene.root();
        scene.add_picture(
            root,
            self.paper_around(&frames, whole.to_rect(scale), survey),
        )?;

        let mut words = Vec::new();
        for (index, (panel, caption)) in panels.iter().zip(captions).enumerate() {
            let layer = scene.add_layer(root)?;
            scene.layer_mut(layer)?.transform = matrix_from_affine(Affine::translate(shift(index)));
            self.add_panel(&mut scene, layer, panel, rect, survey)?;
            scene.add_picture(layer, self.trim(caption, rect, survey))?;

            words.extend(panel.caption.clone());
            words.extend_from_slice(&panel.words);
        }

        Ok(Sheet {
            scene,
            whole,
            first_panel: frame,
            scale,
            still: self.still.clone(),
            meter: self.page.meter(),
            title: String::new(),
            words,
            #[cfg(feature = "figures")]
            is_blank: survey.ink.is_none(),
        })
    }

    /// One for each panel, which is empty if it has none.
    fn captions(&self, panels: &[Panel], survey: &Survey) -> Result<Vec<Picture>, Error> {
        let theme = survey.theme;
        let mut captions = vec![Picture::default(); panels.len()];

        let mut indices = Vec::new();
        let mut texts = Vec::new();
        for (index, panel) in panels.iter().enumerate() {
            if let Some(text) = &panel.caption
                && !text.trim().is_empty()
            {
                indices.push(index);
                texts.push((text.as_str(), theme.ink));
            }
        }

        if !texts.is_empty() {
            let plates = lettering::set(texts.into_iter(), theme.paper, self.page)?;
            for (index, plate) in indices.into_iter().zip(plates) {
                captions[index] = plate;
            }
        }
        Ok(captions)
    }

    /// A panel's border and caption.
    fn trim(&self, caption: Picture, frame: Rect, survey: &Survey) -> Picture {
        let mut trim = PictureBuilder::new();
        if self.has_borders {
            let border = Shape::stroked(frame.inset(-0.5).to_path(0.0), &Stroke::new(1.0));
            trim.fill(border, survey.theme.faint.with_alpha(0.5));
        }

        let left = frame.center().x - caption.bounds().center().x;
        let corner = Vec2::new(left, frame.y1 + CAPTION_GAP).round();
        trim.group(caption, Affine::translate(corner), Effects::default());
        trim.finish()
    }
}

impl Sheet {
    pub(crate) fn to_picture(&self) -> Result<crate::Picture, Error> {
        let mut renderer = self.still.renderer();
        renderer.render_scene(&self.scene, self.whole, self.scale, &self.meter)?;
        Ok(renderer.into_picture())
    }

    pub(crate) fn into_svg(mut self) -> Result<String, Error> {
        self.whole.check_sides(multiplane_raster::MAX_SIDE)?;

        // The file's own corner is the origin.
        let area = self.whole.to_rect(self.scale);
        let root = self.scene.root();
        let to_origin = Affine::translate(-area.origin().to_vec2());
        self.scene.layer_mut(root)?.transform = matrix_from_affine(to_origin);

        let still = self.still;
        let mut settings = SvgSettings::new(area.size().to_rect());
        settings.meter = self.meter;
        settings.scale = self.scale;
        settings.background = still.framing.background;
        settings.title = still.title.clone().unwrap_or(self.title);
        self.words.retain(|words| !words.is_empty());
        settings.description = self.words.join("; ");

        let mut renderer = still.renderer();
        Ok(renderer
            .rasterizer()
            .to_svg(&self.scene, &settings, data_url)?)
    }
}

/// It names no maker, so that a release changes no file whose pixels are the same.
fn data_url(width: u32, height: u32, rgba: Vec<u8>) -> String {
    let mut url = "data:image/png;base64,".to_owned();
    if let Some(picture) = crate::Picture::from_rgba(width, height, rgba) {
        let png = picture.to_png_made_by(Compression::Small, None);
        base64::prelude::BASE64_STANDARD.encode_string(png, &mut url);
    }
    url
}

/// Adds copies of some entries of one scene to a layer of another.
pub(crate) fn copy_entries(
    from: &Scene,
    entries: &[Entry],
    to: &mut Scene,
    parent: LayerId,
) -> Result<(), Error> {
    for entry in entries {
        match entry {
            Entry::Picture(picture) => to.add_picture(parent, picture.clone())?,
            Entry::Layer(original) => {
                let mut layer = from.layer(*original)?.clone();
                // A figure is one frame, and a still layer is the sharper.
                layer.moving = false;

                let copy = to.add_layer(parent)?;
                *to.layer_mut(copy)? = layer;
                copy_entries(from, from.entries(*original)?, to, copy)?;
            }
            _ => {}
        }
    }
    Ok(())
}
