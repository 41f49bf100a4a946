//! The simple selectors that look at one element alone.

use selectors::attr::{
    AttrSelectorWithOptionalNamespace, CaseSensitivity, NamespaceConstraint,
    ParsedAttrSelectorOperation, ParsedCaseSensitivity,
};

use super::{Component, Name, Types};
use crate::Element;

/// The namespace of an attribute that has no prefix.
const NO_NAMESPACE: Option<&str> = Some("");

pub(super) fn matches(component: &Component, element: impl Element, quirks: bool) -> bool {
    let is_same_name = |own: &str, wanted: &Name| {
        if quirks {
            own.eq_ignore_ascii_case(&wanted.0)
        } else {
            own == &*wanted.0
        }
    };

    match component {
        Component::LocalName(tag) => {
            element.local_name() == name_for(element, &tag.name, &tag.lower_name)
        }
        Component::Class(class) => element.classes().any(|own| is_same_name(own, class)),
        Component::ID(id) => match element.attribute(NO_NAMESPACE, "id") {
            Some(own) => is_same_name(own, id),
            None => false,
        },

        Component::AttributeInNoNamespaceExists {
            local_name,
            local_name_lower,
        } => {
            let name = name_for(element, local_name, local_name_lower);
            element.attribute(NO_NAMESPACE, name).is_some()
        }
        Component::AttributeInNoNamespace {
            local_name,
            operator,
            value,
            case_sensitivity,
        } => match element.attribute(NO_NAMESPACE, &local_name.0) {
            Some(own) => operator.eval_str(own, &value.0, case_for(element, *case_sensitivity)),
            None => false,
        },
        Component::AttributeOther(selector) => matches_any_attribute(selector, element),

        Component::ExplicitUniversalType | Component::ExplicitAnyNamespace => true,
        Component::ExplicitNoNamespace => element.namespace().is_empty(),
        Component::Namespace(_, url) | Component::DefaultNamespace(url) => {
            element.namespace() == &*url.0
        }

        // Outside `@scope` and any other rule, `:scope` and `&` are the root.
        Component::Root
        | Component::Scope
        | Component::ImplicitScope
        | Component::ParentSelector => element.is_root(),
        Component::Empty => element.is_empty(),

        // What is left is invalid, or selects a pseudo-element or part of a shadow tree.
        _ => false,
    }
}

/// The general form, which Servo uses for a name that has a namespace or a capital letter.
fn matches_any_attribute(
    selector: &AttrSelectorWithOptionalNamespace<Types>,
    element: impl Element,
) -> bool {
    let namespace = match selector.namespace() {
        None => NO_NAMESPACE,
        Some(NamespaceConstraint::Any) => None,
        Some(NamespaceConstraint::Specific(url)) => Some(&*url.0),
    };
    let name = name_for(element, &selector.local_name, &selector.local_name_lower);
    let Some(own) = element.attribute(namespace, name) else {
        return false;
    };

    match &selector.operation {
        ParsedAttrSelectorOperation::Exists => true,
        ParsedAttrSelectorOperation::WithValue {
            operator,
            case_sensitivity,
            value,
        } => operator.eval_str(own, &value.0, case_for(element, *case_sensitivity)),
    }
}

/// HTML's parser has put the names of its elements and attributes in lower case.
fn name_for<'a>(element: impl Element, as_written: &'a Name, lower: &'a Name) -> &'a str {
    if as_written == lower || element.is_html() {
        &lower.0
    } else {
        &as_written.0
    }
}

fn case_for(element: impl Element, parsed: ParsedCaseSensitivity) -> CaseSensitivity {
    use ParsedCaseSensitivity::{
        AsciiCaseInsensitive, AsciiCaseInsensitiveIfInHtmlElementInHtmlDocument as InHtml,
    };

    match parsed {
        AsciiCaseInsensitive => CaseSensitivity::AsciiCaseInsensitive,
        InHtml if element.is_html() => CaseSensitivity::AsciiCaseInsensitive,
        _ => CaseSensitivity::CaseSensitive,
    }
}
