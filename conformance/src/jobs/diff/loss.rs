//! What a user would notice of a difference.

/// The worst comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
    CannotOpen,
    ScreenCloses,
    NoResult,
    AnotherCard,
    CardGone,
    OtherScreen,
    NewInstance,
    Nothing,
}

impl Loss {
    /// Without an activity, it is about home.
    pub(super) fn in_words(self, activity: Option<&str>) -> Option<String> {
        let name = activity.unwrap_or("the home screen");
        Some(match self {
            Self::CannotOpen => format!("The user can no longer open {name} this way."),
            Self::ScreenCloses => format!("The user loses {name}, which now closes."),
            Self::NoResult => format!("{name} no longer gets its result."),
            Self::AnotherCard => "Recents now shows another card.".to_owned(),
            Self::CardGone => "A card is now missing from Recents.".to_owned(),
            Self::OtherScreen => format!("The user now lands on {name}."),
            Self::NewInstance => {
                format!("The user now gets a new {name}, not the one that was open.")
            }
            Self::Nothing => return None,
        })
    }
}
