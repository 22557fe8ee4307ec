//! New intents and results on their way to an activity.
//!
//! A delivery goes to the guest's process as soon as the receiver has a token, and waits there
//! until the receiver resumes. The stack keeps a copy until then: the process may die, or the
//! receiver be re-created, and on Android neither would lose it.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Stack;
use super::record::{PendingResult, ReportedState};
use super::state::State;
use crate::content::shared::is_default;
use crate::{ActivityId, ActivityResult, Command, Intent, ResultRequest};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Delivery {
    pub(super) to: ActivityId,
    #[serde(rename = "content")]
    pub(super) payload: Payload,
    #[serde(rename = "handedOver")]
    pub(super) dispatched: bool,
    /// Android would deliver it immediately, even if the same call goes on to cover the receiver
    /// or to finish it.
    #[serde(rename = "atOnce")]
    pub(super) immediate: bool,
    /// Its receiver had no process to send it to. It stays here until the receiver is on top: one
    /// that comes back beneath a translucent activity would otherwise receive it too early.
    #[serde(rename = "belated")]
    pub(super) deferred: bool,
    /// Its receiver was re-created, which Android would not have resumed for it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) redirected: bool,
    /// It stands for the result of an activity from outside, which the host keeps for the
    /// receiver's stub. No call reads that, so a re-created receiver gets `RESULT_CANCELED`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) held_by_host: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Payload {
    NewIntent(Intent),
    Result(ResultRequest, ActivityResult),
}

impl State {
    pub(super) fn enqueue_delivery(&mut self, to: ActivityId, payload: Payload) {
        let receiver = self.record(to);
        // One that shows again beneath a translucent activity is started, and not yet paused.
        let only_started = receiver.reported == ReportedState::Stopped
            && self.last_visible.iter().skip(1).any(|&it| it == to);
        let reachable = receiver.token.is_some()
            && receiver.reported != ReportedState::ProcessDied
            && !only_started;
        let immediate = reachable && payload.is_received_now_by(to, &self.last_visible);
        // Otherwise it would overtake one that is held back.
        let must_queue =
            !immediate && (self.deliveries.iter()).any(|it| it.to == to && it.deferred);
        self.deliveries.push(Delivery {
            to,
            payload,
            dispatched: false,
            immediate,
            deferred: !reachable || must_queue,
            redirected: false,
            held_by_host: false,
        });
    }

    pub(super) fn note_result_held_by_host(&mut self, pending: &PendingResult) {
        if self.live(pending.to).is_some() && self.last_visible.first() != Some(&pending.to) {
            self.deliveries.push(Delivery {
                to: pending.to,
                payload: Payload::Result(pending.request.clone(), ActivityResult::CANCELED),
                dispatched: true,
                immediate: false,
                deferred: false,
                redirected: false,
                held_by_host: true,
            });
        }
    }

    /// Lets a re-created top that is about to finish be created first, if Android would already
    /// have given it a new intent.
    pub(super) fn await_receiver(&mut self, id: ActivityId) {
        if self.top() == Some(id) && self.has_immediate_delivery(id) {
            let record = self.record_mut(id);
            if let Some(position) = &mut record.position {
                position.awaits_created = record.token.is_none();
            }
        }
    }

    pub(super) fn has_immediate_delivery(&self, id: ActivityId) -> bool {
        self.deliveries.iter().any(|it| it.to == id && it.immediate)
    }

    /// Sends a result, unless the caller has finished.
    pub(super) fn send_result(&mut self, pending: &PendingResult, result: ActivityResult) {
        if self.live(pending.to).is_some() {
            self.enqueue_delivery(pending.to, Payload::Result(pending.request.clone(), result));
        }
    }

    /// Redirects to `to` what `from` has not received yet.
    pub(super) fn redirect_deliveries(&mut self, from: ActivityId, to: ActivityId) {
        // An intent is what a re-created instance comes to the top for. Anything else that is due
        // at once cannot wait for it, and goes to the old one.
        let on_top = self.top() == Some(to);
        let stays = |it: &Delivery| {
            (it.immediate && !(on_top && matches!(it.payload, Payload::NewIntent(_))))
                || (it.held_by_host && from == to)
        };
        for delivery in self
            .deliveries
            .iter_mut()
            .filter(|it| it.to == from && !stays(it))
        {
            (delivery.to, delivery.dispatched, delivery.deferred) =
                (to, false, !delivery.immediate);
            (delivery.redirected, delivery.held_by_host) = (from != to, false);
        }
    }

    fn receiver_resumes(&self, delivery: &Delivery) -> bool {
        let (id, record) = (delivery.to, self.record(delivery.to));
        self.top() == Some(id)
            || (record.resumes_on_attach
                && !delivery.redirected
                && record.reported != ReportedState::Stopped)
    }

    /// An activity receives what waits in its process as it resumes.
    pub(super) fn drop_deliveries_received_by(&mut self, id: ActivityId) {
        self.deliveries.retain(|it| !(it.dispatched && it.to == id));
    }
}

impl Payload {
    /// A paused activity takes a new intent, and only the resumed one a result.
    fn is_received_now_by(&self, receiver: ActivityId, visible_activities: &[ActivityId]) -> bool {
        match self {
            Self::NewIntent(_) => visible_activities.contains(&receiver),
            Self::Result(..) => visible_activities.first() == Some(&receiver),
        }
    }
}

impl Stack {
    /// These go before any other command, which could pause or finish their receiver.
    pub(super) fn dispatch_urgent(&mut self) {
        self.dispatch(|state, it| {
            it.immediate
                && (matches!(it.payload, Payload::Result(..)) || state.record(it.to).finishing)
        });
    }

    pub(super) fn dispatch_deliveries(&mut self) {
        self.dispatch(|state, it| !it.deferred || state.receiver_resumes(it));
    }

    fn dispatch(&mut self, is_due: impl Fn(&State, &Delivery) -> bool) {
        let mut deliveries = std::mem::take(&mut self.state.deliveries);
        let is_due = |it: &&mut Delivery| !it.dispatched && is_due(&self.state, it);
        for delivery in deliveries.iter_mut().filter(is_due) {
            let record = self.state.record(delivery.to);
            let Some(token) = record
                .token
                .filter(|_| record.reported != ReportedState::ProcessDied)
            else {
                continue;
            };
            // One that has had to wait finds its receiver as that is now.
            if (delivery.deferred || delivery.redirected) && !record.finishing {
                let visible = SmallVec::<[_; 4]>::from_iter(self.state.visible_activities());
                // The user may have left a new top already, so its copy stays until the host is idle.
                let is_covered = visible.first() != Some(&delivery.to);
                delivery.immediate = ((delivery.immediate && is_covered)
                    || record.reported == ReportedState::Resumed)
                    && delivery.payload.is_received_now_by(delivery.to, &visible);
            }
            (delivery.dispatched, delivery.deferred) = (true, false);
            self.commands.push(match delivery.payload.clone() {
                Payload::NewIntent(intent) => Command::DeliverNewIntent { token, intent },
                Payload::Result(request, result) => Command::DeliverResult {
                    token,
                    request,
                    result,
                },
            });
        }
        deliveries.retain(|delivery| !(delivery.immediate && delivery.dispatched));
        self.state.deliveries = deliveries;
    }
}
