//! What has been read from files, so that each is read once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// It never notices that a file has changed, so it must not outlive a run.
pub(crate) struct Memo<T>(Mutex<HashMap<Key, Arc<T>>>);

/// The root is part of it because it decides what the file's URLs mean.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    path: PathBuf,
    root: PathBuf,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Memo<T> {
    pub(crate) fn get(&self, path: &Path, root: &Path, read: impl FnOnce() -> T) -> Arc<T> {
        let key = Key {
            path: path.into(),
            root: root.into(),
        };
        if let Some(known) = self.lock().get(&key) {
            return known.clone();
        }

        // Two threads may read one file, which costs less than making all wait for each.
        let value = Arc::new(read());
        self.lock().insert(key, value.clone());
        value
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<Key, Arc<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
