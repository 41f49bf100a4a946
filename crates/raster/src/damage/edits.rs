//! Bounds the difference between two frames, without looking at each tile.
//!
//! A host that records a whole window as one picture changes the node of every tile with a blink of
//! its caret. The two lists of items then begin and end alike, and only the tiles under what lies
//! between need to be compared item by item.

use kurbo::Rect;

use crate::area::Area;
use crate::content::{Item, Part};
use crate::display::{Direct, Kind, List, Node};
use crate::paint::OVERHANG;

/// One thread finds the bound while the others wait. Longer lists have small nodes, whose own
/// fingerprints clear most tiles.
const MOST_NODES: usize = 32;

/// An area outside which the lists give the same pixels, if one is quickly found.
pub(super) fn edited_area(before: &List, now: &List) -> Option<Area> {
    if before.nodes.len() != now.nodes.len() || now.nodes.len() > MOST_NODES {
        return None;
    }

    let mut edited = Area::default();
    for (before, now) in before.nodes.iter().zip(&now.nodes) {
        let own = edited_in_node(before, now).unwrap_or(before.area.union(now.area));
        edited = edited.union(own);
    }
    Some(edited)
}

/// Returns `None` if any of the node may differ.
fn edited_in_node(before: &Node, now: &Node) -> Option<Area> {
    if before.area != now.area || before.cuts != now.cuts {
        return None;
    }

    match (&before.kind, &now.kind) {
        (Kind::Solid(before), Kind::Solid(now)) if before == now => Some(Area::default()),
        (Kind::Direct(before), Kind::Direct(now)) => edited_in_direct(before, now),
        _ => None,
    }
}

fn edited_in_direct(before: &Direct, now: &Direct) -> Option<Area> {
    if before.map != now.map || before.bleeds != now.bleeds || before.parts.len() != now.parts.len()
    {
        return None;
    }

    let mut edited = Area::default();
    for (old_part, new_part) in before.parts().iter().zip(now.parts()) {
        if !have_same_outline(old_part, new_part) {
            return None;
        }

        let old_items = &before.picture.items()[old_part.items.clone()];
        let new_items = &now.picture.items()[new_part.items.clone()];
        if let Some(rect) = bounds_of_difference(old_items, new_items) {
            let area = Area::around(now.map.rest.transform_rect_bbox(rect));
            edited = edited.union(area.grown(OVERHANG + 1).moved(now.map.x, now.map.y));
        }
    }
    Some(edited)
}

fn have_same_outline(one: &Part, other: &Part) -> bool {
    one.bounds == other.bounds && one.is_edged == other.is_edged && one.is_square == other.is_square
}

/// A rectangle around the items of both lists that lie between their common start and end.
fn bounds_of_difference(mut before: &[Item], mut now: &[Item]) -> Option<Rect> {
    while let ([old, old_rest @ ..], [new, new_rest @ ..]) = (before, now)
        && old.fingerprint == new.fingerprint
    {
        before = old_rest;
        now = new_rest;
    }
    while let ([old_rest @ .., old], [new_rest @ .., new]) = (before, now)
        && old.fingerprint == new.fingerprint
    {
        before = old_rest;
        now = new_rest;
    }

    let all_bounds = before.iter().chain(now).map(|item| item.bounds);
    all_bounds.reduce(|all, bounds| all.union(bounds))
}
