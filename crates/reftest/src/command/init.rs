//! `--init`: starts a suite, with settings under which a pass means the most.

use std::path::Path;

use super::Ending;
use crate::error::Error;
use crate::report::terminal::say;
use crate::{config, files};

struct Template {
    path: &'static str,
    text: &'static str,
}

/// The first test's reference is a scene, so that it passes with nothing blessed.
const TEMPLATES: [Template; 3] = [
    Template {
        path: config::FILE_NAME,
        text: include_str!("init/settings.toml"),
    },
    Template {
        path: "reftests/first.html",
        text: include_str!("init/first.html"),
    },
    Template {
        path: "reftests/first-ref.html",
        text: include_str!("init/first-ref.html"),
    },
];

pub(super) fn run() -> Result<Ending, Error> {
    for template in &TEMPLATES {
        let path = Path::new(template.path);
        if path.symlink_metadata().is_ok() {
            return Err(Error::Exists(path.into()));
        }
    }

    for template in &TEMPLATES {
        files::write(Path::new(template.path), template.text.as_bytes())?;
        say(&format!("wrote {}", template.path));
    }
    say(
        "Run `cargo reftest`. To guard a page, put it in reftests/, run `cargo reftest --bless`, and look at its PNG.",
    );
    Ok(Ending::Passed)
}
