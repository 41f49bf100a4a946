//! The boxes stage: from a document and its styles to a tree that stands on its own.
//!
//! This is the last stage that reads the document or loads a file. Attributes are parsed, images
//! and frames are loaded, `<use>` is expanded, and each `url(#…)` is looked up. What is left for
//! layout is what depends on a size: lengths keep their percentages.
//!
//! Elements that CSS lays out become a [`BoxTree`]. An `<svg>` element is a replaced box in it, and
//! holds a tree of [`svg::Element`]s, in which a `<foreignObject>` holds a box tree again.

mod anonymous;
mod assets;
mod build;
mod controls;
mod counter_style;
mod counters;
mod fieldset;
mod images;
mod letters;
mod long_urls;
mod marker;
mod read_ahead;
mod references;
mod replaced;
mod role;
pub(crate) mod svg;
mod tree;

pub(crate) use assets::Assets;
pub(crate) use controls::{Face, Ornament, Widget};
pub(crate) use references::References;
pub(crate) use replaced::Replaced;
pub(crate) use role::Role;
pub(crate) use tree::{BoxId, BoxTree, CanvasStyle, CssBox, Kind, Scroll, Tag, has_background};

use std::sync::Arc;

use multiplane_css::Style;
use rustc_hash::FxHashSet;

use crate::dom::{Document, NodeId, Parsed};
use crate::limits::Allowance;
use crate::resource::Loader;
use crate::style::Styles;
use crate::warning::WarningKind;
use references::Decoration;
use svg::{Definitions, Nesting, Styler, Svg, SvgState};

/// A document's tree, with what the references in it lead to.
pub(crate) struct Resolved<Root> {
    pub root: Root,
    pub definitions: Definitions,
    pub dependence: SvgDependence,
}

/// What a document's SVG depends on, beside the styles of the elements that it draws in place.
#[derive(Default)]
pub(crate) struct SvgDependence {
    /// Whether something inside SVG has an animated style.
    pub is_animated: bool,
    /// Whether something in the copy of a `<use>` has.
    pub has_animated_copies: bool,
    /// The elements that references lead to.
    pub named: FxHashSet<NodeId>,
}

impl SvgDependence {
    pub(crate) fn merge(&mut self, other: Self) {
        self.is_animated |= other.is_animated;
        self.has_animated_copies |= other.has_animated_copies;
        self.named.extend(other.named);
    }
}

/// The root element of an SVG image.
pub(crate) struct SvgImageRoot {
    pub svg: Svg,
    pub style: Arc<Style>,
    pub references: References,
}

/// Resolves the elements of one document at one time.
pub(crate) struct Resolver<'a> {
    styles: &'a Styles<'a>,
    parsed: &'a Parsed,
    document: &'a Document,
    /// The document that is being resolved, even while a file that it links to is read.
    home: &'a Parsed,
    styler: &'a dyn Styler,
    loader: &'a Loader,
    assets: &'a Assets,
    allowance: &'a Allowance<'a>,
    svg: SvgState,
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(
        styles: &'a Styles<'a>,
        loader: &'a Loader,
        assets: &'a Assets,
        allowance: &'a Allowance<'a>,
        styler: &'a dyn Styler,
    ) -> Self {
        let parsed = &*styles.document.parsed;
        Self {
            styles,
            parsed,
            document: &parsed.document,
            home: parsed,
            styler,
            loader,
            assets,
            allowance,
            svg: SvgState::default(),
        }
    }

    /// The boxes of a page or a frame.
    pub(crate) fn resolve_page(mut self) -> Resolved<BoxTree> {
        self.read_ahead();
        let tree = self.box_tree(NodeId::DOCUMENT, Nesting::default());
        self.finish(tree)
    }

    /// The content of some outermost `<svg>` elements of a page, by themselves.
    pub(crate) fn resolve_drawings(mut self, nodes: &[NodeId]) -> Option<Resolved<Vec<Svg>>> {
        let mut drawings = Vec::new();
        for &node in nodes {
            let style = self.styles.of(node)?;
            drawings.push(self.outermost_svg(node, style, Nesting::default()));
        }
        Some(self.finish(drawings))
    }

    /// The drawing in an SVG image, whose root has no box.
    pub(crate) fn resolve_svg_image(mut self) -> Option<Resolved<SvgImageRoot>> {
        let root = self.document.root_element()?;
        let style = self.styles.of(root)?;
        let svg = self.outermost_svg(root, style, Nesting::default());
        let references = self.references(style, Decoration::Drawn);
        Some(self.finish(SvgImageRoot {
            svg,
            style: style.clone(),
            references,
        }))
    }

    fn finish<Root>(mut self, root: Root) -> Resolved<Root> {
        if self.styles.are_cut_short() {
            let message = "SVG animations restart each other past the limit, and were stopped";
            self.warn(WarningKind::MissingResource, NodeId::DOCUMENT, message);
        }

        let definitions = self.resolve_definitions();
        let dependence = SvgDependence {
            is_animated: self.svg.is_animated || self.svg.has_animated_copies,
            has_animated_copies: self.svg.has_animated_copies,
            named: self.svg.take_named(),
        };
        Resolved {
            root,
            definitions,
            dependence,
        }
    }

    fn warn(&self, kind: WarningKind, node: NodeId, message: impl Into<String>) {
        let location = self.parsed.location_of(node);
        self.loader.warn(kind, &location, message);
    }

    fn warn_of_unsupported(&self, node: NodeId, source: &str, message: String) {
        let location = self.parsed.location_of(node);
        self.loader
            .warn_of_ignored(WarningKind::Unsupported, &location, source, message);
    }
}
