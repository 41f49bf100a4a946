//! What a scene, or `reftest.toml`, says about how it is drawn and compared.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use multiplane::{ColorScheme, Time};

use crate::address::Address;
use crate::compare::{Fuzzy, FuzzyError, Threshold, Tolerance};
use crate::error::Error;
use crate::paths;
use crate::picture::Size;
use crate::view::{State, StateKind, View};

const DEFAULT_SIZE: Size = Size {
    width: 800,
    height: 600,
};

/// The settings that take a value. The rest are switches.
const VALUED: [&str; 19] = [
    "size",
    "scale",
    "time",
    "color-scheme",
    "element",
    "mask",
    "background",
    "style",
    "font-dir",
    "hover",
    "focus",
    "checked",
    "class",
    "scroll",
    "threshold",
    "fuzzy",
    "similarity",
    "script",
    "allow-ignored",
];

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// There is at least one.
    pub sizes: Vec<Size>,
    pub scale: f64,
    /// If there are none, a test is drawn at time 0 and a reference at its test's time.
    pub times: Vec<Time>,
    /// If there are none, a test is light and a reference is as its test.
    pub color_schemes: Vec<ColorScheme>,
    pub view: View,
    pub tolerance: Tolerance,
    pub allows_missing: bool,
    /// The names of the CSS and markup that may be ignored.
    pub allowed_ignored: Vec<String>,
    pub is_meant_blank: bool,
    pub ignores_script: bool,
    pub is_strict: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            sizes: vec![DEFAULT_SIZE],
            scale: 1.0,
            times: Vec::new(),
            color_schemes: Vec::new(),
            view: View::default(),
            tolerance: Tolerance::default(),
            allows_missing: false,
            allowed_ignored: Vec::new(),
            is_meant_blank: false,
            ignores_script: false,
            is_strict: false,
        }
    }
}

/// One of a scene's sizes, in one of its colour schemes, at one of its instants. Each is a test.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub size: Size,
    pub color_scheme: ColorScheme,
    pub time: Time,
    /// What tells it from the others in the names of its test and its PNG, such as `@375x600@dark`.
    pub suffix: String,
}

/// Where a setting is written, which decides what a path in it means.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// A path is a URL, and stays inside the root.
    Scene { path: &'a Path, root: &'a Path },
    /// A path starts from the file's folder.
    Config { folder: &'a Path },
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SettingError {
    #[error(
        "`{0}` is not a setting; the settings are {valued}, full-page, only-2d, wildcards, allow-missing, blank and strict",
        valued = VALUED.join(", ")
    )]
    Unknown(String),
    #[error("`{name}={value}` is not a setting such as `{name}={example}`")]
    BadValue {
        name: String,
        value: String,
        example: &'static str,
    },
    #[error("`{0}` takes no value; leave it out, or write `no-{0}`, to turn it off")]
    SwitchWithValue(String),
    #[error(transparent)]
    Fuzzy(#[from] FuzzyError),
    #[error(transparent)]
    Path(Box<Error>),
}

impl Settings {
    /// Reads settings such as `size=200x100; time=0,0.5; hover=#card`.
    pub(crate) fn read(&mut self, text: &str, source: Source<'_>) -> Result<(), SettingError> {
        for setting in text.split(';') {
            if setting.trim().is_empty() {
                continue;
            }
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            self.set(&name.trim().to_ascii_lowercase(), value.trim(), source)?;
        }
        Ok(())
    }

    pub(crate) fn set(
        &mut self,
        name: &str,
        value: &str,
        source: Source<'_>,
    ) -> Result<(), SettingError> {
        if VALUED.contains(&name) {
            return self.set_value(name, value, source);
        }

        let bare_name = name.strip_prefix("no-").unwrap_or(name);
        let Some(switch) = self.switch(bare_name) else {
            return Err(SettingError::Unknown(name.into()));
        };
        if !value.is_empty() {
            return Err(SettingError::SwitchWithValue(bare_name.into()));
        }
        *switch = name == bare_name;
        Ok(())
    }

    /// The setting of this name, if it is one that is on or off.
    pub(crate) fn switch(&mut self, name: &str) -> Option<&mut bool> {
        match name {
            "full-page" => Some(&mut self.view.is_full_page),
            "only-2d" => Some(&mut self.view.is_only_2d),
            "wildcards" => Some(&mut self.tolerance.has_wildcards),
            "allow-missing" => Some(&mut self.allows_missing),
            "blank" => Some(&mut self.is_meant_blank),
            "strict" => Some(&mut self.is_strict),
            _ => None,
        }
    }

    fn set_value(
        &mut self,
        name: &str,
        value: &str,
        source: Source<'_>,
    ) -> Result<(), SettingError> {
        let unlike = |example| SettingError::BadValue {
            name: name.into(),
            value: value.into(),
            example,
        };
        let text = |example| match value {
            "" => Err(unlike(example)),
            _ => Ok(value.to_owned()),
        };

        match name {
            "size" => self.sizes = list(value, size).ok_or_else(|| unlike("200x100"))?,
            "scale" => self.scale = number(value).ok_or_else(|| unlike("2"))?,
            "time" => self.times = list(value, parsed).ok_or_else(|| unlike("0,0.5,end"))?,
            "color-scheme" => {
                let schemes = list(value, parsed);
                self.color_schemes = schemes.ok_or_else(|| unlike("light,dark"))?;
            }
            "element" => self.view.element = Some(text("#card")?),
            "mask" => self.view.masks.push(text(".clock")?),
            "background" => self.view.background = Some(text("transparent")?),
            "style" => self.view.style = Some(source.path(&text("reset.css")?)?),
            "font-dir" => self.view.font_dirs.push(source.path(&text("fonts")?)?),
            "hover" => self.add_state(StateKind::Hover, value),
            "focus" => self.add_state(StateKind::Focus, value),
            "checked" => self.add_state(StateKind::Checked, value),
            "class" => self.add_state(StateKind::Class, value),
            "scroll" => self.add_state(StateKind::Scroll, value),
            "threshold" => {
                self.tolerance.threshold = Some(threshold(value).ok_or_else(|| unlike("2,10"))?);
            }
            "fuzzy" => self.tolerance.fuzzy = Some(Fuzzy::parse(value)?.fuzzy),
            "similarity" => match number(value) {
                Some(score) if score <= 1.0 => self.tolerance.similarity = Some(score),
                _ => return Err(unlike("0.99")),
            },
            "allow-ignored" => {
                let names = list(value, css_name).ok_or_else(|| unlike("tab-size,columns"))?;
                self.allowed_ignored.extend(names);
            }
            "script" => match value {
                "ignore" => self.ignores_script = true,
                "need" => self.ignores_script = false,
                _ => return Err(unlike("ignore")),
            },
            _ => return Err(SettingError::Unknown(name.into())),
        }
        Ok(())
    }

    fn add_state(&mut self, kind: StateKind, value: &str) {
        self.view.states.push(State {
            kind,
            value: value.into(),
        });
    }

    /// Every size, in every colour scheme, at every instant. There is at least one.
    pub(crate) fn variants(&self) -> Vec<Variant> {
        let schemes = or_only(&self.color_schemes, ColorScheme::Light);
        let times = or_only(&self.times, Time::START);

        let mut variants = Vec::new();
        for &size in &self.sizes {
            for &color_scheme in &schemes {
                for &time in &times {
                    let suffix = label(size, self.sizes.len())
                        + &label(color_scheme, schemes.len())
                        + &label(time_name(time), times.len());
                    variants.push(Variant {
                        size,
                        color_scheme,
                        time,
                        suffix,
                    });
                }
            }
        }
        variants
    }
}

impl Source<'_> {
    fn path(self, text: &str) -> Result<PathBuf, SettingError> {
        match self {
            Self::Config { folder } => Ok(paths::absolute(&folder.join(text))),
            Self::Scene { path, root } => match Address::resolve(text, path, root) {
                Ok(address) => Ok(address.path),
                Err(error) => Err(SettingError::Path(Box::new(error))),
            },
        }
    }
}

fn or_only<T: Clone>(choices: &[T], default: T) -> Vec<T> {
    if choices.is_empty() {
        vec![default]
    } else {
        choices.to_vec()
    }
}

/// A choice is named only if there are others.
fn label(choice: impl fmt::Display, choices: usize) -> String {
    if choices > 1 {
        format!("@{choice}")
    } else {
        String::new()
    }
}

fn time_name(time: Time) -> String {
    match time {
        Time::Seconds(seconds) => seconds.to_string(),
        _ => "end".into(),
    }
}

fn parsed<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}

fn list<T>(text: &str, item: fn(&str) -> Option<T>) -> Option<Vec<T>> {
    text.split(',').map(str::trim).map(item).collect()
}

/// A finite number that is not negative.
fn number(text: &str) -> Option<f64> {
    let number: f64 = text.trim().parse().ok()?;
    if number.is_finite() && number >= 0.0 {
        Some(number)
    } else {
        None
    }
}

fn size(text: &str) -> Option<Size> {
    let (width, height) = text.split_once(['x', 'X'])?;
    Some(Size {
        width: width.parse().ok()?,
        height: height.parse().ok()?,
    })
}

/// An empty one would be found in every warning.
/// A name may be copied from its warning with its punctuation, as in `@page`, `::part` or `<video>`.
fn css_name(text: &str) -> Option<String> {
    let name = text.trim_matches(['@', ':', '<', '>', '(', ')', '#']);
    if name.is_empty() {
        None
    } else {
        Some(name.into())
    }
}

fn threshold(text: &str) -> Option<Threshold> {
    let (levels, pixels) = text.split_once(',')?;
    Some(Threshold {
        levels: levels.trim().parse().ok()?,
        pixels: pixels.trim().parse().ok()?,
    })
}
