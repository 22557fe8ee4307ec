//! The callbacks by which an app takes an instance from its state to the one that is asked for.

use super::Step;
use crate::Callback::{self, Create, Destroy, Pause, Restart, Resume, Start, Stop};
use crate::Instance;
use crate::state::{InstanceMarks, Phase};

impl Step<'_> {
    /// Changes the phase of the instance at `at`, with the callbacks that lead there.
    pub(super) fn enter(&mut self, at: usize, phase: Phase) {
        let instance = &mut self.state.instances[at];
        let in_app = if instance.has(InstanceMarks::RESUMED_IN_APP) {
            Phase::Resumed
        } else {
            instance.phase
        };
        instance.marks.remove(InstanceMarks::RESUMED_IN_APP);
        for &callback in path(in_app, phase) {
            if instance.has(InstanceMarks::CALLED_FINISH)
                && !reaches_after_finish(instance, callback)
            {
                continue;
            }
            self.trace.call(instance.id, callback);
            self.in_flight.app_idle_due |= callback == Resume;
        }
        if instance.phase == Phase::Pausing {
            self.in_flight.pauses -= 1;
        }
        if phase == Phase::Pausing {
            self.in_flight.pauses += 1;
        }
        instance.phase = phase;
    }

    pub(super) fn note_finish_called(&mut self, at: usize) {
        let instance = &mut self.state.instances[at];
        let (called, paused) = (InstanceMarks::CALLED_FINISH, InstanceMarks::PAUSED_FOR_GOOD);
        instance.marks |= match instance.phase {
            Phase::Initializing | Phase::Destroyed => InstanceMarks::empty(),
            Phase::Resumed => called,
            _ if instance.has(InstanceMarks::RESUMED_IN_APP) => called,
            Phase::Stopped => called | paused | InstanceMarks::STOPPED_FOR_GOOD,
            _ => called | paused,
        };
    }
}

/// Once an instance has called `finish()`, its app neither starts nor resumes it.
fn reaches_after_finish(instance: &mut Instance, callback: Callback) -> bool {
    let last_time = match callback {
        Start | Resume => return false,
        Pause => InstanceMarks::PAUSED_FOR_GOOD,
        Stop => InstanceMarks::STOPPED_FOR_GOOD,
        _ => return true,
    };
    let is_due = !instance.has(last_time);
    instance.marks.insert(last_time);
    is_due
}

/// An app knows no short cut but from started to stopped, so it reaches paused, or destroyed, from
/// started only by way of resumed.
fn path(from: Phase, to: Phase) -> &'static [Callback] {
    use Phase::{Destroyed, Destroying, Initializing, Paused, Pausing, Resumed, Started, Stopped};
    match (from, to) {
        (Initializing | Destroyed, Started) => &[Create, Start],
        (Stopped, Started) => &[Restart, Start],
        (Started | Paused, Resumed) => &[Resume],
        (Started, Paused) => &[Resume, Pause],
        (Resumed, Pausing | Paused) => &[Pause],
        (Resumed, Stopped) => &[Pause, Stop],
        (Started | Pausing | Paused, Stopped) => &[Stop],
        (Started, Destroying) => &[Resume, Pause, Stop, Destroy],
        (Resumed, Destroying) => &[Pause, Stop, Destroy],
        (Pausing | Paused, Destroying) => &[Stop, Destroy],
        (Stopped, Destroying) => &[Destroy],
        _ => &[],
    }
}
