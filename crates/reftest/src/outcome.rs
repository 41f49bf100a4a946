//! What came of running a test.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::report::regions::Region;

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
    /// Reads any status of wptrunner's metadata. One that never happens here is its nearest kin.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        match name {
            "PASS" | "OK" => Some(Self::Pass),
            "FAIL" => Some(Self::Fail),
            "ERROR" | "INTERNAL-ERROR" => Some(Self::Error),
            "TIMEOUT" | "EXTERNAL-TIMEOUT" => Some(Self::Timeout),
            "CRASH" | "ASSERT" => Some(Self::Crash),
            "SKIP" | "NOTRUN" | "PRECONDITION_FAILED" => Some(Self::Skip),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Pass => "PASS",
            Self::Fail => "FAIL",
            Self::Error => "ERROR",
            Self::Timeout => "TIMEOUT",
            Self::Crash => "CRASH",
            Self::Skip => "SKIP",
        }
    }
}

/// A test's result, as wptreport has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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

/// A result, with what a reviewer needs. That of a failure is stored beside its pictures.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub record: Record,
    pub title: String,
    pub warnings: Vec<Warning>,
    /// The ways in which a picture that can be blessed guards less than it seems to.
    pub gaps: Vec<String>,
    pub figures: Option<Figures>,
    /// Where the pictures differ.
    pub regions: Vec<Region>,
    /// They are found again by the test's name, since the folder may have moved.
    #[serde(skip)]
    pub pictures: Pictures,
    pub blessing: Blessing,
    #[serde(default)]
    pub upgrade: Upgrade,
    /// Whether it passed by matching one blank picture with another.
    pub is_blank: bool,
    /// Whether a later run has left it out.
    pub is_earlier: bool,
    /// The arguments of its run.
    pub words: Vec<String>,
    /// The scene's path, as its run showed it.
    pub scene: String,
    /// A digest of all that went into a failure that can be blessed, to tell when it is stale.
    pub fingerprint: Option<String>,
}

impl Outcome {
    /// An outcome of which nothing but the record is known.
    pub(crate) fn new(record: Record) -> Self {
        Self {
            record,
            title: String::new(),
            warnings: Vec::new(),
            gaps: Vec::new(),
            figures: None,
            regions: Vec::new(),
            pictures: Pictures::default(),
            blessing: Blessing::Impossible,
            upgrade: Upgrade::Impossible,
            is_blank: false,
            is_earlier: false,
            words: Vec::new(),
            scene: String::new(),
            fingerprint: None,
        }
    }
}

/// Something that a renderer said about a scene.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Warning {
    /// Only multiplane tells the place apart from the message.
    pub place: Option<String>,
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(place) => write!(formatter, "{place}: warning: {}", self.message),
            None => formatter.write_str(&self.message),
        }
    }
}

/// How far a picture is from a reference of the same size.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Figures {
    /// The largest difference in any channel.
    pub largest: u8,
    pub pixels: u64,
    /// The perceptual score, from 0 to 1.
    pub similarity: f64,
}

/// The files that a failure leaves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pictures {
    pub actual: Option<PathBuf>,
    pub expected: Option<PathBuf>,
    pub difference: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Blessing {
    /// It passed, or a new PNG would not mend it.
    Impossible,
    Possible,
    Done,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Upgrade {
    /// It passed, or failed by something other than the drift between versions.
    #[default]
    Impossible,
    Possible,
    Done,
}
