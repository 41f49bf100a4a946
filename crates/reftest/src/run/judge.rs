//! The verdict on a picture.

use std::path::Path;
use std::sync::Arc;

use super::failure::{Comparison, Failure};
use super::{Runner, gaps};
use crate::mask;
use crate::picture::{Picture, is_transparent};
use crate::render::Drawn;
use crate::test::{Reference, Relation, Target, Test};

impl Runner {
    /// Whether a scene's picture is fit to be compared, or to be blessed.
    pub(super) fn check_picture(&self, test: &Test, actual: &Drawn) -> Result<(), Failure> {
        self.check_whole(test, actual)?;

        if !actual.masks.is_empty() && mask::covers(&actual.picture) {
            return Err(Failure::AllMasked);
        }
        if test.is_strict {
            let gaps = self.gaps(test, actual)?;
            if !gaps.is_empty() {
                return Err(Failure::Gaps(gaps));
            }
            if is_blank_unmeant(test, &actual.picture) {
                return Err(Failure::Blank);
            }
        }
        Ok(())
    }

    fn check_whole(&self, test: &Test, drawn: &Drawn) -> Result<(), Failure> {
        if let Some(warning) = &drawn.missing
            && !test.allows_missing
        {
            return Err(Failure::MissingResource(warning.clone()));
        }

        // A reference renderer that runs the script shows whether it made a difference.
        if let Some(warning) = &drawn.script
            && !test.ignores_script
            && self.peer.is_none()
        {
            return Err(Failure::Script(warning.clone()));
        }
        Ok(())
    }

    /// At least one match must match, and every mismatch must differ.
    pub(super) fn judge(&self, test: &Test, actual: &Arc<Drawn>) -> Result<(), Failure> {
        self.judge_matches(test, actual)?;
        self.judge_mismatches(test, actual)
    }

    fn judge_matches(&self, test: &Test, actual: &Arc<Drawn>) -> Result<(), Failure> {
        let mut has_matched = false;
        let mut first_miss = None;

        // The rest are read even after a match, so that a broken one is noticed.
        for reference in test.references_that(Relation::Match) {
            let comparison = self.compare(test, actual, reference)?;
            if comparison.counts_as_equal() {
                has_matched = true;
            } else if first_miss.is_none() {
                first_miss = Some(comparison);
            }
        }

        match first_miss {
            Some(comparison) if !has_matched => Err(Failure::Differs(comparison)),
            _ => Ok(()),
        }
    }

    pub(super) fn judge_mismatches(&self, test: &Test, actual: &Arc<Drawn>) -> Result<(), Failure> {
        for reference in test.references_that(Relation::Mismatch) {
            let comparison = self.compare(test, actual, reference)?;
            if comparison.difference.is_none() {
                return Err(Failure::Incomparable(comparison));
            }
            if comparison.counts_as_equal() {
                return Err(Failure::LooksAlike(comparison));
            }
        }
        Ok(())
    }

    pub(super) fn compare(
        &self,
        test: &Test,
        actual: &Arc<Drawn>,
        reference: &Reference,
    ) -> Result<Box<Comparison>, Failure> {
        let mut expected = self.picture_of(test, reference)?;

        if reference.tolerance.has_wildcards && expected.picture.pixels().iter().all(is_transparent)
        {
            return Err(Failure::AllWildcards(reference.name()));
        }
        if reference
            .tolerance
            .admits_anything(actual.picture.pixels().len())
        {
            return Err(Failure::AllAdmitted);
        }
        if !actual.masks.is_empty() && !mask::is_painted_in(&expected.picture) {
            expected = Arc::new(mask::paint(&expected.picture, &actual.masks).into());
        }
        Ok(Box::new(Comparison::new(reference, actual, expected)))
    }

    fn picture_of(&self, test: &Test, reference: &Reference) -> Result<Arc<Drawn>, Failure> {
        let request = match &reference.target {
            Target::Png(png) => return open_png(&png.path),
            Target::Scene(request) => request,
        };

        let in_reference = |failure| Failure::InReference(Box::new(failure));
        let drawn = self.draw(request, test).map_err(in_reference)?;
        self.check_whole(test, &drawn).map_err(in_reference)?;

        // What is ignored in both scenes makes them alike. The framing was judged in the test.
        if test.is_strict {
            let gaps = gaps::in_content(test, &drawn);
            if !gaps.is_empty() {
                return Err(in_reference(Failure::Gaps(gaps)));
            }
        }
        Ok(drawn)
    }
}

fn open_png(path: &Path) -> Result<Arc<Drawn>, Failure> {
    if !path.exists() {
        return Err(Failure::NoReference(path.into()));
    }
    match Picture::open(path) {
        Ok(picture) => Ok(Arc::new(picture.into())),
        Err(error) => Err(Failure::UnreadableReference(error)),
    }
}

/// Whether a picture that must match another is blank, though nothing says that it should be.
pub(super) fn is_blank_unmeant(test: &Test, picture: &Picture) -> bool {
    let mut has_match = false;
    for reference in test.references_that(Relation::Match) {
        if reference.path() == Path::new("about:blank") {
            return false;
        }
        has_match = true;
    }
    has_match && !test.is_meant_blank && picture.is_blank()
}
