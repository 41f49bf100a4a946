//! What a renderer is asked for.

use std::path::{Path, PathBuf};

use multiplane::{CancelToken, ColorScheme, Time};

use crate::address::Address;
use crate::picture::Size;
use crate::settings::{Settings, Variant};
use crate::view::View;

/// A scene that is to be drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// Its file, as an absolute path, or else `about:blank` or a `data:` URL.
    pub scene: PathBuf,
    /// What follows `?` in the URL that named it.
    pub query: Option<String>,
    /// What follows `#` in the URL that named it.
    pub fragment: Option<String>,
    /// What `/` means in its URLs.
    pub root: PathBuf,
    /// The viewport's width in CSS pixels.
    pub width: u32,
    /// The viewport's height in CSS pixels.
    pub height: u32,
    /// Device pixels to a CSS pixel.
    pub scale: f64,
    /// The instant, in seconds.
    pub time: f64,
    /// The other settings that change its picture, such as `("hover", "#card")`,
    /// `("color-scheme", "dark")` or `("full-page", "")`. A renderer should refuse one that it does
    /// not know, since the picture would not show what the test means to guard.
    pub states: Vec<(String, String)>,

    /// Whether `time` has yet to be replaced by the instant at which the scene comes to rest.
    pub(crate) is_at_end: bool,
    pub(crate) color_scheme: ColorScheme,
    pub(crate) view: View,
    /// The suffix of its variant, which a screenshot has in its name.
    pub(crate) variant: String,
    /// The size that its picture is cut to, if a zoom has left that a little too large.
    pub(crate) crop: Option<Size>,
    /// The file that named it, if it is a URL.
    pub(crate) beside: PathBuf,
    /// Whether the reference renderer draws it.
    pub(crate) is_for_peer: bool,
    /// Only a request that is handed to a project's function has one.
    pub(crate) cancel: Option<CancelToken>,
}

impl Request {
    /// Whether the picture is no longer wanted, because its time is up or the run was interrupted.
    ///
    /// A slow render function should ask now and then, and return anything once it is. One that
    /// runs on keeps its core, and slows the tests after it.
    pub fn is_cancelled(&self) -> bool {
        self.cancel_token().is_cancelled()
    }

    /// The token that [`is_cancelled`](Self::is_cancelled) reads, for a function that draws with
    /// multiplane's `Options::cancel` or `Meter`.
    pub fn cancel_token(&self) -> CancelToken {
        self.cancel.clone().unwrap_or_default()
    }

    pub(crate) fn new(
        address: &Address,
        root: &Path,
        settings: &Settings,
        variant: &Variant,
    ) -> Self {
        let time = match variant.time {
            Time::Seconds(seconds) => seconds,
            _ => 0.0,
        };
        Self {
            scene: address.path.clone(),
            query: address.query.clone(),
            fragment: address.fragment.clone(),
            root: root.into(),
            width: variant.size.width,
            height: variant.size.height,
            scale: settings.scale,
            time,
            states: named_states(&settings.view, variant.color_scheme),
            is_at_end: variant.time == Time::End,
            color_scheme: variant.color_scheme,
            view: settings.view.clone(),
            variant: variant.suffix.clone(),
            beside: address.path.clone(),
            crop: None,
            is_for_peer: false,
            cancel: None,
        }
    }

    pub(crate) fn address(&self) -> Address {
        Address {
            path: self.scene.clone(),
            query: self.query.clone(),
            fragment: self.fragment.clone(),
        }
    }

    pub(crate) fn is_file(&self) -> bool {
        self.scene.is_absolute()
    }

    /// Equal for requests that give equal pictures.
    pub(crate) fn key(&self) -> String {
        let mut essence = self.clone();
        if self.is_file() {
            essence.beside = PathBuf::new();
        }
        format!("{essence:?}")
    }
}

/// The view, as a project's own renderer is told it.
fn named_states(view: &View, color_scheme: ColorScheme) -> Vec<(String, String)> {
    let mut states = Vec::new();
    let mut add = |name: &str, value: &str| states.push((name.into(), value.into()));

    for state in &view.states {
        add(state.kind.name(), &state.value);
    }
    if view.is_only_2d {
        add("only-2d", "");
    }
    if color_scheme != ColorScheme::default() {
        add("color-scheme", &color_scheme.to_string());
    }
    if let Some(selector) = &view.element {
        add("element", selector);
    } else if view.is_full_page {
        add("full-page", "");
    }
    if let Some(color) = &view.background {
        add("background", color);
    }
    if let Some(path) = &view.style {
        add("style", &path.to_string_lossy());
    }
    for folder in &view.font_dirs {
        add("font-dir", &folder.to_string_lossy());
    }
    states
}
