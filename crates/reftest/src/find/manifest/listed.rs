//! The tests that one line of a manifest lists.

use std::path::Path;

use super::line::{Annotations, Expectation, Listing, Type};
use super::{Finder, Manifest, page};
use crate::address::Address;
use crate::error::Error;
use crate::outcome::Status;
use crate::paths;
use crate::picture::Size;
use crate::request::Request;
use crate::settings::{Settings, Variant};
use crate::test::{Obstacle, Origin, Reference, Relation, Skip, Target, Test};

/// The size of Firefox's window.
const CANVAS: Size = Size {
    width: 800,
    height: 1000,
};

/// What both of a line's URLs are drawn with.
struct Context<'a> {
    manifest: &'a Manifest<'a>,
    /// The folder that `HTTP` serves, or else the run's root.
    root: &'a Path,
    settings: &'a Settings,
    variant: Variant,
}

impl Finder<'_> {
    /// A line's tests: one, unless the settings have several sizes, colour schemes or instants.
    pub(super) fn listed_tests(
        &self,
        manifest: &Manifest<'_>,
        listing: Listing<'_>,
        annotations: &Annotations,
    ) -> Result<Vec<Test>, Error> {
        let root = match &annotations.served {
            Some(url) => Address::locate(url, manifest.path, manifest.root).path,
            None => manifest.root.to_owned(),
        };

        let defaults = Settings {
            sizes: vec![CANVAS],
            ..Settings::default()
        };
        let scene = locate(manifest, &root, listing.scene);
        let settings = self.config.settings(&scene.path, defaults)?;

        let mut tests = Vec::new();
        for variant in settings.variants() {
            let context = Context {
                manifest,
                root: &root,
                settings: &settings,
                variant,
            };
            tests.push(self.listed_test(&context, listing, annotations));
        }
        Ok(tests)
    }

    fn listed_test(
        &self,
        context: &Context<'_>,
        listing: Listing<'_>,
        annotations: &Annotations,
    ) -> Test {
        let mut name = self.listed_name(context, listing.scene);
        if let Some(url) = listing.reference {
            let reference = self.listed_name(context, url);
            name = format!("{name} {} {reference}", listing.kind.keyword());
        }
        name.push_str(&context.variant.suffix);

        let mut test = Test::new(name, context.request(listing.scene), context.settings);
        test.is_in_manifest = true;
        test.is_slow = annotations.is_slow;
        test.expected = match annotations.expectation {
            Expectation::Passes | Expectation::Fuzzy(_) => vec![Status::Pass],
            Expectation::Fails => vec![Status::Fail],
            Expectation::Random => vec![Status::Pass, Status::Fail],
        };

        // A skipped test has its reference too, so that nothing takes that for an unused file.
        let added = self.add_reference(&mut test, context, listing, annotations);
        if let Some(skip) = annotations.skip.clone().or_else(|| unsupported(listing)) {
            test.obstacle = Some(Obstacle::Skip(skip));
            return test;
        }

        test.obstacle = match added.and_then(|()| self.prepare(&mut test, context)) {
            Ok(obstacle) => obstacle,
            Err(error) => Some(error.into()),
        };
        test
    }

    fn listed_name(&self, context: &Context<'_>, url: &str) -> String {
        if scheme(url).is_some() {
            return url.to_owned();
        }
        let address = context.locate(url);
        self.name(&address.path, context.manifest.root) + &address.suffix()
    }

    fn add_reference(
        &self,
        test: &mut Test,
        context: &Context<'_>,
        listing: Listing<'_>,
        annotations: &Annotations,
    ) -> Result<(), Error> {
        let Some(url) = listing.reference else {
            return Ok(());
        };

        let address = context.locate(url);
        let target = if address.is_png() {
            let root = context.manifest.root;
            Target::Png(self.png(&address.path, root, &context.variant, Origin::Manifest)?)
        } else {
            Target::Scene(Box::new(context.request(url)))
        };

        let mut tolerance = context.settings.tolerance.clone();
        if let Expectation::Fuzzy(fuzzy) = &annotations.expectation {
            tolerance.fuzzy = Some(fuzzy.clone());
        }
        let relation = match listing.kind {
            Type::Unequal => Relation::Mismatch,
            _ => Relation::Match,
        };

        test.references.push(Reference {
            relation,
            target,
            tolerance,
        });
        Ok(())
    }

    /// Checks where a test's scenes are, and does what their markup asks for. Returns what keeps
    /// it from running, if anything does.
    fn prepare(&self, test: &mut Test, context: &Context<'_>) -> Result<Option<Obstacle>, Error> {
        paths::confine(context.root, context.manifest.root)?;

        let mut requests = vec![&mut test.scene];
        for reference in &mut test.references {
            if let Target::Scene(request) = &mut reference.target {
                requests.push(request);
            }
        }

        for request in requests {
            if request.is_file() {
                paths::confine(&request.scene, context.manifest.root)?;
            }
            if let Some(skip) = page::obey(request)? {
                return Ok(Some(Obstacle::Skip(skip)));
            }
        }
        Ok(self.script_obstacle(test))
    }
}

impl Context<'_> {
    fn locate(&self, url: &str) -> Address {
        locate(self.manifest, self.root, url)
    }

    fn request(&self, url: &str) -> Request {
        let mut request = Request::new(&self.locate(url), self.root, self.settings, &self.variant);
        request.beside = self.manifest.path.to_owned();
        request
    }
}

fn locate(manifest: &Manifest<'_>, root: &Path, url: &str) -> Address {
    let prefix = if scheme(url).is_some() {
        ""
    } else {
        manifest.url_prefix
    };
    Address::locate(&format!("{prefix}{url}"), manifest.path, root)
}

/// Why a line needs Firefox itself, as far as its own words tell.
fn unsupported(listing: Listing<'_>) -> Option<Skip> {
    match listing.kind {
        Type::Print => return Some(Skip::Print),
        Type::Script => return Some(Skip::NeedsScript),
        Type::Equal | Type::Unequal | Type::Load => {}
    }

    for url in [Some(listing.scene), listing.reference]
        .into_iter()
        .flatten()
    {
        match scheme(url) {
            None | Some("data") => {}
            Some(_) if url == "about:blank" => {}
            Some(other) => return Some(Skip::Needs(format!("{other}:"))),
        }
    }
    None
}

fn scheme(url: &str) -> Option<&str> {
    let (scheme, _) = url.split_once(':')?;
    let is_in_scheme = |character: char| character.is_ascii_alphabetic() || character == '-';

    if scheme.is_empty() || !scheme.chars().all(is_in_scheme) {
        return None;
    }
    Some(scheme)
}
