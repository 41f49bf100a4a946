//! Computes the custom properties of a rule once, for all the elements that get the same from it.
//!
//! A rule such as `*` or `.theme` may declare thousands, or copy a long value through `var()`. What
//! they come to depends only on the parent's custom properties and on the blocks that match, and
//! both of those are the same for many elements.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::matched::{Level, MatchedBlock};
use crate::properties::{Value, Variables};

/// A block with no `var()` and fewer custom properties than this is as quick to compute as to find.
const MIN_DECLARATIONS: usize = 8;

/// With more results than this, all are dropped. Animations would otherwise add some at each
/// instant.
const MAX_RESULTS: usize = 256;

/// How many of `blocks`, from the weakest, can be computed apart from the rest and are worth
/// sharing.
///
/// The rest is most often a `style` attribute, which would make each element's list its own.
pub(super) fn shareable_count(blocks: &[&MatchedBlock], pinned: &[Value]) -> usize {
    let is_costly = |matched: &&MatchedBlock| {
        let custom = &matched.block.custom;
        let is_large = custom.all().len() >= MIN_DECLARATIONS;
        matched.level != Level::STYLE_ATTRIBUTE && (is_large || custom.has_references())
    };
    let Some(last_costly) = blocks.iter().rposition(is_costly) else {
        return 0;
    };
    let (shared, rest) = blocks.split_at(last_costly + 1);

    // A property can be set afterwards only if the shared blocks neither use it nor beat it.
    let is_entangled = |name: &str| {
        shared.iter().any(|matched| {
            let custom = &matched.block.custom;
            custom.refers_to(name) || custom.is_important(name)
        })
    };

    for value in pinned {
        if let Value::Custom(variable) = value
            && is_entangled(&variable.name)
        {
            return 0;
        }
    }

    let mut later = rest.iter().flat_map(|matched| matched.block.custom.all());
    if !later.any(|declaration| is_entangled(&declaration.name)) {
        return shared.len();
    }

    // Other elements may still match the same rules.
    let are_all_rules = rest
        .iter()
        .all(|matched| matched.level != Level::STYLE_ATTRIBUTE);
    if are_all_rules && pinned.is_empty() {
        blocks.len()
    } else {
        0
    }
}

/// The inputs of a result, by their addresses.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Key {
    parent: [usize; 2],
    blocks: SmallVec<[(Level, usize); 4]>,
}

#[derive(Debug)]
struct SharedResult {
    variables: Variables,
    /// These are held so that nothing else takes the addresses in the key.
    _parent: Variables,
    _blocks: Vec<MatchedBlock>,
}

/// Results that are a function of their inputs alone, so that having one never changes a style.
#[derive(Debug, Default)]
pub(crate) struct SharedVariables(Mutex<FxHashMap<Key, SharedResult>>);

/// It is only a cache, so a copy starts empty.
impl Clone for SharedVariables {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl SharedVariables {
    /// Drops all results, which an `@property` rule can make wrong.
    pub(crate) fn clear(&self) {
        self.results().clear();
    }

    pub(super) fn get_or_compute(
        &self,
        parent: &Variables,
        blocks: &[&MatchedBlock],
        compute: impl FnOnce() -> Variables,
    ) -> Variables {
        let block_key =
            |matched: &&MatchedBlock| (matched.level, Arc::as_ptr(&matched.block).addr());
        let key = Key {
            parent: parent.addresses(),
            blocks: blocks.iter().map(block_key).collect(),
        };

        let mut results = self.results();
        if let Some(result) = results.get(&key) {
            return result.variables.clone();
        }

        if results.len() >= MAX_RESULTS {
            results.clear();
        }
        let variables = compute();
        let result = SharedResult {
            variables: variables.clone(),
            _parent: parent.clone(),
            _blocks: blocks.iter().copied().cloned().collect(),
        };
        results.insert(key, result);
        variables
    }

    fn results(&self) -> MutexGuard<'_, FxHashMap<Key, SharedResult>> {
        // A panic cannot leave a result half made.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
