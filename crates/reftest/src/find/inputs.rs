//! The files that a scene is made of: its style sheets, images, fonts and frames, and theirs.
//!
//! They are found by reading the text and not by drawing, so they are the same for every renderer.
//! The list errs on the side of too many, since it takes any string in CSS for a URL.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cssparser::{ParseError, Parser, Token};
use walkdir::WalkDir;

use super::Memo;
use super::head::{self, Tag};
use crate::address::Address;
use crate::request::Request;
use crate::{config, files, paths};

/// The attributes that name one file which is drawn.
const URL_ATTRIBUTES: [&str; 6] = ["src", "href", "xlink:href", "data", "poster", "background"];

/// No real style sheet or `srcdoc` nests further, and a limit keeps the stack safe.
const MOST_DEPTH: usize = 16;

/// A longer piece of unknown text is taken for prose or data, and not for a path.
const LONGEST_GUESS: usize = 255;

/// It reads each file once, so it must not outlive a run.
#[derive(Default)]
pub(crate) struct Inputs {
    named_by: Memo<Vec<PathBuf>>,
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
            let read = || named_by(path, &request.root, *path == request.scene);
            for named in self.named_by.get(path, &request.root, read).iter() {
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
}

/// The files inside the root that one file names.
fn named_by(path: &Path, root: &Path, is_scene: bool) -> Vec<PathBuf> {
    // Opening a named pipe would wait for ever.
    if !path.is_file() {
        return Vec::new();
    }

    let mut urls = Urls::default();
    if config::is_markup(path) {
        let markup = files::read_markup(path).unwrap_or_default();
        urls = Urls::in_markup(&markup, &head::tags(&markup));
    } else if paths::has_extension(path, &["css"]) {
        urls.add_css(&files::read_text(path).unwrap_or_default());
    } else if is_scene {
        urls = Urls::in_other_scene(path);
    }

    let mut files = urls.located(path, root);
    files.retain(|file| paths::is_inside(file, root));
    files
}

/// What may be URLs, in one file.
#[derive(Default)]
pub(super) struct Urls {
    found: Vec<String>,
    /// That of the first `<base>`.
    base: Option<String>,
}

impl Urls {
    pub(super) fn in_markup(markup: &str, tags: &[Tag]) -> Self {
        let mut urls = Self::default();

        // Script can make an image of any string. That is not so of the links to references.
        if tags.iter().any(Tag::needs_script) {
            urls.add_strings(markup);
            for tag in tags.iter().filter(|tag| !is_drawn(tag)) {
                urls.found
                    .retain(|url| Some(url.as_str()) != tag.get("href"));
            }
        }

        urls.add_markup(tags, 0);
        urls
    }

    /// For a scene in another renderer's format, if that is text.
    pub(super) fn in_other_scene(path: &Path) -> Self {
        let mut urls = Self::default();
        if let Ok(bytes) = files::read(path)
            && !bytes.contains(&0)
        {
            urls.add_strings(&multiplane::decode_text(&bytes));
        }
        urls
    }

    /// In a language that is not known, a URL follows a quote, a bracket or an equals sign.
    fn add_strings(&mut self, text: &str) {
        for piece in text.split(['"', '\'', '(', '=']).skip(1) {
            let url = piece
                .split([')', '>', ';', '\n'])
                .next()
                .unwrap_or_default();
            if url.len() <= LONGEST_GUESS && url.contains('.') {
                self.found.push(url.into());
            }
        }
    }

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

    /// The files that the URLs name, in the file `from`.
    pub(super) fn located(&self, from: &Path, root: &Path) -> Vec<PathBuf> {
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
