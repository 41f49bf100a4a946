//! The ways of getting a picture of a scene.

mod html;
mod magnifier;
mod process;
mod program;
mod screenshots;

use std::io;
use std::path::PathBuf;
use std::process::ExitStatus;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use multiplane::CancelToken;
use multiplane::raster::PixelRect;

use crate::error::Error;
use crate::gap::Gap;
use crate::outcome::{Status, Warning};
use crate::picture::Picture;
use crate::request::Request;
use crate::{config, interrupt, mask};
pub(crate) use html::Threads;
pub(crate) use magnifier::Magnifier;
pub(crate) use program::Program;

/// The stack of the thread that draws a scene. A caller's render function may expect a main thread's.
const STACK: usize = 8 << 20;

/// How long a cancelled picture is waited for. It ends far sooner, unless it is blocked in reading
/// a file, and then it keeps no core busy.
const TIME_TO_STOP: Duration = Duration::from_secs(30);

/// The same for a project's function, which may never ask whether it is cancelled.
const TIME_FOR_A_FUNCTION_TO_STOP: Duration = Duration::from_secs(1);

type Function = dyn Fn(&Request) -> Result<Picture, String> + Send + Sync;

#[derive(Clone)]
pub(crate) enum Renderer {
    Multiplane(Threads),
    /// A project's own.
    Function(Arc<Function>),
    Program(Program),
    /// A folder of pictures that were taken already.
    Screenshots(PathBuf),
}

/// A picture, with what its renderer knows about it.
#[derive(Debug)]
pub(crate) struct Drawn {
    /// Its masks are painted in it.
    pub picture: Picture,
    pub masks: Vec<PixelRect>,
    pub warnings: Vec<Warning>,
    /// The first style sheet, image or font that the scene names and did not get.
    pub missing: Option<Warning>,
    /// The first script that the scene has and that was not run.
    pub script: Option<Warning>,
    pub ignored: Vec<Ignored>,
    pub lacks_glyphs: bool,
}

/// A piece of CSS or markup that had no effect.
#[derive(Debug)]
pub(crate) struct Ignored {
    pub warning: Warning,
    /// Any one of them allows it, in `allow-ignored`.
    pub names: Vec<String>,
}

impl From<Picture> for Drawn {
    fn from(picture: Picture) -> Self {
        Self {
            picture,
            masks: Vec::new(),
            warnings: Vec::new(),
            missing: None,
            script: None,
            ignored: Vec::new(),
            lacks_glyphs: false,
        }
    }
}

/// Either side can be shared by the tests that need one scene.
pub(crate) type Drawing = Result<Arc<Drawn>, Arc<DrawError>>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum DrawError {
    #[error("no picture in {} s", .0.as_secs_f64())]
    TimedOut(Duration),
    #[error("the run was interrupted")]
    Interrupted,
    #[error("the renderer panicked")]
    Panicked,
    #[error("cannot start a thread: {0}")]
    NoThread(io::Error),
    #[error("cannot run `{program}`: {cause}")]
    CannotRun { program: String, cause: io::Error },
    #[error("the renderer ended with {0}")]
    Ended(ExitStatus),
    #[error("the renderer ended with {status}: {last_line}")]
    EndedSaying {
        status: ExitStatus,
        last_line: String,
    },
    #[error("the renderer wrote no picture")]
    NoPicture,
    #[error("there is no renderer; give one, or turn on the `html` feature")]
    NoRenderer,
    /// What a project's render function said.
    #[error("{0}")]
    Refused(String),
    #[error("`{setting}={value}` is not a setting: {reason}")]
    BadSetting {
        setting: &'static str,
        value: String,
        reason: String,
    },
    #[error(transparent)]
    Page(#[from] multiplane::PageError),
    #[error(transparent)]
    Library(#[from] multiplane::Error),
    #[error(transparent)]
    File(#[from] Error),
}

impl DrawError {
    pub(crate) fn status(&self) -> Status {
        match self {
            Self::TimedOut(_) => Status::Timeout,
            Self::Panicked => Status::Crash,
            _ => Status::Error,
        }
    }
}

impl Renderer {
    /// The name of a setting of this request that the renderer cannot be given.
    pub(crate) fn lacks(&self, request: &Request) -> Option<String> {
        if matches!(self, Self::Multiplane(_)) {
            return None;
        }

        // multiplane finds these for the other renderer, so it must be able to read the scene.
        if request.is_file() && !config::is_markup(&request.scene) {
            if request.is_at_end && !matches!(self, Self::Screenshots(_)) {
                return Some("time=end".into());
            }
            if !request.view.masks.is_empty() {
                return Some("mask".into());
            }
        }

        match self {
            Self::Program(program) => program.lacks(request),
            _ => None,
        }
    }

    /// The file that it would take for the scene's picture, if it draws none.
    pub(crate) fn screenshot_of(&self, request: &Request) -> Option<PathBuf> {
        match self {
            Self::Screenshots(folder) => Some(screenshots::locate(folder, request)),
            _ => None,
        }
    }

    /// Which of `suspected` the picture has. Only multiplane can tell, and it lays the page out again.
    pub(crate) fn confirm_gaps(
        &self,
        request: &Request,
        suspected: Vec<Gap>,
        timeout: Duration,
    ) -> Result<Vec<Gap>, DrawError> {
        if suspected.is_empty() || !matches!(self, Self::Multiplane(_)) {
            return Ok(Vec::new());
        }
        let request = request.clone();
        cancellable(timeout, move |cancel| {
            html::confirm_gaps(&request, &suspected, cancel)
        })
    }

    /// Lets `work` look closely at the scene. Only multiplane can, and only at a viewport.
    pub(crate) fn with_magnifier<T: Send + 'static>(
        &self,
        request: &Request,
        timeout: Duration,
        work: impl FnOnce(Magnifier) -> T + Send + 'static,
    ) -> Option<T> {
        let is_of_viewport = request.view.element.is_none() && !request.view.is_full_page;
        if !is_of_viewport || !matches!(self, Self::Multiplane(_)) {
            return None;
        }
        let request = request.clone();
        let look = move |cancel| Ok(work(Magnifier::new(&request, cancel)?));
        cancellable(timeout, look).ok()
    }

    pub(crate) fn draw(&self, request: &Request, timeout: Duration) -> Drawing {
        let mut drawn = self.draw_unmasked(request.clone(), timeout)?;
        if let Some(size) = request.crop {
            drawn.picture = drawn.picture.cropped(size);
        }
        if !drawn.masks.is_empty() {
            drawn.picture = mask::paint(&drawn.picture, &drawn.masks);
        }
        Ok(Arc::new(drawn))
    }

    fn draw_unmasked(&self, request: Request, timeout: Duration) -> Result<Drawn, DrawError> {
        let mut masks = Vec::new();
        if !request.view.masks.is_empty() && !matches!(self, Self::Multiplane(_)) {
            // Another renderer gives only pixels, so the masks lie where multiplane lays them out.
            masks = Self::Multiplane(Threads::One)
                .draw_unmasked(request.clone(), timeout)?
                .masks;
        }

        let drawn = match self {
            &Self::Multiplane(threads) => {
                return cancellable(timeout, move |cancel| html::draw(&request, threads, cancel));
            }
            Self::Function(function) => {
                let function = function.clone();
                let mut request = with_time_known(request, timeout)?;
                let render = move |cancel| {
                    request.cancel = Some(cancel);
                    function(&request).map_err(DrawError::Refused)
                };
                run_until(timeout, TIME_FOR_A_FUNCTION_TO_STOP, render)?.into()
            }
            Self::Program(program) => program.draw(&with_time_known(request, timeout)?, timeout)?,
            Self::Screenshots(folder) => {
                Picture::open(&screenshots::locate(folder, &request))?.into()
            }
        };
        Ok(Drawn { masks, ..drawn })
    }
}

/// Another renderer is given a number in place of `time=end`.
fn with_time_known(mut request: Request, timeout: Duration) -> Result<Request, DrawError> {
    if !request.is_at_end {
        return Ok(request);
    }
    cancellable(timeout, move |cancel| {
        request.time = html::end_time(&request, cancel)?;
        request.is_at_end = false;
        Ok(request)
    })
}

/// Runs multiplane where its panic or its slowness fails one test alone. When its time is up it is
/// cancelled, and has ended before the next test starts.
fn cancellable<T: Send + 'static>(
    timeout: Duration,
    work: impl FnOnce(CancelToken) -> Result<T, DrawError> + Send + 'static,
) -> Result<T, DrawError> {
    run_until(timeout, TIME_TO_STOP, work)
}

/// Cancels `work` at the time-out. If it has not ended after `time_to_stop`, it is left behind.
fn run_until<T: Send + 'static>(
    timeout: Duration,
    time_to_stop: Duration,
    work: impl FnOnce(CancelToken) -> Result<T, DrawError> + Send + 'static,
) -> Result<T, DrawError> {
    let cancel = CancelToken::new();
    let token = cancel.clone();
    let answer = on_a_thread(move || work(token))?;

    let result = wait_for(&answer, timeout);
    if let Err(DrawError::TimedOut(_) | DrawError::Interrupted) = result {
        cancel.cancel();
        _ = answer.recv_timeout(time_to_stop);
    }
    result
}

/// Starts `work` on a thread of its own.
fn on_a_thread<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<Receiver<T>, DrawError> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || _ = sender.send(work()))
        .map_err(DrawError::NoThread)?;
    Ok(receiver)
}

fn wait_for<T>(answer: &Receiver<Result<T, DrawError>>, timeout: Duration) -> Result<T, DrawError> {
    let start = Instant::now();
    loop {
        match answer.recv_timeout(interrupt::POLL.min(timeout)) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Disconnected) => return Err(DrawError::Panicked),
            Err(RecvTimeoutError::Timeout) => keep_waiting(start, timeout)?,
        }
    }
}

/// Says why a picture that was asked for at `start` is no longer worth waiting for.
fn keep_waiting(start: Instant, timeout: Duration) -> Result<(), DrawError> {
    if interrupt::is_requested() {
        Err(DrawError::Interrupted)
    } else if start.elapsed() >= timeout {
        Err(DrawError::TimedOut(timeout))
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use super::*;
    use crate::address::Address;
    use crate::settings::Settings;

    #[test]
    fn a_function_sees_its_time_out_and_has_ended_before_the_next_test() {
        static HAS_ENDED: AtomicBool = AtomicBool::new(false);
        let renderer = Renderer::Function(Arc::new(|request: &Request| {
            while !request.is_cancelled() {
                std::thread::sleep(Duration::from_millis(1));
            }
            HAS_ENDED.store(true, Relaxed);
            Err("cancelled".into())
        }));

        let address = Address {
            path: "a.scene".into(),
            query: None,
            fragment: None,
        };
        let settings = Settings::default();
        let request = Request::new(&address, Path::new("."), &settings, &settings.variants()[0]);

        let error = renderer
            .draw(&request, Duration::from_millis(5))
            .unwrap_err();
        assert_eq!(error.status(), Status::Timeout);
        assert!(HAS_ENDED.load(Relaxed));
    }
}
