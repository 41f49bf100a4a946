//! The computed values of a document at one time.

use std::rc::Rc;
use std::sync::Arc;

use kurbo::Size;
use multiplane_css::values::{Display, LengthPercentage};
use multiplane_css::{
    Animated, Container, Location, MOST_VARIABLE_BYTES, Matched, SiblingPosition, Style, Stylist,
    Surroundings, groups,
};
use multiplane_raster::Meter;
use rustc_hash::{FxHashMap, FxHashSet};

use super::element::ElementRef;
use super::smil::{Instant, MotionStep};
use super::{Changes, CopyRoot, Key, Restyled, StyledDocument};
use crate::dom::{NodeId, Parsed};
use crate::timeline::Timeline;

/// The size of the content box of each query container that has been laid out.
pub(crate) type ContainerSizes = FxHashMap<Key, Size>;

/// One element's style.
pub(crate) struct Computed {
    pub style: Arc<Style>,
    pub animated: Option<Arc<Animated>>,
}

/// A style for each element and pseudo-element of a document.
pub(super) struct StyleTable {
    /// By the index of the node.
    elements: Vec<Option<Arc<Style>>>,
    pseudo_elements: FxHashMap<Key, Arc<Style>>,
    animated: FxHashMap<Key, Arc<Animated>>,
    /// The rules that apply, to each element that some apply to only on a condition.
    pub narrowed: FxHashMap<Key, Matched>,
    /// For each element that is a query container or lies in one, the nearest.
    containers: FxHashMap<Key, Rc<Container>>,
    /// The elements that are query containers.
    container_keys: Vec<Key>,
}

impl StyleTable {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            elements: vec![None; nodes],
            pseudo_elements: FxHashMap::default(),
            animated: FxHashMap::default(),
            narrowed: FxHashMap::default(),
            containers: FxHashMap::default(),
            container_keys: Vec::new(),
        }
    }

    pub(super) fn get(&self, key: Key) -> Option<&Arc<Style>> {
        match key.pseudo {
            Some(_) => self.pseudo_elements.get(&key),
            None => self.of(key.node),
        }
    }

    pub(super) fn of(&self, node: NodeId) -> Option<&Arc<Style>> {
        self.elements[node.index()].as_ref()
    }

    pub(super) fn animated(&self, key: Key) -> Option<&Arc<Animated>> {
        self.animated.get(&key)
    }

    /// The query container for what lies inside an element.
    pub(super) fn container_within(&self, key: Key) -> Option<&Rc<Container>> {
        self.containers.get(&key)
    }

    /// Notes the query container for what lies inside an element. `outer` is the one around it.
    pub(super) fn enter(
        &mut self,
        key: Key,
        style: &Arc<Style>,
        outer: Option<Rc<Container>>,
        sizes: &ContainerSizes,
    ) {
        let mut nearest = outer;
        if let Some(own) = Container::new(style, sizes.get(&key).copied(), nearest.as_ref()) {
            self.container_keys.push(key);
            nearest = Some(Rc::new(own));
        }
        if let Some(nearest) = nearest {
            self.containers.insert(key, nearest);
        }
    }

    pub(super) fn insert(&mut self, key: Key, computed: Computed) {
        if key.pseudo.is_some() {
            self.pseudo_elements.insert(key, computed.style);
        } else {
            self.elements[key.node.index()] = Some(computed.style);
        }
        if let Some(animated) = computed.animated {
            self.animated.insert(key, animated);
        } else if !self.animated.is_empty() {
            self.animated.remove(&key);
        }
    }
}

/// The computed styles of a document at one time: what the style stage hands on.
pub(crate) struct Styles<'a> {
    pub document: &'a StyledDocument,
    instant: Rc<Instant>,
    table: Rc<StyleTable>,
}

/// The styles of an earlier time, which those of the next are made from.
pub(crate) struct PastStyles {
    elements: Vec<Option<Arc<Style>>>,
    pseudo_elements: FxHashMap<Key, Arc<Style>>,
    animated: FxHashMap<Key, Arc<Animated>>,
    narrowed: FxHashMap<Key, Matched>,
    svg_targets: FxHashSet<NodeId>,
}

/// [`Styles`] with a share in their document, for one that is loaded while boxes are made.
#[derive(Clone)]
pub(crate) struct KeptStyles {
    document: Arc<StyledDocument>,
    instant: Rc<Instant>,
    table: Rc<StyleTable>,
}

impl KeptStyles {
    pub(crate) fn parsed(&self) -> &Parsed {
        &self.document.parsed
    }

    pub(crate) fn styles(&self) -> Styles<'_> {
        Styles {
            document: &self.document,
            instant: self.instant.clone(),
            table: self.table.clone(),
        }
    }
}

impl<'a> Styles<'a> {
    pub(super) fn new(
        document: &'a StyledDocument,
        time: f64,
        sizes: &ContainerSizes,
        meter: &Meter,
    ) -> Self {
        let metrics = |font: &groups::Font| document.metrics(font);
        let dom = &document.parsed.document;
        let instant = document.cascade.svg_animations.at(time, dom);
        Self {
            document,
            table: Rc::new(
                document
                    .cascade
                    .styles_at(dom, &instant, sizes, &metrics, meter),
            ),
            instant: Rc::new(instant),
        }
    }

    /// The styles at `time`, and what has changed since the `past` ones of the same document.
    /// `None` if they must be computed from the root.
    pub(crate) fn after(
        past: PastStyles,
        document: &'a StyledDocument,
        time: f64,
    ) -> Option<(Self, Changes)> {
        let mut table = StyleTable {
            elements: past.elements,
            pseudo_elements: past.pseudo_elements,
            animated: past.animated,
            narrowed: past.narrowed,
            ..StyleTable::new(0)
        };

        let dom = &document.parsed.document;
        let instant = document.cascade.svg_animations.at(time, dom);
        let mut svg_targets = past.svg_targets;
        svg_targets.extend(instant.targets());

        let metrics = |font: &groups::Font| document.metrics(font);
        let cascade = &document.cascade;
        let changes = cascade.restyle(dom, &mut table, svg_targets, &instant, &metrics);

        // Only a walk from the root finds query containers.
        let is_container = |change: &Restyled| Container::new(&change.new, None, None).is_some();
        if changes.styles.iter().any(is_container) {
            return None;
        }

        // The count holds all that has been replaced since the last walk. Another tells what is left.
        if document.variable_bytes() > MOST_VARIABLE_BYTES / 2 {
            return None;
        }

        let styles = Self {
            document,
            instant: Rc::new(instant),
            table: Rc::new(table),
        };
        Some((styles, changes))
    }

    /// What later styles can be made from. With query containers there is nothing, since what a
    /// change reaches would depend on layout.
    pub(crate) fn into_past(self) -> Option<PastStyles> {
        let table = Rc::into_inner(self.table)?;
        if !table.containers.is_empty() {
            return None;
        }

        Some(PastStyles {
            elements: table.elements,
            pseudo_elements: table.pseudo_elements,
            animated: table.animated,
            narrowed: table.narrowed,
            svg_targets: self.instant.targets().collect(),
        })
    }

    /// `document` is the one that they were computed for.
    pub(crate) fn keep(self, document: Arc<StyledDocument>) -> KeptStyles {
        KeptStyles {
            document,
            instant: self.instant,
            table: self.table,
        }
    }

    /// Whether any style depends on the size of a query container.
    pub(crate) fn depend_on_layout(&self) -> bool {
        self.measured_containers().next().is_some()
    }

    /// The styles for containers of these sizes, unless they would be the same.
    pub(crate) fn resized(&self, sizes: &ContainerSizes, meter: &Meter) -> Option<Self> {
        let mut measured = self.measured_containers();
        if measured.all(|(key, container)| container.size() == sizes.get(&key).copied()) {
            return None;
        }
        Some(Self::new(self.document, self.time(), sizes, meter))
    }

    fn measured_containers(&self) -> impl Iterator<Item = (Key, &Container)> {
        let keys = self.table.container_keys.iter();
        keys.map(|key| (*key, &*self.table.containers[key]))
            .filter(|(_, container)| container.was_measured())
    }

    pub(crate) fn time(&self) -> f64 {
        self.instant.time
    }

    pub(crate) fn stylist(&self) -> &Stylist {
        self.document.cascade.stylist()
    }

    /// Each element and pseudo-element in tree order, with the rules that apply to it.
    pub(crate) fn matches(&self) -> impl Iterator<Item = (Key, &Matched)> {
        let matches = self.document.cascade.matches();
        matches.map(|(key, matched)| (key, self.table.narrowed.get(&key).unwrap_or(matched)))
    }

    pub(crate) fn get(&self, key: Key) -> Option<&Arc<Style>> {
        self.table.get(key)
    }

    pub(crate) fn of(&self, node: NodeId) -> Option<&Arc<Style>> {
        self.table.of(node)
    }

    pub(crate) fn animated(&self, key: Key) -> Option<&Arc<Animated>> {
        self.table.animated(key)
    }

    /// The style of an element in the copy of `root`, in which its parent has the style `parent`.
    pub(crate) fn of_copy(
        &self,
        node: NodeId,
        root: CopyRoot,
        parent: &Style,
        meter: &Meter,
    ) -> Option<Computed> {
        let element = ElementRef {
            document: &self.document.parsed.document,
            states: &self.document.states,
            node,
            copy_root: Some(root),
        };
        let cascade = &self.document.cascade;
        self.inside(node, parent, |around| {
            cascade.style_of_copy(element, around, &self.instant, meter)
        })
    }

    /// Any CSS length, in an attribute of an element with this style.
    pub(crate) fn length(
        &self,
        text: &str,
        node: NodeId,
        style: &Style,
    ) -> Option<LengthPercentage> {
        let location = self.document.parsed.location_of(node);
        let cascade = &self.document.cascade;
        self.inside(node, style, |around| {
            cascade.length(text, &location, around)
        })
    }

    /// Runs `job` with the surroundings of `node` as the only child of an element with this style.
    fn inside<T>(
        &self,
        node: NodeId,
        parent: &Style,
        job: impl FnOnce(Surroundings<'_>) -> Option<T>,
    ) -> Option<T> {
        let root = self.document.parsed.document.root_element()?;
        job(Surroundings {
            parent,
            root: Some(self.of(root)?),
            container: self
                .table
                .container_within(Key::element(node))
                .map(Rc::as_ref),
            is_in_svg: true,
            is_item: false,
            sibling: SiblingPosition::ONLY_CHILD,
            metrics: &|font: &groups::Font| self.document.metrics(font),
        })
    }

    /// What an animation has made of an SVG attribute that is no property.
    pub(crate) fn animated_attribute(&self, node: NodeId, name: &str) -> Option<&str> {
        self.instant.attribute(node, name)
    }

    /// An SVG attribute that is no property, whether it is animated or not.
    pub(crate) fn attribute(&self, node: NodeId, name: &str) -> Option<&str> {
        let animated = self.animated_attribute(node, name);
        animated.or_else(|| self.document.parsed.document.attribute(node, name))
    }

    /// The `<animateMotion>`s that move an element, outermost first.
    pub(crate) fn motions(&self, node: NodeId) -> &[MotionStep] {
        self.instant.motions(node)
    }

    /// Whether SVG's animations had restarted each other too often to be followed to this time.
    pub(crate) fn are_cut_short(&self) -> bool {
        self.instant.is_cut_short
    }

    /// Where the declaration that gives an element this property stands.
    pub(crate) fn declared_at(&self, node: NodeId, property: &str) -> Option<&'a Location> {
        self.document.cascade.matched(node)?.location(property)
    }

    /// How many keyframes the elements have computed for themselves.
    pub(crate) fn keyframe_count(&self) -> usize {
        let count = |animated: &Arc<Animated>| animated.animations.keyframe_count();
        self.table.animated.values().map(count).sum()
    }

    /// Whether any style depends on the time.
    pub(crate) fn are_animated(&self) -> bool {
        !self.table.animated.is_empty() || !self.document.cascade.svg_animations.is_empty()
    }

    /// When the document's transitions and animations run.
    pub(crate) fn timeline(&self) -> Timeline {
        let mut timeline = Timeline::EMPTY;
        for (&key, animated) in &self.table.animated {
            if self.can_be_rendered(key) {
                for interval in animated.animations.active_intervals() {
                    timeline.add(interval);
                }
            }
        }
        for interval in self.document.cascade.svg_animations.finite_intervals() {
            timeline.add(interval.clone());
        }
        timeline
    }

    /// Whether an element lies outside every `display: none`, or may at another time.
    fn can_be_rendered(&self, key: Key) -> bool {
        // `<use>` draws SVG elements from inside one.
        let document = &self.document.parsed.document;
        if document.svg_name(key.node).is_some() {
            return true;
        }

        let lineage = document.ancestors(key.node).chain([key.node]);
        for key in lineage.map(Key::element).chain([key]) {
            let is_none = |style: &Style| style.flow.display == Display::None;
            let is_hidden_now = matches!(self.get(key), Some(style) if is_none(style));
            let may_appear =
                matches!(self.animated(key), Some(animated) if !is_none(&animated.base));
            if is_hidden_now && !may_appear {
                return false;
            }
        }
        true
    }

    /// Whether an element is `display: none`, or lies in one that is.
    pub(crate) fn is_undisplayed(&self, key: Key) -> bool {
        let document = &self.document.parsed.document;
        let mut lineage = std::iter::successors(Some(key), |key| key.parent(document));
        lineage
            .any(|key| matches!(self.get(key), Some(style) if style.flow.display == Display::None))
    }

    /// Whether time changes nothing but transforms and opacities, and each only on the element
    /// that animates it.
    pub(crate) fn only_move_and_fade(&self) -> bool {
        if !self.document.cascade.svg_animations.is_empty() {
            return false;
        }
        if self.table.animated.is_empty() {
            return true;
        }

        let mut animated = self.table.animated.values();
        let elements = self.table.elements.iter().flatten();
        let mut styles = elements.chain(self.table.pseudo_elements.values());
        animated.all(|animated| animated.animations.are_composited())
            && !styles.any(|style| style.inherits_composited())
    }
}
