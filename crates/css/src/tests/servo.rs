//! Servo's own matcher, as an oracle for ours.

use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::context::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode,
    SelectorCaches,
};

use crate::selector::{Name, Pseudo, PseudoClass, Selector, Types};
use crate::values::Direction;
use crate::{Element, State};

pub(super) fn matches(selector: &Selector, element: impl Element, quirks: bool) -> bool {
    let mode = if selector.has_pseudo_element() {
        MatchingMode::ForStatelessPseudoElement
    } else {
        MatchingMode::Normal
    };
    let quirks = if quirks {
        QuirksMode::Quirks
    } else {
        QuirksMode::NoQuirks
    };

    let mut caches = SelectorCaches::default();
    let mut context = MatchingContext::new(
        mode,
        None,
        &mut caches,
        quirks,
        NeedsSelectorFlags::No,
        MatchingForInvalidation::No,
    );
    selectors::matching::matches_selector(selector, 0, None, Matchable(element), &mut context)
}

#[derive(Clone, Copy, Debug)]
struct Matchable<E>(E);

impl<E: Element> Matchable<E> {
    /// An attribute of the nearest element that has it, in lower case.
    fn inherited(&self, name: &str) -> String {
        for element in std::iter::successors(Some(self.0), E::parent) {
            if let Some(value) = element.attribute(None, name) {
                return value.to_ascii_lowercase();
            }
        }
        String::new()
    }
}

impl<E: Element> selectors::Element for Matchable<E> {
    type Impl = Types;

    fn opaque(&self) -> selectors::OpaqueElement {
        selectors::OpaqueElement::new(self.0.identity())
    }

    fn parent_element(&self) -> Option<Self> {
        self.0.parent().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.previous_sibling().map(Self)
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.0.next_sibling().map(Self)
    }

    fn first_element_child(&self) -> Option<Self> {
        self.0.first_child().map(Self)
    }

    fn is_html_element_in_html_document(&self) -> bool {
        self.0.is_html()
    }

    fn has_local_name(&self, name: &Name) -> bool {
        self.0.local_name() == &*name.0
    }

    fn has_namespace(&self, namespace: &Name) -> bool {
        self.0.namespace() == &*namespace.0
    }

    fn is_same_type(&self, other: &Self) -> bool {
        (self.0.local_name(), self.0.namespace()) == (other.0.local_name(), other.0.namespace())
    }

    fn attr_matches(
        &self,
        namespace: &NamespaceConstraint<&Name>,
        name: &Name,
        operation: &AttrSelectorOperation<&Name>,
    ) -> bool {
        let namespace = if let NamespaceConstraint::Specific(url) = namespace {
            Some(&*url.0)
        } else {
            None
        };
        self.0
            .attribute(namespace, &name.0)
            .is_some_and(|value| operation.eval_str(value))
    }

    fn match_non_ts_pseudo_class(
        &self,
        class: &PseudoClass,
        _: &mut MatchingContext<'_, Types>,
    ) -> bool {
        match class {
            PseudoClass::State(state) => self.0.has_state(*state),
            PseudoClass::Never => false,
            PseudoClass::Unknown => true,
            PseudoClass::Lang(range) => {
                let language = self.inherited("lang") + "-";
                language.starts_with(&format!("{}-", range.0))
            }
            PseudoClass::Dir(Direction::Rtl) => self.inherited("dir") == "rtl",
            PseudoClass::Dir(Direction::Ltr) => self.inherited("dir") != "rtl",
        }
    }

    fn is_link(&self) -> bool {
        self.0.has_state(State::Link)
    }

    fn has_id(&self, id: &Name, case: CaseSensitivity) -> bool {
        self.0
            .attribute(Some(""), "id")
            .is_some_and(|own| case.eq(own.as_bytes(), id.0.as_bytes()))
    }

    fn has_class(&self, name: &Name, case: CaseSensitivity) -> bool {
        self.0
            .classes()
            .any(|own| case.eq(own.as_bytes(), name.0.as_bytes()))
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn is_root(&self) -> bool {
        self.0.parent().is_none()
    }

    // There are no shadow trees, and nothing is matched twice.

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }
    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }
    fn is_pseudo_element(&self) -> bool {
        false
    }
    fn match_pseudo_element(&self, _: &Pseudo, _: &mut MatchingContext<'_, Types>) -> bool {
        false
    }
    fn apply_selector_flags(&self, _: selectors::matching::ElementSelectorFlags) {}
    fn is_html_slot_element(&self) -> bool {
        false
    }
    fn has_custom_state(&self, _: &Name) -> bool {
        false
    }
    fn imported_part(&self, _: &Name) -> Option<Name> {
        None
    }
    fn is_part(&self, _: &Name) -> bool {
        false
    }
    fn add_element_unique_hashes(&self, _: &mut selectors::bloom::BloomFilter) -> bool {
        false
    }
}
