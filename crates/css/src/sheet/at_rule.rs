//! What each at-rule does. A function here returns `None` if its rule is invalid.

use std::sync::Arc;

use cssparser::{ParseError, Parser};
use selectors::parser::ParseRelative;

use super::condition::supports;
use super::descriptors::{Descriptor, Descriptors};
use super::{Body, Reader, media};
use crate::Diagnostic;
use crate::container::{ContainerQuery, has_unsupported_query};
use crate::matched::{Condition, Guard};
use crate::parse::{self, Input};
use crate::selector::{Scope, ScopeStart, SelectorList, Strictness};
use crate::token::Token;
use crate::values::{CounterStyle, Keyword};

impl Reader<'_, '_> {
    /// An at-rule that ends with a semicolon.
    pub(super) fn read_statement(
        &mut self,
        name: &str,
        prelude: Input<'_>,
        text: &str,
    ) -> Option<()> {
        match name {
            // The text has already been decoded.
            "charset" => Some(()),
            "import" => self.read_import(prelude, text),
            "layer" => self.read_layer_order(prelude),
            "namespace" => self.read_namespace(prelude),
            _ => None,
        }
    }

    /// An at-rule with a block, whose inside is what `parser` has left.
    pub(super) fn read_at_rule(
        &mut self,
        name: &str,
        prelude: Input<'_>,
        text: &str,
        parser: &mut Parser<'_>,
    ) -> Option<()> {
        match name {
            "media" if media::matches(prelude) => self.read_nested_rules(parser),
            "supports" if supports(prelude, text, &self.namespaces) => {
                self.read_nested_rules(parser)
            }
            "media" | "supports" => {}
            "layer" => self.read_layer(prelude, parser)?,
            "container" => self.read_container(prelude, parser)?,
            "starting-style" if prelude.is_empty() => {
                self.read_guarded(Condition::StartingStyle, parser)?;
            }
            "scope" => self.read_scope(text, parser)?,
            "keyframes" => {
                let name = prelude.entirely(parse::timing::name)?;
                self.stylist.unprefixed_keyframes.insert(name.clone());
                self.read_keyframes(name, parser);
            }
            "-webkit-keyframes" => {
                let name = prelude.entirely(parse::timing::name)?;
                if !self.stylist.unprefixed_keyframes.contains(&name) {
                    self.read_keyframes(name, parser);
                }
            }
            "font-face" => {
                let all = &self.read_descriptors(parser);
                let face = Descriptors {
                    all,
                    context: prelude.context,
                }
                .to_font_face()?;
                self.stylist.font_faces.push(face);
            }
            "property" => {
                let all = &self.read_descriptors(parser);
                let name = prelude.entirely(Input::ident)?;
                let registration = Descriptors {
                    all,
                    context: prelude.context,
                }
                .to_registration()?;
                self.stylist
                    .registrations
                    .insert(name.clone(), registration);
            }
            // Nothing is printed, and no other page is ever loaded.
            "page" | "view-transition" | "viewport" => {}
            // They define names, and whatever uses one of those is reported.
            "font-feature-values" | "font-palette-values" | "function" | "position-try" => {}
            "counter-style" if !is_built_in_counter_style(prelude) => {}
            // It is another engine's own.
            _ if name.starts_with('-') => {}
            _ => {
                let location = prelude.context.location.clone();
                let diagnostic = Diagnostic::unsupported(location, &format!("@{name}"));
                self.stylist.diagnostics.push(diagnostic);
            }
        }

        // cssparser takes a block that was not read to its end to be invalid.
        while parser.next().is_ok() {}
        Some(())
    }

    fn read_import(&mut self, mut input: Input<'_>, text: &str) -> Option<()> {
        if self.is_past_imports || self.is_at_depth_limit() {
            return None;
        }

        let url = parse::url(&mut input).or_else(|| parse::quoted_url(&mut input))?;
        let layer_path = if input.take_word("layer") {
            Some(Vec::new())
        } else {
            input.call("layer", layer_path)
        };
        let is_supported = input.call("supports", |input| {
            let condition = input.take_rest();
            Some(supports(
                input.with_tokens(condition),
                text,
                &self.namespaces,
            ))
        });
        if is_supported == Some(false) || !media::matches(input) {
            return Some(());
        }

        // The host reports a sheet that cannot be had. The rule itself is valid.
        let Some((text, start)) = (self.import)(&url) else {
            return Some(());
        };

        let layer = match layer_path {
            Some(path) => self.stylist.layers.declare(self.setting.layer, &path),
            None => self.setting.layer,
        };
        let mut reader = Reader::new(self.stylist, self.import, &start, self.setting.origin);
        reader.setting.layer = layer;
        reader.depth = self.depth + 1;
        reader.read_sheet(&text);
        Some(())
    }

    fn read_namespace(&mut self, prelude: Input<'_>) -> Option<()> {
        let mut input = prelude;
        let prefix = input.ident().cloned().unwrap_or_default();
        let url = input.entirely(|input| parse::url(input).or_else(|| parse::quoted_url(input)))?;

        self.namespaces.declare(&prefix, &url.text);
        Some(())
    }

    fn read_layer_order(&mut self, prelude: Input<'_>) -> Option<()> {
        for path in prelude.entirely(|input| input.comma_separated(layer_path))? {
            self.stylist.layers.declare(self.setting.layer, &path);
        }
        Some(())
    }

    fn read_layer(&mut self, prelude: Input<'_>, parser: &mut Parser<'_>) -> Option<()> {
        // Declarations before the block belong to the layer outside it.
        self.end_rule();

        let path = if prelude.is_empty() {
            Vec::new()
        } else {
            prelude.entirely(layer_path)?
        };
        let outer = self.setting.layer;
        self.setting.layer = self.stylist.layers.declare(outer, &path);
        self.read_nested_rules(parser);
        self.setting.layer = outer;
        Some(())
    }

    fn read_container(&mut self, prelude: Input<'_>, parser: &mut Parser<'_>) -> Option<()> {
        let mut queries = Vec::new();
        for tokens in prelude.tokens.split(|token| *token == Token::COMMA) {
            queries.push(ContainerQuery::parse(prelude.with_tokens(tokens))?);
        }

        if has_unsupported_query(prelude.tokens) {
            let location = prelude.context.location.clone();
            let outcome = "can ask only about sizes and styles, and anything else is false";
            let diagnostic = Diagnostic::approximated(location, "@container", outcome);
            self.stylist.diagnostics.push(diagnostic);
        }
        self.read_guarded(Condition::Container(queries), parser)
    }

    /// Reads rules that apply only where a condition holds.
    fn read_guarded(&mut self, condition: Condition, parser: &mut Parser<'_>) -> Option<()> {
        if self.is_at_depth_limit() {
            return None;
        }
        self.end_rule();

        let outer = self.setting.guard.clone();
        self.setting.guard = Some(Arc::new(Guard {
            condition,
            outer: outer.clone(),
        }));
        self.depth += 1;
        self.read_nested_rules(parser);
        self.depth -= 1;
        self.setting.guard = outer;
        Some(())
    }

    fn read_scope(&mut self, prelude: &str, parser: &mut Parser<'_>) -> Option<()> {
        if self.is_at_depth_limit() {
            return None;
        }
        let scope = self.scope_of(&mut Parser::new(prelude))?;
        self.end_rule();

        let outer = self.setting.scope.replace(Arc::new(scope));
        let outer_relation = std::mem::replace(&mut self.relation, ParseRelative::ForScope);
        self.depth += 1;
        self.read_body(parser, Body::Rules(Some(SelectorList::implicit_scope())));
        self.depth -= 1;
        self.relation = outer_relation;
        self.setting.scope = outer;
        Some(())
    }

    /// `(start) to (end)`, of which either half may be left out.
    fn scope_of(&self, prelude: &mut Parser<'_>) -> Option<Scope> {
        let in_brackets = |prelude: &mut Parser<'_>, relation, enclosing| {
            let list = prelude.parse_nested_block(|parser| {
                self.parse_selectors(parser, Strictness::Standard, relation, enclosing)
                    .ok_or_else(ParseError::<()>::unexpected_token)
            });
            list.ok()
        };

        let mut start = ScopeStart::Implicit(self.stylist.implicit_scope);
        if prelude.try_parse(Parser::expect_parenthesis_block).is_ok() {
            let enclosing = self.enclosing_selectors();
            start = ScopeStart::Selectors(in_brackets(prelude, self.relation, enclosing)?);
        }

        let root = SelectorList::implicit_scope();
        let mut end = None;
        if !prelude.is_exhausted() {
            prelude.expect_ident_matching("to").ok()?;
            prelude.expect_parenthesis_block().ok()?;
            end = Some(in_brackets(prelude, ParseRelative::ForScope, Some(&root))?);
        }

        prelude.expect_exhausted().ok()?;
        Some(Scope {
            start,
            end,
            outer: self.setting.scope.clone(),
        })
    }

    /// Reads a block as if what it holds stood in place of its at-rule.
    fn read_nested_rules(&mut self, parser: &mut Parser<'_>) {
        let selectors = self.enclosing_selectors().cloned();
        self.read_body(parser, Body::Rules(selectors));
    }

    fn read_keyframes(&mut self, name: Arc<str>, parser: &mut Parser<'_>) {
        if let Body::Keyframes(mut rules) = self.read_body(parser, Body::Keyframes(Vec::new())).body
        {
            rules.sort_by(|a, b| a.offset.total_cmp(&b.offset));
            self.stylist.keyframes.insert(name, rules);
        }
    }

    fn read_descriptors(&mut self, parser: &mut Parser<'_>) -> Vec<Descriptor> {
        match self.read_body(parser, Body::Descriptors(Vec::new())).body {
            Body::Descriptors(descriptors) => descriptors,
            _ => Vec::new(),
        }
    }
}

fn is_built_in_counter_style(prelude: Input<'_>) -> bool {
    matches!(prelude.tokens, [Token::Ident(name)] if CounterStyle::from_name(name).is_some())
}

/// The names in `a.b.c`.
fn layer_path(input: &mut Input<'_>) -> Option<Vec<Arc<str>>> {
    input.repeated(|input| {
        let name = input.ident()?.clone();
        input.take_delim('.');
        Some(name)
    })
}
