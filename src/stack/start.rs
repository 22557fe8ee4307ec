//! The calls that start activities.

use std::sync::Arc;

use super::place::{Placed, Reported};
use super::prepare::Origin;
use super::{Attempt, Caller, Outcome, Stack, Started};
use crate::resolve::Declared;
use crate::{ActivityId, ActivityResult, Command, Flags, Intent, StartError, Time};

impl Stack {
    /// `startActivity`: starts the activity that `intent` means, as Android would.
    ///
    /// It is [`start`](Self::start), except that a refusal has Android's effect: if the activity is
    /// missing or not exported, a result that was asked for or forwarded is `RESULT_CANCELED`.
    pub fn start_activity(&mut self, now: Time, caller: Caller, intent: Intent) -> Attempt {
        let origin = self.origin(caller, &intent);
        let placed = origin.and_then(|origin| self.start_or_refuse(origin, intent));
        self.attempted(now, placed.map(|it| it.outcome))
    }

    /// `startActivities`: starts each intent in turn, from the activity that the one before led to.
    /// Only the first can be for a result. It stops at one that is refused, and those before it
    /// have started. Without an intent the outcome is [`StartError::NoMatch`].
    pub fn start_activities(&mut self, now: Time, caller: Caller, intents: &[Intent]) -> Attempt {
        let outcome = self.start_each(caller, intents);
        self.attempted(now, outcome)
    }

    /// Starts the activity that `intent` means, or changes nothing. For a guest's call prefer
    /// [`start_activity`](Self::start_activity).
    ///
    /// The decision counts activities that are still launching, so a second tap on a `singleTop`
    /// activity reaches the first instance.
    ///
    /// ```
    /// use backstack::*;
    ///
    /// let main = ComponentName::new("com.example", "com.example.Main");
    /// let package = Package::new("com.example").with_activity(ActivityInfo::new(main.clone()));
    /// let mut stack = Stack::new(Config::new("org.box"))?;
    /// stack.install(Time(0), UserId(0), package)?;
    ///
    /// let started = stack.start(Time(0), Caller::Launcher(UserId(0)), Intent::launcher(main))?;
    ///
    /// assert!(matches!(started.outcome, Outcome::Created(_)));
    /// assert!(matches!(
    ///     started.commands[..],
    ///     [Command::StartProcess { .. }, Command::StartStub { .. }, Command::Sync]
    /// ));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Where Android would throw, where several activities match, and where no slot is free.
    pub fn start(
        &mut self,
        now: Time,
        caller: Caller,
        intent: Intent,
    ) -> Result<Started, StartError> {
        let origin = self.origin(caller, &intent)?;
        let target = self.target(&origin, &intent)?;
        let placed = self.start_one(origin, target, intent)?;
        Ok(self.started(now, placed.outcome))
    }

    /// As [`start_activities`](Self::start_activities), but all or nothing, unlike Android.
    ///
    /// # Errors
    ///
    /// As [`start`](Self::start), for any of the intents; then none of them is started.
    /// [`StartError::NoMatch`] if there is no intent.
    pub fn start_all(
        &mut self,
        now: Time,
        caller: Caller,
        intents: &[Intent],
    ) -> Result<Started, StartError> {
        let outcome = self.all_or_nothing(|stack| stack.start_each(caller, intents))?;
        Ok(self.started(now, outcome))
    }

    fn start_each(&mut self, caller: Caller, intents: &[Intent]) -> Result<Outcome, StartError> {
        let head = intents.first().ok_or(StartError::NoMatch)?;
        let first = self.origin(caller, head)?;
        // Unlike `Context.startActivity`, this call exempts no target SDK.
        if first.is_context() && !head.flags().contains(Flags::NEW_TASK) {
            return Err(StartError::NeedsNewTask);
        }
        let mut placed = self.start_or_refuse(first.clone(), head.clone());
        let (mut hidden, mut executed) = (Vec::new(), 1);
        while let (Ok(before), Some(intent)) = (&placed, intents.get(executed)) {
            if !before.has_transition {
                hidden.extend(self.state.no_history_hidden_by_home());
            }
            let (activity, added) = self.next_caller(&first, &before.reported);
            let origin = Origin {
                activity,
                request: None,
                starter: executed,
                ..first.clone()
            };
            let intent = intent.clone().with_flags(intent.flags() | added);
            placed = self.start_or_refuse(origin, intent);
            executed += 1;
        }
        // This refusal is an exception in the system, which skips recycling the unused starters.
        let recycled = match placed {
            Err(StartError::NotExported(_)) => executed,
            _ => intents.len(),
        };
        self.state.starters.recycle(intents.len(), recycled);
        let outcome = placed?.outcome;
        // A resume takes the top off the list of those that are to stop.
        hidden.retain(|&id| self.state.top() != Some(id));
        for id in hidden {
            self.state.finish(id, ActivityResult::CANCELED);
        }
        Ok(outcome)
    }

    /// The caller of the next of several starts, and the flags that it gets. Another app's activity
    /// is never made a caller: the next one then leaves its task.
    fn next_caller(&self, first: &Origin, reported: &Reported) -> (Option<ActivityId>, Flags) {
        let (activity, caller) = match reported {
            &Reported::Instance(id) => {
                // A reset may have finished it. If it was never created, its token is then void.
                let record = self.state.record(id);
                let has_token = !record.finishing || record.is_attached();
                (record.activity(), has_token.then_some(id))
            }
            Reported::Unused(activity) => (&**activity, None),
        };
        if (first.sender.as_ref()).is_some_and(|it| it.app == activity.app) {
            (caller, Flags::empty())
        } else {
            (first.activity, Flags::NEW_TASK)
        }
    }

    fn start_or_refuse(&mut self, origin: Origin, intent: Intent) -> Result<Placed, StartError> {
        match self.target(&origin, &intent) {
            Ok(target) => self.start_one(origin, target, intent),
            Err(error) => {
                self.refuse(origin, &intent, &error);
                Err(error)
            }
        }
    }

    /// Changes nothing if it fails.
    fn start_one(
        &mut self,
        origin: Origin,
        target: Arc<Declared>,
        intent: Intent,
    ) -> Result<Placed, StartError> {
        let has_slot = self.slot_for(&target.process).is_some();
        let start = |stack: &mut Self| {
            let start = stack.prepare(origin, target, intent);
            stack.place(start)
        };
        if has_slot {
            start(self)
        } else {
            // Only the rules can tell whether it needs a process at all.
            self.all_or_nothing(start)
        }
    }

    fn all_or_nothing<T>(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<T, StartError>,
    ) -> Result<T, StartError> {
        let (before, commands) = (self.state.clone(), self.commands.len());
        change(self).inspect_err(|_| {
            self.state = before;
            self.commands.truncate(commands);
        })
    }

    fn attempted(&mut self, now: Time, outcome: Result<Outcome, StartError>) -> Attempt {
        let (outcome, commands) = match outcome.map(|it| self.started(now, it)) {
            Ok(started) => (Ok(started.outcome), started.commands),
            Err(error) => (Err(error), self.flush(now)),
        };
        Attempt { outcome, commands }
    }

    fn started(&mut self, now: Time, mut outcome: Outcome) -> Started {
        let commands = self.flush(now);
        for command in &commands {
            match command {
                Command::Deviated(it) if outcome == Outcome::Reused(it.old) => {
                    outcome = Outcome::Reused(it.new);
                }
                _ => {}
            }
        }
        Started { outcome, commands }
    }
}
