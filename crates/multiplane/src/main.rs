//! The `multiplane` command.

fn main() -> std::process::ExitCode {
    multiplane::command::main()
}
