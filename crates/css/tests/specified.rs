//! How the values of CSS Transforms serialize when they are specified.

use multiplane_css::specified_transform_value as specified;

#[test]
fn values_take_their_shortest_form() {
    for (property, value, expected) in [
        (
            "transform",
            "ROTATEx(1TURN)  translate(0,5%)",
            Some("rotateX(1turn) translate(0px, 5%)"),
        ),
        ("transform", "scale(50%)", Some("scale(0.5)")),
        ("transform", "perspective(-1px)", None),
        ("translate", "7px 0px 0px", Some("7px")),
        ("translate", "1px 2px 3%", None),
        ("scale", "3 3 1", Some("3")),
        ("rotate", "20deg 0 4 0", Some("y 20deg")),
        ("rotate", "0 0 -1 20deg", Some("-20deg")),
        ("transform-origin", "top left 2px", Some("left top 2px")),
        ("perspective-origin", "bottom", Some("center bottom")),
    ] {
        assert_eq!(
            specified(property, value).as_deref(),
            expected,
            "{property}: {value}"
        );
    }
}

/// A number in one of `units`, or now and then a calculation with two.
fn random_value(units: &[&str], rng: &mut fastrand::Rng) -> String {
    let mut term = || {
        let number = f64::from(rng.i32(-40..40)) / 8.0;
        format!("{number}{}", rng.choice(units).unwrap())
    };
    let first = term();
    let second = term();

    if rng.u8(..4) == 0 {
        return format!("calc({first} + 2 * {second})");
    }
    first
}

/// Replaces each `L`, `A`, `N` and `P` with a random length, angle, number, and length or
/// percentage.
fn fill(template: &str, rng: &mut fastrand::Rng) -> String {
    let mut value = String::new();
    for letter in template.chars() {
        match letter {
            'L' => value += &random_value(&["px", "em", "vw", "in"], rng),
            'P' => value += &random_value(&["px", "rem", "%"], rng),
            'A' => value += &random_value(&["deg", "rad", "turn", "grad"], rng),
            'N' => value += &random_value(&[""], rng),
            other => value.push(other),
        }
    }
    value
}

#[test]
fn what_is_serialized_parses_to_itself() {
    let mut rng = fastrand::Rng::with_seed(12);
    let templates = [
        (
            "transform",
            "translate(P, P) rotate3d(N, N, N, A) skew(A) scalez(N)",
        ),
        (
            "transform",
            "matrix(N, N, N, N, N, N) translate3d(P, P, L) rotatey(A)",
        ),
        ("translate", "P P L"),
        ("rotate", "N N N A"),
        ("rotate", "A x"),
        ("scale", "N N"),
        ("transform-origin", "P bottom L"),
        ("perspective-origin", "right P top P"),
    ];
    for (property, template) in templates.repeat(200) {
        let value = fill(template, &mut rng);
        let once = specified(property, &value).unwrap_or_else(|| panic!("{property}: {value}"));
        assert_eq!(
            specified(property, &once).as_ref(),
            Some(&once),
            "{property}: {value}"
        );
    }
}

/// The vectors are drawn from web-platform-tests, and are kept outside this repository.
#[test]
fn the_outside_vectors_serialize_as_browsers_do() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../../shared/values/vectors.jsonl"
    );
    let Ok(text) = std::fs::read_to_string(path) else {
        eprintln!("skipped: there is no ../shared/values/vectors.jsonl");
        return;
    };

    let mut checked = 0;
    let mut faults = Vec::new();
    for line in text.lines() {
        let vector: serde_json::Value = serde_json::from_str(line).unwrap();
        let Some(allowed) = vector["specified"].as_array() else {
            continue;
        };
        let property = vector["property"].as_str().unwrap();
        let value = vector["value"].as_str().unwrap();

        let actual = specified(property, value);
        if !allowed
            .iter()
            .any(|form| form.as_str() == actual.as_deref())
        {
            faults.push(format!(
                "{property}: {value} gives {actual:?}, not {allowed:?}"
            ));
        }
        checked += 1;
    }

    assert!(checked > 0);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
