//! Renders scenes and compares them with their references.
//!
//! This is the library behind `cargo reftest`. [`Harness`] makes each scene a test of another
//! project's `cargo test` or `cargo nextest run`.

// A run goes one way. `config` and `arguments` say what it is about, `find` turns files into
// `test`s, `run` has `render` draw each and `compare` judge it, and the `outcome` goes to `bless`,
// or to `out_folder` and `report`. `command` and `harness` are the two ways in.

mod address;
mod arguments;
mod bless;
#[doc(hidden)]
pub mod command;
mod compare;
mod condition;
mod config;
mod digest;
mod drift;
mod error;
mod escape;
mod expectations;
mod files;
mod find;
mod gap;
mod glob;
mod harness;
mod interrupt;
mod mask;
mod out_folder;
mod outcome;
mod paths;
mod picture;
mod render;
mod report;
mod request;
mod review;
mod run;
mod settings;
mod test;
mod view;

pub use harness::Harness;
pub use picture::Picture;
pub use request::Request;

/// Finds the tests in a folder, and draws none.
#[cfg(fuzzing)]
pub fn fuzz_folder(folder: &std::path::Path) {
    let mut config = config::Config::default();
    config.paths = vec![folder.into()];
    config.root = Some(folder.into());
    _ = find::find(&config);
}
