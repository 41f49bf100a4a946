use crate::{Folder, GREEN, SQUARE, WHITE, decode, page, size};

fn square() -> Folder {
    Folder::with(&[("a.html", SQUARE)])
}

#[test]
fn the_command_and_the_library_draw_the_same_picture() {
    let folder = square();
    folder.run("render a.html -o a.png").ends(0);
    let picture = decode(&folder.read("a.png"));
    assert_eq!(
        (size(&picture), picture.pixel(20, 20), picture.pixel(19, 20)),
        ((800, 600), Some(GREEN), Some(WHITE))
    );
    assert!(picture == multiplane::render(folder.path("a.html"), &Default::default()).unwrap());
    assert!(
        folder
            .read("a.png")
            .windows(4)
            .any(|chunk| chunk == b"sRGB")
    );
}

#[test]
fn one_thread_and_five_write_the_same_bytes() {
    for name in ["carousel", "glass-panel", "crawl"] {
        let file = |threads| {
            square()
                .run(&format!(
                    "render {} -o - --time 0.4 --threads {threads}",
                    page(name)
                ))
                .ends(0)
                .bytes
        };
        assert!(file(1) == file(5), "{name}");
    }
}

#[test]
fn pictures_are_scaled_cut_and_set_side_by_side() {
    let folder = square();
    for (options, expected) in [
        ("--size 100x70 --scale 2", (200, 140)),
        ("--crop", (56, 56)),
        ("--crop=0 --scale 2", (80, 80)),
        ("--element #square", (40, 40)),
        ("--crop=0 --time 0,1,2", (152, 40)),
    ] {
        assert_eq!(
            size(&folder.render(&format!("a.html {options}"))),
            expected,
            "{options}"
        );
    }
}

#[test]
fn edges_on_a_transparent_background_keep_their_colour() {
    let folder = Folder::with(&[("a.html", &SQUARE.replace("top:", "rotate: 20deg; top:"))]);
    let picture = folder.render("a.html --background transparent --size 80x80");
    let edges: Vec<_> = picture
        .rgba()
        .chunks(4)
        .filter(|pixel| (64..255).contains(&pixel[3]))
        .collect();
    assert!(edges.len() > 50 && picture.pixel(0, 0) == Some([0; 4]));
    assert!(
        edges
            .iter()
            .all(|pixel| pixel[0] == 0 && pixel[1].abs_diff(128) <= 4 && pixel[2] == 0)
    );
}

#[test]
fn several_scenes_go_into_a_folder() {
    let folder = Folder::with(&[("a.html", SQUARE), ("b.html", ""), ("c/a.html", "")]);
    folder.run("render a.html b.html -o out").ends(0);
    assert_eq!(
        ["out/a.png", "out/b.png"].map(|name| decode(&folder.read(name)).pixel(30, 30).unwrap()),
        [GREEN, WHITE]
    );
    folder
        .run("render a.html c/a.html -o out")
        .refuses("both be written");
}

#[test]
fn an_unusable_call_gets_one_line_and_status_2() {
    let folder = square();
    folder
        .run("render absent.html -o a.png")
        .refuses("cannot read absent.html");
    folder
        .run("render a.html -o absent/a.png")
        .refuses("cannot write absent/a.png");
    folder
        .run("render a.html -o a.html")
        .refuses("is the scene itself");
    folder
        .run("render a.html -o a.png --size 90000x90000")
        .refuses("16384");
    folder
        .run("render a.html -o a.png --hover #absent")
        .refuses("no element matches `#absent`");
    folder
        .run("render a.html -o a.png --focus ]")
        .refuses("not a valid selector");
    assert!(!folder.path("a.png").exists() && folder.read("a.html") == SQUARE.as_bytes());
}

#[test]
fn what_is_ignored_gets_one_warning_with_its_place_and_the_rest_is_drawn() {
    for (extra, warning) in [
        (
            "<style>\n  div { columns: 2 } p { columns: 3 }</style>",
            "a.html:3:9: warning: `columns` is not supported",
        ),
        (
            "<style>\n  div { rotate: 5px }</style>",
            "a.html:3:9: warning: ",
        ),
        ("<img src=absent.png><img src=absent.png>", "absent.png"),
        (
            "<link rel=stylesheet href=https://example.invalid/a.css>",
            "example.invalid",
        ),
        (
            "<style>@font-face { font-family: f; src: url(absent.woff) }</style><p style='font-family: f'>.",
            "absent.woff",
        ),
        ("<p style='margin: 99px'>漢漢", "U+6F22"),
    ] {
        let folder = Folder::with(&[("a.html", &format!("{SQUARE}\n{extra}"))]);
        let run = folder.run("render a.html -o -").ends(0).says(warning);
        assert_eq!(
            (run.err.lines().count(), decode(&run.bytes).pixel(50, 50)),
            (1, Some(GREEN)),
            "{}",
            run.err
        );
        folder.run("render a.html -o a.png --strict").ends(1);
        assert!(!folder.path("a.png").exists());
    }
}

#[test]
fn help_has_examples_and_there_are_completions() {
    square().run("--help").ends(0).says("Examples:");
    square().run("completions bash").ends(0).says("--out-dir");
}

/// Checks that `content` is as dark, on the whole, at each scale down to `halvings` halvings.
fn keeps_its_tone(content: &str, halvings: u32) {
    let tone = |halvings: u32| {
        let (scale, side) = (1.0 / f64::from(1 << halvings), 1024 >> halvings);
        let markup = format!(
            "<body style='margin: 0; width: 1300px; font: 28px/32px Arial; transform-origin: 0 0; \
             scale: {scale}'>{content}"
        );
        let picture =
            Folder::with(&[("a.html", &markup)]).render(&format!("a.html --size {side}x{side}"));
        let ink: f64 = picture
            .rgba()
            .iter()
            .step_by(4)
            .map(|&red| f64::from(255 - red))
            .sum();
        ink / f64::from(side * side)
    };
    let near = tone(0);
    for halvings in 1..=halvings {
        let share = tone(halvings) / near;
        assert!(
            (0.85..1.15).contains(&share),
            "{share} of its tone after {halvings} halvings"
        );
    }
}

#[test]
fn text_keeps_its_tone_however_far_away_it_is() {
    keeps_its_tone(&"The five boxing wizards jump quickly. ".repeat(150), 8);
}

#[test]
fn resampled_shapes_keep_their_tone_when_each_is_as_small_as_a_pixel() {
    let style = "<style>body { animation: turn 9s } @keyframes turn { to { rotate: 9deg } } \
                 i { float: left; margin: 3px; padding: 12px; \
                 background: radial-gradient(#000 50%, #0000 50%) }</style>";
    keeps_its_tone(&format!("{style}{}", "<i></i>".repeat(1600)), 5);
}
