//! Decides what each block's figure is drawn from, and what its file is called.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use super::document::Block;
use super::example::Example;
use super::selectors;
use super::settings::Settings;
use crate::Page;
use crate::command::animate::Format;
use crate::command::{Failure, Outcome};

/// A block that can be drawn.
pub(super) struct Figure {
    pub settings: Settings,
    pub page: Page,
}

pub(super) struct Planned {
    pub line: u32,
    /// Its path inside the output folder.
    pub target: PathBuf,
    /// Or else why it is skipped.
    pub figure: Result<Figure, String>,
    pub is_marked_skip: bool,
}

pub(super) struct Planner<'a> {
    document: &'a Path,
    defaults: &'a [String],
    taken: BTreeSet<String>,
    /// The names of each example so far, and all of its markup and CSS.
    earlier: Vec<(Vec<String>, String)>,
}

fn slug(text: &str) -> String {
    let words = text
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words
        .collect::<Vec<_>>()
        .join("-")
        .to_lowercase()
        .chars()
        .take(80)
        .collect()
}

impl<'a> Planner<'a> {
    pub(super) fn new(document: &'a Path, defaults: &'a [String]) -> Self {
        Self {
            document,
            defaults,
            taken: BTreeSet::new(),
            earlier: Vec::new(),
        }
    }

    pub(super) fn plan(&mut self, block: &Block) -> Outcome<Planned> {
        let located = |message: String| {
            Failure::Unusable(format!(
                "{}:{}: {message}",
                self.document.display(),
                block.line
            ))
        };
        let mut settings = Settings::of(
            block,
            self.defaults,
            self.document.parent().unwrap_or("".as_ref()),
        )
        .map_err(located)?;
        let name = settings
            .name
            .as_ref()
            .or(block.image.as_ref().map(|image| &image.url));
        if name.is_some_and(|name| name.to_ascii_lowercase().ends_with(".gif")) {
            settings.format.get_or_insert("gif".into());
        }
        let target = self.target(block, &settings).map_err(located)?;
        let names = block
            .ids
            .iter()
            .cloned()
            .chain([target
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into()])
            .collect();
        let page = self.page(block, &settings, names).map_err(|failure| {
            if let Failure::Unusable(message) = failure {
                located(message)
            } else {
                failure
            }
        })?;
        let is_marked_skip = settings.skip;
        let figure = if is_marked_skip {
            Err("it is marked `skip`".into())
        } else {
            page.map(|page| Figure { settings, page })
        };
        Ok(Planned {
            line: block.line,
            target,
            figure,
            is_marked_skip,
        })
    }

    fn target(&mut self, block: &Block, settings: &Settings) -> Result<PathBuf, String> {
        let extension = if settings.format() == Format::Gif {
            "gif"
        } else {
            "png"
        };
        let lent = block
            .image
            .as_ref()
            .filter(|_| !settings.skip)
            .map(|image| {
                image
                    .url
                    .split(['?', '#'])
                    .next()
                    .unwrap_or("")
                    .replace("%20", " ")
            });
        if let Some(name) = settings
            .name
            .clone()
            .or(lent.filter(|url| !url.contains(':')))
        {
            let path = Path::new(&name);
            if !path
                .components()
                .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
                || path.file_name().is_none()
            {
                return Err(format!(
                    "`{name}` leads outside the output folder; give the block a `name`"
                ));
            }
            let path: PathBuf = path
                .components()
                .filter(|part| *part != Component::CurDir)
                .collect();
            let is_animated = settings.duration.is_some() && settings.format() == Format::Apng;
            let fits = |own: &std::ffi::OsStr| {
                own.eq_ignore_ascii_case(extension)
                    || (is_animated && own.eq_ignore_ascii_case("apng"))
            };
            let path = if path.extension().is_some_and(fits) {
                path
            } else {
                path.with_added_extension(extension)
            };
            // Some file systems take two names that differ in case for one.
            let is_new = self.taken.insert(path.to_string_lossy().to_lowercase());
            return if is_new || settings.skip {
                Ok(path)
            } else {
                Err(format!("another block is already written to `{name}`"))
            };
        }
        let stem = block
            .ids
            .iter()
            .chain(&block.heading)
            .map(|name| slug(name))
            .find(|name| !name.is_empty())
            .unwrap_or_else(|| "figure".into());
        let names = (1..).map(|copy| {
            if copy == 1 {
                format!("{stem}.{extension}")
            } else {
                format!("{stem}-{copy}.{extension}")
            }
        });
        Ok(names
            .into_iter()
            .find(|name| self.taken.insert(name.clone()))
            .unwrap_or_default()
            .into())
    }

    /// The block's page, or why it has none.
    fn page(
        &mut self,
        block: &Block,
        settings: &Settings,
        names: Vec<String>,
    ) -> Outcome<Result<Page, String>> {
        let mut options = settings.page.options()?;
        let hidden = settings.html.concat()
            + &settings
                .css
                .iter()
                .map(|css| format!("<style>{css}</style>"))
                .collect::<String>();
        if let Some(scene) = &settings.scene {
            let folder = Some(self.document.parent().unwrap_or("".as_ref()))
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(".".as_ref());
            let is_under_here = std::path::absolute(self.document)
                .is_ok_and(|path| std::env::current_dir().is_ok_and(|here| path.starts_with(here)))
                && !self.document.starts_with("..");
            options.root = options.root.or(Some(
                if is_under_here { ".".as_ref() } else { folder }.into(),
            ));
            let page = if hidden.is_empty() {
                Page::open(scene, &options)
            } else {
                Page::from_markup(
                    &(crate::command::options::read_text(scene)? + &hidden),
                    scene,
                    &options,
                )
            };
            return Ok(Ok(page?));
        }
        let Some(example) = &block.example else {
            return Ok(Err("it is neither markup nor CSS".into()));
        };
        let borrows = example.is_only_css() && settings.html.is_empty();
        let base = match &settings.markup {
            Some(name) => {
                let found = self.earlier.iter().rfind(|earlier| {
                    earlier
                        .0
                        .iter()
                        .any(|own| own == name.trim_start_matches('#'))
                });
                &found
                    .ok_or_else(|| {
                        Failure::Unusable(format!("no example before this one is called `{name}`"))
                    })?
                    .1
            }
            None if borrows => match self.earlier.last() {
                Some(earlier) => &earlier.1,
                None => return Ok(Err("it has only CSS, and no markup comes before it".into())),
            },
            None => "",
        };
        // The block's lines keep their numbers, so that warnings point into the document.
        let padding = "\n"
            .repeat((example.first_line as usize).saturating_sub(1 + base.matches('\n').count()));
        let markup = format!("{base}<!--{padding}-->{}{hidden}", example.html);
        let page = Page::from_markup(
            &format!("<!DOCTYPE html>{markup}"),
            self.document.with_extension(
                self.document
                    .extension()
                    .filter(|own| !own.to_string_lossy().starts_with('x'))
                    .unwrap_or("html".as_ref()),
            ),
            &options,
        )?;
        if let Some(reason) = stray_rule(example, &page).filter(|_| example.is_only_css()) {
            return Ok(Err(reason));
        }
        self.earlier.push((names, markup));
        Ok(Ok(page))
    }
}

/// Says which rule of an example matches nothing in its page, if one does.
fn stray_rule(example: &Example, page: &Page) -> Option<String> {
    let stray = selectors::of_rules(&example.css)
        .into_iter()
        .find(|selector| {
            page.select(&selector.stateless)
                .is_ok_and(|found| found.is_empty())
        })?;
    Some(format!(
        "`{}` matches nothing in the markup that it takes",
        stray.written
    ))
}
