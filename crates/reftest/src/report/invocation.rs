//! The commands that a run suggests, with that run's own paths and options.

use std::fmt;
use std::path::Path;

use clap::CommandFactory;
use clap::parser::ValueSource;

use crate::arguments::Arguments;
use crate::{escape, paths};

/// The options that say what to do with the tests, and not which or how. No suggestion keeps them.
const ACTIONS: [&str; 12] = [
    "bless",
    "fail-fast",
    "force",
    "from",
    "junit",
    "last-failed",
    "review",
    "shard",
    "update-expectations",
    "upgrade",
    "watch",
    "wptreport",
];

/// The options that choose tests by name.
const CHOOSERS: [&str; 2] = ["filter", "test"];

/// A `cargo reftest` command, as its paths and options.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Invocation(Vec<Argument>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Argument {
    Path(String),
    /// An option, by its long name.
    Option {
        name: String,
        value: Option<String>,
    },
}

impl Invocation {
    /// The command that runs the same suite in the same way as these arguments did.
    ///
    /// They are read by the command's own parser, since only that knows `-vk --bless` from
    /// `-v --bless`.
    pub(super) fn like(words: &[String]) -> Self {
        let command = Arguments::command().no_binary_name(true);
        let Ok(matches) = command.clone().try_get_matches_from(words) else {
            return Self::default();
        };

        let mut given = Vec::new();
        for definition in command.get_arguments() {
            let id = definition.get_id().as_str();
            if matches.value_source(id) != Some(ValueSource::CommandLine) {
                continue;
            }

            for value in matches.get_raw(id).into_iter().flatten() {
                let value = value.to_string_lossy().into_owned();
                let argument = match definition.get_long() {
                    None => Argument::Path(value),
                    Some(name) if definition.get_action().takes_values() => Argument::Option {
                        name: name.to_owned(),
                        value: Some(value),
                    },
                    Some(name) => Argument::Option {
                        name: name.to_owned(),
                        value: None,
                    },
                };
                given.push((matches.index_of(id), argument));
            }
        }

        given.sort_by_key(|(position, _)| *position);
        Self(given.into_iter().map(|(_, argument)| argument).collect()).without(&ACTIONS)
    }

    /// The same over the whole suite, so that tests can be named.
    pub(super) fn without_choosers(self) -> Self {
        self.without(&CHOOSERS)
    }

    /// The same with another output folder, or with the usual one.
    pub(super) fn with_out_dir(self, folder: Option<&Path>) -> Self {
        let bare = self.without(&["out-dir"]);
        match folder {
            Some(folder) => bare.with_option("out-dir", &paths::shown(folder)),
            None => bare,
        }
    }

    fn without(mut self, names: &[&str]) -> Self {
        self.0.retain(|argument| match argument {
            Argument::Path(_) => true,
            Argument::Option { name, .. } => !names.contains(&name.as_str()),
        });
        self
    }

    pub(super) fn with_flag(mut self, name: &str) -> Self {
        self.0.push(Argument::Option {
            name: name.to_owned(),
            value: None,
        });
        self
    }

    pub(super) fn with_option(mut self, name: &str, value: &str) -> Self {
        self.0.push(Argument::Option {
            name: name.to_owned(),
            value: Some(value.to_owned()),
        });
        self
    }
}

/// As it is typed into a shell.
impl fmt::Display for Invocation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("cargo reftest")?;
        for argument in &self.0 {
            let spelled = match argument {
                Argument::Path(path) => spell_path(path),
                Argument::Option { name, value: None } => format!("--{name}"),
                Argument::Option {
                    name,
                    value: Some(value),
                } => spell_option(name, value),
            };
            write!(formatter, " {spelled}")?;
        }
        Ok(())
    }
}

fn spell_path(path: &str) -> String {
    if path.starts_with('-') {
        return quoted(&format!("./{path}"));
    }
    quoted(path)
}

pub(super) fn spell_option(name: &str, value: &str) -> String {
    // As a word of its own, such a value would be taken for an option.
    let separator = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{separator}{}", quoted(value))
}

/// A word as a POSIX shell takes it.
fn quoted(word: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "-_./=:,@".contains(character);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }

    // A control character would not survive being shown and pasted, so the shell has to make it.
    if escape::controls(word) != word {
        let octal: String = word.bytes().map(printf_byte).collect();
        return format!("\"$(printf '{octal}')\"");
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

fn printf_byte(byte: u8) -> String {
    if byte.is_ascii_alphanumeric() || b"_./".contains(&byte) {
        char::from(byte).to_string()
    } else {
        format!("\\{byte:03o}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn like(words: &[&str]) -> String {
        let words: Vec<String> = words.iter().map(|&word| word.to_owned()).collect();
        Invocation::like(&words).to_string()
    }

    #[test]
    fn actions_are_dropped_in_each_of_their_spellings() {
        assert_eq!(
            like(&[
                "a",
                "--shard",
                "1/2",
                "--root=.",
                "--junit=j.xml",
                "--bless"
            ]),
            "cargo reftest a --root ."
        );
        assert_eq!(
            like(&["-vk--bless", "--shard=1/2", "--", "--watch", "it's"]),
            r"cargo reftest --verbose --filter=--bless ./--watch 'it'\''s'"
        );
    }

    #[test]
    fn every_option_that_is_named_here_exists() {
        let command = Arguments::command();
        for name in ACTIONS.iter().chain(&CHOOSERS) {
            let mut options = command.get_arguments();
            assert!(
                options.any(|option| option.get_long() == Some(name)),
                "{name}"
            );
        }
    }
}
