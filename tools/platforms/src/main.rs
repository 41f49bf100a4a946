//! Draws the scenes that it is asked for, by the same code on every processor.
//!
//! It first says which vector instructions it draws with. Then it answers each line of its input,
//! a [`Request`], with two messages: what the library said of the scene, and the picture. A message
//! is its length in four bytes, least first, and then its bytes.

#[cfg_attr(target_arch = "wasm32", path = "node.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "native.rs")]
mod host;

use std::io;

use multiplane::raster::InstructionSet;
use multiplane::{Compression, Error, Options, Page, Renderer, Resources, Still, Time};

/// In what form a picture is wanted.
#[derive(Clone, Copy)]
enum Form {
    Pixels,
    Png,
    Svg,
}

/// These fields in order, with tabs between them.
struct Request<'a> {
    form: Form,
    width: u32,
    height: u32,
    seconds: f64,
    root: &'a str,
    /// The scene's path from the root.
    path: &'a str,
}

impl<'a> Request<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let mut fields = line.split('\t');
        let form = match fields.next()? {
            "pixels" => Form::Pixels,
            "png" => Form::Png,
            "svg" => Form::Svg,
            _ => return None,
        };

        Some(Self {
            form,
            width: fields.next()?.parse().ok()?,
            height: fields.next()?.parse().ok()?,
            seconds: fields.next()?.parse().ok()?,
            root: fields.next()?,
            path: fields.next()?,
        })
    }
}

/// A folder that the host reads, since WebAssembly has no files of its own.
struct HostFolder(String);

impl Resources for HostFolder {
    fn read(&self, path: &str, _limit: u64) -> io::Result<Vec<u8>> {
        // Each host has its own words for a failure, and they would differ in the warnings.
        let bytes = host::read_file(&format!("{}/{path}", self.0));
        bytes.ok_or(io::ErrorKind::NotFound.into())
    }
}

struct Answer {
    /// The work that was counted and the warnings, or else the error.
    remarks: Vec<String>,
    picture: Vec<u8>,
}

fn draw(request: &Request<'_>) -> Result<Answer, Error> {
    let mut options = Options::default();
    options.width = request.width;
    options.height = request.height;
    let folder = HostFolder(request.root.to_owned());
    let mut page = Page::from_resources(folder, request.path, &options)?;

    let mut renderer = Renderer::new();
    let picture = match request.form {
        Form::Pixels => renderer.render(&mut page, request.seconds)?.rgba().to_vec(),
        Form::Png => {
            let picture = renderer.render(&mut page, request.seconds)?;
            picture.to_png(Compression::default())
        }
        Form::Svg => {
            let mut still = Still::default();
            still.times = vec![Time::Seconds(request.seconds)];
            still.draw_svg(&mut page)?.into_bytes()
        }
    };

    let mut remarks = vec![format!("{} units of work", renderer.work())];
    remarks.extend(page.warnings().iter().map(ToString::to_string));
    Ok(Answer { remarks, picture })
}

fn send(message: &[u8]) {
    let length = u32::try_from(message.len()).expect("a picture is under 4 GiB");
    host::write(&length.to_le_bytes());
    host::write(message);
}

fn main() {
    #[cfg(target_arch = "wasm32")]
    host::report_panics();

    let instruction_sets = InstructionSet::available();
    let fastest = instruction_sets.last().expect("there is always one");
    send(fastest.name().as_bytes());

    while let Some(line) = host::read_line() {
        let request = Request::parse(&line).expect("the script writes whole requests");
        let answer = draw(&request).unwrap_or_else(|error| Answer {
            remarks: vec![format!("error: {error}")],
            picture: Vec::new(),
        });

        send(answer.remarks.join("\n").as_bytes());
        send(&answer.picture);
    }
}
