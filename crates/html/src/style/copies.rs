//! The rules that apply to what `<use>` copies.
//!
//! A copy is a shadow tree (SVG 2 §5.5.3): selectors see nothing outside it, neither what is around
//! the `<use>` nor what is around the original. All the copies of one element match the same rules,
//! so each is matched when it is first drawn, and kept.

use multiplane_css::{MatchCache, Matched};
use rustc_hash::FxHashMap;

use crate::dom::NodeId;

/// The element that a `<use>` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CopyRoot {
    pub node: NodeId,
    /// Whether it is `:target`, as it is when its file was loaded by a URL that names it.
    pub is_target: bool,
}

/// What has been matched of the copies of one element.
#[derive(Default)]
pub(super) struct CopiedTree {
    pub cache: MatchCache,
    pub matches: FxHashMap<NodeId, CopiedMatch>,
}

pub(super) struct CopiedMatch {
    pub matched: Matched,
    /// What finding and applying it costs, which is charged whether it was kept or not.
    pub work: u64,
}
