//! `lifecycle-order`: the callbacks of a step, replayed as the apps would see them.

use smallvec::SmallVec;

use super::Transition;
use crate::state::InstanceMarks;
use crate::{ActivityId, Callback, DisplayId, Event, Instance, InstanceId, Lifecycle, Rule};

/// Where an activity object is in its life.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    Absent,
    AboutToStart,
    Started,
    Resumed,
    Stopped,
}

impl Phase {
    /// As its app has it.
    fn of(instance: &Instance) -> Self {
        match instance.lifecycle() {
            _ if instance.has(InstanceMarks::RESUMED_IN_APP) => Self::Resumed,
            Lifecycle::Resumed => Self::Resumed,
            Lifecycle::Paused => Self::Started,
            Lifecycle::Stopped => Self::Stopped,
            _ => Self::Absent,
        }
    }

    fn after(self, callback: Callback) -> Option<Self> {
        Some(match (self, callback) {
            (Self::Absent, Callback::Create) | (Self::Stopped, Callback::Restart) => {
                Self::AboutToStart
            }
            (Self::AboutToStart, Callback::Start)
            | (Self::Started, Callback::NewIntent(_) | Callback::Result { .. })
            | (Self::Resumed, Callback::Pause) => Self::Started,
            (Self::AboutToStart, Callback::NewIntent(_) | Callback::Result { .. }) => self,
            (Self::Started, Callback::Resume) => Self::Resumed,
            (Self::Started, Callback::Stop) | (Self::Stopped, Callback::Result { .. }) => {
                Self::Stopped
            }
            // An instance that has called `finish()` is restarted, but never started.
            (Self::Stopped | Self::AboutToStart, Callback::Destroy) => Self::Absent,
            _ => return None,
        })
    }
}

struct Object {
    id: InstanceId,
    activity: ActivityId,
    phase: Phase,
}

pub(super) fn in_legal_order(step: &Transition<'_>) -> bool {
    let instances = step.before.instances().iter();
    let mut objects: SmallVec<[Object; 8]> = instances
        .map(|instance| Object {
            id: instance.id,
            activity: instance.activity(),
            phase: Phase::of(instance),
        })
        .collect();
    let ends_as_recorded = |object: &Object| {
        let record = step.after.instance(object.id);
        object.phase == record.map_or(Phase::Absent, Phase::of)
    };
    let events = step.trace.events();
    (0..events.len()).all(|at| replay(step, &events[at..], &mut objects).is_some())
        && objects.iter().all(ends_as_recorded)
}

/// `None` if the first of `events` is out of order.
fn replay(
    step: &Transition<'_>,
    events: &[Event],
    objects: &mut SmallVec<[Object; 8]>,
) -> Option<()> {
    match events[0] {
        Event::Created(id, activity) => objects.push(Object {
            id,
            activity,
            phase: Phase::Absent,
        }),
        Event::ProcessDied(process, user) => {
            for object in objects {
                let owner = step
                    .before
                    .instance(object.id)
                    .map(|instance| instance.user);
                if step.device.process(object.activity) == process && owner == Some(user) {
                    object.phase = Phase::Absent;
                }
            }
        }
        Event::Callback(id, callback) => {
            // The system pauses no instance that it takes for paused.
            let taken_for_paused = |id| {
                let before = step.before.instance(id);
                before.is_some_and(|it| it.has(InstanceMarks::RESUMED_IN_APP))
            };
            if matches!(callback, Callback::NewIntent(_)) && taken_for_paused(id) {
                return Some(());
            }
            let in_the_way = |other: &Object| {
                other.phase == Phase::Resumed
                    && display(step, other.id) == display(step, id)
                    && !taken_for_paused(other.id)
            };
            // An app takes an instance from started to paused by way of resumed.
            let in_passing = events.get(1) == Some(&Event::Callback(id, Callback::Pause));
            // Sending a task to the back creates what it uncovers, without waiting for the pause.
            let uncovered = [Rule::MoveToBack, Rule::BackKeepsRoot]
                .into_iter()
                .any(|rule| step.trace.fired().contains(rule))
                && step
                    .before
                    .instance(id)
                    .is_some_and(|it| !it.lifecycle().is_attached());
            // An instance that changes its display stays resumed on the way.
            let moves = step.trace.fired().contains(Rule::OnDisplay)
                || objects.iter().any(|it| changes_display(step, it.id));
            if callback == Callback::Resume
                && !(in_passing || uncovered || moves)
                && objects.iter().any(in_the_way)
            {
                return None;
            }
            let object = objects.iter_mut().find(|object| object.id == id)?;
            object.phase = object.phase.after(callback)?;
        }
        _ => {}
    }
    Some(())
}

fn changes_display(step: &Transition<'_>, id: InstanceId) -> bool {
    let before = step.before.task_of(id).map(|task| task.display());
    before.is_some() && before != display(step, id)
}

fn display(step: &Transition<'_>, id: InstanceId) -> Option<DisplayId> {
    Some(
        step.after
            .task_of(id)
            .or(step.before.task_of(id))?
            .display(),
    )
}
