//! Animated PNG, a frame at a time.

use super::Compression;
use super::png::{chunk, header};
use super::scanlines::{self, Format};
use crate::Picture;
use crate::region::Region;

pub(crate) struct Apng {
    frames: u32,
    frames_written: u32,
    delay: [u16; 2],
    format: Format,
    compression: Compression,
    software: Option<&'static str>,
    sequence: u32,
    previous: Option<Picture>,
}

impl Apng {
    /// An animation that loops for ever. If `opaque`, so must every frame be.
    pub(crate) fn new(
        frames: u32,
        fps: f64,
        opaque: bool,
        compression: Compression,
        software: Option<&'static str>,
    ) -> Self {
        Self {
            frames,
            frames_written: 0,
            delay: delay(fps),
            format: if opaque { Format::Rgb } else { Format::Rgba },
            compression,
            software,
            sequence: 0,
            previous: None,
        }
    }

    /// The bytes that `frame` adds to the file, with the file's start or end where they belong.
    pub(crate) fn encode(&mut self, frame: &Picture) -> Vec<u8> {
        const LOOP_FOR_EVER: [u8; 4] = [0; 4];
        let mut bytes = Vec::new();
        if let Some(previous) = self.previous.take() {
            // A frame cannot be empty, so one that changes nothing repeats a pixel.
            let corner = Region {
                left: 0,
                top: 0,
                right: 1,
                bottom: 1,
            };
            let changed = Region::of_change(&previous, frame).unwrap_or(corner);
            self.frame_control(&mut bytes, changed);
            let data = self.compress(&frame.cut(changed, [0; 4]));
            chunk(&mut bytes, b"fdAT", &[&self.next_in_sequence(), &data]);
        } else {
            bytes = header(frame, &self.format, self.software);
            chunk(
                &mut bytes,
                b"acTL",
                &[&self.frames.to_be_bytes(), &LOOP_FOR_EVER],
            );
            self.frame_control(&mut bytes, Region::of(frame));
            chunk(&mut bytes, b"IDAT", &[&self.compress(frame)]);
        }
        self.previous = Some(frame.clone());
        self.frames_written += 1;
        if self.frames_written == self.frames {
            chunk(&mut bytes, b"IEND", &[]);
        }
        bytes
    }

    fn compress(&self, picture: &Picture) -> Vec<u8> {
        scanlines::compress(picture, &self.format, self.compression)
    }

    fn frame_control(&mut self, bytes: &mut Vec<u8>, region: Region) {
        const KEEP_THEN_REPLACE: [u8; 2] = [0, 0];
        let place = [
            region.width(),
            region.height(),
            region.left as u32,
            region.top as u32,
        ];
        let (place, delay) = (
            place.map(u32::to_be_bytes),
            self.delay.map(u16::to_be_bytes),
        );
        let sequence = self.next_in_sequence();
        let fields = [
            &sequence,
            place.as_flattened(),
            delay.as_flattened(),
            &KEEP_THEN_REPLACE,
        ];
        chunk(bytes, b"fcTL", &fields);
    }

    fn next_in_sequence(&mut self) -> [u8; 4] {
        self.sequence += 1;
        (self.sequence - 1).to_be_bytes()
    }
}

/// The fraction of 16-bit numbers that is nearest to 1/`fps`.
fn delay(fps: f64) -> [u16; 2] {
    let with_numerator = |numerator| {
        [
            numerator,
            ((f64::from(numerator) * fps).round() as u16).max(1),
        ]
    };
    let error = |[n, d]: [u16; 2]| (f64::from(d) / f64::from(n) - fps).abs();
    let nearer = |best, other| {
        if error(other) < error(best) {
            other
        } else {
            best
        }
    };
    (2..=u16::MAX)
        .map(with_numerator)
        .fold(with_numerator(1), nearer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_rates_have_exact_delays() {
        assert_eq!(delay(60.0), [1, 60]);
        assert_eq!(delay(0.25), [4, 1]);
        assert_eq!(delay(30_000.0 / 1001.0), [1001, 30_000]);
    }
}
