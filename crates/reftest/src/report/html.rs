//! One page that holds a run's results and the pictures of its failures.

use std::path::{Path, PathBuf};

use base64::Engine;
use serde_json::json;

use super::terminal::{counts, quoted};
use crate::outcome::{Blessing, Outcome};
use crate::paths;

pub(crate) fn page(outcomes: &[Outcome], out_dir: &Path) -> String {
    let embedded = |path: &Option<PathBuf>| {
        Some(format!(
            "data:image/png;base64,{}",
            base64::engine::general_purpose::STANDARD.encode(std::fs::read(path.as_ref()?).ok()?)
        ))
    };
    let mut ordered: Vec<_> = outcomes.iter().collect();
    ordered.sort_by_key(|outcome| (!outcome.record.is_failure(), !outcome.is_blank));
    let test = |outcome: &&Outcome| {
        json!({
            "name": outcome.record.name(),
            "argument": (outcome.blessing == Blessing::Possible).then(|| quoted(outcome.record.name())),
            "title": outcome.title,
            "status": outcome.record.status,
            "failed": outcome.record.is_failure(),
            "message": outcome.record.message.as_deref().or(outcome.is_blank.then_some("It matches only a blank picture with another.")),
            "warnings": outcome.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
            "figures": outcome.figures,
            "pictures": ([&outcome.pictures.actual, &outcome.pictures.expected, &outcome.pictures.difference].map(embedded)),
        })
    };
    let records: Vec<_> = outcomes
        .iter()
        .map(|outcome| outcome.record.clone())
        .collect();
    let data = json!({ "summary": counts(&records), "folder": quoted(&paths::shown(out_dir)), "tests": ordered.iter().map(test).collect::<Vec<_>>() });
    // With no `<` left in it, no name or title can end the script element.
    include_str!("report.html").replacen(
        "/*results*/",
        &data.to_string().replace('<', "\\u003c"),
        1,
    )
}
