//! What the planes of a diagram are called, unless their author says.

use std::collections::BTreeMap;

use multiplane_html::anatomy::Body;

/// With more names than this, none is shown, since nothing says which of them matter.
const MOST_NAMES: usize = 12;

/// A name for each element. Those that nothing tells apart have the same one, which counts them.
pub(super) fn of(bodies: &[&Body], shows_z_index: bool, is_selection: bool) -> Vec<String> {
    let mut names = without_shared_start(bodies);
    for (name, body) in names.iter_mut().zip(bodies) {
        if shows_z_index && let Some(z_index) = body.z_index {
            *name += &format!(" (z-index: {z_index})");
        }
    }

    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for name in &names {
        *counts.entry(name.clone()).or_default() += 1;
    }
    if counts.len() > MOST_NAMES && !is_selection {
        return Vec::new();
    }

    for name in &mut names {
        let count = counts[name];
        if count > 1 {
            *name += &format!(" ×{count}");
        }
    }
    names
}

/// `div.face.front` and `div.face.back` become `.front` and `.back`.
fn without_shared_start(bodies: &[&Body]) -> Vec<String> {
    let first = bodies.first().map_or("", |body| &body.name);

    let mut shared = 0;
    if bodies.iter().any(|body| body.name != first) {
        for (dot, _) in first.match_indices('.') {
            if bodies
                .iter()
                .all(|body| body.name.starts_with(&first[..=dot]))
            {
                shared = dot;
            }
        }
    }
    bodies
        .iter()
        .map(|body| body.name[shared..].to_owned())
        .collect()
}
