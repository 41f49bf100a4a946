//! Input, output and files, where there is an operating system.

use std::io::{self, Write};

pub(crate) fn read_line() -> Option<String> {
    io::stdin().lines().next()?.ok()
}

pub(crate) fn read_file(path: &str) -> Option<Vec<u8>> {
    std::fs::read(path).ok()
}

pub(crate) fn write(bytes: &[u8]) {
    let mut output = io::stdout().lock();
    let written = output.write_all(bytes).and_then(|()| output.flush());
    written.expect("the script reads every answer");
}
