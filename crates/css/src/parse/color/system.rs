//! The system colours (CSS Color 4 §6.2), with Chromium's values.

use crate::parse::Input;
use crate::values::Rgba;

/// Each is `0xRRGGBBAA`.
#[derive(Clone, Copy)]
struct ByScheme {
    light: u32,
    dark: u32,
}

const fn by_scheme(light: u32, dark: u32) -> ByScheme {
    ByScheme { light, dark }
}

const fn in_both(color: u32) -> ByScheme {
    by_scheme(color, color)
}

const BUTTON_BORDER: ByScheme = by_scheme(0x000000ff, 0xffffffff);
const BUTTON_FACE: ByScheme = by_scheme(0xefefefff, 0x6b6b6bff);
const CANVAS: ByScheme = by_scheme(0xffffffff, 0x121212ff);
const CANVAS_TEXT: ByScheme = by_scheme(0x000000ff, 0xffffffff);
const GRAY_TEXT: ByScheme = in_both(0x808080ff);
const LINK_TEXT: ByScheme = by_scheme(0x0000eeff, 0x9e9effff);

const SYSTEM_COLORS: &[(&str, ByScheme)] = &[
    ("canvas", CANVAS),
    ("canvastext", CANVAS_TEXT),
    ("accentcolor", in_both(0x0075ffff)),
    ("accentcolortext", in_both(0xffffffff)),
    ("activetext", in_both(0xff0000ff)),
    ("buttonborder", BUTTON_BORDER),
    ("buttonface", BUTTON_FACE),
    ("buttontext", CANVAS_TEXT),
    ("field", by_scheme(0xffffffff, 0x3b3b3bff)),
    ("fieldtext", CANVAS_TEXT),
    ("graytext", GRAY_TEXT),
    ("highlight", in_both(0x0041c6cc)),
    ("highlighttext", in_both(0xffffffff)),
    ("linktext", LINK_TEXT),
    ("mark", in_both(0xffff00ff)),
    ("marktext", in_both(0x000000ff)),
    ("selecteditem", by_scheme(0x1967d2ff, 0x99c8ffff)),
    ("selecteditemtext", by_scheme(0xffffffff, 0x3b3b3bff)),
    ("visitedtext", by_scheme(0x551a8bff, 0xd0adf0ff)),
    (
        "-webkit-focus-ring-color",
        by_scheme(0x101010ff, 0xeeeeeeff),
    ),
    ("-webkit-link", LINK_TEXT),
    // The deprecated ones of Appendix A, each of which is the same as one above.
    ("activeborder", BUTTON_BORDER),
    ("activecaption", CANVAS),
    ("appworkspace", CANVAS),
    ("background", CANVAS),
    ("buttonhighlight", BUTTON_FACE),
    ("buttonshadow", BUTTON_FACE),
    ("captiontext", CANVAS_TEXT),
    ("inactiveborder", BUTTON_BORDER),
    ("inactivecaption", CANVAS),
    ("inactivecaptiontext", GRAY_TEXT),
    ("infobackground", CANVAS),
    ("infotext", CANVAS_TEXT),
    ("menu", CANVAS),
    ("menutext", CANVAS_TEXT),
    ("scrollbar", CANVAS),
    ("threeddarkshadow", BUTTON_BORDER),
    ("threedface", BUTTON_FACE),
    ("threedhighlight", BUTTON_BORDER),
    ("threedlightshadow", BUTTON_BORDER),
    ("threedshadow", BUTTON_BORDER),
    ("window", CANVAS),
    ("windowframe", BUTTON_BORDER),
    ("windowtext", CANVAS_TEXT),
];

pub(super) fn system_color(input: &mut Input<'_>) -> Option<Rgba> {
    let ByScheme { light, dark } = input.choose(SYSTEM_COLORS)?;

    // Asking for the scheme has the value parsed again for each element.
    let color = if light != dark && input.context.is_dark() {
        dark
    } else {
        light
    };
    let [r, g, b, a] = color.to_be_bytes();
    Some(Rgba::from_bytes([r, g, b], f32::from(a) / 255.0))
}
