//! What a page asks of Firefox's runner, by the attributes of its root element.

use crate::error::Error;
use crate::find::{head, scene};
use crate::picture::Size;
use crate::request::Request;
use crate::test::Skip;

const PAGED_CLASSES: [&str; 2] = ["reftest-paged", "reftest-print"];

/// Those that change the picture in a way that only Firefox can.
const UNSUPPORTED_ATTRIBUTES: [&str; 4] = [
    "reftest-text-zoom",
    "reftest-resolution",
    "reftest-async-scroll",
    "reftest-async-zoom",
];

/// Firefox lays out in units of this part of a CSS pixel, and gives a device pixel a whole number
/// of them.
const APP_UNITS_PER_PIXEL: f64 = 60.0;

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a zoom such as `reftest-zoom=\"1.5\"`")]
struct BadZoom(String);

/// Changes a request as its page asks. Returns why the page must be skipped, if it must.
pub(super) fn obey(request: &mut Request) -> Result<Option<Skip>, Error> {
    let tags = head::tags(&scene::markup_of(&request.scene));
    // HTML's root is `<html>` wherever that tag stands, and XML's is the first.
    let html = tags.iter().find(|tag| tag.name == "html");
    let Some(root) = html.or(tags.first()) else {
        return Ok(None);
    };

    if PAGED_CLASSES.iter().any(|class| root.has_class(class)) {
        return Ok(Some(Skip::Print));
    }
    for attribute in UNSUPPORTED_ATTRIBUTES {
        if root.get(attribute).is_some() {
            return Ok(Some(Skip::Needs(attribute.to_owned())));
        }
    }

    if let Some(text) = root.get("reftest-zoom") {
        match text.trim().parse::<f64>() {
            Ok(factor) if factor > 0.0 && factor.is_finite() => zoom(request, factor),
            _ => {
                return Err(Error::at(
                    &request.scene,
                    root.line,
                    BadZoom(text.to_owned()),
                ));
            }
        }
    }
    Ok(None)
}

/// Makes the page larger, and the viewport smaller by as much, so that the picture keeps its size.
fn zoom(request: &mut Request, factor: f64) {
    let units_per_device_pixel = (APP_UNITS_PER_PIXEL / factor).round().max(1.0);
    let scaled = |length: u32| (f64::from(length) * request.scale).round() as u32;
    let canvas = Size {
        width: scaled(request.width),
        height: scaled(request.height),
    };

    // A viewport is whole CSS pixels, so the picture may come out a little larger than the canvas.
    let shrunk = |length: u32| {
        let in_units = f64::from(length) * units_per_device_pixel;
        (in_units / APP_UNITS_PER_PIXEL).ceil() as u32
    };
    request.width = shrunk(request.width);
    request.height = shrunk(request.height);
    request.scale *= APP_UNITS_PER_PIXEL / units_per_device_pixel;
    request.crop = Some(canvas);
}
