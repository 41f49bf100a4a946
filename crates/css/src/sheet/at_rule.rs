//! What each at-rule does. A function here returns `None` if its rule is invalid.

use std::sync::Arc;

use cssparser::Parser;

use super::condition::supports;
use super::descriptors::{Descriptor, Descriptors};
use super::{Body, Reader, media};
use crate::Diagnostic;
use crate::parse::{self, Input};

impl Reader<'_, '_> {
    /// An at-rule that ends with a semicolon.
    pub(super) fn read_statement(&mut self, name: &str, prelude: Input<'_>) -> Option<()> {
        match name {
            // The text has already been decoded.
            "charset" => Some(()),
            "import" => self.read_import(prelude),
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
        parser: &mut Parser<'_>,
    ) -> Option<()> {
        match name {
            "media" if media::matches(prelude) => self.read_nested_rules(parser),
            "supports" if supports(prelude) => self.read_nested_rules(parser),
            "media" | "supports" => {}
            "layer" => self.read_layer(prelude, parser)?,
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
            "page" | "view-transition" => {}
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

    fn read_import(&mut self, mut input: Input<'_>) -> Option<()> {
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
            Some(supports(input.with_tokens(condition)))
        });
        if is_supported == Some(false) || !media::matches(input) {
            return Some(());
        }

        // The host reports a sheet that cannot be had. The rule itself is valid.
        let Some((text, start)) = (self.import)(&url) else {
            return Some(());
        };

        let layer = match layer_path {
            Some(path) => self.stylist.layers.declare(self.layer, &path),
            None => self.layer,
        };
        let mut reader = Reader::new(self.stylist, self.import, &start, self.origin);
        reader.layer = layer;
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
            self.stylist.layers.declare(self.layer, &path);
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
        let outer = self.layer;
        self.layer = self.stylist.layers.declare(outer, &path);
        self.read_nested_rules(parser);
        self.layer = outer;
        Some(())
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

/// The names in `a.b.c`.
fn layer_path(input: &mut Input<'_>) -> Option<Vec<Arc<str>>> {
    input.repeated(|input| {
        let name = input.ident()?.clone();
        input.take_delim('.');
        Some(name)
    })
}
