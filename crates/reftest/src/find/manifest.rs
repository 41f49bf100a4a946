//! Firefox's `reftest.list`.

use std::path::{Path, PathBuf};

use super::Finder;
use super::scene::{Scene, is_url};
use crate::compare::{Fuzzy, Tolerance, range};
use crate::settings::Settings;
use crate::test::{Reference, Status, Target, Test};
use crate::{Request, files};

/// How deeply manifests may include each other.
const MOST_DEPTH: usize = 64;

/// What the words before a test's type say.
#[derive(Clone, Default)]
struct Annotations {
    /// The last of `fails`, `random`, `skip` and `fuzzy` that applies.
    verdict: Option<(String, Option<Fuzzy>)>,
    /// Why it cannot be run here.
    obstacle: Option<String>,
    is_slow: bool,
    /// The folder that `HTTP(..)` serves.
    served: Option<String>,
}

/// One manifest that is being read.
struct Reader<'a> {
    path: &'a Path,
    root: &'a Path,
    defaults: Vec<String>,
    prefix: String,
    /// Why everything in it is skipped, if its `include` was.
    skipped: Option<String>,
    depth: usize,
}

impl Finder<'_> {
    pub(super) fn read_manifest(&mut self, path: &Path, root: &Path) -> Result<(), String> {
        self.read_lines(Reader {
            path,
            root,
            defaults: Vec::new(),
            prefix: String::new(),
            skipped: None,
            depth: 0,
        })
    }

    fn read_lines(&mut self, mut reader: Reader<'_>) -> Result<(), String> {
        if !self.manifests.insert(reader.path.into()) {
            return Ok(());
        }
        for (line, number) in files::read_text(reader.path)?.lines().zip(1..) {
            let words: Vec<_> = line
                .split_whitespace()
                .take_while(|word| !word.starts_with('#'))
                .collect();
            match self
                .read_line(&mut reader, &words)
                .map_err(|message| format!("{}:{number}: {message}", files::shown(reader.path)))?
            {
                Some((path, skipped)) => self.read_lines(Reader {
                    path: &path,
                    defaults: Vec::new(),
                    prefix: String::new(),
                    skipped,
                    depth: reader.depth + 1,
                    ..reader
                })?,
                None => continue,
            }
        }
        Ok(())
    }

    /// Returns the manifest that the line includes, if it does, and why that is skipped.
    fn read_line(
        &mut self,
        reader: &mut Reader<'_>,
        words: &[&str],
    ) -> Result<Option<(PathBuf, Option<String>)>, String> {
        match words {
            [] => return Ok(None),
            ["url-prefix", prefix] => reader.prefix = (*prefix).into(),
            ["defaults", rest @ ..] => {
                reader.defaults = self
                    .annotations(rest.iter().copied())
                    .map(|_| rest.iter().map(|&word| word.into()).collect())?
            }
            _ => {
                let kinds = ["==", "!=", "load", "include", "script", "print"];
                let at = words
                    .iter()
                    .position(|word| kinds.contains(word))
                    .ok_or("expected `==`, `!=`, `load` or `include`")?;
                let mut notes = self.annotations(
                    reader
                        .defaults
                        .iter()
                        .map(String::as_str)
                        .chain(words[..at].iter().copied()),
                )?;
                let is_skipped = notes
                    .verdict
                    .as_ref()
                    .is_some_and(|verdict| verdict.0 == "skip");
                notes.obstacle = reader
                    .skipped
                    .clone()
                    .or(is_skipped.then(|| "the manifest skips it".into()))
                    .or(notes.obstacle);
                match words[at..] {
                    ["include", file] => {
                        let path = files::resolve(file, reader.path, reader.root);
                        return match path.is_file() {
                            true if reader.depth < MOST_DEPTH => Ok(Some((path, notes.obstacle))),
                            false if notes.obstacle.is_some() => Ok(None),
                            _ => Err(format!("cannot include {}", files::shown(&path))),
                        };
                    }
                    [kind @ ("load" | "script"), scene] => {
                        self.add_listed(reader, kind, &[scene], notes)?
                    }
                    [kind @ ("==" | "!=" | "print"), scene, reference] => {
                        self.add_listed(reader, kind, &[scene, reference], notes)?
                    }
                    _ => return Err(format!("`{}` has the wrong number of files", words[at])),
                }
            }
        }
        Ok(None)
    }

    fn annotations<'w>(&self, words: impl Iterator<Item = &'w str>) -> Result<Annotations, String> {
        let mut notes = Annotations::default();
        for word in words {
            let unknown = || format!("`{word}` is not an annotation");
            let (name, mut arguments) = word
                .split_once('(')
                .map_or(Some((word, "")), |(name, rest)| {
                    Some((name, rest.strip_suffix(')')?))
                })
                .ok_or_else(unknown)?;
            let (mut applies, bare) = (true, name.strip_suffix("-if"));
            if bare.is_some() {
                let condition;
                (condition, arguments) = arguments.split_once(',').unwrap_or((arguments, ""));
                applies = self
                    .defines
                    .holds(condition)
                    .map_err(|error| error.to_string())?;
            }
            let mut after = notes.clone();
            match (bare.unwrap_or(name), arguments) {
                (name @ ("fails" | "random" | "skip"), "") => {
                    after.verdict = Some((name.into(), None))
                }
                ("fuzzy", ranges) => {
                    let fuzzy = ranges.split_once(',').and_then(|(largest, pixels)| {
                        Some(Fuzzy {
                            largest: range(largest)?,
                            pixels: range(pixels)?,
                            is_strict: true,
                        })
                    });
                    after.verdict = Some((
                        "fuzzy".into(),
                        Some(fuzzy.ok_or_else(|| {
                            format!("`{word}` does not have ranges such as `fuzzy(0-2,0-50)`")
                        })?),
                    ));
                }
                ("slow", "") => after.is_slow = true,
                ("HTTP", depth) => after.served = Some(depth.into()),
                // These concern Firefox's own assertions and debugging aids.
                (
                    "asserts" | "noautofuzz" | "chaos-mode" | "wr-capture" | "wr-capture-ref"
                    | "silentfail",
                    _,
                ) => {}
                ("pref" | "test-pref" | "ref-pref" | "require-or", _) | ("needs-focus", "") => {
                    after.obstacle = Some(format!("it needs `{word}`"))
                }
                _ => return Err(unknown()),
            }
            notes = if applies { after } else { notes };
        }
        Ok(notes)
    }

    fn add_listed(
        &mut self,
        reader: &Reader<'_>,
        kind: &str,
        urls: &[&str],
        notes: Annotations,
    ) -> Result<(), String> {
        let root = notes.served.as_ref().map_or(reader.root.into(), |depth| {
            files::resolve(&format!("./{depth}"), reader.path, reader.root)
        });
        let locate = |url: &&str| {
            if is_url(url) {
                (*url).into()
            } else {
                files::resolve(&format!("{}{url}", reader.prefix), reader.path, &root)
            }
        };
        let paths: Vec<PathBuf> = urls.iter().map(locate).collect();
        let settings = self.config.settings(
            &paths[0],
            Settings {
                size: [800, 1000],
                ..Settings::default()
            },
        )?;
        let request = |path: &PathBuf| Request {
            beside: reader.path.into(),
            ..Request::new(path.clone(), root.clone(), &settings, 0.0)
        };
        let names: Vec<_> = paths
            .iter()
            .map(|path| {
                if path.is_absolute() {
                    self.name(path, reader.root)
                } else {
                    path.display().to_string()
                }
            })
            .collect();
        let mut test = Test::new(
            if let [scene, reference] = &names[..] {
                format!("{scene} {kind} {reference}")
            } else {
                names[0].clone()
            },
            request(&paths[0]),
        );
        let (verdict, fuzzy) = notes.verdict.unwrap_or_default();
        let tolerance = Tolerance {
            fuzzy: fuzzy.or(settings.tolerance.fuzzy.clone()),
            ..settings.tolerance.clone()
        };
        let target = |path: &PathBuf| {
            if path.is_absolute() && files::has_extension(path, &["png"]) {
                Target::Png(path.clone(), path.starts_with(reader.root))
            } else {
                Target::Scene(request(path))
            }
        };
        test.references = paths
            .get(1)
            .map(|path| Reference {
                must_match: kind == "==",
                target: target(path),
                tolerance,
            })
            .into_iter()
            .collect();
        test.expected = match &*verdict {
            "fails" => vec![Status::Fail],
            "random" => vec![Status::Pass, Status::Fail],
            _ => vec![Status::Pass],
        };
        (test.is_slow, test.allows_missing) = (notes.is_slow, settings.allows_missing);
        let needs_script = !self.config.renderer_runs_script
            && paths.iter().any(|path| {
                Scene::read(path.clone(), root.clone()).needs_script()
                    || path.to_string_lossy().contains("<script")
            });
        let reason = notes
            .obstacle
            .or((kind == "print").then(|| "it is a print test".into()))
            .or((kind == "script" || needs_script).then(|| "it needs script".into()));
        test.foregone = reason.map(|reason| (Status::Skip, reason));
        self.tests.push(test);
        Ok(())
    }
}
