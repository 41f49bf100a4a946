//! Firefox's `reftest.list`.

use crate::{Project, Run, scene};

/// `a.html` and `b.html` are alike, and `c.html` differs from them in ten pixels, by 5.
fn run(manifest: &str, arguments: &str) -> Run {
    let project = Project::new();
    for (name, grey) in [("a", 0), ("b", 0), ("c", 5), ("sub/d", 0)] {
        project.write(&format!("reftests/{name}.html"), scene("", grey));
    }
    project
        .write("reftests/sub/reftest.list", "== d.html ../c.html")
        .write("reftests/reftest.list", manifest)
        .run(arguments)
}

#[test]
fn each_line_has_its_verdict() {
    for (line, code) in [
        ("== a.html b.html # a comment", 0),
        ("== a.html c.html", 1),
        ("!= a.html c.html", 0),
        ("!= a.html b.html", 1),
        ("load a.html", 0),
        ("load absent.html", 1),
        ("fails == a.html c.html", 0),
        ("fails == a.html b.html", 1),
        ("random == a.html c.html\nrandom == a.html b.html", 0),
        ("skip == a.html absent.html\nload a.html", 0),
        ("fuzzy(0-5,0-10) == a.html c.html", 0),
        ("fuzzy(0-4,0-10) == a.html c.html", 1),
        ("fuzzy(0-5,11-20) == a.html c.html", 1),
        ("fuzzy(0-5,1-10) == a.html b.html", 1),
        ("fails fuzzy(5-5,10-10) == a.html c.html", 0),
        ("fuzzy(0-5,0-10) fails == a.html b.html", 1),
        ("include sub/reftest.list", 1),
        ("skip include sub/reftest.list\nload a.html", 0),
        (
            "defaults fails\n== a.html c.html\ndefaults\n== a.html b.html",
            0,
        ),
        ("url-prefix sub/\n== d.html d.html", 0),
        ("slow asserts(1-2) HTTP(..) == a.html b.html", 0),
        (
            "== data:text/html,<p> about:blank\n!= data:text/html,a about:blank",
            0,
        ),
        ("\u{feff}== a.html b.html\r\n!= a.html c.html\r\n", 0),
    ] {
        let run = run(line, "");
        assert_eq!(run.code, Some(code), "{line}: {}", run.text);
    }
}

#[test]
fn conditions_take_operators_over_defined_names() {
    for (condition, code) in [
        ("on", 0),
        ("unknown", 1),
        ("!unknown&&on", 0),
        ("!(unknown||on)", 1),
        ("on||on&&unknown", 0),
    ] {
        run(
            &format!("fails-if({condition}) == a.html c.html"),
            "--define on",
        )
        .ends(code);
        run(
            &format!("fuzzy-if({condition},0-5,0-10) == a.html c.html"),
            "--define on",
        )
        .ends(code);
    }
}

#[test]
fn what_cannot_be_honoured_is_skipped_with_a_reason() {
    run(
        "pref(a.b,true) == a.html c.html\nneeds-focus != a.html b.html\nload a.html",
        "",
    )
    .ends(0)
    .says("it needs `pref(a.b,true)`")
    .says("2 skipped");
}

#[test]
fn the_canvas_is_800_by_1000() {
    let dot = |top: u32| {
        format!("data:text/html,<p/style='position:fixed;margin:0;top:{top}px;border:solid'>")
    };
    run(
        &format!("!= {} about:blank\n== {} about:blank", dot(999), dot(1000)),
        "",
    )
    .ends(0);
}

#[test]
fn a_malformed_line_is_reported_with_its_place() {
    for line in [
        "== a.html",
        "=== a.html b.html",
        "fuzzy(3) == a.html b.html",
        "fails-if(a&&) load a.html",
        "sometimes load a.html",
        "include absent.list",
    ] {
        run(&format!("load a.html\n{line}"), "")
            .ends(2)
            .says("reftests/reftest.list:2: ");
    }
}
