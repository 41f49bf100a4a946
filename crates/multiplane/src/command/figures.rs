//! `multiplane figures`.

use std::path::{Path, PathBuf};

use clap::Parser;

use super::options::{AnnotationArguments, DiagramArguments, PageArguments, PictureArguments};
use super::{Failure, Outcome, terminal};
use crate::Animation;
use crate::figures::{self, Document, Figure, Folder, Force, Settings, Skip, Status};
use crate::value::parse_seconds;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Bikeshed, HTML or Markdown files
    #[arg(required = true, value_name = "DOCUMENT")]
    documents: Vec<PathBuf>,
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
    /// Also replaces files that this command did not write: all of them, or those that are named
    #[arg(long, value_name = "FILE", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    force: Option<Vec<PathBuf>>,
    /// Gives every figure an attribute, such as `property=background` or `on=.card`
    #[arg(long, value_name = "NAME=VALUE")]
    attribute: Vec<String>,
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
    on: Option<String>,
    #[arg(long)]
    property: Option<String>,
    #[arg(long)]
    scene: Option<PathBuf>,
    #[arg(long, conflicts_with = "duration")]
    diagram: bool,
    #[arg(long, value_parser = parse_seconds)]
    duration: Option<f64>,
    #[arg(long, default_value_t = Animation::DEFAULT_FPS)]
    fps: f64,
    #[arg(long)]
    format: Option<String>,
    #[command(flatten)]
    diagram_settings: DiagramArguments,
    #[command(flatten)]
    page: PageArguments,
    #[command(flatten)]
    picture: PictureArguments,
    #[command(flatten)]
    annotations: AnnotationArguments,
}

impl Arguments {
    fn settings(&self) -> Outcome<Settings> {
        let mut flags = Defaults::try_parse_from(&self.defaults).map_err(Failure::Usage)?;
        if flags.page.style.is_none() {
            flags.page.style = self.style.clone();
        }

        let mut settings = Settings {
            page: flags.page.options()?,
            still: flags.picture.still(&flags.annotations),
            diagram: flags.diagram,
            diagram_settings: flags.diagram_settings.diagram(),
            duration: flags.duration,
            fps: flags.fps,
            format: None,
            svg: false,
            name: flags.name,
            scene: flags.scene,
            markup: flags.markup,
            on: flags.on,
            property: flags.property,
            html: flags.html,
            css: flags.css,
            skip: flags.skip,
            blank: flags.blank,
            strict: flags.page.strict,
        };

        if let Some(format) = &flags.format {
            let outcome = settings.set("format", Some(format));
            outcome.map_err(|error| Failure::Unusable(error.to_string()))?;
        }
        for attribute in &self.attribute {
            let outcome = match attribute.split_once('=') {
                Some((name, value)) => settings.set(name, Some(value)),
                None => settings.set(attribute, None),
            };
            outcome.map_err(|error| Failure::Unusable(format!("--attribute: {error}")))?;
        }
        Ok(settings)
    }

    fn folder(&self) -> Folder {
        let mut folder = Folder::new(&self.out_dir);
        match &self.force {
            Some(names) if names.is_empty() => folder.force = Force::All,
            Some(names) => folder.force = Force::Only(names.clone()),
            None => {}
        }
        folder
    }
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let settings = arguments.settings()?;
    let folder = arguments.folder();
    let mut documents = Vec::new();
    for path in &arguments.documents {
        documents.push(Document::open(path, &settings)?);
    }

    let figures = figures::draw(&documents, &folder, |figure| {
        warn_about(figure, &folder, arguments);
        if arguments.list {
            list(figure, &folder);
        }
    })?;
    for path in folder.orphans(&documents, &figures) {
        tell("orphan", &path);
    }

    if figures
        .iter()
        .any(|figure| figure.is_strict && !figure.warnings.is_empty())
    {
        return Err(Failure::strict());
    }
    if arguments.list {
        return Ok(());
    }

    let is_any_drawn = figures.iter().any(|figure| figure.content.is_ok());
    if arguments.check {
        check(&figures, &folder)?;
    }
    if !is_any_drawn {
        return report_nothing_drawn(arguments);
    }

    if !arguments.check {
        for path in folder.update(&figures)? {
            tell("wrote", &path);
        }
    }
    Ok(())
}

fn place(figure: &Figure) -> String {
    format!("{}:{}", figure.document.display(), figure.line)
}

fn warn_about(figure: &Figure, folder: &Folder, arguments: &Arguments) {
    terminal::warn_all(&figure.warnings);

    let message = match &figure.content {
        Ok(_) => return,
        Err(Skip::Blank) => "this example shows nothing, and was not written; \
            add styles with --style, or mark it `blank`"
            .to_owned(),
        Err(_) if arguments.list => return,
        Err(reason @ Skip::Include(_)) => format!("this was not drawn: {reason}"),
        Err(_) if folder.status(figure) == Status::Current => return,
        Err(reason) => format!("this figure was not drawn: {reason}; mend it, or mark it `skip`"),
    };
    terminal::warn(place(figure), &message);
}

fn list(figure: &Figure, folder: &Folder) {
    let mut line = format!("{}: {}", place(figure), folder.path_of(figure).display());
    if let Err(reason) = &figure.content {
        line += &format!(" is skipped: {reason}");
    }
    say(&line);
}

fn report_nothing_drawn(arguments: &Arguments) -> Outcome {
    let first = arguments.documents[0].display();
    let message = if arguments.documents.len() == 1 {
        format!("{first} has no example that can be drawn; --list says why")
    } else {
        "no document has an example that can be drawn; --list says why".to_owned()
    };
    if arguments.check {
        return Err(Failure::Check(message));
    }

    terminal::warn(first, &message);
    Ok(())
}

fn check(figures: &[Figure], folder: &Folder) -> Outcome {
    let mut advice = None;
    for figure in figures {
        let word = match folder.status(figure) {
            Status::Current => continue,
            Status::Missing => "missing",
            Status::Stale => "stale",
            Status::Undrawn => "undrawn",
        };
        tell(word, &folder.path_of(figure));

        if figure.content.is_err() {
            advice = Some("see the warnings");
        } else if advice.is_none() {
            advice = Some("run this again without --check");
        }
    }

    match advice {
        Some(advice) => Err(Failure::Check(format!(
            "some figures do not show their examples; {advice}"
        ))),
        None => Ok(()),
    }
}

fn tell(word: &str, path: &Path) {
    say(&format!("{word} {}", path.display()));
}

/// A closed pipe changes neither the work nor the verdict.
fn say(line: &str) {
    _ = terminal::print(format!("{line}\n").as_bytes());
}
