//! The selectors of a block of CSS, for telling whether borrowed markup suits it.

use cssparser::{ParseError, Parser, Token};

/// Pseudo-classes that say what state an element is in, not which element it is.
const STATES: [&str; 7] = [
    "active",
    "checked",
    "focus",
    "focus-visible",
    "focus-within",
    "hover",
    "target",
];

/// Pseudo-elements that may be written with one colon.
const OLD_PSEUDO_ELEMENTS: [&str; 4] = ["after", "before", "first-letter", "first-line"];

/// At-rules whose rules always apply to the markup. `@keyframes` has no selectors, and what is
/// under a condition may be meant not to apply.
const TRANSPARENT_AT_RULES: [&str; 1] = ["layer"];

/// Bounds recursion. Rules in layers nested deeper are not checked.
const MAX_DEPTH: u32 = 8;

/// Whether `text` starts as a style sheet does, with a rule that holds a declaration.
pub(super) fn is_style_sheet(text: &str) -> bool {
    let mut parser = Parser::new(text);
    let is_at_rule = matches!(parser.next(), Ok(Token::AtKeyword(_)));

    while let Ok(token) = parser.next() {
        match token {
            Token::CurlyBracketBlock => {
                let mut starts_with_declaration = false;
                inside_block(&mut parser, |block| {
                    starts_with_declaration =
                        block.expect_ident().is_ok() && block.expect_colon().is_ok();
                });
                return is_at_rule || starts_with_declaration;
            }
            Token::Semicolon if !is_at_rule => return false,
            _ => {}
        }
    }
    false
}

/// A rule's selector as written, and as one that finds the elements that it could ever style.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Selector {
    /// On one line, for messages.
    pub written: String,
    pub stateless: String,
}

impl Selector {
    fn new(source: &str) -> Self {
        let words: Vec<&str> = source.split_whitespace().collect();
        Self {
            written: words.join(" "),
            stateless: stateless(source),
        }
    }
}

pub(super) fn of_rules(css: &str) -> Vec<Selector> {
    let mut selectors = Vec::new();
    collect(&mut Parser::new(css), 0, &mut selectors);
    selectors
}

/// Whether one of the rules has this class in its selector.
pub(super) fn names_class(css: &str, class: &str) -> bool {
    let is_in_name =
        |character: char| character.is_alphanumeric() || matches!(character, '-' | '_');

    for selector in of_rules(css) {
        for after_dot in selector.written.split('.').skip(1) {
            if let Some(rest) = after_dot.strip_prefix(class)
                && !rest.starts_with(is_in_name)
            {
                return true;
            }
        }
    }
    false
}

fn collect(parser: &mut Parser<'_>, depth: u32, selectors: &mut Vec<Selector>) {
    let mut rule_start = parser.position();
    let mut at_rule = None;

    while let Ok(token) = parser.next().cloned() {
        match (token, &at_rule) {
            (Token::AtKeyword(name), _) => {
                at_rule = Some(name.to_ascii_lowercase());
                continue;
            }
            (Token::CurlyBracketBlock, None) => {
                let prelude = parser.slice_from(rule_start).trim_end_matches('{');
                selectors.push(Selector::new(prelude.trim()));
                skip_block(parser);
            }
            (Token::CurlyBracketBlock, Some(name)) => {
                if depth < MAX_DEPTH && TRANSPARENT_AT_RULES.contains(&name.as_str()) {
                    inside_block(parser, |block| collect(block, depth + 1, selectors));
                } else {
                    skip_block(parser);
                }
            }
            (Token::Semicolon, _) => {}
            _ => continue,
        }

        // A rule has ended.
        rule_start = parser.position();
        at_rule = None;
    }
}

/// A selector that finds what `selector` could style in any state.
pub(super) fn stateless(selector: &str) -> String {
    let mut parser = Parser::new(selector);
    let mut kept = String::new();

    loop {
        let start = parser.position();
        let Ok(token) = parser.next_including_whitespace().cloned() else {
            return kept;
        };

        // Something must stay in its place, in case it is all that there is of its compound.
        if token == Token::Colon && parser.try_parse(state_or_pseudo_element).is_ok() {
            kept += ":is(*)";
            continue;
        }

        if matches!(token, Token::Function(_) | Token::SquareBracketBlock) {
            skip_block(&mut parser);
        }
        kept += parser.slice_from(start);
    }
}

/// Reads what follows a colon, if it is one of those.
fn state_or_pseudo_element(parser: &mut Parser<'_>) -> Result<(), ()> {
    let is_one = match parser.next_including_whitespace().cloned() {
        Ok(Token::Colon) => parser.expect_ident().is_ok(),
        Ok(Token::Ident(name)) => {
            let mut known = STATES.iter().chain(&OLD_PSEUDO_ELEMENTS);
            known.any(|known| name.eq_ignore_ascii_case(known))
        }
        _ => false,
    };
    if is_one { Ok(()) } else { Err(()) }
}

pub(super) fn skip_block(parser: &mut Parser<'_>) {
    inside_block(parser, |_| {});
}

/// Lets `visit` read the block that was just opened, then steps over the rest of it.
fn inside_block<'i>(parser: &mut Parser<'i>, visit: impl FnOnce(&mut Parser<'i>)) {
    // The only error is that `visit` did not read to the end.
    let _: Result<(), ParseError<()>> = parser.parse_nested_block(|block| {
        visit(block);
        Ok(())
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_style_rules_have_selectors() {
        let css =
            "@import 'a'; a,\n b { c: d } @keyframes k { to { c: d } } @layer l { e[f='{'] {} }";
        let written: Vec<_> = of_rules(css)
            .into_iter()
            .map(|selector| selector.written)
            .collect();
        assert_eq!(written, ["a, b", "e[f='{']"]);
    }

    #[test]
    fn states_and_pseudo_elements_are_dropped() {
        assert_eq!(stateless("a:HOVER > b::after"), "a:is(*) > b:is(*)");
        assert_eq!(
            stateless(":first-child:not(:hover)"),
            ":first-child:not(:hover)"
        );
    }
}
