//! Finds where XML is not well formed. A browser stops there, and xml5ever goes on without a word.

use quick_xml::NsReader;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::ResolveResult;

use super::entities::PREDEFINED;

/// The first error in a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it is not well-formed XML on line {line}: {reason}")]
pub(super) struct Malformed {
    line: usize,
    reason: String,
}

/// `text` has had the entities that it declares replaced.
pub(super) fn check(text: &str) -> Result<(), Malformed> {
    let mut checker = Checker {
        reader: NsReader::from_str(text),
        depth: 0,
        has_root: false,
        has_external_dtd: false,
    };
    checker.run().map_err(|reason| {
        let read = text.bytes().take(checker.reader.buffer_position() as usize);
        let line = 1 + read.filter(|&byte| byte == b'\n').count();
        Malformed { line, reason }
    })
}

struct Checker<'a> {
    reader: NsReader<&'a [u8]>,
    /// How many elements are open.
    depth: usize,
    has_root: bool,
    /// Whether entities may be declared in another file, as XHTML's are.
    has_external_dtd: bool,
}

impl Checker<'_> {
    fn run(&mut self) -> Result<(), String> {
        loop {
            let is_first = self.reader.buffer_position() == 0;
            let event = self.reader.read_event();
            match event.map_err(|error| error.to_string())? {
                Event::Start(tag) => {
                    self.tag(&tag)?;
                    self.depth += 1;
                }
                Event::Empty(tag) => self.tag(&tag)?,
                Event::End(_) => self.depth = self.depth.saturating_sub(1),
                Event::GeneralRef(name) => self.entity(&name)?,
                Event::DocType(doctype) => {
                    self.has_external_dtd = doctype.iter().any(|byte| b"'\"".contains(byte));
                }
                Event::Text(text) if self.depth == 0 && !text.trim_ascii().is_empty() => {
                    return Err("there is text outside the root element".into());
                }
                Event::Decl(_) if !is_first => {
                    return Err("`<?xml` must be the very first thing in the file".into());
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn tag(&mut self, tag: &BytesStart<'_>) -> Result<(), String> {
        if self.depth == 0 && self.has_root {
            return Err("there is a second root element".into());
        }
        self.has_root = true;

        let namespaces = self.reader.resolver();
        check_prefix(&namespaces.resolve_element(tag.name()).0)?;

        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            check_prefix(&namespaces.resolve_attribute(attribute.key).0)?;

            if attribute.value.contains(&b'<') {
                return Err("an attribute has a `<`; write it as `&lt;`".into());
            }
            for after in attribute.value.split(|&byte| byte == b'&').skip(1) {
                let Some(end) = after.iter().position(|&byte| byte == b';') else {
                    return Err("an attribute has a lone `&`; write it as `&amp;`".into());
                };
                self.entity(&after[..end])?;
            }
        }
        Ok(())
    }

    fn entity(&self, name: &[u8]) -> Result<(), String> {
        let name = String::from_utf8_lossy(name);
        if self.has_external_dtd || name.starts_with('#') || PREDEFINED.contains(&&*name) {
            return Ok(());
        }
        let name = name.escape_debug();
        Err(format!(
            "`&{name};` is not declared; write the character itself"
        ))
    }
}

fn check_prefix(namespace: &ResolveResult<'_>) -> Result<(), String> {
    let ResolveResult::Unknown(prefix) = namespace else {
        return Ok(());
    };
    let prefix = String::from_utf8_lossy(prefix);
    Err(format!("the prefix `{prefix}` has no `xmlns:{prefix}`"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_error_is_found_on_its_line() {
        for wrong in [
            "<b></c>",
            "<b c=d/>",
            "<b c/>",
            "<b c='' c=''/>",
            "<b c='<'/>",
            "<b c='?d&e'/>",
            "<b xlink:href=''/>",
            "<x:b/>",
            "&nbsp;",
            "this & that",
            "</a><a>",
            "</a>b",
            "<?xml version='1.0'?>",
        ] {
            let error = check(&format!("<a>\n{wrong}</a>")).expect_err(wrong);
            assert_eq!(error.line, 2, "{wrong}");
        }
    }

    #[test]
    fn what_browsers_accept_is_accepted() {
        for text in [
            "<?xml version='1.0'?>\n<!-- & --><a xml:space='preserve' b='>&#60;&amp;'/>\n",
            "<a xmlns:x='y'><x:b x:c=''><![CDATA[<&]]></x:b></a>",
            "<!DOCTYPE html PUBLIC '-//W3C//DTD XHTML 1.0 Strict//EN' 'x.dtd'><html>&nbsp;</html>",
        ] {
            assert_eq!(check(text), Ok(()), "{text}");
        }
    }
}
