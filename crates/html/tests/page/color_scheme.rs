//! The visitor's preference for light or dark.

use multiplane_html::ColorScheme;

use crate::{GREEN, SVG, Site, WHITE};

fn corner(body: &str, scheme: ColorScheme) -> [u8; 4] {
    let mut site = Site::of_html(body);
    site.options.color_scheme = scheme;
    site.pixels()[0]
}

#[test]
fn a_page_that_offers_both_schemes_follows_the_preference() {
    let query = "<style>@media (prefers-color-scheme: dark) { * { background: green; fill: green } }</style>";
    let either = "<style>html { background: light-dark(white, green) }</style>";
    for body in [
        query,
        &format!("{either}<style>html {{ color-scheme: light dark }}</style>"),
        &format!("{either}<meta name=color-scheme content='dark light'>"),
        &format!("<iframe style='border: 0' srcdoc='{query}'></iframe>"),
        &format!(
            "<img src=\"data:image/svg+xml,{SVG}<style>rect {{ fill: white }}</style>{}<rect width='9' height='9'/></svg>\">",
            query.replace('*', "rect")
        ),
    ] {
        assert_eq!(corner(body, ColorScheme::Light), WHITE, "{body}");
        assert_eq!(corner(body, ColorScheme::Dark), GREEN, "{body}");
    }
}

#[test]
fn a_page_that_offers_no_dark_scheme_stays_light() {
    for body in [
        "<style>html { background: light-dark(white, red) }</style>",
        "<meta name=color-scheme content=dark><style>html { color-scheme: only light }</style>",
    ] {
        assert_eq!(corner(body, ColorScheme::Dark), WHITE, "{body}");
    }
}

#[test]
fn a_dark_page_has_a_dark_canvas() {
    let body = "<meta name=color-scheme content='light dark'>";
    assert_eq!(corner(body, ColorScheme::Dark), [18, 18, 18, 255]);
}

#[test]
fn a_scheme_is_spelled_as_in_css() {
    assert_eq!(" Dark".parse(), Ok(ColorScheme::Dark));
    assert_eq!(
        ColorScheme::Light.to_string().parse(),
        Ok(ColorScheme::Light)
    );
    assert!("dim".parse::<ColorScheme>().is_err());
}
