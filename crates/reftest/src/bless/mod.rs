//! Accepts a picture as a test's reference, without losing anything else.
//!
//! [`Blesser`] is the only code that writes a reference. It refuses a file that is more
//! than this one test's last picture: one that another test needs, one that a scene shows, or one
//! that lies outside the project.

mod fingerprint;
mod users;

use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};

use multiplane::Compression;

use crate::config::Config;
use crate::error::Error;
use crate::out_folder::{Kind, OutFolder};
use crate::outcome::Blessing;
use crate::paths::{self, shown};
use crate::picture::{Picture, Size, is_transparent};
use crate::test::{Blessable, Origin, Png, Reference, Test};
use crate::{files, find};
pub(crate) use fingerprint::Fingerprints;
use users::Users;

/// How a file starts when Git LFS has not fetched it.
const LFS_POINTER: &[u8] = b"version https://git-lfs";

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("it has no expected PNG to bless")]
    NoPng,
    #[error("{} leads outside the root", shown(.0))]
    Outside(PathBuf),
    #[error(
        "{} is also the reference of {other}; give each its own, or delete it to bless it anew",
        shown(png)
    )]
    Shared { png: PathBuf, other: String },
    #[error(
        "{} is an image that {} shows; give the test another reference",
        shown(png),
        shown(by)
    )]
    Shown { png: PathBuf, by: PathBuf },
    #[error(
        "{} is {size}, so it seems to be an image and not a picture of this scene; delete it to bless it anew",
        shown(png)
    )]
    Foreign { png: PathBuf, size: Size },
    #[error(
        "the transparent areas of {} would be lost at another size; delete it to bless it anew",
        shown(.0)
    )]
    Wildcards(PathBuf),
    #[error("{} has not been fetched, so nothing was compared", shown(.0))]
    NotFetched(PathBuf),

    #[error("{} has no picture of it", shown(.0))]
    NoPicture(PathBuf),
    #[error("a new PNG would not mend it: {0}")]
    NotMended(String),
    #[error(
        "its picture is stale, as its files, its settings or its reference have changed since; run it again"
    )]
    Stale,
}

impl Refusal {
    pub(crate) fn of(self, test: &Test) -> Error {
        Error::Refused {
            test: test.name.clone(),
            refusal: self,
        }
    }
}

pub(crate) struct Blesser {
    config: Config,
    tests: Vec<Test>,
    /// Finding them reads the whole project, so it waits until a file is to be overwritten.
    users: OnceLock<Users>,
    /// Held from the check to the write, so that two tests cannot both find one file missing.
    writing: Mutex<()>,
}

impl Blesser {
    /// `tests` are all that were found, and not only those that were chosen to run.
    pub(crate) fn new(config: &Config, tests: &[Test]) -> Self {
        Self {
            config: config.clone(),
            tests: tests.to_vec(),
            users: OnceLock::new(),
            writing: Mutex::new(()),
        }
    }

    /// Makes `picture` the test's reference, and returns the file that it wrote.
    pub(crate) fn accept(&self, test: &Test, picture: &Picture) -> Result<PathBuf, Error> {
        let Some(Blessable { reference, png }) = test.blessable() else {
            return Err(Refusal::NoPng.of(test));
        };
        let bytes = with_old_wildcards(reference, png, picture).to_png(Compression::Small);

        let _guard = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        let png = self.check(test, picture)?;
        files::write(&png.destination, &bytes)?;
        Ok(png.destination.clone())
    }

    /// The other tests that are compared with a test's PNG, unless it must never be overwritten.
    pub(crate) fn other_users(&self, test: &Test, png: &Png) -> Result<Vec<&Test>, Refusal> {
        if find::confine_png(&png.path, &test.scene.root, &self.config).is_err() {
            return Err(Refusal::Outside(png.path.clone()));
        }

        let mut users = self.users().compared_with(&png.path)?;
        users.retain(|other| other.scene != test.scene);
        Ok(users)
    }

    /// Overwrites the PNG that was compared, once its [`Self::other_users`] are known to agree.
    pub(crate) fn replace(
        &self,
        reference: &Reference,
        png: &Png,
        picture: &Picture,
    ) -> Result<(), Error> {
        let bytes = with_old_wildcards(reference, png, picture).to_png(Compression::Small);

        let _guard = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        files::write(&png.path, &bytes)
    }

    /// Accepts the picture that a run left of the test, unless that is stale.
    pub(crate) fn accept_from(&self, test: &Test, out: &OutFolder) -> Result<PathBuf, Error> {
        let picture = left_picture(test, out, &Fingerprints::default())?;
        self.accept(test, &picture)
    }

    /// The PNG that [`Self::accept`] would write, or why it would not.
    pub(crate) fn check<'a>(&self, test: &'a Test, picture: &Picture) -> Result<&'a Png, Error> {
        if self.config.wpt {
            return Err(Error::BlessingWpt);
        }
        let Some(Blessable { png, .. }) = test.blessable() else {
            return Err(Refusal::NoPng.of(test));
        };

        let path = &png.destination;
        if find::confine_png(path, &test.scene.root, &self.config).is_err() {
            return Err(Refusal::Outside(path.clone()).of(test));
        }
        check_alone(test, picture).map_err(|refusal| refusal.of(test))?;

        if path.exists() {
            let users = self.users();
            users
                .check(test, path)
                .map_err(|refusal| refusal.of(test))?;
        }
        Ok(png)
    }

    fn users(&self) -> &Users {
        self.users
            .get_or_init(|| Users::find(&self.config, &self.tests))
    }
}

/// The checks that need no knowledge of other tests.
pub(crate) fn check_alone(test: &Test, picture: &Picture) -> Result<(), Refusal> {
    let Blessable { reference, png } = test.blessable().ok_or(Refusal::NoPng)?;
    let Ok(old) = Picture::open(&png.path) else {
        // A missing or damaged file is what blessing is for.
        if files::read(&png.path).is_ok_and(|bytes| bytes.starts_with(LFS_POINTER)) {
            return Err(Refusal::NotFetched(png.path.clone()));
        }
        return Ok(());
    };
    if old.size() == picture.size() {
        return Ok(());
    }

    if reference.tolerance.has_wildcards && old.pixels().iter().any(is_transparent) {
        return Err(Refusal::Wildcards(png.path.clone()));
    }

    let is_old_picture_of_scene = match png.origin {
        Origin::Default => true,
        Origin::Link => maker(&old) == maker(picture),
        // A manifest's canvas has one size, and any image may be named in it as a page.
        Origin::Manifest => maker(&old) == maker(picture) && test.scene.view.fits_content(),
    };
    if is_old_picture_of_scene || png.destination != png.path {
        return Ok(());
    }
    Err(Refusal::Foreign {
        png: png.path.clone(),
        size: old.size(),
    })
}

/// The name of the program that made a picture, without its version.
fn maker(picture: &Picture) -> Option<&str> {
    picture.software.as_deref()?.split(' ').next()
}

/// Someone erased those areas by hand, so they are erased in the next picture too.
fn with_old_wildcards(reference: &Reference, png: &Png, picture: &Picture) -> Picture {
    if reference.tolerance.has_wildcards
        && let Ok(old) = Picture::open(&png.path)
        && old.size() == picture.size()
    {
        return picture.edited(|pixels| {
            for (pixel, old) in pixels.iter_mut().zip(old.pixels()) {
                if is_transparent(old) {
                    *pixel = *old;
                }
            }
        });
    }
    picture.clone()
}

/// The picture that a run left of a test, if it is still what the test would draw.
pub(crate) fn left_picture(
    test: &Test,
    out: &OutFolder,
    fingerprints: &Fingerprints,
) -> Result<Picture, Error> {
    if test.blessable().is_none() {
        return Err(Refusal::NoPng.of(test));
    }

    // Version 0.1 stored no outcomes, and its pictures are taken as they are.
    let mut is_stale = false;
    if let Some(outcome) = out.load(&test.name) {
        if outcome.blessing != Blessing::Possible {
            let message = outcome.record.message.unwrap_or_default();
            return Err(Refusal::NotMended(message).of(test));
        }
        is_stale = outcome.fingerprint != Some(fingerprints.of(test));
    }

    let Some(path) = out.picture(&test.name, Kind::Actual) else {
        return Err(Refusal::NoPicture(paths::absolute(out.path())).of(test));
    };
    let picture = Picture::open(&path)?;

    // Accepting a picture changes the reference, and accepting it a second time loses nothing.
    if is_stale && !is_accepted(test, &picture) {
        return Err(Refusal::Stale.of(test));
    }
    Ok(picture)
}

fn is_accepted(test: &Test, picture: &Picture) -> bool {
    if let Some(Blessable { reference, png }) = test.blessable()
        && let Ok(current) = Picture::open(&png.path)
    {
        return current.image == with_old_wildcards(reference, png, picture).image;
    }
    false
}

/// Whether a variable that CI systems set says that this is one.
pub(crate) fn is_in_ci() -> bool {
    match std::env::var_os("CI") {
        Some(value) => !value.is_empty() && value != "false" && value != "0",
        None => false,
    }
}
