//! Turns the table of properties into types and the functions that work on any property.

macro_rules! properties {
    (@inherited inherited) => { true };
    (@inherited reset) => { false };
    (@animatable never) => { false };
    (@animatable $animation:ident) => { true };
    ($(
        $(#[$doc:meta])* $kind:ident $group:ident: $Group:ident {
            $(
                $name:literal $Longhand:ident $field:ident: $Type:ty
                    = $initial:literal, $parser:expr, $animation:ident;
            )+
        }
    )+) => {
        /// The properties of a [`Style`], in groups that elements share until one differs.
        pub mod groups {
            use super::*;
            $(
                $(#[$doc])*
                #[derive(Clone, Debug, PartialEq)]
                #[non_exhaustive]
                pub struct $Group {
                    $(#[doc = concat!("`", $name, "`.")] pub $field: $Type,)+
                }
            )+
        }

        /// An element's computed values.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Style {
            $($(#[$doc])* pub $group: Arc<groups::$Group>,)+
            pub(crate) variables: super::Variables,
            pub(crate) flags: super::Flags,
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Group {
            $($Group,)+
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Longhand {
            $($($Longhand,)+)+
        }

        /// A property with its computed value.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum Value {
            $($($Longhand($Type),)+)+
            Custom(super::Variable),
        }

        impl Longhand {
            pub(crate) const ALL: &[Self] = &[$($(Self::$Longhand,)+)+];

            pub(crate) fn named(name: &str) -> Option<Self> {
                match name {
                    $($($name => Some(Self::$Longhand),)+)+
                    _ => None,
                }
            }

            pub(crate) fn name(self) -> &'static str {
                [$($($name,)+)+][self as usize]
            }

            /// The initial value, as CSS.
            pub(crate) fn initial_text(self) -> &'static str {
                [$($($initial,)+)+][self as usize]
            }

            pub(crate) fn group(self) -> Group {
                match self {
                    $($(Self::$Longhand)|+ => Group::$Group,)+
                }
            }

            pub(crate) fn is_inherited(self) -> bool {
                match self {
                    $($(Self::$Longhand)|+ => properties!(@inherited $kind),)+
                }
            }

            pub(crate) fn is_animatable(self) -> bool {
                [$($(properties!(@animatable $animation),)+)+][self as usize]
            }

            pub(crate) fn parse(self, input: &mut Input<'_>) -> Option<Value> {
                match self {
                    $($(Self::$Longhand => $parser(input).map(Value::$Longhand),)+)+
                }
            }

            pub(crate) fn get(self, style: &Style) -> Value {
                match self {
                    $($(Self::$Longhand => {
                        Value::$Longhand(Clone::clone(&style.$group.$field))
                    })+)+
                }
            }
        }

        impl Value {
            /// Combines two values of one property, unless they can only replace each other.
            pub(crate) fn combine(&self, other: &Self, how: Procedure) -> Option<Self> {
                match (self, other) {
                    $($((Self::$Longhand(from), Self::$Longhand(to)) => {
                        $animation(from, to, how).map(Self::$Longhand)
                    })+)+
                    (Self::Custom(from), Self::Custom(to)) => {
                        from.combine(to, how).map(Self::Custom)
                    }
                    _ => None,
                }
            }
        }

        impl Style {
            pub(crate) fn set(&mut self, value: Value) {
                match value {
                    $($(Value::$Longhand(value) => {
                        // A group stays shared for as long as nothing in it differs.
                        if self.$group.$field != value {
                            Arc::make_mut(&mut self.$group).$field = value;
                        }
                    })+)+
                    Value::Custom(variable) => self.variables.set(variable),
                }
            }

            /// Calls `visit` with each longhand whose value is another in `other`.
            pub(crate) fn for_each_difference(&self, other: &Self, mut visit: impl FnMut(Longhand)) {
                $(if !Arc::ptr_eq(&self.$group, &other.$group) {
                    $(if self.$group.$field != other.$group.$field {
                        visit(Longhand::$Longhand);
                    })+
                })+
            }

            pub(crate) fn parse_initial(context: &Context<'_>) -> Option<Self> {
                Some(Self {
                    $($group: Arc::new(groups::$Group {
                        $($field: {
                            let tokens = crate::token::tokenize($initial);
                            Input::new(&tokens, context).entirely($parser)?
                        },)+
                    }),)+
                    variables: Default::default(),
                    flags: Default::default(),
                })
            }

            /// The style of a child that declares nothing, such as an anonymous box.
            pub fn inherit(&self) -> Self {
                let initial = Self::initial();
                Self {
                    $($group: if properties!(@inherited $kind) {
                        self.$group.clone()
                    } else {
                        initial.$group.clone()
                    },)+
                    variables: self.variables.inherit(),
                    flags: self.flags.inherit(),
                }
            }
        }
    };
}
pub(super) use properties;
