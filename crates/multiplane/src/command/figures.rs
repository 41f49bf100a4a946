//! `multiplane figures`.

use std::path::{Path, PathBuf};

use clap::Parser;

use super::options::{DiagramArguments, PageArguments, PictureArguments};
use super::{Failure, Outcome, terminal};
use crate::figures::settings::parse_format;
use crate::figures::{Document, Figure, Folder, Settings, Skip, Status};
use crate::value::parse_seconds;
use crate::{Animation, AnimationFormat};

#[derive(clap::Args)]
pub(super) struct Arguments {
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

/// The flags after `--`, which are the attributes of every figure.
#[derive(Parser)]
#[command(
    name = "multiplane figures DOCUMENT --out-dir DIR --",
    no_binary_name = true,
    disable_help_flag = true,
    args_override_self = true
)]
struct Defaults {
    #[arg(long)]
    skip: bool,
    #[arg(long)]
    blank: bool,
    #[arg(long)]
    name: Option<String>,
    #[arg(long)]
    css: Vec<String>,
    #[arg(long)]
    html: Vec<String>,
    #[arg(long)]
    markup: Option<String>,
    #[arg(long)]
    scene: Option<PathBuf>,
    #[arg(long, conflicts_with = "duration")]
    diagram: bool,
    #[arg(long, value_parser = parse_seconds)]
    duration: Option<f64>,
    #[arg(long, default_value_t = Animation::DEFAULT_FPS)]
    fps: f64,
    #[arg(long, value_parser = parse_format)]
    format: Option<AnimationFormat>,
    #[command(flatten)]
    diagram_settings: DiagramArguments,
    #[command(flatten)]
    page: PageArguments,
    #[command(flatten)]
    picture: PictureArguments,
}

impl Arguments {
    fn settings(&self) -> Outcome<Settings> {
        let mut flags = Defaults::try_parse_from(&self.defaults).map_err(Failure::Usage)?;
        if flags.page.style.is_none() {
            flags.page.style = self.style.clone();
        }

        Ok(Settings {
            page: flags.page.options()?,
            still: flags.picture.still(),
            diagram: flags.diagram,
            diagram_settings: flags.diagram_settings.diagram(),
            duration: flags.duration,
            fps: flags.fps,
            format: flags.format,
            name: flags.name,
            scene: flags.scene,
            markup: flags.markup,
            html: flags.html,
            css: flags.css,
            skip: flags.skip,
            blank: flags.blank,
            strict: flags.page.strict,
        })
    }
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let document = Document::open(&arguments.document)?;
    let settings = arguments.settings()?;
    let mut folder = Folder::new(&arguments.out_dir);
    folder.force = arguments.force;

    let mut figures = Vec::new();
    for figure in document.figures(&settings) {
        let figure = figure?;
        let place = format!("{}:{}", arguments.document.display(), figure.line);
        report(&figure, &place)?;
        if arguments.list {
            list(&figure, &place, &folder)?;
        }
        figures.push(figure);
    }
    if arguments.list {
        return Ok(());
    }

    if figures.iter().all(|figure| figure.content.is_err()) {
        return report_nothing_drawn(arguments);
    }
    if arguments.check {
        return check(&figures, &folder);
    }

    for path in folder.update(&figures)? {
        tell("wrote", &path);
    }
    Ok(())
}

fn report(figure: &Figure, place: &str) -> Outcome {
    terminal::report(&figure.warnings, figure.is_strict)?;

    if figure.content == Err(Skip::Blank) {
        let message = "this example shows nothing, and was not written; \
                       add styles with --style, or mark it `blank`";
        terminal::warn(place, message);
    }
    Ok(())
}

fn list(figure: &Figure, place: &str, folder: &Folder) -> Outcome {
    let path = folder.path_of(figure);
    let line = match &figure.content {
        Ok(_) => format!("{place}: {}\n", path.display()),
        Err(reason) => format!("{place}: {} is skipped: {reason}\n", path.display()),
    };
    terminal::print(line.as_bytes())
}

fn report_nothing_drawn(arguments: &Arguments) -> Outcome {
    let document = arguments.document.display();
    let message = format!("{document} has no example that can be drawn; --list says why");
    if arguments.check {
        return Err(Failure::Check(message));
    }

    terminal::warn(document, &message);
    Ok(())
}

fn check(figures: &[Figure], folder: &Folder) -> Outcome {
    let mut is_current = true;
    for figure in figures {
        let word = match folder.status(figure) {
            Status::Current => continue,
            Status::Missing => "missing",
            Status::Stale => "stale",
        };
        tell(word, &folder.path_of(figure));
        is_current = false;
    }

    if !is_current {
        let message = "some figures do not show their examples; run this again without --check";
        return Err(Failure::Check(message.into()));
    }
    Ok(())
}

/// Prints what became of a figure. A closed pipe changes neither the work nor the verdict.
fn tell(word: &str, path: &Path) {
    _ = terminal::print(format!("{word} {}\n", path.display()).as_bytes());
}
