use crate::{Folder, GREEN, SQUARE, WHITE, decode, page, size};

fn square() -> Folder {
    Folder::with(&[("a.html", SQUARE)])
}

#[test]
fn the_command_and_the_library_draw_the_same_picture() {
    let folder = square();
    folder.run("render a.html -o a.png").ends(0);

    let file = folder.read("a.png");
    assert!(file.windows(4).any(|chunk| chunk == b"sRGB"));

    let picture = decode(&file);
    assert_eq!(size(&picture), (800, 600));
    assert_eq!(picture.pixel(20, 20), Some(GREEN));
    assert_eq!(picture.pixel(19, 20), Some(WHITE));

    let from_library = multiplane::render(folder.path("a.html"), &Default::default());
    assert_eq!(picture, from_library.unwrap());
}

#[test]
fn one_thread_and_five_write_the_same_bytes() {
    for name in ["carousel", "glass-panel", "crawl"] {
        let scene = page(name);
        let file = |threads| {
            let call = format!("render {scene} -o - --time 0.4 --threads {threads}");
            square().run(&call).ends(0).bytes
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
        let picture = folder.render(&format!("a.html {options}"));
        assert_eq!(size(&picture), expected, "{options}");
    }
}

#[test]
fn edges_on_a_transparent_background_keep_their_colour() {
    let folder = Folder::with(&[("a.html", &SQUARE.replace("top:", "rotate: 20deg; top:"))]);
    let picture = folder.render("a.html --background transparent --size 80x80");
    assert_eq!(picture.pixel(0, 0), Some([0; 4]));

    let mut edge_pixels = 0;
    for &[red, green, blue, alpha] in picture.rgba().as_chunks().0 {
        if (64..255).contains(&alpha) {
            assert_eq!([red, blue], [0, 0]);
            assert!(green.abs_diff(128) <= 4);
            edge_pixels += 1;
        }
    }
    assert!(edge_pixels > 50);
}

#[test]
fn several_scenes_go_into_a_folder() {
    let folder = Folder::with(&[("a.html", SQUARE), ("b.html", ""), ("c/a.html", "")]);
    folder.run("render a.html b.html -o out").ends(0);
    assert_eq!(decode(&folder.read("out/a.png")).pixel(30, 30), Some(GREEN));
    assert_eq!(decode(&folder.read("out/b.png")).pixel(30, 30), Some(WHITE));

    folder
        .run("render a.html c/a.html -o out")
        .refuses("both be written");
}

#[test]
fn an_unusable_call_gets_one_line_and_status_2() {
    let folder = square();
    for (arguments, message) in [
        ("absent.html -o a.png", "cannot read absent.html"),
        ("a.html -o absent/a.png", "cannot write absent/a.png"),
        ("a.html -o a.html", "is the scene itself"),
        ("a.html -o a.png --size 90000x90000", "16384"),
        ("a.html -o a.png --size 90000x90000", "--size"),
        (
            "a.html -o a.png --hover #absent",
            "no element matches `#absent`",
        ),
        ("a.html -o a.png --focus ]", "not a valid selector"),
    ] {
        folder.run(&format!("render {arguments}")).refuses(message);
    }

    assert!(!folder.path("a.png").exists());
    assert_eq!(folder.read("a.html"), SQUARE.as_bytes());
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
        ("<p style='margin: 99px'>漢漢", "--font-dir"),
    ] {
        let folder = Folder::with(&[("a.html", &format!("{SQUARE}\n{extra}"))]);
        let run = folder.run("render a.html -o -").ends(0).says(warning);
        assert_eq!(run.err.lines().count(), 1, "{}", run.err);
        assert_eq!(decode(&run.bytes).pixel(50, 50), Some(GREEN));

        folder.run("render a.html -o a.png --strict").ends(1);
        assert!(!folder.path("a.png").exists());
    }
}

#[test]
fn help_has_examples_and_there_are_completions() {
    square().run("--help").ends(0).says("Examples:");
    square().run("completions bash").ends(0).says("--out-dir");
}

/// The mean ink of `content`, when it is halved in size so many times.
fn tone(content: &str, halvings: u32) -> f64 {
    let scale = 1.0 / f64::from(1 << halvings);
    let side = 1024 >> halvings;
    let markup = format!(
        "<body style='margin: 0; width: 1300px; font: 28px/32px Arial; transform-origin: 0 0; \
         scale: {scale}'>{content}"
    );
    let folder = Folder::with(&[("a.html", &markup)]);
    let picture = folder.render(&format!("a.html --size {side}x{side}"));

    let mut ink = 0.0;
    for &[red, _, _, _] in picture.rgba().as_chunks().0 {
        ink += f64::from(255 - red);
    }
    ink / f64::from(side * side)
}

/// Checks that `content` is as dark, on the whole, at each scale down to `halvings` halvings.
fn keeps_its_tone(content: &str, halvings: u32) {
    let near = tone(content, 0);
    for halvings in 1..=halvings {
        let share = tone(content, halvings) / near;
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
