//! The logic that `@media`, `@container` and `@supports` share, and `@supports` itself.

use std::cell::Cell;

use cssparser::{ParseError, Parser};
use selectors::parser::ParseRelative;

use crate::Block;
use crate::declaration::{RawDeclaration, Rejection};
use crate::ignored::is_known_to_browsers;
use crate::parse::Input;
use crate::selector::{Dialect, Namespaces, SelectorList, Strictness};
use crate::token::{Bracket, Token};

/// Reads what stands in one pair of brackets, and says whether it holds.
type Test<'a> = &'a dyn Fn(&mut Input<'_>) -> Option<bool>;

/// Says whether a function holds, given its name and its arguments.
type FunctionTest<'a> = &'a dyn Fn(&str, Input<'_>) -> bool;

/// `not`, `and` and `or`, over whatever `test` accepts in brackets, and over functions.
pub(crate) fn condition(
    input: &mut Input<'_>,
    test: Test<'_>,
    function: FunctionTest<'_>,
) -> Option<bool> {
    if input.take_word("not") {
        return Some(!operand(input, test, function)?);
    }

    let mut holds = operand(input, test, function)?;
    loop {
        if input.take_word("and") {
            holds &= operand(input, test, function)?;
        } else if input.take_word("or") {
            holds |= operand(input, test, function)?;
        } else {
            return Some(holds);
        }
    }
}

fn operand(input: &mut Input<'_>, test: Test<'_>, function: FunctionTest<'_>) -> Option<bool> {
    if let Some(holds) = input.block(Bracket::Round, |input| condition(input, test, function)) {
        return Some(holds);
    }
    if let Some(holds) = input.block(Bracket::Round, test) {
        return Some(holds);
    }

    // Anything else in brackets is valid and false.
    match input.next()? {
        Token::Function { name, arguments } => Some(function(name, input.with_tokens(arguments))),
        token if token.is_block(Bracket::Round) => Some(false),
        _ => None,
    }
}

/// A condition of `@supports`, or the bare declaration that `@import` also allows. `text` holds
/// what its tokens were read from.
pub(super) fn supports(input: Input<'_>, text: &str, namespaces: &Namespaces) -> bool {
    // Tokens have lost the white space that a selector needs, so those are read from the text.
    let mut selectors = Vec::new();
    find_selectors(&mut Parser::new(text), namespaces, &mut selectors);
    let next_selector = Cell::new(0);

    let function = |name: &str, arguments: Input<'_>| match name {
        "selector" => {
            let index = next_selector.replace(next_selector.get() + 1);
            selectors.get(index) == Some(&true)
        }
        "font-format" => is_one_of(arguments, FONT_FORMATS),
        "font-tech" => is_one_of(arguments, FONT_TECHNOLOGIES),
        _ => false,
    };

    match input.entirely(|input| condition(input, &supports_declaration, &function)) {
        Some(holds) => holds,
        None => input.entirely(supports_declaration).unwrap_or(false),
    }
}

const FONT_FORMATS: &[&str] = &["collection", "opentype", "truetype", "woff", "woff2"];
const FONT_TECHNOLOGIES: &[&str] = &[
    "color-colrv0",
    "color-colrv1",
    "features-opentype",
    "variations",
];

fn is_one_of(input: Input<'_>, words: &[&str]) -> bool {
    matches!(input.tokens, [token] if words.iter().any(|word| token.is_ident(word)))
}

/// Adds whether each `selector()` that is left in `parser` holds.
fn find_selectors(parser: &mut Parser<'_>, namespaces: &Namespaces, found: &mut Vec<bool>) {
    use cssparser::Token::{Function, ParenthesisBlock};

    while let Ok(token) = parser.next() {
        let is_selector = match token {
            Function(name) => name.eq_ignore_ascii_case("selector"),
            ParenthesisBlock => false,
            _ => continue,
        };

        // It fails only if something is left unread, which is then skipped.
        let _ = parser.parse_nested_block(|parser| {
            if is_selector {
                found.push(supports_selector(parser, namespaces));
            } else {
                find_selectors(parser, namespaces, found);
            }
            Ok::<_, ParseError<()>>(())
        });
    }
}

fn supports_selector(parser: &mut Parser<'_>, namespaces: &Namespaces) -> bool {
    let dialect = Dialect {
        namespaces,
        strictness: Strictness::Unforgiving,
    };
    let list = SelectorList::parse(&dialect, parser, ParseRelative::No);
    matches!(list, Ok(list) if list.len() == 1)
}

fn supports_declaration(input: &mut Input<'_>) -> Option<bool> {
    let name = input.ident()?;
    input.expect_delim(':')?;
    let raw = RawDeclaration {
        name,
        tokens: input.take_rest(),
        text: "",
    };

    let is_supported = match Block::default().push_declaration(raw, input.context) {
        Ok(()) => return Some(true),
        Err(Rejection::UnknownProperty) => false,
        Err(Rejection::InvalidValue) => true,
    };
    let name = name.to_ascii_lowercase();
    Some(is_known_to_browsers(&name, raw.tokens, is_supported))
}
