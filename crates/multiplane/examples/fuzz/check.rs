//! What must hold for any page.

use std::collections::HashMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use multiplane::raster::Threads;
use multiplane::{Error, Options, Page, PageError, Picture, Renderer};

use crate::tree::Element;

/// A page that asks for more is refused, which keeps the run quick.
const WORK_LIMIT: u64 = 200_000_000;

/// A unit of work should take about a nanosecond. This leaves room for a slow machine.
const MOST_NANOSECONDS_FOR_A_UNIT: u64 = if cfg!(debug_assertions) { 1000 } else { 50 };

const IMAGE: &str = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 9 9'>\
    <circle cx='4' cy='4' r='3' fill='plum' stroke='navy'/></svg>";
const PNG: &[u8] = include_bytes!("../../../../reftests/support/chequer.png");

/// Where the last panic was, on whichever thread.
static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

/// The processor time that this thread has had, so that other programs do not make a page slow.
#[cfg(unix)]
fn clock() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(not(unix))]
fn clock() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// Keeps the places of panics, in place of printing them.
pub(crate) fn record_panics() {
    std::panic::set_hook(Box::new(|info| {
        if let Some(location) = info.location() {
            *LAST_PANIC.lock().unwrap() = location.to_string();
        }
    }));
}

/// A page, and how it is drawn.
#[derive(Clone)]
pub(crate) struct Trial {
    pub root: Element,
    pub is_in_quirks_mode: bool,
    pub width: u32,
    pub height: u32,
    pub scale: f64,
    /// The instants of its frames. The last is also drawn as a still.
    pub times: [f64; 3],
    /// The share of its still's work that each frame is allowed in one more drawing, if it has one.
    pub tight_limit: Option<f64>,
}

impl Trial {
    fn markup(&self) -> String {
        let doctype = if self.is_in_quirks_mode {
            ""
        } else {
            "<!DOCTYPE html>"
        };
        format!("{doctype}{}", self.root)
    }

    pub(crate) fn load(&self, limit: u64) -> Result<Page, PageError> {
        let mut options = Options::default();
        options.width = self.width;
        options.height = self.height;
        options.scale = self.scale;
        options.limits.work = limit;

        let files = HashMap::from([
            ("page.html", self.markup().into_bytes()),
            ("image.svg", IMAGE.into()),
            ("chequer.png", PNG.into()),
        ]);
        Page::from_resources(files, "page.html", &options)
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            width,
            height,
            scale,
            times,
            ..
        } = self;
        writeln!(
            formatter,
            "{width}x{height} at scale {scale}, at {times:?} s"
        )?;
        write!(formatter, "{}", self.markup())
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("a panic at {place}: {message}")]
    Panic { place: String, message: String },
    #[error("a valid page was refused: {0}")]
    Refused(Error),
    #[error("the still differs between one thread and several")]
    Threads,
    #[error("the last frame differs from its still")]
    Frame,
    #[error("the last frame asks for other work than its still")]
    Count,
    #[error("it was drawn under a limit below its work")]
    PastTheLimit,
    #[error("the last frame was refused under a limit that its still is within")]
    ShortOfTheLimit,
    #[error("{work} units of work took {time:?}")]
    Slow { work: u64, time: Duration },
}

impl Fault {
    /// The same for faults that are likely to have one cause.
    pub(crate) fn kind(&self) -> String {
        match self {
            Self::Panic { place, .. } => format!("a panic at {place}"),
            Self::Refused(_) => "a valid page was refused".into(),
            Self::Slow { .. } => "it takes longer than its work allows".into(),
            other => other.to_string(),
        }
    }
}

struct Drawing {
    picture: Picture,
    work: u64,
    /// The part of that which the rasterizer counted.
    work_of_scene: u64,
}

/// A frame that is reached by an update may count for more than its still, up to the scene.
fn compare_drawings(frame: Option<&Drawing>, still: Option<&Drawing>) -> Result<(), Fault> {
    match (frame, still) {
        (None, None) => Ok(()),
        (Some(frame), Some(still)) if frame.picture != still.picture => Err(Fault::Frame),
        (Some(frame), Some(still))
            if frame.work >= still.work && frame.work_of_scene == still.work_of_scene =>
        {
            Ok(())
        }
        _ => Err(Fault::Count),
    }
}

/// `None` stands for a page that asks for too much work.
type Outcome = Result<Option<Drawing>, Fault>;

pub(crate) struct Checker {
    several: Threads,
    is_timed: bool,
}

impl Checker {
    pub(crate) fn new() -> Self {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build();
        Self {
            several: Threads::Pool(Arc::new(pool.expect("threads can be started"))),
            is_timed: false,
        }
    }

    /// Also holds each page's time to its work, which no test may do.
    pub(crate) fn timed(self) -> Self {
        Self {
            is_timed: true,
            ..self
        }
    }

    pub(crate) fn check(&self, trial: &Trial) -> Result<(), Fault> {
        let payload = match catch_unwind(AssertUnwindSafe(|| self.compare(trial))) {
            Ok(verdict) => return verdict,
            Err(payload) => payload,
        };

        let message = match payload.downcast_ref::<&str>() {
            Some(&text) => text.into(),
            None => payload.downcast_ref().cloned().unwrap_or_default(),
        };
        let place = LAST_PANIC.lock().unwrap().clone();
        Err(Fault::Panic { place, message })
    }

    fn compare(&self, trial: &Trial) -> Result<(), Fault> {
        let last = &trial.times[trial.times.len() - 1..];
        let still = self.timed_still(trial, last)?;
        let frame = draw(trial, &trial.times, &self.several, WORK_LIMIT)?;

        if let Err(fault) = compare_drawings(frame.as_ref(), still.as_ref()) {
            let on_several = draw(trial, last, &self.several, WORK_LIMIT)?;
            if compare_drawings(on_several.as_ref(), still.as_ref()).is_err() {
                return Err(Fault::Threads);
            }
            return Err(fault);
        }

        let (Some(still), Some(share)) = (still, trial.tight_limit) else {
            return Ok(());
        };
        let limit = (still.work as f64 * share) as u64;
        match draw(trial, &trial.times[1..], &Threads::One, limit)? {
            Some(_) if limit < still.work => Err(Fault::PastTheLimit),
            Some(frame) => compare_drawings(Some(&frame), Some(&still)),
            None if limit < still.work => Ok(()),
            None => Err(Fault::ShortOfTheLimit),
        }
    }

    /// Caches may be cold, so only a page that is slow several times over counts as slow.
    fn timed_still(&self, trial: &Trial, times: &[f64]) -> Outcome {
        let mut tries_left = 4;
        loop {
            let start = clock();
            let still = draw(trial, times, &Threads::One, WORK_LIMIT)?;
            let time = clock().saturating_sub(start);

            let work = match &still {
                Some(drawing) => drawing.work,
                None => WORK_LIMIT,
            };
            if !self.is_timed
                || time
                    <= Duration::from_nanos(work * MOST_NANOSECONDS_FOR_A_UNIT)
                        + Duration::from_millis(50)
            {
                return Ok(still);
            }

            tries_left -= 1;
            if tries_left == 0 {
                return Err(Fault::Slow { work, time });
            }
        }
    }
}

/// Draws one page at each of `times` with one renderer, and gives the last.
fn draw(trial: &Trial, times: &[f64], threads: &Threads, limit: u64) -> Outcome {
    let mut page = match trial.load(limit) {
        Ok(page) => page,
        Err(PageError::TooMuchWork { .. }) => return Ok(None),
        Err(other) => return Err(Fault::Refused(other.into())),
    };
    let mut renderer = Renderer::new();
    renderer.rasterizer().set_threads(threads.clone());

    let mut is_drawn = false;
    for &time in times {
        is_drawn = match renderer.render(&mut page, time) {
            Ok(_) => true,
            Err(Error::Page(PageError::TooMuchWork { .. })) => false,
            Err(other) => return Err(Fault::Refused(other)),
        };
    }

    if !is_drawn {
        return Ok(None);
    }
    Ok(Some(Drawing {
        work: renderer.work(),
        work_of_scene: renderer.work() - page.meter().used(),
        picture: renderer.into_picture(),
    }))
}
