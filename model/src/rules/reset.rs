//! Resetting the front task, as an icon tap does.

use std::mem;

use smallvec::SmallVec;

use super::Step;
use super::launch::Launch;
use crate::state::TaskMarks;
use crate::{Instance, InstanceId, LaunchMode, Rule, Switch};

/// Instances that share a fate, topmost first.
type Chain = SmallVec<[InstanceId; 4]>;

impl Step<'_> {
    pub(super) fn reset(&mut self, launch: &Launch<'_>) {
        self.trace.fire(Rule::Reset);
        let forced = launch.target.clears_on_launch;
        let leavers = self.sweep_own_task(forced);
        let mut own_height = self.state.front().span().len();
        for task in (0..self.state.front_position()).rev() {
            if self.state.tasks[task].user == launch.user {
                self.fetch_from(task, forced, &mut own_height);
            }
        }
        self.send_away(&leavers);
    }

    /// The positions in a task that a reset may touch, top down. Removing the instance at one of
    /// them, or any above it, leaves the later ones valid.
    fn above_root(&self, task: usize) -> impl Iterator<Item = usize> + use<> {
        let end = self.state.tasks[task].span().end;
        let all_spared = self.state.tasks[task].has(TaskMarks::TOP_TAKEN_FOR_ROOT);
        let root = self.root(task).filter(|_| !all_spared);
        (root.map_or(end, |root| root + 1)..end).rev()
    }

    /// Finishes what must go, and returns what will leave: each leaver last in its chain.
    fn sweep_own_task(&mut self, forced: bool) -> Vec<Chain> {
        let task = self.state.front_position();
        let (mut chain, mut leavers) = (Chain::new(), Vec::new());
        for at in self.above_root(task) {
            let activity = self.activity_at(at);
            let Instance { id, request, .. } = self.state.instances[at];
            let belongs_elsewhere =
                activity.affinity.is_some() && activity.affinity != self.identity_of(task).affinity;
            if activity.finishes_on_launch {
                chain.push(id);
                self.finish_chain(&mut chain, Rule::ResetFinishes);
            } else if request.is_some() {
                self.trace.fire(Rule::ResetChain);
                chain.push(id);
            } else if activity.reparents && belongs_elsewhere {
                let takes_chain = self.has(Switch::LeaverTakesChain);
                let mut leaving = if takes_chain {
                    mem::take(&mut chain)
                } else {
                    Chain::new()
                };
                leaving.push(id);
                leavers.push(leaving);
            } else if forced {
                chain.push(id);
                self.finish_chain(&mut chain, Rule::ResetForced);
            } else {
                chain.clear();
            }
        }
        leavers
    }

    /// Takes from the task at `task` what has the reset task's affinity and may move.
    fn fetch_from(&mut self, task: usize, forced: bool, own_height: &mut usize) {
        let mut chain = Chain::new();
        for at in self.above_root(task) {
            let activity = self.activity_at(at);
            let Instance { id, request, .. } = self.state.instances[at];
            let affinity = self.identity_of(self.state.front_position()).affinity;
            if request.is_some() {
                chain.push(id);
            } else if activity.reparents && affinity.is_some() && activity.affinity == affinity {
                chain.push(id);
                if activity.finishes_on_launch {
                    self.finish_chain(&mut chain, Rule::ResetFinishes);
                } else if forced {
                    self.finish_chain(&mut chain, Rule::ResetForced);
                } else {
                    self.receive(&mut chain, own_height);
                }
            } else if self.has(Switch::MoverTakesAllAbove)
                || self.has(Switch::ChainRunsDownToMover) && !chain.is_empty()
            {
                chain.push(id);
            }
        }
    }

    /// Arrivals go above the task's own instances and beneath earlier arrivals.
    fn receive(&mut self, chain: &mut Chain, own_height: &mut usize) {
        self.trace.fire(Rule::ResetArrives);
        let task = self.state.front_position();
        self.move_chain(&mem::take(chain), task, *own_height);
        let mover = self.state.front().span().start + *own_height;
        let activity = self.activity_at(mover);
        if activity.mode == LaunchMode::SingleTop
            && *own_height > 0
            && self.activity_at(mover - 1).counts_as == activity.counts_as
        {
            self.trace.fire(Rule::ResetTwin);
            self.finish(mover - 1);
            *own_height -= 1;
        }
    }

    /// Each leaver goes to the bottom of the rearmost task, if that has its affinity, and
    /// otherwise into a new task behind that one.
    fn send_away(&mut self, leavers: &[Chain]) {
        // Where the reset task has a stack to itself, the rear of that stack is right behind it.
        let rear = if self.has(Switch::LeaverLandsBehindResetTask) {
            self.state.front_position()
        } else {
            self.state.rear_of_focused_display()
        };
        for chain in leavers {
            let leaver = chain.last().and_then(|&id| self.state.instance(id));
            let Some(&Instance { origin, user, .. }) = leaver else {
                continue;
            };
            self.trace.fire(Rule::ResetLeaves);
            let rearmost = self.state.tasks[rear];
            let takes_it = !rearmost.is_home()
                && rear != self.state.front_position()
                && rearmost.user == user
                && self.identity_of(rear).affinity
                    == self.device.activity(origin.activity).affinity;
            if !takes_it {
                self.create_task(rear, origin, user, rearmost.display);
                self.list_as_oldest(rear);
            }
            self.move_chain(chain, rear, 0);
        }
    }

    fn move_chain(&mut self, chain: &[InstanceId], task: usize, height: usize) {
        for &id in chain {
            if let Some(at) = self.state.position(id) {
                self.reparent(at, task, height);
            }
        }
    }

    fn finish_chain(&mut self, chain: &mut Chain, rule: Rule) {
        self.trace.fire(rule);
        for id in chain.drain(..) {
            if let Some(at) = self.state.position(id) {
                self.finish(at);
            }
        }
    }
}
