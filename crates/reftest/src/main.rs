//! The `cargo reftest` command.

fn main() -> std::process::ExitCode {
    cargo_reftest::command::main()
}
