//! Who else needs a PNG.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::Refusal;
use crate::config::Config;
use crate::find::{self, Inputs};
use crate::paths;
use crate::test::{Origin, Test};

/// Both maps are by a file's real path.
#[derive(Default)]
pub(super) struct Users {
    /// The tests that are compared with it.
    compared: HashMap<PathBuf, Vec<Test>>,
    /// A scene that shows it.
    shown: HashMap<PathBuf, PathBuf>,
}

impl Users {
    /// Looks at `tests` and at the rest of the project, since a run may be given a part of it.
    pub(super) fn find(config: &Config, tests: &[Test]) -> Self {
        let mut others = find::survey(config);
        // A page with neither a link nor a PNG is most likely no test, but a gallery or a site.
        others.retain(|test| {
            let is_absent =
                |png: &crate::test::Png| png.origin == Origin::Default && !png.path.exists();
            !test.pngs().any(is_absent)
        });

        let inputs = Inputs::default();
        let mut users = Self::default();
        for test in tests.iter().chain(&others) {
            users.add(test, &inputs);
        }
        users
    }

    fn add(&mut self, test: &Test, inputs: &Inputs) {
        for png in test.pngs() {
            let users = self.compared.entry(paths::real(&png.path)).or_default();
            users.push(test.clone());
        }

        for request in test.requests() {
            for file in inputs.of(request) {
                let by = self.shown.entry(paths::real(&file));
                by.or_insert_with(|| request.scene.clone());
            }
        }
    }

    /// The tests that are compared with a PNG. Refuses one that a scene shows.
    pub(super) fn compared_with(&self, png: &Path) -> Result<Vec<&Test>, Refusal> {
        let real = paths::real(png);
        if let Some(scene) = self.shown.get(&real) {
            return Err(Refusal::Shown {
                png: png.into(),
                by: scene.clone(),
            });
        }
        Ok(self.compared.get(&real).into_iter().flatten().collect())
    }

    /// Refuses a PNG that is anything but this test's reference.
    pub(super) fn check(&self, test: &Test, png: &Path) -> Result<(), Refusal> {
        let own_scene = test.scene.address().real();
        for user in self.compared_with(png)? {
            if user.scene.address().real() != own_scene {
                return Err(Refusal::Shared {
                    png: png.into(),
                    other: user.name.clone(),
                });
            }
        }
        Ok(())
    }
}
