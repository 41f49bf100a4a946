//! `multiplane inspect`.

use std::fmt::Write;
use std::path::PathBuf;

use multiplane_html::serialize_matrix;
use serde_json::{Map, Value, json};

use super::options::{PageArguments, seconds};
use super::{Outcome, print, report};
use crate::{ElementInfo, PageError, Placement};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An HTML, XHTML or SVG file
    scene: PathBuf,
    /// Lists only these elements [default: all that are rendered]
    #[arg(long, value_name = "SELECTOR")]
    select: Option<String>,
    /// Prints JSON, with every resolved value
    #[arg(long)]
    json: bool,
    /// The instant
    #[arg(long, default_value = "0", value_name = "SECONDS", value_parser = seconds)]
    time: f64,
    #[command(flatten)]
    page: PageArguments,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let page = arguments.page.open(&arguments.scene)?;
    let inspection = page.inspect(arguments.time)?;
    report(&page, arguments.page.strict)?;
    let all = inspection.elements();
    let chosen: Vec<_> = match &arguments.select {
        Some(selector) => Some(page.select(selector)?)
            .filter(|found| !found.is_empty())
            .ok_or_else(|| PageError::NoMatch(selector.clone()))?
            .into_iter()
            .map(|index| &all[index])
            .collect(),
        None => all
            .iter()
            .filter(|element| element.placement.is_some())
            .collect(),
    };
    let text = if arguments.json {
        format!(
            "{:#}\n",
            json!({ "elements": chosen.iter().map(|element| to_json(element, all)).collect::<Vec<_>>() })
        )
    } else {
        tree(&chosen, all)
    };
    print(text.as_bytes())
}

fn facing(placement: &Placement) -> &'static str {
    if placement.is_back_facing {
        "back"
    } else {
        "front"
    }
}

fn to_json(element: &ElementInfo, all: &[ElementInfo]) -> Value {
    let placement = element.placement.as_ref();
    json!({
        "id": element.id,
        "tag": element.tag,
        "label": element.label,
        "index": element.index,
        "parent": element.parent,
        "place": element.place.to_string(),
        "resolved": element.resolved.iter().map(|(name, value)| ((*name).into(), json!(value))).collect::<Map<_, _>>(),
        "size": placement.map(|placement| [placement.size.width, placement.size.height]),
        "accumulated": placement.map(|placement| placement.accumulated.to_cols_array()),
        "corners": placement.map(|placement| placement.corners.map(|corner| corner.map(|corner| [corner.x, corner.y]))),
        "facing": placement.map(facing),
        "context": placement.and_then(|placement| placement.context).map(|index| json!({ "index": index, "label": all[index].label })),
        "flattened_by": element.flattening.as_ref().map(|flattening| json!({ "cause": flattening.cause, "place": flattening.place.as_ref().map(ToString::to_string) })),
    })
}

/// What is worth saying about an element, a line each.
fn details(element: &ElementInfo, all: &[ElementInfo]) -> Vec<String> {
    let is_set = |name| {
        element
            .resolved
            .iter()
            .any(|(own, value)| *own == name && value != "none")
    };
    let is_notable = |(name, value): &&(&str, String)| match *name {
        "transform-origin" => element
            .placement
            .as_ref()
            .is_some_and(|placement| placement.is_transformed),
        "perspective-origin" => is_set("perspective"),
        _ => !matches!(&**value, "none" | "view-box" | "flat" | "visible"),
    };
    let mut lines: Vec<_> = element
        .resolved
        .iter()
        .filter(is_notable)
        .map(|(name, value)| format!("{name}: {value}"))
        .collect();
    if let Some(placement) = element
        .placement
        .as_ref()
        .filter(|placement| placement.is_transformed || placement.context.is_some())
    {
        let corner = |corner: &Option<multiplane_raster::kurbo::Point>| {
            corner.map_or("behind the eye".into(), |corner| {
                format!("({:.1}, {:.1})", corner.x + 0.0, corner.y + 0.0)
            })
        };
        lines.push(format!(
            "accumulated: {}",
            serialize_matrix(&placement.accumulated)
        ));
        lines.push(format!(
            "corners: {}; shows its {}",
            placement
                .corners
                .iter()
                .map(corner)
                .collect::<Vec<_>>()
                .join(", "),
            facing(placement)
        ));
        lines.extend(placement.context.map(|index| {
            if index == element.index {
                "establishes a 3D rendering context".into()
            } else {
                format!("is in the 3D rendering context of `{}`", all[index].label)
            }
        }));
    }
    lines.extend(element.flattening.iter().map(|flattening| {
        let place = flattening.place.as_ref().map_or(String::new(), |place| {
            format!(" ({}:{})", place.file, place.line.unwrap_or(1))
        });
        format!(
            "`{}` asks for preserve-3d but is flattened by `{}`{place}",
            element.label, flattening.cause
        )
    }));
    lines
}

fn tree(chosen: &[&ElementInfo], all: &[ElementInfo]) -> String {
    let (mut text, mut open) = (String::new(), Vec::<usize>::new());
    for element in chosen {
        let is_ancestor = |index: usize| {
            std::iter::successors(element.parent, |&index| all[index].parent)
                .any(|ancestor| ancestor == index)
        };
        while open.pop_if(|index| !is_ancestor(*index)).is_some() {}
        let indent = "  ".repeat(open.len());
        let size = element
            .placement
            .as_ref()
            .map_or("not rendered".into(), |placement| {
                format!(
                    "{}×{}",
                    placement.size.width as f32, placement.size.height as f32
                )
            });
        _ = writeln!(text, "{indent}{}  {size}  {}", element.label, element.place);
        details(element, all)
            .iter()
            .for_each(|line| _ = writeln!(text, "{indent}  | {line}"));
        open.push(element.index);
    }
    text
}
