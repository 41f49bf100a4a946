//! The project's own reftests, each as a test.

fn main() -> std::process::ExitCode {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../reftests");
    cargo_reftest::Harness::new(folder).root(folder).run()
}
