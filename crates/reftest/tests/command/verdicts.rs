//! What passes and what fails, among scenes that name their own references.

use png::{BitDepth, ColorType};

use crate::{Project, expected_png, matching, png, scene};

#[test]
fn one_wrong_level_in_one_pixel_fails_and_leaves_its_pictures() {
    let project = Project::new();
    project
        .write("reftests/a.html", scene("", 0))
        .write("reftests/a.png", expected_png(|_| {}));
    project.run("").ends(0).says("1 passed, 0 failed");
    project.write("reftests/a.png", expected_png(|pixels| pixels[77][1] = 254));
    project
        .run("")
        .ends(1)
        .says("FAIL reftests/a.html: 1 pixel differs from reftests/a.png, by up to 1");
    assert!(["actual", "expected", "difference"].iter().all(|kind| {
        project
            .path(&format!("target/reftest/reftests/a.html.{kind}.png"))
            .exists()
    }));
}

#[test]
fn one_match_must_match_and_every_mismatch_must_differ() {
    let project = Project::new();
    project
        .write("reftests/support/0.html", scene("", 0))
        .write("reftests/support/1.html", scene("", 1));
    project.write("reftests/support/chain.html", matching("1.html", 0));
    for (links, code) in [
        (&[("match", "1"), ("match", "0")][..], 0),
        (&[("match", "1")], 1),
        (&[("mismatch", "1")], 0),
        (&[("mismatch", "1"), ("mismatch", "0")], 1),
        (&[("match", "0"), ("mismatch", "0")], 1),
        (&[("match", "chain")], 0),
        (&[("match", "absent")], 1),
        (&[("mismatch", "absent")], 1),
    ] {
        let head: String = links
            .iter()
            .map(|(kind, name)| format!("<link rel={kind} href=support/{name}.html>"))
            .collect();
        project
            .write("reftests/a.html", scene(&head, 0))
            .run("")
            .ends(code);
    }
}

#[test]
fn fuzzy_ranges_are_those_of_web_platform_tests() {
    let project = Project::new();
    project.write("reftests/ref.html", scene("", 0));
    for (fuzzy, grey, code) in [
        ("maxDifference=2-5;totalPixels=10-20", 5, 0),
        ("totalPixels=10;maxDifference=5", 5, 0),
        ("0-5;0-10", 5, 0),
        ("0-4;0-10", 5, 1),
        ("0-5;0-9", 5, 1),
        ("6;10", 5, 1),
        ("1-5;1-10", 0, 1),
        ("0-5;1-10", 0, 0),
        ("1-5;0-10", 0, 0),
        ("ref.html:5;10", 5, 0),
        ("other.html:5;10", 5, 1),
    ] {
        let head = format!("<link rel=match href=ref.html><meta name=fuzzy content='{fuzzy}'>");
        let run = project.write("reftests/a.html", scene(&head, grey)).run("");
        assert_eq!(run.code, Some(code), "{fuzzy}: {}", run.text);
    }
    project.write(
        "reftests/a.html",
        scene(
            "<link rel=match href=ref.html>\n<meta name=fuzzy content=5>",
            0,
        ),
    );
    project
        .run("")
        .ends(1)
        .says("reftests/a.html:3: `5` is not a fuzzy value");
}

#[test]
fn what_needs_script_a_printer_or_a_person_is_skipped() {
    let project = Project::with_one_failure();
    project
        .write(
            "reftests/bad.html",
            matching("ref.html", 0) + "<script>0</script>",
        )
        .write("reftests/unlinked.html", "");
    project
        .write("reftests/a-print.html", matching("ref.html", 0))
        .write("reftests/a-manual.html", matching("ref.html", 0));
    project
        .run("--wpt")
        .ends(0)
        .says("it needs script")
        .says("it is a print test")
        .says("it is a manual test")
        .says("1 passed, 0 failed, 3 skipped");
}

#[test]
fn nothing_is_falsely_green() {
    let project = Project::new();
    project.run("").ends(2).says("reftests");
    project
        .write("reftests/notes.txt", "")
        .run("")
        .ends(1)
        .says("no tests were found");
    project
        .write("reftests/a.html", scene("", 0))
        .run("")
        .ends(1)
        .says("reftests/a.png is missing");
    project
        .write("reftests/a.html", "<link rel=match href='data:text/html,'>")
        .run("")
        .ends(0)
        .says("only a blank picture");
    assert!(
        !project
            .write("reftests/a.html", "<link rel=match href=about:blank>")
            .run("")
            .ends(0)
            .text
            .contains("blank")
    );
}

#[test]
fn a_resource_that_is_missing_fails_unless_it_is_allowed() {
    let project = Project::with_one_failure();
    let link = "<link rel=stylesheet href=absent.css>";
    project
        .write("reftests/bad.html", matching("ref.html", 0) + link)
        .run("")
        .ends(1)
        .says("absent.css");
    project.run("--wpt").ends(0);
    project
        .write(
            "reftests/bad.html",
            matching("ref.html", 0) + link + "<meta name=reftest content=allow-missing>",
        )
        .run("")
        .ends(0);
}

#[test]
fn expected_pngs_load_in_every_colour_type_and_depth() {
    let project = Project::new();
    project.write("reftests/a.html", scene("", 0));
    let forms = [
        (ColorType::Grayscale, &[1, 2, 4, 8, 16][..]),
        (ColorType::Indexed, &[1, 2, 4, 8]),
        (ColorType::GrayscaleAlpha, &[8, 16]),
        (ColorType::Rgb, &[8, 16]),
        (ColorType::Rgba, &[8, 16]),
    ];
    for (color, depth) in forms
        .iter()
        .flat_map(|(color, depths)| depths.iter().map(|depth| (*color, *depth)))
    {
        let bit = |index: usize| {
            let sample = index / depth;
            let place = index % depth;
            let is_white = sample / color.samples() >= 10;
            let channel = sample % color.samples();
            let is_alpha = color.samples() % 2 == 0 && channel == color.samples() - 1;
            u8::from(is_alpha || (is_white && (color != ColorType::Indexed || place == depth - 1)))
        };
        let byte =
            |index: usize| (0..8).fold(0, |byte, offset| byte << 1 | bit(index * 8 + offset));
        let samples: Vec<_> = (0..16 * color.samples() * depth).map(byte).collect();
        project
            .write(
                "reftests/a.png",
                png(color, BitDepth::from_u8(depth as u8).unwrap(), &samples),
            )
            .run("")
            .ends(0);
    }
}

#[test]
fn an_expected_png_may_be_interlaced() {
    // The first column, first row and steps of each pass of Adam7.
    let passes = [
        (0, 0, 8, 8),
        (4, 0, 8, 8),
        (0, 4, 4, 8),
        (2, 0, 4, 4),
        (0, 2, 2, 4),
        (1, 0, 2, 2),
        (0, 1, 1, 2),
    ];
    let mut rows = Vec::new();
    for (left, top, across, down) in passes {
        for y in (top..8).step_by(down) {
            rows.push(0);
            rows.extend(
                (left..16)
                    .step_by(across)
                    .map(|x| if y == 0 && x < 10 { 0 } else { 255 }),
            );
        }
    }
    // The png crate does not interlace, so this is zlib's stored block and checksum.
    let (low, high) = rows.iter().fold((1, 0), |(low, high), &byte: &u8| {
        (low + u32::from(byte), high + low + u32::from(byte))
    });
    let length = rows.len() as u8;
    let sum = ((high % 65521) << 16) | (low % 65521);
    let data = [
        &[0x78, 1, 1, length, 0, !length, 255],
        &rows[..],
        &sum.to_be_bytes(),
    ]
    .concat();

    let mut bytes = Vec::new();
    let mut info = png::Info::with_size(16, 8);
    info.interlaced = true;
    let encoder = png::Encoder::with_info(&mut bytes, info).unwrap();
    encoder
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &data)
        .unwrap();
    Project::new()
        .write("reftests/a.html", scene("", 0))
        .write("reftests/a.png", bytes)
        .run("")
        .ends(0);
}

#[test]
fn a_reference_that_is_no_picture_of_this_size_is_named_as_such() {
    let project = Project::new();
    project.write("reftests/a.html", scene("", 0));
    project
        .write(
            "reftests/a.png",
            "version https://git-lfs.github.com/spec/v1\n",
        )
        .run("")
        .ends(1)
        .says("Git LFS pointer");
    project
        .write("reftests/a.png", &expected_png(|_| {})[..60])
        .run("")
        .ends(1)
        .says("cannot read reftests/a.png");
    project
        .write("reftests/a.png", expected_png(|_| {}))
        .write("reftests/a.html", "a")
        .run("")
        .ends(1)
        .says("it is 800x600, and reftests/a.png is 16x8");
}

#[test]
fn wildcards_and_a_perceptual_threshold_are_opt_in() {
    let project = Project::new();
    for (setting, pixel, code) in [
        ("", [0; 4], 1),
        ("wildcards", [0; 4], 0),
        ("similarity=0.9", [1, 1, 1, 255], 0),
        ("similarity=1", [200, 0, 0, 255], 1),
    ] {
        project.write("reftests/a.png", expected_png(|pixels| pixels[3] = pixel));
        project
            .write(
                "reftests/a.html",
                scene(&format!("<meta name=reftest content='{setting}'>"), 0),
            )
            .run("")
            .ends(code);
    }
}

#[test]
fn a_scene_sets_its_scale_states_and_instants() {
    let project = Project::new();
    let head = "<meta name=reftest content='time=0,1; hover=div'>\
                <style>div { transition: 1s steps(1) } div:hover { translate: 3px }</style>";
    project
        .write("reftests/a.html", scene(head, 0))
        .write("reftests/a@0.png", expected_png(|_| {}));
    project
        .write(
            "reftests/a@1.png",
            expected_png(|pixels| pixels.rotate_right(3)),
        )
        .run("")
        .ends(0)
        .says("2 passed");
    project
        .write(
            "reftests/a.html",
            scene(&head.replace("time=", "scale=2; time="), 0),
        )
        .run("")
        .ends(1)
        .says("a.html@1: it is 32x16");
}

#[test]
fn a_mismatch_with_a_picture_of_another_size_proves_nothing() {
    let project = Project::new();
    project.write("reftests/a.html", "<link rel=mismatch href=b.png>a");
    project
        .write("reftests/b.png", crate::expected_png(|_| {}))
        .run("")
        .ends(1)
        .says("16x8");
}

#[test]
fn a_switch_takes_no_value() {
    let markup = scene("<meta name=reftest content='allow-missing=false'>", 0);
    Project::new()
        .write("reftests/a.html", markup)
        .run("")
        .ends(1)
        .says("takes no value");
}

#[cfg(unix)]
#[test]
fn tests_in_a_linked_folder_are_run_once() {
    let project = Project::with_one_failure();
    project.write("suite/notes.txt", "");
    std::os::unix::fs::symlink("../reftests", project.path("suite/linked")).unwrap();
    std::os::unix::fs::symlink(".", project.path("suite/circle")).unwrap();
    project.run("suite").ends(1).says("1 passed, 1 failed");
}

#[test]
fn a_failure_in_a_manifest_is_not_said_to_be_expected() {
    let project = Project::with_one_failure();
    project.write("reftests/reftest.list", "== bad.html ref.html");
    project
        .run("--update-expectations")
        .ends(1)
        .says("is in a manifest");
}

#[test]
fn another_renderer_skips_what_needs_a_state() {
    let project = Project::with_one_failure();
    project.write(
        "reftests/bad.html",
        "<meta name=reftest content='hover=p'><p>a",
    );
    project.write("reftest.toml", "renderer = 'absent {scene} {output}'");
    project
        .run("-k bad --verbose")
        .says("cannot be given its states");
}
