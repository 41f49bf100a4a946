//! The ways of reading a pixel as one number that is proportional to coverage.

use crate::picture::Pixel;

/// The weights of premultiplied red, green, blue and alpha.
#[derive(Clone, Copy, Debug)]
pub(super) struct Channel([f32; 4]);

/// Drift mixes the colours on the two sides of an edge in another proportion, and makes no third.
/// So the differences between channels are held to the same bounds as the channels. A grey line has
/// no contrast in those, and even a faint tint in it shows. They are halved, to keep rounding's size.
pub(super) const CHANNELS: [Channel; 7] = [
    Channel([1.0, 0.0, 0.0, 0.0]),
    Channel([0.0, 1.0, 0.0, 0.0]),
    Channel([0.0, 0.0, 1.0, 0.0]),
    Channel([0.0, 0.0, 0.0, 1.0]),
    Channel([0.5, -0.5, 0.0, 0.0]),
    Channel([0.0, 0.5, -0.5, 0.0]),
    Channel([-0.5, 0.0, 0.5, 0.0]),
];

impl Channel {
    pub(super) fn read(self, premultiplied: Pixel) -> f32 {
        let [red, green, blue, alpha] = premultiplied;
        self.0[0] * f32::from(red)
            + self.0[1] * f32::from(green)
            + self.0[2] * f32::from(blue)
            + self.0[3] * f32::from(alpha)
    }
}

pub(super) fn premultiply(pixel: Pixel) -> Pixel {
    let [red, green, blue, alpha] = pixel;
    if alpha == u8::MAX {
        return pixel;
    }
    let scale = |value: u8| ((u16::from(value) * u16::from(alpha) + 127) / 255) as u8;
    [scale(red), scale(green), scale(blue), alpha]
}
