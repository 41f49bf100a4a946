//! The name of a scene, which may end in a query and a fragment as a URL does.

use std::path::{Path, PathBuf};

pub(crate) struct SceneName {
    pub path: PathBuf,
    /// The id of the element that is `:target`.
    pub fragment: Option<String>,
}

impl SceneName {
    /// A file's own name may hold a `#` or a `?`, so the longest path that exists is the one meant.
    pub(crate) fn new(name: &Path) -> Self {
        if !name.exists()
            && let Some(text) = name.to_str()
        {
            for (index, _) in text.rmatch_indices(['#', '?']) {
                let (path, suffix) = text.split_at(index);
                if Path::new(path).is_file() {
                    return Self {
                        path: path.into(),
                        fragment: suffix.split_once('#').map(|(_, fragment)| fragment.into()),
                    };
                }
            }
        }

        Self {
            path: name.into(),
            fragment: None,
        }
    }
}
