//! Animated GIF, a frame at a time. Each frame has a palette of its own.

use std::io::{self, Write};

use gif::{DisposalMethod, Encoder, EncodingError, Extension, Frame, Repeat};

use super::Sequence;
use super::quantize::quantize;
use crate::Picture;
use crate::region::Region;

/// Delays are in hundredths of a second, and players slow down any that is under two.
pub(crate) const MAX_FPS: f64 = 50.0;

pub(crate) struct Gif<W: Write> {
    encoder: Encoder<W>,
    fps: f64,
    is_opaque: bool,
    frames_written: u32,
    /// The frame that the next is drawn over, if it is drawn over one.
    previous: Option<Picture>,
}

impl<W: Write> Gif<W> {
    /// Starts an animation that loops for ever.
    pub(crate) fn new(out: W, sequence: &Sequence<'_>) -> io::Result<Self> {
        let too_large = |_| io::Error::other("a GIF can have at most 65535 pixels a side");
        let width = u16::try_from(sequence.size.width).map_err(too_large)?;
        let height = u16::try_from(sequence.size.height).map_err(too_large)?;

        let mut encoder = Encoder::new(out, width, height, &[]).map_err(to_io_error)?;
        encoder.set_repeat(Repeat::Infinite).map_err(to_io_error)?;
        encoder
            .write_raw_extension(Extension::Comment.into(), &[sequence.software.as_bytes()])
            .map_err(to_io_error)?;

        Ok(Self {
            encoder,
            fps: sequence.fps,
            is_opaque: sequence.is_opaque,
            frames_written: 0,
            previous: None,
        })
    }

    pub(crate) fn write_frame(&mut self, frame: &Picture) -> io::Result<()> {
        let patch = self.patch(frame);
        self.encoder.write_frame(&patch).map_err(to_io_error)?;
        self.frames_written += 1;

        // Drawing over cannot make a pixel transparent again, so such frames are stored whole.
        if self.is_opaque {
            self.previous = Some(frame.clone());
        }
        self.encoder.get_mut().flush()
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map_err(to_io_error)?.flush()
    }

    /// What must be drawn over the previous frame to give this one.
    fn patch(&self, frame: &Picture) -> Frame<'static> {
        let region = match &self.previous {
            Some(previous) => Region::of_patch(previous, frame),
            None => Region::of(frame),
        };
        let patch = frame.cut(region, [0; 4]);

        let palette = quantize(&patch);
        let mut indices = Vec::with_capacity(patch.pixels().len());
        palette.append_indices(patch.pixels(), &mut indices);
        let transparent = palette.colors.iter().position(|color| color[3] == 0);

        let dispose = if self.is_opaque {
            DisposalMethod::Keep
        } else {
            DisposalMethod::Background
        };

        Frame {
            delay: self.next_delay(),
            dispose,
            transparent: transparent.map(|index| index as u8),
            left: region.left as u16,
            top: region.top as u16,
            width: region.width() as u16,
            height: region.height() as u16,
            palette: Some(palette.rgb()),
            buffer: indices.into(),
            ..Frame::default()
        }
    }

    /// In hundredths of a second. Rounding the instants, not the delays, keeps the total right at any rate.
    fn next_delay(&self) -> u16 {
        let instant = |frame: u32| (f64::from(frame) * 100.0 / self.fps).round();
        (instant(self.frames_written + 1) - instant(self.frames_written)) as u16
    }
}

fn to_io_error(error: EncodingError) -> io::Error {
    match error {
        EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
