//! Custom properties come to the right values, and are not copied for each element.

use std::collections::HashSet;
use std::sync::Arc;

use fastrand::Rng;

use super::tree::{Tree, stylist};
use crate::token::{Tokens, tokenize};
use crate::{Environment, Styled};

const ELEMENTS: usize = 100;
const VARIABLES: usize = 1000;

fn each(count: usize, text: impl FnMut(usize) -> String) -> String {
    (0..count).map(text).collect()
}

fn styles(sheet: &str, tree: &Tree) -> Vec<Styled> {
    tree.styles(stylist(sheet, Environment::default()), 0.5)
}

fn value<'a>(styled: &'a Styled, name: &str) -> Option<&'a Tokens> {
    styled.style.variables.get(name)
}

/// Elements that each set `--own` to a value of their own, side by side or each inside the last.
fn tree_with_own_values(is_deep: bool) -> Tree {
    let mut tree = Tree::new();
    for index in 0..ELEMENTS {
        let parent = if is_deep { index } else { 0 };
        tree.add(parent, format!("i style=--own:{index}").leak());
    }
    tree
}

#[test]
fn an_element_copies_only_a_few_of_many_variables() {
    let many = each(VARIABLES, |index| format!("--v{index}: {index};"));

    for selector in ["html", "i", "*"] {
        for is_deep in [false, true] {
            let styles = styles(
                &format!("{selector} {{ {many} }}"),
                &tree_with_own_values(is_deep),
            );
            let last = &styles[ELEMENTS];
            assert_eq!(**value(last, "--own").unwrap(), tokenize("99"));

            // Every copy of an entry holds its value once more.
            let holders = |index| Arc::strong_count(value(last, &format!("--v{index}")).unwrap());
            let copies = (0..VARIABLES).map(holders).sum::<usize>() - VARIABLES;
            assert!(copies <= 8 * ELEMENTS, "{copies} copies for `{selector}`");
        }
    }
}

#[test]
fn a_rule_is_computed_once_for_elements_that_get_the_same_from_it() {
    let sheet = "html { --long: a b c } i { --longer: var(--long) d }";
    let styles = styles(sheet, &tree_with_own_values(false));

    let values = styles[1..]
        .iter()
        .map(|styled| value(styled, "--longer").unwrap());
    let distinct: HashSet<_> = values.map(Arc::as_ptr).collect();
    assert_eq!(distinct.len(), 1);
}

#[test]
fn variables_that_do_not_inherit_cost_a_child_nothing() {
    let registrations = each(100, |index| {
        format!("@property --v{index} {{ syntax: '*'; inherits: false }}")
    });
    let values = each(100, |index| format!("--v{index}: {index};"));
    let mut tree = Tree::new();
    tree.add(0, "i");
    tree.add(0, "b");
    tree.add(0, "u style=--v7:inherit");

    let styles = styles(
        &format!("{registrations} html {{ {values} --kept: 1 }}"),
        &tree,
    );
    assert_eq!(value(&styles[1], "--v7"), None);
    assert_eq!(value(&styles[3], "--v7"), value(&styles[0], "--v7"));
    assert_eq!(
        styles[1].style.variables.addresses(),
        styles[2].style.variables.addresses()
    );
}

#[test]
fn only_what_is_on_a_cycle_loses_its_value() {
    let styles = styles(
        "html { --a: var(--b, 1); --b: var(--c); --c: var(--b, 2) }",
        &Tree::new(),
    );

    assert_eq!(**value(&styles[0], "--a").unwrap(), tokenize("1"));
    assert_eq!(value(&styles[0], "--b"), None);
    assert_eq!(value(&styles[0], "--c"), None);
}

const NAMES: [&str; 5] = ["--a", "--b", "--c", "--d", "--e"];

/// A value names only properties before its own, so that there are no cycles.
fn random_declaration(rng: &mut Rng) -> String {
    let index = rng.usize(..NAMES.len());
    let value = match rng.u8(..6) {
        0 => rng.choice(["inherit", "initial", "unset"]).unwrap().into(),
        1 | 2 if index > 0 => format!("x(var({},y))", NAMES[rng.usize(..index)]),
        _ => rng.u8(..).to_string(),
    };
    let importance = if rng.u8(..6) == 0 { "!important" } else { "" };
    format!("{}:{value}{importance};", NAMES[index])
}

#[test]
fn sharing_changes_no_value() {
    let rng = &mut Rng::with_seed(9);
    for _ in 0..300 {
        let mut sheet = "@property --b { syntax: '*'; inherits: false }
                         @keyframes k { from, to { --c: animated } } u { animation: k 1s }"
            .to_owned();
        for selector in ["*", "i", "i *", "b"] {
            sheet += &format!(
                "{selector} {{ {} }}",
                each(rng.usize(..4), |_| random_declaration(rng))
            );
        }

        // A rule that uses the property which every `style` attribute sets cannot be shared.
        let unshared_sheet = format!("{sheet} * {{ --user: var(--own) }}");
        let mut tree = Tree::new();
        for index in 0..20 {
            let tag = rng.choice(["i", "b", "u"]).unwrap();
            let declarations = each(rng.usize(..3), |_| random_declaration(rng));
            tree.add(
                rng.usize(..=index / 4),
                format!("{tag} style=--own:0;{declarations}").leak(),
            );
        }

        let shared = styles(&sheet, &tree);
        let unshared = styles(&unshared_sheet, &tree);
        for (shared, unshared) in shared.iter().zip(&unshared) {
            for name in NAMES {
                assert_eq!(
                    value(shared, name),
                    value(unshared, name),
                    "{name} in {sheet}"
                );
            }
        }
    }
}
