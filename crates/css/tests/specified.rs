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

/// Replaces each `L`, `A`, `N` and `P` with a random length, angle, number, and length or percentage.
fn fill(template: &str, rng: &mut fastrand::Rng) -> String {
    let mut value = |units: &[&str]| {
        let mut term = || {
            format!(
                "{}{}",
                f64::from(rng.i32(-40..40)) / 8.0,
                rng.choice(units).unwrap()
            )
        };
        let (first, second) = (term(), term());
        if rng.u8(..4) == 0 {
            format!("calc({first} + 2 * {second})")
        } else {
            first
        }
    };
    let expand = |letter| match letter {
        'L' => value(&["px", "em", "vw", "in"]),
        'P' => value(&["px", "rem", "%"]),
        'A' => value(&["deg", "rad", "turn", "grad"]),
        'N' => value(&[""]),
        other => other.into(),
    };
    template.chars().map(expand).collect()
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
        return eprintln!("skipped: there is no ../shared/values/vectors.jsonl");
    };
    let vectors = text
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let vectors: Vec<_> = vectors
        .filter(|vector| vector["specified"].is_array())
        .collect();
    let fault = |vector: &serde_json::Value| {
        let [property, value] = ["property", "value"].map(|key| vector[key].as_str().unwrap());
        let (actual, allowed) = (
            specified(property, value),
            vector["specified"].as_array().unwrap(),
        );
        let is_allowed = allowed
            .iter()
            .any(|form| form.as_str() == actual.as_deref());
        (!is_allowed).then(|| format!("{property}: {value} gives {actual:?}, not {allowed:?}"))
    };
    assert!(!vectors.is_empty());
    assert_eq!(
        vectors.iter().filter_map(fault).collect::<Vec<_>>(),
        [""; 0]
    );
}
