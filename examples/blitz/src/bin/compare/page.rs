//! A page in Blitz, without a window.

use std::path::Path;

use anyrender::PaintScene;
use blitz_dom::BaseDocument;
use blitz_traits::shell::{ColorScheme, Viewport};
use multiplane_blitz::Outcome;

pub const WIDTH: u32 = 1920;
pub const HEIGHT: u32 = 1080;

/// A style sheet can name an image or another sheet, which Blitz asks for in the next round.
const LOADING_ROUNDS: usize = 3;

pub struct Page {
    pub document: BaseDocument,
}

impl Page {
    /// The page at `path` with more markup at its end, laid out.
    pub fn load(path: &Path, appendix: &str) -> Outcome<Self> {
        let mut document = multiplane_blitz::load(path, appendix)?.into_inner();
        document.set_viewport(Viewport::new(WIDTH, HEIGHT, 1.0, ColorScheme::Light));

        for _ in 0..LOADING_ROUNDS {
            document.resolve(0.0);
        }
        Ok(Self { document })
    }

    pub fn paint(&mut self, scene: &mut impl PaintScene) {
        crate::paint_white(scene, WIDTH, HEIGHT);
        blitz_paint::paint_scene(scene, &mut self.document, 1.0, WIDTH, HEIGHT, 0, 0);
    }
}
