//! New intents and results.

use super::Step;
use super::launch::Launch;
use crate::state::{Delivery, Message, Phase};
use crate::{Callback, Event, InstanceId, Request, Rule, Switch};

pub(super) const RESULT_CANCELED: i32 = 0;

impl Step<'_> {
    pub(super) fn send_intent(&mut self, at: usize, launch: &mut Launch<'_>) {
        let instance = self.state.instances[at];
        if launch.receiver.replace(instance.id).is_some() || !instance.is_live() {
            return;
        }
        if launch.request.is_some() {
            self.trace.fire(Rule::ResultNeverAnswered);
        }
        self.note_intent(instance.id, launch, false);
        let at_once = matches!(instance.phase, Phase::Resumed | Phase::Paused);
        self.trace.fire(if at_once {
            Rule::IntentAtOnce
        } else {
            Rule::IntentOnResume
        });
        self.deliver(at, Callback::NewIntent(launch.filter), at_once);
    }

    pub(super) fn note_intent(&mut self, to: InstanceId, launch: &Launch<'_>, creates: bool) {
        let drops_adjacent =
            !self.has(Switch::NoLaunchAdjacent) && !self.has(Switch::AdjacentNeedsNoCaller);
        (self.trace).note_intent(launch.received_by(to, creates, drops_adjacent));
    }

    /// Takes from `caller` the request that it was to answer.
    pub(super) fn forward_request(&mut self, caller: InstanceId) -> Option<Request> {
        let caller = self.instance_at(caller);
        let request = self.state.instances[caller].request.take()?;
        self.acted = true;
        self.state.position(request.to)?;
        self.trace.fire(Rule::ResultForwarded);
        Some(request)
    }

    pub(super) fn cancel_request(&mut self, request: Option<Request>, rule: Rule) {
        if let Some(request) = request {
            self.trace.fire(rule);
            self.acted = true;
            if self.note_result(request, None, RESULT_CANCELED).is_some() {
                self.send_result(request, RESULT_CANCELED);
            }
        }
    }

    /// Sends the result of the finishing instance at `at`, if one was asked for.
    pub(super) fn answer_request(&mut self, at: usize, result_code: i32) {
        let instance = &mut self.state.instances[at];
        let (from, Some(request)) = (instance.id, instance.request.take()) else {
            return;
        };
        self.trace.fire(Rule::ResultSent);
        let Some(to) = self.note_result(request, Some(from), result_code) else {
            return;
        };
        if self.state.instances[to].phase == Phase::Resumed
            && !self.has(Switch::ResultWaitsForNextResume)
        {
            self.in_flight.messages.push(Message::Result {
                request,
                result_code,
            });
        } else {
            self.deliver(to, result(request, result_code), false);
        }
    }

    pub(super) fn send_result(&mut self, request: Request, result_code: i32) {
        if let Ok(at) = self.live_instance(request.to) {
            let at_once = self.state.instances[at].phase == Phase::Resumed;
            self.deliver(at, result(request, result_code), at_once);
        }
    }

    /// Returns the position of the instance that asked, if that is live.
    fn note_result(
        &mut self,
        request: Request,
        from: Option<InstanceId>,
        result_code: i32,
    ) -> Option<usize> {
        let at = self.live_instance(request.to).ok();
        match at {
            None => self.trace.fire(Rule::ResultLost),
            Some(_) => self.trace.note(Event::ResultSent {
                to: request.to,
                from,
                request_code: request.code,
                result_code,
            }),
        }
        at
    }

    /// An instance that the system takes for resumed is paused for the while.
    fn deliver(&mut self, at: usize, callback: Callback, at_once: bool) {
        let (to, phase) = (self.state.instances[at].id, self.state.instances[at].phase);
        if at_once && matches!(callback, Callback::Result { .. }) && self.gets_results_in_place(at)
        {
            for callback in [Callback::Pause, callback, Callback::Resume] {
                self.trace.call(to, callback);
            }
        } else if at_once {
            self.call_between(at, phase, Phase::Paused);
            self.trace.call(to, callback);
            self.call_between(at, Phase::Paused, phase);
        } else {
            self.state.inbox.push(Delivery { to, callback });
        }
    }

    /// Whether its app hands it a result without first taking it to the state before resumed.
    pub(super) fn gets_results_in_place(&self, at: usize) -> bool {
        self.has(Switch::ResultBeforeRestart) || self.activity_at(at).targets_sdk_up_to(31)
    }

    pub(super) fn deliver_pending_results(&mut self, at: usize) {
        self.deliver_pending(at, |callback| matches!(callback, Callback::Result { .. }));
    }

    pub(super) fn deliver_pending_intents(&mut self, at: usize) {
        self.deliver_pending(at, |callback| matches!(callback, Callback::NewIntent(_)));
    }

    fn deliver_pending(&mut self, at: usize, is_due: fn(Callback) -> bool) {
        let to = self.state.instances[at].id;
        self.state.inbox.retain(|sent| {
            let due = sent.to == to && is_due(sent.callback);
            if due {
                self.trace.call(to, sent.callback);
            }
            !due
        });
    }
}

fn result(request: Request, result_code: i32) -> Callback {
    Callback::Result {
        request_code: request.code,
        result_code,
    }
}
