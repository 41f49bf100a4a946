//! Declarations, which are parsed, serialized, animated and drawn.
#![no_main]

mod page;

use multiplane_css::specified_transform_value;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for (property, value) in text
        .split(';')
        .filter_map(|declaration| declaration.split_once(':'))
    {
        specified_transform_value(property.trim(), value);
    }
    let (from, to) = text.split_once('\n').unwrap_or(("", text));
    let style = format!("div {{ animation: a 1s; {from} }} @keyframes a {{ to {{ {to} }} }}");
    page::draw(
        &format!("<style>{style}</style><div>a b<div>c</div></div>"),
        "a.html",
    );
});
