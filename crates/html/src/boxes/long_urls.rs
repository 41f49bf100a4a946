//! Knows a long URL again without reading it.
//!
//! A `data:` URL in a rule can be a megabyte long, and apply to thousands of elements. Their styles
//! all share its text, so the place of that in memory tells that it is the same.

use std::sync::{Arc, Mutex};

use multiplane_css::values::{ImageOrientation, Url};
use rustc_hash::FxHashMap;

use crate::image::Image;
use crate::lock::lock;

/// A URL of fewer bytes is resolved about as quickly as it is looked up here.
const LONG: usize = 128;

/// Each restyling of a page makes other copies of its URLs, so all are dropped at this many.
const MOST_KEPT: usize = 4096;

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Identity {
    address: usize,
    base: usize,
    orientation: ImageOrientation,
}

impl Identity {
    pub(super) fn of(url: &Url, orientation: ImageOrientation) -> Self {
        Self {
            address: url.text.as_ptr().addr(),
            base: url.location.source.base,
            orientation,
        }
    }
}

struct Known {
    /// Holding it keeps its address from being given to another.
    _text: Arc<str>,
    image: Option<Image>,
}

#[derive(Default)]
pub(super) struct LongUrls(Mutex<FxHashMap<Identity, Known>>);

impl LongUrls {
    /// What `load` gives for a URL, or gave before.
    pub(super) fn image(
        &self,
        url: &Url,
        orientation: ImageOrientation,
        load: impl FnOnce() -> Option<Image>,
    ) -> Option<Image> {
        if url.text.len() < LONG {
            return load();
        }

        let mut all = lock(&self.0);
        if all.len() >= MOST_KEPT {
            all.clear();
        }

        let known = all
            .entry(Identity::of(url, orientation))
            .or_insert_with(|| Known {
                _text: url.text.clone(),
                image: load(),
            });
        known.image.clone()
    }
}
