//! Backslash escapes, as JavaScript's strings and wptrunner's metadata have them.

use std::borrow::Cow;

/// The characters of `text` that are no part of an escape, with their offsets.
pub(crate) fn unescaped(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut characters = text.char_indices();
    std::iter::from_fn(move || {
        loop {
            let (offset, character) = characters.next()?;
            if character != '\\' {
                return Some((offset, character));
            }
            characters.next();
        }
    })
}

/// The length of the quoted string that `text` starts with, if it does, with both its quotes.
pub(crate) fn quoted_length(text: &str) -> Option<usize> {
    if !text.starts_with(['"', '\'']) {
        return None;
    }

    let mut characters = unescaped(text);
    let (_, quote) = characters.next()?;
    let (end, _) = characters.find(|&(_, character)| character == quote)?;
    Some(end + 1)
}

/// Replaces each escape with its character. One that means nothing else is the letter itself.
pub(crate) fn decode(text: &str) -> String {
    let mut decoded = String::new();
    let mut characters = text.chars();

    while let Some(character) = characters.next() {
        if character != '\\' {
            decoded.push(character);
            continue;
        }

        let letter = characters.next().unwrap_or('\\');
        let meaning = match letter {
            'a' => Some('\x07'),
            'b' => Some('\x08'),
            'f' => Some('\x0c'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'v' => Some('\x0b'),
            'x' => take_code_point(&mut characters, 2),
            'u' => take_code_point(&mut characters, 4),
            'U' => take_code_point(&mut characters, 6),
            _ => None,
        };
        decoded.push(meaning.unwrap_or(letter));
    }
    decoded
}

fn take_code_point(characters: &mut std::str::Chars<'_>, digit_count: usize) -> Option<char> {
    let (digits, rest) = characters.as_str().split_at_checked(digit_count)?;
    let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    *characters = rest.chars();
    Some(character)
}

/// Spells out each character that a terminal would obey or that XML cannot hold, so that it is
/// seen as text.
pub(crate) fn controls(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return text.into();
    }

    let mut spelled = String::new();
    for character in text.chars() {
        let code = u32::from(character);
        match character {
            _ if !is_control(character) => spelled.push(character),
            '\n' => spelled.push_str("\\n"),
            '\r' => spelled.push_str("\\r"),
            '\t' => spelled.push_str("\\t"),
            _ if character.is_ascii() => spelled.push_str(&format!("\\x{code:02x}")),
            _ => spelled.push_str(&format!("\\u{code:04x}")),
        }
    }
    spelled.into()
}

fn is_control(character: char) -> bool {
    let breaks_line = matches!(character, '\u{2028}' | '\u{2029}');
    let reorders_line = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_outside_xml = matches!(character, '\u{fffe}' | '\u{ffff}');
    character.is_control() || breaks_line || reorders_line || is_outside_xml
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_decoded() {
        assert_eq!(decode(r"a\]\\\n\x41\u00e9\U01F600"), "a]\\\nAé😀");
        assert_eq!(decode(r"\xé\"), r"xé\");
    }

    #[test]
    fn an_escaped_quote_ends_no_string() {
        assert_eq!(quoted_length(r#"'a\'"' b"#), Some(6));
        assert_eq!(quoted_length(r"'a\'"), None);
    }

    #[test]
    fn spelled_controls_decode_to_themselves() {
        let name = "é\x1b[2J\n\u{9b}\u{202e}";
        assert_eq!(controls(name), r"é\x1b[2J\n\u009b\u202e");
        assert_eq!(decode(&controls(name)), name);
    }
}
