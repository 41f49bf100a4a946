//! The conditions of Firefox's manifests and of wptrunner's metadata.
//!
//! Firefox's are JavaScript, and wptrunner's are a small part of Python. The two spell nothing
//! alike that they mean differently, so one grammar reads both:
//!
//! ```text
//! gtkWidget&&!swgl||AndroidVersion>=15||/^Windows/.test(http.oscpu)
//! os == "linux" and not debug
//! ```
//!
//! A condition is cut into tokens, parsed whole and then evaluated. The names in it describe a
//! browser's build, which only the user can know, so their values are the user's [`Defines`].

mod syntax;
mod token;
mod value;

use std::collections::BTreeMap;

use syntax::Expression;
use value::Value;

/// The names that conditions can use. Any other is false.
#[derive(Clone, Debug, Default)]
pub(crate) struct Defines(BTreeMap<String, String>);

/// Why a condition has no value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("cannot evaluate `{condition}`: {cause}")]
pub(crate) struct ConditionError {
    condition: String,
    cause: Cause,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
enum Cause {
    #[error("`{0}` is not expected there")]
    Unexpected(String),
    #[error("it ends too soon")]
    Unfinished,
    #[error("it is nested too deeply")]
    TooDeep,
    #[error("the regular expression /{0}/ is not supported")]
    Pattern(String),
    #[error("`{0}` is not a known function or property")]
    Unknown(String),
}

impl Defines {
    /// Takes `NAME=VALUE`, or `NAME` for one that is true. A later definition replaces an earlier.
    pub(crate) fn new(definitions: &[String]) -> Self {
        let mut values = BTreeMap::new();
        for definition in definitions {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "true"));
            values.insert(name.to_owned(), value.to_owned());
        }
        Self(values)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&String, &String)> {
        self.0.iter()
    }

    pub(crate) fn holds(&self, condition: &str) -> Result<bool, ConditionError> {
        self.evaluate_text(condition)
            .map_err(|cause| ConditionError {
                condition: condition.to_owned(),
                cause,
            })
    }

    fn evaluate_text(&self, condition: &str) -> Result<bool, Cause> {
        let tokens = token::tokenize(condition)?;
        let expression = syntax::parse(&tokens)?;
        Ok(self.evaluate(&expression)?.is_true())
    }

    fn evaluate(&self, expression: &Expression) -> Result<Value, Cause> {
        match expression {
            Expression::Literal(value) => Ok(value.clone()),
            Expression::Name(name) => Ok(self.value_of(name)),
            Expression::Not(operand) => Ok(Value::Boolean(!self.evaluate(operand)?.is_true())),
            Expression::All(operands) => self.evaluate_until(false, operands),
            Expression::Any(operands) => self.evaluate_until(true, operands),
            Expression::Compare {
                left,
                comparison,
                right,
            } => {
                let left = self.evaluate(left)?;
                let right = self.evaluate(right)?;
                Ok(Value::Boolean(comparison.holds(&left, &right)))
            }
            Expression::Index { subject, index } => {
                let subject = self.evaluate(subject)?;
                Ok(subject.character_at(&self.evaluate(index)?))
            }
            Expression::Call {
                subject,
                function,
                arguments,
            } => self.call(subject.as_deref(), function, arguments),
        }
    }

    /// `&&` and `||` stop at the operand that settles them, so what follows may be unknown.
    fn evaluate_until(&self, settling: bool, operands: &[Expression]) -> Result<Value, Cause> {
        let mut value = Value::Undefined;
        for operand in operands {
            value = self.evaluate(operand)?;
            if value.is_true() == settling {
                break;
            }
        }
        Ok(value)
    }

    fn value_of(&self, name: &str) -> Value {
        match self.0.get(name) {
            Some(text) => Value::Defined(text.clone()),
            None => Value::Undefined,
        }
    }

    fn call(
        &self,
        subject: Option<&Expression>,
        function: &str,
        arguments: &[Expression],
    ) -> Result<Value, Cause> {
        let unknown = || Cause::Unknown(function.to_owned());
        let (Some(subject), [argument]) = (subject, arguments) else {
            return Err(unknown());
        };
        let subject = self.evaluate(subject)?;
        let argument = self.evaluate(argument)?;

        match function {
            // One of Firefox's preferences is a name like any other.
            "getBoolPref" | "getIntPref" | "getCharPref" | "getStringPref" => {
                Ok(self.value_of(&argument.text()))
            }
            _ => subject.call(function, &argument).ok_or_else(unknown),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(condition: &str) -> Result<bool, Cause> {
        let definitions = [
            "on",
            "off=false",
            "os=linux",
            "bits=64",
            "version=10.10",
            "http.oscpu=Windows NT 10.0; Win64",
            "gfx.fast=true",
        ];
        Defines::new(&definitions.map(String::from)).evaluate_text(condition)
    }

    #[track_caller]
    fn check(true_ones: &[&str], false_ones: &[&str]) {
        for condition in true_ones {
            assert_eq!(holds(condition), Ok(true), "{condition}");
        }
        for condition in false_ones {
            assert_eq!(holds(condition), Ok(false), "{condition}");
        }
    }

    #[test]
    fn each_language_keeps_its_precedence() {
        check(
            &["on||b&&c", "!b&&on", "on or b and c", "not os == 'mac'"],
            &["(on||b)&&c", "not on or b", "!bits==2"],
        );
    }

    #[test]
    fn a_definition_is_a_number_or_text_as_its_comparison_needs() {
        check(
            &[
                "bits==64",
                "bits=='64'",
                "bits>=8",
                "bits>-1",
                "bits===0x40",
                "version == \"10.10\"",
                "version[0] == '1'",
                "os<'mac'",
                "off==false",
                "on==true",
            ],
            &["bits<8", "bits!==64", "version == '10.1'", "off", "os>1"],
        );
    }

    #[test]
    fn an_unknown_name_is_false_and_in_no_order() {
        check(
            &["!OSX", "OSX!=1010", "OSX==false", "OSX==undefined"],
            &["OSX", "OSX>=1010", "OSX<1010", "OSX==0", "a.b.c"],
        );
    }

    #[test]
    fn regular_expressions_and_calls() {
        check(
            &[
                r"/^Windows\x20NT\x2010\.0/.test(http.oscpu)",
                "/WIN(32|64)$/i.test(http.oscpu)",
                r"!/[/]\//.test(os)",
                "os.match(/^l/)",
                "os.includes('nu')&&os.startsWith('li')&&os.endsWith(\"\\x78\")",
                "os.indexOf('n')==2&&os.indexOf('z')<0",
                "prefs.getBoolPref(\"gfx.fast\")",
                "on||mystery()",
            ],
            &[
                r"/^Windows\x20NT\x206\.1/.test(http.oscpu)",
                "/e/.test(unknown)",
                "Services.prefs.getBoolPref('gfx.slow')",
            ],
        );
    }

    #[test]
    fn what_cannot_be_evaluated_says_why() {
        for unfinished in ["", "a&&", "(a", "'a", "/a", "f(a,"] {
            assert_eq!(holds(unfinished), Err(Cause::Unfinished), "{unfinished}");
        }
        assert_eq!(holds("a b"), Err(Cause::Unexpected("b".into())));
        assert_eq!(holds("a&b"), Err(Cause::Unexpected("&".into())));
        assert_eq!(holds("f(1)"), Err(Cause::Unknown("f".into())));
        assert_eq!(holds("/(?=a)/"), Err(Cause::Pattern("(?=a)".into())));

        for step in ["(", "!", "not ", "a==", "a[", "f("] {
            assert_eq!(holds(&step.repeat(10_000)), Err(Cause::TooDeep), "{step}");
        }
        let indexed = format!("a{}", "[0]".repeat(10_000));
        assert_eq!(holds(&indexed), Err(Cause::TooDeep));
    }
}
