//! Parses a condition's tokens. The operators, from the loosest to the tightest:
//!
//! ```text
//! ||  or
//! &&  and
//! not
//! ==  !=  ===  !==
//! <  <=  >  >=
//! !
//! a.b  a(b)  a[b]
//! ```

use super::Cause;
use super::token::{Kind, Token};
use super::value::{Comparison, Value};

/// Keeps the parser's and the evaluator's recursion well inside a thread's stack.
const MAX_DEPTH: usize = 100;

#[derive(Debug)]
pub(super) enum Expression {
    Literal(Value),
    /// With its dots, as in `http.oscpu`.
    Name(String),
    Not(Box<Expression>),
    All(Vec<Expression>),
    Any(Vec<Expression>),
    Compare {
        left: Box<Expression>,
        comparison: Comparison,
        right: Box<Expression>,
    },
    Index {
        subject: Box<Expression>,
        index: Box<Expression>,
    },
    Call {
        /// What stands before the dot, if the function is a method.
        subject: Option<Box<Expression>>,
        function: String,
        arguments: Vec<Expression>,
    },
}

pub(super) fn parse(tokens: &[Token<'_>]) -> Result<Expression, Cause> {
    let mut parser = Parser { rest: tokens };
    let expression = parser.any(Depth(0))?;

    if !parser.rest.is_empty() {
        return Err(parser.unexpected());
    }
    Ok(expression)
}

/// How many expressions hold the one that is being read.
#[derive(Clone, Copy)]
struct Depth(usize);

impl Depth {
    fn deeper(self) -> Result<Self, Cause> {
        if self.0 == MAX_DEPTH {
            return Err(Cause::TooDeep);
        }
        Ok(Self(self.0 + 1))
    }
}

struct Parser<'a> {
    rest: &'a [Token<'a>],
}

impl<'a> Parser<'a> {
    fn any(&mut self, depth: Depth) -> Result<Expression, Cause> {
        let mut operands = vec![self.all(depth)?];
        while self.take("||") || self.take("or") {
            operands.push(self.all(depth)?);
        }
        Ok(Expression::Any(operands))
    }

    fn all(&mut self, depth: Depth) -> Result<Expression, Cause> {
        let mut operands = vec![self.python_not(depth)?];
        while self.take("&&") || self.take("and") {
            operands.push(self.python_not(depth)?);
        }
        Ok(Expression::All(operands))
    }

    fn python_not(&mut self, depth: Depth) -> Result<Expression, Cause> {
        if self.take("not") {
            let operand = self.python_not(depth.deeper()?)?;
            return Ok(Expression::Not(Box::new(operand)));
        }
        self.comparisons(&Comparison::EQUALITIES, Self::ordering, depth)
    }

    fn ordering(&mut self, depth: Depth) -> Result<Expression, Cause> {
        self.comparisons(&Comparison::ORDERINGS, Self::javascript_not, depth)
    }

    /// Operands with any of these operators between them, grouped from the left.
    fn comparisons(
        &mut self,
        operators: &[(&str, Comparison)],
        operand: fn(&mut Self, Depth) -> Result<Expression, Cause>,
        mut depth: Depth,
    ) -> Result<Expression, Cause> {
        let mut left = operand(self, depth)?;

        while let Some(&(_, comparison)) = operators.iter().find(|(text, _)| self.take(text)) {
            depth = depth.deeper()?;
            left = Expression::Compare {
                left: Box::new(left),
                comparison,
                right: Box::new(operand(self, depth)?),
            };
        }
        Ok(left)
    }

    fn javascript_not(&mut self, depth: Depth) -> Result<Expression, Cause> {
        if self.take("!") {
            let operand = self.javascript_not(depth.deeper()?)?;
            return Ok(Expression::Not(Box::new(operand)));
        }
        self.with_suffixes(depth)
    }

    fn with_suffixes(&mut self, mut depth: Depth) -> Result<Expression, Cause> {
        let mut subject = self.primary(depth)?;

        loop {
            if self.take(".") {
                depth = depth.deeper()?;
                subject = self.member(subject, depth)?;
            } else if self.take("[") {
                depth = depth.deeper()?;
                subject = Expression::Index {
                    subject: Box::new(subject),
                    index: Box::new(self.any(depth)?),
                };
                self.expect("]")?;
            } else {
                return Ok(subject);
            }
        }
    }

    /// What follows a dot: a method's call, or more of a name.
    fn member(&mut self, subject: Expression, depth: Depth) -> Result<Expression, Cause> {
        let member = self.next()?.text;
        if self.take("(") {
            return self.call(Some(subject), member, depth);
        }

        match subject {
            Expression::Name(name) => Ok(Expression::Name(format!("{name}.{member}"))),
            _ => Err(Cause::Unknown(member.to_owned())),
        }
    }

    fn primary(&mut self, depth: Depth) -> Result<Expression, Cause> {
        let token = self.next()?;
        match &token.kind {
            Kind::Literal(value) => Ok(Expression::Literal(value.clone())),
            Kind::Word if self.take("(") => self.call(None, token.text, depth.deeper()?),
            Kind::Word => Ok(Expression::Name(token.text.to_owned())),
            Kind::Punctuation if token.text == "(" => {
                let inner = self.any(depth.deeper()?)?;
                self.expect(")")?;
                Ok(inner)
            }
            Kind::Punctuation => Err(Cause::Unexpected(token.text.to_owned())),
        }
    }

    /// A call, from after its opening bracket.
    fn call(
        &mut self,
        subject: Option<Expression>,
        function: &str,
        depth: Depth,
    ) -> Result<Expression, Cause> {
        let mut arguments = Vec::new();
        while !self.take(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(self.any(depth)?);
        }

        Ok(Expression::Call {
            subject: subject.map(Box::new),
            function: function.to_owned(),
            arguments,
        })
    }

    fn next(&mut self) -> Result<&'a Token<'a>, Cause> {
        self.rest.split_off_first().ok_or(Cause::Unfinished)
    }

    /// Passes over the next token, if it is this one.
    fn take(&mut self, text: &str) -> bool {
        match self.rest {
            [first, rest @ ..] if first.text == text => {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }

    fn expect(&mut self, text: &str) -> Result<(), Cause> {
        if !self.take(text) {
            return Err(self.unexpected());
        }
        Ok(())
    }

    fn unexpected(&self) -> Cause {
        match self.rest.first() {
            Some(token) => Cause::Unexpected(token.text.to_owned()),
            None => Cause::Unfinished,
        }
    }
}
