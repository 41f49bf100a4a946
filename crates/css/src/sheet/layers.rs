//! The order of cascade layers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// A layer, by its place in [`Layers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LayerId(usize);

impl LayerId {
    /// The root, which holds what is in no layer.
    pub(super) const UNLAYERED: Self = Self(0);
}

#[derive(Debug, Default)]
struct Layer {
    /// In the order in which they were first declared.
    children: Vec<LayerId>,
    named_children: FxHashMap<Arc<str>, LayerId>,
    rank: u32,
}

/// The tree of layers.
#[derive(Debug)]
pub(crate) struct Layers(Vec<Layer>);

impl Default for Layers {
    fn default() -> Self {
        Self(vec![Layer::default()])
    }
}

impl Layers {
    /// The layer at a dotted path below `parent`, or with an empty path, a new one with no name.
    pub(super) fn declare(&mut self, parent: LayerId, path: &[Arc<str>]) -> LayerId {
        if path.is_empty() {
            return self.add_child(parent);
        }

        let mut layer = parent;
        for name in path {
            layer = self.named_child(layer, name);
        }
        layer
    }

    fn named_child(&mut self, parent: LayerId, name: &Arc<str>) -> LayerId {
        if let Some(&child) = self.0[parent.0].named_children.get(name) {
            return child;
        }

        let child = self.add_child(parent);
        self.0[parent.0].named_children.insert(name.clone(), child);
        child
    }

    fn add_child(&mut self, parent: LayerId) -> LayerId {
        let child = LayerId(self.0.len());
        self.0.push(Layer::default());
        self.0[parent.0].children.push(child);
        child
    }

    /// Numbers the layers from 1: each above its own sublayers, and above its earlier siblings.
    pub(crate) fn assign_ranks(&mut self) {
        let mut rank = self.0.len() as u32;
        let mut stack = vec![LayerId::UNLAYERED];

        while let Some(LayerId(index)) = stack.pop() {
            self.0[index].rank = rank;
            rank -= 1;
            stack.extend(&self.0[index].children);
        }
    }

    /// A layer's precedence, as of the last [`assign_ranks`](Self::assign_ranks).
    pub(crate) fn rank(&self, layer: LayerId) -> u32 {
        self.0[layer.0].rank
    }
}
