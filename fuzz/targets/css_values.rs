//! Declarations, which are parsed, serialized, animated and drawn.
#![no_main]

mod page;

use multiplane_css::specified_transform_value;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for declaration in text.split(';') {
        if let Some((property, value)) = declaration.split_once(':') {
            specified_transform_value(property.trim(), value);
        }
    }

    // The first line styles the elements, and the rest is the keyframe that they move to.
    let (from, to) = text.split_once('\n').unwrap_or(("", text));
    let style = format!("div {{ animation: a 1s; {from} }} @keyframes a {{ to {{ {to} }} }}");
    let markup = format!("<style>{style}</style><div>a b<div>c</div></div>");
    page::draw(&markup, "a.html");
});
