//! Displacement maps. Each pixel is taken from the nearest one, as in browsers.

use kurbo::Vec2;

use crate::area::floor;
use crate::bitmap::Bitmap;
use crate::filter::Channel;
use crate::pixel::unpremultiply;

/// Replaces each pixel of `offsets` with the one of `source` that it points to. `scale` is in pixels.
pub(super) fn displace(source: &Bitmap, offsets: &mut Bitmap, scale: Vec2, channels: [Channel; 2]) {
    let across = offsets_by_level(scale.x);
    let down = offsets_by_level(scale.y);
    let within = source.area;
    let area = offsets.area;

    for y in area.rows() {
        for (x, pixel) in (area.x0..).zip(offsets.row_mut(area, y)) {
            let levels = unpremultiply(*pixel).to_le_bytes();
            let x = x + across[usize::from(levels[channels[0] as usize])];
            let y = y + down[usize::from(levels[channels[1] as usize])];

            *pixel = 0;
            if (within.x0..within.x1).contains(&x) && (within.y0..within.y1).contains(&y) {
                *pixel = source.row(within, y)[(x - within.x0) as usize];
            }
        }
    }
}

fn offsets_by_level(scale: f64) -> [i32; 256] {
    std::array::from_fn(|level| floor(scale * (level as f64 / 255.0 - 0.5) + 0.5))
}
