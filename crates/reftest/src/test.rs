//! A test, and its result.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::Request;
use crate::compare::{Difference, Tolerance};

/// The statuses of wptrunner's reftests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum Status {
    Pass,
    /// The pictures were compared, and the test failed.
    Fail,
    /// There was nothing to compare.
    Error,
    Timeout,
    Crash,
    Skip,
}

impl Status {
    pub(crate) const ALL: [Self; 6] = [
        Self::Pass,
        Self::Fail,
        Self::Error,
        Self::Timeout,
        Self::Crash,
        Self::Skip,
    ];

    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_uppercase()
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Target {
    /// A PNG file. `--bless` may write it if the flag is set.
    Png(PathBuf, bool),
    Scene(Request),
}

#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub must_match: bool,
    pub target: Target,
    pub tolerance: Tolerance,
}

#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub name: String,
    pub title: String,
    pub scene: Request,
    /// With none, the scene only has to load.
    pub references: Vec<Reference>,
    /// The results that count as success, the usual one first.
    pub expected: Vec<Status>,
    /// A result that is known without drawing anything, and why.
    pub foregone: Option<(Status, String)>,
    pub allows_missing: bool,
    pub is_meant_blank: bool,
    pub is_slow: bool,
    /// Whether it names no reference, and so has the PNG of its own name.
    pub has_default_reference: bool,
}

impl Test {
    pub(crate) fn new(name: String, scene: Request) -> Self {
        Self {
            name,
            title: String::new(),
            scene,
            references: Vec::new(),
            expected: vec![Status::Pass],
            foregone: None,
            allows_missing: false,
            is_meant_blank: false,
            is_slow: false,
            has_default_reference: false,
        }
    }

    /// The PNG that blessing it writes: that of its only `match`.
    pub(crate) fn blessable(&self) -> Option<&PathBuf> {
        match Vec::from_iter(
            self.references
                .iter()
                .filter(|reference| reference.must_match),
        )[..]
        {
            [
                Reference {
                    target: Target::Png(path, true),
                    ..
                },
            ] if self.expected == [Status::Pass] => Some(path),
            _ => None,
        }
    }
}

/// A test's result, as wptreport has it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    /// Its name, after a slash.
    pub test: String,
    pub status: Status,
    /// What was expected, if that is not what happened.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected: Option<Status>,
    pub message: Option<String>,
    /// In milliseconds.
    #[serde(default)]
    pub duration: u64,
    #[serde(default)]
    pub subtests: Vec<()>,
}

impl Record {
    pub(crate) fn name(&self) -> &str {
        self.test.strip_prefix('/').unwrap_or(&self.test)
    }

    pub(crate) fn is_failure(&self) -> bool {
        self.expected.is_some()
    }
}

/// A result, with what a reviewer needs.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub record: Record,
    pub title: String,
    pub warnings: Vec<String>,
    /// With the perceptual score.
    pub difference: Option<(Difference, f64)>,
    /// The files that were left for it: the actual picture, the expected one and their difference.
    pub pictures: [Option<PathBuf>; 3],
    pub can_be_blessed: bool,
    pub was_blessed: bool,
    /// Whether it passed by matching one blank picture with another.
    pub is_blank: bool,
}
