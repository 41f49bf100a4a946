//! The order of cascade layers.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

/// A layer, by its place in [`Layers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LayerId(usize);

impl LayerId {
    /// The root, which holds what is in no layer.
    pub(super) const UNLAYERED: Self = Self(0);
}

#[derive(Clone, Debug, Default)]
struct Layer {
    /// In the order in which they were first declared.
    children: Vec<LayerId>,
    named_children: FxHashMap<Arc<str>, LayerId>,
}

/// The tree of layers.
#[derive(Clone, Debug)]
pub(crate) struct Layers {
    all: Vec<Layer>,
    /// Found when they are first asked for, since each sheet may add layers.
    ranks: OnceLock<Vec<u32>>,
}

impl Default for Layers {
    fn default() -> Self {
        Self {
            all: vec![Layer::default()],
            ranks: OnceLock::new(),
        }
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
        if let Some(&child) = self.all[parent.0].named_children.get(name) {
            return child;
        }

        let child = self.add_child(parent);
        self.all[parent.0]
            .named_children
            .insert(name.clone(), child);
        child
    }

    fn add_child(&mut self, parent: LayerId) -> LayerId {
        let child = LayerId(self.all.len());
        self.ranks.take();
        self.all.push(Layer::default());
        self.all[parent.0].children.push(child);
        child
    }

    /// Numbers the layers from 1: each above its own sublayers, and above its earlier siblings.
    fn find_ranks(&self) -> Vec<u32> {
        let mut ranks = vec![0; self.all.len()];
        let mut rank = self.all.len() as u32;
        let mut stack = vec![LayerId::UNLAYERED];

        while let Some(LayerId(index)) = stack.pop() {
            ranks[index] = rank;
            rank -= 1;
            stack.extend(&self.all[index].children);
        }
        ranks
    }

    /// A layer's precedence.
    pub(crate) fn rank(&self, layer: LayerId) -> u32 {
        self.ranks.get_or_init(|| self.find_ranks())[layer.0]
    }
}
