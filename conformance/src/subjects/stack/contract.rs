//! What the stack's API promises a container, and no guest would notice at once: checked after
//! each call.

use backstack::{
    ActivityId, ActivityView, Command, DeviationKind, Flags, Lifecycle, Outcome, Slot, Stack, Time,
};
use itertools::Itertools;

use crate::subject::Event;

pub(super) type Checked = Result<(), String>;

macro_rules! ensure {
    ($holds:expr, $($problem:tt)*) => {
        if !$holds {
            return Err(format!($($problem)*));
        }
    };
}
pub(super) use ensure;

#[derive(Clone)]
pub(super) struct Contract {
    /// The stack after its latest call.
    before: Stack,
    /// What was resumed when the stack last asked for no sync.
    resumed: Option<ActivityId>,
    /// The first promise that was broken.
    pub(super) broken: Option<String>,
}

impl Contract {
    pub(super) fn new(stack: &Stack) -> Self {
        Self {
            before: stack.clone(),
            resumed: None,
            broken: None,
        }
    }

    pub(super) fn note(&mut self, checked: Checked) {
        self.broken = self.broken.take().or(checked.err());
    }

    pub(super) fn after_a_refusal(&mut self, stack: &Stack) {
        if *stack != self.before {
            self.note(Err("a call that was refused has changed it".to_owned()));
        }
    }

    /// Comes before [`Self::after_a_call`].
    pub(super) fn after_an_event(&mut self, stack: &Stack, event: &Event) {
        self.note(match *event {
            Event::Destroyed(who) => self.check_dropped(stack, |it| it.token() == Some(who.token)),
            Event::ProcessDied(slot) => self.check_dropped(stack, |it| is_leaving(it, slot)),
            _ => Ok(()),
        });
    }

    fn check_dropped(&self, stack: &Stack, has_ended: impl Fn(ActivityView) -> bool) -> Checked {
        for id in self
            .before
            .activities()
            .filter(|&it| has_ended(it))
            .map(ActivityView::id)
        {
            ensure!(
                stack.activity(id).is_none(),
                "{id} is kept though nothing is left of it"
            );
        }
        Ok(())
    }

    pub(super) fn after_a_start(&mut self, outcome: Outcome, commands: &[Command]) {
        let is_replaced = |it: &Command| matches!(it, Command::Deviated(it) if outcome == Outcome::Reused(it.old));
        if commands.iter().any(is_replaced) {
            self.note(Err("a start names an instance that it replaced".to_owned()));
        }
    }

    pub(super) fn after_a_call(&mut self, stack: &Stack, now: Time, commands: &[Command]) {
        self.note(check_state(stack));
        self.note(check_order(commands));
        self.note((commands.iter()).try_for_each(|it| self.check_command(stack, it, commands)));
        if commands.last() != Some(&Command::Sync) {
            let top = stack.top_activity().map(ActivityView::id);
            let covered = self.resumed.filter(|&it| Some(it) != top);
            if let Some(it) = covered.and_then(|it| stack.activity(it))
                && it.paused_at() != Some(now)
            {
                self.note(Err(format!("the pause of {} was not timed", it.id())));
            }
            self.resumed = stack.resumed_activity().map(ActivityView::id);
        }
        self.before.clone_from(stack);
    }

    fn check_command(&self, stack: &Stack, command: &Command, all: &[Command]) -> Checked {
        let runs = |stack: &Stack, slot| {
            (stack.processes()).any(|it| it.slot() == slot && it.is_running())
        };
        match *command {
            Command::KillProcess(slot) => {
                let is_started = |it: &Command| matches!(*it, Command::StartProcess { slot: it, .. } if it == slot);
                ensure!(
                    runs(&self.before, slot) || all.iter().any(is_started),
                    "it kills {slot}, which does not run"
                );
                let is_finished = |it: ActivityView| {
                    it.token()
                        .is_some_and(|it| all.contains(&Command::Finish(it)))
                };
                let had_run =
                    |it: ActivityView| it.slot() == slot && it.lifecycle() == Lifecycle::Stopped;
                self.check_dropped(stack, |it| had_run(it) && is_finished(it))?;
            }
            Command::Finish(token) => {
                let finished = self
                    .before
                    .activities()
                    .find(|it| it.token() == Some(token));
                if let Some(it) = finished.filter(|it| {
                    !matches!(it.lifecycle(), Lifecycle::Saved | Lifecycle::Finishing)
                        && runs(stack, it.slot())
                }) {
                    ensure!(
                        stack.activity(it.id()).is_some(),
                        "{} is dropped before it is destroyed",
                        it.id()
                    );
                }
            }
            Command::StartStub {
                flags, ref extras, ..
            } if !flags.intersects(Flags::REORDER_TO_FRONT | Flags::SINGLE_TOP) => {
                let started = ActivityId::of(extras).and_then(|id| stack.activity(id));
                let Some(it) = started.filter(|it| it.task().is_some()) else {
                    return Ok(());
                };
                let (id, mut pending) = (it.id(), stack.pending_launches());
                ensure!(
                    pending.any(|it| it.id() == id),
                    "{id} is started, and not pending"
                );
                ensure!(runs(stack, it.slot()), "{id} is started in a dead process");
            }
            _ => {}
        }
        Ok(())
    }
}

/// Whether only a `destroyed` from the process in `slot` is still to come.
fn is_leaving(it: ActivityView, slot: Slot) -> bool {
    it.slot() == slot && it.token().is_some() && it.lifecycle() == Lifecycle::Finishing
}

fn check_order(commands: &[Command]) -> Checked {
    ensure!(
        commands.iter().rev().skip(1).all(|it| *it != Command::Sync),
        "a command follows `Sync`"
    );
    let mut finished = commands.iter().filter_map(|it| match it {
        Command::Finish(token) => Some(token),
        _ => None,
    });
    ensure!(finished.all_unique(), "a stub is finished twice");
    // Whether a stub can be moved within its task shows only once those before it have started.
    let is_foreseen = |it: &&Command| !matches!(it, Command::Deviated(it) if it.kind != DeviationKind::ReparentRecreates);
    let mut after_a_stub = (commands.iter().take_while(is_foreseen))
        .skip_while(|it| !matches!(it, Command::StartStub { .. }));
    ensure!(
        !after_a_stub.any(|it| matches!(it, Command::StartProcess { .. })),
        "a process is started after a stub, which would show meanwhile"
    );
    Ok(())
}

/// The stack's own invariants, and that its queries agree with each other.
pub(super) fn check_state(stack: &Stack) -> Checked {
    (stack.check_invariants()).map_err(|broken| broken.to_string())?;
    let resumed = (stack.top_activity()).filter(|it| it.lifecycle() == Lifecycle::Resumed);
    ensure!(
        resumed.map(ActivityView::id) == stack.resumed_activity().map(ActivityView::id),
        "the resumed activity is not the top"
    );
    for it in stack.activities() {
        let fits = match it.lifecycle() {
            Lifecycle::Resumed => it.resumed_at().is_some(),
            Lifecycle::Stopped => it.paused_at() >= it.resumed_at(),
            _ => it.paused_at().is_none() || it.resumed_at().is_some(),
        };
        ensure!(
            fits && it.created_at().is_some() == it.token().is_some(),
            "the times of {} do not fit its state",
            it.id()
        );
    }
    Ok(())
}

/// What holds once no sync is outstanding.
pub(super) fn check_at_rest(stack: &Stack) -> Checked {
    if let Some(top) = stack.resumed_activity() {
        ensure!(
            top.resumed_at() >= top.paused_at(),
            "the resumed activity was paused last"
        );
        ensure!(
            (stack.recent_activities(top.user()).iter()).any(|it| it.id() == top.id()),
            "the resumed activity is not among the recent ones"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use backstack::{
        ActivityInfo, Caller, ComponentName, Config, Intent, Package, Started, Token, UserId,
    };

    use super::*;

    /// A stack before and after its first start.
    fn first_start() -> (Stack, Stack, Started) {
        let main = ComponentName::new("com.example", "com.example.Main");
        let package = Package::new("com.example").with_activity(ActivityInfo::new(main.clone()));
        let mut before = Stack::new(Config::new("org.box")).unwrap();
        before.install(Time(0), UserId(0), package).unwrap();
        let (mut after, caller) = (before.clone(), Caller::Launcher(UserId(0)));
        let started = after.start(Time(0), caller, Intent::launcher(main));
        (before, after, started.unwrap())
    }

    #[test]
    fn each_wrong_list_of_commands_breaks_the_contract() {
        let (before, after, started) = first_start();
        let [process, stub, sync] = &started.commands[..] else {
            panic!("{started:?}");
        };
        let broken = |commands: &[&Command]| {
            let mut contract = Contract::new(&before);
            let commands = Vec::from_iter(commands.iter().copied().cloned());
            contract.after_a_call(&after, Time(0), &commands);
            contract.broken.unwrap_or_default()
        };
        let (finish, kill) = (&Command::Finish(Token(1)), &Command::KillProcess(Slot(1)));

        assert_eq!(broken(&[process, stub, sync]), "");
        assert!(broken(&[process, sync, stub]).contains("follows `Sync`"));
        assert!(broken(&[stub, process, sync]).contains("after a stub"));
        assert!(broken(&[finish, finish]).contains("twice"));
        assert!(broken(&[kill]).contains("does not run"));
    }

    #[test]
    fn a_refusal_that_changes_the_stack_breaks_the_contract() {
        let (before, after, _) = first_start();
        let mut contract = Contract::new(&before);
        contract.after_a_refusal(&before);
        assert_eq!(contract.broken, None);

        contract.after_a_refusal(&after);

        assert!(contract.broken.is_some());
    }
}
