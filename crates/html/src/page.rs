//! A page, from its file to its scene at any time.

use std::io;
use std::path::Path;
use std::sync::Arc;

use kurbo::{Rect, Size};
use multiplane_raster::{CancelToken, Meter, Scene};

use crate::dom::{Parsed, Syntax, decode_markup, is_of_another_format};
use crate::error::Error;
use crate::inspect::{Anatomy, Inspection};
use crate::layout::FragmentTree;
use crate::options::{Options, State};
use crate::painted::{Painted, Subject};
use crate::pipeline::{Pass, Pipeline};
use crate::resource::{FetchError, Resources, Root, Url, inflate_if_svgz, read_up_to};
use crate::style::{States, StyledDocument, Styles, select, select_among};
use crate::timeline::{Motion, Timeline};
use crate::warning::{Place, Warning, WarningKind};

/// A `data:` URL can be megabytes long, so an error quotes only this many characters of one.
const QUOTED_CHARACTERS: usize = 60;

/// A parsed page with its resources, which gives a [`Scene`] for any time.
pub struct Page {
    pipeline: Pipeline,
    document: StyledDocument,
    /// `None` is the viewport.
    painted_area: Option<Rect>,
    painted: Option<Painted>,
    separates_stacked: bool,
}

impl std::fmt::Debug for Page {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = &self.document.parsed.source.name;
        formatter.debug_tuple("Page").field(name).finish()
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        self.forget_scene();
    }
}

impl Page {
    /// Loads an HTML, XHTML or SVG file.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let limit = options.limits.file_bytes;
        let bytes = read_up_to(path, limit).map_err(|error| unreadable(path, error.into()))?;
        if bytes.len() as u64 > limit {
            return Err(unreadable(path, FetchError::TooLarge(limit)));
        }
        let bytes = inflate_if_svgz(bytes, &path.to_string_lossy(), limit);
        let bytes = bytes.map_err(|error| unreadable(path, error))?;
        Self::from_markup(&markup_of(&bytes, path)?, path, options)
    }

    /// Loads markup as if it were the file at `path`, which need not exist. The path's extension
    /// chooses between HTML and XML, and its folder is what relative URLs start from.
    pub fn from_markup(
        markup: &str,
        path: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        let (root, url) = Root::of_file(path.as_ref(), options.root.as_deref())?;
        let syntax = Syntax::of_extension(url.extension());
        Self::load(markup, syntax, root, &url, options)
    }

    /// Loads `about:blank` or a `data:` URL, as if it were a file at `path`.
    pub fn from_url(url: &str, path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let (root, base) = Root::of_file(path.as_ref(), options.root.as_deref())?;
        let address = base.join(url);
        let fetched = root.fetch(&address, options.limits.file_bytes);
        let fetched = fetched.map_err(|error| Error::Read {
            path: String::from_iter(url.chars().take(QUOTED_CHARACTERS)).into(),
            source: io::Error::other(error),
        })?;

        let syntax = Syntax::of_resource(&address, &fetched);
        Self::load(&decode_markup(&fetched.bytes), syntax, root, &base, options)
    }

    /// Loads the page at `path` among `resources`, such as `cards/one.html`. All that it names
    /// comes from them too, and [`Options::root`] is not used.
    pub fn from_resources(
        resources: impl Resources + 'static,
        path: &str,
        options: &Options,
    ) -> Result<Self, Error> {
        let (root, url) = Root::of_host(Box::new(resources), path);
        let path = Path::new(path);
        let fetched = root.fetch(&url, options.limits.file_bytes);
        let fetched = fetched.map_err(|error| unreadable(path, error))?;

        let syntax = Syntax::of_resource(&url, &fetched);
        Self::load(
            &markup_of(&fetched.bytes, path)?,
            syntax,
            root,
            &url,
            options,
        )
    }

    fn load(
        markup: &str,
        syntax: Syntax,
        root: Root,
        url: &Url,
        options: &Options,
    ) -> Result<Self, Error> {
        check_canvas(options.width, options.height, options)?;
        let mut pipeline = Pipeline::new(root, options)?;
        options.limits.with_stack(|| {
            let source = pipeline.loader.source(url, &"the page".into());
            let fragment = options.fragment.as_deref();
            let meter = pipeline.loader.meter();
            let parsed = Parsed::new(markup, syntax, fragment, source, &pipeline.loader, &meter)?;
            parsed.warn_of_flaw(&pipeline.loader);
            parsed.warn_of_script(&pipeline.loader);

            let states = States::new(&parsed.document, &options.states)?;
            let document = pipeline.style_page(Arc::new(parsed), states);
            Ok(Self {
                pipeline,
                document,
                painted_area: None,
                painted: None,
                separates_stacked: false,
            })
        })
    }

    /// The options that it was loaded with, with the size and the states that it has.
    pub fn options(&self) -> &Options {
        &self.pipeline.options
    }

    /// Gives the viewport another size, in CSS pixels, as if the page had been loaded with it.
    ///
    /// The markup is not parsed again, and nothing that was loaded is read again. After an error
    /// the page is as it was.
    pub fn set_size(&mut self, width: u32, height: u32) -> Result<(), Error> {
        let options = &mut self.pipeline.options;
        check_canvas(width, height, options)?;
        if width == options.width && height == options.height {
            return Ok(());
        }
        options.width = width;
        options.height = height;

        // Media queries choose other rules, so the style sheets are gone through again.
        self.restyle();
        Ok(())
    }

    /// Replaces [`Options::cancel`]. With another token, a page that was cancelled can be drawn
    /// again, and gives the pictures that it would have given otherwise.
    pub fn set_cancel(&mut self, cancel: Option<CancelToken>) {
        let token = cancel.clone().unwrap_or_default();
        let last = std::mem::replace(&mut self.pipeline.loader.cancel, token);
        self.pipeline.options.cancel = cancel;

        // The rules of the page, or of a document in it, may be only partly matched.
        if last.is_cancelled() {
            self.restyle();
        }
    }

    /// Replaces the [`Options::user_style`], as if the page had been loaded with this one.
    pub fn set_user_style(&mut self, css: Option<String>) {
        if css != self.pipeline.options.user_style {
            self.pipeline.options.user_style = css;
            self.restyle();
        }
    }

    fn restyle(&mut self) {
        let limits = self.options().limits.clone();
        let parsed = self.document.parsed.clone();
        let states = self.document.states.clone();
        self.document = limits.with_stack(|| self.pipeline.style_page(parsed, states));
        self.forget_scene();
    }

    /// Replaces the [`Options::states`], as if the page had been loaded with these. Transitions
    /// start at time 0 from the page with no states, whatever states it had before.
    ///
    /// Nothing is parsed or read again. After an error the page is as it was.
    pub fn set_states(&mut self, states: Vec<State>) -> Result<(), Error> {
        let loader = &self.pipeline.loader;
        loader.limits.with_stack(|| {
            let matched = States::new(&self.document.parsed.document, &states)?;
            self.document.set_states(matched, loader);
            Ok::<_, Error>(())
        })?;
        self.pipeline.options.states = states;
        self.forget_scene();
        Ok(())
    }

    /// Makes the canvas's background and backdrop filters cover `area` as well as the viewport, for
    /// a picture that reaches past it. Layout is not changed.
    ///
    /// `area` is in CSS pixels from the viewport's corner. One that is not finite counts as empty.
    pub fn set_painted_area(&mut self, area: Rect) {
        let viewport = self.document.viewport.to_rect();
        let mut painted_area = None;
        if area.is_finite() && !viewport.contains_rect(area.abs()) {
            painted_area = Some(area.abs());
        }

        if painted_area != self.painted_area {
            self.painted_area = painted_area;
            self.forget_scene();
        }
    }

    /// The whole page at `time`: the viewport, and all that the visitor can scroll it to.
    ///
    /// It is in CSS pixels from the viewport's corner, so on a scrolled page it starts below zero.
    pub fn scroll_area(&self, time: f64) -> Result<Rect, Error> {
        self.with_fragments(time, |_, tree| Ok(tree.scrollable_area()))
    }

    /// The furthest that the visitor can scroll down inside any box that is at least `least_height`
    /// tall, in CSS pixels. What such a box hides is outside [`scroll_area`](Self::scroll_area) too.
    pub fn longest_inner_scroll(&self, time: f64, least_height: f64) -> Result<f64, Error> {
        self.with_fragments(time, |_, tree| Ok(tree.longest_inner_scroll(least_height)))
    }

    /// The first instant, in seconds, at which every transition and finite animation has finished,
    /// in CSS and in SVG, and in frames and images too. It is 0 if there are none.
    pub fn end_time(&self) -> Result<f64, Error> {
        Ok(self.timeline()?.end())
    }

    /// How far the transitions and finite animations have got at `time`, in seconds.
    pub fn motion_at(&self, time: f64) -> Result<Motion, Error> {
        check_time(time)?;
        Ok(self.timeline()?.motion_at(time))
    }

    /// Only painting finds the documents inside the page, and gives them their sizes.
    fn timeline(&self) -> Result<Timeline, Error> {
        if let Some(painted) = &self.painted
            && painted.time_of_boxes == 0.0
        {
            return Ok(painted.timeline);
        }
        self.options()
            .limits
            .with_stack(|| Ok(Painted::new(self.subject(), 0.0)?.timeline))
    }

    /// What the page has asked for and not got, in the scenes so far.
    ///
    /// CSS and markup that are ignored are warned of only where they could change the picture. To
    /// know where that is, a page that has had no scene yet is laid out for time 0.
    pub fn warnings(&self) -> Vec<Warning> {
        if !self.pipeline.is_audited() {
            // A page that passes a limit says so when its scene is asked for.
            let _ = self.with_fragments(0.0, |_, _| Ok(()));
        }
        self.pipeline.loader.warnings.sorted()
    }

    /// The scene at `time`, in seconds. Times can come in any order, and the scene depends on none but this one.
    pub fn scene_at(&mut self, time: f64) -> Result<&Scene, Error> {
        check_time(time)?;
        let mut last = self.painted.take();
        let is_current = match &mut last {
            Some(last) => last.move_to(time),
            None => false,
        };
        let painted = match last {
            Some(last) if is_current => last,
            stale => self.options().limits.with_stack(|| match stale {
                Some(stale) => stale.update(self.subject(), time),
                None => Painted::new(self.subject(), time),
            })?,
        };
        Ok(&self.painted.insert(painted).scene)
    }

    /// A meter for drawing the last scene with
    /// [`Renderer::render_metered`](multiplane_raster::Renderer::render_metered). It has the page's
    /// limit and token, and the work of making that scene is counted on it already.
    ///
    /// For a scene that was updated from another instant, that count may be higher than a still's.
    /// Before giving up on one that passes the limit, call [`forget_updates`](Self::forget_updates).
    pub fn meter(&self) -> Meter {
        let meter = self.pipeline.loader.meter();
        if let Some(painted) = &self.painted {
            meter.charge(painted.work());
        }
        meter
    }

    /// Drops the last scene if it was updated from another instant, and says whether it was. The
    /// next is then made from the start, and counts exactly as its still does.
    pub fn forget_updates(&mut self) -> bool {
        let is_updated = matches!(&self.painted, Some(painted) if painted.is_updated());
        if is_updated {
            self.forget_scene();
        }
        is_updated
    }

    /// What the rasterizer said of one of the page's scenes, as an error of the page.
    pub fn error_of(&self, error: multiplane_raster::Error) -> Error {
        let place = Place::file(self.document.parsed.source.name.clone());
        Error::of_scene(error, &place)
    }

    /// The indices of the elements that a selector finds.
    pub fn select(&self, selector: &str) -> Result<Vec<usize>, Error> {
        let document = &self.document.parsed.document;
        let found = select(document, &self.document.states, selector)?;

        let mut indices = Vec::with_capacity(found.len());
        for (index, (node, _)) in document.elements().enumerate() {
            if found.binary_search(&node).is_ok() {
                indices.push(index);
            }
        }
        Ok(indices)
    }

    /// Every element as it is at `time`, in seconds.
    pub fn inspect(&self, time: f64) -> Result<Inspection, Error> {
        let scale = self.options().scale;
        self.with_fragments(time, |styles, tree| Inspection::new(styles, tree, scale))
    }

    /// What annotations and diagrams point at.
    #[doc(hidden)]
    pub fn anatomy(&self, time: f64) -> Result<Anatomy, Error> {
        let scale = self.options().scale;
        self.with_fragments(time, |styles, tree| Anatomy::new(styles, tree, scale))
    }

    /// The indices of the bodies of an [`anatomy`](Self::anatomy) that a selector finds.
    #[doc(hidden)]
    pub fn select_bodies(&self, selector: &str) -> Result<Vec<usize>, Error> {
        let document = &self.document.parsed.document;
        let keys = Anatomy::keys(document);
        select_among(keys, document, &self.document.states, selector)
    }

    /// Adds a warning of something that is drawn with the page, such as a label.
    #[doc(hidden)]
    pub fn warn(&self, kind: WarningKind, message: String) {
        let place = Place::file(self.document.parsed.source.name.clone());
        self.pipeline.loader.warnings.push(kind, place, message);
    }

    /// The scene at `time`, with a layer for each box that is positioned or is a stacking context.
    #[doc(hidden)]
    pub fn scene_in_layers(&mut self, time: f64) -> Result<Scene, Error> {
        self.forget_scene();
        self.separates_stacked = true;
        let scene = self.scene_at(time).cloned();

        self.separates_stacked = false;
        self.forget_scene();
        scene
    }

    /// Runs the stages up to layout, and lets `read` answer from what they made.
    fn with_fragments<T>(
        &self,
        time: f64,
        read: impl FnOnce(&Styles<'_>, &FragmentTree) -> Result<T, Error>,
    ) -> Result<T, Error> {
        check_time(time)?;
        self.options().limits.with_stack(|| {
            let pass = Pass::new(&self.pipeline, time);
            let mut styles = pass.style(&self.document);
            let tree = pass.lay_out(&mut styles);
            pass.check_limits(&self.document)?;
            read(&styles, &tree)
        })
    }

    fn subject(&self) -> Subject<'_> {
        let mut area = self.document.viewport.to_rect();
        if let Some(more) = self.painted_area {
            area = area.union(more);
        }

        Subject {
            pipeline: &self.pipeline,
            document: &self.document,
            area,
            separates_stacked: self.separates_stacked,
        }
    }

    /// Dropping a drawing recurses as deeply as laying it out did, so it needs the same stack.
    fn forget_scene(&mut self) {
        if let Some(painted) = self.painted.take() {
            self.options().limits.with_stack(|| drop(painted));
        }
    }
}

fn unreadable(path: &Path, error: FetchError) -> Error {
    let source = match error {
        FetchError::TooLarge(limit) => {
            return Error::Limit {
                place: Place::file(path.to_string_lossy().into()),
                limit,
                unit: "bytes",
            };
        }
        FetchError::Io(error) => error,
        other => io::Error::other(other),
    };
    Error::Read {
        path: path.into(),
        source,
    }
}

fn markup_of(bytes: &[u8], path: &Path) -> Result<String, Error> {
    if is_of_another_format(bytes) {
        return Err(Error::NotAPage(path.into()));
    }
    Ok(decode_markup(bytes))
}

/// Checks a viewport of this size against the scale and the limits in `options`.
fn check_canvas(width: u32, height: u32, options: &Options) -> Result<(), Error> {
    if !(1.0 / 64.0..=64.0).contains(&options.scale) {
        return Err(Error::OutOfRange {
            name: "the scale",
            expected: "from 1/64 to 64",
            value: options.scale,
        });
    }

    let device = Size::new(width.into(), height.into()) * options.scale;
    let limit = options.limits.allowed_side();
    if width == 0 || height == 0 || device.max_side() > limit.into() {
        return Err(Error::Canvas {
            width: device.width as u64,
            height: device.height as u64,
            limit,
        });
    }
    Ok(())
}

fn check_time(time: f64) -> Result<(), Error> {
    if time >= 0.0 && time.is_finite() {
        return Ok(());
    }
    Err(Error::OutOfRange {
        name: "the time",
        expected: "a number of seconds that is not negative",
        value: time,
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[derive(Debug, PartialEq)]
    enum Work {
        MoveLayers,
        KeepBoxes,
        MakeBoxes,
    }

    /// What it takes to go from one second to the next, where `target` animates toward `keyframe`.
    fn work_for(target: &str, keyframe: &str) -> Work {
        let markup = format!(
            "<style>@keyframes k {{ to {{ {keyframe} }} }} {target} {{ animation: k 9s }}</style>
            <div style='perspective: 99px; width: 50px'><p style='rotate: y 9deg'>a</div>
            <section style='position: absolute; width: 99px; height: 9px; scale: 2'>
            <h1 style='width: 9px'>b</h1></section>
            <svg><rect width=9 height=9 /><circle id=c r=4 /><use href=#c /></svg>
            <nav hidden><b>c</b></nav><iframe srcdoc=b></iframe>"
        );
        let files = HashMap::from([("a.html", markup)]);
        let mut page = Page::from_resources(files, "a.html", &Options::default()).unwrap();

        let first_root = page.scene_at(1.0).unwrap().root();
        if page.scene_at(2.0).unwrap().root() == first_root {
            return Work::MoveLayers;
        }
        if page.painted.as_ref().unwrap().time_of_boxes == 1.0 {
            return Work::KeepBoxes;
        }
        Work::MakeBoxes
    }

    #[test]
    fn transforms_and_opacities_need_no_paint() {
        for keyframe in ["rotate: x 40deg", "opacity: 0", "perspective: 300px"] {
            assert_eq!(work_for("div", keyframe), Work::MoveLayers, "{keyframe}");
        }
    }

    #[test]
    fn looks_and_contained_sizes_need_no_new_boxes() {
        for (target, keyframe) in [
            ("div", "color: red"),
            ("div", "background: red; box-shadow: 0 0 9px; rotate: 9deg"),
            ("p", "filter: blur(3px)"),
            ("h1", "width: 30px"),
            ("rect", "stroke-dashoffset: 9; translate: 9px"),
            ("b", "font-size: 40px"),
        ] {
            assert_eq!(work_for(target, keyframe), Work::KeepBoxes, "{keyframe}");
        }
    }

    #[test]
    fn what_can_reach_further_does() {
        for (target, keyframe) in [
            ("div", "width: 9px"),
            ("section", "width: 9px"),
            ("p", "font-size: 40px"),
            ("circle", "fill: red"),
        ] {
            assert_eq!(work_for(target, keyframe), Work::MakeBoxes, "{keyframe}");
        }
    }
}
