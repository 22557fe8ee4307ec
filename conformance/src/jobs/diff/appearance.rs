//! What is compared after each action.

use backstack_model::{ActivityId, Callback, InstanceId, Lifecycle, Refusal, State, Trace};
use itertools::Itertools;
use smallvec::SmallVec;

use crate::app::short_name;
use crate::jobs::app_search::{AppAction, AppDevice};

/// Free of instance numbers, which may differ between two devices that behave the same.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Appearance {
    /// `None`: the action cannot be done on this side, which has no such icon.
    pub(super) result: Option<Result<(), Refusal>>,
    home: usize,
    screens: SmallVec<[Screen; 8]>,
    recents: SmallVec<[ActivityId; 4]>,
}

#[derive(Debug, PartialEq, Eq)]
struct Screen {
    task: usize,
    activity: ActivityId,
    /// Its place before the action; `None` for a new instance.
    was: Option<usize>,
    is_visible: bool,
    is_dead: bool,
    got_intent: bool,
    got_result: bool,
}

impl Appearance {
    /// Plays `action` on a copy of `before`.
    pub(super) fn of(
        device: &AppDevice,
        before: &State,
        action: AppAction,
        trace: &mut Trace,
    ) -> (Self, State) {
        let mut after = before.clone();
        let result = device.play(&mut after, action, trace);
        let got = |id: InstanceId, is_it: fn(Callback) -> bool| {
            trace.callbacks().any(|(to, it)| to == id && is_it(it))
        };
        let place = |id| before.instances().iter().position(|it| it.id() == id);
        let mut screens = SmallVec::new();
        for (task, view) in after.tasks().enumerate() {
            screens.extend(view.instances().iter().map(|instance| Screen {
                task,
                activity: instance.activity(),
                was: place(instance.id()),
                is_visible: instance.lifecycle().is_visible(),
                is_dead: instance.lifecycle() == Lifecycle::Destroyed,
                got_intent: got(instance.id(), |it| matches!(it, Callback::NewIntent(_))),
                got_result: got(instance.id(), |it| matches!(it, Callback::Result { .. })),
            }));
        }
        let appearance = Self {
            result,
            home: after.home_position(),
            screens,
            recents: after.recents().map(|listing| listing.identity()).collect(),
        };
        (appearance, after)
    }

    /// Back to front, such as `home [.Main .Mail (new)]`.
    pub(super) fn describe(&self, device: &AppDevice) -> String {
        let name = |activity| short_name(device.activity(activity));
        let screen = |it: &Screen| format!("{}{}", name(it.activity), self.marks(it));
        let task = |screens: &[Screen]| format!("[{}]", screens.iter().map(screen).join(", "));
        let tasks = self.screens.chunk_by(|a, b| a.task == b.task);
        let mut places = tasks.map(task).collect_vec();
        places.insert(self.home, "home".to_owned());
        let mut text = places.join(" ");
        if device.model().options().recents {
            let listed = self.recents.iter().map(|&it| name(it)).join(", ");
            text += &format!("; Recents has [{listed}]");
        }
        match self.result {
            None => format!("there is no such icon: {text}"),
            Some(Err(refusal)) => format!("refused, since {refusal}: {text}"),
            Some(Ok(())) => text,
        }
    }

    fn marks(&self, screen: &Screen) -> String {
        let is_top = (self.screens.last()).is_some_and(|top| std::ptr::eq(top, screen));
        let marks = [
            (screen.was.is_none(), "new"),
            (screen.got_intent, "new intent"),
            (screen.got_result, "result"),
            (screen.is_visible && !is_top, "visible"),
            (screen.is_dead, "process dead"),
        ];
        let set = marks.iter().filter(|(on, _)| *on);
        set.map(|(_, mark)| format!(" ({mark})")).collect()
    }
}
