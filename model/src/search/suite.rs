//! Small searches that together fire every rule of a level.

use crate::DocumentLaunchMode::{Always, IntoExisting, Never};
use crate::LaunchMode::{SingleInstance, SingleInstancePerTask, SingleTask, SingleTop};
use crate::{Alphabet, Api, Bounds, Declaration, Device, Filter, Flags, Options, Search};

impl Search {
    /// The model's check of itself at one level: named searches that together fire every rule
    /// that [applies](crate::Rule::applies_at) there, and put every property at stake.
    pub fn suite(api: Api) -> Vec<(&'static str, Self)> {
        let topics: [(_, fn() -> Topic); _] = [
            ("launch modes", launch_modes),
            ("home", home),
            ("results", results),
            ("documents", documents),
            ("reset", reset),
            ("identity", identity),
            ("callers", callers),
            ("processes", processes),
            ("recents", recents),
            ("users and displays", users_and_displays),
            ("clear when reset", clear_when_reset),
            ("displaced tasks", displaced_tasks),
        ];
        topics.map(|(name, topic)| (name, topic().at(api))).into()
    }
}

struct Topic {
    activities: Vec<Declaration>,
    options: Options,
    bounds: Bounds,
    alphabet: fn(&mut Alphabet),
}

impl Topic {
    fn at(self, api: Api) -> Search {
        let device = Device::new(api, &self.activities, self.options);
        let device = device.expect("the suite's declarations are sound");
        let mut alphabet = Alphabet::new(&device);
        (self.alphabet)(&mut alphabet);
        Search::new(device, alphabet, self.bounds)
    }
}

macro_rules! activity {
    ($name:literal $(, $attribute:ident: $value:expr)*) => {
        Declaration { $($attribute: $value.into(),)* ..Declaration::new("com.example", $name) }
    };
}

fn main_activity() -> Declaration {
    activity!("Main", launcher: true)
}

fn other_affinity() -> String {
    ":other".to_owned()
}

/// No flags, and each of `flags` alone.
fn singly(flags: Flags) -> Vec<Flags> {
    [Flags::empty()].into_iter().chain(flags).collect()
}

fn launch_modes() -> Topic {
    Topic {
        activities: vec![
            main_activity(),
            activity!("Top", launch_mode: SingleTop),
            activity!("Task", launch_mode: SingleTask, task_affinity: other_affinity()),
            activity!("Loner", launch_mode: SingleInstance),
        ],
        options: Options::default(),
        bounds: Bounds::new(3, 2),
        alphabet: |alphabet| {
            let task = Flags::NEW_TASK | Flags::MULTIPLE_TASK | Flags::CLEAR_TASK;
            let top = Flags::CLEAR_TOP | Flags::SINGLE_TOP | Flags::REORDER_TO_FRONT;
            alphabet.flag_sets = Alphabet::every_combination(task | top);
        },
    }
}

fn home() -> Topic {
    Topic {
        activities: vec![
            main_activity(),
            activity!("Other", task_affinity: other_affinity()),
        ],
        options: Options::default(),
        bounds: Bounds::new(2, 2),
        alphabet: |alphabet| {
            let flags = Flags::NEW_TASK | Flags::TASK_ON_HOME | Flags::CLEAR_TASK;
            alphabet.flag_sets = Alphabet::every_combination(flags);
            alphabet
                .flag_sets
                .push(Flags::SINGLE_TOP | Flags::PREVIOUS_IS_TOP);
            alphabet
                .flag_sets
                .push(Flags::NEW_TASK | Flags::LAUNCH_ADJACENT);
            alphabet.move_tasks = true;
            alphabet.finish_caller = true;
        },
    }
}

fn results() -> Topic {
    Topic {
        activities: vec![
            main_activity(),
            activity!("Page", launch_mode: SingleTop, no_history: true),
            activity!("Loner", launch_mode: SingleInstance),
        ],
        options: Options {
            deliveries: true,
            ..Options::default()
        },
        bounds: Bounds::new(3, 2),
        alphabet: |alphabet| {
            alphabet.flag_sets = singly(Flags::NEW_TASK | Flags::FORWARD_RESULT | Flags::CLEAR_TOP);
            alphabet.for_result = true;
        },
    }
}

fn documents() -> Topic {
    Topic {
        activities: vec![
            activity!("Main", launcher: true, document_launch_mode: Never),
            activity!("Document", document_launch_mode: IntoExisting),
            activity!("Fresh", document_launch_mode: Always),
            activity!("Task", launch_mode: SingleTask),
            activity!("PerTask", launch_mode: SingleInstancePerTask),
        ],
        options: Options::default(),
        bounds: Bounds::new(2, 2),
        alphabet: |alphabet| {
            alphabet.flag_sets =
                Alphabet::every_combination(Flags::NEW_DOCUMENT | Flags::MULTIPLE_TASK);
            alphabet.filters.push(Filter { kind: 0, data: 1 });
        },
    }
}

fn reset() -> Topic {
    Topic {
        activities: vec![
            activity!("Main", launcher: true, clear_task_on_launch: true),
            activity!("Passing", finish_on_task_launch: true),
            activity!("Guest", launcher: true, launch_mode: SingleTop, allow_task_reparenting: true,
                task_affinity: other_affinity()),
            activity!("Loner", launcher: true, launch_mode: SingleInstance,
                task_affinity: other_affinity()),
        ],
        options: Options::default(),
        bounds: Bounds::new(3, 2),
        alphabet: |alphabet| alphabet.for_result = true,
    }
}

fn identity() -> Topic {
    Topic {
        activities: vec![
            activity!("Splash", launcher: true, relinquish_task_identity: true),
            activity!("Dialog", translucent: true, package: "com.other"),
            activity!("Loner", launch_mode: SingleInstance),
            activity!("Alias", launcher: true, target_activity: "Loner".to_owned()),
        ],
        options: Options::default(),
        bounds: Bounds::new(3, 2),
        alphabet: |alphabet| {
            alphabet.flag_sets.push(Flags::NEW_TASK | Flags::CLEAR_TASK);
            alphabet.finish_any = true;
        },
    }
}

fn callers() -> Topic {
    Topic {
        activities: vec![
            main_activity(),
            activity!("Task", launch_mode: SingleTask),
            activity!("Legacy", package: "com.other", target_sdk: 26),
            activity!("Private", package: "com.other", exported: false),
            activity!("Disabled", enabled: false),
        ],
        options: Options {
            blocks_background_starts: true,
            ..Options::default()
        },
        bounds: Bounds::new(2, 2),
        alphabet: |alphabet| {
            alphabet.flag_sets = singly(Flags::NEW_TASK);
            alphabet.from_any_instance = true;
            alphabet.from_context = true;
            alphabet.from_task = true;
            alphabet.start_all = true;
            alphabet.for_result = true;
        },
    }
}

fn processes() -> Topic {
    Topic {
        activities: vec![
            main_activity(),
            activity!("Dialog", translucent: true, process: ":remote".to_owned()),
        ],
        options: Options {
            processes: true,
            deliveries: true,
            ..Options::default()
        },
        bounds: Bounds::new(3, 1),
        alphabet: |alphabet| {
            alphabet.for_result = true;
            alphabet.kill = true;
            alphabet.screen = true;
        },
    }
}

fn recents() -> Topic {
    Topic {
        activities: vec![
            main_activity(),
            activity!("Hidden", exclude_from_recents: true, task_affinity: other_affinity()),
            activity!("Loner", launch_mode: SingleInstance),
            activity!("PerTask", launch_mode: SingleInstancePerTask, max_recents: 1),
        ],
        options: Options {
            recents_trimming: true,
            launch_flags: true,
            ..Options::default()
        },
        bounds: Bounds::new(2, 2),
        alphabet: |alphabet| {
            alphabet.flag_sets = singly(Flags::NEW_TASK | Flags::NEW_DOCUMENT);
            alphabet.recents = true;
        },
    }
}

fn users_and_displays() -> Topic {
    Topic {
        activities: vec![
            activity!("Main", launcher: true, target_sdk: 28),
            activity!("Loner", launch_mode: SingleInstance, target_sdk: 28),
        ],
        options: Options::default(),
        bounds: Bounds::new(2, 2),
        alphabet: |alphabet| {
            alphabet.flag_sets = singly(Flags::NEW_TASK);
            alphabet.users.push(10);
            alphabet.displays.push(Some(1));
            alphabet.for_result = true;
        },
    }
}

fn clear_when_reset() -> Topic {
    Topic {
        activities: vec![main_activity(), activity!("Viewer")],
        options: Options::default(),
        bounds: Bounds::new(3, 1),
        alphabet: |alphabet| {
            alphabet.flag_sets.push(Flags::CLEAR_WHEN_TASK_RESET);
            alphabet.for_result = true;
            alphabet.finish_any = true;
        },
    }
}

/// Each document displaces the one before, which reaches the ten that some levels spare.
fn displaced_tasks() -> Topic {
    Topic {
        activities: vec![
            activity!("Note", launcher: true, document_launch_mode: Always, max_recents: 1),
        ],
        options: Options {
            recents_trimming: true,
            ..Options::default()
        },
        bounds: Bounds::new(2, 2),
        alphabet: |alphabet| alphabet.finish_caller = true,
    }
}
