//! What the host does with a container's commands.

use backstack::{
    ActivityResult, Deviation, Flags, HostTaskId, Intent, Place, ProxyExtras, RecentTask,
    ResultRequest, Slot, Stub, Token,
};
use backstack_model::{Callback, InstanceId, Lifecycle};

use super::platform::Call;
use super::{Delivery, GuestProcess, LiveStub, StubHost, host_task_id, task_of, token_of};
use crate::domain::{HostCallback, Property, REWRITTEN_FLAGS};
use crate::subject::{
    ActivityRef, GuestIntent, Host, StubStart, request_with_who, result_with_data,
};

impl Host for StubHost {
    fn start_process(&mut self, slot: Slot, user: backstack::UserId, app: &str, name: &str) {
        let wanted = GuestProcess {
            slot,
            user: user.0.try_into().unwrap_or(u16::MAX),
            process: self.guests.process(app, name),
            running: true,
        };
        if let Some(member) = self.stubs.member(slot) {
            self.apply(Call::StartProcess(member));
        }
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

    fn start_stub(&mut self, stub: Stub, flags: Flags, extras: &ProxyExtras, place: Place) {
        self.start_guests(&[StubStart::new(stub, flags, extras)], Some(place), None);
    }

    fn start_stubs(
        &mut self,
        starts: &[StubStart],
        place: Option<Place>,
        request: Option<&ResultRequest>,
    ) {
        self.start_guests(starts, place, request);
    }

    fn start_home(&mut self) {
        self.command(Call::StartHome);
    }

    fn finish(&mut self, token: Token) {
        if let Some(instance) = stub_of(token) {
            self.command(Call::Finish(instance, 0));
        }
    }

    fn finish_with_result(&mut self, token: Token, result: &ActivityResult) {
        if let Some(instance) = stub_of(token) {
            self.check_answer(instance, result);
            self.command(Call::Finish(instance, result.code));
        }
    }

    fn post_finish(&mut self, token: Token, result: &ActivityResult) {
        if let Some(instance) = stub_of(token) {
            self.check_answer(instance, result);
            self.log.commands += 1;
            self.posted_finishes.push((instance, result.code));
        }
    }

    fn deliver_intent(&mut self, token: Token, intent: &Intent) {
        let seen = self.guests.read(intent);
        let item = Callback::NewIntent(seen.intent.filter);
        self.deliver(token, item, Some(seen), Lifecycle::is_visible);
    }

    fn deliver_result(&mut self, token: Token, request_code: u32, result_code: i32) {
        let request = ResultRequest {
            code: request_code,
            who: None,
        };
        let result = ActivityResult {
            code: result_code,
            data: None,
        };
        self.deliver_result_with_data(token, &request, &result);
    }

    fn deliver_result_with_data(
        &mut self,
        token: Token,
        request: &ResultRequest,
        result: &ActivityResult,
    ) {
        self.check_result_who(request);
        self.check_result_data(result);
        let item = Callback::Result {
            request_code: request.code.try_into().unwrap_or(u16::MAX),
            result_code: result.code,
        };
        self.deliver(token, item, None, |state| state == Lifecycle::Resumed);
    }

    /// For a stray callback they are forged to agree with it.
    fn stub_extras(&mut self, who: ActivityRef) -> Option<ProxyExtras> {
        let stub = self.state.stub_mut(stub_of(who.token)?)?;
        stub.is_unswapped |= stub.who() == who;
        let (intent, info) = (
            stub.guest.intent,
            &self.guests.infos[stub.guest.activity.index()],
        );
        let intent = self.guests.build(intent, false);
        Some(ProxyExtras::new(
            who.user,
            who.record.binder(),
            intent,
            info.clone(),
        ))
    }

    fn swap(&mut self, who: ActivityRef, intent: &Intent) {
        let Some(stub) = stub_of(who.token).and_then(|it| self.state.stub_mut(it)) else {
            return;
        };
        stub.is_unswapped = false;
        let [swapped, started] = [self.guests.read(intent), stub.guest.intent].map(|mut it| {
            it.intent.flags -= REWRITTEN_FLAGS;
            it
        });
        let (property, wrong) = match stub.who().user == who.user {
            false => (Property::UsersIsolated, "from another user's extras"),
            true if swapped == started => return,
            true => (
                Property::MatchesReference,
                "with another intent than its stub's",
            ),
        };
        let name = self.guests.installed.name(stub.guest.activity);
        (self.log.failures).add(property, format!("{name} was launched {wrong}"));
    }

    fn move_to_front(&mut self, task: HostTaskId) {
        self.command(Call::MoveToFront(task_of(task)));
    }

    fn move_to_back(&mut self, task: HostTaskId) {
        // The call takes a token, and only a stub that has been created has given one.
        let has_token = |it: &&LiveStub| {
            it.task == task_of(task) && !it.is_outside() && it.lifecycle != Lifecycle::Initializing
        };
        if let Some(stub) = self.state.stubs.iter().rfind(has_token) {
            self.command(Call::MoveToBack(stub.token));
        }
    }

    fn remove_task(&mut self, task: HostTaskId) {
        self.command(Call::RemoveTask(task_of(task)));
    }

    fn recent_tasks(&mut self) -> backstack::Recents<'_> {
        let limit = self.faults.list_limit.unwrap_or(usize::MAX);
        self.listed.clear();
        self.platform.list(&mut self.listed);
        self.task_list.clear();
        (self.task_list).extend(self.listed.iter().take(limit).map(|it| {
            RecentTask::new(host_task_id(it.task), it.tag, it.activities)
                .with_visible(it.visible)
                .with_top(it.top.and_then(|top| self.stubs.stub(top)))
        }));
        backstack::Recents {
            cut: self.task_list.len() == limit,
            tasks: &self.task_list,
        }
    }

    fn deviate(&mut self, deviation: Deviation) {
        self.log.deviations.push(deviation);
    }
}

impl StubHost {
    /// A result that the host is to route has to have its data.
    fn check_answer(&mut self, token: InstanceId, result: &ActivityResult) {
        if self.state.stub(token).is_some_and(|it| it.answers_the_host) {
            self.check_result_data(result);
        }
    }

    fn check_result_data(&mut self, result: &ActivityResult) {
        let right = self.has_result_data.then(|| result_with_data(result.code));
        if result.data != right.and_then(|it| it.data) {
            self.note_result_without("data");
        }
    }

    pub(super) fn check_result_who(&mut self, request: &ResultRequest) {
        let right = self.has_result_data.then(|| request_with_who(request.code));
        if request.who != right.and_then(|it| it.who) {
            self.note_result_without("resultWho");
        }
    }

    fn note_result_without(&mut self, part: &str) {
        let detail = format!("a result comes without the {part} that Android gives it");
        self.log.failures.add(Property::MatchesReference, detail);
    }

    fn command(&mut self, call: Call) {
        self.log.commands += 1;
        self.apply(call);
    }

    /// The guest's process calls the activity now, or else keeps `item` until it resumes.
    fn deliver(
        &mut self,
        token: Token,
        item: Callback,
        intent: Option<GuestIntent>,
        at_once: impl Fn(Lifecycle) -> bool,
    ) {
        let stub = stub_of(token).and_then(|token| self.state.stub(token));
        let Some(&stub) = stub.filter(|stub| stub.lifecycle.is_attached()) else {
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
            intent,
            seen: at_once(stub.lifecycle),
        };
        self.state.deliveries.push(delivery);
        self.log.delivered.extend(delivery.seen.then_some(delivery));
        let calls: &[Callback] = match stub.lifecycle {
            Lifecycle::Resumed => &[Callback::Pause, item, Callback::Resume],
            _ if delivery.seen => &[item],
            _ => &[],
        };
        self.log
            .calls
            .extend(calls.iter().map(|&it| (stub.token, it)));
    }
}

pub(crate) fn stub_of(token: Token) -> Option<InstanceId> {
    InstanceId::new(token.0.try_into().ok()?)
}
