//! Resetting a task, as an icon tap does.

use std::mem;

use super::Step;
use super::finish::Ids;
use super::launch::Launch;
use crate::state::{Marks, TaskMarks};
use crate::{Instance, InstanceId, LaunchMode, Rule, Switch, TaskId};

/// A reset under way.
struct Reset {
    task: TaskId,
    forced: bool,
    /// Where arrivals go: above the task's own instances, and beneath earlier arrivals.
    height: Option<usize>,
}

impl Step<'_> {
    pub(super) fn reset(&mut self, task: TaskId, launch: &Launch<'_>) {
        self.trace.fire(Rule::Reset);
        self.reused = Some(task);
        let mut reset = Reset {
            task,
            forced: launch.target.clears_on_launch,
            height: None,
        };
        let leavers = self.sweep_own_task(&reset);
        let behind = self.state.tasks[..self.task_at(task)].iter().rev();
        let others = behind.filter(|other| other.user == launch.user && other.span().len() > 1);
        for other in others.map(|other| other.id).collect::<Vec<_>>() {
            self.fetch_from(other, &mut reset);
        }
        for chain in leavers {
            self.send_away(&chain, task);
        }
        self.reused = None;
    }

    /// The instances of a task that a reset may touch, top down.
    fn above_root(&self, task: TaskId) -> Ids {
        let Some(task) = self.state.task_position(task) else {
            return Ids::new();
        };
        let end = self.state.tasks[task].span().end;
        let all_spared = self.state.tasks[task].has(TaskMarks::TOP_TAKEN_FOR_ROOT);
        let root = self.root(task).filter(|_| !all_spared);
        self.ids((root.map_or(end, |root| root + 1)..end).rev())
    }

    /// Finishes what must go, and returns what will leave: each leaver last in its chain.
    fn sweep_own_task(&mut self, reset: &Reset) -> Vec<Ids> {
        let (mut chain, mut leavers) = (Ids::new(), Vec::new());
        let ids = self.above_root(reset.task);
        for (depth, &id) in ids.iter().enumerate() {
            let at = self.instance_at(id);
            let (activity, instance) = (self.activity_at(at), self.state.instances[at]);
            let affinity = self.identity_of(self.task_at(reset.task)).affinity;
            let belongs_elsewhere = activity.affinity.is_some() && activity.affinity != affinity;
            if instance.origin.has(Marks::DOCUMENT) {
                chain = ids[..=depth].into();
                self.finish_chain(&mut chain, Rule::ResetClearsMarked);
            } else if activity.finishes_on_launch {
                chain.push(id);
                self.finish_chain(&mut chain, Rule::ResetFinishes);
            } else if instance.request.is_some() {
                self.trace.fire(Rule::ResetChain);
                chain.push(id);
            } else if activity.reparents && belongs_elsewhere {
                let takes_chain = self.has(Switch::LeaverTakesChain);
                let mut leaving = if takes_chain {
                    mem::take(&mut chain)
                } else {
                    Ids::new()
                };
                leaving.push(id);
                leavers.push(leaving);
            } else if reset.forced {
                chain.push(id);
                self.finish_chain(&mut chain, Rule::ResetForced);
            } else {
                chain.clear();
            }
        }
        leavers
    }

    /// Takes from `task` what has the reset task's affinity and may move.
    fn fetch_from(&mut self, task: TaskId, reset: &mut Reset) {
        let mut chain = Ids::new();
        for id in self.above_root(task) {
            let at = self.instance_at(id);
            let activity = self.activity_at(at);
            let affinity = self.identity_of(self.task_at(reset.task)).affinity;
            if self.state.instances[at].request.is_some() {
                chain.push(id);
            } else if activity.reparents && affinity.is_some() && activity.affinity == affinity {
                chain.push(id);
                if activity.finishes_on_launch {
                    self.finish_chain(&mut chain, Rule::ResetFinishes);
                } else if reset.forced {
                    self.finish_chain(&mut chain, Rule::ResetForced);
                } else {
                    self.take_in(&mem::take(&mut chain), id, reset);
                }
            } else if self.has(Switch::MoverTakesAllAbove)
                || self.has(Switch::ChainRunsDownToMover) && !chain.is_empty()
            {
                chain.push(id);
            }
        }
    }

    fn take_in(&mut self, chain: &[InstanceId], mover: InstanceId, reset: &mut Reset) {
        self.trace.fire(Rule::ResetArrives);
        let task = self.task_at(reset.task);
        let size = self.state.tasks[task].span().len();
        let height = size.min(*reset.height.get_or_insert(size));
        self.move_chain(chain, task, height);
        let mover = self.instance_at(mover);
        if self.activity_at(mover).mode == LaunchMode::SingleTop && height > 0 {
            let twin = self.state.instances[mover - 1];
            if twin.is_live() && twin.activity() == self.state.instances[mover].activity() {
                self.trace.fire(Rule::ResetTwin);
                self.finish(twin.id);
            }
        }
    }

    /// The leaver goes to the bottom of the rearmost task, if that has its affinity, and otherwise
    /// into a new task behind that one.
    fn send_away(&mut self, chain: &[InstanceId], from: TaskId) {
        let leaver = chain.last().and_then(|&id| self.state.instance(id));
        let Some(&Instance { origin, user, .. }) = leaver else {
            return;
        };
        self.trace.fire(Rule::ResetLeaves);
        let activity = self.device.activity(origin.activity);
        let from = self.task_at(from);
        let display = self.state.tasks[from].display;
        // Where the reset task has a stack to itself, the rear of that stack is right behind it.
        let rear = if self.has(Switch::LeaverLandsBehindResetTask) {
            from
        } else {
            self.state.tasks_on(display).start
        };
        let rearmost = self.state.tasks[rear];
        let takes_it = !rearmost.is_home()
            && rear != from
            && rearmost.user == user
            && self.identity_of(rear).affinity == activity.affinity;
        if !takes_it {
            self.create_task(rear, origin, user, display);
            if activity.relinquishes {
                self.state.tasks[rear].made_for = origin.activity;
            }
        }
        self.move_chain(chain, rear, 0);
        if !takes_it {
            self.share_intent(self.state.tasks[rear].span().start);
        }
        self.list(rear);
    }

    fn move_chain(&mut self, chain: &[InstanceId], task: usize, height: usize) {
        for &id in chain {
            if let Some(at) = self.state.position(id) {
                self.reparent(at, task, height);
            }
        }
    }

    fn finish_chain(&mut self, chain: &mut Ids, rule: Rule) {
        self.trace.fire(rule);
        for id in chain.drain(..) {
            self.finish(id);
        }
    }
}
