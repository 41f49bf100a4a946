//! A test that does not run is never taken for one that passed.

use crate::{Project, Run, matching, scene};

/// `a.html` and `b.html` have PNGs, and pass.
fn blessed() -> Project {
    let project = Project::new();
    project.write("reftests/a.html", scene("", 0));
    project.write("reftests/b.html", scene("", 0));
    project.run("--bless").ends(0);
    project
}

const SCRIPTS: [&str; 7] = [
    "<script>0</script>",
    "<span onclick=go()></span>",
    "<iframe hidden src=support/frame.html></iframe>",
    "<iframe hidden src=support/outer.html></iframe>",
    "<object hidden data=support/frame.html></object>",
    "<iframe hidden srcdoc='<script>0</script>'></iframe>",
    "<iframe hidden src='data:text/html,%3Cscript%3E0%3C/script%3E'></iframe>",
];

fn write_frames(project: &Project) {
    project.write("reftests/support/frame.html", "<script>0</script>");
    project.write(
        "reftests/support/outer.html",
        "<iframe src=frame.html></iframe>",
    );
}

#[test]
fn a_blessed_scene_that_gains_script_fails_unless_it_ignores_it() {
    let project = blessed();
    write_frames(&project);

    for script in SCRIPTS {
        project.write("reftests/a.html", scene("", 0) + script);
        project
            .run("--bless")
            .ends(1)
            .says("FAIL reftests/a.html: it needs script")
            .says("script=ignore");

        let ignoring = "<meta name=reftest content='script=ignore'>";
        project.write("reftests/a.html", scene(ignoring, 0) + script);
        project.run("").ends(0).says("2 passed");
        project.write("reftests/a.html", scene(ignoring, 1) + script);
        project.run("").ends(1).says("10 pixels differ");
    }
}

#[test]
fn script_in_a_scene_or_its_reference_is_skipped_or_fails_if_strict() {
    let project = Project::with_one_failure();
    write_frames(&project);
    project.write("reftests/bad.html", matching("support/other.html", 0));

    for script in SCRIPTS {
        let script = script.replace("support/", "");
        project.write("reftests/support/other.html", scene("", 0) + &script);
        project
            .run("")
            .ends(0)
            .says("1 passed, 0 failed, 1 skipped");
        project.run("--strict").ends(1).says("never skipped");
    }
}

#[test]
fn a_manifest_s_blessed_scene_that_gains_script_fails() {
    let project = Project::new();
    project.write("reftests/reftest.list", "== a.html a.png\nload b.html");
    project
        .write("reftests/a.html", "a")
        .write("reftests/b.html", "b");
    project.run("--bless").ends(0);

    project.write("reftests/a.html", "a<script>0</script>");
    project.run("").ends(1).says("it needs script");
}

#[test]
fn saying_that_multiplane_runs_script_does_not_make_it_so() {
    let project = blessed();
    project.write("reftests/a.html", scene("", 0) + "<script>0</script>");
    project
        .run("--renderer-runs-script")
        .ends(1)
        .says("multiplane does not run");
}

#[test]
fn a_run_in_which_every_test_is_skipped_fails() {
    let project = Project::with_one_failure();
    project.write(
        "reftests/bad.html",
        matching("ref.html", 0) + "<script></script>",
    );
    project.run("").ends(0);
    project.run("-k bad").ends(1).says("every test was skipped");

    // The other shard compares something.
    project.run("--shard 1/2").ends(0).says("1 skipped");
    project.run("-k bad --shard 1/2").ends(1);

    project.write("reftest.toml", "hover = 'div'");
    Run::of(project.command("--renderer").arg("absent {scene} {output}"))
        .ends(1)
        .says("every test was skipped");
}

#[test]
fn a_test_stays_in_the_shard_in_which_it_failed() {
    let project = Project::with_one_failure();
    project.write("reftests/a.html", matching("ref.html", 0));
    project.run("--shard 2/2").ends(1);

    project
        .run("--shard 2/2 --last-failed")
        .ends(1)
        .says("FAIL reftests/bad.html");
}

#[test]
fn a_name_that_no_test_has_is_refused() {
    let project = Project::with_one_failure();
    project
        .run("--test reftests/good.html")
        .ends(0)
        .says("1 passed, 0 failed");
    project
        .run("--test reftests/good.html --test reftests/good")
        .ends(2)
        .says("no test called reftests/good");
}

#[test]
fn expectations_are_not_updated_in_ci_unless_forced() {
    let project = Project::with_one_failure();
    Run::of(project.command("--update-expectations").env("CI", "true"))
        .ends(2)
        .says("--force");
    assert!(!project.path("reftests/bad.html.ini").exists());

    Run::of(
        project
            .command("--update-expectations --force")
            .env("CI", "true"),
    )
    .ends(0);
    assert!(project.path("reftests/bad.html.ini").exists());
}
