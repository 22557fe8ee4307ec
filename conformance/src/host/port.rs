//! What the host does with a container's commands.

use std::sync::Arc;

use backstack::{Deviation, HostTaskId, Intent, Place, ProxyExtras, RecentTask, Slot, Stub, Token};
use backstack_model::{
    Action, Callback, Caller, Filter, Flags, InstanceId, Lifecycle, Start, TaskId, Trace,
};

use super::cargo::Customs;
use super::{
    GuestProcess, Handed, LiveStub, Passenger, Phone, StubSet, host_task_id, task_of, token_of,
};
use crate::play::{Fault, Property};
use crate::scenario::file::HostCallback;
use crate::subject::{Guests, Host, TaskList};

/// What a [`Phone`] needs beside its state: how it is set up, and what it has noted in this move.
pub(crate) struct Wiring {
    pub(crate) stubs: Arc<StubSet>,
    pub(crate) guests: Arc<Guests>,
    customs: Customs,
    pub(super) trace: Trace,
    list: TaskList,
    pub(super) unsettled: bool,
    /// The host ignores starts that would create a stub.
    pub(crate) drops_starts: bool,
    pub(crate) list_limit: Option<usize>,
    pub(crate) faults: Vec<Fault>,
    pub(crate) deviations: Vec<Deviation>,
    /// The stubs that were resumed.
    pub(crate) resumed: Vec<InstanceId>,
    /// What guests saw, in order.
    pub(crate) shown: Vec<Handed>,
    /// How many commands have had an effect.
    pub(crate) commands: usize,
}

impl Wiring {
    pub(crate) fn new(stubs: Arc<StubSet>, guests: Arc<Guests>) -> Self {
        Self {
            customs: Customs::new(stubs.device.api()),
            stubs,
            guests,
            trace: Trace::new(),
            list: TaskList::new(),
            unsettled: false,
            drops_starts: false,
            list_limit: None,
            faults: Vec::new(),
            deviations: Vec::new(),
            resumed: Vec::new(),
            shown: Vec::new(),
            commands: 0,
        }
    }

    pub(crate) fn begin_move(&mut self) {
        (self.unsettled, self.drops_starts, self.list_limit) = (false, false, None);
        self.trace.clear();
        self.faults.clear();
        self.deviations.clear();
        self.resumed.clear();
        self.shown.clear();
    }

    /// Keeps the first fault of each property.
    #[cold]
    pub(crate) fn fault(&mut self, property: Property, detail: String) {
        if self.faults.iter().all(|fault| fault.property != property) {
            self.faults.push(Fault { property, detail });
        }
    }
}

pub(crate) struct Port<'a> {
    pub(crate) phone: &'a mut Phone,
    pub(crate) wiring: &'a mut Wiring,
}

impl Host for Port<'_> {
    fn start_process(&mut self, slot: Slot, user: backstack::UserId, app: &str, name: &str) {
        let wanted = GuestProcess {
            slot,
            user: user.0.try_into().unwrap_or(u16::MAX),
            process: self.wiring.guests.process(app, name),
            running: true,
        };
        let processes = &mut self.phone.processes;
        let same = |it: &GuestProcess| (it.user, it.process) == (wanted.user, wanted.process);
        let place = processes.binary_search_by_key(&slot, |it| it.slot);
        let (property, wrong) = match place {
            Ok(at) if same(&processes[at]) => return processes[at].running = true,
            Ok(at) if processes[at].user != wanted.user => {
                (Property::UsersIsolated, "is another user's")
            }
            Ok(_) => (Property::SlotsConsistent, "has an owner"),
            Err(_) if self.wiring.stubs.member(slot).is_none() => {
                (Property::SlotsConsistent, "does not exist")
            }
            Err(_) if wanted.process.is_some() && processes.iter().any(same) => {
                (Property::SlotsConsistent, "is its second")
            }
            Err(at) => return processes.insert(at, wanted),
        };
        (self.wiring).fault(
            property,
            format!("process {name} got slot {slot}, which {wrong}"),
        );
    }

    fn kill_process(&mut self, slot: Slot) {
        self.wiring.commands += 1;
        self.bury(slot);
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
        let before = self.phone.state.instances_created();
        let unchanged = self.wiring.drops_starts.then(|| self.phone.state.clone());
        self.command(&start.into());
        let created = InstanceId::new(self.phone.state.instances_created());
        let Some(token) = created.filter(|token| token.get() > before) else {
            return;
        };
        if let Some(state) = unchanged {
            self.phone.state = state;
            self.wiring.trace.clear();
            return;
        }
        let task = self
            .phone
            .state
            .task_of(token)
            .map_or(TaskId(0), |task| task.id());
        if let Place::NewTask(tag) = place
            && self.phone.tags.iter().all(|&(tagged, _)| tagged != task)
        {
            self.phone.tags.push((task, tag));
        }
        self.phone.stubs.push(LiveStub {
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
        let filter = self.wiring.guests.filter(intent).unwrap_or(unknown);
        self.hand(token, Callback::NewIntent(filter), Lifecycle::is_visible);
    }

    fn deliver_result(&mut self, token: Token, request_code: u32, result_code: i32) {
        let result = Callback::Result {
            request_code: request_code.try_into().unwrap_or(u16::MAX),
            result_code,
        };
        self.hand(token, result, |state| state == Lifecycle::Resumed);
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
        let (phone, list) = (&*self.phone, &mut self.wiring.list);
        let limit = self.wiring.list_limit.unwrap_or(usize::MAX);
        let (mut covered, stubs) = (false, &self.wiring.stubs);
        let tasks = phone.state.tasks();
        let above_home = tasks.len() - phone.state.home_position();
        list.clear();
        for (depth, task) in tasks.rev().enumerate().take(limit) {
            let tag = phone.tags.iter().find(|&&(tagged, _)| tagged == task.id());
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
        self.wiring.deviations.push(deviation);
    }
}

impl Port<'_> {
    fn command(&mut self, action: &Action) {
        self.wiring.commands += 1;
        self.apply(action);
    }

    fn admit(
        &mut self,
        stub: Stub,
        flags: backstack::Flags,
        extras: &ProxyExtras,
        place: Place,
    ) -> Option<(Start, Passenger)> {
        let wiring = &mut *self.wiring;
        let Some(target) = wiring.stubs.id(stub) else {
            wiring.fault(
                Property::SlotsConsistent,
                format!("{stub:?} is not in the manifest"),
            );
            return None;
        };
        let guest = match wiring.customs.read(extras, &wiring.guests) {
            Ok(guest) => guest,
            Err(why) => {
                let detail = format!("no guest can be restored from a stub's extras: {why}");
                wiring.fault(Property::MatchesReference, detail);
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

    fn check_slot(&mut self, slot: Slot, guest: Passenger) {
        let installed = &self.wiring.guests.installed;
        let own = Some(installed.device.process(guest.activity));
        let (property, wrong) = match self.phone.processes.iter().find(|it| it.slot == slot) {
            Some(owner) if owner.user != guest.user => (Property::UsersIsolated, "another user's"),
            Some(owner) if owner.process != own => (Property::SlotsConsistent, "another process's"),
            None => (Property::SlotsConsistent, "bound to no process"),
            Some(_) => return,
        };
        let name = installed.name(guest.activity);
        let detail = format!("{name} was started in slot {slot}, which is {wrong}");
        self.wiring.fault(property, detail);
    }

    /// The guest's process calls the activity now, or else keeps `item` until it resumes.
    fn hand(&mut self, token: Token, item: Callback, at_once: impl Fn(Lifecycle) -> bool) {
        let stub = stub_of(token).and_then(|token| self.phone.stub(token));
        let Some(&stub) = stub.filter(|stub| stub.announced) else {
            return;
        };
        let Some(lifecycle) = self.lifecycle(stub.token) else {
            return;
        };
        self.wiring.commands += 1;
        let is_its_creation = |notice: &super::Notice| {
            notice.callback == HostCallback::Created && notice.who.token == token_of(stub.token)
        };
        if self.phone.queue.iter().any(is_its_creation) {
            let name = self.wiring.guests.installed.name(stub.guest.activity);
            let detail = format!(
                "{name} got {} before it was known to be created",
                item.name()
            );
            self.wiring.fault(Property::LifecycleOrder, detail);
        }
        let handed = Handed {
            to: stub.token,
            stands_for: stub.stands_for,
            guest: stub.guest,
            item,
            seen: at_once(lifecycle),
        };
        self.phone.handed.push(handed);
        self.wiring.shown.extend(handed.seen.then_some(handed));
    }
}

fn stub_of(token: Token) -> Option<InstanceId> {
    InstanceId::new(token.0.try_into().ok()?)
}
