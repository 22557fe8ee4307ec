//! The callbacks by which an app takes an instance from its state to the one that is asked for.

use super::Step;
use crate::Callback::{self, Create, Destroy, Pause, Restart, Resume, Start, Stop};
use crate::Instance;
use crate::state::{InstanceMarks, Phase};

impl Step<'_> {
    /// Changes the phase of the instance at `at`, with the callbacks that lead there.
    pub(super) fn enter(&mut self, at: usize, phase: Phase) {
        let from = self.take_phase_in_app(at);
        self.call_between(at, from, phase);
        let instance = &mut self.state.instances[at];
        self.in_flight.pauses -= u32::from(instance.is_awaited());
        instance.marks.remove(InstanceMarks::PAUSE_FORGOTTEN);
        self.in_flight.pauses += u32::from(phase == Phase::Pausing);
        instance.phase = phase;
        self.rank_process_of(at);
    }

    /// The phase from which its app will go on. After that the app and the system agree again.
    pub(super) fn take_phase_in_app(&mut self, at: usize) -> Phase {
        let instance = &mut self.state.instances[at];
        let is_ahead = instance.has(InstanceMarks::RESUMED_IN_APP);
        instance.marks.remove(InstanceMarks::RESUMED_IN_APP);
        if is_ahead {
            Phase::Resumed
        } else {
            instance.phase
        }
    }

    pub(super) fn call_between(&mut self, at: usize, from: Phase, to: Phase) {
        let instance = &mut self.state.instances[at];
        for &callback in path(from, to) {
            if !instance.has(InstanceMarks::CALLED_FINISH)
                || reaches_after_finish(instance, callback)
            {
                self.trace.call(instance.id, callback);
                if callback == Resume && to != Phase::Destroying {
                    // Recents hears only of the last to go idle.
                    (self.in_flight.app_idle_due, self.in_flight.home_idle_due) = (true, false);
                }
            }
        }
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
        (Started | Pausing | Paused, Resumed) => &[Resume],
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
