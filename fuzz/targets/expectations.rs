//! wptrunner's `.ini` metadata, and the head of a scene.
#![no_main]

mod suite;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    suite::find(&[
        ("a.html", b"<link rel=match href=b.html>"),
        ("a.html.ini", bytes),
        ("c.html", bytes),
    ]);
});
