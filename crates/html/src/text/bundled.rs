//! The Liberation fonts, which make a page look the same on every machine.

use std::sync::{Arc, LazyLock};

use super::face::{Face, Origin, Traits};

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

static FILES: [[&[u8]; 4]; 3] = [family!("Serif"), family!("Sans"), family!("Mono")];

/// The weight and slant of each of a family's `FILES`.
const STYLES: [(f32, bool); 4] = [(400.0, false), (700.0, false), (400.0, true), (700.0, true)];

static FACES: LazyLock<[[Arc<Face>; 4]; 3]> = LazyLock::new(|| {
    FILES.map(|files| {
        std::array::from_fn(|index| {
            let (weight, slanted) = STYLES[index];
            let traits = Traits {
                weight: weight..=weight,
                width: 100.0..=100.0,
                slanted,
            };
            Face::new(Origin::Bundled(files[index]), traits, None)
        })
    })
});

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
