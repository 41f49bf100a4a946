//! Carries the PNGs that an older version blessed over to this one.

use std::sync::Arc;

use super::failure::{Comparison, Failure};
use super::{Runner, Trial};
use crate::bless::{Blesser, Refusal};
use crate::compare::Difference;
use crate::drift::{self, Excess, Version};
use crate::error::Error;
use crate::outcome::{Blessing, Status, Upgrade};
use crate::picture::Picture;
use crate::render::Drawn;
use crate::test::{Png, Reference, Relation, Test};

/// What a failure's message adds about the version of its PNG.
#[derive(Debug, thiserror::Error)]
pub(super) enum Remark {
    #[error("that is drift between versions, which `cargo reftest --upgrade` accepts")]
    Drift,
    #[error("that is more than drift between versions, first at {0}")]
    Excess(Excess),
    #[error("that is drift between versions, but it cannot be upgraded: {0}")]
    Refused(Refusal),
}

impl Runner {
    /// Finds out whether a test has failed by drift alone, and upgrades it if that was asked for.
    pub(super) fn weigh_drift(&self, trial: &mut Trial<'_>) -> Result<(), Error> {
        let test = trial.test;
        let Some(actual) = trial.actual.clone() else {
            return Ok(());
        };

        // A new PNG mends a failed match, and nothing else.
        if !matches!(trial.failure, Some(Failure::Differs(_)))
            || test.expected != [Status::Pass]
            || self.judge_mismatches(test, &actual).is_err()
        {
            return Ok(());
        }

        for reference in test.references_that(Relation::Match) {
            let Some(png) = reference.png() else {
                continue;
            };
            let Ok(comparison) = self.compare(test, &actual, reference) else {
                continue;
            };
            if !is_candidate(&comparison) {
                continue;
            }

            match self.find_excess(test, &comparison) {
                Some(excess) => trial.remark = Some(Remark::Excess(excess)),
                None => return self.accept_drift(trial, reference, png, &actual),
            }
        }
        Ok(())
    }

    fn find_excess(&self, test: &Test, comparison: &Comparison) -> Option<Excess> {
        let new = &comparison.actual.picture;
        let tolerance = &comparison.reference.tolerance;
        let old = tolerance.fill_wildcards(new, &comparison.expected.picture);

        let excess = drift::find_excess(&old, new, None)?;

        // If the scene cannot be looked at more closely, the verdict on the pictures stands.
        let new = new.clone();
        self.renderer
            .with_magnifier(&test.scene, self.timeout_of(test), move |magnifier| {
                drift::find_excess(&old, &new, Some(magnifier))
            })
            .unwrap_or(Some(excess))
    }

    fn accept_drift(
        &self,
        trial: &mut Trial<'_>,
        reference: &Reference,
        png: &Png,
        actual: &Arc<Drawn>,
    ) -> Result<(), Error> {
        let Some(upgrader) = &self.upgrader else {
            trial.upgrade = Upgrade::Possible;
            trial.remark = Some(Remark::Drift);
            return Ok(());
        };

        if let Err(refusal) = self.check_users(upgrader, trial.test, png, &actual.picture) {
            trial.remark = Some(Remark::Refused(refusal));
            return Ok(());
        }
        upgrader.replace(reference, png, &actual.picture)?;

        trial.upgrade = Upgrade::Done;
        trial.blessing = Blessing::Impossible;
        trial.failure = None;
        trial.refusal = None;
        trial.remark = None;
        Ok(())
    }

    /// A PNG that several tests share may be replaced only if they all still draw one picture.
    fn check_users(
        &self,
        upgrader: &Blesser,
        test: &Test,
        png: &Png,
        picture: &Picture,
    ) -> Result<(), Refusal> {
        for other in upgrader.other_users(test, png)? {
            match self.renderer.draw(&other.scene, self.timeout_of(other)) {
                Ok(drawn) if drawn.picture == *picture => {}
                _ => {
                    return Err(Refusal::Shared {
                        png: png.path.clone(),
                        other: other.name.clone(),
                    });
                }
            }
        }
        Ok(())
    }
}

/// Whether the reference is of an older version, and the test would pass with today's picture.
fn is_candidate(comparison: &Comparison) -> bool {
    let old = &comparison.expected.picture;
    let new = &comparison.actual.picture;

    let Some(old_version) = Version::of(old) else {
        return false;
    };
    let Some(new_version) = Version::of(new) else {
        return false;
    };

    // A fuzzy range may demand a difference.
    let tolerance = &comparison.reference.tolerance;
    let admits_same = tolerance.admits(&Difference::default(), new, new);

    old_version < new_version && old.size() == new.size() && admits_same
}
