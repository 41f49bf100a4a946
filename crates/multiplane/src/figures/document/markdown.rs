//! Reads CommonMark, and hands the HTML inside it on.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::Image;
use super::html::Reader;
use super::include::Include;
use super::outline::{Code, Marks};

pub(super) fn read(text: &str, reader: &Reader) {
    // The parser ends an HTML block only at a lower-case tag, though CommonMark takes either.
    let text = &text.replace("</PRE>", "</pre>");
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();

    let options = Options::ENABLE_HEADING_ATTRIBUTES | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS;
    let mut events = Parser::new_ext(text, options).into_offset_iter();

    while let Some((event, range)) = events.next() {
        let line = line_ends.partition_point(|&end| end < range.start) as u32 + 1;
        let rest = events.by_ref().map(|(event, _)| event);

        match event {
            Event::Start(Tag::CodeBlock(kind)) => {
                let mut code = match kind {
                    CodeBlockKind::Fenced(info) => Code::fenced(&info, line),
                    CodeBlockKind::Indented => Code {
                        first_line: line,
                        ..Code::fenced("", line)
                    },
                };
                code.text = text_until(TagEnd::CodeBlock, rest);
                reader.outline().code(code);
            }
            Event::Start(Tag::Heading { level, id, .. }) => {
                let words = text_until(TagEnd::Heading(level), rest);
                reader.outline().heading(id.as_deref().unwrap_or(&words));
            }
            Event::Start(Tag::Image { dest_url, .. }) => {
                let image = Image::new(&*dest_url).described_as(&text_until(TagEnd::Image, rest));
                reader.outline().image(image, Marks::at(line));
            }
            Event::Start(Tag::Paragraph) => {
                if let Some(include) = Include::of_paragraph(&text[range]) {
                    reader.outline().include_document(&include, line);
                }
            }
            // At its end, so that the paragraph which holds a picture does not count against it.
            Event::End(TagEnd::Paragraph) => reader.outline().paragraph(),
            Event::Html(html) => reader.feed(&html, line),
            // Any other tag in a paragraph could be prose, such as a <pre> that never ends.
            Event::InlineHtml(html) if is_image_or_comment(&html) => reader.feed(&html, line),
            _ => {}
        }
    }
}

fn text_until<'a>(end: TagEnd, events: impl Iterator<Item = Event<'a>>) -> String {
    let mut all = String::new();
    for event in events {
        match event {
            Event::End(tag) if tag == end => break,
            Event::Text(text) | Event::Code(text) => all += &text,
            _ => {}
        }
    }
    all
}

fn is_image_or_comment(html: &str) -> bool {
    match html.get(..4) {
        Some(start) => start.eq_ignore_ascii_case("<img") || start == "<!--",
        None => false,
    }
}
