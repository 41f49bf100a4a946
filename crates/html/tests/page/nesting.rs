//! Nesting one kind of layout in another must not multiply the work.

use crate::Site;

/// Each starts a box that holds a word and the next level.
const LEVELS: &[&str] = &[
    "<div style='display: grid; grid-template-columns: auto 1fr; align-items: baseline'>",
    "<div style='display: grid; place-items: center; height: 90%; padding: 1%'>",
    "<div style='display: flex; width: 100%; height: 100%'>",
    "<div style='display: flex; flex-flow: wrap; align-items: baseline'>",
    "<div style='display: flex; flex-direction: column; max-width: 95%; min-height: 50%'>",
    "<div style='display: table; padding: 1px'>",
    "<div style='float: left; max-width: 99%'>",
    "<div style='display: inline-block; min-width: fit-content; aspect-ratio: 9'>",
    "<div style='position: absolute; display: flex; left: 1%'>",
    "<i style='float: left'>float</i><span><div style='overflow: hidden'>",
];

/// What the meter counts for a page, which includes every question that layout asks of a box.
fn work(outer: &str, inner: &str, pairs: usize) -> u64 {
    let body = format!("{outer}<b>one</b>{inner}<b>two words</b>").repeat(pairs);
    let mut page = Site::of_html(&body).open();
    page.scene_at(0.0).unwrap();
    page.meter().used()
}

#[test]
fn twice_the_depth_is_at_most_four_times_the_work() {
    for (index, outer) in LEVELS.iter().enumerate() {
        for inner in &LEVELS[index..] {
            let shallow = work(outer, inner, 8);
            let deep = work(outer, inner, 16);
            assert!(deep <= 4 * shallow, "{shallow} to {deep}: {outer}{inner}");
        }
    }
}

#[test]
fn a_grid_that_runs_out_of_rows_says_so() {
    let grid = |rows| {
        Site::of_html(&format!(
            "<div style='display: grid'>{}",
            "<i></i>".repeat(rows)
        ))
    };
    assert_eq!(grid(9_999).warnings(), []);

    let warnings = grid(10_001).warnings();
    assert_eq!(warnings.len(), 1);
    assert!(
        warnings[0].to_string().contains("10000 rows"),
        "{warnings:?}"
    );
}
