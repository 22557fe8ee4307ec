//! What is compared after each action.

use backstack_model::{ActivityId, Callback, InstanceId, Lifecycle, Refusal, State, Trace};
use itertools::Itertools;
use smallvec::SmallVec;

use super::loss::Loss;
use crate::app::short_name;
use crate::jobs::app_search::{AppAction, AppDevice};

/// Free of instance numbers, which may differ between two devices that behave the same.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Appearance {
    /// `None`: the action cannot be done on this side, which has no such icon.
    pub(super) result: Option<Result<(), Refusal>>,
    home: usize,
    screens: SmallVec<[Screen; 8]>,
    /// The cards, in no order of use.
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
            recents: after
                .recents()
                .map(|listing| listing.identity())
                .sorted()
                .collect(),
        };
        (appearance, after)
    }

    /// What a user of the `old` side would miss most on this one, and the activity concerned.
    pub(super) fn loss_since(&self, old: &Self) -> (Loss, Option<ActivityId>) {
        let holds = |activity| self.screens.iter().any(|it| it.activity == activity);
        let closed = old
            .screens
            .iter()
            .rfind(|it| it.was.is_some() && !holds(it.activity));
        let is_answered = |was| self.screens.iter().any(|it| it.was == was && it.got_result);
        let unanswered = old
            .screens
            .iter()
            .find(|it| it.got_result && !is_answered(it.was));
        let [old_top, top] = [old, self].map(Self::top);
        let shown = |top: Option<&Screen>| top.map(|it| it.activity);
        let is_new = |top: Option<&Screen>| top.is_some_and(|it| it.was.is_none());
        match [old.result, self.result].map(|it| it == Some(Ok(()))) {
            [true, false] => (Loss::CannotOpen, shown(old_top)),
            [false, _] => (Loss::Nothing, None),
            _ if closed.is_some() => (Loss::ScreenCloses, shown(closed)),
            _ if unanswered.is_some() => (Loss::NoResult, shown(unanswered)),
            _ if self.recents.len() > old.recents.len().max(1) => (Loss::AnotherCard, None),
            _ if self.recents.len() < old.recents.len() => (Loss::CardGone, None),
            _ if shown(top) != shown(old_top) => (Loss::OtherScreen, shown(top)),
            _ if is_new(top) && !is_new(old_top) => (Loss::NewInstance, shown(top)),
            _ => (Loss::Nothing, None),
        }
    }

    /// `None` when home is in front.
    fn top(&self) -> Option<&Screen> {
        self.screens.last().filter(|it| it.task >= self.home)
    }

    /// Back to front, such as `home [.Main .Mail (new)]`. It has Recents if the `other` side's differs.
    pub(super) fn describe(&self, device: &AppDevice, other: &Self) -> String {
        let name = |activity| short_name(device.activity(activity));
        let screen = |it: &Screen| format!("{}{}", name(it.activity), self.marks(it));
        let task = |screens: &[Screen]| format!("[{}]", screens.iter().map(screen).join(", "));
        let tasks = self.screens.chunk_by(|a, b| a.task == b.task);
        let mut places = tasks.map(task).collect_vec();
        places.insert(self.home, "home".to_owned());
        let mut text = places.join(" ");
        if self.recents != other.recents {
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
