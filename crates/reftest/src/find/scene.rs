//! Tests that a scene file describes itself.

use std::path::{Path, PathBuf};

use super::Finder;
use super::head::{self, Tag};
use crate::compare::Fuzzy;
use crate::settings::Settings;
use crate::test::{Reference, Status, Target, Test};
use crate::{Request, config, files};

/// A scene file, as far as it has been read.
pub(super) struct Scene {
    pub path: PathBuf,
    pub root: PathBuf,
    tags: Result<Vec<Tag>, String>,
}

pub(super) fn is_url(text: &str) -> bool {
    text == "about:blank" || text.starts_with("data:")
}

impl Scene {
    pub(super) fn read(path: PathBuf, root: PathBuf) -> Self {
        let is_telling =
            |tag: &Tag| matches!(&*tag.name, "link" | "meta" | "title") || tag.needs_script();
        let tags = if config::is_markup(&path) {
            files::read_text(&path)
                .map(|text| head::tags(&text).into_iter().filter(is_telling).collect())
        } else {
            Ok(Vec::new())
        };
        Self { path, root, tags }
    }

    fn tags(&self) -> impl Iterator<Item = &Tag> {
        self.tags.iter().flatten()
    }

    pub(super) fn needs_script(&self) -> bool {
        self.tags().any(Tag::needs_script)
    }

    /// Whether each link must match, and its URL.
    pub(super) fn links(&self) -> impl Iterator<Item = (bool, &str)> {
        self.tags().filter_map(|tag| {
            [(true, "match"), (false, "mismatch")]
                .into_iter()
                .find_map(|(must_match, name)| {
                    Some((must_match, tag.pick("link", "rel", name, "href")?.trim()))
                })
        })
    }

    pub(super) fn resolve(&self, url: &str) -> PathBuf {
        if is_url(url) {
            url.into()
        } else {
            files::resolve(url, &self.path, &self.root)
        }
    }

    /// The content of each `<meta>` of this name, after `read`.
    fn metas<'a, T>(
        &'a self,
        name: &str,
        mut read: impl FnMut(&'a str) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let found = self
            .tags()
            .filter_map(|tag| Some((tag.line, tag.pick("meta", "name", name, "content")?)));
        found
            .map(|(line, content)| {
                read(content)
                    .map_err(|message| format!("{}:{line}: {message}", files::shown(&self.path)))
            })
            .collect()
    }

    fn settings(&self, mut settings: Settings) -> Result<Settings, String> {
        self.metas("reftest", |content| settings.read(content))
            .map(|_| settings)
    }

    fn request(&self, settings: &Settings, time: f64) -> Request {
        Request::new(self.path.clone(), self.root.clone(), settings, time)
    }

    /// Whether its markup names `picture` as a file beside it.
    fn shows(&self, picture: &Path) -> bool {
        let name = picture.file_name().unwrap_or_default().to_string_lossy();
        let names_it = |text: String| {
            text.match_indices(&*name).any(|(at, _)| {
                text[..at]
                    .trim_end_matches("./")
                    .ends_with(['"', '\'', '(', '='])
            })
        };
        picture.parent() == self.path.parent() && files::read_text(&self.path).is_ok_and(names_it)
    }

    /// Why a web-platform-tests runner without a person or a printer cannot run it.
    fn needs_more_than_a_screen(&self) -> Option<&'static str> {
        let flags = self.metas("flags", Ok).unwrap_or_default().join(" ");
        let stem = self.path.file_stem()?.to_str()?.split('.').next()?;
        let has_flag =
            |wanted: &[&str]| flags.split_whitespace().any(|flag| wanted.contains(&flag));
        if stem.ends_with("-print")
            || self
                .path
                .strip_prefix(&self.root)
                .ok()?
                .iter()
                .any(|part| part == "print")
            || has_flag(&["paged"])
        {
            return Some("it is a print test");
        }
        (stem.ends_with("-manual") || has_flag(&["interact", "userstyle"]))
            .then_some("it is a manual test")
    }
}

impl Finder<'_> {
    /// A test for each of a scene's instants. A scene that cannot be understood is one test that fails.
    pub(super) fn tests_of(&self, scene: &Scene) -> Vec<Test> {
        let name = self.name(&scene.path, &scene.root);
        let tests = scene.tags.as_ref().map_err(String::clone).and_then(|_| {
            let settings =
                scene.settings(self.config.settings(&scene.path, Settings::default())?)?;
            let suffix = |time: &f64| {
                if settings.times.len() > 1 {
                    format!("@{time}")
                } else {
                    String::new()
                }
            };
            let times = if settings.times.is_empty() {
                &[0.0][..]
            } else {
                &settings.times
            };
            times
                .iter()
                .map(|time| self.test_at(scene, &settings, *time, &name, &suffix(time)))
                .collect()
        });
        tests.unwrap_or_else(|message| {
            vec![Test {
                foregone: Some((Status::Error, message)),
                ..Test::new(name, scene.request(&Settings::default(), 0.0))
            }]
        })
    }

    fn test_at(
        &self,
        scene: &Scene,
        settings: &Settings,
        time: f64,
        name: &str,
        suffix: &str,
    ) -> Result<Test, String> {
        let mut test = Test::new(format!("{name}{suffix}"), scene.request(settings, time));
        test.title = scene
            .tags()
            .find(|tag| tag.name == "title")
            .map_or(String::new(), |tag| tag.text.clone());
        (test.allows_missing, test.is_meant_blank) = (
            settings.allows_missing || self.config.wpt,
            settings.is_meant_blank,
        );
        test.is_slow = scene.metas("timeout", Ok)?.contains(&"long");
        let (fuzzies, mut needs_script) =
            (scene.metas("fuzzy", Fuzzy::parse)?, scene.needs_script());
        let mut links: Vec<_> = scene
            .links()
            .map(|(must_match, url)| (must_match, scene.resolve(url)))
            .collect();
        if links.is_empty() {
            let png = self.default_png(&scene.path);
            if scene.shows(&png) {
                let shown = files::shown(&png);
                return Err(format!(
                    "{shown} is its own image, and cannot be its reference too; rename one"
                ));
            }
            links.push((true, png));
            test.has_default_reference = true;
        }
        for (must_match, path) in links {
            let for_this = fuzzies
                .iter()
                .rfind(|fuzzy| fuzzy.0.is_some_and(|url| scene.resolve(url) == path));
            let mut tolerance = settings.tolerance.clone();
            tolerance.fuzzy = for_this
                .or(fuzzies.iter().rfind(|fuzzy| fuzzy.0.is_none()))
                .map(|fuzzy| fuzzy.1.clone())
                .or(tolerance.fuzzy);
            let target = if files::has_extension(&path, &["png"]) && path.is_absolute() {
                let path = self.for_platform(path.with_file_name(format!(
                    "{}{suffix}.{}",
                    path.file_stem().unwrap_or_default().display(),
                    path.extension().unwrap_or_default().display()
                )));
                let is_inside = path.starts_with(&scene.root)
                    || self
                        .config
                        .expected_dir
                        .as_ref()
                        .is_some_and(|folder| path.starts_with(folder));
                is_inside.then_some(()).ok_or_else(|| {
                    format!(
                        "{} is outside the root; choose another with --root",
                        files::shown(&path)
                    )
                })?;
                Target::Png(path, !self.config.wpt)
            } else {
                // A reference is drawn as large as its test, and at the same time unless it says otherwise.
                let reference = Scene::read(path, scene.root.clone());
                let own = Settings {
                    size: settings.size,
                    scale: settings.scale,
                    ..reference.settings(Settings::default())?
                };
                needs_script |= reference.needs_script();
                Target::Scene(Request {
                    beside: scene.path.clone(),
                    ..reference.request(&own, own.times.first().copied().unwrap_or(time))
                })
            };
            test.references.push(Reference {
                must_match,
                target,
                tolerance,
            });
        }
        if self.config.reference_renderer.is_some() {
            let tolerance = test.references.swap_remove(0).tolerance;
            test.references = vec![Reference {
                must_match: true,
                target: Target::Scene(Request {
                    is_for_peer: true,
                    ..test.scene.clone()
                }),
                tolerance,
            }];
        }
        let reason = scene
            .needs_more_than_a_screen()
            .filter(|_| self.config.wpt)
            .or((needs_script && !self.config.renderer_runs_script).then_some("it needs script"));
        test.foregone = reason.map(|reason| (Status::Skip, reason.into()));
        Ok(test)
    }

    /// The PNG of a scene that names no reference.
    fn default_png(&self, scene: &Path) -> PathBuf {
        let beside = scene.with_extension("png");
        self.config
            .expected_dir
            .as_ref()
            .map_or(beside.clone(), |folder| {
                files::named(folder, &files::relative(&beside, &self.config.folder), "")
            })
    }

    /// `a.linux.png` stands in for `a.png` on that platform, if it exists.
    fn for_platform(&self, path: PathBuf) -> PathBuf {
        Some(path.with_extension(format!(
            "{}.png",
            self.config.platform.as_deref().unwrap_or(std::env::consts::OS)
        )))
        .filter(|own| own.is_file())
        .unwrap_or(path)
    }
}
