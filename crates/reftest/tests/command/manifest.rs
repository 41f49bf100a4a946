//! Firefox's `reftest.list`.

use crate::{Project, Run, scene};

/// `a.html` and `b.html` are alike, and `c.html` differs from them in ten pixels, by 5.
fn project(manifest: &str) -> Project {
    let project = Project::new();
    for (name, grey) in [("a", 0), ("b", 0), ("c", 5), ("sub/d", 0)] {
        project.write(&format!("reftests/{name}.html"), scene("", grey));
    }
    project.write("reftests/sub/reftest.list", "== d.html ../c.html");
    project.write("reftests/reftest.list", manifest);
    project
}

fn run(manifest: &str, arguments: &str) -> Run {
    project(manifest).run(arguments)
}

/// Runs some lines and one that passes, since a run in which all is skipped fails.
fn run_with_a_pass(lines: &str, arguments: &str) -> Run {
    run(&format!("{lines}\ndefaults\nload a.html"), arguments)
}

#[test]
fn each_line_has_its_verdict() {
    for (line, code) in [
        ("== a.html b.html # a comment", 0),
        ("== a.html c.html", 1),
        ("== a.html a.html", 0),
        ("!= a.html c.html", 0),
        ("!= a.html b.html", 1),
        ("load a.html", 0),
        ("load absent.html", 1),
        ("fails == a.html c.html", 0),
        ("fails == a.html b.html", 1),
        ("random == a.html c.html\nrandom == a.html b.html", 0),
        ("fuzzy(0-5,0-10) == a.html c.html", 0),
        ("fuzzy(0-4,0-10) == a.html c.html", 1),
        ("fuzzy(0-5,11-20) == a.html c.html", 1),
        ("fuzzy(0-5,1-10) == a.html b.html", 1),
        ("fails fuzzy(5-5,10-10) == a.html c.html", 0),
        ("fuzzy(0-5,0-10) fails == a.html b.html", 1),
        ("require-or(debugMode,fails) == a.html c.html", 0),
        ("require-or(true,fails) == a.html c.html", 1),
        ("include sub/reftest.list", 1),
        (
            "defaults fails\n== a.html c.html\ndefaults\n== a.html b.html",
            0,
        ),
        ("url-prefix sub/\n== d.html d.html", 0),
        ("url-prefix sub/\n!= d.html about:blank", 0),
        ("slow asserts(1-2) HTTP(..) == a.html b.html", 0),
        ("HTTP == a.html /b.html", 0),
        (
            "== data:text/html,<p> about:blank\n!= data:text/html,a about:blank",
            0,
        ),
        ("\u{feff}== a.html b.html\r\n!= a.html c.html\r\n", 0),
    ] {
        let run = run(line, "");
        assert_eq!(run.code, Some(code), "{line}: {}", run.text);
        assert!(!run.text.contains("SKIP"), "{line}: {}", run.text);
    }
}

#[test]
fn no_later_annotation_cancels_a_skip() {
    for line in [
        "skip == a.html absent.html",
        "skip fails == a.html b.html",
        "skip-if(on) fuzzy(0-1,0-1) == a.html c.html",
        "skip random-if(on) skip-if(off) == a.html c.html",
        "defaults skip\nfails == a.html b.html",
    ] {
        run_with_a_pass(line, "--define on")
            .ends(0)
            .says("the manifest skips it")
            .says("1 passed, 0 failed, 1 skipped");
    }
    run_with_a_pass("skip-if(off) fails == a.html b.html", "").ends(1);
}

#[test]
fn conditions_are_javascript_over_defined_names() {
    let defines = "--define on --define AndroidVersion=33 --define http.oscpu=Linux,x86_64";
    for (condition, code) in [
        ("on", 0),
        ("unknown", 1),
        ("!unknown&&on", 0),
        ("!(unknown||on)", 1),
        ("on||on&&unknown", 0),
        ("AndroidVersion>=15", 0),
        ("AndroidVersion<4||OSX>=1010", 1),
        (r"/^Linux,x86_\d{1,2}$/.test(http.oscpu)", 0),
        (r"/^Windows\x20NT\x2010\.0/.test(http.oscpu)", 1),
        ("prefs.getBoolPref(\"on\")", 0),
    ] {
        for annotation in [
            format!("fails-if({condition})"),
            format!("fuzzy-if({condition},0-5,0-10)"),
        ] {
            let run = run(&format!("{annotation} == a.html c.html"), defines);
            assert_eq!(run.code, Some(code), "{annotation}: {}", run.text);
            assert!(!run.text.contains("SKIP"), "{annotation}: {}", run.text);
        }
    }
}

#[test]
fn what_cannot_be_honoured_is_skipped_with_a_reason() {
    for (line, reason) in [
        ("pref(a.b,true) == a.html c.html", "`pref(a.b,true)`"),
        ("needs-focus != a.html b.html", "`needs-focus`"),
        ("require-or(x,skip) load a.html", "`require-or(x,skip)`"),
        ("print a.html c.html", "it is a print test"),
        ("script a.html", "it needs script"),
        ("== a.html data:text/html,%3Cscript%3E", "it needs script"),
        ("== chrome://reftest/a.html a.html", "`chrome:`"),
        ("== a.html view-source:a.html", "`view-source:`"),
    ] {
        run_with_a_pass(line, "")
            .ends(0)
            .says(reason)
            .says("1 skipped");
    }
}

#[test]
fn a_line_that_cannot_be_read_is_skipped_and_the_rest_run() {
    for (line, reason) in [
        ("== a.html", "wrong number of files"),
        ("=== a.html b.html", "expected `==`"),
        ("fuzzy(3) == a.html c.html", "does not have ranges"),
        ("fails-if(a&&) == a.html c.html", "it ends too soon"),
        ("skip-if(mystery(1)) == a.html c.html", "`mystery` is not"),
        ("sometimes == a.html c.html", "is not an annotation"),
        ("skip-if(a+b) include sub/reftest.list", "`+` is not"),
    ] {
        run_with_a_pass(line, "")
            .ends(0)
            .says("reftests/reftest.list:1")
            .says(reason)
            .says("1 passed, 0 failed, 1 skipped");
        run(&format!("{line}\n!= a.html b.html"), "").ends(1);
    }

    run_with_a_pass("defaults sometimes\n== a.html c.html", "")
        .ends(0)
        .says("is not an annotation");
    run_with_a_pass("sometimes == a.html b.html", "--strict").ends(1);
}

#[test]
fn a_skipped_include_is_not_opened() {
    let project = project("skip-if(on) include other.list\nload a.html");
    project.write("reftests/other.list", "load b.html\ninclude absent.list");

    project
        .run("--define on")
        .ends(0)
        .says("1 passed, 0 failed, 1 skipped");
    project
        .run("")
        .ends(2)
        .says("reftests/other.list:2: ")
        .says("absent.list");
}

#[test]
fn a_manifest_that_was_skipped_once_can_still_be_included() {
    run(
        "skip include sub/reftest.list\ninclude sub/reftest.list",
        "",
    )
    .ends(1);
    run("include reftest.list\nload a.html", "")
        .ends(0)
        .says("1 passed, 0 failed in");
}

#[test]
fn nothing_outside_the_root_is_read() {
    for (line, code) in [
        ("include ../outside.list", 2),
        ("include /../outside.list", 2),
        ("include %2e%2e/outside.list", 2),
        ("HTTP(..) == a.html /outside.html", 1),
        ("HTTP(..) == a.html b.html", 1),
        ("== a.html ../outside.html", 1),
        ("url-prefix ../\nload outside.html", 1),
    ] {
        let project = project(line);
        project.write("outside.list", "load reftests/a.html");
        project.write("outside.html", scene("", 0));

        project
            .run("--root reftests")
            .ends(code)
            .says("outside the root");
        if !line.contains("/../") {
            project.run("").ends(0);
        }
    }
}

#[cfg(unix)]
#[test]
fn no_symbolic_link_leads_a_manifest_out_of_the_root() {
    for (line, code) in [
        ("include link/reftest.list", 2),
        ("HTTP(link) load /a.html", 1),
    ] {
        let project = project(line);
        project.write("outside/reftest.list", "load a.html");
        project.write("outside/a.html", scene("", 0));
        std::os::unix::fs::symlink("../outside", project.path("reftests/link")).unwrap();

        project
            .run("--root reftests")
            .ends(code)
            .says("outside the root");
        project.run("").ends(0);
    }
}

#[cfg(unix)]
#[test]
fn a_circle_of_includes_through_a_link_ends() {
    let project = project("include self/reftest.list\nload a.html");
    std::os::unix::fs::symlink(".", project.path("reftests/self")).unwrap();
    project.run("").ends(0).says("1 passed, 0 failed in");
}

#[test]
fn a_fragment_and_a_query_are_kept() {
    let page = "<style>:target { background: green }</style><p id=x>x<p id=y>y";
    for (line, code) in [("!= t.html#x t.html#y", 0), ("== t.html#x t.html", 1)] {
        project(line)
            .write("reftests/t.html", page)
            .run("")
            .ends(code);
    }

    run("== a.html?1 b.html#2\n== a.html?3 b.html", "--list")
        .says("reftests/a.html?1 == reftests/b.html#2")
        .says("reftests/a.html?3 == reftests/b.html\n");
}

#[test]
fn the_canvas_is_800_by_1000() {
    let dot = |top: u32| {
        format!("data:text/html,<p/style='position:fixed;margin:0;top:{top}px;border:solid'>")
    };
    let manifest = format!("!= {} about:blank\n== {} about:blank", dot(999), dot(1000));
    run(&manifest, "").ends(0);
}

#[test]
fn a_line_is_a_test_for_each_size_of_the_settings() {
    let wide = "<style>@media (min-width: 50px) { p { display: none } }</style><p>x";
    project("== wide.html about:blank")
        .write("reftests/wide.html", wide)
        .write("reftest.toml", "size = '40x40,60x40'")
        .run("")
        .ends(1)
        .says("FAIL reftests/wide.html == about:blank@40x40")
        .says("1 passed, 1 failed");
}

/// A square at the corner of a page whose root has these attributes.
fn square(attributes: &str, side: u32) -> String {
    format!(
        "<html {attributes}><body style='margin: 0'>\
         <div style='width: {side}px; height: {side}px; background: green'>"
    )
}

#[test]
fn reftest_zoom_enlarges_a_page_on_the_same_canvas() {
    // Firefox rounds 1.1 to 60/55. The last two leave no whole number of CSS pixels in the canvas.
    for (zoom, side, zoomed_side) in [
        ("2", 50, 100),
        ("0.5", 50, 25),
        ("1.5", 40, 60),
        ("1.1", 110, 120),
    ] {
        let project = project(
            "== zoomed.html large.html\n== large.html zoomed.html\n!= zoomed.html plain.html",
        );
        let attribute = format!("reftest-zoom={zoom}");
        project.write("reftests/zoomed.html", square(&attribute, side));
        project.write("reftests/large.html", square("", zoomed_side));
        project.write("reftests/plain.html", square("", side));
        project.run("").ends(0).says("3 passed");
    }

    project("load zoomed.html")
        .write("reftests/zoomed.html", square("reftest-zoom=big", 1))
        .run("")
        .ends(1)
        .says("`big` is not a zoom");
}

#[test]
fn a_page_that_asks_for_paper_or_for_firefoxs_compositor_is_skipped() {
    for (attributes, reason) in [
        ("class='a reftest-paged'", "it is a print test"),
        ("reftest-text-zoom=2", "`reftest-text-zoom`"),
        ("reftest-async-scroll", "`reftest-async-scroll`"),
    ] {
        project("== odd.html a.html\n== a.html odd.html\nload a.html")
            .write("reftests/odd.html", square(attributes, 9))
            .run("")
            .ends(0)
            .says(reason)
            .says("2 skipped");
    }
}
