//! Bounds on what a page may ask for.

use std::ops::Add;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use multiplane_css::Environment;
use multiplane_raster::{MAX_SIDE, Meter};

use crate::error::Error;
use crate::warning::Place;

/// The most that [`Limits::depth`] can allow.
const DEEPEST: usize = 8192;

/// A generous share for an unoptimized build. Only what is touched takes memory.
const STACK_PER_LEVEL: usize = 128 << 10;

/// Bounds on what a page may ask for, so that no file can exhaust time or memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one file.
    pub file_bytes: u64,
    /// Bytes of markup and CSS in a page, apart from the base64 in `data:` URLs.
    pub source_bytes: u64,
    /// Elements in a page, with its frames and SVG images. It may have three times as many boxes.
    pub elements: usize,
    /// Bytes of text that is laid out, in UTF-8.
    pub text_bytes: u64,
    /// Segments of the SVG paths that are drawn.
    pub path_segments: u64,
    /// Tests of a selector against an element. One that matches counts as ten.
    pub selector_tests: u64,
    /// Levels of nested elements in one document, up to 8,192.
    pub depth: usize,
    /// Pixels in all of a page's raster images together.
    pub image_pixels: u64,
    /// Frames and SVG images in a page.
    pub documents: usize,
    /// Levels of frames and SVG images inside each other.
    pub document_depth: usize,
    /// Style sheets that a page links to or imports, counting each use.
    pub style_sheets: usize,
    /// Declarations in style sheets and `style` attributes. A shorthand counts as all its longhands.
    pub declarations: usize,
    /// Levels of nested style rules, and likewise of `@import`.
    pub rule_depth: usize,
    /// Tokens in a value after `var()` is replaced.
    pub variable_tokens: usize,
    /// SVG references, such as `<use>` and patterns, that may lead to an element.
    pub reference_depth: usize,
    /// Grid lines, spans and repeats, up to 2,500.
    pub grid_tracks: u16,
    /// Columns of a table that a span may reach.
    pub table_columns: usize,
    /// Device pixels on a side of the viewport, up to [`MAX_SIDE`].
    pub canvas_side: u32,
    /// Units of work for one picture, from matching its selectors to shading its pixels, as a
    /// [`Meter`] counts them. Each frame of an animation may ask for as much.
    pub work: u64,
}

impl Limits {
    pub(crate) fn allowed_depth(&self) -> usize {
        self.depth.min(DEEPEST)
    }

    pub(crate) fn allowed_side(&self) -> u32 {
        self.canvas_side.min(MAX_SIDE)
    }

    /// Runs `job` on a stack that holds the deepest page, whatever thread the caller is on.
    pub(crate) fn with_stack<T>(&self, job: impl FnOnce() -> T) -> T {
        let bytes = self.allowed_depth().max(Self::default().depth) * STACK_PER_LEVEL;
        stacker::grow(bytes, job)
    }
}

impl Default for Limits {
    fn default() -> Self {
        let css = Environment::default();
        Self {
            file_bytes: 64 << 20,
            source_bytes: 16 << 20,
            elements: 250_000,
            // A long novel has three million.
            text_bytes: 4 << 20,
            path_segments: 1_000_000,
            selector_tests: 200_000_000,
            // Where Chromium's parser stops nesting.
            depth: 512,
            // 512 MiB when decoded: five photographs from a 24-megapixel camera.
            image_pixels: 128 << 20,
            documents: 10_000,
            document_depth: 8,
            style_sheets: 1000,
            declarations: css.declarations,
            rule_depth: css.rule_depth,
            variable_tokens: css.variable_tokens,
            reference_depth: 16,
            grid_tracks: css.grid_tracks,
            // HTML's limit on `colspan`.
            table_columns: 1000,
            canvas_side: 16_384,
            // About ten seconds of one core. Most pages ask for a thousandth of it.
            work: 10_000_000_000,
        }
    }
}

/// The units of work that each thing costs, for the time that it takes or the memory that it holds.
/// The rasterizer has its own prices for what it draws.
pub(crate) mod price {
    pub(crate) const PARSER_STEP: u64 = 4;
    pub(crate) const SELECTOR_STEP: u64 = 15;
    /// One in a sheet or an attribute, with its share of a rule.
    pub(crate) const STORED_DECLARATION: u64 = 1500;
    /// One that applies to an element, whether it wins or not.
    pub(crate) const DECLARATION: u64 = 10;
    /// The computed style of an element or a pseudo-element.
    pub(crate) const STYLE: u64 = 3000;
    /// One property of a keyframe, which each element that it animates computes for itself.
    pub(crate) const KEYFRAME: u64 = 800;
    /// A box, with its fragment and its share of a picture.
    pub(crate) const BOX: u64 = 7500;
    /// An element around another, which stacking and paint ask for its clips and decorations.
    pub(crate) const ANCESTOR: u64 = 100;
    /// A question to a box about its size, whether or not the answer is at hand.
    pub(crate) const LAYOUT_CALL: u64 = 200;
    /// An inline box that goes on to another line.
    pub(crate) const CONTINUED_BOX: u64 = 1000;
    /// A band between the edges of floats, which a line or a block beside or above it looks at.
    pub(crate) const FLOAT_BAND: u64 = 2;
    pub(crate) const GRID_TRACK: u64 = 1000;
    pub(crate) const CONTENT_BYTE: u64 = 10;
    pub(crate) const SHAPED_BYTE: u64 = 800;
    pub(crate) const PATH_SEGMENT: u64 = 2000;
    /// A shadow or a layer of a background, in a picture.
    pub(crate) const RECORDED_ITEM: u64 = 1500;
    pub(crate) const RECORDED_GLYPH: u64 = 100;
    /// One of a wavy line.
    pub(crate) const ARCH: u64 = 500;
    /// A dash of an SVG stroke, or the gap after it.
    pub(crate) const DASH: u64 = 600;
    /// A line or a curve in the outline of a stroke or of a glyph.
    pub(crate) const OUTLINE_SEGMENT: u64 = 100;
    pub(crate) const COLOR_STOP: u64 = 250;
}

/// What is left of one of a page's limits. What does not fit is left out.
pub(crate) struct Budget(AtomicU64);

impl Budget {
    pub(crate) fn new(limit: u64) -> Self {
        Self(limit.into())
    }

    pub(crate) fn left(&self) -> u64 {
        self.0.load(Relaxed)
    }

    /// Takes `amount`, if that much is left.
    pub(crate) fn spend(&self, amount: u64) -> bool {
        self.0
            .fetch_update(Relaxed, Relaxed, |left| left.checked_sub(amount))
            .is_ok()
    }
}

/// How much of one limit a page has asked for. Asking for too much is an error, which is raised
/// once the stage that asked has ended.
pub(crate) struct Quota {
    limit: u64,
    unit: &'static str,
    used: AtomicU64,
    tariff: Option<Tariff>,
}

/// The meter that is charged for what a [`Quota`] counts.
struct Tariff {
    meter: Meter,
    price: u64,
}

impl Quota {
    pub(crate) fn new(limit: u64, unit: &'static str) -> Self {
        Self {
            limit,
            unit,
            used: 0.into(),
            tariff: None,
        }
    }

    fn charged_to(self, meter: &Meter, price: u64) -> Self {
        let meter = meter.clone();
        Self {
            tariff: Some(Tariff { meter, price }),
            ..self
        }
    }

    fn used(&self) -> u64 {
        self.used.load(Relaxed)
    }

    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.used())
    }

    /// Counts `amount`, and says whether the page is still within the limit.
    pub(crate) fn spend(&self, amount: usize) -> bool {
        let amount = amount as u64;
        let used_before = self.used.fetch_add(amount, Relaxed);
        if let Some(Tariff { meter, price }) = &self.tariff
            && !meter.charge(amount.saturating_mul(*price))
        {
            return false;
        }
        used_before + amount <= self.limit
    }

    pub(crate) fn is_exceeded(&self) -> bool {
        self.used() > self.limit
    }

    /// Gives back what was spent on something that has been dropped.
    pub(crate) fn refund(&self, amount: u64) {
        self.used.fetch_sub(amount, Relaxed);
    }

    pub(crate) fn check(&self, place: &Place) -> Result<(), Error> {
        if self.is_exceeded() {
            return Err(Error::Limit {
                place: place.clone(),
                limit: self.limit,
                unit: self.unit,
            });
        }
        Ok(())
    }
}

/// What one drawing of a page may ask for, in all its documents together.
pub(crate) struct Allowance<'a> {
    pub limits: &'a Limits,
    pub meter: Meter,
    /// How many more elements `<use>`, paint servers, frames and SVG images may draw.
    pub copies: Budget,
    pub boxes: Quota,
    /// The text in boxes, with all its white space. Generated content can multiply it.
    pub content: Quota,
    /// The text that is shaped.
    pub text: Quota,
    pub path_segments: Quota,
}

/// What is left of the parts of an [`Allowance`] that layout spends.
#[derive(Clone, Copy)]
pub(crate) struct Balance {
    copies: u64,
    text: u64,
    path_segments: u64,
}

/// How much of an [`Allowance`] has been asked for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spending {
    pub work: u64,
    copies: u64,
    boxes: u64,
    content: u64,
    text: u64,
    path_segments: u64,
}

impl Add for Spending {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            work: self.work.saturating_add(other.work),
            copies: self.copies + other.copies,
            boxes: self.boxes + other.boxes,
            content: self.content + other.content,
            text: self.text + other.text,
            path_segments: self.path_segments + other.path_segments,
        }
    }
}

impl<'a> Allowance<'a> {
    pub(crate) fn new(limits: &'a Limits, meter: Meter) -> Self {
        let elements = limits.elements as u64;
        Self {
            limits,
            copies: Budget::new(elements),
            boxes: Quota::new(elements.saturating_mul(3), "boxes").charged_to(&meter, price::BOX),
            content: Quota::new(limits.source_bytes, "bytes of content")
                .charged_to(&meter, price::CONTENT_BYTE),
            text: Quota::new(limits.text_bytes, "bytes of text")
                .charged_to(&meter, price::SHAPED_BYTE),
            path_segments: Quota::new(limits.path_segments, "segments of paths")
                .charged_to(&meter, price::PATH_SEGMENT),
            meter,
        }
    }

    pub(crate) fn spending(&self) -> Spending {
        Spending {
            work: self.meter.used(),
            copies: self.limits.elements as u64 - self.copies.left(),
            boxes: self.boxes.used(),
            content: self.content.used(),
            text: self.text.used(),
            path_segments: self.path_segments.used(),
        }
    }

    /// Whether a drawing that asked for this much would be within every limit.
    pub(crate) fn covers(&self, spending: Spending) -> bool {
        spending.work <= self.limits.work
            && spending.copies <= self.limits.elements as u64
            && spending.boxes <= self.boxes.limit
            && spending.content <= self.content.limit
            && spending.text <= self.text.limit
            && spending.path_segments <= self.path_segments.limit
    }

    pub(crate) fn balance(&self) -> Balance {
        Balance {
            copies: self.copies.left(),
            text: self.text.left(),
            path_segments: self.path_segments.left(),
        }
    }

    /// Spends once more what was spent between two balances, for something that is laid out once
    /// and drawn again. Says whether that was left.
    pub(crate) fn spend_again(&self, before: Balance, after: Balance) -> bool {
        let text = before.text - after.text;
        let path_segments = before.path_segments - after.path_segments;
        self.copies.spend(before.copies - after.copies)
            && self.text.spend(text as usize)
            && self.path_segments.spend(path_segments as usize)
    }

    /// Fails if the drawing has asked for more than a limit allows.
    pub(crate) fn check(&self, place: &Place) -> Result<(), Error> {
        self.boxes.check(place)?;
        self.content.check(place)?;
        self.text.check(place)?;
        self.path_segments.check(place)?;
        let metered = self.meter.check();
        metered.map_err(|error| Error::of_scene(error, place))
    }
}

/// What a text counts toward [`Limits::source_bytes`]: its bytes, apart from those in base64.
pub(crate) fn source_length(text: &str) -> usize {
    let is_base64 = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/');

    let mut length = text.len();
    for after_marker in text.split(";base64,").skip(1) {
        length -= after_marker.bytes().take_while(is_base64).count();
    }
    length
}
