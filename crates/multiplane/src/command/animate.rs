//! `multiplane animate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish};

use super::options::{PageArguments, PictureArguments};
use super::terminal::STANDARD_OUTPUT;
use super::{Failure, Outcome, output};
use crate::files::{Draft, create_folder, has_extension};
use crate::scene_name::SceneName;
use crate::value::parse_seconds;
use crate::{Animation, AnimationFormat, Compression, Error, Film, Page, formats, write_file};

/// The fewest digits in the name of a numbered frame.
const MIN_DIGITS: usize = 4;

#[derive(clap::ValueEnum, Clone, Copy)]
enum Format {
    /// One animated PNG
    Apng,
    /// One GIF, of at most 50 frames a second
    Gif,
    /// A PNG for each frame: OUT is a folder, or a name to which the number is added
    Png,
    /// Unpadded straight-alpha RGBA8, as ffmpeg's rawvideo reads it
    Rgba,
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An HTML, XHTML or SVG file
    scene: PathBuf,
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// How long the animation is, starting from --time
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    duration: f64,
    /// Frames each second
    #[arg(long, value_name = "N", default_value_t = Animation::DEFAULT_FPS)]
    fps: f64,
    /// What to write [default: from OUT's extension, or else apng]
    #[arg(long)]
    format: Option<Format>,
    /// Takes longer, for a smaller file
    #[arg(long)]
    small: bool,
    #[command(flatten)]
    page: PageArguments,
    #[command(flatten)]
    picture: PictureArguments,
}

impl Arguments {
    fn animation(&self) -> Outcome<Animation> {
        let [start] = self.picture.time[..] else {
            return Err(Failure::Unusable(
                "an animation starts at one --time".into(),
            ));
        };
        Ok(Animation {
            start,
            duration: self.duration,
            fps: self.fps,
            framing: self.picture.framing(),
        })
    }

    fn check_name(&self) -> Outcome {
        if self.output.is_dir() {
            return Ok(());
        }
        let extensions = match self.format() {
            AnimationFormat::Apng | AnimationFormat::Png => formats::PNG,
            AnimationFormat::Gif => &["gif"],
            AnimationFormat::Rgba => &["rgba"],
        };
        output::check_name(&self.output, extensions)
    }

    fn format(&self) -> AnimationFormat {
        let is_named = |extension| has_extension(&self.output, extension);
        match self.format {
            Some(Format::Apng) => AnimationFormat::Apng,
            Some(Format::Gif) => AnimationFormat::Gif,
            Some(Format::Png) => AnimationFormat::Png,
            Some(Format::Rgba) => AnimationFormat::Rgba,
            None if is_named("gif") => AnimationFormat::Gif,
            None if is_named("rgba") || is_named("raw") => AnimationFormat::Rgba,
            None if self.output.is_dir() => AnimationFormat::Png,
            None => AnimationFormat::Apng,
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let animation = arguments.animation()?;
    let scene = SceneName::new(&arguments.scene);
    output::protect(&scene.path, &arguments.output)?;
    arguments.check_name()?;
    let mut page = arguments.page.open(&scene)?;

    // A stream or a folder cannot be taken back, so what is known to fail must fail before it starts.
    if arguments.page.strict {
        page.scene_at(animation.start.seconds(&page)?)?;
        arguments.page.report(&page)?;
    }

    let draft = write_frames(&animation, &mut page, arguments)?;
    arguments.page.report(&page)?;
    if let Some(draft) = draft {
        draft.commit()?;
    }
    Ok(())
}

/// If the frames go into one file, gives the draft of that.
fn write_frames(
    animation: &Animation,
    page: &mut Page,
    arguments: &Arguments,
) -> Result<Option<Draft>, Error> {
    let output = &arguments.output;
    let format = arguments.format();
    let compression = output::compression(arguments.small);

    let mut film = animation.film(page)?;
    let bar = ProgressBar::new(film.frames().into()).with_finish(ProgressFinish::AndClear);
    film.on_progress(move |done| bar.set_position(done.into()));

    let mut stream = |out: &mut dyn Write, name: &Path| match film.write(format, compression, out) {
        Err(Error::Stream(cause)) => Err(Error::writing(name, cause)),
        outcome => outcome,
    };

    if output::is_standard_output(output) {
        let name = Path::new(STANDARD_OUTPUT);
        let mut out = output::raw_standard_output().map_err(|cause| Error::writing(name, cause))?;
        stream(&mut out, name)?;
        Ok(None)
    } else if format == AnimationFormat::Png {
        write_numbered(&mut film, output, compression)?;
        Ok(None)
    } else {
        let mut draft = Draft::new(output)?;
        stream(draft.file(), output)?;
        Ok(Some(draft))
    }
}

fn write_numbered(
    film: &mut Film<'_>,
    output: &Path,
    compression: Compression,
) -> Result<(), Error> {
    let pattern = if has_extension(output, "png") {
        output.to_owned()
    } else {
        create_folder(output)?;
        output.join("frame.png")
    };
    let stem = pattern.file_stem().unwrap_or_default().to_string_lossy();

    let last = film.frames() - 1;
    let digits = last.to_string().len().max(MIN_DIGITS);

    film.for_each(|index, frame| {
        let path = pattern.with_file_name(format!("{stem}-{index:0digits$}.png"));
        write_file(path, &frame.to_png(compression))
    })
}
