//! Reads PNG files of every colour type and bit depth.

use std::io::{self, Cursor};
use std::path::Path;

use crate::{Error, Picture};

/// The most bytes that a decoded picture may take: the largest canvas.
const MOST_BYTES: usize = 4 << 28;

impl Picture {
    /// Reads a PNG file. Samples are taken as sRGB, and sixteen bits are cut to eight.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        std::fs::read(path)
            .and_then(|bytes| decode(&bytes))
            .map_err(|cause| Error::Read { path: path.into(), cause })
    }
}

fn decode(bytes: &[u8]) -> io::Result<Picture> {
    let invalid = |reason: String| io::Error::new(io::ErrorKind::InvalidData, reason);
    if bytes.starts_with(b"version https://git-lfs") {
        return Err(invalid("it is a Git LFS pointer; run `git lfs pull`".into()));
    }
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let damaged =
        |error: png::DecodingError| invalid(format!("it is not a whole PNG file ({error})"));
    let mut reader = decoder.read_info().map_err(damaged)?;
    let size = reader
        .output_buffer_size()
        .filter(|&size| size <= MOST_BYTES)
        .ok_or_else(|| invalid("it is too large".into()))?;
    let mut samples = vec![0; size];
    let info = reader.next_frame(&mut samples).map_err(damaged)?;
    samples.truncate(info.buffer_size());
    let rgba = match info.color_type.samples() {
        1 => {
            samples.iter().map(|&grey| [grey, grey, grey, 255]).collect::<Vec<_>>().into_flattened()
        }
        2 => samples
            .as_chunks()
            .0
            .iter()
            .map(|&[grey, alpha]| [grey, grey, grey, alpha])
            .collect::<Vec<_>>()
            .into_flattened(),
        3 => samples
            .as_chunks()
            .0
            .iter()
            .map(|&[r, g, b]| [r, g, b, 255])
            .collect::<Vec<_>>()
            .into_flattened(),
        _ => samples,
    };
    Picture::from_rgba(info.width, info.height, rgba).ok_or_else(|| invalid("it is empty".into()))
}
