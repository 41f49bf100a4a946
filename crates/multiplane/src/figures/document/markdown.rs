//! Reads CommonMark, and hands the HTML inside it on.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};

use super::Image;
use super::html::Reader;
use super::outline::{Code, Marks};

pub(super) fn read(text: &str, reader: &Reader) {
    // The parser ends an HTML block only at a lower-case tag, though CommonMark takes either.
    let text = &text.replace("</PRE>", "</pre>");
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let options = Options::ENABLE_HEADING_ATTRIBUTES | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS;
    let mut events = Parser::new_ext(text, options).into_offset_iter();
    while let Some((event, range)) = events.next() {
        let line = line_ends.partition_point(|&end| end < range.start) as u32 + 1;
        let mut text_until = |end| {
            let inside = events.by_ref().map(|(event, _)| event);
            inside
                .take_while(|event| *event != Event::End(end))
                .filter_map(words)
                .collect()
        };
        match event {
            Event::Start(ref tag @ Tag::CodeBlock(ref kind)) => {
                let code = match kind {
                    CodeBlockKind::Fenced(info) => Code::fenced(info, line),
                    CodeBlockKind::Indented => Code {
                        first_line: line,
                        ..Code::fenced("", line)
                    },
                };
                reader.outline().code(Code {
                    text: text_until(tag.to_end()),
                    ..code
                });
            }
            Event::Start(ref tag @ Tag::Heading { ref id, .. }) => {
                let words: String = text_until(tag.to_end());
                reader.outline().heading(id.as_deref().unwrap_or(&words));
            }
            Event::Start(Tag::Image { dest_url, .. }) => {
                let image = Image {
                    url: dest_url.into_string(),
                    width: None,
                    height: None,
                };
                reader.outline().image(
                    image,
                    Marks {
                        line,
                        ..Marks::default()
                    },
                );
            }
            Event::Html(html) => reader.feed(&html, line),
            // Any other tag in a paragraph could be prose, such as a <pre> that never ends.
            Event::InlineHtml(html) if is_image_or_comment(&html) => reader.feed(&html, line),
            _ => {}
        }
    }
}

fn words(event: Event<'_>) -> Option<String> {
    match event {
        Event::Text(text) | Event::Code(text) => Some(text.into_string()),
        _ => None,
    }
}

fn is_image_or_comment(html: &str) -> bool {
    html.get(..4)
        .is_some_and(|start| start.eq_ignore_ascii_case("<img") || start == "<!--")
}
