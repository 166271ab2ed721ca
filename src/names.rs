//! The names by which scripts and command lines choose among the values of an option.

/// Implements `Display` and `FromStr` for an enum from one list, so that the two cannot disagree.
macro_rules! named_choices {
    ($type:ty as $what:literal: $($variant:ident = $name:literal),+ $(,)?) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $name,)+
                })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<Self> {
                $crate::Error::choose($what, name, &[$(($name, Self::$variant)),+])
            }
        }
    };
}
pub(crate) use named_choices;
