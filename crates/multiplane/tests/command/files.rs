//! Files as people save them give the pixels of a clean one.

use crate::{Folder, GREEN, SQUARE, WHITE, decode};

const STYLE: &str =
    "p { transform: rotate(10deg) translateX(5px); color: green }\np::after { content: 'é€' }\n";

fn page(head: &str) -> String {
    format!("<!DOCTYPE html>\n<html><head>{head}</head>\n<body><p>Déjà “vu”</p></body></html>\n")
}

fn encodings(text: &str) -> [Vec<u8>; 5] {
    let marked = format!("\u{feff}{text}");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    let windows_1252 = |character| match character {
        '€' => 0x80,
        '“' => 0x93,
        '”' => 0x94,
        other => other as u8,
    };
    [
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(windows_1252).collect(),
    ]
}

#[test]
fn encodings_spellings_and_names_change_no_pixel() {
    let link = |url: &str| page(&format!("<link rel='stylesheet' href='{url}'/>"));
    let folder = Folder::with(&[
        ("a.html", &link("a.css")),
        ("a.css", STYLE),
        ("mes café/é t.css", STYLE),
    ]);
    let clean = folder.render("a.html --size 120x70");
    let check = |name: &str, bytes: &[u8]| {
        folder.write(&name.replace('␣', " "), bytes);
        let picture = folder.render(&format!("{name} --size 120x70"));
        assert_eq!(picture, clean, "{}", String::from_utf8_lossy(bytes));
    };

    for (markup, style) in encodings(&link("a.css")).iter().zip(encodings(STYLE)) {
        check("b.html", markup);
        folder.write("b.css", style);
        check("b.html", link("b.css").as_bytes());
    }

    let declared = link("a.css").replace("<head>", "<head><meta charset=windows-1252>");
    let [.., windows_1252] = encodings(&declared);
    check("b.html", &windows_1252);

    check("b.htm", link("a.css?v=2#top").as_bytes());
    check("b.HTML", link("mes%20caf%C3%A9/%C3%A9%20t.css").as_bytes());
    check("mes␣café/b␣c.html", link("é t.css").as_bytes());

    let root = "<html xmlns='http://www.w3.org/1999/xhtml'>";
    check("b.xht", link("/a.css").replace("<html>", root).as_bytes());
    check(
        "b.html",
        "<!doctype HTML><STYLE>P{-WEBKIT-TRANSFORM:ROTATE(10DEG) TRANSLATEX(5PX);COLOR:GREEN}P:AFTER{CONTENT:'é€'</STYLE><P>Déjà “vu”".as_bytes(),
    );
}

#[test]
fn nothing_outside_the_root_is_read() {
    let folder = Folder::with(&[("outside.css", "div { display: none }")]);
    let mut urls = vec![
        "../outside.css".into(),
        "/../outside.css".into(),
        "%2e%2e/outside.css".into(),
        format!("file://{}", folder.path("outside.css").display()),
    ];
    folder.write("site/a.html", "");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../outside.css", folder.path("site/link.css")).unwrap();
        urls.push("link.css".into());
    }

    for url in urls {
        folder.write(
            "site/a.html",
            format!("{SQUARE}<link rel=stylesheet href='{url}'>"),
        );
        let run = folder
            .run("render site/a.html --root site -o -")
            .ends(0)
            .says("warning");
        assert_eq!(decode(&run.bytes).pixel(30, 30), Some(GREEN), "{url}");
    }
    folder.write(
        "site/a.html",
        format!("{SQUARE}<link rel=stylesheet href=../outside.css>"),
    );
    folder
        .run("render site/a.html --root site -o -")
        .says("--root");
    assert_eq!(folder.render("site/a.html").pixel(30, 30), Some(WHITE));
}

#[test]
fn a_picture_in_place_of_a_page_is_named_as_such() {
    let folder = Folder::with(&[("a.html", SQUARE)]);
    folder.run("render a.html -o a.png").ends(0);
    folder
        .run("render a.png -o b.png")
        .refuses("is not an HTML, XHTML or SVG page");
}
