//! What the host does with a container's commands.

use backstack::{
    ActivityResult, Deviation, Flags, HostTaskId, Intent, Place, ProxyExtras, RecentTask,
    ResultRequest, Slot, Stub, Token,
};
use backstack_model::{ActivityId, Callback, InstanceId, Lifecycle, Start, TaskId};
use itertools::Itertools;

use super::platform::{Call, Origin, Placed};
use super::state::{NO_RECORD, NO_SLOT};
use super::{Delivery, Guest, GuestProcess, LiveStub, StubHost, host_task_id, task_of, token_of};
use crate::domain::{HostCallback, Property, REWRITTEN_FLAGS};
use crate::subject::{ActivityRef, GuestIntent, Host, request_with_who, result_with_data};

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
        let Some((class, guest)) = self.admit(stub, extras) else {
            return;
        };
        let origin = match place {
            Place::NewTask(tag) => Some(Origin::Context(tag)),
            Place::InTask(task) => Some(Origin::AppTask(task_of(task))),
            Place::From(token) => stub_of(token).map(|it| Origin::Stub(it, None)),
        };
        let may_reuse = flags.intersects(Flags::REORDER_TO_FRONT | Flags::SINGLE_TOP);
        let is_dropped = match may_reuse {
            true => self.faults.drops_reorders,
            false => self.faults.drops_starts,
        };
        self.log.commands += 1;
        let Some(origin) = origin.filter(|_| !is_dropped) else {
            return;
        };
        let call = Call::Start {
            stub: class,
            flags,
            origin,
        };
        self.start(call, stub.slot, guest);
    }

    fn start_home(&mut self) {
        self.command(Call::StartHome);
    }

    fn finish(&mut self, token: Token) {
        if let Some(instance) = stub_of(token) {
            self.command(Call::Finish(instance, 0));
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
        let (who, data) = match self.has_result_data {
            true => (
                request_with_who(request.code).who,
                result_with_data(result.code).data,
            ),
            false => (None, None),
        };
        for (is_right, part) in [
            (request.who == who, "resultWho"),
            (result.data == data, "data"),
        ] {
            if !is_right {
                let detail = format!("a result comes without the {part} that Android gives it");
                self.log.failures.add(Property::MatchesReference, detail);
            }
        }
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
    /// The guest of `caller` starts an activity from outside.
    pub(crate) fn start_outside(&mut self, caller: Token, start: &Start) {
        let Some(&caller) = stub_of(caller).and_then(|token| self.state.stub(token)) else {
            return;
        };
        let (activity, intent) = (start.intent.target, start.intent);
        let translucent = self.guests.installed.attributes(activity).translucent;
        let call = Call::Start {
            stub: self.stubs.outside(translucent),
            flags: Flags::empty(),
            origin: Origin::Stub(caller.token, start.request_code),
        };
        let outsider = Guest {
            record: NO_RECORD,
            user: caller.guest.user,
            activity,
            intent: GuestIntent { intent, extras: 0 },
        };
        self.start(call, NO_SLOT, outsider);
    }

    fn start(&mut self, call: Call, slot: Slot, guest: Guest) {
        let (
            Call::Start {
                stub: class, flags, ..
            },
            Some(Placed { token, task }),
        ) = (call, self.apply(call))
        else {
            return;
        };
        if self.stubs().all(|it| it.task != task) {
            let is_excluded = flags.contains(Flags::EXCLUDE_FROM_RECENTS);
            self.state.new_tasks.push((task, is_excluded));
        }
        let stub = LiveStub {
            token,
            task,
            slot,
            class,
            had_no_free_class: self.has_no_free_class(task, class),
            guest,
            is_unswapped: false,
            stands_for: None,
            lifecycle: Lifecycle::Initializing,
        };
        self.state.stubs.push(stub);
        self.follow_the_order();
    }

    /// A class that had to be shared once is shared by the later stubs of the same activity too.
    fn has_no_free_class(&self, task: TaskId, class: ActivityId) -> bool {
        let kind = |class| self.stubs.stub(class).map(|it| (it.slot, it.translucent));
        let others =
            || (self.stubs()).filter(|it| it.task == task && kind(it.class) == kind(class));
        let pairs = usize::from(self.stubs.pairs);
        pairs == 1
            || others().any(|it| it.class == class && it.had_no_free_class)
            || others().count() >= pairs && others().unique_by(|it| it.class).count() == pairs
    }

    fn command(&mut self, call: Call) {
        self.log.commands += 1;
        self.apply(call);
    }

    fn admit(&mut self, stub: Stub, extras: &ProxyExtras) -> Option<(ActivityId, Guest)> {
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
        Some((target, guest))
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
