//! wptrunner's `.ini` metadata.

use crate::{Project, matching};

#[test]
fn metadata_expects_disables_and_loosens() {
    for (file, text, code) in [
        ("bad.html.ini", "[bad.html]\n  expected: FAIL", 0),
        ("bad.html.ini", "[bad.html]\n  expected: [PASS, FAIL]", 0),
        ("bad.html.ini", "[bad.html]\n  expected: CRASH", 1),
        (
            "bad.html.ini",
            "[bad.html]\n  expected:\n    if os == \"plan9\" and not debug: FAIL\n    PASS",
            0,
        ),
        (
            "bad.html.ini",
            "[bad.html]\n  expected:\n    if os == \"other\": FAIL",
            1,
        ),
        ("bad.html.ini", "[bad.html]\n  disabled: for now", 0),
        (
            "bad.html.ini",
            "[bad.html]\n  fuzzy: maxDifference=5;totalPixels=0-10",
            0,
        ),
        (
            "bad.html.ini",
            "[bad.html]\n  fuzzy: [ref.html:0-4;0-10]",
            1,
        ),
        ("__dir__.ini", "disabled: all of them", 1),
        ("__dir__.ini", "expected: FAIL", 1),
    ] {
        let run = Project::with_one_failure()
            .write(&format!("reftests/{file}"), text)
            .run("--wpt --define os=plan9");
        assert_eq!(run.code, Some(code), "{text}: {}", run.text);
    }
}

#[test]
fn malformed_metadata_is_reported_with_its_place() {
    let project = Project::with_one_failure();
    project
        .write("reftests/bad.html.ini", "[bad.html]\n  expected: MAYBE")
        .run("--wpt")
        .ends(2)
        .says("bad.html.ini:2: ");
}

#[test]
fn an_update_writes_and_prunes_a_folder_of_its_own() {
    let (project, arguments) = (
        Project::with_one_failure(),
        "--wpt --root reftests --expectations meta",
    );
    project.write("meta/gone.html.ini", "[gone.html]\n  expected: FAIL\n");
    project
        .run(&format!("{arguments} --update-expectations"))
        .ends(0);
    assert_eq!(
        project.text("meta/bad.html.ini"),
        "[bad.html]\n  expected: FAIL\n"
    );
    project.run(arguments).ends(0).says("1 failed as expected");

    project
        .write("reftests/bad.html", matching("ref.html", 0))
        .run(arguments)
        .ends(1)
        .says("it passes, and was expected to FAIL");
    project
        .run(&format!("{arguments} --update-expectations"))
        .ends(0);
    assert_eq!(std::fs::read_dir(project.path("meta")).unwrap().count(), 0);
}
