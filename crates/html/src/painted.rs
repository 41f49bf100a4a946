//! A page's scene at one time, and the way from it to the next.
//!
//! [`update`](crate::update) has the steps, from the cheapest. This chooses among them.
//!
//! A frame must be refused just when its still would be, but an update never learns what the still
//! asks for. It has a bound: each part of the page is either as the last whole run left it, or as
//! one of the updates since did, so the still asks for no more than all of those together. While
//! that sum is within the limits, so is the still. Once it is not, the stages run whole and tell.

use std::cell::RefCell;

use kurbo::{Point, Rect};
use multiplane_raster::{Effects, Scene};

use crate::boxes::{BoxId, SvgDependence};
use crate::dom::NodeId;
use crate::error::Error;
use crate::layout::FragmentTree;
use crate::limits::Spending;
use crate::paint::{self, LinkedLayer, Recordings};
use crate::pipeline::{Pass, Pipeline};
use crate::style::{Changes, Key, PastStyles, StyledDocument, Styles};
use crate::timeline::Timeline;
use crate::update::{FragmentUpdate, MovingLayers};

/// The updates since the last whole run may ask for one part in this many of the limit on work.
/// The next run is whole, so that their sum never crowds out the rasterizer's share.
const SHARE_OF_UPDATES: u64 = 8;

/// What is painted, at whatever time.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub pipeline: &'a Pipeline,
    pub document: &'a StyledDocument,
    /// What the canvas's background and backdrop filters cover.
    pub area: Rect,
    /// Whether each stacked box gets a layer.
    pub separates_stacked: bool,
}

pub(crate) struct Painted {
    pub time: f64,
    pub scene: Scene,
    /// What the scene was painted from, which may have been at another time.
    tree: FragmentTree,
    /// When the boxes of that tree were made.
    pub time_of_boxes: f64,
    /// When things move in the page and in the documents that were painted in it.
    pub timeline: Timeline,
    /// What the stages asked for when they last ran whole.
    whole_run: Spending,
    /// What the updates since then have asked for, if there were any.
    updates: Option<Spending>,
    sequel: Sequel,
}

/// What is kept for a later time.
enum Sequel {
    /// Time changes nothing but the places and opacities of layers.
    Move(MovingLayers),
    Update(Box<Kept>),
    Nothing,
}

struct Kept {
    styles: PastStyles,
    recordings: Recordings,
    /// `None` if the tree is of no use later, since what changes in it is not told by those styles.
    svg: Option<SvgDependence>,
}

impl Painted {
    /// Runs all the stages.
    pub(crate) fn new(subject: Subject<'_>, time: f64) -> Result<Self, Error> {
        let pass = Pass::new(subject.pipeline, time);
        let styles = pass.style(subject.document);
        Self::from_styles(subject, &pass, styles, Recordings::default())
    }

    /// The units of work that the stages ask for at this time, or more if it was updated.
    pub(crate) fn work(&self) -> u64 {
        (self.whole_run + self.updates.unwrap_or_default()).work
    }

    pub(crate) fn is_updated(&self) -> bool {
        self.updates.is_some()
    }

    /// Brings the scene to `time` if it need not be painted again, and says whether it did.
    pub(crate) fn move_to(&mut self, time: f64) -> bool {
        if self.time == time {
            return true;
        }
        let Sequel::Move(layers) = &self.sequel else {
            return false;
        };
        self.time = time;
        layers.move_to(time, &self.tree, &mut self.scene)
    }

    /// The scene at `time`, from as much of this one as still holds.
    pub(crate) fn update(mut self, subject: Subject<'_>, time: f64) -> Result<Self, Error> {
        let Sequel::Update(kept) = self.sequel else {
            drop(self);
            return Self::new(subject, time);
        };
        let Kept {
            styles,
            mut recordings,
            svg,
        } = *kept;

        let Some((styles, changes)) = Styles::after(styles, subject.document, time) else {
            return Self::new(subject, time);
        };
        let pass = Pass::new(subject.pipeline, time);
        pass.charge_for_keyframes(&styles);

        if let Some(mut svg) = svg
            && update_tree(
                &pass,
                &styles,
                &changes,
                &svg,
                &mut self.tree,
                &mut recordings,
            )
            .is_some()
        {
            let shared = RefCell::new(recordings);
            (self.scene, _) = record(subject, &pass, &self.tree, Some(&shared))?;
            recordings = shared.into_inner();

            let allowance = pass.allowance();
            let updates = self.updates.unwrap_or_default() + allowance.spending();
            if updates.work <= allowance.limits.work / SHARE_OF_UPDATES
                && allowance.covers(self.whole_run + updates)
            {
                self.time = time;
                self.updates = Some(updates);

                svg.merge(pass.take_svg_dependence());
                self.sequel = Sequel::of(&pass, styles, recordings, svg);
                return Ok(self);
            }
            recordings.rewind();
        }

        // What the attempt asked for must not count against the limits.
        drop(self.tree);
        let pass = Pass::new(subject.pipeline, time);
        pass.charge_for_style(subject.document);
        pass.charge_for_keyframes(&styles);
        recordings.forget_boxes();
        Self::from_styles(subject, &pass, styles, recordings)
    }

    fn from_styles(
        subject: Subject<'_>,
        pass: &Pass<'_>,
        mut styles: Styles<'_>,
        recordings: Recordings,
    ) -> Result<Self, Error> {
        let time = styles.time();
        let mut tree = pass.lay_out(&mut styles);
        tree.separates_stacked = subject.separates_stacked;
        let svg = pass.take_svg_dependence();

        let only_moves = styles.only_move_and_fade() && !svg.is_animated;
        let recordings = RefCell::new(recordings);
        let wanted = Some(&recordings).filter(|_| !only_moves);
        let (scene, links) = record(subject, pass, &tree, wanted)?;

        let mut timeline = styles.timeline();
        timeline.merge(pass.embedded_timeline());

        let mut moving = None;
        if only_moves && !pass.has_animated_documents() {
            moving = MovingLayers::new(&tree, links);
        }
        let sequel = match moving {
            Some(layers) => Sequel::Move(layers),
            None => Sequel::of(pass, styles, recordings.into_inner(), svg),
        };

        Ok(Self {
            time,
            scene,
            tree,
            time_of_boxes: time,
            timeline,
            whole_run: pass.allowance().spending(),
            updates: None,
            sequel,
        })
    }
}

impl Sequel {
    fn of(
        pass: &Pass<'_>,
        styles: Styles<'_>,
        mut recordings: Recordings,
        svg: SvgDependence,
    ) -> Self {
        let Some(styles) = styles.into_past() else {
            return Self::Nothing;
        };

        recordings.rewind();
        let is_told_by_styles = !svg.has_animated_copies && !pass.has_animated_documents();
        Self::Update(Box::new(Kept {
            styles,
            recordings,
            svg: Some(svg).filter(|_| is_told_by_styles),
        }))
    }
}

/// Brings a tree to the time of `styles`, unless its boxes have to be made again.
fn update_tree(
    pass: &Pass<'_>,
    styles: &Styles<'_>,
    changes: &Changes,
    svg: &SvgDependence,
    tree: &mut FragmentTree,
    recordings: &mut Recordings,
) -> Option<()> {
    let mut update = FragmentUpdate::new(tree, recordings);
    let mut drawings = Vec::new();

    for change in &changes.styles {
        match Place::of(change.key.node, styles, svg) {
            Place::Named => return None,
            Place::InDrawing(root) => drawings.push(root),
            Place::InFlow => {
                let boxes = update.boxes_of(change.key);
                let is_unseen = change.old.flow.display == change.new.flow.display
                    && styles.is_undisplayed(change.key);
                if boxes.is_empty() && !is_unseen {
                    return None;
                }
                for id in boxes {
                    update.restyle(id, change)?;
                }
            }
        }
    }
    for &target in &changes.svg_targets {
        match Place::of(target, styles, svg) {
            Place::InDrawing(root) => drawings.push(root),
            Place::Named | Place::InFlow => return None,
        }
    }

    drawings.sort_unstable();
    drawings.dedup();
    let boxes_of = |&root: &NodeId| update.boxes_of(Key::element(root));
    let drawings: Vec<BoxId> = drawings.iter().flat_map(boxes_of).collect();
    for &id in &drawings {
        update.redraw(id);
    }

    let boundaries = update.finish()?;
    if !boundaries.is_empty() {
        pass.lay_out_inside(&boundaries, styles.document, tree);
    }
    pass.redraw(&drawings, styles, tree)
}

/// Where an element is drawn.
enum Place {
    /// In a box of its own, if at all.
    InFlow,
    /// Inside this outermost `<svg>` element.
    InDrawing(NodeId),
    /// Wherever a reference to it, or to an element around it, leads from.
    Named,
}

impl Place {
    fn of(node: NodeId, styles: &Styles<'_>, svg: &SvgDependence) -> Self {
        let document = &styles.document.parsed.document;
        if svg.named.contains(&node) {
            return Self::Named;
        }

        let mut place = Self::InFlow;
        for ancestor in document.ancestors(node) {
            if svg.named.contains(&ancestor) {
                return Self::Named;
            }
            if document.svg_name(ancestor).is_some() {
                place = Self::InDrawing(ancestor);
            }
        }
        place
    }
}

/// Paints a tree. Beside the scene it gives the layers that follow a box through time.
fn record(
    subject: Subject<'_>,
    pass: &Pass<'_>,
    tree: &FragmentTree,
    recordings: Option<&RefCell<Recordings>>,
) -> Result<(Scene, Vec<LinkedLayer>), Error> {
    pass.check_limits(subject.document)?;
    let settings = paint::Settings {
        canvas: subject.area,
        is_page: true,
        is_on_dark: false,
    };
    let canvas = pass.paint(tree, settings, recordings);

    let mut scene = Scene::new();
    let root = scene.root();
    let mut links = Vec::new();
    canvas.commit(&mut scene, root, &mut links)?;
    pass.check_limits(subject.document)?;

    // A backdrop filter would otherwise blur in what lies beyond the picture.
    let has_backdrop = |id| !tree[id].style.effects.backdrop_filter.is_empty();
    if tree.ids().any(has_backdrop) {
        let scale = subject.pipeline.options.scale;
        let snap = |x: f64, y: f64| {
            (Point::new(x * scale, y * scale).round().to_vec2() / scale).to_point()
        };
        let Rect { x0, y0, x1, y1 } = subject.area;
        let snapped = Rect::from_points(snap(x0, y0), snap(x1, y1));
        scene.layer_mut(root)?.effects = Effects::clipped(snapped);
    }
    Ok((scene, links))
}
