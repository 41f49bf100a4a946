//! Another renderer, run as a command.

use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use super::process::Process;
use super::{DrawError, Drawn, keep_waiting};
use crate::error::Error;
use crate::outcome::Warning;
use crate::picture::Picture;
use crate::request::Request;
use crate::{files, interrupt};

/// A browser prints many lines, and says what went wrong in the last.
const LINES_KEPT: usize = 20;

/// A quick renderer is looked at often, and a slow one loses at most a twentieth of its time.
const SHORTEST_NAP: Duration = Duration::from_micros(500);
const NAP_DIVISOR: u32 = 20;

/// What is escaped in the path of a `file:` URL.
const ESCAPED_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b':')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_');

#[derive(Clone, Debug)]
pub(crate) struct Program {
    name: String,
    /// They have placeholders such as `{scene}`.
    arguments: Vec<String>,
}

impl Program {
    pub(crate) fn parse(text: &str) -> Result<Self, Error> {
        let unusable = || Error::BadCommand(text.into());
        let mut words = split(text).ok_or_else(unusable)?.into_iter();
        let program = Self {
            name: words.next().ok_or_else(unusable)?,
            arguments: words.collect(),
        };

        let takes_scene = program.takes("scene") || program.takes("url") || program.takes("path");
        if takes_scene && program.takes("output") {
            Ok(program)
        } else {
            Err(unusable())
        }
    }

    fn takes(&self, placeholder: &str) -> bool {
        let marked = format!("{{{placeholder}}}");
        self.arguments.iter().any(|word| word.contains(&marked))
    }

    /// The name of a setting of this request that the command has no place for.
    pub(super) fn lacks(&self, request: &Request) -> Option<String> {
        for (name, _) in &request.states {
            let is_given = match name.as_str() {
                "color-scheme" => self.takes(name),
                // Another renderer finds its own fonts.
                "font-dir" => true,
                _ => false,
            };
            if !is_given {
                return Some(name.clone());
            }
        }
        None
    }

    pub(super) fn draw(&self, request: &Request, timeout: Duration) -> Result<Drawn, DrawError> {
        // The folder is new, so any picture in it is fresh.
        let folder = tempfile::tempdir().map_err(|cause| self.cannot_run(cause))?;
        let output = folder.path().join("output.png");
        let log = folder.path().join("stderr");

        let mut command = Command::new(&self.name);
        for word in &self.arguments {
            command.arg(fill(word, request, &output));
        }
        command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(File::create(&log).map_err(|cause| self.cannot_run(cause))?);
        let status = self.run(command, timeout)?;

        let mut warnings = last_lines(&log);
        if !status.success() {
            return Err(match warnings.pop() {
                Some(last) => DrawError::EndedSaying {
                    status,
                    last_line: last.message,
                },
                None => DrawError::Ended(status),
            });
        }
        if !output.is_file() {
            return Err(DrawError::NoPicture);
        }
        Ok(Drawn {
            warnings,
            ..Picture::open(&output)?.into()
        })
    }

    fn run(&self, command: Command, timeout: Duration) -> Result<ExitStatus, DrawError> {
        let start = Instant::now();
        let mut process = Process::spawn(command).map_err(|cause| self.cannot_run(cause))?;
        loop {
            if let Some(status) = process.status().map_err(|cause| self.cannot_run(cause))? {
                return Ok(status);
            }
            if let Err(reason) = keep_waiting(start, timeout) {
                process.stop();
                return Err(reason);
            }
            std::thread::sleep(
                (start.elapsed() / NAP_DIVISOR).clamp(SHORTEST_NAP, interrupt::POLL),
            );
        }
    }

    fn cannot_run(&self, cause: std::io::Error) -> DrawError {
        DrawError::CannotRun {
            program: self.name.clone(),
            cause,
        }
    }
}

/// Splits at spaces and quotes, and does nothing else that a shell does: a backslash is part of a
/// path. Gives `None` if a quote is left open.
fn split(text: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut open_quote = None;

    for character in text.chars() {
        if open_quote == Some(character) {
            open_quote = None;
        } else if open_quote.is_none() && matches!(character, '"' | '\'') {
            open_quote = Some(character);
            // Even an empty pair of quotes is a word.
            word.get_or_insert_default();
        } else if open_quote.is_none() && character.is_whitespace() {
            words.extend(word.take());
        } else {
            word.get_or_insert_default().push(character);
        }
    }
    words.extend(word);

    if open_quote.is_none() {
        Some(words)
    } else {
        None
    }
}

/// Replaces the placeholders of a word in one pass, so that braces in a file's name stay.
fn fill(word: &str, request: &Request, output: &Path) -> OsString {
    let mut pieces = word.split('{');
    let mut filled = OsString::from(pieces.next().unwrap_or_default());

    for piece in pieces {
        if let Some((name, rest)) = piece.split_once('}')
            && let Some(value) = value_of(name, request, output)
        {
            filled.push(value);
            filled.push(rest);
        } else {
            filled.push("{");
            filled.push(piece);
        }
    }
    filled
}

fn value_of(placeholder: &str, request: &Request, output: &Path) -> Option<OsString> {
    let value = match placeholder {
        "scene" => {
            let mut scene = OsString::from(&request.scene);
            scene.push(request.address().suffix());
            scene
        }
        "path" => OsString::from(&request.scene),
        "url" => url_of(request).into(),
        "output" => output.into(),
        "root" => OsString::from(&request.root),
        "width" => request.width.to_string().into(),
        "height" => request.height.to_string().into(),
        "scale" => request.scale.to_string().into(),
        "time" => request.time.to_string().into(),
        "color-scheme" => request.color_scheme.to_string().into(),
        _ => return None,
    };
    Some(value)
}

fn url_of(request: &Request) -> String {
    if !request.is_file() {
        return request.scene.to_string_lossy().into();
    }

    let mut path = request.scene.as_os_str().as_encoded_bytes().to_vec();
    if cfg!(windows) {
        path.insert(0, b'/');
        for byte in path.iter_mut().filter(|byte| **byte == b'\\') {
            *byte = b'/';
        }
    }
    let path = percent_encode(&path, ESCAPED_IN_PATH);
    format!("file://{path}{}", request.address().suffix())
}

fn last_lines(log: &Path) -> Vec<Warning> {
    let text = files::read_text(log).unwrap_or_default();
    let skipped = text.lines().count().saturating_sub(LINES_KEPT);

    let mut warnings = Vec::new();
    for line in text.lines().skip(skipped) {
        warnings.push(Warning {
            place: None,
            message: line.into(),
        });
    }
    warnings
}
