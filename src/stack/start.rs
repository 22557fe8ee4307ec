//! The calls that start activities.

use std::sync::Arc;

use super::prepare::Origin;
use super::{Caller, Outcome, Stack, Started};
use crate::resolve::Declared;
use crate::{ActivityId, Command, Flags, Intent, StartError, Time};

impl Stack {
    /// Starts the activity that `intent` means, as Android would.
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
        let outcome = if self.slot_for(&target.process).is_some() {
            self.start_one(origin, target, intent)?
        } else {
            // Only the rules can tell whether it needs a process at all.
            self.all_or_nothing(|stack| stack.start_one(origin, target, intent))?
        };
        Ok(self.started(now, outcome))
    }

    /// `startActivities`: starts each intent in turn, from the activity that the one before led to.
    /// Only the first can be for a result.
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
        let first = self.origin(caller, intents.first().ok_or(StartError::NoMatch)?)?;
        let outcome = self.all_or_nothing(|stack| {
            let (mut origin, mut added) = (first.clone(), Flags::empty());
            let mut outcome = Outcome::TaskToFront;
            for intent in intents {
                let intent = intent.clone().with_flags(intent.flags() | added);
                let target = stack.target(&origin, &intent)?;
                outcome = stack.start_one(origin, target, intent)?;
                let (activity, flags) = stack.next_caller(&first, outcome);
                (origin, added) = (
                    Origin {
                        activity,
                        request: None,
                        ..first.clone()
                    },
                    flags,
                );
            }
            Ok(outcome)
        })?;
        Ok(self.started(now, outcome))
    }

    /// The caller of the next of several starts, and the flags that it gets. Another app's activity
    /// is never made a caller: the next one then leaves its task.
    fn next_caller(&self, first: &Origin, outcome: Outcome) -> (Option<ActivityId>, Flags) {
        let reached = match outcome {
            Outcome::Created(id) | Outcome::Reused(id) => Some(id),
            Outcome::TaskToFront => self.state.top(),
        };
        let own = |id: &ActivityId| {
            let app = self.state.records.get(id).map(|it| &it.activity().app);
            app.is_some() && app == first.sender.as_ref().map(|it| &it.app)
        };
        match reached.filter(own) {
            Some(id) => (Some(id), Flags::empty()),
            None => (first.activity.filter(own), Flags::NEW_TASK),
        }
    }

    fn start_one(
        &mut self,
        origin: Origin,
        target: Arc<Declared>,
        intent: Intent,
    ) -> Result<Outcome, StartError> {
        let start = self.prepare(origin, target, intent);
        self.place(start)
    }

    fn all_or_nothing(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<Outcome, StartError>,
    ) -> Result<Outcome, StartError> {
        let before = self.state.clone();
        change(self).inspect_err(|_| {
            self.state = before;
            self.commands.clear();
        })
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
