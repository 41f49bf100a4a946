//! Reads style sheets into a [`Stylist`].
//!
//! cssparser finds where each rule and declaration ends, recovers from errors, and calls back
//! through its traits. One [`Reader`] answers at every depth. No tree of rules is kept: media
//! and support are decided at once, nested selectors are flattened, and each rule goes straight to
//! the stylist, with the scope and the container queries that it lies in.

mod at_rule;
pub(crate) mod condition;
mod descriptors;
mod layers;
pub(crate) mod media;

use std::sync::Arc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, SourceLocation, StyleSheetParser,
};
use selectors::parser::ParseRelative;

pub(crate) use descriptors::Registration;
pub use descriptors::{FontAdjustments, FontFace, FontSource};
pub(crate) use layers::{LayerId, Layers};

use crate::declaration::RawDeclaration;
use crate::ignored::mentions_foreign_prefix;
use crate::parse::{self, Context, Input};
use crate::selector::{Dialect, Namespaces, SelectorList, Strictness};
use crate::stylist::Setting;
use crate::token::{self, Bracket, Token};
use crate::values::Url;
use crate::{Block, Diagnostic, Location, Needs, Origin, Stylist};
use descriptors::Descriptor;

/// Gives the text of an imported sheet and where it starts, or `None` if it cannot be had.
pub type Import<'a> = dyn FnMut(&Url) -> Option<(String, Location)> + 'a;

/// The declarations for one offset of `@keyframes`.
#[derive(Clone, Debug)]
pub(crate) struct KeyframeRule {
    /// From 0 to 1.
    pub offset: f64,
    pub block: Arc<Block>,
}

/// What a pair of braces may hold, and what has been collected from it.
enum Body {
    /// Rules, and if it is inside a style rule, declarations for these selectors.
    Rules(Option<SelectorList>),
    /// Declarations alone.
    Declarations,
    Keyframes(Vec<KeyframeRule>),
    Descriptors(Vec<Descriptor>),
}

/// A sheet, or a pair of braces in it.
struct Braces {
    body: Body,
    /// The declarations that no rule has taken yet.
    block: Block,
}

impl Braces {
    fn new(body: Body) -> Self {
        Self {
            body,
            block: Block::default(),
        }
    }
}

pub(crate) struct Reader<'a, 'b> {
    stylist: &'a mut Stylist,
    import: &'a mut Import<'b>,
    /// Where the text starts in its file.
    start: &'a Location,
    /// Where the last style rule started.
    rule_start: Location,
    namespaces: Namespaces,
    setting: Setting,
    /// What a selector here is relative to.
    relation: ParseRelative,
    braces: Braces,
    /// How many imports, style rules and scopes or conditions of them are open.
    depth: usize,
    /// Whether a rule has been seen after which `@import` is ignored.
    is_past_imports: bool,
}

/// cssparser reports the text and the place of what failed, so an error need say nothing.
type Parsed<T = ()> = Result<T, ParseError<()>>;

fn invalid() -> ParseError<()> {
    ParseError::unexpected_token()
}

/// What cssparser says of something that it skipped: the error, the text and the place.
type Skipped<'i> = (ParseError<()>, &'i str, SourceLocation);

impl<'a, 'b> Reader<'a, 'b> {
    pub(crate) fn new(
        stylist: &'a mut Stylist,
        import: &'a mut Import<'b>,
        start: &'a Location,
        origin: Origin,
    ) -> Self {
        Self {
            stylist,
            import,
            start,
            rule_start: start.clone(),
            namespaces: Namespaces::default(),
            setting: Setting {
                origin,
                layer: LayerId::UNLAYERED,
                scope: None,
                guard: None,
            },
            relation: ParseRelative::No,
            braces: Braces::new(Body::Rules(None)),
            depth: 0,
            is_past_imports: false,
        }
    }

    pub(crate) fn read_sheet(mut self, text: &str) {
        let mut parser = Parser::new(text);
        let skipped = StyleSheetParser::new(&mut parser, &mut self)
            .filter_map(Result::err)
            .collect();
        self.report(skipped);
    }

    pub(crate) fn read_declarations(mut self, text: &str) -> Block {
        self.read_body(&mut Parser::new(text), Body::Declarations)
            .block
    }

    /// Reads the inside of a pair of braces as `body`.
    fn read_body(&mut self, parser: &mut Parser<'_>, body: Body) -> Braces {
        self.end_rule();
        let outer = std::mem::replace(&mut self.braces, Braces::new(body));

        let skipped = RuleBodyParser::new(parser, self)
            .filter_map(Result::err)
            .collect();
        self.report(skipped);

        self.end_rule();
        std::mem::replace(&mut self.braces, outer)
    }

    /// Makes a rule of the declarations so far, since a nested rule comes after them.
    fn end_rule(&mut self) {
        if let Body::Rules(Some(selectors)) = &self.braces.body
            && !self.braces.block.is_empty()
        {
            let block = std::mem::take(&mut self.braces.block);
            self.stylist
                .add_rule(selectors, block, &self.setting, &self.rule_start);
        }
    }

    fn report(&mut self, skipped: Vec<Skipped<'_>>) {
        for (_, text, place) in skipped {
            // A star before a property's name hides it from all but Internet Explorer.
            let is_hack = text.starts_with('*') && !text.contains('{');
            if is_hack || mentions_foreign_prefix(text) {
                continue;
            }

            let shown = match text.split_once('{') {
                Some((prelude, _)) if !prelude.trim().is_empty() => prelude,
                _ => text,
            };
            let diagnostic = Diagnostic::invalid(self.start.plus(place), shown);
            match self.braces.body {
                Body::Rules(Some(_)) | Body::Declarations => {
                    let block = &mut self.braces.block;
                    block.push_ignored_rule(diagnostic, Needs::Nothing);
                }
                _ => self.stylist.diagnostics.push(diagnostic),
            }
        }
    }

    /// What `&` stands for.
    fn enclosing_selectors(&self) -> Option<&SelectorList> {
        match &self.braces.body {
            Body::Rules(selectors) => selectors.as_ref(),
            _ => None,
        }
    }

    fn is_at_depth_limit(&self) -> bool {
        self.depth >= self.stylist.environment.rule_depth
    }

    /// Runs `read` on tokens that stand at `start`.
    fn with_input<T>(
        &mut self,
        tokens: &[Token],
        start: &ParserState,
        read: impl FnOnce(&mut Self, Input<'_>) -> T,
    ) -> T {
        let environment = self.stylist.environment;
        let location = self.start.plus(start.source_location());
        let context = Context::new(&environment, &location);
        read(self, Input::new(tokens, &context))
    }

    fn add_declaration(&mut self, raw: RawDeclaration<'_>, start: &ParserState) {
        let stylist = &mut *self.stylist;
        if stylist.declaration_count > stylist.environment.declarations {
            return;
        }

        let location = self.start.plus(start.source_location());
        let context = Context::new(&stylist.environment, &location);
        let block = &mut self.braces.block;
        let count_before = block.len();

        if let Err(rejection) = block.push_declaration(raw, &context) {
            block.push_rejected(raw, rejection, location);
        }
        stylist.declaration_count += block.len() - count_before;
    }

    /// `enclosing` is what `&` stands for.
    fn parse_selectors(
        &self,
        parser: &mut Parser<'_>,
        strictness: Strictness,
        relation: ParseRelative,
        enclosing: Option<&SelectorList>,
    ) -> Option<SelectorList> {
        let dialect = Dialect {
            namespaces: &self.namespaces,
            strictness,
        };
        let list = SelectorList::parse(&dialect, parser, relation).ok()?;
        match enclosing {
            Some(enclosing) => Some(list.replace_parent_selector(enclosing)),
            None => Some(list),
        }
    }

    fn read_selectors(&self, parser: &mut Parser<'_>) -> Option<QualifiedPrelude> {
        if self.is_at_depth_limit() {
            return None;
        }

        let start = parser.state();
        let enclosing = self.enclosing_selectors();
        let list = self.parse_selectors(parser, Strictness::Standard, self.relation, enclosing);
        if let Some(list) = list {
            return Some(QualifiedPrelude::Selectors(list));
        }

        // The rule is dropped, but what is valid in its selectors says where that could matter.
        parser.reset(&start);
        let list = self.parse_selectors(parser, Strictness::Lenient, self.relation, enclosing)?;
        let text = parser.slice_from(start.position());
        if mentions_foreign_prefix(text) {
            return None;
        }
        let location = self.start.plus(start.source_location());
        Some(QualifiedPrelude::Invalid(
            list,
            Diagnostic::invalid(location, text),
        ))
    }

    fn read_keyframe_offsets(&mut self, parser: &mut Parser<'_>) -> Option<Vec<f64>> {
        let start = parser.state();
        let tokens = token::read(parser).ok()?;
        self.with_input(&tokens, &start, |_, input| {
            input.entirely(|input| input.comma_separated(keyframe_offset))
        })
    }
}

fn keyframe_offset(input: &mut Input<'_>) -> Option<f64> {
    if let Some(offset) = input.choose(&[("from", 0.0), ("to", 1.0)]) {
        return Some(offset);
    }
    parse::fraction(input).filter(|offset| (0.0..=1.0).contains(offset))
}

impl<'i> DeclarationParser<'i> for Reader<'_, '_> {
    type Declaration = ();
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'i>,
        parser: &mut Parser<'i>,
        start: &ParserState,
    ) -> Parsed {
        let value_start = parser.position();
        let tokens = token::read(parser)?;
        let text = parser.slice_from(value_start);

        // `a:hover { … }` starts like a declaration. After an error, it is tried as a rule.
        if !name.starts_with("--") && tokens.iter().any(|token| token.is_block(Bracket::Curly)) {
            return Err(invalid());
        }

        if let Body::Descriptors(descriptors) = &mut self.braces.body {
            descriptors.push(Descriptor {
                name: name.to_ascii_lowercase(),
                tokens,
                text: text.into(),
            });
        } else {
            self.add_declaration(
                RawDeclaration {
                    name: &name,
                    tokens: &tokens,
                    text,
                },
                start,
            );
        }
        Ok(())
    }
}

/// An at-rule, up to its block or its semicolon.
pub(crate) struct AtRulePrelude {
    /// In lower case.
    name: String,
    tokens: Vec<Token>,
    /// What the tokens were read from.
    text: String,
}

impl<'i> AtRuleParser<'i> for Reader<'_, '_> {
    type Prelude = AtRulePrelude;
    type AtRule = ();
    type Error = ();

    fn parse_prelude(
        &mut self,
        name: CowRcStr<'i>,
        parser: &mut Parser<'i>,
    ) -> Parsed<AtRulePrelude> {
        if !matches!(self.braces.body, Body::Rules(_)) {
            return Err(invalid());
        }
        let start = parser.position();
        Ok(AtRulePrelude {
            name: name.to_ascii_lowercase(),
            tokens: token::read(parser)?,
            text: parser.slice_from(start).into(),
        })
    }

    fn rule_without_block(
        &mut self,
        prelude: AtRulePrelude,
        start: &ParserState,
    ) -> Result<(), ()> {
        let outcome = self.with_input(&prelude.tokens, start, |reader, input| {
            reader.read_statement(&prelude.name, input, &prelude.text)
        });
        outcome.ok_or(())
    }

    fn parse_block(
        &mut self,
        prelude: AtRulePrelude,
        start: &ParserState,
        parser: &mut Parser<'i>,
    ) -> Parsed {
        self.is_past_imports = true;

        let outcome = self.with_input(&prelude.tokens, start, |reader, input| {
            reader.read_at_rule(&prelude.name, input, &prelude.text, parser)
        });
        outcome.ok_or_else(invalid)
    }
}

/// Any other rule, up to its block.
pub(crate) enum QualifiedPrelude {
    Selectors(SelectorList),
    /// Selectors with something unknown in them.
    Invalid(SelectorList, Diagnostic),
    KeyframeOffsets(Vec<f64>),
}

impl<'i> QualifiedRuleParser<'i> for Reader<'_, '_> {
    type Prelude = QualifiedPrelude;
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, parser: &mut Parser<'i>) -> Parsed<QualifiedPrelude> {
        let prelude = match self.braces.body {
            Body::Keyframes(_) => self
                .read_keyframe_offsets(parser)
                .map(QualifiedPrelude::KeyframeOffsets),
            _ => self.read_selectors(parser),
        };
        prelude.ok_or_else(invalid)
    }

    fn parse_block(
        &mut self,
        prelude: QualifiedPrelude,
        start: &ParserState,
        parser: &mut Parser<'i>,
    ) -> Parsed {
        self.is_past_imports = true;

        match prelude {
            QualifiedPrelude::Selectors(selectors) => {
                self.end_rule();
                self.rule_start = self.start.plus(start.source_location());

                let outer = std::mem::replace(&mut self.relation, ParseRelative::ForNesting);
                self.depth += 1;
                self.read_body(parser, Body::Rules(Some(selectors)));
                self.depth -= 1;
                self.relation = outer;
            }
            QualifiedPrelude::Invalid(selectors, diagnostic) => {
                while parser.next().is_ok() {}

                let location = diagnostic.location.clone();
                let mut block = Block::default();
                block.push_ignored_rule(diagnostic, Needs::Nothing);
                self.stylist
                    .add_rule(&selectors, block, &self.setting, &location);
            }
            QualifiedPrelude::KeyframeOffsets(offsets) => {
                let block = Arc::new(self.read_body(parser, Body::Declarations).block);
                if let Body::Keyframes(rules) = &mut self.braces.body {
                    for offset in offsets {
                        rules.push(KeyframeRule {
                            offset,
                            block: block.clone(),
                        });
                    }
                }
            }
        }
        Ok(())
    }
}

impl RuleBodyItemParser<'_, (), ()> for Reader<'_, '_> {
    fn parse_declarations(&self) -> bool {
        !matches!(self.braces.body, Body::Rules(None) | Body::Keyframes(_))
    }

    fn parse_qualified(&self) -> bool {
        matches!(self.braces.body, Body::Rules(_) | Body::Keyframes(_))
    }
}
