//! What happened during a step.

use crate::{
    ActivityId, ActivityType, Filter, Flags, InstanceId, Intent, Lifecycle, ProcessId, Rule,
    RuleSet, TaskId, UserId,
};

/// A lifecycle method that Android calls on an instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Callback {
    /// `onCreate`. It comes again when an instance outlives its process.
    Create,
    /// `onRestart`
    Restart,
    /// `onStart`
    Start,
    /// `onNewIntent`, with the intent's filter.
    NewIntent(Filter),
    /// `onActivityResult`
    Result {
        /// The code that the result was asked for with.
        request_code: u16,
        /// What `setResult` was given.
        result_code: i32,
    },
    /// `onResume`
    Resume,
    /// `onPause`
    Pause,
    /// `onStop`
    Stop,
    /// `onDestroy`
    Destroy,
}

impl Callback {
    /// The name of the method, such as `onPause`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Create => "onCreate",
            Self::Restart => "onRestart",
            Self::Start => "onStart",
            Self::NewIntent(_) => "onNewIntent",
            Self::Result { .. } => "onActivityResult",
            Self::Resume => "onResume",
            Self::Pause => "onPause",
            Self::Stop => "onStop",
            Self::Destroy => "onDestroy",
        }
    }

    /// The states that the system's record passes through around this callback.
    fn states(self) -> &'static [Lifecycle] {
        match self {
            Self::Resume => &[Lifecycle::Resumed],
            Self::Pause => &[Lifecycle::Pausing, Lifecycle::Paused],
            Self::Stop => &[Lifecycle::Stopping, Lifecycle::Stopped],
            Self::Destroy => &[Lifecycle::Destroying, Lifecycle::Destroyed],
            _ => &[],
        }
    }
}

/// One thing that happened.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Event {
    /// A new instance of this activity was put in a task. Its `onCreate` comes when it first shows.
    Created(InstanceId, ActivityId),
    /// An instance left its task for good.
    Finished(InstanceId),
    /// An instance moved to the top of its task, past at least one other.
    Reordered(InstanceId),
    /// An instance moved to this task.
    Reparented(InstanceId, TaskId),
    /// A live instance was sent an intent. It sees it in a [`Callback::NewIntent`], now or later.
    IntentSent(InstanceId, Filter),
    /// A live instance was sent a result. It sees it in a [`Callback::Result`], now or later.
    ResultSent {
        /// The instance that asked.
        to: InstanceId,
        /// The instance that answered. `None`: Android cancelled the request.
        from: Option<InstanceId>,
        /// The code that the result was asked for with.
        request_code: u16,
        /// What `setResult` was given.
        result_code: i32,
    },
    /// Android called an instance.
    Callback(InstanceId, Callback),
    /// A process started and attached. Only with [`Options::processes`](crate::Options::processes).
    ProcessStarted(ProcessId, UserId),
    /// A process died.
    ProcessDied(ProcessId, UserId),
    /// The user called up home or Recents.
    Shown(ActivityType),
}

/// An intent as an instance gets it, with the flags that Android has added and dropped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReceivedIntent {
    /// The instance.
    pub to: InstanceId,
    /// What `getIntent` gives it, or what `onNewIntent` does.
    pub intent: Intent,
    /// It created the instance, and is no new intent.
    pub creates: bool,
    /// Its place among the intents of `startActivities`, from 0.
    pub place: usize,
}

/// The rules that fired and the events that followed, since the last [`clear`](Self::clear).
#[derive(Debug, Clone)]
pub struct Trace {
    fired: RuleSet,
    deciding: Option<Rule>,
    events: Vec<Event>,
    intents: Vec<ReceivedIntent>,
    keeps_events: bool,
    flags_read: Flags,
}

impl Default for Trace {
    fn default() -> Self {
        Self::new()
    }
}

impl Trace {
    /// An empty trace.
    pub fn new() -> Self {
        Self {
            keeps_events: true,
            ..Self::rules_only()
        }
    }

    /// An empty trace that drops events, which makes a step cheaper.
    pub fn rules_only() -> Self {
        Self {
            fired: RuleSet::default(),
            deciding: None,
            events: Vec::new(),
            intents: Vec::new(),
            keeps_events: false,
            flags_read: Flags::empty(),
        }
    }

    /// Forgets everything and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.fired = RuleSet::default();
        self.deciding = None;
        self.flags_read = Flags::empty();
        self.events.clear();
        self.intents.clear();
    }

    /// The rules that fired.
    pub fn fired(&self) -> RuleSet {
        self.fired
    }

    /// The rule that best explains the outcome of the last action.
    pub fn deciding_rule(&self) -> Option<Rule> {
        self.deciding
    }

    /// The events, in order.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// One for each [`Event::Created`] and [`Event::IntentSent`], in their order.
    pub fn intents(&self) -> &[ReceivedIntent] {
        &self.intents
    }

    /// The callbacks among the events, in order.
    pub fn callbacks(&self) -> impl Iterator<Item = (InstanceId, Callback)> + '_ {
        self.events.iter().filter_map(|event| match *event {
            Event::Callback(instance, callback) => Some((instance, callback)),
            _ => None,
        })
    }

    /// The states that `instance` entered, in order, with those that it only passed through.
    pub fn states_of(&self, instance: InstanceId) -> impl Iterator<Item = Lifecycle> + '_ {
        let states = self.events.iter().flat_map(move |event| match *event {
            Event::Created(id, _) if id == instance => &[Lifecycle::Initializing],
            Event::Finished(id) if id == instance => &[Lifecycle::Finishing],
            Event::Callback(id, callback) if id == instance => callback.states(),
            _ => &[],
        });
        states.copied()
    }

    /// A start whose flags differ only outside these has the same outcome, rules and events.
    pub(crate) fn flags_read(&self) -> Flags {
        self.flags_read
    }

    pub(crate) fn note_flags_read(&mut self, flags: Flags) {
        self.flags_read |= flags;
    }

    pub(crate) fn fire(&mut self, rule: Rule) {
        self.fired.insert(rule);
    }

    pub(crate) fn decide(&mut self, rule: Rule) {
        self.fire(rule);
        self.deciding = Some(rule);
    }

    #[inline]
    pub(crate) fn note(&mut self, event: Event) {
        if self.keeps_events {
            self.events.push(event);
        }
    }

    #[inline]
    pub(crate) fn note_intent(&mut self, received: ReceivedIntent) {
        if self.keeps_events {
            self.events.push(match received.creates {
                true => Event::Created(received.to, received.intent.target),
                false => Event::IntentSent(received.to, received.intent.filter),
            });
            self.intents.push(received);
        }
    }

    /// Takes back the callbacks that `instance` was to get, from its last `onCreate` on.
    pub(crate) fn withdraw_callbacks(&mut self, instance: InstanceId) {
        let created = Event::Callback(instance, Callback::Create);
        if let Some(from) = self.events.iter().rposition(|event| *event == created) {
            let is_own =
                |event: &mut Event| matches!(*event, Event::Callback(to, _) if to == instance);
            self.events.extract_if(from.., is_own).for_each(drop);
        }
    }

    #[inline]
    pub(crate) fn call(&mut self, instance: InstanceId, callback: Callback) {
        self.note(Event::Callback(instance, callback));
    }
}
