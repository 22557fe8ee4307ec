//! What goes wrong in a failure, told from its words. Those are all that an older report has.

use itertools::Itertools;

use crate::domain::Property;

/// What a guest sees go wrong, so coarsely that one fault seldom touches two.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Aspect {
    /// Which instances are created, reused and finished.
    Instances,
    /// Which task they are in.
    Places,
    /// Of the tasks and home.
    Order,
    Results,
    Refusals,
    /// The subject threw.
    Exceptions,
    /// Of a property that is about one thing.
    Property(String),
    Other(String),
}

impl Aspect {
    pub(super) fn of(property: &str, detail: &str, is_name: impl Fn(&str) -> bool) -> Self {
        let symptom = symptom(property, detail, is_name);
        let says = |words: &[&str]| words.iter().any(|it| symptom.contains(it));
        match property.parse() {
            _ if says(&["onActivityResult"]) => Self::Results,
            Ok(Property::NoOrphanActivity | Property::NoOrphanTask) => {
                Self::Property("records".to_owned())
            }
            Ok(Property::MatchesReference) => match () {
                () if says(&["the subject threw"]) => Self::Exceptions,
                () if says(&[
                    "where on Android it throws",
                    "where on Android it goes ahead",
                ]) =>
                {
                    Self::Refusals
                }
                () if says(&["the tasks stand", "home is not"]) => Self::Order,
                () if says(&["the wrong task", "the wrong order"]) => Self::Places,
                () if detail.starts_with(TASKS_DIFFER.trim_end_matches(": ")) => Self::Instances,
                () if says(&["instance", "onNewIntent that Android"]) => Self::Instances,
                () => Self::Other(symptom),
            },
            _ => Self::Property(property.to_owned()),
        }
    }
}

pub(super) const TASKS_DIFFER: &str = "the tasks are not those of Android: ";

/// A failure's words, without the names, flags, numbers and messages that vary among its cases.
pub(crate) fn symptom(property: &str, detail: &str, is_name: impl Fn(&str) -> bool) -> String {
    if property == Property::InvariantsHold.name() {
        return property.to_owned();
    }
    let detail = detail.trim_start_matches(TASKS_DIFFER);
    let varies = |word: &str| is_name(word) || !word.contains(char::is_lowercase);
    let words = detail.split(": ").next().unwrap_or_default().split(' ');
    words
        .filter(|it| !varies(it.trim_end_matches(',')))
        .join(" ")
}
