//! Other people's renderers, played by shell scripts.

use crate::{Project, Run, expected_png, matching, scene};

/// A scene of the kind `.pic` is itself a PNG. The script's `$1` is the scene, and `$2` the output.
fn with_script(script: &str) -> Project {
    let project = Project::new();
    project.write("render.sh", script).write("reftest.toml", "extensions = ['pic']\nrenderer = 'sh render.sh {scene} {output} {width}x{height}@{scale} {time}'");
    for name in ["a.pic", "a.png", "b; $(c).pic", "b; $(c).png"] {
        project.write(&format!("reftests/{name}"), expected_png(|_| {}));
    }
    project
}

const COPY: &str = r#"cp "$1" "$2""#;

#[test]
fn values_are_passed_as_arguments_and_never_through_a_shell() {
    with_script(&format!(r#"test "$3 $4" = "800x600@1 0" && {COPY}"#))
        .run("")
        .ends(0)
        .says("2 passed");
}

#[test]
fn a_renderer_that_fails_fails_that_test_alone() {
    for (fault, message) in [
        (
            format!("{COPY}; echo out of ink >&2; exit 3"),
            "exit status: 3: out of ink",
        ),
        ("exit 0".into(), "wrote no picture"),
        ("exec sleep 60".into(), "no picture in 2 s"),
    ] {
        let script = format!(r#"case "$1" in */a.pic) {fault};; *) {COPY};; esac"#);
        with_script(&script)
            .run("--timeout 2")
            .ends(1)
            .says(message)
            .says("1 passed, 1 failed");
    }
}

#[test]
fn repeating_finds_a_flaky_test() {
    let project = with_script(&format!(
        r#"if test -e drawn; then cp other.png "$2"; else touch drawn; {COPY}; fi"#
    ));
    project.write("other.png", expected_png(|pixels| pixels[0][0] = 1));
    project.run("-k a.pic --repeat 3").ends(1).says("flaky");
    with_script(COPY).run("--repeat 3").ends(0);
}

#[test]
fn a_shared_reference_is_drawn_once_and_script_runs_if_the_renderer_says_so() {
    let project = Project::with_one_failure();
    project
        .write(
            "reftests/bad.html",
            matching("ref.html", 0) + "<script></script>",
        )
        .write("shot.png", expected_png(|_| {}));
    project.write("render.sh", r#"echo "$1" >> log; cp shot.png "$2""#);
    Run::of(
        project
            .command("--renderer-runs-script --renderer")
            .arg("sh render.sh {scene} {output}"),
    )
    .ends(0)
    .says("2 passed");
    assert_eq!(project.text("log").matches("ref.html").count(), 1);
}

#[test]
fn a_reference_renderer_takes_the_place_of_references() {
    let project = Project::new();
    project
        .write("shot.png", expected_png(|_| {}))
        .write("render.sh", r#"cp shot.png "$2""#);
    project
        .write("reftests/a.html", scene("", 0))
        .write("reftests/b.html", scene("", 1));
    Run::of(
        project
            .command("--reference-renderer")
            .arg("sh render.sh {scene} {output}"),
    )
    .ends(1)
    .says("FAIL reftests/b.html")
    .says("1 passed");
}
