//! The contents of `data:` URLs.

use super::url::percent_decode;

/// The media type, in lower case and without parameters, and the bytes.
pub(super) fn decode(after_scheme: &str) -> Option<(String, Vec<u8>)> {
    let (header, body) = after_scheme.split_once(',')?;
    let header = header.to_ascii_lowercase();
    let mut fields = header.split(';').map(str::trim);
    let media_type = fields.next()?.to_owned();
    let body = percent_decode(body);
    let bytes = if fields.next_back() == Some("base64") {
        decode_base64(&body)?
    } else {
        body
    };
    Some((media_type, bytes))
}

/// The forgiving kind, which allows white space and missing padding.
fn decode_base64(text: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len() / 4 * 3 + 2);
    let (mut bits, mut count) = (0u32, 0);
    for &symbol in text
        .iter()
        .filter(|c| !c.is_ascii_whitespace())
        .take_while(|&&c| c != b'=')
    {
        let value = match symbol {
            b'A'..=b'Z' => symbol - b'A',
            b'a'..=b'z' => symbol - b'a' + 26,
            b'0'..=b'9' => symbol - b'0' + 52,
            b'+' => 62,
            b'/' => 63,
            _ => return None,
        };
        bits = bits << 6 | u32::from(value);
        count += 6;
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    Some(bytes)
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
