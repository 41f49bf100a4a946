//! Whether a scene needs script, itself or in a frame.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::Finder;
use super::head::{self, Tag};
use crate::address::Address;
use crate::error::Error;
use crate::request::Request;
use crate::test::{Obstacle, Relation, Skip, Test};
use crate::{config, files, paths};

impl Finder<'_> {
    /// What keeps a test from running, if one of its scenes needs script that nothing would run.
    pub(super) fn script_obstacle(&self, test: &Test) -> Option<Obstacle> {
        if self.config.renderer_runs_script || test.ignores_script {
            return None;
        }
        if !test.requests().into_iter().any(needs_script) {
            return None;
        }

        // Someone has blessed it and relies on it, so it must not drop out of the run quietly.
        for reference in test.references_that(Relation::Match) {
            if let Some(png) = reference.png()
                && png.path.exists()
                && !self.config.wpt
            {
                return Some(Error::BlessedScript(png.path.clone()).into());
            }
        }
        Some(Obstacle::Skip(Skip::NeedsScript))
    }
}

fn needs_script(request: &Request) -> bool {
    let mut waiting = vec![request.scene.clone()];
    let mut seen = HashSet::<PathBuf>::new();

    while let Some(document) = waiting.pop() {
        let is_file = document.is_absolute();
        let identity = if is_file {
            paths::real(&document)
        } else {
            document.clone()
        };
        if !seen.insert(identity) {
            continue;
        }

        let tags = head::tags(&markup_of(&document));
        if tags.iter().any(Tag::needs_script) {
            return true;
        }

        let from = if is_file { &document } else { &request.beside };
        for url in tags.iter().filter_map(Tag::frame_url) {
            if let Ok(frame) = Address::resolve(url, from, &request.root) {
                waiting.push(frame.path);
            }
        }
    }
    false
}

/// Empty for what is not markup or cannot be read, which drawing will report.
pub(super) fn markup_of(document: &Path) -> String {
    if document.is_absolute() {
        if config::is_markup(document) && document.is_file() {
            return files::read_markup(document).unwrap_or_default();
        }
        return String::new();
    }

    let url = document.to_string_lossy();
    percent_decode_str(&url).decode_utf8_lossy().into()
}
