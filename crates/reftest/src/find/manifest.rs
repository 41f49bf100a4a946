//! Firefox's `reftest.list`.

use std::path::{Path, PathBuf};

use super::Finder;
use crate::address::Address;
use crate::compare::{Fuzzy, FuzzyRules, Tolerance, range};
use crate::error::Error;
use crate::outcome::Status;
use crate::settings::Settings;
use crate::test::{Obstacle, Origin, Reference, Relation, Skip, Target, Test};
use crate::{Request, files, paths};

/// How deeply manifests may include each other.
const MOST_DEPTH: usize = 64;

/// What the words before a test's type say.
#[derive(Clone, Default)]
struct Annotations {
    /// The last of `fails`, `random`, `skip` and `fuzzy` that applies.
    verdict: Option<(String, Option<Fuzzy>)>,
    /// Why it cannot be run here.
    obstacle: Option<Skip>,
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
    skipped: Option<Skip>,
    depth: usize,
}

impl Finder<'_> {
    pub(super) fn read_manifest(&mut self, path: &Path, root: &Path) -> Result<(), Error> {
        self.read_lines(Reader {
            path,
            root,
            defaults: Vec::new(),
            prefix: String::new(),
            skipped: None,
            depth: 0,
        })
    }

    fn read_lines(&mut self, mut reader: Reader<'_>) -> Result<(), Error> {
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
                .map_err(|message| Error::at(reader.path, number, message))?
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
    ) -> Result<Option<(PathBuf, Option<Skip>)>, String> {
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
                    .or(is_skipped.then_some(Skip::ByManifest))
                    .or(notes.obstacle);
                match words[at..] {
                    ["include", file] => {
                        let path = Address::resolve(file, reader.path, reader.root)
                            .map_err(|error| error.to_string())?
                            .path;
                        return match path.is_file() {
                            true if reader.depth < MOST_DEPTH => Ok(Some((path, notes.obstacle))),
                            false if notes.obstacle.is_some() => Ok(None),
                            _ => Err(format!("cannot include {}", paths::shown(&path))),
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
                            rules: FuzzyRules::Firefox,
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
                    after.obstacle = Some(Skip::Needs(word.into()))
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
        let text = |error: Error| error.to_string();
        let root = match &notes.served {
            Some(depth) => {
                Address::resolve(&format!("./{depth}"), reader.path, reader.root)
                    .map_err(text)?
                    .path
            }
            None => reader.root.into(),
        };
        let locate = |url: &&str| {
            let own = Address::locate(url, reader.path, &root);
            if own.is_file() {
                Address::locate(&format!("{}{url}", reader.prefix), reader.path, &root)
            } else {
                own
            }
        };
        let addresses: Vec<Address> = urls.iter().map(locate).collect();
        let mut settings = Settings::default();
        settings.sizes[0].height = 1000;
        let settings = self
            .config
            .settings(&addresses[0].path, settings)
            .map_err(text)?;
        let mut variant = settings.variants().remove(0);
        variant.suffix.clear();
        let request = |address: &Address| Request {
            beside: reader.path.into(),
            ..Request::new(address, &root, &settings, &variant)
        };
        let names: Vec<_> = addresses
            .iter()
            .map(|address| self.name(&address.path, reader.root) + &address.suffix())
            .collect();
        let mut test = Test::new(
            names.join(&format!(" {kind} ")),
            request(&addresses[0]),
            &settings,
        );
        let (verdict, fuzzy) = notes.verdict.unwrap_or_default();
        let tolerance = Tolerance {
            fuzzy: fuzzy.or(settings.tolerance.fuzzy.clone()),
            ..settings.tolerance.clone()
        };
        test.expected = match &*verdict {
            "fails" => vec![Status::Fail],
            "random" => vec![Status::Pass, Status::Fail],
            _ => vec![Status::Pass],
        };
        test.is_slow = notes.is_slow;
        let mut files = addresses.iter().filter(|address| address.is_file());
        let outside = files.find_map(|address| paths::confine(&address.path, reader.root).err());
        if let Some(address) = addresses.get(1)
            && outside.is_none()
        {
            let target = if address.is_png() {
                Target::Png(
                    self.png(&address.path, reader.root, &variant, Origin::Manifest)
                        .map_err(text)?,
                )
            } else {
                Target::Scene(Box::new(request(address)))
            };
            let relation = if kind == "==" {
                Relation::Match
            } else {
                Relation::Mismatch
            };
            test.references.push(Reference {
                relation,
                target,
                tolerance,
            });
        }
        let reason = notes
            .obstacle
            .or((kind == "print").then_some(Skip::Print))
            .or((kind == "script").then_some(Skip::NeedsScript));
        test.obstacle = reason
            .map(Obstacle::Skip)
            .or(outside.map(Obstacle::from))
            .or_else(|| self.script_obstacle(&test));
        self.tests.push(test);
        Ok(())
    }
}
