//! Animated GIF, a frame at a time.

use std::io;

use gif::{DisposalMethod, Encoder, EncodingError, Extension, Frame, Repeat};

use super::quantize::quantize;
use crate::Picture;
use crate::region::Region;

/// Delays are in hundredths of a second, and players slow down any that is under two.
pub(crate) const MAX_FPS: f64 = 50.0;

pub(crate) struct Gif {
    frames: u32,
    frames_written: u32,
    fps: f64,
    opaque: bool,
    software: Option<&'static str>,
    encoder: Option<Encoder<Vec<u8>>>,
    previous: Option<Picture>,
}

impl Gif {
    /// An animation that loops for ever. If `opaque`, so must every frame be.
    pub(crate) fn new(frames: u32, fps: f64, opaque: bool, software: Option<&'static str>) -> Self {
        Self {
            frames,
            frames_written: 0,
            fps,
            opaque,
            software,
            encoder: None,
            previous: None,
        }
    }

    /// The bytes that `frame` adds to the file, with the file's start or end where they belong.
    pub(crate) fn encode(&mut self, frame: &Picture) -> io::Result<Vec<u8>> {
        if frame.width().max(frame.height()) > u16::MAX.into() {
            return Err(io::Error::other(
                "a GIF can have at most 65535 pixels a side",
            ));
        }
        self.try_encode(frame).map_err(io::Error::other)
    }

    fn try_encode(&mut self, frame: &Picture) -> Result<Vec<u8>, EncodingError> {
        let mut encoder = self.encoder.take().map_or_else(|| self.start(frame), Ok)?;
        encoder.write_frame(&self.patch(frame))?;
        self.frames_written += 1;
        if self.frames_written == self.frames {
            return encoder.into_inner();
        }
        Ok(std::mem::take(self.encoder.insert(encoder).get_mut()))
    }

    fn start(&self, first: &Picture) -> Result<Encoder<Vec<u8>>, EncodingError> {
        let mut encoder =
            Encoder::new(Vec::new(), first.width() as u16, first.height() as u16, &[])?;
        encoder.set_repeat(Repeat::Infinite)?;
        if let Some(software) = self.software {
            encoder.write_raw_extension(Extension::Comment.into(), &[software.as_bytes()])?;
        }
        Ok(encoder)
    }

    /// What must be drawn over the previous frame to give this one.
    fn patch(&mut self, frame: &Picture) -> Frame<'static> {
        let corner = Region {
            left: 0,
            top: 0,
            right: 1,
            bottom: 1,
        };
        let region = match &self.previous {
            Some(previous) => Region::of_change(previous, frame).unwrap_or(corner),
            None => Region::of(frame),
        };
        // Drawing over cannot make a pixel transparent again, so such frames are stored whole.
        self.previous = self.opaque.then(|| frame.clone());
        let patch = frame.cut(region, [0; 4]);
        let palette = quantize(&patch);
        let mut indices = Vec::with_capacity(patch.pixels().len());
        palette.append_indices(patch.pixels(), &mut indices);
        // Rounding the instants, not the delays, keeps the total right at any rate.
        let instant = |frame: u32| (f64::from(frame) * 100.0 / self.fps).round();
        Frame {
            delay: (instant(self.frames_written + 1) - instant(self.frames_written)) as u16,
            dispose: if self.opaque {
                DisposalMethod::Keep
            } else {
                DisposalMethod::Background
            },
            transparent: palette
                .colours
                .iter()
                .position(|colour| colour[3] == 0)
                .map(|i| i as u8),
            left: region.left as u16,
            top: region.top as u16,
            width: region.width() as u16,
            height: region.height() as u16,
            palette: Some(palette.rgb()),
            buffer: indices.into(),
            ..Frame::default()
        }
    }
}
