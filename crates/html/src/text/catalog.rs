//! Every face that a document can use, and the order in which they are tried for a character.

use std::sync::{Arc, OnceLock};

use parlance::{FontVariation, Tag};
use rustc_hash::FxHashMap;

use super::bundled::Bundled;
use super::face::Face;
use super::font::{Instance, Synthesis};
use super::installed::Installed;
use super::matching::{Wanted, best_faces, nearest};

/// Faces this heavy count as bold, and are not made bolder.
const BOLD: f32 = 600.0;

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
}

impl Catalog {
    /// The bundled names come before installed ones, so that asking for system fonts changes only
    /// text that could not be shown as it was meant to be.
    fn family(&self, family: &Family) -> &[Arc<Face>] {
        match family {
            Family::Generic(bundled) => bundled.faces(),
            Family::Named(name) => (self.declared.get(name).map(Vec::as_slice))
                .or_else(|| Some(Bundled::named(name)?.faces()))
                .or_else(|| self.installed.families.get(name).map(Vec::as_slice))
                .unwrap_or_default(),
        }
    }

    /// `settings` are those of `font-variation-settings`.
    pub(super) fn stack(
        &self,
        families: &[Family],
        wanted: Wanted,
        settings: &[FontVariation],
    ) -> FontStack {
        let listed = families.iter().map(|family| self.family(family));
        let fallbacks = [
            Bundled::Serif.faces(),
            Bundled::Sans.faces(),
            Bundled::Mono.faces(),
        ];
        let installed = self.installed.families.values().map(Vec::as_slice);
        let faces: Vec<_> = (listed.chain(fallbacks).chain(installed))
            .flat_map(|faces| best_faces(faces, wanted).cloned())
            .collect();

        let first = &faces[0].traits;
        let mut variations = vec![
            FontVariation::new(Tag::new(b"wght"), nearest(&first.weight, wanted.weight)),
            FontVariation::new(Tag::new(b"wdth"), nearest(&first.width, wanted.width)),
        ];
        variations.extend_from_slice(settings);
        let candidates = faces
            .into_iter()
            .map(|face| (face, OnceLock::new()))
            .collect();
        FontStack {
            candidates,
            wanted,
            variations,
        }
    }
}

/// A face, and its instance if it has been loaded and could be read.
type Candidate = (Arc<Face>, OnceLock<Option<Arc<Instance>>>);

/// The faces to try for a style, best first. Each is loaded when a character first reaches it.
#[derive(Debug)]
pub(super) struct FontStack {
    candidates: Vec<Candidate>,
    wanted: Wanted,
    pub(super) variations: Vec<FontVariation>,
}

impl FontStack {
    /// The "first available font", which gives a box its metrics.
    pub(super) fn primary(&self) -> &Arc<Instance> {
        self.find(|face| face.admits(' '))
            .expect("every stack holds the bundled fonts")
    }

    pub(super) fn find(&self, mut suits: impl FnMut(&Face) -> bool) -> Option<&Arc<Instance>> {
        self.candidates
            .iter()
            .filter(|(face, _)| suits(face))
            .find_map(|(face, instance)| {
                let synthesis = Synthesis {
                    bold: self.wanted.weight >= BOLD && *face.traits.weight.end() < BOLD,
                    oblique: self.wanted.slanted && !face.traits.slanted,
                };
                let make = || Instance::new(face, &self.variations, synthesis).map(Arc::new);
                instance.get_or_init(make).as_ref()
            })
    }
}
