//! The contents of `data:` URLs.

use ::data_url::DataUrl;

/// The media type, in lower case and without parameters, and the bytes.
pub(super) fn decode(after_scheme: &str) -> Option<(String, Vec<u8>)> {
    let text = format!("data:{after_scheme}");
    let url = DataUrl::process(&text).ok()?;

    let mime = url.mime_type();
    let media_type = format!("{}/{}", mime.type_, mime.subtype);
    let (bytes, _fragment) = url.decode_to_vec().ok()?;
    Some((media_type, bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_encodings_decode() {
        let css = Some(("text/css".to_owned(), b"a{b}".to_vec()));
        assert_eq!(decode("Text/CSS;charset=utf-8,a%7Bb}"), css);
        assert_eq!(decode("text/css; BASE64,YXti fQ=="), css);
        assert_eq!(decode("text/css;base64,YXtifQ"), css);
        assert_eq!(decode("text/css;base64,YX!i"), None);
        assert_eq!(decode("text/css"), None);
    }
}
