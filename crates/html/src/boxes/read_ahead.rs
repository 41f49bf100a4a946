//! Decodes the bitmaps of a page in parallel, before its boxes ask for them one by one.
//!
//! This only saves time. It spends no limit and gives no warning, and whatever fails here is tried
//! again in its turn, so a page loads as it would on one thread.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use multiplane_css::values::{self as css, Display, ImageOrientation};
use multiplane_raster::rayon::{self, prelude::*};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use super::long_urls::Identity;
use crate::dom::NodeId;
use crate::image::{Decoded, decode_pixels};
use crate::lock::lock;
use crate::resource::{Loader, Url};

/// How many files are in memory at once. They share the pixels that the limit leaves, so with more,
/// a camera's photograph would not fit in its share.
const BATCH: usize = 8;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Request {
    url: Url,
    orientation: ImageOrientation,
}

/// The bitmaps that have been decoded and not yet asked for.
#[derive(Default)]
pub(super) struct ReadAhead {
    has_run: AtomicBool,
    bitmaps: Mutex<FxHashMap<Request, Decoded>>,
}

impl ReadAhead {
    /// The bitmap at `url`, if it was decoded and has no more than `max_pixels`.
    pub(super) fn take(
        &self,
        url: &Url,
        orientation: ImageOrientation,
        max_pixels: u64,
    ) -> Option<Decoded> {
        let url = url.clone();
        let decoded = lock(&self.bitmaps).remove(&Request { url, orientation })?;
        Some(decoded).filter(|decoded| decoded.pixel_count() <= max_pixels)
    }

    fn decode(&self, requests: &[Request], loader: &Loader) {
        let mut pixels_left = loader.image_pixels.left();

        for batch in requests.chunks(BATCH) {
            // A host's files are read on its own thread, and in order.
            let mut files = Vec::with_capacity(batch.len());
            for request in batch {
                if let Ok(fetched) = loader.fetch(&request.url) {
                    files.push((request, fetched.bytes));
                }
            }

            let share = pixels_left / batch.len() as u64;
            let bitmaps: Vec<_> = files
                .par_iter()
                .map(|(request, bytes)| decode_pixels(bytes, request.orientation, share))
                .collect();

            for ((request, _), bitmap) in files.into_iter().zip(bitmaps) {
                if let Ok(Some(decoded)) = bitmap {
                    pixels_left -= decoded.pixel_count();
                    lock(&self.bitmaps).insert(request.clone(), decoded);
                }
            }
        }
    }
}

impl Resolver<'_> {
    /// Does so once, for the page itself, and only on a pool that the caller has entered: loading a
    /// page starts no threads.
    pub(super) fn read_ahead(&self) {
        let read_ahead = &self.assets.read_ahead;
        let has_pool = rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1;
        if read_ahead.has_run.swap(true, Ordering::Relaxed) || !has_pool {
            return;
        }

        let requests = self.bitmap_requests();
        if requests.len() > 1 {
            read_ahead.decode(&requests, self.loader);
        }
    }

    /// The files of the `<img>` elements and backgrounds that are displayed, each once.
    fn bitmap_requests(&self) -> Vec<Request> {
        let mut requests = Vec::new();
        let mut seen = FxHashSet::default();
        let mut seen_in_rules = FxHashSet::default();
        let mut hidden_root: Option<NodeId> = None;

        for (node, element) in self.document.elements() {
            if matches!(hidden_root, Some(root) if self.document.contains(root, node)) {
                continue;
            }
            let Some(style) = self.styles.of(node) else {
                continue;
            };
            if style.flow.display == Display::None {
                hidden_root = Some(node);
                continue;
            }

            let mut add = |url: Url| {
                let is_svg = url.extension().eq_ignore_ascii_case("svg");
                let orientation = style.inherited.image_orientation;
                let request = Request { url, orientation };
                if !is_svg && seen.insert(request.clone()) {
                    requests.push(request);
                }
            };
            if element.html_name() == Some("img")
                && let Some(source) = self.styles.document.image_source(node, style)
            {
                add(self.loader.resolve(source.url, &self.parsed.source));
            }
            for image in style.background.image.iter() {
                if let Some(css::Image::Url(url)) = image
                    && seen_in_rules.insert(Identity::of(url, style.inherited.image_orientation))
                {
                    add(self.loader.resolve(&url.text, &url.location.source));
                }
            }
        }
        requests
    }
}
