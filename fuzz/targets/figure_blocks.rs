//! The examples of Bikeshed, HTML and Markdown documents.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| multiplane::fuzz_figures(text));
