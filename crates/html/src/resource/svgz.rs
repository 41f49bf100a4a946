//! `.svgz`: an SVG file in gzip, which a web server would have the browser inflate.

use std::io::Read;

use flate2::read::GzDecoder;

use super::FetchError;

/// What a file with this name holds, which must be no more than `limit` bytes.
pub(crate) fn inflate_if_svgz(
    bytes: Vec<u8>,
    name: &str,
    limit: u64,
) -> Result<Vec<u8>, FetchError> {
    if !name.to_ascii_lowercase().ends_with(".svgz") {
        return Ok(bytes);
    }

    let mut inflated = Vec::new();
    let mut reader = GzDecoder::new(&bytes[..]).take(limit.saturating_add(1));
    if let Err(error) = reader.read_to_end(&mut inflated) {
        let reason = format!("it is not a whole gzip file ({error}); plain SVG is named `.svg`");
        return Err(FetchError::Unusable(reason));
    }
    if inflated.len() as u64 > limit {
        return Err(FetchError::TooLarge(limit));
    }
    Ok(inflated)
}
