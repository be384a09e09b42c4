//! Enums whose variants have names in the public vocabulary.

pub(crate) trait Choice: Copy + 'static {
    /// Every variant, in the order of the declaration.
    const ALL: &[Self];
    fn name(self) -> &'static str;
}

/// The names of a choice, in the order of [`Choice::ALL`].
pub(crate) fn names<C: Choice>() -> Vec<&'static str> {
    C::ALL.iter().map(|choice| choice.name()).collect()
}

/// Declares an enum that is a [`Choice`], with each variant's name beside it.
macro_rules! choice {
    ($(#[$attribute:meta])* $visibility:vis enum $type:ident {
        $($(#[$of_variant:meta])* $variant:ident = $name:literal,)*
    }) => {
        $(#[$attribute])*
        $visibility enum $type {
            $($(#[$of_variant])* $variant,)*
        }

        impl $crate::choice::Choice for $type {
            const ALL: &[Self] = &[$(Self::$variant),*];
            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

pub(crate) use choice;
