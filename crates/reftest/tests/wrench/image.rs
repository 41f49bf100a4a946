//! Images, which are PNG files or are made from a function such as `checkerboard(2, 16, 16)`.

use std::path::Path;
use std::sync::Arc;

use multiplane::Png;
use multiplane::raster::{Image, PixelFormat};

use crate::item::functions;

type Pixel = [u8; 4];

const RED: Pixel = [255, 0, 0, 255];
const GREY: Pixel = [127, 127, 127, 255];
const WHITE: Pixel = [255; 4];

pub(crate) fn load(name: &str, folder: &Path) -> Image {
    if name.ends_with(".png") {
        let png = Png::open(folder.join(name)).unwrap().picture;
        return Image::new(png.rgba(), png.width(), png.height(), PixelFormat::Rgba).unwrap();
    }

    let function = &functions(name)[0];
    let numbers: Vec<usize> = function.numbers.iter().map(|&n| n as usize).collect();
    match (function.name, numbers.as_slice()) {
        ("checkerboard", &[border, square, squares]) => checkerboard(border, square, squares),
        ("solid-color", &[red, green, blue, alpha, width, height]) => {
            let pixel = [red, green, blue, alpha].map(|channel| channel as u8);
            image_of(pixel.repeat(width * height), width)
        }
        _ => panic!("the image `{name}` is not supported"),
    }
}

/// It has `squares` on a side, each `square` pixels wide, inside a red border.
fn checkerboard(border: usize, square: usize, squares: usize) -> Image {
    let side = 2 * border + square * squares;
    let mut bytes = Vec::with_capacity(side * side * size_of::<Pixel>());

    bytes.extend(RED.repeat(side * border));
    for row in 0..squares {
        let mut line = RED.repeat(border);
        for column in 0..squares {
            let color = [GREY, WHITE][(row + column) % 2];
            line.extend(color.repeat(square));
        }
        line.extend(RED.repeat(border));

        for _ in 0..square {
            bytes.extend_from_slice(&line);
        }
    }
    bytes.extend(RED.repeat(side * border));

    image_of(bytes, side)
}

fn image_of(bytes: Vec<u8>, width: usize) -> Image {
    let stride = width * size_of::<Pixel>();
    let height = bytes.len() / stride;
    let format = PixelFormat::RgbaPremultiplied;
    Image::from_shared(Arc::new(bytes), width as u32, height as u32, stride, format).unwrap()
}
