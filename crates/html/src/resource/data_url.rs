//! The contents of `data:` URLs.

use ::data_url::DataUrl;

#[derive(Debug, PartialEq)]
pub(super) struct Contents {
    /// In lower case, and without parameters.
    pub media_type: String,
    pub bytes: Vec<u8>,
}

pub(super) fn decode(after_scheme: &str) -> Option<Contents> {
    let text = format!("data:{after_scheme}");
    let url = DataUrl::process(&text).ok()?;

    let mime = url.mime_type();
    let media_type = format!("{}/{}", mime.type_, mime.subtype);
    let (bytes, _fragment) = url.decode_to_vec().ok()?;
    Some(Contents { media_type, bytes })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_encodings_decode() {
        let css = Some(Contents {
            media_type: "text/css".to_owned(),
            bytes: b"a{b}".to_vec(),
        });
        assert_eq!(decode("Text/CSS;charset=utf-8,a%7Bb}"), css);
        assert_eq!(decode("text/css; BASE64,YXti fQ=="), css);
        assert_eq!(decode("text/css;base64,YXtifQ"), css);
        assert_eq!(decode("text/css;base64,YX!i"), None);
        assert_eq!(decode("text/css"), None);
    }
}
