//! The tests that a scene describes itself, with its links and its settings.

use std::path::Path;
use std::sync::Arc;

use percent_encoding::percent_decode_str;

use super::head::{self, Tag};
use super::scene::{self, Link, Scene};
use super::{Finder, wpt};
use crate::address::Address;
use crate::error::Error;
use crate::request::Request;
use crate::settings::{Settings, Variant};
use crate::test::{Obstacle, Origin, Reference, Relation, Target, Test};
use crate::{config, paths};

impl Finder<'_> {
    /// A test for each of a scene's variants. A scene that cannot be understood is one test that fails.
    pub(super) fn tests_of(&self, scene: &Scene) -> Vec<Test> {
        let error = match &scene.fault {
            Some(fault) => fault.clone(),
            None => match self.variants_of(scene) {
                Ok(tests) => return tests,
                Err(error) => Arc::new(error),
            },
        };

        let settings = Settings::default();
        let mut test = self.bare_test(scene, "", &settings, &settings.variants()[0]);
        test.obstacle = Some(Obstacle::Broken(error));
        vec![test]
    }

    fn variants_of(&self, scene: &Scene) -> Result<Vec<Test>, Error> {
        let mut settings =
            scene.settings(self.config.settings(&scene.path, Settings::default())?)?;
        let mut url_endings = vec![""];
        if self.config.wpt {
            settings.allows_missing = true;
            wpt::read_settings(scene, &mut settings)?;
            url_endings = wpt::url_endings(scene)?;
        }

        let mut tests = Vec::new();
        for ending in url_endings {
            for variant in settings.variants() {
                tests.push(self.test_of(scene, ending, &settings, &variant)?);
            }
        }
        Ok(tests)
    }

    /// `ending` is a query or a fragment for its URL.
    fn bare_test(
        &self,
        scene: &Scene,
        ending: &str,
        settings: &Settings,
        variant: &Variant,
    ) -> Test {
        let address = scene.locate(ending);
        let name = self.name(&scene.path, &scene.root) + &address.suffix() + &variant.suffix;
        let request = Request::new(&address, &scene.root, settings, variant);
        Test::new(name, request, settings)
    }

    fn test_of(
        &self,
        scene: &Scene,
        ending: &str,
        settings: &Settings,
        variant: &Variant,
    ) -> Result<Test, Error> {
        let mut test = self.bare_test(scene, ending, settings, variant);
        test.title = scene.title();
        test.is_slow = scene
            .metas("timeout")
            .iter()
            .any(|meta| meta.content == "long");

        if self.config.wpt && wpt::kind(scene) == wpt::Kind::Crash {
            test.obstacle = self.obstacle(scene, &test);
            return Ok(test);
        }

        for link in scene.links() {
            let url = link.url.trim().to_owned() + ending;
            let link = Link { url: &url, ..link };
            let reference = self.linked_reference(scene, &link, settings, variant)?;
            test.references.push(reference);
        }
        if test.references.is_empty() {
            let reference = self.default_reference(scene, settings, variant)?;
            test.references.push(reference);
        }

        if self.config.reference_renderer.is_some() {
            let mut request = Box::new(test.scene.clone());
            request.is_for_peer = true;
            test.references = vec![Reference {
                relation: Relation::Match,
                target: Target::Scene(request),
                tolerance: test.references[0].tolerance.clone(),
            }];
        } else if test.references.iter().any(|other| is_itself(&test, other)) {
            return Err(Error::OwnReference);
        }

        test.obstacle = self.obstacle(scene, &test);
        Ok(test)
    }

    fn obstacle(&self, scene: &Scene, test: &Test) -> Option<Obstacle> {
        if self.config.wpt
            && let Some(skip) = wpt::skip(scene, test)
        {
            return Some(Obstacle::Skip(skip));
        }
        self.script_obstacle(test)
    }

    fn default_reference(
        &self,
        scene: &Scene,
        settings: &Settings,
        variant: &Variant,
    ) -> Result<Reference, Error> {
        let path = self.default_png(&scene.path);
        let png = self.png(&path, &scene.root, variant, Origin::Default)?;
        if scene.shows(&png.path) {
            return Err(Error::OwnImage(png.path));
        }

        Ok(Reference {
            relation: Relation::Match,
            target: Target::Png(png),
            tolerance: scene.tolerance_for(&Address::of_file(path), settings)?,
        })
    }

    fn linked_reference(
        &self,
        scene: &Scene,
        link: &Link<'_>,
        settings: &Settings,
        variant: &Variant,
    ) -> Result<Reference, Error> {
        let address = scene.locate(link.url);
        let target = if address.is_png() {
            Target::Png(self.png(&address.path, &scene.root, variant, Origin::Link)?)
        } else {
            let mut request = self.reference_request(&address, &scene.root, settings, variant)?;
            request.beside.clone_from(&scene.path);
            Target::Scene(Box::new(request))
        };

        Ok(Reference {
            relation: link.relation,
            target,
            tolerance: scene.tolerance_for(&address, settings)?,
        })
    }

    /// A reference is always as large as its test. It has the test's instant, colour scheme and
    /// framing unless it names its own.
    fn reference_request(
        &self,
        address: &Address,
        root: &Path,
        of_test: &Settings,
        variant: &Variant,
    ) -> Result<Request, Error> {
        if address.is_file() {
            paths::confine(&address.path, root)?;
        }

        // One that cannot be read fails when it is drawn, with the renderer's reason.
        let mut own = self.scene(&address.path, root).settings(Settings {
            view: of_test.view.for_reference(),
            ..Settings::default()
        })?;
        own.scale = of_test.scale;

        let mut variant = variant.clone();
        if let Some(&time) = own.times.first() {
            variant.time = time;
        }
        if let [only] = own.color_schemes[..] {
            variant.color_scheme = only;
        }
        Ok(Request::new(address, root, &own, &variant))
    }
}

/// Whether a reference is the test's own file, under no query and no fragment that could change it.
fn is_itself(test: &Test, reference: &Reference) -> bool {
    let Target::Scene(other) = &reference.target else {
        return false;
    };
    if paths::real(&other.scene) != paths::real(&test.scene.scene) {
        return false;
    }

    other.query == test.scene.query && target_of(other) == target_of(&test.scene)
}

/// The fragment, if it names an element of the scene.
fn target_of(request: &Request) -> Option<String> {
    let fragment = request.fragment.as_deref()?;
    let name = percent_decode_str(fragment).decode_utf8_lossy();
    // Another kind of scene gives fragments its own meaning, as SVG does to `svgView(…)`.
    if !config::is_markup(&request.scene) || name.contains('(') {
        return Some(name.into());
    }

    let tags = head::tags(&scene::markup_of(&request.scene));
    let is_named = |tag: &Tag| {
        tag.get("id") == Some(&name) || (tag.name == "a" && tag.get("name") == Some(&name))
    };
    if tags.iter().any(is_named) {
        Some(name.into())
    } else {
        None
    }
}
