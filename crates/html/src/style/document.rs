//! A document with its rules and fonts, for one size of viewport and one set of states.

use std::sync::{Arc, Mutex};

use kurbo::Size;
use multiplane_css::{Environment, FontMetrics, groups};
use multiplane_raster::Meter;

use super::cascade::Cascade;
use super::{ContainerSizes, States, Styles, hints};
use crate::dom::{Parsed, Quirks};
use crate::lock::lock;
use crate::options::{ColorScheme, Options};
use crate::resource::Loader;
use crate::text::{Fonts, Library};

/// What a document is styled for.
pub(crate) struct Conditions<'a> {
    pub options: &'a Options,
    pub viewport: Size,
    pub states: States,
    pub preferred_scheme: ColorScheme,
    /// The user's style sheet, which applies to the page and not to the documents inside it.
    pub user_style: Option<&'a str>,
}

/// The page itself, a frame in it or an SVG image, ready to give its [`Styles`] at any time.
pub(crate) struct StyledDocument {
    pub parsed: Arc<Parsed>,
    pub viewport: Size,
    pub states: States,
    pub fonts: Mutex<Fonts>,
    pub(super) cascade: Cascade,
}

impl StyledDocument {
    pub(crate) fn new(
        parsed: Arc<Parsed>,
        conditions: Conditions<'_>,
        library: &Library,
        loader: &Loader,
    ) -> Self {
        let environment = environment(&parsed, &conditions, loader);
        let cascade = Cascade::new(&parsed, environment, conditions.user_style, loader);
        let fonts = Fonts::new(cascade.font_faces(), library, loader);

        let mut document = Self {
            parsed,
            viewport: conditions.viewport,
            states: States::default(),
            fonts: Mutex::new(fonts),
            cascade,
        };
        document.set_states(conditions.states, loader);
        document
    }

    /// Matches the rules in these states, in place of the last.
    pub(crate) fn set_states(&mut self, mut states: States, loader: &Loader) {
        let metrics = |font: &groups::Font| css_metrics(&self.fonts, font);
        let document = &self.parsed.document;
        states.autofocus(None);
        let autofocused = self
            .cascade
            .autofocused(document, &states, &metrics, loader);
        states.autofocus(autofocused);

        self.cascade
            .match_rules(document, &states, &metrics, loader);
        self.states = states;
    }

    /// The units of work that it asks for at each instant, up to its computed styles.
    pub(crate) fn work(&self) -> u64 {
        self.parsed.work + self.cascade.meter.used()
    }

    /// What has been made from custom properties since its styles were last computed from the root.
    pub(crate) fn variable_bytes(&self) -> u64 {
        self.cascade.stylist.variable_bytes()
    }

    /// The lengths of a font that CSS units refer to.
    pub(crate) fn metrics(&self, font: &groups::Font) -> FontMetrics {
        css_metrics(&self.fonts, font)
    }

    /// No query container has a size yet.
    pub(crate) fn styles_at(&self, time: f64, meter: &Meter) -> Styles<'_> {
        Styles::new(self, time, &ContainerSizes::default(), meter)
    }
}

fn environment(parsed: &Parsed, conditions: &Conditions<'_>, loader: &Loader) -> Environment {
    let options = conditions.options;
    let mut environment = Environment::default();
    environment.width = conditions.viewport.width;
    environment.height = conditions.viewport.height;
    environment.scale = options.scale;
    environment.quirks = parsed.document.quirks == Quirks::Full;
    environment.only_2d = options.only_2d;
    environment.prefers_dark = conditions.preferred_scheme == ColorScheme::Dark;
    if let Some(schemes) = hints::supported_color_schemes(&parsed.document) {
        let has = |name| {
            schemes
                .split_whitespace()
                .any(|own| own.eq_ignore_ascii_case(name))
        };
        environment.is_dark_by_default = has("dark") && (environment.prefers_dark || !has("light"));
    }

    environment.rule_depth = options.limits.rule_depth;
    environment.variable_tokens = options.limits.variable_tokens;
    environment.grid_tracks = options.limits.grid_tracks;
    environment.declarations = loader.styling.declarations.left() as usize;
    environment
}

fn css_metrics(fonts: &Mutex<Fonts>, font: &groups::Font) -> FontMetrics {
    let metrics = lock(fonts).metrics(font);
    FontMetrics {
        x_height: metrics.x_height,
        zero_advance: metrics.zero_width,
        cap_height: metrics.cap_height,
        mean_advance: metrics.mean_width,
        max_advance: metrics.max_width,
        line_height: metrics.ascent + metrics.descent + metrics.line_gap,
    }
}
