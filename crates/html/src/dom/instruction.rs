//! `<?xml-stylesheet?>`, the one processing instruction that changes a picture.

use html5ever::{QualName, ns};
use quick_xml::XmlVersion;
use quick_xml::events::attributes::Attributes;

use super::{Attribute, Element};

/// The `<link>` that means the same as an instruction with this text, which holds attributes.
pub(super) fn equivalent_link(text: &str, line: u32) -> Element {
    let mut link = Element {
        name: QualName::new(None, ns!(html), "link".into()),
        attributes: Vec::new(),
        line,
    };

    for attribute in Attributes::new(text, 0).flatten() {
        if let Ok(name) = str::from_utf8(attribute.key.as_ref())
            && let Ok(value) = attribute.normalized_value(XmlVersion::Implicit1_0)
        {
            link.attributes.push(plain_attribute(name, &value));
        }
    }

    let relation = match link.attribute("alternate") {
        Some("yes") => "alternate stylesheet",
        _ => "stylesheet",
    };
    link.attributes.push(plain_attribute("rel", relation));
    link
}

fn plain_attribute(name: &str, value: &str) -> Attribute {
    Attribute {
        name: QualName::new(None, ns!(), name.into()),
        value: value.into(),
    }
}
