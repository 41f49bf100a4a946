//! The logic that `@media` and `@supports` share, and `@supports` itself.

use crate::Block;
use crate::declaration::RawDeclaration;
use crate::parse::Input;
use crate::token::{Bracket, Token};

/// Reads what stands in one pair of brackets, and says whether it holds.
type Test = fn(&mut Input<'_>) -> Option<bool>;

/// `not`, `and` and `or`, over whatever `test` accepts in brackets.
pub(super) fn condition(input: &mut Input<'_>, test: Test) -> Option<bool> {
    if input.take_word("not") {
        return Some(!operand(input, test)?);
    }

    let mut holds = operand(input, test)?;
    loop {
        if input.take_word("and") {
            holds &= operand(input, test)?;
        } else if input.take_word("or") {
            holds |= operand(input, test)?;
        } else {
            return Some(holds);
        }
    }
}

fn operand(input: &mut Input<'_>, test: Test) -> Option<bool> {
    if let Some(holds) = input.block(Bracket::Round, |input| condition(input, test)) {
        return Some(holds);
    }
    if let Some(holds) = input.block(Bracket::Round, test) {
        return Some(holds);
    }

    // Anything else in brackets is valid and false, except that every selector is taken to work.
    match input.next()? {
        Token::Function { name, .. } => Some(&**name == "selector"),
        token if token.is_block(Bracket::Round) => Some(false),
        _ => None,
    }
}

/// A condition of `@supports`, or the bare declaration that `@import` also allows.
pub(super) fn supports(input: Input<'_>) -> bool {
    match input.entirely(|input| condition(input, supports_declaration)) {
        Some(holds) => holds,
        None => input.entirely(supports_declaration).unwrap_or(false),
    }
}

fn supports_declaration(input: &mut Input<'_>) -> Option<bool> {
    let name = input.ident()?;
    input.expect_delim(':')?;
    let raw = RawDeclaration {
        name,
        tokens: input.take_rest(),
        text: "",
    };

    Some(
        Block::default()
            .push_declaration(raw, input.context)
            .is_ok(),
    )
}
