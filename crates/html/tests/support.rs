//! docs/support.md lists the properties that the engine has.

use std::collections::BTreeSet;

#[test]
fn the_manual_lists_each_property_and_no_other() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/support.md");
    let manual = std::fs::read_to_string(path).unwrap();
    let (_, table) = manual.split_once("| Group | Properties |").unwrap();
    let listed: BTreeSet<_> = table.split('`').skip(1).step_by(2).collect();
    let supported: BTreeSet<_> = multiplane_css::property_names().collect();
    assert_eq!(
        Vec::from_iter(listed.symmetric_difference(&supported)),
        [&""; 0]
    );
}
