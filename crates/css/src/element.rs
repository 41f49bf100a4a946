//! What the cascade needs to know of the host's tree.

use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::context::MatchingContext;

use crate::selector::{Name, Pseudo, PseudoClass, Types};
use crate::values::{Direction, keywords};

keywords! {
    /// A pseudo-class that the host decides.
    #[non_exhaustive]
    State {
        Hover = "hover", Active = "active", Focus = "focus" | "focus-visible",
        FocusWithin = "focus-within", Checked = "checked", Disabled = "disabled", Enabled = "enabled",
        Link = "link" | "any-link" | "-webkit-any-link", Required = "required", Optional = "optional",
        PlaceholderShown = "placeholder-shown", Open = "open", Defined = "defined", Valid = "valid",
        Invalid = "invalid", ReadOnly = "read-only", ReadWrite = "read-write", Target = "target",
        Visited = "visited", Indeterminate = "indeterminate", Fullscreen = "fullscreen", Modal = "modal",
        Autofill = "autofill" | "-webkit-autofill", PopoverOpen = "popover-open",
        UserValid = "user-valid", UserInvalid = "user-invalid",
    }
}

/// An element of the host's tree.
pub trait Element: Copy + std::fmt::Debug {
    /// Something whose address no other element shares.
    fn identity(&self) -> &impl Sized;
    /// Its parent, unless it is the root.
    fn parent(&self) -> Option<Self>;
    /// The element before it among its siblings.
    fn previous_sibling(&self) -> Option<Self>;
    /// The element after it among its siblings.
    fn next_sibling(&self) -> Option<Self>;
    /// Its first child that is an element.
    fn first_child(&self) -> Option<Self>;
    /// Its name, with no prefix.
    fn local_name(&self) -> &str;
    /// The URL of its namespace.
    fn namespace(&self) -> &str;
    /// Whether it is an HTML element in an HTML document, whose names ignore case.
    fn is_html(&self) -> bool;
    /// The value of an attribute in this namespace, or with `None`, in any.
    fn attribute(&self, namespace: Option<&str>, name: &str) -> Option<&str>;
    /// Its classes.
    fn classes(&self) -> impl Iterator<Item = &str>;
    /// Whether it has neither elements nor text in it.
    fn is_empty(&self) -> bool;
    /// Whether it is in this state.
    fn has_state(&self, state: State) -> bool;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Matchable<E>(pub E);

impl<E: Element> Matchable<E> {
    /// Tests an attribute on the nearest element that has it.
    fn inherits(&self, name: &str, test: impl Fn(&str) -> bool) -> bool {
        std::iter::successors(Some(self.0), E::parent)
            .find_map(|element| {
                element
                    .attribute(None, name)
                    .map(|value| test(&value.to_ascii_lowercase()))
            })
            .unwrap_or(false)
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
            PseudoClass::Lang(wanted) => self.inherits("lang", |language| {
                language
                    .strip_prefix(&*wanted.0)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
            }),
            PseudoClass::Dir(wanted) => {
                self.inherits("dir", |direction| direction == "rtl") == (*wanted == Direction::Rtl)
            }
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
