//! What the names and the markup of web-platform-tests mean.

use crate::{Project, matching, scene};

/// One test that passes, beside a reference for more.
fn project() -> Project {
    let project = Project::new();
    project.write("reftests/ref.html", scene("", 0));
    project.write("reftests/good.html", matching("ref.html", 0));
    project
}

#[test]
fn an_xml_file_is_a_test_and_a_reference() {
    let page = |head: &str, color: &str| {
        format!(
            "<html xmlns='http://www.w3.org/1999/xhtml'><head><title/>{head}</head>\
             <body><div style='height: 9px; background: {color}'/></body></html>"
        )
    };
    for (color, code) in [("green", 0), ("red", 1)] {
        let project = Project::new();
        project.write("reftests/ref.xml", page("", "green"));
        project.write(
            "reftests/a.xml",
            page("<link rel='match' href='ref.xml'/>", color),
        );
        project.run("--wpt -v").ends(code).says("reftests/a.xml");
    }
}

#[test]
fn each_variant_is_a_test_whose_references_have_it_too() {
    let page = |head: &str, second: &str| {
        format!(
            "{head}<style>p {{ height: 9px }} #a:target {{ background: green }} \
             #b:target {{ background: {second} }}</style><p id=a><p id=b>"
        )
    };
    let head = "<link rel=match href=ref.html><meta name=variant content=#a>\
                <meta name=variant content=#b><meta name=variant content='?x=1/2'>";
    let project = Project::new();
    project.write("reftests/ref.html", page("", "green"));
    project.write("reftests/t.html", page(head, "red"));

    project
        .run("--wpt -v")
        .ends(1)
        .says("PASS reftests/t.html#a")
        .says("FAIL reftests/t.html#b")
        .says("PASS reftests/t.html?x=1/2")
        .says("2 passed, 1 failed");

    project.run("--wpt --update-expectations").ends(0);
    assert_eq!(
        project.text("reftests/t.html.ini"),
        "[t.html#b]\n  expected: FAIL\n"
    );
    project.run("--wpt").ends(0);

    project.write("reftests/t.html.ini", "[t.html?x=1/2]\n  disabled: yes");
    project.run("--wpt").says("SKIP reftests/t.html?x=1/2");
}

#[test]
fn a_variant_must_be_a_query_or_a_fragment() {
    let head = "<link rel=match href=ref.html><meta name=variant content=dark>";
    project()
        .write("reftests/t.html", scene(head, 0))
        .run("--wpt")
        .ends(1)
        .says("t.html:2: `dark` is not a variant");
}

#[test]
fn viewport_size_and_device_pixel_ratio_hold_for_the_reference_too() {
    let page = |head: &str, query: &str| {
        format!("{head}<style>@media {query} {{ p {{ border: solid }} }}</style><p>")
    };
    for (meta, query, code) in [
        (
            "viewport-size content=300x200",
            "(width: 300px) and (height: 200px)",
            0,
        ),
        ("viewport-size content=300x200", "(width: 800px)", 1),
        ("device-pixel-ratio content=2", "(min-resolution: 2dppx)", 0),
        ("viewport-size content=wide", "all", 1),
    ] {
        let head = format!("<link rel=match href=ref.html><meta name={meta}>");
        let project = Project::new();
        project.write("reftests/t.html", page(&head, "all"));
        project.write("reftests/ref.html", page("", query));
        project.run("--wpt").ends(code);
    }
}

#[test]
fn a_name_can_say_that_a_test_needs_a_person_a_printer_or_a_server() {
    for (name, reason) in [
        ("a-manual.html", "it is a manual test"),
        ("css-2.1-manual.tentative.html", "it is a manual test"),
        ("a-visual.html", "it is a manual test"),
        ("a-print.html", "it is a print test"),
        ("print/a.html", "it is a print test"),
        ("a.sub.html", "substitutions"),
        ("a.https.sub.tentative.html", "substitutions"),
    ] {
        project()
            .write(
                &format!("reftests/{name}"),
                matching("/reftests/ref.html", 5),
            )
            .run("--wpt")
            .ends(0)
            .says(reason)
            .says("1 skipped");
    }

    for name in [
        "manual.html",
        "a-manual-1.html",
        "a-manual.b-1.html",
        "sub.html",
        "a.subway.html",
    ] {
        project()
            .write(&format!("reftests/{name}"), matching("ref.html", 5))
            .run("--wpt")
            .ends(1);
    }
}

#[test]
fn a_reference_that_needs_substitutions_skips_its_test() {
    project()
        .write("reftests/ref.sub.html", scene("", 0))
        .write("reftests/a.html", matching("ref.sub.html", 5))
        .run("--wpt")
        .ends(0)
        .says("substitutions");
}

#[test]
fn a_crash_test_only_has_to_load() {
    let project = project();
    project.write("reftests/a-crash.html", scene("", 0));
    project.write("reftests/b-crash.tentative.html", matching("ref.html", 5));
    project.write("reftests/crashtests/c.html", scene("", 0));
    project.write("reftests/crashtests/waits.html", "<html class=test-wait>");
    project.write("reftests/no-crash-here.html", scene("", 0));
    project
        .run("--wpt")
        .ends(0)
        .says("4 passed, 0 failed, 1 skipped");

    #[cfg(unix)]
    {
        let mut command = project.command("--wpt reftests/a-crash.html");
        command.args(["--renderer", "false {scene} {output}"]);
        crate::Run::of(&mut command).ends(1).says("a-crash.html");
    }
}

#[test]
fn folders_of_helpers_hold_no_tests() {
    let project = project();
    for name in ["resources/a.html", "tools/a-crash.html"] {
        project.write(&format!("reftests/{name}"), matching("../ref.html", 5));
    }
    project.run("--wpt").ends(0).says("1 passed, 0 failed in");
    project.run("").ends(1).says("2 failed");
}
