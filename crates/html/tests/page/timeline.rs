//! When transitions and finite animations start and finish.

use multiplane_html::{Motion, Page, State};

use crate::{GREEN, SVG, Site, draw};

const KEYFRAMES: &str = "<style>@keyframes a { to { opacity: 0 } }</style>";

fn page(body: &str) -> Page {
    Site::of_html(&format!("{KEYFRAMES}{body}")).open()
}

#[test]
fn the_end_is_that_of_the_last_finite_animation() {
    let smil = |attributes| {
        format!("{SVG}<rect><animate attributeName='x' to='9' {attributes}/></rect></svg>")
    };
    for (body, end) in [
        ("<p>", 0.0),
        ("<p style='animation: a 2s 1s 3, a 1s'>", 7.0),
        ("<p style='animation: a 2s -1.5s'>", 0.5),
        ("<p style='animation: a 2s -3s'>", 0.0),
        ("<p style='animation: a 0s 2s'>", 2.0),
        (
            "<p style='animation: a 9s infinite, a 8s paused, b 7s, a 1s'>",
            1.0,
        ),
        ("<div hidden><p style='animation: a 2s'>", 0.0),
        (
            "<style>p::after { content: ''; animation: a 2s }</style><p>",
            2.0,
        ),
        (&smil("begin='1s' dur='2s' repeatCount='2'"), 5.0),
        (&smil("dur='2s' repeatCount='indefinite'"), 0.0),
        (&smil("dur='2s' repeatCount='indefinite' end='3s'"), 3.0),
        (&smil("begin='indefinite' dur='2s'"), 0.0),
        (
            &format!("{SVG}<rect><set attributeName='x' to='9' begin='4s'/>"),
            4.0,
        ),
        (
            &format!("<img src=\"data:image/svg+xml,{}\">", smil("dur='6s'")),
            6.0,
        ),
        (
            &format!("<iframe srcdoc=\"{KEYFRAMES}<p style='animation: a 3s'>\"></iframe>"),
            3.0,
        ),
    ] {
        assert_eq!(page(body).end_time().unwrap(), end, "{body}");
    }
}

#[test]
fn a_state_starts_transitions() {
    let style = "<style>p { transition: color 1s 0.5s } p:hover { color: red }</style><p>";
    let mut page = page(style);
    assert_eq!(page.motion_at(0.0).unwrap(), Motion::Still);

    page.scene_at(0.0).unwrap();
    page.set_states(vec![State::Hover("p".into())]).unwrap();
    assert_eq!(page.end_time().unwrap(), 1.5);
    for (time, motion) in [
        (0.0, Motion::Starting),
        (0.5, Motion::Starting),
        (0.6, Motion::UnderWay),
        (1.5, Motion::Still),
    ] {
        page.scene_at(time).unwrap();
        assert_eq!(page.motion_at(time).unwrap(), motion, "{time}");
    }
}

#[test]
fn at_the_end_everything_has_finished_despite_rounding() {
    for (delay, duration) in [(0.1, 0.2), (0.7, 0.1), (0.3, 0.6), (1.1, 0.15)] {
        let css = format!(
            "<style>@keyframes red {{ from, to {{ background: red }} }}</style>\
             <div style='height: 9px; background: green; animation: red {duration}s {delay}s'>"
        );
        let smil = format!(
            "{SVG}<rect width='9' height='9' fill='green'>\
             <set attributeName='fill' to='red' begin='{delay}' dur='{duration}'/>"
        );
        for body in [css, smil] {
            let mut page = page(&body);
            let end = page.end_time().unwrap();
            assert_eq!(draw(&mut page, end, 1)[0], GREEN, "{body}");
            assert_ne!(draw(&mut page, end - 0.001, 1)[0], GREEN, "{body}");
        }
    }
}
