//! The list of rules. The rules themselves are in `rules/`.

mod set;
mod table;

use std::fmt;

pub use set::RuleSet;
pub use table::Rule;

/// What can show that a rule has fired.
pub(crate) trait Witness {
    fn witnesses(&self, rule: Rule) -> bool;
}

impl Rule {
    /// The rule with this id.
    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|rule| rule.id() == id)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}
