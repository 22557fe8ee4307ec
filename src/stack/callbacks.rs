//! What the guests' processes report, and the passing of time.
//!
//! Callbacks may be late, so none of them reorders anything: the records already have the order.

use super::Stack;
use super::record::{Hosting, ReportedState, StubPosition, Visibility};
use crate::extras::{ProxyKey, RestoreError};
use crate::{
    ActivityId, ActivityInfo, ActivityResult, Command, Error, HostTaskId, Intent, ProxyExtras,
    Time, Token, UserId,
};

/// A stub instance that the host has launched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Created {
    /// The user of the process that reports it.
    pub user: UserId,
    /// The record in its extras.
    pub activity: ActivityId,
    /// Its task.
    pub task: HostTaskId,
    /// Its token.
    pub token: Token,
}

/// What to launch in a stub's place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Restored {
    /// The record, for [`Stack::created`].
    pub activity: ActivityId,
    /// The guest's intent.
    pub intent: Intent,
    /// The guest's activity.
    pub info: ActivityInfo,
    /// The activity finished before it was ever launched. Skip the swap, so that the guest sees
    /// nothing of it, and report [`Stack::created`] all the same to get the stub finished.
    pub finishing: bool,
}

impl Stack {
    /// The swap at launch: checks a stub's extras against the record that they name, and gives
    /// what to launch instead of the stub. Follow it with [`created`](Self::created).
    ///
    /// The intent and the activity are the stack's own copies, so extras cannot substitute others.
    ///
    /// # Errors
    ///
    /// If a key is absent, the record is unknown, or the user or the component is not the record's.
    /// Finish the stub then.
    pub fn restore(&self, extras: &ProxyExtras) -> Result<Restored, Error> {
        extras
            .record()
            .ok_or(RestoreError::Missing(ProxyKey::Record))?;
        let id = ActivityId::of(extras).ok_or(RestoreError::WrongRecord)?;
        let record = self.state.guest(id).ok_or(Error::UnknownActivity(id))?;
        let activity = record.activity();
        extras.restore(activity.user(), id.binder(), activity.info.component())?;
        Ok(Restored {
            activity: id,
            intent: record.launch.intent.clone(),
            info: activity.info.clone(),
            finishing: record.finishing && !self.state.has_immediate_delivery(id),
        })
    }

    /// A stub was launched and swapped for its guest, for the first time or after its process died.
    /// Commands that were waiting for its token come now.
    ///
    /// # Errors
    ///
    /// If the record is unknown, or has another user, token or task.
    pub fn created(&mut self, now: Time, created: Created) -> Result<Vec<Command>, Error> {
        self.bind(now, created)?;
        Ok(self.flush(now))
    }

    /// The fallback: the swap did not happen, and the stub's own `onCreate` runs. The stub is
    /// replaced by a new one for the same start, without applying the launch rules a second time.
    /// If that one is not swapped either, the activity finishes.
    ///
    /// # Errors
    ///
    /// As [`created`](Self::created). The stub has to finish itself then.
    pub fn created_unswapped(
        &mut self,
        now: Time,
        created: Created,
    ) -> Result<Vec<Command>, Error> {
        self.bind(now, created)?;
        match self.state.live(created.activity) {
            Some(record) if record.is_retry => {
                self.state
                    .finish(created.activity, ActivityResult::CANCELED);
            }
            Some(record) => {
                self.state.bring_to_front(record.task);
                let new = self.state.recreate(created.activity);
                self.state.record_mut(new).is_retry = true;
            }
            None => {}
        }
        Ok(self.flush(now))
    }

    fn bind(&mut self, now: Time, created: Created) -> Result<(), Error> {
        let Created {
            user,
            activity: id,
            task: host,
            token,
        } = created;
        let state = &mut self.state;
        let record = state.guest(id).ok_or(Error::UnknownActivity(id))?;
        let position = record.position.ok_or(Error::UnknownActivity(id))?;
        if record.activity().user() != user {
            return Err(Error::WrongUser(user));
        }
        if record
            .token
            .map_or_else(|| state.tokens.contains_key(&token), |it| it != token)
        {
            return Err(Error::WrongToken(token));
        }
        if let Some(place) = state
            .place_of(position.task)
            .filter(|&it| state.tasks[it].host() != Some(host))
        {
            let taken = state.tasks.iter().any(|it| it.host() == Some(host));
            if taken || state.tasks[place].host().is_some() {
                return Err(Error::WrongTask(host));
            }
            state.tasks[place].hosting = Hosting::Known(host);
        }
        let record = state.record_mut(id);
        if !matches!(
            record.reported,
            ReportedState::Launching | ReportedState::ProcessDied
        ) {
            return Ok(());
        }
        record.position = Some(StubPosition {
            confirmed: true,
            awaits_created: false,
            ..position
        });
        let is_new = record.token.replace(token).is_none();
        record.lacks_saved_state &= record.reported != ReportedState::ProcessDied;
        record.reported = ReportedState::Created;
        record.times.created = Some(now);
        let slot = record.slot;
        state.tokens.insert(token, id);
        // The host may have dropped the start that was to clear it.
        if is_new && state.awaiting_destroy.remove(&id).is_some() {
            state.awaiting_finish.push(id);
        }
        state.stop_waiting_for(id);
        state.note_restart_by_host(id);
        self.ensure_running(slot);
        Ok(())
    }

    /// A guest's activity was resumed.
    ///
    /// # Errors
    ///
    /// If the token is unknown or another user's.
    pub fn resumed(
        &mut self,
        now: Time,
        user: UserId,
        token: Token,
    ) -> Result<Vec<Command>, Error> {
        let id = self.activity_by_token(user, token)?.id();
        let covered = self.state.top() != Some(id);
        let is_hidden = self.state.visible_activities().all(|it| it != id);
        let record = self.state.record_mut(id);
        let before = record.reported;
        // No pause is reported, so only an activity that has been uncovered can resume once more.
        let is_repeated =
            before == ReportedState::Resumed && (covered || record.times.uncovered.is_none());
        if before == ReportedState::ProcessDied || is_repeated {
            return Ok(Vec::new());
        }
        record.reported = ReportedState::Resumed;
        record.created_covered |= covered && record.visibility != Visibility::Shown;
        // Until a list shows what uncovered it, a `noHistory` one would count as covered.
        if !(is_hidden && record.launch.is_no_history()) {
            record.visibility = Visibility::Shown;
        }
        (record.times.resumed, record.times.uncovered) = (Some(now), None);
        // Any other `resumed` may be older than the deliveries, since callbacks are late.
        if before == ReportedState::Stopped || record.resumes_on_attach {
            self.state.drop_deliveries_received_by(id);
        }

        Ok(self.flush(now))
    }

    /// A guest's activity was stopped. A `noHistory` one finishes with the next `sync`, which
    /// this call then asks for, unless it has never shown.
    ///
    /// # Errors
    ///
    /// If the token is unknown or another user's.
    pub fn stopped(
        &mut self,
        now: Time,
        user: UserId,
        token: Token,
    ) -> Result<Vec<Command>, Error> {
        let id = self.activity_by_token(user, token)?.id();
        let record = self.state.record_mut(id);
        if matches!(
            record.reported,
            ReportedState::Stopped | ReportedState::ProcessDied
        ) {
            return Ok(Vec::new());
        }
        let has_shown = record.reported == ReportedState::Resumed;
        (record.reported, record.lacks_saved_state) = (ReportedState::Stopped, false);
        record.resumes_on_attach = false;
        record.times.pause(now);
        let ends = record.launch.is_no_history()
            && !std::mem::take(&mut record.ignores_next_stop)
            && has_shown
            && !self.state.is_screen_off;
        self.state.note_stop(id);
        // Something that no list has shown yet covers the screen.
        if self.state.last_visible.contains(&id) {
            self.state.last_visible.clear();
        }
        if ends {
            // Only the list tells what else is hidden, and where home lies if its task ends.
            self.state.stopped_no_history.push(id);
            self.wants_sync = true;
        }
        Ok(self.flush(now))
    }

    /// A guest's activity was destroyed for good. Report it only if `isFinishing()`, and so not for
    /// a change of configuration. Its pending result, if any, is cancelled.
    ///
    /// # Errors
    ///
    /// If the token is unknown or another user's.
    pub fn destroyed(
        &mut self,
        now: Time,
        user: UserId,
        token: Token,
    ) -> Result<Vec<Command>, Error> {
        let id = self.activity_by_token(user, token)?.id();
        self.state.handle_stub_gone(id);
        Ok(self.flush(now))
    }

    /// Time has passed. Call it at [`next_deadline`](Self::next_deadline).
    ///
    /// A start that is due stops being pending. If the host's list has shown its stub, it keeps its
    /// record, however late `created` comes; if no list has settled that, the stack asks for one.
    #[must_use = "nothing happens until the commands are run"]
    pub fn tick(&mut self, now: Time) -> Vec<Command> {
        let state = &mut self.state;
        let launches = state.launching.iter().copied();
        let exits = state
            .awaiting_destroy
            .iter()
            .map(|(&id, &deadline)| (id, deadline));
        let due: Vec<_> = launches
            .chain(exits)
            .filter(|&(_, deadline)| deadline <= now)
            .collect();
        for (id, _) in due {
            state.stop_waiting_for(id);
            let record = state.record(id);
            if record.finishing {
                state.remove_record(id);
            } else if record.position.is_some_and(|position| !position.confirmed) {
                self.wants_sync = true;
            }
        }
        self.flush(now)
    }

    /// When [`tick`](Self::tick) next has something to do.
    pub fn next_deadline(&self) -> Option<Time> {
        let launches = self.state.launching.iter().map(|(_, deadline)| deadline);
        launches
            .chain(self.state.awaiting_destroy.values())
            .min()
            .copied()
    }
}
