//! Whole documents, as HTML or as XML.
#![no_main]

mod page;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let markup = String::from_utf8_lossy(bytes);
    let name = if markup.starts_with("<?xml") {
        "a.xhtml"
    } else {
        "a.html"
    };
    page::draw(&markup, name);
});
