//! `reftest.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Spanned, Value};

use crate::error::Error;
use crate::glob::Glob;
use crate::settings::{SettingError, Settings, Source};
use crate::{files, paths};

pub(crate) const FILE_NAME: &str = "reftest.toml";

/// The extensions of the scenes that multiplane draws.
pub(crate) const MARKUP: [&str; 5] = ["html", "htm", "xht", "xhtml", "svg"];

/// The keys at the top of the file that are about the run. Any other is a setting for every scene.
const RUN_KEYS: [&str; 12] = [
    "paths",
    "root",
    "wpt",
    "renderer",
    "reference-renderer",
    "renderer-runs-script",
    "extensions",
    "expectations",
    "expected-dir",
    "platform",
    "define",
    "rule",
];

/// What a run is about: the file's keys, with the command line's options over them. Paths are absolute.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub(crate) struct Config {
    pub paths: Vec<PathBuf>,
    pub root: Option<PathBuf>,
    pub wpt: bool,
    pub renderer: Option<String>,
    pub reference_renderer: Option<String>,
    pub renderer_runs_script: bool,
    /// The extensions of scene files, in place of those of HTML and SVG.
    pub extensions: Vec<String>,
    pub expectations: Option<PathBuf>,
    pub expected_dir: Option<PathBuf>,
    pub platform: Option<String>,
    pub define: Vec<String>,

    /// The file's folder, or else the working directory.
    #[serde(skip)]
    pub folder: PathBuf,
    /// Whether the command line asks for every test to be strict.
    #[serde(skip)]
    pub is_strict: bool,
    /// The command line's folders of fonts.
    #[serde(skip)]
    pub font_dirs: Vec<PathBuf>,
    /// The settings at the top of the file, and then each `[[rule]]`.
    #[serde(skip)]
    rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
struct Rule {
    /// With none, it is for every scene.
    glob: Option<Glob>,
    settings: Table,
}

/// Each key knows its place in the file, for errors.
type Table = BTreeMap<Spanned<String>, Value>;

#[derive(Deserialize)]
struct RuleTables {
    #[serde(default)]
    rule: Vec<Spanned<Table>>,
}

#[derive(Debug, thiserror::Error)]
enum KeyError {
    #[error("a rule needs a `glob` that is a string, such as glob = \"**/*.svg\"")]
    NoGlob,
    #[error(transparent)]
    Glob(#[from] globset::Error),
    #[error("`{0}` must be true or false")]
    NotBoolean(String),
    #[error("`{0}` must be a string, a number or a list of them")]
    NotText(String),
    #[error("{0}; the other keys are {keys}", keys = RUN_KEYS.join(", "))]
    UnknownAtTop(SettingError),
    #[error(transparent)]
    Setting(#[from] SettingError),
}

impl Config {
    /// Reads the nearest file in or above the working directory, if there is one.
    pub(crate) fn find() -> Result<Self, Error> {
        match Self::find_file() {
            Some(path) => Self::read(&path),
            None => Ok(Self {
                folder: paths::working_directory(),
                ..Self::default()
            }),
        }
    }

    pub(crate) fn find_file() -> Option<PathBuf> {
        paths::working_directory()
            .ancestors()
            .map(|folder| folder.join(FILE_NAME))
            .find(|path| path.is_file())
    }

    fn read(path: &Path) -> Result<Self, Error> {
        let file = File {
            path,
            text: files::read_text(path)?,
        };
        let mut config: Self = file.parse()?;
        config.folder = paths::folder_of(path).into();
        config.rules = file.rules()?;

        let own_paths = config
            .paths
            .iter_mut()
            .chain(&mut config.root)
            .chain(&mut config.expectations)
            .chain(&mut config.expected_dir);
        for path in own_paths {
            *path = paths::absolute(&config.folder.join(&path));
        }
        Ok(config)
    }

    /// Spells the root from the project's folder, and the paths from the root, where links allow it.
    pub(crate) fn respell(&mut self) {
        if let Some(root) = &mut self.root {
            *root = paths::respelled(root, &self.folder);
        }

        let base = self.root.as_ref().unwrap_or(&self.folder);
        for path in &mut self.paths {
            *path = paths::respelled(path, base);
        }
    }

    /// What `/` means in the scenes that are found through one of the paths.
    pub(crate) fn root_for(&self, path: &Path) -> PathBuf {
        if let Some(root) = &self.root {
            root.clone()
        } else if path.starts_with(&self.folder) {
            self.folder.clone()
        } else if path.is_dir() {
            path.into()
        } else {
            paths::folder_of(path).into()
        }
    }

    /// `settings` after the rules for a scene, and the command line's options.
    pub(crate) fn settings(&self, scene: &Path, mut settings: Settings) -> Result<Settings, Error> {
        let name = paths::relative(scene, &self.folder);
        for rule in &self.rules {
            if let Some(glob) = &rule.glob
                && !glob.matches(&name)
            {
                continue;
            }
            for (key, value) in &rule.settings {
                apply(key.get_ref(), value, &self.folder, &mut settings)
                    .map_err(|cause| Error::in_file(&self.folder.join(FILE_NAME), cause))?;
            }
        }

        settings.is_strict |= self.is_strict;
        settings.view.font_dirs.extend_from_slice(&self.font_dirs);
        Ok(settings)
    }

    pub(crate) fn is_scene(&self, path: &Path) -> bool {
        if self.extensions.is_empty() {
            paths::has_extension(path, &MARKUP) || (self.wpt && is_markup(path))
        } else {
            paths::has_extension(path, &self.extensions)
        }
    }
}

pub(crate) fn is_markup(path: &Path) -> bool {
    // Too many other files are XML for each to be a scene, but one can be named as a scene.
    paths::has_extension(path, &MARKUP) || paths::has_extension(path, &["xml"])
}

/// The file while it is being read.
struct File<'a> {
    path: &'a Path,
    text: String,
}

impl File<'_> {
    fn parse<T: serde::de::DeserializeOwned>(&self) -> Result<T, Error> {
        toml::from_str(&self.text).map_err(|error: toml::de::Error| {
            let offset = error.span().unwrap_or_default().start;
            Error::at(self.path, self.line_at(offset), error.message())
        })
    }

    fn rules(&self) -> Result<Vec<Rule>, Error> {
        let mut top: Table = self.parse()?;
        top.retain(|key, _| !RUN_KEYS.contains(&key.get_ref().as_str()));
        let mut rules = vec![Rule {
            glob: None,
            settings: top,
        }];

        for table in self.parse::<RuleTables>()?.rule {
            let line = self.line_at(table.span().start);
            let rule = Rule::new(table.into_inner());
            rules.push(rule.map_err(|cause| Error::at(self.path, line, cause))?);
        }

        for rule in &rules {
            self.check(rule)?;
        }
        Ok(rules)
    }

    /// A mistake is reported even in a rule that no scene matches yet.
    fn check(&self, rule: &Rule) -> Result<(), Error> {
        let folder = paths::folder_of(self.path);
        for (key, value) in &rule.settings {
            let cause = match apply(key.get_ref(), value, folder, &mut Settings::default()) {
                Ok(()) => continue,
                Err(KeyError::Setting(unknown @ SettingError::Unknown(_)))
                    if rule.glob.is_none() =>
                {
                    KeyError::UnknownAtTop(unknown)
                }
                Err(cause) => cause,
            };
            return Err(Error::at(self.path, self.line_at(key.span().start), cause));
        }
        Ok(())
    }

    fn line_at(&self, offset: usize) -> usize {
        let before = self.text.bytes().take(offset);
        1 + before.filter(|&byte| byte == b'\n').count()
    }
}

impl Rule {
    fn new(mut table: Table) -> Result<Self, KeyError> {
        let Some(Value::String(pattern)) = table.remove("glob") else {
            return Err(KeyError::NoGlob);
        };
        Ok(Self {
            glob: Some(Glob::new(&pattern)?),
            settings: table,
        })
    }
}

/// Gives `settings` one key of the file.
fn apply(
    name: &str,
    value: &Value,
    folder: &Path,
    settings: &mut Settings,
) -> Result<(), KeyError> {
    if let Some(switch) = settings.switch(name) {
        *switch = value
            .as_bool()
            .ok_or_else(|| KeyError::NotBoolean(name.into()))?;
        return Ok(());
    }

    let items = match value {
        Value::Array(items) => items.as_slice(),
        lone => std::slice::from_ref(lone),
    };
    let mut texts = Vec::new();
    for item in items {
        texts.push(match item {
            Value::String(text) => text.clone(),
            Value::Integer(number) => number.to_string(),
            Value::Float(number) => number.to_string(),
            Value::Boolean(switch) => switch.to_string(),
            _ => return Err(KeyError::NotText(name.into())),
        });
    }

    // These settings add up when they are repeated. The others take a list with commas.
    if !matches!(
        name,
        "font-dir" | "mask" | "allow-ignored" | "class" | "scroll"
    ) {
        texts = vec![texts.join(",")];
    }
    for text in texts {
        settings.set(name, text.trim(), Source::Config { folder })?;
    }
    Ok(())
}
