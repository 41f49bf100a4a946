//! Finds the gaps of a picture that its test's author has not chosen.

use std::sync::Arc;

use super::Runner;
use super::failure::Failure;
use crate::gap::Gap;
use crate::outcome::Warning;
use crate::render::{Drawn, Ignored};
use crate::test::Test;
use crate::view::StateKind;

impl Runner {
    /// It may cost a layout, so it is asked only of a strict test or of a picture that may be blessed.
    pub(super) fn gaps(&self, test: &Test, actual: &Drawn) -> Result<Vec<Gap>, Failure> {
        let scene = &test.scene;
        let mut states = scene.view.states.iter();
        let is_scrolled = states.any(|state| state.kind == StateKind::Scroll);

        let mut suspected = Vec::new();
        if !test.is_time_chosen {
            suspected.push(Gap::StartOfMotion);
        }
        if !is_scrolled && scene.fragment.is_none() {
            suspected.push(Gap::InsideScroller);
            if !scene.view.fits_content() {
                suspected.push(Gap::BelowTheFold);
            }
        }

        let mut gaps = self
            .renderer
            .confirm_gaps(scene, suspected, self.timeout_of(test))
            .map_err(|error| Failure::NotDrawn(Arc::new(error)))?;
        gaps.extend(in_content(test, actual));
        Ok(gaps)
    }
}

/// The gaps that no instant and no frame would close.
pub(super) fn in_content(test: &Test, drawn: &Drawn) -> Vec<Gap> {
    let mut gaps = Vec::new();
    if !drawn
        .ignored
        .iter()
        .all(|ignored| is_allowed(test, ignored))
    {
        gaps.push(Gap::Ignored);
    }
    if drawn.lacks_glyphs {
        gaps.push(Gap::MissingGlyph);
    }
    gaps
}

/// Whether a warning about something ignored is one that the test's author has read and accepted.
pub(super) fn is_accepted(test: &Test, drawn: &Drawn, warning: &Warning) -> bool {
    let mut all_ignored = drawn.ignored.iter();
    all_ignored.any(|ignored| ignored.warning == *warning && is_allowed(test, ignored))
}

fn is_allowed(test: &Test, ignored: &Ignored) -> bool {
    let mut names = ignored.names.iter();
    names.any(|name| test.allowed_ignored.contains(name))
}
