//! A page's animation, drawn and encoded one frame at a time, so that memory does not grow with it.

use std::fmt;
use std::io::{BufWriter, Write};

use crate::encode::Sequence;
use crate::encode::apng::Apng;
use crate::encode::gif::{self, Gif};
use crate::framing::check_pixels;
use crate::region::Region;
use crate::{Compression, Error, Framing, Page, Picture, Renderer, Time};

/// The most frames in one animation.
pub(crate) const MAX_FRAMES: u32 = 1_000_000;

/// Which frames of a page to draw.
///
/// ```
/// use multiplane::{Animation, AnimationFormat, Compression, Options, Page};
///
/// let markup = "<style>@keyframes turn { to { rotate: 1turn } }</style><p style='animation: turn 1s'>Hi";
/// let mut page = Page::from_markup(markup, "card.html", &Options::default())?;
///
/// let mut file = Vec::new();
/// let mut film = Animation::new(0.1).film(&mut page)?;
/// film.write(AnimationFormat::Apng, Compression::Fast, &mut file)?;
/// assert_eq!(film.frames(), 3);
/// # Ok::<(), multiplane::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// The instant of the first frame.
    pub start: Time,
    /// Its length in seconds. It has round(`duration` × `fps`) frames.
    pub duration: f64,
    /// Frames each second.
    pub fps: f64,
    /// What is shown. Every frame is cut alike.
    pub framing: Framing,
}

/// How frames are laid out in one stream of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnimationFormat {
    /// One animated PNG, which loops for ever.
    Apng,
    /// One GIF, of at most 50 frames a second, which loops for ever.
    Gif,
    /// A whole PNG for each frame, end to end.
    Png,
    /// Unpadded RGBA8 with straight alpha, as ffmpeg's `rawvideo` reads it.
    Rgba,
}

impl Animation {
    /// The rate of an animation for which none is given.
    pub const DEFAULT_FPS: f64 = 30.0;

    /// So many seconds of the viewport, from the start.
    pub fn new(duration: f64) -> Self {
        Self {
            start: Time::START,
            duration,
            fps: Self::DEFAULT_FPS,
            framing: Framing::default(),
        }
    }

    /// The frames of `page`. None is drawn yet.
    pub fn film<'a>(&self, page: &'a mut Page) -> Result<Film<'a>, Error> {
        let frames = (self.duration * self.fps).round();
        let is_in_range = self.fps > 0.0 && (1.0..=MAX_FRAMES.into()).contains(&frames);
        if !is_in_range {
            return Err(Error::FrameCount {
                duration: self.duration,
                fps: self.fps,
            });
        }

        let start = self.start.seconds(page)?;
        let time_of = |index: u32| start + f64::from(index) / self.fps;
        let times: Vec<f64> = (0..frames as u32).map(time_of).collect();
        let window = self.framing.window(page, &times)?;
        check_pixels(window, 1)?;

        Ok(Film {
            page,
            framing: self.framing.clone(),
            fps: self.fps,
            times,
            window,
            progress: Box::new(|_| {}),
        })
    }
}

/// The frames of an [`Animation`] of one page. Each has the pixels of a still at its instant.
pub struct Film<'a> {
    page: &'a mut Page,
    framing: Framing,
    fps: f64,
    times: Vec<f64>,
    window: Region,
    progress: Box<dyn FnMut(u32) + 'a>,
}

impl<'a> Film<'a> {
    /// How many there are.
    pub fn frames(&self) -> u32 {
        self.times.len() as u32
    }

    /// Has `report` called after each frame, with the number that are done. With a crop it counts
    /// up twice, because the ink of every frame must be seen before the first is cut.
    pub fn on_progress(&mut self, report: impl FnMut(u32) + 'a) {
        self.progress = Box::new(report);
    }

    /// Draws the frames, and hands each to `take` with its number, from 0.
    pub fn for_each(
        &mut self,
        take: impl FnMut(u32, &Picture) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let crop = self.find_crop()?;
        self.play(crop, take)
    }

    /// Draws the frames, and encodes each to `out` as it is done.
    pub fn write(
        &mut self,
        format: AnimationFormat,
        compression: Compression,
        out: impl Write,
    ) -> Result<(), Error> {
        self.write_made_by(format, compression, crate::SOFTWARE, out)
    }

    pub(crate) fn write_made_by(
        &mut self,
        format: AnimationFormat,
        compression: Compression,
        software: &str,
        mut out: impl Write,
    ) -> Result<(), Error> {
        if format == AnimationFormat::Gif && self.fps > gif::MAX_FPS {
            return Err(Error::GifTooFast);
        }

        let crop = self.find_crop()?;
        let [_, _, _, background_alpha] = self.framing.background.0;
        let sequence = Sequence {
            size: crop.unwrap_or(self.window).size(),
            frames: self.frames(),
            fps: self.fps,
            is_opaque: background_alpha >= 1.0,
            software,
        };

        match format {
            AnimationFormat::Apng => {
                let mut apng = Apng::new(out, &sequence, compression).map_err(Error::Stream)?;
                self.play(crop, |_, frame| {
                    apng.write_frame(frame).map_err(Error::Stream)
                })?;
                apng.finish().map_err(Error::Stream)
            }
            AnimationFormat::Gif => {
                // A GIF is written in blocks of 255 bytes.
                let mut gif = Gif::new(BufWriter::new(out), &sequence).map_err(Error::Stream)?;
                self.play(crop, |_, frame| {
                    gif.write_frame(frame).map_err(Error::Stream)
                })?;
                gif.finish().map_err(Error::Stream)
            }
            AnimationFormat::Png => self.play(crop, |_, frame| {
                send(&frame.to_png_made_by(compression, Some(software)), &mut out)
            }),
            AnimationFormat::Rgba => self.play(crop, |_, frame| send(frame.rgba(), &mut out)),
        }
    }

    /// The part of the window that is kept, unless that is all of it.
    fn find_crop(&mut self) -> Result<Option<Region>, Error> {
        if !self.framing.crops_to_ink() {
            return Ok(None);
        }

        let mut inks = Vec::new();
        self.play(None, |_, frame| {
            inks.extend(Region::of_ink(frame));
            Ok(())
        })?;
        let Some(ink) = Region::around(inks) else {
            return Ok(None);
        };

        let crop = self.framing.padded(ink, self.page.options().scale);
        check_pixels(crop, 1)?;
        Ok(Some(crop))
    }

    fn play(
        &mut self,
        crop: Option<Region>,
        mut take: impl FnMut(u32, &Picture) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut renderer = Renderer::new();
        renderer.set_background(self.framing.background);

        let mut index = 0;
        renderer.render_each(self.page, &self.times, self.window, |frame| {
            match crop {
                Some(crop) => take(index, &frame.cut(crop, frame.paper()))?,
                None => take(index, frame)?,
            }
            index += 1;
            (self.progress)(index);
            Ok(())
        })
    }
}

fn send(bytes: &[u8], out: &mut impl Write) -> Result<(), Error> {
    out.write_all(bytes).map_err(Error::Stream)?;
    out.flush().map_err(Error::Stream)
}

impl fmt::Debug for Film<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Film({:?}, {} frames)", self.page, self.frames())
    }
}
