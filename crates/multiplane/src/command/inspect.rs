//! `multiplane inspect`.

use std::path::PathBuf;

use multiplane_html::serialize_matrix;
use multiplane_raster::kurbo::Point;
use serde_json::{Map, Value, json};

use super::options::PageArguments;
use super::{Outcome, terminal};
use crate::scene_name::SceneName;
use crate::{ElementInfo, Flattening, Page, PageError, Placement, Time};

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
    /// The instant, or `end` for when transitions and finite animations have finished
    #[arg(long, default_value = "0", value_name = "SECONDS")]
    time: Time,
    #[command(flatten)]
    page: PageArguments,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let page = arguments.page.open(&SceneName::new(&arguments.scene))?;
    let inspection = page.inspect(arguments.time.seconds(&page)?)?;
    arguments.page.report(&page)?;

    let all = inspection.elements();
    let chosen = match &arguments.select {
        Some(selector) => select(&page, selector, all)?,
        None => all
            .iter()
            .filter(|element| element.placement.is_some())
            .collect(),
    };

    let text = if arguments.json {
        let elements: Vec<Value> = chosen.iter().map(|element| to_json(element, all)).collect();
        format!("{:#}\n", json!({ "elements": elements }))
    } else {
        to_tree(&chosen, all)
    };
    terminal::print(text.as_bytes())
}

fn select<'a>(
    page: &Page,
    selector: &str,
    all: &'a [ElementInfo],
) -> Outcome<Vec<&'a ElementInfo>> {
    let found = page.select(selector)?;
    if found.is_empty() {
        return Err(PageError::NoMatch(selector.into()).into());
    }
    Ok(found.into_iter().map(|index| &all[index]).collect())
}

fn facing(placement: &Placement) -> &'static str {
    if placement.is_back_facing {
        "back"
    } else {
        "front"
    }
}

fn to_json(element: &ElementInfo, all: &[ElementInfo]) -> Value {
    let mut resolved = Map::new();
    for (name, value) in &element.resolved {
        resolved.insert((*name).into(), json!(value));
    }

    // Every element has every field, in this order.
    let mut object = json!({
        "id": element.id,
        "tag": element.tag,
        "label": element.label,
        "index": element.index,
        "parent": element.parent,
        "place": element.place.to_string(),
        "resolved": resolved,
        "size": null,
        "accumulated": null,
        "corners": null,
        "facing": null,
        "context": null,
        "flattened_by": null,
    });

    if let Some(placement) = &element.placement {
        let to_pair = |corner: Option<Point>| corner.map(|corner| [corner.x, corner.y]);
        object["size"] = json!([placement.size.width, placement.size.height]);
        object["accumulated"] = json!(placement.accumulated.to_cols_array());
        object["corners"] = json!(placement.corners.map(to_pair));
        object["facing"] = json!(facing(placement));
        if let Some(index) = placement.context {
            object["context"] = json!({ "index": index, "label": all[index].label });
        }
    }

    if let Some(flattening) = &element.flattening {
        let place = flattening.place.as_ref().map(ToString::to_string);
        object["flattened_by"] = json!({ "cause": flattening.cause, "place": place });
    }
    object
}

/// Each element is indented under the nearest of its ancestors that was chosen too.
fn to_tree(chosen: &[&ElementInfo], all: &[ElementInfo]) -> String {
    let mut text = String::new();
    let mut ancestors: Vec<usize> = Vec::new();

    for element in chosen {
        while let Some(&last) = ancestors.last()
            && !is_inside(element, last, all)
        {
            ancestors.pop();
        }
        let indent = "  ".repeat(ancestors.len());
        ancestors.push(element.index);

        let size = match &element.placement {
            Some(Placement { size, .. }) => format!("{}×{}", size.width as f32, size.height as f32),
            None => "not rendered".into(),
        };
        text += &format!("{indent}{}  {size}  {}\n", element.label, element.place);
        for line in details(element, all) {
            text += &format!("{indent}  | {line}\n");
        }
    }
    text
}

fn is_inside(element: &ElementInfo, ancestor: usize, all: &[ElementInfo]) -> bool {
    let mut lineage = std::iter::successors(element.parent, |&index| all[index].parent);
    lineage.any(|index| index == ancestor)
}

/// What is worth saying about an element, a line each.
fn details(element: &ElementInfo, all: &[ElementInfo]) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, value) in &element.resolved {
        if is_notable(element, name, value) {
            lines.push(format!("{name}: {value}"));
        }
    }

    if let Some(placement) = &element.placement
        && (placement.is_transformed || placement.context.is_some())
    {
        let matrix = serialize_matrix(&placement.accumulated);
        lines.push(format!("accumulated: {matrix}"));

        let corners = placement.corners.map(describe_corner).join(", ");
        lines.push(format!(
            "corners: {corners}; shows its {}",
            facing(placement)
        ));

        if placement.context == Some(element.index) {
            lines.push("establishes a 3D rendering context".into());
        } else if let Some(index) = placement.context {
            lines.push(format!(
                "is in the 3D rendering context of `{}`",
                all[index].label
            ));
        }
    }

    if let Some(flattening) = &element.flattening {
        lines.push(describe_flattening(&element.label, flattening));
    }
    lines
}

/// Whether a resolved value has any effect. An origin always has a value, but seldom an effect.
fn is_notable(element: &ElementInfo, property: &str, value: &str) -> bool {
    const INITIAL_VALUES: [&str; 4] = ["none", "view-box", "flat", "visible"];

    match property {
        "transform-origin" => {
            matches!(&element.placement, Some(placement) if placement.is_transformed)
        }
        "perspective-origin" => {
            let mut resolved = element.resolved.iter();
            resolved.any(|(name, value)| *name == "perspective" && value != "none")
        }
        _ => !INITIAL_VALUES.contains(&value),
    }
}

fn describe_corner(corner: Option<Point>) -> String {
    match corner {
        // Adding zero takes the sign off a negative zero.
        Some(corner) => format!("({:.1}, {:.1})", corner.x + 0.0, corner.y + 0.0),
        None => "behind the eye".into(),
    }
}

fn describe_flattening(label: &str, flattening: &Flattening) -> String {
    let cause = &flattening.cause;
    let mut line = format!("`{label}` asks for preserve-3d but is flattened by `{cause}`");
    if let Some(place) = &flattening.place {
        line += &format!(" ({}:{})", place.file, place.line.unwrap_or(1));
    }
    line
}
