//! Nothing is accepted and then forgotten.
//!
//! A property or a keyword that parses gives no warning, so some later stage must name it. An
//! element or an attribute of HTML must change the picture or give a warning, and so must each
//! keyword of the properties that take nothing else. The exceptions are listed, each with its reason.
//! A keyword that is read, but drawn as another, belongs in
//! `APPROXIMATIONS` of multiplane-css, which warns of it.

mod keywords;

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use multiplane_html::{Options, Page};
use multiplane_raster::{PixelFormat, Renderer, Target};

/// The enumerations of keywords whose values need not be told apart.
const ALIKE: &[(&str, &str)] = &[
    ("State", "only a visitor or script brings the others about"),
    ("GenericFamily", "the built-in fonts have no such faces"),
];

/// The folders of multiplane-css that make values, and do not act on them.
const NOT_READERS: [&str; 4] = ["ignored", "parse", "serialize", "tests"];

fn source_folder(name: &str) -> PathBuf {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    crates.join(name).join("src")
}

/// The Rust in a folder, without its comments and its tests.
fn code_in(folder: &Path, skipped: &[&str]) -> String {
    let mut code = String::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() && !skipped.iter().any(|name| path.ends_with(name)) {
            code += &code_in(&path, skipped);
        } else if path.extension() == Some("rs".as_ref()) {
            let text = fs::read_to_string(path).unwrap();
            for line in text.lines().take_while(|line| *line != "mod tests {") {
                if !line.trim_start().starts_with("//") {
                    code += line;
                    code.push('\n');
                }
            }
        }
    }
    code
}

fn code_of_readers() -> String {
    code_in(&source_folder("html"), &[]) + &code_in(&source_folder("css"), &NOT_READERS)
}

fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The names that come right after `start`.
fn names_after<'a>(start: &str, code: &'a str) -> BTreeSet<&'a str> {
    let rests = code.split(start).skip(1);
    rests
        .filter_map(|rest| rest.split(|one| !is_in_a_name(one)).next())
        .collect()
}

#[test]
fn every_property_is_read() {
    let readers = code_of_readers();
    let read = names_after(".", &readers);
    let table = fs::read_to_string(source_folder("css").join("properties/table.rs")).unwrap();

    let mut fields = Vec::new();
    for row in table.lines().filter(|line| line.trim().starts_with('"')) {
        fields.push(row.split_whitespace().nth(2).unwrap().trim_end_matches(':'));
    }
    assert!(fields.contains(&"z_index"));

    fields.retain(|field| !read.contains(field));
    assert_eq!(fields, [""; 0]);
}

/// One value of each may go unnamed, as what is left when the others have been ruled out.
#[test]
fn every_keyword_is_told_from_the_others() {
    let readers = code_of_readers();
    let all_names: BTreeSet<_> = readers.split(|one| !is_in_a_name(one)).collect();
    let named_by_own_methods = names_after("Self::", &readers);
    let css = code_in(&source_folder("css"), &[]);

    let mut count = 0;
    let mut untold = Vec::new();
    for call in css.split("\nkeywords! {").skip(1) {
        let (call, _) = call.split_once("\n}").unwrap();
        for (head, body) in call.split('}').filter_map(|one| one.split_once('{')) {
            let name = head.split_whitespace().last().unwrap();
            let mut named = names_after(&format!("{name}::"), &readers);
            if named.contains("") {
                // Its values are imported, and written bare.
                named.clone_from(&all_names);
            }

            let mut unnamed = Vec::new();
            for (variant, _) in body.split(',').filter_map(|one| one.split_once('=')) {
                let variant = variant.trim();
                if !named.contains(variant) && !named_by_own_methods.contains(variant) {
                    unnamed.push(variant);
                }
            }

            count += 1;
            if unnamed.len() > 1 && !ALIKE.iter().any(|(alike, _)| *alike == name) {
                untold.push(format!("{name}: {unnamed:?}"));
            }
        }
    }

    assert!(count > 50);
    assert_eq!(untold, [""; 0]);
}

/// The pixels of a small page, or `None` if it gives a warning.
fn picture(body: &str) -> Option<Vec<u8>> {
    const SIDE: u32 = 120;

    let mut options = Options::default();
    options.width = SIDE;
    options.height = SIDE;
    let files = HashMap::from([("a.html", format!("<!DOCTYPE html>{body}"))]);
    let mut page = Page::from_resources(files, "a.html", &options).unwrap();

    let mut pixels = vec![0; (SIDE * SIDE * 4) as usize];
    let mut target = Target::new(&mut pixels, SIDE, SIDE, PixelFormat::Rgba).unwrap();
    let scene = page.scene_at(0.0).unwrap();
    Renderer::new().render(scene, &mut target).unwrap();

    if page.warnings().is_empty() {
        Some(pixels)
    } else {
        None
    }
}

/// The elements that a browser draws unlike a `<span>`, and that can stand by themselves.
const ELEMENTS: &str = "address article aside audio b bdo big blockquote br button canvas center \
    cite code datalist dd del details dfn dialog dir div dl dt em fieldset figcaption figure \
    footer form h1 h2 h3 h4 h5 h6 header hgroup hr i iframe input ins kbd legend li listing main \
    mark marquee math menu meter nav noembed noframes ol p plaintext pre progress q rp s samp \
    script search section select small strike strong style sub summary sup svg table template \
    textarea title tt u ul var video xmp";

#[test]
fn every_element_has_an_effect_or_a_warning() {
    let in_text = |tag| picture(&format!("a<{tag} dir=rtl>bc</{tag}>d"));
    let plain = in_text("span");
    assert!(plain.is_some());

    let forgotten: Vec<_> = ELEMENTS
        .split_whitespace()
        .filter(|tag| in_text(tag) == plain)
        .collect();
    assert_eq!(forgotten, [""; 0]);
}

/// Markup with a `$` for the attributes, and each attribute that changes a browser's picture of it.
#[rustfmt::skip]
const ATTRIBUTES: &[(&str, &str)] = &[
    ("<p $>א b", "hidden popover align=right dir=rtl dir=auto"),
    ("<body $>a <a href=a>b</a>", "bgcolor=red text=red link=red marginwidth=0 marginheight=0 leftmargin=0 topmargin=0"),
    ("<font $>a", "color=red size=6 face=Arial"),
    ("<abbr $>a", "title=b"),
    ("<q $>a", "lang=de"),
    ("<ol $><li>a<li>b", "start=3 reversed type=a"),
    ("<ul $><li>a", "type=square"),
    ("<ol><li $>a", "value=3 type=i"),
    ("<hr width=50 $>", "align=left size=9 noshade color=red"),
    ("<p style='float: left; height: 50px'>a</p>b<br $>c", "clear=all"),
    ("a<iframe width=40 height=40 srcdoc=b $></iframe>c", "frameborder=0 marginwidth=0 marginheight=0 hspace=9 vspace=9 align=right"),
    ("<table border $><tr><td>a<td>b", "width=99 height=99 align=center bgcolor=red bordercolor=red cellpadding=9 cellspacing=9 frame=void rules=none"),
    ("<table border><tr $><td width=50 height=50>a", "align=right valign=top bgcolor=red height=80"),
    ("<table border width=1><tr><td $>a b<td>c<tr><td>d<td>e", "colspan=2 rowspan=2 nowrap bgcolor=red height=80"),
    ("<details $><summary>a</summary>b", "open"),
    ("<dialog $>a", "open"),
    ("<input $>", "value=a placeholder=a size=2 type=checkbox type=radio type=range type=color type=file type=date type=submit type=hidden"),
    ("<input value=a $>", "disabled autofocus type=password"),
    ("<input type=checkbox $>", "checked"),
    ("<textarea $></textarea>", "rows=4 cols=4 placeholder=a"),
    ("<select $><option>a<option>b", "size=2 multiple disabled"),
    ("<select><option>a<option $>b", "selected"),
    ("<select><option $>a", "label=b"),
    ("<meter value=.3 $>", "max=2 min=.2 low=.4"),
    ("<p><template $></template>", "shadowrootmode=open"),
    ("<meta content=0;url=b $>", "http-equiv=refresh"),
];

#[test]
fn every_attribute_has_an_effect_or_a_warning() {
    let mut forgotten = Vec::new();
    for (markup, attributes) in ATTRIBUTES {
        let plain = picture(&markup.replace('$', ""));
        assert!(plain.is_some(), "{markup}");

        for attribute in attributes.split(' ') {
            let body = markup.replace('$', attribute);
            if picture(&body) == plain {
                forgotten.push(body);
            }
        }
    }
    assert_eq!(forgotten, [""; 0]);
}
