//! What a guest finds in its intents, and how its stub and its task are set up.

use std::iter::zip;

use backstack_model::{self as model, Action, Flags, InstanceId, ReceivedIntent};

use super::ContainerRun;
use crate::domain::{Property, REWRITTEN_FLAGS, flag_names};
use crate::subject::{DISTINCT_EXTRAS, GuestIntent, MoreFeatures};

/// An intent as Android hands it over.
#[derive(Debug, Clone, Copy)]
pub(super) struct ExpectedIntent {
    native: GuestIntent,
    /// The flags that may be as they were sent instead, or that are not compared.
    optional: Flags,
}

impl ExpectedIntent {
    /// The intent that an instance is created with, which Android may rewrite before that.
    pub(super) fn at_launch(native: GuestIntent) -> Self {
        let optional = REWRITTEN_FLAGS;
        Self { native, optional }
    }

    pub(super) fn is_met_by(self, seen: GuestIntent) -> bool {
        let mut patched = seen;
        patched.intent.flags =
            (seen.intent.flags - self.optional) | (self.native.intent.flags & self.optional);
        patched == self.native
    }

    /// Such as `lacks CLEAR_TOP`.
    #[cold]
    pub(super) fn difference(self, seen: GuestIntent) -> String {
        let (native, own) = (self.native.intent, seen.intent);
        let names = |flags: Flags| flag_names(flags - self.optional).join(" | ");
        let (lost, added) = (
            names(native.flags - own.flags),
            names(own.flags - native.flags),
        );
        match () {
            () if own.target != native.target => "names another component".to_owned(),
            () if own.filter != native.filter => "has another action, data or type".to_owned(),
            () if own.package != native.package => "has another package".to_owned(),
            () if !lost.is_empty() => format!("lacks {lost}"),
            () if !added.is_empty() => format!("has {added}, which it has not on Android"),
            () if seen.extras == 0 => "has lost its extras".to_owned(),
            () => "has other extras than were sent".to_owned(),
        }
    }
}

impl ContainerRun {
    /// The intent at this place of the current call, as its guest sends it.
    pub(super) fn as_sent(&self, intent: model::Intent, place: usize) -> GuestIntent {
        let number = (self.oracle.intents_sent + place) % usize::from(DISTINCT_EXTRAS);
        let has_extras = self.more_features.contains(MoreFeatures::EXTRAS);
        let extras = if has_extras { number as u8 + 1 } else { 0 };
        GuestIntent { intent, extras }
    }

    pub(super) fn expected(&self, received: &ReceivedIntent, action: &Action) -> ExpectedIntent {
        let mut native = self.as_sent(received.intent, received.place);
        let sent = match (action, received.place) {
            (Action::Start(start) | Action::StartAll { first: start, .. }, 0) => start.intent.flags,
            (Action::StartAll { rest, .. }, place) => rest[place - 1].flags,
            _ => {
                native.extras = 0;
                model::Intent::launcher(received.intent.target).flags
            }
        };
        let mut optional = match self.more_features.contains(MoreFeatures::SYSTEM_FLAGS) {
            true => Flags::empty(),
            false => sent ^ received.intent.flags,
        };
        if received.creates {
            optional |= REWRITTEN_FLAGS;
        }
        ExpectedIntent { native, optional }
    }

    /// For the stubs and the tasks that are new since the two sides last had one shape.
    pub(super) fn check_launches(&mut self) {
        let (native, host) = (&self.oracle.native, &mut self.host.state);
        let failures = &mut self.log.failures;
        for (id, expected) in self.oracle.deliveries.launches.drain(..) {
            if let Some(stub) = host.standing_for(id).filter(|it| !it.is_outside())
                && !expected.is_met_by(stub.guest.intent)
            {
                let name = self.installed.name(stub.guest.activity);
                let how = expected.difference(stub.guest.intent);
                let detail = format!("the intent that {name} is started with {how}");
                failures.add(Property::MatchesReference, detail);
            }
        }
        for (new, is_excluded) in std::mem::take(&mut host.new_tasks) {
            let mut tasks = zip(native.tasks(), host.tasks());
            let Some((task, _)) = tasks.find(|(_, stubs)| stubs[0].task == new) else {
                continue;
            };
            // No call changes the host's mind about a task that has since taken another identity.
            let may_have_changed = self.oracle.unsettled.in_flight > 0
                && (self.installed.activities.iter()).any(|it| it.relinquish_task_identity);
            if task.is_excluded_from_recents() != is_excluded && !may_have_changed {
                let name = self.installed.name(task.identity());
                let wrong = match is_excluded {
                    true => "is left out of Recents, where Android shows it",
                    false => "shows in Recents, where Android leaves it out",
                };
                failures.add(
                    Property::MatchesReference,
                    format!("the task of {name} {wrong}"),
                );
            }
        }
    }

    /// A stub that has never shown may have any theme.
    pub(super) fn check_themes(&mut self) {
        for stub in self
            .host
            .state
            .stubs
            .iter()
            .filter(|it| it.lifecycle.is_attached())
        {
            let translucent = self.installed.attributes(stub.guest.activity).translucent;
            if self.host.is_translucent(stub) == Some(!translucent) {
                let theme = if translucent {
                    "an opaque"
                } else {
                    "a translucent"
                };
                let detail = format!(
                    "{} runs in {theme} stub",
                    self.installed.name(stub.guest.activity)
                );
                self.log.failures.add(Property::MatchesReference, detail);
            }
        }
    }

    /// Notes who asks for a result, since that is still the calling activity once it has finished.
    pub(super) fn note_asker(&mut self, asker: InstanceId) {
        let (native, askers) = (&self.oracle.native, &mut self.oracle.askers);
        let requests = || native.instances().iter().filter_map(|it| it.request());
        askers.retain(|&mut (id, _)| id != asker && requests().any(|it| it.to == id));
        askers.extend(native.instance(asker).map(|it| (asker, it.activity())));
    }
}
