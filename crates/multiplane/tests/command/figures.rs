use crate::{Folder, GREEN, SQUARE, decode, page, size};

const SOURCE: &str = "
Boxes {#boxes}
==============

<div class=example>
  <pre>&lt;div style='width: 40px; height: 40px; <b>rotate: 10deg</b>'>&lt;/div></pre>
  <figure><img src=examples/turned.png width=100 height=80></figure>
</div>
<div class=example id=wider><xmp><style>div { scale: 2 1 }</style></xmp></div>
<div class=example id=stray><pre>span { color: red }</pre></div>
<div class=example id=empty><xmp><span></span></xmp></div>
";

const FIGURES: &str = "figures a.bs --out-dir out --style a.css";

fn document() -> Folder {
    Folder::with(&[
        ("a.bs", SOURCE),
        ("a.css", "div { background: green; width: 1px }"),
    ])
}

#[test]
fn each_example_is_drawn_or_skipped_with_a_reason() {
    let folder = document();
    folder
        .run(&format!("{FIGURES} --list"))
        .ends(0)
        .says("`span` matches nothing")
        .says("empty.png is skipped: it is blank");
    assert!(!folder.path("out").exists());

    folder
        .run(FIGURES)
        .ends(0)
        .says("a.bs:11: warning: this example shows nothing");
    let turned = decode(&folder.read("out/examples/turned.png"));
    assert_eq!(size(&turned), (100, 80));
    assert_eq!(turned.pixel(40, 30), Some(GREEN));

    let wider = decode(&folder.read("out/wider.png"));
    assert_eq!(wider.pixel(60, 34), Some(GREEN));

    assert!(!folder.path("out/stray.png").exists());
    assert!(!folder.path("out/empty.png").exists());
}

#[test]
fn check_names_what_is_missing_or_stale_and_writes_nothing() {
    let folder = document();
    let check = format!("{FIGURES} --check");
    folder.run(&check).ends(1).says("missing out/wider.png");
    folder.run(FIGURES).ends(0);
    folder.run(&check).ends(0);

    let before = folder.read("out/examples/turned.png");
    folder.write("a.bs", SOURCE.replace("10deg", "11deg"));
    folder
        .run(&check)
        .ends(1)
        .says("stale out/examples/turned.png");
    assert!(folder.read("out/examples/turned.png") == before);
}

#[test]
fn a_file_that_something_else_wrote_is_replaced_only_by_force() {
    let folder = document();
    folder.write("out/wider.png", "a drawing");
    folder.run(FIGURES).ends(2).says("--force");
    assert_eq!(folder.read("out/wider.png"), b"a drawing");
    folder
        .run(&format!("{FIGURES} --force"))
        .ends(0)
        .says("wrote out/wider.png");
}

#[test]
fn no_name_leads_outside_the_folder() {
    let folder = document();
    folder.write("a.bs", SOURCE.replace("examples/", "../"));
    folder
        .run(FIGURES)
        .refuses("a.bs:6: `../turned.png` leads outside");
}

#[test]
fn attributes_name_a_scene_and_set_options() {
    let source = "<!-- figure: scene=a.html name=cut crop=0 scale=2 -->\n\n```html figure: wrong=1\n<p>a</p>\n```\n";
    let folder = Folder::with(&[("a.md", source), ("a.html", SQUARE)]);
    folder
        .run("figures a.md --out-dir .")
        .refuses("a.md:3: unexpected attribute 'wrong'");
    folder.write("a.md", source.replace("wrong=1", "skip"));
    assert_eq!(
        folder.run("figures a.md --out-dir .").ends(0).out,
        "wrote ./cut.png\n"
    );
    assert_eq!(size(&decode(&folder.read("cut.png"))), (80, 80));
}

#[test]
fn a_diagram_can_be_made_of_any_scene_and_from_any_side() {
    let folder = Folder::with(&[("flat.html", SQUARE), ("empty.html", "")]);
    for scene in ["flat.html".into(), "empty.html".into(), page("die")] {
        let seen_from = |view| {
            let call = format!("diagram {scene} -o - --width 300 --view {view}");
            decode(&folder.run(&call).ends(0).bytes)
        };

        let front = seen_from("20,10");
        assert!(front.width() > 100, "{scene}");
        assert_ne!(front, seen_from("70,30"), "{scene}");
    }
}

#[test]
fn a_figure_whose_example_has_gone_blank_is_stale() {
    let source =
        "```html\n<p>one</p>\n```\n![](one.png)\n\n```html\n<p>two</p>\n```\n![](two.png)\n";
    let folder = Folder::with(&[("a.md", source)]);
    folder.run("figures a.md --out-dir .").ends(0);
    folder.write("a.md", source.replace("<p>two", "<p hidden>two"));
    assert_eq!(
        folder.run("figures a.md --out-dir . --check").ends(1).out,
        "stale ./two.png\n"
    );
}

#[test]
fn an_animation_has_the_format_of_the_picture_that_shows_it() {
    let block = "```html figure: duration=0.1\n<p>a</p>\n```\n";
    let skipped = "```html figure: skip\n<p>a</p>\n```\n![](../photo.png)\n";
    let source = format!("{block}![](a.gif)\n\n{block}![](b.apng)\n\n{skipped}");
    let folder = Folder::with(&[("a.md", &source)]);
    folder.run("figures a.md --out-dir .").ends(0);
    assert!(folder.read("a.gif").starts_with(b"GIF"));
    assert!(folder.read("b.apng").starts_with(b"\x89PNG"));
}

#[test]
fn an_attribute_that_cannot_be_used_is_named_with_its_line() {
    for (attributes, message) in [
        ("scale", "`scale` needs a value"),
        ("skip=yes", "`skip` takes no value"),
        (
            "size=big",
            "invalid value 'big' for `size`: expected a width",
        ),
        ("diagram width=5", "invalid value '5' for `width`"),
        (
            "diagram duration=1",
            "`diagram` cannot be used with `duration`",
        ),
        ("duration=1 time=0,1", "an animation starts at one `time`"),
        ("font-dir=.", "`font-dir` can be given to `figures`"),
        ("css='p {", "the value of `css` has no closing quote"),
        ("markup=absent", "no example before this one is called"),
        ("element=b", "no element that matches `b`"),
    ] {
        let source = format!("\n```html figure: {attributes}\n<p>a</p>\n```\n");
        let folder = Folder::with(&[("a.md", &source)]);
        let run = folder.run("figures a.md --out-dir .");
        run.refuses(&format!("a.md:2: {message}"));
    }
}

#[test]
fn attributes_override_the_flags_for_every_figure() {
    let source = format!(
        "```html figure: name=all\n{SQUARE}\n```\n\n\
         ```html figure: name=own scale=1 crop=5\n{SQUARE}\n```\n\n\
         ```html figure: name=plain element=div\n{SQUARE}\n```\n"
    );
    let folder = Folder::with(&[("a.md", &source)]);
    folder
        .run("figures a.md --out-dir . -- --scale 2 --crop=0")
        .ends(0);

    assert_eq!(size(&decode(&folder.read("all.png"))), (80, 80));
    assert_eq!(size(&decode(&folder.read("own.png"))), (50, 50));
    assert_eq!(size(&decode(&folder.read("plain.png"))), (80, 80));

    folder
        .run("figures a.md --out-dir . -- --wrong")
        .ends(2)
        .says("--wrong");
}
