//! The callbacks by which an app takes an instance from its state to the one that is asked for.

use super::Step;
use crate::Callback::{self, Create, Destroy, Pause, Restart, Resume, Start, Stop};
use crate::state::{InstanceMarks, Phase};

impl Step<'_> {
    /// Changes the phase of the instance at `at`, with the callbacks that lead there.
    pub(super) fn enter(&mut self, at: usize, phase: Phase) {
        let instance = &mut self.state.instances[at];
        for &callback in path(instance.phase, phase) {
            if instance.has(InstanceMarks::CALLED_FINISH) {
                let paused = instance.has(InstanceMarks::PAUSED_FOR_GOOD);
                if matches!(callback, Start | Resume) || callback == Pause && paused {
                    continue;
                }
                instance.marks.insert(InstanceMarks::PAUSED_FOR_GOOD);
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
        instance.marks.insert(InstanceMarks::CALLED_FINISH);
        if instance.phase != Phase::Resumed {
            instance.marks.insert(InstanceMarks::PAUSED_FOR_GOOD);
        }
    }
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
