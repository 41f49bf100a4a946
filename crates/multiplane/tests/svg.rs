//! The SVG file of a scene shows what its picture does, except along edges, and has no hairlines.

use std::path::{Path, PathBuf};

use multiplane::{Options, Page, Picture, Still};
use rayon::prelude::*;
use walkdir::WalkDir;

/// What rounding colours twice, and a gradient's stops, can change in a channel.
const LEVELS: u8 = 6;

/// A pixel is on an edge if one this near has another colour.
const REACH: u32 = 2;

/// A pixel is part of a hairline if it is further than this from all colours between its neighbours'.
const HAIRLINE_LEVELS: u8 = 12;

/// No viewer gets a pixel right in which two edges meet, and a scene has a few. A hairline has dozens.
const PIXELS_AT_CORNERS: usize = 10;

fn is_near(one: Option<[u8; 4]>, other: Option<[u8; 4]>) -> bool {
    match (one, other) {
        (Some(one), Some(other)) => (0..4).all(|at| one[at].abs_diff(other[at]) <= LEVELS),
        _ => true,
    }
}

fn is_on_edge(picture: &Picture, x: u32, y: u32) -> bool {
    let around = |middle: u32| middle.saturating_sub(REACH)..=middle + REACH;
    let own = picture.pixel(x, y);
    around(y).any(|y| around(x).any(|x| !is_near(picture.pixel(x, y), own)))
}

/// How many pixels differ away from the edges of `expected`, and how many differ at all.
fn differences(expected: &Picture, drawn: &Picture) -> Differences {
    let stride = 4 * expected.width() as usize;
    let rows = expected
        .rgba()
        .chunks(stride)
        .zip(drawn.rgba().chunks(stride));

    let mut differences = Differences::default();
    for (y, (one, other)) in (0..).zip(rows) {
        if one == other {
            continue;
        }
        for x in 0..expected.width() {
            if is_near(expected.pixel(x, y), drawn.pixel(x, y)) {
                continue;
            }
            if is_on_edge(expected, x, y) {
                differences.on_edges += 1;
            } else {
                differences.elsewhere += 1;
            }
        }
    }
    differences
}

#[derive(Debug, Default)]
struct Differences {
    on_edges: usize,
    elsewhere: usize,
}

fn fault(scene: &Path, root: &Path) -> Option<String> {
    let mut options = Options::default();
    options.root = Some(root.into());
    let still = Still::default();

    let mut page = Page::open(scene, &options).unwrap();
    let expected = still.draw(&mut page).unwrap().picture;
    let svg = still.draw_svg(&mut page).unwrap();

    let mut copy = Page::from_markup(&svg, root.join("copy.svg"), &options).unwrap();
    let drawn = still.draw(&mut copy).unwrap().picture;
    let warnings = copy.warnings();

    let Differences {
        on_edges,
        elsewhere,
    } = differences(&expected, &drawn);
    if elsewhere == 0 && warnings.is_empty() {
        return None;
    }
    let scene = scene.display();
    Some(format!(
        "{scene}: {elsewhere} pixels, besides {on_edges} on edges; {warnings:?}"
    ))
}

#[test]
fn each_reftest() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../reftests");
    let is_scene = |path: &PathBuf| {
        let extension = path.extension().unwrap_or_default();
        extension == "html" || extension == "svg" || extension == "xhtml"
    };
    let files = WalkDir::new(&root).sort_by_file_name().into_iter();
    let scenes: Vec<PathBuf> = files
        .map(|file| file.unwrap().into_path())
        .filter(is_scene)
        .collect();
    assert!(scenes.len() > 300);

    let faults: Vec<String> = scenes
        .par_iter()
        .filter_map(|scene| fault(scene, &root))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// How many pixels have a colour that is no mixture of those around that place in `expected`.
fn hairline_pixels(expected: &Picture, drawn: &Picture) -> usize {
    let is_stray = |x: u32, y: u32| {
        let own = drawn.pixel(x, y).unwrap();
        let mut around = Vec::new();
        for y in y.saturating_sub(1)..=y + 1 {
            around.extend((x.saturating_sub(1)..=x + 1).filter_map(|x| expected.pixel(x, y)));
        }

        (0..4).any(|at| {
            let least = around.iter().map(|pixel| pixel[at]).min().unwrap();
            let most = around.iter().map(|pixel| pixel[at]).max().unwrap();
            own[at].abs_diff(own[at].clamp(least, most)) > HAIRLINE_LEVELS
        })
    };

    let mut count = 0;
    for y in 0..expected.height() {
        for x in 0..expected.width() {
            if drawn.pixel(x, y) != expected.pixel(x, y) && is_stray(x, y) {
                count += 1;
            }
        }
    }
    count
}

/// Draws a 3D context of `planes`, each 80 pixels square unless `style` says otherwise, and holds
/// its SVG file to that at two sizes.
#[track_caller]
fn assert_seamless(style: &str, planes: &str) {
    let markup = format!(
        "<!DOCTYPE html><style>
         main {{ position: absolute; left: 90px; top: 80px; transform-style: preserve-3d;
                 transform: perspective(300px) rotateX(-24deg) rotateY(31deg) rotateZ(4deg) }}
         div {{ position: absolute; left: -40px; top: -40px; width: 80px; height: 80px;
                box-sizing: border-box }}
         div {{ {style} }}</style><main>{planes}</main>"
    );
    let mut options = Options::default();
    options.width = 180;
    options.height = 160;
    let still = Still::default();

    let mut page = Page::from_markup(&markup, "scene.html", &options).unwrap();
    let svg = still.draw_svg(&mut page).unwrap();
    assert!(!svg.contains("<image"), "{markup}");

    for scale in [1.0, 2.0] {
        options.scale = scale;
        let draw = |text: &str, name: &str| {
            let mut page = Page::from_markup(text, name, &options).unwrap();
            still.draw(&mut page).unwrap().picture
        };
        let expected = draw(&markup, "scene.html");
        let drawn = draw(&svg, "copy.svg");

        let strays = hairline_pixels(&expected, &drawn);
        assert!(strays <= PIXELS_AT_CORNERS, "{strays} at {scale}: {markup}");

        let faint = differences(&expected, &drawn).elsewhere;
        assert!(faint <= PIXELS_AT_CORNERS, "{faint} at {scale}: {markup}");
    }
}

fn plane(transform: &str, style: &str) -> String {
    format!("<div style='transform: {transform}; {style}'></div>")
}

#[test]
fn planes_that_cross_have_no_hairlines() {
    const KINDS: [&str; 6] = [
        "background: COLOR",
        "background: rgb(from COLOR r g b / 0.6)",
        "background: COLOR; opacity: 0.5",
        "background: COLOR; border-radius: 30px",
        "background: rgb(from COLOR r g b / 0.6); border: 14px solid #333",
        "background: rgb(from COLOR r g b / 0.3); border: 14px solid #0008",
    ];

    let mut rng = fastrand::Rng::with_seed(1);
    for kind in KINDS.repeat(2) {
        let mut planes = String::new();
        for _ in 0..5 {
            let [x, y, z] = [(); 3].map(|()| rng.i32(-20..20));
            let [pitch, yaw, roll] = [(); 3].map(|()| rng.i32(-25..25));
            let transform = format!(
                "translate3d({x}px, {y}px, {}px) rotateX({pitch}deg) rotateY({yaw}deg) \
                 rotateZ({roll}deg)",
                z / 4
            );
            let color = format!("#{:06x}", rng.u32(..1 << 24));
            planes += &plane(&transform, &kind.replace("COLOR", &color));
        }
        assert_seamless("", &planes);
    }
}

#[test]
fn planes_in_a_cycle_have_no_hairlines() {
    let mut planes = String::new();
    for turn in [0, 120, 240] {
        let transform = format!("rotate({turn}deg) translateY(30px) rotateY(14deg)");
        planes += &plane(
            &transform,
            &format!("background: hsl({turn} 80% 30% / 0.7)"),
        );
    }
    assert_seamless(
        "left: -70px; top: -10px; width: 140px; height: 20px",
        &planes,
    );
}

#[test]
fn planes_that_cross_another_along_one_line_leave_no_fringe() {
    let planes = [
        plane("none", "background: blue"),
        plane("translateY(20px)", "background: red"),
        plane(
            "rotateY(-50deg) scale(0.8, 2)",
            "background: #a00; opacity: 0.9",
        ),
    ];
    assert_seamless("", &planes.concat());
}

#[test]
fn the_faces_of_solids_have_no_hairlines() {
    let around = ["0deg", "90deg", "180deg", "270deg"].map(|turn| format!("rotateY({turn})"));
    let ends = ["rotateX(90deg)", "rotateX(270deg)"].map(String::from);
    let face = |turn: &String| plane(&format!("{turn} translateZ(40px)"), "");
    let cube: String = around.iter().chain(&ends).map(face).collect();

    for style in [
        "background: navy",
        "background: #0048",
        "background: gold; border: 12px solid black",
        "background: navy; border-radius: 9px",
        "background: #f0f8; border: 12px solid white",
    ] {
        assert_seamless(style, &cube);
    }

    let floor = plane(
        "rotateX(70deg) rotateY(20deg) scale(1.8)",
        "background: gold",
    );
    assert_seamless("background: navy", &(cube + &floor));

    let side = |turn: &String| plane(&format!("{turn} translateZ(40px) rotateX(30deg)"), "");
    assert_seamless(
        "background: navy; transform-origin: bottom; clip-path: polygon(50% 0, 100% 100%, 0 100%)",
        &around.iter().map(side).collect::<String>(),
    );
}

#[test]
fn boxes_that_abut_in_one_plane_have_no_hairlines() {
    let cells = "<b style='background: navy'></b>".repeat(9);
    assert_seamless(
        "display: grid; grid: repeat(3, 1fr) / repeat(3, 1fr); background: gold; padding: 10px",
        &format!("<div>{cells}</div>"),
    );
}
