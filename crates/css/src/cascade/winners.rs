//! Which declaration wins for each longhand.

use crate::declaration::{Declaration, Declared};
use crate::matched::{Candidate, Level};
use crate::properties::{Longhand, WideKeyword};
use crate::values::Direction;

#[derive(Clone, Copy)]
pub(super) struct Winner<'a> {
    /// The physical one.
    pub longhand: Longhand,
    pub declaration: &'a Declaration,
}

/// What `revert` or `revert-layer` has done to a longhand.
struct Rollback {
    longhand: Longhand,
    /// Declarations of this level and above are passed over.
    from: Level,
}

/// Is offered declarations, the strongest first, and accepts one for each longhand.
pub(super) struct Contest {
    is_decided: [bool; Longhand::ALL.len()],
    rollbacks: Vec<Rollback>,
}

impl Default for Contest {
    fn default() -> Self {
        Self {
            is_decided: [false; Longhand::ALL.len()],
            rollbacks: Vec::new(),
        }
    }
}

impl Contest {
    /// The winner for one longhand, which must be known before the others can be.
    pub(super) fn winner<'a>(
        &mut self,
        longhand: Longhand,
        candidates: &[Candidate<'a>],
    ) -> Option<Winner<'a>> {
        for candidate in candidates {
            if candidate.declaration.longhand == longhand && self.accepts(longhand, candidate) {
                return Some(Winner {
                    longhand,
                    declaration: candidate.declaration,
                });
            }
        }
        None
    }

    /// The winners for all the longhands that are not yet decided.
    pub(super) fn winners<'a>(
        mut self,
        candidates: &[Candidate<'a>],
        direction: Direction,
    ) -> Vec<Winner<'a>> {
        let mut winners = Vec::new();
        for candidate in candidates {
            let longhand = candidate.declaration.physical_longhand(direction);
            if self.accepts(longhand, candidate) {
                winners.push(Winner {
                    longhand,
                    declaration: candidate.declaration,
                });
            }
        }
        winners
    }

    fn accepts(&mut self, longhand: Longhand, candidate: &Candidate<'_>) -> bool {
        if self.is_decided[longhand as usize] || self.is_rolled_back(longhand, candidate.level) {
            return false;
        }

        let from = match candidate.declaration.value {
            Declared::Keyword(WideKeyword::Revert) => Level::bottom_of(candidate.level.origin),
            Declared::Keyword(WideKeyword::RevertLayer) => candidate.level,
            _ => {
                self.is_decided[longhand as usize] = true;
                return true;
            }
        };
        self.rollbacks.push(Rollback { longhand, from });
        false
    }

    fn is_rolled_back(&self, longhand: Longhand, level: Level) -> bool {
        self.rollbacks
            .iter()
            .any(|rollback| rollback.longhand == longhand && level >= rollback.from)
    }
}
