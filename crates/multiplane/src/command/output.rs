//! What `-o` names: a file, or standard output.

use std::fs::File;
use std::io;
use std::path::Path;

use super::{Failure, Outcome, terminal};
use crate::files::has_extension;
use crate::{Compression, formats, write_file};

pub(super) fn is_standard_output(path: &Path) -> bool {
    path == Path::new("-")
}

/// Standard output without its line buffer, which would search each frame for a newline.
pub(super) fn raw_standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?;
    Ok(handle.into())
}

/// What `--small` chooses.
pub(super) fn compression(is_small: bool) -> Compression {
    if is_small {
        Compression::Small
    } else {
        Compression::Fast
    }
}

pub(super) fn is_svg(path: &Path) -> bool {
    has_extension(path, "svg")
}

pub(super) fn save(bytes: &[u8], path: &Path) -> Outcome {
    if is_standard_output(path) {
        return terminal::print(bytes);
    }
    Ok(write_file(path, bytes)?)
}

/// Refuses a name that promises a format other than the one whose extensions are `written`.
pub(super) fn check_name(path: &Path, written: &[&str]) -> Outcome {
    let Some(promised) = formats::broken_promise(path, written) else {
        return Ok(());
    };

    let path = path.display();
    let promised = promised.to_uppercase();
    let fitting = written[0];
    Err(Failure::Unusable(format!(
        "{path} is named for {promised}, which is not what would be written; end its name in .{fitting}"
    )))
}

/// Refuses an output that is the scene itself.
pub(super) fn protect(scene: &Path, output: &Path) -> Outcome {
    if let Ok(real_scene) = scene.canonicalize()
        && let Ok(real_output) = output.canonicalize()
        && real_scene == real_output
    {
        let output = output.display();
        let message = format!("{output} is the scene itself; choose another output");
        return Err(Failure::Unusable(message));
    }
    Ok(())
}
