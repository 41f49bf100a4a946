//! A digest of all that decides a test's result, which tells when a picture of it is stale.
//!
//! It holds no path and no carriage return, so that a checkout on another machine gives the same.

use std::path::{Path, PathBuf};

use crate::digest::Digest;
use crate::files;
use crate::find::{Inputs, Memo};
use crate::test::Test;

/// It reads each file once, so it must not outlive a run.
#[derive(Default)]
pub(crate) struct Fingerprints {
    inputs: Inputs,
    contents: Memo<Digest>,
}

impl Fingerprints {
    pub(crate) fn of(&self, test: &Test) -> String {
        let scene = &test.scene;
        let mut states = scene.states.clone();
        // These two are paths, and count by their files.
        states.retain(|(name, _)| name != "style" && name != "font-dir");

        let settings = format!(
            "{}x{} {} {} {} {states:?} {:?}",
            scene.width, scene.height, scene.scale, scene.time, scene.is_at_end, scene.view.masks
        );
        let mut digest = Digest::default();
        digest.add(settings.as_bytes());

        let mut files = self.inputs.of(scene);
        files.extend(test.pngs().map(|png| png.path.clone()));
        self.add_files(&mut digest, &files, &scene.root);

        format!("{:016x}", digest.0)
    }

    /// The same with the files of the references that are scenes, which tells two checkouts apart.
    pub(crate) fn with_references(&self, test: &Test) -> Digest {
        let mut digest = Digest::default();
        digest.add(self.of(test).as_bytes());

        for request in test.requests().into_iter().skip(1) {
            self.add_files(&mut digest, &self.inputs.of(request), &request.root);
        }
        digest
    }

    fn add_files(&self, digest: &mut Digest, files: &[PathBuf], root: &Path) {
        for file in files {
            let content = self.contents.get(file, root, || content(file));
            digest.add(&content.0.to_le_bytes());
        }
    }
}

/// That of a missing file is that of an empty one.
fn content(file: &Path) -> Digest {
    let mut digest = Digest::default();
    if file.is_file() {
        let bytes = files::read(file).unwrap_or_default();
        for piece in bytes.split(|&byte| byte == b'\r') {
            digest.add(piece);
        }
    }
    digest
}
