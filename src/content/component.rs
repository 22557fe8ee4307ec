use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::shared::Shared;
use super::string::JavaString;

/// Names an activity: its package and its full class name.
///
/// ```
/// use backstack::ComponentName;
///
/// let main = ComponentName::new("com.example", "com.example.Main");
/// assert_eq!(main.to_string(), "com.example/com.example.Main");
/// assert_eq!(ComponentName::unflatten("com.example/.Main"), Some(main));
/// ```
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ComponentName(pub(crate) Shared<Names>);

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Names {
    pub(crate) package: JavaString,
    pub(crate) class: JavaString,
}

impl ComponentName {
    /// The component of `package` whose class is exactly `class`.
    pub fn new(package: impl Into<JavaString>, class: impl Into<JavaString>) -> Self {
        Self(Shared::new(Names {
            package: package.into(),
            class: class.into(),
        }))
    }

    /// Reads `package/class`, where a class that starts with a dot lies in the package.
    /// Gives `None` if there is no slash or nothing after it.
    pub fn unflatten(text: &str) -> Option<Self> {
        match text.split_once('/')? {
            (_, "") => None,
            (package, class) if class.starts_with('.') => {
                Some(Self::new(package, format!("{package}{class}")))
            }
            (package, class) => Some(Self::new(package, class)),
        }
    }

    /// The app's package.
    pub fn package(&self) -> &str {
        self.0.package.as_str()
    }

    /// The class name.
    pub fn class(&self) -> &str {
        self.0.class.as_str()
    }
}

impl Ord for ComponentName {
    fn cmp(&self, other: &Self) -> Ordering {
        Names::cmp(&self.0, &other.0)
    }
}

impl PartialOrd for ComponentName {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for ComponentName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.package(), self.class())
    }
}

impl fmt::Debug for ComponentName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.to_string())
    }
}
