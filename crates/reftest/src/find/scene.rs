//! What a scene file says about itself as a test.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::percent_decode_str;

use super::head::{self, Tag};
use super::inputs::Urls;
use crate::address::Address;
use crate::compare::{Fuzzy, FuzzyEntry, Tolerance};
use crate::error::Error;
use crate::settings::{Settings, Source};
use crate::test::Relation;
use crate::{config, files, paths};

/// It keeps little of the file, since a whole suite's are held at once.
pub(super) struct Scene {
    pub path: PathBuf,
    pub root: PathBuf,
    /// Why it could not be read.
    pub fault: Option<Arc<Error>>,
    pub has_script: bool,
    /// The URLs of the documents that it embeds.
    pub frames: Vec<String>,
    /// Its `<link>`, `<meta>` and `<title>` tags.
    tags: Vec<Tag>,
    /// The PNGs that it names itself, other than as references.
    images: Vec<PathBuf>,
}

/// A `<link>` to a reference.
pub(super) struct Link<'a> {
    pub relation: Relation,
    pub url: &'a str,
}

/// The content of a `<meta>`.
pub(super) struct Meta<'a> {
    pub line: usize,
    pub content: &'a str,
}

impl Scene {
    /// `path` may be a `data:` URL.
    pub(super) fn read(path: &Path, root: &Path) -> Self {
        let mut scene = Self {
            path: path.into(),
            root: root.into(),
            fault: None,
            has_script: false,
            frames: Vec::new(),
            tags: Vec::new(),
            images: Vec::new(),
        };

        if !path.is_absolute() {
            scene.note_script(&head::tags(&markup_of(path)));
        } else if let Err(error) = scene.read_file() {
            scene.fault = Some(Arc::new(error));
        }
        scene
    }

    fn read_file(&mut self) -> Result<(), Error> {
        paths::confine(&self.path, &self.root)?;

        let mut tags = Vec::new();
        let urls = if config::is_markup(&self.path) {
            let markup = files::read_markup(&self.path)?;
            tags = head::tags(&markup);
            Urls::in_markup(&markup, &tags)
        } else {
            Urls::in_other_scene(&self.path)
        };
        self.images = urls.located(&self.path, &self.root);
        self.images
            .retain(|file| paths::has_extension(file, &["png"]));

        self.note_script(&tags);
        tags.retain(|tag| matches!(tag.name.as_str(), "link" | "meta" | "title"));
        self.tags = tags;
        Ok(())
    }

    fn note_script(&mut self, tags: &[Tag]) {
        for tag in tags {
            self.has_script |= tag.needs_script();
            self.frames.extend(tag.frame_url().map(String::from));
        }
    }

    pub(super) fn shows(&self, png: &Path) -> bool {
        self.images.iter().any(|image| image == png)
    }

    pub(super) fn links(&self) -> Vec<Link<'_>> {
        let mut links = Vec::new();
        for tag in &self.tags {
            for (keyword, relation) in
                [("match", Relation::Match), ("mismatch", Relation::Mismatch)]
            {
                if let Some(url) = tag.pick("link", "rel", keyword, "href") {
                    links.push(Link { relation, url });
                }
            }
        }
        links
    }

    /// What a URL in it names, wherever that is.
    pub(super) fn locate(&self, url: &str) -> Address {
        Address::locate(url, &self.path, &self.root)
    }

    pub(super) fn metas(&self, name: &str) -> Vec<Meta<'_>> {
        let mut metas = Vec::new();
        for tag in &self.tags {
            if let Some(content) = tag.pick("meta", "name", name, "content") {
                metas.push(Meta {
                    line: tag.line,
                    content,
                });
            }
        }
        metas
    }

    /// `settings`, after its own.
    pub(super) fn settings(&self, mut settings: Settings) -> Result<Settings, Error> {
        let source = Source::Scene {
            path: &self.path,
            root: &self.root,
        };
        for meta in self.metas("reftest") {
            settings
                .read(meta.content, source)
                .map_err(|cause| Error::at(&self.path, meta.line, cause))?;
        }
        Ok(settings)
    }

    pub(super) fn title(&self) -> String {
        match self.tags.iter().find(|tag| tag.name == "title") {
            Some(tag) => tag.text.clone(),
            None => String::new(),
        }
    }

    /// The last `fuzzy` that names a reference wins, then the last that names none, then the settings.
    pub(super) fn tolerance_for(
        &self,
        reference: &Address,
        settings: &Settings,
    ) -> Result<Tolerance, Error> {
        let mut general = None;
        let mut particular = None;
        for meta in self.metas("fuzzy") {
            let FuzzyEntry {
                reference: url,
                fuzzy,
            } = Fuzzy::parse(meta.content)
                .map_err(|cause| Error::at(&self.path, meta.line, cause))?;

            match url {
                None => general = Some(fuzzy),
                Some(url) if self.locate(&url).path == reference.path => particular = Some(fuzzy),
                Some(_) => {}
            }
        }

        let mut tolerance = settings.tolerance.clone();
        tolerance.fuzzy = particular.or(general).or(tolerance.fuzzy);
        Ok(tolerance)
    }
}

/// Empty for what is not markup or cannot be read, which drawing will report.
pub(super) fn markup_of(document: &Path) -> String {
    if document.is_absolute() {
        if config::is_markup(document) && document.is_file() {
            return files::read_markup(document).unwrap_or_default();
        }
        return String::new();
    }

    let url = document.to_string_lossy();
    percent_decode_str(&url).decode_utf8_lossy().into()
}
