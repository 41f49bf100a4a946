//! The order of cascade layers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// A tree of layers, each known by its index. Index 0 holds what is in no layer.
#[derive(Debug)]
pub(crate) struct Layers {
    children: Vec<Vec<usize>>,
    named: FxHashMap<(usize, Arc<str>), usize>,
}

impl Default for Layers {
    fn default() -> Self {
        Self {
            children: vec![Vec::new()],
            named: FxHashMap::default(),
        }
    }
}

impl Layers {
    /// The layer at a dotted path below `parent`, or with an empty path, a new one with no name.
    pub(super) fn declare(&mut self, parent: usize, path: &[Arc<str>]) -> usize {
        let Self { children, named } = self;
        let mut add = |parent: usize| {
            let index = children.len();
            children.push(Vec::new());
            children[parent].push(index);
            index
        };
        if path.is_empty() {
            add(parent)
        } else {
            path.iter().fold(parent, |parent, name| {
                *named
                    .entry((parent, name.clone()))
                    .or_insert_with(|| add(parent))
            })
        }
    }

    /// The precedence of each layer: above its own sublayers, and above earlier siblings.
    pub(crate) fn ranks(&self) -> Vec<u32> {
        let (mut ranks, mut waiting) = (vec![0; self.children.len()], vec![0]);
        for rank in (1..=self.children.len() as u32).rev() {
            let layer = waiting.pop().unwrap_or(0);
            ranks[layer] = rank;
            waiting.extend(&self.children[layer]);
        }
        ranks
    }
}
