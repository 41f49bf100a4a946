//! Sets the words of labels and captions, by laying them out as a page of their own.

use multiplane_raster::kurbo::Affine;
use multiplane_raster::{Color, Effects, Entry, Picture, PictureBuilder};

use crate::{Error, Options, Page};

/// Each has a layer of its own, at the origin. Its background keeps that from being empty.
const STYLE: &str = "div { position: absolute; left: 0; top: 0; will-change: transform; \
    max-width: 260px; padding: 0 3px; border-radius: 3px; \
    font: 13px/17px sans-serif; overflow-wrap: break-word; white-space: pre-line }";

/// A picture of each text in its colour, on a plate of `paper` whose corner is at the origin.
/// What cannot be set becomes a warning of `subject`, the page that the words are about.
pub(super) fn set<'a>(
    texts: impl Iterator<Item = (&'a str, Color)>,
    paper: Color,
    subject: &Page,
) -> Result<Vec<Picture>, Error> {
    let mut markup = format!("<!DOCTYPE html><style>{STYLE}</style>");
    for (text, color) in texts {
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        let style = format!("color: {}; background: {}", css(color), css(paper));
        markup += &format!("<div style='{style}'>{text}</div>");
    }

    // The page's fonts serve for the letters that the built-in ones lack.
    let page_options = subject.options();
    let mut options = Options::default();
    options.fonts = page_options.fonts.clone();
    options.font_dirs = page_options.font_dirs.clone();
    options.system_fonts = page_options.system_fonts;

    let files = std::collections::HashMap::from([("labels.html", markup)]);
    let mut page = Page::from_resources(files, "labels.html", &options)?;
    let scene = page.scene_at(0.0)?;

    let mut pictures = Vec::new();
    for entry in scene.entries(scene.root())? {
        let Entry::Layer(layer) = entry else {
            continue;
        };
        let mut whole = PictureBuilder::new();
        for entry in scene.entries(*layer)? {
            if let Entry::Picture(picture) = entry {
                whole.group(picture.clone(), Affine::IDENTITY, Effects::default());
            }
        }
        pictures.push(whole.finish());
    }

    for warning in page.warnings() {
        let message = format!("in a label or a caption, {}", warning.message());
        subject.warn(warning.kind(), message);
    }
    Ok(pictures)
}

fn css(Color([red, green, blue, _]): Color) -> String {
    format!("color(srgb {red} {green} {blue})")
}
