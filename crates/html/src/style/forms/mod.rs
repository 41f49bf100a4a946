//! The states that form controls take from their attributes and from each other (HTML §4.16.3).
//!
//! A control's state can depend on any other element: a radio button on its group, and a form on all
//! its controls. So they are found once for the document, and a selector only looks them up.

mod validity;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use multiplane_css::State;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Control;
use crate::dom::{Document, Element, NodeId};
use validity::{Range, Validity};

/// The states of a document's controls.
#[derive(Clone, Debug, Default)]
pub(crate) struct Forms {
    checked: FxHashSet<NodeId>,
    disabled: FxHashSet<NodeId>,
    /// The radio buttons of whose group none is checked.
    indeterminate: FxHashSet<NodeId>,
    /// The first submit button of each form.
    default_buttons: FxHashSet<NodeId>,
    /// The controls that are validated, and every form and fieldset.
    validity: FxHashMap<NodeId, Validity>,
    /// Whether a selector has asked for a validity that is not known.
    has_guessed: Arc<AtomicBool>,
}

/// Radio buttons of which only one can be checked.
#[derive(PartialEq, Eq, Hash)]
struct RadioGroup<'a> {
    form: Option<NodeId>,
    name: &'a str,
}

impl Forms {
    /// `chosen` are the controls that the visitor has checked, in order.
    pub(super) fn new(document: &Document, chosen: &[NodeId]) -> Self {
        let mut forms = Self::default();
        let mut controls = Vec::new();
        for (node, element) in document.elements() {
            if is_control(element) || element.html_name() == Some("form") {
                controls.push((node, element));
            }
        }

        forms.check(document, &controls, chosen);
        let missing_choices = forms.find_unchecked_groups(document, &controls);

        let mut forms_with_default = FxHashSet::default();
        for &(node, element) in &controls {
            if is_disabled(document, node, element) {
                forms.disabled.insert(node);
            }
            if is_submit_button(element)
                && let Some(form) = form_owner(document, node)
                && forms_with_default.insert(form)
            {
                forms.default_buttons.insert(node);
            }
        }

        for &(node, element) in &controls {
            if matches!(element.html_name(), Some("form" | "fieldset")) {
                forms.validity.entry(node).or_insert(Validity::Valid);
            } else if missing_choices.contains(&node) && !forms.disabled.contains(&node) {
                forms.set_validity(document, node, Validity::Invalid);
            } else if let Some(validity) = validity::of(document, node, element, &forms) {
                forms.set_validity(document, node, validity);
            }
        }
        forms
    }

    /// Checks what the markup says and then what was chosen. Each clears the rest of its group.
    fn check(&mut self, document: &Document, controls: &[(NodeId, &Element)], chosen: &[NodeId]) {
        let stated = controls
            .iter()
            .filter(|(_, element)| is_checked_by_default(element));

        let mut of_groups = FxHashMap::default();
        let mut of_selects = FxHashMap::default();
        for node in stated.map(|&(node, _)| node).chain(chosen.iter().copied()) {
            let mut cleared = None;
            if let Some(group) = radio_group(document, node) {
                cleared = of_groups.insert(group, node);
            } else if let Some(select) = single_select(document, node) {
                cleared = of_selects.insert(select, node);
            }

            if let Some(cleared) = cleared {
                self.checked.remove(&cleared);
            }
            self.checked.insert(node);
        }

        // A drop-down list always shows some option.
        for &(node, element) in controls {
            if let Some(select) = single_select(document, node)
                && is_drop_down(document, select)
                && !of_selects.contains_key(&select)
                && !is_disabled(document, node, element)
            {
                of_selects.insert(select, node);
                self.checked.insert(node);
            }
        }
    }

    /// Notes the radio buttons that are indeterminate, and returns those whose group is required.
    fn find_unchecked_groups(
        &mut self,
        document: &Document,
        controls: &[(NodeId, &Element)],
    ) -> FxHashSet<NodeId> {
        let mut groups = FxHashMap::<RadioGroup<'_>, Vec<NodeId>>::default();
        let mut alone = Vec::new();
        for &(node, element) in controls {
            match radio_group(document, node) {
                Some(group) => groups.entry(group).or_default().push(node),
                None if is_input_of(element, &["radio"]) => alone.push(vec![node]),
                None => {}
            }
        }

        let mut missing_choices = FxHashSet::default();
        for members in groups.into_values().chain(alone) {
            if members.iter().any(|member| self.checked.contains(member)) {
                continue;
            }
            let is_required = |&member: &NodeId| document.attribute(member, "required").is_some();
            if members.iter().any(is_required) {
                missing_choices.extend(&members);
            }
            self.indeterminate.extend(members);
        }
        missing_choices
    }

    /// A form or a fieldset is as invalid as the worst of its controls.
    fn set_validity(&mut self, document: &Document, control: NodeId, validity: Validity) {
        self.validity.insert(control, validity);
        if validity == Validity::Valid {
            return;
        }

        let is_fieldset = |&node: &NodeId| document.html_name(node) == Some("fieldset");
        let fieldsets = document.ancestors(control).filter(is_fieldset);
        for holder in fieldsets.chain(form_owner(document, control)) {
            let worst = self.validity.entry(holder).or_insert(validity);
            *worst = validity.max(*worst);
        }
    }

    pub(super) fn is_checked(&self, node: NodeId) -> bool {
        self.checked.contains(&node)
    }

    pub(crate) fn is_disabled(&self, node: NodeId) -> bool {
        self.disabled.contains(&node)
    }

    /// Whether the style may depend on a constraint of this control that is not checked.
    pub(crate) fn has_guessed_validity(&self, node: NodeId) -> bool {
        self.has_guessed.load(Relaxed) && self.validity.get(&node) == Some(&Validity::Unknown)
    }

    fn is_valid(&self, node: NodeId) -> Option<bool> {
        let validity = *self.validity.get(&node)?;
        if validity == Validity::Unknown {
            self.has_guessed.store(true, Relaxed);
        }
        Some(validity != Validity::Invalid)
    }

    /// Whether an element is in one of the states of forms.
    pub(super) fn has_state(&self, document: &Document, node: NodeId, state: State) -> bool {
        let Some(element) = document.element(node) else {
            return false;
        };
        let name = element.html_name();
        let is_field = matches!(name, Some("input" | "select" | "textarea"));
        let range = || match self.validity.get(&node) {
            Some(_) => validity::range(element),
            None => None,
        };

        match state {
            State::Checked => is_control(element) && self.is_checked(node),
            State::Default => {
                is_checked_by_default(element) || self.default_buttons.contains(&node)
            }
            State::Indeterminate => {
                let is_waiting = name == Some("progress") && element.attribute("value").is_none();
                is_waiting || self.indeterminate.contains(&node)
            }

            State::Disabled => self.is_disabled(node),
            State::Enabled => is_control(element) && !self.is_disabled(node),
            State::ReadWrite => self.is_editable(document, node, element),
            State::ReadOnly => name.is_some() && !self.is_editable(document, node, element),
            State::PlaceholderShown => {
                is_text_field(element)
                    && element.attribute("placeholder").is_some()
                    && validity::value(document, node, element).is_empty()
            }

            State::Required => is_field && validity::is_required(element),
            State::Optional => is_field && !validity::is_required(element),
            State::Valid => self.is_valid(node) == Some(true),
            State::Invalid => self.is_valid(node) == Some(false),
            State::InRange => range() == Some(Range::Inside),
            State::OutOfRange => range() == Some(Range::Outside),
            _ => false,
        }
    }

    fn is_editable(&self, document: &Document, node: NodeId, element: &Element) -> bool {
        if matches!(element.html_name(), Some("input" | "textarea")) {
            let takes_typing = is_text_field(element) || is_input_of(element, DATE_TYPES);
            return takes_typing
                && element.attribute("readonly").is_none()
                && !self.is_disabled(node);
        }

        let mut lineage = std::iter::once(node).chain(document.ancestors(node));
        match lineage.find_map(|node| document.attribute(node, "contenteditable")) {
            Some(value) => !value.eq_ignore_ascii_case("false"),
            None => false,
        }
    }
}

const DATE_TYPES: &[&str] = &["date", "datetime-local", "month", "time", "week"];
const BUTTON_TYPES: &[&str] = &["button", "image", "reset", "submit"];

fn is_control(element: &Element) -> bool {
    matches!(
        element.html_name(),
        Some("button" | "fieldset" | "input" | "optgroup" | "option" | "select" | "textarea")
    )
}

fn is_input_of(element: &Element, types: &[&str]) -> bool {
    let own = element.attribute("type").unwrap_or("");
    element.html_name() == Some("input") && types.iter().any(|name| own.eq_ignore_ascii_case(name))
}

/// An `<input>` of a type that is not known is one.
fn is_text_field(element: &Element) -> bool {
    const OTHERS: &[&str] = &["checkbox", "color", "file", "hidden", "radio", "range"];

    match element.html_name() {
        Some("input") => ![OTHERS, BUTTON_TYPES, DATE_TYPES]
            .iter()
            .any(|types| is_input_of(element, types)),
        name => name == Some("textarea"),
    }
}

fn is_submit_button(element: &Element) -> bool {
    if element.html_name() != Some("button") {
        return is_input_of(element, &["image", "submit"]);
    }
    let own = element.attribute("type").unwrap_or("");
    !own.eq_ignore_ascii_case("button") && !own.eq_ignore_ascii_case("reset")
}

fn is_checked_by_default(element: &Element) -> bool {
    if element.html_name() == Some("option") {
        return element.attribute("selected").is_some();
    }
    is_input_of(element, &["checkbox", "radio"]) && element.attribute("checked").is_some()
}

/// HTML §4.10.18.5. A fieldset disables all that it holds, except in its first legend.
fn is_disabled(document: &Document, node: NodeId, element: &Element) -> bool {
    if !is_control(element) {
        return false;
    }
    if element.attribute("disabled").is_some() {
        return true;
    }

    let is_option = matches!(element.html_name(), Some("option" | "optgroup"));
    let mut child = node;
    for ancestor in document.ancestors(node) {
        if document.attribute(ancestor, "disabled").is_some() {
            let disables = match document.html_name(ancestor) {
                Some("optgroup") => is_option,
                Some("fieldset") => !is_option && !document.is_first_named(child, "legend"),
                _ => false,
            };
            if disables {
                return true;
            }
        }
        child = ancestor;
    }
    false
}

fn form_owner(document: &Document, control: NodeId) -> Option<NodeId> {
    let is_form = |&node: &NodeId| document.html_name(node) == Some("form");
    match document.attribute(control, "form") {
        Some(id) => document.element_by_id(id).filter(is_form),
        None => document.ancestors(control).find(is_form),
    }
}

fn radio_group(document: &Document, node: NodeId) -> Option<RadioGroup<'_>> {
    let element = document.element(node)?;
    if !is_input_of(element, &["radio"]) {
        return None;
    }
    Some(RadioGroup {
        name: element.attribute("name").filter(|name| !name.is_empty())?,
        form: form_owner(document, node),
    })
}

/// The `<select>` that an option is in, if it can have only one chosen.
fn single_select(document: &Document, option: NodeId) -> Option<NodeId> {
    if document.html_name(option) != Some("option") {
        return None;
    }
    let mut ancestors = document.ancestors(option);
    let select = ancestors.find(|&node| document.html_name(node) == Some("select"))?;
    match document.attribute(select, "multiple") {
        Some(_) => None,
        None => Some(select),
    }
}

fn is_drop_down(document: &Document, select: NodeId) -> bool {
    document.element(select).and_then(Control::of) == Some(Control::DropDown)
}
