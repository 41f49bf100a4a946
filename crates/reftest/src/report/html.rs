//! The page on which a person looks at the failures.
//!
//! It is one file, with the markup, style and script of `page/`, and the results as JSON. Its size
//! is kept in hand for any number of failures: a warning that many tests have is there once, and
//! only the first pictures are in the page itself. Those stand outside the JSON, where the browser
//! does not decode them until they are shown.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use base64::Engine;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde::Serialize;

use super::invocation::{self, Invocation};
use super::regions::Region;
use super::summary::Counts;
use crate::digest::Digest;
use crate::error::Error;
use crate::out_folder::OutFolder;
use crate::outcome::{Blessing, Figures, Outcome, Status};
use crate::{escape, files, paths};

const FILE_NAME: &str = "report.html";

const MARKUP: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");

/// One script, since a page that is opened as a file cannot import modules.
const SCRIPT: &str = concat!(
    include_str!("page/elements.js"),
    include_str!("page/list.js"),
    include_str!("page/camera.js"),
    include_str!("page/lens.js"),
    include_str!("page/viewer.js"),
    include_str!("page/main.js"),
);

/// Enough for the failures of an ordinary day, and little enough to load at once and to mail.
const MAX_EMBEDDED_BYTES: u64 = 8_000_000;

/// What is escaped in the path of a URL.
const URL_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-');

/// How the page reaches its reader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delivery {
    /// It lies in the output folder.
    File,
    /// `--review` serves it, with a picture at `picture/INDEX/ROLE`, where INDEX counts outcomes.
    Served,
}

/// Writes the page into the output folder, and returns its path.
pub(crate) fn write(outcomes: &[Outcome], out: &OutFolder) -> Result<PathBuf, Error> {
    let path = out.path().join(FILE_NAME);
    files::write(&path, page(outcomes, out, Delivery::File).as_bytes())?;
    Ok(path)
}

pub(crate) fn page(outcomes: &[Outcome], out: &OutFolder, delivery: Delivery) -> String {
    let mut ordered: Vec<(usize, &Outcome)> = outcomes.iter().enumerate().collect();
    ordered.sort_by_key(|(_, outcome)| (Verdict::of(outcome).rank(), outcome.is_earlier));

    let mut builder = Builder::new(out, delivery);
    let mut tests = Vec::new();
    for (index, outcome) in ordered {
        tests.push(builder.entry(index, outcome));
    }

    let results = Results {
        summary: summary(outcomes, delivery),
        is_served: delivery == Delivery::Served,
        commands: builder.commands.texts,
        warnings: builder.warnings.texts,
        tests,
    };
    let json = serde_json::to_string(&results).expect("the results have no map, and so no bad key");
    // With no `<` left in it, no name or title can end its element.
    let json = json.replace('<', "\\u003c");

    format!(
        "{MARKUP}<style>\n{STYLE}</style>\n{}\
         <script type=\"application/json\" id=\"results\">{json}</script>\n\
         <script type=\"module\">\n{SCRIPT}</script>\n</html>\n",
        builder.embedded
    )
}

fn summary(outcomes: &[Outcome], delivery: Delivery) -> String {
    let mut counts = Counts::of(outcomes.iter().filter(|outcome| !outcome.is_earlier));
    if delivery == Delivery::Served {
        // The script counts what has been accepted.
        counts.blessed = 0;
    }

    match outcomes.iter().filter(|outcome| outcome.is_earlier).count() {
        0 => counts.to_string(),
        earlier => format!("{counts}; {earlier} failed earlier"),
    }
}

/// What the page's script is given.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Results<'a> {
    summary: String,
    is_served: bool,
    commands: Vec<String>,
    warnings: Vec<String>,
    tests: Vec<Entry<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry<'a> {
    /// Its place among the outcomes, by which the server knows it.
    index: usize,
    name: String,
    title: &'a str,
    status: Status,
    verdict: Verdict,
    is_earlier: bool,
    message: &'a str,
    /// Places in [`Results::warnings`].
    warnings: Vec<usize>,
    figures: Option<Figures>,
    regions: &'a [Region],
    pictures: Addresses,
    blessing: Option<BlessCommand>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    Failed,
    /// It failed, and its picture has become its reference.
    Accepted,
    /// It passed, with nothing in its picture.
    Blank,
    Known,
    Skipped,
    Passed,
}

/// Each is a URL, or else `#` and the ID of the element that holds one.
#[derive(Serialize)]
struct Addresses {
    actual: Option<String>,
    expected: Option<String>,
    difference: Option<String>,
}

#[derive(Serialize)]
struct BlessCommand {
    /// A place in [`Results::commands`].
    command: usize,
    /// What adds this test to that command.
    argument: String,
    /// What a tick is stored as. It changes with the picture, so that no tick outlives its reason.
    tick: String,
}

impl Verdict {
    fn of(outcome: &Outcome) -> Self {
        match outcome.record.status {
            _ if outcome.blessing == Blessing::Done => Self::Accepted,
            _ if outcome.record.is_failure() => Self::Failed,
            Status::Pass if outcome.is_blank => Self::Blank,
            Status::Pass => Self::Passed,
            Status::Skip => Self::Skipped,
            _ => Self::Known,
        }
    }

    /// Its place in the list. An accepted test keeps that of a failure, to stay put at a reload.
    fn rank(self) -> u8 {
        match self {
            Self::Accepted => Self::Failed as u8,
            other => other as u8,
        }
    }
}

/// Distinct texts, numbered as they come.
#[derive(Default)]
struct Table {
    texts: Vec<String>,
    places: HashMap<String, usize>,
}

impl Table {
    fn place_of(&mut self, text: String) -> usize {
        *self.places.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }
}

struct Builder<'a> {
    out: &'a OutFolder,
    delivery: Delivery,
    warnings: Table,
    commands: Table,
    /// The place in `commands` for the arguments of each run.
    command_of_run: HashMap<&'a [String], usize>,
    /// The elements that hold pictures.
    embedded: String,
    embedded_bytes: u64,
}

impl<'a> Builder<'a> {
    fn new(out: &'a OutFolder, delivery: Delivery) -> Self {
        Self {
            out,
            delivery,
            warnings: Table::default(),
            commands: Table::default(),
            command_of_run: HashMap::new(),
            embedded: String::new(),
            embedded_bytes: 0,
        }
    }

    fn entry(&mut self, index: usize, outcome: &'a Outcome) -> Entry<'a> {
        let mut warnings = Vec::new();
        for gap in &outcome.gaps {
            let text = format!("It guards less than it seems to: {gap}");
            warnings.push(self.warnings.place_of(text));
        }
        for warning in &outcome.warnings {
            warnings.push(self.warnings.place_of(warning.to_string()));
        }

        let message = match &outcome.record.message {
            Some(message) => message,
            None if outcome.is_blank => "it matches only a blank picture with another",
            None => "",
        };
        let pictures = &outcome.pictures;

        Entry {
            index,
            name: escape::controls(outcome.record.name()).into_owned(),
            title: &outcome.title,
            status: outcome.record.status,
            verdict: Verdict::of(outcome),
            is_earlier: outcome.is_earlier,
            message,
            warnings,
            figures: outcome.figures,
            regions: &outcome.regions,
            pictures: Addresses {
                actual: self.address(index, "actual", pictures.actual.as_deref()),
                expected: self.address(index, "expected", pictures.expected.as_deref()),
                difference: self.address(index, "difference", pictures.difference.as_deref()),
            },
            blessing: self.bless_command(outcome),
        }
    }

    fn address(&mut self, index: usize, role: &str, picture: Option<&Path>) -> Option<String> {
        let picture = picture?;
        if self.delivery == Delivery::Served {
            return Some(format!("picture/{index}/{role}"));
        }

        if self.embedded_bytes < MAX_EMBEDDED_BYTES
            && let Ok(bytes) = files::read(picture)
        {
            let id = format!("{role}-{index}");
            let base64 = base64::engine::general_purpose::STANDARD.encode(&bytes);
            self.embedded_bytes += bytes.len() as u64;
            self.embedded.push_str(&format!(
                "<script type=\"text/plain\" id=\"{id}\">data:image/png;base64,{base64}</script>\n"
            ));
            return Some(format!("#{id}"));
        }

        let below = paths::relative(picture, self.out.path());
        Some(percent_encode(below.as_bytes(), URL_PATH).to_string())
    }

    fn bless_command(&mut self, outcome: &'a Outcome) -> Option<BlessCommand> {
        let actual = outcome.pictures.actual.as_ref()?;
        if outcome.blessing != Blessing::Possible || !outcome.record.is_failure() {
            return None;
        }

        let command = *self
            .command_of_run
            .entry(&outcome.words)
            .or_insert_with(|| {
                let invocation = Invocation::like(&outcome.words)
                    .without_choosers()
                    .with_out_dir(None)
                    .with_flag("bless")
                    .with_option("from", &paths::shown(self.out.path()));
                self.commands.place_of(invocation.to_string())
            });

        let name = outcome.record.name();
        let length = actual.metadata().ok()?.len();
        let mut tick = Digest::default();
        tick.add(
            format!(
                "{name} {:?} {:?} {length}",
                outcome.fingerprint, outcome.figures
            )
            .as_bytes(),
        );

        Some(BlessCommand {
            command,
            argument: invocation::spell_option("test", name),
            tick: format!("{:x}", tick.0),
        })
    }
}
