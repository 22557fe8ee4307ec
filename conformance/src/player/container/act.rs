//! Making one move on both sides.

use backstack::{Intent, ResultRequest};
use backstack_model::{
    self as model, Action, Device, InstanceId, Refusal, Rule, Start, State, UserId,
};
use smallvec::SmallVec;

use super::records::Audit;
use super::{ContainerRun, outside};
use crate::domain::{Conditions, Halt, HostCallback, Move, Property};
use crate::host::{Call, LiveStub, QueuedCallback, task_of};
use crate::player::StepLog;
use crate::player::faults::{needs_a_slot, reordered_by};
use crate::player::model::advance_if_possible;
use crate::subject::{
    ActivityRef, Caller, Event, Features, GuestIntent, MoreFeatures, request_with_who,
    result_with_data,
};

impl ContainerRun {
    pub(super) fn is_supported(&mut self, step: &Move) -> Result<(), Halt> {
        outside::check(step, &self.oracle.native, &self.installed)
            .inspect_err(|_| self.log.left_out = Some("outside-acts"))?;
        if self.features != Features::all() {
            require((Features::needed_by(step, &self.installed) - self.features).names())?;
        }
        let mut needed = MoreFeatures::needed_by(step);
        needed.set(
            MoreFeatures::DROPPED_REORDERS,
            self.dropped_reorder(step).is_some(),
        );
        require((needed - self.more_features).names())
    }

    /// The instance that the move fails to reorder.
    fn dropped_reorder(&self, step: &Move) -> Option<InstanceId> {
        match step {
            Move::Act(action, it) if it.dropped => {
                reordered_by(&self.installed.device, &self.oracle.native, action)
            }
            _ => None,
        }
    }

    /// As far as the native side tells.
    pub(super) fn is_possible(&mut self, step: &Move) -> Result<(), Halt> {
        match *step {
            Move::Act(ref action, _) => {
                actor(&self.oracle.native, action)?;
                self.check_fault(step)?;
            }
            Move::Stop(_) => {}
            Move::Misdeliver {
                callback,
                target,
                fault,
            } => {
                return self.check_misdelivery(callback, target, fault);
            }
            _ => return Ok(()),
        }
        let (mut native, device) = (self.oracle.native.clone(), &self.installed.device);
        natively(device, &mut native, step, self.features, &mut self.log)?;
        self.check_reach(step, Some(&native))
    }

    /// Some faults have one right outcome only while the host is in a plain state.
    fn check_fault(&mut self, step: &Move) -> Result<(), Halt> {
        let Move::Act(_, it) = *step else {
            return Ok(());
        };
        if it.unsynced {
            return self.check_visit(step);
        }
        if let Move::Act(Action::Finish { instance, .. }, Conditions { silent: true, .. }) = *step {
            return self.check_silent_finish(instance);
        }
        let is_topmost_of_its_class = |id| {
            let stubs = &self.host.state.stubs;
            let mut above = stubs.iter().skip_while(|it| it.stands_for != Some(id));
            above.next().is_some_and(|own| {
                own.lifecycle.is_attached()
                    && above.all(|it| it.class != own.class && !it.is_outside())
            })
        };
        let reordered = self.dropped_reorder(step);
        let needs_rest =
            it.missed_swaps > 0 || it.slots_full || it.lost.is_some() || reordered.is_some();
        let why = match reordered {
            _ if needs_rest && !self.is_settled() => {
                "this fault needs every callback to have arrived"
            }
            _ if it.slots_full && !self.can_fill_slots() => "the slots cannot be filled here",
            Some(id) if !is_topmost_of_its_class(id) => "no reorder reaches that stub",
            _ => return Ok(()),
        };
        self.log.left_out = Some("fault-does-not-fit");
        Err(Halt::Unsupported(why.to_owned()))
    }

    /// The list has a task's size before `destroyed` comes, and others leave a task without a word.
    fn check_silent_finish(&mut self, id: InstanceId) -> Result<(), Halt> {
        let host = &self.host.state;
        let created = host
            .standing_for(id)
            .filter(|it| it.lifecycle.is_attached());
        let task = created.map(|it| it.task);
        let reports =
            |it: &LiveStub| !it.is_outside() && it.lifecycle != model::Lifecycle::Destroyed;
        if self.is_settled()
            && task.is_some()
            && (host.stubs.iter()).all(|it| Some(it.task) != task || reports(it))
        {
            return Ok(());
        }
        self.log.left_out = Some("silent-finish-ambiguous");
        Err(Halt::Unsupported(
            "no list of tasks would tell which activity has gone".to_owned(),
        ))
    }

    /// The list shows a visit only to a task that has overtaken the last one used, from home.
    fn check_visit(&mut self, step: &Move) -> Result<(), Halt> {
        let is_first = !self.oracle.unsettled.is_unsynced;
        let is_settled = self.is_settled();
        let has_outside_on_top = self
            .host
            .state
            .stubs
            .last()
            .is_some_and(LiveStub::is_outside);
        let unsettled = &mut self.oracle.unsettled;
        // The container sees a start, and Home after it by the stop of what it started.
        match step {
            Move::Act(Action::Start(_), _) if is_settled => {
                unsettled.last_used = None;
                return Ok(());
            }
            Move::Act(Action::Home, _) if !is_first && !has_outside_on_top => return Ok(()),
            Move::Act(Action::Home, _) => unsettled.last_used = None,
            _ if is_first => unsettled.last_used = self.host.last_used(),
            _ => {}
        }
        let native = &self.oracle.native;
        let visited = match step {
            Move::Act(Action::Return(task), _) => {
                native.task(*task).and_then(|it| it.instances().last())
            }
            _ => None,
        };
        let visited = visited.and_then(|it| self.host.state.standing_for(it.id()));
        let is_from_home = !is_first || self.is_settled() && native.top().is_none();
        let last_used = self.oracle.unsettled.last_used;
        if is_from_home && last_used.is_some() && visited.map(|it| it.task) != last_used {
            return Ok(());
        }
        self.log.left_out = Some("visit-leaves-no-trace");
        Err(Halt::Unsupported(
            "no list of tasks would show this visit".to_owned(),
        ))
    }

    pub(super) fn make(&mut self, step: &Move) -> Result<(), Halt> {
        let is_held = matches!(*step, Move::Act(_, conditions) if conditions.hold);
        self.host.faults.is_late = is_held || !self.is_settled();
        let holds = match *step {
            Move::Act(ref action, conditions) => {
                self.act(step, action, conditions)?;
                if self.log.is_beyond_reach {
                    return Ok(());
                }
                let in_flight = &mut self.oracle.unsettled.in_flight;
                *in_flight = in_flight.saturating_add(conditions.hold.into());
                conditions.hold
            }
            Move::Settle => false,
            Move::Stop(stop) => self.force_stop(step, stop).map(|()| false)?,
            Move::Deliver(index) => self.deliver(index).map(|()| !self.is_settled())?,
            Move::Timeout => self.pass_timeout().map(|()| !self.is_settled())?,
            Move::Restart => self.tell(Event::Restart).map(|_| !self.is_settled())?,
            Move::Misdeliver {
                callback,
                target,
                fault,
            } => {
                let queued = self.misdelivered(callback, target, fault)?;
                self.tell(queued.event()).map(|_| !self.is_settled())?
            }
        };
        if !holds {
            return self.settle();
        }
        match self.oracle.unsettled.is_unsynced {
            true => self.deliver_without_a_sync()?,
            false => drop(self.tell(Event::Idle)?),
        }
        self.pair_if_matching();
        self.check_records(Audit::InFlight).map(drop)
    }

    fn act(&mut self, step: &Move, action: &Action, conditions: Conditions) -> Result<(), Halt> {
        self.check_fault(step)?;
        if self.oracle.unsettled.is_unsynced && !conditions.unsynced {
            self.tell(Event::Idle)?;
        }
        let actor = match actor(&self.oracle.native, action)? {
            Some(id) => Some(self.who(id)?),
            None => None,
        };
        self.answer.apart = self.stubs_apart();
        self.answer.had_uncreated =
            (self.host.stubs()).any(|it| it.lifecycle == model::Lifecycle::Initializing);
        let has_caught_up = matches!(action, Action::Kill { .. }) && self.has_caught_up();
        let drops_reorder = self.dropped_reorder(step).is_some();
        let (device, native) = (&self.installed.device, &self.oracle.native);
        self.answer.finds_no_slot = conditions.slots_full && needs_a_slot(device, native, action);
        if let Some(Start {
            caller: model::Caller::Instance(id),
            request_code: Some(_),
            ..
        }) = step.start()
        {
            self.note_asker(*id);
        }
        let beyond_reach = match self.act_natively(step) {
            Err(halt) if self.log.is_beyond_reach => Some(halt),
            made => made.map(|()| None)?,
        };
        if let Some(who) = actor.filter(|_| !matches!(action, Action::Return(_) | Action::Swipe(_)))
        {
            self.host.revive_caller(who.slot);
        }
        let services = match actor.filter(|_| conditions.slots_full) {
            Some(who) => self.fill_slots(who)?,
            None => Vec::new(),
        };
        let faults = &mut self.host.faults;
        (faults.drops_reorders, faults.loses) = (drops_reorder, conditions.lost);
        (faults.misses_swaps, faults.missed_swaps) =
            (conditions.missed_swaps > 0, conditions.missed_swaps);
        self.log.is_last = drops_reorder || conditions.lost == Some(HostCallback::Created);
        self.answer.user = actor.and_then(|who| who.user.0.try_into().ok());
        self.host.faults.list_limit = conditions.cut_recents;
        self.oracle.unsettled.disturbed |= conditions.is_faulty();
        if conditions.cut_recents.is_some() {
            self.tell(Event::Idle)?;
        }
        match (action, actor) {
            _ if self.act_outside(action, actor, conditions)? => {}
            (&Action::Launch { activity, user }, _) => {
                if self.log.refusal.is_none() {
                    self.go_home(conditions)?;
                }
                self.answer.user = Some(user);
                let intent = model::Intent::launcher(activity);
                let intent = self.guests.build(GuestIntent { intent, extras: 0 }, false);
                let user = virtual_user(user);
                self.start(Caller::Launcher { user }, &[intent], conditions)?;
            }
            (Action::Start(start), _) => self.call(start, &[], actor, conditions)?,
            (Action::StartAll { first, rest }, _) => self.call(first, rest, actor, conditions)?,
            (Action::Home, _) => self.host.apply(Call::PressHome),
            (&Action::Finish { result_code, .. }, Some(who)) => {
                self.finish(who, result_code)?;
            }
            (Action::Back, Some(who)) => drop(self.handle(Event::Back(who))?),
            (Action::MoveToFront(_), Some(who)) => drop(self.handle(Event::MoveToFront(who))?),
            (Action::MoveToBack(_), Some(who)) => drop(self.handle(Event::MoveToBack(who))?),
            (Action::Return(_), Some(who)) => {
                self.go_home(conditions)?;
                self.host.apply(Call::PickInRecents(task_of(who.task)));
            }
            (Action::Swipe(_), Some(who)) if conditions.by_app => {
                self.handle(Event::FinishTask(who))?;
            }
            (Action::Swipe(_), Some(who)) => self.swipe(who, conditions),
            (Action::ScreenOff | Action::ScreenOn, _) => {
                let is_on = *action == Action::ScreenOn;
                self.handle(Event::Screen { is_on })?;
                self.host.apply(Call::Screen { is_on });
            }
            (Action::Kill { .. }, _) => self.kill(has_caught_up)?,
            _ => {}
        }
        self.host.settle();
        self.oracle.unsettled.is_unsynced |= conditions.unsynced;
        if conditions.slots_full {
            self.free_slots(services)?;
        }
        beyond_reach.map_or(Ok(()), |halt| self.check_survival(halt))
    }

    /// A container cannot get this move right, and has to live through it all the same.
    fn check_survival(&mut self, left_out: Halt) -> Result<(), Halt> {
        self.drain()?;
        self.check_records(Audit::InFlight)?;
        self.log.failures.keep_only(Property::InvariantsHold);
        self.log.is_last = true;
        match self.log.failures.is_empty() {
            true => Err(left_out),
            false => Ok(()),
        }
    }

    fn finish(&mut self, who: ActivityRef, result_code: i32) -> Result<(), Halt> {
        let has_data = self.more_features.contains(MoreFeatures::RESULT_DATA);
        let data = has_data
            .then(|| result_with_data(result_code).data)
            .flatten();
        self.handle(match &data {
            Some(data) => Event::FinishWithData {
                who,
                result_code,
                data,
            },
            None => Event::Finish { who, result_code },
        })?;
        Ok(())
    }

    pub(super) fn act_natively(&mut self, step: &Move) -> Result<(), Halt> {
        let (device, native) = (&self.installed.device, &mut self.oracle.native);
        natively(device, native, step, self.features, &mut self.log)?;
        self.check_reach(step, None)?;
        self.oracle.rule = self.log.trace.deciding_rule();
        let mut intents = self.log.trace.intents().iter();
        let events = self.log.trace.events();
        for (at, event) in events.iter().enumerate() {
            // The host destroys a swiped task's stubs before a container can reach any of them.
            let unreachable = match (step, event) {
                (
                    Move::Act(Action::Swipe(_), Conditions { by_app: false, .. }),
                    &model::Event::ResultSent { to, .. },
                ) => self.oracle.native.instance(to).is_none(),
                _ => false,
            };
            let intent = match (step, event) {
                (
                    Move::Act(action, _),
                    model::Event::Created(..) | model::Event::IntentSent(..),
                ) => intents.next().map(|it| self.expected(it, action)),
                _ => None,
            };
            if !unreachable && !is_passing_resume(&events[at..]) {
                self.oracle.deliveries.note(event, intent, &self.host.state);
            }
            match *event {
                model::Event::Reordered(id) => self.oracle.unsettled.reordered.push(id),
                model::Event::Reparented(id, task) => {
                    self.oracle.unsettled.reparented.push((id, task))
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        start: &Start,
        rest: &[model::Intent],
        actor: Option<ActivityRef>,
        conditions: Conditions,
    ) -> Result<(), Halt> {
        let intents = [&start.intent].into_iter().chain(rest);
        let intents: SmallVec<[Intent; 2]> = (intents.enumerate())
            .map(|(place, &it)| {
                self.guests
                    .build(self.as_sent(it, place), conditions.implicit)
            })
            .collect();
        self.oracle.intents_sent += intents.len();
        let Some(who) = actor else {
            let (installed, user) = (self.installed.clone(), start.user.unwrap_or(0));
            let member = match start.caller {
                model::Caller::Context(member) => installed.activities.get(member.index()),
                _ => None,
            };
            let package = &member
                .ok_or_else(|| model_only("a start from no app"))?
                .package;
            self.answer.user = Some(user);
            let user = virtual_user(user);
            if self.log.trace.fired().contains(Rule::ContextNeedsNewTask) {
                return self.throw_in_the_guest(user, package);
            }
            return self.start(Caller::Context { user, package }, &intents, conditions);
        };
        let request_code = start.request_code.map(u32::from);
        let has_who = self.more_features.contains(MoreFeatures::RESULT_DATA);
        let request = request_code.filter(|_| has_who).map(request_with_who);
        let caller = match &request {
            Some(ResultRequest {
                code,
                who: Some(result_who),
            }) => Caller::Fragment {
                who,
                request_code: *code,
                result_who,
            },
            _ => Caller::Activity { who, request_code },
        };
        self.start(caller, &intents, conditions)?;
        if start.finish_caller && self.answer.refusal.is_none() {
            self.finish(who, 0)?;
        }
        Ok(())
    }

    /// `ContextImpl` throws before any hook. All that a container sees is the caller's process.
    fn throw_in_the_guest(&mut self, user: backstack::UserId, package: &str) -> Result<(), Halt> {
        self.answer.refusal = self.log.refusal;
        let process = self.guests.process(package, package);
        let is_running = (self.host.state.processes.iter())
            .any(|it| it.running && it.process == process && virtual_user(it.user) == user);
        if !is_running && self.more_features.contains(MoreFeatures::FULL_SLOTS) {
            let name = package;
            self.handle(Event::StartService {
                user,
                package,
                name,
            })?;
        }
        Ok(())
    }

    fn start(&mut self, caller: Caller, intents: &[Intent], how: Conditions) -> Result<(), Halt> {
        self.host.faults.drops_starts = how.dropped;
        self.answer.refusal = self.handle(Event::Start { caller, intents })?;
        self.host.faults.drops_starts = false;
        if self.answer.finds_no_slot {
            if self.answer.refusal.is_none() {
                let detail = "a start goes ahead though no slot is free";
                self.log.failures.add(Property::SlotsConsistent, detail);
            }
        } else if self.answer.refusal != self.log.refusal {
            let words = |refusal: Option<Refusal>| match refusal {
                Some(refusal) => format!("throws {refusal:?}"),
                None => "goes ahead".to_owned(),
            };
            let (native, own) = (words(self.log.refusal), words(self.answer.refusal));
            let detail = format!("the start {own}, where on Android it {native}");
            self.log.failures.add(Property::MatchesReference, detail);
        }
        Ok(())
    }

    /// The way to an icon, or to Recents.
    fn go_home(&mut self, conditions: Conditions) -> Result<(), Halt> {
        self.host.apply(Call::PressHome);
        self.host.settle();
        match conditions.hold || !self.is_settled() {
            _ if conditions.unsynced => self.deliver_without_a_sync(),
            true => self.tell(Event::Idle).map(drop),
            false => self.drain(),
        }
    }

    fn swipe(&mut self, member: ActivityRef, conditions: Conditions) {
        let queued = self.host.state.queue.len();

        self.host.apply(Call::Swipe(task_of(member.task)));
        self.host.settle();
        if conditions.silent {
            while self.host.proceed() {}
            let later: Vec<QueuedCallback> = self.host.state.queue.drain(queued..).collect();
            let others = later.into_iter().filter(|it| it.who.task != member.task);
            self.host.state.queue.extend(others);
        }
    }

    /// The process that has just died natively dies in the container. It has told all it had to,
    /// but the callbacks of other processes stay in flight if the host has caught up.
    fn kill(&mut self, has_caught_up: bool) -> Result<(), Halt> {
        let mut events = self.log.trace.events().iter();
        let died = events.find_map(|event| match *event {
            model::Event::ProcessDied(process, user) => Some((Some(process), user)),
            _ => None,
        });
        self.oracle.has_killed = true;
        if !self.is_settled() && !has_caught_up {
            self.drain()?;
        }
        let mut processes = self.host.state.processes.iter();
        if let Some(&victim) = processes.find(|it| Some((it.process, it.user)) == died) {
            let is_its_own = |it: &QueuedCallback| it.who.slot == victim.slot;
            while let Some(at) = self.host.state.queue.iter().position(is_its_own) {
                self.deliver(at)?;
            }
            self.host.end_process(victim.slot);
            // The container may not have heard that it was started again.
            if victim.running {
                self.handle(Event::ProcessDied(victim.slot))?;
            }
        }
        Ok(())
    }
}

/// Whether the first event is an `onResume` that the app's process runs only on its way to
/// `onPause`. The system has not resumed that activity, and sends it nothing.
fn is_passing_resume(events: &[model::Event]) -> bool {
    use model::{
        Callback::{Pause, Resume},
        Event::Callback,
    };
    matches!(events, [Callback(resumed, Resume), Callback(paused, Pause), ..] if resumed == paused)
}

fn natively(
    device: &Device,
    native: &mut State,
    step: &Move,
    features: Features,
    log: &mut StepLog,
) -> Result<(), Halt> {
    log.refusal = advance_if_possible(device, native, step, &mut log.trace)?;
    if matches!(*step, Move::Act(Action::Return(task), _) if native.task(task).is_none())
        || log.trace.fired().contains(Rule::RecentsRestart)
    {
        return Err(model_only("starting a finished task again from Recents"));
    }
    if log.trace.fired().contains(Rule::OtherUser) {
        return Err(model_only("a start into another user"));
    }
    require((Features::REFUSALS.when(log.refusal.is_some()) - features).names())
}

/// The instance that makes a call, or through which a task is named.
fn actor(native: &State, action: &Action) -> Result<Option<InstanceId>, Halt> {
    Ok(match *action {
        Action::Start(start) | Action::StartAll { first: start, .. } => match start.caller {
            _ if start.display.is_some_and(|it| it != 0) => {
                return Err(model_only("a second display"));
            }
            model::Caller::Instance(id) => Some(id),
            model::Caller::Context(_) => None,
            _ => return Err(model_only("`AppTask.startActivity`")),
        },
        Action::Back => native.top().map(|top| top.id()),
        Action::Finish { instance, .. } => Some(instance),
        Action::Return(task)
        | Action::Swipe(task)
        | Action::MoveToFront(task)
        | Action::MoveToBack(task) => {
            let top = native.task(task).and_then(|task| task.instances().last());
            Some(
                top.ok_or_else(|| model_only("a finished task in Recents"))?
                    .id(),
            )
        }
        _ => None,
    })
}

fn model_only(what: &str) -> Halt {
    Halt::Unsupported(format!("{what} is checked on the model alone"))
}

fn require(mut lacking: impl Iterator<Item = String>) -> Result<(), Halt> {
    match lacking.next() {
        Some(name) => Err(Halt::Unsupported(format!(
            "the subject does not support {name}"
        ))),
        None => Ok(()),
    }
}

pub(super) fn virtual_user(user: UserId) -> backstack::UserId {
    backstack::UserId(user.into())
}
