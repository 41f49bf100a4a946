//! What the cascade needs to know of the host's tree.

use crate::values::keywords;

keywords! {
    /// A pseudo-class that the host decides.
    #[non_exhaustive]
    State {
        Hover = "hover", Active = "active", Focus = "focus" | "focus-visible",
        FocusWithin = "focus-within",

        Link = "link" | "any-link" | "-webkit-any-link", Visited = "visited", Target = "target",

        Checked = "checked", Indeterminate = "indeterminate", Disabled = "disabled",
        Enabled = "enabled", Required = "required", Optional = "optional",
        ReadOnly = "read-only", ReadWrite = "read-write", PlaceholderShown = "placeholder-shown",
        Default = "default", InRange = "in-range", OutOfRange = "out-of-range",
        Valid = "valid", Invalid = "invalid", UserValid = "user-valid",
        UserInvalid = "user-invalid", Autofill = "autofill" | "-webkit-autofill",

        Open = "open", PopoverOpen = "popover-open", Modal = "modal", Defined = "defined",
        Fullscreen = "fullscreen" | "-webkit-full-screen",
        PictureInPicture = "picture-in-picture", ActiveViewTransition = "active-view-transition",
        TargetCurrent = "target-current", Past = "past", Future = "future",
    }
}

/// An element of the host's tree.
pub trait Element: Copy + std::fmt::Debug {
    /// Something whose address no other element shares.
    fn identity(&self) -> &impl Sized;
    /// Its parent, unless it is the root.
    fn parent(&self) -> Option<Self>;
    /// Whether it is the root of its document, which the root of a shadow tree is not.
    fn is_root(&self) -> bool {
        self.parent().is_none()
    }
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
    /// The local names and the values of all its attributes. Without them, it is tested against
    /// every rule that asks for one.
    fn attributes(&self) -> Option<impl Iterator<Item = (&str, &str)>> {
        None::<std::iter::Empty<_>>
    }
    /// Its classes.
    fn classes(&self) -> impl Iterator<Item = &str>;
    /// Whether it has neither elements nor text in it.
    fn is_empty(&self) -> bool;
    /// Whether it is in this state.
    fn has_state(&self, state: State) -> bool;
}
