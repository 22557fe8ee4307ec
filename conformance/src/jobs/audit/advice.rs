//! What a finding says.

use super::hazard::{Hazard, Symptom};
use crate::app::short_name;
use crate::jobs::app_search::AppDevice;
use crate::scenario::Activity;
use crate::scenario::file::LaunchMode;

#[derive(Debug, serde::Serialize)]
pub(crate) struct Advice {
    pub(crate) explanation: String,
    pub(crate) assumes: String,
    pub(crate) remedy: String,
}

pub(super) fn on(hazard: Hazard, device: &AppDevice, symptom: &Symptom) -> Advice {
    // An alias has no attributes of its own to change.
    let blamed = device.activity(device.model().target(symptom.blamed));
    let name = short_name(blamed);
    let other = short_name(device.activity(symptom.other));
    match hazard {
        Hazard::IconClosesScreens => closed_screens(blamed, name, other),
        Hazard::DuplicateRoot => Advice {
            explanation: format!(
                "The task was opened by an intent other than the launcher's, so tapping the icon \
                 does not resume it: a second {name} goes on top of {other}, and Back leads to \
                 the first."
            ),
            assumes: format!(
                "Something other than the icon opens the app, such as a notification or an \
                 installer's Open button, and {name} does not finish itself."
            ),
            remedy: format!(
                "In onCreate of {name}, call finish() if isTaskRoot() is false and the intent has \
                 action MAIN and category LAUNCHER. Your own notifications can send the \
                 launcher's intent, from Intent.makeMainActivity."
            ),
        },
        Hazard::LinkOpensSecondCopy => Advice {
            explanation: format!(
                "A link puts a second {name} in the task of the app that opened it, while the \
                 first stays in this app's task. Recents shows this app twice, and the icon \
                 returns to the old copy."
            ),
            assumes: format!(
                "The other app opens the link without NEW_TASK, and {name} can already be open \
                 in this app and does not finish itself."
            ),
            remedy: "Take links in a noHistory activity that passes them on with NEW_TASK and \
                     finishes. Or make this one singleTask, which closes the screens above it."
                .to_owned(),
        },
        Hazard::TaskHijack => Advice {
            explanation: format!(
                "Another app that declares the affinity `{}` gets its activity into the task of \
                 {name}, or shown in its place, where the user takes it for this app.",
                symptom.cause
            ),
            assumes: format!(
                "The device runs API {}, and the user has installed and opened such an app. It \
                 needs no permission.",
                device.model().api()
            ),
            remedy: "Set android:taskAffinity=\"\" on <application> and remove it from the \
                     activities, or raise minSdk to 30, from which an affinity is private to its \
                     app."
                .to_owned(),
        },
    }
}

fn closed_screens(blamed: &Activity, name: &str, screen: &str) -> Advice {
    let (cause, remedy) = if blamed.finish_on_task_launch && name == screen {
        ("has finishOnTaskLaunch", "Remove finishOnTaskLaunch from")
    } else if blamed.clear_task_on_launch {
        ("has clearTaskOnLaunch", "Remove clearTaskOnLaunch from")
    } else if matches!(
        blamed.launch_mode,
        LaunchMode::Standard | LaunchMode::SingleTop
    ) {
        (
            "opens as a document, which clears what is above it",
            "Remove documentLaunchMode from",
        )
    } else {
        (
            "has a launch mode that clears what is above it",
            "Pass CLEAR_TOP in the starts that need it, and set launchMode to singleTop on",
        )
    };
    Advice {
        explanation: format!(
            "A user who leaves the app and comes back by its icon loses {screen}, because {name} \
             {cause}."
        ),
        assumes: format!("The app opens {screen} as the scenario shows, with no flags."),
        remedy: format!("{remedy} {name}."),
    }
}
