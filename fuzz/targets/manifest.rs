//! Firefox's `reftest.list`.
#![no_main]

mod suite;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| suite::find(&[("reftest.list", bytes)]));
