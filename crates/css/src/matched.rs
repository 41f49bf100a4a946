//! The declarations that apply to an element, and their order of precedence.

use std::cmp::Reverse;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::container::ContainerQuery;
use crate::declaration::{CustomDeclaration, Declaration};
use crate::properties::Longhand;
use crate::{Block, Location, Stylist, Surroundings};

/// A container query is read again for each element, and looks through the containers around it. At
/// worst that takes as long as this many declarations.
const DECLARATIONS_PER_CONDITION: usize = 200;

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
    fn importance_key(self) -> (Origin, bool, u32) {
        (self.origin, self != Self::STYLE_ATTRIBUTE, self.rank)
    }
}

/// An at-rule whose condition is not known until styles are computed.
#[derive(Debug)]
pub(crate) struct Guard {
    pub condition: Condition,
    /// The one that it is nested in.
    pub outer: Option<Arc<Guard>>,
}

#[derive(Debug)]
pub(crate) enum Condition {
    /// `@container`, of whose queries one must hold.
    Container(Vec<ContainerQuery>),
    StartingStyle,
}

/// Which of an element's styles is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// The one that it makes a transition from when it first appears.
    Starting,
    /// The one that it has.
    Settled,
}

#[derive(Clone, Debug)]
pub(crate) struct MatchedBlock {
    pub level: Level,
    pub block: Arc<Block>,
    pub guard: Option<Arc<Guard>>,
}

impl MatchedBlock {
    fn conditions(&self) -> impl Iterator<Item = &Condition> {
        let guards = std::iter::successors(self.guard.as_deref(), |guard| guard.outer.as_deref());
        guards.map(|guard| &guard.condition)
    }
}

/// Orders any two declarations of one element as [`by_precedence`] does. The greater one wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Strength {
    importance: Option<Reverse<(Origin, bool, u32)>>,
    block: usize,
    position: usize,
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
    ///
    /// A condition on a rule counts as many.
    pub fn declaration_count(&self) -> usize {
        let count = |matched: &MatchedBlock| {
            matched.block.len() + matched.conditions().count() * DECLARATIONS_PER_CONDITION
        };
        self.blocks.iter().map(count).sum()
    }

    /// Adds a block that beats all those that are already there.
    pub(crate) fn push(&mut self, level: Level, block: Arc<Block>, guard: Option<Arc<Guard>>) {
        self.blocks.push(MatchedBlock {
            level,
            block,
            guard,
        });
    }

    /// Adds an element's presentational attributes, which lose to all of the author's rules.
    pub fn add_attributes(&mut self, block: Arc<Block>) {
        let level = Level::PRESENTATIONAL_ATTRIBUTES;
        let place = self
            .blocks
            .partition_point(|matched| matched.level <= level);
        self.blocks.insert(
            place,
            MatchedBlock {
                level,
                block,
                guard: None,
            },
        );
    }

    /// Adds an element's `style` attribute.
    pub fn add_inline(&mut self, block: Arc<Block>) {
        self.push(Level::STYLE_ATTRIBUTE, block, None);
    }

    /// Whether some of it is in `@container` or `@starting-style`. It must then be
    /// [narrowed](Self::narrowed) before a style is computed from it.
    pub fn is_conditional(&self) -> bool {
        self.blocks.iter().any(|matched| matched.guard.is_some())
    }

    /// Whether some of it is in `@starting-style`.
    pub fn has_starting_style(&self) -> bool {
        let mut conditions = self.blocks.iter().flat_map(MatchedBlock::conditions);
        conditions.any(|condition| matches!(condition, Condition::StartingStyle))
    }

    /// The part of it whose conditions hold.
    pub fn narrowed(&self, stylist: &Stylist, around: Surroundings<'_>, moment: Moment) -> Self {
        let holds = |condition: &Condition| match condition {
            Condition::Container(queries) => {
                queries.iter().any(|query| query.matches(stylist, around))
            }
            Condition::StartingStyle => moment == Moment::Starting,
        };

        let mut narrowed = self.clone();
        narrowed
            .blocks
            .retain(|matched| matched.conditions().all(holds));
        narrowed
    }

    /// The weakest first.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().map(|matched| &*matched.block)
    }

    /// That of the declaration at `position` in the block at `index`.
    pub(crate) fn strength(&self, index: usize, position: usize, is_important: bool) -> Strength {
        let mut importance = None;
        if is_important {
            importance = Some(Reverse(self.blocks[index].level.importance_key()));
        }
        Strength {
            importance,
            block: index,
            position,
        }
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
        for MatchedBlock { level, block, .. } in blocks.clone().rev() {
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
