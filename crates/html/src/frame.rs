//! One document in one viewport: the page itself, a frame in it, or an SVG image.

use std::cell::Cell;
use std::sync::{Arc, Mutex};

use kurbo::Size;
use multiplane_css::{Environment, FontMetrics, Location, groups};

use crate::WarningKind;
use crate::dom::{Document, NodeId, Quirks, Syntax};
use crate::limits::{Budget, Quota};
use crate::resource::{Loader, Parsed, Url, lock};
use crate::style::{Cascade, States, Styles};
use crate::text::{Fonts, Shaped, StyledText};
use crate::{Error, Limits, Place};

/// How many sizes of frames and SVG images are kept styled. An animation can ask for a new one each frame.
const MOST_FRAMES: usize = 256;

pub(crate) struct Frame {
    pub parsed: Arc<Parsed>,
    pub size: Size,
    pub states: States,
    pub cascade: Cascade,
    pub fonts: Mutex<Fonts>,
}

fn css_metrics(fonts: &Mutex<Fonts>, font: &groups::Font) -> FontMetrics {
    let own = lock(fonts).metrics(font);
    FontMetrics {
        x_height: own.x_height,
        zero_advance: own.zero_width,
        cap_height: own.cap_height,
        line_height: own.ascent + own.descent + own.line_gap,
    }
}

impl Frame {
    pub(crate) fn new(
        parsed: Arc<Parsed>,
        size: Size,
        states: States,
        user_style: Option<&str>,
        loader: &Loader,
    ) -> Self {
        let mut environment = Environment::default();
        (environment.width, environment.height, environment.scale) =
            (size.width, size.height, loader.options.scale);
        (environment.quirks, environment.only_2d) = (
            parsed.document.quirks == Quirks::Full,
            loader.options.only_2d,
        );
        let limits = &loader.options.limits;
        (
            environment.rule_depth,
            environment.variable_tokens,
            environment.grid_tracks,
        ) = (
            limits.rule_depth,
            limits.variable_tokens,
            limits.grid_tracks,
        );
        environment.declarations = loader.declarations.left() as usize;
        let mut cascade = Cascade::new(&parsed, &states, environment, user_style, loader);
        let fonts = Mutex::new(Fonts::new(cascade.stylist.font_faces(), loader));
        cascade.start_transitions(&parsed.document, &|font| css_metrics(&fonts, font));
        for (_, element) in parsed.document.elements() {
            let message = match element.svg_name() {
                _ if element.is_script() => "script is not run".into(),
                Some(name @ ("filter" | "textPath" | "animateMotion")) => {
                    format!("`<{name}>` is not supported and was ignored (see docs/support.md)")
                }
                _ => continue,
            };
            loader.warn(WarningKind::Unsupported, &parsed.location(element), message);
        }
        Self {
            parsed,
            size,
            states,
            cascade,
            fonts,
        }
    }

    pub(crate) fn metrics(&self, font: &groups::Font) -> FontMetrics {
        css_metrics(&self.fonts, font)
    }

    pub(crate) fn styles_at(&self, time: f64) -> Styles {
        self.cascade
            .styles_at(&self.parsed.document, time, &|font| self.metrics(font))
    }
}

/// What lasts for one drawing of a page, in all its frames.
pub(crate) struct Pass {
    pub time: f64,
    /// How many more elements `<use>`, paint servers, frames and SVG images may draw.
    pub copies: Budget,
    /// Whether something that is not in the page's own styles depends on the time.
    pub varies: Cell<bool>,
    pub boxes: Quota,
    /// The text in boxes, with all its white space. Generated content can multiply it.
    pub content: Quota,
    /// The text that is shaped.
    pub text: Quota,
    pub path_segments: Quota,
}

impl Pass {
    pub(crate) fn new(time: f64, limits: &Limits) -> Self {
        Self {
            time,
            copies: Budget::new(limits.elements as u64),
            varies: Cell::new(false),
            boxes: Quota::new((limits.elements as u64).saturating_mul(3), "boxes"),
            content: Quota::new(limits.source_bytes, "bytes of content"),
            text: Quota::new(limits.text_bytes, "bytes of text"),
            path_segments: Quota::new(limits.path_segments, "segments of paths"),
        }
    }
}

/// A frame as it is at one time: what layout and paint read.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub loader: &'a Loader,
    pub pass: &'a Pass,
    pub frame: &'a Frame,
    pub document: &'a Document,
    pub styles: &'a Styles,
    /// How many documents it lies inside.
    pub depth: usize,
}

impl View<'_> {
    /// Fails if the page has asked for more than a limit allows.
    pub(crate) fn check_limits(&self) -> Result<(), Error> {
        let (Self { loader, pass, .. }, name) = (self, &self.frame.parsed.source.name);
        [
            &loader.source_bytes,
            &loader.declarations,
            &loader.selector_tests,
        ]
        .into_iter()
        .chain([&pass.boxes, &pass.content, &pass.text, &pass.path_segments])
        .try_for_each(|quota| quota.check(&Place::file(name.clone())))
    }

    pub(crate) fn location(&self, node: NodeId) -> Location {
        let line = self
            .document
            .element(node)
            .or_else(|| self.document.element(self.document.parent(node)?))
            .map_or(1, |element| element.line);
        Location {
            source: self.frame.parsed.source.clone(),
            line,
            column: None,
        }
    }

    pub(crate) fn warn(&self, kind: WarningKind, node: NodeId, message: impl Into<String>) {
        self.loader.warn(kind, &self.location(node), message);
    }

    /// Shapes text that belongs to `node`.
    pub(crate) fn shape(&self, text: &StyledText, node: NodeId) -> Shaped {
        if !self.pass.text.spend(text.text.len()) {
            return Shaped::default();
        }
        let (shaped, missing) = lock(&self.frame.fonts).shape(text);
        for character in missing {
            self.warn(
                WarningKind::MissingGlyph,
                node,
                format!(
                    "no font has a glyph for U+{:04X} ({character}); add one with --font-dir",
                    u32::from(character)
                ),
            );
        }
        shaped
    }

    /// The document in an `<iframe>`, `<object>` or `<embed>`. `reference` is its URL, unless it has a `srcdoc`.
    pub(crate) fn embedded(&self, node: NodeId, reference: &str) -> Option<Arc<Parsed>> {
        let (loader, location) = (self.loader, self.location(node));
        let load = || {
            let url = if reference.trim().is_empty() {
                Url::Blank
            } else {
                loader.resolve(reference, &location.source)
            };
            let parsed = match self.document.attribute(node, "srcdoc") {
                Some(text) => loader.parse_inner(
                    text.as_bytes(),
                    Syntax::Html,
                    &loader.resolve("", &location.source),
                    &location,
                ),
                None => loader.fetch(&url).and_then(|(bytes, syntax)| {
                    loader.parse_inner(&bytes, syntax, &url, &location)
                }),
            };
            loader.expect(parsed, "frame", reference, &location)
        };
        lock(&loader.embedded)
            .entry((location.source.base, node))
            .or_insert_with(load)
            .clone()
    }

    /// Runs `draw` on a view of another document in a viewport of this size, unless that would pass a limit.
    pub(crate) fn inside<T>(
        &self,
        parsed: &Arc<Parsed>,
        size: Size,
        draw: impl FnOnce(View<'_>) -> T,
    ) -> Option<T> {
        if self.depth >= self.loader.options.limits.document_depth
            || !self.pass.copies.spend(parsed.document.len() as u64 + 100)
        {
            self.warn(WarningKind::MissingResource, NodeId::DOCUMENT, "frames and SVG images are nested or repeated past the limit, and the rest were left out (see docs/limits.md)");
            return None;
        }
        let frame = {
            let mut frames = lock(&self.loader.frames);
            if frames.len() >= MOST_FRAMES {
                frames.clear();
            }
            let make = || {
                Arc::new(Frame::new(
                    parsed.clone(),
                    size,
                    States::default(),
                    None,
                    self.loader,
                ))
            };
            frames
                .entry((
                    parsed.source.base,
                    [size.width, size.height].map(f64::to_bits),
                ))
                .or_insert_with(make)
                .clone()
        };
        let styles = frame.styles_at(self.pass.time);
        self.pass.varies.set(
            self.pass.varies.get()
                || !styles.animated.is_empty()
                || frame.cascade.has_svg_animations(),
        );
        Some(draw(View {
            frame: &frame,
            document: &parsed.document,
            styles: &styles,
            depth: self.depth + 1,
            ..*self
        }))
    }
}
