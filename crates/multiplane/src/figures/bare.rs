//! CSS with no rule around it: declarations, or the values of one property.

use cssparser::{Parser, Token};

use super::selectors::skip_block;

/// The box that bare CSS styles, unless it is told to style something else.
pub(super) const BOX_MARKUP: &str = "<div class=box></div>";
pub(super) const BOX_SELECTOR: &str = ".box";

// These have no specificity, so that any rule of the author's beats them.
const SMALL_BOX: &str = ":where(.box) { position: absolute; inset: 0; margin: auto; \
    width: min(100px, 50vmin); height: min(100px, 50vmin); background: #2f6fed }";
const FULL_BOX: &str = ":where(.box) { position: absolute; inset: 0; margin: auto; box-sizing: border-box; width: 100%; height: 100% }";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Bare {
    /// What stands between the semicolons, with its white space, so that lines keep their numbers.
    statements: Vec<String>,
    /// The property of each statement. Values have none.
    properties: Vec<String>,
    /// The line of the document on which the code starts.
    pub first_line: u32,
}

/// What stands between two semicolons.
enum Statement {
    Empty,
    Declaration { property: String },
    Value,
}

impl Bare {
    /// Gives nothing for code that cannot be either kind, such as a grammar or a table of metadata.
    pub(super) fn read(code: &str, first_line: u32) -> Option<Self> {
        let mut bare = Self {
            statements: Vec::new(),
            properties: Vec::new(),
            first_line,
        };

        let mut parser = Parser::new(code);
        while !parser.is_exhausted() {
            let start = parser.position();
            match read_statement(&mut parser)? {
                Statement::Empty => continue,
                Statement::Declaration { property } => bare.properties.push(property),
                Statement::Value => {}
            }
            bare.statements
                .push(parser.slice_from(start).trim_end_matches(';').into());
        }

        let is_of_one_kind = bare.is_value() || bare.properties.len() == bare.statements.len();
        if bare.statements.is_empty() || !is_of_one_kind {
            return None;
        }
        Some(bare)
    }

    pub(super) fn is_value(&self) -> bool {
        self.properties.is_empty()
    }

    /// It as the inside of a rule. Values need a `property`, and the last that is valid wins.
    pub(super) fn declarations(&self, property: Option<&str>) -> Option<String> {
        let mut css = String::new();
        for statement in &self.statements {
            if self.is_value() {
                css += &format!("{}:", property?);
            }
            css += &format!("{statement};");
        }
        Some(css)
    }

    /// Whether it only paints a background, which is then the whole picture. Anything else may
    /// move the box or reach past it, and needs room.
    pub(super) fn fills_picture(&self, property: Option<&str>) -> bool {
        if self.is_value() {
            return matches!(property, Some(name) if name.starts_with("background"));
        }
        self.properties
            .iter()
            .all(|name| name.starts_with("background"))
    }

    /// The rule that gives the default box its size and colour.
    pub(super) fn box_style(&self, property: Option<&str>) -> &'static str {
        if self.fills_picture(property) {
            FULL_BOX
        } else {
            SMALL_BOX
        }
    }
}

/// Reads up to and over the next semicolon.
fn read_statement(parser: &mut Parser<'_>) -> Option<Statement> {
    let mut tokens = Vec::new();
    while let Ok(token) = parser.next().cloned() {
        match token {
            Token::Semicolon => break,
            Token::Function(_) | Token::ParenthesisBlock | Token::SquareBracketBlock => {
                skip_block(parser)
            }
            Token::Delim('/' | '!') => {}
            Token::Delim(_) | Token::CurlyBracketBlock | Token::AtKeyword(_) => return None,
            _ if token.is_parse_error() => return None,
            _ => {}
        }
        tokens.push(token);
    }

    let colons = tokens
        .iter()
        .filter(|&token| *token == Token::Colon)
        .count();
    match (&tokens[..], colons) {
        ([], _) => Some(Statement::Empty),
        (_, 0) => Some(Statement::Value),
        // Bikeshed's metadata has this shape too, but starts with a capital.
        ([Token::Ident(name), Token::Colon, _, ..], 1) if !name.starts_with(char::is_uppercase) => {
            let property = name.to_string();
            Some(Statement::Declaration { property })
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn declarations(code: &str, property: Option<&str>) -> Option<String> {
        Bare::read(code, 1)?.declarations(property)
    }

    #[test]
    fn declarations_stay_as_they_are() {
        let code = "width: 1px;\nbackground: url(a;b:c) /* d; */ !important";
        assert_eq!(declarations(code, Some("color")), Some(format!("{code};")));
    }

    #[test]
    fn each_value_gets_the_property() {
        let code = "scale(2);\nscale(2, 2); /* the same */";
        let expected = "transform:scale(2);transform:\nscale(2, 2);";
        assert_eq!(declarations(code, Some("transform")).unwrap(), expected);
        assert_eq!(declarations(code, None), None);
    }

    #[test]
    fn other_code_is_neither() {
        for code in [
            "",
            "Title: T",
            "path: a.html\nhighlight: html",
            "none | <transform-list>",
            "a = b(c)",
            "p { color: red }",
            "color: red; blue",
        ] {
            assert_eq!(Bare::read(code, 1), None, "{code}");
        }
    }
}
