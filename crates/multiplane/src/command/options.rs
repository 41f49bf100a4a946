//! The options that say how a page is loaded.

use std::path::{Path, PathBuf};

use multiplane_raster::Color;

use super::{Failure, Outcome};
use crate::{Options, Page, State};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Page")]
pub(crate) struct PageArguments {
    /// The viewport, in CSS pixels
    #[arg(long, default_value = "800x600", value_name = "WxH", value_parser = size)]
    pub size: [u32; 2],
    /// Device pixels to a CSS pixel
    #[arg(long, default_value = "1")]
    pub scale: f64,
    /// What `/` means in a URL; no file outside it is read [default: the working directory if the scene is under it, else the scene's folder]
    #[arg(long, value_name = "DIR")]
    pub root: Option<PathBuf>,
    /// A style sheet that loses to the scene's own rules
    #[arg(long, value_name = "CSS_FILE")]
    pub style: Option<PathBuf>,
    /// Adds the fonts in a folder
    #[arg(long, value_name = "DIR")]
    font_dir: Vec<PathBuf>,
    /// Also uses this machine's fonts, which makes pixels depend on the machine
    #[arg(long)]
    system_fonts: bool,
    /// Treats 3D declarations as invalid (CSS Transforms 2 §3)
    #[arg(long)]
    only_2d: bool,
    /// Fails, with exit status 1, if there is any warning
    #[arg(long)]
    pub strict: bool,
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
    pub(crate) fn options(&self) -> Outcome<Options> {
        let mut options = Options::default();
        ([options.width, options.height], options.scale, options.root) =
            (self.size, self.scale, self.root.clone());
        (options.font_dirs, options.system_fonts, options.only_2d) =
            (self.font_dir.clone(), self.system_fonts, self.only_2d);
        options.user_style = self.style.as_deref().map(read_text).transpose()?;
        let selected = |selectors: &[String], state: fn(String) -> State| {
            selectors.iter().cloned().map(state).collect::<Vec<_>>()
        };
        options.states = [
            selected(&self.hover, State::Hover),
            selected(self.focus.as_slice(), State::Focus),
            selected(&self.checked, State::Checked),
            self.class.clone(),
            self.scroll.clone(),
        ]
        .concat();
        Ok(options)
    }

    pub(crate) fn open(&self, scene: &Path) -> Outcome<Page> {
        Ok(Page::open(scene, &self.options()?)?)
    }
}

/// A text file, in whatever encoding it was saved.
pub(crate) fn read_text(path: &Path) -> Outcome<String> {
    let bytes = std::fs::read(path)
        .map_err(|error| Failure::Unusable(format!("cannot read {}: {error}", path.display())))?;
    Ok(multiplane_html::decode_text(&bytes))
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| {
            Some([width.trim().parse().ok()?, height.trim().parse().ok()?])
        });
    sides.ok_or_else(|| "expected a width and a height, such as 800x600".into())
}

pub(crate) fn seconds(text: &str) -> Result<f64, String> {
    let (number, worth) = text
        .strip_suffix("ms")
        .map_or((text.trim_end_matches('s'), 1.0), |number| (number, 0.001));
    number
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number >= 0.0)
        .map(|number| number * worth)
        .ok_or_else(|| "expected a number of seconds, such as 0.5".into())
}

pub(crate) fn color(text: &str) -> Result<Color, String> {
    let color = color::parse_color(text)
        .map_err(|_| "expected a CSS colour, such as white, #223 or transparent")?;
    Ok(Color(color.to_alpha_color::<color::Srgb>().components))
}
