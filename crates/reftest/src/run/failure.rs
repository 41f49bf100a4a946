//! Why a test did not pass.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::compare::Difference;
use crate::error::Error;
use crate::gap::Gap;
use crate::outcome::{Status, Warning};
use crate::paths::shown;
use crate::picture::{Picture, Size};
use crate::render::{DrawError, Drawn};
use crate::test::{Reference, Skip};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Skipped(Skip),
    #[error("{0}, and a strict test is never skipped for that")]
    SkippedThoughStrict(Skip),
    #[error(transparent)]
    Broken(Arc<Error>),
    #[error(transparent)]
    NotDrawn(Arc<DrawError>),
    #[error("in its reference: {0}")]
    InReference(Box<Failure>),
    #[error("{}: {}", .0.place.as_deref().unwrap_or_default(), .0.message)]
    MissingResource(Warning),
    #[error(
        "{}: it has script, which multiplane does not run; remove it, or give the scene the setting `script=ignore`",
        .0.place.as_deref().unwrap_or_default()
    )]
    Script(Warning),
    #[error("it is flaky: the same scene gave different pictures")]
    Flaky,
    #[error("it is strict, and {}", sentences(.0))]
    Gaps(Vec<Gap>),
    #[error(
        "it is strict, and its picture is blank; if that is meant, give it the setting `blank`"
    )]
    Blank,
    #[error("its masks cover the whole picture, so nothing is compared")]
    AllMasked,
    #[error("{0} is all transparent, so with `wildcards` nothing is compared")]
    AllWildcards(String),
    #[error("its threshold admits any picture of this size, so nothing is compared; lower it")]
    AllAdmitted,

    #[error("its reference {} is missing", shown(.0))]
    NoReference(PathBuf),
    #[error(transparent)]
    UnreadableReference(Error),
    #[error("{0}")]
    Differs(Box<Comparison>),
    #[error("it looks like {}, and must not", .0.reference.name())]
    LooksAlike(Box<Comparison>),
    /// Pictures of two sizes always differ, so a mismatch between them proves nothing.
    #[error("{0}")]
    Incomparable(Box<Comparison>),
}

fn sentences(gaps: &[Gap]) -> String {
    let sentences: Vec<String> = gaps.iter().map(Gap::to_string).collect();
    sentences.join("; and ")
}

impl Failure {
    pub(crate) fn status(&self) -> Status {
        match self {
            Self::Skipped(_) => Status::Skip,
            Self::NotDrawn(error) => error.status(),
            Self::InReference(failure) => failure.status(),
            Self::Differs(_) | Self::LooksAlike(_) => Status::Fail,
            _ => Status::Error,
        }
    }

    pub(crate) fn comparison(&self) -> Option<&Comparison> {
        match self {
            Self::Differs(comparison)
            | Self::LooksAlike(comparison)
            | Self::Incomparable(comparison) => Some(comparison),
            _ => None,
        }
    }

    /// Whether a new picture of the reference would mend it.
    pub(crate) fn is_of_a_match(&self) -> bool {
        matches!(
            self,
            Self::NoReference(_) | Self::UnreadableReference(_) | Self::Differs(_)
        )
    }
}

/// A scene's picture beside that of one of its references.
///
/// If the reference is a PNG, `reference.png()` has its path and `expected.picture.software` the
/// name of what made it.
#[derive(Debug)]
pub(crate) struct Comparison {
    pub reference: Reference,
    pub actual: Arc<Drawn>,
    pub expected: Arc<Drawn>,
    /// There is none between pictures of two sizes.
    pub difference: Option<Difference>,
}

impl Comparison {
    pub(crate) fn new(reference: &Reference, actual: &Arc<Drawn>, expected: Arc<Drawn>) -> Self {
        let mut difference = None;
        if actual.picture.size() == expected.picture.size() {
            let tolerance = &reference.tolerance;
            difference = Some(tolerance.measure(&actual.picture, &expected.picture));
        }
        Self {
            reference: reference.clone(),
            actual: actual.clone(),
            expected,
            difference,
        }
    }

    pub(crate) fn counts_as_equal(&self) -> bool {
        let Some(difference) = &self.difference else {
            return false;
        };
        let tolerance = &self.reference.tolerance;
        tolerance.admits(difference, &self.actual.picture, &self.expected.picture)
    }

    /// Where the two differ. There is none for a tall picture and a wide one, as it would be vast.
    pub(crate) fn highlight(&self) -> Option<Picture> {
        /// How many times the area of the two the picture that holds both may have.
        const MOST_GROWTH: u64 = 16;

        let area = |size: Size| u64::from(size.width) * u64::from(size.height);
        let actual = &self.actual.picture;
        let expected = &self.expected.picture;
        let union = Size {
            width: actual.size().width.max(expected.size().width),
            height: actual.size().height.max(expected.size().height),
        };
        if area(union) > MOST_GROWTH * (area(actual.size()) + area(expected.size())) {
            return None;
        }
        Some(self.reference.tolerance.highlight(actual, expected))
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.reference.name();
        let actual = &self.actual.picture;
        let expected = &self.expected.picture;
        let Some(difference) = self.difference else {
            let size = actual.size();
            return write!(formatter, "it is {size}, and {name} is {}", expected.size());
        };

        match difference.pixels {
            1 => write!(formatter, "1 pixel differs from {name}")?,
            count => write!(formatter, "{count} pixels differ from {name}")?,
        }
        if let Some(then) = &expected.software
            && let Some(now) = &actual.software
            && then != now
        {
            write!(formatter, " (it was made by {then}, and this is {now})")?;
        }
        write!(formatter, ", by up to {}", difference.largest)?;

        if let Some(fuzzy) = &self.reference.tolerance.fuzzy {
            write!(formatter, "; the fuzzy ranges are {fuzzy}")?;
        }
        if let Some(threshold) = self.reference.tolerance.threshold {
            write!(
                formatter,
                "; the threshold allows {} further off than {}, and there are {}",
                threshold.pixels, threshold.levels, difference.past_threshold
            )?;
        }
        Ok(())
    }
}
