//! How a figure is drawn, and the attributes by which a block says so.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::BlockError;
use super::document::{Attribute, Block, Image, has_figure_extension};
use crate::drawing::{paper_for, text_style_for};
use crate::files::has_extension;
use crate::value::{parse_seconds, parse_size};
use crate::{
    Animation, AnimationFormat, Area, ColorScheme, Diagram, Framing, InvalidValue, Mark, Options,
    State, Still, parse_color,
};

/// What `annotate` with no value draws.
const USUAL_MARKS: [Mark; 4] = [Mark::Ghost, Mark::Origin, Mark::Steps, Mark::Path];

/// How a figure is drawn. Each field is what the attribute of its name sets.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How its page is loaded.
    pub page: Options,
    /// Its instants, and what it shows of the page.
    pub still: Still,
    /// Whether it is seen from outside.
    pub diagram: bool,
    /// How it is seen from outside, if it is.
    pub diagram_settings: Diagram,
    /// Makes it an animation of so many seconds.
    pub duration: Option<f64>,
    /// An animation's frames each second.
    pub fps: f64,
    /// Whether an animation is a GIF or an APNG. Without this, its name decides.
    pub format: Option<AnimationFormat>,
    /// Whether a still is an SVG file although its name does not say so.
    pub svg: bool,
    /// The path of its file inside the output folder.
    pub name: Option<String>,
    /// A file to draw in place of the block's code.
    pub scene: Option<PathBuf>,
    /// The id or name of the example whose markup it styles.
    pub markup: Option<String>,
    /// The selector of what bare declarations style, in the place of a default box.
    pub on: Option<String>,
    /// The property that a bare value is of.
    pub property: Option<String>,
    /// Hidden markup, after its own.
    pub html: Vec<String>,
    /// Hidden CSS, after its own.
    pub css: Vec<String>,
    /// Whether it is left undrawn.
    pub skip: bool,
    /// Whether it is meant to be all one colour.
    pub blank: bool,
    /// Whether a warning is a failure.
    pub strict: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            page: Options::default(),
            still: Still::default(),
            diagram: false,
            diagram_settings: Diagram::default(),
            duration: None,
            fps: Animation::DEFAULT_FPS,
            format: None,
            svg: false,
            name: None,
            scene: None,
            markup: None,
            on: None,
            property: None,
            html: Vec::new(),
            css: Vec::new(),
            skip: false,
            blank: false,
            strict: false,
        }
    }
}

impl Settings {
    /// Sets what an attribute would, such as `crop` with no value or `size` with `300x200`.
    pub fn set(&mut self, name: &str, value: Option<&str>) -> Result<(), BlockError> {
        let attribute = Attribute {
            name: name.to_ascii_lowercase(),
            value: value.map(str::to_owned),
        };
        self.apply(&attribute, Path::new(""))
    }

    /// These settings, overridden by what a block of `document` says.
    pub(super) fn for_block(&self, block: &Block, document: &Path) -> Result<Self, BlockError> {
        if let Some(name) = &block.attributes.unterminated {
            return Err(BlockError::UnclosedQuote(name.clone()));
        }
        let mut settings = self.clone();

        if let Some(image) = &block.image {
            if let Some(width) = image.width
                && let Some(height) = image.height
            {
                settings.page.width = width;
                settings.page.height = height;
            }
            if let Some(density) = image.density {
                settings.page.scale = density;
            }
            if image.text.is_some() {
                settings.still.title = image.text.clone();
            }
        }

        let folder = document.parent().unwrap_or(Path::new(""));
        for attribute in &block.attributes.list {
            settings.apply(attribute, folder)?;
        }
        if settings.diagram && settings.duration.is_some() {
            return Err(BlockError::Conflict("diagram", "duration"));
        }
        for still_only in ["annotate", "label", "panels", "caption"] {
            if block.attributes.has(still_only) && settings.duration.is_some() {
                return Err(BlockError::Conflict(still_only, "duration"));
            }
        }

        let shown_as = block.image.as_ref().map(Image::file_name);
        if let Some(name) = settings.name.clone().or(shown_as) {
            let name = Path::new(&name);
            if has_extension(name, "gif") {
                settings.format.get_or_insert(AnimationFormat::Gif);
            }
            if has_figure_extension(name) {
                settings.svg = has_extension(name, "svg");
            }
        }

        if settings.still.title.is_none() {
            settings.still.title = block.ids.first().or(block.heading.as_ref()).cloned();
        }
        settings.follow_color_scheme();
        Ok(settings)
    }

    /// An example seldom says how it looks in the dark, so its paper and its text do that for it.
    fn follow_color_scheme(&mut self) {
        let scheme = self.page.color_scheme;
        let background = &mut self.still.framing.background;

        let style = text_style_for(*background, scheme);
        if !style.is_empty() && !self.diagram {
            *self.page.user_style.get_or_insert_default() += style;
        }
        *background = paper_for(*background, scheme);
    }

    pub(super) fn is_svg(&self) -> bool {
        self.duration.is_none() && self.svg
    }

    pub(super) fn is_gif(&self) -> bool {
        self.duration.is_some() && self.format == Some(AnimationFormat::Gif)
    }

    /// Paths are from `folder`.
    fn apply(&mut self, attribute: &Attribute, folder: &Path) -> Result<(), BlockError> {
        let framing = &mut self.still.framing;
        let annotations = &mut self.still.annotations;
        let diagram = &mut self.diagram_settings;

        match attribute.name.as_str() {
            "skip" => self.skip = attribute.flag()?,
            "blank" => self.blank = attribute.flag()?,
            "strict" => self.strict = attribute.flag()?,
            "name" => self.name = Some(attribute.text()?),
            "scene" => self.scene = Some(folder.join(attribute.text()?)),
            "markup" => self.markup = Some(attribute.text()?),
            "on" => self.on = Some(attribute.text()?),
            "property" => self.property = Some(attribute.text()?),
            "html" => self.html.push(attribute.text()?),
            "css" => self.css.push(attribute.text()?),

            "size" => {
                let size = attribute.read(parse_size)?;
                self.page.width = size.width;
                self.page.height = size.height;
            }
            "scale" => self.page.scale = attribute.read(parse_number)?,
            "only-2d" => self.page.only_2d = attribute.flag()?,
            "color-scheme" => self.page.color_scheme = attribute.read(parse_color_scheme)?,
            "hover" => self.page.states.push(State::Hover(attribute.text()?)),
            "checked" => self.page.states.push(State::Checked(attribute.text()?)),
            "class" => self.page.states.push(attribute.read(parse_class)?),
            "scroll" => self.page.states.push(attribute.read(parse_scroll)?),
            "focus" => {
                let states = &mut self.page.states;
                states.retain(|state| !matches!(state, State::Focus(_)));
                states.push(State::Focus(attribute.text()?));
            }

            "time" => self.still.times = attribute.read(parse_list)?,
            "background" => framing.background = attribute.read(parse_color)?,
            "full-page" => {
                attribute.flag()?;
                framing.area = Area::FullPage;
            }
            "element" => framing.area = Area::Element(attribute.text()?),
            "crop" if attribute.value.is_none() => framing.crop = Some(Framing::DEFAULT_PADDING),
            "crop" => framing.crop = Some(attribute.read(parse_pixels)?),

            "annotate" => annotations.marks = attribute.read_or(parse_marks, USUAL_MARKS.into())?,
            "select" => annotations.select.push(attribute.text()?),
            "label" => annotations.labels.push(attribute.read(str::parse)?),
            "caption" => annotations.captions.push(attribute.text()?),
            "panels" => {
                annotations.without = attribute.read_or(parse_names, vec!["transform".into()])?;
            }
            "title" => self.still.title = Some(attribute.text()?),

            "duration" => self.duration = Some(attribute.read(parse_seconds)?),
            "fps" => self.fps = attribute.read(parse_number)?,
            "format" if attribute.value.as_deref() == Some("svg") => self.svg = true,
            "format" if attribute.value.as_deref() == Some("png") => self.svg = false,
            "format" => self.format = Some(attribute.read(parse_format)?),

            "diagram" => self.diagram = attribute.flag()?,
            "view" => diagram.view = Some(attribute.read(str::parse)?),
            "explode" => diagram.explode = attribute.read(parse_pixels)?,
            "width" => diagram.width = attribute.read(Diagram::parse_width)?,
            "no-labels" => diagram.has_labels = !attribute.flag()?,

            // A document does not choose what else on the machine may be read.
            "root" | "style" | "font-dir" | "system-fonts" => {
                return Err(BlockError::ReservedAttribute(attribute.name.clone()));
            }
            _ => return Err(BlockError::UnknownAttribute(attribute.name.clone())),
        }
        Ok(())
    }
}

impl Attribute {
    /// The value of an attribute that turns something on by being there.
    fn flag(&self) -> Result<bool, BlockError> {
        match self.value {
            None => Ok(true),
            Some(_) => Err(BlockError::UnwantedValue(self.name.clone())),
        }
    }

    fn text(&self) -> Result<String, BlockError> {
        match &self.value {
            Some(value) => Ok(value.clone()),
            None => Err(BlockError::MissingValue(self.name.clone())),
        }
    }

    /// The same as [`read`](Self::read), for an attribute that can also stand alone.
    fn read_or<T>(
        &self,
        parse: impl Fn(&str) -> Result<T, InvalidValue>,
        alone: T,
    ) -> Result<T, BlockError> {
        match self.value {
            Some(_) => self.read(parse),
            None => Ok(alone),
        }
    }

    fn read<T>(&self, parse: impl Fn(&str) -> Result<T, InvalidValue>) -> Result<T, BlockError> {
        let value = self.text()?;
        parse(&value).map_err(|cause| BlockError::InvalidValue {
            name: self.name.clone(),
            value,
            cause,
        })
    }
}

fn parse_number(text: &str) -> Result<f64, InvalidValue> {
    text.parse().map_err(|_| InvalidValue("expected a number"))
}

fn parse_pixels(text: &str) -> Result<u16, InvalidValue> {
    text.parse()
        .map_err(|_| InvalidValue("expected a whole number of pixels, up to 65535"))
}

fn parse_list<T: FromStr>(text: &str) -> Result<Vec<T>, T::Err> {
    text.split(',').map(str::parse).collect()
}

fn parse_marks(text: &str) -> Result<Vec<Mark>, InvalidValue> {
    if text == "none" {
        return Ok(Vec::new());
    }
    parse_list(text)
}

fn parse_names(text: &str) -> Result<Vec<String>, InvalidValue> {
    Ok(text.split(',').map(|name| name.trim().into()).collect())
}

fn parse_color_scheme(text: &str) -> Result<ColorScheme, InvalidValue> {
    text.parse()
        .map_err(|_| InvalidValue("expected light or dark"))
}

fn parse_class(text: &str) -> Result<State, InvalidValue> {
    State::parse_class(text).map_err(InvalidValue)
}

fn parse_scroll(text: &str) -> Result<State, InvalidValue> {
    State::parse_scroll(text).map_err(InvalidValue)
}

/// Reads the name of a format that a document can show.
fn parse_format(text: &str) -> Result<AnimationFormat, InvalidValue> {
    match text {
        "apng" => Ok(AnimationFormat::Apng),
        "gif" => Ok(AnimationFormat::Gif),
        _ => Err(InvalidValue(
            "expected apng or gif for an animation, or png or svg",
        )),
    }
}
