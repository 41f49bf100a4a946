//! The syntax of one line of a manifest: annotations, a type, and URLs.
//!
//! ```text
//! fuzzy-if(gtkWidget,0-2,0-50) skip-if(Android) HTTP(..) == a.html a-ref.html  # a comment
//! ```

use crate::compare::{self, Fuzzy, FuzzyRules};
use crate::condition::{ConditionError, Defines};
use crate::test::Skip;

/// What a line asks for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Command<'a> {
    Include(&'a str),
    Test(Listing<'a>),
}

/// A test's type and its URLs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Listing<'a> {
    pub kind: Type,
    pub scene: &'a str,
    pub reference: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Type {
    Equal,
    Unequal,
    /// Equal on paper.
    Print,
    /// The scene only has to load.
    Load,
    /// The scene's own script gives the verdict.
    Script,
}

/// What the words before a line's type say.
#[derive(Debug, Default)]
pub(super) struct Annotations {
    /// The last one that applies.
    pub expectation: Expectation,
    /// No later annotation takes this back.
    pub skip: Option<Skip>,
    pub is_slow: bool,
    /// The folder that `HTTP` serves, as a URL from the manifest's own.
    pub served: Option<String>,
}

#[derive(Debug, Default)]
pub(super) enum Expectation {
    #[default]
    Passes,
    Fails,
    Random,
    Fuzzy(Fuzzy),
}

/// Why a line cannot be read.
#[derive(Debug, thiserror::Error)]
pub(super) enum LineError {
    #[error("expected `==`, `!=`, `load` or `include`")]
    NoType,
    #[error("`{0}` has the wrong number of files")]
    FileCount(String),
    #[error("`{0}` is not an annotation")]
    Annotation(String),
    #[error("`{0}` does not have ranges such as `fuzzy(0-2,0-50)`")]
    Ranges(String),
    #[error(transparent)]
    Condition(#[from] ConditionError),
}

/// A line's words. A comment starts with a word, so the fragment of a URL is not one.
pub(super) fn words(line: &str) -> Vec<&str> {
    line.split_whitespace()
        .take_while(|word| !word.starts_with('#'))
        .collect()
}

/// Parts a line into the words of its annotations and its command.
pub(super) fn split<'a>(words: &'a [&'a str]) -> Result<(&'a [&'a str], Command<'a>), LineError> {
    let is_keyword = |word: &&str| *word == "include" || Type::named(word).is_some();
    let index = words.iter().position(is_keyword).ok_or(LineError::NoType)?;
    let keyword = words[index];

    let test = |kind, scene, reference| {
        Command::Test(Listing {
            kind,
            scene,
            reference,
        })
    };
    let command = match (Type::named(keyword), &words[index + 1..]) {
        (None, &[manifest]) => Command::Include(manifest),
        (Some(kind @ (Type::Load | Type::Script)), &[scene]) => test(kind, scene, None),
        (Some(kind @ (Type::Equal | Type::Unequal | Type::Print)), &[scene, reference]) => {
            test(kind, scene, Some(reference))
        }
        _ => return Err(LineError::FileCount(keyword.to_owned())),
    };
    Ok((&words[..index], command))
}

impl Type {
    const ALL: [Self; 5] = [
        Self::Equal,
        Self::Unequal,
        Self::Print,
        Self::Load,
        Self::Script,
    ];

    fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.keyword() == word)
    }

    pub(super) fn keyword(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::Print => "print",
            Self::Load => "load",
            Self::Script => "script",
        }
    }
}

impl Annotations {
    /// Takes in one more annotation.
    pub(super) fn add(&mut self, word: &str, defines: &Defines) -> Result<(), LineError> {
        let unknown = || LineError::Annotation(word.to_owned());
        let (name, arguments) = match word.split_once('(') {
            Some((name, rest)) => (name, Some(rest.strip_suffix(')').ok_or_else(unknown)?)),
            None => (word, None),
        };

        match (name, arguments) {
            ("fails", None) => self.expectation = Expectation::Fails,
            ("random", None) => self.expectation = Expectation::Random,
            ("skip", None) => self.skip = Some(Skip::ByManifest),
            ("slow", None) => self.is_slow = true,
            ("fuzzy", Some(ranges)) => self.expectation = fuzzy(ranges, word)?,
            ("HTTP", folder) => self.served = Some(format!("./{}", folder.unwrap_or(""))),

            // Nothing meets a requirement here, except the one that always holds.
            ("require-or", Some(arguments)) => {
                let (requirements, fallback) = arguments.split_once(',').ok_or_else(unknown)?;
                if requirements.split("&&").any(|one| one != "true") {
                    match fallback {
                        "fails" | "random" => self.add(fallback, defines)?,
                        _ => self.needs(word),
                    }
                }
            }
            ("pref" | "test-pref" | "ref-pref", Some(_)) | ("needs-focus", None) => {
                self.needs(word);
            }

            // These concern Firefox's own assertions and debugging aids.
            ("asserts" | "asserts-if" | "silentfail" | "silentfail-if", _) => {}
            ("noautofuzz" | "chaos-mode" | "wr-capture" | "wr-capture-ref", _) => {}

            ("fuzzy-if", Some(arguments)) => {
                // A condition can have commas of its own, so the ranges are counted from the end.
                let Some((comma, _)) = arguments.rmatch_indices(',').nth(1) else {
                    return Err(LineError::Ranges(word.to_owned()));
                };
                let expectation = fuzzy(&arguments[comma + 1..], word)?;
                if defines.holds(&arguments[..comma])? {
                    self.expectation = expectation;
                }
            }
            (
                "fails-if" | "random-if" | "skip-if" | "slow-if" | "needs-focus-if",
                Some(condition),
            ) => {
                if defines.holds(condition)? {
                    self.add(name.trim_end_matches("-if"), defines)?;
                }
            }
            _ => return Err(unknown()),
        }
        Ok(())
    }

    /// Notes an annotation that asks for something which only Firefox has.
    fn needs(&mut self, word: &str) {
        self.skip.get_or_insert(Skip::Needs(word.to_owned()));
    }
}

fn fuzzy(ranges: &str, word: &str) -> Result<Expectation, LineError> {
    let wrong = || LineError::Ranges(word.to_owned());
    let (largest, pixels) = ranges.split_once(',').ok_or_else(wrong)?;

    Ok(Expectation::Fuzzy(Fuzzy {
        largest: compare::range(largest).ok_or_else(wrong)?,
        pixels: compare::range(pixels).ok_or_else(wrong)?,
        rules: FuzzyRules::Firefox,
    }))
}
