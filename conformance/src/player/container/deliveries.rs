//! The new intents and results that Android sent, against those that the container delivered.
//!
//! A container may deliver one at any time before Android would have the guest see it.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use backstack_model::{Callback, Event, InstanceId, Lifecycle, UserId};

use super::ContainerRun;
use super::intents::ExpectedIntent;
use crate::domain::Property;
use crate::host::{Delivery, HostState, LiveStub};
use crate::subject::Fingerprint;

#[derive(Debug, Clone, Default)]
pub(super) struct ExpectedDeliveries {
    sent: Vec<Sent>,
    /// The intents of new instances, until their stubs have been found.
    pub(super) launches: Vec<(InstanceId, ExpectedIntent)>,
}

#[derive(Debug, Clone, Copy)]
struct Sent {
    to: InstanceId,
    item: Callback,
    intent: Option<ExpectedIntent>,
    /// Natively, the guest has seen it.
    due: bool,
    /// A result of an activity from outside, which the host gives the stub by itself.
    is_routed: bool,
    /// Android hands a result over a second time, as it can at API 35. A container need not.
    is_repeat: bool,
    /// Only while reconciling: it is accounted for in the guest's process.
    matched: bool,
}

impl ExpectedDeliveries {
    pub(super) fn copy_from(&mut self, original: &Self) {
        self.sent.clone_from(&original.sent);
        self.launches.clone_from(&original.launches);
    }

    pub(super) fn len(&self) -> usize {
        self.sent.len()
    }

    /// Whether the host holds a result for `id` that says more than `RESULT_CANCELED`.
    pub(super) fn has_routed_answer(&self, id: InstanceId) -> bool {
        let answers =
            |item| matches!(item, Callback::Result { result_code, .. } if result_code != 0);
        (self.sent.iter()).any(|it| it.to == id && it.is_routed && !it.due && answers(it.item))
    }

    /// `intent`: the one that the event hands over.
    #[inline]
    pub(super) fn note(&mut self, event: &Event, intent: Option<ExpectedIntent>, host: &HostState) {
        let (to, item) = match *event {
            Event::Created(id, _) => return self.launches.extend(intent.map(|it| (id, it))),
            Event::IntentSent(to, filter) => (to, Callback::NewIntent(filter)),
            Event::ResultSent {
                to,
                request_code,
                result_code,
                ..
            } => (
                to,
                Callback::Result {
                    request_code,
                    result_code,
                },
            ),
            Event::Callback(to, callback) => {
                let mut own = self
                    .sent
                    .iter_mut()
                    .filter(|sent| sent.to == to && !sent.due);
                if callback == Callback::Resume {
                    own.for_each(|sent| sent.due = true);
                } else if let Some(sent) = own.rfind(|sent| sent.item == callback) {
                    // An equal one that was sent while the receiver was stopped goes on waiting.
                    sent.due = true;
                } else if let Some(&first) = (self.sent.iter())
                    .rfind(|it| it.to == to && it.item == callback && it.intent.is_none())
                {
                    self.sent.push(Sent {
                        is_repeat: true,
                        ..first
                    });
                }
                return;
            }
            _ => return,
        };
        self.sent.push(Sent {
            to,
            item,
            intent,
            due: false,
            is_routed: matches!(*event, Event::ResultSent { from: Some(id), .. }
                if host.standing_for(id).is_some_and(LiveStub::is_outside)),
            is_repeat: false,
            matched: false,
        });
    }

    pub(super) fn fingerprint(
        &self,
        place: impl Fn(Option<InstanceId>) -> u64,
        hasher: &mut Fingerprint,
    ) {
        hasher.write_usize(self.sent.len());
        for sent in &self.sent {
            (place(Some(sent.to)), sent.item, sent.due).hash(hasher);
        }
    }
}

impl ContainerRun {
    /// In a race a receiver may be covered or gone by the time the container can reach it. Then,
    /// unless `strict`, the item is due when it next resumes.
    pub(super) fn check_deliveries(&mut self, strict: bool) {
        let (native, expected) = (&self.oracle.native, &mut self.oracle.deliveries.sent);
        for delivery in &self.host.state.deliveries {
            let is_for = |sent: &Sent| match delivery.stands_for {
                Some(id) if native.instance(id).is_some() => sent.to == id,
                _ => native.instance(sent.to).is_none(),
            };
            let is_like = |sent: &Sent| !sent.matched && sent.item == delivery.item && is_for(sent);
            let is_it = |sent: &Sent| {
                is_like(sent)
                    && sent
                        .intent
                        .zip(delivery.intent)
                        .is_none_or(|(it, seen)| it.is_met_by(seen))
            };
            // Of equal items, the one with the same receiver and progress comes first.
            let is_exactly = |sent: &Sent| {
                is_it(sent) && Some(sent.to) == delivery.stands_for && sent.due == delivery.seen
            };
            let exact = expected.iter().position(is_exactly);
            match exact.or_else(|| expected.iter().position(is_it)) {
                Some(at) if delivery.seen => {
                    let sent = expected.remove(at);
                    let is_its_kind =
                        |it: &Sent| discriminant(&it.item) == discriminant(&sent.item);
                    let is_passed = |it: &Sent| it.to == sent.to && it.due && is_its_kind(it);
                    // The host gives a stub the result of an activity from outside by itself.
                    let may_be_routed = || {
                        sent.intent.is_none()
                            && self
                                .installed
                                .device
                                .activities()
                                .any(|it| self.installed.is_outside(it))
                    };
                    if strict && expected[..at].iter().any(is_passed) && !may_be_routed() {
                        let (name, method) = (
                            self.installed.name(delivery.guest.activity),
                            sent.item.name(),
                        );
                        let detail = format!("{name} gets its calls of {method} in another order");
                        self.log.failures.add(Property::LifecycleOrder, detail);
                    }
                }
                Some(at) => expected[at].matched = true,
                None if let Some(like) = expected.iter().position(is_like)
                    && let Some((right, seen)) =
                        expected.remove(like).intent.zip(delivery.intent) =>
                {
                    let (name, how) = (
                        self.installed.name(delivery.guest.activity),
                        right.difference(seen),
                    );
                    let detail = format!("the intent that {name} gets in onNewIntent {how}");
                    self.log.failures.add(Property::MatchesReference, detail);
                }
                None => {
                    let (name, method) = (
                        self.installed.name(delivery.guest.activity),
                        delivery.item.name(),
                    );
                    let detail = format!("{name} got an {method} that Android does not give it");
                    self.log
                        .failures
                        .add(unexpected(delivery, self.answer.user), detail);
                }
            }
        }
        self.host.state.deliveries.retain(|delivery| !delivery.seen);
        expected.retain_mut(|sent| {
            let receiver = native.instance(sent.to);
            let resumed = receiver.is_some_and(|it| it.lifecycle() == Lifecycle::Resumed);
            let missed = sent.due && (strict || resumed) && !sent.is_repeat;
            if missed {
                let name = receiver.map_or("an activity", |it| self.installed.name(it.activity()));
                let detail = format!(
                    "{name} did not get the {} that Android gives it",
                    sent.item.name()
                );
                self.log.failures.add(Property::MatchesReference, detail);
            }
            (sent.due, sent.matched) = (false, false);
            receiver.is_some() && !missed && !sent.is_repeat
        });
    }
}

#[cold]
fn unexpected(delivery: &Delivery, acting: Option<UserId>) -> Property {
    match delivery.item {
        _ if acting.is_some_and(|user| user != delivery.guest.user) => Property::UsersIsolated,
        Callback::Result { .. } => Property::ResultsAnsweredOnce,
        _ => Property::MatchesReference,
    }
}
