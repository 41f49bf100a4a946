//! `reftest.toml`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::files;
use crate::settings::Settings;

const NAME: &str = "reftest.toml";

/// What a run is about: the file's keys, with the command line's options over them. Paths are absolute.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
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
    rule: Vec<Rule>,
    /// The file's folder, or else the working directory.
    #[serde(skip)]
    pub folder: PathBuf,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Rule {
    glob: toml::Spanned<String>,
    size: Option<String>,
    scale: Option<f64>,
    fuzzy: Option<String>,
    similarity: Option<f64>,
    #[serde(default)]
    wildcards: bool,
    #[serde(default)]
    allow_missing: bool,
}

impl Rule {
    fn apply(&self, settings: &mut Settings) -> Result<(), String> {
        let (number, flag) = (
            |number: Option<f64>| number.map(|number| number.to_string()),
            |is_set: bool| is_set.then(String::new),
        );
        let values = [
            ("size", self.size.clone()),
            ("scale", number(self.scale)),
            ("fuzzy", self.fuzzy.clone()),
            ("similarity", number(self.similarity)),
            ("wildcards", flag(self.wildcards)),
            ("allow-missing", flag(self.allow_missing)),
        ];
        values
            .into_iter()
            .try_for_each(|(name, value)| value.map_or(Ok(()), |value| settings.set(name, &value)))
    }
}

impl Config {
    /// Reads the nearest file in or above the working directory, if there is one.
    pub(crate) fn find() -> Result<Self, String> {
        let here = files::absolute(".".as_ref());
        let Some(folder) = here.ancestors().find(|folder| folder.join(NAME).is_file()) else {
            return Ok(Self {
                folder: here,
                ..Self::default()
            });
        };
        let (path, text) = (
            files::shown(&folder.join(NAME)),
            files::read_text(&folder.join(NAME))?,
        );
        let at = |offset: usize, message: &str| {
            format!(
                "{path}:{}: {message}",
                text.as_bytes()[..offset.min(text.len())]
                    .split(|&byte| byte == b'\n')
                    .count()
            )
        };
        let mut config: Self = toml::from_str(&text)
            .map_err(|error| at(error.span().map_or(0, |span| span.start), error.message()))?;
        config.rule.iter().try_for_each(|rule| {
            rule.apply(&mut Settings::default())
                .map_err(|message| at(rule.glob.span().start, &message))
        })?;
        for path in config
            .paths
            .iter_mut()
            .chain(&mut config.root)
            .chain(&mut config.expectations)
            .chain(&mut config.expected_dir)
        {
            *path = files::absolute(&folder.join(&path));
        }
        Ok(Self {
            folder: folder.into(),
            ..config
        })
    }

    /// `settings` after the rules for a scene.
    pub(crate) fn settings(
        &self,
        scene: &Path,
        mut settings: Settings,
    ) -> Result<Settings, String> {
        let path = files::relative(scene, &self.folder);
        let subject = |rule: &Rule| {
            if rule.glob.get_ref().contains('/') {
                &path
            } else {
                path.rsplit('/').next().unwrap_or(&path)
            }
        };
        self.rule
            .iter()
            .filter(|rule| matches_glob(rule.glob.get_ref(), subject(rule)))
            .try_for_each(|rule| rule.apply(&mut settings))?;
        Ok(settings)
    }

    pub(crate) fn is_scene(&self, path: &Path) -> bool {
        if self.extensions.is_empty() {
            is_markup(path)
        } else {
            files::has_extension(path, &self.extensions)
        }
    }
}

/// The extensions of the scenes that multiplane draws.
pub(crate) const MARKUP: [&str; 5] = ["html", "htm", "xht", "xhtml", "svg"];

pub(crate) fn is_markup(path: &Path) -> bool {
    files::has_extension(path, &MARKUP)
}

/// `*` and `?` stay within a folder, and `**` does not.
fn matches_glob(glob: &str, path: &str) -> bool {
    let path: Vec<char> = path.chars().collect();
    // Whether the glob so far can end after each number of the path's characters.
    let (mut ends, mut rest) = (
        Vec::from_iter((0..=path.len()).map(|length| length == 0)),
        glob,
    );
    while let Some(first) = rest.chars().next() {
        let token = ["**/", "**", "*"]
            .into_iter()
            .find(|token| rest.starts_with(token))
            .unwrap_or(&rest[..first.len_utf8()]);
        let spans = |part: &[char]| match token {
            "**/" => part.last().is_none_or(|&last| last == '/'),
            "**" => true,
            "*" => !part.contains(&'/'),
            _ => matches!(part, [only] if *only == first || (first == '?' && *only != '/')),
        };
        ends = (0..=path.len())
            .map(|end| (0..=end).any(|start| ends[start] && spans(&path[start..end])))
            .collect();
        rest = &rest[token.len()..];
    }
    ends[path.len()]
}

#[cfg(test)]
mod tests {
    use super::matches_glob;

    #[test]
    fn only_a_double_star_crosses_folders() {
        assert!(matches_glob("a/**/*.svg", "a/x.svg") && matches_glob("a/**/?.svg", "a/b/c/x.svg"));
        assert!(!matches_glob("a/*.svg", "a/b/x.svg") && !matches_glob("*.svg", "x.svgz"));
    }
}
