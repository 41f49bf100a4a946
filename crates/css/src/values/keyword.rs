//! Enumerations whose every value is one identifier.

/// A value that is written as one identifier.
pub(crate) trait Keyword: Copy + PartialEq + 'static {
    /// Every spelling, in lower case.
    const SPELLINGS: &'static [(&'static str, Self)];

    fn from_name(name: &str) -> Option<Self> {
        let (_, value) = Self::SPELLINGS
            .iter()
            .find(|(known, _)| name.eq_ignore_ascii_case(known))?;
        Some(*value)
    }

    /// The first of its spellings.
    fn spelling(self) -> &'static str {
        let found = Self::SPELLINGS.iter().find(|(_, value)| *value == self);
        let (name, _) = found.expect("every value has a spelling");
        name
    }
}

/// Declares [`Keyword`] enumerations. The first spelling of a variant is the standard one.
macro_rules! keywords {
    ($(
        $(#[$doc:meta])*
        $name:ident { $($variant:ident = $css:literal $(| $alias:literal)*),+ $(,)? }
    )+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $(#[doc = concat!("`", $css, "`")] $variant,)+
        }

        impl $name {
            /// The keyword as CSS spells it.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $css,)+
                }
            }
        }

        impl $crate::values::Keyword for $name {
            const SPELLINGS: &'static [(&'static str, Self)] =
                &[$(($css, Self::$variant), $(($alias, Self::$variant),)*)+];
        }
    )+};
}
pub(crate) use keywords;
