//! What a finding says.

use backstack_model::Api;
use itertools::Itertools;

use super::search::Witness;
use super::symptom::Effect;
use crate::app::{affinity, short_name};
use crate::scenario::Activity;
use crate::scenario::file::LaunchMode;

pub(super) struct Advice {
    pub(super) explanation: String,
    pub(super) assumes: String,
    /// The one to look at in the manifest.
    pub(super) attribute: &'static str,
}

pub(super) fn on(witness: &Witness) -> Advice {
    let (usage, symptom) = (&witness.usage, witness.symptom);
    // An alias has no attributes of its own to change.
    let blamed = usage.attributes(symptom.blamed);
    let (name, other) = (
        short_name(blamed),
        short_name(usage.attributes(symptom.other)),
    );
    let (attribute, cause) = match symptom.effect {
        Effect::RedirectMisses | Effect::SignInLeftBehind | Effect::TwoCards => {
            cause_of_split(blamed)
        }
        Effect::ScreenCloses => cause_of_closing(blamed, name == other),
        Effect::Intruder => ("taskAffinity", ""),
        _ => ("launchMode", ""),
    };
    let opens_it = format!("The app opens {other} as the scenario shows.");
    let stays = format!("{name} does not finish itself");
    let (explanation, assumes) = match symptom.effect {
        Effect::RedirectMisses => (
            format!(
                "A redirect from a browser tab, as at the end of a sign-in, misses the {other} that waits \
                 for it and opens a second one in another task, because {name} {cause}."
            ),
            format!(
                "{other} opens the tab, and the redirect is passed back to it as the scenario shows."
            ),
        ),
        Effect::SignInLeftBehind => (
            format!(
                "A user who leaves a sign-in, say to fetch a code, cannot get back to it: {other} waits \
                 in a second task that neither the icon nor Recents leads to, because {name} {cause}."
            ),
            format!("{other} opens a browser tab, and waits for its own link."),
        ),
        Effect::TwoCards => (
            format!(
                "Recents shows the app twice: {other} opens in a second task, which the icon does not \
                 lead back to, because {name} {cause}."
            ),
            format!(
                "{other} is opened as the scenario shows, and is not meant to have a card of its own."
            ),
        ),
        Effect::ScreenCloses => (
            format!(
                "A user who leaves the app and comes back by its icon loses {other}, because {name} {cause}."
            ),
            opens_it,
        ),
        Effect::CopyAfterLink => (
            format!(
                "Once a link has opened the app, its icon does not resume it: a second {name} goes on \
                 top of {other}, and Back leads to the first."
            ),
            format!("The app is not running when the link is opened, and {stays}."),
        ),
        Effect::CopyAfterNotification => (
            format!(
                "If an intent other than the launcher's has opened the app, its icon puts a second \
                 {name} on top. Apps guard against that in onCreate, with isTaskRoot()."
            ),
            format!("Something such as a notification opens the app, and {stays}."),
        ),
        Effect::CopyInOtherApp => (
            format!(
                "A link puts a second {name} in the task of the app that opened it, while the first \
                 stays in this app's task. Recents shows this app twice, and the icon returns to the old copy."
            ),
            format!(
                "The other app opens the link without NEW_TASK, as Android does for a link in a text, and {stays}."
            ),
        ),
        Effect::Intruder => (
            format!(
                "Another app that declares the affinity `{}` gets its activity into the task of {name}, \
                 or shown in its place, where the user takes it for this app.",
                witness.cause().name
            ),
            "The user has installed and opened such an app. It needs no permission.".to_owned(),
        ),
    };
    Advice {
        explanation,
        assumes,
        attribute,
    }
}

fn cause_of_split(blamed: &Activity) -> (&'static str, &'static str) {
    match affinity(blamed) {
        _ if blamed.launch_mode == LaunchMode::SingleInstance => (
            "launchMode",
            "is singleInstance, and so shares its task with no other screen",
        ),
        own if own.is_empty() => (
            "taskAffinity",
            "has an empty taskAffinity, so no other activity finds its task",
        ),
        own if own != blamed.package => (
            "taskAffinity",
            "has another taskAffinity than the rest of the app",
        ),
        _ => ("launchMode", "has a launch mode that asks for a new task"),
    }
}

fn cause_of_closing(blamed: &Activity, is_the_screen: bool) -> (&'static str, &'static str) {
    match blamed.launch_mode {
        _ if blamed.finish_on_task_launch && is_the_screen => {
            ("finishOnTaskLaunch", "has finishOnTaskLaunch")
        }
        _ if blamed.clear_task_on_launch => ("clearTaskOnLaunch", "has clearTaskOnLaunch"),
        LaunchMode::Standard | LaunchMode::SingleTop => (
            "documentLaunchMode",
            "opens as a document, which clears what is above it",
        ),
        _ => (
            "launchMode",
            "has a launch mode that clears what is above it",
        ),
    }
}

/// Such as `from Android 14 (API 34)`. Both lists are sorted, and `found` is part of `searched`.
pub(super) fn levels_in_words(found: &[Api], searched: &[Api]) -> String {
    let span = |run: &[Api]| match *run {
        [first, .., last] => format!(
            "Android {} to {} (API {first} to {last})",
            release(first),
            release(last)
        ),
        _ => format!("Android {} (API {})", release(run[0]), run[0]),
    };
    let runs = found
        .chunk_by(|a, b| a.level() + 1 == b.level())
        .collect_vec();
    match runs[..] {
        [run] if run == searched => format!("on {}", span(run)),
        [run] if searched.ends_with(run) => format!("from {}", span(&run[..1])),
        [run] if searched.starts_with(run) => format!("up to {}", span(&run[run.len() - 1..])),
        _ => format!("only on {}", runs.into_iter().map(span).join(" and ")),
    }
}

fn release(api: Api) -> String {
    match api.level() {
        level @ ..=28 => ["6", "7", "7.1", "8", "8.1", "9"][level as usize - 23].to_owned(),
        level @ 29..=31 => (level - 19).to_string(),
        32 => "12L".to_owned(),
        level => (level - 20).to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_read_as_one_line() {
        let words = |levels: &[u32]| {
            let found = levels.iter().map(|&it| Api::new(it).unwrap()).collect_vec();
            levels_in_words(&found, &Api::all().collect_vec())
        };
        assert_eq!(words(&[34, 35, 36, 37]), "from Android 14 (API 34)");
        assert_eq!(words(&[23, 24, 25]), "up to Android 7.1 (API 25)");
        assert_eq!(
            words(&[29, 32, 33]),
            "only on Android 10 (API 29) and Android 12L to 13 (API 32 to 33)"
        );
        assert_eq!(
            words(&Vec::from_iter(23..=37)),
            "on Android 6 to 17 (API 23 to 37)"
        );
    }
}
