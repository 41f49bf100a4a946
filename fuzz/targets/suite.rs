//! Finds tests in a folder of small files.

use std::sync::LazyLock;

pub fn find(files: &[(&str, &[u8])]) {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    for (name, bytes) in files {
        std::fs::write(FOLDER.path().join(name), bytes).unwrap();
    }
    cargo_reftest::fuzz_folder(FOLDER.path());
}
