//! Whether a control's value meets its constraints (HTML §4.10.20).

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{BUTTON_TYPES, DATE_TYPES, Forms, is_drop_down, is_input_of, is_submit_button};
use crate::dom::{Document, Element, NodeId};

/// How near a whole number of steps a value must be, since decimal fractions are not exact.
const STEP_TOLERANCE: f64 = 1e-7;

/// In rising order of badness.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Validity {
    Valid,
    /// It depends on a `pattern`, which is not matched. It counts as valid.
    Unknown,
    Invalid,
}

/// Where a value lies against `min` and `max`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Range {
    Inside,
    Outside,
}

/// `None` if the element is not validated.
pub(super) fn of(
    document: &Document,
    node: NodeId,
    element: &Element,
    forms: &Forms,
) -> Option<Validity> {
    if forms.is_disabled(node) {
        return None;
    }
    if is_submit_button(element) {
        return Some(Validity::Valid);
    }

    let is_blank = match element.html_name()? {
        "select" => !has_choice(document, node, forms),
        "input" | "textarea" if element.attribute("readonly").is_some() => return None,
        _ if is_input_of(element, BUTTON_TYPES) || is_input_of(element, &["hidden"]) => {
            return None;
        }
        _ if is_input_of(element, &["checkbox"]) => !forms.is_checked(node),
        // Its group decides.
        _ if is_input_of(element, &["radio"]) => return Some(Validity::Valid),
        _ if is_input_of(element, &["file"]) => true,
        "input" | "textarea" => value(document, node, element).is_empty(),
        _ => return None,
    };

    Some(if is_blank && is_required(element) {
        Validity::Invalid
    } else if is_blank {
        Validity::Valid
    } else if !has_its_type(element)
        || range(element) == Some(Range::Outside)
        || is_off_step(element)
    {
        Validity::Invalid
    } else if element.attribute("pattern").is_some() {
        Validity::Unknown
    } else {
        Validity::Valid
    })
}

pub(super) fn is_required(element: &Element) -> bool {
    let is_exempt =
        is_input_of(element, BUTTON_TYPES) || is_input_of(element, &["color", "hidden", "range"]);
    element.attribute("required").is_some() && !is_exempt
}

/// The value of an `<input>` or a `<textarea>`.
pub(super) fn value<'a>(document: &Document, node: NodeId, element: &'a Element) -> Cow<'a, str> {
    if element.html_name() == Some("textarea") {
        return document.text_content(node).into();
    }
    if is_input_of(element, &["number"]) && number(element, "value").is_none() {
        return "".into();
    }
    element.attribute("value").unwrap_or("").into()
}

/// Whether a `<select>` has a chosen option, other than a first one with no value, which is its
/// placeholder.
fn has_choice(document: &Document, select: NodeId, forms: &Forms) -> bool {
    let options = document
        .descendants(select)
        .filter(|&node| document.html_name(node) == Some("option"));

    for (index, option) in options.enumerate() {
        if !forms.is_checked(option) {
            continue;
        }
        let is_empty = match document.attribute(option, "value") {
            Some(value) => value.is_empty(),
            None => document.text_content(option).trim().is_empty(),
        };
        let is_first = index == 0 && document.parent(option) == Some(select);
        return !(is_empty && is_first && is_drop_down(document, select));
    }
    false
}

fn has_its_type(element: &Element) -> bool {
    let value = element.attribute("value").unwrap_or("").trim();
    if is_input_of(element, &["url"]) {
        return is_absolute_url(value);
    }
    if !is_input_of(element, &["email"]) {
        return true;
    }

    match element.attribute("multiple") {
        Some(_) => value.split(',').all(|address| is_email(address.trim())),
        None => is_email(value),
    }
}

fn is_absolute_url(text: &str) -> bool {
    let Some((scheme, rest)) = text.split_once(':') else {
        return false;
    };
    let needs_host = matches!(&*scheme.to_ascii_lowercase(), "http" | "https" | "ftp");

    scheme.starts_with(|first: char| first.is_ascii_alphabetic())
        && is_made_of(scheme, "+-.")
        && !(needs_host && rest.trim_start_matches('/').is_empty())
}

/// HTML §4.10.5.1.5.
fn is_email(text: &str) -> bool {
    let Some((user, domain)) = text.split_once('@') else {
        return false;
    };
    let is_label =
        |label: &str| is_made_of(label, "-") && !label.starts_with('-') && !label.ends_with('-');
    is_made_of(user, ".!#$%&'*+/=?^_`{|}~-") && domain.split('.').all(is_label)
}

/// Whether it is one or more letters, digits and `others`.
fn is_made_of(text: &str, others: &str) -> bool {
    let is_allowed = |one: char| one.is_ascii_alphanumeric() || others.contains(one);
    !text.is_empty() && text.chars().all(is_allowed)
}

fn number(element: &Element, attribute: &str) -> Option<f64> {
    let number: f64 = element.attribute(attribute)?.parse().ok()?;
    if number.is_finite() {
        Some(number)
    } else {
        None
    }
}

/// `None` if the control has no limits.
pub(super) fn range(element: &Element) -> Option<Range> {
    // A slider moves its value into its range.
    if is_input_of(element, &["range"]) {
        return Some(Range::Inside);
    }
    let is_number = is_input_of(element, &["number"]);
    if !is_number && !is_input_of(element, DATE_TYPES) {
        return None;
    }
    element.attribute("min").or(element.attribute("max"))?;

    // Dates and times are written so that their order is that of their text.
    let text = |name| element.attribute(name).filter(|text| !text.is_empty());
    let compare_to = |limit| {
        if is_number {
            number(element, "value")?.partial_cmp(&number(element, limit)?)
        } else {
            Some(text("value")?.cmp(text(limit)?))
        }
    };

    if compare_to("min") == Some(Ordering::Less) || compare_to("max") == Some(Ordering::Greater) {
        return Some(Range::Outside);
    }
    Some(Range::Inside)
}

/// Steps count from `min`. With none, they count from the value itself.
fn is_off_step(element: &Element) -> bool {
    if !is_input_of(element, &["number"]) || element.attribute("step") == Some("any") {
        return false;
    }
    let (Some(value), Some(min)) = (number(element, "value"), number(element, "min")) else {
        return false;
    };

    let step = number(element, "step").filter(|&step| step > 0.0);
    let steps = (value - min) / step.unwrap_or(1.0);
    (steps - steps.round()).abs() > STEP_TOLERANCE
}
