//! Renders scenes and compares them with their references.
//!
//! This is the library behind `cargo reftest`. [`Harness`] makes each scene a test of another
//! project's `cargo test` or `cargo nextest run`.

mod arguments;
mod bless;
#[doc(hidden)]
pub mod command;
mod compare;
mod condition;
mod config;
mod escape;
mod expectations;
mod files;
mod find;
mod harness;
mod picture;
mod render;
mod report;
mod run;
mod settings;
mod test;

pub use harness::Harness;
pub use picture::Picture;
pub use render::Request;

/// Finds the tests in a folder, and draws none.
#[cfg(fuzzing)]
pub fn fuzz_folder(folder: &std::path::Path) {
    let mut config = config::Config::default();
    (config.paths, config.root) = (vec![folder.into()], Some(folder.into()));
    _ = find::find(&config);
}
