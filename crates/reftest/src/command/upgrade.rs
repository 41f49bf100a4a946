//! The PNGs about which an upgrade can know nothing.

use std::collections::BTreeSet;

use crate::drift::Version;
use crate::paths;
use crate::picture::Picture;
use crate::report::terminal::say;
use crate::test::{Png, Reference, Relation, Test};

pub(super) fn list_unversioned(tests: &[&Test]) {
    let mut pngs = BTreeSet::new();
    for test in tests {
        let matches = test.references_that(Relation::Match);
        for Png { path, .. } in matches.filter_map(Reference::png) {
            pngs.insert(path);
        }
    }

    for path in pngs {
        // One that cannot be read has failed its test already.
        if let Ok(picture) = Picture::open(path)
            && Version::of(&picture).is_none()
        {
            let name = paths::shown(path);
            say(&format!(
                "left {name}: it has no version of multiplane in it"
            ));
        }
    }
}
