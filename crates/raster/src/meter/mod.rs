//! Counts the work that a picture asks for, and stops it when that is too much or no longer wanted.
//!
//! The count is of what is asked for, and not of what is done. A frame is charged for every node of
//! its display list before a tile is drawn, however much of it is cached, hidden or unchanged. The
//! same scene is therefore refused on every machine, on any threads and after any earlier frames.
//!
//! Work that finds the meter stopped ends early and leaves anything in its pixels. That spares every
//! function an error to pass up: the renderer asks once, at the end, and drops what the frame made.

mod content;
mod nodes;
mod pages;
mod skew;
mod sorting;
mod window;
mod work;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::Error;

pub(crate) use nodes::{of_image, of_nodes};
pub(crate) use skew::of_skewed_backdrop;
pub(crate) use work::Work;

/// Lets any thread stop work that is under way. Clones share one flag, which stays set.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops all work that was given this token, and any that is given it later.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called on it or on a clone.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Tokens are equal if cancelling one cancels the other.
impl PartialEq for CancelToken {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for CancelToken {}

/// The work that one picture has asked for, and the most that it may. Clones share the count.
///
/// A unit stands for about a nanosecond of one core, or a quarter of a byte that is held until the
/// picture is done. Prices are fixed for a version of this crate, and may change in the next.
///
/// ```
/// use multiplane_raster::kurbo::Rect;
/// use multiplane_raster::{Color, Error, Meter, Picture, PixelFormat, Renderer, Scene, Target};
///
/// let mut scene = Scene::new();
/// let square = Picture::filled(Rect::new(0.0, 0.0, 64.0, 64.0), Color::BLACK);
/// scene.add_picture(scene.root(), square)?;
///
/// let mut pixels = vec![0; 64 * 64 * 4];
/// let mut target = Target::new(&mut pixels, 64, 64, PixelFormat::Rgba)?;
/// let drawn = Renderer::new().render_metered(&scene, &mut target, &Meter::new(100));
/// assert!(matches!(drawn, Err(Error::TooMuchWork { limit: 100, .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Meter {
    limit: u64,
    used: Arc<AtomicU64>,
    cancel: CancelToken,
}

impl Meter {
    /// A meter that allows `limit` units. `u64::MAX` allows any work.
    pub fn new(limit: u64) -> Self {
        Self {
            limit,
            used: Arc::default(),
            cancel: CancelToken::new(),
        }
    }

    /// Makes it stop when `cancel` is cancelled.
    #[must_use]
    pub fn with_cancel(self, cancel: CancelToken) -> Self {
        Self { cancel, ..self }
    }

    /// Counts `units`, and says whether the work may go on.
    pub fn charge(&self, units: u64) -> bool {
        let add = |used: u64| Some(used.saturating_add(units));
        _ = self.used.fetch_update(Relaxed, Relaxed, add);
        !self.is_stopped()
    }

    /// The units that have been counted. Once it has stopped, more may have been left uncounted.
    pub fn used(&self) -> u64 {
        self.used.load(Relaxed)
    }

    /// Whether it is past its limit, or cancelled. Either lasts.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.used() > self.limit || self.cancel.is_cancelled()
    }

    /// Fails with [`Error::TooMuchWork`] or [`Error::Cancelled`] if it has stopped.
    pub fn check(&self) -> Result<(), Error> {
        if self.used() > self.limit {
            return Err(Error::TooMuchWork { limit: self.limit });
        }
        if self.cancel.is_cancelled() {
            return Err(Error::Cancelled);
        }
        Ok(())
    }
}
