//! Changes to a manifest that may remove a hazard.

use backstack_model::Switch;
use serde::Serialize;

use super::advice::Advice;
use super::app::Manifest;
use super::hazard::Hazard;
use super::search::Witness;
use crate::app::{Details, affinity, short_name, targets};
use crate::scenario::Activity;
use crate::scenario::file::{DocumentLaunchMode, LaunchMode};

/// An activity is named in full.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "edit", rename_all = "kebab-case")]
pub(crate) enum Edit {
    SetLaunchMode {
        activity: String,
        value: LaunchMode,
    },
    RemoveAttribute {
        activity: String,
        attribute: &'static str,
    },
    /// From every activity that has this one.
    RemoveAffinity {
        value: String,
    },
    EmptyEveryAffinity,
    /// To a new activity that starts this one and finishes.
    MoveIcon {
        activity: String,
    },
    RaiseMinSdk {
        value: u32,
    },
}

/// What is worth trying, the smallest change first. Each is a list of edits.
pub(super) fn candidates(witness: &Witness, advice: &Advice) -> Vec<Vec<Edit>> {
    let blamed = witness.usage.attributes(witness.symptom.blamed);
    let activity = || blamed.name.clone();
    let mode = |value| Edit::SetLaunchMode {
        activity: activity(),
        value,
    };
    let remove = |attribute| Edit::RemoveAttribute {
        activity: activity(),
        attribute,
    };
    let (single_top, single_task) = (mode(LaunchMode::SingleTop), mode(LaunchMode::SingleTask));
    let move_icon = Edit::MoveIcon {
        activity: activity(),
    };
    let is_entry = witness.usage.role(witness.symptom.blamed).is_entry;
    let mut to_single_task = vec![vec![single_task.clone()]];
    to_single_task.extend(is_entry.then(|| vec![single_task, move_icon.clone()]));
    match witness.usage.hazard {
        Hazard::AppSplits => {
            let value = affinity(blamed);
            let has_own = value != blamed.package;
            let everywhere = has_own.then_some(Edit::RemoveAffinity { value });
            let mut all = Vec::from_iter(has_own.then(|| vec![remove("taskAffinity")]));
            all.extend(everywhere.clone().map(|it| vec![it]));
            if advice.attribute == "launchMode" {
                all.push(vec![single_top.clone()]);
                all.extend(to_single_task);
                all.extend(everywhere.map(|it| vec![it, single_top]));
            }
            all
        }
        Hazard::IconClosesScreens if advice.attribute == "launchMode" => {
            vec![vec![single_top], vec![move_icon]]
        }
        Hazard::IconClosesScreens => {
            let remove = remove(advice.attribute);
            vec![vec![remove.clone()], vec![remove, single_top]]
        }
        Hazard::DuplicateRoot | Hazard::LinkOpensSecondCopy => to_single_task,
        Hazard::TaskHijack => {
            let value = Switch::AffinitySharedByApps.levels().end() + 1;
            vec![
                vec![Edit::RaiseMinSdk { value }],
                vec![Edit::EmptyEveryAffinity],
            ]
        }
    }
}

impl Edit {
    /// Whether a set of activities with this one in it may behave otherwise after the edit.
    pub(super) fn bears_on(&self, name: &str) -> bool {
        match self {
            Self::SetLaunchMode { activity, .. } | Self::RemoveAttribute { activity, .. } => {
                activity == name
            }
            _ => true,
        }
    }

    pub(super) fn apply(&self, manifests: &mut [Manifest]) {
        for manifest in manifests {
            match self {
                Self::RaiseMinSdk { value } => manifest.levels.retain(|it| it.level() >= *value),
                Self::MoveIcon { activity } => move_icon(manifest, activity),
                _ => (manifest.activities.iter_mut()).for_each(|it| self.apply_to(it)),
            }
        }
    }

    fn apply_to(&self, it: &mut Activity) {
        match self {
            Self::SetLaunchMode { activity, value } if *activity == it.name => {
                it.launch_mode = *value
            }
            Self::RemoveAttribute {
                activity,
                attribute,
            } if *activity == it.name => match *attribute {
                "taskAffinity" => it.task_affinity = None,
                "clearTaskOnLaunch" => it.clear_task_on_launch = false,
                "finishOnTaskLaunch" => it.finish_on_task_launch = false,
                _ => it.document_launch_mode = DocumentLaunchMode::None,
            },
            Self::RemoveAffinity { value } if *value == affinity(it) => it.task_affinity = None,
            Self::EmptyEveryAffinity => it.task_affinity = Some(String::new()),
            _ => {}
        }
    }

    /// An order, with no capital and no full stop. `blamed` is the activity that it may name.
    pub(super) fn in_words(&self, blamed: &Activity) -> String {
        let name = short_name(blamed);
        match self {
            Self::SetLaunchMode { value, .. } => {
                let mode = <&str>::from(*value);
                let clears = matches!(
                    blamed.launch_mode,
                    LaunchMode::SingleTask | LaunchMode::SingleInstancePerTask
                );
                let flags = if clears {
                    ", and pass CLEAR_TOP in the starts that need it"
                } else {
                    ""
                };
                format!("set launchMode to {mode} on {name}{flags}")
            }
            Self::RemoveAttribute { attribute, .. } => format!("remove {attribute} from {name}"),
            Self::RemoveAffinity { value } => {
                format!("remove taskAffinity=\"{value}\" wherever it stands, on <application> too")
            }
            Self::EmptyEveryAffinity => {
                "set taskAffinity=\"\" on <application>, and remove it from the activities"
                    .to_owned()
            }
            Self::MoveIcon { .. } => format!(
                "move the launcher's intent filter to a new activity that starts {name} if isTaskRoot(), and finishes"
            ),
            Self::RaiseMinSdk { value } => format!("raise minSdk to {value}"),
        }
    }
}

fn move_icon(manifest: &mut Manifest, name: &str) {
    let Some(at) = manifest.position(name) else {
        return;
    };
    for (index, target) in targets(&manifest.activities).into_iter().enumerate() {
        manifest.activities[index].launcher &= target != at;
    }
    let old = &manifest.activities[at];
    let mut name = format!("{name}Launcher");
    while manifest.position(&name).is_some() {
        name.push('_');
    }
    manifest.activities.push(Activity {
        package: old.package.clone(),
        task_affinity: old.task_affinity.clone(),
        target_sdk: old.target_sdk,
        shared_user_id: old.shared_user_id.clone(),
        launcher: true,
        ..Activity::new(name)
    });
    let mut details = Details::default();
    details.no_display = true;
    manifest.details.push(details);
}
