//! Whether a scene needs script, itself or in a frame.

use std::collections::BTreeSet;

use super::Finder;
use crate::address::Address;
use crate::error::Error;
use crate::request::Request;
use crate::test::{Obstacle, Relation, Skip, Test};

impl Finder<'_> {
    /// What keeps a test from running, if one of its scenes needs script that nothing would run.
    pub(super) fn script_obstacle(&self, test: &Test) -> Option<Obstacle> {
        if self.config.renderer_runs_script || test.ignores_script {
            return None;
        }
        if !test
            .requests()
            .into_iter()
            .any(|request| self.needs_script(request))
        {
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

    fn needs_script(&self, request: &Request) -> bool {
        let mut waiting = vec![request.scene.clone()];
        let mut seen = BTreeSet::new();

        while let Some(document) = waiting.pop() {
            let scene = self.scene(&document, &request.root);
            if scene.has_script {
                return true;
            }

            let from = if document.is_absolute() {
                &document
            } else {
                &request.beside
            };
            for url in &scene.frames {
                // A named pipe would never be read to its end.
                if let Ok(frame) = Address::resolve(url, from, &request.root)
                    && (frame.path.is_file() || !frame.is_file())
                    && seen.insert(frame.real().path)
                {
                    waiting.push(frame.path);
                }
            }
        }
        false
    }
}
