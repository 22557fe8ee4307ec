//! Calls that are mistaken, repeated or early, which no guest and no host of the harness makes.
//! Each goes to a copy of the stack, and has to leave that as it was.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use backstack::{
    ActivityId, ActivityResult, ActivityView, Caller, Command, Created, Error, Flags, HostTaskId,
    Intent, Lifecycle, RecentTask, Recents, Slot, Stack, StartError, TaskId, Time, Token,
};

use super::contract::{Checked, ensure};

const UNKNOWN: u64 = 1 << 50;
const UNKNOWN_HOST_TASK: HostTaskId = HostTaskId(i32::MAX);

/// Of the frontmost, on which the calls are tried.
const MOST_ACTIVITIES: usize = 4;

pub(super) fn check(stack: &Stack, now: Time, recents: Recents) -> Checked {
    let probe = Probe::new(stack, now);
    probe.unknown_ids()?;
    probe.deadline()?;
    probe.faulty_lists(recents)?;
    let live = stack.tasks().rev().flat_map(|it| it.activities().rev());
    live.take(MOST_ACTIVITIES).try_for_each(|it| {
        probe.callbacks(it)?;
        probe.starts(it)
    })
}

struct Probe<'a> {
    stack: &'a Stack,
    now: Time,
}

impl<'a> Probe<'a> {
    /// A moment after `now`, so that a time which is taken anew shows.
    fn new(stack: &'a Stack, now: Time) -> Self {
        Self {
            stack,
            now: Time(now.0 + 1),
        }
    }

    fn after<T>(&self, call: impl FnOnce(&mut Stack) -> T) -> (Stack, T) {
        let mut copy = self.stack.clone();
        let answer = call(&mut copy);
        (copy, answer)
    }

    fn refuses<T, E: PartialEq + std::fmt::Display>(
        &self,
        error: E,
        call: impl FnOnce(&mut Stack) -> Result<T, E>,
    ) -> Checked {
        let (after, answer) = self.after(call);
        ensure!(
            answer.err().as_ref() == Some(&error) && after == *self.stack,
            "a call is not refused without a trace, though {error}"
        );
        Ok(())
    }

    fn ignores(
        &self,
        what: &str,
        call: impl FnOnce(&mut Stack) -> Result<Vec<Command>, Error>,
    ) -> Checked {
        let (after, commands) = self.after(call);
        ensure!(
            commands == Ok(Vec::new()) && after == *self.stack,
            "{what} is not ignored"
        );
        Ok(())
    }

    fn unknown_ids(&self) -> Checked {
        let (now, activity, task) = (self.now, ActivityId(UNKNOWN), TaskId(UNKNOWN));
        for call in [Stack::finish, Stack::back] {
            self.refuses(Error::UnknownActivity(activity), |it| {
                call(it, now, activity, ActivityResult::CANCELED)
            })?;
        }
        for call in [
            Stack::move_task_to_front,
            Stack::move_task_to_back,
            Stack::finish_task,
        ] {
            self.refuses(Error::UnknownTask(task), |it| call(it, now, task))?;
        }
        let slot = Slot(self.stack.config().slots);
        self.refuses(Error::NotRunning(slot), |it| it.process_died(now, slot))?;
        for is_on in [true, false] {
            let (once, ()) = self.after(|it| it.set_screen_on(now, is_on));
            let mut twice = once.clone();
            twice.set_screen_on(Time(now.0 + 1), is_on);
            ensure!(
                once == twice,
                "a repeated state of the screen is not ignored"
            );
        }
        Ok(())
    }

    fn deadline(&self) -> Checked {
        let Some(deadline) = self.stack.next_deadline() else {
            return Ok(());
        };
        self.ignores("an early tick", |it| Ok(it.tick(Time(deadline.0 - 1))))?;
        let (after, _) = self.after(|it| it.tick(deadline));
        ensure!(
            after.next_deadline() != Some(deadline),
            "a tick at the deadline does nothing"
        );
        Ok(())
    }

    /// One more entry, at the end of the host's list.
    fn faulty_lists(&self, recents: Recents) -> Checked {
        let sync = |extra: Option<RecentTask>| {
            let tasks = &Vec::from_iter(recents.tasks.iter().copied().chain(extra));
            self.after(|it| it.sync(self.now, Recents { tasks, ..recents }))
        };
        let (right, commands) = sync(None);
        let orphan =
            |activities| RecentTask::new(UNKNOWN_HOST_TASK, Some(TaskId(UNKNOWN)), activities);
        let removal = Command::RemoveTask(UNKNOWN_HOST_TASK);
        ensure!(
            sync(Some(orphan(1))).1.contains(&removal),
            "a task of stubs that it does not know is not removed"
        );
        let known = (recents.tasks.first()).filter(|it| it.activities > 0 && commands.is_empty());
        for ignored in known.copied().into_iter().chain([orphan(0)]) {
            let (after, own) = sync(Some(ignored));
            ensure!(
                after == right && own == commands,
                "an entry that is repeated or has finished is not ignored"
            );
        }
        Ok(())
    }

    fn callbacks(&self, it: ActivityView) -> Checked {
        let task = self.stack.tasks().find(|task| Some(task.id()) == it.task());
        let Some((token, task)) = it.token().zip(task.and_then(|it| it.host_id())) else {
            return Ok(());
        };
        let (now, user) = (self.now, it.user());
        let created = Created {
            user,
            activity: it.id(),
            task,
            token,
        };
        for call in [Stack::created, Stack::created_unswapped] {
            let (token, task) = (Token(UNKNOWN), UNKNOWN_HOST_TASK);
            self.refuses(Error::WrongToken(token), |it| {
                call(it, now, Created { token, ..created })
            })?;
            self.refuses(Error::WrongTask(task), |it| {
                call(it, now, Created { task, ..created })
            })?;
        }
        let state = it.lifecycle();
        if matches!(state, Lifecycle::Paused | Lifecycle::Saved) {
            self.ignores("a stale `resumed`", |it| it.resumed(now, user, token))?;
        }
        if state == Lifecycle::Resumed {
            // The first may be that of an activity which was only paused.
            let (once, _) = self.after(|it| it.resumed(now, user, token));
            Probe::new(&once, now).ignores("a repeated `resumed`", |it| {
                it.resumed(Time(now.0 + 1), user, token)
            })?;
        }
        if matches!(state, Lifecycle::Stopped | Lifecycle::Saved) {
            self.ignores("a stale `stopped`", |it| it.stopped(now, user, token))?;
        }
        Ok(())
    }

    /// A context throws before a hook sees its call, but one that is called by reflection does not.
    fn starts(&self, it: ActivityView) -> Checked {
        let (now, component) = (self.now, it.info().component());
        let context = Caller::Context(it.user(), component.package());
        let plain = Intent::to(component.clone());
        let intents = std::slice::from_ref(&plain);
        self.refuses(StartError::NeedsNewTask, |it| {
            it.start_all(now, context.clone(), intents)
        })?;
        if !(24..=27).contains(&it.info().target_sdk()) {
            self.refuses(StartError::NeedsNewTask, |it| {
                it.start(now, context.clone(), plain.clone())
            })?;
        }
        // A search would take two such states for one, and explore only the first.
        let new = plain.with_flags(Flags::NEW_TASK | Flags::MULTIPLE_TASK);
        let intents = [
            new.clone(),
            new.clone().with_action("a"),
            new.with_category("c"),
        ];
        let [plain, others @ ..] = intents.map(|intent| {
            let (after, started) = self.after(|it| it.start(now, context.clone(), intent));
            let is_new =
                started.is_ok_and(|it| matches!(it.outcome, backstack::Outcome::Created(_)));
            is_new.then(|| BuildHasherDefault::<DefaultHasher>::new().hash_one(after))
        });
        ensure!(
            plain.is_none() || !others.contains(&plain),
            "its hash leaves out what tells two intents apart"
        );
        Ok(())
    }
}
