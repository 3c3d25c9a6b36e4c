//! What the options of all questions share: choices among a few words, and chained setters.

/// Gives an enum `Display`, `FromStr`, `Serialize` and `Deserialize` from one list of names, so
/// that it is spelt the same on the command line and in JSON. Further words after a `|` are understood too.
macro_rules! choice {
    ($type:ident, $what:literal, [$($variant:ident = $name:literal $(| $other:literal)*),+ $(,)?]) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self { $(Self::$variant => $name),+ })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                match name.to_lowercase().replace('_', "-") {
                    $(spelt if spelt == $name.replace('_', "-") $(|| spelt == $other)* => Ok(Self::$variant),)+
                    _ => Err($crate::error::Error::input(format!("no {} is named `{name}`", $what))
                        .help(format!("choose from {}", [$($name),+].join(", ")))),
                }
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

/// Gives a struct of options a chained setter for each field. The listed type is the argument's:
/// `f64` for a field of `Option<f64>`, or `&str` for one of `String`.
macro_rules! setters {
    ($type:ident { $($field:ident: $value:ty),+ $(,)? }) => {
        impl $type {$(
            #[doc = concat!("Sets the field `", stringify!($field), "`.")]
            #[must_use]
            pub fn $field(mut self, $field: $value) -> Self {
                self.$field = $crate::options::Argument::into_field($field);
                self
            }
        )+}
    };
}

/// For front ends: chains a setter whose value may be missing, or given several times.
pub trait With: Sized {
    /// Calls `set` with each value: once for a flag that is given, and not at all for one that is
    /// not.
    fn with<T>(self, values: impl IntoIterator<Item = T>, set: impl Fn(Self, T) -> Self) -> Self {
        values.into_iter().fold(self, set)
    }
}

impl<T> With for T {}

/// What a setter takes for a field of type `F`.
pub(crate) trait Argument<F> {
    fn into_field(self) -> F;
}

impl<T> Argument<T> for T {
    fn into_field(self) -> T {
        self
    }
}

impl<T> Argument<Option<T>> for T {
    fn into_field(self) -> Option<T> {
        Some(self)
    }
}

impl Argument<String> for &str {
    fn into_field(self) -> String {
        self.into()
    }
}

impl Argument<Option<String>> for &str {
    fn into_field(self) -> Option<String> {
        Some(self.into())
    }
}

impl<T: Clone> Argument<Vec<T>> for &[T] {
    fn into_field(self) -> Vec<T> {
        self.to_vec()
    }
}

pub(crate) use choice;
pub(crate) use setters;
