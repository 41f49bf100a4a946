//! Bytes to text.
//!
//! A byte-order mark wins, then a declaration. A file with neither is UTF-8 if it is valid as
//! such and Windows-1252 otherwise, which is what browsers conclude for a local file.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How far HTML's prescan looks for a declaration.
const PRESCAN_BYTES: usize = 1024;

/// Decodes an HTML or XML file.
pub(crate) fn decode_markup(bytes: &[u8]) -> Cow<'_, str> {
    let head = bytes[..bytes.len().min(PRESCAN_BYTES)].to_ascii_lowercase();
    let declared = head.split(|&byte| byte == b'<').find_map(|tag| {
        let tag = tag.split(|&byte| byte == b'>').next()?;
        match tag {
            [b'm', b'e', b't', b'a', ..] => label_after(tag, b"charset"),
            [b'?', b'x', b'm', b'l', ..] => label_after(tag, b"encoding"),
            _ => None,
        }
    });
    decode(bytes, declared)
}

pub(crate) fn decode_style_sheet(bytes: &[u8]) -> Cow<'_, str> {
    let label = bytes
        .strip_prefix(b"@charset \"")
        .and_then(|rest| rest.split(|&b| b == b'"').next());
    decode(bytes, label.and_then(Encoding::for_label))
}

/// The encoding named by `key=label` in a tag, quoted or not.
fn label_after(tag: &[u8], key: &[u8]) -> Option<&'static Encoding> {
    let start = tag.windows(key.len()).position(|window| window == key)? + key.len();
    let value = tag[start..].trim_ascii_start().strip_prefix(b"=")?;
    let mut words = value.split(|byte| b"\"'; \t\r\n/?".contains(byte));
    Encoding::for_label(words.find(|word| !word.is_empty())?)
}

fn decode<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Cow<'a, str> {
    let encoding = match (bytes, declared) {
        // UTF-16 with no byte-order mark: the first character of markup and CSS is ASCII.
        ([1..=127, 0, ..], _) => UTF_16LE,
        ([0, 1..=127, ..], _) => UTF_16BE,
        // A declaration that could be read as ASCII is wrong if it claims UTF-16.
        (_, Some(declared)) => declared.output_encoding(),
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    encoding.decode(bytes).0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn undeclared_encodings_are_recognized() {
        assert_eq!(decode_markup("<p>é€".as_bytes()), "<p>é€");
        assert_eq!(decode_markup("\u{feff}<p>é€".as_bytes()), "<p>é€");
        assert_eq!(decode_markup(b"<p>\xe9\x80"), "<p>é€");
        for text in ["\u{feff}<p>é€", "<p>é€"] {
            assert_eq!(decode_markup(&utf16(text, u16::to_le_bytes)), "<p>é€");
            assert_eq!(decode_markup(&utf16(text, u16::to_be_bytes)), "<p>é€");
        }
    }

    #[test]
    fn declarations_are_followed() {
        assert!(decode_markup(b"<META CHARSET=koi8-r>\xc1").ends_with('а'));
        assert!(decode_markup(b"<meta content='text/html; charset=latin2'>\xb1").ends_with('ą'));
        assert!(decode_markup(b"<?xml encoding=\"latin2\"?>\xb1").ends_with('ą'));
        assert!(decode_style_sheet(b"@charset \"latin2\";\xb1").ends_with('ą'));
        assert!(decode_markup("<meta charset=utf-16>é".as_bytes()).ends_with('é'));
    }

    #[test]
    fn a_byte_order_mark_beats_a_declaration() {
        assert!(decode_markup("\u{feff}<meta charset=latin1>é".as_bytes()).ends_with('é'));
    }
}
