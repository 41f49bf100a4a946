//! The ways of getting a picture of a scene.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use crate::config::MARKUP;
use crate::settings::Settings;
use crate::test::Status;
use crate::{Picture, files};

/// The stack of the thread that draws a scene. A caller's render function may expect a main thread's.
const STACK: usize = 8 << 20;

/// A scene that is to be drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// Its file, as an absolute path, or else `about:blank` or a `data:` URL.
    pub scene: PathBuf,
    /// What `/` means in its URLs.
    pub root: PathBuf,
    /// The viewport's width in CSS pixels.
    pub width: u32,
    /// The viewport's height in CSS pixels.
    pub height: u32,
    /// Device pixels to a CSS pixel.
    pub scale: f64,
    /// The instant, in seconds.
    pub time: f64,
    /// The states that it asks for, such as `("hover", "#card")`.
    pub states: Vec<(String, String)>,
    /// The file that named it, if it is a URL.
    pub(crate) beside: PathBuf,
    /// Whether the reference renderer draws it.
    pub(crate) is_for_peer: bool,
}

impl Request {
    pub(crate) fn new(scene: PathBuf, root: PathBuf, settings: &Settings, time: f64) -> Self {
        let [width, height] = settings.size;
        Self {
            beside: scene.clone(),
            scene,
            root,
            width,
            height,
            scale: settings.scale,
            time,
            states: settings.states.clone(),
            is_for_peer: false,
        }
    }

    /// Equal for requests that give equal pictures.
    pub(crate) fn key(&self) -> String {
        format!(
            "{:?}",
            Self {
                beside: if self.scene.is_absolute() {
                    PathBuf::new()
                } else {
                    self.beside.clone()
                },
                ..self.clone()
            }
        )
    }
}

#[derive(Debug)]
pub(crate) struct Drawn {
    pub picture: Picture,
    pub warnings: Vec<String>,
    /// The first style sheet, image or font that the scene names and did not get.
    pub missing: Option<String>,
}

impl From<Picture> for Drawn {
    fn from(picture: Picture) -> Self {
        Self {
            picture,
            warnings: Vec::new(),
            missing: None,
        }
    }
}

pub(crate) type Drawing = Result<Arc<Drawn>, (Status, String)>;

type Function = dyn Fn(&Request) -> Result<Drawn, String> + Send + Sync;

#[derive(Clone)]
pub(crate) enum Renderer {
    Function(Arc<Function>),
    /// A program and its arguments.
    Command(Vec<String>),
    /// A folder of pictures that were taken already.
    Screenshots(PathBuf),
}

impl Renderer {
    /// multiplane. With `is_alone`, one scene has all the cores.
    #[cfg(feature = "html")]
    pub(crate) fn built_in(is_alone: bool) -> Self {
        Self::Function(Arc::new(move |request| draw_html(request, is_alone)))
    }

    #[cfg(not(feature = "html"))]
    pub(crate) fn built_in(_: bool) -> Self {
        Self::Function(Arc::new(|_| {
            Err("there is no renderer; give one, or turn on the `html` feature".into())
        }))
    }

    /// Splits a command into words as a shell would at quotes and spaces, and does nothing else that a shell does.
    pub(crate) fn command(text: &str) -> Result<Self, String> {
        let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
        for character in text.chars() {
            match (character, quote) {
                ('"' | '\'', None) => (quote, _) = (Some(character), word.get_or_insert_default()),
                _ if quote == Some(character) => quote = None,
                (_, None) if character.is_whitespace() => words.extend(word.take()),
                _ => word.get_or_insert_default().push(character),
            }
        }
        words.extend(word);
        let is_whole = quote.is_none() && text.contains("{scene}") && text.contains("{output}");
        is_whole.then_some(Self::Command(words)).ok_or_else(|| {
            format!("`{text}` is not a command with closed quotes, {{scene}} and {{output}}")
        })
    }

    pub(crate) fn draw(&self, request: &Request, timeout: Duration) -> Drawing {
        let timed_out = || {
            (
                Status::Timeout,
                format!("no picture in {} s", timeout.as_secs_f64()),
            )
        };
        let drawn = match self {
            Self::Function(function) => {
                // A thread cannot be stopped, so one that runs on is left behind.
                let (function, request, (sender, receiver)) =
                    (function.clone(), request.clone(), mpsc::channel());
                let thread = std::thread::Builder::new()
                    .stack_size(STACK)
                    .spawn(move || sender.send(function(&request)).is_ok());
                thread
                    .map_err(|error| (Status::Error, format!("cannot start a thread: {error}")))?;
                receiver.recv_timeout(timeout).map_err(|error| {
                    if error == mpsc::RecvTimeoutError::Timeout {
                        timed_out()
                    } else {
                        (Status::Crash, "the renderer panicked".into())
                    }
                })?
            }
            Self::Command(_) if !request.states.is_empty() => {
                return Err((
                    Status::Skip,
                    "another renderer cannot be given its states".into(),
                ));
            }
            Self::Command(words) => run(words, request, timeout)
                .transpose()
                .ok_or_else(timed_out)?,
            Self::Screenshots(folder) => {
                let name = files::relative(&request.scene, &request.root);
                let (short, long) = (
                    files::named(folder, &name, "").with_extension("png"),
                    files::named(folder, &name, ".png"),
                );
                // `a.png` could be of `a.html` or of `a.svg`, and one may be the other's reference.
                let has_twin = MARKUP
                    .map(|extension| request.scene.with_extension(extension))
                    .iter()
                    .any(|other| *other != request.scene && other.is_file());
                Picture::open(if has_twin || long.is_file() {
                    &long
                } else {
                    &short
                })
                .map(Drawn::from)
            }
        };
        drawn
            .map(Arc::new)
            .map_err(|message| (Status::Error, message))
    }
}

/// Runs an outside renderer. `None` is a time-out.
fn run(words: &[String], request: &Request, timeout: Duration) -> Result<Option<Drawn>, String> {
    let failed = |error: std::io::Error| format!("cannot run `{}`: {error}", words[0]);
    // The folder is new, so any picture in it is fresh.
    let folder = tempfile::tempdir().map_err(failed)?;
    let (output, log) = (
        folder.path().join("output.png"),
        folder.path().join("stderr"),
    );
    let path = |path: &Path| path.to_string_lossy().into_owned();
    let values = [
        ("scene", path(&request.scene)),
        ("output", path(&output)),
        ("root", path(&request.root)),
        ("width", request.width.to_string()),
        ("height", request.height.to_string()),
        ("scale", request.scale.to_string()),
        ("time", request.time.to_string()),
    ];
    let fill = |word: &String| {
        let piece = |(index, piece): (usize, &str)| {
            let filled = values.iter().find_map(|(name, value)| {
                Some(value.clone() + piece.strip_prefix(name)?.strip_prefix('}')?)
            });
            if index == 0 {
                piece.into()
            } else {
                filled.unwrap_or_else(|| format!("{{{piece}"))
            }
        };
        word.split('{').enumerate().map(piece).collect::<String>()
    };
    let mut command = Command::new(&words[0]);
    let mut child = command
        .args(words[1..].iter().map(fill))
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(std::fs::File::create(&log).map_err(failed)?)
        .spawn()
        .map_err(failed)?;
    let start = Instant::now();
    let status = loop {
        match child.try_wait().map_err(failed)? {
            Some(status) => break status,
            None if start.elapsed() > timeout => {
                return child
                    .kill()
                    .and_then(|()| child.wait())
                    .map(|_| None)
                    .map_err(failed);
            }
            None => std::thread::sleep(
                (start.elapsed() / 20).clamp(Duration::from_micros(500), Duration::from_millis(20)),
            ),
        }
    };
    let warnings: Vec<String> = files::read_text(&log)
        .unwrap_or_default()
        .lines()
        .rev()
        .take(20)
        .map(String::from)
        .collect();
    match (status.success(), output.is_file()) {
        (false, _) => Err(format!(
            "the renderer ended with {status}{}",
            warnings
                .first()
                .map_or(String::new(), |last| format!(": {last}"))
        )),
        (_, false) => Err("the renderer wrote no picture".into()),
        _ => Picture::open(&output).map(|picture| {
            Some(Drawn {
                warnings: warnings.into_iter().rev().collect(),
                ..picture.into()
            })
        }),
    }
}

#[cfg(feature = "html")]
fn draw_html(request: &Request, is_alone: bool) -> Result<Drawn, String> {
    use multiplane::{Options, Page, State, WarningKind};
    let mut options = Options::default();
    (options.width, options.height, options.scale, options.root) = (
        request.width,
        request.height,
        request.scale,
        Some(request.root.clone()),
    );
    for (name, value) in request.states.iter().cloned() {
        match &*name {
            "hover" => options.states.push(State::Hover(value)),
            "focus" => options.states.push(State::Focus(value)),
            "checked" => options.states.push(State::Checked(value)),
            "class" => options.states.push(State::parse_class(&value)?),
            "scroll" => options.states.push(State::parse_scroll(&value)?),
            _ => options.only_2d = true,
        }
    }
    let page = if request.scene.is_absolute() {
        Page::open(
            request
                .scene
                .strip_prefix(files::absolute(".".as_ref()))
                .unwrap_or(&request.scene),
            &options,
        )
    } else {
        Page::from_url(&request.scene.to_string_lossy(), &request.beside, &options)
    };
    let (mut page, mut renderer) = (
        page.map_err(|error| error.to_string())?,
        multiplane::Renderer::new(),
    );
    if !is_alone {
        renderer
            .rasterizer()
            .set_threads(multiplane::raster::Threads::One);
    }
    renderer
        .render(&mut page, request.time)
        .map_err(|error| error.to_string())?;
    let (picture, warnings) = (renderer.into_picture(), page.warnings());
    Ok(Drawn {
        picture: Picture {
            width: picture.width(),
            height: picture.height(),
            rgba: picture.into_rgba(),
            software: Some(multiplane::SOFTWARE.into()),
        },
        missing: warnings
            .iter()
            .find(|warning| warning.kind() == WarningKind::MissingResource)
            .map(|warning| format!("{}: {}", warning.place(), warning.message())),
        warnings: warnings.iter().map(ToString::to_string).collect(),
    })
}
