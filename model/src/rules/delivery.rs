//! New intents and results.

use super::Step;
use super::launch::Launch;
use crate::state::Delivery;
use crate::{Callback, Event, Flags, InstanceId, Lifecycle, Request, Rule};

pub(super) const RESULT_CANCELED: i32 = 0;

impl Step<'_> {
    pub(super) fn send_intent(&mut self, at: usize, launch: &Launch<'_>) {
        if launch.request.is_some() {
            self.trace.fire(Rule::ResultNeverAnswered);
        }
        let (instance, filter) = (&self.state.instances[at], launch.filter);
        let at_once = instance.lifecycle.is_visible();
        self.reached = Some(instance.id);
        self.trace.note(Event::IntentSent(instance.id, filter));
        self.trace.fire(if at_once {
            Rule::IntentAtOnce
        } else {
            Rule::IntentOnResume
        });
        self.deliver(at, Callback::NewIntent(filter), at_once);
    }

    pub(super) fn forward_request(&mut self, launch: &mut Launch<'_>) {
        if launch.has(Flags::FORWARD_RESULT)
            && let Some(caller) = launch.caller().and_then(|id| self.state.position(id))
            && let Some(request) = self.state.instances[caller].request.take()
            && self.state.position(request.to).is_some()
        {
            self.trace.fire(Rule::ResultForwarded);
            launch.request = Some(request);
        }
    }

    pub(super) fn cancel_request(&mut self, launch: &mut Launch<'_>, rule: Rule) {
        if let Some(request) = launch.request.take() {
            self.trace.fire(rule);
            self.send_result(request, None, RESULT_CANCELED);
        }
    }

    pub(super) fn send_result(
        &mut self,
        request: Request,
        from: Option<InstanceId>,
        result_code: i32,
    ) {
        let Some(at) = self.state.position(request.to) else {
            return self.trace.fire(Rule::ResultLost);
        };
        let request_code = request.code;
        self.trace.note(Event::ResultSent {
            to: request.to,
            from,
            request_code,
            result_code,
        });
        let callback = Callback::Result {
            request_code,
            result_code,
        };
        let at_once = self.state.instances[at].lifecycle == Lifecycle::Resumed;
        self.deliver(at, callback, at_once);
    }

    /// Neither reaches an instance while it is resumed, so a resumed one pauses first.
    fn deliver(&mut self, at: usize, callback: Callback, at_once: bool) {
        let to = self.state.instances[at].id;
        if at_once {
            self.pause(at);
            self.trace.call(to, callback);
        } else {
            self.state.inbox.push(Delivery { to, callback });
        }
    }

    /// Hands over what waited for this instance to resume: results first, then intents.
    pub(super) fn deliver_pending(&mut self, to: InstanceId) {
        if self.state.inbox.is_empty() {
            return;
        }
        let is_result = |callback: &Callback| matches!(callback, Callback::Result { .. });
        let results = self.state.pending(to).filter(is_result);
        let intents = self
            .state
            .pending(to)
            .filter(|callback| !is_result(callback));
        for callback in results.chain(intents) {
            self.trace.call(to, callback);
        }
        self.state.inbox.retain(|sent| sent.to != to);
    }
}
