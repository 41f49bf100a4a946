//! Scenes that several tests need: each is drawn once, and kept no longer than it is needed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::render::Drawing;
use crate::request::Request;
use crate::test::Test;

/// By the key of the request.
#[derive(Default)]
pub(super) struct SharedDrawings(Mutex<HashMap<String, Shared>>);

#[derive(Default)]
struct Shared {
    uses_left: usize,
    drawing: Arc<OnceLock<Drawing>>,
}

impl SharedDrawings {
    pub(super) fn among(tests: &[Test]) -> Self {
        let mut by_key = HashMap::<String, Shared>::new();
        for test in tests.iter().filter(|test| test.obstacle.is_none()) {
            for request in test.requests() {
                by_key.entry(request.key()).or_default().uses_left += 1;
            }
        }

        by_key.retain(|_, shared| shared.uses_left > 1);
        Self(Mutex::new(by_key))
    }

    pub(super) fn get(&self, request: &Request, draw: impl FnOnce() -> Drawing) -> Drawing {
        // The lock is not held while drawing: only those who want this scene wait for it.
        let drawing = self.take_one_use(request.key());
        drawing.get_or_init(draw).clone()
    }

    fn take_one_use(&self, key: String) -> Arc<OnceLock<Drawing>> {
        let mut by_key = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut shared = by_key.remove(&key).unwrap_or_default();
        let drawing = shared.drawing.clone();

        if shared.uses_left > 1 {
            shared.uses_left -= 1;
            by_key.insert(key, shared);
        }
        drawing
    }
}
