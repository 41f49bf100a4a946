//! Blessing destroys no file that is more than one test's last picture.

use crate::{Project, expected_png, matching, scene};

/// Blesses in each way that there is, and checks that the file is as it was.
#[track_caller]
fn survives(project: &Project, paths: &str, file: &str, reason: &str) {
    let before = project.read(file);

    project
        .run(&format!("{paths} --bless"))
        .ends(1)
        .says(reason);
    project.run(paths).ends(1);
    project
        .run("--bless --from target/reftest")
        .ends(2)
        .says(reason);

    assert!(project.read(file) == before, "{file} was overwritten");
}

fn pixels_of(project: &Project, file: &str) -> multiplane::Picture {
    multiplane::Png::open(project.path(file)).unwrap().picture
}

#[test]
fn a_png_that_two_scenes_share() {
    let project = Project::new();
    project.write("reftests/one/a.html", matching("../both.png", 0));
    project.write("reftests/two/b.html", matching("/reftests/both.png", 0));
    project
        .run("--bless")
        .ends(0)
        .says("2 passed")
        .says("1 blessed");

    project.write("reftests/one/a.html", matching("../both.png", 9));
    for paths in ["", "-k a.html", "reftests/one", "reftests/one/a.html"] {
        let reason = "is also the reference of reftests/two/b.html";
        survives(&project, paths, "reftests/both.png", reason);
    }

    std::fs::remove_file(project.path("reftests/two/b.html")).unwrap();
    project.run("--bless").ends(0).says("1 blessed");
}

#[test]
fn a_png_that_a_manifest_a_mismatch_or_a_twin_shares() {
    for (file, text) in [
        (
            "other/reftest.list",
            "== data:text/html,a ../reftests/a.png",
        ),
        ("reftests/b.html", "<link rel=mismatch href=a.png>"),
        (
            "reftests/a.svg",
            "<svg xmlns='http://www.w3.org/2000/svg'/>",
        ),
    ] {
        let project = Project::new();
        project.write("reftests/a.html", scene("", 9));
        project.write("reftests/a.png", expected_png(|_| {}));
        project.write(file, text);
        survives(
            &project,
            "reftests/a.html",
            "reftests/a.png",
            "is also the reference",
        );
    }
}

#[test]
fn a_png_that_a_scene_shows() {
    for markup in [
        "<img src=art/a%20b.png>",
        "<img srcset='art/other.png 2x, /reftests/art/a%20b.png 1x'>",
        "<p style='background: url(&quot;art/a b.png&quot;)'>",
        "<link rel=stylesheet href=support/outer.css>",
        "<iframe src=support/frame.html></iframe>",
    ] {
        let project = Project::new();
        project.write("reftests/art/a b.png", expected_png(|_| {}));
        project.write("reftests/art/other.png", expected_png(|_| {}));
        project.write("reftests/support/outer.css", "@import 'inner.css';");
        project.write(
            "reftests/support/inner.css",
            "p { background: url(../art/a%20b.png) }",
        );
        project.write("reftests/support/frame.html", "<img src='../art/a b.png'>");
        project.write("reftests/a.html", matching("art/a b.png", 9) + markup);
        survives(&project, "", "reftests/art/a b.png", "is an image that");
    }
}

#[test]
fn a_png_that_another_scene_shows_but_not_one_that_a_gallery_does() {
    let project = Project::new();
    project.write("reftests/logo.html", scene("", 9));
    project.write("reftests/logo.png", expected_png(|_| {}));
    project.write(
        "reftests/b.html",
        "<link rel=mismatch href=about:blank><img src=logo.png>",
    );
    survives(
        &project,
        "reftests/logo.html",
        "reftests/logo.png",
        "reftests/b.html shows",
    );

    project.write(
        "reftests/b.html",
        "<link rel=mismatch href=about:blank><a href=logo.png>a</a>",
    );
    project.write("docs/gallery.html", "<img src=../reftests/logo.png>");
    project.run("--bless").ends(0).says("1 blessed");
}

#[cfg(unix)]
#[test]
fn a_png_that_script_or_another_kind_of_scene_shows() {
    for (scene, text) in [
        ("a.json", r#"{ "texture": "./a.png" }"#),
        ("a.html", "<script>image.src = 'a.png'</script>"),
    ] {
        let project = Project::new();
        let config = "extensions = ['json', 'html']\nrenderer-runs-script = true\n\
                      renderer = 'sh render.sh {scene} {output}'";
        project.write("reftest.toml", config);
        project.write("render.sh", r#"cp shot.png "$2""#);
        project.write("shot.png", expected_png(|pixels| pixels[0][0] = 9));
        project.write("reftests/a.png", expected_png(|_| {}));
        project.write(&format!("reftests/{scene}"), text);

        project.run("--bless").ends(1).says("is its own image");
        assert_eq!(project.read("reftests/a.png"), expected_png(|_| {}));
    }
}

#[test]
fn a_small_image_that_a_manifest_or_a_link_names() {
    let project = Project::new();
    project.write("reftests/green.png", expected_png(|_| {}));
    project.write("reftests/a.html", "<link rel=match href=green.png>a");
    survives(&project, "", "reftests/green.png", "seems to be an image");

    project.write("reftests/reftest.list", "== a.html green.png");
    survives(&project, "", "reftests/green.png", "seems to be an image");

    project.write("reftests/reftest.list", "== a.html a.png");
    project.run("--bless").ends(0);
    project
        .write("reftests/a.html", "b")
        .run("--bless")
        .ends(0)
        .says("1 blessed");
}

#[test]
fn the_transparent_areas_of_wildcards() {
    let project = Project::new();
    let head = "<meta name=reftest content=wildcards>";
    project.write("reftests/a.png", expected_png(|pixels| pixels[3] = [0; 4]));

    for (grey, arguments) in [(9, "--bless"), (20, "--bless --from target/reftest")] {
        project
            .write("reftests/a.html", scene(head, grey))
            .run("")
            .ends(1);
        project.run(arguments).ends(0);

        let picture = pixels_of(&project, "reftests/a.png");
        assert_eq!(picture.pixel(2, 0), Some([grey, grey, grey, 255]));
        assert_eq!(picture.pixel(3, 0), Some([0; 4]));
    }

    project.write("reftests/a.html", format!("{head}larger"));
    survives(&project, "", "reftests/a.png", "transparent areas");
}

#[test]
fn a_png_that_git_lfs_has_not_fetched() {
    let project = Project::new();
    project.write("reftests/a.html", scene("", 0));
    project.write(
        "reftests/a.png",
        "version https://git-lfs.github.com/spec/v1\n",
    );
    survives(&project, "", "reftests/a.png", "has not been fetched");

    project
        .write("reftests/a.png", "damaged")
        .run("--bless")
        .ends(0);
}

#[test]
fn the_common_png_when_a_platform_is_named() {
    for from in ["", "--from target/reftest"] {
        let project = Project::new();
        project.write("reftests/a.html", scene("", 9));
        project.write("reftests/a.png", expected_png(|_| {}));
        project.run("--platform plan9").ends(1);
        project
            .run(&format!("--platform plan9 --bless {from}"))
            .ends(0);

        assert_eq!(project.read("reftests/a.png"), expected_png(|_| {}));
        project.run("--platform plan9").ends(0);
        project.run("").ends(1);
    }
}

#[test]
fn a_platform_with_a_slash_is_refused() {
    let project = Project::new();
    project.write("reftests/a.html", scene("", 9));
    project
        .run("--platform linux/arm64 --bless")
        .ends(2)
        .says("without a slash");

    project.write("reftest.toml", "platform = 'linux/arm64'");
    project.run("").ends(2).says("without a slash");
}

/// `a.html` and `b.html` were blessed, have changed, and have left their pictures.
fn with_two_failures() -> Project {
    let project = Project::new();
    project.write("style/site.css", "");
    for name in ["a", "b"] {
        let head = "<link rel=stylesheet href=/style/site.css>";
        project.write(&format!("reftests/{name}.html"), scene(head, 9));
        project.write(&format!("reftests/{name}.png"), expected_png(|_| {}));
    }
    project.run("").ends(1);
    project
}

#[test]
fn a_reference_whose_picture_in_the_output_is_stale() {
    for (file, text) in [
        ("reftests/a.html", scene("", 0).into_bytes()),
        ("style/site.css", "div { opacity: 0.5 }".into()),
        ("reftest.toml", "scale = 2".into()),
        ("reftests/a.png", expected_png(|pixels| pixels[0][0] = 1)),
    ] {
        let project = with_two_failures();
        project.write(file, text);
        let before = project.read("reftests/a.png");

        let named = project.run("--bless --from target/reftest reftests/a.html");
        named.ends(2).says("stale");
        let all = project.run("--bless --from target/reftest").says("stale");
        assert_ne!(all.code, Some(0));
        assert_eq!(project.read("reftests/a.png"), before);
    }
}

#[test]
fn a_picture_of_an_earlier_run_is_taken_only_by_name() {
    let project = with_two_failures();
    project.run("-k b.html").ends(1);

    project
        .run("--bless --from target/reftest")
        .ends(0)
        .says("from an earlier run");
    assert_eq!(project.read("reftests/a.png"), expected_png(|_| {}));

    project
        .run("--bless --from target/reftest --test reftests/a.html")
        .ends(0);
    project.run("").ends(0);
}

#[test]
fn a_picture_that_was_accepted_already_is_not_stale() {
    let project = with_two_failures();
    project
        .run("--bless --from target/reftest --test reftests/a.html")
        .ends(0);
    project.run("--bless --from target/reftest").ends(0);
    project.run("").ends(0);
}

#[test]
fn pictures_from_another_checkout_are_not_stale() {
    let there = with_two_failures();
    let here = with_two_failures();
    let markup = here.text("reftests/a.html").replace('\n', "\r\n");
    here.write("reftests/a.html", markup);

    let mut command = here.command("--bless --from");
    crate::Run::of(command.arg(there.path("target/reftest"))).ends(0);
    here.run("").ends(0);
}

#[test]
fn a_folder_that_holds_only_pictures_is_blessed_from() {
    let project = Project::new();
    project.write("suite/a.html", scene("", 0));
    project.write("old/suite/a.html.actual.png", expected_png(|_| {}));
    project.run("suite --bless --from old").ends(0);
    project.run("suite").ends(0);
}

#[test]
fn the_failures_that_a_partial_run_leaves_out() {
    let project = with_two_failures();
    project.write("reftests/c.html", matching("c.png", 0));
    project.write("reftests/c.png", expected_png(|_| {}));
    let report = || project.text("target/reftest/report.html");

    for arguments in ["-k c.html", "reftests/c.html"] {
        project.run(arguments).ends(0).says("1 passed, 0 failed");
        assert!(report().contains("reftests/a.html") && report().contains("reftests/b.html"));
    }

    std::fs::remove_file(project.path("reftests/b.html")).unwrap();
    project.run("-k c.html").ends(0);
    assert!(report().contains("reftests/a.html") && !report().contains("reftests/b.html"));
    assert!(
        !project
            .path("target/reftest/reftests/b.html.actual.png")
            .exists()
    );
}
