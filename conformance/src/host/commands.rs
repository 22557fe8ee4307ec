//! What the host does with a container's commands.

use backstack::{Deviation, HostTaskId, Intent, Place, ProxyExtras, RecentTask, Slot, Stub, Token};
use backstack_model::{
    Action, Callback, Caller, Filter, Flags, InstanceId, Lifecycle, Start, TaskId,
};

use super::{
    Delivery, Guest, GuestProcess, LiveStub, SimulatedHost, StubSet, host_task_id, task_of,
    token_of,
};
use crate::domain::{HostCallback, Property};
use crate::subject::Host;

impl Host for SimulatedHost {
    fn start_process(&mut self, slot: Slot, user: backstack::UserId, app: &str, name: &str) {
        let wanted = GuestProcess {
            slot,
            user: user.0.try_into().unwrap_or(u16::MAX),
            process: self.guests.process(app, name),
            running: true,
        };
        let processes = &mut self.state.processes;
        let same = |it: &GuestProcess| (it.user, it.process) == (wanted.user, wanted.process);
        let place = processes.binary_search_by_key(&slot, |it| it.slot);
        let (property, wrong) = match place {
            Ok(at) if same(&processes[at]) => return processes[at].running = true,
            Ok(at) if processes[at].user != wanted.user => {
                (Property::UsersIsolated, "is another user's")
            }
            Ok(_) => (Property::SlotsConsistent, "has an owner"),
            Err(_) if self.stubs.member(slot).is_none() => {
                (Property::SlotsConsistent, "does not exist")
            }
            Err(_) if wanted.process.is_some() && processes.iter().any(same) => {
                (Property::SlotsConsistent, "is its second")
            }
            Err(at) => return processes.insert(at, wanted),
        };
        self.log.failures.add(
            property,
            format!("process {name} got slot {slot}, which {wrong}"),
        );
    }

    fn kill_process(&mut self, slot: Slot) {
        self.log.commands += 1;
        self.end_process(slot);
    }

    fn start_stub(
        &mut self,
        stub: Stub,
        flags: backstack::Flags,
        extras: &ProxyExtras,
        place: Place,
    ) {
        let Some((start, guest)) = self.admit(stub, flags, extras, place) else {
            return;
        };
        let before = self.state.tasks.instances_created();
        let unchanged = self.faults.drops_starts.then(|| self.state.tasks.clone());
        self.command(&start.into());
        let created = InstanceId::new(self.state.tasks.instances_created());
        let Some(token) = created.filter(|token| token.get() > before) else {
            return;
        };
        if let Some(state) = unchanged {
            self.state.tasks = state;
            self.trace.clear();
            return;
        }
        let task = self
            .state
            .tasks
            .task_of(token)
            .map_or(TaskId(0), |task| task.id());
        if let Place::NewTask(tag) = place
            && self.state.tags.iter().all(|&(tagged, _)| tagged != task)
        {
            self.state.tags.push((task, tag));
        }
        self.state.stubs.push(LiveStub {
            token,
            task,
            slot: stub.slot,
            guest,
            stands_for: None,
            announced: false,
            fresh: true,
            finished: false,
        });
        self.announce(token);
    }

    fn start_home(&mut self) {
        self.command(&Action::Home);
    }

    fn finish(&mut self, token: Token) {
        if let Some(instance) = stub_of(token) {
            let result_code = 0;
            self.command(&Action::Finish {
                instance,
                result_code,
            });
        }
    }

    fn deliver_intent(&mut self, token: Token, intent: &Intent) {
        let unknown = Filter {
            kind: u16::MAX,
            data: 0,
        };
        let filter = self.guests.filter(intent).unwrap_or(unknown);
        self.deliver(token, Callback::NewIntent(filter), Lifecycle::is_visible);
    }

    fn deliver_result(&mut self, token: Token, request_code: u32, result_code: i32) {
        let result = Callback::Result {
            request_code: request_code.try_into().unwrap_or(u16::MAX),
            result_code,
        };
        self.deliver(token, result, |state| state == Lifecycle::Resumed);
    }

    fn move_to_front(&mut self, task: HostTaskId) {
        self.command(&Action::MoveToFront(task_of(task)));
    }

    fn move_to_back(&mut self, task: HostTaskId) {
        self.command(&Action::MoveToBack(task_of(task)));
    }

    fn remove_task(&mut self, task: HostTaskId) {
        self.command(&Action::Swipe(task_of(task)));
    }

    fn recent_tasks(&mut self) -> backstack::Recents<'_> {
        let (state, list) = (&self.state, &mut self.task_list);
        let limit = self.faults.list_limit.unwrap_or(usize::MAX);
        let (mut covered, stubs) = (false, &self.stubs);
        let tasks = state.tasks.tasks();
        let above_home = tasks.len() - state.tasks.home_position();
        list.clear();
        for (depth, task) in tasks.rev().enumerate().take(limit) {
            let tag = state.tags.iter().find(|&&(tagged, _)| tagged == task.id());
            let instances = task.instances();
            let listed = RecentTask::new(
                host_task_id(task.id()),
                tag.map(|&(_, tag)| tag),
                instances.len(),
            );
            let top = instances.last().map(|it| stubs.stub(it.activity()));
            list.push(
                listed
                    .with_visible(depth < above_home && !covered)
                    .with_top(top),
            );
            covered = covered
                || !instances
                    .iter()
                    .all(|it| StubSet::is_translucent(it.activity()));
        }
        backstack::Recents {
            cut: list.len() == limit,
            tasks: list,
        }
    }

    fn deviate(&mut self, deviation: Deviation) {
        self.log.deviations.push(deviation);
    }
}

impl SimulatedHost {
    fn command(&mut self, action: &Action) {
        self.log.commands += 1;
        self.apply(action);
    }

    fn admit(
        &mut self,
        stub: Stub,
        flags: backstack::Flags,
        extras: &ProxyExtras,
        place: Place,
    ) -> Option<(Start, Guest)> {
        let Some(target) = self.stubs.id(stub) else {
            self.log.failures.add(
                Property::SlotsConsistent,
                format!("{stub:?} is not in the manifest"),
            );
            return None;
        };
        let guest = match self.decoder.read(extras, &self.guests) {
            Ok(guest) => guest,
            Err(why) => {
                let detail = format!("no guest can be restored from a stub's extras: {why}");
                self.log.failures.add(Property::MatchesReference, detail);
                return None;
            }
        };
        self.check_slot(stub.slot, guest);
        let caller = match place {
            Place::NewTask(_) => Caller::Context(target),
            Place::InTask(task) => Caller::Task(task_of(task)),
            Place::From(token) => Caller::Instance(stub_of(token)?),
        };
        let mut start = Start::new(caller, target, Flags::from_bits_retain(flags.bits()));
        // The tag is the intent's data. With `MULTIPLE_TASK` nothing compares it, and telling
        // tags apart would only keep a search from ending.
        if let Place::NewTask(tag) = place {
            start.intent.filter.data = match start.intent.flags.contains(Flags::MULTIPLE_TASK) {
                true => 1,
                false => 2 + (tag.0 % 60_000) as u16,
            };
        }
        Some((start, guest))
    }

    fn check_slot(&mut self, slot: Slot, guest: Guest) {
        let installed = &self.guests.installed;
        let own = Some(installed.device.process(guest.activity));
        let (property, wrong) = match self.state.processes.iter().find(|it| it.slot == slot) {
            Some(owner) if owner.user != guest.user => (Property::UsersIsolated, "another user's"),
            Some(owner) if owner.process != own => (Property::SlotsConsistent, "another process's"),
            None => (Property::SlotsConsistent, "bound to no process"),
            Some(_) => return,
        };
        let name = installed.name(guest.activity);
        let detail = format!("{name} was started in slot {slot}, which is {wrong}");
        self.log.failures.add(property, detail);
    }

    /// The guest's process calls the activity now, or else keeps `item` until it resumes.
    fn deliver(&mut self, token: Token, item: Callback, at_once: impl Fn(Lifecycle) -> bool) {
        let stub = stub_of(token).and_then(|token| self.state.stub(token));
        let Some(&stub) = stub.filter(|stub| stub.announced) else {
            return;
        };
        let Some(lifecycle) = self.lifecycle(stub.token) else {
            return;
        };
        self.log.commands += 1;
        let is_its_creation = |queued: &super::QueuedCallback| {
            queued.callback == HostCallback::Created && queued.who.token == token_of(stub.token)
        };
        if self.state.queue.iter().any(is_its_creation) {
            let name = self.guests.installed.name(stub.guest.activity);
            let detail = format!(
                "{name} got {} before it was known to be created",
                item.name()
            );
            self.log.failures.add(Property::LifecycleOrder, detail);
        }
        let delivery = Delivery {
            to: stub.token,
            stands_for: stub.stands_for,
            guest: stub.guest,
            item,
            seen: at_once(lifecycle),
        };
        self.state.deliveries.push(delivery);
        self.log.delivered.extend(delivery.seen.then_some(delivery));
    }
}

fn stub_of(token: Token) -> Option<InstanceId> {
    InstanceId::new(token.0.try_into().ok()?)
}
