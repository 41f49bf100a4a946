//! Bytes to text: the one place where that happens, for every file that is read.
//!
//! A byte-order mark wins, then what the file declares, then chardetng's guess. Each declaration
//! is read by a parser of its own language.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use html5ever::TokenizerResult;
use html5ever::tendril::StrTendril;
use quick_xml::events::Event;

use super::parse::{TreeLimits, html_parser};

/// HTML requires a declaration to lie within this many bytes of the start.
const DECLARATION_BYTES: usize = 1024;

/// chardetng takes its expectation from a country's domain. Without a Western European one, it
/// reads a lone "£5" or "naïve" as Central European or Baltic.
const WESTERN_DOMAIN: &[u8] = b"fr";

/// Decodes a style sheet, a manifest or any other text file that is not HTML or XML.
///
/// It follows a byte-order mark, or else a leading `@charset` rule. A file with neither is read as
/// UTF-8 if it is valid as such, and otherwise in the legacy encoding that it most resembles, with
/// Windows-1252 favoured. Malformed bytes become U+FFFD, and line ends are left as they are.
///
/// ```
/// # use multiplane_html::decode_text;
/// assert_eq!(decode_text("café".as_bytes()), "café");
/// assert_eq!(decode_text(b"caf\xe9"), "café");
/// ```
pub fn decode_text(bytes: &[u8]) -> String {
    let encoding = cssparser::stylesheet_encoding::<Encodings>(bytes, None, Some(guess(bytes)));
    decode(bytes, encoding)
}

/// Decodes an HTML, XHTML or SVG file, as [`Page::open`](crate::Page::open) does.
///
/// It differs from [`decode_text`] in the declarations that it follows: `<?xml encoding="…"?>` and
/// `<meta charset="…">`.
pub fn decode_markup(bytes: &[u8]) -> String {
    let head = &bytes[..bytes.len().min(DECLARATION_BYTES)];
    let encoding = match xml_declaration(head).or_else(|| meta_declaration(head)) {
        // This maps UTF-16 to UTF-8: a declaration that could be read as ASCII is not in UTF-16.
        Some(declared) => declared.output_encoding(),
        None => guess(bytes),
    };
    decode(bytes, encoding)
}

/// encoding_rs lets a byte-order mark override `encoding`.
fn decode(bytes: &[u8], encoding: &'static Encoding) -> String {
    let (text, _, _) = encoding.decode(bytes);
    text.into_owned()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);

    // It scores each byte in two dozen encodings, and most of a page is ASCII, which tells it nothing.
    for word in bytes.split_inclusive(u8::is_ascii_whitespace) {
        if !word.is_ascii() {
            detector.feed(word, false);
        }
    }
    detector.feed(&[], true);

    detector.guess(Some(WESTERN_DOMAIN), Utf8Detection::Allow)
}

fn xml_declaration(head: &[u8]) -> Option<&'static Encoding> {
    let mut reader = quick_xml::Reader::from_reader(head.trim_ascii_start());
    let Ok(Event::Decl(declaration)) = reader.read_event() else {
        return None;
    };
    Encoding::for_label(&declaration.encoding()?.ok()?)
}

fn meta_declaration(head: &[u8]) -> Option<&'static Encoding> {
    let parser = html_parser(TreeLimits {
        depth: DECLARATION_BYTES,
        elements: DECLARATION_BYTES,
    });

    // Tags are ASCII, so any encoding that accepts every byte will do for finding them.
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(head);
    parser.input_buffer.push_back(StrTendril::from_slice(&text));

    loop {
        match parser.tokenizer.feed(&parser.input_buffer) {
            TokenizerResult::EncodingIndicator(label) => {
                if let Some(encoding) = Encoding::for_label(label.as_bytes()) {
                    return Some(encoding);
                }
            }
            TokenizerResult::Script(_) => {}
            TokenizerResult::Done => return None,
        }
    }
}

/// encoding_rs, as cssparser asks for it.
struct Encodings;

impl cssparser::EncodingSupport for Encodings {
    type Encoding = &'static Encoding;

    fn from_label(label: &[u8]) -> Option<Self::Encoding> {
        Encoding::for_label(label)
    }

    fn utf8() -> Self::Encoding {
        UTF_8
    }

    fn is_utf16_be_or_le(encoding: &Self::Encoding) -> bool {
        [encoding_rs::UTF_16BE, encoding_rs::UTF_16LE].contains(encoding)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_undeclared_text_is_read(text: &str, encoding: &'static Encoding) {
        let page = format!("<!DOCTYPE html>\n<p class=a>{text}</p>\n");
        for file in [text, &page] {
            let (bytes, _, _) = encoding.encode(file);
            assert_eq!(decode_markup(&bytes), file);
            assert_eq!(decode_text(&bytes), file);
        }
    }

    #[test]
    fn undeclared_western_text_is_read_however_short_it_is() {
        let samples = "é€|naïve|£5|½ ¼|« oui »|œuvre|5 µm|¥100|ì|Déjà “vu”|Größe|¿Qué año?|\
            São João|Þórður á Íslandi|blåbærsyltetøy|20°C|© ® ™|•••••|— … —|ÄÖÜ äöü ß|äöüß";
        for text in samples.split('|') {
            assert_undeclared_text_is_read(text, WINDOWS_1252);
            assert_undeclared_text_is_read(text, UTF_8);
        }
    }

    #[test]
    fn undeclared_text_in_other_scripts_is_recognized() {
        for (text, encoding) in [
            ("Привет, мир! Это страница.", encoding_rs::WINDOWS_1251),
            ("こんにちは世界、日本語です", encoding_rs::SHIFT_JIS),
            ("Καλημέρα κόσμε", encoding_rs::WINDOWS_1253),
        ] {
            assert_undeclared_text_is_read(text, encoding);
            assert_undeclared_text_is_read(text, UTF_8);
        }
    }

    #[test]
    fn declarations_are_followed() {
        for markup in [
            &b"<META CHARSET=latin2>\xb1"[..],
            b"<meta http-equiv=content-type content='text/html; charset=latin2'>\xb1",
            b"<meta charset=unknown><script></script><meta charset=latin2>\xb1",
            b"<?xml version='1.0' encoding=\"latin2\"?>\xb1",
        ] {
            assert!(decode_markup(markup).ends_with('ą'));
        }
        assert!(decode_text(b"@charset \"latin2\";\xb1").ends_with('ą'));
    }

    #[test]
    fn what_only_looks_like_a_declaration_is_not_followed() {
        for markup in [
            "<!-- <meta charset=latin2> -->é",
            "<meta name=description content='about charset=latin2'>é",
            "<meta charset=utf-16>é",
        ] {
            assert_eq!(decode_markup(markup.as_bytes()), markup);
        }
    }

    #[test]
    fn a_byte_order_mark_beats_a_declaration() {
        let markup = "<meta charset=latin1>é€";
        let marked = format!("\u{feff}{markup}");
        assert_eq!(decode_markup(marked.as_bytes()), markup);

        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = marked.encode_utf16().flat_map(to_bytes).collect();
            assert_eq!(decode_markup(&bytes), markup);
            assert_eq!(decode_text(&bytes), markup);
        }
    }
}
