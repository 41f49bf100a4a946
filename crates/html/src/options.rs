//! The conditions under which a page is rendered.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use multiplane_raster::CancelToken;

use crate::limits::Limits;

/// How to load and lay out a [`Page`](crate::Page).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The viewport's width in CSS pixels. The default is 800.
    pub width: u32,
    /// The viewport's height in CSS pixels. The default is 600.
    pub height: u32,
    /// Device pixels to a CSS pixel. The scene stays in CSS pixels, with its boxes snapped to
    /// device pixels.
    pub scale: f64,
    /// What `/` means in a URL. No file outside it is read. The default is the working directory
    /// if the page lies under it, and otherwise the page's folder.
    pub root: Option<PathBuf>,
    /// Folders whose fonts a page can name.
    pub font_dirs: Vec<PathBuf>,
    /// Font files in memory, which a page can name as it does those of `font_dirs`.
    pub fonts: Vec<FontFile>,
    /// Whether a page can use this machine's fonts, which makes its pixels depend on the machine.
    pub system_fonts: bool,
    /// What the visitor has done to the page at time 0.
    pub states: Vec<State>,
    /// What follows the `#` in the page's URL, percent-encoded or not. The element that it names is
    /// the `:target`, and is scrolled into view where [`State::Scroll`] does not say otherwise.
    pub fragment: Option<String>,
    /// The colour scheme that the visitor prefers.
    pub color_scheme: ColorScheme,
    /// Restricts CSS to the two-dimensional subset (CSS Transforms 2 §3).
    pub only_2d: bool,
    /// A style sheet that beats the built-in one and loses to the page's own.
    pub user_style: Option<String>,
    /// How much a page may ask for.
    pub limits: Limits,
    /// Lets another thread stop the page's styling, layout and drawing, which then fail with
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub cancel: Option<CancelToken>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            width: 800,
            height: 600,
            scale: 1.0,
            root: None,
            font_dirs: Vec::new(),
            fonts: Vec::new(),
            system_fonts: false,
            states: Vec::new(),
            fragment: None,
            color_scheme: ColorScheme::Light,
            only_2d: false,
            user_style: None,
            limits: Limits::default(),
            cancel: None,
        }
    }
}

/// What `prefers-color-scheme` matches. Where an element's `color-scheme` allows both, it also
/// chooses for `light-dark()`, the system colours and the canvas.
///
/// It parses from and displays as its CSS keyword.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ColorScheme {
    /// Dark text on a light background.
    #[default]
    Light,
    /// Light text on a dark background.
    Dark,
}

/// A word that is not a [`ColorScheme`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected `light` or `dark`")]
#[non_exhaustive]
pub struct UnknownColorScheme;

impl FromStr for ColorScheme {
    type Err = UnknownColorScheme;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim().to_ascii_lowercase().as_str() {
            "light" => Ok(Self::Light),
            "dark" => Ok(Self::Dark),
            _ => Err(UnknownColorScheme),
        }
    }
}

impl fmt::Display for ColorScheme {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Light => "light",
            Self::Dark => "dark",
        })
    }
}

/// The bytes of a TrueType, OpenType, WOFF or WOFF2 file. A clone shares them.
#[derive(Clone, PartialEq, Eq)]
pub struct FontFile(pub(crate) Arc<[u8]>);

impl FontFile {
    /// Wraps the bytes, which are checked when a page is loaded.
    pub fn new(bytes: impl Into<Arc<[u8]>>) -> Self {
        Self(bytes.into())
    }
}

impl fmt::Debug for FontFile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "FontFile({} bytes)", self.0.len())
    }
}

/// A change that takes effect at time 0 and starts the transitions that it triggers.
///
/// Each selector is matched against the page as it was loaded, and must match something.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum State {
    /// The pointer is over the selected elements, and so over their ancestors.
    Hover(String),
    /// The first selected element has the keyboard focus.
    Focus(String),
    /// The selected controls are checked, which clears the rest of a radio group.
    Checked(String),
    /// The selected elements gain a class.
    Class {
        /// Which elements.
        selector: String,
        /// The class, without a dot.
        name: String,
    },
    /// The page or the selected boxes are scrolled, as far as their content allows.
    Scroll {
        /// Which boxes, or `None` for the page.
        selector: Option<String>,
        /// CSS pixels to the right.
        x: f64,
        /// CSS pixels down.
        y: f64,
    },
}

impl State {
    /// Reads `SELECTOR=NAME` as a [`State::Class`]. An error says what was expected.
    pub fn parse_class(text: &str) -> Result<Self, &'static str> {
        let (selector, name) = text.rsplit_once('=').unwrap_or_default();
        let name = name.trim().trim_start_matches('.');
        if name.is_empty() || name.contains([' ', ']']) {
            return Err("expected a selector and a class, such as '#card=flipped'");
        }
        Ok(Self::Class {
            selector: selector.into(),
            name: name.into(),
        })
    }

    /// Reads `X,Y` or `SELECTOR=X,Y` as a [`State::Scroll`]. An error says what was expected.
    pub fn parse_scroll(text: &str) -> Result<Self, &'static str> {
        const EXPECTED: &str = "expected two offsets, such as 0,300 or '#list=0,300'";

        let (selector, offsets) = match text.rsplit_once('=') {
            Some((selector, offsets)) => (Some(selector.into()), offsets),
            None => (None, text),
        };
        let (x, y) = offsets.split_once(',').ok_or(EXPECTED)?;
        Ok(Self::Scroll {
            selector,
            x: x.trim().parse().map_err(|_| EXPECTED)?,
            y: y.trim().parse().map_err(|_| EXPECTED)?,
        })
    }
}
