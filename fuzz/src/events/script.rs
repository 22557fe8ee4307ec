//! The input of the `events` target: two guest apps, and anything that could happen to them.

use arbitrary::Arbitrary;
use backstack::{
    ActivityFlags, ActivityInfo, ComponentName, Flags, Intent, IntentFilter, Package, UserId,
};

use super::super::values::{DOCUMENT_MODES, LAUNCH_MODES};

/// An index that wraps around, so that every byte picks something.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub struct Pick(pub u8);

impl Pick {
    pub fn of<T: Clone>(self, choices: &[T]) -> T {
        choices[usize::from(self.0) % choices.len()].clone()
    }

    pub fn user(self) -> UserId {
        UserId(self.of(&[0, 0, 0, 1, -1]))
    }

    pub fn package(self) -> &'static str {
        self.of(&["a", "a", "b", "absent"])
    }

    pub fn process(self) -> &'static str {
        self.of(&["", "", ":x", "shared"])
    }
}

#[derive(Arbitrary, Debug)]
pub struct Setup {
    pub slots: Pick,
    pub extra_stubs: Pick,
    pub apps: [App; 2],
}

#[derive(Arbitrary, Debug)]
pub struct App {
    shares_uid: bool,
    activities: [Declared; 3],
}

#[derive(Arbitrary, Debug)]
struct Declared {
    mode: Pick,
    document: Pick,
    affinity: Pick,
    process: Pick,
    flags: u16,
    translucent: bool,
}

impl App {
    pub fn package(&self, name: &str) -> Package {
        let mut package = Package::new(name);
        for (class, declared) in ["A", "B", "C"].into_iter().zip(&self.activities) {
            let info = ActivityInfo::new(ComponentName::new(name, class))
                .with_launch_mode(declared.mode.of(&LAUNCH_MODES))
                .with_document_launch_mode(declared.document.of(&DOCUMENT_MODES))
                .with_task_affinity(declared.affinity.of(&[name, "", ":x", "shared"]))
                .with_process(declared.process.process())
                .with_flags(ActivityFlags::from_bits_retain(declared.flags.into()))
                .with_translucent(declared.translucent);
            if class == "C" {
                let view =
                    IntentFilter::new("view").with_category("android.intent.category.DEFAULT");
                package = package
                    .with_filtered_activity(info.alias("Alias").with_exported(false), [view]);
            }
            package = package.with_activity(info);
        }
        if self.shares_uid {
            package.with_shared_user_id("uid")
        } else {
            package
        }
    }
}

#[derive(Arbitrary, Debug)]
pub struct Aim {
    package: Pick,
    class: Pick,
    kind: Pick,
    flags: u16,
}

impl Aim {
    pub fn intent(&self) -> Intent {
        let class = self.class.of(&["A", "B", "C", "Alias"]);
        let target = ComponentName::new(self.package.package(), class);
        let flags = u32::from(self.flags);
        // Bits 14 to 30 are the activity flags. Bit 16 is only about animation, and is left out.
        let flags = Flags::from_bits_retain((flags & 3) << 14 | (flags >> 2) << 17);
        match self.kind.0 % 6 {
            0 => Intent::launcher(target),
            1 => Intent::new().with_action("view").with_flags(flags),
            2 => Intent::to(target).with_data("doc:1").with_flags(flags),
            _ => Intent::to(target).with_flags(flags),
        }
    }
}

#[derive(Arbitrary, Debug)]
pub enum Who {
    Activity(Pick),
    ForResult(Pick),
    Context(Pick, Pick),
    Launcher(Pick),
}

/// A `Pick` of an activity or a task is among all that ever existed, and one that never did.
#[derive(Arbitrary, Debug)]
pub enum Event {
    Start(Who, Aim),
    StartAll(Who, Vec<Aim>),
    Finish(Pick),
    Back(Pick),
    ToFront(Pick),
    ToBack(Pick),
    FinishTask(Pick),
    Callback(Callback, Pick, Option<Lie>),
    /// The list that a host which did all it was told would give, and then these changes.
    Sync {
        changes: Vec<(Pick, Change)>,
        cut: bool,
    },
    Wait(u16),
    SetClock(u64),
    ProcessDied(Pick),
    StartProcess {
        user: Pick,
        package: Pick,
        name: Pick,
    },
    ForceStop {
        user: Pick,
        package: Pick,
    },
    Install {
        user: Pick,
        package: Pick,
        app: Box<App>,
    },
    Uninstall {
        user: Pick,
        package: Pick,
    },
    RemoveUser(Pick),
    Restart,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Callback {
    Created,
    CreatedUnswapped,
    Resumed,
    Stopped,
    Destroyed,
}

/// What a callback gets wrong.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Lie {
    User(Pick),
    Token(u8),
    Task(i8),
}

/// What happens to one entry of the host's list of tasks.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Change {
    Remove,
    ToFront,
    Duplicate,
    ToggleVisible,
    Activities(u8),
    Id(i8),
    Tag(Option<u8>),
    TopVariant(u8),
}
