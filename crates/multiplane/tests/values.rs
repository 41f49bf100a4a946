//! The value vectors, through a real page and `multiplane inspect`.
//!
//! The vectors are drawn from web-platform-tests, and are kept outside this repository. Each says
//! what browsers make of a value, or of an animation between two. The css crate's own test checks
//! how the valid ones serialize as specified.

#![cfg(feature = "command")]

use std::collections::HashMap;
use std::process::Command;

use serde_json::Value as Json;

const VECTORS: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../../shared/values/vectors.jsonl"
);

/// The box that the vectors' percentages and ems refer to.
const BOX: &str = "div { position: absolute; width: 200px; height: 300px; font-size: 40px }";

struct Vector {
    /// Its line in the file, which its elements and keyframes are named after.
    number: usize,
    json: Json,
}

impl Vector {
    fn text(&self, key: &str) -> Option<&str> {
        self.json[key].as_str()
    }

    fn property(&self) -> &str {
        self.text("property").unwrap()
    }

    /// Rules for two elements. They differ only in what shows through if the value is dropped.
    fn css(&self) -> String {
        let Some(value) = self.text("value") else {
            return self.animation_css();
        };

        let number = self.number;
        let property = self.property();
        let [first, second] = match property {
            "transform" => ["scale(7)", "scale(9)"],
            "rotate" => ["7deg", "9deg"],
            "scale" => ["7", "9"],
            "transform-box" => ["fill-box", "border-box"],
            "backface-visibility" => ["hidden", "visible"],
            _ => ["7px", "9px"],
        };
        format!(
            "#a{number} {{ {property}: {first}; {property}: {value} }}
             #b{number} {{ {property}: {second}; {property}: {value} }}"
        )
    }

    /// An animation whose easing holds it at the vector's progress, even outside 0 to 1.
    fn animation_css(&self) -> String {
        let number = self.number;
        let property = self.property();
        let progress = &self.json["at"];
        let underlying = self.text("underlying").unwrap_or("initial");

        let [from, to] = ["from", "to"].map(|end| {
            let value = self.text(end).unwrap();
            let composition = self.text(&format!("{end}_composite")).unwrap_or("replace");
            format!("{end} {{ {property}: {value}; animation-composition: {composition} }}")
        });
        format!(
            "@keyframes k{number} {{ {from} {to} }}
             #a{number} {{
                 {property}: {underlying};
                 animation: k{number} 1s linear({progress}, {progress}) -0.5s paused both;
             }}"
        )
    }

    /// Whether these resolved values of its two elements are right.
    fn accepts(&self, first: &str, second: &str) -> bool {
        if let Some(allowed) = self.json["resolved"].as_array() {
            return allowed
                .iter()
                .any(|expected| agree(first, expected.as_str().unwrap()));
        }

        let was_applied = first == second;
        was_applied == (self.text("kind") == Some("valid"))
    }
}

/// A serialized value, as its numbers and the text that is left without them.
#[derive(Default)]
struct Pattern {
    text: String,
    numbers: Vec<f64>,
}

impl Pattern {
    fn new(value: &str) -> Self {
        let mut pattern = Self::default();
        for word in value.split_inclusive(['(', ')', ',', ' ']) {
            let digits = word.trim_end_matches(|character: char| !character.is_ascii_digit());
            if let Ok(number) = digits.parse() {
                pattern.numbers.push(number);
                pattern.text += "#";
                pattern.text += &word[digits.len()..];
            } else {
                pattern.text += word;
            }
        }
        pattern
    }
}

fn agree(actual: &str, expected: &str) -> bool {
    /// The entries of `matrix3d()` that are near 1/400, which two decimals would not check at all.
    const PERSPECTIVE_ENTRIES: [usize; 3] = [3, 7, 11];

    let actual = Pattern::new(actual);
    let expected = Pattern::new(expected);
    if actual.text != expected.text {
        return false;
    }

    let is_3d = expected.text.starts_with("matrix3d");
    for (index, (got, want)) in actual.numbers.iter().zip(&expected.numbers).enumerate() {
        // web-platform-tests rounds to two decimals.
        let mut tolerance = 0.011 + 1e-4 * want.abs();
        if is_3d && PERSPECTIVE_ENTRIES.contains(&index) {
            tolerance = 5e-5 + 0.02 * want.abs();
        }

        if (got - want).abs() > tolerance {
            return false;
        }
    }
    true
}

fn page(vectors: &[Vector]) -> String {
    let mut style = BOX.to_owned();
    let mut body = String::new();
    for vector in vectors {
        style += &vector.css();
        body += &format!("<div id=a{0}></div><div id=b{0}></div>", vector.number);
    }
    format!("<!DOCTYPE html><style>{style}</style>{body}")
}

/// The resolved values of each `<div>`, by its ID.
fn inspect(markup: &str) -> HashMap<String, Json> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("values.html");
    std::fs::write(&path, markup).unwrap();

    let mut command = Command::new(env!("CARGO_BIN_EXE_multiplane"));
    command
        .arg("inspect")
        .arg(&path)
        .args(["--select", "div", "--json"]);
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );

    let report: Json = serde_json::from_slice(&output.stdout).unwrap();
    let mut resolved = HashMap::new();
    for element in report["elements"].as_array().unwrap() {
        let id = element["id"].as_str().unwrap();
        resolved.insert(id.to_owned(), element["resolved"].clone());
    }
    resolved
}

#[test]
fn every_vector_resolves_as_in_browsers() {
    let Ok(lines) = std::fs::read_to_string(VECTORS) else {
        eprintln!("skipped: there is no ../shared/values/vectors.jsonl");
        return;
    };

    let mut vectors = Vec::new();
    for (number, line) in (1..).zip(lines.lines()) {
        let json = serde_json::from_str(line).unwrap();
        vectors.push(Vector { number, json });
    }
    assert!(!vectors.is_empty());

    let resolved = inspect(&page(&vectors));
    let mut faults = Vec::new();
    for vector in &vectors {
        let [first, second] = ["a", "b"].map(|element| {
            let values = &resolved[&format!("{element}{}", vector.number)];
            values[vector.property()].as_str().unwrap()
        });
        if !vector.accepts(first, second) {
            faults.push(format!(
                "line {}: `{first}` for {}",
                vector.number, vector.json
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_comparison_tells_wrong_values_from_rounded_ones() {
    let with_perspective =
        |entry| format!("matrix3d(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, {entry}, 0, 0, 0, 1)");

    assert!(agree("x 33.3333deg", "x 33.33deg"));
    assert!(agree("1e-7px calc(5% - 2px)", "0px calc(5% - 2px)"));
    assert!(!agree("x 33.4deg", "x 33.33deg"));
    assert!(!agree("y 33.33deg", "x 33.33deg"));
    assert!(!agree("5px", "5%"));
    assert!(!agree(
        &with_perspective(-0.002),
        &with_perspective(-0.0025)
    ));
}
