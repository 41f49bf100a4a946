//! The files that a scene is made of: its style sheets, images, fonts and frames, and theirs.
//!
//! They are found by reading the text and not by drawing, so they are the same for every renderer.
//! The list errs on the side of too many, since it takes any string in CSS for a URL.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cssparser::{ParseError, Parser, Token};
use walkdir::WalkDir;

use super::head::{self, Tag};
use crate::address::Address;
use crate::request::Request;
use crate::{config, files, paths};

/// The attributes that name one file which is drawn.
const URL_ATTRIBUTES: [&str; 6] = ["src", "href", "xlink:href", "data", "poster", "background"];

/// No real style sheet or `srcdoc` nests further, and a limit keeps the stack safe.
const MOST_DEPTH: usize = 16;

/// It reads each file once, so it must not outlive a run.
#[derive(Default)]
pub(crate) struct Inputs {
    named_by: Mutex<HashMap<FileInRoot, Arc<[PathBuf]>>>,
}

/// The root is part of it because it decides what the file's URLs mean.
#[derive(Clone, PartialEq, Eq, Hash)]
struct FileInRoot {
    path: PathBuf,
    root: PathBuf,
}

impl Inputs {
    /// The scene and all that it leads to, in an order that is the same on every machine.
    /// Files that are missing are among them.
    pub(crate) fn of(&self, request: &Request) -> Vec<PathBuf> {
        let mut inputs = Vec::new();
        if request.is_file() {
            inputs.push(request.scene.clone());
        }
        inputs.extend(request.view.style.clone());

        // By real path, or a link to a folder above would give new spellings without end.
        let mut seen: HashSet<PathBuf> = inputs.iter().map(|path| paths::real(path)).collect();
        let mut searched = 0;
        while let Some(path) = inputs.get(searched) {
            for named in self.named_by(path, &request.root).iter() {
                if seen.insert(paths::real(named)) {
                    inputs.push(named.clone());
                }
            }
            searched += 1;
        }

        for folder in &request.view.font_dirs {
            let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
            inputs.extend(entries.flatten().map(walkdir::DirEntry::into_path));
        }
        inputs
    }

    fn named_by(&self, path: &Path, root: &Path) -> Arc<[PathBuf]> {
        let key = FileInRoot {
            path: path.into(),
            root: root.into(),
        };
        if let Some(named) = self.cache().get(&key) {
            return named.clone();
        }

        let named: Arc<[PathBuf]> = named_by_file(path, root).into();
        self.cache().insert(key, named.clone());
        named
    }

    fn cache(&self) -> MutexGuard<'_, HashMap<FileInRoot, Arc<[PathBuf]>>> {
        self.named_by.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn named_by_file(path: &Path, root: &Path) -> Vec<PathBuf> {
    // Opening a named pipe would wait for ever.
    if !path.is_file() {
        return Vec::new();
    }

    let mut urls = Urls::default();
    if config::is_markup(path) {
        let markup = files::read_markup(path).unwrap_or_default();
        urls.add_markup(&head::tags(&markup), 0);
    } else if paths::has_extension(path, &["css"]) {
        urls.add_css(&files::read_text(path).unwrap_or_default());
    }
    urls.files(path, root)
}

/// The files that some tags of the scene at `path` name themselves.
pub(super) fn named_by_tags(tags: &[Tag], path: &Path, root: &Path) -> Vec<PathBuf> {
    let mut urls = Urls::default();
    urls.add_markup(tags, 0);
    urls.located(path, root)
}

#[derive(Default)]
struct Urls {
    found: Vec<String>,
    /// That of the first `<base>`.
    base: Option<String>,
}

impl Urls {
    fn add_markup(&mut self, tags: &[Tag], depth: usize) {
        for tag in tags {
            if tag.name == "base" {
                self.base = self.base.take().or(tag.get("href").map(String::from));
                continue;
            }
            if tag.name == "style" {
                self.add_css(&tag.text);
            }
            if let Some(declarations) = tag.get("style") {
                self.add_css(declarations);
            }
            if let Some(markup) = tag.get("srcdoc")
                && depth < MOST_DEPTH
            {
                self.add_markup(&head::tags(markup), depth + 1);
            }
            if is_drawn(tag) {
                self.add_attributes(tag);
            }
        }
    }

    fn add_attributes(&mut self, tag: &Tag) {
        for name in URL_ATTRIBUTES {
            self.found.extend(tag.get(name).map(String::from));
        }
        for candidate in tag.get("srcset").unwrap_or_default().split(',') {
            let url = candidate.split_whitespace().next();
            self.found.extend(url.map(String::from));
        }
    }

    fn add_css(&mut self, css: &str) {
        self.add_tokens(&mut Parser::new(css), 0);
    }

    fn add_tokens(&mut self, parser: &mut Parser<'_>, depth: usize) {
        while let Ok(token) = parser.next() {
            match token {
                Token::UnquotedUrl(url) | Token::QuotedString(url) => {
                    self.found.push(url.to_string());
                }
                Token::Function(_) | Token::CurlyBracketBlock | Token::ParenthesisBlock
                    if depth < MOST_DEPTH =>
                {
                    _ = parser.parse_nested_block(|inner| {
                        self.add_tokens(inner, depth + 1);
                        Ok::<(), ParseError<()>>(())
                    });
                }
                _ => {}
            }
        }
    }

    /// The files inside the root that the URLs name, in the file `from`.
    fn files(&self, from: &Path, root: &Path) -> Vec<PathBuf> {
        let mut files = self.located(from, root);
        files.retain(|path| paths::is_inside(path, root));
        files
    }

    fn located(&self, from: &Path, root: &Path) -> Vec<PathBuf> {
        let base = match &self.base {
            // A file's name stands in for the empty one after a folder's last slash.
            Some(url) if url.ends_with('/') => Address::locate(&format!("{url}_"), from, root).path,
            Some(url) => Address::locate(url, from, root).path,
            None => from.into(),
        };

        let mut files = Vec::new();
        for url in &self.found {
            let address = Address::locate(url, &base, root);
            // Most strings in CSS are not URLs, and have no extension.
            if address.is_file() && address.path.extension().is_some() {
                files.push(address.path);
            }
        }
        files
    }
}

/// Whether what the tag names becomes part of the picture, as a hyperlink or a reference does not.
fn is_drawn(tag: &Tag) -> bool {
    match tag.name.as_str() {
        "a" | "area" => false,
        "link" => {
            let relations = tag.get("rel").unwrap_or_default();
            relations.to_ascii_lowercase().contains("stylesheet")
        }
        _ => true,
    }
}
