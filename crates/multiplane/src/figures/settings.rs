//! A block's attributes, read as the options of the commands that draw.

use std::path::{Path, PathBuf};

use clap::Parser;

use super::document::Block;
use crate::command::animate::Format;
use crate::command::options::{PageArguments, seconds};
use crate::command::still::StillArguments;
use crate::diagram::ViewArguments;

#[derive(Parser)]
#[command(
    no_binary_name = true,
    disable_help_flag = true,
    args_override_self = true
)]
pub(super) struct Settings {
    /// Nothing is drawn.
    #[arg(long)]
    pub skip: bool,
    /// It is meant to show nothing.
    #[arg(long)]
    pub blank: bool,
    /// The path of its file.
    #[arg(long)]
    pub name: Option<String>,
    /// Hidden CSS, after its own.
    #[arg(long)]
    pub css: Vec<String>,
    /// Hidden markup, after its own.
    #[arg(long)]
    pub html: Vec<String>,
    /// The id or name of the example whose markup it styles.
    #[arg(long)]
    pub markup: Option<String>,
    /// A file to draw in place of code.
    #[arg(long)]
    pub scene: Option<PathBuf>,
    /// It is seen from outside.
    #[arg(long, conflicts_with = "duration")]
    pub diagram: bool,
    /// It is an animation of this length.
    #[arg(long, value_parser = seconds)]
    pub duration: Option<f64>,
    #[arg(long, default_value = "30")]
    pub fps: f64,
    #[arg(long, value_parser = ["apng", "gif"])]
    pub format: Option<String>,
    #[command(flatten)]
    pub view: ViewArguments,
    #[command(flatten)]
    pub page: PageArguments,
    #[command(flatten)]
    pub still: StillArguments,
}

impl Settings {
    /// `defaults` are options that the block's attributes override. Paths are from `folder`.
    pub(super) fn of(block: &Block, defaults: &[String], folder: &Path) -> Result<Self, String> {
        if let Some(name) = &block.attributes.unterminated {
            return Err(format!("the value of `{name}` has no closing quote"));
        }
        let size = block
            .image
            .as_ref()
            .and_then(|image| Some(format!("--size={}x{}", image.width?, image.height?)));
        let own = block
            .attributes
            .list
            .iter()
            .map(|(name, value)| match (&**name, value) {
                // A document does not choose what else on the machine may be read.
                ("root" | "style" | "font-dir" | "system-fonts", _) => Err(format!(
                    "`{name}` can be given to `figures`, and not to one block"
                )),
                ("scene", Some(path)) => Ok(format!("--scene={}", folder.join(path).display())),
                (_, Some(value)) => Ok(format!("--{name}={value}")),
                (_, None) => Ok(format!("--{name}")),
            });
        let words = defaults
            .iter()
            .cloned()
            .chain(size)
            .map(Ok)
            .chain(own)
            .collect::<Result<Vec<_>, _>>()?;
        Self::try_parse_from(words).map_err(|error| {
            error
                .to_string()
                .lines()
                .next()
                .unwrap_or("")
                .trim_start_matches("error: ")
                .replace("argument '--", "attribute '")
        })
    }

    pub(super) fn format(&self) -> Format {
        if self.duration.is_some() && self.format.as_deref() == Some("gif") {
            Format::Gif
        } else {
            Format::Apng
        }
    }
}
