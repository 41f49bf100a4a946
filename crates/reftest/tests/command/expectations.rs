//! wptrunner's `.ini` metadata.

use crate::{Project, Run, matching};

/// `bad.html` differs from its reference in ten pixels, by 5.
fn run(files: &[(&str, &str)]) -> Run {
    let project = Project::with_one_failure();
    for (name, text) in files {
        project.write(&format!("reftests/{name}"), text);
    }
    project.run("--wpt --define os=plan9")
}

#[track_caller]
fn check_sections(cases: &[(&str, i32)]) {
    for &(section, code) in cases {
        let run = run(&[("bad.html.ini", &format!("[bad.html]\n  {section}"))]);
        assert_eq!(run.code, Some(code), "{section}: {}", run.text);
    }
}

#[test]
fn metadata_expects_disables_and_loosens() {
    check_sections(&[
        ("expected: FAIL", 0),
        ("expected: [PASS, FAIL]", 0),
        ("expected: CRASH", 1),
        (
            "expected:\n    if os == \"plan9\" and not debug: FAIL\n    PASS",
            0,
        ),
        ("expected:\n    if os == \"other\": FAIL", 1),
        ("disabled: for now", 0),
        ("disabled: @False", 1),
        ("fuzzy: maxDifference=5;totalPixels=0-10", 0),
        ("fuzzy: [ref.html:0-4;0-10]", 1),
        ("fuzzy: [bad.html==ref.html:5;10, ref.html:1;1, 2;2]", 0),
        ("fuzzy: bad.html!=ref.html:5;10", 1),
        ("fuzzy: other.html==ref.html:5;10", 1),
        ("[a subtest]\n    expected: FAIL", 1),
    ]);
}

#[test]
fn every_status_is_known() {
    let others = "OK ERROR INTERNAL-ERROR TIMEOUT EXTERNAL-TIMEOUT CRASH ASSERT SKIP NOTRUN \
                  PRECONDITION_FAILED";
    let list = others.replace(' ', ", ");
    check_sections(&[
        (&format!("expected: [{list}]"), 1),
        (&format!("expected: [{list}, FAIL]"), 0),
    ]);

    let project = Project::with_one_failure();
    project.write("reftests/bad.html", matching("absent.html", 0));
    project.write("reftests/bad.html.ini", "expected: INTERNAL-ERROR");
    project.run("--wpt").ends(0).says("1 failed as expected");
}

#[test]
fn quotes_lists_and_comments_are_read_as_wptrunner_reads_them() {
    check_sections(&[
        ("expected: 'FAIL'", 0),
        ("expected: ['PASS', \"FAIL\"] # flaky", 0),
        ("expected: ['PASS', 'CRASH']", 1),
        ("expected:\n    if os != 'a:#b': FAIL", 0),
        ("expected:\n    if os == 'a:#b': FAIL", 1),
        (
            "expected: # why\n    if os == 'plan9': [\n  FAIL\n]\n    PASS",
            0,
        ),
        ("expected: [\n    PASS, # often\n    FAIL,\n  ]", 0),
        ("expected: [\n    FAIL,\n]\n  bug: 1", 0),
        ("bug: [\n    1,\n]\n  expected: FAIL", 0),
        ("expected: [\n    PASS,\n]", 1),
        ("bug: it's #1\n  expected: FAIL", 0),
    ]);

    run(&[("bad.html.ini", "[bad.html] # see [1]\n  expected: FAIL")]).ends(0);
    run(&[(
        "bad.html.ini",
        "[other.html] # not [bad.html]\n  expected: FAIL",
    )])
    .ends(1);
}

#[test]
fn the_nearest_layer_has_the_last_word() {
    for (folder, own, code) in [
        ("expected: [PASS, FAIL]", "", 0),
        ("expected: [PASS, FAIL]", "expected: @Reset", 1),
        ("fuzzy: 0-5;0-10", "", 0),
        ("fuzzy: 0-5;0-10", "fuzzy: 0-1;0-1", 1),
        ("fuzzy: 0-5;0-10", "fuzzy: other.html:0-1;0-1", 0),
        ("fuzzy: 0-5;0-10", "fuzzy: [@Reset]", 1),
        ("fuzzy: ref.html:0-1;0-1", "fuzzy: [@Reset, 5;10]", 0),
        ("disabled: all of them", "disabled: @False", 1),
        ("disabled: all of them", "disabled: @Reset", 1),
    ] {
        let section = format!("[bad.html]\n  {own}");
        let run = run(&[("__dir__.ini", folder), ("bad.html.ini", &section)]);
        assert_eq!(run.code, Some(code), "{folder}, {own}: {}", run.text);
        assert!(run.text.contains("bad.html") || code == 0, "{}", run.text);
    }

    run(&[("__dir__.ini", "expected: FAIL")])
        .ends(1)
        .says("good.html: it passes");
    run(&[
        ("__dir__.ini", "disabled: all of them"),
        ("good.html.ini", "disabled: @False"),
    ])
    .ends(0)
    .says("it is disabled: all of them");
}

#[test]
fn malformed_metadata_is_reported_with_its_place() {
    for line in ["expected: MAYBE", "expected", "fuzzy: 1", "[open"] {
        run(&[("bad.html.ini", &format!("[bad.html]\n  {line}"))])
            .ends(2)
            .says("bad.html.ini:2: ");
    }
}

#[test]
fn an_update_writes_and_prunes_a_folder_of_its_own() {
    let project = Project::with_one_failure();
    let arguments = "--wpt --root reftests --expectations meta";
    let updating = format!("{arguments} --update-expectations");

    project.write("meta/gone.html.ini", "[gone.html]\n  expected: FAIL\n");
    project.run(&updating).ends(0);
    assert_eq!(
        project.text("meta/bad.html.ini"),
        "[bad.html]\n  expected: FAIL\n"
    );
    project.run(arguments).ends(0).says("1 failed as expected");

    project.write("reftests/bad.html", matching("ref.html", 0));
    project
        .run(arguments)
        .ends(1)
        .says("it passes, and was expected to FAIL");
    project.run(&updating).ends(0);
    assert_eq!(std::fs::read_dir(project.path("meta")).unwrap().count(), 0);
}

#[test]
fn an_update_changes_only_the_expectation() {
    for (name, before, after) in [
        (
            "bad",
            "[bad.html] # why\n    bug: 1\n",
            "[bad.html] # why\n    expected: FAIL\n    bug: 1\n",
        ),
        (
            "bad",
            "[bad.html]\n  bug: 1\n  expected: [\n    CRASH,\n]\n# end\n",
            "[bad.html]\n  bug: 1\n  expected: FAIL\n# end\n",
        ),
        (
            "good",
            "[good.html]\n  expected: FAIL\n  bug: 1\n",
            "[good.html]\n  bug: 1\n",
        ),
        (
            "good",
            "expected: CRASH\n[good.html]\n  expected: FAIL\n",
            "expected: CRASH\n[good.html]\n  expected: PASS\n",
        ),
    ] {
        let project = Project::with_one_failure();
        let file = format!("reftests/{name}.html.ini");
        project.write(&file, before);

        project.run("--wpt --update-expectations").ends(0);
        assert_eq!(project.text(&file), after);
        project.run("--wpt").ends(0);
    }
}

#[cfg(unix)]
#[test]
fn an_update_holds_for_names_that_need_escapes() {
    let project = Project::with_one_failure();
    for name in ["a]#.html", "b\\n\n.html", "c:%/d.html"] {
        project.write(
            &format!("reftests/{name}"),
            matching("/reftests/ref.html", 5),
        );
    }

    project.run("--wpt --update-expectations").ends(0);
    project.run("--wpt").ends(0).says("4 failed as expected");
}

#[test]
fn an_update_leaves_conditions_for_a_person() {
    let text = "[bad.html]\n  expected:\n    if os == 'mac': CRASH\n";
    let project = Project::with_one_failure();
    project.write("reftests/bad.html.ini", text);

    project
        .run("--wpt --update-expectations")
        .ends(1)
        .says("was left as it is");
    assert_eq!(project.text("reftests/bad.html.ini"), text);
}
