//! `multiplane render`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::options::{AnnotationArguments, PageArguments, PictureArguments};
use super::{Failure, Outcome, output};
use crate::files::create_folder;
use crate::formats;
use crate::scene_name::SceneName;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// HTML, XHTML or SVG files; `#ID` after one chooses its :target
    #[arg(required = true, value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    /// The PNG or SVG file to write, or `-` for a PNG on standard output; for several scenes, a folder
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Takes longer, for a smaller file
    #[arg(long)]
    small: bool,
    #[command(flatten)]
    page: PageArguments,
    #[command(flatten)]
    picture: PictureArguments,
    #[command(flatten)]
    annotations: AnnotationArguments,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let Arguments { scenes, output, .. } = arguments;
    let still = arguments.picture.still(&arguments.annotations);

    let is_folder = scenes.len() > 1 || output.is_dir();
    let targets = if is_folder {
        targets_in_folder(scenes, output)?
    } else {
        vec![output.clone()]
    };

    for (scene, target) in scenes.iter().zip(&targets) {
        let scene = SceneName::new(scene);
        output::protect(&scene.path, target)?;
        output::check_name(target, formats::STILL)?;
        let mut page = arguments.page.open(&scene)?;
        let file = if output::is_svg(target) {
            still.draw_svg(&mut page)?.into_bytes()
        } else {
            let picture = still.draw(&mut page)?.picture;
            picture.to_png(output::compression(arguments.small))
        };
        arguments.page.report(&page)?;

        if is_folder {
            create_folder(output)?;
        }
        output::save(&file, target)?;

        // Taking a large page apart takes longer than ending the process does.
        if scenes.len() == 1 {
            std::mem::forget(page);
        }
    }
    Ok(())
}

/// A file for each scene, named after it.
fn targets_in_folder(scenes: &[PathBuf], folder: &Path) -> Outcome<Vec<PathBuf>> {
    let is_meant_as_file =
        output::is_standard_output(folder) || formats::broken_promise(folder, &[]).is_some();
    if is_meant_as_file && !folder.is_dir() {
        let folder = folder.display();
        let message = format!("several scenes need a folder for -o, and not {folder}");
        return Err(Failure::Unusable(message));
    }

    let mut targets = Vec::new();
    let mut taken = BTreeSet::new();
    for scene in scenes {
        let path = SceneName::new(scene).path;
        let target = folder.join(path.with_extension("png").file_name().unwrap_or_default());
        if !taken.insert(target.clone()) {
            let target = target.display();
            let message =
                format!("two scenes would both be written to {target}; render them apart");
            return Err(Failure::Unusable(message));
        }
        targets.push(target);
    }
    Ok(targets)
}
