//! The declarations that apply to an element, and their order of precedence.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::declaration::{CustomDeclaration, Declaration};
use crate::properties::Longhand;
use crate::{Block, Location};

/// Who wrote a style sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// The renderer.
    UserAgent,
    /// Whoever runs it.
    User,
    /// The page's author.
    Author,
}

/// An origin and a layer in it. Of normal declarations, that of the greater level wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Level {
    pub origin: Origin,
    /// The layers of style sheets have ranks from 1.
    pub rank: u32,
}

impl Level {
    const PRESENTATIONAL_ATTRIBUTES: Self = Self::bottom_of(Origin::Author);
    pub(crate) const STYLE_ATTRIBUTE: Self = Self {
        origin: Origin::Author,
        rank: u32::MAX,
    };

    pub(crate) const fn bottom_of(origin: Origin) -> Self {
        Self { origin, rank: 0 }
    }

    /// Orders important declarations, the strongest first. Importance reverses the order of origins
    /// and layers, except that a `style` attribute still beats the rest of its origin.
    fn importance_key(self) -> impl Ord {
        (self.origin, self != Self::STYLE_ATTRIBUTE, self.rank)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct MatchedBlock {
    pub level: Level,
    pub block: Arc<Block>,
}

/// A declaration that competes in the cascade.
pub(crate) struct Candidate<'a, D = Declaration> {
    pub level: Level,
    pub declaration: &'a D,
}

/// The declarations that apply to an element.
#[derive(Clone, Debug, Default)]
pub struct Matched {
    /// The weakest first.
    blocks: SmallVec<[MatchedBlock; 4]>,
}

impl Matched {
    /// Whether nothing applies.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// How many declarations the cascade has to go through.
    pub fn declaration_count(&self) -> usize {
        self.blocks.iter().map(|matched| matched.block.len()).sum()
    }

    /// Adds a block that beats all those that are already there.
    pub(crate) fn push(&mut self, level: Level, block: Arc<Block>) {
        self.blocks.push(MatchedBlock { level, block });
    }

    /// Adds an element's presentational attributes, which lose to all of the author's rules.
    pub fn add_attributes(&mut self, block: Arc<Block>) {
        let level = Level::PRESENTATIONAL_ATTRIBUTES;
        let place = self
            .blocks
            .partition_point(|matched| matched.level <= level);
        self.blocks.insert(place, MatchedBlock { level, block });
    }

    /// Adds an element's `style` attribute.
    pub fn add_inline(&mut self, block: Arc<Block>) {
        self.push(Level::STYLE_ATTRIBUTE, block);
    }

    /// Where the declaration that wins for a longhand stands.
    pub fn location(&self, property: &str) -> Option<&Location> {
        let longhand = Longhand::named(property)?;
        let mut candidates = self.by_precedence().into_iter();
        let winner = candidates.find(|candidate| candidate.declaration.longhand == longhand)?;
        Some(&winner.declaration.location)
    }

    /// Every declaration of a longhand, the strongest first.
    pub(crate) fn by_precedence(&self) -> Vec<Candidate<'_>> {
        by_precedence(self.blocks.iter())
    }

    /// The blocks that declare custom properties, the weakest first.
    pub(crate) fn custom_blocks(&self) -> impl Iterator<Item = &MatchedBlock> {
        self.blocks
            .iter()
            .filter(|matched| !matched.block.custom.all().is_empty())
    }
}

/// One of the two kinds of declaration, which a block keeps apart and the cascade orders alike.
pub(crate) trait Cascaded: Sized {
    fn all_in(block: &Block) -> &[Self];
    fn is_important(&self) -> bool;
}

impl Cascaded for Declaration {
    fn all_in(block: &Block) -> &[Self] {
        &block.declarations
    }

    fn is_important(&self) -> bool {
        self.is_important
    }
}

impl Cascaded for CustomDeclaration {
    fn all_in(block: &Block) -> &[Self] {
        block.custom.all()
    }

    fn is_important(&self) -> bool {
        self.is_important
    }
}

/// The declarations of `blocks`, the strongest first. The blocks come the weakest first.
pub(crate) fn by_precedence<'a, D: Cascaded>(
    blocks: impl DoubleEndedIterator<Item = &'a MatchedBlock> + Clone,
) -> Vec<Candidate<'a, D>> {
    let collect_last_first = |candidates: &mut Vec<_>, is_important| {
        for MatchedBlock { level, block } in blocks.clone().rev() {
            for declaration in D::all_in(block).iter().rev() {
                if declaration.is_important() == is_important {
                    candidates.push(Candidate {
                        level: *level,
                        declaration,
                    });
                }
            }
        }
    };

    let count = blocks
        .clone()
        .map(|matched| D::all_in(&matched.block).len())
        .sum();
    let mut candidates = Vec::with_capacity(count);

    collect_last_first(&mut candidates, true);
    // The sort is stable, so that within a level the later one still wins.
    candidates.sort_by_key(|candidate| candidate.level.importance_key());

    collect_last_first(&mut candidates, false);
    candidates
}
