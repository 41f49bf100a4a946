//! `multiplane diagram`: a scene seen from outside.

mod labels;
mod space;
mod stage;

use std::path::PathBuf;

use multiplane_raster::Color;

use crate::command::options::PageArguments;
use crate::command::still::StillArguments;
use crate::command::{Failure, Outcome, render, report};
use crate::region::Region;
use crate::{Compression, Page, Picture};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// An HTML, XHTML or SVG file
    scene: PathBuf,
    /// The PNG to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    view: ViewArguments,
    #[command(flatten)]
    page: PageArguments,
    #[command(flatten)]
    still: StillArguments,
}

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Diagram")]
pub(crate) struct ViewArguments {
    /// Where the diagram is seen from: degrees to the right of the scene's eye, and above it
    #[arg(long, default_value = "55,20", value_name = "YAW,PITCH", value_parser = angles, allow_hyphen_values = true)]
    view: [f64; 2],
    /// Pulls planes apart along z by this many CSS pixels each, in paint order
    #[arg(long, default_value = "0", value_name = "PIXELS")]
    explode: u16,
    /// The width of the diagram, in CSS pixels
    #[arg(long, default_value = "800", value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(200..=4096))]
    width: u32,
    /// Leaves out the names of elements
    #[arg(long)]
    no_labels: bool,
}

fn angles(text: &str) -> Result<[f64; 2], &'static str> {
    let angle = |text: &str| {
        text.trim()
            .parse()
            .ok()
            .filter(|angle: &f64| angle.is_finite())
    };
    text.split_once(',')
        .and_then(|(yaw, pitch)| Some([angle(yaw)?, angle(pitch)?]))
        .ok_or("expected two angles in degrees, such as 55,20")
}

/// Mid-tones, which show on light pages and on dark ones.
const LINE: Color = Color::rgb8(125, 133, 144);
const SIGHT: Color = Color::rgb8(226, 125, 14);
const BEHIND: Color = Color::rgb8(229, 57, 53);

pub(crate) fn draw(
    page: &mut Page,
    view: &ViewArguments,
    still: &StillArguments,
) -> Outcome<Picture> {
    let scale = page.options().scale;
    let mut pictures = Vec::new();
    for &time in &still.time {
        let space = space::Space::new(page, time, view.explode.into())?;
        let (scene, size) = stage::Stage::new(&space, view).build()?;
        if size.iter().any(|&side| f64::from(side) * scale > 16_384.0) {
            return Err(Failure::Unusable(
                "the diagram is past the limit of 16384 pixels a side; lower --width or --scale"
                    .into(),
            ));
        }
        pictures.push(still.renderer().render_scene(&scene, size, scale)?.clone());
    }
    let ink = pictures
        .iter()
        .filter_map(Region::of_ink)
        .reduce(Region::union);
    let margin = if still.crop.is_some() {
        0
    } else {
        (12.0 * scale) as u32
    };
    still.finish(
        pictures,
        ink.map(|ink| still.padded(ink.grown(margin), scale))
            .transpose()?,
        scale,
    )
}

pub(crate) fn run(arguments: &Arguments) -> Outcome {
    render::protect(&arguments.scene, &arguments.output)?;
    let mut page = arguments.page.open(&arguments.scene)?;
    let picture = draw(&mut page, &arguments.view, &arguments.still)?;
    report(&page, arguments.page.strict)?;
    render::save(&picture, &arguments.output, Compression::Small)
}
