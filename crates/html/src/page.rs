//! A page, from its file to its scene at any time.

use std::path::Path;
use std::sync::Arc;

use kurbo::Size;
use multiplane_css::Style;
use multiplane_raster::{Effects, LayerId, Scene};
use rustc_hash::FxHashMap;

use crate::dom::{self, NodeId, Syntax};
use crate::frame::{Frame, Pass, View};
use crate::layout::{BoxId, Tree};
use crate::paint::{self, Link, Purpose, Tag};
use crate::resource::{Loader, Root, Url, read_up_to};
use crate::style::{Key, States, Styles};
use crate::{Error, Options, Place, Warning};

/// A parsed page with its resources, which gives a [`Scene`] for any time.
pub struct Page {
    pub(crate) loader: Loader,
    pub(crate) frame: Frame,
    drawing: Option<Drawing>,
}

/// The last scene, and what it takes to bring it to another time.
struct Drawing {
    time: f64,
    scene: Scene,
    tree: Tree,
    styles: Styles,
    /// The box of each animated element, or `None` if time changes more than layers' places and opacities.
    movers: Option<Vec<(Key, BoxId)>>,
    links: Vec<(LayerId, Link)>,
}

impl std::fmt::Debug for Page {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_tuple("Page")
            .field(&self.frame.parsed.source.name)
            .finish()
    }
}

fn check(name: &'static str, expected: &'static str, value: f64, holds: bool) -> Result<(), Error> {
    if holds {
        Ok(())
    } else {
        Err(Error::OutOfRange {
            name,
            expected,
            value,
        })
    }
}

impl Page {
    /// Loads an HTML, XHTML or SVG file.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let (path, limit) = (path.as_ref(), options.limits.file_bytes);
        let bytes = read_up_to(path, limit).map_err(|source| Error::Read {
            path: path.into(),
            source,
        })?;
        let bytes = bytes.ok_or_else(|| Error::Limit {
            place: Place::file(path.to_string_lossy().into()),
            limit,
            unit: "bytes",
        })?;
        if bytes.starts_with(b"\x89PNG")
            || bytes.starts_with(b"\xff\xd8\xff")
            || bytes.starts_with(b"version https://git-lfs")
        {
            return Err(Error::NotAPage(path.into()));
        }
        Self::from_markup(&dom::decode_markup(&bytes), path, options)
    }

    /// Loads markup as if it were the file at `path`, which need not exist. The path's extension
    /// chooses between HTML and XML, and its folder is what relative URLs start from.
    pub fn from_markup(
        markup: &str,
        path: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        let (root, url) = Root::of_page(path.as_ref(), options.root.as_deref())?;
        Self::load(
            markup,
            Syntax::of_extension(url.extension()),
            root,
            &url,
            options,
        )
    }

    /// Loads `about:blank` or a `data:` URL, as if it were a file at `path`.
    pub fn from_url(url: &str, path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let (root, base) = Root::of_page(path.as_ref(), options.root.as_deref())?;
        let unreadable = |error| Error::Read {
            path: url.chars().take(60).collect::<String>().into(),
            source: std::io::Error::other(error),
        };
        let (bytes, syntax) = root
            .fetch(&base.join(url), options.limits.file_bytes)
            .map_err(unreadable)?;
        Self::load(&dom::decode_markup(&bytes), syntax, root, &base, options)
    }

    fn load(
        markup: &str,
        syntax: Syntax,
        root: Root,
        url: &Url,
        options: &Options,
    ) -> Result<Self, Error> {
        check(
            "the scale",
            "from 1/64 to 64",
            options.scale,
            (1.0 / 64.0..=64.0).contains(&options.scale),
        )?;
        let size = Size::new(options.width.into(), options.height.into());
        let (device, limit) = (size * options.scale, options.limits.allowed_side());
        if size.min_side() < 1.0 || device.max_side() > limit.into() {
            let (width, height) = (device.width as u64, device.height as u64);
            return Err(Error::Canvas {
                width,
                height,
                limit,
            });
        }
        let loader = Loader::new(root, options.clone())?;
        let frame = options.limits.with_stack(|| {
            let parsed = loader.parse(markup, syntax, loader.source(url, &"the page".into()))?;
            let states = States::new(&parsed.document, &options.states)?;
            let user_style = options.user_style.as_deref();
            Ok::<_, Error>(Frame::new(
                Arc::new(parsed),
                size,
                states,
                user_style,
                &loader,
            ))
        })?;
        Ok(Self {
            loader,
            frame,
            drawing: None,
        })
    }

    /// The options that it was loaded with.
    pub fn options(&self) -> &Options {
        &self.loader.options
    }

    /// What the page has asked for and not got, in the scenes so far.
    pub fn warnings(&self) -> Vec<Warning> {
        self.loader.warnings.sorted()
    }

    /// The scene at `time`, in seconds. Times can come in any order, and the scene depends on none but this one.
    pub fn scene_at(&mut self, time: f64) -> Result<&Scene, Error> {
        let pass = self.pass(time)?;
        let mut last = self.drawing.take();
        let is_current = last
            .as_mut()
            .is_some_and(|last| last.time == time || self.move_layers(last, &pass));
        let drawing = match last {
            Some(last) if is_current => last,
            _ => self.options().limits.with_stack(|| self.draw(&pass))?,
        };
        Ok(&self.drawing.insert(drawing).scene)
    }

    pub(crate) fn pass(&self, time: f64) -> Result<Pass, Error> {
        check(
            "the time",
            "a number of seconds that is not negative",
            time,
            time >= 0.0 && time.is_finite(),
        )?;
        Ok(Pass::new(time, &self.options().limits))
    }

    pub(crate) fn view<'a>(&'a self, pass: &'a Pass, styles: &'a Styles) -> View<'a> {
        View {
            loader: &self.loader,
            pass,
            frame: &self.frame,
            document: &self.frame.parsed.document,
            styles,
            depth: 0,
        }
    }

    fn draw(&self, pass: &Pass) -> Result<Drawing, Error> {
        let styles = self.frame.styles_at(pass.time);
        let view = self.view(pass, &styles);
        let tree = Tree::new(view, NodeId::DOCUMENT, self.frame.size);
        let (mut scene, mut links) = (Scene::new(), Vec::new());
        let root = scene.root();
        // A backdrop filter would otherwise blur in what lies beyond the viewport.
        if tree
            .ids()
            .any(|id| !tree[id].style.effects.backdrop_filter.is_empty())
        {
            let scale = self.options().scale;
            scene.layer_mut(root)?.effects =
                Effects::clipped(((self.frame.size * scale).round() / scale).to_rect());
        }
        paint::paint(view, &tree, Purpose::Page).commit(&mut scene, root, &mut |layer, tag| {
            let is_animated = |id: BoxId| {
                tree[id]
                    .key
                    .is_some_and(|key| styles.animated.contains_key(&key))
            };
            if let Tag::Link(link) = tag
                && (is_animated(link.id) || link.viewer().is_some_and(is_animated))
            {
                links.push((layer, link));
            }
        })?;
        view.check_limits()?;
        let boxes: FxHashMap<_, _> = tree
            .ids()
            .filter_map(|id| {
                Some((
                    tree[id]
                        .key
                        .filter(|key| styles.animated.contains_key(key))?,
                    id,
                ))
            })
            .collect();
        // An element with no box here may still be drawn, inside SVG.
        let is_in_svg = |node| {
            view.document
                .ancestors(node)
                .any(|node| view.document.svg_name(node).is_some())
        };
        let only_moves = styles.animated.iter().all(|(key, animated)| {
            animated.0.are_composited() && (boxes.contains_key(key) || !is_in_svg(key.0))
        });
        let is_otherwise_still = !(pass.varies.get()
            || self.frame.cascade.has_svg_animations()
            || styles.inherit_composited()
            || (!boxes.is_empty() && !self.frame.states.scrolls.is_empty()));
        Ok(Drawing {
            time: pass.time,
            scene,
            movers: (only_moves && is_otherwise_still).then(|| boxes.into_iter().collect()),
            tree,
            styles,
            links,
        })
    }

    /// Brings a drawing to another time by moving its layers, if nothing else changes.
    fn move_layers(&self, drawing: &mut Drawing, pass: &Pass) -> bool {
        let Some(movers) = &drawing.movers else {
            return false;
        };
        for &(key, id) in movers {
            let (animations, base) = &*drawing.styles.animated[&key];
            let style: Style = animations.apply(base, pass.time);
            // When an animation ends, its element may stop being a stacking context.
            if style.will_change() != drawing.tree[id].style.will_change() {
                return false;
            }
            drawing.tree[id].style = Arc::new(style);
        }
        let view = self.view(pass, &drawing.styles);
        drawing.time = pass.time;
        drawing.links.iter().all(|(layer, link)| {
            drawing
                .scene
                .layer_mut(*layer)
                .map(|layer| link.place(view, &drawing.tree, layer))
                .is_ok()
        })
    }
}
