//! Reads Bikeshed: HTML with Markdown's headings, fences and code spans, at any indentation.

use super::html::Reader;
use super::outline::Code;

/// The fewest marks in a fence, or in the line under a heading.
const MIN_MARKS: usize = 3;

pub(super) fn read(text: &str, reader: &Reader) {
    let mut lines = (1..).zip(text.split_inclusive('\n')).peekable();
    let mut is_in_comment = false;
    let mut was_blank = false;

    while let Some((number, line)) = lines.next() {
        let is_blank = line.trim().is_empty();
        let starts_paragraph = was_blank && !is_blank && !line.trim_start().starts_with('<');
        was_blank = is_blank;

        if is_in_comment || reader.is_in_code() {
            reader.feed(line, number);
            is_in_comment = ends_in_comment(line, is_in_comment);
            continue;
        }

        if let Some(fence) = Fence::opened_by(line) {
            let mut code = Code::fenced(fence.info, number);
            for (_, line) in lines.by_ref() {
                if line.trim_start().starts_with(fence.marks) {
                    break;
                }
                code.text += line;
            }
            reader.outline().code(code);
            continue;
        }

        let next_line = match lines.peek() {
            Some(&(_, next)) => next,
            None => "",
        };
        if let Some(name) = heading(line, next_line) {
            reader.outline().heading(name);
        } else if starts_paragraph {
            reader.outline().paragraph();
        }

        let prose = escape_code_spans(line);
        reader.feed(&prose, number);
        is_in_comment = ends_in_comment(&prose, false);
    }
}

fn ends_in_comment(line: &str, starts_in_comment: bool) -> bool {
    match (line.rfind("<!--"), line.rfind("-->")) {
        (None, None) => starts_in_comment,
        (opening, closing) => opening > closing,
    }
}

struct Fence<'a> {
    /// The run of backticks or tildes.
    marks: &'a str,
    /// What follows that.
    info: &'a str,
}

impl<'a> Fence<'a> {
    fn opened_by(line: &'a str) -> Option<Self> {
        let line = line.trim();
        let mark @ ('`' | '~') = line.chars().next()? else {
            return None;
        };

        let info = line.trim_start_matches(mark);
        let marks = &line[..line.len() - info.len()];
        // A later backtick makes it a code span.
        if marks.len() < MIN_MARKS || info.contains('`') {
            return None;
        }
        Some(Self { marks, info })
    }
}

/// The id of `## Words ## {#id}` or of an underlined heading, or else its words.
fn heading<'a>(line: &'a str, next_line: &str) -> Option<&'a str> {
    let line = line.trim();
    let has_hashes = line.starts_with('#') && line.trim_start_matches('#').starts_with(' ');
    if line.is_empty() || !(has_hashes || is_underline(next_line.trim())) {
        return None;
    }

    if let Some(unclosed) = line.strip_suffix('}')
        && let Some((_, id)) = unclosed.rsplit_once("{#")
    {
        return Some(id);
    }
    Some(line)
}

fn is_underline(line: &str) -> bool {
    let is_all = |mark| line.chars().all(|character| character == mark);
    line.len() >= MIN_MARKS && (is_all('=') || is_all('-'))
}

/// Makes sure that a tag quoted in backticks is not taken for a tag.
fn escape_code_spans(line: &str) -> String {
    let mut escaped = String::new();
    let mut rest = line;

    while let Some(start) = rest.find('`') {
        // A span ends at as many backticks as it starts with.
        let inside = rest[start..].trim_start_matches('`');
        let before = &rest[..rest.len() - inside.len()];
        let backticks = &before[start..];
        escaped += before;

        rest = match inside.split_once(backticks) {
            Some((span, after)) => {
                escaped += &span.replace('<', "&lt;");
                escaped += backticks;
                after
            }
            None => inside,
        };
    }
    escaped + rest
}
