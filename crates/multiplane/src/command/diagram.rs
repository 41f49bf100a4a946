//! `multiplane diagram`.

use std::path::PathBuf;

use super::options::{AnnotationArguments, DiagramArguments, PageArguments, PictureArguments};
use super::{Failure, Outcome, output};
use crate::scene_name::SceneName;
use crate::{Compression, Error, formats};

#[derive(clap::Args)]
// A diagram shows the whole scene anyway.
#[command(mut_args = hide_areas)]
pub(super) struct Arguments {
    /// An HTML, XHTML or SVG file
    scene: PathBuf,
    /// The PNG or SVG file to write, or `-` for a PNG on standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    diagram: DiagramArguments,
    #[command(flatten)]
    page: PageArguments,
    #[command(flatten)]
    picture: PictureArguments,
    #[command(flatten)]
    annotations: AnnotationArguments,
}

fn hide_areas(flag: clap::Arg) -> clap::Arg {
    let is_area = flag.get_id() == "element" || flag.get_id() == "full_page";
    flag.hide(is_area)
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let scene = SceneName::new(&arguments.scene);
    output::protect(&scene.path, &arguments.output)?;
    output::check_name(&arguments.output, formats::STILL)?;
    let mut page = arguments.page.open(&scene)?;

    let diagram = arguments.diagram.diagram();
    let still = arguments.picture.still(&arguments.annotations);
    let drawn = if output::is_svg(&arguments.output) {
        diagram.draw_svg(&mut page, &still).map(String::into_bytes)
    } else {
        let picture = diagram.draw(&mut page, &still);
        picture.map(|picture| picture.to_png(Compression::Small))
    };
    let file = match drawn {
        Err(error @ Error::TooLong { .. }) => {
            return Err(Failure::with_hint(error, Some("see --width and --scale")));
        }
        drawn => drawn?,
    };

    arguments.page.report(&page)?;
    output::save(&file, &arguments.output)
}
