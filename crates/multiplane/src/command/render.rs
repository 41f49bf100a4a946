//! `multiplane render`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::options::PageArguments;
use super::still::StillArguments;
use super::{Failure, Outcome, print, report};
use crate::{Compression, Error, Picture, write_file};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// HTML, XHTML or SVG files
    #[arg(required = true, value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    /// The PNG to write, or `-` for standard output; for several scenes, a folder
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Takes longer, for a smaller file
    #[arg(long)]
    small: bool,
    #[command(flatten)]
    page: PageArguments,
    #[command(flatten)]
    still: StillArguments,
}

/// Writes a PNG to a file, or to standard output if the path is `-`.
pub(crate) fn save(picture: &Picture, path: &Path, compression: Compression) -> Outcome {
    let bytes = picture.to_png(compression);
    if path == Path::new("-") {
        print(&bytes)
    } else {
        Ok(write_file(path, &bytes)?)
    }
}

/// Refuses an output that is the scene itself.
pub(crate) fn protect(scene: &Path, output: &Path) -> Outcome {
    let is_same = scene
        .canonicalize()
        .is_ok_and(|scene| output.canonicalize().is_ok_and(|output| scene == output));
    if is_same {
        Err(Failure::Unusable(format!(
            "{} is the scene itself; choose another output",
            output.display()
        )))
    } else {
        Ok(())
    }
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let Arguments { scenes, output, .. } = arguments;
    let is_folder = scenes.len() > 1 || output.is_dir();
    let in_folder =
        |scene: &PathBuf| output.join(scene.with_extension("png").file_name().unwrap_or_default());
    let targets: Vec<_> = if is_folder {
        scenes.iter().map(in_folder).collect()
    } else {
        vec![output.clone()]
    };
    if is_folder
        && !output.is_dir()
        && (output == Path::new("-")
            || output
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("png")))
    {
        return Err(Failure::Unusable(format!(
            "several scenes need a folder for -o, and not {}",
            output.display()
        )));
    }
    let mut seen = BTreeSet::new();
    if let Some(twice) = targets.iter().find(|&target| !seen.insert(target)) {
        return Err(Failure::Unusable(format!(
            "two scenes would both be written to {}; render them apart",
            twice.display()
        )));
    }
    for (scene, target) in scenes.iter().zip(&targets) {
        protect(scene, target)?;
        let mut page = arguments.page.open(scene)?;
        let picture = arguments.still.draw(&mut page)?;
        report(&page, arguments.page.strict)?;
        if is_folder {
            std::fs::create_dir_all(output).map_err(|cause| Error::writing(output, cause))?;
        }
        save(
            &picture,
            target,
            if arguments.small {
                Compression::Small
            } else {
                Compression::Fast
            },
        )?;
        // Taking a large page apart takes longer than ending the process does.
        if scenes.len() == 1 {
            std::mem::forget(page);
        }
    }
    Ok(())
}
