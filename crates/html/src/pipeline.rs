//! Runs the stages in their order, for the page and for each document inside it.
//!
//! ```text
//! StyledDocument ──style──▶ Styles ──boxes──▶ BoxTree ──layout──▶ FragmentTree ──paint──▶ Canvas
//!       ▲                    ▲                                          │          │
//!       │                    └────── the sizes of query containers ─────┘          │
//!       └────────────── Embedder::draw(a frame or an SVG image, its size) ─────────┘
//! ```

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use kurbo::Size;
use multiplane_css::{MOST_VARIABLE_BYTES, Style};
use multiplane_raster::Picture;
use rustc_hash::FxHashMap;

use crate::audit::audit;
use crate::boxes::svg::{Definitions, Nesting, Styler};
use crate::boxes::{Assets, BoxId, Resolver, SvgDependence};
use crate::dom::{NodeId, Parsed};
use crate::error::Error;
use crate::layout::{self, FragmentTree};
use crate::limits::{Allowance, price};
use crate::lock::lock;
use crate::options::{ColorScheme, Options};
use crate::paint::{self, Canvas, Embedded, Embedder, Recordings};
use crate::resource::{Loader, Root};
use crate::style::{Conditions, ContainerSizes, KeptStyles, States, StyledDocument, Styles};
use crate::text::Library;
use crate::timeline::Timeline;
use crate::warning::{Place, WarningKind};

/// How many sizes of frames and SVG images are kept styled. An animation can ask for another at
/// each instant.
const MOST_KEPT_DOCUMENTS: usize = 256;

/// Drawing a document costs about as much as this many copies of an element, besides its nodes.
const COPIES_PER_DOCUMENT: u64 = 10;

/// Each layout settles at least one more level of nested query containers. Pages have two or three.
const MOST_LAYOUTS: usize = 8;

/// The precision at which query containers are measured, which is that of Chromium's layout.
const SIZE_STEPS_PER_PIXEL: f64 = 64.0;

/// An embedded document in a viewport of one size.
#[derive(PartialEq, Eq, Hash)]
struct Viewing {
    /// The `base` of its source.
    document: usize,
    width_bits: u64,
    height_bits: u64,
    preferred_scheme: ColorScheme,
}

impl Viewing {
    fn new(parsed: &Parsed, viewport: Size, preferred_scheme: ColorScheme) -> Self {
        Self {
            document: parsed.source.base,
            width_bits: viewport.width.to_bits(),
            height_bits: viewport.height.to_bits(),
            preferred_scheme,
        }
    }
}

/// What a page and all the documents inside it share, for as long as it is loaded.
pub(crate) struct Pipeline {
    pub options: Options,
    pub loader: Loader,
    library: Library,
    assets: Assets,
    embedded: Mutex<FxHashMap<Viewing, Arc<StyledDocument>>>,
    is_audited: AtomicBool,
}

impl Pipeline {
    pub(crate) fn new(root: Root, options: &Options) -> Result<Self, Error> {
        let mut loader = Loader::new(root, &options.limits);
        loader.cancel = options.cancel.clone().unwrap_or_default();
        let library = Library::new(options, &loader.warnings)?;
        Ok(Self {
            options: options.clone(),
            loader,
            library,
            assets: Assets::default(),
            embedded: Mutex::default(),
            is_audited: AtomicBool::new(false),
        })
    }

    /// Whether the page has been laid out, and so warned of what is ignored in it.
    pub(crate) fn is_audited(&self) -> bool {
        self.is_audited.load(Relaxed)
    }

    /// Styles the page for the size in the options. What was styled before is forgotten.
    pub(crate) fn style_page(&mut self, parsed: Arc<Parsed>, states: States) -> StyledDocument {
        lock(&self.embedded).clear();
        self.loader.refund_styling();

        let options = &self.options;
        let conditions = Conditions {
            options,
            viewport: Size::new(options.width.into(), options.height.into()),
            states,
            preferred_scheme: options.color_scheme,
            user_style: options.user_style.as_deref(),
        };
        StyledDocument::new(parsed, conditions, &self.library, &self.loader)
    }

    fn style_embedded(
        &self,
        parsed: &Arc<Parsed>,
        viewport: Size,
        preferred_scheme: ColorScheme,
    ) -> Arc<StyledDocument> {
        let viewing = Viewing::new(parsed, viewport, preferred_scheme);
        let style = || {
            let conditions = Conditions {
                options: &self.options,
                viewport,
                states: States::untouched(&parsed.document),
                preferred_scheme,
                user_style: None,
            };
            let parsed = parsed.clone();
            let style = || StyledDocument::new(parsed, conditions, &self.library, &self.loader);
            Arc::new(self.loader.lend_styling(style))
        };

        let mut embedded = lock(&self.embedded);
        if embedded.len() >= MOST_KEPT_DOCUMENTS {
            embedded.clear();
        }
        embedded.entry(viewing).or_insert_with(style).clone()
    }
}

/// One run of the pipeline, at one time.
pub(crate) struct Pass<'a> {
    pipeline: &'a Pipeline,
    time: f64,
    allowance: Allowance<'a>,
    /// How many documents lie around the one that is being drawn.
    depth: Cell<usize>,
    /// The colour scheme that the document which is being drawn is told to prefer.
    preferred_scheme: Cell<ColorScheme>,
    has_animated_documents: Cell<bool>,
    embedded_timeline: Cell<Timeline>,
    /// What those documents have made from custom properties.
    embedded_variable_bytes: Cell<u64>,
    svg_images: RefCell<FxHashMap<Viewing, Picture>>,
    /// That of the page itself.
    svg_dependence: RefCell<SvgDependence>,
}

impl<'a> Pass<'a> {
    pub(crate) fn new(pipeline: &'a Pipeline, time: f64) -> Self {
        Self {
            pipeline,
            time,
            allowance: Allowance::new(&pipeline.options.limits, pipeline.loader.meter()),
            depth: Cell::new(0),
            preferred_scheme: Cell::new(pipeline.options.color_scheme),
            has_animated_documents: Cell::new(false),
            embedded_timeline: Cell::new(Timeline::EMPTY),
            embedded_variable_bytes: Cell::new(0),
            svg_images: RefCell::default(),
            svg_dependence: RefCell::default(),
        }
    }

    /// A document's styles at the time of the pass. Matching its rules is charged for each time,
    /// though it is done once, so that the count does not depend on what was drawn before.
    pub(crate) fn style<'d>(&self, document: &'d StyledDocument) -> Styles<'d> {
        self.charge_for_style(document);
        document.styles_at(self.time, &self.allowance.meter)
    }

    pub(crate) fn charge_for_style(&self, document: &StyledDocument) {
        self.allowance.meter.charge(document.work());
    }

    /// For styles that were brought from another time, and so were not charged as they were made.
    pub(crate) fn charge_for_keyframes(&self, styles: &Styles<'_>) {
        let work = styles.keyframe_count() as u64 * price::KEYFRAME;
        self.allowance.meter.charge(work);
    }

    pub(crate) fn allowance(&self) -> &Allowance<'a> {
        &self.allowance
    }

    /// From a document's styles to its fragment tree.
    ///
    /// Styles that depend on the sizes of query containers are replaced by those that agree with it.
    pub(crate) fn lay_out(&self, styles: &mut Styles<'_>) -> FragmentTree {
        let loader = &self.pipeline.loader;
        let mut tree = self.lay_out_once(styles);

        let mut layouts = 1;
        while styles.depend_on_layout()
            && let Some(resized) = styles.resized(&container_sizes(&tree), &self.allowance.meter)
        {
            if layouts == MOST_LAYOUTS {
                let message = "query containers are nested past the limit, \
                    and the innermost were styled for other sizes";
                let place = Place::file(styles.document.parsed.source.name.clone());
                loader
                    .warnings
                    .push(WarningKind::Unsupported, place, message);
                break;
            }
            self.allowance.meter.charge(styles.document.work());
            *styles = resized;
            tree = self.lay_out_once(styles);
            layouts += 1;
        }

        audit(styles, Some(&tree), loader);
        self.pipeline.is_audited.store(true, Relaxed);
        tree
    }

    fn lay_out_once(&self, styles: &Styles<'_>) -> FragmentTree {
        let boxes = self.resolver(styles).resolve_page();
        self.note_dependence(boxes.dependence);
        lock(&styles.document.fonts).begin_layout();

        let context = self.layout_context(styles.document, &boxes.definitions);
        layout::lay_out(boxes.root, styles.document.viewport, &context)
    }

    /// Lays out the content of some boxes again. They keep their own sizes, and have no SVG in them.
    pub(crate) fn lay_out_inside(
        &self,
        boundaries: &[BoxId],
        document: &StyledDocument,
        tree: &mut FragmentTree,
    ) {
        let definitions = Definitions::default();
        let context = self.layout_context(document, &definitions);
        layout::lay_out_again(tree, boundaries, &context);
    }

    /// Resolves and lays out the content of some outermost `<svg>` elements again, in their boxes.
    pub(crate) fn redraw(
        &self,
        ids: &[BoxId],
        styles: &Styles<'_>,
        tree: &mut FragmentTree,
    ) -> Option<()> {
        let node_of = |&id: &BoxId| Some(tree[id].key?.node);
        let nodes: Vec<NodeId> = ids.iter().map(node_of).collect::<Option<_>>()?;
        let drawings = self.resolver(styles).resolve_drawings(&nodes)?;
        self.note_dependence(drawings.dependence);

        let context = self.layout_context(styles.document, &drawings.definitions);
        for (&id, svg) in ids.iter().zip(drawings.root) {
            layout::redraw(tree, id, svg, &context);
        }
        Some(())
    }

    pub(crate) fn paint(
        &self,
        tree: &FragmentTree,
        settings: paint::Settings,
        recordings: Option<&RefCell<Recordings>>,
    ) -> Canvas {
        let context = paint::Context {
            recordings,
            ..self.paint_context()
        };
        paint::paint(tree, settings, context)
    }

    /// What the page's SVG has been found to depend on.
    pub(crate) fn take_svg_dependence(&self) -> SvgDependence {
        self.svg_dependence.take()
    }

    /// Whether something in a frame, an SVG image or a linked file depends on the time.
    pub(crate) fn has_animated_documents(&self) -> bool {
        self.has_animated_documents.get()
    }

    /// When things move in the frames and SVG images that have been painted.
    pub(crate) fn embedded_timeline(&self) -> Timeline {
        self.embedded_timeline.get()
    }

    /// Fails if the page has asked for more than a limit allows.
    pub(crate) fn check_limits(&self, page: &StyledDocument) -> Result<(), Error> {
        let place = Place::file(page.parsed.source.name.clone());
        self.pipeline.loader.check_limits(&place)?;

        if page.variable_bytes() + self.embedded_variable_bytes.get() > MOST_VARIABLE_BYTES {
            return Err(Error::Limit {
                place,
                limit: MOST_VARIABLE_BYTES,
                unit: "bytes of values from custom properties",
            });
        }
        self.allowance.check(&place)
    }

    fn draw_svg_image(&self, styles: &Styles<'_>) -> Option<Canvas> {
        audit(styles, None, &self.pipeline.loader);
        let svg = self.resolver(styles).resolve_svg_image()?;
        let context = self.layout_context(styles.document, &svg.definitions);
        let viewport = styles.document.viewport;
        let drawing = layout::svg::lay_out(&svg.root.svg, viewport, Nesting::default(), &context);
        let masking = layout::svg::masking_of_box(
            &svg.root.references,
            viewport,
            Nesting::default(),
            &context,
        );
        Some(paint::paint_svg_image(
            &svg.root,
            &drawing,
            &masking,
            viewport,
            self.paint_context(),
        ))
    }

    fn note_embedded(&self, styles: &Styles<'_>) {
        self.note_animation(styles.are_animated());

        let mut timeline = styles.timeline();
        timeline.merge(self.embedded_timeline.get());
        self.embedded_timeline.set(timeline);
    }

    fn note_variables(&self, embedded: &StyledDocument) {
        let bytes = self.embedded_variable_bytes.get() + embedded.variable_bytes();
        self.embedded_variable_bytes.set(bytes);
    }

    /// An element that has a colour scheme passes it on as the preference (Media Queries 5 §12.5).
    fn scheme_inside(&self, host: &Style) -> ColorScheme {
        match (host.names_color_scheme(), host.text.is_dark) {
            (false, _) => self.preferred_scheme.get(),
            (true, false) => ColorScheme::Light,
            (true, true) => ColorScheme::Dark,
        }
    }

    fn note_dependence(&self, dependence: SvgDependence) {
        if self.depth.get() == 0 {
            self.svg_dependence.borrow_mut().merge(dependence);
        } else {
            self.note_animation(dependence.is_animated);
        }
    }

    fn note_animation(&self, is_animated: bool) {
        if is_animated {
            self.has_animated_documents.set(true);
        }
    }

    fn resolver<'s>(&'s self, styles: &'s Styles<'_>) -> Resolver<'s> {
        let Pipeline { loader, assets, .. } = self.pipeline;
        Resolver::new(styles, loader, assets, &self.allowance, self)
    }

    fn layout_context<'s>(
        &'s self,
        document: &'s StyledDocument,
        definitions: &'s Definitions,
    ) -> layout::Context<'s> {
        layout::Context {
            definitions,
            file: &document.parsed.source.name,
            fonts: &document.fonts,
            scale: self.pipeline.options.scale,
            allowance: &self.allowance,
            warnings: &self.pipeline.loader.warnings,
        }
    }

    fn paint_context(&self) -> paint::Context<'_> {
        paint::Context {
            scale: self.pipeline.options.scale,
            embedder: self,
            meter: &self.allowance.meter,
            recordings: None,
        }
    }
}

fn container_sizes(tree: &FragmentTree) -> ContainerSizes {
    let mut sizes = ContainerSizes::default();
    for id in tree.ids() {
        let own = &tree[id];
        if let Some(key) = own.key
            && own.containment().inline_size
        {
            // A box that only moves must keep its size, whatever rounding does to its edges.
            let size = own.content_box().size() * SIZE_STEPS_PER_PIXEL;
            sizes.insert(key, size.round() / SIZE_STEPS_PER_PIXEL);
        }
    }
    sizes
}

impl Styler for Pass<'_> {
    fn styles_of(&self, parsed: &Arc<Parsed>, viewport: Size) -> KeptStyles {
        let scheme = self.preferred_scheme.get();
        let document = self.pipeline.style_embedded(parsed, viewport, scheme);
        let kept = self.style(&document).keep(document.clone());
        self.note_embedded(&kept.styles());
        self.note_variables(&document);
        audit(&kept.styles(), None, &self.pipeline.loader);
        kept
    }
}

impl Embedder for Pass<'_> {
    fn draw(&self, embedded: Embedded<'_>, viewport: Size, host: &Style) -> Option<Canvas> {
        let (Embedded::Frame(parsed) | Embedded::SvgImage(parsed)) = embedded;
        if self.allowance.meter.is_stopped()
            || self.embedded_variable_bytes.get() > MOST_VARIABLE_BYTES
        {
            return None;
        }

        let depth = self.depth.get();
        let copies = parsed.document.len() as u64 + COPIES_PER_DOCUMENT;
        if depth >= self.allowance.limits.document_depth || !self.allowance.copies.spend(copies) {
            let message = "frames and SVG images are nested or repeated past the limit, \
                and the rest were left out";
            let place = Place::file(parsed.source.name.clone());
            let warnings = &self.pipeline.loader.warnings;
            warnings.push(WarningKind::MissingResource, place, message);
            return None;
        }

        let outer_scheme = self.preferred_scheme.get();
        let scheme = self.scheme_inside(host);

        let document = self.pipeline.style_embedded(parsed, viewport, scheme);
        let mut styles = self.style(&document);
        self.note_embedded(&styles);

        self.depth.set(depth + 1);
        self.preferred_scheme.set(scheme);
        let canvas = match embedded {
            Embedded::Frame(_) => {
                let tree = self.lay_out(&mut styles);
                let settings = paint::Settings {
                    is_on_dark: host.text.is_dark,
                    ..paint::Settings::inner(&tree)
                };
                Some(self.paint(&tree, settings, None))
            }
            Embedded::SvgImage(_) => self.draw_svg_image(&styles),
        };
        self.preferred_scheme.set(outer_scheme);
        self.depth.set(depth);
        self.note_variables(&document);
        canvas
    }

    fn picture_of_image(
        &self,
        image: &Arc<Parsed>,
        viewport: Size,
        host: &Style,
    ) -> Option<Picture> {
        let viewing = Viewing::new(image, viewport, self.scheme_inside(host));
        if let Some(picture) = self.svg_images.borrow().get(&viewing) {
            return Some(picture.clone());
        }

        let canvas = self.draw(Embedded::SvgImage(image), viewport, host)?;
        let picture = canvas.into_picture();
        self.svg_images
            .borrow_mut()
            .insert(viewing, picture.clone());
        Some(picture)
    }
}
