//! Reads Bikeshed: HTML with Markdown's headings, fences and code spans, at any indentation.

use super::html::Reader;
use super::outline::Code;

pub(super) fn read(text: &str, reader: &Reader) {
    let mut lines = (1..).zip(text.split_inclusive('\n')).peekable();
    let mut is_in_comment = false;
    while let Some((number, line)) = lines.next() {
        let is_prose = !is_in_comment && !reader.is_in_code();
        if is_prose {
            if let Some((fence, info)) = opening_fence(line) {
                let mut code = Code::fenced(info, number);
                let body = lines.by_ref().map(|(_, line)| line);
                code.text = body
                    .take_while(|line| !line.trim_start().starts_with(fence))
                    .collect();
                reader.outline().code(code);
                continue;
            }
            if let Some(name) = heading(line, lines.peek().map_or("", |&(_, next)| next)) {
                reader.outline().heading(name);
            }
        }
        let line = if is_prose {
            without_code_spans(line)
        } else {
            line.to_owned()
        };
        reader.feed(&line, number);
        let (start, end) = (line.rfind("<!--"), line.rfind("-->"));
        if start.or(end).is_some() {
            is_in_comment = start > end;
        }
    }
}

/// The run of backticks or tildes, and what follows it.
fn opening_fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim();
    let mark = line
        .chars()
        .next()
        .filter(|mark| matches!(mark, '`' | '~'))?;
    let info = line.trim_start_matches(mark);
    let fence = &line[..line.len() - info.len()];
    (fence.len() >= 3 && !info.contains('`')).then_some((fence, info))
}

/// The id of `## Words ## {#id}` or of an underlined heading, or else its words.
fn heading<'a>(line: &'a str, next: &str) -> Option<&'a str> {
    let (line, next) = (line.trim(), next.trim());
    let is_underlined = next.len() >= 3 && ['=', '-'].iter().any(|&c| next.chars().all(|n| n == c));
    let has_hashes = line.starts_with('#') && line.trim_start_matches('#').starts_with(' ');
    let id = line
        .strip_suffix('}')
        .and_then(|line| line.rsplit_once("{#"));
    (!line.is_empty() && (is_underlined || has_hashes)).then(|| id.map_or(line, |(_, id)| id))
}

/// Makes sure that a tag quoted in backticks is not taken for a tag.
fn without_code_spans(line: &str) -> String {
    let pieces: Vec<&str> = line.split('`').collect();
    let is_span = |index: usize| index % 2 == 1 && index + 1 < pieces.len();
    let escaped = pieces
        .iter()
        .enumerate()
        .map(|(index, &piece)| match is_span(index) {
            true => piece.replace('<', "&lt;"),
            false => piece.to_owned(),
        });
    escaped.collect::<Vec<_>>().join("`")
}
