//! `multiplane animate`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::options::{PageArguments, seconds};
use super::still::StillArguments;
use super::{Failure, Outcome, render, report};
use crate::encode::{Sequence, apng::Apng, gif};
use crate::files::Draft;
use crate::region::Region;
use crate::{Compression, Error, Page, Picture};

/// The most frames in one animation.
const MOST_FRAMES: f64 = 1_000_000.0;

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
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
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    duration: f64,
    /// Frames each second
    #[arg(long, value_name = "N", default_value = "30")]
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
    still: StillArguments,
}

/// The frames of a page's animation.
pub(crate) struct Film<'a> {
    page: &'a mut Page,
    still: &'a StillArguments,
    fps: f64,
    frames: u32,
    region: Option<Region>,
}

impl<'a> Film<'a> {
    pub(crate) fn new(
        page: &'a mut Page,
        still: &'a StillArguments,
        duration: f64,
        fps: f64,
    ) -> Outcome<Self> {
        let frames = (duration * fps).round();
        if !(fps > 0.0 && (1.0..=MOST_FRAMES).contains(&frames)) {
            return Err(Failure::Unusable(format!(
                "{duration} seconds at {fps} frames a second is not between 1 and {MOST_FRAMES} frames; change --duration or --fps"
            )));
        }
        if still.time.len() > 1 {
            return Err(Failure::Unusable(
                "an animation starts at one --time".into(),
            ));
        }
        let mut film = Self {
            page,
            still,
            fps,
            frames: frames as u32,
            region: None,
        };
        // Every frame is cut alike, so cropping has to see them all first.
        let mut ink = None::<Region>;
        if still.crop.is_some() {
            film.each(|_, picture| {
                ink = Region::of_ink(picture)
                    .into_iter()
                    .chain(ink)
                    .reduce(Region::union);
                Ok(())
            })?;
        }
        film.region = still.region(
            film.page,
            &(0..film.frames)
                .map(|index| film.time(index))
                .collect::<Vec<_>>(),
            [ink].into_iter(),
        )?;
        Ok(film)
    }

    fn time(&self, index: u32) -> f64 {
        self.still.time[0] + f64::from(index) / self.fps
    }

    fn each(&mut self, mut take: impl FnMut(u32, &Picture) -> Outcome) -> Outcome {
        let (mut renderer, progress) = (
            self.still.renderer(),
            indicatif::ProgressBar::new(self.frames.into()),
        );
        for index in 0..self.frames {
            let time = self.time(index);
            let picture = renderer.render(self.page, time)?;
            match self.region {
                Some(region) => take(index, &picture.cut(region, picture.paper()))?,
                None => take(index, picture)?,
            }
            progress.inc(1);
        }
        progress.finish_and_clear();
        Ok(())
    }

    /// Writes the frames one by one to a stream, which errors call `name`.
    pub(crate) fn stream(
        &mut self,
        format: Format,
        compression: Compression,
        maker: &'static str,
        out: &mut dyn Write,
        name: &Path,
    ) -> Outcome {
        if format == Format::Gif && self.fps > gif::MAX_FPS {
            return Err(Failure::Unusable(format!(
                "a GIF cannot play more than {} frames a second; lower --fps or use apng",
                gif::MAX_FPS
            )));
        }
        let failed = |cause| Failure::from(Error::writing(name, cause));
        let options = self.page.options();
        let side = |side| ((f64::from(side) * options.scale).round() as u32).max(1);
        let viewport = crate::picture::Size {
            width: side(options.width),
            height: side(options.height),
        };
        let sequence = Sequence {
            size: self.region.map_or(viewport, Region::size),
            frames: self.frames,
            fps: self.fps,
            is_opaque: self.still.background.0[3] >= 1.0,
            software: maker,
        };
        match format {
            Format::Apng => {
                let mut apng = Apng::new(out, &sequence, compression).map_err(failed)?;
                self.each(|_, picture| apng.write_frame(picture).map_err(failed))?;
                apng.finish().map_err(failed)
            }
            Format::Gif => {
                let mut gif = gif::Gif::new(io::BufWriter::new(out), &sequence).map_err(failed)?;
                self.each(|_, picture| gif.write_frame(picture).map_err(failed))?;
                gif.finish().map_err(failed)
            }
            Format::Png => {
                self.each(|_, picture| out.write_all(&picture.to_png(compression)).map_err(failed))
            }
            Format::Rgba => self.each(|_, picture| out.write_all(picture.rgba()).map_err(failed)),
        }
    }

    fn numbered(&mut self, output: &Path, compression: Compression) -> Outcome {
        let is_name = output
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
        if !is_name {
            std::fs::create_dir_all(output).map_err(|cause| Error::writing(output, cause))?;
        }
        let (pattern, digits) = (
            if is_name {
                output.into()
            } else {
                output.join("frame.png")
            },
            (self.frames - 1).to_string().len().max(4),
        );
        let stem = pattern.file_stem().unwrap_or_default().to_string_lossy();
        self.each(|index, picture| {
            render::save(
                picture,
                &pattern.with_file_name(format!("{stem}-{index:0digits$}.png")),
                compression,
            )
        })
    }
}

/// Standard output without its line buffer, which would search each frame for a newline.
fn raw_output() -> io::Result<std::fs::File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    handle.map(Into::into)
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let Arguments { scene, output, .. } = arguments;
    let format = arguments.format.unwrap_or(
        match &*output
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_ascii_lowercase()
        {
            "gif" => Format::Gif,
            "rgba" | "raw" => Format::Rgba,
            _ if output.is_dir() => Format::Png,
            _ => Format::Apng,
        },
    );
    render::protect(scene, output)?;
    let (mut page, compression) = (
        arguments.page.open(scene)?,
        if arguments.small {
            Compression::Small
        } else {
            Compression::Fast
        },
    );
    if arguments.page.strict {
        page.scene_at(arguments.still.time[0])?;
        report(&page, true)?;
    }
    let mut film = Film::new(
        &mut page,
        &arguments.still,
        arguments.duration,
        arguments.fps,
    )?;
    if output == Path::new("-") {
        let name = Path::new("standard output");
        film.stream(
            format,
            compression,
            crate::SOFTWARE,
            &mut raw_output().map_err(|cause| Error::writing(name, cause))?,
            name,
        )?;
    } else if format == Format::Png {
        film.numbered(output, compression)?;
    } else {
        let mut draft = Draft::new(output)?;
        film.stream(format, compression, crate::SOFTWARE, draft.file(), output)?;
        report(&page, arguments.page.strict)?;
        return Ok(draft.commit()?);
    }
    report(&page, arguments.page.strict)
}
