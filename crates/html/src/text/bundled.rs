//! The Liberation fonts, which make a page look the same on every machine.

use std::sync::{Arc, LazyLock};

use multiplane_css::values::FontStyle;

use super::face::{self, FACE_NAMES, Face, NORMAL_WEIGHT, Origin, Traits};

const BOLD_WEIGHT: f32 = 700.0;

/// A bundled family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bundled {
    Serif,
    Sans,
    Mono,
}

macro_rules! family {
    ($name:literal) => {
        [
            include_bytes!(concat!("../../fonts/Liberation", $name, "-Regular.ttf")),
            include_bytes!(concat!("../../fonts/Liberation", $name, "-Bold.ttf")),
            include_bytes!(concat!("../../fonts/Liberation", $name, "-Italic.ttf")),
            include_bytes!(concat!("../../fonts/Liberation", $name, "-BoldItalic.ttf")),
        ]
    };
}

/// In the order of [`Bundled`].
static FILES: [[&[u8]; 4]; 3] = [family!("Serif"), family!("Sans"), family!("Mono")];

static FACES: LazyLock<[[Arc<Face>; 4]; 3]> = LazyLock::new(|| FILES.map(family_faces));

fn family_faces([regular, bold, italic, bold_italic]: [&'static [u8]; 4]) -> [Arc<Face>; 4] {
    let face = |file, weight, style| {
        Arc::new(Face::new(
            Origin::Bundled(file),
            Traits::fixed(weight, style),
            None,
        ))
    };
    [
        face(regular, NORMAL_WEIGHT, FontStyle::Normal),
        face(bold, BOLD_WEIGHT, FontStyle::Normal),
        face(italic, NORMAL_WEIGHT, FontStyle::Italic),
        face(bold_italic, BOLD_WEIGHT, FontStyle::Italic),
    ]
}

impl Bundled {
    /// The family that has this lower-case name, or the same metrics as the one that has.
    pub(super) fn named(name: &str) -> Option<Self> {
        match name {
            "liberation serif" | "times" | "times new roman" | "tinos" => Some(Self::Serif),
            "liberation sans" | "arial" | "helvetica" | "arimo" => Some(Self::Sans),
            "liberation mono" | "courier" | "courier new" | "cousine" => Some(Self::Mono),
            _ => None,
        }
    }

    pub(super) fn faces(self) -> &'static [Arc<Face>] {
        &FACES[self as usize]
    }
}

/// The face that has this full name or PostScript name, in lower case, as `local()` asks for it.
/// Other fonts' names do not count there (CSS Fonts 4 §4.3.3).
pub(super) fn local(name: &str) -> Option<&'static Arc<Face>> {
    FACES
        .iter()
        .flatten()
        .find(|candidate| match candidate.data().and_then(face::tables) {
            Some(font) => face::names(&font, FACE_NAMES).iter().any(|own| own == name),
            None => false,
        })
}

#[cfg(test)]
mod tests {
    use super::super::face::tables;
    use super::*;

    #[test]
    fn each_file_is_the_style_that_it_stands_for() {
        for face in FACES.iter().flatten() {
            assert_eq!(
                Traits::of(&tables(face.data().unwrap()).unwrap()),
                face.traits
            );
        }
    }
}
