use super::*;

fn blocks(text: &str, syntax: Syntax) -> Vec<Block> {
    let rules = Rules {
        syntax,
        includer: Includer::new(Path::new("a.md"), ".".into()),
        has_target: false,
        has_property: false,
    };
    super::blocks(text, rules)
}

fn markup(block: &Block) -> &str {
    block.example.as_ref().unwrap().html.trim()
}

fn url(block: &Block) -> Option<&str> {
    block.image.as_ref().map(|image| image.url.as_str())
}

fn names(block: &Block) -> Vec<&str> {
    let attributes = block.attributes.list.iter();
    attributes
        .map(|attribute| attribute.name.as_str())
        .collect()
}

#[test]
fn a_block_is_its_text_in_every_spelling() {
    let source = "<PRE>&lt;p><b>a</b> &amp;amp; b&lt;/p></PRE>\n<xmp><p>a &amp; b</p></xmp>\n\n\
                  ```html\n<p>a &amp; b</p>\n```\n";
    for (syntax, count) in [
        (Syntax::Html, 2),
        (Syntax::Bikeshed, 3),
        (Syntax::Markdown, 3),
    ] {
        // Markdown takes <xmp> for HTML only inside a block that it knows.
        let source = source.replace("\n<xmp>", "\n<div><xmp>");
        for source in [source.clone(), source.replace('\n', "\r\n")] {
            let blocks = blocks(&source, syntax);
            assert_eq!(blocks.len(), count);

            for (block, line) in blocks.iter().zip([1, 2, 4]) {
                assert_eq!(markup(block), "<p>a &amp; b</p>");
                assert_eq!(block.line, line);
            }
        }
    }
}

#[test]
fn only_a_picture_in_the_figure_of_the_same_example_is_lent() {
    let source = "
        <div class=example><div></div><pre>&lt;i>1&lt;/i></pre><img src=formula.png></div>
        <figure><img src=unrelated.png></figure>
        <div class=example id=two><pre>&lt;i>2&lt;/i></pre>
            <div class=figure id=shown><img src=a/two.PNG width=210 height=190px></div></div>
        <div class=example><figure><img src=three.png></figure><pre>&lt;i>3&lt;/i></pre></div>
        <div class=example><pre>&lt;i>4&lt;/i></pre><figure><img src=four.svg>
            <img src=https://example.org/four.png></figure></div>";
    let blocks = blocks(source, Syntax::Html);
    let urls: Vec<_> = blocks.iter().map(url).collect();
    assert_eq!(
        urls,
        [None, Some("a/two.PNG"), Some("three.png"), Some("four.svg")]
    );
    let lent = Image {
        url: "a/two.PNG".into(),
        width: Some(210),
        height: Some(190),
        ..Image::default()
    };
    assert_eq!(blocks[1].image, Some(lent));
    assert_eq!(blocks[1].ids, ["two", "shown"]);
}

#[test]
fn attributes_gather_from_all_that_belongs_to_a_block() {
    let source = "<div class=example data-figure-a><!-- figure: b --><pre data-figure='c d=1'>\
                  <code data-figure-e>&lt;i>&lt;/i></code></pre>\
                  <figure data-figure-f><img src=x.png data-figure-g></figure></div>";
    assert_eq!(
        names(&blocks(source, Syntax::Html)[0]),
        ["a", "b", "c", "d", "e", "g", "f"]
    );
}

#[test]
fn a_figure_with_no_code_can_name_a_scene() {
    for (syntax, source) in [
        (
            Syntax::Markdown,
            "<!-- figure: scene=s.html -->\n![](x.png)",
        ),
        (
            Syntax::Html,
            "<figure data-figure-scene=s.html><img src=x.png></figure>",
        ),
        (
            Syntax::Bikeshed,
            "<img src=x.png\n data-figure-scene=s.html>",
        ),
    ] {
        let blocks = blocks(source, syntax);
        assert_eq!(blocks.len(), 1, "{source}");
        assert_eq!(url(&blocks[0]), Some("x.png"));
        assert_eq!(names(&blocks[0]), ["scene"]);
    }
}

#[test]
fn headings_give_their_id_or_their_words() {
    let block = "\n\n<pre>&lt;i>&lt;/i></pre>";
    for (syntax, heading, name) in [
        (Syntax::Bikeshed, "### The Eye ### {#eye}", "eye"),
        (Syntax::Bikeshed, "The Eye {#eye}\n-----", "eye"),
        (Syntax::Html, "<h2 id=eye>The Eye</h2>", "eye"),
        (Syntax::Html, "<h2>The <i>Eye</i></h2>", "The Eye"),
        (Syntax::Markdown, "## The `Eye`", "The Eye"),
        (Syntax::Markdown, "## The Eye {#eye}", "eye"),
    ] {
        let blocks = blocks(&format!("{heading}{block}"), syntax);
        assert_eq!(blocks[0].heading.as_deref(), Some(name), "{heading}");
    }
}

#[test]
fn quoted_and_commented_examples_are_not_examples() {
    let quoted = "Use `<pre>`, ``<style>`` or `<!--`.\n\n<!--\n```html\n<b>no</b>\n```\n-->\n\n\
                  ````text\n```html\n<b>no</b>\n```\n````\n\n```html\n<b>yes</b>\n```\n";
    for syntax in [Syntax::Bikeshed, Syntax::Markdown] {
        let blocks = blocks(quoted, syntax);
        assert_eq!(blocks.len(), 1);
        assert_eq!(markup(&blocks[0]), "<b>yes</b>");
    }
}
