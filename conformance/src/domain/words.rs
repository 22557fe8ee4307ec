//! Moves in words.

use backstack_model::{Action, Caller, Filter, Flags, InstanceId, Intent, Start, TaskId};

use super::{Conditions, Installed, Misdelivery, Move, Removal, View};

/// Flags by name. Bits without one are written as a number.
pub(crate) fn flag_names(flags: Flags) -> Vec<String> {
    let mut names: Vec<String> = flags.iter_names().map(|(name, _)| name.into()).collect();
    let unnamed = flags.difference(Flags::all()).bits();
    if unnamed != 0 {
        names.push(format!("{unnamed:#x}"));
    }
    names
}

/// Such as `start Inbox with CLEAR_TOP`. `before` is the view in which the move is made.
pub(crate) fn describe(installed: &Installed, before: &View, step: &Move) -> String {
    let words = Words { installed, before };
    match step {
        Move::Act(action, conditions) => words.action(action) + &in_words(*conditions),
        Move::Deliver(index) => format!("held callback {index} arrives"),
        Move::Timeout => "the launch timeout passes".to_owned(),
        Move::Settle => "every held callback arrives".to_owned(),
        Move::Misdeliver {
            callback,
            target,
            fault,
        } => {
            let how = match fault {
                Misdelivery::Repeated => "a second time",
                Misdelivery::UnknownToken => "with an unknown token",
                Misdelivery::WrongTask => "with the wrong task",
                Misdelivery::AfterDeath => "after its process has died",
                Misdelivery::WrongUser => "for the wrong user",
            };
            let callback = format!("{callback:?}").to_lowercase();
            format!("`{callback}` of {} arrives {how}", words.instance(*target))
        }
        Move::Stop(stop) => {
            let (app, user) = (installed.app_of(stop.member), as_user(stop.user));
            match stop.removal {
                Removal::None => format!("force-stop {app}{user}"),
                Removal::Package => format!("uninstall {app}{user}, and install it again"),
                Removal::User => format!("remove user {}, and add it again", stop.user),
            }
        }
        Move::Restart => "the container restarts from its snapshot".to_owned(),
    }
}

fn in_words(conditions: Conditions) -> String {
    let mut notes: Vec<String> = Vec::new();
    notes.extend(conditions.implicit.then(|| "without a component".into()));
    notes.extend(conditions.by_app.then(|| "by its own app".into()));
    notes.extend(conditions.slots_full.then(|| "no slot is free".into()));
    notes.extend((conditions.lost).map(|it| format!("`{it:?}` is lost").to_lowercase()));
    notes.extend(match conditions.missed_swaps {
        0 => None,
        1 => Some("the swap is missed".into()),
        _ => Some("the swap is missed twice".into()),
    });
    notes.extend(conditions.unsynced.then(|| "no sync".into()));
    notes.extend(conditions.dropped.then(|| "the host drops it".into()));
    notes.extend(conditions.silent.then(|| "silently".into()));
    notes.extend((conditions.cut_recents).map(|limit| format!("recent tasks cut to {limit}")));
    notes.extend(conditions.hold.then(|| "callbacks held".into()));
    match notes.is_empty() {
        true => String::new(),
        false => format!(" ({})", notes.join(", ")),
    }
}

struct Words<'a> {
    installed: &'a Installed,
    before: &'a View,
}

impl Words<'_> {
    fn action(&self, action: &Action) -> String {
        match *action {
            Action::Launch { activity, user } => {
                let name = self.installed.name(activity);
                format!("tap the icon of {name}{}", as_user(user))
            }
            Action::Start(ref start) => self.start(start, &[]),
            Action::StartAll {
                ref first,
                ref rest,
            } => self.start(first, rest),
            Action::Back => "press Back".to_owned(),
            Action::ScreenOff => "turn the screen off".to_owned(),
            Action::ScreenOn => "turn the screen on".to_owned(),
            Action::Home => "press Home".to_owned(),
            Action::Finish {
                instance,
                result_code: 0,
            } => format!("finish {}", self.instance(instance)),
            Action::Finish {
                instance,
                result_code,
            } => format!(
                "finish {} with result {result_code}",
                self.instance(instance)
            ),
            Action::Return(task) => format!("return to {} through Recents", self.task(task)),
            Action::Swipe(task) => format!("swipe away {}", self.task(task)),
            Action::Kill { activity, user } => {
                let name = self.installed.name(activity);
                format!("the process of {name} dies{}", as_user(user))
            }
            Action::MoveToFront(task) => format!("move {} to the front", self.task(task)),
            Action::MoveToBack(task) => format!("move {} to the back", self.task(task)),
            ref other => format!("{other:?}"),
        }
    }

    fn start(&self, start: &Start, rest: &[Intent]) -> String {
        let intents = [&start.intent].into_iter().chain(rest);
        let intents: Vec<String> = intents.map(|intent| self.intent(intent)).collect();
        let mut words = format!("start {}", intents.join(", then "));
        let top = self.before.top().map(|top| top.id);
        match start.caller {
            Caller::Instance(id) if Some(id) == top => {}
            Caller::Instance(id) => words += &format!(" from {}", self.instance(id)),
            Caller::Task(task) => words += &format!(" in {}", self.task(task)),
            _ => words += " from a context",
        }
        words += &as_user(start.user.unwrap_or(0));
        if let Some(display) = start.display {
            words += &format!(" on display {display}");
        }
        if start.request_code.is_some() {
            words += " for a result";
        }
        if start.finish_caller {
            words += ", and finish the caller";
        }
        words
    }

    fn intent(&self, intent: &Intent) -> String {
        let mut words = self.installed.name(intent.target).to_owned();
        if intent.filter != Filter::PLAIN {
            let parts = self.installed.filters.parts(intent.filter);
            let shown = parts.data.or(parts.action).or(parts.mime_type);
            let shown = shown.or_else(|| parts.categories.into_iter().next());
            words += &format!(" ({})", shown.unwrap_or_default());
        }
        if let Some(package) = self.installed.intent_package(intent) {
            words += &format!(" for the package {package}");
        }
        if !intent.flags.is_empty() {
            words += &format!(" with {}", flag_names(intent.flags).join(" | "));
        }
        words
    }

    fn instance(&self, id: InstanceId) -> String {
        let activity = self.before.find(id).map(|live| live.activity);
        let name = activity.map_or("", |activity| self.installed.name(activity));
        format!("{name}#{}", id.get())
    }

    fn task(&self, id: TaskId) -> String {
        match self.before.top_of(id) {
            Some(top) => format!("the task of {}", self.instance(top.id)),
            None => match self.before.recents.iter().find(|it| it.id == id) {
                Some(it) => format!("the finished task of {}", self.installed.name(it.root)),
                None => "a finished task".to_owned(),
            },
        }
    }
}

fn as_user(user: u16) -> String {
    match user {
        0 => String::new(),
        _ => format!(" as user {user}"),
    }
}
