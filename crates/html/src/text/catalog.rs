//! Every face that a document can use, and the order in which they are tried for a character.
//!
//! A style's [`FontStack`] holds the best faces of each family in its `font-family`, then of the
//! bundled families, then of every installed one. A character takes the first that has its glyph.

use std::sync::{Arc, OnceLock};

use multiplane_css::values::{FontSetting, List};
use rustc_hash::FxHashMap;

use super::bundled::Bundled;
use super::face::Face;
use super::font::{Instance, Synthesis};
use super::installed::Installed;
use super::matching::{Wanted, best_faces, nearest};

/// Faces this heavy count as bold, and are not made bolder.
const LIGHTEST_BOLD: f32 = 600.0;

/// An entry of `font-family`.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Family {
    /// In lower case.
    Named(String),
    Generic(Bundled),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Catalog {
    /// The faces of `@font-face` rules, by lower-case family name.
    pub(super) declared: FxHashMap<String, Vec<Arc<Face>>>,
    pub(super) installed: Arc<Installed>,
    /// Whether any face has them. Only then does each font size need a stack of its own.
    pub(super) has_optical_sizes: bool,
}

impl Catalog {
    /// The bundled names come before installed ones, so that asking for system fonts changes only
    /// text that could not be shown as it was meant to be.
    fn family(&self, family: &Family) -> &[Arc<Face>] {
        let name = match family {
            Family::Generic(bundled) => return bundled.faces(),
            Family::Named(name) => name,
        };

        if let Some(faces) = self.declared.get(name) {
            faces
        } else if let Some(bundled) = Bundled::named(name) {
            bundled.faces()
        } else if let Some(faces) = self.installed.families.get(name) {
            faces
        } else {
            &[]
        }
    }

    pub(super) fn stack(&self, families: &[Family], request: Request) -> FontStack {
        let mut candidates = Vec::new();
        let mut add_family = |faces: &[Arc<Face>]| {
            for face in best_faces(faces, request.wanted) {
                candidates.push(Candidate {
                    face: face.clone(),
                    instance: OnceLock::new(),
                });
            }
        };
        for family in families {
            add_family(self.family(family));
        }
        for fallback in [Bundled::Serif, Bundled::Sans, Bundled::Mono] {
            add_family(fallback.faces());
        }
        for faces in self.installed.families.values() {
            add_family(faces);
        }

        FontStack {
            candidates,
            request,
        }
    }
}

/// All that a style asks of its faces.
#[derive(Debug)]
pub(super) struct Request {
    pub(super) wanted: Wanted,
    /// The font size, if the faces are to be drawn for it.
    pub(super) optical_size: Option<f32>,
    /// `font-variation-settings`.
    pub(super) variations: List<FontSetting>,
    /// What may be imitated.
    pub(super) synthesis: Synthesis,
}

#[derive(Debug)]
struct Candidate {
    face: Arc<Face>,
    /// Set when the face is first chosen, and `None` if it could not be read then.
    instance: OnceLock<Option<Arc<Instance>>>,
}

/// The faces to try for a style, best first. Each is loaded when a character first reaches it.
#[derive(Debug)]
pub(super) struct FontStack {
    candidates: Vec<Candidate>,
    request: Request,
}

impl FontStack {
    /// The "first available font", which gives a box its metrics.
    pub(super) fn primary(&self) -> &Arc<Instance> {
        self.find(|face| face.admits(' '))
            .expect("every stack holds the bundled fonts")
    }

    /// The first face that `suits` and can be read.
    pub(super) fn find(&self, mut suits: impl FnMut(&Face) -> bool) -> Option<&Arc<Instance>> {
        for Candidate { face, instance } in &self.candidates {
            if suits(face)
                && let Some(instance) = instance.get_or_init(|| self.instantiate(face))
            {
                return Some(instance);
            }
        }
        None
    }

    fn instantiate(&self, face: &Face) -> Option<Arc<Instance>> {
        let Request {
            wanted,
            synthesis: allowed,
            ..
        } = self.request;
        let wants_bold = wanted.weight >= LIGHTEST_BOLD;
        let can_be_bold = *face.traits.weight.end() >= LIGHTEST_BOLD;
        let can_lean = *face.traits.angle.end() > 0.0;

        let synthesis = Synthesis {
            bold: allowed.bold && wants_bold && !can_be_bold,
            oblique: allowed.oblique && wanted.style.angle() > 0.0 && !can_lean,
        };
        Instance::new(face, &self.variations(face), synthesis).map(Arc::new)
    }

    /// The axes to set in a face, weakest first (CSS Fonts 4 §7.2).
    fn variations(&self, face: &Face) -> Vec<FontSetting> {
        let wanted = self.request.wanted;
        let traits = &face.traits;
        let axis = |tag: &[u8; 4], value| FontSetting { tag: *tag, value };

        let angle = nearest(&traits.angle, wanted.style.angle());
        let mut variations = vec![
            axis(b"wght", nearest(&traits.weight, wanted.weight)),
            axis(b"wdth", nearest(&traits.width, wanted.width)),
            axis(b"slnt", -angle),
        ];
        if traits.is_italic {
            variations.push(axis(b"ital", f32::from(angle > 0.0)));
        }
        if let Some(size) = self.request.optical_size {
            variations.push(axis(b"opsz", size * face.adjustments.size));
        }

        variations.extend_from_slice(&face.adjustments.variations);
        variations.extend_from_slice(&self.request.variations);
        variations
    }
}
