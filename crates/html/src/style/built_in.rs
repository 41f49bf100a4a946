//! The user agent's style sheets, which are parsed once for all documents.

use std::sync::{Arc, Mutex};

use multiplane_css::{Environment, Origin, Source, Stylist};

use super::sheets::start_of;
use crate::lock::lock;

const DEFAULT: &str = include_str!("default.css");

/// What quirks mode adds to the default style sheet.
const QUIRKS: &str = "
    table {
        font-size: initial;
        font-weight: initial;
        font-style: initial;
        line-height: initial;
        text-align: initial;
        white-space: initial;
    }
    form { margin-bottom: 1em }
";

/// A process seldom uses more than a few scales and colour schemes.
const MOST_KEPT: usize = 16;

struct Kept {
    environment: Environment,
    stylist: Arc<Stylist>,
}

static KEPT: Mutex<Vec<Kept>> = Mutex::new(Vec::new());

/// A stylist with nothing but the built-in sheets.
pub(super) fn stylist(environment: Environment) -> Stylist {
    // The sheets are the same at every size, and each SVG image has sizes of its own.
    let mut at_any_size = environment;
    at_any_size.width = 0.0;
    at_any_size.height = 0.0;
    at_any_size.declarations = Environment::default().declarations;

    shared(at_any_size).copy_for(environment)
}

fn shared(environment: Environment) -> Arc<Stylist> {
    let mut all = lock(&KEPT);
    if let Some(kept) = all.iter().find(|kept| kept.environment == environment) {
        return kept.stylist.clone();
    }

    let stylist = Arc::new(parse(environment));
    if all.len() == MOST_KEPT {
        all.clear();
    }
    all.push(Kept {
        environment,
        stylist: stylist.clone(),
    });
    stylist
}

fn parse(environment: Environment) -> Stylist {
    let start = start_of(Arc::new(Source {
        name: "the default style sheet".into(),
        base: 0,
    }));

    let mut stylist = Stylist::new(environment);
    stylist.add_sheet(DEFAULT, &start, Origin::UserAgent, &mut |_| None);
    if environment.quirks {
        stylist.add_sheet(QUIRKS, &start, Origin::UserAgent, &mut |_| None);
    }
    stylist
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sheets_do_not_depend_on_the_viewport() {
        let text = [DEFAULT, QUIRKS].concat();
        assert!(!text.contains("@media"));

        for after_digit in text
            .split(|character: char| character.is_ascii_digit())
            .skip(1)
        {
            let unit = after_digit.trim_start_matches(['s', 'l', 'd']);
            assert!(!unit.starts_with('v'), "{after_digit:.40}");
        }
    }
}
