//! `results-answered-once`, as two balances: no step sends more results than were asked for, and
//! none delivers more than were sent.

use super::Transition;
use crate::{Action, Callback, Caller, Event, Request, State};

pub(super) fn answered_once(step: &Transition<'_>) -> bool {
    let Transition { before, after, .. } = *step;
    let count = |requests: &[Request], one| requests.iter().filter(|&&other| other == one).count();
    let (sent, delivered): (Vec<_>, Vec<_>) = (sent(step).collect(), delivered(step).collect());
    let was_asked = |&request: &Request| {
        let asked_now = usize::from(asked(step.action) == Some(request));
        count(&sent, request) + open(after, request) <= open(before, request) + asked_now
    };
    let was_sent = |&request: &Request| {
        count(&delivered, request) + waiting(after, request)
            <= waiting(before, request) + count(&sent, request)
    };
    let unanswered = after
        .instances()
        .iter()
        .filter_map(|instance| instance.request.as_ref());
    sent.iter().chain(unanswered).all(was_asked) && delivered.iter().all(was_sent)
}

fn asked(action: &Action) -> Option<Request> {
    let (Action::Start(start) | Action::StartAll { first: start, .. }) = action else {
        return None;
    };
    match (start.caller, start.request_code) {
        (Caller::Instance(to), Some(code)) => Some(Request { to, code }),
        _ => None,
    }
}

fn sent(step: &Transition<'_>) -> impl Iterator<Item = Request> {
    step.trace.events().iter().filter_map(|event| match *event {
        Event::ResultSent {
            to,
            request_code: code,
            ..
        } => Some(Request { to, code }),
        _ => None,
    })
}

fn delivered(step: &Transition<'_>) -> impl Iterator<Item = Request> {
    step.trace.callbacks().filter_map(|(to, callback)| {
        Some(Request {
            to,
            code: code_of(callback)?,
        })
    })
}

fn open(state: &State, request: Request) -> usize {
    let instances = state.instances().iter();
    instances
        .filter(|instance| instance.request == Some(request))
        .count()
}

fn waiting(state: &State, request: Request) -> usize {
    let codes = state.pending(request.to).filter_map(code_of);
    codes.filter(|&code| code == request.code).count()
}

fn code_of(callback: Callback) -> Option<u16> {
    match callback {
        Callback::Result { request_code, .. } => Some(request_code),
        _ => None,
    }
}
