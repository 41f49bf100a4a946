//! The flags that several subcommands share, and the library's settings that they fill in.

use std::path::PathBuf;

use clap::ArgAction;
use multiplane_raster::Color;

use super::{Failure, Outcome, terminal, timeout};
use crate::picture::Size;
use crate::scene_name::SceneName;
use crate::value::parse_size;
use crate::{
    Annotations, Area, ColorScheme, Diagram, Framing, Label, Limits, Mark, Options, Page, State,
    Still, Time, View, parse_color, read_text,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Page")]
pub(super) struct PageArguments {
    /// The viewport, in CSS pixels
    #[arg(long, default_value = "800x600", value_name = "WxH", value_parser = parse_size)]
    size: Size,
    /// Device pixels to a CSS pixel
    #[arg(long, default_value = "1")]
    scale: f64,
    /// What `/` means in a URL; no file outside it is read [default: the working directory if the scene is under it, else the scene's folder]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// A style sheet that loses to the scene's own rules
    #[arg(long, value_name = "CSS_FILE")]
    pub style: Option<PathBuf>,
    /// Adds the fonts in a folder
    #[arg(long, value_name = "DIR")]
    font_dir: Vec<PathBuf>,
    /// Also uses this machine's fonts, which makes pixels depend on the machine
    #[arg(long)]
    system_fonts: bool,
    /// Which colour scheme the visitor prefers
    #[arg(long, default_value = "light", value_name = "light|dark")]
    color_scheme: ColorScheme,
    /// Treats 3D declarations as invalid (CSS Transforms 2 §3)
    #[arg(long)]
    only_2d: bool,
    /// Fails, with exit status 1, if there is any warning
    #[arg(long)]
    pub strict: bool,
    /// The most work that one picture may ask for, where a unit is about a nanosecond of one core
    #[arg(long, default_value_t = Limits::default().work, value_name = "UNITS")]
    work_limit: u64,
    /// Moves the pointer onto an element at time 0
    #[arg(long, value_name = "SELECTOR")]
    hover: Vec<String>,
    /// Focuses an element at time 0
    #[arg(long, value_name = "SELECTOR")]
    focus: Option<String>,
    /// Checks a box or a radio button at time 0
    #[arg(long, value_name = "SELECTOR")]
    checked: Vec<String>,
    /// Adds a class at time 0
    #[arg(long, value_name = "SELECTOR=NAME", value_parser = State::parse_class)]
    class: Vec<State>,
    /// Scrolls the page, or a box
    #[arg(long, value_name = "[SELECTOR=]X,Y", value_parser = State::parse_scroll, allow_hyphen_values = true)]
    scroll: Vec<State>,
}

impl PageArguments {
    pub(super) fn options(&self) -> Outcome<Options> {
        let mut options = Options::default();
        options.width = self.size.width;
        options.height = self.size.height;
        options.scale = self.scale;
        options.root = self.root.clone();
        options.font_dirs = self.font_dir.clone();
        options.system_fonts = self.system_fonts;
        options.color_scheme = self.color_scheme;
        options.only_2d = self.only_2d;
        options.limits.work = self.work_limit;
        options.cancel = timeout::token();
        if let Some(path) = &self.style {
            options.user_style = Some(read_text(path)?);
        }

        let states = &mut options.states;
        states.extend(self.hover.iter().cloned().map(State::Hover));
        states.extend(self.focus.iter().cloned().map(State::Focus));
        states.extend(self.checked.iter().cloned().map(State::Checked));
        states.extend_from_slice(&self.class);
        states.extend_from_slice(&self.scroll);
        Ok(options)
    }

    pub(super) fn open(&self, scene: &SceneName) -> Outcome<Page> {
        let mut options = self.options()?;
        options.fragment = scene.fragment.clone();
        Ok(Page::open(&scene.path, &options)?)
    }

    /// Prints the page's warnings, which fail the command under `--strict`.
    pub(super) fn report(&self, page: &Page) -> Outcome {
        let warnings = page.warnings();
        terminal::warn_all(&warnings);

        if self.strict && !warnings.is_empty() {
            return Err(Failure::strict());
        }
        Ok(())
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
pub(super) struct PictureArguments {
    /// The instant, or `end` for when transitions and finite animations have finished; several, with commas between them, make a filmstrip
    #[arg(long, default_value = "0", value_name = "SECONDS", value_delimiter = ',', action = ArgAction::Set)]
    pub time: Vec<Time>,
    /// The colour behind the page, or `transparent`
    #[arg(long, default_value = "white", value_name = "COLOR", value_parser = parse_color)]
    background: Color,
    /// Cuts the picture to its ink, and this many CSS pixels around that
    #[arg(long, value_name = "PADDING", num_args = 0..=1, require_equals = true)]
    crop: Option<Option<u16>>,
    /// Draws the selected elements whole, with their descendants and shadows
    #[arg(long, value_name = "SELECTOR")]
    element: Option<String>,
    /// Draws all that the viewport can be scrolled to
    #[arg(long, conflicts_with = "element")]
    full_page: bool,
}

impl PictureArguments {
    pub(super) fn framing(&self) -> Framing {
        let area = match &self.element {
            Some(selector) => Area::Element(selector.clone()),
            None if self.full_page => Area::FullPage,
            None => Area::Viewport,
        };
        Framing {
            background: self.background,
            area,
            crop: self
                .crop
                .map(|padding| padding.unwrap_or(Framing::DEFAULT_PADDING)),
        }
    }

    pub(super) fn still(&self, explanation: &AnnotationArguments) -> Still {
        Still {
            annotations: explanation.annotations(),
            title: explanation.title.clone(),
            times: self.time.clone(),
            framing: self.framing(),
            ..Still::default()
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Annotations")]
pub(super) struct AnnotationArguments {
    /// Marks to draw: any of ghost, origin, steps, path, boxes, sizes, gradient and times
    #[arg(long, value_name = "MARK,...", value_delimiter = ',')]
    annotate: Vec<Mark>,
    /// The elements that are marked, or that a diagram is about [default: all that have something to show]
    #[arg(long, value_name = "SELECTOR")]
    select: Vec<String>,
    /// Names an element
    #[arg(long, value_name = "SELECTOR=TEXT")]
    label: Vec<Label>,
    /// Shows the page without these properties, and beside that with them
    #[arg(
        long,
        value_name = "PROPERTY,...",
        num_args = 0..=1,
        require_equals = true,
        value_delimiter = ',',
        default_missing_value = "transform"
    )]
    panels: Vec<String>,
    /// The caption of the next panel or instant
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    caption: Vec<String>,
    /// The title of an SVG file [default: the page's]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

impl AnnotationArguments {
    fn annotations(&self) -> Annotations {
        Annotations {
            marks: self.annotate.clone(),
            select: self.select.clone(),
            labels: self.label.clone(),
            without: self.panels.clone(),
            captions: self.caption.clone(),
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Diagram")]
pub(super) struct DiagramArguments {
    /// Where the diagram is seen from: degrees to the right of the scene's eye, and above it [default: near 55,20, where the planes show best]
    #[arg(long, value_name = "YAW,PITCH", allow_hyphen_values = true)]
    view: Option<View>,
    /// Pulls planes apart along z by this many CSS pixels each, in paint order; each positioned box is then a plane
    #[arg(long, default_value = "0", value_name = "PIXELS")]
    explode: u16,
    /// The width of the diagram, in CSS pixels
    #[arg(long, default_value = "800", value_name = "PIXELS", value_parser = Diagram::parse_width)]
    width: u32,
    /// Leaves out the names of elements
    #[arg(long)]
    no_labels: bool,
}

impl DiagramArguments {
    pub(super) fn diagram(&self) -> Diagram {
        Diagram {
            view: self.view,
            explode: self.explode,
            width: self.width,
            has_labels: !self.no_labels,
        }
    }
}
