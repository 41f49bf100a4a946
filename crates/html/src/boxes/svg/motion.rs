//! Where `<animateMotion>` has put an element.

use std::sync::Arc;

use kurbo::Affine;
use rustc_hash::FxHashMap;

use super::Geometry;
use super::links::Target;
use crate::boxes::Resolver;
use crate::dom::NodeId;
use crate::measure::MeasuredPath;
use crate::style::MotionPath;

/// The paths that `<mpath>`s name. Any number of elements can ride one.
pub(super) type Tracks = FxHashMap<Target, Option<Arc<MeasuredPath>>>;

impl Resolver<'_> {
    pub(super) fn motion(&mut self, node: NodeId) -> Option<Box<Affine>> {
        let mut product: Option<Affine> = None;
        for step in self.styles.motions(node) {
            let path = match &step.path {
                MotionPath::Own(path) => Some(path.clone()),
                MotionPath::Element(path) => self.track(*path),
            };
            if let Some(path) = path {
                product = Some(product.unwrap_or_default() * step.transform(&path));
            }
        }
        product.map(Box::new)
    }

    fn track(&mut self, node: NodeId) -> Option<Arc<MeasuredPath>> {
        let key = self.here(node);
        if let Some(known) = self.svg.tracks.get(&key) {
            return known.clone();
        }

        self.note_as_named(key);
        let style = self.svg_style(node)?;
        let track = match self.geometry(node, style) {
            Some(Geometry::Path(Some(path))) => Some(Arc::new(MeasuredPath::new(&path))),
            _ => None,
        };
        self.svg.tracks.insert(key, track.clone());
        track
    }
}
