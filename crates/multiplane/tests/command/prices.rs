//! What takes more time counts for more work. Each test compares two pages that differ in one thing.

use multiplane::{Page, PageError, Renderer};

use crate::work::{PANE, small};

fn work_of(markup: &str) -> u64 {
    let mut page = Page::from_markup(markup, "a.html", &small()).unwrap();
    let mut renderer = Renderer::new();
    renderer.render(&mut page, 0.0).unwrap();
    renderer.work()
}

#[test]
fn stacked_glass_asks_for_work_in_proportion_to_its_panes() {
    for style in ["", "div { opacity: 0.9; border-radius: 9px }"] {
        let work = |panes| work_of(&format!("<style>{style}</style>{}", PANE.repeat(panes)));
        assert!(work(80) < 11 * work(8), "{style}");
    }
}

#[test]
fn the_lines_of_an_inline_box_share_the_text_that_clips_its_background() {
    let work = |words| {
        let text = "word ".repeat(words);
        work_of(&format!(
            "<b style='background: red; background-clip: text'>{text}"
        ))
    };
    assert!(work(2000) < 11 * work(200));
}

#[test]
fn nested_inline_boxes_count_on_each_line() {
    let work = |depth| {
        let text = "a<br>".repeat(500);
        work_of(&format!("{}{text}", "<u>".repeat(depth)))
    };
    assert!(work(100) > 5 * work(1));
}

#[test]
fn dashes_count_even_where_they_do_not_show() {
    let work = |dash: f64| {
        let stroke = format!("stroke=red stroke-dasharray={dash}");
        work_of(&format!("<svg><path d='M0 -99h900' {stroke} /></svg>"))
    };
    assert!(work(0.05) > 10 * work(50.0));
}

#[test]
fn fine_stripes_count_for_more_than_broad_ones() {
    let work = |period: u32| {
        let stripes = format!("repeating-linear-gradient(33deg, red 0 1px, tan 0 {period}px)");
        work_of(&format!("<body style='background: {stripes}'>"))
    };
    assert!(work(3) > work(90) * 3 / 2);
}

#[test]
fn a_backdrop_counts_for_the_pixels_that_a_steep_skew_shears_it_into() {
    let work = |angle: u32| {
        let style = format!("height: 9px; backdrop-filter: blur(2px); transform: skew({angle}deg)");
        work_of(&format!("<p style='{style}'>"))
    };
    assert!(work(85) > 5 * work(30));
}

#[test]
fn a_plane_that_runs_out_of_the_picture_counts_for_whole_pages() {
    let work = |side: u32| {
        let size = format!("width: {side}px; height: {side}px");
        let paint = "background: conic-gradient(red, tan); transform-origin: 0 0";
        let tilt = "transform: perspective(900px) rotateX(9deg)";
        work_of_drawing(&format!("<p style='{size}; {paint}; {tilt}'>"))
    };
    assert!(work(3000) > 2 * work(200));
}

#[test]
fn long_lists_count_for_each_box_that_has_them_even_outside_the_viewport() {
    let mut options = small();
    options.limits.work = 20_000_000;
    let lay_out = |rule: &str| {
        let markup = format!("<style>p {{ {rule} }}</style>{}", "<p>a".repeat(200));
        Page::from_markup(&markup, "a.html", &options)?.scene_at(0.0)?;
        Ok::<_, PageError>(())
    };
    lay_out("box-shadow: 0 0 1px").unwrap();

    for rule in [
        format!("box-shadow: 0 0{}", ", 0 1px".repeat(200)),
        format!("text-shadow: 0 0{}", ", 0 1px".repeat(200)),
        format!("background: linear-gradient(red{})", ", tan".repeat(999)),
        "display: grid; grid-template-columns: repeat(999, 0)".into(),
    ] {
        let refusal = lay_out(&rule);
        assert!(
            matches!(refusal, Err(PageError::TooMuchWork { .. })),
            "{rule:.40}"
        );
    }
}

#[test]
fn each_element_is_charged_for_its_own_keyframes() {
    let work_with = |keyframes: u32| {
        let keyframe = |index| {
            format!(
                "{}% {{ outline-offset: {index}px }}",
                f64::from(index) / 9.0
            )
        };
        let rules: String = (0..keyframes).map(keyframe).collect();
        let elements = "<i></i>".repeat(100);
        let markup =
            format!("<style>@keyframes k {{ {rules} }} i {{ animation: k 1s }}</style>{elements}");

        let mut page = Page::from_markup(&markup, "a.html", &small()).unwrap();
        page.scene_at(0.0).unwrap();
        page.meter().used()
    };
    assert!(work_with(900) > 10 * work_with(2));
}

/// What the rasterizer counts for a page, beyond what it does for an empty one.
fn work_of_drawing(markup: &str) -> u64 {
    let [whole, empty] = [markup, ""].map(|markup| {
        let mut page = Page::from_markup(markup, "a.html", &small()).unwrap();
        let mut renderer = Renderer::new();
        renderer.render(&mut page, 0.0).unwrap();
        renderer.work() - page.meter().used()
    });
    whole - empty
}

/// The same for one box that fills the viewport.
fn work_of_pane(style: &str, rest: &str) -> u64 {
    work_of_drawing(&format!(
        "<div style='position: fixed; inset: 0; {style}'></div>{rest}"
    ))
}

const NOISE: &str = "<svg><filter id=f x=-50 y=-50 width=100 height=100><feTurbulence /></filter>";

#[test]
fn a_plane_that_recedes_counts_for_each_of_its_mip_levels() {
    let work = |angle: u32| {
        let size = "inset: -9000px; background: conic-gradient(red, tan)";
        let tilt = format!("transform: perspective(40px) translateY(30px) rotateX({angle}deg)");
        work_of_pane(&format!("{size}; {tilt}"), "")
    };
    assert!(work(90) > 2 * work(1));
}

#[test]
fn a_pattern_counts_for_its_whole_cell() {
    let work = |side: u32| {
        let cell = format!("width={side} height={side}");
        work_of_drawing(&format!(
            "<svg><pattern id=p patternUnits=userSpaceOnUse {cell}>
            <rect {cell} fill=red /><circle r=5 /></pattern>
            <rect width=20 height=20 fill=url(#p) /></svg>"
        ))
    };
    assert!(work(500) > 10 * work(10));
}

#[test]
fn shapes_that_share_a_pattern_share_the_price_of_its_cell() {
    let work = |shapes: usize| {
        let dots = "<circle cx=9 cy=9 r=3 opacity=0.5 fill=url(#p) />".repeat(shapes);
        work_of_drawing(&format!(
            "<svg><pattern id=p patternUnits=userSpaceOnUse width=400 height=400>
            <rect width=400 height=400 fill=red /><circle r=5 /></pattern>{dots}"
        ))
    };
    assert!(work(100) < 2 * work(1));
}

#[test]
fn a_cell_that_is_squeezed_one_way_counts_for_its_length_the_other_way() {
    let work = |scale: &str| {
        let checks = "background: conic-gradient(red, tan) 0 0 / 20px 20px";
        work_of_pane(&format!("{checks}; scale: {scale}"), "")
    };
    assert!(work("0.02 500") > 10 * work("0.02 1"));
}

#[test]
fn a_filter_counts_for_the_pixels_that_a_steep_skew_squeezes_together() {
    let work = |angle: u32| {
        let style = format!("background: red; filter: url(#f); transform: skew({angle}deg)");
        work_of_pane(&style, NOISE)
    };
    assert!(work(84) > 3 * work(5));
}

#[test]
fn a_filter_on_a_backdrop_counts_for_whole_squares() {
    let work = |filter: &str| {
        let style = format!("width: 9px; height: 9px; backdrop-filter: {filter}");
        work_of_pane(&style, NOISE)
    };
    assert!(work("url(#f)") > 10 * work("invert(1)"));
}

#[test]
fn a_filter_inside_a_filter_counts_for_all_that_the_outer_one_reads() {
    let work = |outer: &str| {
        let inner = "<p style='height: 99px; filter: url(#f)'>a";
        work_of_drawing(&format!("<div style='{outer}'>{inner}</div>{NOISE}"))
    };
    assert!(work("filter: blur(2px)") > 2 * work("opacity: 0.5"));
}

#[test]
fn a_blend_mode_in_floats_counts_for_more_than_one_in_vector_code() {
    let work = |mode: &str| work_of_pane(&format!("background: red; mix-blend-mode: {mode}"), "");
    assert!(work("hue") > 3 * work("multiply"));
}

#[test]
fn what_shares_a_tile_with_the_last_pixels_counts_though_it_does_not_show() {
    let work = |left: u32| {
        let pile = format!("<rect x={left} width=5 height=5 opacity=0.5 />").repeat(999);
        work_of_drawing(&format!(
            "<body style='margin: 0'><svg width=999><rect width=9 height=9 />{pile}"
        ))
    };
    assert!(work(165) > 3 * work(900));
}

#[test]
fn outlines_that_are_found_before_drawing_count_even_where_they_do_not_show() {
    let text = "word ".repeat(200);
    let in_html = |style: &str| format!("<p style='margin-top: 999px; {style}'>{text}");
    let in_svg = |paint: &str| format!("<svg><text y=-99 {paint}>{text}</text></svg>");

    assert!(work_of(&in_html("-webkit-text-stroke: 1px")) > 2 * work_of(&in_html("")));
    assert!(work_of(&in_svg("stroke=red")) > 2 * work_of(&in_svg("")));
}

#[test]
fn an_element_is_not_tested_against_the_rules_for_what_it_lacks() {
    let kinds = [
        "<style>[k='N'] { top: 0 }</style><p k=N>",
        "<style>p[v-N] { top: 0 }</style><p v-N>",
        "<style>[v-N^=a] p { top: 0 }</style><div v-N=a><p></div>",
        "<style>.a.zN { top: 0 }</style><p class='a zN'>",
        "<style>#a[k=vN] { top: 0 }</style><p id=a k=vN>",
        "<style>#tN + p { top: 0 }</style><i id=tN></i><p></p>",
        "<style>.a:nth-child(N) { top: 0 }</style><p class=a>",
        "<style>div:nth-of-type(N) p { top: 0 }</style><div><p></div>",
        "<style>#a .zN p { top: 0 }</style><div id=a><div class=zN><p></div></div>",
        "<style>#a { .zN { p { top: 0 } } }</style><div id=a><div class=zN><p></div></div>",
    ];
    for kind in kinds {
        let work = |count: u32| {
            let numbered = |number: u32| kind.replace('N', &number.to_string());
            work_of(&(0..count).map(numbered).collect::<String>())
        };
        assert!(work(3000) < 11 * work(300), "{kind}");
    }
}

#[test]
fn what_finds_no_room_beside_floats_counts_for_each_that_it_passes() {
    let work = |last: &str| {
        let style = "i { float: left; clear: left; width: 9px; height: 9px }";
        work_of(&format!(
            "<style>{style}</style>{}{last}",
            "<i></i>".repeat(5000)
        ))
    };
    let alone = work("");

    assert!(work("<p style='overflow: hidden; width: 900px'>") > alone + 10_000_000);
    assert!(work(&"w".repeat(99)) > alone + 10_000_000);
    assert!(work("<p style='display: table; clear: both'>") < alone + 100_000);
}
