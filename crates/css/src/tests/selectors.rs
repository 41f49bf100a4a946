//! Selectors match what they do in Servo, and in steps that grow with the page alone.

use cssparser::Parser;
use fastrand::Rng;
use selectors::parser::ParseRelative;

use super::servo;
use super::tree::{Tree, stylist};
use crate::selector::{Dialect, Namespaces, RuleMap, SelectorList, Strictness};
use crate::{Environment, MatchCache};

const TAGS: &[&str] = &[
    "a",
    "a",
    "a link=",
    "b",
    "b hover=",
    "a class=x",
    "b class=x hover= link=",
    "b class=X id=i",
    "a lang=EN-gb dir=rtl",
    "b lang=eng dir=ltr type=Text",
    "A",
    "A type=Text Name=n",
];

const SIMPLE_SELECTORS: &[&str] = &[
    "*",
    "a",
    "a",
    "b",
    "b",
    "A",
    "|a",
    "o|*",
    "*|b",
    ".x",
    ".x",
    "b.x",
    "#I",
    ".none",
    "&",
    ":hover",
    "b:hover",
    ":hover:active",
    ":root",
    ":empty",
    ":host",
    ":lang(en)",
    ":dir(rtl)",
    ":dir(ltr)",
    "[lang]",
    "[Name]",
    "[type=text]",
    "[Name=N i]",
    ".x[hover][link='']",
    "[*|lang|=EN]",
    "[o|lang]",
    "[class^=x s]",
    ":first-child",
    ":last-child",
    ":only-child",
    ":nth-child(2)",
    "a:nth-last-child(3)",
    ":nth-of-type(2)",
    ":nth-child(2n+1)",
    ":nth-last-child(-n+3)",
    ":first-of-type",
    ":nth-last-of-type(2)",
    ":only-of-type",
];

const COMBINATORS: &[&str] = &[" ", " ", " > ", " + ", " ~ ", " ~ "];

fn pick(choices: &[&'static str], rng: &mut Rng) -> &'static str {
    choices[rng.usize(..choices.len())]
}

/// It has long runs of siblings and deep chains, so that searches are long enough to be remembered.
fn random_tree(rng: &mut Rng) -> Tree {
    let deepens = rng.f64();
    let mut tree = Tree::new();
    let mut parent = 0;
    for _ in 0..60 {
        let child = tree.add(parent, pick(TAGS, rng));
        if rng.f64() < deepens * deepens * 0.6 {
            parent = child;
        } else if rng.u8(..20) == 0 {
            parent = rng.usize(..=child);
        }
    }
    tree
}

fn random_compound(depth: usize, rng: &mut Rng) -> String {
    if depth == 0 || rng.u8(..3) > 0 {
        return pick(SIMPLE_SELECTORS, rng).into();
    }

    let start = pick(
        &[
            ":is(",
            ":is(.none, ",
            ":not(",
            ":has(",
            ":has(> ",
            ":has(+ ",
            ":has(~ ",
            ":nth-child(2n of ",
            ":nth-last-child(1 of ",
        ],
        rng,
    );
    format!("{start}{})", random_selector(depth - 1, rng))
}

fn random_selector(depth: usize, rng: &mut Rng) -> String {
    let mut selector = random_compound(depth, rng);
    for _ in 0..rng.usize(..4) {
        selector += pick(COMBINATORS, rng);
        selector += &random_compound(depth, rng);
    }
    selector
}

fn parse(text: &str) -> Option<SelectorList> {
    let mut namespaces = Namespaces::default();
    namespaces.declare("o", "other");
    let dialect = Dialect {
        namespaces: &namespaces,
        strictness: Strictness::Standard,
    };
    SelectorList::parse(&dialect, &mut Parser::new(text), ParseRelative::No).ok()
}

#[test]
fn random_selectors_match_what_they_do_in_servo() {
    let rng = &mut Rng::with_seed(7);
    let mut match_count = 0;

    for _ in 0..3000 {
        let outer_text = random_selector(1, rng);
        let inner_text = random_selector(1, rng) + pick(&["", "", "::before"], rng);
        let Some(outer) = parse(&outer_text) else {
            continue;
        };
        let Some(inner) = parse(&inner_text) else {
            continue;
        };
        let nested = inner.replace_parent_selector(&outer);

        // One cache serves for both, which share the outer selector, and in any order of elements.
        let tree = random_tree(rng);
        let mut elements: Vec<_> = tree.elements().collect();
        rng.shuffle(&mut elements);
        let mut cache = MatchCache::default();
        let quirks = rng.bool();

        for element in elements {
            for selector in [&outer.slice()[0], &nested.slice()[0]] {
                let expected = servo::matches(selector, element, quirks);
                assert_eq!(
                    cache.matches(selector, element, quirks),
                    expected,
                    "{selector:?} in {outer_text} {{ {inner_text} }}"
                );
                match_count += usize::from(expected);
            }
        }
    }
    assert!(match_count > 10_000, "only {match_count} matched");
}

#[test]
fn an_element_is_tested_against_every_rule_that_selects_it() {
    let rng = &mut Rng::with_seed(8);
    let mut selectors = Vec::new();
    let mut map = RuleMap::default();
    for _ in 0..1500 {
        let text = random_selector(1, rng) + pick(&["", "", "::before"], rng);
        if let Some(list) = parse(&text) {
            map.insert(&list.slice()[0], None, selectors.len());
            selectors.push(list.slice()[0].clone());
        }
    }

    for _ in 0..6 {
        let tree = random_tree(rng);
        let mut cache = MatchCache::default();
        let quirks = rng.bool();

        for element in tree.elements() {
            let candidates = map.candidates(element, &mut cache).concat();
            for (index, selector) in selectors.iter().enumerate() {
                if cache.matches(selector, element, quirks) {
                    assert!(candidates.contains(&index), "{selector:?}");
                }
            }
        }
    }
}

#[test]
fn rules_for_other_components_cost_an_element_nothing() {
    let tree = wide_tree(20);
    for rule in [
        ".c# b { top: 0 }",
        ".c# > * { top: 0 }",
        ".c# { b { top: 0 } }",
        ":where(.c#, .d#) b { top: 0 }",
        "@scope (.c#) { b { top: 0 } }",
    ] {
        let steps = |count: usize| {
            let numbered = |index: usize| rule.replace('#', &index.to_string());
            steps_for_each_element(&String::from_iter((0..count).map(numbered)), &tree)
        };
        assert_eq!(steps(50), steps(500), "{rule}");
    }
}

/// How many steps through the tree it takes to match a sheet, for each element.
fn steps_for_each_element(sheet: &str, tree: &Tree) -> usize {
    let stylist = stylist(sheet, Environment::default());
    let mut cache = MatchCache::default();

    tree.steps.set(0);
    for element in tree.elements() {
        stylist.matched(element, None, &mut cache);
    }
    tree.steps.get() / tree.elements().count()
}

/// A list whose items each have a child.
fn wide_tree(width: usize) -> Tree {
    let mut tree = Tree::new();
    for _ in 0..width {
        let item = tree.add(0, "a");
        tree.add(item, "b");
    }
    tree
}

/// A chain whose links each have a sibling.
fn deep_tree(depth: usize) -> Tree {
    let mut tree = Tree::new();
    let mut parent = 0;
    for _ in 0..depth {
        tree.add(parent, "b");
        parent = tree.add(parent, "a");
    }
    tree
}

#[test]
fn no_selector_takes_more_steps_for_each_element_of_a_larger_page() {
    let nested_rules =
        ".none, .nor {".to_owned() + &"a, * {".repeat(12) + "top: 0" + &"}".repeat(13);
    let selectors = [
        ".none ~ a",
        ".none ~ a b",
        ".none ~ * ~ * + *",
        ":first-child ~ a",
        ".none a",
        ".none > * ~ * *",
        ":is(.none ~ a) ~ a",
        ":not(:not(.none *) *) *",
        ":has(~ .none)",
        ":has(~ :last-child)",
        ":has(~ a .none)",
        ":has(.none)",
        ":has(a a .none)",
        ":has(> .none) > *",
        ":has(> a ~ a ~ .none) *",
        ":has(.none) ~ *",
        ":has(~ :is(.none ~ *))",
        ":nth-last-child(2)",
        ":nth-last-of-type(2)",
        ":nth-child(2 of :has(~ a))",
        ":lang(en)",
        ":dir(rtl)",
    ];
    let sheets = selectors.map(|selector| format!("{selector} {{ top: 0 }}"));

    for sheet in sheets.iter().chain([&nested_rules]) {
        for [small, large] in [[200, 2000].map(wide_tree), [100, 400].map(deep_tree)] {
            let small = steps_for_each_element(sheet, &small);
            let large = steps_for_each_element(sheet, &large);
            assert!(
                large <= small + small / 4 + 1,
                "{sheet} goes from {small} steps to {large}"
            );
        }
    }
}
