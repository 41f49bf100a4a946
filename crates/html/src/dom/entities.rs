//! The entities that an XML file declares in its DOCTYPE, which xml5ever does not read.
//!
//! They are replaced in the text before it is parsed, and the declarations are taken out:
//!
//! ```text
//! <!DOCTYPE svg [ <!ENTITY ink "navy"> ]> <svg fill="&ink;">   ──▶   <!DOCTYPE svg > <svg fill="navy">
//! ```
//!
//! Every line keeps its number. As in browsers, an entity that names a file stands for nothing.

use std::borrow::Cow;

use quick_xml::events::{BytesRef, Event};
use rustc_hash::FxHashMap;

/// Entities in real files are nested two or three deep. One that names itself has no end.
pub(super) const DEEPEST_NESTING: usize = 16;

/// XML's own entities, which a file may declare again and cannot change.
pub(super) const PREDEFINED: [&str; 5] = ["amp", "apos", "gt", "lt", "quot"];

/// The limit that replacing a file's entities would pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Overgrown {
    Bytes,
    Nesting,
}

/// A file with its entities replaced.
#[derive(Debug)]
pub(super) struct Expanded<'a> {
    pub text: Cow<'a, str>,
    /// The bytes of all the replacements, with those inside others.
    pub growth: usize,
    /// Whether the DOCTYPE gives some attribute a default value, which is not applied.
    pub has_attribute_defaults: bool,
}

impl<'a> Expanded<'a> {
    pub(super) fn unchanged(text: &'a str) -> Self {
        Self {
            text: Cow::Borrowed(text),
            growth: 0,
            has_attribute_defaults: false,
        }
    }
}

/// Replaces the entities of `text`, as long as that takes no more than `room` bytes.
pub(super) fn expand(text: &str, room: usize) -> Result<Expanded<'_>, Overgrown> {
    let Some(subset) = InternalSubset::find(text) else {
        return Ok(Expanded::unchanged(text));
    };

    let mut expander = Expander {
        entities: &subset.entities,
        output: text[..subset.start].to_owned(),
        room,
    };
    expander
        .output
        .extend(text[subset.start..subset.end].matches('\n'));
    expander.output.push('>');
    expander.content(&text[subset.end..], 0)?;

    Ok(Expanded {
        growth: room - expander.room,
        text: Cow::Owned(expander.output),
        has_attribute_defaults: subset.has_attribute_defaults,
    })
}

/// The declarations in a DOCTYPE.
struct InternalSubset<'a> {
    /// The offset of its `[`.
    start: usize,
    /// The offset that follows the DOCTYPE.
    end: usize,
    entities: FxHashMap<&'a str, String>,
    has_attribute_defaults: bool,
}

impl<'a> InternalSubset<'a> {
    fn find(text: &'a str) -> Option<Self> {
        let mut reader = quick_xml::Reader::from_str(text);
        loop {
            let start = reader.buffer_position() as usize;
            match reader.read_event().ok()? {
                Event::DocType(_) => {
                    let end = reader.buffer_position() as usize;
                    let bracket = start + find_unquoted(text.get(start..end)?, '[')?;
                    return Some(Self::read(text, bracket, end));
                }
                Event::Start(_) | Event::Empty(_) | Event::Eof => return None,
                _ => {}
            }
        }
    }

    fn read(text: &'a str, start: usize, end: usize) -> Self {
        let mut subset = Self {
            start,
            end,
            entities: FxHashMap::default(),
            has_attribute_defaults: false,
        };

        let mut rest = &text[start..end];
        while let Some((_, markup)) = rest.split_once("<!") {
            let length = if markup.starts_with("--") {
                markup.find("-->")
            } else {
                find_unquoted(markup, '>')
            };
            let Some(length) = length else {
                break;
            };
            rest = &markup[length..];

            let declaration = &markup[..length];
            if let Some(entity) = declaration.strip_prefix("ENTITY") {
                subset.declare(entity.trim());
            } else if declaration.starts_with("ATTLIST") {
                subset.has_attribute_defaults |= declaration.contains(['"', '\'']);
            }
        }
        subset
    }

    /// `declaration` is a name, and then a quoted value or the address of a file.
    fn declare(&mut self, declaration: &'a str) {
        let Some((name, definition)) = declaration.split_once(char::is_whitespace) else {
            return;
        };
        if PREDEFINED.contains(&name) {
            return;
        }

        let mut value = "";
        for quote in ['"', '\''] {
            if let Some(quoted) = definition.trim_start().strip_prefix(quote) {
                value = quoted.trim_end_matches(quote);
            }
        }

        // The first declaration of a name binds (XML 1.0 §4.2).
        self.entities
            .entry(name)
            .or_insert_with(|| replacement_text(value));
    }
}

/// An entity's value on one line, with its character references replaced (XML 1.0 §4.5).
fn replacement_text(value: &str) -> String {
    let mut text = String::new();
    let mut pieces = value.split('&');
    text.extend(pieces.next());

    for piece in pieces {
        if let Some((name, rest)) = piece.split_once(';')
            && let Ok(Some(character)) = BytesRef::new(name).resolve_char_ref()
        {
            text.push(character);
            text.push_str(rest);
        } else {
            text.push('&');
            text.push_str(piece);
        }
    }
    text.replace(['\r', '\n'], " ")
}

fn find_unquoted(text: &str, wanted: char) -> Option<usize> {
    let mut open_quote = None;
    for (offset, character) in text.char_indices() {
        match open_quote {
            Some(quote) if character == quote => open_quote = None,
            Some(_) => {}
            None if character == wanted => return Some(offset),
            None if matches!(character, '"' | '\'') => open_quote = Some(character),
            None => {}
        }
    }
    None
}

struct Expander<'a> {
    entities: &'a FxHashMap<&'a str, String>,
    output: String,
    room: usize,
}

impl<'a> Expander<'a> {
    /// Copies markup that lies `depth` entities deep. Comments and CDATA stay as they are.
    fn content(&mut self, markup: &str, depth: usize) -> Result<(), Overgrown> {
        let mut reader = quick_xml::Reader::from_str(markup);
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        reader.config_mut().allow_dangling_amp = true;

        let mut start = 0;
        while let Ok(event) = reader.read_event()
            && event != Event::Eof
            && let Some(source) = markup.get(start..reader.buffer_position() as usize)
        {
            start += source.len();
            match event {
                Event::Start(_) | Event::Empty(_) => self.tag(source, depth)?,
                Event::GeneralRef(_) => match self.take(source.trim_matches(['&', ';']), depth)? {
                    Some(value) => self.content(value, depth + 1)?,
                    None => self.output.push_str(source),
                },
                _ => self.output.push_str(source),
            }
        }

        // What cannot be read is left to the parser, which recovers.
        self.output.push_str(&markup[start..]);
        Ok(())
    }

    /// Copies a tag, or the value of an entity in one of its attributes.
    fn tag(&mut self, text: &str, depth: usize) -> Result<(), Overgrown> {
        let mut pieces = text.split('&');
        self.output.extend(pieces.next());

        for piece in pieces {
            if let Some((name, rest)) = piece.split_once(';')
                && let Some(value) = self.take(name, depth)?
            {
                // A quote that comes from an entity does not end the attribute (XML 1.0 §4.4.5).
                let escaped = value.replace('"', "&quot;").replace('\'', "&apos;");
                self.tag(&escaped, depth + 1)?;
                self.output.push_str(rest);
            } else {
                self.output.push('&');
                self.output.push_str(piece);
            }
        }
        Ok(())
    }

    /// The value of an entity, if it was declared, counted against the limits.
    fn take(&mut self, name: &str, depth: usize) -> Result<Option<&'a str>, Overgrown> {
        let Some(value) = self.entities.get(name) else {
            return Ok(None);
        };
        if depth >= DEEPEST_NESTING {
            return Err(Overgrown::Nesting);
        }
        self.room = self.room.checked_sub(value.len()).ok_or(Overgrown::Bytes)?;
        Ok(Some(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn body(declarations: &str, content: &str) -> Result<String, Overgrown> {
        let text = format!("<!DOCTYPE a [{declarations}]>{content}");
        Ok(expand(&text, 1000)?.text.replace("<!DOCTYPE a >", ""))
    }

    #[test]
    fn entities_are_replaced_in_content_and_attributes_alone() {
        let declarations = r#"<!-- <!ENTITY q "no"> it's --> <!ENTITY q '"x"'> <!ENTITY q "late">
            <!ENTITY b "&#60;b c='&q;'/>"> <!ENTITY file SYSTEM "a.txt">"#;
        let text = format!("<!DOCTYPE a [{declarations}]>&b;&q;&file;&lt;<![CDATA[&q;]]>");
        assert_eq!(
            expand(&text, 1000).unwrap().text,
            "<!DOCTYPE a \n><b c='&quot;x&quot;'/>\"x\"&lt;<![CDATA[&q;]]>"
        );
    }

    #[test]
    fn growth_is_bounded_even_where_nothing_is_written() {
        let mut declarations = String::from("<!ENTITY e0 ''>");
        for level in 1..10 {
            let value = format!("&e{};", level - 1).repeat(10);
            declarations += &format!("<!ENTITY e{level} '{value}'>");
        }
        assert_eq!(body(&declarations, "<a>&e2;</a>").unwrap(), "<a></a>");
        assert_eq!(body(&declarations, "<a>&e9;</a>"), Err(Overgrown::Bytes));
        assert_eq!(body(&declarations, "<a b='&e9;'/>"), Err(Overgrown::Bytes));
        assert_eq!(body("<!ENTITY e '&e;'>", "&e;"), Err(Overgrown::Nesting));
    }
}
