//! Runs one test, and gives its verdict.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::compare::Tolerance;
use crate::render::{Drawing, Drawn, Renderer};
use crate::test::{Outcome, Record, Reference, Status, Target, Test};
use crate::{Picture, Request, files};

/// The suffixes of the files that a failure leaves.
pub(crate) const SUFFIXES: [&str; 3] = [".actual.png", ".expected.png", ".difference.png"];

/// The actual picture of a scene that lacked something goes by another name, so that `--bless --from` does not find it.
const INCOMPLETE: &str = ".incomplete.png";

/// How many times the usual time a slow test may take.
const SLOW: u32 = 6;

/// For each scene that several tests need, how many still do, and its picture.
type Shared = HashMap<String, (usize, Arc<OnceLock<Drawing>>)>;

pub(crate) struct Runner {
    pub renderer: Renderer,
    pub peer: Option<Renderer>,
    pub timeout: Duration,
    pub out_dir: PathBuf,
    pub blesses: bool,
    shared: Mutex<Shared>,
}

/// Why a test did not pass.
struct Fault {
    status: Status,
    message: String,
    /// The reference that it was compared with, and how.
    against: Option<(Arc<Drawn>, Tolerance)>,
}

impl From<(Status, String)> for Fault {
    fn from((status, message): (Status, String)) -> Self {
        Self {
            status,
            message,
            against: None,
        }
    }
}

fn name(reference: &Reference) -> String {
    let (Target::Png(path, _) | Target::Scene(Request { scene: path, .. })) = &reference.target;
    if matches!(&reference.target, Target::Scene(request) if request.is_for_peer) {
        "the reference renderer's picture".into()
    } else {
        files::shown(path)
    }
}

impl Runner {
    pub(crate) fn new(renderer: Renderer) -> Self {
        let target = std::env::var_os("CARGO_TARGET_DIR").map_or("target".into(), PathBuf::from);
        Self {
            renderer,
            peer: None,
            timeout: Duration::from_secs(30),
            out_dir: target.join("reftest"),
            blesses: false,
            shared: Mutex::default(),
        }
    }

    /// Notes which scenes these tests share, so that each is drawn once and kept no longer than it is needed.
    pub(crate) fn share(&mut self, tests: &[Test]) {
        let mut shared = Shared::new();
        for test in tests.iter().filter(|test| test.foregone.is_none()) {
            let references = test.references.iter().filter_map(|reference| {
                if let Target::Scene(request) = &reference.target {
                    Some(request)
                } else {
                    None
                }
            });
            references
                .chain([&test.scene])
                .for_each(|request| shared.entry(request.key()).or_default().0 += 1);
        }
        shared.retain(|_, entry| entry.0 > 1);
        self.shared = Mutex::new(shared);
    }

    fn timeout_of(&self, test: &Test) -> Duration {
        self.timeout * if test.is_slow { SLOW } else { 1 }
    }

    fn draw(&self, request: &Request, test: &Test) -> Drawing {
        let (key, mut shared) = (
            request.key(),
            self.shared.lock().unwrap_or_else(PoisonError::into_inner),
        );
        let (left, cell) = shared.remove(&key).unwrap_or_default();
        shared.extend((left > 1).then(|| (key, (left - 1, cell.clone()))));
        drop(shared);
        let renderer = self
            .peer
            .as_ref()
            .filter(|_| request.is_for_peer)
            .unwrap_or(&self.renderer);
        cell.get_or_init(|| renderer.draw(request, self.timeout_of(test)))
            .clone()
    }

    /// Runs a test up to `repeats` times. It fails if the runs do not all give one picture and one verdict.
    pub(crate) fn run(&self, test: &Test, repeats: usize) -> Result<Outcome, String> {
        let start = Instant::now();
        let record = Record {
            test: format!("/{}", test.name),
            status: Status::Pass,
            expected: None,
            message: None,
            duration: 0,
            subtests: Vec::new(),
        };
        let mut outcome = Outcome {
            record,
            title: test.title.clone(),
            warnings: Vec::new(),
            difference: None,
            pictures: Default::default(),
            can_be_blessed: false,
            was_blessed: false,
            is_blank: false,
        };
        SUFFIXES.iter().chain([&INCOMPLETE]).for_each(|suffix| {
            _ = std::fs::remove_file(files::named(&self.out_dir, &test.name, suffix))
        });

        let actual = test
            .foregone
            .clone()
            .map_or_else(|| self.draw(&test.scene, test), Err);
        let mut verdict = actual
            .clone()
            .map_err(Fault::from)
            .and_then(|actual| self.judge(test, &actual, &mut outcome));
        let is_steady = (1..repeats).all(|_| {
            actual.as_ref().is_ok_and(|first| {
                self.renderer
                    .draw(&test.scene, self.timeout_of(test))
                    .is_ok_and(|again| again.picture == first.picture)
            }) || actual.is_err()
        });
        if !is_steady {
            verdict = Err((
                Status::Error,
                "it is flaky: the same scene gave different pictures".to_owned(),
            )
                .into());
        }
        if let (Err(fault), Ok(actual)) = (&verdict, &actual) {
            let is_whole = actual.missing.is_none() || test.allows_missing;
            // Blessing mends a failed match, and nothing else.
            outcome.can_be_blessed = is_whole
                && is_steady
                && test.blessable().is_some()
                && self.mismatches(test, actual).is_ok();
            match test
                .blessable()
                .filter(|_| self.blesses && outcome.can_be_blessed)
            {
                Some(path) => {
                    files::write(path, &actual.picture.to_png(true)?)?;
                    (outcome.was_blessed, outcome.is_blank, verdict) = (
                        true,
                        actual.picture.is_blank() && !test.is_meant_blank,
                        Ok(()),
                    );
                }
                None if !test.expected.contains(&fault.status) => self.leave_pictures(
                    test,
                    &actual.picture,
                    fault,
                    is_whole && is_steady,
                    &mut outcome,
                )?,
                None => {}
            }
        }
        let record = &mut outcome.record;
        (record.status, record.message) = verdict.map_or_else(
            |fault| (fault.status, Some(fault.message)),
            |()| (Status::Pass, None),
        );
        if record.status != Status::Skip && !test.expected.contains(&record.status) {
            record.expected = Some(test.expected[0]);
            record.message.get_or_insert_with(|| {
                format!("it passes, and was expected to {}", test.expected[0].name())
            });
        }
        record.duration = start.elapsed().as_millis() as u64;
        Ok(outcome)
    }

    fn judge(&self, test: &Test, actual: &Drawn, outcome: &mut Outcome) -> Result<(), Fault> {
        outcome.warnings.clone_from(&actual.warnings);
        check_whole(test, actual)?;
        let (mut first_fault, mut has_matched) = (None, false);
        for reference in test
            .references
            .iter()
            .filter(|reference| reference.must_match)
        {
            let expected = self.reference(test, reference)?;
            match compare(&actual.picture, &expected.picture, reference) {
                None => {
                    let is_meant = test.is_meant_blank || name(reference) == "about:blank";
                    (has_matched, outcome.is_blank) =
                        (true, !is_meant && actual.picture.is_blank());
                }
                Some(message) => {
                    _ = first_fault.get_or_insert(Fault {
                        status: Status::Fail,
                        message,
                        against: Some((expected, reference.tolerance.clone())),
                    })
                }
            }
        }
        first_fault
            .filter(|_| !has_matched)
            .map_or_else(|| self.mismatches(test, actual), Err)
    }

    fn mismatches(&self, test: &Test, actual: &Drawn) -> Result<(), Fault> {
        test.references
            .iter()
            .filter(|reference| !reference.must_match)
            .try_for_each(|reference| {
                let other = self.reference(test, reference)?;
                let [size, other_size] =
                    [actual, &other].map(|drawn| (drawn.picture.width, drawn.picture.height));
                match compare(&actual.picture, &other.picture, reference) {
                    // Pictures of two sizes always differ, which would prove nothing.
                    Some(message) if size != other_size => Err((Status::Error, message).into()),
                    Some(_) => Ok(()),
                    None => Err(Fault {
                        status: Status::Fail,
                        message: format!("it looks like {}, and must not", name(reference)),
                        against: Some((other, reference.tolerance.clone())),
                    }),
                }
            })
    }

    fn reference(&self, test: &Test, reference: &Reference) -> Result<Arc<Drawn>, Fault> {
        let drawn = match &reference.target {
            Target::Png(path, _) if !path.exists() => Err((
                Status::Error,
                format!("its reference {} is missing", files::shown(path)),
            )),
            Target::Png(path, _) => Picture::open(path)
                .map(|picture| Arc::new(picture.into()))
                .map_err(|message| (Status::Error, message)),
            Target::Scene(request) => self
                .draw(request, test)
                .map_err(|(status, message)| (status, format!("in its reference: {message}"))),
        }?;
        check_whole(test, &drawn).map(|()| drawn)
    }

    fn leave_pictures(
        &self,
        test: &Test,
        actual: &Picture,
        fault: &Fault,
        is_whole: bool,
        outcome: &mut Outcome,
    ) -> Result<(), String> {
        let expected = fault.against.as_ref().map(|against| &against.0.picture);
        let comparable = fault.against.as_ref().filter(|against| {
            (against.0.picture.width, against.0.picture.height) == (actual.width, actual.height)
        });
        let difference = comparable.map(|(expected, tolerance)| {
            outcome.difference = Some((
                tolerance.compare(actual, &expected.picture).0,
                tolerance.score(actual, &expected.picture),
            ));
            tolerance.highlight(actual, &expected.picture)
        });
        for (index, picture) in [Some(actual), expected, difference.as_ref()]
            .into_iter()
            .enumerate()
        {
            if let Some(picture) = picture {
                let path = files::named(
                    &self.out_dir,
                    &test.name,
                    if index == 0 && !is_whole {
                        INCOMPLETE
                    } else {
                        SUFFIXES[index]
                    },
                );
                files::write(&path, &picture.to_png(false)?)?;
                outcome.pictures[index] = Some(path);
            }
        }
        Ok(())
    }
}

fn check_whole(test: &Test, drawn: &Drawn) -> Result<(), Fault> {
    drawn
        .missing
        .clone()
        .filter(|_| !test.allows_missing)
        .map_or(Ok(()), |message| Err((Status::Error, message).into()))
}

/// How two pictures differ, unless they count as equal.
fn compare(actual: &Picture, expected: &Picture, reference: &Reference) -> Option<String> {
    if (actual.width, actual.height) != (expected.width, expected.height) {
        return Some(format!(
            "it is {}x{}, and {} is {}x{}",
            actual.width,
            actual.height,
            name(reference),
            expected.width,
            expected.height
        ));
    }
    let (difference, is_equal) = reference.tolerance.compare(actual, expected);
    let versions = expected
        .software
        .as_ref()
        .zip(actual.software.as_ref())
        .filter(|(then, now)| then != now);
    let versions = versions.map_or(String::new(), |(then, now)| {
        format!(" (it was made by {then}, and this is {now})")
    });
    let range = reference
        .tolerance
        .fuzzy
        .as_ref()
        .map_or(String::new(), |fuzzy| {
            format!(
                "; the fuzzy ranges are {}-{} and {}-{}",
                fuzzy.largest.start(),
                fuzzy.largest.end(),
                fuzzy.pixels.start(),
                fuzzy.pixels.end()
            )
        });
    let count = if difference.pixels == 1 {
        "1 pixel differs".into()
    } else {
        format!("{} pixels differ", difference.pixels)
    };
    (!is_equal).then(|| {
        format!(
            "{count} from {}{versions}, by up to {}{range}",
            name(reference),
            difference.largest
        )
    })
}
