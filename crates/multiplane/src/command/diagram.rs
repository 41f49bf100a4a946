//! `multiplane diagram`.

use std::path::PathBuf;

use super::options::{DiagramArguments, PageArguments, PictureArguments};
use super::{Failure, Outcome, output};
use crate::{Compression, Error, formats};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An HTML, XHTML or SVG file
    scene: PathBuf,
    /// The PNG to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    diagram: DiagramArguments,
    #[command(flatten)]
    page: PageArguments,
    #[command(flatten)]
    picture: PictureArguments,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    output::protect(&arguments.scene, &arguments.output)?;
    output::check_name(&arguments.output, formats::PNG)?;
    let mut page = arguments.page.open(&arguments.scene)?;

    let diagram = arguments.diagram.diagram();
    let picture = match diagram.draw(&mut page, &arguments.picture.still()) {
        Err(error @ Error::TooLong { .. }) => {
            return Err(Failure::with_hint(error, Some("see --width and --scale")));
        }
        drawn => drawn?,
    };

    arguments.page.report(&page)?;
    output::save_png(&picture, &arguments.output, Compression::Small)
}
