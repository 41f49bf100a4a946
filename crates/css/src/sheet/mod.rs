//! Reads style sheets into a [`Stylist`].

pub(crate) mod condition;
mod descriptors;
mod layers;

use std::sync::Arc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, StyleSheetParser,
};
use selectors::parser::ParseRelative;

pub(crate) use descriptors::Registration;
pub use descriptors::{FontFace, FontSource};
pub(crate) use layers::Layers;

use crate::declaration::FOREIGN_PREFIXES;
use crate::parse::{self, Context, Input};
use crate::selector::{Namespaces, SelectorList};
use crate::token::{self, Token};
use crate::values::Url;
use crate::{Block, Diagnostic, Location, Origin, Stylist};

/// Gives the text of an imported sheet and where it starts, or `None` if it cannot be had.
pub type Import<'a> = dyn FnMut(&Url) -> Option<(String, Location)> + 'a;

/// The keyframes of one animation: an offset from 0 to 1, and declarations.
pub(crate) type Keyframes = Vec<(f64, Arc<Block>)>;

/// What the block that is being read holds.
enum Body {
    /// Rules, and if it is inside a style rule, declarations for these selectors.
    Rules(Option<SelectorList>),
    /// Declarations alone.
    Declarations,
    Keyframes(Keyframes),
    Descriptors(Vec<descriptors::Descriptor>),
}

pub(crate) struct Reader<'a, 'b> {
    stylist: &'a mut Stylist,
    import: &'a mut Import<'b>,
    start: &'a Location,
    origin: Origin,
    namespaces: Namespaces,
    layer: usize,
    body: Body,
    block: Block,
    nesting: usize,
    /// Whether a rule has been seen after which `@import` is ignored.
    is_past_imports: bool,
}

type Parsed<T = ()> = Result<T, ParseError<()>>;

fn valid<T>(value: Option<T>) -> Parsed<T> {
    value.ok_or_else(ParseError::unexpected_token)
}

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
            origin,
            namespaces: Namespaces::default(),
            layer: 0,
            body: Body::Rules(None),
            block: Block::default(),
            nesting: 0,
            is_past_imports: false,
        }
    }

    pub(crate) fn read_sheet(mut self, text: &str) {
        let errors: Vec<_> = StyleSheetParser::new(&mut Parser::new(text), &mut self)
            .filter_map(Result::err)
            .collect();
        self.report(errors);
    }

    pub(crate) fn read_declarations(mut self, text: &str) -> Block {
        self.read_body(&mut Parser::new(text), Body::Declarations).1
    }

    fn report(&mut self, errors: Vec<(ParseError<()>, &str, cssparser::SourceLocation)>) {
        let is_foreign = |text: &str| FOREIGN_PREFIXES.iter().any(|prefix| text.contains(prefix));
        for (_, text, place) in errors.into_iter().filter(|error| !is_foreign(error.1)) {
            let prelude = text
                .split('{')
                .next()
                .filter(|prelude| !prelude.trim().is_empty())
                .unwrap_or(text);
            self.stylist
                .diagnostics
                .push(Diagnostic::invalid(self.start.plus(place), prelude));
        }
    }

    /// Reads a block as `body`, and returns that with the declarations that no rule took.
    fn read_body(&mut self, parser: &mut Parser<'_>, body: Body) -> (Body, Block) {
        self.end_rule();
        let outer = (
            std::mem::replace(&mut self.body, body),
            std::mem::take(&mut self.block),
        );
        let errors: Vec<_> = RuleBodyParser::new(parser, self)
            .filter_map(Result::err)
            .collect();
        self.report(errors);
        self.end_rule();
        (
            std::mem::replace(&mut self.body, outer.0),
            std::mem::replace(&mut self.block, outer.1),
        )
    }

    /// Makes a rule of the declarations so far, since a nested rule comes after them.
    fn end_rule(&mut self) {
        if let (Body::Rules(Some(selectors)), false) = (&self.body, self.block.is_empty()) {
            self.stylist.add_rule(
                selectors,
                std::mem::take(&mut self.block),
                self.origin,
                self.layer,
            );
        }
    }

    fn parent(&self) -> Option<SelectorList> {
        if let Body::Rules(selectors) = &self.body {
            selectors.clone()
        } else {
            None
        }
    }

    fn read_import(&mut self, mut input: Input<'_>) -> Option<()> {
        let location = input.context.location.clone();
        let url = parse::url(&mut input)
            .or_else(|| parse::string(&mut input).map(|text| Url { text, location }))?;
        let path = if input.word("layer") {
            Some(Vec::new())
        } else {
            input.call("layer", layer_name)
        };
        let is_supported = input
            .call("supports", |input| {
                Some(condition::supports(*input)).inspect(|_| input.tokens = &[])
            })
            .unwrap_or(true);
        (self.nesting < self.stylist.environment.rule_depth && !self.is_past_imports)
            .then_some(())?;
        if is_supported
            && condition::media(input)
            && let Some((text, start)) = (self.import)(&url)
        {
            let layer = path.map_or(self.layer, |path| {
                self.stylist.layers.declare(self.layer, &path)
            });
            Reader {
                layer,
                nesting: self.nesting + 1,
                ..Reader::new(self.stylist, self.import, &start, self.origin)
            }
            .read_sheet(&text);
        }
        Some(())
    }

    fn read_statement(&mut self, name: &str, input: Input<'_>) -> Option<()> {
        match name {
            "charset" => {}
            "import" => self.read_import(input)?,
            "layer" => input
                .entirely(|input| input.comma_separated(layer_name))?
                .iter()
                .for_each(|path| _ = self.stylist.layers.declare(self.layer, path)),
            "namespace" => self.namespaces.0.push(input.entirely(|input| {
                let prefix = input.ident().map_or("", |prefix| prefix).into();
                Some((
                    prefix,
                    (*parse::url(input)
                        .map(|url| url.text)
                        .or_else(|| parse::string(input))?)
                    .into(),
                ))
            })?),
            _ => return None,
        }
        Some(())
    }

    fn read_at_rule(
        &mut self,
        name: &str,
        input: Input<'_>,
        parser: &mut Parser<'_>,
    ) -> Option<()> {
        self.is_past_imports = true;
        match name {
            "media" | "supports" => {
                if if name == "media" {
                    condition::media(input)
                } else {
                    condition::supports(input)
                } {
                    self.read_body(parser, Body::Rules(self.parent()));
                }
            }
            "layer" => {
                self.end_rule();
                let (outer, path) = (
                    self.layer,
                    if input.is_empty() {
                        Vec::new()
                    } else {
                        input.entirely(layer_name)?
                    },
                );
                self.layer = self.stylist.layers.declare(outer, &path);
                self.read_body(parser, Body::Rules(self.parent()));
                self.layer = outer;
            }
            "keyframes" | "-webkit-keyframes" => {
                let is_prefixed = name.starts_with('-');
                let name = input.entirely(parse::timing::name)?;
                if !is_prefixed {
                    self.stylist.unprefixed_keyframes.insert(name.clone());
                } else if self.stylist.unprefixed_keyframes.contains(&name) {
                    return Some(());
                }
                if let (Body::Keyframes(mut frames), _) =
                    self.read_body(parser, Body::Keyframes(Vec::new()))
                {
                    frames.sort_by(|a, b| a.0.total_cmp(&b.0));
                    self.stylist.keyframes.insert(name, frames);
                }
            }
            "font-face" | "property" => {
                let (Body::Descriptors(found), _) =
                    self.read_body(parser, Body::Descriptors(Vec::new()))
                else {
                    return None;
                };
                if name == "font-face" {
                    self.stylist
                        .font_faces
                        .push(descriptors::font_face(&found, input.context)?);
                } else {
                    self.stylist.registered.insert(
                        input.entirely(Input::ident)?.clone(),
                        descriptors::registration(&found, input.context)?,
                    );
                }
            }
            // Nothing is printed, and no other page is ever loaded.
            "page" | "view-transition" => {}
            _ if name.starts_with('-') => {}
            _ => self.stylist.diagnostics.push(Diagnostic::unsupported(
                input.context.location.clone(),
                &format!("@{name}"),
            )),
        }
        while parser.next().is_ok() {}
        Some(())
    }

    fn with_input<T>(
        &mut self,
        tokens: &[Token],
        start: &ParserState,
        run: impl FnOnce(&mut Self, Input<'_>) -> T,
    ) -> T {
        let (environment, location) = (
            self.stylist.environment,
            self.start.plus(start.source_location()),
        );
        run(
            self,
            Input::new(tokens, &Context::new(&environment, &location, None)),
        )
    }
}

fn layer_name(input: &mut Input<'_>) -> Option<Vec<Arc<str>>> {
    input.repeated(|input| input.ident().cloned().inspect(|_| _ = input.delim('.')))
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
        let from = parser.position();
        let (tokens, text) = (token::read(parser)?, parser.slice_from(from));
        // `a:hover { … }` starts like a declaration.
        valid(
            (name.starts_with("--")
                || !tokens
                    .iter()
                    .any(|token| matches!(token, Token::Block('{', _))))
            .then_some(()),
        )?;
        if let Body::Descriptors(found) = &mut self.body {
            found.push((name.to_ascii_lowercase(), tokens, text.into()));
            return Ok(());
        }
        if self.stylist.declarations > self.stylist.environment.declarations {
            return Ok(());
        }
        let before = self.block.declarations.len();
        let result = self.with_input(&tokens, start, |reader, input| {
            reader
                .block
                .push_declaration(&name, &tokens, text, input.context)
        });
        self.stylist.declarations += self.block.declarations.len().saturating_sub(before);
        self.stylist.diagnostics.extend(result.err().flatten());
        Ok(())
    }
}

impl<'i> AtRuleParser<'i> for Reader<'_, '_> {
    type Prelude = (String, Vec<Token>);
    type AtRule = ();
    type Error = ();

    fn parse_prelude(
        &mut self,
        name: CowRcStr<'i>,
        parser: &mut Parser<'i>,
    ) -> Parsed<Self::Prelude> {
        valid(matches!(self.body, Body::Rules(_)).then_some(()))?;
        Ok((name.to_ascii_lowercase(), token::read(parser)?))
    }

    fn rule_without_block(
        &mut self,
        (name, tokens): Self::Prelude,
        start: &ParserState,
    ) -> Result<(), ()> {
        self.with_input(&tokens, start, |reader, input| {
            reader.read_statement(&name, input)
        })
        .ok_or(())
    }

    fn parse_block(
        &mut self,
        (name, tokens): Self::Prelude,
        start: &ParserState,
        parser: &mut Parser<'i>,
    ) -> Parsed {
        valid(self.with_input(&tokens, start, |reader, input| {
            reader.read_at_rule(&name, input, parser)
        }))
    }
}

pub(crate) enum Prelude {
    Selectors(SelectorList),
    Offsets(Vec<f64>),
}

impl<'i> QualifiedRuleParser<'i> for Reader<'_, '_> {
    type Prelude = Prelude;
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, parser: &mut Parser<'i>) -> Parsed<Prelude> {
        if let Body::Keyframes(_) = self.body {
            let offset = |input: &mut Input<'_>| {
                input
                    .choose(&[("from", 0.0), ("to", 1.0)])
                    .or_else(|| parse::fraction(input))
                    .filter(|offset| (0.0..=1.0).contains(offset))
            };
            let (start, tokens) = (parser.state(), token::read(parser)?);
            return valid(self.with_input(&tokens, &start, |_, input| {
                input.entirely(|input| input.comma_separated(offset))
            }))
            .map(Prelude::Offsets);
        }
        let parent = self.parent();
        let relative = if parent.is_some() {
            ParseRelative::ForNesting
        } else {
            ParseRelative::No
        };
        let list = valid(
            SelectorList::parse(&self.namespaces, parser, relative)
                .ok()
                .filter(|_| self.nesting < self.stylist.environment.rule_depth),
        )?;
        Ok(Prelude::Selectors(parent.map_or(list.clone(), |parent| {
            list.replace_parent_selector(&parent)
        })))
    }

    fn parse_block(
        &mut self,
        prelude: Prelude,
        _: &ParserState,
        parser: &mut Parser<'i>,
    ) -> Parsed {
        self.is_past_imports = true;
        match prelude {
            Prelude::Selectors(selectors) => {
                self.nesting += 1;
                self.read_body(parser, Body::Rules(Some(selectors)));
                self.nesting -= 1;
            }
            Prelude::Offsets(offsets) => {
                let block = Arc::new(self.read_body(parser, Body::Declarations).1);
                if let Body::Keyframes(frames) = &mut self.body {
                    frames.extend(offsets.into_iter().map(|offset| (offset, block.clone())));
                }
            }
        }
        Ok(())
    }
}

impl RuleBodyItemParser<'_, (), ()> for Reader<'_, '_> {
    fn parse_declarations(&self) -> bool {
        !matches!(self.body, Body::Rules(None) | Body::Keyframes(_))
    }

    fn parse_qualified(&self) -> bool {
        matches!(self.body, Body::Rules(_) | Body::Keyframes(_))
    }
}
