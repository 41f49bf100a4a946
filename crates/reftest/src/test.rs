//! A test, as it is known before anything is drawn.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::compare::Tolerance;
use crate::error::Error;
use crate::outcome::Status;
use crate::paths;
use crate::request::Request;
use crate::settings::Settings;

#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub name: String,
    pub title: String,
    pub scene: Request,
    /// With none, the scene only has to load.
    pub references: Vec<Reference>,
    /// The results that count as success, the usual one first.
    pub expected: Vec<Status>,
    pub obstacle: Option<Obstacle>,
    pub allows_missing: bool,
    /// The names of the CSS and markup that may be ignored.
    pub allowed_ignored: Vec<String>,
    pub is_meant_blank: bool,
    pub is_slow: bool,
    pub is_in_manifest: bool,
    /// Whether a picture that guards less than it seems to is a failure.
    pub is_strict: bool,
    pub ignores_script: bool,
    /// Whether its settings name its instant, so that a picture from before the end is meant.
    pub is_time_chosen: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub relation: Relation,
    pub target: Target,
    pub tolerance: Tolerance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Match,
    Mismatch,
}

#[derive(Clone, Debug)]
pub(crate) enum Target {
    Png(Png),
    Scene(Box<Request>),
}

#[derive(Clone, Debug)]
pub(crate) struct Png {
    /// The file that is compared, which may be missing.
    pub path: PathBuf,
    /// The file that blessing writes. It differs when a platform is named that has no PNG yet.
    pub destination: PathBuf,
    pub origin: Origin,
}

/// How a PNG came to be a test's reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The scene names no reference, and so has the PNG of its own name.
    Default,
    Link,
    Manifest,
}

/// Why a test's result is known without drawing anything.
#[derive(Clone, Debug)]
pub(crate) enum Obstacle {
    Skip(Skip),
    Broken(Arc<Error>),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Skip {
    #[error("it needs script")]
    NeedsScript,
    #[error("it is a print test")]
    Print,
    #[error("it is a manual test")]
    Manual,
    #[error("it is disabled: {0}")]
    Disabled(String),
    #[error("the manifest skips it")]
    ByManifest,
    /// An annotation, an attribute or a scheme that only Firefox knows.
    #[error("it needs `{0}`")]
    Needs(String),
    /// What is wrong with a line of a manifest.
    #[error("its line cannot be read: {0}")]
    Unreadable(String),
    #[error("it needs a server to fill in its substitutions")]
    Substitutions,
    /// The name of a setting.
    #[error("another renderer cannot be given its states and settings, such as `{0}`")]
    RendererLacks(String),
}

impl Skip {
    /// Whether the runner chose to skip it, where the suite's author asked for no such thing.
    pub(crate) fn is_unasked(&self) -> bool {
        matches!(
            self,
            Self::NeedsScript | Self::RendererLacks(_) | Self::Unreadable(_)
        )
    }
}

impl From<Error> for Obstacle {
    fn from(error: Error) -> Self {
        Self::Broken(Arc::new(error))
    }
}

/// A reference that blessing can replace, and the file that it names.
pub(crate) struct Blessable<'a> {
    pub reference: &'a Reference,
    pub png: &'a Png,
}

impl Test {
    pub(crate) fn new(name: String, scene: Request, settings: &Settings) -> Self {
        Self {
            name,
            title: String::new(),
            scene,
            references: Vec::new(),
            expected: vec![Status::Pass],
            obstacle: None,
            allows_missing: settings.allows_missing,
            allowed_ignored: settings.allowed_ignored.clone(),
            is_meant_blank: settings.is_meant_blank,
            is_slow: false,
            is_in_manifest: false,
            is_strict: settings.is_strict,
            ignores_script: settings.ignores_script,
            is_time_chosen: !settings.times.is_empty(),
        }
    }

    pub(crate) fn references_that(&self, relation: Relation) -> impl Iterator<Item = &Reference> {
        self.references
            .iter()
            .filter(move |reference| reference.relation == relation)
    }

    /// The references that are PNGs.
    pub(crate) fn pngs(&self) -> impl Iterator<Item = &Png> {
        self.references.iter().filter_map(Reference::png)
    }

    /// Its own scene, and the references that are scenes.
    pub(crate) fn requests(&self) -> Vec<&Request> {
        let mut requests = vec![&self.scene];
        for reference in &self.references {
            if let Target::Scene(request) = &reference.target {
                requests.push(request);
            }
        }
        requests
    }

    /// The reference that blessing replaces: its only match, if that is a PNG and it should pass.
    pub(crate) fn blessable(&self) -> Option<Blessable<'_>> {
        let mut matches = self.references_that(Relation::Match);
        let only = matches.next()?;
        if matches.next().is_some() || self.expected != [Status::Pass] {
            return None;
        }
        Some(Blessable {
            reference: only,
            png: only.png()?,
        })
    }

    pub(crate) fn skip(&self) -> Option<&Skip> {
        match &self.obstacle {
            Some(Obstacle::Skip(reason)) => Some(reason),
            _ => None,
        }
    }

    /// Whether it will be reported as skipped. A strict test fails instead, unless it was asked to skip.
    pub(crate) fn is_skipped(&self) -> bool {
        match self.skip() {
            Some(reason) => !(self.is_strict && reason.is_unasked()),
            None => false,
        }
    }
}

impl Reference {
    pub(crate) fn png(&self) -> Option<&Png> {
        match &self.target {
            Target::Png(png) => Some(png),
            Target::Scene(_) => None,
        }
    }

    pub(crate) fn path(&self) -> &Path {
        match &self.target {
            Target::Png(png) => &png.path,
            Target::Scene(request) => &request.scene,
        }
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> String {
        match &self.target {
            Target::Png(png) => paths::shown(&png.path),
            Target::Scene(request) if request.is_for_peer => {
                "the reference renderer's picture".into()
            }
            Target::Scene(request) => paths::shown(&request.scene) + &request.address().suffix(),
        }
    }
}
