//! Animated PNG, a frame at a time. Each frame after the first holds only what has changed.

use std::io::{self, Write};

use png::chunk::{self, ChunkType};
use png::{AnimationControl, EncodingError, FrameControl};

use super::scanlines::{self, Format};
use super::{Compression, Sequence};
use crate::Picture;
use crate::region::Region;

/// The number of plays that stands for no end.
const LOOP_FOR_EVER: u32 = 0;

pub(crate) struct Apng<W: Write> {
    writer: png::Writer<W>,
    format: Format,
    compression: Compression,
    delay: Delay,
    /// Frame controls and the data of later frames share one run of numbers.
    next_sequence_number: u32,
    previous: Option<Picture>,
}

impl<W: Write> Apng<W> {
    /// Starts an animation that loops for ever.
    pub(crate) fn new(
        out: W,
        sequence: &Sequence<'_>,
        compression: Compression,
    ) -> io::Result<Self> {
        let format = Format::direct(sequence.is_opaque);
        let encoder = super::png::encoder(out, sequence.size, &format, Some(sequence.software));
        let writer = encoder.and_then(png::Encoder::write_header);

        let mut apng = Self {
            writer: writer.map_err(to_io_error)?,
            format,
            compression,
            delay: Delay::nearest_to_rate(sequence.fps),
            next_sequence_number: 0,
            previous: None,
        };

        let control = AnimationControl {
            num_frames: sequence.frames,
            num_plays: LOOP_FOR_EVER,
        };
        apng.write_control(chunk::acTL, |bytes| control.encode(bytes))?;
        Ok(apng)
    }

    pub(crate) fn write_frame(&mut self, frame: &Picture) -> io::Result<()> {
        match self.previous.replace(frame.clone()) {
            None => {
                self.write_frame_control(Region::of(frame))?;
                let data = scanlines::compress(frame, &self.format, self.compression);
                self.write_chunk(chunk::IDAT, &data)
            }
            Some(previous) => {
                let changed = Region::of_patch(&previous, frame);
                self.write_frame_control(changed)?;

                let patch = frame.cut(changed, [0; 4]);
                let mut data = self.take_sequence_number().to_be_bytes().to_vec();
                data.extend(scanlines::compress(&patch, &self.format, self.compression));
                self.write_chunk(chunk::fdAT, &data)
            }
        }
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.writer.finish().map_err(to_io_error)
    }

    fn write_frame_control(&mut self, region: Region) -> io::Result<()> {
        let control = FrameControl {
            sequence_number: self.take_sequence_number(),
            width: region.width(),
            height: region.height(),
            x_offset: region.left as u32,
            y_offset: region.top as u32,
            delay_num: self.delay.numerator,
            delay_den: self.delay.denominator,
            dispose_op: png::DisposeOp::None,
            blend_op: png::BlendOp::Source,
        };
        self.write_control(chunk::fcTL, |bytes| control.encode(bytes))
    }

    /// The writer adds control chunks only to image data that it has compressed itself. So they
    /// are encoded apart, and their contents are handed to it.
    fn write_control(
        &mut self,
        name: ChunkType,
        encode: impl FnOnce(&mut Vec<u8>) -> Result<(), EncodingError>,
    ) -> io::Result<()> {
        const LENGTH_AND_NAME: usize = 8;
        const CHECKSUM: usize = 4;

        let mut whole = Vec::new();
        encode(&mut whole).map_err(to_io_error)?;
        self.write_chunk(name, &whole[LENGTH_AND_NAME..whole.len() - CHECKSUM])
    }

    fn write_chunk(&mut self, name: ChunkType, data: &[u8]) -> io::Result<()> {
        self.writer.write_chunk(name, data).map_err(to_io_error)
    }

    fn take_sequence_number(&mut self) -> u32 {
        let number = self.next_sequence_number;
        self.next_sequence_number += 1;
        number
    }
}

/// The png crate's own conversion loses the error's kind, by which a closed pipe is known.
fn to_io_error(error: EncodingError) -> io::Error {
    match error {
        EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

/// How long a frame is shown, as a fraction of a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Delay {
    numerator: u16,
    denominator: u16,
}

impl Delay {
    fn nearest_to_rate(fps: f64) -> Self {
        let with_numerator = |numerator| Self {
            numerator,
            denominator: ((f64::from(numerator) * fps).round() as u16).max(1),
        };
        let error = |delay: Self| (delay.rate() - fps).abs();

        let mut best = with_numerator(1);
        for numerator in 2..=u16::MAX {
            let candidate = with_numerator(numerator);
            if error(candidate) < error(best) {
                best = candidate;
            }
        }
        best
    }

    fn rate(self) -> f64 {
        f64::from(self.denominator) / f64::from(self.numerator)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_rates_have_exact_delays() {
        for (fps, numerator, denominator) in [
            (60.0, 1, 60),
            (0.25, 4, 1),
            (30_000.0 / 1001.0, 1001, 30_000),
        ] {
            let expected = Delay {
                numerator,
                denominator,
            };
            assert_eq!(Delay::nearest_to_rate(fps), expected);
        }
    }
}
