//! What Android did during a step, and by which rules.

use askama::Template;
use backstack_model::{ActivityId, Callback, Event};
use serde::Serialize;

use crate::domain::{Installed, Observation, View};
use crate::scenario::file::Thrown;
use crate::scenario::thrown;

#[derive(Serialize, Template)]
#[template(path = "explain/effects.txt")]
pub(super) struct Effects {
    /// What the action threw at its caller.
    error: Option<Thrown>,
    /// In order, with the starts and deaths of processes among them.
    callbacks: Vec<String>,
    rules: Vec<Reason>,
}

#[derive(Serialize)]
struct Reason {
    id: &'static str,
    sentence: &'static str,
    source: &'static str,
    /// It is the one that best explains the outcome.
    deciding: bool,
}

impl Effects {
    pub(super) fn new(installed: &Installed, before: &View, native: &Observation) -> Self {
        let events = &native.events;
        let rules = native.rules.iter().map(|rule| Reason {
            id: rule.id(),
            sentence: rule.sentence(),
            source: rule.source(),
            deciding: Some(rule) == native.deciding_rule,
        });
        let name = |id| {
            let activity = native.activity_of(id, before);
            let activity = activity.unwrap_or(ActivityId::UNKNOWN);
            format!("{}#{}", installed.name(activity), id.get())
        };
        let process = |id| installed.device.process_name(id);
        let callbacks = events.iter().filter_map(|event| match *event {
            Event::Callback(id, callback) => Some(format!("{}.{}", name(id), call(callback))),
            Event::ProcessStarted(id, _) => Some(format!("process {} starts", process(id))),
            Event::ProcessDied(id, _) => Some(format!("process {} dies", process(id))),
            _ => None,
        });
        Self {
            error: thrown(native).exception(),
            callbacks: callbacks.collect(),
            rules: rules.collect(),
        }
    }
}

fn call(callback: Callback) -> String {
    let Callback::Result {
        request_code,
        result_code,
    } = callback
    else {
        return callback.name().to_owned();
    };
    let result = match result_code {
        -1 => "RESULT_OK".to_owned(),
        0 => "RESULT_CANCELED".to_owned(),
        other => other.to_string(),
    };
    format!("{}({request_code}, {result})", callback.name())
}

fn exception_name(thrown: &Thrown) -> String {
    let name = serde_json::json!(thrown);
    name.as_str().unwrap_or_default().to_owned()
}
