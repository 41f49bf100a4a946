//! A map from names to tokens that shares most of itself with the map that it was changed from.
//!
//! A page may have thousands of custom properties on its root, and set one more on each of its
//! elements. So the map is a tree, in which each level branches on four more bits of a name's hash.
//! A change copies only the nodes on its way down, and all others stay shared:
//!
//! ```text
//!     parent ○       ● child          ● copied
//!           ╱ ╲     ╱ ╲
//!          ╱   ╲   ╱   ╲
//!    --a: 1      ○      --a: 2
//!             the rest
//! ```

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::token::Tokens;

const BITS_PER_LEVEL: u32 = 4;
const BRANCHES: usize = 1 << BITS_PER_LEVEL;

/// Below this many levels a hash is used up, and a leaf grows instead of being split.
const LEVELS: u32 = u64::BITS / BITS_PER_LEVEL;

/// A leaf with this many entries is split, since it is searched from end to end and copied whole.
const FULL_LEAF: usize = 8;

#[derive(Clone, Debug, PartialEq)]
struct Entry {
    name: Arc<str>,
    tokens: Tokens,
}

#[derive(Clone, Debug)]
enum Node {
    Leaf(Vec<Entry>),
    Branch(Box<[Trie; BRANCHES]>),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Trie(Option<Arc<Node>>);

fn hash(name: &str) -> u64 {
    FxBuildHasher.hash_one(name)
}

fn branch(hash: u64, level: u32) -> usize {
    (hash >> (level * BITS_PER_LEVEL)) as usize % BRANCHES
}

impl Trie {
    pub(super) fn get(&self, name: &str) -> Option<&Tokens> {
        let mut node = self.0.as_deref()?;
        let hash = hash(name);

        let mut level = 0;
        loop {
            match node {
                Node::Branch(children) => node = children[branch(hash, level)].0.as_deref()?,
                Node::Leaf(entries) => {
                    let entry = entries.iter().find(|entry| *entry.name == *name)?;
                    return Some(&entry.tokens);
                }
            }
            level += 1;
        }
    }

    /// Sets a name's value, or with `None`, removes it.
    pub(super) fn set(&mut self, name: Arc<str>, tokens: Option<Tokens>) {
        self.set_at(0, name, tokens);
    }

    fn set_at(&mut self, level: u32, name: Arc<str>, tokens: Option<Tokens>) {
        let node = Arc::make_mut(
            self.0
                .get_or_insert_with(|| Arc::new(Node::Leaf(Vec::new()))),
        );

        if let Node::Leaf(entries) = node
            && entries.len() >= FULL_LEAF
            && level < LEVELS
        {
            *node = split(std::mem::take(entries), level);
        }

        match node {
            Node::Branch(children) => {
                children[branch(hash(&name), level)].set_at(level + 1, name, tokens);
            }
            Node::Leaf(entries) => {
                entries.retain(|entry| entry.name != name);
                if let Some(tokens) = tokens {
                    entries.push(Entry { name, tokens });
                }
            }
        }
    }

    /// Equal for two tries only if they have the same entries, for as long as both are kept.
    pub(super) fn address(&self) -> usize {
        match &self.0 {
            Some(node) => Arc::as_ptr(node).addr(),
            None => 0,
        }
    }

    /// In order of name.
    fn entries(&self) -> Vec<&Entry> {
        let mut entries: Vec<&Entry> = match self.0.as_deref() {
            None => Vec::new(),
            Some(Node::Leaf(entries)) => entries.iter().collect(),
            Some(Node::Branch(children)) => children.iter().flat_map(Self::entries).collect(),
        };
        entries.sort_by_key(|entry| &entry.name);
        entries
    }
}

/// The branch that takes the place of a leaf at `level`.
fn split(entries: Vec<Entry>, level: u32) -> Node {
    let mut children = Box::<[Trie; BRANCHES]>::default();
    for Entry { name, tokens } in entries {
        children[branch(hash(&name), level)].set_at(level + 1, name, Some(tokens));
    }
    Node::Branch(children)
}

/// The shape depends on what has been removed, so equal tries need not have the same nodes.
impl PartialEq for Trie {
    fn eq(&self, other: &Self) -> bool {
        if self.address() == other.address() {
            return true;
        }

        match (self.0.as_deref(), other.0.as_deref()) {
            (Some(Node::Branch(own)), Some(Node::Branch(others))) => own == others,
            _ => self.entries() == other.entries(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::token::tokenize;

    #[test]
    fn each_version_keeps_the_entries_of_an_ordinary_map() {
        let mut rng = fastrand::Rng::with_seed(5);
        let names: Vec<Arc<str>> = (0..300).map(|index| format!("--{index}").into()).collect();

        let mut versions = vec![(Trie::default(), BTreeMap::new())];
        for step in 0..1000 {
            let recent = versions.len().saturating_sub(2);
            let (mut trie, mut map) = versions[rng.usize(recent..versions.len())].clone();
            let name = rng.choice(&names).unwrap();

            if rng.u8(..4) == 0 {
                trie.set(name.clone(), None);
                map.remove(name);
            } else {
                let tokens = Tokens::from(tokenize(&step.to_string()));
                trie.set(name.clone(), Some(tokens.clone()));
                map.insert(name.clone(), tokens);
            }
            versions.push((trie, map));
        }

        for (index, (trie, map)) in versions.iter().enumerate() {
            for name in &names {
                assert_eq!(trie.get(name), map.get(name));
            }

            let mut rebuilt = Trie::default();
            for (name, tokens) in map {
                rebuilt.set(name.clone(), Some(tokens.clone()));
            }
            assert!(*trie == rebuilt);

            let (earlier_trie, earlier_map) = &versions[index.saturating_sub(1)];
            assert_eq!(trie == earlier_trie, map == earlier_map);
        }
    }
}
