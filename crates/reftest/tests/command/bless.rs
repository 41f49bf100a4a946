use crate::{Project, Run, expected_png, scene};

fn two_new_scenes() -> Project {
    let project = Project::new();
    project
        .write("reftests/a.html", scene("", 0))
        .write("reftests/b.html", scene("", 9));
    project
}

#[test]
fn only_missing_and_failing_pngs_are_written() {
    let project = two_new_scenes();
    project
        .write("reftests/a.png", expected_png(|_| {}))
        .run("")
        .ends(1)
        .says("bless:  cargo reftest --last-failed --bless");
    project.run("--bless").ends(0).says("(1 blessed)");
    project
        .write("reftests/b.html", scene("", 8))
        .run("--bless")
        .ends(0)
        .says("blessed reftests/b.html");
    project.run("").ends(0);
    assert_eq!(project.read("reftests/a.png"), expected_png(|_| {}));
}

#[test]
fn a_scene_a_wpt_tree_and_an_incomplete_picture_are_never_blessed() {
    let project = Project::with_one_failure();
    project.run("--bless").ends(1);
    assert_eq!(project.text("reftests/ref.html"), scene("", 0));
    project.run("--bless --wpt").ends(2).says("never blessed");
    project
        .write(
            "reftests/bad.html",
            scene("<link rel=stylesheet href=absent.css>", 0),
        )
        .run("--bless")
        .ends(1);
    project.run("--bless --from target/reftest").ends(2);
    assert!(!project.path("reftests/bad.png").exists());
}

#[test]
fn it_is_refused_in_ci_unless_forced() {
    let project = two_new_scenes();
    Run::of(project.command("--bless").env("CI", "true"))
        .ends(2)
        .says("--force");
    assert!(!project.path("reftests/a.png").exists());
    Run::of(project.command("--bless --force").env("CI", "true")).ends(0);
}

#[test]
fn the_pictures_of_another_run_can_be_accepted_by_name() {
    let project = two_new_scenes();
    project.run("--out-dir from-ci").ends(1);
    project
        .run("--bless --from from-ci reftests/c.html")
        .ends(2)
        .says("no test called");
    project
        .run("--bless --from from-ci reftests/b.html")
        .ends(0);
    project
        .run("")
        .ends(1)
        .says("FAIL reftests/a.html")
        .says("1 passed");
}

#[test]
fn a_failure_mentions_the_version_that_made_its_png() {
    let project = two_new_scenes();
    let mut bytes = Vec::new();
    project.run("--bless").ends(0);
    assert!(
        String::from_utf8_lossy(&project.read("reftests/a.png")).contains(multiplane::SOFTWARE)
    );
    let mut encoder = png::Encoder::new(&mut bytes, 16, 8);
    encoder
        .add_text_chunk("Software".into(), "multiplane 0.0.1".into())
        .unwrap();
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&[0; 16 * 8])
        .unwrap();
    project
        .write("reftests/a.png", bytes)
        .run("")
        .ends(1)
        .says("it was made by multiplane 0.0.1");
}

#[test]
fn pngs_that_no_test_uses_are_listed() {
    let project = two_new_scenes();
    let run = project
        .write("reftests/old.png", "")
        .run("--bless")
        .ends(0)
        .says("no test uses reftests/old.png");
    assert_eq!(run.text.matches("no test uses").count(), 1);
}

#[test]
fn a_scene_s_own_image_is_never_blessed_over() {
    let project = Project::new();
    let image = crate::expected_png(|_| {});
    project
        .write("reftests/logo.html", "<img src=logo.png>")
        .write("reftests/logo.png", &image);
    project.run("--bless").ends(1).says("is its own image");
    assert_eq!(project.read("reftests/logo.png"), image);
}

#[test]
fn a_manifest_cannot_bless_outside_the_root() {
    let project = Project::new();
    project
        .write("inner/reftest.list", "== a.html ../kept.png")
        .write("inner/a.html", "a");
    project
        .write("kept.png", "kept")
        .run("--bless --root inner inner")
        .ends(1);
    assert_eq!(project.text("kept.png"), "kept");
}

#[test]
fn two_scenes_cannot_share_a_png_by_default() {
    let project = Project::new();
    project
        .write("reftests/a.html", "a")
        .write("reftests/a.xhtml", "<a/>");
    project
        .run("--bless")
        .ends(1)
        .says("belongs to reftests/a.html");
}

#[test]
fn blessing_from_a_folder_refuses_filters_that_it_would_not_apply() {
    Project::with_one_failure()
        .run("--bless --from target/reftest -k good")
        .ends(2);
}
