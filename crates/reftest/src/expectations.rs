//! wptrunner's `.ini` metadata.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use crate::address::Address;
use crate::compare::Fuzzy;
use crate::condition::Defines;
use crate::config::Config;
use crate::error::Error;
use crate::outcome::{Record, Status};
use crate::test::{Obstacle, Skip, Test};
use crate::{files, paths};

/// A key and its values.
struct Entry {
    /// Empty at the top of a file, where it holds for all the file's tests.
    section: String,
    key: String,
    /// The line of each value, its condition if it has one, and its text.
    values: Vec<(usize, Option<String>, String)>,
    lines: Range<usize>,
}

/// A file, which may not exist. Its lines are kept, so that an update changes no others.
#[derive(Default)]
struct Metadata {
    path: PathBuf,
    lines: Vec<String>,
    entries: Vec<Entry>,
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Where `wanted` first stands outside quotes.
fn find_bare(text: &str, wanted: char) -> Option<usize> {
    let mut quote = None;
    text.find(|character| {
        quote = if quote == Some(character) {
            None
        } else {
            quote.or(Some(character).filter(|&character| character == '"'))
        };
        quote.is_none() && character == wanted
    })
}

fn uncommented(line: &str) -> &str {
    line[..find_bare(line, '#').unwrap_or(line.len())].trim()
}

fn heading(line: &str) -> Option<String> {
    let line = line.trim().strip_prefix('[')?;
    Some(line[..line.rfind(']')?].replace("\\]", "]"))
}

impl Metadata {
    fn read(path: PathBuf) -> Result<Self, Error> {
        let lines: Vec<String> = if path.is_file() {
            files::read_text(&path)?.lines().map(String::from).collect()
        } else {
            Vec::new()
        };
        let (mut entries, mut section, mut subtest) =
            (Vec::<Entry>::new(), String::new(), None::<usize>);
        for (index, line) in lines
            .iter()
            .enumerate()
            .filter(|line| !uncommented(line.1).is_empty())
        {
            let (text, wrong) = (uncommented(line), || {
                Error::at(&path, index + 1, "expected `[test]` or `key: value`")
            });
            subtest = subtest.filter(|&level| indent(line) > level);
            if let Some(entry) = entries.last_mut().filter(|entry| {
                entry.lines.end
                    + lines[entry.lines.end..index]
                        .iter()
                        .take_while(|line| uncommented(line).is_empty())
                        .count()
                    == index
                    && indent(line) > indent(&lines[entry.lines.start])
            }) {
                entry.lines.end = index + 1;
                match (text.strip_prefix("if "), entry.values.last_mut()) {
                    (_, Some(last)) if last.2.starts_with('[') && !last.2.ends_with(']') => {
                        last.2 += text
                    }
                    (Some(rest), _) => {
                        let colon = find_bare(rest, ':').ok_or_else(wrong)?;
                        entry.values.push((
                            index,
                            Some(rest[..colon].into()),
                            rest[colon + 1..].trim().into(),
                        ));
                    }
                    (None, _) => entry.values.push((index, None, text.into())),
                }
            } else if text.starts_with('[') {
                let name = heading(line).ok_or_else(wrong)?;
                if indent(line) == 0 {
                    section = name
                } else {
                    subtest = subtest.or(Some(indent(line)))
                }
            } else if subtest.is_none() {
                let (key, value) = text.split_once(':').ok_or_else(wrong)?;
                let values =
                    Vec::from_iter((!value.is_empty()).then(|| (index, None, value.trim().into())));
                entries.push(Entry {
                    section: if indent(line) == 0 {
                        String::new()
                    } else {
                        section.clone()
                    },
                    key: key.trim().into(),
                    values,
                    lines: index..index + 1,
                });
            }
        }
        Ok(Self {
            path,
            lines,
            entries,
        })
    }

    /// The items of the value that holds for a key, after `parse`.
    fn get<T>(
        &self,
        section: &str,
        key: &str,
        defines: &Defines,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Option<Vec<T>>, Error> {
        for (line, condition, value) in [section, ""]
            .iter()
            .flat_map(|section| {
                self.entries
                    .iter()
                    .filter(move |entry| entry.section == *section && entry.key == key)
            })
            .flat_map(|entry| &entry.values)
        {
            let located = |message: String| Error::at(&self.path, line + 1, message);
            if condition
                .as_ref()
                .map_or(Ok(true), |condition| defines.holds(condition))
                .map_err(|error| located(error.to_string()))?
            {
                let items = value
                    .strip_prefix('[')
                    .and_then(|list| list.strip_suffix(']'))
                    .map_or(vec![&**value], |list| {
                        list.split(',')
                            .filter(|item| !item.trim().is_empty())
                            .collect()
                    });
                return items
                    .into_iter()
                    .map(|item| parse(item.trim().trim_matches('"')).map_err(located))
                    .collect::<Result<_, _>>()
                    .map(Some);
            }
        }
        Ok(None)
    }
}

fn status(name: &str) -> Result<Status, String> {
    let name = if name == "OK" { "PASS" } else { name };
    Status::ALL
        .into_iter()
        .find(|status| status.name() == name)
        .ok_or_else(|| format!("`{name}` is not a status"))
}

/// The file that holds a test's metadata, and the test's section in it.
fn locate(config: &Config, test: &Test) -> Option<(PathBuf, String)> {
    let (scene, root) = (&test.scene.scene, &test.scene.root);
    let file = paths::named(
        config.expectations.as_ref().unwrap_or(root),
        &paths::relative(scene, root),
        ".ini",
    );
    Some((file, test.name.rsplit('/').next()?.to_owned())).filter(|_| {
        scene.starts_with(root) && !test.name.contains(" == ") && !test.name.contains(" != ")
    })
}

pub(crate) fn apply(config: &Config, defines: &Defines, tests: &mut [Test]) -> Result<(), Error> {
    let mut folders = BTreeMap::<PathBuf, Metadata>::new();
    for test in tests {
        let Some((path, section)) = locate(config, test) else {
            continue;
        };
        let top = config.expectations.as_ref().unwrap_or(&test.scene.root);
        let above: Vec<_> = path
            .ancestors()
            .skip(1)
            .take_while(|folder| folder.starts_with(top))
            .map(|folder| folder.join("__dir__.ini"))
            .collect();
        for file in above
            .iter()
            .filter(|file| !folders.contains_key(*file))
            .cloned()
            .collect::<Vec<_>>()
        {
            folders.insert(file.clone(), Metadata::read(file)?);
        }
        let own = Metadata::read(path)?;
        // The nearest file has the last word.
        for metadata in above.iter().rev().map(|file| &folders[file]).chain([&own]) {
            test.expected = metadata
                .get(&section, "expected", defines, status)?
                .filter(|list| !list.is_empty())
                .unwrap_or(std::mem::take(&mut test.expected));
            if let Some(reason) = metadata
                .get(&section, "disabled", defines, |text| Ok(text.to_owned()))?
                .map(|reason| reason.join(", "))
            {
                test.obstacle = if reason == "@False" {
                    test.obstacle
                        .take()
                        .filter(|obstacle| !matches!(obstacle, Obstacle::Skip(Skip::Disabled(_))))
                } else {
                    Some(Obstacle::Skip(Skip::Disabled(reason)))
                };
            }
            let fuzzy = |text: &str| {
                Fuzzy::parse(text)
                    .map(|entry| (entry.reference, entry.fuzzy))
                    .map_err(|error| error.to_string())
            };
            let mut fuzzies = metadata
                .get(&section, "fuzzy", defines, fuzzy)?
                .unwrap_or_default();
            fuzzies.sort_by_key(|entry| entry.0.is_some());
            for ((url, fuzzy), index) in fuzzies
                .iter()
                .flat_map(|entry| (0..test.references.len()).map(move |index| (entry, index)))
                .collect::<Vec<_>>()
            {
                let path = test.references[index].path();
                if url.as_ref().is_none_or(|url| {
                    Address::locate(
                        url.rsplit('=').next().unwrap_or(url),
                        &test.scene.scene,
                        &test.scene.root,
                    )
                    .path
                        == path
                }) {
                    test.references[index].tolerance.fuzzy = Some(fuzzy.clone());
                }
            }
        }
    }
    Ok(())
}

/// Makes the metadata expect these results, and removes what is then empty or is about tests that are gone.
///
/// Returns the tests whose expectations have conditions or stand in a manifest, which are left for a person to change.
pub(crate) fn update<'a>(
    config: &Config,
    results: impl Iterator<Item = (&'a Test, &'a Record)>,
) -> Result<Vec<String>, Error> {
    let (mut left, mut roots) = (Vec::new(), std::collections::BTreeSet::new());
    for (test, record) in results {
        roots.insert(test.scene.root.clone());
        if !record.is_failure() {
            continue;
        }
        let Some((path, section)) = locate(config, test) else {
            left.push(test.name.clone());
            continue;
        };
        let Metadata {
            path,
            mut lines,
            entries,
        } = Metadata::read(path)?;
        let old = entries
            .iter()
            .find(|entry| entry.section == section && entry.key == "expected");
        if old.is_some_and(|entry| entry.values.iter().any(|value| value.1.is_some())) {
            left.push(test.name.clone());
            continue;
        }
        old.into_iter()
            .for_each(|entry| _ = lines.drain(entry.lines.clone()));
        let start = lines
            .iter()
            .position(|line| indent(line) == 0 && heading(line).as_ref() == Some(&section))
            .unwrap_or_else(|| {
                lines.push(format!("[{}]", section.replace(']', "\\]")));
                lines.len() - 1
            });
        // A pass has to be written only where it overrides an expectation that is not the test's own.
        if record.status != Status::Pass || old.is_none() {
            lines.insert(start + 1, format!("  expected: {}", record.status.name()));
        }
        if lines[start + 1..]
            .iter()
            .find(|line| !line.trim().is_empty())
            .is_none_or(|next| indent(next) == 0)
        {
            lines.remove(start);
        }
        if lines.iter().all(|line| line.trim().is_empty()) {
            files::remove(&path)?
        } else {
            files::write(
                &path,
                (lines.join("\n").trim().to_owned() + "\n").as_bytes(),
            )?
        }
    }
    for (root, path) in roots.iter().flat_map(|root| {
        config
            .paths
            .iter()
            .filter_map(move |path| Some((root, path.strip_prefix(root).ok()?)))
    }) {
        let top = config.expectations.as_ref().unwrap_or(root);
        for file in walkdir::WalkDir::new(top.join(path))
            .into_iter()
            .flatten()
            .map(walkdir::DirEntry::into_path)
            .filter(|file| paths::has_extension(file, &["ini"]))
        {
            let scene = root
                .join(file.strip_prefix(top).unwrap_or(&file))
                .with_extension("");
            if config.is_scene(&scene) && !scene.exists() {
                files::remove(&file)?;
            }
        }
    }
    Ok(left)
}
