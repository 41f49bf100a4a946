//! `multiplane figures`: the pictures of a document, drawn from its own examples.

mod document;
mod example;
mod plan;
mod selectors;
mod settings;

use std::io::Cursor;
use std::path::{Path, PathBuf};

use crate::command::animate::Film;
use crate::command::options::read_text;
use crate::command::{Failure, Outcome, print, report, warn};
use crate::region::Region;
use crate::{Compression, Error, diagram, encode, write_file};
use plan::{Figure, Planned, Planner};

/// What a figure records as its maker, by which it is known to be safe to replace. It has no
/// version, so that a new release changes no file whose pixels are the same.
const MAKER: &str = "multiplane figures";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A Bikeshed, HTML or Markdown file
    document: PathBuf,
    /// The folder that figures are written into
    #[arg(long, value_name = "DIR")]
    out_dir: PathBuf,
    /// The colours and margins that examples leave out; it loses to their own rules
    #[arg(long, value_name = "CSS_FILE")]
    style: Option<PathBuf>,
    /// Writes nothing, and fails if a figure is missing or differs
    #[arg(long)]
    check: bool,
    /// Lists each block, its file, and any reason for skipping it
    #[arg(long, conflicts_with = "check")]
    list: bool,
    /// Also replaces files that this command did not write
    #[arg(long)]
    force: bool,
    /// Options of `render` for every figure, such as `-- --scale=2 --crop`
    #[arg(last = true, value_name = "OPTION")]
    defaults: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Outcome {
    let document = &arguments.document;
    let syntax = document::Syntax::of(document).ok_or_else(|| {
        Failure::Unusable(format!(
            "{} is not a .bs, .html or .md file",
            document.display()
        ))
    })?;
    let defaults: Vec<_> = arguments
        .style
        .iter()
        .map(|path| format!("--style={}", path.display()))
        .chain(arguments.defaults.iter().cloned())
        .collect();
    let (mut planner, mut drawn) = (Planner::new(document, &defaults), Vec::new());
    // Figures that were drawn once, from examples that no longer give a picture.
    let mut orphans = Vec::new();
    for block in document::blocks(&read_text(document)?, syntax)
        .iter()
        .filter(|block| block.example.is_some() || !block.attributes.list.is_empty())
    {
        let Planned {
            line,
            target,
            figure,
            is_marked_skip,
        } = planner.plan(block)?;
        let (place, path) = (
            format!("{}:{line}", document.display()),
            arguments.out_dir.join(target),
        );
        let bytes = match figure {
            Ok(figure) => draw(figure)?.ok_or_else(|| {
                warn(&place, "this example shows nothing, and was not written; add styles with --style, or mark it `blank`");
                "it is blank".to_owned()
            }),
            Err(reason) => Err(reason),
        };
        if arguments.list {
            print(
                format!(
                    "{place}: {}{}\n",
                    path.display(),
                    bytes
                        .as_ref()
                        .err()
                        .map_or(String::new(), |reason| format!(" is skipped: {reason}"))
                )
                .as_bytes(),
            )?;
        }
        match bytes {
            Ok(bytes) => drawn.push((path, bytes)),
            Err(_) if !is_marked_skip && std::fs::read(&path).is_ok_and(|old| is_ours(&old)) => {
                orphans.push(path);
            }
            Err(_) => {}
        }
    }
    if drawn.is_empty() && !arguments.list {
        let message = format!(
            "{} has no example that can be drawn; --list says why",
            document.display()
        );
        return if arguments.check {
            Err(Failure::Check(message))
        } else {
            warn(document.display(), &message);
            Ok(())
        };
    }
    drawn.retain(|(path, bytes)| {
        !arguments.list && !std::fs::read(path).is_ok_and(|old| looks_the_same(&old, bytes))
    });
    if arguments.check {
        for path in drawn.iter().map(|figure| &figure.0).chain(&orphans) {
            tell(if path.exists() { "stale" } else { "missing" }, path);
        }
        return if drawn.is_empty() && orphans.is_empty() {
            Ok(())
        } else {
            Err(Failure::Check(
                "some figures do not show their examples; run this again without --check".into(),
            ))
        };
    }
    drawn
        .iter()
        .try_for_each(|(path, _)| check_writable(path, arguments))?;
    drawn.iter().try_for_each(|(path, bytes)| {
        std::fs::create_dir_all(path.parent().unwrap_or(path))
            .map_err(|cause| Error::writing(path, cause))?;
        write_file(path, bytes)?;
        tell("wrote", path);
        Ok(())
    })
}

/// Prints what became of a figure. A closed pipe changes neither the work nor the verdict.
fn tell(word: &str, path: &Path) {
    _ = print(format!("{word} {}\n", path.display()).as_bytes());
}

fn is_ours(file: &[u8]) -> bool {
    file.windows(MAKER.len())
        .any(|window| window == MAKER.as_bytes())
}

/// Reads a document in each syntax, and plans its figures.
#[cfg(fuzzing)]
pub fn fuzz(text: &str) {
    use document::Syntax::{Bikeshed, Html, Markdown};
    for syntax in [Bikeshed, Html, Markdown] {
        let mut planner = Planner::new("a.html".as_ref(), &[]);
        for planned in document::blocks(text, syntax)
            .iter()
            .flat_map(|block| planner.plan(block))
        {
            assert!(
                planned
                    .target
                    .components()
                    .all(|part| matches!(part, std::path::Component::Normal(_)))
            );
        }
    }
}

/// The bytes of a figure's file, unless it is blank and not meant to be.
fn draw(Figure { settings, mut page }: Figure) -> Outcome<Option<Vec<u8>>> {
    let encode = |picture| encode::png::encode(&picture, Compression::Small, Some(MAKER));
    let mut bytes = Vec::new();
    if let Some(duration) = settings.duration {
        Film::new(&mut page, &settings.still, duration, settings.fps)?.stream(
            settings.format(),
            Compression::Small,
            MAKER,
            &mut bytes,
            "a figure".as_ref(),
        )?;
    } else if settings.diagram {
        bytes = encode(diagram::draw(&mut page, &settings.view, &settings.still)?);
    } else {
        let pictures = settings.still.draw_instants(&mut page)?;
        if settings.blank
            || pictures
                .iter()
                .any(|picture| Region::of_ink(picture).is_some())
        {
            bytes = encode(settings.still.assemble(&page, pictures)?);
        }
    }
    report(&page, settings.page.strict).map(|()| Some(bytes).filter(|bytes| !bytes.is_empty()))
}

/// Whether two files have the same pixels, so that a figure which was only recompressed is not stale.
fn looks_the_same(old: &[u8], new: &[u8]) -> bool {
    let pixels = |bytes: &[u8], size: Option<(u32, u32)>| {
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::STRIP_16 | png::Transformations::ALPHA);
        let mut reader = decoder.read_info().ok().filter(|reader| {
            reader.info().animation_control.is_none()
                && size.is_none_or(|size| size == reader.info().size())
        })?;
        let mut samples = vec![0; reader.output_buffer_size()?];
        let channels = reader.next_frame(&mut samples).ok()?.color_type.samples();
        let rgba = |pixel: &[u8]| {
            if pixel[channels - 1] == 0 {
                [0; 4]
            } else if channels == 2 {
                [pixel[0], pixel[0], pixel[0], pixel[1]]
            } else {
                [pixel[0], pixel[1], pixel[2], pixel[3]]
            }
        };
        Some((
            reader.info().size(),
            samples.chunks_exact(channels).map(rgba).collect::<Vec<_>>(),
        ))
    };
    old == new || pixels(new, None).is_some_and(|new| pixels(old, Some(new.0)) == Some(new))
}

/// Refuses a file that something else wrote, and a path that a symbolic link leads out of the folder.
fn check_writable(path: &Path, arguments: &Arguments) -> Outcome {
    let real = path
        .ancestors()
        .take_while(|part| part.starts_with(&arguments.out_dir))
        .find_map(|part| part.canonicalize().ok());
    if real.is_some_and(|real| {
        arguments
            .out_dir
            .canonicalize()
            .is_ok_and(|folder| !real.starts_with(folder))
    }) {
        return Err(Failure::Unusable(format!(
            "{} leads outside the output folder",
            path.display()
        )));
    }
    match std::fs::read(path) {
        Ok(old) if !arguments.force && !is_ours(&old) => Err(Failure::Unusable(format!(
            "{} was not written by `figures`, so nothing was; add --force to replace it",
            path.display()
        ))),
        _ => Ok(()),
    }
}
