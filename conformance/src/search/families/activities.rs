//! The built-in sets of activities. Each activity is named after what sets it apart.

use crate::domain::OUTSIDE_PACKAGE;
use crate::scenario::Activity;
use crate::scenario::file::DocumentLaunchMode::{Always, IntoExisting, Never};
use crate::scenario::file::LaunchMode::{
    SingleInstance, SingleInstancePerTask, SingleTask, SingleTop,
};

type Sets = Vec<Vec<Activity>>;

macro_rules! activity {
    ($name:expr $(, $attribute:ident: $value:expr)*) => {
        Activity { $($attribute: $value.into(),)* ..Activity::new($name) }
    };
}

fn main() -> Activity {
    activity!("Main", launcher: true)
}

/// The four classic launch modes.
fn modes() -> [Activity; 4] {
    [
        activity!("Standard"),
        activity!("SingleTop", launch_mode: SingleTop),
        activity!("SingleTask", launch_mode: SingleTask),
        activity!("SingleInstance", launch_mode: SingleInstance),
    ]
}

/// With an affinity of its own.
fn aside(activity: Activity) -> Activity {
    Activity {
        name: activity.name + "Aside",
        task_affinity: Some("com.example.aside".to_owned()),
        ..activity
    }
}

fn with_icon(activity: Activity) -> Activity {
    Activity {
        launcher: true,
        ..activity
    }
}

fn beside_main(others: impl IntoIterator<Item = Activity>) -> Sets {
    others
        .into_iter()
        .map(|other| vec![main(), other])
        .collect()
}

/// Every pair of launch modes, with one affinity and with two.
pub(super) fn launch_modes() -> Sets {
    let mut sets = Sets::new();
    for (at, first) in modes().into_iter().map(with_icon).enumerate() {
        for second in modes().into_iter().skip(at).map(with_icon) {
            let twin = Activity {
                name: format!("Other{}", second.name),
                ..second.clone()
            };
            sets.push(vec![first.clone(), aside(second)]);
            sets.push(vec![first.clone(), twin]);
        }
    }
    sets
}

pub(super) fn contexts() -> Sets {
    beside_main(modes().map(aside))
}

pub(super) fn races() -> Sets {
    let [_, top, task, instance] = modes();
    beside_main([
        top,
        aside(task),
        instance,
        activity!("NoHistory", no_history: true),
    ])
}

pub(super) fn faults() -> Sets {
    let [_, top, task, instance] = modes();
    let remote = activity!("RemoteDialog", translucent: true, process: ":remote".to_owned());
    beside_main([top, aside(task), instance, remote])
}

pub(super) fn further_faults() -> Sets {
    let remote = activity!("RemoteDialog", translucent: true, process: ":remote".to_owned());
    beside_main([
        remote,
        activity!("Foreign", package: "org.other", launcher: true),
    ])
}

pub(super) fn reset_over_home() -> Sets {
    let mover = activity!("Reparenting", allow_task_reparenting: true);
    vec![vec![main(), aside(activity!("Standard")), mover]]
}

pub(super) fn documents() -> Sets {
    let per_task = || activity!("PerTask", launch_mode: SingleInstancePerTask);
    let documents = [
        activity!("IntoExisting", document_launch_mode: IntoExisting),
        activity!("Always", document_launch_mode: Always),
        activity!("Never", document_launch_mode: Never),
        aside(per_task()),
        per_task(),
        Activity {
            name: "PerTaskNever".to_owned(),
            document_launch_mode: Never,
            ..per_task()
        },
    ];
    beside_main(documents.into_iter().chain(modes().into_iter().skip(1)))
}

pub(super) fn reset() -> Sets {
    let clearing = || activity!("ClearOnLaunch", launcher: true, clear_task_on_launch: true);
    let passing = || activity!("FinishOnLaunch", finish_on_task_launch: true);
    let mover = || aside(activity!("Reparenting", allow_task_reparenting: true));
    let home = || aside(main());
    vec![
        vec![main(), passing(), activity!("Standard")],
        vec![clearing(), passing(), mover()],
        vec![main(), mover(), home()],
        vec![main(), mover(), aside(clearing())],
        vec![
            main(),
            with_icon(Activity {
                launch_mode: SingleTop,
                ..mover()
            }),
        ],
        vec![
            main(),
            Activity {
                finish_on_task_launch: true,
                ..mover()
            },
            home(),
        ],
    ]
}

pub(super) fn clear_on_reset() -> Sets {
    let relinquishing = activity!("Relinquishing", launcher: true, relinquish_task_identity: true);
    vec![
        vec![main(), activity!("Standard")],
        vec![relinquishing, activity!("Standard")],
    ]
}

pub(super) fn adjacent() -> Sets {
    let others = [
        activity!("PerTask", launch_mode: SingleInstancePerTask),
        activity!("Alias", target_activity: "Main".to_owned()),
    ];
    beside_main(modes().into_iter().chain(others))
}

pub(super) fn home() -> Sets {
    let [standard, _, _, instance] = modes();
    beside_main([
        aside(standard),
        instance,
        aside(activity!("NoHistory", no_history: true, launcher: true)),
        aside(activity!("Dialog", translucent: true)),
        aside(activity!("NoHistoryDialog", no_history: true, translucent: true)),
    ])
}

pub(super) fn results() -> Sets {
    let others = [
        activity!("NoHistory", no_history: true),
        activity!("Dialog", translucent: true),
    ];
    beside_main(modes().into_iter().skip(1).chain(others))
}

pub(super) fn identity() -> Sets {
    let splash = || activity!("Relinquishing", launcher: true, relinquish_task_identity: true);
    let aliased = |target: Activity| {
        let alias = activity!("Alias", launcher: true, target_activity: target.name.clone());
        vec![alias, target]
    };
    let [standard, top, task, _] = modes();
    let mut sets = vec![
        vec![splash(), aside(standard)],
        vec![splash(), aside(task)],
        vec![
            splash(),
            activity!("Foreign", package: "org.other", task_affinity: "com.example".to_owned()),
        ],
        vec![
            main(),
            Activity {
                name: "Homeless".to_owned(),
                task_affinity: Some(String::new()),
                ..top
            },
        ],
    ];
    sets.extend(modes().map(aliased));
    sets
}

pub(super) fn reorder() -> Sets {
    let dialog = activity!("Dialog", translucent: true);
    let remote = activity!("Remote", process: ":remote".to_owned());
    vec![
        vec![main(), activity!("Standard"), activity!("Other")],
        vec![main(), dialog, remote],
    ]
}

pub(super) fn users() -> Sets {
    beside_main(modes().into_iter().skip(1))
}

pub(super) fn refusals() -> Sets {
    let foreign = |activity| Activity {
        package: "org.other".to_owned(),
        target_sdk: Some(26),
        ..activity
    };
    let (legacy, private) = (activity!("Legacy"), activity!("Private", exported: false));
    vec![vec![
        main(),
        foreign(legacy),
        foreign(private),
        activity!("Disabled", enabled: false),
    ]]
}

pub(super) fn outside() -> Sets {
    let picker = activity!("Picker", package: OUTSIDE_PACKAGE);
    let chooser = activity!("Chooser", package: OUTSIDE_PACKAGE, translucent: true);
    vec![
        vec![main(), picker.clone()],
        vec![main(), chooser.clone()],
        vec![
            activity!("SingleTask", launch_mode: SingleTask, launcher: true),
            picker.clone(),
        ],
        vec![
            activity!("ClearsOnLaunch", clear_task_on_launch: true, launcher: true),
            picker,
        ],
        vec![
            activity!("NoHistory", no_history: true, launcher: true),
            chooser,
        ],
    ]
}
