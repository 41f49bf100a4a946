//! Runs one test: draws it, judges it, and then blesses it or leaves what a reviewer needs.

pub(crate) mod failure;
mod gaps;
mod judge;
mod shared;
mod upgrade;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::bless::{Blesser, Fingerprints, Refusal};
use crate::config::Config;
use crate::error::Error;
use crate::out_folder::{Kind, OutFolder};
use crate::outcome::{Blessing, Figures, Outcome, Record, Status, Upgrade};
use crate::render::{Drawn, Program, Renderer, Threads};
use crate::report::regions;
use crate::request::Request;
use crate::test::{Obstacle, Skip, Target, Test};
use crate::{bless, interrupt, paths};
use failure::Failure;
use shared::SharedDrawings;
use upgrade::Remark;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

/// How many times the usual time a slow test may take, as in wptrunner.
const SLOW_FACTOR: u32 = 6;

pub(crate) struct Runner {
    pub renderer: Renderer,
    /// The reference renderer.
    peer: Option<Renderer>,
    pub timeout: Duration,
    /// How many times each scene is drawn.
    pub repeats: usize,
    pub out: OutFolder,
    /// With one, failures are blessed where they can be.
    pub blesser: Option<Blesser>,
    /// With one, PNGs that fail only by the drift between versions are rewritten.
    pub upgrader: Option<Blesser>,
    /// The arguments of the run, which are stored with its failures.
    pub words: Vec<String>,
    shared: SharedDrawings,
    fingerprints: Fingerprints,
}

/// What has been learned about a test.
struct Trial<'a> {
    test: &'a Test,
    actual: Option<Arc<Drawn>>,
    failure: Option<Failure>,
    blessing: Blessing,
    /// Why it was not blessed, though that was asked for.
    refusal: Option<Refusal>,
    upgrade: Upgrade,
    remark: Option<Remark>,
}

impl Runner {
    pub(crate) fn new(config: &Config, out: OutFolder) -> Result<Self, Error> {
        let renderer = match &config.renderer {
            Some(command) => Renderer::Program(Program::parse(command)?),
            None => Renderer::Multiplane(Threads::One),
        };
        let peer = match &config.reference_renderer {
            Some(command) => Some(Renderer::Program(Program::parse(command)?)),
            None => None,
        };

        Ok(Self {
            renderer,
            peer,
            timeout: DEFAULT_TIMEOUT,
            repeats: 1,
            out,
            blesser: None,
            upgrader: None,
            words: Vec::new(),
            shared: SharedDrawings::default(),
            fingerprints: Fingerprints::default(),
        })
    }

    pub(crate) fn starts_programs(&self) -> bool {
        matches!(self.renderer, Renderer::Program(_)) || self.peer.is_some()
    }

    /// Gives each test the obstacle that these renderers put in its way, so that none is met later.
    pub(crate) fn find_obstacles(&self, tests: &mut [Test]) {
        for test in tests.iter_mut().filter(|test| test.obstacle.is_none()) {
            test.obstacle = self.obstacle(test);
        }
    }

    fn obstacle(&self, test: &Test) -> Option<Obstacle> {
        for request in test.requests() {
            if let Some(setting) = self.renderer_for(request).lacks(request) {
                return Some(Obstacle::Skip(Skip::RendererLacks(setting)));
            }
        }

        if let Some(screenshot) = self.renderer.screenshot_of(&test.scene) {
            let real = paths::real(&screenshot);
            if test.pngs().any(|png| paths::real(&png.path) == real) {
                return Some(Error::OwnScreenshot(screenshot).into());
            }
        }

        // multiplane has no server and no script, so a query changes nothing that it draws.
        if matches!(self.renderer, Renderer::Multiplane(_)) && differs_only_in_query(test) {
            return Some(Error::OwnReference.into());
        }
        None
    }

    /// Notes which tests are about to run.
    pub(crate) fn plan(&mut self, tests: &[Test]) {
        self.shared = SharedDrawings::among(tests);
        if let Renderer::Multiplane(threads) = &mut self.renderer
            && tests.len() == 1
        {
            *threads = Threads::All;
        }
    }

    /// Gives no outcome if the run is interrupted first, and then what an earlier run left stays.
    pub(crate) fn run(&self, test: &Test) -> Result<Option<Outcome>, Error> {
        if interrupt::is_requested() {
            return Ok(None);
        }

        let start = Instant::now();
        let mut trial = self.attempt(test);
        if interrupt::is_requested() {
            return Ok(None);
        }

        if let Some(blesser) = &self.blesser {
            self.bless(blesser, &mut trial)?;
        }
        self.weigh_drift(&mut trial)?;

        let mut outcome = self.outcome(&trial);
        outcome.record.duration = start.elapsed().as_millis() as u64;

        self.out.clear(&test.name)?;
        if outcome.record.is_failure() {
            self.leave_pictures(&trial, &mut outcome)?;
            self.out.store(&outcome)?;
        }
        Ok(Some(outcome))
    }

    fn attempt<'a>(&self, test: &'a Test) -> Trial<'a> {
        let mut trial = Trial {
            test,
            actual: None,
            failure: None,
            blessing: Blessing::Impossible,
            refusal: None,
            upgrade: Upgrade::Impossible,
            remark: None,
        };
        trial.failure = self.draw_and_judge(&mut trial).err();

        // Blessing mends a failed match, and nothing else.
        if let Some(actual) = &trial.actual
            && let Some(failure) = &trial.failure
            && failure.is_of_a_match()
            && test.blessable().is_some()
            && self.judge_mismatches(test, actual).is_ok()
        {
            match bless::check_alone(test, &actual.picture) {
                Ok(()) => trial.blessing = Blessing::Possible,
                Err(refusal) => trial.refusal = Some(refusal),
            }
        }
        trial
    }

    fn draw_and_judge(&self, trial: &mut Trial<'_>) -> Result<(), Failure> {
        let test = trial.test;
        match test.obstacle.clone() {
            Some(Obstacle::Skip(skip)) if test.is_skipped() => return Err(Failure::Skipped(skip)),
            Some(Obstacle::Skip(skip)) => return Err(Failure::SkippedThoughStrict(skip)),
            Some(Obstacle::Broken(error)) => return Err(Failure::Broken(error)),
            None => {}
        }

        let actual = self.draw(&test.scene, test)?;
        trial.actual = Some(actual.clone());

        for _ in 1..self.repeats {
            match self.renderer.draw(&test.scene, self.timeout_of(test)) {
                Ok(again) if again.picture == actual.picture => {}
                _ => return Err(Failure::Flaky),
            }
        }

        self.check_picture(test, &actual)?;
        self.judge(test, &actual)
    }

    fn bless(&self, blesser: &Blesser, trial: &mut Trial<'_>) -> Result<(), Error> {
        let Some(actual) = &trial.actual else {
            return Ok(());
        };
        if trial.blessing != Blessing::Possible {
            return Ok(());
        }

        match blesser.accept(trial.test, &actual.picture) {
            Ok(_) => {
                trial.blessing = Blessing::Done;
                trial.failure = None;
            }
            Err(Error::Refused { refusal, .. }) => {
                // A test that shares the PNG may have written it since this one found it missing.
                trial.failure = self.judge(trial.test, actual).err();
                trial.blessing = Blessing::Impossible;
                trial.refusal = Some(refusal);
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn outcome(&self, trial: &Trial<'_>) -> Outcome {
        let test = trial.test;
        let mut outcome = Outcome::new(trial.record());
        outcome.title.clone_from(&test.title);
        outcome.blessing = trial.blessing;
        outcome.upgrade = trial.upgrade;
        outcome.scene = paths::shown(&test.scene.scene);
        outcome.words.clone_from(&self.words);

        if let Some(actual) = &trial.actual {
            for warning in &actual.warnings {
                if !gaps::is_accepted(test, actual, warning) {
                    outcome.warnings.push(warning.clone());
                }
            }
            outcome.is_blank =
                trial.failure.is_none() && judge::is_blank_unmeant(test, &actual.picture);

            // A strict test that got this far has none. A picture that was drawn is not refused
            // for want of advice about it.
            if trial.blessing != Blessing::Impossible && !test.is_strict {
                for gap in self.gaps(test, actual).unwrap_or_default() {
                    outcome.gaps.push(gap.to_string());
                }
            }
        }
        if trial.blessing == Blessing::Possible {
            outcome.fingerprint = Some(self.fingerprints.of(test));
        }
        outcome
    }

    fn leave_pictures(&self, trial: &Trial<'_>, outcome: &mut Outcome) -> Result<(), Error> {
        let Some(actual) = &trial.actual else {
            return Ok(());
        };
        let Some(failure) = &trial.failure else {
            return Ok(());
        };
        let name = &trial.test.name;
        let pictures = &mut outcome.pictures;

        let kind = if failure.is_of_a_match() || failure.comparison().is_some() {
            Kind::Actual
        } else {
            Kind::Incomplete
        };
        pictures.actual = Some(self.out.leave(name, kind, &actual.picture)?);

        let Some(comparison) = failure.comparison() else {
            return Ok(());
        };
        let expected = &comparison.expected.picture;
        pictures.expected = Some(self.out.leave(name, Kind::Expected, expected)?);

        if let Some(highlight) = comparison.highlight() {
            outcome.regions = regions::changed(&highlight);
            pictures.difference = Some(self.out.leave(name, Kind::Difference, &highlight)?);
        }
        if let Some(difference) = comparison.difference {
            outcome.figures = Some(Figures {
                largest: difference.largest,
                pixels: difference.pixels,
                similarity: comparison
                    .reference
                    .tolerance
                    .score(&actual.picture, expected),
            });
        }
        Ok(())
    }

    fn draw(&self, request: &Request, test: &Test) -> Result<Arc<Drawn>, Failure> {
        let draw = || {
            self.renderer_for(request)
                .draw(request, self.timeout_of(test))
        };
        self.shared.get(request, draw).map_err(Failure::NotDrawn)
    }

    fn renderer_for(&self, request: &Request) -> &Renderer {
        match &self.peer {
            Some(peer) if request.is_for_peer => peer,
            _ => &self.renderer,
        }
    }

    fn timeout_of(&self, test: &Test) -> Duration {
        if test.is_slow {
            self.timeout * SLOW_FACTOR
        } else {
            self.timeout
        }
    }
}

impl Trial<'_> {
    fn record(&self) -> Record {
        let mut record = Record {
            test: format!("/{}", self.test.name),
            status: Status::Pass,
            expected: None,
            message: None,
            duration: 0,
            subtests: Vec::new(),
        };

        if let Some(failure) = &self.failure {
            record.status = failure.status();
            let mut message = failure.to_string();
            if let Some(remark) = &self.remark {
                message = format!("{message}; {remark}");
            }
            if let Some(refusal) = &self.refusal {
                message = format!("{message}; it cannot be blessed: {refusal}");
            }
            record.message = Some(message);
        }

        if record.status != Status::Skip && !self.test.expected.contains(&record.status) {
            let usual = self.test.expected[0];
            record.expected = Some(usual);
            if self.failure.is_none() {
                record.message = Some(format!("it passes, and was expected to {}", usual.name()));
            }
        }
        record
    }
}

/// Whether a reference is the test's own scene under another query.
fn differs_only_in_query(test: &Test) -> bool {
    let scene = &test.scene;
    test.references.iter().any(|reference| {
        let Target::Scene(other) = &reference.target else {
            return false;
        };
        other.query != scene.query
            && other.fragment == scene.fragment
            && paths::real(&other.scene) == paths::real(&scene.scene)
    })
}
