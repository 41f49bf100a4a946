//! The `multiplane` command.

/// With the system's allocator, a fifth of a first frame goes to growing the heap a page at a time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    multiplane::command::main()
}
