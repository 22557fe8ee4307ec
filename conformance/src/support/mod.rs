//! What every layer needs: errors, reading users' files, the terminal, and other processes.

pub(crate) mod digest;
pub(crate) mod error;
pub(crate) mod hex;
pub(crate) mod interleave;
pub(crate) mod jsonc;
pub(crate) mod lines;
pub(crate) mod meter;
pub(crate) mod process;
pub(crate) mod terminal;
pub(crate) mod text;
pub(crate) mod unknown_name;

/// Declares the enum of a file format or a protocol with the variants of a domain type, and the
/// conversions between the two. A change to the domain type then cannot change the format unseen.
/// A `#[non_exhaustive]` type needs an `else` variant.
macro_rules! mirror_enum {
    ($(#[$meta:meta])* $visibility:vis enum $ours:ident = $theirs:path {
        $($(#[$variant_meta:meta])* $variant:ident $(($inner:ident: $type:ty))?),* $(,)?
    } $(else $fallback:ident)?) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        $(#[$meta])*
        $visibility enum $ours {
            $($(#[$variant_meta])* $variant $(($type))?),*
        }

        impl From<$ours> for $theirs {
            fn from(value: $ours) -> Self {
                match value {
                    $($ours::$variant $(($inner))? => Self::$variant $(($inner))?),*
                }
            }
        }

        impl From<$theirs> for $ours {
            fn from(value: $theirs) -> Self {
                use $theirs as Theirs;
                match value {
                    $(Theirs::$variant $(($inner))? => Self::$variant $(($inner))?,)*
                    $(_ => Self::$fallback,)?
                }
            }
        }
    };
}

/// Copies the fields that two structs have in common.
macro_rules! copy_fields {
    ($from:ident => $to:ident: $($field:ident)*) => {
        $($to.$field.clone_from(&$from.$field);)*
    };
}

pub(crate) use {copy_fields, mirror_enum};
